section \<open>CSimpl with variants\<close>

theory CSimpl_Variants
  imports CSimpl_Adapter Monitor
begin

subsection \<open>Annotated commands\<close>

datatype (dead 'v, dead 'p, dead 'f) annotated_csimpl =
    Skip
  | Throw
  | Basic "'v \<Rightarrow> 'v"
  | Spec "'v rel"
  | Seq "('v, 'p, 'f) annotated_csimpl" "('v, 'p, 'f) annotated_csimpl"
  | Await "'v set" "('v, 'p, 'f) annotated_csimpl"
  | Cond "'v set" "('v, 'p, 'f) annotated_csimpl" "('v, 'p, 'f) annotated_csimpl"
  | While "'v set" "('v, 'p, 'f) annotated_csimpl"
  | Call 'p
  | DynCom "'v \<Rightarrow> ('v, 'p, 'f) annotated_csimpl"
  | Guard 'f "'v set" "('v, 'p, 'f) annotated_csimpl"
  | Catch "('v, 'p, 'f) annotated_csimpl" "('v, 'p, 'f) annotated_csimpl"
  | Loop "int option" "'v set" "'v \<Rightarrow> int" "('v, 'p, 'f) annotated_csimpl"
    \<comment> \<open>the variant's value at the previous test, the test, the variant and the body\<close>

type_synonym ('v, 'p, 'f) annotated_procedures = "'p \<Rightarrow> ('v, 'p, 'f) annotated_csimpl option"

abbreviation "WhileDecreases \<equiv> Loop None"

definition havoc :: "('w \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('w \<Rightarrow> 'v \<Rightarrow> 'v) \<Rightarrow> ('v, 'p, 'f) annotated_csimpl"
  where "havoc r f = Spec {(s, f w s) | s w. r w s}"

primrec erase :: "('v, 'p, 'f) annotated_csimpl \<Rightarrow> ('v, 'p, 'f) csimpl"
  where
    "erase Skip = csimpl.Skip"
  | "erase Throw = csimpl.Throw"
  | "erase (Basic f) = csimpl.Basic f"
  | "erase (Spec r) = csimpl.Spec r"
  | "erase (Seq c1 c2) = csimpl.Seq (erase c1) (erase c2)"
  | "erase (Await b c) = csimpl.Await b (erase c)"
  | "erase (Cond b c1 c2) = csimpl.Cond b (erase c1) (erase c2)"
  | "erase (While b c) = csimpl.While b (erase c)"
  | "erase (Call p) = csimpl.Call p"
  | "erase (DynCom c) = csimpl.DynCom (\<lambda>s. erase (c s))"
  | "erase (Guard fault b c) = csimpl.Guard fault b (erase c)"
  | "erase (Catch c1 c2) = csimpl.Catch (erase c1) (erase c2)"
  | "erase (Loop previous b v c) = csimpl.While b (erase c)"

definition erase_table :: "('v, 'p, 'f) annotated_procedures \<Rightarrow> ('v, 'p, 'f) procedures"
  where "erase_table \<Gamma> p = map_option erase (\<Gamma> p)"

text \<open>The steps between normal states.\<close>

primrec annotated_step :: "('v, 'p, 'f) annotated_procedures \<Rightarrow>
    ('v, 'p, 'f) annotated_csimpl \<Rightarrow> 'v \<Rightarrow> ('v, 'p, 'f) annotated_csimpl \<Rightarrow> 'v \<Rightarrow> bool"
  where
    "annotated_step \<Gamma> Skip s d t \<longleftrightarrow> False"
  | "annotated_step \<Gamma> Throw s d t \<longleftrightarrow> False"
  | "annotated_step \<Gamma> (Basic f) s d t \<longleftrightarrow> d = Skip \<and> t = f s"
  | "annotated_step \<Gamma> (Spec r) s d t \<longleftrightarrow> d = Skip \<and> (s, t) \<in> r"
  | "annotated_step \<Gamma> (Seq c1 c2) s d t \<longleftrightarrow> (\<exists>e. d = Seq e c2 \<and> annotated_step \<Gamma> c1 s e t) \<or>
      t = s \<and> (c1 = Skip \<and> d = c2 \<or> c1 = Throw \<and> d = Throw)"
  | "annotated_step \<Gamma> (Await b c) s d t \<longleftrightarrow> s \<in> b \<and> (d = Skip \<or> d = Throw) \<and>
      ((erase c, Normal s), (erase d, Normal t)) \<in> (csimpl_step (erase_table \<Gamma>))\<^sup>*"
  | "annotated_step \<Gamma> (Cond b c1 c2) s d t \<longleftrightarrow> t = s \<and> d = (if s \<in> b then c1 else c2)"
  | "annotated_step \<Gamma> (While b c) s d t \<longleftrightarrow> t = s \<and> d = (if s \<in> b then Seq c (While b c) else Skip)"
  | "annotated_step \<Gamma> (Call p) s d t \<longleftrightarrow> t = s \<and> \<Gamma> p = Some d \<and> erase d \<noteq> csimpl.Call p"
  | "annotated_step \<Gamma> (DynCom c) s d t \<longleftrightarrow> t = s \<and> d = c s"
  | "annotated_step \<Gamma> (Guard fault b c) s d t \<longleftrightarrow> t = s \<and> s \<in> b \<and> d = c"
  | "annotated_step \<Gamma> (Catch c1 c2) s d t \<longleftrightarrow> (\<exists>e. d = Catch e c2 \<and> annotated_step \<Gamma> c1 s e t) \<or>
      t = s \<and> (c1 = Skip \<and> d = Skip \<or> c1 = Throw \<and> d = c2)"
  | "annotated_step \<Gamma> (Loop previous b v c) s d t \<longleftrightarrow>
      t = s \<and> d = (if s \<in> b then Seq c (Loop (Some (v s)) b v c) else Skip)"

fun await_entry :: "('v, 'p, 'f) annotated_csimpl \<Rightarrow> 'v \<Rightarrow> ('v, 'p, 'f) annotated_csimpl option"
  where
    "await_entry (Await b c) s = (if s \<in> b then Some c else None)"
  | "await_entry (Seq c1 c2) s = await_entry c1 s"
  | "await_entry (Catch c1 c2) s = await_entry c1 s"
  | "await_entry _ s = None"

fun wrong_test :: "('v, 'p, 'f) annotated_csimpl \<Rightarrow> 'v \<Rightarrow> bool"
  where
    "wrong_test (Loop previous b v c) s \<longleftrightarrow> s \<in> b \<and> \<not> descends previous (v s)"
  | "wrong_test (Seq c1 c2) s \<longleftrightarrow> wrong_test c1 s"
  | "wrong_test (Catch c1 c2) s \<longleftrightarrow> wrong_test c1 s"
  | "wrong_test _ s \<longleftrightarrow> False"

text \<open>A call may recur for ever, so it counts as a loop without a variant.\<close>

primrec loops_have_variants :: "('v, 'p, 'f) annotated_csimpl \<Rightarrow> bool"
  where
    "loops_have_variants Skip \<longleftrightarrow> True"
  | "loops_have_variants Throw \<longleftrightarrow> True"
  | "loops_have_variants (Basic f) \<longleftrightarrow> True"
  | "loops_have_variants (Spec r) \<longleftrightarrow> True"
  | "loops_have_variants (Seq c1 c2) \<longleftrightarrow> loops_have_variants c1 \<and> loops_have_variants c2"
  | "loops_have_variants (Await b c) \<longleftrightarrow> loops_have_variants c"
  | "loops_have_variants (Cond b c1 c2) \<longleftrightarrow> loops_have_variants c1 \<and> loops_have_variants c2"
  | "loops_have_variants (While b c) \<longleftrightarrow> False"
  | "loops_have_variants (Call p) \<longleftrightarrow> False"
  | "loops_have_variants (DynCom c) \<longleftrightarrow> All (\<lambda>s. loops_have_variants (c s))"
  | "loops_have_variants (Guard fault b c) \<longleftrightarrow> loops_have_variants c"
  | "loops_have_variants (Catch c1 c2) \<longleftrightarrow> loops_have_variants c1 \<and> loops_have_variants c2"
  | "loops_have_variants (Loop previous b v c) \<longleftrightarrow> loops_have_variants c"


subsection \<open>The monitor\<close>

lemma erase_final [simp]:
  "erase c = csimpl.Skip \<longleftrightarrow> c = Skip" "csimpl.Skip = erase c \<longleftrightarrow> c = Skip"
  "erase c = csimpl.Throw \<longleftrightarrow> c = Throw" "csimpl.Throw = erase c \<longleftrightarrow> c = Throw"
  by (cases c; simp)+

lemma annotated_step_real:
  "annotated_step \<Gamma> c s d t \<Longrightarrow> ((erase c, Normal s), (erase d, Normal t)) \<in> csimpl_step (erase_table \<Gamma>)"
proof (induction c arbitrary: d)
  case (Call p)
  then show ?case by (auto intro!: csimpl_step.Call simp: erase_table_def)
next
  case (Seq c1 c2)
  from Seq.prems show ?case by (auto intro!: csimpl_step.Seq Seq.IH(1) SeqSkip SeqThrow)
next
  case (Catch c1 c2)
  from Catch.prems show ?case by (auto intro!: csimpl_step.Catch Catch.IH(1) CatchSkip CatchThrow)
next
  case (DynCom c)
  then show ?case using csimpl_step.DynCom[of "\<lambda>s. erase (c s)" s] by simp
qed (auto intro: csimpl_step.intros)

lemma real_step_annotated:
  "((erase c, Normal s), (e, Normal t)) \<in> csimpl_step (erase_table \<Gamma>) \<Longrightarrow> \<exists>d. e = erase d \<and> annotated_step \<Gamma> c s d t"
proof (induction c arbitrary: e)
  case (Seq c1 c2)
  from Seq.prems[unfolded erase.simps] show ?case
  proof (cases rule: Seq_stepE)
    case (inside e1)
    with Seq.IH(1) obtain d where "e1 = erase d" and "annotated_step \<Gamma> c1 s d t" by blast
    with inside show ?thesis by (intro exI[of _ "Seq d c2"]) simp
  qed auto
next
  case (Catch c1 c2)
  from Catch.prems[unfolded erase.simps] show ?case
  proof (cases rule: Catch_stepE)
    case (inside e1)
    with Catch.IH(1) obtain d where "e1 = erase d" and "annotated_step \<Gamma> c1 s d t" by blast
    with inside show ?thesis by (intro exI[of _ "Catch d c2"]) simp
  qed auto
next
  case (Call p)
  then show ?case by (auto elim!: csimpl_stepE simp: erase_table_def)
qed (auto elim!: csimpl_stepE)

lemma runs_before:
  "runs_first (annotated_step \<Gamma>) await_entry wrong_test (\<lambda>c. Seq c c2) {Skip, Throw}"
  "runs_first (annotated_step \<Gamma>) await_entry wrong_test (\<lambda>c. Catch c c2) {Skip, Throw}"
  by (auto simp: runs_first_def)

abbreviation "csimpl_halts \<Gamma> c \<equiv> halts_unless_wrong (annotated_step \<Gamma>) await_entry wrong_test c"

theorem csimpl_variants_terminate: "loops_have_variants c \<Longrightarrow> csimpl_halts \<Gamma> c"
proof -
  have final: "csimpl_halts \<Gamma> Skip" "csimpl_halts \<Gamma> Throw" by (rule halts_unless_wrongI; simp)+
  have both: "csimpl_halts \<Gamma> (Seq c1 c2)" "csimpl_halts \<Gamma> (Catch c1 c2)"
    if "csimpl_halts \<Gamma> c1" and "csimpl_halts \<Gamma> c2" for c1 c2
    by (rule runs_before[THEN halts_unless_wrong_first, OF that(1)], rule halts_unless_wrongI;
        auto simp: final that(2))+
  show "loops_have_variants c \<Longrightarrow> csimpl_halts \<Gamma> c"
  proof (induction c)
    case (Loop previous b v c)
    show ?case
    proof (induction previous rule: descends_induct)
      case (test previous)
      with Loop show ?case by - (rule halts_unless_wrongI; auto simp: final both)
    qed
  qed (simp add: final both; fail | rule halts_unless_wrongI; auto simp: final split: if_splits)+
qed

global_interpretation Annotated_CSimpl: Monitor csimpl.Skip csimpl_tran csimpl_validity csimpl_hoare Normal
  Skip erase erase_table annotated_step await_entry wrong_test loops_have_variants
  by unfold_locales
    (auto simp: csimpl_tran_def csimpl_variants_terminate intro: annotated_step_real dest: real_step_annotated)

end
