use crate::support::*;
use picert_checker::Op;

fn relation(formula: &str) -> String {
    top(&format!("guarantee {formula};"))
}

fn lowered(formula: &str) -> String {
    let model = accept(&relation(formula));
    model.term(model.model.guarantee)
}

#[test]
fn operators_bind_as_documented() {
    assert_lowered(
        lowered,
        &[
            ("((x - y) - 1) == (x + (y * 2))", "x - y - 1 == x + y * 2"),
            ("x - y - 1 == x - (y - 1)", "x - y - 1 == x - (y - 1)"),
            ("x / y % 2 * 3 == -x * -1", "x / y % 2 * 3 == -x * -1"),
            ("p ==> q ==> p", "p ==> q ==> p"),
            ("(p ==> q) ==> p", "(p ==> q) ==> p"),
            ("p || q && !p ==> q <==> p", "p || q && !p ==> q <==> p"),
            ("!p == q", "!p <==> q"),
            ("x > y && x >= 1 && x != y", "y < x && 1 <= x && x != y"),
            ("p && forall a, b: int :: a < b || q", "p && (forall a: int, b: int :: a < b || q)"),
            ("x == 1 + if p then 2 else 3 + 4", "x == 1 + (if p then 2 else 3 + 4)"),
            ("x == 0xFf + 1_000 + 007", "x == 255 + 1000 + 7"),
            (
                "x < 0x1_0000_0000_0000_0000_0000_0000_0000_0000",
                "x < 340282366920938463463374607431768211456",
            ),
        ],
    );
}

#[test]
fn chains_of_one_connective_are_one_term() {
    let model = accept(&relation("p || q || p || (q || p)"));
    let chain = model.model.guarantee;
    assert_eq!((model.logic.op(chain), model.logic.args(chain).len()), (&Op::Or, 4));
}

#[test]
fn data_structures() {
    assert_lowered(
        lowered,
        &[
            ("m[1 := 2, 3 := 4][x] == xs[0]", "m[1 := 2][3 := 4][x] == xs[0]"),
            ("r == R { b: p, a: 1 }", "r == R { a: 1, b: p }"),
            ("r[.a := 1] == r[.b := p, .a := 2]", "R { a: 1, b: r.b } == R { a: 2, b: p }"),
            ("grid[0][1].b", "grid[0][1].b"),
            ("xs == [1, 2,]", "xs == cons(1, cons(2, []))"),
            ("len(tail(xs)) == head(xs) + the(o)", "len(tail(xs)) == head(xs) + the(o)"),
            ("distinct(remove(push(xs, 1), 2))", "distinct(remove(push(xs, 1), 2))"),
            ("m == map k: int :: k + 1", "m == (map k: int :: k + 1)"),
            ("grid == map a, b: int :: r", "grid == (map a: int :: map b: int :: r)"),
            ("let s = x + y in let x = 1 in s < x", "x + y < 1"),
        ],
    );
}

#[test]
fn empty_values_take_their_type_from_either_side() {
    assert_lowered(
        lowered,
        &[
            ("none == o && [] != xs", "(none: option<int>) == o && ([]: list<int>) != xs"),
            ("some(none) == some(o)", "some((none: option<int>)) == some(o)"),
            ("(if p then none else some(1)) == none", "(if p then (none: option<int>) else some(1)) == none"),
            ("(if p then none else none) == o", "(if p then (none: option<int>) else none) == o"),
            ("[none, o] != []", "cons((none: option<int>), cons(o, [])) != []"),
            (
                "contains([], 1) || push([], x) == xs",
                "contains(([]: list<int>), 1) || push(([]: list<int>), x) == xs",
            ),
            ("cons(none, []) == [o]", "cons((none: option<int>), []) == cons(o, [])"),
            ("(map k: E :: none) == (map k: E :: o)", "(map k: E :: (none: option<int>)) == (map k: E :: o)"),
            ("let e: option<bool>= none in e == none", "(none: option<bool>) == none"),
        ],
    );
}

#[test]
fn a_prime_reaches_all_state_before_it() {
    assert_lowered(
        lowered,
        &[
            ("m'[x] == m[x]'", "m'[x] == m'[x']"),
            ("(x + n)' == r.a'", "x' + n == r'.a"),
            ("let a = x in a' == a", "x' == x"),
        ],
    );
}

#[test]
fn type_errors() {
    assert_errors(
        relation,
        &[
            ("«x»", "expected `bool`, found `int`"),
            ("x == «p»", "expected `int`, found `bool`"),
            ("«p» <= 1", "expected `int`, found `bool`"),
            ("«x» <==> y", "expected `bool`, found `int`"),
            ("m == «xs»", "expected `map<int, int>`, found `list<int>`"),
            ("x == «none»", "expected `int`, found `none`"),
            ("o == «[]»", "expected `option<int>`, found `[]`"),
            ("«none» == none", "the type of `none` cannot be told here"),
            ("len(«[]») == 0", "the type of `[]` cannot be told here"),
            ("«x»[0]", "expected a map or a list, found `int`"),
            ("«x»[0 := 1] == x", "expected a map, found `int`"),
            ("«xs»[0 := 1] == xs", "an element of a list cannot be replaced"),
            ("the(«x») == 1", "expected an option, found `int`"),
            ("distinct(«m»)", "expected a list, found `map<int, int>`"),
            ("«contains(xs)»", "`contains` takes 2 arguments, not 1"),
            ("r.«c»", "`R` has no field `c`"),
            ("x.«a»", "`int` has no field `a`"),
            ("r == «R» { a: 1 }", "this `R` lacks the field `b`"),
            ("r == R { a: 1, «a»: 2 }", "`a` is declared twice"),
            ("r == «E» { a: 1 }", "`E` is not a record"),
        ],
    );
}

#[test]
fn name_errors() {
    assert_errors(
        relation,
        &[
            ("«zebra»", "unknown name `zebra`"),
            ("«gird» == grid", "did you mean `grid`?"),
            ("«True»", "did you mean `true`?"),
            ("«contain»(xs, 1)", "did you mean `contains`?"),
            ("«m»(1) == 1", "`m` is not a function"),
            ("forall a: int, «a»: int :: p", "`a` is declared twice"),
            ("(forall a: int :: p) && «a» == 1", "unknown name `a`"),
            ("«x''» == x", "this is primed twice"),
            ("«n'» == n", "reads no state variable"),
            ("«x»@0 == 1", "only a local of a component with an index"),
        ],
    );
}
