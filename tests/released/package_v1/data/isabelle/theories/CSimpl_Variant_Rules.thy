section \<open>The kernel's rules for CSimpl with variants\<close>

theory CSimpl_Variant_Rules
  imports CSimpl_Variants
begin

subsection \<open>Judgements and procedures\<close>

abbreviation "csimpl_right \<Gamma> n R c s \<equiv> right_for (annotated_step \<Gamma>) await_entry wrong_test n R c s"

text \<open>What a judgement may assume when it is about @{term n} steps: the real bodies meet their
  specifications, and no test in them is wrong within fewer steps.\<close>

definition bodies_right :: "('v, 'p, 'f) annotated_procedures \<Rightarrow> ('v, 'p) procedure_spec set \<Rightarrow> nat \<Rightarrow> bool"
  where "bodies_right \<Gamma> \<Theta> n \<longleftrightarrow> bodies_meet (erase_table \<Gamma>) \<Theta> \<Theta> \<and>
    (\<forall>m<n. \<forall>p P R G Q A c s. (p, P, R, G, Q, A) \<in> \<Theta> \<longrightarrow> \<Gamma> p = Some c \<longrightarrow> P s \<longrightarrow> csimpl_right \<Gamma> m R c s)"

definition "annotated_sat \<Gamma> \<Theta> c P R G Q A \<longleftrightarrow> csimpl_sat (erase_table \<Gamma>) \<Theta> (erase c) P R G Q A \<and>
  (\<forall>n s. bodies_right \<Gamma> \<Theta> n \<longrightarrow> P s \<longrightarrow> csimpl_right \<Gamma> n R c s)"

abbreviation "annotated_atomic \<Gamma> c P Q A \<equiv> annotated_sat \<Gamma> {} c P (\<lambda>_ _. False) (\<lambda>_ _. True) Q A"

definition "annotated_bodies_meet \<Gamma> \<Theta> X \<longleftrightarrow>
  (\<forall>(p, P, R, G, Q, A)\<in>X. \<exists>c. \<Gamma> p = Some c \<and> annotated_sat \<Gamma> \<Theta> c P R G Q A)"

lemma annotated_bodies_meet_empty: "annotated_bodies_meet \<Gamma> \<Theta> {}"
  by (simp add: annotated_bodies_meet_def)

lemma annotated_bodies_meet_Un:
  "annotated_bodies_meet \<Gamma> \<Theta> X \<Longrightarrow> annotated_bodies_meet \<Gamma> \<Theta> Y \<Longrightarrow> annotated_bodies_meet \<Gamma> \<Theta> (X \<union> Y)"
  by (simp add: annotated_bodies_meet_def ball_Un)

lemma annotated_bodies_meet_specs:
  assumes "\<And>x. annotated_sat \<Gamma> \<Theta> (c x) (P x) (R x) (G x) (Q x) (A x)" and "\<And>x. \<Gamma> (p x) = Some (c x)"
  shows "annotated_bodies_meet \<Gamma> \<Theta> (procedure_specs p P R G Q A)"
  using assms by (simp add: annotated_bodies_meet_def procedure_specs_def)

lemma annotated_satI:
  "csimpl_sat (erase_table \<Gamma>) \<Theta> (erase c) P R G Q A \<Longrightarrow>
    (\<And>n s. bodies_right \<Gamma> \<Theta> n \<Longrightarrow> P s \<Longrightarrow> csimpl_right \<Gamma> n R c s) \<Longrightarrow> annotated_sat \<Gamma> \<Theta> c P R G Q A"
  and erased_sat: "annotated_sat \<Gamma> \<Theta> c P R G Q A \<Longrightarrow> csimpl_sat (erase_table \<Gamma>) \<Theta> (erase c) P R G Q A"
  and annotated_right: "annotated_sat \<Gamma> \<Theta> c P R G Q A \<Longrightarrow> bodies_right \<Gamma> \<Theta> n \<Longrightarrow> P s \<Longrightarrow> csimpl_right \<Gamma> n R c s"
  by (simp_all add: annotated_sat_def)

lemma annotated_atomic_right: "annotated_atomic \<Gamma> c P Q A \<Longrightarrow> P s \<Longrightarrow> csimpl_right \<Gamma> n (\<lambda>_ _. False) c s"
  by (erule annotated_right) (simp_all add: bodies_right_def bodies_meet_empty)

lemma bodies_right_fewer: "bodies_right \<Gamma> \<Theta> n \<Longrightarrow> m < n \<Longrightarrow> bodies_right \<Gamma> \<Theta> m"
  unfolding bodies_right_def by (meson less_trans)

lemma erased_bodies_meet: "annotated_bodies_meet \<Gamma> \<Theta> X \<Longrightarrow> bodies_meet (erase_table \<Gamma>) \<Theta> X"
  by (fastforce simp: annotated_bodies_meet_def bodies_meet_def erase_table_def[of \<Gamma>] dest: erased_sat)

lemma bodies_always_right:
  assumes "annotated_bodies_meet \<Gamma> \<Theta> \<Theta>"
  shows "bodies_right \<Gamma> \<Theta> n"
proof (induction n rule: less_induct)
  case (less n)
  have "csimpl_right \<Gamma> m R c s" if "m < n" "(p, P, R, G, Q, A) \<in> \<Theta>" "\<Gamma> p = Some c" "P s" for m p P R G Q A c s
    using bspec[OF assms[unfolded annotated_bodies_meet_def] that(2)] less[OF that(1)] that(3,4)
    by (auto intro: annotated_right)
  with erased_bodies_meet[OF assms] show ?case unfolding bodies_right_def by blast
qed

lemma annotated_csimpl_sound:
  "annotated_sat \<Gamma> \<Theta> c P R G Q A \<Longrightarrow> annotated_bodies_meet \<Gamma> \<Theta> \<Theta> \<Longrightarrow>
    csimpl_valid (erase_table \<Gamma>) (erase c) P R G Q A"
  by (rule csimpl_sound[OF erased_sat erased_bodies_meet])

lemma Annotated_CSimpl_program:
  assumes "annotated_sat \<Gamma> \<Theta> c P R G Q (\<lambda>s. False)" and "annotated_bodies_meet \<Gamma> \<Theta> \<Theta>"
  shows "Annotated_CSimpl.prog_sat \<Gamma> c P R G Q"
  using CSimpl_program[OF erased_sat[OF assms(1)] erased_bodies_meet[OF assms(2)]]
    annotated_right[OF assms(1) bodies_always_right[OF assms(2)]]
  by (rule Annotated_CSimpl.monitored_program)

lemma Annotated_CSimpl_atomic_program:
  "annotated_atomic \<Gamma> c P Q (\<lambda>s. False) \<Longrightarrow> Annotated_CSimpl.prog_atomic \<Gamma> c P Q"
  by (rule Annotated_CSimpl.monitored_atomic_program, erule Annotated_CSimpl_program)
    (rule annotated_bodies_meet_empty)

lemma csimpl_right_final [simp]: "csimpl_right \<Gamma> n R Skip s" "csimpl_right \<Gamma> n R Throw s"
  by (induction n arbitrary: s) simp_all

text \<open>@{term K} is @{const Seq} or @{const Catch} with its second operand.\<close>

lemma csimpl_right_first:
  assumes K: "runs_first (annotated_step \<Gamma>) await_entry wrong_test K {Skip, Throw}"
    and first: "annotated_sat \<Gamma> \<Theta> c P R G Q A" and bodies: "bodies_right \<Gamma> \<Theta> n" and "P s"
    and "\<And>e s. e \<in> {Skip, Throw} \<Longrightarrow> \<not> wrong_test (K e) s \<and> await_entry (K e) s = None"
    and "\<And>e s d t. e \<in> {Skip, Throw} \<Longrightarrow> always_safe (erase_table \<Gamma>) R G Q A (erase e) s \<Longrightarrow>
      annotated_step \<Gamma> (K e) s d t \<Longrightarrow> csimpl_right \<Gamma> n R d t"
  shows "csimpl_right \<Gamma> n R (K c) s"
proof -
  let ?safe = "\<lambda>c. always_safe (erase_table \<Gamma>) R G Q A (erase c)"
  show ?thesis
  proof (rule right_for_first[OF K annotated_right[OF first bodies \<open>P s\<close>], where X = ?safe])
    show "?safe c s"
      using csimpl_sound[OF erased_sat[OF first]] bodies \<open>P s\<close> by (simp add: bodies_right_def csimpl_valid_def)
    show "?safe c s \<Longrightarrow> R s t \<Longrightarrow> ?safe c t" for c s t by (rule always_safe_env)
    show "?safe d t" if "?safe c s" and "annotated_step \<Gamma> c s d t" for c s d t
      using always_safe_step[OF that(1) annotated_step_real[OF that(2)]] by simp
    show "csimpl_right \<Gamma> n R (K e) s" if "e \<in> {Skip, Throw}" and "?safe e s" for e s
      by (rule right_for_waiting[where P = "?safe e"], fact)
        (auto simp: assms(5)[OF that(1)] intro: always_safe_env right_for_fewer[OF assms(6)[OF that(1)]])
  qed
qed

lemma csimpl_right_Seq:
  assumes "annotated_sat \<Gamma> \<Theta> c1 P R G M A" and "bodies_right \<Gamma> \<Theta> n" and "P s"
    and "\<And>t. always_safe (erase_table \<Gamma>) R G M A csimpl.Skip t \<Longrightarrow> csimpl_right \<Gamma> n R c2 t"
  shows "csimpl_right \<Gamma> n R (Seq c1 c2) s"
  by (rule csimpl_right_first[OF runs_before(1) assms(1-3)]) (auto intro: assms(4))

lemma annotated_sat_by_step:
  assumes "csimpl_sat (erase_table \<Gamma>) \<Theta> (erase c) P R G Q A" and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t"
    and "\<And>s. \<not> wrong_test c s"
    and "\<And>n s d t. bodies_right \<Gamma> \<Theta> n \<Longrightarrow> P s \<Longrightarrow> annotated_step \<Gamma> c s d t \<Longrightarrow> csimpl_right \<Gamma> n R d t"
    and "\<And>n s d. P s \<Longrightarrow> await_entry c s = Some d \<Longrightarrow> csimpl_right \<Gamma> n (\<lambda>_ _. False) d s"
  shows "annotated_sat \<Gamma> \<Theta> c P R G Q A"
  using assms(1) by (rule annotated_satI)
    (erule right_for_waiting[where P = P], rule stable, simp_all add: assms(3-5) bodies_right_fewer)


subsection \<open>Commands that others may interrupt\<close>

lemma Annotated_CSimpl_Skip:
  "(\<And>s. P s \<longrightarrow> Q s) \<Longrightarrow> (\<And>s t. Q s \<and> R s t \<longrightarrow> Q t) \<Longrightarrow> annotated_sat \<Gamma> \<Theta> Skip P R G Q A"
  by (rule annotated_satI, unfold erase.simps, rule CSimpl_Skip) (assumption | rule csimpl_right_final)+

lemma Annotated_CSimpl_Throw:
  "(\<And>s. P s \<longrightarrow> A s) \<Longrightarrow> (\<And>s t. A s \<and> R s t \<longrightarrow> A t) \<Longrightarrow> annotated_sat \<Gamma> \<Theta> Throw P R G Q A"
  by (rule annotated_satI, unfold erase.simps, rule CSimpl_Throw) (assumption | rule csimpl_right_final)+

lemma Annotated_CSimpl_Basic:
  assumes "\<And>s. P s \<longrightarrow> Q (f s)" and "\<And>s. P s \<longrightarrow> G s (f s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "annotated_sat \<Gamma> \<Theta> (Basic f) P R G Q A"
  by (rule annotated_sat_by_step, unfold erase.simps, rule CSimpl_Basic) (fact assms | simp)+

lemma Annotated_CSimpl_Spec:
  assumes "\<And>s. P s \<longrightarrow> (\<exists>w. r w s)" and "\<And>w s. P s \<and> r w s \<longrightarrow> Q (f w s)"
    and "\<And>w s. P s \<and> r w s \<longrightarrow> G s (f w s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t"
  shows "annotated_sat \<Gamma> \<Theta> (havoc r f) P R G Q A"
  unfolding havoc_def
  by (rule annotated_sat_by_step, unfold erase.simps, rule CSimpl_Spec[unfolded CSimpl_Semantics.havoc_def])
    (fact assms | simp)+

lemma Annotated_CSimpl_Seq:
  assumes "annotated_sat \<Gamma> \<Theta> c1 P R G M A" and "annotated_sat \<Gamma> \<Theta> c2 M R G Q A" and "\<And>s. G s s"
  shows "annotated_sat \<Gamma> \<Theta> (Seq c1 c2) P R G Q A"
  using CSimpl_Seq[OF assms(1,2)[THEN erased_sat] assms(3)]
  by (auto intro!: annotated_satI csimpl_right_Seq[OF assms(1)] annotated_right[OF assms(2)]
    dest: always_safe_Skip)

lemma Annotated_CSimpl_Catch:
  assumes "annotated_sat \<Gamma> \<Theta> c1 P R G Q M" and "annotated_sat \<Gamma> \<Theta> c2 M R G Q A" and "\<And>s. G s s"
  shows "annotated_sat \<Gamma> \<Theta> (Catch c1 c2) P R G Q A"
  by (rule annotated_satI, simp add: CSimpl_Catch[OF assms(1,2)[THEN erased_sat] assms(3)],
      rule csimpl_right_first[OF runs_before(2) assms(1)])
    (auto intro!: annotated_right[OF assms(2)] dest: always_safe_Throw)

lemma Annotated_CSimpl_Cond:
  assumes "annotated_sat \<Gamma> \<Theta> c1 (\<lambda>s. P s \<and> b s) R G Q A" and "annotated_sat \<Gamma> \<Theta> c2 (\<lambda>s. P s \<and> \<not> b s) R G Q A"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s. G s s"
  shows "annotated_sat \<Gamma> \<Theta> (Cond (Collect b) c1 c2) P R G Q A"
  by (rule annotated_sat_by_step, unfold erase.simps, rule CSimpl_Cond)
    (fact assms(1,2)[THEN erased_sat] assms(3,4) | simp add: assms(1,2)[THEN annotated_right])+

lemma Annotated_CSimpl_Guard:
  assumes "annotated_sat \<Gamma> \<Theta> c (\<lambda>s. P s \<and> b s) R G Q A" and "\<And>s. P s \<longrightarrow> b s"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s. G s s"
  shows "annotated_sat \<Gamma> \<Theta> (Guard fault (Collect b) c) P R G Q A"
  by (rule annotated_sat_by_step, unfold erase.simps, rule CSimpl_Guard)
    (fact erased_sat[OF assms(1)] assms(2-4) | simp add: annotated_right[OF assms(1)])+

lemma Annotated_CSimpl_DynCom:
  assumes "\<And>V. annotated_sat \<Gamma> \<Theta> (c V) (\<lambda>s. P s \<and> E V s) R G Q A"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s. G s s" and "\<And>s. E s s"
  shows "annotated_sat \<Gamma> \<Theta> (DynCom c) P R G Q A"
  by (rule annotated_sat_by_step, unfold erase.simps, rule CSimpl_DynCom[where E = E])
    (fact erased_sat[OF assms(1)] assms(2-4) | simp add: annotated_right[OF assms(1)] assms(4))+

lemma Annotated_CSimpl_Call:
  assumes stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s. G s s" and spec: "(p, P, R, G, Q, A) \<in> \<Theta>"
  shows "annotated_sat \<Gamma> \<Theta> (Call p) (\<lambda>s. F \<and> P s) R G (\<lambda>s. F \<and> Q s) (\<lambda>s. F \<and> A s)"
proof (rule annotated_satI)
  show "csimpl_right \<Gamma> n R (Call p) s" if "bodies_right \<Gamma> \<Theta> n" and "F \<and> P s" for n s
    by (rule right_for_waiting[where P = P], simp add: that, fact stable)
      (auto intro: that(1)[unfolded bodies_right_def, THEN conjunct2, rule_format, OF _ spec])
qed (unfold erase.simps, rule CSimpl_Call, (fact assms)+)

lemma Annotated_CSimpl_While:
  assumes body: "annotated_sat \<Gamma> \<Theta> c (\<lambda>s. P s \<and> b s) R G P A" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "annotated_sat \<Gamma> \<Theta> (While (Collect b) c) P R G Q A"
proof (rule annotated_satI)
  show "csimpl_right \<Gamma> n R (While (Collect b) c) s" if "bodies_right \<Gamma> \<Theta> n" and "P s" for n s
    using that
  proof (induction n arbitrary: s rule: less_induct)
    case (less n)
    show ?case
      by (rule right_for_waiting[where P = P], fact, fact stable)
        (auto intro!: csimpl_right_Seq[OF body] less.IH bodies_right_fewer[OF less.prems(1)]
          dest: always_safe_Skip)
  qed
qed (unfold erase.simps, rule CSimpl_While[OF erased_sat[OF body]], (fact assms)+)

lemma Annotated_CSimpl_WhileDecreases:
  assumes body: "\<And>a. annotated_sat \<Gamma> \<Theta> c (\<lambda>s. P s \<and> b s \<and> v s = a) R G (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a)) A"
    and bounded: "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "annotated_sat \<Gamma> \<Theta> (WhileDecreases (Collect b) v c) P R G Q A"
proof (rule annotated_satI)
  define between where
    "between a = always_safe (erase_table \<Gamma>) R G (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a)) A csimpl.Skip" for a
  let ?J = "\<lambda>previous s. case previous of None \<Rightarrow> P s | Some a \<Rightarrow> between a s"
  have at_test: "P s \<and> (b s \<longrightarrow> descends previous (v s))" if "?J previous s" for previous s
    using that bounded by (cases previous) (auto simp: between_def descends_def dest!: always_safe_Skip)
  have "csimpl_right \<Gamma> n R (Loop previous (Collect b) v c) s"
    if "bodies_right \<Gamma> \<Theta> n" and "?J previous s" for n previous s
    using that
  proof (induction n arbitrary: previous s rule: less_induct)
    case (less n)
    have again: "csimpl_right \<Gamma> m R (Seq c (Loop (Some (v s)) (Collect b) v c)) s" if "m < n" "P s" "b s" for m s
      by (rule csimpl_right_Seq[OF body[of "v s"] _ _ less.IH])
        (simp_all add: that between_def bodies_right_fewer[OF less.prems(1)])
    show ?case
    proof (rule right_for_waiting[where P = "?J previous"])
      show "?J previous s \<and> R s t \<longrightarrow> ?J previous t" for s t
        using stable by (cases previous) (auto simp: between_def intro: always_safe_env)
    qed (use less.prems(2) in \<open>auto dest: at_test intro!: again\<close>)
  qed
  then show "bodies_right \<Gamma> \<Theta> n \<Longrightarrow> P s \<Longrightarrow> csimpl_right \<Gamma> n R (WhileDecreases (Collect b) v c) s" for n s
    by simp
qed (unfold erase.simps, rule CSimpl_WhileDecreases[where v = v, OF erased_sat[OF body]], (fact assms)+)

lemma annotated_await_sat:
  assumes "csimpl_sat (erase_table \<Gamma>) \<Theta> (csimpl.Await (Collect b) (erase c)) P R G Q A"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>n s. P s \<Longrightarrow> b s \<Longrightarrow> csimpl_right \<Gamma> n (\<lambda>_ _. False) c s"
  shows "annotated_sat \<Gamma> \<Theta> (Await (Collect b) c) P R G Q A"
  by (rule annotated_sat_by_step, simp add: assms(1), fact stable) (auto simp: assms(3) split: if_splits)

lemma Annotated_CSimpl_Await:
  assumes body: "\<And>V. annotated_atomic \<Gamma> c (\<lambda>s. P s \<and> b s \<and> E V s) (\<lambda>s. Q s \<and> G V s) (\<lambda>s. A s \<and> G V s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s t. A s \<and> R s t \<longrightarrow> A t"
    and "\<And>s. E s s"
  shows "annotated_sat \<Gamma> \<Theta> (Await (Collect b) c) P R G Q A"
  by (rule annotated_await_sat, rule CSimpl_Await[where E = E, OF erased_sat[OF body]])
    (fact assms | blast intro: annotated_atomic_right[OF body] assms(5))+

lemma Annotated_CSimpl_AwaitBasic:
  assumes "\<And>s. P s \<and> b s \<longrightarrow> Q (f s)" and "\<And>s. P s \<and> b s \<longrightarrow> G s (f s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t"
  shows "annotated_sat \<Gamma> \<Theta> (Await (Collect b) (Basic f)) P R G Q A"
proof (rule annotated_await_sat)
  show "csimpl_right \<Gamma> n (\<lambda>_ _. False) (Basic f) s" for n s by (cases n) simp_all
qed (unfold erase.simps, rule CSimpl_AwaitBasic, (fact assms)+)

lemma Annotated_CSimpl_Conseq:
  assumes "annotated_sat \<Gamma> \<Theta> c P' R' G' Q' A'" and "\<And>s. P s \<longrightarrow> P' s" and "\<And>s t. R s t \<longrightarrow> R' s t"
    and "\<And>s t. G' s t \<longrightarrow> G s t" and "\<And>s. Q' s \<longrightarrow> Q s" and "\<And>s. A' s \<longrightarrow> A s"
  shows "annotated_sat \<Gamma> \<Theta> c P R G Q A"
  by (rule annotated_satI, rule CSimpl_Conseq[OF erased_sat[OF assms(1)]], (fact assms)+)
    (rule right_for_mono[OF annotated_right[OF assms(1)] order_refl]; simp add: assms(2,3))

lemma Annotated_CSimpl_Exists:
  "(\<And>x. annotated_sat \<Gamma> \<Theta> c (P x) R G Q A) \<Longrightarrow> annotated_sat \<Gamma> \<Theta> c (\<lambda>s. \<exists>x. P x s) R G Q A"
  by (intro annotated_satI CSimpl_Exists) (auto simp: annotated_sat_def)


subsection \<open>Commands inside one step\<close>

lemma Annotated_CSimpl_Atomic_Skip: "(\<And>s. P s \<longrightarrow> Q s) \<Longrightarrow> annotated_atomic \<Gamma> Skip P Q A"
  by (rule Annotated_CSimpl_Skip) simp_all

lemma Annotated_CSimpl_Atomic_Throw: "(\<And>s. P s \<longrightarrow> A s) \<Longrightarrow> annotated_atomic \<Gamma> Throw P Q A"
  by (rule Annotated_CSimpl_Throw) simp_all

lemma Annotated_CSimpl_Atomic_Basic: "(\<And>s. P s \<longrightarrow> Q (f s)) \<Longrightarrow> annotated_atomic \<Gamma> (Basic f) P Q A"
  by (rule Annotated_CSimpl_Basic) simp_all

lemma Annotated_CSimpl_Atomic_Spec:
  assumes "\<And>s. P s \<longrightarrow> (\<exists>w. r w s)" and "\<And>w s. P s \<and> r w s \<longrightarrow> Q (f w s)"
  shows "annotated_atomic \<Gamma> (havoc r f) P Q A"
  by (rule Annotated_CSimpl_Spec) (fact assms | simp)+

lemma Annotated_CSimpl_Atomic_Seq:
  assumes "annotated_atomic \<Gamma> c1 P M A" and "annotated_atomic \<Gamma> c2 M Q A"
  shows "annotated_atomic \<Gamma> (Seq c1 c2) P Q A"
  using assms TrueI by (rule Annotated_CSimpl_Seq)

lemma Annotated_CSimpl_Atomic_Catch:
  assumes "annotated_atomic \<Gamma> c1 P Q M" and "annotated_atomic \<Gamma> c2 M Q A"
  shows "annotated_atomic \<Gamma> (Catch c1 c2) P Q A"
  using assms TrueI by (rule Annotated_CSimpl_Catch)

lemma Annotated_CSimpl_Atomic_Cond:
  assumes "annotated_atomic \<Gamma> c1 (\<lambda>s. P s \<and> b s) Q A" and "annotated_atomic \<Gamma> c2 (\<lambda>s. P s \<and> \<not> b s) Q A"
  shows "annotated_atomic \<Gamma> (Cond (Collect b) c1 c2) P Q A"
  by (rule Annotated_CSimpl_Cond) (fact assms | simp)+

lemma Annotated_CSimpl_Atomic_Guard:
  assumes "annotated_atomic \<Gamma> c (\<lambda>s. P s \<and> b s) Q A" and "\<And>s. P s \<longrightarrow> b s"
  shows "annotated_atomic \<Gamma> (Guard fault (Collect b) c) P Q A"
  by (rule Annotated_CSimpl_Guard) (fact assms | simp)+

lemma Annotated_CSimpl_Atomic_DynCom:
  assumes "\<And>V. annotated_atomic \<Gamma> (c V) (\<lambda>s. P s \<and> E V s) Q A" and "\<And>s. E s s"
  shows "annotated_atomic \<Gamma> (DynCom c) P Q A"
  by (rule Annotated_CSimpl_DynCom[where E = E]) (fact assms | simp)+

lemma Annotated_CSimpl_Atomic_While:
  assumes "annotated_atomic \<Gamma> c (\<lambda>s. P s \<and> b s) P A" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "annotated_atomic \<Gamma> (While (Collect b) c) P Q A"
  by (rule Annotated_CSimpl_While) (fact assms | simp)+

lemma Annotated_CSimpl_Atomic_WhileDecreases:
  assumes "\<And>a. annotated_atomic \<Gamma> c (\<lambda>s. P s \<and> b s \<and> v s = a) (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a)) A"
    and "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "annotated_atomic \<Gamma> (WhileDecreases (Collect b) v c) P Q A"
  by (rule Annotated_CSimpl_WhileDecreases) (fact assms | simp)+

lemma Annotated_CSimpl_Atomic_Await:
  assumes "annotated_atomic \<Gamma> c (\<lambda>s. P s \<and> b s) Q A"
  shows "annotated_atomic \<Gamma> (Await (Collect b) c) P Q A"
  by (rule annotated_await_sat[OF CSimpl_Atomic_Await[OF erased_sat[OF assms]]])
    (simp_all add: annotated_atomic_right[OF assms])

lemma Annotated_CSimpl_Atomic_Conseq:
  assumes "annotated_atomic \<Gamma> c P' Q' A'" and "\<And>s. P s \<longrightarrow> P' s" and "\<And>s. Q' s \<longrightarrow> Q s" and "\<And>s. A' s \<longrightarrow> A s"
  shows "annotated_atomic \<Gamma> c P Q A"
  by (rule Annotated_CSimpl_Conseq[OF assms(1)]) (fact assms | simp)+

lemma Annotated_CSimpl_Atomic_Exists:
  "(\<And>x. annotated_atomic \<Gamma> c (P x) Q A) \<Longrightarrow> annotated_atomic \<Gamma> c (\<lambda>s. \<exists>x. P x s) Q A"
  by (rule Annotated_CSimpl_Exists)

end
