section \<open>CSimpl: commands inside one step\<close>

theory CSimpl_Atomic
  imports CSimpl_Rules
begin

text \<open>A Hoare triple of partial correctness, with an abrupt postcondition.\<close>

abbreviation "csimpl_atomic \<Gamma> c P Q A \<equiv> csimpl_sat \<Gamma> {} c P (\<lambda>_ _. False) (\<lambda>_ _. True) Q A"

lemma csimpl_atomic_safe:
  "csimpl_atomic \<Gamma> c P Q A \<Longrightarrow> P s \<Longrightarrow> always_safe \<Gamma> (\<lambda>_ _. False) (\<lambda>_ _. True) Q A c s"
  by (drule csimpl_sound[OF _ bodies_meet_empty]) (simp add: csimpl_valid_def)

lemma CSimpl_Await:
  assumes "\<And>V. csimpl_atomic \<Gamma> c (\<lambda>s. P s \<and> b s \<and> E V s) (\<lambda>s. Q s \<and> G V s) (\<lambda>s. A s \<and> G V s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s t. A s \<and> R s t \<longrightarrow> A t"
    and "\<And>s. E s s"
  shows "csimpl_sat \<Gamma> \<Theta> (Await (Collect b) c) P R G Q A"
proof (rule csimpl_await_sat)
  show "always_safe \<Gamma> (\<lambda>_ _. False) (\<lambda>_ _. True) (\<lambda>t. Q t \<and> G s t) (\<lambda>t. A t \<and> G s t) c s"
    if "P s" and "b s" for s
    by (rule csimpl_atomic_safe[OF assms(1)]) (use that \<open>E s s\<close> in blast)
qed (fact assms)+

lemma CSimpl_Atomic_Skip: "(\<And>s. P s \<longrightarrow> Q s) \<Longrightarrow> csimpl_atomic \<Gamma> Skip P Q A"
  by (rule CSimpl_Skip) simp_all

lemma CSimpl_Atomic_Throw: "(\<And>s. P s \<longrightarrow> A s) \<Longrightarrow> csimpl_atomic \<Gamma> Throw P Q A"
  by (rule CSimpl_Throw) simp_all

lemma CSimpl_Atomic_Basic: "(\<And>s. P s \<longrightarrow> Q (f s)) \<Longrightarrow> csimpl_atomic \<Gamma> (Basic f) P Q A"
  by (rule CSimpl_Basic) simp_all

lemma CSimpl_Atomic_Spec:
  assumes "\<And>s. P s \<longrightarrow> (\<exists>w. r w s)" and "\<And>w s. P s \<and> r w s \<longrightarrow> Q (f w s)"
  shows "csimpl_atomic \<Gamma> (havoc r f) P Q A"
  by (rule CSimpl_Spec) (fact assms | simp)+

lemma CSimpl_Atomic_Seq:
  assumes "csimpl_atomic \<Gamma> c1 P M A" and "csimpl_atomic \<Gamma> c2 M Q A"
  shows "csimpl_atomic \<Gamma> (Seq c1 c2) P Q A"
  using assms TrueI by (rule CSimpl_Seq)

lemma CSimpl_Atomic_Catch:
  assumes "csimpl_atomic \<Gamma> c1 P Q M" and "csimpl_atomic \<Gamma> c2 M Q A"
  shows "csimpl_atomic \<Gamma> (Catch c1 c2) P Q A"
  using assms TrueI by (rule CSimpl_Catch)

lemma CSimpl_Atomic_Cond:
  assumes "csimpl_atomic \<Gamma> c1 (\<lambda>s. P s \<and> b s) Q A" and "csimpl_atomic \<Gamma> c2 (\<lambda>s. P s \<and> \<not> b s) Q A"
  shows "csimpl_atomic \<Gamma> (Cond (Collect b) c1 c2) P Q A"
  by (rule CSimpl_Cond) (fact assms | simp)+

lemma CSimpl_Atomic_Guard:
  assumes "csimpl_atomic \<Gamma> c (\<lambda>s. P s \<and> b s) Q A" and "\<And>s. P s \<longrightarrow> b s"
  shows "csimpl_atomic \<Gamma> (Guard fault (Collect b) c) P Q A"
  by (rule CSimpl_Guard) (fact assms | simp)+

lemma CSimpl_Atomic_DynCom:
  assumes "\<And>V. csimpl_atomic \<Gamma> (c V) (\<lambda>s. P s \<and> E V s) Q A" and "\<And>s. E s s"
  shows "csimpl_atomic \<Gamma> (DynCom c) P Q A"
  by (rule CSimpl_DynCom[where E = E]) (fact assms | simp)+

lemma CSimpl_Atomic_While:
  assumes "csimpl_atomic \<Gamma> c (\<lambda>s. P s \<and> b s) P A" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "csimpl_atomic \<Gamma> (While (Collect b) c) P Q A"
  by (rule CSimpl_While) (fact assms | simp)+

lemma CSimpl_Atomic_WhileDecreases:
  fixes v :: "'v \<Rightarrow> int"
  assumes "\<And>a. csimpl_atomic \<Gamma> c (\<lambda>s. P s \<and> b s \<and> v s = a) (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a)) A"
    and "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "csimpl_atomic \<Gamma> (While (Collect b) c) P Q A"
  by (rule CSimpl_WhileDecreases[where v = v]) (fact assms | simp)+

lemma CSimpl_Atomic_Await:
  assumes "csimpl_atomic \<Gamma> c (\<lambda>s. P s \<and> b s) Q A"
  shows "csimpl_atomic \<Gamma> (Await (Collect b) c) P Q A"
  by (rule csimpl_await_sat) (simp_all add: csimpl_atomic_safe[OF assms])

lemma CSimpl_Atomic_Conseq:
  assumes "csimpl_atomic \<Gamma> c P' Q' A'" and "\<And>s. P s \<longrightarrow> P' s" and "\<And>s. Q' s \<longrightarrow> Q s" and "\<And>s. A' s \<longrightarrow> A s"
  shows "csimpl_atomic \<Gamma> c P Q A"
  by (rule CSimpl_Conseq[OF assms(1)]) (fact assms | simp)+

lemma CSimpl_Atomic_Exists:
  "(\<And>x. csimpl_atomic \<Gamma> c (P x) Q A) \<Longrightarrow> csimpl_atomic \<Gamma> c (\<lambda>s. \<exists>x. P x s) Q A"
  by (rule CSimpl_Exists)

end
