(*Lemmas as derived rules: one instantiation, then modus ponens.*)

signature REPLAY_INFERENCE =
sig
  (*The string names the variables whose values are given as terms. The others are read off the
    premises. Neither step walks through a value, and nothing is normalised.*)
  val rule: string -> thm -> cterm list -> thm list -> thm
  val prop: cterm -> cterm
  val negate: cterm -> cterm
  val formula_of: thm -> cterm
end

structure Replay_Inference: REPLAY_INFERENCE =
struct

fun bind_type (TVar v) cT = TVars.add (v, cT)
  | bind_type (Type (_, Ts)) cT = fold2 bind_type Ts (Thm.dest_ctyp cT)
  | bind_type _ _ = I

fun bind (Var (x, T)) ct (types, terms) =
      (bind_type T (Thm.ctyp_of_cterm ct) types, Vars.add ((x, Thm.typ_of_cterm ct), ct) terms)
  | bind (f $ x) ct env =
      let val (cf, cx) = Thm.dest_comb ct in bind x cx (bind f cf env) end
  | bind _ _ env = env

fun rule names lemma =
  let
    val vars = Term.add_vars (Thm.prop_of lemma) []
    fun var name = Var (the (find_first (fn ((x, _), _) => x = name) vars))
    val given = map var (String.tokens Char.isSpace names)
    val patterns = Thm.prems_of lemma
    fun bind_premises (pattern :: rest) (th :: ths) = bind pattern (Thm.cprop_of th) #> bind_premises rest ths
      | bind_premises _ _ = I
  in
    fn terms => fn premises =>
      let val env = (TVars.empty, Vars.empty) |> fold2 bind given terms |> bind_premises patterns premises
      in Drule.implies_elim_list (Thm.instantiate env lemma) premises end
  end

val prop = Thm.apply \<^cterm>\<open>Trueprop\<close>
val negate = Thm.apply \<^cterm>\<open>Not\<close>
val formula_of = Thm.dest_arg o Thm.cprop_of

end
