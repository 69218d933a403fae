section \<open>IMP with variants\<close>

theory IMP_Variants
  imports IMP_Rules Monitor
begin

subsection \<open>Annotated commands\<close>

datatype (dead 'v) annotated_com =
    Basic "'v \<Rightarrow> 'v"
  | Seq "'v annotated_com" "'v annotated_com"
  | Cond "'v set" "'v annotated_com" "'v annotated_com"
  | While "'v set" "'v annotated_com"
  | Await "'v set" "'v annotated_com"
  | Loop "int option" "'v set" "'v \<Rightarrow> int" "'v annotated_com"
    \<comment> \<open>the variant's value at the previous test, the test, the variant and the body\<close>

abbreviation "WhileDecreases \<equiv> Loop None"

primrec erase :: "'v annotated_com \<Rightarrow> 'v com"
  where
    "erase (Basic f) = com.Basic f"
  | "erase (Seq c1 c2) = com.Seq (erase c1) (erase c2)"
  | "erase (Cond b c1 c2) = com.Cond b (erase c1) (erase c2)"
  | "erase (While b c) = com.While b (erase c)"
  | "erase (Await b c) = com.Await b (erase c)"
  | "erase (Loop previous b v c) = com.While b (erase c)"

definition before :: "'v annotated_com \<Rightarrow> 'v annotated_com option \<Rightarrow> 'v annotated_com option"
  where "before c2 p = Some (case p of None \<Rightarrow> c2 | Some c1 \<Rightarrow> Seq c1 c2)"

fun annotated_step :: "'v annotated_com option \<Rightarrow> 'v \<Rightarrow> 'v annotated_com option \<Rightarrow> 'v \<Rightarrow> bool"
  where
    "annotated_step None s p t \<longleftrightarrow> False"
  | "annotated_step (Some (Basic f)) s p t \<longleftrightarrow> p = None \<and> t = f s"
  | "annotated_step (Some (Seq c1 c2)) s p t \<longleftrightarrow> (\<exists>q. p = before c2 q \<and> annotated_step (Some c1) s q t)"
  | "annotated_step (Some (Cond b c1 c2)) s p t \<longleftrightarrow> t = s \<and> p = Some (if s \<in> b then c1 else c2)"
  | "annotated_step (Some (While b c)) s p t \<longleftrightarrow> t = s \<and> p = (if s \<in> b then Some (Seq c (While b c)) else None)"
  | "annotated_step (Some (Await b c)) s p t \<longleftrightarrow> p = None \<and> s \<in> b \<and> ((Some (erase c), s), (None, t)) \<in> ctran\<^sup>*"
  | "annotated_step (Some (Loop previous b v c)) s p t \<longleftrightarrow>
      t = s \<and> p = (if s \<in> b then Some (Seq c (Loop (Some (v s)) b v c)) else None)"

fun await_entry :: "'v annotated_com option \<Rightarrow> 'v \<Rightarrow> 'v annotated_com option option"
  where
    "await_entry (Some (Await b c)) s = (if s \<in> b then Some (Some c) else None)"
  | "await_entry (Some (Seq c1 c2)) s = await_entry (Some c1) s"
  | "await_entry _ s = None"

fun wrong_test :: "'v annotated_com option \<Rightarrow> 'v \<Rightarrow> bool"
  where
    "wrong_test (Some (Loop previous b v c)) s \<longleftrightarrow> s \<in> b \<and> \<not> descends previous (v s)"
  | "wrong_test (Some (Seq c1 c2)) s \<longleftrightarrow> wrong_test (Some c1) s"
  | "wrong_test _ s \<longleftrightarrow> False"

primrec loops_have_variants :: "'v annotated_com \<Rightarrow> bool"
  where
    "loops_have_variants (Basic f) \<longleftrightarrow> True"
  | "loops_have_variants (Seq c1 c2) \<longleftrightarrow> loops_have_variants c1 \<and> loops_have_variants c2"
  | "loops_have_variants (Cond b c1 c2) \<longleftrightarrow> loops_have_variants c1 \<and> loops_have_variants c2"
  | "loops_have_variants (While b c) \<longleftrightarrow> False"
  | "loops_have_variants (Await b c) \<longleftrightarrow> loops_have_variants c"
  | "loops_have_variants (Loop previous b v c) \<longleftrightarrow> loops_have_variants c"


subsection \<open>The monitor\<close>

lemma before_simps [simp]: "before c2 None = Some c2" "before c2 (Some c1) = Some (Seq c1 c2)"
  by (simp_all add: before_def)

lemma imp_lock_step:
  "((map_option erase p, s), (d, t)) \<in> ctran \<longleftrightarrow> (\<exists>q. d = map_option erase q \<and> annotated_step p s q t)"
proof (cases p)
  case (Some c)
  have "((Some (erase c), s), (d, t)) \<in> ctran \<longleftrightarrow> (\<exists>q. d = map_option erase q \<and> annotated_step (Some c) s q t)"
  proof (induction c arbitrary: d)
    case (Seq c1 c2)
    have "((Some (com.Seq a b), s), (d, t)) \<in> ctran \<longleftrightarrow>
        (\<exists>e. d = Some (case e of None \<Rightarrow> b | Some a' \<Rightarrow> com.Seq a' b) \<and> ((Some a, s), (e, t)) \<in> ctran)" for a b
      by (auto simp: split_option_ex elim!: imp_stepE intro: ctran.intros)
    moreover have "map_option erase (before c2 q) =
        Some (case map_option erase q of None \<Rightarrow> erase c2 | Some a' \<Rightarrow> com.Seq a' (erase c2))" for q
      by (cases q) simp_all
    ultimately show ?case by (simp only: erase.simps annotated_step.simps Seq.IH(1)) metis
  qed (auto elim!: imp_stepE intro: ctran.intros)
  with Some show ?thesis by simp
qed simp

lemma runs_before: "runs_first annotated_step await_entry wrong_test (before c2) {None}"
  by (auto simp: runs_first_def)

abbreviation "imp_halts c \<equiv> halts_unless_wrong annotated_step await_entry wrong_test c"

theorem imp_variants_terminate: "pred_option loops_have_variants p \<Longrightarrow> imp_halts p"
proof -
  have finished: "imp_halts None" by (rule halts_unless_wrongI) simp_all
  have seq: "imp_halts (Some (Seq c1 c2))" if "imp_halts (Some c1)" and "imp_halts (Some c2)" for c1 c2
    using halts_unless_wrong_first[OF runs_before that(1), of c2] that(2) by simp
  have "imp_halts (Some c)" if "loops_have_variants c" for c
    using that
  proof (induction c)
    case (Seq c1 c2)
    then show ?case by (simp add: seq)
  next
    case (Loop previous b v c)
    show ?case
    proof (induction previous rule: descends_induct)
      case (test previous)
      with Loop show ?case by - (rule halts_unless_wrongI; auto simp: finished seq)
    qed
  qed (rule halts_unless_wrongI; auto simp: finished split: if_splits)+
  with finished show "pred_option loops_have_variants p \<Longrightarrow> imp_halts p" by (cases p) auto
qed

global_interpretation Annotated_IMP: Monitor None imp_tran imp_validity imp_hoare id
  None "map_option erase" "\<lambda>_ :: unit. ()" "\<lambda>_. annotated_step" await_entry wrong_test
  "pred_option loops_have_variants"
  by unfold_locales (simp_all add: imp_tran_def imp_lock_step imp_variants_terminate)


subsection \<open>Judgements\<close>

abbreviation "imp_right n R p s \<equiv> right_for annotated_step await_entry wrong_test n R p s"

definition "annotated_sat c P R G Q \<longleftrightarrow> imp_sat (erase c) P R G Q \<and> (\<forall>n s. P s \<longrightarrow> imp_right n R (Some c) s)"

abbreviation "annotated_atomic c P Q \<equiv> annotated_sat c P (\<lambda>_ _. False) (\<lambda>_ _. True) Q"

lemma annotated_satI:
  "imp_sat (erase c) P R G Q \<Longrightarrow> (\<And>n s. P s \<Longrightarrow> imp_right n R (Some c) s) \<Longrightarrow> annotated_sat c P R G Q"
  and erased_sat: "annotated_sat c P R G Q \<Longrightarrow> imp_sat (erase c) P R G Q"
  and annotated_right: "annotated_sat c P R G Q \<Longrightarrow> P s \<Longrightarrow> imp_right n R (Some c) s"
  by (simp_all add: annotated_sat_def)

lemma Annotated_IMP_program: "annotated_sat c P R G Q \<Longrightarrow> Annotated_IMP.prog_sat \<Gamma> (Some c) P R G Q"
  by (rule Annotated_IMP.monitored_program) (simp_all add: annotated_sat_def IMP_program)

lemma Annotated_IMP_atomic_program: "annotated_atomic c P Q \<Longrightarrow> Annotated_IMP.prog_atomic \<Gamma> (Some c) P Q"
  by (rule Annotated_IMP.monitored_atomic_program, erule Annotated_IMP_program)

lemma imp_right_None [simp]: "imp_right n R None s"
  by (induction n arbitrary: s) simp_all

lemma imp_right_Seq:
  assumes "annotated_sat c1 P R G M" and "P s" and "\<And>t. imp_safe R G M None t \<Longrightarrow> imp_right n R (Some c2) t"
  shows "imp_right n R (Some (Seq c1 c2)) s"
proof -
  have "imp_right n R (before c2 (Some c1)) s"
  proof (rule right_for_first[OF runs_before annotated_right[OF assms(1,2)],
        where X = "\<lambda>p. imp_safe R G M (map_option erase p)"])
    show "imp_safe R G M (map_option erase q) t"
      if "imp_safe R G M (map_option erase p) s" and "annotated_step p s q t" for p s q t
      using that(1) by (rule prog_safe_step) (use that(2) in \<open>auto simp: imp_lock_step\<close>)
  qed (use assms in \<open>auto simp: annotated_sat_def imp_sat_iff_safe intro: prog_safe_env\<close>)
  then show ?thesis by simp
qed

lemma annotated_sat_by_step:
  assumes "imp_sat (erase c) P R G Q" and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t"
    and "\<And>s. \<not> wrong_test (Some c) s"
    and "\<And>n s p t. P s \<Longrightarrow> annotated_step (Some c) s p t \<Longrightarrow> imp_right n R p t"
    and "\<And>n s p. P s \<Longrightarrow> await_entry (Some c) s = Some p \<Longrightarrow> imp_right n (\<lambda>_ _. False) p s"
  shows "annotated_sat c P R G Q"
  using assms(1) by (rule annotated_satI)
    (erule right_for_waiting[where P = P], rule stable, simp_all add: assms(3-5))


subsection \<open>The kernel's rules\<close>

lemma Annotated_IMP_Basic:
  assumes "\<And>s. P s \<longrightarrow> Q (f s)" and "\<And>s. P s \<longrightarrow> G s (f s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "annotated_sat (Basic f) P R G Q"
  by (rule annotated_sat_by_step, unfold erase.simps, rule IMP_Basic) (fact assms | simp)+

lemma Annotated_IMP_Seq:
  assumes "annotated_sat c1 P R G M" and "annotated_sat c2 M R G Q"
  shows "annotated_sat (Seq c1 c2) P R G Q"
  using IMP_Seq[OF assms[THEN erased_sat]]
  by (auto intro!: annotated_satI imp_right_Seq[OF assms(1)] annotated_right[OF assms(2)] dest: prog_safe_post)

lemma Annotated_IMP_Cond:
  assumes "annotated_sat c1 (\<lambda>s. P s \<and> b s) R G Q" and "annotated_sat c2 (\<lambda>s. P s \<and> \<not> b s) R G Q"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s. G s s"
  shows "annotated_sat (Cond (Collect b) c1 c2) P R G Q"
  by (rule annotated_sat_by_step, unfold erase.simps, rule IMP_Cond)
    (fact assms(1,2)[THEN erased_sat] assms(3,4) | simp add: assms(1,2)[THEN annotated_right])+

lemma Annotated_IMP_While:
  assumes body: "annotated_sat c (\<lambda>s. P s \<and> b s) R G P" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "annotated_sat (While (Collect b) c) P R G Q"
proof (rule annotated_satI)
  show "imp_sat (erase (While (Collect b) c)) P R G Q"
    unfolding erase.simps by (rule IMP_While[OF erased_sat[OF body]]) (fact assms)+
  show "imp_right n R (Some (While (Collect b) c)) s" if "P s" for n s
    using that
  proof (induction n arbitrary: s rule: less_induct)
    case (less n)
    show ?case
      by (rule right_for_waiting[where P = P], fact, fact stable)
        (auto intro!: imp_right_Seq[OF body] less.IH dest: prog_safe_post)
  qed
qed

lemma Annotated_IMP_WhileDecreases:
  assumes body: "\<And>a. annotated_sat c (\<lambda>s. P s \<and> b s \<and> v s = a) R G (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a))"
    and bounded: "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
    and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. G s s"
  shows "annotated_sat (WhileDecreases (Collect b) v c) P R G Q"
proof (rule annotated_satI)
  show "imp_sat (erase (WhileDecreases (Collect b) v c)) P R G Q"
    unfolding erase.simps by (rule IMP_WhileDecreases[where v = v, OF erased_sat[OF body]]) (fact assms)+
  \<comment> \<open>What holds between two iterations, whatever the environment does.\<close>
  define between where "between a = imp_safe R G (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a)) None" for a
  let ?J = "\<lambda>previous s. case previous of None \<Rightarrow> P s | Some a \<Rightarrow> between a s"
  have at_test: "P s \<and> (b s \<longrightarrow> descends previous (v s))" if "?J previous s" for previous s
    using that bounded by (cases previous) (auto simp: between_def descends_def dest!: prog_safe_post)
  have "imp_right n R (Some (Loop previous (Collect b) v c)) s" if "?J previous s" for n previous s
    using that
  proof (induction n arbitrary: previous s rule: less_induct)
    case (less n)
    have again: "imp_right m R (Some (Seq c (Loop (Some (v s)) (Collect b) v c))) s" if "m < n" "P s" "b s" for m s
      by (rule imp_right_Seq[OF body[of "v s"] _ less.IH]) (simp_all add: that between_def)
    show ?case
    proof (rule right_for_waiting[where P = "?J previous"])
      show "?J previous s \<and> R s t \<longrightarrow> ?J previous t" for s t
        using stable by (cases previous) (auto simp: between_def intro: prog_safe_env)
    qed (use less.prems in \<open>auto dest: at_test intro!: again\<close>)
  qed
  then show "P s \<Longrightarrow> imp_right n R (Some (WhileDecreases (Collect b) v c)) s" for n s by simp
qed

lemma annotated_await_sat:
  assumes "imp_sat (com.Await (Collect b) (erase c)) P R G Q" and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t"
    and "\<And>n s. P s \<Longrightarrow> b s \<Longrightarrow> imp_right n (\<lambda>_ _. False) (Some c) s"
  shows "annotated_sat (Await (Collect b) c) P R G Q"
  by (rule annotated_sat_by_step, simp add: assms(1), fact stable) (auto simp: assms(3) split: if_splits)

lemma Annotated_IMP_Await:
  assumes body: "\<And>V. annotated_atomic c (\<lambda>s. P s \<and> b s \<and> E V s) (\<lambda>s. Q s \<and> G V s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t" and "\<And>s. E s s"
  shows "annotated_sat (Await (Collect b) c) P R G Q"
  by (rule annotated_await_sat, rule IMP_Await[where E = E, OF erased_sat[OF body]])
    (fact assms | blast intro: annotated_right[OF body] assms(4))+

lemma Annotated_IMP_AwaitBasic:
  assumes "\<And>s. P s \<and> b s \<longrightarrow> Q (f s)" and "\<And>s. P s \<and> b s \<longrightarrow> G s (f s)"
    and "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s t. Q s \<and> R s t \<longrightarrow> Q t"
  shows "annotated_sat (Await (Collect b) (Basic f)) P R G Q"
proof (rule annotated_await_sat)
  show "imp_right n (\<lambda>_ _. False) (Some (Basic f)) s" for n s by (cases n) simp_all
qed (unfold erase.simps, rule IMP_AwaitBasic, (fact assms)+)

lemma Annotated_IMP_Conseq:
  assumes "annotated_sat c P' R' G' Q'" and "\<And>s. P s \<longrightarrow> P' s" and "\<And>s t. R s t \<longrightarrow> R' s t"
    and "\<And>s t. G' s t \<longrightarrow> G s t" and "\<And>s. Q' s \<longrightarrow> Q s"
  shows "annotated_sat c P R G Q"
  by (rule annotated_satI, rule IMP_Conseq[OF erased_sat[OF assms(1)]], (fact assms)+)
    (rule right_for_mono[OF annotated_right[OF assms(1)] order_refl]; simp add: assms(2,3))

lemma Annotated_IMP_Exists: "(\<And>x. annotated_sat c (P x) R G Q) \<Longrightarrow> annotated_sat c (\<lambda>s. \<exists>x. P x s) R G Q"
  by (intro annotated_satI IMP_Exists) (auto simp: annotated_sat_def)

lemma Annotated_IMP_Atomic_Basic: "(\<And>s. P s \<longrightarrow> Q (f s)) \<Longrightarrow> annotated_atomic (Basic f) P Q"
  by (rule Annotated_IMP_Basic) simp_all

lemma Annotated_IMP_Atomic_Seq:
  "annotated_atomic c1 P M \<Longrightarrow> annotated_atomic c2 M Q \<Longrightarrow> annotated_atomic (Seq c1 c2) P Q"
  by (rule Annotated_IMP_Seq)

lemma Annotated_IMP_Atomic_Cond:
  "annotated_atomic c1 (\<lambda>s. P s \<and> b s) Q \<Longrightarrow> annotated_atomic c2 (\<lambda>s. P s \<and> \<not> b s) Q \<Longrightarrow>
    annotated_atomic (Cond (Collect b) c1 c2) P Q"
  by (rule Annotated_IMP_Cond) simp_all

lemma Annotated_IMP_Atomic_While:
  "annotated_atomic c (\<lambda>s. P s \<and> b s) P \<Longrightarrow> (\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s) \<Longrightarrow>
    annotated_atomic (While (Collect b) c) P Q"
  by (rule Annotated_IMP_While) simp_all

lemma Annotated_IMP_Atomic_WhileDecreases:
  assumes "\<And>a. annotated_atomic c (\<lambda>s. P s \<and> b s \<and> v s = a) (\<lambda>s. P s \<and> (b s \<longrightarrow> v s < a))"
    and "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s" and "\<And>s. P s \<and> \<not> b s \<longrightarrow> Q s"
  shows "annotated_atomic (WhileDecreases (Collect b) v c) P Q"
  by (rule Annotated_IMP_WhileDecreases) (fact assms | simp)+

lemma Annotated_IMP_Atomic_Await:
  assumes "annotated_atomic c (\<lambda>s. P s \<and> b s) Q"
  shows "annotated_atomic (Await (Collect b) c) P Q"
  by (rule annotated_await_sat[OF IMP_Atomic_Await[OF erased_sat[OF assms]]])
    (simp_all add: annotated_right[OF assms])

lemma Annotated_IMP_Atomic_Conseq:
  "annotated_atomic c P' Q' \<Longrightarrow> (\<And>s. P s \<longrightarrow> P' s) \<Longrightarrow> (\<And>s. Q' s \<longrightarrow> Q s) \<Longrightarrow> annotated_atomic c P Q"
  by (erule Annotated_IMP_Conseq) simp_all

lemma Annotated_IMP_Atomic_Exists:
  "(\<And>x. annotated_atomic c (P x) Q) \<Longrightarrow> annotated_atomic c (\<lambda>s. \<exists>x. P x s) Q"
  by (rule Annotated_IMP_Exists)

end
