//! One test for each way in which another checker has accepted something false.

use crate::evidence::{last_clause, refuses};
use crate::support::samples::idle;
use crate::support::*;

fn close(hints: &[u32]) -> Step {
    Step::Resolve { clause: vec![], hints: hints.to_vec() }
}

#[test]
fn a_step_without_premises_cannot_prove_false() {
    let mut d = idle();
    d.lemma("absurd", "", "false", "");
    for (step, words) in
        [(close(&[]), "the hints reach no conflict"), (Step::Farkas(vec![]), "the rows do not add up")]
    {
        rejected(d.check_with(1, vec![step]), Reason::Evidence, &format!("lemma `absurd`: step 0: {words}"));
    }
}

/// Each refutation derives the empty clause from its own negated goal. That must stay inside it.
#[test]
fn a_conclusion_cannot_escape_its_assumptions() {
    let mut d = idle();
    d.lemma("absurd", "", "false", "");
    let earlier = d.certificate().proof.evidence[0].len() as u32 - 1;
    rejected(
        d.check_with(1, vec![close(&[earlier])]),
        Reason::Reference,
        &format!("step {earlier} is not defined"),
    );
    let circular = vec![Step::Goal, Step::Lemma(0), close(&[0, 1])];
    rejected(d.check_with(1, circular), Reason::Reference, "lemma `absurd`: step 1: lemma 0 is not defined");
}

#[test]
fn substitution_cannot_capture_a_variable() {
    let step = |d: &mut Draft| Step::Instantiate(d.term("(forall (i) (exists (j) (< i j)))"), d.terms("j"));
    refuses(step, Reason::Scope, "substitution would capture `j`");
}

#[test]
fn no_cached_field_overflows_and_hides_a_variable() {
    let mut d = Draft::new(Language::Imp);
    (0..70_000).for_each(|_| _ = d.fresh(Sort::INT));
    d.logical("far", "int");
    d.abbreviate("t", "(< i far)");
    (0..100).for_each(|_| d.abbreviate("t", "(and t t)"));
    let formula = d.term("(exists (i) t)");
    assert_eq!((d.logic.size(formula), d.logic.free_vars(formula)), (u32::MAX, &d.vars("far")[..]));
    let step = Step::Skolemize(formula, d.vars("far"));
    rejected(last_clause(&mut d, &[step]), Reason::Scope, "`far` is not fresh");
}

#[test]
fn the_proof_is_compared_with_what_the_statement_claims() {
    let mut certificate = samples::valid();
    certificate.statement.model.final_claim = Term::FALSE;
    rejected(check(certificate), Reason::Rule, "the conclusion is not what the statement claims");
    let mut d = samples::counter("(+ x 1)");
    d.model.invariants[0].1 = d.term("(< 0 x)");
    rejected(d.check(), Reason::Evidence, "side condition `init`");
}

#[test]
fn a_deep_term_is_refused_before_it_overflows_the_stack() {
    let mut certificate = samples::valid();
    let terms = &mut certificate.statement.tables.terms;
    let mut last = Term::TRUE;
    for _ in 0..200_000 {
        terms.push(Node { op: Op::Or, args: vec![last, last] });
        last = Term(terms.len() as u32 + 1);
    }
    let outcome = Certificate::from_bytes(&certificate.to_bytes()).and_then(check);
    rejected(outcome, Reason::Limit, "a term is nested deeper than 1000");
}

#[test]
fn no_type_is_empty() {
    let mut logic = Logic::default();
    rejected(logic.sort(SortDecl::Enum("Void".into(), vec![])), Reason::Sort, "is empty");
    let endless = SortDecl::Record("Endless".into(), vec![("next".into(), Sort(2))]);
    rejected(logic.sort(endless), Reason::Reference, "sort 2 is not defined");
    let mut d = idle();
    d.declared_type("Void", "");
    rejected(d.check(), Reason::Witness, "a type needs between 1 and 256 elements");
}

#[test]
fn nothing_is_assumed_after_interference_without_being_established() {
    // The environment may now lower `x`, which the threads' judgements do not tolerate.
    let mut d = samples::counter("(+ x 1)");
    d.environment("x", "true");
    d.proof.derivation.truncate(3);
    d.conclude(&[2], "(=> I (<= 0 x'))", "true");
    rejected(d.check(), Reason::Evidence, "inference 3, side condition `rely`");

    // Nor does it help if the judgements tolerate it.
    d.proof.derivation.iter_mut().take(3).for_each(|inference| inference.conclusion.rely = Term::TRUE);
    rejected(d.check(), Reason::Evidence, "inference 0, side condition `stable pre`");
}

#[test]
fn having_no_obligations_proves_nothing() {
    let mut certificate = samples::valid();
    certificate.proof.evidence.clear();
    rejected(check(certificate.clone()), Reason::Evidence, "obligations, but evidence for 0");
    for length in [4, 0] {
        certificate.proof.derivation.truncate(length);
        rejected(
            check(certificate.clone()),
            Reason::Rule,
            "the derivation does not end in the invariant theorem",
        );
    }
    certificate.statement.model.components.clear();
    rejected(check(certificate), Reason::Rule, "the model has no component");
}

#[test]
fn a_definition_that_does_not_terminate_is_refused() {
    let mut certificate = samples::valid();
    let (first, tables) =
        (2 + certificate.statement.tables.terms.len() as u32, &mut certificate.proof.tables);
    tables.terms =
        vec![Node { op: Op::Call(Def(0)), args: vec![] }, Node { op: Op::Not, args: vec![Term(first)] }];
    tables.definitions.push(Definition {
        name: "liar".into(),
        params: vec![],
        result: Sort::BOOL,
        body: Term(first + 1),
    });
    rejected(check(certificate), Reason::Termination, "`liar` may not terminate");
}

#[test]
fn an_unsatisfiable_precondition_proves_nothing() {
    let mut d = Draft::new(Language::Imp);
    d.model.init = Term::FALSE;
    d.invariant("absurd", "false");
    d.component("", "true", "(do skip)");
    rejected(d.finish().check(), Reason::Evidence, "the witness for `init`");

    let mut d = idle();
    d.assume("false");
    d.lemma("absurd", "", "false", "");
    for (step, words) in [(Step::Assumption(0), "assumption 0 is not"), (Step::Lemma(0), "lemma 0 is not")] {
        let steps = vec![step, Step::Connective(Term::FALSE, 0), close(&[0, 1])];
        rejected(
            d.check_with(0, steps),
            Reason::Reference,
            &format!("the witness for the assumptions: step 0: {words}"),
        );
    }
}

#[test]
fn division_by_zero_has_one_reading() {
    let mut d = idle();
    d.lemma("quotient", "i", "(= (/ i 0) 0)", "");
    d.lemma("remainder", "i", "(<= (% i 0) i)", "");
    let facts = ["div_zero", "div_mod", "mod_positive", "mod_negative"];
    d.hints = facts.map(|name| Step::Fact(samples::fact(name), d.terms("i 0"))).into();
    d.hint_farkas("(not (= i (+ (* 0 (/ i 0)) (% i 0)))) (<= (% i 0) i)", &[-1, 1]);
    d.hint_farkas("(not (< 0 0))", &[1]);
    assert_eq!(d.check().unwrap().agenda().lemmas.len(), 2);
    d.lemma("other_reading", "i", "(= (% i 0) 0)", "");
    rejected(d.check(), Reason::Evidence, "lemma `other_reading`");
    refuses(|d| d.farkas("(<= 1 (/ 0 0))", &[1]), Reason::Evidence, "the rows do not add up");
}
