section \<open>What a variant proves\<close>

theory Termination
  imports Computations
begin

subsection \<open>Bounded iteration\<close>

text \<open>The states in which a computation of the loop @{term W} passes its test @{term b}.\<close>

fun passes :: "'c \<Rightarrow> 's set \<Rightarrow> ('c \<times> 's) list \<Rightarrow> 's list"
  where
    "passes W b (x # y # cs) =
      (if fst x = W \<and> fst y \<noteq> W \<and> snd x \<in> b then [snd x] else []) @ passes W b (y # cs)"
  | "passes W b _ = []"

definition descends :: "('c, 's) transitions \<Rightarrow> 'c \<Rightarrow> 's set \<Rightarrow> ('s \<Rightarrow> int) \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> bool"
  where "descends T W b v pre rely \<longleftrightarrow>
    (\<forall>cs\<in>computations T W pre rely.
      sorted_wrt (\<lambda>s t. v t < v s) (passes W b cs) \<and> (\<forall>s\<in>set (passes W b cs). 0 \<le> v s))"

theorem descends_bounded:
  assumes "descends T W b v pre rely" and "cs \<in> computations T W pre rely"
    and "passes W b cs = s # later"
  shows "int (length later) \<le> v s"
proof -
  from assms have "sorted_wrt (\<lambda>s t. v t < v s) (s # later)" and "\<forall>t\<in>set (s # later). 0 \<le> v t"
    unfolding descends_def by metis+
  then show ?thesis
  proof (induction later arbitrary: s)
    case (Cons t later)
    then have "int (length later) \<le> v t" and "v t < v s" by auto
    then show ?case by simp
  qed simp
qed

text \<open>The variant's value at the previous test, if there was one, bounds the next.\<close>

definition below :: "int option \<Rightarrow> int \<Rightarrow> bool"
  where "below bound a \<longleftrightarrow> (\<forall>n. bound = Some n \<longrightarrow> a < n)"

lemma below_simps [simp]: "below None a" "below (Some n) a \<longleftrightarrow> a < n"
  by (simp_all add: below_def)

lemma descendsI [case_names start env pass other]:
  assumes "\<And>s. s \<in> pre \<Longrightarrow> K None W s"
    and "\<And>n c s t. K n c s \<Longrightarrow> (s, t) \<in> rely \<Longrightarrow> K n c t"
    and pass: "\<And>n s c' t. K n W s \<Longrightarrow> s \<in> b \<Longrightarrow> ((W, s), (c', t)) \<in> T \<Longrightarrow>
      c' \<noteq> W \<and> 0 \<le> v s \<and> below n (v s) \<and> K (Some (v s)) c' t"
    and other: "\<And>n c s c' t. K n c s \<Longrightarrow> \<not> (c = W \<and> s \<in> b) \<Longrightarrow> ((c, s), (c', t)) \<in> T \<Longrightarrow> K n c' t"
  shows "descends T W b v pre rely"
proof -
  have "sorted_wrt (\<lambda>s t. v t < v s) (passes W b ((c, s) # xs)) \<and>
      (\<forall>u\<in>set (passes W b ((c, s) # xs)). 0 \<le> v u \<and> below n (v u))"
    if "run T rely c s xs" and "K n c s" for n c s xs
    using that
  proof (induction arbitrary: n)
    case (env s t c xs)
    with assms(2) have "K n c t" by blast
    from env.IH[OF this] show ?case by auto
  next
    case (act c s c' t xs)
    show ?case
    proof (cases "c = W \<and> s \<in> b")
      case True
      with act pass have "c' \<noteq> W" "0 \<le> v s" "below n (v s)" and "K (Some (v s)) c' t" by blast+
      with True act.IH[OF this(4)] show ?thesis by (auto simp: below_def)
    next
      case False
      with act other have "K n c' t" by blast
      with False act.IH[OF this] show ?thesis by auto
    qed
  qed simp
  with assms(1) show ?thesis
    unfolding descends_def by (blast elim: computationsE)
qed


subsection \<open>Termination\<close>

inductive halts :: "'a rel \<Rightarrow> 'a \<Rightarrow> bool" for M
  where haltsI: "(\<And>y. (x, y) \<in> M \<Longrightarrow> halts M y) \<Longrightarrow> halts M x"

definition diverges :: "'a rel \<Rightarrow> 'a \<Rightarrow> bool"
  where "diverges M x \<longleftrightarrow> (\<exists>f. f 0 = x \<and> (\<forall>i. (f i, f (Suc i)) \<in> M))"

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

text \<open>Induction over the iterations of a loop whose variant need only descend while the test holds.\<close>

lemma variant_induct [consumes 1, case_names iteration]:
  fixes v :: "'s \<Rightarrow> int"
  assumes "P s" and bounded: "\<And>s. P s \<and> b s \<longrightarrow> 0 \<le> v s"
    and step: "\<And>s. P s \<Longrightarrow> (\<And>t. b s \<Longrightarrow> P t \<Longrightarrow> b t \<longrightarrow> v t < v s \<Longrightarrow> H t) \<Longrightarrow> H s"
  shows "H s"
  using \<open>P s\<close>
proof (induction s rule: measure_induct_rule[where f = "\<lambda>s. if b s then Suc (nat (v s)) else 0"])
  case (less s)
  show ?case
  proof (rule step[OF less.prems])
    show "H t" if "b s" and "P t" and "b t \<longrightarrow> v t < v s" for t
      by (rule less.IH) (use that bounded[of t] in auto)
  qed
qed

end
