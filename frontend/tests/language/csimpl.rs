use crate::support::*;
use picert_checker::Command;

const CALLEES: &str = "procedure g(a: int) { } procedure h(a: int): int { return a; }";

/// A component without an index, whose first procedure is `f` with this text after its name.
fn procedure(rest: &str) -> String {
    in_csimpl(top(&format!("component c {{ procedure f{rest} {CALLEES} run {{ do {{ }} }} }}")))
}

fn lowered(rest: &str) -> String {
    let model = accept(&procedure(rest));
    model.command(model.model.procedures[0].body)
}

#[test]
fn simple_statements() {
    assert_lowered(
        |statements| first_event(&in_csimpl(body(statements))),
        &[
            ("", "skip"),
            ("skip;", "skip"),
            ("skip; if p { throw; }", "done; if p {throw} {done}"),
            ("try { x := 1; } catch { }", "try {x := 1} {done}"),
            (
                "guard range: k < n; guard other: p { x := 1; }",
                "guard range: k < n {done}; guard other: p {x := 1}",
            ),
            ("x := 0; let x = x + l; y := x; p := q;", "x := 0; let x = x + l[i] {y := x; p := q}"),
            (
                "if p { let a: option<int> = none; o := a; } x := 1;",
                "if p {let a = none {o := a}} {done}; x := 1",
            ),
        ],
    );
}

#[test]
fn havoc_chooses_single_values() {
    assert_lowered(
        |statements| first_event(&in_csimpl(body(statements))),
        &[
            ("havoc x, p: x' > x + y';", "havoc x, p: x + y < x'"),
            ("havoc m;", "havoc m: true"),
            (
                "havoc x, m[x]: x' == m'[x];",
                "atomic {let x$saved, m$saved = x$chosen, m$chosen {havoc x$chosen, m$chosen: x$chosen' == m$chosen'; \
                 x, m, x$chosen, m$chosen := x$chosen, m[x := m$chosen], x$saved, m$saved}}",
            ),
            (
                "havoc l, x: l' > l + x';",
                "atomic {let l$saved = l$chosen {havoc l$chosen, x: l[i] + x' < l$chosen'; \
                 l, l$chosen := l[i := l$chosen], l$saved}}",
            ),
            (
                "havoc r.a: r'.a > 0 && r'.b;",
                "atomic {let r$saved = r$chosen {havoc r$chosen: 0 < r$chosen' && r.b; \
                 r, r$chosen := R { a: r$chosen, b: r.b }, r$saved}}",
            ),
        ],
    );
}

#[test]
fn calls_bind_the_state_that_their_arguments_read() {
    assert_lowered(
        lowered,
        &[
            ("(k: int) { g(k + n); }", "done; call g(k + n)"),
            ("() { g(x); }", "let a$arg = x {call g(a$arg)}"),
            ("() { m[x] := h(1); h(2); }", "call h(1); m := m[x := h$result]; call h(2)"),
            ("() { let v = h(1); x := v; }", "call h(1); let v = h$result {x := v}"),
            ("(): int { return h(1); }", "call h(1); f$result := h$result"),
            ("(): int { return f(); }", "done; call f()"),
        ],
    );
}

#[test]
fn the_rest_of_a_block_moves_past_a_return() {
    assert_lowered(
        lowered,
        &[
            ("() { if p { return; } x := 1; }", "if p {done} {x := 1}"),
            ("() { if p { x := 1; } else { return; } y := 2; }", "if p {x := 1; y := 2} {done}"),
            (
                "() { if p { if q { return; } x := 1; } y := 2; }",
                "if p {if q {done} {x := 1; y := 2}} {y := 2}",
            ),
            (
                "(): int { if p { throw; } else if q { return 1; } return 2; }",
                "if p {throw} {if q {f$result := 1} {f$result := 2}}",
            ),
            ("() { guard ok: p { if q { return; } } x := 1; }", "guard ok: p {if q {done} {x := 1}}"),
            ("() { if p { atomic { x := 1; return; } } y := 2; }", "if p {atomic {x := 1}} {y := 2}"),
            ("(): int { try { return 1; } catch { return 2; } }", "try {f$result := 1} {f$result := 2}"),
            // The moved statement still means the state variable, not the `let` around it.
            (
                "() { if p { let x = 1; if q { return; } } x := 2; }",
                "if p {let x = 1 {if q {done} {x := 2}}} {x := 2}",
            ),
        ],
    );
}

#[test]
fn a_var_is_restored_on_every_exit() {
    assert_lowered(
        lowered,
        &[
            (
                "(): int { var v: int = x; v := v + 1; return v; }",
                "let v$saved = v$var {v$var := x; v$var := v$var + 1; f$result := v$var; v$var := v$saved}",
            ),
            (
                "() { var v = 1; f(); }",
                "let v$saved = v$var {try {v$var := 1; call f()} {v$var := v$saved; throw}; v$var := v$saved}",
            ),
        ],
    );
}

#[test]
fn specifications_and_loops_say_that_vars_are_restored() {
    let model = accept(&in_csimpl(members(
        "procedure f(k: int): int pre k > 0 post result > old(l) throws p {
           var a: int = 0; var b: int = 0;
           while p { a := 1; var c: int = 0; other(); }
           return a;
         }
         procedure other() { f(1); } run { do { } }",
    )));
    let restored = ["a$var[i] == a$var$old[i]", "b$var[i] == b$var$old[i]", "c$var[i] == c$var$old[i]"];
    let (f, source) = (&model.model.procedures[0], &model.source.procedures[0]);
    let unnumbered = |all: Vec<String>| all.iter().map(|text| text.replace("$2", "")).collect::<Vec<_>>();
    assert_eq!(f.params[0], model.model.components[0].index.unwrap());
    assert_eq!(model.conjuncts(&source.pre), ["0 < k"]);
    assert_eq!(model.conjuncts(&source.post)[0], "l$old[i] < f$result[i]");
    assert_eq!(unnumbered(model.conjuncts(&source.post[1..])), restored);
    assert_eq!(unnumbered(model.conjuncts(&source.throws.as_ref().unwrap()[1..])), restored);
    assert_eq!(model.source.procedures[1].post.len(), 3);
    assert!(model.source.procedures[1].throws.is_none());
    let repeat =
        model.model.commands.iter().position(|command| matches!(command, Command::While { .. })).unwrap();
    assert_eq!(model.conjuncts(&model.source.commands[repeat].invariant), restored[1..]);
    assert_eq!(model.names(&model.source.components[0].locals), "l, f$result, a$var, b$var, c$var");
    assert_eq!(model.source.restored.len(), 3);
}

#[test]
fn namesakes_in_two_components_are_qualified() {
    let member = "{ procedure f(): int { return 1; } run { do { } } }";
    let model = accept(&in_csimpl(top(&format!("component a {member} component b {member}"))));
    let names: Vec<&str> = model.model.procedures.iter().map(|procedure| procedure.name.as_str()).collect();
    assert_eq!(names, ["a$f", "b$f"]);
    assert_eq!(model.command(model.model.procedures[1].body), "f$result$2 := 1");
}

#[test]
fn scheduling_covers_csimpl() {
    let scheduled = |statements: &str| {
        in_csimpl(members(&format!("scheduled p; {CALLEES} event e() {{ {statements} }} run {{ e; }}")))
    };
    assert_eq!(
        first_event(&scheduled("havoc x; x := h(l);")),
        "await p {havoc x: true}; let a$arg = l[i] {call h(i, a$arg)}; await p {x := h$result[i]}"
    );
    let waits = "without waiting to be scheduled";
    assert_errors(scheduled, &[("g(«x»);", waits), ("let a = «x»;", waits), ("guard ok: «q»;", waits)]);
}

#[test]
fn procedure_errors() {
    assert_errors(
        procedure,
        &[
            ("() { while p { «return;» } }", "`return` cannot stand inside a loop"),
            (
                "() { atomic { if p { «return;» } } x := 1; }",
                "needs that statement to be the procedure's last",
            ),
            (
                "() { if q { try { } catch { «return;» } } x := 1; }",
                "needs that statement to be the procedure's last",
            ),
            ("() { leave(); } inline leave() { «return;» }", "`return` cannot stand in an inline"),
            ("() { return; «x := 1;» }", "never reached"),
            ("() { «return 1;» }", "this procedure has no result type"),
            ("(): int { «return;» }", "this `return` needs a value"),
            ("(): int { return «p»; }", "expected `int`, found `bool`"),
            (
                "() { } «procedure z(): int» { if p { return 1; } }",
                "can reach its end without returning a value",
            ),
            ("() { atomic { «g(1);» } }", "cannot be called inside an atomic step"),
            ("() { «g();» }", "`g` takes 1 argument, not 0"),
            ("() { x := «g(1)»; }", "`g` returns no value"),
            ("() { p := «h(1)»; }", "expected `bool`, found `int`"),
            ("() { x := 1 + «h»(1); }", "cannot be called inside an expression"),
            ("(k: int) { «k» := 1; }", "`k` is not a variable"),
            ("() { let a = 1; «a» := 2; }", "`a` is not a variable"),
            ("() post «result» == 1 { }", "only in the `post` of a procedure that returns a value"),
            ("() pre «old(p)» { }", "`old` cannot stand in a procedure's `pre`"),
            ("() { } procedure «f»() { }", "`f` is declared twice"),
            ("() { } inline «f»() { }", "`f` is declared twice"),
        ],
    );
    assert_errors(
        |statements| in_csimpl(body(statements)),
        &[("«return;»", "`return` stands only in a procedure")],
    );
}

#[test]
fn branches_of_a_join_cannot_share_a_call_stack() {
    let running = |systems: &str| {
        in_csimpl(members(&format!("{CALLEES} event a() {{ x := h(1); }} run {{ {systems} }}")))
    };
    assert_errors(
        running,
        &[("«join» { a; } and { loop { do { h(2); } } }", "would share a result or a `var`")],
    );
    let model = accept(&running("join { a; } and { do { g(1); } }"));
    assert_eq!(model.system(model.model.components[0].system), "join(a, do(call g(i, 1)))");
}

#[test]
fn imp_points_to_csimpl() {
    let add = "add `language csimpl;`";
    assert_errors(
        body,
        &[
            ("«throw;»", add),
            ("«try» { } catch { }", add),
            ("«guard ok: p»;", add),
            ("«havoc x;»", add),
            ("«let a = 1;» x := a;", add),
            ("«var a: int = 1;»", add),
            ("«return;»", add),
        ],
    );
    assert_errors(members, &[("«procedure f()» { } run { do { f(); } }", add)]);
}

#[test]
fn a_procedure_is_not_mistaken_for_the_built_in_of_its_name() {
    let model = |statements: &str| {
        in_csimpl(members(&format!(
            "procedure len(a: list<int>): int post result < len(a) {{ return -1; }}
             procedure head(): int {{ return 0; }} event e() {{ {statements} }} run {{ e; }}"
        )))
    };
    assert_errors(model, &[("x := «len»(xs) + 1;", "`len` cannot be called inside an expression")]);
    assert_eq!(first_event(&model("x := head(xs) + 1;")), "x := head(xs) + 1");
}
