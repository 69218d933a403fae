section \<open>The adapter for CSimpl\<close>

theory CSimpl_Adapter
  imports CSimpl_Atomic Kernel_Rules
begin

text \<open>The terminal statement is @{const Skip}, and the static configuration is the procedure table.\<close>

definition "csimpl_validity \<Gamma> = valid (csimpl_tran \<Gamma>) {Skip}"

text \<open>The adapter's five conditions. (1) and (2): the precondition and postcondition hold of normal
  states only. (3): the program meets the specification with no fault excused and with an empty abrupt
  postcondition. (4): the environment neither leaves the normal states nor changes any other.
  (5): every procedure meets its specification.\<close>

definition csimpl_hoare :: "('v, 'p, 'f) procedures \<Rightarrow> ('v, 'p, 'f) csimpl \<Rightarrow>
    ('v, 'f) xstate set \<Rightarrow> ('v, 'f) xstate rel \<Rightarrow> ('v, 'f) xstate rel \<Rightarrow> ('v, 'f) xstate set \<Rightarrow> bool"
  where "csimpl_hoare \<Gamma> c pre rely guar post \<longleftrightarrow> (\<exists>\<Theta>.
    pre \<subseteq> range Normal \<and>
    post \<subseteq> range Normal \<and>
    csimpl_sat \<Gamma> \<Theta> c (\<lambda>s. Normal s \<in> pre) (\<lambda>s t. (Normal s, Normal t) \<in> rely)
      (\<lambda>s t. (Normal s, Normal t) \<in> guar) (\<lambda>s. Normal s \<in> post) (\<lambda>_. False) \<and>
    (\<forall>(x, y)\<in>rely. if x \<in> range Normal then y \<in> range Normal else x = y) \<and>
    bodies_meet \<Gamma> \<Theta> \<Theta>)"

lemma always_safe_prog_safe:
  fixes \<Gamma> :: "('v, 'p, 'f) procedures"
  assumes "always_safe \<Gamma> R G Q (\<lambda>_. False) c s"
    and rely: "\<And>s y. (Normal s, y) \<in> rely \<Longrightarrow> \<exists>t. y = Normal t \<and> R s t"
    and guar: "\<And>s t. G s t \<Longrightarrow> (Normal s, Normal t) \<in> guar" and post: "\<And>s. Q s \<Longrightarrow> Normal s \<in> post"
  shows "prog_safe (csimpl_tran \<Gamma>) Skip rely guar post c (Normal s)"
  unfolding prog_safe_def
proof (induction rule: safe_by_invariant[where X =
      "\<lambda>c x. \<exists>s. x = Normal s \<and> always_safe \<Gamma> R G Q (\<lambda>_. False) c s"])
  case start
  show ?case using assms(1) by blast
next
  case (final c x)
  then show ?case by (blast intro: post always_safe_Skip)
next
  case (env c x y)
  then show ?case by (blast dest: rely intro: always_safe_env)
next
  case (step c x a c' y)
  then obtain s where s: "x = Normal s" "always_safe \<Gamma> R G Q (\<lambda>_. False) c s" by blast
  with step(2) have "((c, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
    by (auto simp: labelled_def csimpl_tran_def dest: always_safe_Throw)
  with always_safe_step[OF s(2)] s(1) guar show ?case by blast
qed

theorem csimpl_hoare_sound:
  assumes "csimpl_hoare \<Gamma> c pre rely guar post"
  shows "csimpl_validity \<Gamma> c pre rely guar post"
proof -
  from assms have "pre \<subseteq> range Normal" and rely: "\<And>s y. (Normal s, y) \<in> rely \<Longrightarrow> y \<in> range Normal"
    by (auto simp: csimpl_hoare_def)
  from assms have valid: "csimpl_valid \<Gamma> c (\<lambda>s. Normal s \<in> pre) (\<lambda>s t. (Normal s, Normal t) \<in> rely)
      (\<lambda>s t. (Normal s, Normal t) \<in> guar) (\<lambda>s. Normal s \<in> post) (\<lambda>_. False)"
    unfolding csimpl_hoare_def by (blast intro: csimpl_sound)
  have "prog_safe (csimpl_tran \<Gamma>) Skip rely guar post c (Normal s)" if "Normal s \<in> pre" for s
    by (rule always_safe_prog_safe[OF valid[unfolded csimpl_valid_def, rule_format, OF that]])
      (auto dest: rely)
  with \<open>pre \<subseteq> range Normal\<close> show ?thesis
    by (auto simp: csimpl_validity_def simp flip: prog_safe_iff_valid[OF progressive_csimpl_tran])
qed

global_interpretation CSimpl: PiCore_kernel Skip csimpl_tran csimpl_validity csimpl_hoare Normal
proof (unfold_locales, goal_cases)
  case 3
  then show ?case by (simp add: csimpl_validity_def valid_def)
qed (auto simp: csimpl_tran_def csimpl_hoare_sound dest: csimpl_step_changes)

lemma CSimpl_program:
  assumes "csimpl_sat \<Gamma> \<Theta> c P R G Q (\<lambda>s. False)" and "bodies_meet \<Gamma> \<Theta> \<Theta>"
  shows "CSimpl.prog_sat \<Gamma> c P R G Q"
  unfolding CSimpl.prog_sat_def
proof (intro allI impI)
  fix s
  assume "P s"
  with csimpl_sound[OF assms] have "always_safe \<Gamma> R G Q (\<lambda>_. False) c s"
    by (simp add: csimpl_valid_def)
  then show "CSimpl.body_safe \<Gamma> (lifted2 Normal R) (lifted2 Normal G) (lifted Normal Q) c (Normal s)"
    by (rule always_safe_prog_safe) (auto simp: lifted_iff lifted2_iff)
qed

lemma CSimpl_atomic_program:
  assumes "csimpl_atomic \<Gamma> c P Q (\<lambda>s. False)"
  shows "CSimpl.prog_atomic \<Gamma> c P Q"
proof -
  have "prog_safe (csimpl_tran \<Gamma>) Skip {} UNIV (lifted Normal Q) c (Normal s)" if "P s" for s
    by (rule always_safe_prog_safe[OF csimpl_atomic_safe[OF assms that]]) (auto simp: lifted_iff)
  then show ?thesis
    unfolding CSimpl.prog_atomic_def by (blast intro: prog_safe_result)
qed

end
