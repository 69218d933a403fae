//! What the digest depends on, and what the generator supplies by itself.

use crate::support::*;

fn digest(model: &str) -> String {
    let run = Scratch::new().prove(model);
    run.json()["digest"].as_str().unwrap_or_else(|| panic!("{model}\n{}", run.stdout)).to_owned()
}

#[test]
fn hints_comments_and_layout_leave_the_digest_alone() {
    let plain = digest(COUNTER);
    for (from, to) in [
        ("\n", " // a comment\r\n\r\n\t"),
        (
            "var count",
            "enum Unused { U } def twice(k: int): int = 2 * k; lemma even(k: int): twice(k) % 2 == 0; var count",
        ),
        ("local seen: int;", "local seen: int; pre count >= 0; rely start >= 0; guar count' >= 0;"),
        ("seen := count;", "assert count > -7; seen := count; assert seen >= 0;"),
        ("loop {", "loop invariant start > -1 {"),
        ("init", "witness { start = 41; count = 41; } init"),
    ] {
        assert_eq!(digest(&COUNTER.replace(from, to)), plain, "{to}");
    }
}

#[test]
fn claims_assumptions_and_code_change_the_digest() {
    let plain = digest(COUNTER);
    for (from, to) in [
        ("count >= 0", "count >= start"),
        ("start >= 0", "start > 0"),
        ("seen + 1", "seen + 2"),
        ("count == start", "count >= start"),
        ("event add()", "atomic event add()"),
        ("event add()", "event add() post seen >= 0"),
        ("init", "environment modifies count: count' > count; init"),
    ] {
        assert_ne!(digest(&COUNTER.replace(from, to)), plain, "{to}");
    }
}

#[test]
fn frames_and_intermediate_assertions_are_supplied() {
    for body in [
        // A local outlives a loop that does not assign it.
        "a := n; b := 0; while b < 3 invariant true { b := b + 1; }",
        // The same event runs twice with different arguments.
        "if n > 0 { a := n; } else { b := n; a := b; }",
        // The other instances' locals outlive a loop inside a step.
        "atomic { a := n; b := 0; while b < 3 invariant true decreases 3 - b { b := b + 1; } }",
        "atomic { a := 0; if n > 0 { a := a + n; } if n < 0 { a := a + n; } if n == 0 { await a == 0; } }",
        // What was read obeys the invariant, and the rely since.
        "b := clock; a := n; if clock < b || b < 0 { a := n + 1; }",
    ] {
        let run = Scratch::new().prove(&format!(
            "model M; var clock: int; init clock == 0; invariant time: clock >= 0;
             environment modifies clock: clock' > clock;
             component c(i: int) {{ local a: int; local b: int; rely clock' >= clock;
               event e(n: int) post a == n {{ {body} }} run {{ e; e; }} }}"
        ));
        assert_eq!(run.code, 0, "{body}: {}", run.stdout);
    }
}

#[test]
fn many_branches_in_a_row_do_not_blow_the_certificate_up() {
    let size = |count: usize, atomic: &str| {
        let body = "if x > 0 { y := y + 1; } else { x := x + y; }".repeat(count);
        let model = format!(
            "model M; var x: int; var y: int; var z: int; init z == 0; invariant same: z == 0;
             component c {{ {atomic} event e() {{ {body} }} run {{ e; }} }}"
        );
        Scratch::new().prove(&model).json()["bytes"].as_u64().unwrap()
    };
    for atomic in ["", "atomic"] {
        assert!(size(24, atomic) < 16 * size(6, atomic));
    }
}
