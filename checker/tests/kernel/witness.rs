//! The witness that the assumptions and `init` can hold together.

use crate::support::*;

/// `type Thread; const boss: Thread; var owner: Thread`, with two elements.
fn draft() -> Draft {
    let mut d = Draft::new(Language::Imp);
    d.declared_type("Thread", "a b");
    d.logical("any", "Thread");
    d.proof.witness.domains[0].any = d.var("any");
    d.global("boss", "Thread", Kind::Constant, "a");
    d.global("owner", "Thread", Kind::State, "boss");
    d.assume("(= boss boss)");
    d.assume("(= n 1)");
    d.model.init = d.term("(and (= owner boss) (= x 0))");
    d.component("", "false", "(do skip)");
    d.finish();
    d
}

#[test]
fn the_obligations_describe_the_finite_types_and_the_constants() {
    let mut d = draft();
    d.abbreviate("H", "(and (not (= a b)) (forall (any) (or (= any a) (= any b))) (= n 1) (= boss a))");
    let expected = d.terms("(=> H (and (= boss boss) (= n 1))) (=> H (and (= boss boss) (= 0 0)))");
    assert_eq!(witness_formulas(&mut d.logic, &d.model, &d.proof.witness).unwrap().to_vec(), expected);
    assert_eq!(d.check().unwrap().agenda().obligations[1].origin, Origin::WitnessInit);
}

#[test]
fn wrong_values_have_no_evidence() {
    let mut d = draft();
    d.proof.witness.state[0] = d.term("1");
    rejected(d.check(), Reason::Evidence, "the witness for `init`");
    d.proof.witness.constants[0] = d.term("2");
    rejected(d.check(), Reason::Evidence, "the witness for the assumptions");
}

#[test]
fn everything_gets_a_value() {
    let shortenings: [fn(&mut Witness); 3] =
        [|w| w.domains.clear(), |w| w.constants.truncate(1), |w| w.state.truncate(2)];
    for shorten in shortenings {
        let mut d = draft();
        shorten(&mut d.proof.witness);
        rejected(d.check(), Reason::Witness, "it needs one entry for each");
    }
}

/// Each would make the hypothesis false, and so any assumption true of the witness.
#[test]
fn a_constants_value_depends_on_no_constant() {
    for (value, reason, words) in [
        ("(+ n 1)", Reason::Witness, "mentions a constant or calls a definition"),
        ("(more)", Reason::Witness, "mentions a constant or calls a definition"),
        ("x", Reason::Scope, "the State variable `x` may not stand here"),
        ("i", Reason::Scope, "`i` is not bound here"),
        ("true", Reason::Sort, "has the wrong sort"),
    ] {
        let mut d = draft();
        d.define("more", "", "int", "(+ n 1)").unwrap();
        d.proof.witness.constants[0] = d.term(value);
        rejected(d.check(), reason, words);
    }
}

#[test]
fn the_state_depends_only_on_elements_and_constants() {
    for (value, words) in [("y", "the State variable `y` may not"), ("i", "`i` is not bound here")] {
        let mut d = draft();
        d.proof.witness.state[0] = d.term(value);
        rejected(d.check(), Reason::Scope, words);
    }
}

#[test]
fn elements_are_distinct_logical_variables_of_the_type() {
    for (elements, reason, words) in [
        ("a a", Reason::Scope, "`a` is listed twice"),
        ("a any", Reason::Scope, "`any` is listed twice"),
        ("a boss", Reason::Scope, "`boss` is not a Logical variable"),
        ("a i", Reason::Witness, "an element is of another type"),
    ] {
        let mut d = draft();
        d.proof.witness.domains[0].elements = d.vars(elements);
        rejected(d.check(), reason, words);
    }
}

#[test]
fn init_cannot_capture_an_element() {
    let mut d = draft();
    d.model.init = d.term("(forall (a) (= owner a))");
    d.proof.witness.state[2] = d.term("a");
    rejected(d.check(), Reason::Scope, "the witness: substitution would capture `a`");
}
