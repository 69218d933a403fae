//! Data that would grow without bound is left uninterpreted or refused.

use crate::support::*;
use picert_bpel::spec::Spec;
use picert_bpel::{ErrorKind, translate};

#[test]
fn nested_predicates_are_refused() {
    let nested = "$in.booking/*[".repeat(30) + "1" + &"]".repeat(30);
    let error = translate(&office(answer(&nested)).process(), &Spec::default()).unwrap_err();
    assert!(error.kind == ErrorKind::Unsupported && error.message.contains("this much work"), "{error}");
}

#[test]
fn a_text_that_doubles_is_not_spelt_out() {
    let doubling = assign(copy("concat($s, $s)", "$s")).repeat(40);
    let process = office(assign(copy("'ab'", "$s")) + &doubling + &answer("$s"));
    assert!(process.import("", None).printed.text.len() < 100_000);
    let at_once =
        office(assign(copy("'ab'", "$s") + &copy("concat($s, $s)", "$s").repeat(40)) + &answer("$s"));
    let error = translate(&at_once.process(), &Spec::default()).unwrap_err();
    assert!(error.kind == ErrorKind::Unsupported && error.message.contains("limits"), "{error}");
}

#[test]
fn huge_literals_are_uninterpreted() {
    let wide = format!(r#"<list xmlns="">{}</list>"#, "<n>1</n>".repeat(5000));
    for content in [wide, "x".repeat(50_000)] {
        let process = office(assign(literal(&content, "$booking")) + &answer("string($booking)"));
        assert!(!process.uninterpreted().is_empty());
    }
}

#[test]
fn nested_questions_whether_a_value_is_defined_are_lowered_once() {
    let nested = "defined(integer(".repeat(45) + "1" + &"))".repeat(45);
    office(answer("1")).breaks(&format!("final {nested};"), "final");
}
