section \<open>Each construct preserves safety\<close>

theory Event_Safety
  imports Event_Systems
begin

text \<open>These lemmas carry both the paper's rules and the kernel's.\<close>

context PiCore
begin

abbreviation es_safe ::
    "'env \<Rightarrow> ('l, 's) contract \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> ('l, 's, 'prog) esys \<Rightarrow> 's \<Rightarrow> bool"
  where "es_safe \<Gamma> C R G \<equiv> safe (es_step \<Gamma>) {Fin} R (\<lambda>a s t. (s, t) \<in> G \<and> keeps C a s t)"

abbreviation par_safe ::
    "'env \<Rightarrow> ('l, 's) contract \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> ('k \<Rightarrow> ('l, 's, 'prog) esys) \<Rightarrow> 's \<Rightarrow> bool"
  where "par_safe \<Gamma> C R G \<equiv> safe (par_step \<Gamma>) {\<lambda>_. Fin} R (\<lambda>a s t. (s, t) \<in> G \<and> keeps C (fst a) s t)"

abbreviation body_safe :: "'env \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> 'prog \<Rightarrow> 's \<Rightarrow> bool"
  where "body_safe \<Gamma> \<equiv> prog_safe (ptran \<Gamma>) fin_com"

lemma par_safe_iff:
  "(\<forall>s\<in>pre. par_safe \<Gamma> C R G post Sys s) \<longleftrightarrow>
    par_valid \<Gamma> Sys pre R G post \<and> keeps_contracts \<Gamma> C Sys pre R"
  unfolding par_valid_def keeps_contracts_def by (rule safe_iff_valid[OF progressive_par_tran])

lemma es_safeD:
  assumes "es_safe \<Gamma> C R G post S s" and "es_step \<Gamma> S s a S' t"
  shows "(s, t) \<in> G \<and> keeps C a s t \<and> es_safe \<Gamma> C R G post S' t"
  using safe_guar[OF assms] safe_step[OF assms] by blast

lemma Fin_safe: "s \<in> post \<Longrightarrow> stable_under post R \<Longrightarrow> es_safe \<Gamma> C R G post Fin s"
  by (erule safe_waiting) auto

lemma Fin_safe_of_body:
  assumes "body_safe \<Gamma> R G post' fin_com s" and "post' \<subseteq> post"
  shows "es_safe \<Gamma> C R G post Fin s"
  by (rule safe_waiting[where pre = "Collect (body_safe \<Gamma> R G post' fin_com)"])
    (use assms in \<open>auto simp: stable_under_def intro: prog_safe_env dest: prog_safe_post\<close>)

lemma Triggered_safe:
  assumes "body_safe \<Gamma> R G post' P s" and "post' \<subseteq> post" and tag: "\<And>l. tag = Some l \<Longrightarrow> post' \<subseteq> snd (C l)"
  shows "es_safe \<Gamma> C R G post (Triggered tag P) s"
proof (induction rule: safe_by_invariant[where X =
      "\<lambda>S s. \<exists>P. S = Triggered tag P \<and> body_safe \<Gamma> R G post' P s"])
  case (step S s a S' t)
  then obtain P where P: "body_safe \<Gamma> R G post' P s" and "es_step \<Gamma> (Triggered tag P) s a S' t"
    by blast
  from this(2) show ?case
  proof (cases rule: TriggeredE)
    case (1 Q)
    then show ?thesis using prog_safe_guar[OF P] prog_safe_step[OF P] by auto
  next
    case 2
    then have "(s, t) \<in> G" and finished: "body_safe \<Gamma> R G post' fin_com t"
      using prog_safe_guar[OF P] prog_safe_step[OF P] by auto
    moreover have "keeps C a s t"
      using 2 prog_safe_post[OF finished] tag by (cases tag) auto
    ultimately show ?thesis
      using 2 Fin_safe_of_body[OF finished \<open>post' \<subseteq> post\<close>] by blast
  qed
qed (use assms in \<open>auto intro: prog_safe_env dest: prog_safe_post\<close>)

lemma BasicEvt_safe:
  assumes "s \<in> pre" and "stable_under pre R" and "\<And>s. s \<in> pre \<Longrightarrow> (s, s) \<in> G"
    and instances: "\<And>l g P s. (l, g, P) \<in> ev \<Longrightarrow> s \<in> pre \<Longrightarrow> s \<in> g \<Longrightarrow>
      s \<in> fst (C l) \<and> body_safe \<Gamma> R G (post \<inter> snd (C l)) P s"
  shows "es_safe \<Gamma> C R G post (BasicEvt ev) s"
  using assms(1,2)
proof (rule safe_waiting)
  fix s a S t
  assume "s \<in> pre" and "es_step \<Gamma> (BasicEvt ev) s a S t"
  from this(2) show "((s, t) \<in> G \<and> keeps C a s t) \<and> es_safe \<Gamma> C R G post S t"
  proof (cases rule: BasicEvtE)
    case (1 l g P)
    with \<open>s \<in> pre\<close> instances[of l g P s] assms(3) show ?thesis
      by (auto intro: Triggered_safe)
  next
    case (2 l g)
    with \<open>s \<in> pre\<close> instances[of l g fin_com s] assms(3) show ?thesis
      by (auto intro: Fin_safe_of_body dest: prog_safe_post)
  qed
qed simp

lemma AtomEvt_safe:
  assumes "s \<in> pre" and "stable_under pre R" and "stable_under post R"
    and "\<And>l g P s t. (l, g, P) \<in> ev \<Longrightarrow> s \<in> pre \<Longrightarrow> s \<in> g \<Longrightarrow> ((P, s), (fin_com, t)) \<in> (ptran \<Gamma>)\<^sup>* \<Longrightarrow>
      (s, t) \<in> G \<and> t \<in> post \<and> keeps C (Whole l) s t"
  shows "es_safe \<Gamma> C R G post (AtomEvt ev) s"
  using assms(1,2) by (rule safe_waiting) (use assms(3,4) in \<open>blast elim: AtomEvtE intro: Fin_safe\<close>)+

lemma EvtSeq_safe:
  assumes "es_safe \<Gamma> C R G mid S1 s" and second: "\<And>s. s \<in> mid \<Longrightarrow> es_safe \<Gamma> C R G post S2 s"
  shows "es_safe \<Gamma> C R G post (EvtSeq S1 S2) s"
proof (induction rule: safe_by_invariant[where X = "\<lambda>S s. \<exists>S1. S = EvtSeq S1 S2 \<and> es_safe \<Gamma> C R G mid S1 s"])
  case (step S s a S' t)
  then obtain S1 where first: "es_safe \<Gamma> C R G mid S1 s" and "es_step \<Gamma> (EvtSeq S1 S2) s a S' t"
    by blast
  from this(2) show ?case
    by (cases rule: EvtSeqE) (blast dest: es_safeD[OF first] intro: second safe_post)+
qed (use assms in \<open>auto intro: safe_env\<close>)

lemma EvtChoice_safe:
  assumes "es_safe \<Gamma> C R G post S1 s" and "es_safe \<Gamma> C R G post S2 s"
  shows "es_safe \<Gamma> C R G post (EvtChoice S1 S2) s"
  by (rule safe_waiting[where pre = "{s. es_safe \<Gamma> C R G post S1 s \<and> es_safe \<Gamma> C R G post S2 s}"])
    (use assms in \<open>auto simp: stable_under_def elim!: EvtChoiceE intro: safe_env dest: es_safeD\<close>)

text \<open>Each branch sees the other's steps as its environment's. Neither sees the closing step, so the
  relies need not be reflexive; and each stays safe after it has finished, so the postconditions
  need no premise of stability.\<close>

lemma EvtJoin_safe:
  assumes "es_safe \<Gamma> C R1 G1 post1 S1 s" and "es_safe \<Gamma> C R2 G2 post2 S2 s"
    and guar: "G1 \<union> G2 \<subseteq> G" "\<And>s. s \<in> post1 \<Longrightarrow> (s, s) \<in> G"
    and rely: "R \<union> G2 \<subseteq> R1" "R \<union> G1 \<subseteq> R2"
  shows "es_safe \<Gamma> C R G (post1 \<inter> post2) (EvtJoin S1 S2) s"
proof -
  define both where
    "both S1 S2 s \<longleftrightarrow> es_safe \<Gamma> C R1 G1 post1 S1 s \<and> es_safe \<Gamma> C R2 G2 post2 S2 s" for S1 S2 s
  have both_env: "both S1 S2 t" if "both S1 S2 s" and "(s, t) \<in> R" for S1 S2 s t
    using that rely unfolding both_def by (blast intro: safe_env)
  have both_post: "s \<in> post1 \<inter> post2" if "both Fin Fin s" for s
    using that unfolding both_def by (blast intro: safe_post)
  show ?thesis
  proof (induction rule: safe_by_invariant[where X = "\<lambda>S s. \<exists>S1 S2. S = EvtJoin S1 S2 \<and> both S1 S2 s"])
    case start
    show ?case using assms(1,2) by (simp add: both_def)
  next
    case (step S s a S' t)
    then obtain S1 S2 where "both S1 S2 s" and move: "es_step \<Gamma> (EvtJoin S1 S2) s a S' t"
      by blast
    then have left: "es_safe \<Gamma> C R1 G1 post1 S1 s" and right: "es_safe \<Gamma> C R2 G2 post2 S2 s"
      by (simp_all add: both_def)
    from move show ?case
    proof (cases rule: EvtJoinE)
      case (1 S1')
      with es_safeD[OF left, of a S1' t] safe_env[OF right, of t] guar rely show ?thesis
        by (auto simp: both_def)
    next
      case (2 S2')
      with es_safeD[OF right, of a S2' t] safe_env[OF left, of t] guar rely show ?thesis
        by (auto simp: both_def)
    next
      case 3
      with \<open>both S1 S2 s\<close> have "both Fin Fin s" by simp
      moreover from this have "es_safe \<Gamma> C R G (post1 \<inter> post2) Fin s"
        by (intro safe_waiting[where pre = "Collect (both Fin Fin)"])
          (auto simp: stable_under_def intro: both_env dest: both_post)
      ultimately show ?thesis using 3 both_post guar by auto
    qed
  qed (auto intro: both_env)
qed

lemma EvtIter_safe:
  assumes "s \<in> I" and body: "\<And>s. s \<in> I \<Longrightarrow> s \<in> b \<Longrightarrow> es_safe \<Gamma> C R G I S s"
    and exit: "I - b \<subseteq> post" "stable_under post R"
    and "stable_under I R" and refl: "\<And>s. s \<in> I \<Longrightarrow> (s, s) \<in> G"
  shows "es_safe \<Gamma> C R G post (EvtIter b S) s"
proof (induction rule: safe_by_invariant[where X =
      "\<lambda>S0 s. S0 = EvtIter b S \<and> s \<in> I \<or> (\<exists>S1. S0 = EvtSeq S1 (EvtIter b S) \<and> es_safe \<Gamma> C R G I S1 s)"])
  case (step S0 s a S' t)
  then consider (test) "s \<in> I" "es_step \<Gamma> (EvtIter b S) s a S' t"
    | (inside) S1 where "es_safe \<Gamma> C R G I S1 s" "es_step \<Gamma> (EvtSeq S1 (EvtIter b S)) s a S' t"
    by blast
  then show ?case
  proof cases
    case test
    with exit show ?thesis by (auto elim!: EvtIterE intro: body refl Fin_safe)
  next
    case inside
    from inside(2) show ?thesis
      by (cases rule: EvtSeqE) (blast dest: es_safeD[OF inside(1)] intro: safe_post)+
  qed
qed (use assms(1,5) in \<open>auto intro: safe_env stable_underD\<close>)

text \<open>The components outside @{term K} have finished from the start.\<close>

lemma Par_safe:
  assumes "\<And>k. k \<in> K \<Longrightarrow> es_safe \<Gamma> C (Rely k) (Guar k) (Post k) (Sys k) s" and "\<And>k. k \<notin> K \<Longrightarrow> Sys k = Fin"
    and rely: "\<And>k. k \<in> K \<Longrightarrow> R \<subseteq> Rely k" and guar: "\<And>k. k \<in> K \<Longrightarrow> Guar k \<subseteq> G"
    and tolerates: "\<And>k j. k \<in> K \<Longrightarrow> j \<in> K \<Longrightarrow> k \<noteq> j \<Longrightarrow> Guar k \<subseteq> Rely j"
    and post: "(\<Inter>k\<in>K. Post k) \<subseteq> post"
  shows "par_safe \<Gamma> C R G post Sys s"
proof (induction rule: safe_by_invariant[where X =
      "\<lambda>Sys s. (\<forall>k\<in>K. es_safe \<Gamma> C (Rely k) (Guar k) (Post k) (Sys k) s) \<and> (\<forall>k. k \<notin> K \<longrightarrow> Sys k = Fin)"])
  case start
  show ?case using assms(1,2) by blast
next
  case (final Sys s)
  then have "s \<in> Post k" if "k \<in> K" for k
    using that by (auto dest!: bspec safe_post)
  with post show ?case by blast
next
  case (env Sys s t)
  with rely show ?case by (blast intro: safe_env)
next
  case (step Sys s label Sys' t)
  from step(2) obtain a k S where move: "es_step \<Gamma> (Sys k) s a S t" "label = (a, k)" "Sys' = Sys(k := S)"
    by cases blast
  with step(1) have "k \<in> K" by force
  with step(1) have "es_safe \<Gamma> C (Rely k) (Guar k) (Post k) (Sys k) s" by blast
  note own = es_safeD[OF this move(1)]
  have "es_safe \<Gamma> C (Rely j) (Guar j) (Post j) (Sys j) t" if "j \<in> K" and "j \<noteq> k" for j
    using step(1) that own tolerates[OF \<open>k \<in> K\<close>, of j] by (blast intro: safe_env)
  with own move(2,3) step(1) guar \<open>k \<in> K\<close> show ?case by auto
qed

end

end
