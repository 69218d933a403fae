section \<open>The core of BPEL and its semantics\<close>

theory BPEL_Semantics
  imports Main
begin

text \<open>The activities are the paper's. Where its rules differ from WS-BPEL 2.0, these follow the standard.
  Nothing here mentions event systems.\<close>

subsection \<open>Variables, links and input\<close>

text \<open>A variable is a field of the state's record, with that field's update function.\<close>

datatype (plugins only:) (dead 'a, dead 's) variable = Variable "'s \<Rightarrow> 'a" "('a \<Rightarrow> 'a) \<Rightarrow> 's \<Rightarrow> 's"

primrec value_of :: "('a, 's) variable \<Rightarrow> 's \<Rightarrow> 'a"
  where "value_of (Variable field update) s = field s"

primrec store :: "('a, 's) variable \<Rightarrow> 'a \<Rightarrow> 's \<Rightarrow> 's"
  where "store (Variable field update) x s = update (\<lambda>_. x) s"

text \<open>A link is unset, true or false. An activity has incoming links with a join condition, and
  outgoing links, each with a transition condition.\<close>

type_synonym 's link = "(bool option, 's) variable"

datatype (plugins only:) (dead 's) links =
  Links (targets: "'s link list") (join_condition: "'s \<Rightarrow> bool") (sources: "('s link \<times> ('s \<Rightarrow> bool)) list")

definition unlinked :: "'s links"
  where "unlinked = Links [] (\<lambda>_. True) []"

definition ready :: "'s links \<Rightarrow> 's \<Rightarrow> bool"
  where "ready ls s \<longleftrightarrow> list_all (\<lambda>l. value_of l s \<noteq> None) (targets ls) \<and> join_condition ls s"

definition fire :: "'s links \<Rightarrow> 's \<Rightarrow> 's"
  where "fire ls s = fold (\<lambda>source. store (fst source) (Some (snd source s))) (sources ls) s"

definition unset :: "'s link list \<Rightarrow> 's \<Rightarrow> 's"
  where "unset declared s = fold (\<lambda>l. store l None) declared s"

text \<open>An effect has a guard and an update for each value of the input: a message, a partner's answer,
  or a value that is left arbitrary.\<close>

type_synonym 's effect = "(('s \<Rightarrow> bool) \<times> ('s \<Rightarrow> 's)) set"

definition with_input :: "('x \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> ('x \<Rightarrow> 's \<Rightarrow> 's) \<Rightarrow> 's effect"
  where "with_input guard update = range (\<lambda>x. (guard x, update x))"

definition without_input :: "('s \<Rightarrow> bool) \<Rightarrow> ('s \<Rightarrow> 's) \<Rightarrow> 's effect"
  where "without_input guard update = with_input (\<lambda>_ :: unit. guard) (\<lambda>_. update)"

definition performs :: "'s effect \<Rightarrow> 's \<Rightarrow> 's \<Rightarrow> bool"
  where "performs effect s t \<longleftrightarrow> (\<exists>(guard, update)\<in>effect. guard s \<and> t = update s)"

text \<open>The test of a conditional has a condition too, and an update for each outcome.\<close>

type_synonym 's test = "(('s \<Rightarrow> bool) \<times> ('s \<Rightarrow> bool) \<times> ('s \<Rightarrow> 's) \<times> ('s \<Rightarrow> 's)) set"

definition test_with_input ::
    "('x \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> ('x \<Rightarrow> 's \<Rightarrow> bool) \<Rightarrow> ('x \<Rightarrow> 's \<Rightarrow> 's) \<Rightarrow> ('x \<Rightarrow> 's \<Rightarrow> 's) \<Rightarrow> 's test"
  where "test_with_input guard condition yes no = range (\<lambda>x. (guard x, condition x, yes x, no x))"

definition test_without_input :: "('s \<Rightarrow> bool) \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> ('s \<Rightarrow> 's) \<Rightarrow> ('s \<Rightarrow> 's) \<Rightarrow> 's test"
  where "test_without_input guard condition yes no =
    test_with_input (\<lambda>_ :: unit. guard) (\<lambda>_. condition) (\<lambda>_. yes) (\<lambda>_. no)"

definition decides :: "'s test \<Rightarrow> bool \<Rightarrow> 's \<Rightarrow> 's \<Rightarrow> bool"
  where "decides test outcome s t \<longleftrightarrow>
    (\<exists>(guard, condition, yes, no)\<in>test. guard s \<and> condition s = outcome \<and> t = (if outcome then yes s else no s))"

text \<open>A timer with a deadline moves the clock forward to any reading that is not before the deadline.
  One whose deadline is unknown may expire at any moment.\<close>

datatype (plugins only:) (dead 's) timer =
    Deadline "(int, 's) variable" "'s \<Rightarrow> int" "'s \<Rightarrow> bool" "'s \<Rightarrow> 's"
  | AnyTime "'s effect"

primrec expires :: "'s timer \<Rightarrow> 's \<Rightarrow> 's \<Rightarrow> bool"
  where
    "expires (Deadline clock deadline guard update) s t \<longleftrightarrow>
      (\<exists>now. value_of clock s \<le> now \<and> deadline s \<le> now \<and> guard s \<and> t = store clock now (update s))"
  | "expires (AnyTime effect) s t \<longleftrightarrow> performs effect s t"


subsection \<open>Activities\<close>

datatype (plugins only:) operation = Operation (partner_link: string) (operation_name: string)

text \<open>The first string names the activity. A flow declares links, and runs its branches through
  \<open>Parallel\<close>. A catch names its fault, or none for \<open>catchAll\<close>; its last operand is an update that
  accompanies the setting of the invoke's links.

  \<open>Either\<close> is in neither the paper nor the standard. It becomes whichever operand takes a step first, and so
  expresses an activity that may instead fault or be terminated.\<close>

datatype (plugins only: size) (dead 's) activity =
    Invoke string operation "'s links" "'s effect" "'s catches"
  | Receive string operation "'s links" "'s effect"
  | Reply string operation "'s links" "'s effect"
  | Assign string "'s links" "'s effect"
  | Wait string "'s links" "'s timer"
  | Empty string "'s links" "'s effect"
  | Sequence "'s activity" "'s activity"
  | IfElse string "'s links" "'s test" "'s activity" "'s activity"
  | WhileDo "'s \<Rightarrow> bool" "'s activity"
  | Flow string "'s links" "'s effect" "'s link list" "'s activity"
  | Parallel "'s activity" "'s activity"
  | Pick "'s handlers"
  | Either "'s activity" "'s activity"
  | Done
and (dead 's) handlers =
    OnMessage string operation "'s links" "'s effect" "'s activity"
  | OnAlarm string "'s links" "'s timer" "'s activity"
  | OrOn "'s handlers" "'s handlers"
and (dead 's) catches =
    NoCatch
  | OnFault string "string option" "'s effect" "'s activity" "'s \<Rightarrow> 's"
  | OrCatch "'s catches" "'s catches"

definition repeat_until :: "'s activity \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> 's activity"
  where "repeat_until A condition = Sequence A (WhileDo (\<lambda>s. \<not> condition s) A)"

text \<open>The bounds are evaluated once, on entry. The second name and update are those of the step that
  increments the counter.\<close>

definition for_each :: "string \<Rightarrow> 's links \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> ('s \<Rightarrow> 's) \<Rightarrow>
    (int, 's) variable \<Rightarrow> ('s \<Rightarrow> int) \<Rightarrow> (int, 's) variable \<Rightarrow> ('s \<Rightarrow> int) \<Rightarrow>
    's activity \<Rightarrow> string \<Rightarrow> ('s \<Rightarrow> 's) \<Rightarrow> 's activity"
  where "for_each name ls guard update counter from bound to A name' update' =
    Sequence
      (Assign name ls (without_input guard (\<lambda>s. store bound (to s) (store counter (from s) (update s)))))
      (WhileDo (\<lambda>s. value_of counter s \<le> value_of bound s)
        (Sequence A
          (Assign name' unlinked
            (without_input (\<lambda>_. True) (\<lambda>s. store counter (value_of counter s + 1) (update' s))))))"


subsection \<open>Steps\<close>

text \<open>A label keeps its fields apart. The test of a loop and the end of a flow have no label.\<close>

datatype (plugins only:) step_label =
    Invoked string operation
  | Faulted string "string option"
  | Received string operation
  | Replied string operation
  | Assigned string
  | Waited string
  | Passed string
  | Decided string bool
  | Entered string
  | Picked string operation
  | Alarmed string

inductive handler_step :: "'s handlers \<Rightarrow> 's \<Rightarrow> step_label \<Rightarrow> 's activity \<Rightarrow> 's \<Rightarrow> bool"
  where
    OnMessage: "ready ls s \<Longrightarrow> performs effect s t \<Longrightarrow>
      handler_step (OnMessage name op ls effect A) s (Picked name op) A (fire ls t)"
  | OnAlarm: "ready ls s \<Longrightarrow> expires timer s t \<Longrightarrow>
      handler_step (OnAlarm name ls timer A) s (Alarmed name) A (fire ls t)"
  | OrOn1: "handler_step H s l A t \<Longrightarrow> handler_step (OrOn H H') s l A t"
  | OrOn2: "handler_step H' s l A t \<Longrightarrow> handler_step (OrOn H H') s l A t"

text \<open>An invoke that faults sets its outgoing links only when the handler has finished.\<close>

definition outgoing :: "'s links \<Rightarrow> 's links"
  where "outgoing ls = Links [] (\<lambda>_. True) (sources ls)"

definition handling :: "string \<Rightarrow> 's links \<Rightarrow> 's activity \<Rightarrow> ('s \<Rightarrow> 's) \<Rightarrow> 's activity"
  where "handling name ls A update =
    (let closing = Empty name (outgoing ls) (without_input (\<lambda>_. True) update)
     in if sources ls = [] then A else if A = Done then closing else Sequence A closing)"

inductive catch_step :: "'s links \<Rightarrow> 's catches \<Rightarrow> 's \<Rightarrow> step_label \<Rightarrow> 's activity \<Rightarrow> 's \<Rightarrow> bool" for ls
  where
    OnFault: "ready ls s \<Longrightarrow> performs effect s t \<Longrightarrow>
      catch_step ls (OnFault name fault effect A update) s (Faulted name fault) (handling name ls A update) t"
  | OrCatch1: "catch_step ls C s l A t \<Longrightarrow> catch_step ls (OrCatch C C') s l A t"
  | OrCatch2: "catch_step ls C' s l A t \<Longrightarrow> catch_step ls (OrCatch C C') s l A t"

inductive bpel_step :: "'s activity \<Rightarrow> 's \<Rightarrow> step_label option \<Rightarrow> 's activity \<Rightarrow> 's \<Rightarrow> bool"
  where
    Invoke: "ready ls s \<Longrightarrow> performs effect s t \<Longrightarrow>
      bpel_step (Invoke name op ls effect C) s (Some (Invoked name op)) Done (fire ls t)"
  | InvokeFault: "catch_step ls C s l A t \<Longrightarrow> bpel_step (Invoke name op ls effect C) s (Some l) A t"
  | Receive: "ready ls s \<Longrightarrow> performs effect s t \<Longrightarrow>
      bpel_step (Receive name op ls effect) s (Some (Received name op)) Done (fire ls t)"
  | Reply: "ready ls s \<Longrightarrow> performs effect s t \<Longrightarrow>
      bpel_step (Reply name op ls effect) s (Some (Replied name op)) Done (fire ls t)"
  | Assign: "ready ls s \<Longrightarrow> performs effect s t \<Longrightarrow>
      bpel_step (Assign name ls effect) s (Some (Assigned name)) Done (fire ls t)"
  | Wait: "ready ls s \<Longrightarrow> expires timer s t \<Longrightarrow>
      bpel_step (Wait name ls timer) s (Some (Waited name)) Done (fire ls t)"
  | Empty: "ready ls s \<Longrightarrow> performs effect s t \<Longrightarrow>
      bpel_step (Empty name ls effect) s (Some (Passed name)) Done (fire ls t)"
  | Sequence: "bpel_step A s l A' t \<Longrightarrow> A' \<noteq> Done \<Longrightarrow> bpel_step (Sequence A B) s l (Sequence A' B) t"
  | SequenceNext: "bpel_step A s l Done t \<Longrightarrow> bpel_step (Sequence A B) s l B t"
  | SequenceSkip: "bpel_step (Sequence Done B) s None B s"
  | IfTrue: "ready ls s \<Longrightarrow> decides test True s t \<Longrightarrow>
      bpel_step (IfElse name ls test A B) s (Some (Decided name True)) A (fire ls t)"
  | IfFalse: "ready ls s \<Longrightarrow> decides test False s t \<Longrightarrow>
      bpel_step (IfElse name ls test A B) s (Some (Decided name False)) B (fire ls t)"
  | WhileTrue: "condition s \<Longrightarrow> bpel_step (WhileDo condition A) s None (Sequence A (WhileDo condition A)) s"
  | WhileFalse: "\<not> condition s \<Longrightarrow> bpel_step (WhileDo condition A) s None Done s"
  | Flow: "ready ls s \<Longrightarrow> performs effect s t \<Longrightarrow>
      bpel_step (Flow name ls effect declared A) s (Some (Entered name)) A (fire ls (unset declared t))"
  | Parallel1: "bpel_step A s l A' t \<Longrightarrow> bpel_step (Parallel A B) s l (Parallel A' B) t"
  | Parallel2: "bpel_step B s l B' t \<Longrightarrow> bpel_step (Parallel A B) s l (Parallel A B') t"
  | ParallelDone: "bpel_step (Parallel Done Done) s None Done s"
  | Pick: "handler_step H s l A t \<Longrightarrow> bpel_step (Pick H) s (Some l) A t"
  | Either1: "bpel_step A s l A' t \<Longrightarrow> bpel_step (Either A B) s l A' t"
  | Either2: "bpel_step B s l B' t \<Longrightarrow> bpel_step (Either A B) s l B' t"
  | EitherDone: "A = Done \<or> B = Done \<Longrightarrow> bpel_step (Either A B) s None Done s"


subsection \<open>Claims about a process\<close>

inductive reachable :: "'s activity \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> 's activity \<Rightarrow> 's \<Rightarrow> bool" for P init
  where
    start: "init s \<Longrightarrow> reachable P init P s"
  | step: "reachable P init A s \<Longrightarrow> bpel_step A s l B t \<Longrightarrow> reachable P init B t"

definition always_holds :: "'s activity \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> bool"
  where "always_holds P init invariant \<longleftrightarrow> (\<forall>A s. reachable P init A s \<longrightarrow> invariant s)"

definition holds_when_done :: "'s activity \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> ('s \<Rightarrow> bool) \<Rightarrow> bool"
  where "holds_when_done P init final \<longleftrightarrow> (\<forall>s. reachable P init Done s \<longrightarrow> final s)"


subsection \<open>The steps of each activity, as equations\<close>

inductive_simps handler_step_iff:
  "handler_step (OnMessage name op ls effect A) s l B t"
  "handler_step (OnAlarm name ls timer A) s l B t"
  "handler_step (OrOn H H') s l B t"

inductive_simps catch_step_iff:
  "catch_step ls NoCatch s l B t"
  "catch_step ls (OnFault name fault effect A update) s l B t"
  "catch_step ls (OrCatch C C') s l B t"

inductive_simps bpel_step_iff:
  "bpel_step (Invoke name op ls effect C) s l X t"
  "bpel_step (Receive name op ls effect) s l X t"
  "bpel_step (Reply name op ls effect) s l X t"
  "bpel_step (Assign name ls effect) s l X t"
  "bpel_step (Wait name ls timer) s l X t"
  "bpel_step (Empty name ls effect) s l X t"
  "bpel_step (Sequence A B) s l X t"
  "bpel_step (IfElse name ls test A B) s l X t"
  "bpel_step (WhileDo condition A) s l X t"
  "bpel_step (Flow name ls effect declared A) s l X t"
  "bpel_step (Parallel A B) s l X t"
  "bpel_step (Pick H) s l X t"
  "bpel_step (Either A B) s l X t"
  "bpel_step Done s l X t"

lemma performs_with_input: "performs (with_input guard update) s t \<longleftrightarrow> (\<exists>x. guard x s \<and> t = update x s)"
  by (simp add: performs_def with_input_def)

lemma performs_without_input: "performs (without_input guard update) s t \<longleftrightarrow> guard s \<and> t = update s"
  by (simp add: without_input_def performs_with_input)

end
