section \<open>The kernel's rules for IMP\<close>

theory IMP_Rules
  imports IMP_Adapter Termination
begin

subsection \<open>Judgements\<close>

definition imp_sat ::
    "'v com \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> bool"
  where "imp_sat c P R G Q \<longleftrightarrow> \<Turnstile> c sat [Collect P, {(s, t). R s t}, {(s, t). G s t}, Collect Q]"

text \<open>An await whose body diverges takes no step. So that this does not count as termination,
  a run may also move into the body of an enabled await.\<close>

fun imp_entry :: "'v com \<Rightarrow> 'v \<Rightarrow> 'v com option"
  where
    "imp_entry (Await b c) s = (if s \<in> b then Some c else None)"
  | "imp_entry (Seq c1 c2) s = imp_entry c1 s"
  | "imp_entry _ s = None"

definition imp_moves :: "('v com option, 'v) transitions"
  where "imp_moves = ctran \<union> {((Some c, s), (Some body, s)) | c s body. imp_entry c s = Some body}"

definition imp_terminates :: "'v com \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> bool"
  where "imp_terminates c P \<longleftrightarrow> (\<forall>s. P s \<longrightarrow> \<not> diverges imp_moves (Some c, s))"

text \<open>A Hoare triple, of total correctness if @{term T} holds.\<close>

definition imp_atomic :: "bool \<Rightarrow> 'v com \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> bool"
  where "imp_atomic T c P Q \<longleftrightarrow>
    imp_sat c P (\<lambda>_ _. False) (\<lambda>_ _. True) Q \<and> (\<forall>s. T \<longrightarrow> P s \<longrightarrow> halts imp_moves (Some c, s))"

definition imp_descends ::
    "('v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> int) \<Rightarrow> 'v com \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> bool"
  where "imp_descends b v c P R \<longleftrightarrow>
    descends ctran (Some (While (Collect b) c)) (Collect b) v (Collect P) {(s, t). R s t}"

abbreviation imp_safe ::
    "('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> 'v com option \<Rightarrow> 'v \<Rightarrow> bool"
  where "imp_safe R G Q \<equiv> prog_safe ctran None {(s, t). R s t} {(s, t). G s t} (Collect Q)"

lemma imp_sat_iff_safe: "imp_sat c P R G Q \<longleftrightarrow> (\<forall>s. P s \<longrightarrow> imp_safe R G Q (Some c) s)"
  by (simp add: imp_sat_def com_validity_iff_valid flip: prog_safe_iff_valid[OF progressive_ctran])

lemma imp_atomic_result:
  assumes "imp_atomic T c P Q" and "P s" and "((Some c, s), (None, t)) \<in> ctran\<^sup>*"
  shows "Q t"
  using assms(1,2) prog_safe_result[OF assms(3)] unfolding imp_atomic_def imp_sat_iff_safe by blast

lemma IMP_program: "imp_sat c P R G Q \<Longrightarrow> IMP.prog_sat \<Gamma> (Some c) P R G Q"
  by (simp add: IMP.prog_sat_def imp_sat_iff_safe imp_tran_def)

lemma IMP_atomic_program: "imp_atomic T c P Q \<Longrightarrow> IMP.prog_atomic \<Gamma> (Some c) P Q"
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
  assumes "\<And>V. imp_atomic T c (\<lambda>s. P s \<and> b s \<and> E V s) (\<lambda>s. Q s \<and> G V s)"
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

theorem imp_loop_descends:
  fixes v :: "'v \<Rightarrow> int"
  assumes body: "\<And>a. imp_sat c (\<lambda>s. P s \<and> b s \<and> v s = a) R G (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a))"
    and bounded: "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "imp_descends b v c P R"
proof -
  let ?W = "While (Collect b) c"
  define rest where "rest n = imp_safe R G (\<lambda>s. P s \<and> (b s \<longrightarrow> below n (v s)))" for n
  let ?K = "\<lambda>n p s. p = None \<or> p = Some ?W \<and> rest n None s \<or> (\<exists>d. p = Some (Seq d ?W) \<and> rest n (Some d) s)"
  show ?thesis
    unfolding imp_descends_def
  proof (induction rule: descendsI[where K = ?K])
    case (start s)
    then show ?case using imp_finished_safe[of P s R] stable by (simp add: rest_def)
  next
    case (env n p s t)
    then show ?case unfolding rest_def by (blast intro: prog_safe_env)
  next
    case (pass n s p t)
    then have "rest n None s" by simp
    with pass(2) have "P s" and "b s" and "below n (v s)"
      unfolding rest_def by (auto dest: prog_safe_post)
    moreover from this have "rest (Some (v s)) (Some c) s"
      using body[of "v s"] by (simp add: rest_def imp_sat_iff_safe)
    ultimately show ?case using pass(3) bounded by (auto elim!: imp_stepE)
  next
    case (other n p s p' t)
    then show ?case unfolding rest_def by (auto elim!: imp_stepE intro: prog_safe_step)
  qed
qed


subsection \<open>Commands inside one step\<close>

lemma imp_haltsI:
  assumes "\<And>p t. ((Some c, s), (p, t)) \<in> ctran \<Longrightarrow> halts imp_moves (p, t)"
    and "\<And>body. imp_entry c s = Some body \<Longrightarrow> halts imp_moves (Some body, s)"
  shows "halts imp_moves (Some c, s)"
  by (rule haltsI) (use assms in \<open>auto simp: imp_moves_def\<close>)

lemma imp_halts_None [simp]: "halts imp_moves (None, s)"
  by (rule haltsI) (simp add: imp_moves_def)

lemma imp_halts_Seq:
  assumes "halts imp_moves (Some c1, s)"
    and "\<And>t. ((Some c1, s), (None, t)) \<in> ctran\<^sup>* \<Longrightarrow> halts imp_moves (Some c2, t)"
  shows "halts imp_moves (Some (Seq c1 c2), s)"
  using assms
proof (induction "(Some c1, s)" arbitrary: c1 s rule: halts.induct)
  case haltsI
  show ?case
  proof (rule imp_haltsI)
    have "halts imp_moves (Some (Seq d c2), t)" if move: "((Some c1, s), (Some d, t)) \<in> ctran" for d t
      by (rule haltsI.hyps(2))
        (use move in \<open>auto simp: imp_moves_def[THEN eqset_imp_iff]
          intro: haltsI.prems converse_rtrancl_into_rtrancl\<close>)
    then show "halts imp_moves (p, t)" if "((Some (Seq c1 c2), s), (p, t)) \<in> ctran" for p t
      using that by (auto intro: haltsI.prems)
    show "halts imp_moves (Some body, s)" if "imp_entry (Seq c1 c2) s = Some body" for body
      by (rule haltsI.hyps(1)) (use that in \<open>simp add: imp_moves_def\<close>)
  qed
qed

lemma imp_atomicI:
  "imp_sat c P (\<lambda>_ _. False) (\<lambda>_ _. True) Q \<Longrightarrow> (\<And>s. T \<Longrightarrow> P s \<Longrightarrow> halts imp_moves (Some c, s)) \<Longrightarrow>
    imp_atomic T c P Q"
  and imp_atomic_sat: "imp_atomic T c P Q \<Longrightarrow> imp_sat c P (\<lambda>_ _. False) (\<lambda>_ _. True) Q"
  and imp_atomic_halts: "imp_atomic T c P Q \<Longrightarrow> T \<Longrightarrow> P s \<Longrightarrow> halts imp_moves (Some c, s)"
  by (simp_all add: imp_atomic_def)

lemma imp_atomic_by_step:
  assumes "imp_sat c P (\<lambda>_ _. False) (\<lambda>_ _. True) Q"
    and "\<And>s p t. T \<Longrightarrow> P s \<Longrightarrow> ((Some c, s), (p, t)) \<in> ctran \<Longrightarrow> halts imp_moves (p, t)"
    and "\<And>s body. T \<Longrightarrow> P s \<Longrightarrow> imp_entry c s = Some body \<Longrightarrow> halts imp_moves (Some body, s)"
  shows "imp_atomic T c P Q"
  using assms(1) by (rule imp_atomicI) (rule imp_haltsI; blast intro: assms(2,3))

lemma IMP_Atomic_Basic: "(\<And>s. P s \<longrightarrow> Q (f s)) \<Longrightarrow> imp_atomic T (Basic f) P Q"
  by (intro imp_atomic_by_step IMP_Basic) (auto elim!: imp_stepE)

lemma IMP_Atomic_Seq:
  assumes "imp_atomic T c1 P M" and "imp_atomic T c2 M Q"
  shows "imp_atomic T (Seq c1 c2) P Q"
  using IMP_Seq[OF assms[THEN imp_atomic_sat]]
  by (rule imp_atomicI)
    (blast intro: imp_halts_Seq assms[THEN imp_atomic_halts] imp_atomic_result[OF assms(1)])

lemma IMP_Atomic_Cond:
  assumes "imp_atomic T c1 (\<lambda>s. P s \<and> b s) Q" and "imp_atomic T c2 (\<lambda>s. P s \<and> \<not> b s) Q"
  shows "imp_atomic T (Cond (Collect b) c1 c2) P Q"
  by (intro imp_atomic_by_step IMP_Cond) (use assms in \<open>auto simp: imp_atomic_def elim!: imp_stepE\<close>)

lemma IMP_Atomic_While:
  assumes "imp_atomic False c (\<lambda>s. P s \<and> b s) P" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "imp_atomic False (While (Collect b) c) P Q"
  by (intro imp_atomicI IMP_While) (use assms in \<open>auto simp: imp_atomic_def\<close>)

lemma IMP_Atomic_WhileDecreases:
  fixes v :: "'v \<Rightarrow> int"
  assumes body: "\<And>a. imp_atomic T c (\<lambda>s. P s \<and> b s \<and> v s = a) (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a))"
    and bounded: "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "imp_atomic T (While (Collect b) c) P Q"
proof (rule imp_atomicI)
  show "imp_sat (While (Collect b) c) P (\<lambda>_ _. False) (\<lambda>_ _. True) Q"
    by (rule IMP_WhileDecreases[where v = v, OF imp_atomic_sat[OF body]]) (use assms(2,3) in auto)
  show "halts imp_moves (Some (While (Collect b) c), s)" if T and "P s" for s
    using \<open>P s\<close> bounded
  proof (rule variant_induct[where P = P and b = b and v = v])
    fix s
    assume "P s"
      and later: "\<And>t. b s \<Longrightarrow> P t \<Longrightarrow> b t \<longrightarrow> v t < v s \<Longrightarrow> halts imp_moves (Some (While (Collect b) c), t)"
    have "halts imp_moves (Some (Seq c (While (Collect b) c)), s)" if "b s"
      using \<open>P s\<close> that imp_atomic_halts[OF body[of "v s"] \<open>T\<close>] imp_atomic_result[OF body[of "v s"], of s]
      by (intro imp_halts_Seq later) auto
    then show "halts imp_moves (Some (While (Collect b) c), s)"
      by (intro imp_haltsI[of "While _ _"]) (auto elim!: imp_stepE)
  qed
qed

lemma IMP_Atomic_Await:
  assumes "imp_atomic T c (\<lambda>s. P s \<and> b s) Q"
  shows "imp_atomic T (Await (Collect b) c) P Q"
  by (intro imp_atomic_by_step imp_await_sat)
    (auto elim!: imp_stepE split: if_splits intro: imp_atomic_result[OF assms] imp_atomic_halts[OF assms])

lemma IMP_Atomic_Conseq:
  assumes "imp_atomic T c P' Q'" and "\<And>s. P s \<longrightarrow> P' s" and "\<And>s. Q' s \<longrightarrow> Q s"
  shows "imp_atomic T c P Q"
  by (rule imp_atomicI, rule IMP_Conseq[OF imp_atomic_sat[OF assms(1)]])
    (use assms in \<open>auto simp: imp_atomic_def\<close>)

lemma IMP_Atomic_Exists: "(\<And>x. imp_atomic T c (P x) Q) \<Longrightarrow> imp_atomic T c (\<lambda>s. \<exists>x. P x s) Q"
  by (intro imp_atomicI IMP_Exists) (auto simp: imp_atomic_def)

lemma imp_atomic_partial: "imp_atomic T c P Q \<Longrightarrow> imp_atomic False c P Q"
  by (simp add: imp_atomic_def)

theorem imp_atomic_loop_descends:
  fixes v :: "'v \<Rightarrow> int"
  assumes "\<And>a. imp_atomic T c (\<lambda>s. P s \<and> b s \<and> v s = a) (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a))"
    and "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "imp_descends b v c P (\<lambda>_ _. False)"
  by (rule imp_loop_descends[where Q = Q, OF imp_atomic_sat[OF assms(1)]]) (use assms(2,3) in auto)

theorem imp_atomic_terminates: "imp_atomic True c P Q \<Longrightarrow> imp_terminates c P"
  by (simp add: imp_atomic_def imp_terminates_def halts_not_diverges)

end
