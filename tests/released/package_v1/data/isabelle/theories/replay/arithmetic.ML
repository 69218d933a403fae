(*Farkas combinations, by bringing each side of a row into one normal form.

  A polynomial is written  c * m + (d * n + 0)  with non-zero numerals c, d and ascending
  monomials; a monomial is written  x * (y * 1)  with ascending term numbers.*)

signature REPLAY_ARITHMETIC =
sig
  (*Given the theorem for each literal, derives False from literals and their factors.
    The result of the first two arguments remembers normal forms, and is for one thread.*)
  val farkas: Replay_Terms.table -> (int -> thm) -> (int * int) list -> thm
end

structure Replay_Arithmetic: REPLAY_ARITHMETIC =
struct

val rule = Replay_Inference.rule

datatype monomial = One | Times of int * cterm * monomial * cterm
datatype polynomial = Zero | Plus of int * monomial * polynomial * cterm

val (zero, one) = (\<^cterm>\<open>0 :: int\<close>, \<^cterm>\<open>1 :: int\<close>)
val plus = Thm.mk_binop \<^cterm>\<open>plus :: int \<Rightarrow> _\<close>
val times = Thm.mk_binop \<^cterm>\<open>times :: int \<Rightarrow> _\<close>
val equals = Thm.mk_binop \<^cterm>\<open>(=) :: int \<Rightarrow> _\<close>
val less = Thm.mk_binop \<^cterm>\<open>(<) :: int \<Rightarrow> _\<close>

fun monomial_term One = one
  | monomial_term (Times (_, _, _, ct)) = ct

fun polynomial_term Zero = zero
  | polynomial_term (Plus (_, _, _, ct)) = ct

fun factors One = []
  | factors (Times (x, _, rest, _)) = x :: factors rest

(*By degree first, so that multiplying by a monomial keeps a polynomial in order.*)
val monomial_ord = list_ord int_ord o apply2 factors

fun memoize empty lookup update f =
  let
    val cache = Unsynchronized.ref empty
    fun cached key =
      (case lookup (! cache) key of
        SOME value => value
      | NONE => tap (fn value => Unsynchronized.change cache (update (key, value))) (f cached key))
  in cached end

fun memoize_int f = memoize Inttab.empty Inttab.lookup Inttab.update f

structure Triples = Table(type key = int list val ord = list_ord int_ord)


(* numerals *)

val binary_arithmetic =
  put_simpset HOL_basic_ss \<^context> |> fold Simplifier.add_simp @{thms binary_arithmetic}

val computed = rule "" @{thm computed}
fun compute formula = computed [] [Simplifier.rewrite binary_arithmetic formula]


(* rules *)

val combine_zero = rule "k q" @{thm combine_steps(1)}
val combine_left = rule "m" @{thm combine_steps(2)}
val combine_right = rule "e n" @{thm combine_steps(3)}
val combine_both = rule "m" @{thm combine_steps(4)}
val combine_cancel = rule "m" @{thm combine_steps(5)}

val merge_one_left = rule "n" @{thm product_steps(1)}
val merge_one_right = rule "m" @{thm product_steps(2)}
val merge_left = rule "x" @{thm product_steps(3)}
val merge_right = rule "x" @{thm product_steps(4)}
val shift_zero = rule "m" @{thm product_steps(5)}
val shift_plus = rule "c" @{thm product_steps(6)}
val product_zero = rule "q" @{thm product_steps(7)}
val product_plus = rule "" @{thm product_steps(8)}

val normal_zero = @{thm normal_steps(1)}
val normal_numeral = rule "c" @{thm normal_steps(2)}
val normal_atom = rule "a" @{thm normal_steps(3)}
val normal_plus = rule "" @{thm normal_steps(4)}
val normal_minus = rule "" @{thm normal_steps(5)}
val normal_uminus = rule "" @{thm normal_steps(6)}
val normal_times = rule "" @{thm normal_steps(7)}

val not_le = rule "" @{thm row_steps(1)}
val not_less = rule "" @{thm row_steps(2)}
val equal_le = rule "" @{thm row_steps(3)}
val equal_ge = rule "" @{thm row_steps(4)}
val row_weak = rule "" @{thm row_steps(5)}
val row_strict = rule "" @{thm row_steps(6)}
val no_rows = @{thm row_steps(7)}
val add_row = rule "" @{thm row_steps(8)}
val negative_sum = rule "" @{thm row_steps(9)}

(*m * n = result*)
fun merge One n = (n, merge_one_left [monomial_term n] [])
  | merge m One = (m, merge_one_right [monomial_term m] [])
  | merge (m as Times (x, cx, m', _)) (n as Times (y, cy, n', _)) =
      let
        val (z, cz, step, (rest, th)) =
          if x <= y then (x, cx, merge_left, merge m' n) else (y, cy, merge_right, merge m n')
      in (Times (z, cz, rest, times cz (monomial_term rest)), step [cz] [th]) end

fun farkas terms holds =
  let
    val numeral = memoize_int (K Replay_Terms.numeral)
    (*c < 0 or 0 < c*)
    val sign = memoize_int (fn _ => fn c =>
      compute (if c < 0 then less (numeral c) zero else less zero (numeral c)))
    (*k * c + e = result*)
    val affine = memoize Triples.empty Triples.lookup Triples.update (fn _ => fn [k, c, e] =>
      compute (equals (plus (times (numeral k) (numeral c)) (numeral e)) (numeral (k * c + e))))

    fun cons c m p = Plus (c, m, p, plus (times (numeral c) (monomial_term m)) (polynomial_term p))

    (*k * p + q = result*)
    fun combine k Zero q = (q, combine_zero [numeral k, polynomial_term q] [])
      | combine k (p as Plus (c, m, p', _)) q =
          let
            fun left () =
              let val (r, th) = combine k p' q
              in (cons (k * c) m r, combine_left [monomial_term m] [affine [k, c, 0], th]) end
            fun right e n (r, th) = (cons e n r, combine_right [numeral e, monomial_term n] [th])
            fun both e (r, th) =
              if k * c + e = 0 then (r, combine_cancel [monomial_term m] [affine [k, c, e], th])
              else (cons (k * c + e) m r, combine_both [monomial_term m] [affine [k, c, e], th])
          in
            (case q of
              Zero => left ()
            | Plus (e, n, q', _) =>
                (case monomial_ord (m, n) of
                  LESS => left ()
                | GREATER => right e n (combine k p q')
                | EQUAL => both e (combine k p' q')))
          end

    (*m * q = result*)
    fun shift m Zero = (Zero, shift_zero [monomial_term m] [])
      | shift m (Plus (c, n, q, _)) =
          let val ((l, th1), (r, th2)) = (merge m n, shift m q)
          in (cons c l r, shift_plus [numeral c] [th1, th2]) end

    (*p * q = result*)
    fun product Zero q = (Zero, product_zero [polynomial_term q] [])
      | product (Plus (c, m, p, _)) q =
          let val ((s, th1), (t, th2)) = (shift m q, product p q)
          in combine c s t ||> (fn th3 => product_plus [] [th1, th2, th3]) end

    (*term = result*)
    val normal = memoize_int (fn normal => fn term =>
      let
        val ct = Replay_Terms.cterm terms term
        fun binary step operation a b =
          let val ((p, th1), (q, th2)) = (normal a, normal b)
          in operation p q ||> (fn th3 => step [] [th1, th2, th3]) end
        fun leaf 0 = (Zero, normal_zero)
          | leaf c = (cons c One Zero, normal_numeral [ct] [])
        fun atom () = (cons 1 (Times (term, ct, One, times ct one)) Zero, normal_atom [ct] [])
      in
        (case (head_of (Thm.term_of ct), Replay_Terms.shape terms term) of
          (_, Replay_Terms.Opaque) =>
            (case try HOLogic.dest_number (Thm.term_of ct) of SOME (_, c) => leaf c | NONE => atom ())
        | (\<^Const_>\<open>plus _\<close>, Replay_Terms.Applied (_, [a, b])) =>
            binary normal_plus (fn p => fn q => combine 1 q p) a b
        | (\<^Const_>\<open>minus _\<close>, Replay_Terms.Applied (_, [a, b])) =>
            binary normal_minus (fn p => fn q => combine ~1 q p) a b
        | (\<^Const_>\<open>times _\<close>, Replay_Terms.Applied (_, [a, b])) => binary normal_times product a b
        | (\<^Const_>\<open>uminus _\<close>, Replay_Terms.Applied (_, [a])) =>
            let val (p, th1) = normal a
            in combine ~1 p Zero ||> (fn th2 => normal_uminus [] [th1, th2]) end
        | _ => atom ())
      end)

    (*0 <= result, from low <= high or low < high*)
    fun difference strict low high th =
      let
        val ((p, th1), (q, th2)) = (normal low, normal high)
        val (r, th3) = combine ~1 p q
      in
        if strict then combine ~1 (cons 1 One Zero) r ||> (fn th4 => row_strict [] [th, th1, th2, th3, th4])
        else (r, row_weak [] [th, th1, th2, th3])
      end

    (*An equation is read from left to right if the factor is positive.*)
    fun inequality forwards = memoize_int (fn _ => fn literal =>
      let
        val (atom, positive, th) = (literal div 2, literal mod 2 = 0, holds literal)
        val operator = head_of (Thm.term_of (Replay_Terms.cterm terms atom))
      in
        (case (operator, Replay_Terms.arguments terms atom, positive) of
          (\<^Const_>\<open>less_eq _\<close>, [a, b], true) => difference false a b th
        | (\<^Const_>\<open>less_eq _\<close>, [a, b], false) => difference true b a (not_le [] [th])
        | (\<^Const_>\<open>less _\<close>, [a, b], true) => difference true a b th
        | (\<^Const_>\<open>less _\<close>, [a, b], false) => difference false b a (not_less [] [th])
        | (\<^Const_>\<open>HOL.eq _\<close>, [a, b], true) =>
            if forwards then difference false a b (equal_le [] [th])
            else difference false b a (equal_ge [] [th])
        | _ => error "a row is neither an inequality nor an equation")
      end)
    val (forwards, backwards) = (inequality true, inequality false)

    fun add (_, 0) sum = sum
      | add (literal, k) (sum, th) =
          let val (p, row) = (if k > 0 then forwards else backwards) literal
          in combine (abs k) p sum ||> (fn th' => add_row [] [th, row, sign (abs k), th']) end

    fun contradiction (Plus (c, One, Zero, _), th) = negative_sum [] [th, sign c]
      | contradiction _ = error "the rows do not add up to a contradiction"
  in fn rows => contradiction (fold add rows (Zero, no_rows)) end

end
