use crate::support::*;

fn lowered(statements: &str) -> String {
    first_event(&body(statements))
}

fn scheduled(statements: &str) -> String {
    members(&format!("scheduled x == i; event e(k: int) {{ {statements} }} run {{ e; }}"))
}

#[test]
fn control_flow() {
    assert_lowered(
        lowered,
        &[
            ("", "skip"),
            ("skip; x := k; y := x;", "skip; x := k; y := x"),
            ("if p { x := 1; }", "if p {x := 1} {skip}"),
            ("if (p) { } else if q { x := 1; } else { x := 2; }", "if p {skip} {if q {x := 1} {x := 2}}"),
            (
                "while p { } while q invariant p decreases x invariant q { }",
                "while p {skip}; while q decreases x {skip}",
            ),
            (
                "for x := 0; x < k; x := x + 1 decreases k - x { y := x; } p := q;",
                "x := 0; while x < k decreases k - x {y := x; x := x + 1}; p := q",
            ),
            ("for (x := 0; p; x := 1) { }", "x := 0; while p {x := 1}"),
            ("await p; await (q) { x := 1; y := 2; }", "await p {skip}; await q {x := 1; y := 2}"),
            ("atomic { await p; }", "atomic {await p {skip}}"),
        ],
    );
}

#[test]
fn parts_of_variables_are_assigned_as_whole_variables() {
    assert_lowered(
        lowered,
        &[
            ("x, y := y, x;", "x, y := y, x"),
            ("o, xs := none, [];", "o, xs := none, []"),
            ("l := l + 1;", "l := l[i := l[i] + 1]"),
            ("m[x], x, m[y] := m[y], 0, m[x];", "m, x := m[x := m[y]][y := m[x]], 0"),
            ("r.b, r.a := p, r.a + 1;", "r := R { a: r.a + 1, b: p }"),
            ("grid[x][y].a := 1;", "grid := grid[x := grid[x][y := R { a: 1, b: grid[x][y].b }]]"),
            ("grid[x][0], grid[x][1] := r, r;", "grid := grid[x := grid[x][0 := r][1 := r]]"),
            // If x and y are equal, the second store must see the first.
            (
                "grid[x][0], grid[y][1] := r, r;",
                "grid := grid[x := grid[x][0 := r]][y := grid[x := grid[x][0 := r]][y][1 := r]]",
            ),
        ],
    );
}

#[test]
fn a_statement_with_a_block_is_located_by_its_head() {
    let model = accept(&body("while p invariant q { x := 1; }"));
    let spans: Vec<&str> = model.source.commands.iter().map(|command| model.text(command.span)).collect();
    assert_eq!(spans[..2], ["x := 1;", "while p"]);
}

#[test]
fn assignment_errors() {
    assert_errors(
        body,
        &[
            ("«x, y := 1;»", "has 2 targets but 1 value"),
            ("x, «x» := 1, 2;", "assigned twice"),
            ("m, «m[0]» := m, 2;", "assigned twice"),
            ("x := «p»;", "expected `int`, found `bool`"),
            ("«k» := 1;", "`k` is not a variable"),
            ("«n» := 1;", "`n` is not a variable"),
            ("«xs»[0] := 1;", "an element of a list cannot be replaced"),
            ("«l@k» := 1;", "assigns only its own locals"),
            ("«x'» := 1;", "only a variable, a cell of a map or a field"),
            ("x := «y'»;", "a statement cannot mention the state after a step"),
            ("while p decreases «q» { }", "expected `int`, found `bool`"),
        ],
    );
}

#[test]
fn scheduled_steps_wait_for_their_turn() {
    assert_lowered(
        |statements| first_event(&scheduled(statements)),
        &[
            ("y := 1; skip;", "await x == i {y := 1}; skip"),
            ("await p { y := 1; }", "await x == i && p {y := 1}"),
            ("atomic { if p { y := 1; } await q; }", "await x == i {if p {y := 1} {skip}; await q {skip}}"),
            ("if l < k + n + i { y := 1; }", "if l[i] < k + n + i {await x == i {y := 1}} {skip}"),
        ],
    );
    let model =
        accept(&members("scheduled p; event a() when q { } atomic event b() { x := 1; } run { a; b; }"));
    let [a, b] = &model.model.events[..] else { panic!("two events") };
    assert_eq!(model.terms(&[a.guard, b.guard]), "p && q, p");
    assert_eq!(model.command(b.body), "x := 1");
}

#[test]
fn scheduled_tests_read_nothing_shared() {
    assert_errors(
        scheduled,
        &[
            ("if «l < y» { }", "this reads `y` without waiting to be scheduled"),
            ("while «l@k == 0» { }", "read the value into a local first"),
        ],
    );
}

#[test]
fn inlines_take_arguments_by_name() {
    let inlines = "inline swap(a: int, b: int) { a, b := b, a; } inline nothing { }
        inline twice(a: int) { x := a; swap(y, a); } inline own() { l := i; }
        inline above(a: int) { await forall k: int :: k > a; }";
    assert_lowered(
        |statements| first_event(&(body(statements) + inlines)),
        &[
            ("swap(x, m[k]); nothing(); skip;", "x, m := m[k], m[k := x]; skip"),
            ("twice(m[x]);", "x := m[x]; y, m := m[x], m[x := y]"),
            ("own();", "l := l[i := i]"),
        ],
    );
    let model = accept(&(body("above(k); above(k);") + inlines));
    let [picert_checker::Command::Await(first, _), picert_checker::Command::Await(second, _)] =
        [1, 3].map(|id| model.model.commands[id].clone())
    else {
        panic!("two awaits")
    };
    assert_ne!(model.logic.op(first), model.logic.op(second), "each expansion has its own binder");
    assert!(model.logic.mentions(first, model.model.events[0].params[0]), "the argument is not captured");
    let shadowed =
        members("inline set() { x := 1; } event e() { set(); } run { e; }") + "inline set() { x := 2; }";
    assert_eq!(first_event(&shadowed), "x := 1");
}

#[test]
fn inline_errors() {
    let using = |case: &str| {
        let (inlines, statements) = case.split_once(" | ").unwrap();
        body(statements) + inlines
    };
    assert_errors(
        using,
        &[
            ("inline lock() { } | «lokc»();", "did you mean `lock`?"),
            ("inline a() { b(); } inline b() { «a();» } | a();", "the inline `a` uses itself"),
            ("inline a(v: int) { } | «a();»", "`a` takes 1 argument, not 0"),
            ("inline a(v: int) { } | a(«p»);", "expected `int`, found `bool`"),
            ("inline a(v: int) { v := 0; } | a(«x + 1»);", "only a variable"),
            ("inline a() { x := «k»; } | a(); a();", "unknown name `k`"),
            ("inline a() { } | x := «a»();", "cannot be called inside an expression"),
            ("inline a() { } inline «a»() { } | skip;", "`a` is declared twice"),
            ("lemma fact: true; | «fact»();", "write `use fact(..);`"),
        ],
    );
    let rejection = refuse(&using("inline a() { x := p; } | a();"));
    assert_eq!(rejection.diagnostics[0].labels[1].1, "in this use of `a`");
}

#[test]
fn a_parenthesised_for_may_start_with_a_call() {
    let text = body("for (x := len(xs); p; x := len(xs)) { }");
    assert_eq!(first_event(&text), "x := len(xs); while p {x := len(xs)}");
}

#[test]
fn a_variant_keeps_its_position() {
    let model = accept(&body("while p { } while q decreases k - x { }"));
    let variants = model.source.commands.iter().filter_map(|command| command.variant);
    assert_eq!(variants.map(|span| model.text(span)).collect::<Vec<_>>(), ["k - x"]);
}
