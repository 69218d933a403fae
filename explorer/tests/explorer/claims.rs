//! Each kind of claim, with a true twin, and the steps of the semantics.

use crate::{holds, violation};
use picert_explorer::ClaimKind::{self, *};

/// The model is false with `wrong` for its `?`, after so many steps, and true with `right`.
#[track_caller]
fn twins(model: &str, [wrong, right]: [&str; 2], kind: ClaimKind, steps: usize) {
    let model = format!("var x: int; init x == 0; {model}");
    let found = violation(&model.replace('?', wrong));
    assert_eq!((found.kind, found.trace.steps.len(), found.trace.shortest), (kind, steps, true), "{found}");
    assert!(holds(&model.replace('?', right)).undecided.is_empty());
}

/// The same, for the body of one event.
#[track_caller]
fn csimpl_twins(members: &str, body: &str, choices: [&str; 2], kind: ClaimKind, steps: usize) {
    let model = format!("language csimpl; component c {{ {members} event e() {{ {body} }} run {{ e; }} }}");
    twins(&model, choices, kind, steps);
}

#[test]
fn a_guard_may_be_stale_unless_the_event_is_atomic() {
    let model = "type T; invariant low: x <= 1; component c(t: T) { ? event e() when x == 0 { x := x + 1; } run { e; } }";
    twins(model, ["", "atomic"], Invariant, 4);
}

#[test]
fn an_invariant_is_checked_inside_events_but_not_inside_atomic_blocks() {
    let model = "invariant zero: x == 0; component c { event e() { ? { x := 1; x := 0; } } run { e; } }";
    twins(model, ["if true", "atomic"], Invariant, 3);
}

#[test]
fn a_step_that_changes_nothing_need_not_satisfy_the_guarantee() {
    twins("guarantee x' > x; component c { run { do { x := x - ?; } } }", ["1", "0"], Guarantee, 1);
}

#[test]
fn the_environment_is_not_bound_by_the_guarantee_but_can_break_final() {
    let model = "guarantee x' == 5; final x >= 0; environment modifies x: x' >= x - ?; component c { run { do { x := 5; } } }";
    twins(model, ["3", "0"], Final, 3);
}

#[test]
fn a_join_interleaves_and_takes_a_step_to_end() {
    let model = "final x == 2; component c { local a, b: int; \
                 ? event l() { a := x; x := a + 1; } ? event r() { b := x; x := b + 1; } run { join { l; } and { r; } } }";
    twins(model, ["", "atomic"], Final, 7);
}

#[test]
fn a_choice_is_made_by_a_step_and_iteration_tests_in_one() {
    let model = "final x == 2; component c { atomic event up() { x := x + 1; } atomic event far() when ? { x := 9; } \
                 run { while x < 2 { choose { up; } or { far; } } } }";
    twins(model, ["x == 1", "x == 2"], Final, 5);
}

#[test]
fn event_contracts_hold_at_the_trigger_and_after_the_last_step() {
    twins("component c { event e() pre x < ? { x := 1; } run { e; e; } }", ["1", "2"], EventPre, 3);
    let model = "environment modifies x: true; component c { event e(k: int) post x == k + ? { skip; x := k; } run { e; } }";
    twins(model, ["1", "0"], EventPost, 3);
}

#[test]
fn a_blocked_atomic_event_is_not_triggered() {
    twins("component c { atomic event e() pre false { await x == ?; } run { e; } }", ["0", "1"], EventPre, 1);
}

#[test]
fn a_variant_must_fall_and_stay_natural_while_the_test_succeeds() {
    let model = "component c { run { do { while x < 2 decreases ? { x := x + 1; } } } }";
    twins(model, ["5", "1 - x"], Variant, 3);
    twins(model, ["-x", "1 - x"], Variant, 3);
    twins(
        "component c { run { do { atomic { while x < 2 decreases 2 - x { x := x + ?; } } } } }",
        ["0", "1"],
        Variant,
        1,
    );
}

#[test]
fn each_run_of_a_loop_has_its_own_variant() {
    holds(
        "var x: int; init x == 0; component c { run { loop { do { while x < 2 decreases 2 - x { x := x + 1; } x := 0; } } } }",
    );
}

#[test]
fn hints_are_not_claims() {
    holds(
        "var x: int; init x == 0; component c { pre x == 1; post x == 7; guar false; \
           run { do { assert false; while x < 1 invariant false { x := 1; } } } }",
    );
}

#[test]
fn faults_stuck_states_and_escapes_are_violations() {
    csimpl_twins("", "x := 1; guard small: x < ?;", ["1", "2"], Fault, 4);
    csimpl_twins("", "atomic { guard small: x < ?; }", ["0", "1"], Fault, 2);
    csimpl_twins("", "havoc x: 3 < x' && x' < ?;", ["4", "5"], Stuck, 2);
    csimpl_twins("", "if x == ? { throw; }", ["0", "1"], Escape, 3);
    csimpl_twins("", "try { atomic { x := 1; throw; } } catch { guard kept: x == ?; }", ["0", "1"], Fault, 4);
}

#[test]
fn a_havoc_of_a_local_cell_has_all_its_outcomes() {
    let model = "language csimpl; component c(i: bool) { local y: int; \
                 run { do { atomic { havoc y: 0 <= y' && y' <= 7; guard g: y != ?; } } } }";
    twins(model, ["7", "8"], Fault, 1);
}

#[test]
fn a_wrong_specification_of_a_recursive_procedure_has_a_trace() {
    let model = "language csimpl; component c { local r: int; \
                 procedure twice(n: int): int pre n >= 0 post result == ? { if n == 0 { return 0; } let m = twice(n - 1); return m + 2; } \
                 run { do { r := twice(3); } } }";
    let found = violation(&model.replace('?', "n * n + n"));
    assert_eq!(found.kind, ProcedureSpecification);
    assert!(found.message.contains("procedure `twice` is wrong: it returns where its `post`"), "{found}");
    holds(&model.replace('?', "2 * n"));
    assert_eq!(violation(&format!("final r == 12; {}", model.replace('?', "n * n + n"))).kind, Final);
}

#[test]
fn instances_that_are_left_out_never_finish() {
    let model = "var x: int; init x == 0; final x == ?; component c(i: int) where 0 <= i && i < ? { run { do { x := x + 1; } } }";
    let report = holds(&model.replace('?', "1000"));
    assert!(report.instances.iter().all(|instance| !instance.setting.all_running));
    assert!(report.to_string().contains("`final` was never checked"), "{report}");
    assert!(holds(&model.replace('?', "5")).warnings.is_empty());
}

#[test]
fn a_deep_race_among_many_local_steps_is_found() {
    let busy = "for i := 0; i < 12; i := i + 1 { junk := junk + i; }";
    let found = violation(&format!(
        "var x, inside: int; init x == 0 && inside == 0; invariant alone: inside <= 2; \
         component c(me: int) where 0 <= me && me < 3 {{ local i, junk: int; \
         run {{ do {{ junk := 0; {busy} await x < 1; {busy} x := 1; {busy} inside := inside + 1; }} }} }}"
    ));
    assert_eq!((found.kind, found.trace.shortest), (Invariant, false));
    // Nothing can be left out of this interleaving.
    assert_eq!(found.trace.steps.len(), 3 * (4 + 3 * 38));
}
