(*Follows a refutation step by step, with primitive inferences only.

  A literal is twice a term's number, plus one if negated. A step is its kind, the length of its
  clause, the clause's literals, and the numbers that its kind needs. It derives False from the
  complements of those literals, which then become the premises of a theorem.*)

signature REPLAY_EVIDENCE =
sig
  (*Proves the goal. The function yields the theorems that steps cite by number.*)
  val refute: Replay_Terms.table -> (int -> thm list) -> int -> string list -> thm
end

structure Replay_Evidence: REPLAY_EVIDENCE =
struct

open Replay_Inference

val absurd = rule "" @{thm logic_steps(1)} []
val not_intro = rule "" @{thm logic_steps(2)} [] o single
val by_contradiction = rule "" @{thm logic_steps(3)} [] o single
val not_not = rule "" @{thm logic_steps(4)} [] o single
val unit_disj = rule "" @{thm logic_steps(5)} []
val conj_intro = rule "" @{thm conjI} []
val conj_left = rule "" @{thm conjunct1} [] o single
val conj_right = rule "" @{thm conjunct2} [] o single
val disj_left = rule "Q" @{thm disjI1}
val disj_right = rule "P" @{thm disjI2}
val modus_ponens = rule "" @{thm mp} []
val to_meta = rule "" @{thm eq_reflection} [] o single
val to_object = rule "" @{thm meta_eq_to_obj_eq} [] o single

fun complement literal = if literal mod 2 = 0 then literal + 1 else literal - 1


(* connectives *)

(*The premises of each lemma speak of the connective (0) and its arguments (1, 2, 3).*)
fun sign_of (_ $ \<^Const_>\<open>Not for _\<close>) = false
  | sign_of _ = true
val cases =
  map2 (fn positions => fn lemma => (map sign_of (Thm.prems_of lemma) ~~ positions, rule "" lemma []))
val implies_cases = cases [[0, 1], [0, 2], [0, 1, 2]] @{thms implies_cases}
val iff_cases = cases (replicate 4 [0, 1, 2]) @{thms iff_cases}
val if_cases = cases [[0, 1, 2], [0, 1, 3], [0, 1, 2], [0, 1, 3]] @{thms if_cases}

fun conjunct last 0 th = if last then th else conj_left th
  | conjunct last i th = conjunct last (i - 1) (conj_right th)

fun disjunct last 0 whole th = if last then th else disj_left [Thm.dest_arg whole] [th]
  | disjunct last i whole th =
      disj_right [Thm.dest_arg1 whole] [disjunct last (i - 1) (Thm.dest_arg whole) th]

fun refute_disjuncts given [last] th = absurd [given false last, th]
  | refute_disjuncts given (first :: rest) th =
      refute_disjuncts given rest (unit_disj [th, given false first])

fun connective terms given term number =
  let
    val (ct, args) = (Replay_Terms.cterm terms term, Replay_Terms.arguments terms term)
    val (all, last) = (number = length args, number + 1 = length args)
    fun tabled cases =
      let val (premises, step) = nth cases number
      in step (map (fn (sign, position) => given sign (nth (term :: args) position)) premises) end
  in
    (case head_of (Thm.term_of ct) of
      \<^Const_>\<open>conj\<close> =>
        if all then absurd [given false term, foldr1 (fn (a, b) => conj_intro [a, b]) (map (given true) args)]
        else absurd [given false (nth args number), conjunct last number (given true term)]
    | \<^Const_>\<open>disj\<close> =>
        if all then refute_disjuncts given args (given true term)
        else absurd [given false term, disjunct last number ct (given true (nth args number))]
    | \<^Const_>\<open>True\<close> => absurd [given false term, @{thm TrueI}]
    | \<^Const_>\<open>False\<close> => given true term
    | \<^Const_>\<open>implies\<close> => tabled implies_cases
    | \<^Const_>\<open>HOL.eq _\<close> => tabled iff_cases
    | \<^Const_>\<open>If _\<close> => tabled if_cases
    | _ => error "this is no connective")
  end


(* quantifiers, all read as universal: "EX x. P x" is false if "P x" is false for each x *)

fun is_universal ct = (case Thm.term_of ct of \<^Const_>\<open>All _ for _\<close> => true | _ => false)

val all_elim = rule "x" @{thm quantifier_steps(1)}
val not_ex_elim = rule "x" @{thm quantifier_steps(2)}
val all_intro = rule "P" @{thm quantifier_steps(3)}
val not_ex_intro = rule "P" @{thm quantifier_steps(4)}
val maps_equal = rule "m n" @{thm quantifier_steps(5)}
val at_choice = rule "" @{thm quantifier_steps(6)} []
val beyond_choice = rule "" @{thm quantifier_steps(7)} []
val get_beta = rule "m k" @{thm get_def}

fun in_formula universal conv = Conv.arg_conv (if universal then conv else Conv.arg_conv conv)

fun specialise universal value th =
  (if universal then all_elim else not_ex_elim) [value] [th]
  |> Conv.fconv_rule (in_formula universal (Thm.beta_conversion false))

(*The quantifier's body at the variables, and how to get from there back to the quantifier.*)
fun open_quantifier _ formula [] = (formula, I)
  | open_quantifier universal formula (var :: vars) =
      let
        val predicate = Thm.dest_arg formula
        val reduction = Thm.beta_conversion false (Thm.apply predicate var)
        val (body, close_rest) = open_quantifier universal (Thm.rhs_of reduction) vars
        val expand = Conv.fconv_rule (in_formula universal (K (Thm.symmetric reduction)))
        val intro = (if universal then all_intro else not_ex_intro) [predicate] o single
      in (body, intro o Thm.forall_intr var o expand o close_rest) end

(*Fresh variables are chosen by assuming "instance --> general". They occur in no earlier
  assumption, so choices can be discharged last first.*)
type choice = {assumption: cterm, generalise: thm -> thm}

fun choose instance general generalise : choice =
  {assumption = prop (Thm.mk_binop \<^cterm>\<open>(\<longrightarrow>)\<close> instance general), generalise = generalise}

fun discharge ({assumption, generalise}: choice) contradiction =
  let val refuted = Thm.implies_intr assumption contradiction
  in beyond_choice [refuted, generalise (at_choice [refuted])] end


(* equality *)

fun sides terms equation =
  (case Replay_Terms.arguments terms equation of [a, b] => (a, b) | _ => error "this is no equation")

fun congruence terms given equation premises =
  let
    val (left, right) = sides terms equation
    val unchanged = Thm.reflexive o Replay_Terms.cterm terms
    fun argument (a, b) premises =
      if a = b then (unchanged a, premises) else (to_meta (given true (hd premises)), tl premises)
    val pairs = Replay_Terms.arguments terms left ~~ Replay_Terms.arguments terms right
    val (args, _) = fold_map argument pairs premises
    fun apply f args = fold (fn arg => fn th => Thm.combination th arg) args (Thm.reflexive f)
  in
    (case Replay_Terms.shape terms left of
      Replay_Terms.Applied (f, _) => apply f args
    | Replay_Terms.Folded (f, _) => foldr1 (fn (a, b) => apply f [a, b]) args
    | Replay_Terms.Opaque => unchanged left)
  end

fun chain terms given equation links =
  let
    fun follow link (reached, th) =
      let val ((left, right), step) = (sides terms link, to_meta (given true link))
      in
        if reached = left then (right, Thm.transitive th step)
        else (left, Thm.transitive th (Thm.symmetric step))
      end
    val (start, _) = sides terms equation
  in snd (fold follow links (start, Thm.reflexive (Replay_Terms.cterm terms start))) end

fun instance_among lemmas goal =
  let
    fun instance lemma =
      SOME (Thm.instantiate (Thm.first_order_match (Thm.cprop_of lemma, goal)) lemma)
        handle Pattern.MATCH => NONE
  in (case get_first instance lemmas of SOME th => th | NONE => error "this is no instance of the fact") end


(* resolution *)

(*The theorem is "premises ==> False". With a single premise its complement is kept as well.*)
type clause = {premises: int list, theorem: thm, unit: thm option}

fun conclude literal refuted = if literal mod 2 = 0 then not_intro refuted else by_contradiction refuted

fun resolve assume (clause_at: int -> clause) literals hints =
  let
    fun propagate _ [] = error "the hints reach no conflict"
      | propagate known (hint :: rest) =
          let
            val {premises, theorem, unit} = clause_at hint
            fun premise literal = (case Inttab.lookup known literal of SOME th => th | NONE => assume literal)
            fun conflict () = Drule.implies_elim_list theorem (map premise premises)
            fun forced literal =
              (case unit of
                SOME th => th
              | NONE => conclude literal (Thm.implies_intr (Thm.cprop_of (assume literal)) (conflict ())))
          in
            (case filter_out (Inttab.defined known) premises of
              [] => conflict ()
            | [literal] => propagate (Inttab.update (complement literal, forced literal) known) rest
            | _ => error ("hint " ^ string_of_int hint ^ " leaves two literals open"))
          end
  in propagate (Inttab.make (map (fn literal => (literal, assume literal)) literals)) hints end


(* refutations *)

fun pairs (a :: b :: rest) = (a, b) :: pairs rest
  | pairs _ = []

fun refute terms cited goal steps =
  let
    val cterm = Replay_Terms.cterm terms

    val assumed = Unsynchronized.ref Inttab.empty
    fun assume literal =
      (case Inttab.lookup (! assumed) literal of
        SOME th => th
      | NONE =>
          Thm.assume (prop (cterm (literal div 2) |> literal mod 2 = 1 ? negate))
          |> tap (fn th => Unsynchronized.change assumed (Inttab.update (literal, th))))

    (*The formula or its negation, from the literal that is left when all negations are folded.*)
    fun given sign formula =
      (case (Thm.term_of (cterm formula), Replay_Terms.arguments terms formula) of
        (\<^Const_>\<open>Not for _\<close>, [inner]) =>
          if sign then given false inner else not_not (given true inner)
      | _ => assume (2 * formula + (if sign then 0 else 1)))
    fun contradict sign formula th =
      if sign then absurd [given false formula, th] else absurd [th, given true formula]

    val denial = prop (negate (cterm goal))
    val farkas = Replay_Arithmetic.farkas terms assume
    val clauses = Array.array (length steps, NONE)
    fun clause_at step =
      (case Array.sub (clauses, step) of SOME clause => clause | NONE => error "a hint is no earlier step")
    val choices = Unsynchronized.ref []

    fun by_choice (choice: choice) instance =
      (Unsynchronized.change choices (cons choice); modus_ponens [Thm.assume (#assumption choice), instance])

    fun skolemize quantifier instance vars =
      let
        val universal = is_universal (cterm quantifier)
        val signed = not universal ? negate
        val (_, generalise) = open_quantifier universal (cterm quantifier) (map cterm vars)
        val choice = choose (signed (cterm instance)) (signed (cterm quantifier)) generalise
      in contradict universal quantifier (by_choice choice (given universal instance)) end

    fun extensionality equation instance key =
      let
        val (m, n) = apply2 cterm (sides terms equation)
        val generalise = maps_equal [m, n] o single o Thm.forall_intr (cterm key)
        val choice = choose (cterm instance) (cterm equation) generalise
      in contradict true equation (by_choice choice (given true instance)) end

    fun contradiction kind literals args =
      (case (kind, args) of
        ("r", hints) => resolve assume clause_at literals hints
      | ("con", [term, number]) => connective terms given term number
      | ("goal", []) => contradict false goal (Thm.assume denial)
      | ("cite", [theorem, formula]) => contradict true formula (the_single (cited theorem))
      | ("inst", quantifier :: instance :: values) =>
          let val universal = is_universal (cterm quantifier) in
            given universal quantifier
            |> fold (specialise universal o cterm) values
            |> contradict universal instance
          end
      | ("skolem", quantifier :: instance :: vars) => skolemize quantifier instance vars
      | ("ext", [equation, instance, key]) => extensionality equation instance key
      | ("cong", equation :: premises) =>
          contradict true equation (to_object (congruence terms given equation premises))
      | ("chain", equation :: links) =>
          contradict true equation (to_object (chain terms given equation links))
      | ("farkas", rows) => farkas (map (apfst complement) (pairs rows))
      | ("beta", [equation]) =>
          get_beta (map cterm (Replay_Terms.arguments terms (fst (sides terms equation)))) []
          |> Conv.fconv_rule (Conv.arg_conv (Conv.arg_conv (Thm.beta_conversion false)))
          |> contradict true equation
      | ("fact", fact :: formula :: disjuncts) =>
          instance_among (cited fact) (prop (cterm formula))
          |> refute_disjuncts given (if null disjuncts then [formula] else disjuncts)
      | _ => error ("cannot read a step of kind " ^ quote kind))

    fun clause text : clause =
      let
        val kind :: numbers = Replay_Terms.words text
        val count :: numbers = map Replay_Terms.number numbers
        val (premises, args) = chop count numbers |>> map complement
        val theorem =
          fold_rev (Thm.implies_intr o Thm.cprop_of o assume) premises (contradiction kind premises args)
        val unit = (case premises of [literal] => SOME (conclude literal theorem) | _ => NONE)
      in {premises = premises, theorem = theorem, unit = unit} end

    fun follow (number, text) =
      let fun failed cause = error ("step " ^ string_of_int number ^ " of the evidence fails: " ^ cause)
      in
        Array.update (clauses, number, SOME (clause text))
          handle ERROR cause => failed cause
            | THM _ => failed "it does not yield its clause"
            | CTERM _ => failed "it does not fit its terms"
            | General.Subscript => failed "it refers to something that is not there"
      end
    val _ = fold_index (fn step => fn () => follow step) steps ()
  in
    (case clause_at (length steps - 1) of
      {premises = [], theorem, ...} =>
        by_contradiction (Thm.implies_intr denial (fold discharge (! choices) theorem))
    | _ => error "the evidence does not end in the empty clause")
  end

end
