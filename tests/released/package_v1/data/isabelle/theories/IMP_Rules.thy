section \<open>The kernel's rules for IMP\<close>

theory IMP_Rules
  imports IMP_Adapter
begin

subsection \<open>Judgements\<close>

definition imp_sat ::
    "'v com \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> bool"
  where "imp_sat c P R G Q \<longleftrightarrow> \<Turnstile> c sat [Collect P, {(s, t). R s t}, {(s, t). G s t}, Collect Q]"

text \<open>A Hoare triple of partial correctness.\<close>

abbreviation "imp_atomic c P Q \<equiv> imp_sat c P (\<lambda>_ _. False) (\<lambda>_ _. True) Q"

abbreviation imp_safe ::
    "('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> 'v com option \<Rightarrow> 'v \<Rightarrow> bool"
  where "imp_safe R G Q \<equiv> prog_safe ctran None {(s, t). R s t} {(s, t). G s t} (Collect Q)"

lemma imp_sat_iff_safe: "imp_sat c P R G Q \<longleftrightarrow> (\<forall>s. P s \<longrightarrow> imp_safe R G Q (Some c) s)"
  by (simp add: imp_sat_def com_validity_iff_valid flip: prog_safe_iff_valid[OF progressive_ctran])

lemma imp_atomic_result:
  assumes "imp_atomic c P Q" and "P s" and "((Some c, s), (None, t)) \<in> ctran\<^sup>*"
  shows "Q t"
  using assms(1,2) prog_safe_result[OF assms(3)] unfolding imp_sat_iff_safe by blast

lemma IMP_program: "imp_sat c P R G Q \<Longrightarrow> IMP.prog_sat \<Gamma> (Some c) P R G Q"
  by (simp add: IMP.prog_sat_def imp_sat_iff_safe imp_tran_def)

lemma IMP_atomic_program: "imp_atomic c P Q \<Longrightarrow> IMP.prog_atomic \<Gamma> (Some c) P Q"
  by (auto simp: IMP.prog_atomic_def imp_tran_def intro: imp_atomic_result)

inductive_cases imp_stepE:
  "((Some (Basic f), s), (p, t)) \<in> ctran"
  "((Some (Seq c1 c2), s), (p, t)) \<in> ctran"
  "((Some (Cond b c1 c2), s), (p, t)) \<in> ctran"
  "((Some (While b c), s), (p, t)) \<in> ctran"
  "((Some (Await b c), s), (p, t)) \<in> ctran"


subsection \<open>Commands that others may interrupt\<close>

lemma imp_stable: "(\<And>s t. P s \<and> R s t \<longrightarrow> P t) \<Longrightarrow> stable (Collect P) {(s, t). R s t}"
  unfolding stable_def by blast

lemma IMP_Basic:
  assumes "\<And>s. P s \<longrightarrow> Q (f s)" and "\<And>s. P s \<longrightarrow> G s (f s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "imp_sat (Basic f) P R G Q"
  unfolding imp_sat_def by (rule Basic_sound) (use assms in \<open>auto simp: stable_def\<close>)

lemma IMP_Seq: "imp_sat c1 P R G M \<Longrightarrow> imp_sat c2 M R G Q \<Longrightarrow> imp_sat (Seq c1 c2) P R G Q"
  unfolding imp_sat_def by (rule Seq_sound)

lemma IMP_Cond:
  assumes "imp_sat c1 (\<lambda>s. P s \<and> b s) R G Q" and "imp_sat c2 (\<lambda>s. P s \<and> \<not> b s) R G Q"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s. G s s"
  shows "imp_sat (Cond (Collect b) c1 c2) P R G Q"
  using assms unfolding imp_sat_def Collect_conj_eq Collect_neg_eq
  by (intro Cond_sound) (auto simp: stable_def)

lemma IMP_While:
  assumes "imp_sat c (\<lambda>s. P s \<and> b s) R G P" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "imp_sat (While (Collect b) c) P R G Q"
  unfolding imp_sat_def
  by (rule While_sound[OF imp_stable _ imp_stable assms(1)[unfolded imp_sat_def Collect_conj_eq]], fact)
    (use assms(2,4,5) in auto)

lemma IMP_Conseq:
  assumes "imp_sat c P' R' G' Q'" and "\<And>s. P s \<longrightarrow> P' s" and "\<And>s t. R s t \<longrightarrow> R' s t"
    and "\<And>s t. G' s t \<longrightarrow> G s t" and "\<And>s. Q' s \<longrightarrow> Q s"
  shows "imp_sat c P R G Q"
  unfolding imp_sat_def
  by (rule Conseq_sound[OF _ _ _ _ assms(1)[unfolded imp_sat_def]]) (use assms(2-5) in auto)

lemma IMP_Exists: "(\<And>x. imp_sat c (P x) R G Q) \<Longrightarrow> imp_sat c (\<lambda>s. \<exists>x. P x s) R G Q"
  unfolding imp_sat_iff_safe by blast

lemma IMP_WhileDecreases:
  fixes v :: "'v \<Rightarrow> int"
  assumes "\<And>a. imp_sat c (\<lambda>s. P s \<and> b s \<and> v s = a) R G (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a))"
    and "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "imp_sat (While (Collect b) c) P R G Q"
proof (rule IMP_While)
  have "imp_sat c (\<lambda>s. P s \<and> b s \<and> v s = a) R G P" for a
    by (rule IMP_Conseq[OF assms(1)[of a]]) auto
  then show "imp_sat c (\<lambda>s. P s \<and> b s) R G P"
    unfolding imp_sat_iff_safe by blast
qed (fact assms)+

lemma imp_finished_safe: "Q s \<Longrightarrow> (\<And>s t. Q s \<and> R s t \<longrightarrow> Q t) \<Longrightarrow> imp_safe R G Q None s"
  by (rule prog_safe_waiting[where pre = "Collect Q"]) (auto simp: stable_under_def)

lemma imp_await_sat:
  assumes "\<And>s t. P s \<Longrightarrow> b s \<Longrightarrow> ((Some c, s), (None, t)) \<in> ctran\<^sup>* \<Longrightarrow> Q t \<and> G s t"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t"
  shows "imp_sat (Await (Collect b) c) P R G Q"
  unfolding imp_sat_iff_safe
proof (intro allI impI, rule prog_safe_waiting[where pre = "Collect P"])
  fix s p t
  assume "s \<in> Collect P" and "((Some (Await (Collect b) c), s), (p, t)) \<in> ctran"
  with assms(1) have "p = None" and "Q t" and "G s t"
    by (auto elim!: imp_stepE)
  with imp_finished_safe[of Q t R] assms(3) show "(s, t) \<in> {(s, t). G s t} \<and> imp_safe R G Q p t"
    by blast
qed (use assms(2) in \<open>auto simp: stable_under_def\<close>)

lemma IMP_Await:
  assumes "\<And>V. imp_atomic c (\<lambda>s. P s \<and> b s \<and> E V s) (\<lambda>s. Q s \<and> G V s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. E s s"
  shows "imp_sat (Await (Collect b) c) P R G Q"
proof (rule imp_await_sat)
  show "Q t \<and> G s t" if "P s" and "b s" and "((Some c, s), (None, t)) \<in> ctran\<^sup>*" for s t
    using imp_atomic_result[OF assms(1)[of s]] that \<open>E s s\<close> by blast
qed (fact assms)+

lemma IMP_AwaitBasic:
  assumes "\<And>s. P s \<and> b s \<longrightarrow> Q (f s)" and "\<And>s. P s \<and> b s \<longrightarrow> G s (f s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t"
  shows "imp_sat (Await (Collect b) (Basic f)) P R G Q"
proof (rule imp_await_sat)
  have "t = f s" if "((Some (Basic f), s), (None, t)) \<in> ctran\<^sup>*" for s t
    using that by (rule converse_rtranclE2) (auto elim!: imp_stepE elim: converse_rtranclE)
  with assms(1,2) show "Q t \<and> G s t"
    if "P s" and "b s" and "((Some (Basic f), s), (None, t)) \<in> ctran\<^sup>*" for s t
    using that by blast
qed (fact assms)+


subsection \<open>Commands inside one step\<close>

lemma IMP_Atomic_Basic: "(\<And>s. P s \<longrightarrow> Q (f s)) \<Longrightarrow> imp_atomic (Basic f) P Q"
  by (rule IMP_Basic) simp_all

lemma IMP_Atomic_Seq: "imp_atomic c1 P M \<Longrightarrow> imp_atomic c2 M Q \<Longrightarrow> imp_atomic (Seq c1 c2) P Q"
  by (rule IMP_Seq)

lemma IMP_Atomic_Cond:
  "imp_atomic c1 (\<lambda>s. P s \<and> b s) Q \<Longrightarrow> imp_atomic c2 (\<lambda>s. P s \<and> \<not> b s) Q \<Longrightarrow>
    imp_atomic (Cond (Collect b) c1 c2) P Q"
  by (rule IMP_Cond) simp_all

lemma IMP_Atomic_While:
  "imp_atomic c (\<lambda>s. P s \<and> b s) P \<Longrightarrow> (\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s) \<Longrightarrow> imp_atomic (While (Collect b) c) P Q"
  by (rule IMP_While) simp_all

lemma IMP_Atomic_WhileDecreases:
  fixes v :: "'v \<Rightarrow> int"
  assumes "\<And>a. imp_atomic c (\<lambda>s. P s \<and> b s \<and> v s = a) (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a))"
    and "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "imp_atomic (While (Collect b) c) P Q"
  by (rule IMP_WhileDecreases[where v = v]) (fact assms | simp)+

lemma IMP_Atomic_Await:
  assumes "imp_atomic c (\<lambda>s. P s \<and> b s) Q"
  shows "imp_atomic (Await (Collect b) c) P Q"
  by (rule imp_await_sat) (auto intro: imp_atomic_result[OF assms])

lemma IMP_Atomic_Conseq:
  "imp_atomic c P' Q' \<Longrightarrow> (\<And>s. P s \<longrightarrow> P' s) \<Longrightarrow> (\<And>s. Q' s \<longrightarrow> Q s) \<Longrightarrow> imp_atomic c P Q"
  by (erule IMP_Conseq) simp_all

lemma IMP_Atomic_Exists: "(\<And>x. imp_atomic c (P x) Q) \<Longrightarrow> imp_atomic c (\<lambda>s. \<exists>x. P x s) Q"
  by (rule IMP_Exists)

end
