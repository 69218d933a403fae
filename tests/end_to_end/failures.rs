//! What a failed proof says, and where it points.

use crate::support::*;

const STATE: &str = "model M; type T; var x: int; var y: int; init x == 0 && y == 0;";

/// A model's text after `STATE`, a message that it must get, and the text that this points at.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str)] = &[
    ("invariant small: y == 0 && x < 1; component c { event e() { x := x + 1; } run { e; } }",
     "this step may break `small`", "x := x + 1;"),
    ("invariant big: x > 0; component c { event e() { skip; } run { e; } }",
     "`big` may not hold initially", "x > 0"),
    ("invariant low: x <= 0; environment modifies x: x' > x; component c { event e() { skip; } run { e; } }",
     "the environment may break `low`", "x <= 0"),
    ("guarantee x' >= x; component c { event e() { x := x - 1; } run { e; } }",
     "this step may break the guarantee", "x := x - 1;"),
    ("final x == 2; component c { event e() { x := 1; } run { e; } }",
     "this `final` claim does not follow from the invariants and the components' `post`", "x == 2"),
    ("component c(t: T) { rely x' <= x + 1; event e() { x := x + 1; } run { e; } }",
     "this rely is not transitive", "x' <= x + 1"),
    ("component c(t: T) { rely x' > x; event e() { x := x + 1; } run { e; } }",
     "this rely is not reflexive", "x' > x"),
    ("component c(t: T) { rely x' >= x; event e() { x := x - 1; } run { e; } }",
     "this step may break the rely of another thread", "x := x - 1;"),
    ("component c(t: T) { rely x' >= x; guar true; event e() { x := x + 1; } run { e; } }",
     "this rely does not follow from the `guar` of all that run beside it", "x' >= x"),
    ("component c { guar x' >= x; event e() { x := x - 1; } run { e; } }",
     "this step may break its `guar`", "x := x - 1;"),
    ("environment modifies x: true; component c { rely x' >= x; event e() { skip; } run { e; } }",
     "the environment may break this rely", "x' >= x"),
    ("component c(t: T) { pre x <= 0; event e() { x := 1; } run { e; } }",
     "this `pre` is not stable", "x <= 0"),
    ("component c(t: T) { post x == 1; event e() { x := 1; } run { e; } }",
     "this `post` is not stable", "x == 1"),
    ("component c(t: T) { atomic event e() post x == 1 { x := 1; } run { e; } }",
     "this `post` is not stable", "x == 1"),
    ("component c { pre x == 1; event e() { skip; } run { e; } }",
     "this `pre` may not hold initially", "x == 1"),
    ("component c { event e() pre x == 1 { skip; } run { e; } }",
     "this `pre` may not hold", "x == 1"),
    ("component c { event e(n: int) post x == n { x := n + 1; } run { e; } }",
     "this `post` may not hold", "x == n"),
    ("component c(t: T) { event e() { x := 5; while y > 0 invariant x == 5 { skip; } } run { e; } }",
     "this loop invariant is not stable", "x == 5"),
    ("component c { event e() { while y > 0 invariant x == 5 { skip; } } run { e; } }",
     "this loop invariant may not hold on entry", "x == 5"),
    ("component c { event e() { x := 5; while x > 0 invariant x == 5 { x := 6; } } run { e; } }",
     "this loop invariant may not be maintained", "x == 5"),
    ("component c { event e() { while y > 0 decreases 2 * y { y := y + 1; } } run { e; } }",
     "this loop's variant may not decrease", "2 * y"),
    ("component c { event e() { while y != 0 decreases 2 * y { y := y - 1; } } run { e; } }",
     "this loop's variant may be negative", "2 * y"),
    ("component c { event e() { x := 1; assert x == 2; y := 1; } run { e; } }",
     "this assertion may not hold", "x == 2"),
    ("lemma wrong(k: int) by induction k: k >= 0; component c { event e() { skip; } run { e; } }",
     "the lemma `wrong` is not proved", "wrong"),
    ("component c(t: T) { event e() { x := x + 1; } run { join { rely x' >= x; e; } and { e; } } }",
     "this rely does not follow from the enclosing rely", "x' >= x"),
    ("const n: int; assume n > 0; assume n < 0; component c { event e() { skip; } run { e; } }",
     "the assumptions contradict each other", "n > 0"),
    ("init x > 0; component c { event e() { skip; } run { e; } }",
     "no state satisfies `init` under the assumptions", "x == 0"),
    ("witness { x = 1; y = 0; } component c { event e() { skip; } run { e; } }",
     "this witness is not shown to satisfy the assumptions and `init`", "witness"),
    ("language csimpl; component c { event e() { havoc x: x' > y && x' < y; } run { e; } }",
     "there may be no value that satisfies this `havoc`", "havoc x"),
    ("language csimpl; component c { procedure p() pre x > 0 { skip; } event e() { p(); } run { e; } }",
     "this `pre` may not hold", "x > 0"),
    ("language csimpl; component c { atomic event e() { if x == 0 { throw; } } run { e; } }",
     "an exception may escape here", "e()"),
];

#[test]
fn each_failure_is_named_in_the_users_words() {
    for (model, message, place) in CASES {
        let run = Scratch::new().prove(&format!("{STATE}\n{model}"));
        assert_eq!(run.code, 1, "{model}: {}", run.stdout);
        let errors = run.json()["errors"].as_array().unwrap().clone();
        let fits = |error: &serde_json::Value| {
            error["message"] == *message && error["places"][0]["text"].as_str().unwrap().contains(place)
        };
        assert!(errors.iter().any(fits), "{model}: {}", run.stdout);
    }
}

#[test]
fn every_failure_is_reported_once_with_its_line_and_conjunct() {
    let run = Scratch::new().prove(&format!(
        "{STATE}
         def bounded(v: int): bool = v >= 0 && v <= 9;
         invariant digits: bounded(x) && bounded(y);
         component c {{ event e() {{
           x := x + 1;
           y := y - 1;
         }} run {{ loop {{ e; }} }} }}"
    ));
    let errors = run.json()["errors"].as_array().unwrap().clone();
    let found: Vec<_> = errors
        .iter()
        .map(|e| (e["places"][0]["line"].as_u64().unwrap(), e["conjunct"].as_str().unwrap()))
        .collect();
    assert_eq!(found, [(5, "x <= 9"), (6, "0 <= y")]);
}

#[test]
fn a_false_model_gets_its_trace() {
    let scratch = Scratch::new();
    scratch.write("model.pic", COUNTER.replace("seen + 1", "seen - 1"));
    let run = scratch.picert(&["prove", "model.pic"]);
    assert!(
        run.stderr.contains("this step may break `never_negative`") && run.stderr.contains("model.pic:10:"),
        "{}",
        run.stderr
    );
    assert!(
        run.stdout.starts_with("false: Counter") && run.stdout.contains("count := seen - 1"),
        "{}",
        run.stdout
    );
}

#[test]
fn a_true_model_with_a_weak_invariant_gets_a_pair_of_states() {
    for event in ["event e() { x, y := x + y, y; }", "atomic event e() { x := x + y; y := y + 1; }"] {
        let model =
            format!("{STATE} invariant sign: x >= 0; component c {{ {event} run {{ loop {{ e; }} }} }}");
        let report = Scratch::new().prove(&model).json();
        assert_eq!(report["verdict"], "not proved");
        let states = &report["errors"][0]["states"];
        let y = states["before"].as_array().unwrap().iter().find(|entry| entry["name"] == "y").unwrap();
        assert!(y["value"].as_str().unwrap().starts_with('-'), "{states}");
        assert_eq!(states["changes"][0]["name"], "x", "{states}");
    }
}
