section \<open>The lemmas that evidence steps instantiate\<close>

theory Replay_Steps
  imports Builtin_Facts
begin

subsection \<open>Propositions and quantifiers\<close>

lemma logic_steps:
  "\<not> a \<Longrightarrow> a \<Longrightarrow> False"
  "(a \<Longrightarrow> False) \<Longrightarrow> \<not> a"
  "(\<not> a \<Longrightarrow> False) \<Longrightarrow> a"
  "a \<Longrightarrow> \<not> \<not> a"
  "a \<or> b \<Longrightarrow> \<not> a \<Longrightarrow> b"
  by auto

text \<open>The cases of each connective stand in the order in which certificates number them.\<close>

lemma implies_cases:
  "\<not> (a \<longrightarrow> b) \<Longrightarrow> \<not> a \<Longrightarrow> False"
  "\<not> (a \<longrightarrow> b) \<Longrightarrow> b \<Longrightarrow> False"
  "a \<longrightarrow> b \<Longrightarrow> a \<Longrightarrow> \<not> b \<Longrightarrow> False"
  by auto

lemma iff_cases:
  "a \<longleftrightarrow> b \<Longrightarrow> a \<Longrightarrow> \<not> b \<Longrightarrow> False"
  "a \<longleftrightarrow> b \<Longrightarrow> \<not> a \<Longrightarrow> b \<Longrightarrow> False"
  "\<not> (a \<longleftrightarrow> b) \<Longrightarrow> \<not> a \<Longrightarrow> \<not> b \<Longrightarrow> False"
  "\<not> (a \<longleftrightarrow> b) \<Longrightarrow> a \<Longrightarrow> b \<Longrightarrow> False"
  by auto

lemma if_cases:
  "if c then a else b \<Longrightarrow> c \<Longrightarrow> \<not> a \<Longrightarrow> False"
  "if c then a else b \<Longrightarrow> \<not> c \<Longrightarrow> \<not> b \<Longrightarrow> False"
  "\<not> (if c then a else b) \<Longrightarrow> c \<Longrightarrow> a \<Longrightarrow> False"
  "\<not> (if c then a else b) \<Longrightarrow> \<not> c \<Longrightarrow> b \<Longrightarrow> False"
  by auto

lemma quantifier_steps:
  "All P \<Longrightarrow> P x"
  "\<not> Ex P \<Longrightarrow> \<not> P x"
  "(\<And>x. P x) \<Longrightarrow> All P"
  "(\<And>x. \<not> P x) \<Longrightarrow> \<not> Ex P"
  "(\<And>k. Builtin_Facts.get m k = Builtin_Facts.get n k) \<Longrightarrow> m = n"
  "(a \<longrightarrow> b \<Longrightarrow> False) \<Longrightarrow> a"
  "(a \<longrightarrow> b \<Longrightarrow> False) \<Longrightarrow> b \<Longrightarrow> False"
  by (auto simp: get_def)

subsection \<open>Polynomials\<close>

text \<open>Evaluates sums, products and signs of numerals. With 1 read as a numeral there are no special cases.\<close>

lemmas binary_arithmetic = numeral_One[symmetric] arith_simps minus_minus
  zero_less_numeral neg_numeral_less_zero refl

lemma computed: "a \<equiv> True \<Longrightarrow> a"
  by simp

lemma combine_steps:
  fixes k :: int
  shows "k * 0 + q = q"
    and "k * c + 0 = d \<Longrightarrow> k * p + q = r \<Longrightarrow> k * (c * m + p) + q = d * m + r"
    and "k * p + q = r \<Longrightarrow> k * p + (e * n + q) = e * n + r"
    and "k * c + e = d \<Longrightarrow> k * p + q = r \<Longrightarrow> k * (c * m + p) + (e * m + q) = d * m + r"
    and "k * c + e = 0 \<Longrightarrow> k * p + q = r \<Longrightarrow> k * (c * m + p) + (e * m + q) = r"
  by (auto simp: algebra_simps) algebra

lemma product_steps:
  fixes m n q :: int
  shows "1 * n = n"
    and "m * 1 = m"
    and "m * n = l \<Longrightarrow> (x * m) * n = x * l"
    and "m * n = l \<Longrightarrow> m * (x * n) = x * l"
    and "m * 0 = 0"
    and "m * n = l \<Longrightarrow> m * q = r \<Longrightarrow> m * (c * n + q) = c * l + r"
    and "0 * q = 0"
    and "m * q = s \<Longrightarrow> p * q = t \<Longrightarrow> c * s + t = r \<Longrightarrow> (c * m + p) * q = r"
  by (auto simp: algebra_simps)

lemma normal_steps:
  fixes a c :: int
  shows "0 = (0 :: int)"
    and "c = c * 1 + 0"
    and "a = 1 * (a * 1) + 0"
    and "a = p \<Longrightarrow> b = q \<Longrightarrow> 1 * q + p = r \<Longrightarrow> a + b = r"
    and "a = p \<Longrightarrow> b = q \<Longrightarrow> - 1 * q + p = r \<Longrightarrow> a - b = r"
    and "a = p \<Longrightarrow> - 1 * p + 0 = r \<Longrightarrow> - a = r"
    and "a = p \<Longrightarrow> b = q \<Longrightarrow> p * q = r \<Longrightarrow> a * b = r"
  by simp_all

lemma row_steps:
  fixes a c s :: int
  shows "\<not> a \<le> b \<Longrightarrow> b < a"
    and "\<not> a < b \<Longrightarrow> b \<le> a"
    and "a = b \<Longrightarrow> a \<le> b"
    and "a = b \<Longrightarrow> b \<le> a"
    and "a \<le> b \<Longrightarrow> a = p \<Longrightarrow> b = q \<Longrightarrow> - 1 * p + q = r \<Longrightarrow> 0 \<le> r"
    and "a < b \<Longrightarrow> a = p \<Longrightarrow> b = q \<Longrightarrow> - 1 * p + q = r \<Longrightarrow> - 1 * (1 * 1 + 0) + r = s \<Longrightarrow> 0 \<le> s"
    and "0 \<le> (0 :: int)"
    and "0 \<le> s \<Longrightarrow> 0 \<le> p \<Longrightarrow> 0 < k \<Longrightarrow> k * p + s = r \<Longrightarrow> 0 \<le> r"
    and "0 \<le> c * 1 + 0 \<Longrightarrow> c < 0 \<Longrightarrow> False"
  by auto

subsection \<open>Lemmas, invariants, the witness and recursion\<close>

lemma lemma_induction:
  fixes k :: int
  assumes step: "\<And>k. (0 < k \<longrightarrow> P (k - 1)) \<longrightarrow> P k"
  shows "P k"
proof (induction "nat k" arbitrary: k rule: less_induct)
  case less
  then show ?case using step[of k] by simp
qed

lemma all_under_hypothesis: "(\<And>x. H \<longrightarrow> P x) \<Longrightarrow> H \<longrightarrow> (\<forall>x. P x)"
  by blast

lemma among_conjuncts_last: "a \<longrightarrow> a"
  and among_conjuncts_first: "a \<and> b \<longrightarrow> a"
  and among_conjuncts_later: "b \<longrightarrow> c \<Longrightarrow> a \<and> b \<longrightarrow> c"
  by blast+

lemma witness_state: "(\<And>s. H \<longrightarrow> P (f s)) \<Longrightarrow> H \<longrightarrow> (\<exists>s. P s)"
  by blast

text \<open>
  A recursive definition of a model gives its value where the counter is at most 0, and
  otherwise in terms of its values at the counter minus 1.
\<close>

function recurse :: "(int \<Rightarrow> 'a) \<Rightarrow> (int \<Rightarrow> 'a \<Rightarrow> 'a) \<Rightarrow> int \<Rightarrow> 'a" where
  "recurse base step k = (if k \<le> 0 then base k else step k (recurse base step (k - 1)))"
  by pat_completeness auto
termination by (relation "measure (\<lambda>(_, _, k). nat k)") auto

declare recurse.simps [simp del]

lemma recurse_unfold:
  "at (recurse base step k) = (if k \<le> 0 then at (base k) else at (step k (recurse base step (k - 1))))"
  by (subst recurse.simps) simp

subsection \<open>Spellings\<close>

text \<open>A statement and its proof may differ in these equations, and in nothing else.\<close>

lemma ex_unit: "(\<exists>x :: unit. P x) \<longleftrightarrow> P ()"
  by (subst unit_abs_eta_conv[symmetric]) (rule simp_thms)

lemma case_prod_projections: "case_prod \<equiv> \<lambda>f p. f (fst p) (snd p)"
  by (simp add: case_prod_unfold)

lemmas term_spellings =
  operator_defs[abs_def] Let_def[abs_def] case_prod_projections fst_conv snd_conv split_paired_Ex ex_unit

end
