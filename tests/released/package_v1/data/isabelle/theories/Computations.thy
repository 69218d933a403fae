section \<open>Computations, validity and safety\<close>

theory Computations
  imports Main
begin

text \<open>Programs, event systems and parallel systems share these notions. A configuration is a pair
  of what remains to be run and a state.\<close>

type_synonym ('c, 's) transitions = "(('c \<times> 's) \<times> ('c \<times> 's)) set"

definition stable_under :: "'s set \<Rightarrow> 's rel \<Rightarrow> bool"
  where "stable_under P R \<longleftrightarrow> (\<forall>s t. s \<in> P \<longrightarrow> (s, t) \<in> R \<longrightarrow> t \<in> P)"

lemma stable_underD: "stable_under P R \<Longrightarrow> s \<in> P \<Longrightarrow> (s, t) \<in> R \<Longrightarrow> t \<in> P"
  by (simp add: stable_under_def)


subsection \<open>Linear computations and validity, as in the paper\<close>

inductive_set cpts :: "('c, 's) transitions \<Rightarrow> ('c \<times> 's) list set" for T
  where
    CptsOne: "[(c, s)] \<in> cpts T"
  | CptsEnv: "(c, t) # cs \<in> cpts T \<Longrightarrow> (c, s) # (c, t) # cs \<in> cpts T"
  | CptsAct: "((c, s), (c', t)) \<in> T \<Longrightarrow> (c', t) # cs \<in> cpts T \<Longrightarrow> (c, s) # (c', t) # cs \<in> cpts T"

definition cpts_from :: "('c, 's) transitions \<Rightarrow> 'c \<times> 's \<Rightarrow> ('c \<times> 's) list set"
  where "cpts_from T x = {cs \<in> cpts T. hd cs = x}"

definition assumption :: "'s set \<Rightarrow> 's rel \<Rightarrow> ('c \<times> 's) list set"
  where "assumption pre rely =
    {cs. snd (hd cs) \<in> pre \<and> successively (\<lambda>x y. fst x = fst y \<longrightarrow> (snd x, snd y) \<in> rely) cs}"

definition commitment :: "('c, 's) transitions \<Rightarrow> 'c set \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> ('c \<times> 's) list set"
  where "commitment T F guar post =
    {cs. successively (\<lambda>x y. (x, y) \<in> T \<longrightarrow> (snd x, snd y) \<in> guar) cs \<and>
      (fst (last cs) \<in> F \<longrightarrow> snd (last cs) \<in> post)}"

definition valid ::
    "('c, 's) transitions \<Rightarrow> 'c set \<Rightarrow> 'c \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool"
  where "valid T F c pre rely guar post \<longleftrightarrow>
    (\<forall>s. cpts_from T (c, s) \<inter> assumption pre rely \<subseteq> commitment T F guar post)"

definition computations :: "('c, 's) transitions \<Rightarrow> 'c \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> ('c \<times> 's) list set"
  where "computations T c pre rely = (\<Union>s. cpts_from T (c, s) \<inter> assumption pre rely)"

lemma valid_iff: "valid T F c pre rely guar post \<longleftrightarrow> computations T c pre rely \<subseteq> commitment T F guar post"
  unfolding valid_def computations_def by blast

lemma cpts_Nil [simp]: "[] \<notin> cpts T"
  by (auto elim: cpts.cases)

lemma cpts_single [simp]: "[x] \<in> cpts T"
  by (cases x) (simp add: CptsOne)

lemma cpts_Cons_Cons [simp]:
  "x # y # cs \<in> cpts T \<longleftrightarrow> (fst x = fst y \<or> (x, y) \<in> T) \<and> y # cs \<in> cpts T"
  by (cases x; cases y) (auto elim: cpts.cases intro: cpts.intros)

lemma cpts_iff: "cs \<in> cpts T \<longleftrightarrow> cs \<noteq> [] \<and> successively (\<lambda>x y. fst x = fst y \<or> (x, y) \<in> T) cs"
  by (induction cs rule: induct_list012) auto


subsection \<open>Runs\<close>

text \<open>A run is a computation that satisfies the assumption, without its first configuration.
  Validity tells the two kinds of step apart by whether the program changes, so the two notions
  agree only if every component step changes it.\<close>

inductive run :: "('c, 's) transitions \<Rightarrow> 's rel \<Rightarrow> 'c \<Rightarrow> 's \<Rightarrow> ('c \<times> 's) list \<Rightarrow> bool" for T R
  where
    stop: "run T R c s []"
  | env: "(s, t) \<in> R \<Longrightarrow> run T R c t xs \<Longrightarrow> run T R c s ((c, t) # xs)"
  | act: "((c, s), (c', t)) \<in> T \<Longrightarrow> run T R c' t xs \<Longrightarrow> run T R c s ((c', t) # xs)"

definition progressive :: "('c, 's) transitions \<Rightarrow> bool"
  where "progressive T \<longleftrightarrow> (\<forall>c s t. ((c, s), (c, t)) \<notin> T)"

lemma computationsE:
  assumes "cs \<in> computations T c pre R"
  obtains s xs where "cs = (c, s) # xs" and "s \<in> pre" and "run T R c s xs"
proof -
  let ?relies = "successively (\<lambda>x y. fst x = fst y \<longrightarrow> (snd x, snd y) \<in> R)"
  from assms obtain s xs where cs: "cs = (c, s) # xs" "s \<in> pre"
    and steps: "(c, s) # xs \<in> cpts T" "?relies ((c, s) # xs)"
    by (cases cs) (auto simp: computations_def cpts_from_def assumption_def)
  from steps have "run T R c s xs"
  proof (induction xs arbitrary: c s)
    case Nil
    show ?case by (rule run.stop)
  next
    case (Cons y xs)
    then show ?case by (cases y) (auto intro: run.intros)
  qed
  with cs show thesis by (rule that)
qed

lemma computationsI:
  assumes "progressive T" and "s \<in> pre" and "run T R c s xs"
  shows "(c, s) # xs \<in> computations T c pre R"
proof -
  from \<open>run T R c s xs\<close> \<open>progressive T\<close>
  have "(c, s) # xs \<in> cpts T \<and> successively (\<lambda>x y. fst x = fst y \<longrightarrow> (snd x, snd y) \<in> R) ((c, s) # xs)"
    by induction (auto simp: progressive_def)
  with \<open>s \<in> pre\<close> show ?thesis
    by (auto simp: computations_def cpts_from_def assumption_def)
qed

lemma valid_invariant:
  assumes "valid T F c pre R G post" and "pre \<subseteq> I" and "stable_under I R" and "stable_under I G"
    and cs: "cs \<in> computations T c pre R"
  shows "snd ` set cs \<subseteq> I"
proof -
  from cs obtain s xs where xs: "cs = (c, s) # xs" "s \<in> pre" and "run T R c s xs"
    by (rule computationsE)
  note \<open>run T R c s xs\<close>
  moreover have "s \<in> I"
    using xs \<open>pre \<subseteq> I\<close> by blast
  moreover have "successively (\<lambda>x y. (x, y) \<in> T \<longrightarrow> (snd x, snd y) \<in> G) ((c, s) # xs)"
    using assms(1) cs xs by (auto simp: valid_iff commitment_def)
  ultimately have "snd ` set ((c, s) # xs) \<subseteq> I"
  proof induction
    case (env s t c xs)
    then have "t \<in> I" by (blast intro: stable_underD[OF assms(3)])
    with env show ?case by simp
  next
    case (act c s c' t xs)
    then have "(s, t) \<in> G" by simp
    with act.prems(1) have "t \<in> I" by (rule stable_underD[OF assms(4)])
    with act show ?case by simp
  qed simp
  with xs show ?thesis by simp
qed


subsection \<open>Safety\<close>

text \<open>Safety is validity for one configuration, defined by coinduction and not over lists. Steps
  carry an action, on which the guarantee may depend.\<close>

type_synonym ('c, 's, 'a) steps = "'c \<Rightarrow> 's \<Rightarrow> 'a \<Rightarrow> 'c \<Rightarrow> 's \<Rightarrow> bool"

definition unlabelled :: "('c, 's, 'a) steps \<Rightarrow> ('c, 's) transitions"
  where "unlabelled step = {((c, s), (c', t)). \<exists>a. step c s a c' t}"

lemma unlabelled_iff [simp]: "((c, s), (c', t)) \<in> unlabelled step \<longleftrightarrow> (\<exists>a. step c s a c' t)"
  by (simp add: unlabelled_def)

definition every_step :: "('c, 's, 'a) steps \<Rightarrow> ('a \<Rightarrow> 's \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> ('c \<times> 's) list \<Rightarrow> bool"
  where "every_step step G =
    successively (\<lambda>x y. \<forall>a. step (fst x) (snd x) a (fst y) (snd y) \<longrightarrow> G a (snd x) (snd y))"

coinductive safe ::
    "('c, 's, 'a) steps \<Rightarrow> 'c set \<Rightarrow> 's rel \<Rightarrow> ('a \<Rightarrow> 's \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> 's set \<Rightarrow> 'c \<Rightarrow> 's \<Rightarrow> bool"
  for step F R G post
  where safeI: "(c \<in> F \<Longrightarrow> s \<in> post) \<Longrightarrow> (\<And>t. (s, t) \<in> R \<Longrightarrow> safe step F R G post c t) \<Longrightarrow>
    (\<And>a c' t. step c s a c' t \<Longrightarrow> G a s t \<and> safe step F R G post c' t) \<Longrightarrow> safe step F R G post c s"

lemma
  assumes "safe step F R G post c s"
  shows safe_post: "c \<in> F \<Longrightarrow> s \<in> post"
    and safe_env: "(s, t) \<in> R \<Longrightarrow> safe step F R G post c t"
    and safe_guar: "step c s a c' t \<Longrightarrow> G a s t"
    and safe_step: "step c s a c' t \<Longrightarrow> safe step F R G post c' t"
  using assms by (auto elim: safe.cases)

lemma safe_by_invariant [case_names start final env step]:
  assumes "X c s"
    and "\<And>c s. X c s \<Longrightarrow> c \<in> F \<Longrightarrow> s \<in> post"
    and "\<And>c s t. X c s \<Longrightarrow> (s, t) \<in> R \<Longrightarrow> X c t"
    and "\<And>c s a c' t. X c s \<Longrightarrow> step c s a c' t \<Longrightarrow> G a s t \<and> (X c' t \<or> safe step F R G post c' t)"
  shows "safe step F R G post c s"
  using assms(1) by (rule safe.coinduct) (use assms(2-4) in blast)

lemma safe_waiting:
  assumes "s \<in> pre" and "stable_under pre R" and "c \<in> F \<Longrightarrow> pre \<subseteq> post"
    and "\<And>s a c' t. s \<in> pre \<Longrightarrow> step c s a c' t \<Longrightarrow> G a s t \<and> safe step F R G post c' t"
  shows "safe step F R G post c s"
  by (rule safe_by_invariant[where X = "\<lambda>d s. d = c \<and> s \<in> pre"])
    (use assms in \<open>auto simp: stable_under_def\<close>)

lemma safe_strengthen:
  assumes "safe step F R G post c s" and "s \<in> I" and "stable_under I R'" and "R' \<subseteq> R"
    and "\<And>a s t. s \<in> I \<Longrightarrow> G a s t \<Longrightarrow> t \<in> I \<and> G' a s t" and "I \<inter> post \<subseteq> post'"
  shows "safe step F R' G' post' c s"
proof (induction rule: safe_by_invariant[where X = "\<lambda>c s. safe step F R G post c s \<and> s \<in> I"])
  case start
  show ?case using assms(1,2) ..
next
  case (final c s)
  then show ?case using assms(6) by (blast dest: safe_post)
next
  case (env c s t)
  then show ?case using assms(3,4) by (blast intro: safe_env stable_underD)
next
  case (step c s a c' t)
  then have "G a s t" and "safe step F R G post c' t"
    by (blast intro: safe_guar safe_step)+
  with step assms(5) show ?case by blast
qed

lemma safe_mono:
  assumes "safe step F R G post c s" and "R' \<subseteq> R" and "\<And>a s t. G a s t \<Longrightarrow> G' a s t" and "post \<subseteq> post'"
  shows "safe step F R' G' post' c s"
  by (rule safe_strengthen[OF assms(1), where I = UNIV]) (use assms in \<open>auto simp: stable_under_def\<close>)

lemma safe_iff_runs:
  "safe step F R G post c s \<longleftrightarrow>
    (\<forall>xs. run (unlabelled step) R c s xs \<longrightarrow> every_step step G ((c, s) # xs) \<and>
      (fst (last ((c, s) # xs)) \<in> F \<longrightarrow> snd (last ((c, s) # xs)) \<in> post))"
  (is "?safe c s \<longleftrightarrow> (\<forall>xs. ?run c s xs \<longrightarrow> ?good c s xs)")
proof (intro iffI allI impI)
  show "?good c s xs" if "?safe c s" and "?run c s xs" for xs
    using that(2,1)
  proof induction
    case (stop c s)
    then show ?case by (simp add: every_step_def safe_post)
  next
    case (env s t c xs)
    then have "?good c t xs" by (blast intro: safe_env)
    with safe_guar[OF env.prems] show ?case by (simp add: every_step_def)
  next
    case (act c s c' t xs)
    then have "?safe c' t" by (auto intro: safe_step)
    with act.IH safe_guar[OF act.prems] show ?case by (simp add: every_step_def)
  qed
next
  let ?X = "\<lambda>c s. \<forall>xs. ?run c s xs \<longrightarrow> ?good c s xs"
  have extend: "?X c' t" if "?X c s" and "\<And>xs. ?run c' t xs \<Longrightarrow> ?run c s ((c', t) # xs)" for c s c' t
  proof (intro allI impI)
    fix xs
    assume "?run c' t xs"
    with that have "?good c s ((c', t) # xs)" by blast
    then show "?good c' t xs" by (simp add: every_step_def)
  qed
  assume "?X c s"
  then show "?safe c s"
  proof (rule safe_by_invariant[where X = ?X])
    show "s \<in> post" if "?X c s" and "c \<in> F" for c s
      using that(1)[rule_format, OF run.stop] that(2) by simp
    show "?X c t" if "?X c s" and "(s, t) \<in> R" for c s t
      using that(1) by (rule extend) (rule run.env[OF that(2)])
    show "G a s t \<and> (?X c' t \<or> ?safe c' t)" if X: "?X c s" and "step c s a c' t" for c s a c' t
    proof (intro conjI disjI1)
      from that have move: "((c, s), (c', t)) \<in> unlabelled step" by auto
      from X show "?X c' t" by (rule extend) (rule run.act[OF move])
      from X[rule_format, OF run.act[OF move run.stop]] \<open>step c s a c' t\<close>
      show "G a s t" by (simp add: every_step_def)
    qed
  qed
qed

text \<open>Safety is the paper's validity, together with a condition @{term K} on actions.\<close>

theorem safe_iff_valid:
  assumes "progressive (unlabelled step)"
  shows "(\<forall>s\<in>pre. safe step F R (\<lambda>a s t. (s, t) \<in> G \<and> K a s t) post c s) \<longleftrightarrow>
    valid (unlabelled step) F c pre R G post \<and>
    (\<forall>cs\<in>computations (unlabelled step) c pre R. every_step step K cs)"
proof -
  have steps: "every_step step (\<lambda>a s t. (s, t) \<in> G \<and> K a s t) cs \<longleftrightarrow>
      successively (\<lambda>x y. (x, y) \<in> unlabelled step \<longrightarrow> (snd x, snd y) \<in> G) cs \<and> every_step step K cs" for cs
    unfolding every_step_def by (induction cs rule: induct_list012) auto
  have all: "(\<forall>cs\<in>computations (unlabelled step) c pre R. \<Phi> cs) \<longleftrightarrow>
      (\<forall>s\<in>pre. \<forall>xs. run (unlabelled step) R c s xs \<longrightarrow> \<Phi> ((c, s) # xs))" for \<Phi>
    by (blast intro: computationsI[OF assms] elim: computationsE)
  show ?thesis
    unfolding valid_iff subset_eq all safe_iff_runs steps commitment_def mem_Collect_eq by blast
qed


subsection \<open>Transitions without actions\<close>

definition labelled :: "('c, 's) transitions \<Rightarrow> ('c, 's, unit) steps"
  where "labelled T c s a c' t \<longleftrightarrow> ((c, s), (c', t)) \<in> T"

definition prog_safe :: "('c, 's) transitions \<Rightarrow> 'c \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> 'c \<Rightarrow> 's \<Rightarrow> bool"
  where "prog_safe T fin R G = safe (labelled T) {fin} R (\<lambda>_ s t. (s, t) \<in> G)"

lemma prog_safe_iff_valid:
  assumes "progressive T"
  shows "(\<forall>s\<in>pre. prog_safe T fin R G post c s) \<longleftrightarrow> valid T {fin} c pre R G post"
proof -
  have "unlabelled (labelled T) = T"
    by (auto simp: unlabelled_def labelled_def)
  with assms safe_iff_valid[of "labelled T" pre "{fin}" R G "\<lambda>_ _ _. True"] show ?thesis
    by (simp add: prog_safe_def every_step_def successively_conv_nth)
qed

lemma
  assumes "prog_safe T fin R G post c s"
  shows prog_safe_post: "c = fin \<Longrightarrow> s \<in> post"
    and prog_safe_env: "(s, t) \<in> R \<Longrightarrow> prog_safe T fin R G post c t"
    and prog_safe_guar: "((c, s), (c', t)) \<in> T \<Longrightarrow> (s, t) \<in> G"
    and prog_safe_step: "((c, s), (c', t)) \<in> T \<Longrightarrow> prog_safe T fin R G post c' t"
  using assms unfolding prog_safe_def by (auto elim: safe.cases simp: labelled_def)

lemma prog_safe_waiting:
  assumes "s \<in> pre" and "stable_under pre R" and "c = fin \<Longrightarrow> pre \<subseteq> post"
    and "\<And>s c' t. s \<in> pre \<Longrightarrow> ((c, s), (c', t)) \<in> T \<Longrightarrow> (s, t) \<in> G \<and> prog_safe T fin R G post c' t"
  shows "prog_safe T fin R G post c s"
  using assms(1,2) unfolding prog_safe_def
  by (rule safe_waiting) (use assms(3,4) in \<open>auto simp: labelled_def prog_safe_def\<close>)

lemma prog_safe_result:
  assumes "((c, s), (fin, t)) \<in> T\<^sup>*" and "prog_safe T fin R G post c s"
  shows "t \<in> post"
  using assms by (induction rule: converse_rtrancl_induct2) (blast intro: prog_safe_post prog_safe_step)+


subsection \<open>Assertions as predicates\<close>

text \<open>Certificates speak of the values of variables. A language may have more states than that,
  such as faults, and then embeds the former in the latter.\<close>

definition lifted :: "('v \<Rightarrow> 's) \<Rightarrow> ('v \<Rightarrow> bool) \<Rightarrow> 's set"
  where "lifted emb P = emb ` Collect P"

definition lifted2 :: "('v \<Rightarrow> 's) \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> 's rel"
  where "lifted2 emb R = {(emb s, emb t) | s t. R s t}"

lemma lifted_iff: "x \<in> lifted emb P \<longleftrightarrow> (\<exists>s. x = emb s \<and> P s)"
  by (auto simp: lifted_def)

lemma lifted2_iff: "(x, y) \<in> lifted2 emb R \<longleftrightarrow> (\<exists>s t. x = emb s \<and> y = emb t \<and> R s t)"
  by (auto simp: lifted2_def)

lemma lifted_id [simp]: "lifted id P = Collect P" and lifted2_id [simp]: "lifted2 id R = {(s, t). R s t}"
  by (auto simp: lifted_def lifted2_def)

end
