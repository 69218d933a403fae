section \<open>Wrong variants refute the claim\<close>

theory Wrong_Variants
  imports IMP_Variants CSimpl_Variants
begin

text \<open>Evidence that the claim about variants is not vacuous. Nothing depends on this theory.\<close>

context Monitor
begin

inductive comes_to_object :: "'table \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('l, 'v option, 'a) esys \<Rightarrow> 'v \<Rightarrow> bool" for \<Gamma> R
  where
    now: "es_step \<Gamma> S (Some s) act S' None \<Longrightarrow> comes_to_object \<Gamma> R S s"
  | after_own: "es_step \<Gamma> S (Some s) act S' (Some t) \<Longrightarrow> comes_to_object \<Gamma> R S' t \<Longrightarrow> comes_to_object \<Gamma> R S s"
  | after_env: "R s t \<Longrightarrow> comes_to_object \<Gamma> R S t \<Longrightarrow> comes_to_object \<Gamma> R S s"

theorem objection_refutes:
  assumes "comes_to_object \<Gamma> R (Sys k) s" and "init s"
  shows "\<not> variants_hold table system \<Gamma> Sys init R"
proof -
  from assms(1) have "\<exists>xs. run (par_tran \<Gamma>) (lifted2 Some R) Sys (Some s) xs \<and> None \<in> snd ` set xs"
  proof (induction "Sys k" s arbitrary: Sys)
    case (now s act S')
    then have "((Sys, Some s), (Sys(k := S'), None)) \<in> par_tran \<Gamma>"
      unfolding unlabelled_iff by (blast intro: Par)
    from run.act[OF this run.stop] show ?case by force
  next
    case (after_own s act S' t)
    then have "((Sys, Some s), (Sys(k := S'), Some t)) \<in> par_tran \<Gamma>"
      unfolding unlabelled_iff by (blast intro: Par)
    moreover obtain xs where "run (par_tran \<Gamma>) (lifted2 Some R) (Sys(k := S')) (Some t) xs" "None \<in> snd ` set xs"
      using after_own(3)[of "Sys(k := S')", OF fun_upd_same[symmetric]] by blast
    ultimately show ?case by (intro exI[of _ "(Sys(k := S'), Some t) # xs"] conjI run.act) simp_all
  next
    case (after_env s t)
    then have "(Some s, Some t) \<in> lifted2 Some R" by (simp add: lifted2_iff)
    moreover obtain xs where "run (par_tran \<Gamma>) (lifted2 Some R) Sys (Some t) xs" "None \<in> snd ` set xs"
      using after_env(3)[of Sys, OF refl] by blast
    ultimately show ?case by (intro exI[of _ "(Sys, Some t) # xs"] conjI run.env) simp_all
  qed
  then obtain xs where run: "run (par_tran \<Gamma>) (lifted2 Some R) Sys (Some s) xs" and "None \<in> snd ` set xs"
    by blast
  moreover have "(Sys, Some s) # xs \<in> computations (par_tran \<Gamma>) Sys (lifted Some init) (lifted2 Some R)"
    by (rule computationsI[OF progressive_par_tran _ run]) (simp add: lifted_iff assms(2))
  moreover from \<open>None \<in> snd ` set xs\<close> have "None \<in> snd ` set ((Sys, Some s) # xs)" by simp
  ultimately show ?thesis unfolding variants_hold_def Let_def by blast
qed

lemma objects_now: "wrong a s \<Longrightarrow> objects \<Gamma> a s"
  and objects_after_step: "step \<Gamma> a s b t \<Longrightarrow> objects \<Gamma> b t \<Longrightarrow> objects \<Gamma> a s"
  and objects_in_await: "entry a s = Some b \<Longrightarrow> objects \<Gamma> b s \<Longrightarrow> objects \<Gamma> a s"
  unfolding objects_def by (blast intro: converse_rtrancl_into_rtrancl moves_iff[THEN iffD2])+

lemma triggered_objects:
  "objects \<Gamma> a s \<Longrightarrow> a \<noteq> finished \<Longrightarrow> es_step \<Gamma> (Triggered None a) (Some s) Internal Fin None"
  using TriggeredEvtFin[OF object, of a \<Gamma> s None] by simp

end

text \<open>The state is one integer. This loop counts it down, and ends whatever its variant is.\<close>

definition countdown :: "(int \<Rightarrow> int) \<Rightarrow> int annotated_com"
  where "countdown v = IMP_Variants.WhileDecreases {n. 0 < n} v (annotated_com.Basic (\<lambda>n. n - 1))"

abbreviation "imp_refuted S R \<equiv> \<not> Annotated_IMP.variants_hold
  () (Annotated_IMP.erased_system (\<lambda>_ :: unit. S)) () (\<lambda>_. S) (\<lambda>n :: int. n = 2) R"

lemmas imp_refute = Annotated_IMP.objection_refutes[where s = "2 :: int"]

lemma constant_variant_objects: "Annotated_IMP.objects () (Some (countdown (\<lambda>_. 7))) 2"
proof -
  let ?body = "annotated_com.Basic (\<lambda>n. n - 1)"
  let ?again = "annotated_com.Loop (Some 7) {n :: int. 0 < n} (\<lambda>_. 7) ?body"
  show ?thesis
    by (rule Annotated_IMP.objects_after_step[where b = "Some (annotated_com.Seq ?body ?again)" and t = 2,
        OF _ Annotated_IMP.objects_after_step[where b = "Some ?again" and t = 1, OF _ Annotated_IMP.objects_now]])
      (simp_all add: countdown_def descends_def)
qed

lemma negative_variant_refutes: "imp_refuted (Triggered None (Some (countdown uminus))) R"
  by (rule imp_refute, rule Annotated_IMP.now, rule Annotated_IMP.triggered_objects,
      rule Annotated_IMP.objects_now)
    (simp_all add: countdown_def descends_def)

text \<open>Both alternatives erase to the same loop, and the first has a right variant.\<close>

lemma twin_loop_does_not_excuse:
  "imp_refuted (EvtChoice (Triggered None (Some (countdown id))) (Triggered None (Some (countdown (\<lambda>_. 7))))) R"
  by (rule imp_refute, rule Annotated_IMP.now, rule Annotated_IMP.EvtChoice2,
      rule Annotated_IMP.triggered_objects[OF constant_variant_objects]) simp_all

lemma wrong_variant_in_atomic_step_refutes:
  "imp_refuted (AtomEvt {(l, UNIV, Some (annotated_com.Await UNIV (countdown (\<lambda>_. 7))))}) R"
  by (rule imp_refute, rule Annotated_IMP.now,
      rule Annotated_IMP.es_step.AtomEvt[OF singletonI UNIV_I r_into_rtrancl],
      rule Annotated_IMP.object[OF _ Annotated_IMP.objects_in_await[OF _ constant_variant_objects]]) simp_all

text \<open>The variant would be right if the environment did not raise it during an iteration.\<close>

lemma interference_refutes: "imp_refuted (Triggered None (Some (countdown id))) (\<lambda>_ n. n = 3)"
proof -
  let ?body = "annotated_com.Basic (\<lambda>n. n - 1)"
  let ?again = "annotated_com.Loop (Some 2) {n :: int. 0 < n} id ?body"
  have "Annotated_IMP.objects () (Some (annotated_com.Seq ?body ?again)) 3"
    by (rule Annotated_IMP.objects_after_step[where b = "Some ?again" and t = 2, OF _ Annotated_IMP.objects_now])
      (simp_all add: descends_def)
  note objection = Annotated_IMP.now[OF Annotated_IMP.triggered_objects[OF this]]
  show ?thesis
    by (rule imp_refute, rule Annotated_IMP.after_own[where t = 2, OF _ Annotated_IMP.after_env[OF _ objection]],
        rule Annotated_IMP.TriggeredEvt[OF Annotated_IMP.follow]) (simp_all add: countdown_def)
qed

lemma wrong_variant_in_procedure_refutes:
  assumes "\<Gamma> p = Some (CSimpl_Variants.WhileDecreases UNIV (\<lambda>_. - 1) c)"
  shows "\<not> Annotated_CSimpl.variants_hold table system \<Gamma>
    (\<lambda>_. Triggered None (annotated_csimpl.Call p)) (\<lambda>_. True) R"
  by (rule Annotated_CSimpl.objection_refutes, rule Annotated_CSimpl.now, rule Annotated_CSimpl.triggered_objects,
      rule Annotated_CSimpl.objects_after_step[where b = "the (\<Gamma> p)", OF _ Annotated_CSimpl.objects_now])
    (auto simp: assms descends_def)

end
