section \<open>CSimpl: commands inside one step\<close>

theory CSimpl_Atomic
  imports CSimpl_Rules
begin

text \<open>As for IMP, a run may move into the body of an enabled await, so that a body that diverges
  there does not count as terminating.\<close>

fun csimpl_entry :: "('v, 'p, 'f) csimpl \<Rightarrow> 'v \<Rightarrow> ('v, 'p, 'f) csimpl option"
  where
    "csimpl_entry (Await b c) s = (if s \<in> b then Some c else None)"
  | "csimpl_entry (Seq c1 c2) s = csimpl_entry c1 s"
  | "csimpl_entry (Catch c1 c2) s = csimpl_entry c1 s"
  | "csimpl_entry _ s = None"

definition csimpl_moves :: "('v, 'p, 'f) procedures \<Rightarrow> (('v, 'p, 'f) csimpl, ('v, 'f) xstate) transitions"
  where "csimpl_moves \<Gamma> =
    csimpl_step \<Gamma> \<union> {((c, Normal s), (body, Normal s)) | c s body. csimpl_entry c s = Some body}"

definition "csimpl_terminates \<Gamma> c P \<longleftrightarrow> (\<forall>s. P s \<longrightarrow> \<not> diverges (csimpl_moves \<Gamma>) (c, Normal s))"

abbreviation "csimpl_halts \<Gamma> c s \<equiv> halts (csimpl_moves \<Gamma>) (c, Normal s)"

abbreviation "csimpl_partial \<Gamma> c P Q A \<equiv> csimpl_sat \<Gamma> {} c P (\<lambda>_ _. False) (\<lambda>_ _. True) Q A"

text \<open>A Hoare triple with an abrupt postcondition, of total correctness if @{term T} holds.\<close>

definition "csimpl_atomic \<Gamma> T c P Q A \<longleftrightarrow> csimpl_partial \<Gamma> c P Q A \<and> (\<forall>s. T \<longrightarrow> P s \<longrightarrow> csimpl_halts \<Gamma> c s)"

lemma csimpl_atomicI:
  "csimpl_partial \<Gamma> c P Q A \<Longrightarrow> (\<And>s. T \<Longrightarrow> P s \<Longrightarrow> csimpl_halts \<Gamma> c s) \<Longrightarrow> csimpl_atomic \<Gamma> T c P Q A"
  and csimpl_atomic_sat: "csimpl_atomic \<Gamma> T c P Q A \<Longrightarrow> csimpl_partial \<Gamma> c P Q A"
  and csimpl_atomic_halts: "csimpl_atomic \<Gamma> T c P Q A \<Longrightarrow> T \<Longrightarrow> P s \<Longrightarrow> csimpl_halts \<Gamma> c s"
  by (simp_all add: csimpl_atomic_def)

lemma csimpl_atomic_safe:
  "csimpl_atomic \<Gamma> T c P Q A \<Longrightarrow> P s \<Longrightarrow> always_safe \<Gamma> (\<lambda>_ _. False) (\<lambda>_ _. True) Q A c s"
  by (drule csimpl_sound[OF csimpl_atomic_sat bodies_meet_empty]) (simp add: csimpl_valid_def)

lemma CSimpl_Await:
  assumes "\<And>V. csimpl_atomic \<Gamma> T c (\<lambda>s. P s \<and> b s \<and> E V s) (\<lambda>s. Q s \<and> G V s) (\<lambda>s. A s \<and> G V s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s t. A s \<and> R s t \<longrightarrow> A t"
    and "\<And>s. E s s"
  shows "csimpl_sat \<Gamma> \<Theta> (Await (Collect b) c) P R G Q A"
proof (rule csimpl_await_sat)
  show "always_safe \<Gamma> (\<lambda>_ _. False) (\<lambda>_ _. True) (\<lambda>t. Q t \<and> G s t) (\<lambda>t. A t \<and> G s t) c s"
    if "P s" and "b s" for s
    by (rule csimpl_atomic_safe[OF assms(1)]) (use that \<open>E s s\<close> in blast)
qed (fact assms)+


subsection \<open>Termination\<close>

lemma csimpl_haltsI:
  assumes "\<And>c' y. ((c, Normal s), (c', y)) \<in> csimpl_step \<Gamma> \<Longrightarrow> halts (csimpl_moves \<Gamma>) (c', y)"
    and "\<And>body. csimpl_entry c s = Some body \<Longrightarrow> csimpl_halts \<Gamma> body s"
  shows "csimpl_halts \<Gamma> c s"
  by (rule haltsI) (use assms in \<open>auto simp: csimpl_moves_def\<close>)

lemma csimpl_halts_final [simp]: "halts (csimpl_moves \<Gamma>) (Skip, x)" "csimpl_halts \<Gamma> Throw s"
  by (rule haltsI; simp add: csimpl_moves_def)+

text \<open>@{term K} is @{const Seq} or @{const Catch} with its second operand.\<close>

lemma csimpl_halts_context:
  fixes \<Gamma> :: "('v, 'p, 'f) procedures"
  assumes "csimpl_halts \<Gamma> c s" and "always_safe \<Gamma> R G Q A c s"
    and entry: "\<And>c s. csimpl_entry (K c) s = csimpl_entry c s"
    and step: "\<And>c s c' y. ((K c, Normal s), (c', y)) \<in> csimpl_step \<Gamma> \<Longrightarrow>
      c = Skip \<longrightarrow> Q s \<Longrightarrow> c = Throw \<longrightarrow> A s \<Longrightarrow>
      (\<exists>d. c' = K d \<and> ((c, Normal s), (d, y)) \<in> csimpl_step \<Gamma>) \<or> halts (csimpl_moves \<Gamma>) (c', y)"
  shows "csimpl_halts \<Gamma> (K c) s"
  using assms(1,2)
proof (induction "(c, Normal s :: ('v, 'f) xstate)" arbitrary: c s rule: halts.induct)
  case haltsI
  show ?case
  proof (rule csimpl_haltsI)
    have inside: "halts (csimpl_moves \<Gamma>) (K d, y)" if move: "((c, Normal s), (d, y)) \<in> csimpl_step \<Gamma>" for d y
    proof -
      from always_safe_step[OF haltsI.prems move]
      obtain t where "y = Normal t" and "always_safe \<Gamma> R G Q A d t" by blast
      moreover from move have "((c, Normal s), (d, y)) \<in> csimpl_moves \<Gamma>"
        by (simp add: csimpl_moves_def)
      ultimately show ?thesis using haltsI.hyps(2) by blast
    qed
    show "halts (csimpl_moves \<Gamma>) (c', y)" if "((K c, Normal s), (c', y)) \<in> csimpl_step \<Gamma>" for c' y
      using step[OF that] inside always_safe_Skip[OF haltsI.prems] always_safe_Throw[OF haltsI.prems]
      by blast
    show "csimpl_halts \<Gamma> body s" if "csimpl_entry (K c) s = Some body" for body
      by (rule haltsI.hyps(1)) (use that in \<open>simp add: csimpl_moves_def entry\<close>)
  qed
qed

lemma csimpl_halts_Seq:
  assumes "csimpl_atomic \<Gamma> T c1 P M A" and T and "P s" and "\<And>t. M t \<Longrightarrow> csimpl_halts \<Gamma> c2 t"
  shows "csimpl_halts \<Gamma> (Seq c1 c2) s"
  using csimpl_atomic_halts[OF assms(1-3)] csimpl_atomic_safe[OF assms(1,3)]
  by (rule csimpl_halts_context[where K = "\<lambda>c. Seq c c2"]) (auto elim!: Seq_stepE intro: assms(4))

lemma csimpl_halts_Catch:
  assumes "csimpl_atomic \<Gamma> T c1 P Q M" and T and "P s" and "\<And>t. M t \<Longrightarrow> csimpl_halts \<Gamma> c2 t"
  shows "csimpl_halts \<Gamma> (Catch c1 c2) s"
  using csimpl_atomic_halts[OF assms(1-3)] csimpl_atomic_safe[OF assms(1,3)]
  by (rule csimpl_halts_context[where K = "\<lambda>c. Catch c c2"]) (auto elim!: Catch_stepE intro: assms(4))


subsection \<open>Rules\<close>

lemma csimpl_atomic_by_step:
  assumes "csimpl_partial \<Gamma> c P Q A"
    and "\<And>s c' y. T \<Longrightarrow> P s \<Longrightarrow> ((c, Normal s), (c', y)) \<in> csimpl_step \<Gamma> \<Longrightarrow> halts (csimpl_moves \<Gamma>) (c', y)"
    and "\<And>s body. T \<Longrightarrow> P s \<Longrightarrow> csimpl_entry c s = Some body \<Longrightarrow> csimpl_halts \<Gamma> body s"
  shows "csimpl_atomic \<Gamma> T c P Q A"
  using assms(1) by (rule csimpl_atomicI) (rule csimpl_haltsI; blast intro: assms(2,3))

lemma CSimpl_Atomic_Skip: "(\<And>s. P s \<longrightarrow> Q s) \<Longrightarrow> csimpl_atomic \<Gamma> T Skip P Q A"
  by (intro csimpl_atomicI CSimpl_Skip) auto

lemma CSimpl_Atomic_Throw: "(\<And>s. P s \<longrightarrow> A s) \<Longrightarrow> csimpl_atomic \<Gamma> T Throw P Q A"
  by (intro csimpl_atomicI CSimpl_Throw) auto

lemma CSimpl_Atomic_Basic: "(\<And>s. P s \<longrightarrow> Q (f s)) \<Longrightarrow> csimpl_atomic \<Gamma> T (Basic f) P Q A"
  by (intro csimpl_atomic_by_step CSimpl_Basic) (auto elim!: csimpl_stepE)

lemma CSimpl_Atomic_Spec:
  assumes "\<And>s. P s \<longrightarrow> (\<exists>w. r w s)" and "\<And>w s. P s \<and> r w s \<longrightarrow> Q (f w s)"
  shows "csimpl_atomic \<Gamma> T (havoc r f) P Q A"
  by (intro csimpl_atomic_by_step CSimpl_Spec assms) (auto simp: havoc_def elim!: csimpl_stepE)

lemma CSimpl_Atomic_Seq:
  assumes "csimpl_atomic \<Gamma> T c1 P M A" and "csimpl_atomic \<Gamma> T c2 M Q A"
  shows "csimpl_atomic \<Gamma> T (Seq c1 c2) P Q A"
  using CSimpl_Seq[OF assms[THEN csimpl_atomic_sat] TrueI]
  by (rule csimpl_atomicI) (blast intro: csimpl_halts_Seq[OF assms(1)] csimpl_atomic_halts[OF assms(2)])

lemma CSimpl_Atomic_Catch:
  assumes "csimpl_atomic \<Gamma> T c1 P Q M" and "csimpl_atomic \<Gamma> T c2 M Q A"
  shows "csimpl_atomic \<Gamma> T (Catch c1 c2) P Q A"
  using CSimpl_Catch[OF assms[THEN csimpl_atomic_sat] TrueI]
  by (rule csimpl_atomicI) (blast intro: csimpl_halts_Catch[OF assms(1)] csimpl_atomic_halts[OF assms(2)])

lemma CSimpl_Atomic_Cond:
  assumes "csimpl_atomic \<Gamma> T c1 (\<lambda>s. P s \<and> b s) Q A" and "csimpl_atomic \<Gamma> T c2 (\<lambda>s. P s \<and> \<not> b s) Q A"
  shows "csimpl_atomic \<Gamma> T (Cond (Collect b) c1 c2) P Q A"
  by (intro csimpl_atomic_by_step CSimpl_Cond)
    (use assms in \<open>auto simp: csimpl_atomic_def elim!: csimpl_stepE\<close>)

lemma CSimpl_Atomic_Guard:
  assumes "csimpl_atomic \<Gamma> T c (\<lambda>s. P s \<and> b s) Q A" and "\<And>s. P s \<longrightarrow> b s"
  shows "csimpl_atomic \<Gamma> T (Guard fault (Collect b) c) P Q A"
  by (intro csimpl_atomic_by_step CSimpl_Guard assms(2))
    (use assms(1) in \<open>auto simp: csimpl_atomic_def elim!: csimpl_stepE\<close>)

lemma CSimpl_Atomic_DynCom:
  assumes "\<And>V. csimpl_atomic \<Gamma> T (c V) (\<lambda>s. P s \<and> E V s) Q A" and "\<And>s. E s s"
  shows "csimpl_atomic \<Gamma> T (DynCom c) P Q A"
  by (intro csimpl_atomic_by_step CSimpl_DynCom[where E = E])
    (use assms in \<open>auto simp: csimpl_atomic_def elim!: csimpl_stepE\<close>)

lemma CSimpl_Atomic_While:
  assumes "csimpl_atomic \<Gamma> False c (\<lambda>s. P s \<and> b s) P A" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "csimpl_atomic \<Gamma> False (While (Collect b) c) P Q A"
  by (intro csimpl_atomicI CSimpl_While) (use assms in \<open>auto simp: csimpl_atomic_def\<close>)

lemma CSimpl_Atomic_WhileDecreases:
  fixes v :: "'v \<Rightarrow> int"
  assumes body: "\<And>a. csimpl_atomic \<Gamma> T c (\<lambda>s. P s \<and> b s \<and> v s = a) (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a)) A"
    and bounded: "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "csimpl_atomic \<Gamma> T (While (Collect b) c) P Q A"
proof (rule csimpl_atomicI)
  show "csimpl_partial \<Gamma> (While (Collect b) c) P Q A"
    by (rule CSimpl_WhileDecreases[where v = v, OF csimpl_atomic_sat[OF body]]) (use assms(2,3) in auto)
  show "csimpl_halts \<Gamma> (While (Collect b) c) s" if T and "P s" for s
    using \<open>P s\<close> bounded
  proof (rule variant_induct[where P = P and b = b and v = v])
    fix s
    assume "P s" and later: "\<And>t. b s \<Longrightarrow> P t \<Longrightarrow> b t \<longrightarrow> v t < v s \<Longrightarrow> csimpl_halts \<Gamma> (While (Collect b) c) t"
    have "csimpl_halts \<Gamma> (Seq c (While (Collect b) c)) s" if "b s"
      by (rule csimpl_halts_Seq[OF body[of "v s"] \<open>T\<close>]) (use \<open>P s\<close> that later in auto)
    then show "csimpl_halts \<Gamma> (While (Collect b) c) s"
      by (intro csimpl_haltsI[of "While _ _"]) (auto elim!: csimpl_stepE)
  qed
qed

lemma CSimpl_Atomic_Await:
  assumes "csimpl_atomic \<Gamma> T c (\<lambda>s. P s \<and> b s) Q A"
  shows "csimpl_atomic \<Gamma> T (Await (Collect b) c) P Q A"
  by (intro csimpl_atomic_by_step csimpl_await_sat)
    (auto elim!: csimpl_stepE split: if_splits
      intro: csimpl_atomic_safe[OF assms] csimpl_atomic_halts[OF assms])

lemma CSimpl_Atomic_Conseq:
  assumes "csimpl_atomic \<Gamma> T c P' Q' A'" and "\<And>s. P s \<longrightarrow> P' s" and "\<And>s. Q' s \<longrightarrow> Q s" and "\<And>s. A' s \<longrightarrow> A s"
  shows "csimpl_atomic \<Gamma> T c P Q A"
  by (rule csimpl_atomicI, rule CSimpl_Conseq[OF csimpl_atomic_sat[OF assms(1)]])
    (use assms in \<open>auto simp: csimpl_atomic_def\<close>)

lemma CSimpl_Atomic_Exists:
  "(\<And>x. csimpl_atomic \<Gamma> T c (P x) Q A) \<Longrightarrow> csimpl_atomic \<Gamma> T c (\<lambda>s. \<exists>x. P x s) Q A"
  by (intro csimpl_atomicI CSimpl_Exists) (auto simp: csimpl_atomic_def)

lemma csimpl_atomic_partial: "csimpl_atomic \<Gamma> T c P Q A \<Longrightarrow> csimpl_atomic \<Gamma> False c P Q A"
  by (simp add: csimpl_atomic_def)

theorem csimpl_atomic_loop_descends:
  fixes v :: "'v \<Rightarrow> int"
  assumes "\<And>a. csimpl_atomic \<Gamma> T c (\<lambda>s. P s \<and> b s \<and> v s = a) (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a)) A"
    and "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "csimpl_descends \<Gamma> b v c P (\<lambda>_ _. False)"
  by (rule csimpl_loop_descends[where Q = Q, OF csimpl_atomic_sat[OF assms(1)]])
    (use assms(2,3) in \<open>auto simp: bodies_meet_empty\<close>)

theorem csimpl_atomic_terminates: "csimpl_atomic \<Gamma> True c P Q A \<Longrightarrow> csimpl_terminates \<Gamma> c P"
  by (simp add: csimpl_atomic_def csimpl_terminates_def halts_not_diverges)

end
