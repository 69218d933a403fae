use crate::support::*;
use picert_frontend::RejectionKind;

fn f(declarations: &str) -> String {
    accept(&top(declarations)).definition("f")
}

#[test]
fn repeated_clauses_are_conjoined_and_keep_their_positions() {
    let model = accept(&top("init (x == 0 && (p && q)); init y > x; final p; assume n > 0; assume n < 9;"));
    let written: Vec<&str> = model.source.init.iter().map(|conjunct| model.text(conjunct.span)).collect();
    assert_eq!(written, ["x == 0", "(p && q)", "y > x"]);
    assert_eq!(model.term(model.model.init), "x == 0 && (p && q) && x < y");
    assert_eq!(model.terms(&[model.model.final_claim, model.model.guarantee]), "p, true");
    assert_eq!(model.terms(&model.model.assumptions), "0 < n, n < 9");
    assert_eq!(model.text(model.source.span), "model M");
    assert_eq!(model.model.environment, None);
}

#[test]
fn environments_unite_their_variables_and_conjoin_their_relations() {
    let model = accept(&top(
        "environment modifies y, x: x' > x; environment modifies x, p: p'; environment modifies q;",
    ));
    let environment = model.model.environment.as_ref().unwrap();
    assert_eq!(model.names(&environment.modifies), "y, x, p, q");
    assert_eq!(model.term(environment.relation), "x < x' && p'");
}

#[test]
fn definitions_take_the_state_they_read_as_parameters() {
    assert_lowered(
        f,
        &[
            ("def f(k: int): int = k + n;", "(k) = k + n"),
            ("const f: int = 2 * n;", "() = 2 * n"),
            ("def f: int = y + x;", "(x, y) = y + x"),
            ("def f(x: int): int = g() + g + x; def g(): int = x;", "(x, x$2) = g(x$2) + g(x$2) + x"),
            ("def f(): bool = x' > x;", "(x, x$next) = x < x$next"),
            (
                "def f: int = later.inner; var later: Outer; record Outer { inner: Count } type Count = int;",
                "(later) = later.inner",
            ),
        ],
    );
    let model = accept(&top("def f(k: int): int = m[k]; guarantee f(x)' == f(x');"));
    assert_eq!(model.term(model.model.guarantee), "f(x', m') == f(x', m)");
}

#[test]
fn recursion_is_brought_into_the_checkers_shape() {
    assert_lowered(
        f,
        &[
            (
                "def f(k: int): int = if k <= 0 then 0 else f(k - 1) + k;",
                "(k) = if k <= 0 then 0 else f(k - 1) + k",
            ),
            ("def f(k: int): int = if k > 0 then f(k - 1) else 7;", "(k) = if k <= 0 then 7 else f(k - 1)"),
            (
                "def f(k: int): int = 1 + if !(k < 1) then f(k - 1) else 7;",
                "(k) = if k <= 0 then 1 + 7 else 1 + f(k - 1)",
            ),
            (
                "def f(k: int): bool = k <= 0 || f(k - 1) && k != n;",
                "(k) = if k <= 0 then true else f(k - 1) && k != n",
            ),
            ("def f(k: int): bool = k >= 1 ==> f(k - 1);", "(k) = if k <= 0 then true else f(k - 1)"),
            (
                "def f(k: int): int = if k <= 1 then 1 else f(k - 1);",
                "(k) = if k <= 0 then 1 else if k <= 1 then 1 else f(k - 1)",
            ),
            (
                "def f(k: int): int = if k < 0 || 1 > k then 1 else f(k - 1);",
                "(k) = if k <= 0 then 1 else f(k - 1)",
            ),
            (
                "def f(a: int, k: int): int = if a > 0 && k > 0 then f(a + x, k - 1) else a;",
                "(a, k, x) = if k <= 0 then a else if 0 < a then f(a + x, k - 1, x) else a",
            ),
            (
                "def f(k: int): bool = k > 0 && exists j: int :: f(k - 1) && m[j] == k;",
                "(k, m) = if k <= 0 then false else exists j: int :: f(k - 1, m) && m[j] == k",
            ),
            (
                "def f(k: int): int = if k < 0 then 7 else if k == 0 then 1 else f(k - 1);",
                "(k) = if k <= 0 then (if k < 0 then 7 else 1) else f(k - 1)",
            ),
            (
                "def f(k: int): bool = k >= 0 && k != 0 ==> f(k - 1);",
                "(k) = if k <= 0 then true else f(k - 1)",
            ),
            (
                "def f(k: int): int = if (if n > 0 then k > 0 else k > 1) then f(k - 1) else 7;",
                "(k) = if k <= 0 then 7 else if (if 0 < n then true else 1 < k) then f(k - 1) else 7",
            ),
            (
                "def f(k: int): int = if k - 1 >= 0 then f(k - 1) else 7;",
                "(k) = if k <= 0 then 7 else if 0 <= k - 1 then f(k - 1) else 7",
            ),
            (
                "def f(k: int): bool = forall j: int :: if k > 0 then f(k - 1) else j != n;",
                "(k) = if k <= 0 then (forall j: int :: j != n) else forall j: int :: if 0 < k then f(k - 1) else j != n",
            ),
        ],
    );
}

#[test]
fn definitions_that_may_not_end_are_refused_as_such() {
    let cases = [
        ("def f(k: int): int = «f(k)» + 1;", "the definition of `f` may not terminate"),
        ("def f(k: int): int = if k < -1 then 0 else if k == 0 then 1 else «f(k - 1)»;", "may not terminate"),
        ("def f(k: int): int = if k + 1 > 0 then «f(k - 1)» else 0;", "may not terminate"),
        ("def f: bool = !«f»;", "may not terminate"),
        ("def f(k: int): int = if k == 0 then 0 else «f(k - 1)»;", "may not terminate"),
        ("def f(k: int): int = if k <= 0 then «f(k - 1)» else 0;", "may not terminate"),
        ("def f(k: int): int = if k <= 0 then 0 else «f(k - 1)» + f(k + 1);", "may not terminate"),
        ("def f(k: int): int = if k <= 0 then 0 else «f(f(k - 1))»;", "may not terminate"),
        ("def f(k: int): bool = k <= 0 || forall k: int :: «f(k - 1)»;", "may not terminate"),
        ("def f(k: int): int = g(k); def g(k: int): int = «f(k)»;", "`f` and `g` call each other"),
    ];
    assert_errors(top, &cases);
    for (case, _) in cases {
        assert_eq!(refuse(&top(&case.replace(['«', '»'], ""))).kind, RejectionKind::NonTerminating);
    }
    assert_eq!(refuse(&top("def f: int = f; init 1;")).kind, RejectionKind::Unusable);
}

#[test]
fn an_unknown_language_is_unavailable() {
    assert_errors(top, &[("language «rust»; init 1;", "the language `rust` is not available")]);
    assert_eq!(refuse(&top("language rust;")).kind, RejectionKind::Unavailable);
}

#[test]
fn declaration_errors() {
    assert_errors(
        top,
        &[
            ("«model Again»;", "only one `model` line"),
            ("language imp; language «csimpl»;", "only one language"),
            ("var «x»: bool;", "`x` is declared twice"),
            ("def «A»: int = 1;", "`A` is declared twice"),
            ("enum F { C, «A» } var c: F; init c == C;", "`A` is declared twice"),
            ("enum «T» { C }", "`T` is declared twice"),
            ("invariant a: p; invariant «a»: q;", "`a` is declared twice"),
            ("def f(k: int, «k»: int): int = 1;", "`k` is declared twice"),
            ("enum «F» { }", "an enum needs a variant"),
            ("record «S» { }", "a record needs a field"),
            ("record S { a: int, «a»: int }", "`a` is declared twice"),
            ("record S { next: option<«S»> }", "the type `S` contains itself"),
            ("var z: «Int»; init z == 0;", "did you mean `int`?"),
            ("var z: «nat»;", "unknown type `nat`"),
            ("var z: «map»<int>;", "`map` takes 2 types: write `map<K, V>`"),
            ("var z: «T»<int>;", "`T` takes no types"),
            ("def f(k: int): int = 1; init «f» == 1;", "`f` takes 1 argument, not 0"),
            ("def f(k: int): bool = «k»; init f(1);", "expected `bool`, found `int`"),
            ("assume «x» > 0;", "an assumption cannot read the state variable `x`"),
            ("def f: int = x; assume «f» > 0;", "an assumption cannot use `f`, which reads `x`"),
            ("const c: int = «x»;", "a constant cannot read the state variable `x`"),
            ("init «x'» == 0;", "`init` cannot mention the state after a step"),
            ("def f: bool = p'; invariant a: «f»;", "an invariant cannot use `f`, which reads `p'`"),
            ("environment modifies «n»: true;", "`modifies` lists whole state variables"),
            ("environment modifies «m[0]»: true;", "`modifies` lists whole state variables"),
        ],
    );
    assert_errors(
        str::to_string,
        &[("«»", "no `model Name;` line"), ("«model M»; var x: int;", "the model has no component")],
    );
}

#[test]
fn independent_errors_are_all_reported_in_order() {
    let rejection =
        refuse(&body("x := p; if zebra { y := q; }").replace("model M;", "model M; final 1 && 2;"));
    let text = &rejection.files[0].text;
    let spans = rejection.diagnostics.iter().map(|error| error.labels[0].0);
    assert_eq!(
        spans.map(|span| &text[span.start..span.end]).collect::<Vec<_>>(),
        ["1", "2", "p", "zebra", "q"]
    );
}
