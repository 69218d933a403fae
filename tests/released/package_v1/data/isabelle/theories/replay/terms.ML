(*The table of types and terms. Each term is certified once, from earlier ones.

  Terms that the whole proof shares have even numbers. Those of one refutation have odd numbers,
  which start afresh in the next.*)

signature REPLAY_TERMS =
sig
  datatype shape =
    Applied of cterm * int list  (*f a b c*)
  | Folded of cterm * int list  (*f a (f b c)*)
  | Opaque
  type table
  val empty: table
  val begin_refutation: table -> table
  val add_type: Proof.context -> string -> table -> table
  val add_cterm: cterm -> table -> table
  val add: Proof.context -> string list -> table -> table
  val cterm: table -> int -> cterm
  val shape: table -> int -> shape
  val arguments: table -> int -> int list
  val numeral: int -> cterm
  val number: string -> int
  val words: string -> string list
end

structure Replay_Terms: REPLAY_TERMS =
struct

datatype shape = Applied of cterm * int list | Folded of cterm * int list | Opaque

datatype table = Table of {types: typ Inttab.table, terms: (cterm * shape) Inttab.table, next: int}

val empty = Table {types = Inttab.empty, terms = Inttab.empty, next = 0}

fun begin_refutation (Table {types, terms, ...}) = Table {types = types, terms = terms, next = 1}

fun lookup kind table key =
  (case Inttab.lookup table key of
    SOME entry => entry
  | NONE => error ("there is no " ^ kind ^ " " ^ string_of_int key))

fun cterm (Table {terms, ...}) = fst o lookup "term" terms
fun shape (Table {terms, ...}) = snd o lookup "term" terms

fun arguments table term =
  (case shape table term of Applied (_, args) => args | Folded (_, args) => args | Opaque => [])

fun add_type ctxt text (Table {types, terms, next}) =
  let val key = (case Inttab.max types of SOME (last, _) => last + 1 | NONE => 0)
  in Table {types = Inttab.update (key, Syntax.read_typ ctxt text) types, terms = terms, next = next} end

fun add_entry entry (Table {types, terms, next}) =
  Table {types = types, terms = Inttab.update (next, entry) terms, next = next + 2}

fun add_cterm ct = add_entry (ct, Opaque)

val numeral = Thm.cterm_of \<^context> o HOLogic.mk_number \<^typ>\<open>int\<close>

fun number word = (case Int.fromString word of SOME n => n | NONE => error (quote word ^ " is no number"))
val words = String.tokens (fn c => c = #" ")

(*The instance of a polymorphic constant that takes these arguments.*)
fun constant_for ctxt name args =
  let
    val thy = Proof_Context.theory_of ctxt
    val (c, _) = dest_Const (Proof_Context.read_const {proper = true, strict = false} ctxt name)
    val T = Sign.the_const_type thy c
    val expected = take (length args) (binder_types T)
    val env = fold (Sign.typ_match thy) (expected ~~ map Thm.typ_of_cterm args) Vartab.empty
  in Thm.cterm_of ctxt (Const (c, Envir.subst_type env T)) end

fun substitute body (var :: value :: rest) = Thm.apply (substitute (Thm.lambda var body) rest) value
  | substitute body _ = body

fun add ctxt item (table as Table {types, ...}) =
  let
    val term = cterm table o number
    fun compound make_shape make f args =
      let val (head, args) = (term f, map number args)
      in (make head (map (cterm table) args), make_shape (head, args)) end
    fun opaque ct = (ct, Opaque)
    val entry =
      (case item of
        "a" :: f :: args => compound Applied (curry Drule.list_comb) f args
      | "fold" :: f :: args => compound Folded (foldr1 o uncurry o Thm.mk_binop) f args
      | ["int", value] => opaque (numeral (number value))
      (*No name in a theory has this form, so none can be confused with it.*)
      | ["var", name, T] => opaque (Thm.cterm_of ctxt (Free (name ^ "%", lookup "type" types (number T))))
      | ["abs", var, body] => opaque (Thm.lambda (term var) (term body))
      | "const" :: name :: args =>
          let val args = map term args in opaque (Drule.list_comb (constant_for ctxt name args, args)) end
      | "subst" :: body :: bindings =>
          opaque (Thm.rhs_of (Thm.beta_conversion true (substitute (term body) (map term bindings))))
      | _ => error ("cannot read the term " ^ quote (space_implode " " item)))
  in add_entry entry table end

end
