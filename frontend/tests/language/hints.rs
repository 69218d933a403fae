use crate::support::*;
use picert_checker::evidence::FACTS;
use picert_checker::{Command, Op};
use picert_frontend::{Elaborated, Hint};

fn shown(model: &Elaborated, hints: &[Hint]) -> Vec<String> {
    let show = |hint: &Hint| match hint {
        Hint::Assert(formula) => format!("assert {}", model.term(formula.term)),
        Hint::Lemma { lemma, args, .. } => format!("lemma {lemma}({})", model.terms(args)),
        Hint::Fact { fact, args, .. } => format!("fact {}({})", FACTS[*fact as usize].0, model.terms(args)),
        Hint::Unfold { call, .. } => format!("unfold {}", model.term(*call)),
    };
    hints.iter().map(show).collect()
}

#[test]
fn lemmas_take_the_state_they_read_as_parameters() {
    let model = accept(&top(
        "opaque def f(k: int): int = m[k]; lemma first(k: int) by induction k: f(k) > x;
        explicit lemma second(a: int): x > a { assert y > 0; use first(a); use f(1); use mul_nonneg(a, x); }",
    ));
    let [first, second] = &model.source.lemmas[..] else { panic!("two lemmas") };
    assert_eq!(model.names(&first.lemma.params), "k, x, m");
    assert_eq!(first.lemma.induction, Some(first.lemma.params[0]));
    assert_eq!(model.logic.free_vars(first.lemma.body), first.lemma.params);
    assert_eq!((first.explicit, second.explicit), (false, true));
    assert_eq!(model.names(&second.lemma.params), "a, x, y, m");
    assert_eq!(
        shown(&model, &second.hints),
        ["assert 0 < y", "lemma 0(a, x, m)", "unfold f(1, m)", "fact mul_nonneg(a, x)"]
    );
    let Hint::Lemma { args, .. } = &second.hints[1] else { panic!("a use of a lemma") };
    assert_eq!(*model.logic.op(args[1]), Op::Var(second.lemma.params[1]));
    assert_eq!(model.logic.definition(model.source.opaque[0]).name, "f");
}

#[test]
fn triggers_are_paths_into_the_body() {
    let model = accept(&top("def f(k: int): int = k; lemma l(a: int) {f(a)}: 0 < f(a);
        init forall a: int, b: int {f(a), m[b]} {m[a + b]} :: f(a) < m[b] ==> m[a + b] > 0;"));
    let Op::Forall(vars) = model.logic.op(model.model.init) else { panic!("a quantifier") };
    assert_eq!(model.source.triggers[&vars[0]], [vec![vec![0, 0], vec![0, 1]], vec![vec![1, 1]]]);
    assert_eq!(model.source.triggers[&model.source.lemmas[0].lemma.params[0]], [[[1]]]);
}

#[test]
fn hints_attach_to_their_neighbours_and_take_no_step() {
    let model = accept(&body("assert p; x := 1; assert q; if p { assert x > 0; } assert !p;"));
    assert_eq!(model.command(model.model.events[0].body), "x := 1; if p {skip} {skip}");
    let sources = model.source.commands.iter().filter(|source| !source.before.is_empty());
    let placed: Vec<String> = sources
        .map(|at| {
            format!("{:?} {} {:?}", shown(&model, &at.before), model.text(at.span), shown(&model, &at.after))
        })
        .collect();
    assert_eq!(
        placed,
        [r#"["assert p"] x := 1; []"#, r#"["assert 0 < x"] if p []"#, r#"["assert q"] if p ["assert !p"]"#]
    );
}

#[test]
fn old_belongs_to_the_innermost_loop() {
    let statements =
        "while p invariant x >= old(x) { while q invariant old(x + l) > 0 { } use old(big(y)); }";
    let model = accept(&(body(statements) + "lemma big(k: int): k < x;"));
    let commands = model.model.commands.iter().zip(&model.source.commands);
    let loops: Vec<_> =
        commands.filter(|pair| matches!(pair.0, Command::While { .. })).map(|pair| pair.1).collect();
    let olds =
        |at: usize| loops[at].old.iter().map(|old| model.names(&[old.name, old.of])).collect::<Vec<_>>();
    assert_eq!(olds(0), ["x$old$2, x", "l$old, l"]);
    assert_eq!(olds(1), ["x$old, x", "y$old, y"]);
    assert_eq!(model.conjuncts(&loops[0].invariant), ["0 < x$old$2 + l$old[i]"]);
    assert_eq!(model.conjuncts(&loops[1].invariant), ["x$old <= x"]);
    assert_eq!(shown(&model, &loops[0].after), ["lemma 0(y$old, x$old)"]);
}

#[test]
fn hint_errors() {
    assert_errors(
        top,
        &[
            ("lemma a: p; lemma «a»: q;", "`a` is declared twice"),
            ("lemma a(b: bool) by induction «b»: b;", "`b` is not one of the lemma's `int` parameters"),
            ("lemma a: true { use «a»(); }", "`a` is not an earlier lemma"),
            ("lemma a: true { use «mul_noneg»(1, 2); }", "did you mean `mul_nonneg`?"),
            ("lemma a: true { use «mul_nonneg(1)»; }", "takes 2 arguments, not 1"),
            ("lemma a: true { use «mul_nonneg(1, p)»; }", "`mul_nonneg(a, b)` does not apply to (int, bool)"),
            ("lemma a: true { use «1 + 1»; }", "`use` takes a lemma"),
            ("init forall a: int {«m[a + 1]»} :: m[a] > 0;", "does not occur in the formula"),
            ("init forall a: int {«a»} :: m[a] > 0;", "must apply something to a bound variable"),
            ("init forall a, b: int «{m[a]}» :: m[a] > b;", "this trigger does not mention `b`"),
            ("lemma l(a: int) «{m[a]}»: m[a] > x;", "this trigger does not mention `x`"),
            ("invariant a: «old(p)»;", "`old` cannot stand in an invariant"),
        ],
    );
    assert_errors(
        body,
        &[
            ("assert «old(p)»;", "`old` needs an enclosing loop or procedure"),
            ("while p { x := «old(x)»; }", "`old` cannot stand in a statement"),
            ("while «old(p)» { }", "`old` cannot stand in a statement"),
            ("while p decreases «old(x)» { }", "`old` cannot stand in `decreases`"),
        ],
    );
    let through_inline = |statements: &str| body(statements) + "inline set(v: int) { x := v; }";
    assert_errors(through_inline, &[("while p { set(«old(x)»); }", "`old` cannot stand in a statement")]);
}

#[test]
fn infer_is_a_hint_and_no_reserved_word() {
    let (plain, hinted) = (accept(&top("var infer: int;")), accept(&top("var infer: int; infer;")));
    assert!(plain.source.infer.is_none() && hinted.source.infer.is_some());
    assert_eq!(plain.model, hinted.model);
    assert_errors(members, &[("«infer»; run { do { } }", "belongs at the top level")]);
}
