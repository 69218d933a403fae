//! The evaluator's verdicts on closed formulas.

use crate::{IDLE, load, quick};
use fastrand::Rng;
use picert_explorer::explore;
use picert_frontend::Elaborated;
use picert_smtlib::{Answer, Solver, validity};

fn model(formula: &str) -> Elaborated {
    load(&format!(
        "record R {{ a: int, b: bool }} enum E {{ A, B }} \
         def fact(k: int): int = if k <= 0 then 1 else k * fact(k - 1); \
         def table: map<int, int> = (map k: int :: 0)[1 := 5, 3 := -2]; \
         def within(k: int, n: int): bool = 0 <= k && k < n; \
         invariant it: {formula}; {IDLE}"
    ))
}

fn truth(model: &Elaborated) -> Option<bool> {
    let report = explore(model, &quick()).unwrap();
    if report.violation.is_some() { Some(false) } else { report.undecided.is_empty().then_some(true) }
}

#[test]
fn these_are_true_and_their_negations_false() {
    for formula in [
        "-7 / 2 == -4 && 7 / -2 == -4 && -7 % 2 == 1 && 7 % -2 == -1 && 7 / 0 == 0 && 7 % 0 == 7",
        "fact(30) / fact(28) == 870 && 1073741823 + 1 - 1 == 1073741823 && -fact(25) % 7 == 0",
        "forall k: int :: table[k] != 0 ==> k == 1 || k == 3",
        "forall k: int :: within(k, 5) ==> fact(k) <= 24",
        "forall k: int :: k > 1000000000000000000000000 ==> 3 * k - 1 > 3000000000000000000000001",
        "exists k: int :: 7 * k == 700000000000000000000007",
        "!(exists k: int :: 2 * k == 7)",
        "forall i: int, j: int :: within(i, 50) && within(j, i) ==> j * j < i * i",
        "forall i: int, j: int :: table[i] > 0 && table[j] > 0 ==> i == j",
        "forall r: R, o: option<int> :: o == some(r.a) && table[r.a] < 0 ==> the(o) == 3",
        "forall k: int :: contains([4, 9], k) <==> k == 4 || k == 9",
        "(map k: int :: if k == 1 then 5 else if k == 3 then -2 else 0) == table",
        "(map k: int :: k + k)[2 := 4] == (map k: int :: 2 * k) && (map k: int :: k) != (map k: int :: -k)",
        "forall k: int :: (map j: int :: j * j)[k] == k * k",
        "(map o: option<E> :: 1)[none := 0, some(A) := 0, some(B) := 0] == (map o: option<E> :: 0)",
        "exists m: map<E, bool> :: m[A] && !m[B]",
        "remove([1, 2, 1], 1) == [2, 1] && distinct([1, 2]) && !distinct([1, 2, 1]) && push([1], 2)[1] == 2",
        "(forall k: int :: k * k >= 0) || true",
    ] {
        assert_eq!(truth(&model(formula)), Some(true), "{formula}");
        assert_eq!(truth(&model(&format!("!({formula})"))), Some(false), "{formula}");
    }
}

#[test]
fn what_cannot_be_decided_is_no_violation() {
    for formula in [
        "exists k: int :: k * k == 1000000",
        "forall i: int :: exists j: int :: j > i * i",
        "exists xs: list<int> :: len(xs) == 9",
        "fact(1000000000) > 0",
        "!(forall m: map<int, int> :: m[77] == 0 || m[78] == 0 || m[79] == m[0])",
    ] {
        assert_eq!(truth(&model(formula)), None, "{formula}");
    }
}

fn integer(rng: &mut Rng, bound: usize, depth: u32) -> String {
    match rng.u32(..if depth == 0 { 2 } else { 6 }) {
        0 => rng.i32(-4..9).to_string(),
        1 | 2 => format!("v{}", rng.usize(..bound)),
        3 => format!("table[{}]", integer(rng, bound, depth - 1)),
        4 => format!(
            "({} {} {})",
            integer(rng, bound, depth - 1),
            ["*", "/", "%"][rng.usize(..3)],
            rng.i32(-3..4)
        ),
        _ => format!(
            "({} {} {})",
            integer(rng, bound, depth - 1),
            ["+", "-"][rng.usize(..2)],
            integer(rng, bound, 0)
        ),
    }
}

fn formula(rng: &mut Rng, bound: usize, depth: u32) -> String {
    match if bound == 0 { 1 } else { rng.u32(..if depth == 0 { 1 } else { 4 }) } {
        0 => format!(
            "{} {} {}",
            integer(rng, bound, 2),
            ["==", "!=", "<", "<="][rng.usize(..4)],
            integer(rng, bound, 1)
        ),
        1 => {
            let (quantifier, joint) = [("forall", "==>"), ("exists", "&&")][rng.usize(..2)];
            let guard = if rng.bool() {
                format!("within(v{bound}, {}) {joint}", rng.u32(..20))
            } else {
                String::new()
            };
            format!("({quantifier} v{bound}: int :: {guard} {})", formula(rng, bound + 1, depth - 1))
        }
        _ => {
            let joint = ["&&", "||", "==>", "<==>"][rng.usize(..4)];
            format!("({} {joint} {})", formula(rng, bound, depth - 1), formula(rng, bound, depth - 1))
        }
    }
}

#[test]
fn z3_agrees_on_random_quantified_formulas() {
    if !Solver::Z3.is_there_to_test() {
        return;
    }
    let (mut rng, mut agreed) = (Rng::with_seed(4), [0, 0]);
    for _ in 0..150 {
        let text = formula(&mut rng, 0, 3);
        // z3 does better on the table's cases than on its axiom.
        let cases = "def cell(k: int): int = if k == 1 then 5 else if k == 3 then -2 else 0; \
                     def within(k: int, n: int): bool = 0 <= k && k < n;";
        let plain = load(&format!(
            "{cases} invariant it: {}; {IDLE}",
            text.replace("table[", "cell(").replace(']', ")")
        ));
        let Some(ours) = truth(&model(&text)) else { continue };
        let answer =
            Solver::Z3.run(&validity(&plain.logic, "", &[], plain.model.invariants[0].1), 1).unwrap();
        if answer != Answer::Unknown {
            assert_eq!(ours, answer == Answer::Unsat, "{text}");
            agreed[usize::from(ours)] += 1;
        }
    }
    assert!(agreed.iter().all(|&count| count >= 30), "{agreed:?}");
}
