section \<open>From BPEL to event systems\<close>

theory BPEL_Compile
  imports BPEL_Semantics Bisimulation IMP_Adapter
begin

type_synonym ('l, 's) imp_system = "('l, 's, 's com option) esys"

subsection \<open>The translation\<close>

text \<open>\<open>tag\<close> makes an event's label from a step's. With @{term id}, the labels stay structured.\<close>

definition event_body :: "'s links \<Rightarrow> ('s \<Rightarrow> 's) \<Rightarrow> 's com"
  where "event_body ls update =
    (if sources ls = [] then com.Basic update else com.Seq (com.Basic update) (com.Basic (fire ls)))"

definition step_event :: "'l \<Rightarrow> 's links \<Rightarrow> 's effect \<Rightarrow> ('l, 's) imp_system"
  where "step_event l ls effect =
    AtomEvt ((\<lambda>(guard, update). (l, {s. ready ls s \<and> guard s}, Some (event_body ls update))) ` effect)"

primrec timer_effect :: "'s timer \<Rightarrow> 's effect"
  where
    "timer_effect (Deadline clock deadline guard update) =
      with_input (\<lambda>now s. value_of clock s \<le> now \<and> deadline s \<le> now \<and> guard s) (\<lambda>now s. store clock now (update s))"
  | "timer_effect (AnyTime effect) = effect"

definition true_effect :: "'s test \<Rightarrow> 's effect"
  where "true_effect test = (\<lambda>(guard, condition, yes, no). (\<lambda>s. guard s \<and> condition s, yes)) ` test"

definition false_effect :: "'s test \<Rightarrow> 's effect"
  where "false_effect test = (\<lambda>(guard, condition, yes, no). (\<lambda>s. guard s \<and> \<not> condition s, no)) ` test"

definition flow_effect :: "'s link list \<Rightarrow> 's effect \<Rightarrow> 's effect"
  where "flow_effect declared effect = (\<lambda>(guard, update). (guard, \<lambda>s. unset declared (update s))) ` effect"

definition incoming :: "'s links \<Rightarrow> 's links"
  where "incoming ls = Links (targets ls) (join_condition ls) []"

definition and_then :: "('l, 's) imp_system \<Rightarrow> ('l, 's) imp_system \<Rightarrow> ('l, 's) imp_system"
  where "and_then S T = (if T = IMP.Fin then S else EvtSeq S T)"

text \<open>A finished system would block a sequence or a loop, so a silent step stands in for it.\<close>

definition operand :: "('l, 's) imp_system \<Rightarrow> ('l, 's) imp_system"
  where "operand S = (if S = IMP.Fin then EvtIter {} IMP.Fin else S)"

definition handling_system ::
    "'l \<Rightarrow> 's links \<Rightarrow> ('l, 's) imp_system \<Rightarrow> ('s \<Rightarrow> 's) \<Rightarrow> ('l, 's) imp_system"
  where "handling_system l ls S update =
    (let closing = step_event l (outgoing ls) (without_input (\<lambda>_. True) update)
     in if sources ls = [] then S else if S = IMP.Fin then closing else EvtSeq S closing)"

primrec compile :: "(step_label \<Rightarrow> 'l) \<Rightarrow> 's activity \<Rightarrow> ('l, 's) imp_system"
  and compile_handlers :: "(step_label \<Rightarrow> 'l) \<Rightarrow> 's handlers \<Rightarrow> ('l, 's) imp_system"
  and compile_catches :: "(step_label \<Rightarrow> 'l) \<Rightarrow> 's links \<Rightarrow> 's catches \<Rightarrow> ('l, 's) imp_system"
  where
    "compile tag (Invoke name op ls effect C) =
      (if C = NoCatch then step_event (tag (Invoked name op)) ls effect
       else EvtChoice (step_event (tag (Invoked name op)) ls effect) (compile_catches tag ls C))"
  | "compile tag (Receive name op ls effect) = step_event (tag (Received name op)) ls effect"
  | "compile tag (Reply name op ls effect) = step_event (tag (Replied name op)) ls effect"
  | "compile tag (Assign name ls effect) = step_event (tag (Assigned name)) ls effect"
  | "compile tag (Wait name ls timer) = step_event (tag (Waited name)) ls (timer_effect timer)"
  | "compile tag (Empty name ls effect) = step_event (tag (Passed name)) ls effect"
  | "compile tag (Sequence A B) = EvtSeq (operand (compile tag A)) (compile tag B)"
  | "compile tag (IfElse name ls test A B) =
      EvtChoice
        (and_then (step_event (tag (Decided name True)) ls (true_effect test)) (compile tag A))
        (and_then (step_event (tag (Decided name False)) ls (false_effect test)) (compile tag B))"
  | "compile tag (WhileDo condition A) = EvtIter (Collect condition) (operand (compile tag A))"
  | "compile tag (Flow name ls effect declared A) =
      and_then (step_event (tag (Entered name)) ls (flow_effect declared effect)) (compile tag A)"
  | "compile tag (Parallel A B) = EvtJoin (compile tag A) (compile tag B)"
  | "compile tag (Pick H) = compile_handlers tag H"
  | "compile tag (Either A B) = EvtChoice (operand (compile tag A)) (operand (compile tag B))"
  | "compile tag Done = IMP.Fin"
  | "compile_handlers tag (OnMessage name op ls effect A) =
      and_then (step_event (tag (Picked name op)) ls effect) (compile tag A)"
  | "compile_handlers tag (OnAlarm name ls timer A) =
      and_then (step_event (tag (Alarmed name)) ls (timer_effect timer)) (compile tag A)"
  | "compile_handlers tag (OrOn H H') = EvtChoice (compile_handlers tag H) (compile_handlers tag H')"
  | "compile_catches tag ls NoCatch = AtomEvt {}"
  | "compile_catches tag ls (OnFault name fault effect A update) =
      and_then (step_event (tag (Faulted name fault)) (incoming ls) effect)
        (handling_system (tag (Passed name)) ls (compile tag A) update)"
  | "compile_catches tag ls (OrCatch C C') = EvtChoice (compile_catches tag ls C) (compile_catches tag ls C')"

primrec action_of :: "(step_label \<Rightarrow> 'l) \<Rightarrow> step_label option \<Rightarrow> 'l action"
  where
    "action_of tag None = Internal"
  | "action_of tag (Some l) = Whole (tag l)"


subsection \<open>The steps of event systems\<close>

lemma runs_iff:
  "((Some P, s), (None, t)) \<in> ctran\<^sup>* \<longleftrightarrow> (\<exists>x. ((Some P, s), x) \<in> ctran \<and> (x, (None, t)) \<in> ctran\<^sup>*)"
  by (blast elim: converse_rtranclE intro: converse_rtrancl_into_rtrancl)

lemma finished_runs_iff: "((None, s), (None, t)) \<in> ctran\<^sup>* \<longleftrightarrow> t = s"
  by (auto elim: converse_rtranclE)

lemma Basic_step_iff: "((Some (com.Basic f), s), x) \<in> ctran \<longleftrightarrow> x = (None, f s)"
  by (cases x) (auto elim: ctran.cases intro: ctran.Basic)

lemma Basic_Seq_step_iff: "((Some (com.Seq (com.Basic f) P), s), x) \<in> ctran \<longleftrightarrow> x = (Some P, f s)"
  by (cases x) (auto elim!: ctran.cases intro: ctran.intros)

lemma Basic_runs_iff: "((Some (com.Basic f), s), (None, t)) \<in> ctran\<^sup>* \<longleftrightarrow> t = f s"
  by (simp add: runs_iff Basic_step_iff finished_runs_iff)

lemma Basic_Seq_runs_iff:
  "((Some (com.Seq (com.Basic f) P), s), (None, t)) \<in> ctran\<^sup>* \<longleftrightarrow> ((Some P, f s), (None, t)) \<in> ctran\<^sup>*"
  by (subst runs_iff) (simp add: Basic_Seq_step_iff)

lemma fire_nothing: "sources ls = [] \<Longrightarrow> fire ls s = s"
  by (simp add: fire_def)

lemma event_body_runs_iff: "((Some (event_body ls update), s), (None, t)) \<in> ctran\<^sup>* \<longleftrightarrow> t = fire ls (update s)"
  by (simp add: event_body_def Basic_runs_iff Basic_Seq_runs_iff fire_nothing)

lemma AtomEvt_step_iff: "IMP.es_step () (AtomEvt ev) s a S t \<longleftrightarrow>
    S = IMP.Fin \<and> (\<exists>(l, g, P)\<in>ev. a = Whole l \<and> s \<in> g \<and> ((P, s), (None, t)) \<in> ctran\<^sup>*)"
  by (auto elim!: IMP.AtomEvtE intro!: IMP.es_step.AtomEvt simp: imp_tran_def)

lemma step_event_iff: "IMP.es_step () (step_event l ls effect) s a S t \<longleftrightarrow>
    a = Whole l \<and> S = IMP.Fin \<and> ready ls s \<and> (\<exists>r. performs effect s r \<and> t = fire ls r)"
  by (simp add: step_event_def AtomEvt_step_iff event_body_runs_iff performs_def split_def) blast

lemma EvtSeq_step_iff: "IMP.es_step () (EvtSeq S T) s a U t \<longleftrightarrow>
    (\<exists>S'. IMP.es_step () S s a S' t \<and> U = (if S' = IMP.Fin then T else EvtSeq S' T))"
  by (auto elim!: IMP.EvtSeqE intro: IMP.es_step.intros)

lemma EvtChoice_step_iff:
  "IMP.es_step () (EvtChoice S T) s a U t \<longleftrightarrow> IMP.es_step () S s a U t \<or> IMP.es_step () T s a U t"
  by (auto elim!: IMP.EvtChoiceE intro: IMP.es_step.intros)

lemma EvtJoin_step_iff: "IMP.es_step () (EvtJoin S T) s a U t \<longleftrightarrow>
    (\<exists>S'. IMP.es_step () S s a S' t \<and> U = EvtJoin S' T) \<or> (\<exists>T'. IMP.es_step () T s a T' t \<and> U = EvtJoin S T') \<or>
    S = IMP.Fin \<and> T = IMP.Fin \<and> a = Internal \<and> U = IMP.Fin \<and> t = s"
  by (auto elim!: IMP.EvtJoinE intro: IMP.es_step.intros)

lemma EvtIter_step_iff: "IMP.es_step () (EvtIter b S) s a U t \<longleftrightarrow>
    a = Internal \<and> t = s \<and> (if s \<in> b then S \<noteq> IMP.Fin \<and> U = EvtSeq S (EvtIter b S) else U = IMP.Fin)"
  by (auto elim!: IMP.EvtIterE intro: IMP.es_step.intros)

lemma and_then_step_iff: "IMP.es_step () (and_then (step_event l ls effect) T) s a U t \<longleftrightarrow>
    a = Whole l \<and> U = T \<and> ready ls s \<and> (\<exists>r. performs effect s r \<and> t = fire ls r)"
  by (auto simp: and_then_def EvtSeq_step_iff step_event_iff)


subsection \<open>The translation is correct\<close>

lemma performs_timer_effect: "performs (timer_effect timer) s t \<longleftrightarrow> expires timer s t"
  by (cases timer) (auto simp: performs_with_input)

lemma performs_true_effect: "performs (true_effect test) s t \<longleftrightarrow> decides test True s t"
  and performs_false_effect: "performs (false_effect test) s t \<longleftrightarrow> decides test False s t"
  by (simp_all add: performs_def decides_def true_effect_def false_effect_def split_def)

lemma performs_flow_effect:
  "performs (flow_effect declared effect) s t \<longleftrightarrow> (\<exists>r. performs effect s r \<and> t = unset declared r)"
  by (simp add: performs_def flow_effect_def split_def) blast

lemma ready_incoming: "ready (incoming ls) s \<longleftrightarrow> ready ls s" and fire_incoming: "fire (incoming ls) s = s"
  by (simp_all add: incoming_def ready_def fire_def)

lemma step_event_unfinished: "step_event l ls effect \<noteq> IMP.Fin"
  by (simp add: step_event_def)

lemma operand_unfinished: "operand S \<noteq> IMP.Fin"
  by (simp add: operand_def)

lemma compile_handlers_unfinished: "compile_handlers tag H \<noteq> IMP.Fin"
  by (cases H) (simp_all add: and_then_def step_event_unfinished)

lemma compile_finished_iff: "compile tag A = IMP.Fin \<longleftrightarrow> A = Done"
  by (cases A) (simp_all add: and_then_def step_event_unfinished compile_handlers_unfinished)

lemma operand_step_iff: "IMP.es_step () (operand (compile tag A)) s a S t \<longleftrightarrow>
    IMP.es_step () (compile tag A) s a S t \<or> A = Done \<and> a = Internal \<and> S = IMP.Fin \<and> t = s"
  by (auto simp: operand_def compile_finished_iff EvtIter_step_iff)

lemma compile_handling:
  "compile tag (handling name ls A update) = handling_system (tag (Passed name)) ls (compile tag A) update"
  by (simp add: handling_def handling_system_def operand_def compile_finished_iff Let_def)

lemma handlers_step_iff: "IMP.es_step () (compile_handlers tag H) s a S t \<longleftrightarrow>
    (\<exists>l A. a = Whole (tag l) \<and> S = compile tag A \<and> handler_step H s l A t)"
  by (induction H rule: handlers.induct[where ?P1.0 = "\<lambda>_. True" and ?P3.0 = "\<lambda>_. True"])
    (auto simp: handler_step_iff and_then_step_iff EvtChoice_step_iff performs_timer_effect)

lemma catches_step_iff: "IMP.es_step () (compile_catches tag ls C) s a S t \<longleftrightarrow>
    (\<exists>l A. a = Whole (tag l) \<and> S = compile tag A \<and> catch_step ls C s l A t)"
  by (induction C rule: catches.induct[where ?P1.0 = "\<lambda>_. True" and ?P2.0 = "\<lambda>_. True"])
    (auto simp: catch_step_iff and_then_step_iff EvtChoice_step_iff AtomEvt_step_iff compile_handling
      ready_incoming fire_incoming)

lemmas event_steps = step_event_iff and_then_step_iff EvtChoice_step_iff handlers_step_iff catches_step_iff
  performs_timer_effect performs_true_effect performs_false_effect performs_flow_effect

lemma compile_simulates:
  "bpel_step A s l B t \<Longrightarrow> IMP.es_step () (compile tag A) s (action_of tag l) (compile tag B) t"
proof (induction rule: bpel_step.induct)
  case (InvokeFault ls C s l A t name op effect)
  then have "C \<noteq> NoCatch" by (auto simp: catch_step_iff)
  with InvokeFault show ?case by (auto simp: event_steps)
next
  case (Sequence A s l A' t B)
  then show ?case
    by (auto simp: operand_def compile_finished_iff bpel_step_iff intro: IMP.es_step.EvtSeq)
next
  case (SequenceNext A s l t B)
  then show ?case
    by (auto simp: operand_def intro: IMP.es_step.EvtSeqFin)
next
  case (SequenceSkip B s)
  show ?case by (simp add: operand_def EvtSeq_step_iff EvtIter_step_iff)
qed (auto simp: event_steps EvtIter_step_iff EvtJoin_step_iff operand_unfinished operand_step_iff)

text \<open>What the system that an activity compiles to can do, the activity can do.\<close>

definition reflects :: "(step_label \<Rightarrow> 'l) \<Rightarrow> 's activity \<Rightarrow> bool"
  where "reflects tag A \<longleftrightarrow> (\<forall>s a S t. IMP.es_step () (compile tag A) s a S t \<longrightarrow>
    (\<exists>l B. a = action_of tag l \<and> S = compile tag B \<and> bpel_step A s l B t))"

lemma labelled_reflects:
  assumes "\<And>s a S t. IMP.es_step () (compile tag A) s a S t \<Longrightarrow>
    \<exists>l B. a = Whole (tag l) \<and> S = compile tag B \<and> bpel_step A s (Some l) B t"
  shows "reflects tag A"
  using assms unfolding reflects_def by (metis action_of.simps(2))

lemma Sequence_reflects:
  assumes "reflects tag A"
  shows "reflects tag (Sequence A B)"
  unfolding reflects_def
proof (intro allI impI)
  fix s a S t
  assume step: "IMP.es_step () (compile tag (Sequence A B)) s a S t"
  show "\<exists>l X. a = action_of tag l \<and> S = compile tag X \<and> bpel_step (Sequence A B) s l X t"
  proof (cases "A = Done")
    case True
    with step show ?thesis
      by (auto simp: operand_def EvtSeq_step_iff EvtIter_step_iff bpel_step_iff)
  next
    case False
    with step assms obtain l A' where "a = action_of tag l" and "bpel_step A s l A' t"
      and "S = (if A' = Done then compile tag B else EvtSeq (compile tag A') (compile tag B))"
      by (simp add: reflects_def operand_def compile_finished_iff EvtSeq_step_iff) (metis compile_finished_iff)
    then show ?thesis
      by (intro exI[of _ l] exI[of _ "if A' = Done then B else Sequence A' B"])
        (auto simp: operand_def compile_finished_iff intro: bpel_step.intros)
  qed
qed

lemma Parallel_reflects:
  assumes "reflects tag A" and "reflects tag B"
  shows "reflects tag (Parallel A B)"
  unfolding reflects_def
proof (intro allI impI)
  fix s a S t
  assume "IMP.es_step () (compile tag (Parallel A B)) s a S t"
  with assms consider
      l A' where "a = action_of tag l" "S = compile tag (Parallel A' B)" "bpel_step A s l A' t"
    | l B' where "a = action_of tag l" "S = compile tag (Parallel A B')" "bpel_step B s l B' t"
    | "A = Done" "B = Done" "a = action_of tag None" "S = compile tag Done" "t = s"
    by (simp add: reflects_def EvtJoin_step_iff compile_finished_iff) blast
  then show "\<exists>l X. a = action_of tag l \<and> S = compile tag X \<and> bpel_step (Parallel A B) s l X t"
    by cases (blast intro: bpel_step.intros)+
qed

lemma Either_reflects:
  assumes "reflects tag A" and "reflects tag B"
  shows "reflects tag (Either A B)"
  unfolding reflects_def
proof (intro allI impI)
  fix s a S t
  assume "IMP.es_step () (compile tag (Either A B)) s a S t"
  with assms consider
      l X where "a = action_of tag l" "S = compile tag X" "bpel_step A s l X t \<or> bpel_step B s l X t"
    | "A = Done \<or> B = Done" "a = action_of tag None" "S = compile tag Done" "t = s"
    by (simp add: reflects_def EvtChoice_step_iff operand_step_iff) blast
  then show "\<exists>l X. a = action_of tag l \<and> S = compile tag X \<and> bpel_step (Either A B) s l X t"
    by cases (blast intro: bpel_step.intros)+
qed

lemma compile_reflects: "reflects tag A"
proof (induction A rule: activity.induct[where ?P2.0 = "\<lambda>_. True" and ?P3.0 = "\<lambda>_. True"])
  case (Sequence A B)
  then show ?case by (blast intro: Sequence_reflects)
next
  case (Parallel A B)
  then show ?case by (rule Parallel_reflects)
next
  case (Either A B)
  then show ?case by (rule Either_reflects)
next
  case (Invoke name op ls effect C)
  show ?case
    by (intro labelled_reflects) (simp add: event_steps bpel_step_iff split: if_splits; metis compile_finished_iff)
next
  case (WhileDo condition A)
  show ?case by (auto simp: reflects_def EvtIter_step_iff bpel_step_iff)
next
  case Done
  show ?case by (simp add: reflects_def)
qed (auto intro!: labelled_reflects simp: event_steps bpel_step_iff conj_disj_distribL ex_disj_distrib)

theorem compile_step_iff: "IMP.es_step () (compile tag A) s a S t \<longleftrightarrow>
    (\<exists>l B. a = action_of tag l \<and> S = compile tag B \<and> bpel_step A s l B t)"
  using compile_reflects[of tag A] compile_simulates[of A s _ _ t tag] unfolding reflects_def by metis

abbreviation "bpel_bisimilar tag \<equiv> translation.bisimilar bpel_step (IMP.es_step ()) (compile tag) (action_of tag)"

abbreviation "bpel_trace_equivalent tag \<equiv>
  translation.trace_equivalent bpel_step (IMP.es_step ()) (compile tag) (action_of tag)"

lemma compile_exact: "exact_translation bpel_step (IMP.es_step ()) (compile tag) (action_of tag)"
  by unfold_locales (rule compile_step_iff)

theorem compile_correct: "bpel_bisimilar tag A (compile tag A) s"
  by (rule exact_translation.program_bisimilar[OF compile_exact])

theorem bpel_bisimilar_iff_trace_equivalent: "bpel_bisimilar tag A S s \<longleftrightarrow> bpel_trace_equivalent tag A S s"
  by (rule exact_translation.bisimilar_iff_trace_equivalent[OF compile_exact])


subsection \<open>From claims about the system to claims about the process\<close>

lemma run_snoc:
  "run T R c s xs \<Longrightarrow> (last ((c, s) # xs), y) \<in> T \<Longrightarrow> run T R c s (xs @ [y])"
  by (induction rule: run.induct; cases y) (auto intro: run.intros)

lemma single_step:
  assumes "IMP.es_step () S s a S' t"
  shows "((\<lambda>_ :: unit. S, s), (\<lambda>_. S', t)) \<in> IMP.par_tran ()"
proof -
  have "IMP.par_step () (\<lambda>_. S) s (a, ()) ((\<lambda>_. S)(() := S')) t"
    using assms by (rule IMP.Par)
  moreover have "(\<lambda>_. S)(() := S') = (\<lambda>_. S')"
    by auto
  ultimately show ?thesis by auto
qed

lemma reachable_computation:
  assumes "reachable P init A s"
  obtains cs where "cs \<in> computations (IMP.par_tran ()) (\<lambda>_ :: unit. compile tag P) (Collect init) R"
    and "cs \<noteq> []" and "last cs = (\<lambda>_. compile tag A, s)"
proof -
  let ?P = "\<lambda>_ :: unit. compile tag P"
  from assms have "\<exists>r xs. init r \<and> run (IMP.par_tran ()) R ?P r xs \<and> last ((?P, r) # xs) = (\<lambda>_. compile tag A, s)"
  proof induction
    case (start s)
    then show ?case by (intro exI[of _ s] exI[of _ "[]"]) (simp add: run.stop)
  next
    case (step A s l B t)
    then obtain r xs where "init r" and run: "run (IMP.par_tran ()) R ?P r xs"
      and "last ((?P, r) # xs) = (\<lambda>_. compile tag A, s)"
      by blast
    moreover note single_step[OF compile_simulates[OF \<open>bpel_step A s l B t\<close>, of tag]]
    ultimately show ?case
      using run_snoc[OF run] by (intro exI[of _ r] exI[of _ "xs @ [(\<lambda>_. compile tag B, t)]"]) auto
  qed
  then show thesis
    by (blast intro: that computationsI[OF IMP.progressive_par_tran])
qed

lemma single_True: "IMP.single True S = (\<lambda>_. S)"
  by (simp add: IMP.single_def IMP.instances_def fun_eq_iff)

theorem process_invariant:
  assumes "compile tag P = S" and "IMP.preserves () (IMP.single True S) {s. init s} R {s. invariant s}"
  shows "always_holds P init invariant"
  unfolding always_holds_def
proof (intro allI impI)
  fix A s
  assume "reachable P init A s"
  then obtain cs where "cs \<in> computations (IMP.par_tran ()) (\<lambda>_ :: unit. compile tag P) (Collect init) R"
    and "cs \<noteq> []" and "last cs = (\<lambda>_. compile tag A, s)"
    by (rule reachable_computation)
  with assms show "invariant s"
    using last_in_set[of cs] by (fastforce simp: IMP.preserves_def single_True)
qed

theorem process_final:
  assumes "compile tag P = S" and "IMP.par_valid () (IMP.single True S) {s. init s} R G {s. final s}"
  shows "holds_when_done P init final"
  unfolding holds_when_done_def
proof (intro allI impI)
  fix s
  assume "reachable P init Done s"
  then obtain cs where "cs \<in> computations (IMP.par_tran ()) (\<lambda>_ :: unit. compile tag P) (Collect init) R"
    and "last cs = (\<lambda>_. compile tag Done, s)"
    by (rule reachable_computation)
  with assms show "final s"
    by (auto simp: IMP.par_valid_def valid_iff commitment_def single_True)
qed

end
