section \<open>CSimpl: syntax and semantics\<close>

theory CSimpl_Semantics
  imports Computations
begin

datatype (dead 'v, dead 'p, dead 'f) csimpl =
    Skip
  | Throw
  | Basic "'v \<Rightarrow> 'v"
  | Spec "'v rel"
  | Seq "('v, 'p, 'f) csimpl" "('v, 'p, 'f) csimpl"
  | Await "'v set" "('v, 'p, 'f) csimpl"
  | Cond "'v set" "('v, 'p, 'f) csimpl" "('v, 'p, 'f) csimpl"
  | While "'v set" "('v, 'p, 'f) csimpl"
  | Call 'p
  | DynCom "'v \<Rightarrow> ('v, 'p, 'f) csimpl"
  | Guard 'f "'v set" "('v, 'p, 'f) csimpl"
  | Catch "('v, 'p, 'f) csimpl" "('v, 'p, 'f) csimpl"

datatype ('v, 'f) xstate = Normal 'v | Abrupt 'v | Fault 'f | Stuck

type_synonym ('v, 'p, 'f) procedures = "'p \<Rightarrow> ('v, 'p, 'f) csimpl option"

text \<open>Chooses values @{term w} that satisfy @{term r} and stores them with @{term f}.\<close>

definition havoc :: "('w \<Rightarrow> 'v \<Rightarrow> bool) \<Rightarrow> ('w \<Rightarrow> 'v \<Rightarrow> 'v) \<Rightarrow> ('v, 'p, 'f) csimpl"
  where "havoc r f = Spec {(s, f w s) | s w. r w s}"

text \<open>A procedure whose body is its own call takes no step, where it would otherwise repeat one
  that changes nothing.\<close>

inductive_set csimpl_step ::
    "('v, 'p, 'f) procedures \<Rightarrow> (('v, 'p, 'f) csimpl, ('v, 'f) xstate) transitions" for \<Gamma>
  where
    Basic: "((Basic f, Normal s), (Skip, Normal (f s))) \<in> csimpl_step \<Gamma>"
  | Spec: "(s, t) \<in> r \<Longrightarrow> ((Spec r, Normal s), (Skip, Normal t)) \<in> csimpl_step \<Gamma>"
  | SpecStuck: "\<forall>t. (s, t) \<notin> r \<Longrightarrow> ((Spec r, Normal s), (Skip, Stuck)) \<in> csimpl_step \<Gamma>"
  | Seq: "((c1, x), (c1', y)) \<in> csimpl_step \<Gamma> \<Longrightarrow> ((Seq c1 c2, x), (Seq c1' c2, y)) \<in> csimpl_step \<Gamma>"
  | SeqSkip: "((Seq Skip c2, Normal s), (c2, Normal s)) \<in> csimpl_step \<Gamma>"
  | SeqThrow: "((Seq Throw c2, Normal s), (Throw, Normal s)) \<in> csimpl_step \<Gamma>"
  | Await: "s \<in> b \<Longrightarrow> ((c, Normal s), (Skip, y)) \<in> (csimpl_step \<Gamma>)\<^sup>* \<Longrightarrow>
      ((Await b c, Normal s), (Skip, y)) \<in> csimpl_step \<Gamma>"
  | AwaitThrow: "s \<in> b \<Longrightarrow> ((c, Normal s), (Throw, Normal t)) \<in> (csimpl_step \<Gamma>)\<^sup>* \<Longrightarrow>
      ((Await b c, Normal s), (Throw, Normal t)) \<in> csimpl_step \<Gamma>"
  | CondT: "s \<in> b \<Longrightarrow> ((Cond b c1 c2, Normal s), (c1, Normal s)) \<in> csimpl_step \<Gamma>"
  | CondF: "s \<notin> b \<Longrightarrow> ((Cond b c1 c2, Normal s), (c2, Normal s)) \<in> csimpl_step \<Gamma>"
  | WhileT: "s \<in> b \<Longrightarrow> ((While b c, Normal s), (Seq c (While b c), Normal s)) \<in> csimpl_step \<Gamma>"
  | WhileF: "s \<notin> b \<Longrightarrow> ((While b c, Normal s), (Skip, Normal s)) \<in> csimpl_step \<Gamma>"
  | Call: "\<Gamma> p = Some c \<Longrightarrow> c \<noteq> Call p \<Longrightarrow> ((Call p, Normal s), (c, Normal s)) \<in> csimpl_step \<Gamma>"
  | CallUndefined: "\<Gamma> p = None \<Longrightarrow> ((Call p, Normal s), (Skip, Stuck)) \<in> csimpl_step \<Gamma>"
  | DynCom: "((DynCom c, Normal s), (c s, Normal s)) \<in> csimpl_step \<Gamma>"
  | Guard: "s \<in> b \<Longrightarrow> ((Guard fault b c, Normal s), (c, Normal s)) \<in> csimpl_step \<Gamma>"
  | GuardFault: "s \<notin> b \<Longrightarrow> ((Guard fault b c, Normal s), (Skip, Fault fault)) \<in> csimpl_step \<Gamma>"
  | Catch: "((c1, x), (c1', y)) \<in> csimpl_step \<Gamma> \<Longrightarrow> ((Catch c1 c2, x), (Catch c1' c2, y)) \<in> csimpl_step \<Gamma>"
  | CatchSkip: "((Catch Skip c2, Normal s), (Skip, Normal s)) \<in> csimpl_step \<Gamma>"
  | CatchThrow: "((Catch Throw c2, Normal s), (c2, Normal s)) \<in> csimpl_step \<Gamma>"
  | Propagate: "x \<notin> range Normal \<Longrightarrow> c \<noteq> Skip \<Longrightarrow> ((c, x), (Skip, x)) \<in> csimpl_step \<Gamma>"
  monos rtrancl_mono

lemma Skip_no_step [simp]: "((Skip, x), y) \<notin> csimpl_step \<Gamma>"
  and Throw_no_step [simp]: "((Throw, Normal s), y) \<notin> csimpl_step \<Gamma>"
  by (cases y; auto elim: csimpl_step.cases)+

inductive_cases csimpl_stepE:
  "((Basic f, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  "((Spec r, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  "((Await b c, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  "((Cond b c1 c2, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  "((While b c, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  "((Call p, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  "((DynCom d, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  "((Guard fault b c, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"

lemma Seq_stepE [consumes 1, case_names inside skip throw]:
  assumes "((Seq c1 c2, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  obtains c1' where "c' = Seq c1' c2" and "((c1, Normal s), (c1', y)) \<in> csimpl_step \<Gamma>"
    | "c1 = Skip" and "c' = c2" and "y = Normal s"
    | "c1 = Throw" and "c' = Throw" and "y = Normal s"
  using assms by cases auto

lemma Catch_stepE [consumes 1, case_names inside skip throw]:
  assumes "((Catch c1 c2, Normal s), (c', y)) \<in> csimpl_step \<Gamma>"
  obtains c1' where "c' = Catch c1' c2" and "((c1, Normal s), (c1', y)) \<in> csimpl_step \<Gamma>"
    | "c1 = Skip" and "c' = Skip" and "y = Normal s"
    | "c1 = Throw" and "c' = c2" and "y = Normal s"
  using assms by cases auto

lemma csimpl_no_cycle:
  "Seq c1 c \<noteq> c" "Catch c1 c \<noteq> c" "Cond b c c2 \<noteq> c" "Cond b c1 c \<noteq> c" "Guard fault b c \<noteq> c"
  by (induction c arbitrary: c1 c2 b fault) auto

lemma DynCom_no_cycle: "c = DynCom d \<Longrightarrow> d s \<noteq> c"
proof (induction c arbitrary: d)
  case (DynCom e)
  then show ?case using DynCom.IH[of "e s" e] by auto
qed auto

lemma csimpl_step_changes: "((c, x), (c', y)) \<in> csimpl_step \<Gamma> \<Longrightarrow> c' \<noteq> c"
  by (induction rule: csimpl_step.induct[split_format (complete)])
    (simp_all add: csimpl_no_cycle[THEN not_sym] DynCom_no_cycle eq_commute[of Skip])

text \<open>An exception that leaves an event's body would merely block the event. This further step
  makes it visible in the state.\<close>

definition csimpl_tran :: "('v, 'p, 'f) procedures \<Rightarrow> (('v, 'p, 'f) csimpl, ('v, 'f) xstate) transitions"
  where "csimpl_tran \<Gamma> = csimpl_step \<Gamma> \<union> {((Throw, Normal s), (Skip, Abrupt s)) | s. True}"

lemma progressive_csimpl_tran: "progressive (csimpl_tran \<Gamma>)"
  by (auto simp: progressive_def csimpl_tran_def dest: csimpl_step_changes)

end
