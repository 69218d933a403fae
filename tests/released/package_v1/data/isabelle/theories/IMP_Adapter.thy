section \<open>The adapter for IMP\<close>

theory IMP_Adapter
  imports "HOL-Hoare_Parallel.RG_Hoare" Kernel_Rules
begin

text \<open>Syntax, semantics, validity and proof system are those of HOL-Hoare\_Parallel.
  The terminal statement is @{term None}, and there is no static configuration.\<close>

definition imp_tran :: "unit \<Rightarrow> ('s com option, 's) transitions"
  where "imp_tran \<Gamma> = ctran"

definition imp_validity :: "unit \<Rightarrow> 's com option \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool"
  where "imp_validity \<Gamma> p pre rely guar post \<longleftrightarrow> (\<exists>c. p = Some c \<and> \<Turnstile> c sat [pre, rely, guar, post])"

definition imp_hoare :: "unit \<Rightarrow> 's com option \<Rightarrow> 's set \<Rightarrow> 's rel \<Rightarrow> 's rel \<Rightarrow> 's set \<Rightarrow> bool"
  where "imp_hoare \<Gamma> p pre rely guar post \<longleftrightarrow> (\<exists>c. p = Some c \<and> \<turnstile> c sat [pre, rely, guar, post])"

lemma None_no_ctran [simp]: "((None, s), x) \<notin> ctran"
  by (cases x) (auto elim: ctran.cases)

lemma progressive_ctran: "progressive ctran"
  by (simp add: progressive_def)

lemma cptn_eq_cpts: "cptn = cpts ctran"
proof (intro set_eqI iffI)
  show "cs \<in> cpts ctran" if "cs \<in> cptn" for cs :: "'a confs"
    using that by induction auto
  show "cs \<in> cptn" if "cs \<in> cpts ctran" for cs :: "'a confs"
    using that by induction (auto intro: cptn.intros)
qed

lemma com_validity_iff_valid:
  "\<Turnstile> c sat [pre, rely, guar, post] \<longleftrightarrow> valid ctran {None} (Some c) pre rely guar post"
proof -
  have etran: "(x, y) \<in> etran \<longleftrightarrow> fst x = fst y" for x y :: "'a conf"
    by (cases x; cases y) (auto elim: etranE intro: Env)
  have "cs \<in> cp (Some c) s \<inter> assum (pre, rely) \<longleftrightarrow> cs \<in> cpts_from ctran (Some c, s) \<inter> assumption pre rely"
    for cs s
    by (cases "cs = []")
      (auto simp: cp_def assum_def cpts_from_def assumption_def cptn_eq_cpts etran hd_conv_nth
        successively_conv_nth)
  moreover have "comm (guar, post) = commitment ctran {None} guar post"
    by (simp add: comm_def commitment_def successively_conv_nth)
  ultimately show ?thesis
    unfolding com_validity_def valid_def subset_iff by presburger
qed

global_interpretation IMP: PiCore_kernel None imp_tran imp_validity imp_hoare id
  by unfold_locales
    (auto simp: imp_tran_def imp_validity_def imp_hoare_def com_validity_iff_valid valid_def dest!: rgsound)

end
