(*What an exported theory calls.*)

signature REPLAY_COMMANDS =
sig
  (*Proves each goal that is another spelling of the theorem, or of a conjunct of it. The facts
    discharge the theorem's premises.*)
  val replayed_tac: Proof.context -> thm list -> thm -> tactic
  (*From "ALL elements. description --> claim", the claim about these constructors.*)
  val at_witness: Proof.context -> term list -> thm -> thm
end

structure Replay_Commands: REPLAY_COMMANDS =
struct

fun conjuncts th =
  (case Thm.prop_of th of
    _ $ \<^Const_>\<open>conj for _ _\<close> =>
      th :: (th RS @{thm conjunct1}) :: conjuncts (th RS @{thm conjunct2})
  | _ => [th])

fun replayed_tac ctxt facts theorem =
  let
    val normalise = Replay_Restate.normalise ctxt []
    fun discharge facts premise th =
      (case find_first (fn fact => Thm.prop_of fact aconv premise) facts of
        SOME fact => Thm.implies_elim th fact
      | NONE => error ("the certificate needs the assumption\n  " ^ Syntax.string_of_term ctxt premise))
    fun solve proved (goal, i) =
      (case find_first (fn th => Envir.aeconv (Thm.prop_of th, goal)) (conjuncts proved) of
        SOME th => resolve_tac ctxt [th] i
      | NONE => error (Replay_Restate.mismatch ctxt goal (Thm.prop_of proved)))
    fun solve_all state =
      let
        val normal = Conv.fconv_rule normalise theorem
        val proved = fold (discharge (map (Conv.fconv_rule normalise) facts)) (Thm.prems_of normal) normal
      in ALLGOALS (CONVERSION normalise THEN' SUBGOAL (solve proved)) state end
  (*Isar tries each method on a state without goals, and then without the facts.*)
  in COND Thm.no_prems all_tac solve_all end

fun at_witness ctxt elements theorem =
  let
    fun specialise element th =
      th RS Drule.infer_instantiate' ctxt [NONE, SOME (Thm.cterm_of ctxt element)] @{thm spec}
    val described = fold specialise elements theorem RS @{thm mp}
    val types = distinct (op =) (map (fst o dest_Type o fastype_of) elements)
    fun laws ({nchotomy, distincts, ...}: Ctr_Sugar.ctr_sugar) = nchotomy :: distincts
    val rules = @{thms conjI TrueI refl} @ maps (laws o the o Ctr_Sugar.ctr_sugar_of ctxt) types
    val describe = SOLVED' (REPEAT_ALL_NEW (DETERM o resolve_tac ctxt rules)) (Thm.nprems_of described)
  in
    (case SINGLE describe described of
      SOME th => th
    | NONE => error "the witness differs from the certificate's")
  end


(* commands *)

structure Script = Theory_Data(type T = string list list val empty = [] fun merge _ = [])

val _ =
  Outer_Syntax.command \<^command_keyword>\<open>certificate_file\<close> "read a part of a proof script"
    (Resources.parse_file >> (fn read => Toplevel.theory (fn thy => Script.map (cons (#lines (read thy))) thy)))

val _ =
  Outer_Syntax.local_theory \<^command_keyword>\<open>replay_certificate\<close> "run the proof script read so far"
    (Scan.succeed (fn lthy =>
      lthy
      |> Local_Theory.background_theory (Script.put [])
      |> Replay_Script.run (flat (rev (Script.get (Proof_Context.theory_of lthy))))))

fun check_no_oracles names thy =
  (case Thm_Deps.all_oracles (Attrib.eval_thms (Proof_Context.init_global thy) names) of
    [] => thy
  | ((oracle, _), _) :: _ => error ("a theorem depends on the oracle " ^ quote oracle))

val _ =
  Outer_Syntax.command \<^command_keyword>\<open>check_no_oracles\<close> "fail if a theorem depends on an oracle"
    (Parse.thms1 >> (Toplevel.theory o check_no_oracles))

end
