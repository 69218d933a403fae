use super::{doubling, flow, load, model, prove};
use picert_certgen::{Options, Proved};

#[track_caller]
fn proved(text: &str) -> Proved {
    prove(text).unwrap_or_else(|refusal| panic!("{refusal}\n{text}"))
}

fn increments(branches: usize) -> String {
    let claims = format!("var x, start: int; final x == start + {};", 2 * branches);
    flow(&claims, "(v: int) { x, start := v, v; }", branches, 2, |_| "() { x := x + 1;".into())
}

#[test]
fn the_hint_changes_no_digest_and_threads_change_no_byte() {
    let text = increments(3);
    let plain = picert_certgen::statement(&load(&text.replace("infer;", ""))).unwrap();
    let other = picert_certgen::prove(&load(&text), &Options { threads: 3, ..Options::default() }).unwrap();
    assert_eq!(other.theorem.digest(), plain.digest());
    assert_eq!(other.bytes, proved(&text).bytes);
}

#[test]
fn independent_branches_add_up() {
    let size = |branches: usize| {
        let declare = |b| format!("var x{b}: int; init x{b} == 0; final x{b} == 3 * unit;");
        let declarations = format!("var unit, log: int; {}", (0..branches).map(declare).collect::<String>());
        // Nothing depends on `log`, so sharing it ties no branches.
        let event = |b| format!("() {{ x{b}, log := x{b} + unit, log + 1;");
        proved(&flow(&declarations, "(v: int) { unit := v; }", branches, 3, event)).bytes.len()
    };
    assert!(size(12) < 4 * size(6));
}

#[test]
fn a_row_of_choices_on_unknown_inputs_is_merged() {
    let events: String =
        (0..30).map(|n| format!("step add{n}(p: int) when p > 0 {{ x := x + p; }}")).collect();
    let run: String = (0..30).map(|n| format!("choose {{ add{n}; }} or {{ pass; }}")).collect();
    let text = model(
        "var x: int; init x == 0; final x >= 0;",
        &format!("{events} step pass() {{ }} run {{ {run} }}"),
    );
    proved(&text);
    assert!(prove(&text.replace("x >= 0", "x != 31")).unwrap_err().to_string().contains("may not hold"));
}

#[test]
fn clocks_advance_in_any_order() {
    let wait = |b| format!("(now: int) when clock <= now && start + {b} <= now {{ clock := now;");
    proved(&flow("var clock, start: int; final clock >= start + 3;", "(v: int) { start := v; }", 4, 1, wait));
}

#[test]
fn recursive_definitions_are_evaluated_on_long_lists() {
    let digits = (0..20).map(|n| n.to_string()).collect::<Vec<String>>().join(", ");
    let declarations = format!(
        "def append(k: int, a: list<int>, b: list<int>): list<int> =
          if k <= 0 then a else push(append(k - 1, a, b), b[k - 1]);
        var s: list<int>; final s == [{digits}, {digits}] && s[39] == 19 && !contains(s, 20);"
    );
    let members = format!(
        "step read(p: list<int>) when p == [{digits}] {{ s := p; }}
        step twice() {{ s := append(len(s), s, s); }} run {{ read; twice; }}"
    );
    proved(&model(&declarations, &members));
}

#[test]
fn constants_maps_records_lemmas_and_quantifiers_take_part() {
    let declarations = "type T; record Pair { a: int, b: T } const limit: int; assume limit > 3;
        opaque def twice(k: int): int = 2 * k; lemma grows(k: int): k > 0 ==> twice(k) > k { use twice(k); }
        var table: map<T, int>; var pair: Pair; init forall t: T :: table[t] == 0;
        invariant natural: forall t: T :: table[t] >= 0; final table[pair.b] > 4 && pair.a < table[pair.b];";
    let members = "step read(n: int, t: T) when n >= limit { pair := Pair { a: n, b: t }; }
        step store() { table[pair.b] := twice(pair.a); } run { read; store; }";
    proved(&model(declarations, members));
}

#[test]
fn loops_are_unrolled_or_cut() {
    proved(&doubling("count == 60", ""));
    proved(&doubling("0 <= count && count <= 9", ""));
    // The invariant is too weak for a cut, and is not needed.
    proved(&doubling("count == 3", "invariant i >= 0"));
    proved(&doubling("count >= 0", "invariant sum == 2 * i && i <= n"));
}

#[test]
fn a_cut_keeps_flags_and_what_the_loop_leaves_alone() {
    let declarations = "enum Stage { Early, Late } var stage: Stage; var code, kept, i, n: int;
        init stage == Early && code == 0 && i == 0; invariant natural: i >= 0;
        final kept > 7 && i >= n && (stage == Early && code == 0 || stage == Late && code == 5);";
    let members = "step read(a: int, b: int) when a > 3 { kept, n := 2 * a, b; }
        step count() { i, stage, code := i + 1, Late, 5; } run { read; while i < n { count; } }";
    proved(&model(declarations, members));
}

#[test]
fn a_loop_in_a_branch_is_cut_while_another_branch_runs() {
    let declarations = "var served, shared, left, right: int; var go, closed: bool;
        init served == 0 && shared == 0 && left == 0 && right == 0 && !closed; final shared == served + 10;";
    let members = "step open() { go, left := true, 1; }
        step serve() when !closed { served, shared, left := served + 1, shared + 1, 2; }
        step stop() when closed { go, left := false, 3; }
        step close() { shared, closed, right := shared + 10, true, 1; }
        run { join { open; while go invariant shared == served + (if closed then 10 else 0) {
          choose { serve; } or { stop; } } } and { close; } }";
    proved(&model(declarations, members));
}

#[test]
fn runs_that_block_or_never_end_are_reported() {
    let runs = |run: &str| {
        let members = "step set() { x := 1; } step pass() { } step wait() when x == 1 { } run";
        let text = model("var x: int; init x == 0; final x == 1;", &format!("{members} {{ {run} }}"));
        let runs = proved(&text).runs.unwrap();
        (runs.can_finish, runs.blocked.iter().map(|span| text[span.start..span.end].to_owned()).collect())
    };
    assert_eq!(runs("set; wait;"), (true, vec![]));
    assert_eq!(runs("choose { wait; } or { set; }"), (true, vec![]));
    assert_eq!(runs("choose { set; } or { pass; } wait;"), (true, vec!["wait".to_owned()]));
    assert_eq!(runs("wait; set;"), (false, vec!["wait".to_owned()]));
    assert_eq!(runs("loop { set; }"), (false, vec![]));
}

#[test]
fn a_join_may_be_run_twice_with_the_same_events() {
    let once = "reset; join { add; } and { double; }";
    let members = format!(
        "step reset() {{ p, q := 0, 0; }} step add() {{ x, p := x + 1, 1; }} step double() {{ x, q := 2 * x, 1; }}
        run {{ {once} {once} }}"
    );
    proved(&model("var x, p, q: int; init x == 0; final 3 <= x && x <= 6;", &members));
}

#[test]
fn branches_that_share_only_flags_do_not_multiply() {
    let (mut declarations, mut events, mut branches) =
        ("var fault: int; init fault == 0;".to_owned(), String::new(), vec![]);
    for b in 0..12 {
        declarations += &format!("var x{b}, at{b}: int; init x{b} == 0 && at{b} == 0;");
        declarations += &format!("final (fault == 0 ==> x{b} > 0) && (fault == {b} + 1 ==> x{b} == 0);");
        events += &format!(
            "step call{b}() {{ at{b} := 1; }} step reply{b}(p: int) when fault == 0 && p > 0 {{ x{b}, at{b} := p, 2; }}
            step fail{b}() when fault == 0 {{ fault, at{b} := {b} + 1, 3; }} step drop{b}() when fault != 0 {{ at{b} := 4; }}"
        );
        branches.push(format!("{{ call{b}; choose {{ reply{b}; }} or {{ fail{b}; }} or {{ drop{b}; }} }}"));
    }
    let text = model(&declarations, &format!("{events} run {{ join {} }}", branches.join(" and ")));
    assert_eq!(proved(&text).runs.unwrap().blocked, []);
    assert!(
        prove(&text.replace("fault == 0 ==> x3", "fault <= 1 ==> x3"))
            .unwrap_err()
            .to_string()
            .contains("may not hold")
    );
}

#[test]
fn a_branch_that_waits_for_a_flag_is_blocked_only_if_that_may_stay_unset() {
    let blocked = |other: &str| {
        let events =
            "step wait() when ready { p := 1; } step set() { ready, q := true, 1; } step pass() { q := 2; }";
        let members = format!("{events} run {{ join {{ wait; }} and {{ {other} }} }}");
        let text = model("var p, q: int; var ready: bool; init p == 0 && q == 0 && !ready;", &members);
        proved(&text).runs.unwrap().blocked.len()
    };
    assert_eq!((blocked("pass; set;"), blocked("choose { pass; } or { set; }")), (0, 1));
}

#[test]
fn values_that_grow_too_fast_are_left_unknown() {
    let members = "step square() { x := x * x; } run { while x > 0 invariant x >= 0 { square; } }";
    proved(&model("var x: int; init x == 2; final x == 0;", members));
    let members = "step grow() { s, n := push(push(s, 1), 2), n + 2; }
        run { while n < 100000 invariant len(s) == n { grow; } }";
    proved(&model("var s: list<int>; var n: int; init s == [] && n == 0; final len(s) >= 100000;", members));
    let declarations = "def f(k: int): int = if k <= 0 then 1 else f(k - 1) + 1; var x, y: int; final x < y;";
    proved(&model(declarations, "step call() { x := f(1000000); y := x + 1; } run { call; }"));
}

#[test]
fn a_claim_may_read_a_position() {
    let members = "step a() { p := 1; } step b() { p := 2; } step c() { q := 1; }
        run { join { choose { a; } or { b; } } and { c; } }";
    let claiming =
        |claim: &str| model(&format!("var p, q: int; init p == 0 && q == 0; final {claim};"), members);
    proved(&claiming("p == 1 || p == 2"));
    assert!(prove(&claiming("p == 2")).unwrap_err().to_string().contains("may not hold"));
}
