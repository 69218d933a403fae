//! Procedure specifications, and their use by `CSimpl-Call`.

use super::uniform::slot;
use super::{case::Built, table};
use crate::support::*;

/// Adds `p(i)` with the ghost `j`, and gives the call the ghost's value.
pub fn specify(d: &mut Draft, call: usize) {
    d.procedure("p", "i", "skip");
    let body = Subject::Program(d.model.procedures[0].body);
    let spec = d.judgement(body, "(P (+ x i)) (R i x') (G j x') (Q (+ x j)) (A i)");
    let inference = d.derive(spec);
    d.proof.procedures.push(ProcedureSpec { ghosts: d.vars("j"), inference });
    d.proof.derivation[call].terms = d.terms("7");
}

fn call() -> Built {
    table::named("CSimpl-Call").build()
}

fn specification(built: &mut Built) -> &mut Judgement {
    let proof = &mut built.draft.proof;
    &mut proof.derivation[proof.procedures[0].inference as usize].conclusion
}

#[test]
fn each_formula_of_a_call_is_the_specifications() {
    for position in 0..5 {
        let mut built = call();
        let other = built.draft.term("(and (B k) Z)");
        *slot(&mut built.inference().conclusion, position) = other;
        built.rejected(Reason::Rule, "the conclusion is not the procedure's specification");
    }
}

#[test]
fn the_frame_is_a_conjunct_that_reads_no_state() {
    let mut built = call();
    built.inference().conclusion.pre = built.draft.term("(P (+ x n))");
    built.rejected(Reason::Rule, "the precondition is not a frame and the procedure's");
    let subject = built.inference().conclusion.subject;
    let framed = "(and (B y) (P (+ x n))) (R n x') (G 7 x') (and (B y) (Q (+ x 7))) (and (B y) (A n))";
    built.inference().conclusion = built.draft.judgement(subject, framed);
    built.rejected(Reason::Scope, "the State variable `y` may not stand here");
}

#[test]
fn each_ghost_gets_one_value_that_reads_no_state() {
    for (values, reason, words) in [
        ("y", Reason::Scope, "the State variable `y` may not stand here"),
        ("y'", Reason::Scope, "the Next variable `y` may not stand here"),
        ("true", Reason::Sort, "`j` gets a value of another sort"),
        ("", Reason::Sort, "1 values for 2 variables"),
        ("7 7", Reason::Sort, "3 values for 2 variables"),
    ] {
        let mut built = call();
        built.inference().terms = built.draft.terms(values);
        built.rejected(reason, words);
    }
}

#[test]
fn a_specification_cannot_capture_an_argument() {
    let mut built = call();
    specification(&mut built).post = built.draft.term("(exists (k) (< k j))");
    built.inference().terms = built.draft.terms("k");
    built.rejected(Reason::Scope, "substitution would capture `k`");
}

#[test]
fn a_specification_mentions_only_parameters_and_ghosts() {
    for position in 0..5 {
        let mut built = call();
        let open = built.draft.term("(Z k)");
        *slot(specification(&mut built), position) = open;
        rejected(built.draft.check(), Reason::Scope, "`k` is not bound here");
    }
    for (ghosts, words) in [("j i", "`i` is listed twice"), ("j x", "`x` is not a Logical variable")] {
        let mut d = call().draft;
        d.proof.procedures[0].ghosts = d.vars(ghosts);
        rejected(d.check(), Reason::Scope, words);
    }
}

#[test]
fn a_specification_is_derived_of_the_interruptible_body() {
    let mut built = call();
    built.draft.proof.procedures[0].inference = built.tested as u32;
    rejected(built.draft.check(), Reason::Rule, "the specification of `p` is not about its body");

    let mut built = call();
    let body = Subject::Atomic(built.draft.model.procedures[0].body);
    *specification(&mut built) = built.draft.judgement(body, "P true true Q");
    rejected(built.draft.check(), Reason::Rule, "the specification of `p` is not about its body");

    built.draft.proof.procedures[0].inference = 9999;
    rejected(built.draft.check(), Reason::Reference, "inference 9999 is not defined");
    built.draft.proof.procedures.clear();
    rejected(built.draft.check(), Reason::Rule, "each procedure needs one specification");
}

#[test]
fn a_recursive_call_uses_the_specification_being_proved() {
    let mut d = Draft::new(Language::CSimpl);
    d.procedure("p", "i", "(if (< 0 i) (call 0 (- i 1)) done)");
    d.component("", "false", "(do (call 0 n))");
    let theorem = d.finish().check().unwrap();
    assert_eq!(print::derivation(&theorem).matches("CSimpl-Call").count(), 2);
}
