(*Brings a theorem into another spelling of the same proposition.

  Two spellings may differ in eta, in the operators of Builtin_Facts, in tuples and "let", and in
  fields that are read from an updated state. All of that is rewriting to a normal form.*)

signature REPLAY_RESTATE =
sig
  (*Rewrites with these equations too.*)
  val normalise: Proof.context -> thm list -> conv
  (*The result of the first argument remembers the record's equations.*)
  val restate: Proof.context -> cterm -> thm -> thm
  val mismatch: Proof.context -> term -> term -> string
end

structure Replay_Restate: REPLAY_RESTATE =
struct

val spellings = @{thms spellings}

fun normalise ctxt equations =
  let val rules = put_simpset HOL_basic_ss ctxt |> fold Simplifier.add_simp (equations @ spellings)
  in Simplifier.full_rewrite rules then_conv Drule.beta_eta_conversion end

fun mismatch ctxt needed proved =
  let
    fun innermost bounds (t as f $ x, u as g $ y) =
          if not (head_of f aconv head_of g) then (bounds, t, u)
          else if f aconv g then innermost bounds (x, y) else innermost bounds (f, g)
      | innermost bounds (t as Abs (name, T, t'), u as Abs (_, U, u')) =
          if T = U then innermost (Free (name, T) :: bounds) (t', u') else (bounds, t, u)
      | innermost bounds (t, u) = (bounds, t, u)
    val (bounds, t, u) = innermost [] (needed, proved)
    fun show t =
      let val text = XML.content_of (YXML.parse_body (Syntax.string_of_term ctxt (subst_bounds (bounds, t))))
      in if size text > 300 then String.substring (text, 0, 300) ^ " ..." else text end
  in "the statement has\n  " ^ show t ^ "\nwhere the certificate proves\n  " ^ show u end


(* fields of an updated state *)

fun is_updated (Const (_, Type (_, [_, Type (_, [T, _])])) $ Abs _ $ _) = not (null (Record.dest_recTs T))
  | is_updated _ = false

fun is_read (Const _ $ state) = is_updated state
  | is_read _ = false

fun add_reads t =
  if is_read t then Termtab.insert_set t
  else (case t of f $ x => add_reads f #> add_reads x | Abs (_, _, body) => add_reads body | _ => I)

(*field (update (%_. ?value) ?state) == ?value  or  == field ?state*)
fun read_equation ctxt (field, update) =
  let
    val ([change, stateT], _) = strip_type (fastype_of update) |>> take 2
    val valueT = domain_type change
    val read = field $ (update $ Abs ("", valueT, Var (("value", 0), valueT)) $ Var (("state", 0), stateT))
  in Replay_Inference.rule "value state" (Simplifier.rewrite ctxt (Thm.cterm_of ctxt read)) end

(*Reads are abstracted in one pass, which is much cheaper than a conversion under each binder.*)
fun read_fields ctxt read_conv ct =
  let
    val reads = Termtab.keys (add_reads (Thm.term_of ct) Termtab.empty)
    val positions = Termtab.make (map_index swap (rev reads))
    fun abstract depth t =
      if is_read t then Bound (depth + the (Termtab.lookup positions t))
      else
        (case t of
          f $ x => abstract depth f $ abstract depth x
        | Abs (x, T, body) => Abs (x, T, abstract (depth + 1) body)
        | _ => t)
    val template = fold_rev (fn t => Term.abs ("read", fastype_of t)) reads (abstract 0 (Thm.term_of ct))
    fun plug read th = Thm.combination th (read_conv (Thm.cterm_of ctxt read))
    val beta = Thm.beta_conversion true
  in
    if null reads then Thm.reflexive ct
    else Thm.reflexive (Thm.cterm_of ctxt template) |> fold plug reads |> Conv.fconv_rule (Conv.binop_conv beta)
  end

fun restate ctxt =
  let
    val equations = Synchronized.var "record equations" Symreltab.empty
    fun equation (pair as (Const (field, _), Const (update, _))) =
      (case Symreltab.lookup (Synchronized.value equations) (field, update) of
        SOME rule => rule
      | NONE =>
          read_equation ctxt pair
          |> tap (fn rule => Synchronized.change equations (Symreltab.update ((field, update), rule))))
    fun read_conv ct =
      (case Thm.term_of ct of
        field $ (update $ Abs (_, _, value) $ _) =>
          let
            val th = equation (field, update) [Thm.cterm_of ctxt value, Thm.dest_arg (Thm.dest_arg ct)] []
            val rest = Thm.rhs_of th
          in if is_read (Thm.term_of rest) then Thm.transitive th (read_conv rest) else th end)

    fun fit depth goal th =
      if Thm.term_of goal aconv Thm.prop_of th then th
      else
        (case (Thm.term_of goal, Thm.prop_of th) of
          (\<^Const_>\<open>Pure.all T for \<open>Abs _\<close>\<close>, \<^Const_>\<open>Pure.all _ for _\<close>) =>
            let
              val x = Thm.cterm_of ctxt (Free ("%" ^ string_of_int depth, T))
              val body = Thm.rhs_of (Thm.beta_conversion false (Thm.apply (Thm.dest_arg goal) x))
            in Thm.forall_intr x (fit (depth + 1) body (Thm.forall_elim x th)) end
        | _ =>
            let val read = read_fields ctxt read_conv goal
            in Thm.equal_elim (Thm.symmetric read) (respell (Thm.rhs_of read) th) end)
    and respell goal th =
      if Thm.term_of goal aconv Thm.prop_of th then th
      else
        let
          val needed = normalise ctxt [] goal
          val proved = Conv.fconv_rule (normalise ctxt []) th
          val (t, u) = (Thm.term_of (Thm.rhs_of needed), Thm.prop_of proved)
        in if t aconv u then Thm.equal_elim (Thm.symmetric needed) proved else error (mismatch ctxt t u) end
  in fit 0 end

end
