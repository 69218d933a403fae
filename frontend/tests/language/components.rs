use crate::support::*;
use picert_checker::System;

fn running(systems: &str) -> String {
    members(&format!("pre p; event a() {{ }} event b() {{ }} run {{ {systems} }}"))
}

#[test]
fn event_systems_nest_to_the_right() {
    let lowered = |systems: &str| {
        let model = accept(&running(systems));
        model.system(model.model.components[0].system)
    };
    assert_lowered(
        lowered,
        &[
            ("a; b; a;", "seq(a, seq(b, a))"),
            ("{ a; b; } a;", "seq(seq(a, b), a)"),
            ("choose { a; b; } or { b; } or { a; }", "choice(seq(a, b), choice(b, a))"),
            ("join { a; } and { b; } and { a; } b;", "seq(join(a, join(b, a)), b)"),
            ("while l < 1 { loop { a; } }", "iter(l[i] < 1, iter(true, a))"),
            ("do { x := i; } a;", "seq(do(x := i), a)"),
        ],
    );
}

#[test]
fn loops_default_to_the_enclosing_pre() {
    let model = accept(&running(
        "loop { a; } loop invariant q && !p { a; } while p { a; } join { pre x > 0; loop { a; } } and { loop { b; } }",
    ));
    let loops = model
        .model
        .systems
        .iter()
        .zip(&model.source.systems)
        .filter(|pair| matches!(pair.0, System::Iter(..)));
    let invariants: Vec<String> = loops.map(|pair| model.conjuncts(&pair.1.invariant).join(", ")).collect();
    assert_eq!(invariants, ["p", "q, !p", "", "0 < x", ""]);
}

#[test]
fn only_written_branches_have_contracts() {
    let model = accept(&running("join { rely p'; guar q'; a; } and { post q; b; } and { a; }"));
    let branches: Vec<_> = model.source.systems.iter().filter_map(|system| system.branch.as_ref()).collect();
    assert_eq!(branches.len(), 3);
    assert_eq!(model.conjuncts(&branches[0].rely), ["p'"]);
    assert_eq!(model.conjuncts(branches[0].guar.as_ref().unwrap()), ["q'"]);
    assert_eq!(model.conjuncts(&branches[1].post), ["q"]);
    assert!(branches[1].guar.is_none());
}

#[test]
fn events_carry_their_clauses() {
    let model =
        accept(&members("atomic event e(k: int) when k > 0 pre l == 0 post l == k && p { } run { e; }"));
    let event = &model.model.events[0];
    assert!(event.atomic);
    assert_eq!(model.names(&event.params), "k");
    assert_eq!(model.terms(&[event.guard, event.pre, event.post]), "0 < k, l[i] == 0, l[i] == k && p");
    assert_eq!(model.conjuncts(&model.source.events[0].post), ["l[i] == k", "p"]);
}

#[test]
fn locals_are_maps_from_the_index_and_clashes_are_qualified() {
    let model = accept(&top(
        "guarantee at'@0 == at@1' && alone == single.alone && same@A == one.same@0 && two.same'@B == same@(x + 1);
        component one(i: int) where i < n { local at, same: int; rely same' == same@A; run { do { } } }
        component two(e: E) { local same: int; run { do { } } }
        component single { local alone: bool; run { do { } } }",
    ));
    assert_eq!(
        model.conjuncts(&model.source.guarantee),
        [
            "at'[0] == at'[1]",
            "alone <==> alone",
            "two$same[A] == one$same[0]",
            "two$same'[B] == one$same[x + 1]"
        ]
    );
    assert_eq!(model.conjuncts(&model.source.components[0].contract.rely), ["one$same'[i] == two$same[A]"]);
    assert_eq!(model.names(&model.source.components[0].locals), "at, one$same");
    assert_eq!(model.term(model.model.components[0].condition), "i < n");
}

#[test]
fn component_errors() {
    assert_errors(
        top,
        &[
            ("component «c» { }", "`c` has no `run`"),
            ("component c { run { do { } } } component «c» { run { do { } } }", "`c` is declared twice"),
            (
                "component c(i: int) where i < «x» { run { do { } } }",
                "`where` cannot read the state variable `x`",
            ),
            (
                "component c(i: «Thread») { local l: int; pre l == i; run { do { } } }",
                "unknown type `Thread`",
            ),
        ],
    );
    assert_errors(
        |fragment| members(&format!("run {{ do {{ }} }} {fragment}")),
        &[
            ("«run» { do { } }", "only one `run`"),
            ("local «l»: int;", "`l` is declared twice"),
            ("local «i»: int;", "`i` is declared twice"),
            ("rely «l@x'» == 0;", "could belong to the local, to `x` or to both"),
            ("event e() { } event «e»() { }", "`e` is declared twice"),
            ("event e(x: int) pre «x» > 0 { }", "which an event's `pre` may not mention"),
            ("event e() post «p'» { }", "an event's `post` cannot mention the state after a step"),
            ("pre l@«p» == 0;", "expected `int`, found `bool`"),
        ],
    );
    assert_errors(running, &[("«c»;", "this component has no event `c`"), ("«A»;", "did you mean `a`?")]);
}

#[test]
fn locals_belong_to_their_owner() {
    let owners = "component c(i: int) { local l: int; run { do { } } }
        component d { local s, t: int; run { do { } } } component f { local t: int; run { do { } } }";
    assert_errors(
        |fragment| top(&format!("{owners} {fragment}")),
        &[
            ("init «l» == 0;", "say whose it is, as in `l@i`"),
            ("init «s»@0 == 0;", "only a local of a component with an index"),
            ("init «t» == 0;", "write `d.t` or `f.t`"),
            ("init d.«l» == 0;", "`d` has no local `l`"),
            (
                "component g { run { do { «s» := 1; } } }",
                "this is a local of `d`, and only its owner may assign it",
            ),
            ("component g { run { do { «d.t» := 1; } } }", "only its owner may assign it"),
            ("environment modifies «s»: true;", "the environment cannot modify a component's local"),
        ],
    );
}

#[test]
fn an_event_that_is_never_run_gets_a_warning() {
    let model = accept(&running("loop { a; }"));
    let [warning] = &model.source.warnings[..] else { panic!("one warning") };
    assert!(warning.render(&model.files, false).starts_with("warning: the event `b` is never run"));
    assert_eq!(model.text(warning.labels[0].0), "event b()");
    assert_eq!(accept(&running("a; b;")).source.warnings, []);
}

#[test]
fn a_prime_after_an_instance_has_one_reading() {
    let lowered = |relation: &str| {
        let model = accept(&(body("") + &format!("guarantee {relation};")));
        model.term(model.model.guarantee)
    };
    assert_lowered(
        lowered,
        &[
            ("l@n' == l'@x", "l'[n] == l'[x]"),
            ("l'@x' == l@(x')", "l'[x'] == l[x']"),
            ("(l@x)' == 0", "l'[x'] == 0"),
        ],
    );
}

#[test]
fn a_local_hides_a_global_inside_its_component_only() {
    let model = accept(
        &(members(
            "local x, n: int; inline own() { x := 3; } event e() { x := n; outer(); own(); } run { e; }",
        ) + "inline outer() { x := 2; } init x == x@n && n@0 == c.x@0;"),
    );
    assert_eq!(
        model.command(model.model.events[0].body),
        "c$x := c$x[i := c$n[i]]; x := 2; c$x := c$x[i := 3]"
    );
    assert_eq!(model.term(model.model.init), "x == c$x[n] && c$n[0] == c$x[0]");
    let warnings: Vec<&str> = model.source.warnings.iter().map(|warning| warning.message.as_str()).collect();
    assert_eq!(warnings, ["this local hides the global `x`", "this local hides the global `n`"]);
}

#[test]
fn a_parameter_hides_the_index_but_locals_stay_the_instances_own() {
    let model = accept(&members("event e(i: int) { l := i; } run { e; }"));
    let event = &model.model.events[0];
    let picert_checker::Command::Basic(stores) = &model.model.commands[event.body.index()] else { panic!() };
    let &[_, key, value] = model.logic.args(stores[0].1) else { panic!() };
    let expected = [model.model.components[0].index.unwrap(), event.params[0]].map(picert_checker::Op::Var);
    assert_eq!([key, value].map(|term| model.logic.op(term).clone()), expected);
}
