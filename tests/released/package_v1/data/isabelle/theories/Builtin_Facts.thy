section \<open>The built-in facts of the evidence language\<close>

theory Builtin_Facts
  imports Main
begin

text \<open>
  Evidence treats every operator as one constant applied to all its arguments, so that
  congruence and substitution need no normalisation. These are the operators for which HOL has
  no such constant. They appear in no statement: replay unfolds them at the end.
\<close>

definition get :: "('k \<Rightarrow> 'v) \<Rightarrow> 'k \<Rightarrow> 'v" where "get m k = m k"
definition push :: "'a list \<Rightarrow> 'a \<Rightarrow> 'a list" where "push xs x = xs @ [x]"
definition len :: "'a list \<Rightarrow> int" where "len xs = int (length xs)"
definition item :: "'a list \<Rightarrow> int \<Rightarrow> 'a" where "item xs i = xs ! nat i"
definition contains :: "'a list \<Rightarrow> 'a \<Rightarrow> bool" where "contains xs x \<longleftrightarrow> x \<in> set xs"
definition remove :: "'a list \<Rightarrow> 'a \<Rightarrow> 'a list" where "remove xs x = remove1 x xs"

lemmas operator_defs = get_def push_def len_def item_def contains_def remove_def

subsection \<open>Conditionals and integers\<close>

lemma ite_true: "c \<longrightarrow> (if c then a else b) = a"
  by simp

lemma ite_false: "c \<or> (if c then a else b) = b"
  by simp

lemma le_antisym: "a = b \<or> a < b \<or> b < a" for a b :: int
  by auto

lemma mul_nonneg: "a < 0 \<or> b < 0 \<or> 0 \<le> a * b" for a b :: int
  by (auto simp: zero_le_mult_iff)

lemma div_mod: "a = b * (a div b) + a mod b" for a b :: int
  by simp

lemma div_zero: "b = 0 \<longrightarrow> a div b = 0" for a b :: int
  by simp

lemma mod_positive: "0 < b \<longrightarrow> 0 \<le> a mod b \<and> a mod b < b" for a b :: int
  by simp

lemma mod_negative: "b < 0 \<longrightarrow> b < a mod b \<and> a mod b \<le> 0" for a b :: int
  by simp

subsection \<open>Maps and options\<close>

lemma get_put_same: "get (m(k := v)) k = v"
  by (simp add: get_def)

lemma get_put_other: "j = k \<or> get (m(k := v)) j = get m j"
  by (simp add: get_def)

lemma option_cases: "x = None \<or> x = Some (the x)"
  by (cases x) simp_all

lemma some_not_none: "Some x \<noteq> None"
  by simp

lemma the_some: "the (Some x) = x"
  by simp

subsection \<open>Lists\<close>

context
  notes operator_defs [simp]
begin

lemma list_cases: "xs = [] \<or> xs = hd xs # tl xs"
  by (cases xs) simp_all

lemma cons_not_nil: "x # xs \<noteq> []"
  by simp

lemma head_cons: "hd (x # xs) = x"
  by simp

lemma tail_cons: "tl (x # xs) = xs"
  by simp

lemma push_nil: "push [] y = [y]"
  by simp

lemma push_cons: "push (x # xs) y = x # push xs y"
  by simp

lemma len_nonneg: "0 \<le> len xs"
  by simp

lemma len_zero: "len xs = 0 \<longleftrightarrow> xs = []"
  by simp

lemma len_cons: "len (x # xs) = len xs + 1"
  by simp

lemma len_push: "len (push xs x) = len xs + 1"
  by simp

lemma len_remove: "contains xs x \<longrightarrow> len xs = len (remove xs x) + 1"
  by (induction xs) auto

lemma contains_nil: "\<not> contains [] y"
  by simp

lemma contains_cons: "contains (x # xs) y \<longleftrightarrow> y = x \<or> contains xs y"
  by simp

lemma contains_push: "contains (push xs x) y \<longleftrightarrow> y = x \<or> contains xs y"
  by simp

lemma contains_remove_other: "y = x \<or> (contains (remove xs x) y \<longleftrightarrow> contains xs y)"
  by (cases "y = x") simp_all

lemma contains_remove_same: "distinct xs \<longrightarrow> \<not> contains (remove xs x) x"
  by simp

lemma distinct_nil: "distinct []"
  by simp

lemma distinct_cons: "distinct (x # xs) \<longleftrightarrow> distinct xs \<and> \<not> contains xs x"
  by auto

lemma distinct_push: "distinct (push xs x) \<longleftrightarrow> distinct xs \<and> \<not> contains xs x"
  by simp

lemma distinct_remove: "distinct xs \<longrightarrow> distinct (remove xs x)"
  by simp

lemma remove_absent: "contains xs x \<or> remove xs x = xs"
  by (cases "x \<in> set xs") (simp_all add: remove1_idem)

lemma remove_cons: "remove (x # xs) y = (if y = x then xs else x # remove xs y)"
  by simp

lemma nth_cons: "0 \<le> i \<longrightarrow> item (x # xs) i = (if i = 0 then x else item xs (i - 1))"
  by (simp add: nat_diff_distrib)

lemma nth_push: "0 \<le> i \<and> i \<le> len xs \<longrightarrow> item (push xs x) i = (if i = len xs then x else item xs i)"
  by (auto simp: nth_append)

lemma contains_nth: "0 \<le> i \<and> i < len xs \<longrightarrow> contains xs (item xs i)"
  by (simp add: nat_less_iff)

end

hide_const (open) get push len item contains remove

end
