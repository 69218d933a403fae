use crate::support::*;
use picert_frontend::{Diagnostic, Severity, SourceFile, Span};

const KEYWORDS: &str = "model language include override type enum record const assume def opaque lemma explicit
    by induction var init invariant guarantee final environment modifies witness inline component where local
    pre rely guar post scheduled atomic event when procedure throws run choose or join and while loop do skip
    for decreases await assert use return let in throw try catch guard havoc map list option result old the len
    head tail cons push contains distinct remove imp csimpl";

#[test]
fn every_keyword_can_name_a_variable_type_field_and_event() {
    for word in KEYWORDS.split_whitespace() {
        let text = "model W; language csimpl; record W { W: int } var W: W; var flag: map<int, bool>;
            invariant W: flag[W.W] && forall W: W :: W == W;
            component c { pre W == W; event W() when W == W pre W == W { W := W { W: 1 }; W.W, flag[0] := W.W, true;
              if W == W { } while W != W invariant W == W { W := W; } await W == W; }
              run { W; choose { W; } or { W; } W; join { W; } and { W; } W; } }";
        let lowered = "W := W { W: 1 }; W, flag := W { W: W.W }, flag[0 := true]; if W == W {done} {done}; \
            while W != W {W := W}; await W == W {done}";
        let model = accept(&text.replace('W', word));
        assert_eq!(model.command(model.model.events[0].body), lowered.replace('W', word));
        let system = "seq(W, seq(choice(W, W), seq(W, seq(join(W, W), W))))";
        assert_eq!(model.system(model.model.components[0].system), system.replace('W', word));
    }
}

#[test]
fn own_definitions_and_inlines_win_over_added_words() {
    for word in KEYWORDS.split_whitespace() {
        let model = accept(&top(&format!("def {word}(k: int): bool = k > 0; init {word}(1);")));
        assert!(matches!(model.logic.op(model.model.init), picert_checker::Op::Call(_)), "{word}");
        if !["while", "await", "assert"].contains(&word) {
            let text = body(&format!("{word}(7);")) + &format!("inline {word}(v: int) {{ x := v; }}");
            assert_eq!(first_event(&text), "x := 7");
        }
    }
    let model = accept(&top("def push(): option<int> = o; init none == push();"));
    assert_eq!(model.term(model.model.init), "(none: option<int>) == push(o)");
    assert_eq!(
        first_event(&(body("len := len(xs); use[0] := len;") + "var len: int; var use: map<int, int>;")),
        "len := len(xs); use := use[0 := len]"
    );
}

#[test]
fn odd_characters_are_named() {
    let (long_name, long_number) =
        (format!("init «{}»;", "a".repeat(257)), format!("init «{}»;", "1".repeat(10_001)));
    assert_errors(
        top,
        &[
            ("init«\u{A0}»p;", "a non-breaking space (U+00A0)"),
            ("init«\u{3000}»p;", "an unusual space (U+3000)"),
            ("init «\u{200B}»p;", "an invisible character (U+200B)"),
            ("init «\u{1B}»p;", "a control character (U+001B)"),
            ("guarantee p«’»;", "type `'`"),
            ("init x «–» 1 > 0;", "type `-`"),
            ("init x «≤» 1;", "type `<=`"),
            ("init p «&» q;", "type `&&`"),
            ("init p«；»", "a full-width `；`"),
            ("var gr«öße»: int;", "`ö` (U+00F6) cannot be in a name"),
            ("var a«$»b: int;", "unexpected character `$`"),
            ("«#» note", "comments start with `//`"),
            ("init p «?» q : p;", "write `if c then a else b`"),
            ("«// note\u{2028}final false;»", "U+2028, which some editors show as a line break"),
            ("«// note\u{85}final false;»", "U+0085, which some editors show as a line break"),
            ("«/* \u{202E} */»", "U+202E, which changes the order"),
            ("«/* open»", "never closed by `*/`"),
            ("include «\"a.pic;»", "this string is not closed"),
            ("init x == «12ab»;", "`12ab` is not a decimal or hexadecimal number"),
            (&long_name, "a name may have at most 256 characters"),
            (&long_number, "a number may have at most 10000 characters"),
        ],
    );
}

#[test]
fn declaration_syntax_errors() {
    assert_errors(
        top,
        &[
            ("«invarient» a: p;", "did you mean `invariant`?"),
            ("«rely» p;", "`rely` belongs in a component"),
            ("«}»", "expected a declaration, found `}`"),
            ("invariant «x» > 0;", "this invariant needs a name"),
            ("init «p»\ninit q;", "expected `;` after `p`"),
            ("init x «=» 1;", "equality is written `==`"),
            ("init p «and» q;", "write `&&` for and"),
            ("init 0 < x «<» 9;", "comparisons cannot be chained"),
            ("init x + «;»", "expected an expression, found `;`"),
            ("init forall a: int «.» p;", "expected `::`, found `.`"),
            ("init len(xs «xs»);", "expected `,` or `)`"),
            ("var «none»: int;", "`none` is a reserved word"),
            ("var z: int «=» 0;", "constrain it in `init`"),
            ("def f(k: int) «=» k;", "expected `:` and the result's type"),
            ("include «a»;", "expected a file name in quotes"),
            ("override «var» x: int;", "expected `def`, `inline`"),
            ("lemma a: p { «skip»; }", "expected `assert` or `use`"),
            ("component c(i: int, «j»: int) { }", "at most one index"),
        ],
    );
    assert_errors(
        members,
        &[
            ("«var» z: int;", "declares its variables with `local`"),
            ("«guarantee» p;", "is written `guar`"),
            ("«invariant» a: p;", "belongs at the top level"),
            ("event e() «wen» p { }", "did you mean `when`?"),
            ("run «{ }»", "this block runs no event"),
            ("run { «join» { e; } }", "needs a second branch"),
            ("run { «pre» p; e; }", "must open a component or a branch"),
            ("run { join { e; «post» p; } and { e; } }", "must open a component or a branch"),
            ("run { e«(»1); }", "an event is run without arguments"),
            ("run { «chose» { e; } or { e; } }", "did you mean `choose`?"),
            ("run { «x» := 1; }", "statements belong in an event"),
            ("run { while p «decreases» x { e; } }", "only a loop of statements"),
        ],
    );
    assert_errors(str::to_string, &[("model M; component c «{» run { e; }", "this `{` is never closed")]);
}

#[test]
fn statement_syntax_errors() {
    assert_errors(
        body,
        &[
            ("x «=» 1;", "an assignment is written `x := e`"),
            ("«x» += 1;", "an assignment is written `x := x + 1`"),
            ("«whle» p { x := 1; }", "did you mean `while`?"),
            ("if p «x» := 1;", "expected `{`, found `x`"),
            ("for (x := 0; p; x := 1 «{» }", "expected `)`"),
            ("for x «=» 0; p; x := 1 { }", "an assignment is written"),
            ("while p decreases x «decreases» y { }", "only one `decreases`"),
            ("guard «p»;", "this guard needs a name"),
            ("try { } «x» := 1;", "expected `catch`"),
        ],
    );
}

#[test]
fn parsing_goes_on_after_an_error() {
    let rejection = refuse(
        "model M;\nvar x int;\ncomponent c {\n event e() {\n x := ;\n x := 1 }\n run { e; } }\ninit (;",
    );
    let lines =
        rejection.diagnostics.iter().map(|error| rejection.files[0].line_column(error.labels[0].0.start));
    assert_eq!(lines.collect::<Vec<_>>(), [(2, 7), (5, 7), (6, 7), (8, 7)]);
    let flood = refuse(&top(&"init ;".repeat(100)));
    assert_eq!(flood.diagnostics.len(), 25);
    assert_eq!(flood.diagnostics[24].notes, ["stopped after 25 errors"]);
}

#[test]
fn diagnostics_are_rendered_like_rustcs() {
    let rejection = refuse("model M;\nvar count: int;\ninit cuont == 0;\n");
    let expected = "error: unknown name `cuont`\n --> test.pic:3:6\n  |\n3 | init cuont == 0;\n  |      ^^^^^\n  |\n  \
        = note: did you mean `count`?\n";
    assert_eq!(rejection.render(false), expected);
    assert!(rejection.render(true).contains('\u{1B}'));
}

#[test]
fn a_diagnostic_can_point_into_several_files() {
    let files = [("a.pic", "größe one"), ("b.pic", "\ntwo")]
        .map(|(path, text)| SourceFile { path: path.into(), text: text.into() });
    let error = Diagnostic::error(Span { file: 1, start: 1, end: 99 }, "look");
    let warning = Diagnostic { severity: Severity::Warning, ..error }
        .with_label(Span { file: 0, start: 8, end: 11 }, "and here");
    let rendered = warning.render(&files, false);
    assert!(rendered.starts_with("warning: look\n --> b.pic:2:1\n"), "{rendered}");
    assert!(rendered.contains("a.pic:1:7") && rendered.contains("--- and here"), "{rendered}");
    assert_eq!(files[0].line_column(8), (1, 7));
}
