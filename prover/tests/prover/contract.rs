//! What callers rely on besides the verdict.

use crate::text::task;
use num_bigint::BigInt;
use picert_checker::{MAX_DEPTH, Op, Step};
use picert_prover::{Effort, Outcome};

const INJECTIVE: &str = "forall k: int, l: int :: f[k] == f[l] ==> k == l";

#[test]
fn the_same_problem_gives_the_same_evidence() {
    let formulas = [INJECTIVE, "g == f[a := f[b], b := f[a]]", "g[i / 4] == g[j / 4] ==> i - j < 4"];
    let first = task(&formulas).refutation(Effort::Full).unwrap();
    assert_eq!(task(&formulas).refutation(Effort::Full), Some(first));
}

#[test]
fn irrelevant_givens_leave_no_trace() {
    let noise = (0..200).map(|k| format!("h[{k}] > {k} || (forall l: int :: grid[{k}][l] < h[l])"));
    let noise: Vec<String> = noise.collect();
    let needed = [INJECTIVE, "f[a] == f[b] ==> a == b"];
    let all: Vec<&str> = noise.iter().map(String::as_str).chain(needed).collect();
    let length = |formulas: &[&str]| task(formulas).refutation(Effort::Quick).unwrap().len();
    assert_eq!(length(&all), length(&needed));
}

#[test]
fn case_splits_in_a_row_cost_evidence_in_proportion() {
    let branches =
        |k| format!("set[{k}] && g[{k}] == f[{k}] && f[{k} + 1] == g[{k}] + 1 || f[{k} + 1] == f[{k}]");
    let choices = |k| format!("f[{k} + 1] == (if set[{k}] then f[{k}] + 1 else f[{k}])");
    for step in [branches, choices] {
        let steps: Vec<String> = (0..40).map(step).collect();
        let formulas: Vec<&str> =
            steps.iter().map(String::as_str).chain(["f[0] <= f[40] && f[40] <= f[0] + 40"]).collect();
        let length = task(&formulas).refutation(Effort::Full).unwrap().len();
        assert!(length < 40 * 80, "{length} steps");
    }
}

#[test]
fn a_long_chain_of_equations_stays_within_the_limits() {
    let steps: Vec<String> = (0..600).map(|k| format!("f[{}] == f[{k}] + 1", k + 1)).collect();
    let formulas: Vec<&str> = steps.iter().map(String::as_str).chain(["f[600] == f[0] + 600"]).collect();
    assert!(task(&formulas).refutation(Effort::Full).is_some());
}

#[test]
fn a_failure_reports_values_and_leaves_the_logic_alone() {
    let mut task = task(&["a + b == 10", "a - b == 4", "exists k: int :: f[k] > 0", "a < b"]);
    let before = task.logic.mark();
    let Outcome::Unknown(values) = task.attempt(Effort::Full) else { panic!("the goal is false") };
    assert_eq!(task.logic.mark(), before);
    let sides = task.logic.args(task.logic.args(task.formulas[0])[0]);
    assert_eq!([&values[&sides[0]], &values[&sides[1]]], [&BigInt::from(7), &BigInt::from(3)]);
}

#[test]
fn user_triggers_restrict_instances() {
    let proves = |quantifier| task(&[quantifier, "g[a] > 0"]).refutation(Effort::Full).is_some();
    assert!(proves("forall k: int {g[k]} :: g[k] > 0 && f[k] > 0"));
    assert!(!proves("forall k: int {f[k]} :: g[k] > 0 && f[k] > 0"));
}

#[test]
fn a_linear_contradiction_takes_one_farkas_step() {
    let steps = task(&["a < b", "b < c", "c < d", "a + 3 <= d"]).refutation(Effort::Quick).unwrap();
    assert!(matches!(steps[..], [Step::Farkas(_), Step::Resolve { .. }]), "{steps:?}");
}

#[test]
fn terms_at_the_depth_limit_do_no_harm() {
    for depth in [MAX_DEPTH - 20, MAX_DEPTH - 2] {
        let mut task = task(&["forall k: int :: f[k] > 0", "f[a] > 0"]);
        let goal = task.logic.args(task.formulas.pop().unwrap())[0];
        let &[zero, lookup] = task.logic.args(goal) else { panic!("the goal is a comparison") };
        let &[map, mut key] = task.logic.args(lookup) else { panic!("its right side is a lookup") };
        for _ in 1..depth {
            key = task.logic.term(Op::Get, &[map, key]).unwrap();
        }
        task.formulas.push(task.logic.term(Op::Le, &[key, zero]).unwrap());
        assert!(task.refutation(Effort::Full).is_some());
    }
}

#[test]
fn a_polynomial_too_large_for_the_kernel_spoils_no_other_proof() {
    let huge = format!("{} > 0", ["(a + b + c + d + i + j + n + 1)"; 12].join(" * "));
    assert!(task(&[&huge, "a < b", "a <= b"]).refutation(Effort::Full).is_some());
    assert!(task(&[&huge, &huge.replace("> 0", ">= 0")]).refutation(Effort::Full).is_none());
}
