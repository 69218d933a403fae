//! The values that the explorer finds by itself.

use crate::{IDLE, holds, load, run, violation};
use picert_checker::{Kind, Op, Term};
use picert_explorer::{Verdict, counterexample, witnesses};
use picert_smtlib::{Answer, Solver, validity};
use std::collections::BTreeMap;

const SOLVABLE: &[&str] = &[
    "var a, b, c: int; init a == b + 1 && c == 2 * a && 7 == b - 3;",
    "var a, b: int; init a + b == 10 && a - b == 4;",
    "const n: int; assume n > 100000000000000000000000000000000000000000 && n % 7 == 3; var x: int; init n < x && x < n + 2;",
    "var x, y: int; init (x < 0 || y > 5) && x >= 0 && x != y && x * x == 49;",
    "const n: int; var x: int; init x == n && x > 8;",
    "const n: int; assume n > 2; var m: map<int, map<int, int>>; \
     init forall i: int, j: int :: (0 <= i && i < n ==> m[i][j] == i + 1) && (i < 0 ==> m[i][j] == -1);",
    "var m: map<int, int>; init forall i: int :: m[i] > i;",
    "record R { a: int, o: option<bool> } var m: map<int, R>; init forall i: int :: m[i].a >= 3 && m[i].o != none;",
    "type T; const a, b, c: T; assume a != b && b != c && a != c;",
    "type T; var rank: map<T, int>; init (exists a: T, b: T :: a != b) && (forall a: T, b: T :: a != b ==> rank[a] != rank[b]);",
    "const f: map<int, int>; assume forall i: int :: f[i] < f[i + 1];",
    "type T; const id: map<T, int>; assume forall a: T, b: T :: id[a] == id[b] ==> a == b; \
     assume exists a: T, b: T, c: T, d: T, e: T :: id[a] < id[b] && id[b] < id[c] && id[c] < id[d] && id[d] < id[e];",
    "var xs: list<int>; init len(xs) == 3 && distinct(xs) && contains(xs, 9);",
    "def size(k: int): int = if k <= 0 then 1 else 4 * size(k - 1); const bytes, levels: int; \
     assume levels > 1 && bytes > 0 && bytes % size(levels) == 0;",
];

#[test]
fn what_people_write_in_init_is_solved() {
    for declarations in SOLVABLE {
        let text = format!("{declarations} {IDLE}");
        assert_eq!(run(&text).verdict, Verdict::NoViolation, "{declarations}");
        let mut model = load(&text);
        let witness = witnesses(&mut model, &BTreeMap::new()).into_iter().next().expect(declarations);
        if !Solver::Z3.is_there_to_test() {
            continue;
        }
        let logic = &mut model.logic;
        let mut claim = logic.and(&[&model.model.assumptions[..], &[model.model.init]].concat()).unwrap();
        for (kind, values) in [(Kind::State, &witness.state), (Kind::Constant, &witness.constants)] {
            claim = logic.instantiate(claim, &logic.vars_of_kind(kind), values).unwrap();
        }
        let mut domains = vec![];
        for domain in &witness.domains {
            let (elements, any) =
                (logic.var_terms(&domain.elements).unwrap(), logic.var(domain.any).unwrap());
            let cases: Vec<Term> = elements.iter().map(|&element| logic.eq(any, element).unwrap()).collect();
            domains.push(logic.or(&cases).and_then(|cases| logic.forall(&[domain.any], cases)).unwrap());
            for (at, &a) in elements.iter().enumerate() {
                domains.extend(
                    elements[..at].iter().map(|&b| logic.eq(a, b).and_then(|same| logic.not(same)).unwrap()),
                );
            }
        }
        let domains: Vec<(String, Term)> =
            domains.into_iter().map(|formula| (String::new(), formula)).collect();
        assert_eq!(
            Solver::Z3.run(&validity(logic, "", &domains, claim), 20).unwrap(),
            Answer::Unsat,
            "{declarations}"
        );
    }
}

#[test]
fn a_witness_keeps_what_is_given_and_what_is_pinned() {
    let mut model = load(&format!("const a, b, c: int; assume c == a + b; witness {{ a = 40; }} {IDLE}"));
    let b = model.logic.vars_of_kind(Kind::Constant)[1];
    let witness = witnesses(&mut model, &[(b, 2.into())].into()).remove(0);
    let values: Vec<&Op> = witness.constants.iter().map(|&term| model.logic.op(term)).collect();
    assert_eq!(values, [&Op::Int(40.into()), &Op::Int(2.into()), &Op::Int(42.into())]);
}

#[test]
fn an_impossible_init_is_told_from_a_hard_one() {
    let impossible = format!("const n: int; assume n < 0; var x: int; init 0 <= x && x <= n; {IDLE}");
    assert_eq!(run(&impossible).verdict, Verdict::NoInitialState);
    assert!(witnesses(&mut load(&impossible), &BTreeMap::new()).is_empty());
    let hard =
        format!("var x, y: int; init x > 1 && y > 1 && x * y == 1000036000099; invariant no: false; {IDLE}");
    assert_eq!(run(&hard).verdict, Verdict::NoInitialStateFound);
}

#[test]
fn numbers_far_from_zero_are_tried_where_the_model_points_to_them() {
    let cases = [
        (
            "var x: int; init x >= 0; invariant small: x < 5000; component c { run { do { skip; } } }",
            "x = 5000",
        ),
        (
            "const n: int; var x: int; init x == 0; invariant ok: x == 0; component c { run { do { if n == 77 { x := 1; } } } }",
            "n = 77",
        ),
        (
            "var x, y: int; init y == 0; invariant ok: y == 0; component c { run { do { if x > 900 { y := 1; } } } }",
            "x = 901",
        ),
        (
            "var x, limit: int; init x == 0 && limit == 640; invariant ok: x == 0; \
             component c { local kept: int; event e(size: int) { kept := size; if kept > limit { x := 1; } } run { e; } }",
            "size = 641",
        ),
        (
            "record B { at: int, tag: option<int> } \
             component c { event e(b: B) when b.at * 3 == 3000 && b.tag == some(b.at + 1) post false { skip; } run { e; } }",
            "b = B { at: 1000, tag: some(1001) }",
        ),
        (
            "component c { event e(k: int) when k > 0 && k % 16 == 11 post false { skip; } run { e; } }",
            "k = 11",
        ),
    ];
    for (model, expected) in cases {
        let found = violation(model).to_string();
        assert!(found.contains(expected), "{found}");
    }
}

#[test]
fn maps_with_unequal_cells_are_tried() {
    let swaps = "var done: bool; init !done; final a[0] <= a[1] || a[2] <= a[0]; component c { run { do { done := true; } } }";
    assert!(
        violation(&format!("const a: map<int, int>; {swaps}")).trace.setting.constants[0].value.contains(',')
    );
    assert!(violation(&format!("var a: map<int, int>; {swaps}")).trace.initial[0].value.contains(','));
}

#[test]
fn samples_satisfy_their_formulas() {
    holds(
        "const n: int; assume n % 3 == 1; var x, y: int; var m: map<int, int>; \
         init x % 2 == 0 && y == x + n && (forall k: int :: m[k] >= 0); \
         environment modifies x, y, m: (x' - x) % 2 == 0 && y' - x' == y - x && (forall k: int :: m'[k] >= m[k]); \
         invariant kept: x % 2 == 0 && (y - x) % 3 == 1 && m[0] >= 0 && m[1] >= 0; \
         component c { atomic event e(k: int) when k % 2 == 0 { x, y := x + k, y + k; } run { loop { e; } } }",
    );
}

#[test]
fn a_counterexample_is_a_step_that_changes_only_what_it_must() {
    let model = load(&format!(
        "type T; const me: T; var owner: option<T>; var count, other: int; \
         def rely: bool = owner == some(me) ==> owner' == owner; \
         guarantee rely && owner == some(me) && count == 41 && other' >= other; guarantee count' >= count; guarantee owner' != none; {IDLE}"
    ));
    let mut hypotheses: Vec<Term> = model.source.guarantee.iter().map(|conjunct| conjunct.term).collect();
    let [valid, invalid] = [hypotheses.pop().unwrap(), hypotheses.pop().unwrap()];
    let found = counterexample(&model, &model.logic, &hypotheses, invalid).unwrap();
    assert!(
        found.to_string().ends_with("the step changes count: 41 -> 40\n")
            || found.to_string().ends_with("the step changes count: 41 -> 0\n"),
        "{found}"
    );
    assert!(found.to_string().contains("owner = some(T1)") && !found.undecided, "{found}");
    assert!(counterexample(&model, &model.logic, &hypotheses, valid).is_none());
}

#[test]
fn a_list_parameter_takes_the_lists_that_the_model_compares_with() {
    for (guard, claim) in
        [("a == [4, 5, 6] || a == [7, 8, 9, 10]", "len(s) != 4"), ("true", "s != [7, 8, 9, 10]")]
    {
        let found = violation(&format!(
            "var s: list<int>; init s == []; invariant other: {claim}; \
             component c {{ atomic event e(a: list<int>) when {guard} {{ s := a; }} run {{ e; }} }}"
        ));
        assert_eq!(found.trace.steps[0].arguments[0].value, "[7, 8, 9, 10]");
    }
}
