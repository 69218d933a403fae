section \<open>The monitor for variants\<close>

theory Monitor
  imports Kernel_Rules Variants
begin

text \<open>Annotated programs take the same steps as the real ones to which they erase. @{term bounded}
  says that all loops of a program have variants, and that it calls no procedure.\<close>

locale Monitor = real: PiCore_kernel fin_com ptran prog_validity rghoare_p emb
  for fin_com :: 'prog and ptran :: "'env \<Rightarrow> ('prog, 's) transitions" and prog_validity rghoare_p
    and emb :: "'v \<Rightarrow> 's" +
  fixes finished :: 'a and erase :: "'a \<Rightarrow> 'prog" and erase_table :: "'table \<Rightarrow> 'env"
    and step :: "'table \<Rightarrow> 'a \<Rightarrow> 'v \<Rightarrow> 'a \<Rightarrow> 'v \<Rightarrow> bool"
    and entry :: "'a \<Rightarrow> 'v \<Rightarrow> 'a option" and wrong :: "'a \<Rightarrow> 'v \<Rightarrow> bool" and bounded :: "'a \<Rightarrow> bool"
  assumes erase_finished: "erase a = fin_com \<longleftrightarrow> a = finished"
    and lock_step: "((erase a, emb s), (c, emb t)) \<in> ptran (erase_table \<Gamma>) \<longleftrightarrow> (\<exists>b. c = erase b \<and> step \<Gamma> a s b t)"
    and bounded_halts: "bounded a \<Longrightarrow> halts_unless_wrong (step \<Gamma>) entry wrong a"
begin

subsection \<open>What the monitor checks\<close>

text \<open>It follows the program from here on, also into awaits. It objects to a test at which a
  variant does not descend, and to an infinite run of a program whose loops all have variants.\<close>

definition objects :: "'table \<Rightarrow> 'a \<Rightarrow> 'v \<Rightarrow> bool"
  where "objects \<Gamma> a s \<longleftrightarrow> (\<exists>b t. ((a, s), (b, t)) \<in> (moves (step \<Gamma>) entry)\<^sup>* \<and>
    (wrong b t \<or> bounded b \<and> diverges (moves (step \<Gamma>) entry) (b, t)))"

text \<open>An objection is one more possible step, to the state @{term None}. So is a fault of the real
  program, after which the monitor could not follow it.\<close>

inductive_set monitored :: "'table \<Rightarrow> ('a, 'v option) transitions" for \<Gamma>
  where
    follow: "step \<Gamma> a s b t \<Longrightarrow> ((a, Some s), (b, Some t)) \<in> monitored \<Gamma>"
  | object: "a \<noteq> finished \<Longrightarrow> objects \<Gamma> a s \<Longrightarrow> ((a, Some s), (finished, None)) \<in> monitored \<Gamma>"
  | fault: "((erase a, emb s), (c, y)) \<in> ptran (erase_table \<Gamma>) \<Longrightarrow> y \<notin> range emb \<Longrightarrow>
      ((a, Some s), (finished, None)) \<in> monitored \<Gamma>"

definition "monitored_validity \<Gamma> = valid (monitored \<Gamma>) {finished}"

lemma step_real: "step \<Gamma> a s b t \<Longrightarrow> ((erase a, emb s), (erase b, emb t)) \<in> ptran (erase_table \<Gamma>)"
  by (auto simp: lock_step)

lemma erase_fin [simp]: "erase finished = fin_com"
  by (simp add: erase_finished)

text \<open>Monitored programs are a language like any other, so they have event systems and the kernel's
  rules for them.\<close>

sublocale PiCore_kernel finished monitored monitored_validity monitored_validity Some
proof (unfold_locales, goal_cases)
  case 3
  then show ?case by (simp add: monitored_validity_def valid_def)
qed (auto elim!: monitored.cases dest!: step_real simp: real.none_no_tran real.ptran_neq)

definition erased_states :: "'v option set \<Rightarrow> 's set"
  where "erased_states X = lifted emb (\<lambda>s. Some s \<in> X)"

definition erased_event :: "('l \<times> 'v option set \<times> 'a) set \<Rightarrow> ('l \<times> 's set \<times> 'prog) set"
  where "erased_event ev = (\<lambda>(l, g, a). (l, erased_states g, erase a)) ` ev"

primrec erased :: "('l, 'v option, 'a) esys \<Rightarrow> ('l, 's, 'prog) esys"
  where
    "erased (BasicEvt ev) = BasicEvt (erased_event ev)"
  | "erased (AtomEvt ev) = AtomEvt (erased_event ev)"
  | "erased (Triggered tag a) = Triggered tag (erase a)"
  | "erased (EvtSeq S1 S2) = EvtSeq (erased S1) (erased S2)"
  | "erased (EvtChoice S1 S2) = EvtChoice (erased S1) (erased S2)"
  | "erased (EvtJoin S1 S2) = EvtJoin (erased S1) (erased S2)"
  | "erased (EvtIter b S) = EvtIter (erased_states b) (erased S)"

definition erased_system :: "('k \<Rightarrow> ('l, 'v option, 'a) esys) \<Rightarrow> 'k \<Rightarrow> ('l, 's, 'prog) esys"
  where "erased_system Sys k = erased (Sys k)"

text \<open>The claim about variants: the monitor follows each computation of the real system, and it
  objects in none of its own.\<close>

definition variants_hold :: "'env \<Rightarrow> ('k \<Rightarrow> ('l, 's, 'prog) esys) \<Rightarrow> 'table \<Rightarrow> ('k \<Rightarrow> ('l, 'v option, 'a) esys) \<Rightarrow>
    ('v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> bool"
  where "variants_hold table system \<Gamma> annotated init rely \<longleftrightarrow>
    (let watched = computations (par_tran \<Gamma>) annotated (lifted Some init) (lifted2 Some rely) in
      computations (real.par_tran table) system (lifted emb init) (lifted2 emb rely) \<subseteq>
        map (map_prod erased_system (emb \<circ> the)) ` watched \<and>
      (\<forall>cs\<in>watched. None \<notin> snd ` set cs))"

text \<open>Erasure changes nothing but the bodies.\<close>

lemma erased_states_lifted [simp]: "erased_states (lifted Some P) = lifted emb P"
  by (simp add: erased_states_def lifted_iff)

lemma erased_constructs:
  "erased (basic_event name pre post guard body) = real.basic_event name pre post guard (erase \<circ> body)"
  "erased (atomic_event name pre post guard body) = real.atomic_event name pre post guard (erase \<circ> body)"
  "erased (iterate b S) = real.iterate b (erased S)"
  "erased_system (instances C Ss) = real.instances C (erased \<circ> Ss)"
  by (simp_all add: basic_event_def real.basic_event_def atomic_event_def real.atomic_event_def
    event_instances_def real.event_instances_def erased_event_def image_image iterate_def real.iterate_def
    fun_eq_iff erased_system_def instances_def real.instances_def)


subsection \<open>The monitor follows the real system\<close>

lemma erased_Fin: "erased S = real.Fin \<longleftrightarrow> S = Fin" "real.Fin = erased S \<longleftrightarrow> S = Fin"
  by (cases S; auto simp: erase_finished eq_commute[of fin_com])+

lemma in_erased_states [simp]: "emb s \<in> erased_states X \<longleftrightarrow> Some s \<in> X"
  by (simp add: erased_states_def real.lifting)

lemma follows_program:
  assumes "((erase a, emb s), (c, y)) \<in> ptran (erase_table \<Gamma>)"
  shows "((a, Some s), (finished, None)) \<in> monitored \<Gamma> \<or>
    (\<exists>b t. c = erase b \<and> y = emb t \<and> ((a, Some s), (b, Some t)) \<in> monitored \<Gamma>)"
proof (cases "y \<in> range emb")
  case True
  then obtain t where "y = emb t" by blast
  from assms show ?thesis unfolding \<open>y = emb t\<close> lock_step by (blast intro: follow)
qed (blast intro: fault[OF assms])

lemma follows_run:
  assumes "((erase a, emb s), (c, y)) \<in> (ptran (erase_table \<Gamma>))\<^sup>*"
  shows "((a, Some s), (finished, None)) \<in> (monitored \<Gamma>)\<^sup>* \<or>
    (\<exists>b t. c = erase b \<and> y = emb t \<and> ((a, Some s), (b, Some t)) \<in> (monitored \<Gamma>)\<^sup>*)"
  using assms
  by (induction rule: rtrancl_induct2) (blast dest: follows_program intro: rtrancl_into_rtrancl)+

definition "can_object \<Gamma> S s \<longleftrightarrow> (\<exists>act S'. es_step \<Gamma> S (Some s) act S' None)"

lemma can_object_within:
  assumes "can_object \<Gamma> S s"
  shows "can_object \<Gamma> (EvtSeq S T) s" "can_object \<Gamma> (EvtChoice S T) s" "can_object \<Gamma> (EvtChoice T S) s"
    "can_object \<Gamma> (EvtJoin S T) s" "can_object \<Gamma> (EvtJoin T S) s"
proof -
  from assms obtain act S' where move: "es_step \<Gamma> S (Some s) act S' None"
    by (auto simp: can_object_def)
  then show "can_object \<Gamma> (EvtSeq S T) s"
    unfolding can_object_def by (cases "S' = Fin") (blast intro: es_step.EvtSeq es_step.EvtSeqFin)+
  from move show "can_object \<Gamma> (EvtChoice S T) s" "can_object \<Gamma> (EvtChoice T S) s"
    "can_object \<Gamma> (EvtJoin S T) s" "can_object \<Gamma> (EvtJoin T S) s"
    unfolding can_object_def by (blast intro: EvtChoice1 EvtChoice2 EvtJoin1 EvtJoin2)+
qed

lemma follows_event_system:
  assumes "real.es_step (erase_table \<Gamma>) (erased S) (emb s) act T y" and "\<not> can_object \<Gamma> S s"
  shows "\<exists>S' t. es_step \<Gamma> S (Some s) act S' (Some t) \<and> T = erased S' \<and> y = emb t"
  using assms
proof (induction S arbitrary: T)
  case (BasicEvt ev)
  then show ?case
    by (auto elim!: real.BasicEvtE simp: erased_event_def erase_finished eq_commute[of fin_com])
      (force intro: es_step.BasicEvt es_step.BasicEvtFin)+
next
  case (AtomEvt ev)
  then obtain l g a where event: "(l, g, a) \<in> ev" "Some s \<in> g" and "act = Whole l" "T = real.Fin"
    and run: "((erase a, emb s), (fin_com, y)) \<in> (ptran (erase_table \<Gamma>))\<^sup>*"
    by (auto elim!: real.AtomEvtE simp: erased_event_def)
  with follows_run[OF run] es_step.AtomEvt[OF event, of _ \<Gamma>] AtomEvt.prems(2) show ?case
    by (fastforce simp: can_object_def erase_finished eq_commute[of fin_com] erased_Fin)
next
  case (Triggered tag a)
  then have "((a, Some s), (finished, None)) \<notin> monitored \<Gamma>"
    unfolding can_object_def by (blast intro: TriggeredEvtFin)
  with Triggered.prems(1) show ?case
    by (auto elim!: real.TriggeredE dest!: follows_program simp: erase_finished eq_commute[of fin_com])
      (force intro: TriggeredEvt TriggeredEvtFin)+
next
  case (EvtSeq S1 S2)
  then have "\<not> can_object \<Gamma> S1 s" by (blast intro: can_object_within)
  from EvtSeq.prems(1) show ?case
    by (auto elim!: real.EvtSeqE dest!: EvtSeq.IH(1)[OF _ \<open>\<not> can_object \<Gamma> S1 s\<close>] simp: erased_Fin)
      (force intro: es_step.EvtSeq EvtSeqFin)+
next
  case (EvtChoice S1 S2)
  then have quiet: "\<not> can_object \<Gamma> S1 s" "\<not> can_object \<Gamma> S2 s" by (blast intro: can_object_within)+
  from EvtChoice.prems(1) show ?case
    by (auto elim!: real.EvtChoiceE) (blast dest: EvtChoice.IH(1)[OF _ quiet(1)] EvtChoice.IH(2)[OF _ quiet(2)]
      intro: EvtChoice1 EvtChoice2)+
next
  case (EvtJoin S1 S2)
  then have quiet: "\<not> can_object \<Gamma> S1 s" "\<not> can_object \<Gamma> S2 s" by (blast intro: can_object_within)+
  from EvtJoin.prems(1) show ?case
    by (auto elim!: real.EvtJoinE dest!: EvtJoin.IH(1)[OF _ quiet(1)] EvtJoin.IH(2)[OF _ quiet(2)]
        simp: erased_Fin)
      (force intro: EvtJoin1 EvtJoin2 EvtJoinFin)+
next
  case (EvtIter b S)
  from EvtIter.prems(1) show ?case
    by (auto elim!: real.EvtIterE simp: erased_Fin) (force intro: EvtIterT EvtIterF)+
qed

abbreviation "watched_safe \<Gamma> R G Q \<equiv> par_safe \<Gamma> (contract Some) (lifted2 Some R) (lifted2 Some G) (lifted Some Q)"

lemma follows_system:
  assumes safe: "watched_safe \<Gamma> R G Q Sys (Some s)"
    and "real.par_step (erase_table \<Gamma>) (erased_system Sys) (emb s) act T y"
  obtains Sys' t where "par_step \<Gamma> Sys (Some s) act Sys' (Some t)" and "T = erased_system Sys'" and "y = emb t"
proof -
  from assms(2) obtain a k S where "act = (a, k)" and "T = (erased_system Sys)(k := S)"
    and move: "real.es_step (erase_table \<Gamma>) (erased (Sys k)) (emb s) a S y"
    by cases (auto simp: erased_system_def)
  moreover have "\<not> can_object \<Gamma> (Sys k) s"
  proof
    assume "can_object \<Gamma> (Sys k) s"
    then obtain b S' where "par_step \<Gamma> Sys (Some s) (b, k) (Sys(k := S')) None"
      unfolding can_object_def by (blast intro: Par)
    from safe_guar[OF safe, OF this] show False by (simp add: lifted2_iff)
  qed
  ultimately obtain S' t where "par_step \<Gamma> Sys (Some s) act (Sys(k := S')) (Some t)"
    and "T = (erased_system Sys)(k := erased S')" and "y = emb t"
    by (blast dest: follows_event_system intro: Par)
  then show thesis by (intro that) (auto simp: erased_system_def)
qed

lemma erased_safe:
  assumes "watched_safe \<Gamma> R G Q Sys (Some s)"
  shows "real.par_safe (erase_table \<Gamma>) (contract emb) (lifted2 emb R) (lifted2 emb G) (lifted emb Q)
    (erased_system Sys) (emb s)"
proof (induction rule: safe_by_invariant[where X =
      "\<lambda>T x. \<exists>Sys s. T = erased_system Sys \<and> x = emb s \<and> watched_safe \<Gamma> R G Q Sys (Some s)"])
  case start
  show ?case using assms by blast
next
  case (final T x)
  then obtain Sys s where "erased_system Sys = (\<lambda>_. real.Fin)" "x = emb s"
    and safe: "watched_safe \<Gamma> R G Q Sys (Some s)" and "T = erased_system Sys"
    by auto
  moreover from this(1) have "Sys = (\<lambda>_. Fin)" by (simp add: fun_eq_iff erased_system_def erased_Fin)
  ultimately show ?case using safe_post[OF safe] by (auto simp: lifted_iff)
next
  case (env T x y)
  then obtain Sys s t where "T = erased_system Sys" "y = emb t" "R s t"
    and safe: "watched_safe \<Gamma> R G Q Sys (Some s)"
    by (auto simp: real.lifting)
  with safe_env[OF safe, of "Some t"] show ?case by (auto simp: lifted2_iff)
next
  case (step T x act T' y)
  then obtain Sys s where start: "T = erased_system Sys" "x = emb s" and safe: "watched_safe \<Gamma> R G Q Sys (Some s)"
    by blast
  with step(2) obtain Sys' t where move: "par_step \<Gamma> Sys (Some s) act Sys' (Some t)"
    and "T' = erased_system Sys'" and "y = emb t"
    by (blast elim: follows_system)
  moreover have "Some u \<in> fst (contract Some l) \<longleftrightarrow> emb u \<in> fst (contract emb l)"
    and "Some u \<in> snd (contract Some l) \<longleftrightarrow> emb u \<in> snd (contract emb l)" for l u
    by (cases l; simp add: real.lifting)+
  then have "keeps (contract Some) a (Some s) (Some t) \<longleftrightarrow> keeps (contract emb) a (emb s) (emb t)" for a
    by (cases a) simp_all
  ultimately show ?case
    using start safe_guar[OF safe, OF move] safe_step[OF safe, OF move] by (auto simp: real.lifting)
qed

lemma follows_computation:
  assumes "par_sat \<Gamma> Sys P R G Q"
  shows "computations (real.par_tran (erase_table \<Gamma>)) (erased_system Sys) (lifted emb P) (lifted2 emb R) \<subseteq>
    map (map_prod erased_system (emb \<circ> the)) ` computations (par_tran \<Gamma>) Sys (lifted Some P) (lifted2 Some R)"
    (is "_ \<subseteq> map ?erase ` ?watched")
proof
  have lift: "\<exists>ys. run (par_tran \<Gamma>) (lifted2 Some R) S (Some s) ys \<and> xs = map ?erase ys"
    if "run (real.par_tran (erase_table \<Gamma>)) (lifted2 emb R) T x xs"
      and "T = erased_system S" and "x = emb s" and "watched_safe \<Gamma> R G Q S (Some s)" for T x xs S s
    using that
  proof (induction arbitrary: S s)
    case (stop T x)
    show ?case by (auto intro: run.stop)
  next
    case (env x y T xs)
    then obtain t where "y = emb t" and move: "(Some s, Some t) \<in> lifted2 Some R"
      by (auto simp: real.lifting)
    with env.IH[OF env.prems(1) this(1) safe_env[OF env.prems(3) move]] env.prems(1) show ?case
      by (force intro: run.env)
  next
    case (act T x T' y xs)
    then obtain a S' t where move: "par_step \<Gamma> S (Some s) a S' (Some t)"
      and to: "T' = erased_system S'" "y = emb t"
      by (auto elim: follows_system)
    from act.IH[OF to safe_step[OF act.prems(3), OF move]] obtain ys
      where "run (par_tran \<Gamma>) (lifted2 Some R) S' (Some t) ys" and "xs = map ?erase ys" by blast
    with move to show ?case
      by (intro exI[of _ "(S', Some t) # ys"]) (auto intro!: run.act simp del: split_paired_Ex)
  qed
  fix cs
  assume "cs \<in> computations (real.par_tran (erase_table \<Gamma>)) (erased_system Sys) (lifted emb P) (lifted2 emb R)"
  then obtain s xs where cs: "cs = (erased_system Sys, emb s) # xs" and start: "Some s \<in> lifted Some P"
    and run: "run (real.par_tran (erase_table \<Gamma>)) (lifted2 emb R) (erased_system Sys) (emb s) xs"
    by (auto elim!: computationsE simp: lifted_iff)
  from lift[OF run refl refl] assms start obtain ys
    where "run (par_tran \<Gamma>) (lifted2 Some R) Sys (Some s) ys" and "xs = map ?erase ys"
    unfolding par_sat_def by blast
  with cs show "cs \<in> map ?erase ` ?watched"
    by (intro image_eqI[OF _ computationsI[OF progressive_par_tran start]]) simp_all
qed

theorem verified_variants:
  assumes "verified \<Gamma> Sys P R G Q I"
  shows "variants_hold (erase_table \<Gamma>) (erased_system Sys) \<Gamma> Sys P R"
  using follows_computation[OF verified_par_sat[OF assms]] verified_embedded[OF assms]
  unfolding variants_hold_def Let_def preserves_def by blast

theorem verified_erased:
  assumes "verified \<Gamma> Sys P R G Q I"
  shows "real.verified (erase_table \<Gamma>) (erased_system Sys) P R G Q I"
proof -
  note sat = verified_par_sat[OF assms]
  then have "real.par_sat (erase_table \<Gamma>) (erased_system Sys) P R G Q"
    by (auto simp: par_sat_def real.par_sat_def lifted_def[of _ P] intro: erased_safe)
  moreover have "snd ` set (map (map_prod erased_system (emb \<circ> the)) cs) \<subseteq> lifted emb I"
    if "cs \<in> computations (par_tran \<Gamma>) Sys (lifted Some P) (lifted2 Some R)" for cs
    using bspec[OF verified_invariant[OF assms, unfolded preserves_def] that] by (force simp: lifted_def)
  with follows_computation[OF sat]
  have "real.preserves (erase_table \<Gamma>) (erased_system Sys) (lifted emb P) (lifted2 emb R) (lifted emb I)"
    unfolding real.preserves_def by blast
  ultimately show ?thesis by (simp add: real.verified_def real.par_sat_def real.par_safe_iff)
qed


subsection \<open>From a language's judgements to the monitor's\<close>

lemma always_right_no_objection:
  assumes "\<forall>n. right_for (step \<Gamma>) entry wrong n R a s"
  shows "\<not> objects \<Gamma> a s"
proof -
  have "\<not> wrong b t \<and> (bounded b \<longrightarrow> halts (moves (step \<Gamma>) entry) (b, t))"
    if "((a, s), (b, t)) \<in> (moves (step \<Gamma>) entry)\<^sup>*" for b t
    using never_wrong_later[OF always_right_never_wrong[OF assms] that] bounded_halts[of b \<Gamma>]
    by (auto simp: halts_unless_wrong_def dest: never_wrong_now)
  then show ?thesis unfolding objects_def by (blast dest: halts_not_diverges)
qed

lemma monitored_program:
  assumes "real.prog_sat (erase_table \<Gamma>) (erase a) P R G Q"
    and "\<And>n s. P s \<Longrightarrow> right_for (step \<Gamma>) entry wrong n R a s"
  shows "prog_sat \<Gamma> a P R G Q"
proof -
  define good where "good a s \<longleftrightarrow> (\<forall>n. right_for (step \<Gamma>) entry wrong n R a s) \<and>
    real.body_safe (erase_table \<Gamma>) (lifted2 emb R) (lifted2 emb G) (lifted emb Q) (erase a) (emb s)" for a s
  note right = good_def[THEN iffD1, THEN conjunct1] and safe = good_def[THEN iffD1, THEN conjunct2]
  have "body_safe \<Gamma> (lifted2 Some R) (lifted2 Some G) (lifted Some Q) a (Some s)" if "good a s" for s
    unfolding prog_safe_def
  proof (induction rule: safe_by_invariant[where X = "\<lambda>a x. \<exists>s. x = Some s \<and> good a s"])
    case (final a x)
    then show ?case by (auto dest!: safe prog_safe_post simp: real.lifting)
  next
    case (env a x y)
    then obtain s t where "y = Some t" and "R s t" and good: "good a s" by (auto simp: lifted2_iff)
    with always_right_env[OF right[OF good]] prog_safe_env[OF safe[OF good], of "emb t"] show ?case
      by (simp add: good_def real.lifting)
  next
    case (step a x act b y)
    then obtain s where x: "x = Some s" and good: "good a s" and "((a, Some s), (b, y)) \<in> monitored \<Gamma>"
      by (auto simp: labelled_def)
    from this(3) obtain t where "y = Some t" and move: "step \<Gamma> a s b t"
      by cases (use always_right_no_objection[OF right[OF good]] in
        \<open>auto dest!: prog_safe_guar[OF safe[OF good]] simp: lifted2_iff\<close>)
    with x always_right_step[OF right[OF good] move] prog_safe_guar[OF safe[OF good] step_real[OF move]]
      prog_safe_step[OF safe[OF good] step_real[OF move]]
    show ?case by (simp add: good_def real.lifting)
  qed (use that in blast)
  with assms show ?thesis by (simp add: prog_sat_def real.prog_sat_def good_def)
qed

lemma monitored_atomic_program: "prog_sat \<Gamma> a P R G Q \<Longrightarrow> prog_atomic \<Gamma> a P Q"
  unfolding prog_sat_def prog_atomic_def by (blast intro: prog_safe_result)

end

end
