//! XPath's grammar.

use crate::support::*;
use picert_bpel::process::*;

fn parsed(text: &str) -> Expr {
    match &subject(&body(&condition(text)).accepted()).kind {
        ActivityKind::If { branches, .. } => branches[0].0.root.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn precedence_and_abbreviations() {
    for (short, long) in [
        ("1 or 2 and 3 = 4 < 5 + 6 * -7", "1 or (2 and (3 = (4 < (5 + (6 * (-7))))))"),
        ("1 - 2 - 3 div 4 mod 5", "(1 - 2) - ((3 div 4) mod 5)"),
        ("-$n | $grams", "-($n | $grams)"),
        ("$grams//@a", "$grams/descendant-or-self::node()/attribute::a"),
        ("$grams/./../p:*[1]", "$grams/self::node()/parent::node()/child::p:*[1]"),
        ("div div div", "(child::div) div (child::div)"),
        ("* * *", "(child::*) * (child::*)"),
        ("$n -1", "($n) - (1)"),
        ("$grams/text ( )", "$grams/child::text()"),
    ] {
        assert_eq!(parsed(short), parsed(long), "{short}");
    }
    assert_ne!(parsed("1 - 2 - 3"), parsed("1 - (2 - 3)"));
    assert_ne!(parsed("$grams/a[1]"), parsed("($grams/a)[1]"));
}

#[test]
fn leaves() {
    assert_eq!(parsed(".50"), Expr::Number(".50".into()));
    assert_eq!(parsed(r#""it's ""#), Expr::String("it's ".into()));
    assert_eq!(parsed("$price.note"), Expr::Variable { variable: VariableId(1), part: Some(1) });
    assert_eq!(parsed(" \n"), Expr::Empty);
    // The default namespace does not apply to steps.
    let step = Step { axis: Axis::Child, test: NodeTest::Name(QName::new("", "stray")), predicates: vec![] };
    assert_eq!(parsed("stray"), Expr::Path(PathStart::Context, vec![step]));
    for (function, name, least, _) in FUNCTIONS {
        assert_eq!(function.name(), name);
        assert_eq!(
            parsed(&format!("{name}({})", vec!["1"; least].join(","))),
            Expr::Call(function, vec![parsed("1"); least])
        );
    }
}

#[test]
fn mistakes() {
    for (text, cause) in [
        ("1 +", "expected an operand, found the end"),
        ("(1", "expected `)`"),
        ("'open", "not closed"),
        ("1e3", "expected an operator"),
        ("concat('a')", "`concat` with 1 arguments"),
        ("concat('a', 'b',)", "expected an operand"),
        ("$n-1", "no variable `n-1`"),
        ("$parcel", "write `$parcel.part`"),
        ("$parcel.size", "no part `size`"),
        ("$grams/q:a", "prefix of `q:a`"),
        ("$grams/sideways::a", "an axis"),
    ] {
        body(&condition(text)).is_invalid(cause);
    }
    body(&condition("ext:now()")).is_unsupported("the function `ext:now`");
    body(&condition("$ext:id")).is_unsupported("$ext:id");
}

#[test]
fn xpath2_is_read_only_within_xpath1() {
    let declared = Sample { attributes: &format!("expressionLanguage='{XPATH2}'"), ..PLAIN };
    let process = Sample { body: &condition("fn:not($n = 1)"), ..declared }.accepted();
    assert!(
        matches!(&subject(&process).kind, ActivityKind::If { branches, .. } if branches[0].0.declared_xpath2)
    );
    for (text, construct) in [
        ("$n eq 1", "`eq`"),
        ("if (1) then 2 else 3", "`if`"),
        ("for $i in 1 return $i", "`for`"),
        ("abs(1)", "`abs`"),
    ] {
        Sample { body: &condition(text), ..declared }.is_unsupported(construct);
    }
}

#[test]
fn depth_is_bounded() {
    for piece in ["(", "-", "1+", "not(", "a[", "a|", "1 or 1 and 1 = 1 < 1 + 1 * ("] {
        body(&condition(&format!("{}1", piece.repeat(20_000)))).is_unsupported("nested more than 100");
    }
}
