use super::{doubling, flow, model, prove};
use picert_certgen::Refusal;

/// There must be one failure, with these words, whose labels start with these texts.
#[track_caller]
fn assert_refused(text: &str, words: &str, places: &[&str]) {
    let Err(Refusal::Unproved(failures)) = prove(text) else { panic!("not refused: {text}") };
    let [failure] = &failures[..] else { panic!("{}", Refusal::Unproved(failures)) };
    let (message, labels) = (&failure.diagnostic.message, &failure.diagnostic.labels);
    assert!(message.contains(words), "{message}");
    let labelled: Vec<&str> = labels.iter().map(|label| &text[label.0.start..]).collect();
    let fits = labelled.len() == places.len()
        && labelled.iter().zip(places).all(|(at, place)| at.starts_with(place));
    assert!(fits, "{message}: {labelled:#?}");
}

#[test]
fn a_false_claim_is_pointed_at() {
    let race = |claim: &str| {
        let event = |branch: usize| ["() { x := x + 1;", "() { x := 2 * x;"][branch].to_owned();
        flow(&format!("var x: int; init x == 1; {claim}"), "() { }", 2, 1, event)
    };
    assert_refused(&race("final x >= 3 && x == 4;"), "this `final` claim may not hold", &["x == 4"]);
    assert_refused(&race("invariant small: x < 4;"), "this step may break `small`", &["x := 2 * x", "x < 4"]);
    assert_refused(&race("invariant large: x > 1;"), "`large` may not hold initially", &["x > 1"]);
}

#[test]
fn loop_invariants_are_asked_for_and_checked() {
    let unbounded = |invariant: &str| doubling("count >= 0", invariant);
    assert_refused(&unbounded(""), "`final` claim may not hold", &["sum == 2 * n", "while go"]);
    let good = "invariant sum == 2 * i && i <= n";
    assert_refused(&unbounded(&format!("{good} && n > 0")), "may not hold on entry", &["n > 0"]);
    assert_refused(
        &unbounded(&format!("{good} && i < 90")),
        "may not be maintained",
        &["i < 90", "go := i < n"],
    );
    assert_refused(
        &doubling("count == 3", "invariant i < 2"),
        "may not be maintained",
        &["i < 2", "go := i < n"],
    );
}

#[test]
fn other_models_are_not_covered() {
    let plain = "step a() { x := 1; } run { a; }";
    for (declarations, members, words, place) in [
        ("language csimpl;", plain, "CSimpl", "infer"),
        ("environment modifies x: true;", plain, "an environment", "environment"),
        ("guarantee x' > 0;", plain, "a `guarantee`", "x' > 0"),
        ("", "event a() { } run { a; }", "not `atomic`", "event a"),
        ("", "step a() post x == 1 { x := 1; } run { a; }", "`pre` or `post`", "atomic event a"),
        ("", "step a() { if x > 0 { x := 1; } } run { a; }", "other than an assignment", "if x > 0"),
        ("", "run { do { x := 1; } }", "`do`", "do"),
    ] {
        assert_refused(&model(&format!("var x: int; {declarations}"), members), words, &[place]);
    }
    let text = model("var x: int;", plain);
    assert_refused(
        &format!("{text} component d {{ {} }}", "run { do { } }"),
        "a second component",
        &["component d"],
    );
    assert_refused(&text.replace("component c", "component c(i: int)"), "with an index", &["component c"]);
}

#[test]
fn branches_must_show_where_they_are() {
    let declarations = "var p, q, r, s: int; var go: bool; init p == 0 && q == 0 && r == 0 && s == 0;";
    let events = "step a() { p := 1; } step b() { q := 1; } step c() { r := 1; } step d() { s := 1; }
        step lap() { p := 2; } step stop() { q, go := 1, false; } step idle() { } step reset() { p, r, s := 3, 0, 0; }";
    for (run, words, place) in [
        ("join { a; } and { idle; }", "needs a position variable", "idle; }"),
        ("while go { join { a; } and { b; } }", "to be 0 when this `join` starts", "join"),
        ("join { a; join { c; } and { d; } } and { b; }", "when this inner `join` starts", "join { c"),
        ("join { while go { a; } } and { stop; }", "needs `go` to be private", "while"),
        ("join { a; while go { while !go { lap; } } } and { b; }", "when this loop goes round", "while go"),
    ] {
        assert_refused(&model(declarations, &format!("{events} run {{ {run} }}")), words, &[place]);
    }
}

#[test]
fn too_many_interleavings_exhaust_the_budget() {
    let text =
        flow("var x: int; init x == 0; final x == 60;", "() { }", 20, 3, |_| "() { x := x + 1;".into());
    assert_refused(&text, "too many symbolic states", &["join"]);
}
