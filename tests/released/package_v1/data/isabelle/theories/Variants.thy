section \<open>Programs annotated with variants\<close>

theory Variants
  imports Main
begin

text \<open>An annotated loop remembers its variant's value at the previous test, if there was one.\<close>

definition descends :: "int option \<Rightarrow> int \<Rightarrow> bool"
  where "descends previous value \<longleftrightarrow> 0 \<le> value \<and> (\<forall>n. previous = Some n \<longrightarrow> value < n)"

definition diverges :: "'a rel \<Rightarrow> 'a \<Rightarrow> bool"
  where "diverges M x \<longleftrightarrow> (\<exists>f. f 0 = x \<and> (\<forall>i. (f i, f (Suc i)) \<in> M))"

inductive halts :: "'a rel \<Rightarrow> 'a \<Rightarrow> bool" for M
  where haltsI: "(\<And>y. (x, y) \<in> M \<Longrightarrow> halts M y) \<Longrightarrow> halts M x"

lemma halts_not_diverges: "halts M x \<Longrightarrow> \<not> diverges M x"
proof (induction rule: halts.induct)
  case (haltsI x)
  show ?case
  proof
    assume "diverges M x"
    then obtain f where "f 0 = x" and moves: "\<And>i. (f i, f (Suc i)) \<in> M"
      by (auto simp: diverges_def)
    then have "(x, f (Suc 0)) \<in> M" by blast
    moreover have "diverges M (f (Suc 0))"
      unfolding diverges_def by (rule exI[of _ "\<lambda>i. f (Suc i)"]) (simp add: moves)
    ultimately show False using haltsI.IH by blast
  qed
qed

lemma descends_induct [case_names test]:
  assumes "\<And>previous. (\<And>value. descends previous value \<Longrightarrow> H (Some value)) \<Longrightarrow> H previous"
  shows "H previous"
proof -
  have "H (Some n)" for n
    by (induction n rule: measure_induct_rule[where f = nat]) (rule assms, simp add: descends_def)
  then show ?thesis by (rule assms)
qed

text \<open>A language says how an annotated program steps, which enabled await it is about to run, and
  whether it is about to pass a test at which the variant does not descend.\<close>

context
  fixes step :: "'a \<Rightarrow> 'v \<Rightarrow> 'a \<Rightarrow> 'v \<Rightarrow> bool"
    and entry :: "'a \<Rightarrow> 'v \<Rightarrow> 'a option"
    and wrong :: "'a \<Rightarrow> 'v \<Rightarrow> bool"
begin

text \<open>A program that runs alone takes a step, or moves into the body of an enabled await. So its
  runs include those of bodies that block or diverge, and which therefore are no step.\<close>

definition moves :: "('a \<times> 'v) rel"
  where "moves = {((a, s), (b, t)). step a s b t \<or> entry a s = Some b \<and> t = s}"

definition never_wrong :: "'a \<Rightarrow> 'v \<Rightarrow> bool"
  where "never_wrong a s \<longleftrightarrow> (\<forall>b t. ((a, s), (b, t)) \<in> moves\<^sup>* \<longrightarrow> \<not> wrong b t)"

lemma moves_iff: "((a, s), (b, t)) \<in> moves \<longleftrightarrow> step a s b t \<or> entry a s = Some b \<and> t = s"
  by (simp add: moves_def)

lemma never_wrong_now: "never_wrong a s \<Longrightarrow> \<not> wrong a s"
  and never_wrong_later: "never_wrong a s \<Longrightarrow> ((a, s), (b, t)) \<in> moves\<^sup>* \<Longrightarrow> never_wrong b t"
  unfolding never_wrong_def by (blast intro: rtrancl_trans)+

lemma never_wrong_next: "never_wrong a s \<Longrightarrow> step a s b t \<or> entry a s = Some b \<and> t = s \<Longrightarrow> never_wrong b t"
  by (erule never_wrong_later, rule r_into_rtrancl) (simp only: moves_iff)

text \<open>@{term K} puts a program in front of another, and acts like it until it is in @{term F}.\<close>

definition runs_first :: "('a \<Rightarrow> 'a) \<Rightarrow> 'a set \<Rightarrow> bool"
  where "runs_first K F \<longleftrightarrow> (\<forall>a s.
    if a \<in> F then \<not> wrong a s \<and> entry a s = None \<and> (\<forall>b t. \<not> step a s b t)
    else wrong (K a) s = wrong a s \<and> entry (K a) s = entry a s \<and>
      (\<forall>c t. step (K a) s c t \<longleftrightarrow> (\<exists>b. c = K b \<and> step a s b t)))"

lemma
  assumes "runs_first K F"
  shows runs_first_finished: "a \<in> F \<Longrightarrow> \<not> wrong a s \<and> entry a s = None \<and> \<not> step a s b t"
    and runs_first_running: "a \<notin> F \<Longrightarrow> wrong (K a) s = wrong a s" "a \<notin> F \<Longrightarrow> entry (K a) s = entry a s"
      "a \<notin> F \<Longrightarrow> step (K a) s c t \<longleftrightarrow> (\<exists>b. c = K b \<and> step a s b t)"
  using assms[unfolded runs_first_def, rule_format, of a s] by simp_all


subsection \<open>Variants that descend give termination\<close>

definition halts_unless_wrong :: "'a \<Rightarrow> bool"
  where "halts_unless_wrong a \<longleftrightarrow> (\<forall>s. never_wrong a s \<longrightarrow> halts moves (a, s))"

lemma halts_unless_wrongI:
  assumes "\<And>s b t. \<not> wrong a s \<Longrightarrow> step a s b t \<Longrightarrow> halts_unless_wrong b"
    and "\<And>s b. entry a s = Some b \<Longrightarrow> halts_unless_wrong b"
  shows "halts_unless_wrong a"
proof -
  have "halts moves (b, t)" if "never_wrong a s" and "((a, s), (b, t)) \<in> moves" for s b t
    using that(2) never_wrong_now[OF that(1)] never_wrong_next[OF that(1), of b t] assms
    unfolding moves_iff halts_unless_wrong_def by blast
  then show ?thesis by (auto simp: halts_unless_wrong_def intro: haltsI)
qed

lemma never_wrong_first:
  assumes K: "runs_first K F" and "never_wrong (K a) s"
  shows "never_wrong a s"
proof -
  have "\<not> wrong b t" if "((a, s), (b, t)) \<in> moves\<^sup>*" for b t
    using that assms(2)
  proof (induction rule: converse_rtrancl_induct2)
    case refl
    then show ?case using runs_first_finished[OF K] runs_first_running(1)[OF K] never_wrong_now by blast
  next
    case (step a s a' s')
    then have "a \<notin> F" using runs_first_finished[OF K, of a s a' s'] by (auto simp: moves_iff)
    with step(1) have "step (K a) s (K a') s' \<or> entry (K a) s = Some a' \<and> s' = s"
      by (auto simp: moves_iff runs_first_running[OF K])
    then have "never_wrong (K a') s' \<or> never_wrong a' s'"
      using never_wrong_next[OF step.prems] by blast
    with step(2,3) show ?case unfolding never_wrong_def[of a'] by blast
  qed
  then show ?thesis by (simp add: never_wrong_def)
qed

lemma halts_unless_wrong_first:
  assumes K: "runs_first K F" and "halts_unless_wrong a" and rest: "\<And>a. a \<in> F \<Longrightarrow> halts_unless_wrong (K a)"
  shows "halts_unless_wrong (K a)"
proof -
  have "halts moves (K a, s)" if "halts moves (a, s)" and "never_wrong (K a) s" for a s
    using that
  proof (induction "(a, s)" arbitrary: a s rule: halts.induct)
    case haltsI
    show ?case
    proof (cases "a \<in> F")
      case True
      with rest haltsI.prems show ?thesis by (simp add: halts_unless_wrong_def)
    next
      case False
      have "halts moves (c, t)" if "((K a, s), (c, t)) \<in> moves" for c t
        using that never_wrong_next[OF haltsI.prems, of c t] haltsI.hyps(1)[of "(c, t)"] haltsI.hyps(2)
        unfolding moves_iff runs_first_running[OF K False] by blast
      then show ?thesis by (auto intro: halts.haltsI)
    qed
  qed
  with assms(2) never_wrong_first[OF K] show ?thesis by (simp add: halts_unless_wrong_def)
qed


subsection \<open>Variants that descend under a rely\<close>

text \<open>No test is wrong within @{term n} steps. Counting them justifies loops and recursion.\<close>

primrec right_for :: "nat \<Rightarrow> ('v \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> 'a \<Rightarrow> 'v \<Rightarrow> bool"
  where
    "right_for 0 R a s \<longleftrightarrow> True"
  | "right_for (Suc n) R a s \<longleftrightarrow> \<not> wrong a s \<and> (\<forall>t. R s t \<longrightarrow> right_for n R a t) \<and>
      (\<forall>b t. step a s b t \<longrightarrow> right_for n R b t) \<and> (\<forall>b. entry a s = Some b \<longrightarrow> right_for n (\<lambda>_ _. False) b s)"

lemma right_for_mono:
  "right_for n R' a s \<Longrightarrow> m \<le> n \<Longrightarrow> (\<And>s t. R s t \<longrightarrow> R' s t) \<Longrightarrow> right_for m R a s"
proof (induction m arbitrary: n R R' a s)
  case (Suc m)
  then obtain k where "n = Suc k" and "m \<le> k" by (cases n) auto
  with Suc.prems(1,3) Suc.IH[of k R' _ _ R] Suc.IH[of k "\<lambda>_ _. False" _ _ "\<lambda>_ _. False"] show ?case by simp
qed simp

lemma right_for_fewer: "right_for n R a s \<Longrightarrow> m \<le> n \<Longrightarrow> right_for m R a s"
  by (erule right_for_mono) simp_all

lemma right_for_waiting:
  assumes "P s" and stable: "\<And>s t. P s \<and> R s t \<longrightarrow> P t" and "\<And>s. P s \<Longrightarrow> \<not> wrong a s"
    and "\<And>m s b t. m < n \<Longrightarrow> P s \<Longrightarrow> step a s b t \<Longrightarrow> right_for m R b t"
    and "\<And>m s b. m < n \<Longrightarrow> P s \<Longrightarrow> entry a s = Some b \<Longrightarrow> right_for m (\<lambda>_ _. False) b s"
  shows "right_for n R a s"
  using assms(1,4,5)
proof (induction n arbitrary: s)
  case (Suc n)
  have "right_for n R a t" if "R s t" for t
    by (rule Suc.IH) (use Suc.prems stable that in \<open>blast intro: less_SucI\<close>)+
  with Suc.prems(1) Suc.prems(2,3)[of n s] assms(3) show ?case by simp
qed simp

lemma right_for_first:
  assumes K: "runs_first K F" and "right_for n R a s" and "X a s"
    and env: "\<And>a s t. X a s \<Longrightarrow> R s t \<Longrightarrow> X a t" and own: "\<And>a s b t. X a s \<Longrightarrow> step a s b t \<Longrightarrow> X b t"
    and "\<And>a s. a \<in> F \<Longrightarrow> X a s \<Longrightarrow> right_for n R (K a) s"
  shows "right_for n R (K a) s"
  using assms(2,3,6)
proof (induction n arbitrary: a s)
  case (Suc n)
  have IH: "right_for n R (K b) t" if "right_for n R b t" and "X b t" for b t
    using that by (rule Suc.IH) (rule right_for_fewer[OF Suc.prems(3)], simp_all)
  show ?case
  proof (cases "a \<in> F")
    case False
    with Suc.prems(1) env[OF Suc.prems(2)] own[OF Suc.prems(2)] show ?thesis
      by (auto simp: runs_first_running[OF K] intro!: IH)
  qed (rule Suc.prems(3)[OF _ Suc.prems(2)])
qed simp

lemma
  assumes "\<forall>n. right_for n R a s"
  shows always_right_now: "\<not> wrong a s"
    and always_right_env: "R s t \<Longrightarrow> \<forall>n. right_for n R a t"
    and always_right_step: "step a s b t \<Longrightarrow> \<forall>n. right_for n R b t"
    and always_right_entry: "entry a s = Some b \<Longrightarrow> \<forall>n. right_for n (\<lambda>_ _. False) b s"
  using assms[rule_format, of "Suc n" for n] by simp_all

lemma always_right_never_wrong:
  assumes "\<forall>n. right_for n R a s"
  shows "never_wrong a s"
proof -
  have "\<exists>R. \<forall>n. right_for n R b t" if "((a, s), (b, t)) \<in> moves\<^sup>*" for b t
    using that
  proof (induction rule: rtrancl_induct2)
    case (step b t c u)
    then obtain R where right: "\<forall>n. right_for n R b t" by blast
    from step(2) always_right_step[OF right, of c u] always_right_entry[OF right, of c] show ?case
      unfolding moves_iff by blast
  qed (use assms in blast)
  then show ?thesis unfolding never_wrong_def by (blast dest: always_right_now)
qed

end

end
