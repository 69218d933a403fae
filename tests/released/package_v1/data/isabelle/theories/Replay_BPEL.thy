section \<open>What the export of a BPEL process imports\<close>

theory Replay_BPEL
  imports Replay_IMP BPEL_Compile
begin

notation Sequence (infixr "\<Zsemi>" 55)

subsection \<open>The labels of a certificate\<close>

text \<open>A certificate names an event by its label's kind and fields, with two underscores between them.
  The theorems about a process hold whatever the names are.\<close>

definition spaced :: "string \<Rightarrow> string \<Rightarrow> string"
  where "spaced a b = a @ ''__'' @ b"

primrec addressed :: "string \<Rightarrow> operation \<Rightarrow> string"
  where "addressed name (Operation link op) = spaced name (spaced link op)"

primrec event_name :: "step_label \<Rightarrow> string"
  where
    "event_name (Invoked name op) = spaced ''invoke'' (addressed name op)"
  | "event_name (Faulted name fault) =
      (case fault of None \<Rightarrow> spaced ''catchAll'' name | Some f \<Rightarrow> spaced ''catch'' (spaced name f))"
  | "event_name (Received name op) = spaced ''receive'' (addressed name op)"
  | "event_name (Replied name op) = spaced ''reply'' (addressed name op)"
  | "event_name (Assigned name) = spaced ''assign'' name"
  | "event_name (Waited name) = spaced ''wait'' name"
  | "event_name (Passed name) = spaced ''empty'' name"
  | "event_name (Decided name outcome) = spaced (if outcome then ''if'' else ''else'') name"
  | "event_name (Entered name) = spaced ''flow'' name"
  | "event_name (Picked name op) = spaced ''onMessage'' (addressed name op)"
  | "event_name (Alarmed name) = spaced ''onAlarm'' name"

definition certified_label :: "step_label \<Rightarrow> 's label"
  where "certified_label l = Label (event_name l) (\<lambda>_. True) (\<lambda>_. True)"


subsection \<open>Running the translation\<close>

lemma certified_event: "step_event (certified_label l) ls (with_input guard update) =
    IMP.atomic_event (event_name l) (\<lambda>_ _. True) (\<lambda>_ _. True) (\<lambda>x s. ready ls s \<and> guard x s)
      (\<lambda>x. Some (event_body ls (update x)))"
  by (simp add: step_event_def certified_label_def with_input_def IMP.atomic_event_def IMP.event_instances_def
      image_image)

lemma certified_loop: "EvtIter (Collect condition) S = IMP.iterate condition S"
  by (simp add: IMP.iterate_def)

lemma derived_effects:
  "true_effect (test_with_input guard condition yes no) = with_input (\<lambda>x s. guard x s \<and> condition x s) yes"
  "false_effect (test_with_input guard condition yes no) = with_input (\<lambda>x s. guard x s \<and> \<not> condition x s) no"
  "flow_effect declared (with_input guard update) = with_input guard (\<lambda>x s. unset declared (update x s))"
  by (simp_all add: true_effect_def false_effect_def flow_effect_def test_with_input_def with_input_def image_image)

lemma certified_unfinished:
  "IMP.atomic_event name pre post guard body \<noteq> IMP.Fin" "IMP.iterate condition S \<noteq> IMP.Fin"
  by (simp_all add: IMP.atomic_event_def IMP.iterate_def)

lemma tidying:
  "x = x \<longleftrightarrow> True" "True \<and> P \<longleftrightarrow> P" "P \<and> True \<longleftrightarrow> P"
  "fold f [] s = s" "fold f (y # ys) s = fold f ys (f y s)"
  by simp_all

text \<open>These equations take both sides to one normal form, and look into no formula of the model.\<close>

lemmas compile_equations =
  compile.simps compile_handlers.simps compile_catches.simps repeat_until_def for_each_def
  and_then_def operand_def handling_system_def event_body_def timer_effect.simps derived_effects
  without_input_def test_without_input_def certified_event certified_loop certified_unfinished
  unlinked_def incoming_def outgoing_def links.sel ready_def fire_def[abs_def] unset_def value_of.simps store.simps
  event_name.simps addressed.simps spaced_def option.case append.simps list.pred_inject
  esys.distinct catches.distinct list.distinct Let_def case_prod_projections fst_conv snd_conv
  if_True if_False conj_assoc not_True_eq_False not_False_eq_True tidying

method_setup compiled =
  \<open>Scan.succeed (fn ctxt =>
    let
      val rules =
        put_simpset HOL_basic_ss ctxt
        |> fold Simplifier.add_simp @{thms compile_equations}
        |> Simplifier.add_cong @{thm if_weak_cong}
      val normalise = Simplifier.rewrite rules then_conv Drule.beta_eta_conversion
      fun compare (goal, i) =
        let val (compiled, certified) = HOLogic.dest_eq (HOLogic.dest_Trueprop goal) in
          if compiled aconv certified then resolve_tac ctxt @{thms refl} i
          else error (Replay_Restate.mismatch ctxt compiled certified)
        end
    in SIMPLE_METHOD' (CONVERSION (HOLogic.Trueprop_conv (Conv.binop_conv normalise)) THEN' SUBGOAL compare) end)\<close>
  "an equation between what a process compiles to and a certified event system"

end
