(*Evaluates proof expressions, which compose named lemmas and earlier theorems:

    7                             theorem number 7
    ( rule NAME X=3 ... proofs )  the lemma, with term 3 for ?X, applied to the proofs
    ( all 3 5 proof )             generalised over the variables 3 and 5
    ( with 3=9 ... proof )        with term 9 for the variable 3
    ( as 3 proof )                spelt exactly as term 3
    ( schematic proof )           with schematic variables for its outer parameters
    ( assume 3 )
    ( unfold 7 3 )                the equation 3, which is an instance of definition 7
    ( trivial 7 ... )             a premise that is reflexivity once these equations are applied*)

signature REPLAY_DERIVATION =
sig
  type environment =
    {ctxt: Proof.context, terms: Replay_Terms.table, restate: cterm -> thm -> thm, cited: int -> thm list}
  val prove: environment -> string -> thm
end

structure Replay_Derivation: REPLAY_DERIVATION =
struct

type environment =
  {ctxt: Proof.context, terms: Replay_Terms.table, restate: cterm -> thm -> thm, cited: int -> thm list}

datatype tree = Word of string | List of tree list

fun parse_list ("(" :: words) trees =
      let val (inner, rest) = parse_list words [] in parse_list rest (List inner :: trees) end
  | parse_list (")" :: words) trees = (rev trees, words)
  | parse_list (word :: words) trees = parse_list words (Word word :: trees)
  | parse_list [] trees = (rev trees, [])

fun binding (Word word) = (case space_explode "=" word of [x, y] => SOME (x, Word y) | _ => NONE)
  | binding _ = NONE

fun split_bindings trees = chop_prefix (is_some o binding) trees |>> map_filter binding

val beta_normal = Conv.fconv_rule (Thm.beta_conversion true)

fun trivial ctxt equations goal =
  let
    val normal = Replay_Restate.normalise ctxt equations goal
    val reflexivity = REPEAT_ALL_NEW (match_tac ctxt @{thms conjI refl TrueI}) 1
  in
    (case SINGLE (SOLVE reflexivity) (Goal.init (Thm.rhs_of normal)) of
      SOME state => Thm.equal_elim (Thm.symmetric normal) (Goal.conclude state)
    | NONE => error "the statement differs from what the certificate proves")
  end

fun prove ({ctxt, terms, restate, cited}: environment) text =
  let
    fun number (Word word) = Replay_Terms.number word
      | number _ = error "a number is missing"
    val term = Replay_Terms.cterm terms o number
    val prop = Replay_Inference.prop o term

    (*Whatever the bindings leave open is found by matching the premises.*)
    fun discharge (List (Word "trivial" :: equations)) rule =
          Thm.implies_elim rule (trivial ctxt (maps (cited o number) equations) (Thm.cprem_of rule 1))
      | discharge tree rule =
          let
            val (th, premise) = (proof tree, Thm.cprem_of rule 1)
            val rule =
              if Thm.maxidx_of rule < 0 orelse maxidx_of_term (Thm.term_of premise) < 0 then rule
              else beta_normal (Thm.instantiate (Thm.match (premise, Thm.cprop_of th)) rule)
          in Thm.implies_elim rule (restate (Thm.cprem_of rule 1) th) end

    and apply name (bindings, premises) =
      let
        val lemma = Proof_Context.get_thm ctxt name
        val names = map fst (Term.add_var_names (Thm.prop_of lemma) [])
        val (names, values) = split_list (filter (member (op =) names o fst) bindings)
      in
        Replay_Inference.rule (space_implode " " names) lemma (map term values) []
        |> beta_normal
        |> fold discharge premises
          handle Pattern.MATCH => error ("a premise does not fit " ^ name)
      end

    and unfold definition equation =
      let
        val rewrite = Conv.rewr_conv (Local_Defs.meta_rewrite_rule ctxt definition)
        fun at_head ct = (rewrite else_conv Conv.fun_conv at_head) ct
      in restate equation (at_head (Thm.dest_arg1 (Thm.dest_arg equation)) RS @{thm meta_eq_to_obj_eq}) end

    and proof (word as Word _) = the_single (cited (number word))
      | proof (List trees) =
          (case trees of
            Word "rule" :: Word name :: rest => apply name (split_bindings rest)
          | Word "all" :: rest =>
              let val (vars, tree) = split_last rest in fold_rev (Thm.forall_intr o term) vars (proof tree) end
          | Word "with" :: rest =>
              let
                val (bindings, tree) = split_bindings rest ||> the_single
                fun value (var, tree) = (dest_Free (Thm.term_of (term (Word var))), term tree)
              in Thm.instantiate_frees (TFrees.empty, Frees.make (map value bindings)) (proof tree) end
          | [Word "as", formula, tree] => restate (prop formula) (proof tree)
          | [Word "schematic", tree] => Thm.forall_elim_vars 0 (proof tree)
          | [Word "assume", formula] => Thm.assume (prop formula)
          | [Word "unfold", definition, equation] => unfold (proof definition) (prop equation)
          | _ => error "cannot read a proof")
  in proof (the_single (fst (parse_list (Replay_Terms.words text) []))) end

end
