//! Conditions that only one rule has, and those on a derivation as a whole.

use super::table::named;
use super::uniform::{replace_premise, slot};
use crate::support::*;

/// The paper prints the exit premise as `inv && test ==> post`. With an empty test and an empty
/// postcondition that holds, although the loop finishes.
#[test]
fn rg_iter_as_typeset_is_refused() {
    let mut d = Draft::new(Language::Imp);
    d.model.final_claim = Term::FALSE;
    d.component("", "true", "(while false (do skip))");
    let body = d.judgement(Subject::System(SystemId(0)), "(and true false) true true true");
    let body = d.derive(body);
    let run = d.judgement(Subject::System(SystemId(1)), "true true true false");
    let run = d.infer(Rule::Iter, run, &[body], &[]);
    d.conclude(&[run], "true", "false");

    let agenda = d.agenda().unwrap();
    let (name, exit) = agenda.sides[run as usize][0];
    assert_eq!(
        (name, agenda.obligations[exit].formula),
        ("exit", d.term("(=> (and true (not false)) false)"))
    );
    let typeset = d.term("(=> (and true false) false)");
    let steps = d.refute(Default::default(), typeset).expect("the typeset premise holds");
    let mut certificate = d.certificate();
    let unproved = certificate.proof.evidence.iter().filter(|steps| **steps == [Step::Goal]).count();
    assert_eq!(unproved, 1, "everything else is proved");
    certificate.proof.evidence[exit] = steps;
    rejected(check(certificate), Reason::Evidence, &format!("inference {run}, side condition `exit`"));
}

#[test]
fn a_true_claim_is_accepted_and_its_false_twin_is_not() {
    assert_eq!(print::claims(&check(samples::valid()).unwrap()), ["invariant never_negative: 0 <= x"]);
    rejected(samples::counter("(- x 1)").check(), Reason::Evidence, "inference 0, side condition `post`");
}

#[test]
fn assignments_are_simultaneous_and_leave_other_variables_alone() {
    for (assignment, post, guar) in [
        ("(:= x y y x)", "(< y x)", "(< (+ x y) x)"),
        ("(:= y 3)", "(< x 3)", "(< (+ x x) 3)"),
        ("skip", "(< x y)", "(< (+ x x) y)"),
    ] {
        let mut case = named("IMP-Basic").goal("P R (< (+ x x') y') (< x y)");
        case.subject = assignment;
        let mut built = case.build();
        let agenda = built.draft.agenda().unwrap();
        let found = [0, 1].map(|side| agenda.obligations[agenda.sides[built.tested][side].1].formula);
        assert_eq!(found, [post, guar].map(|text| built.draft.term(&format!("(=> P {text})"))));
    }
}

#[test]
fn an_assignment_cannot_capture_a_parameter() {
    let mut case = named("IMP-Basic").goal("P R G (exists (i) (< x i))");
    case.subject = "(:= x i)";
    case.build_with("i").rejected(Reason::Scope, "substitution would capture `i`");
}

#[test]
fn a_fresh_variable_cannot_be_captured_in_the_guarantee_or_a_relation() {
    let built = named("IMP-Await").goal("P R (exists (v) (< x v)) Q").build();
    built.rejected(Reason::Scope, "substitution would capture `v`");
    let mut case = named("CSimpl-Spec");
    case.subject = "(havoc (y x) (forall (v) (< v y')))";
    case.build().rejected(Reason::Scope, "substitution would capture `v`");
}

#[test]
fn the_old_state_of_an_atomic_event_is_not_a_parameter() {
    named("RG-AtomEvt").vars("v i").build().rejected(Reason::Scope, "`i` is listed twice");
}

#[test]
fn await_basic_needs_a_single_assignment() {
    let mut case = named("IMP-AwaitBasic");
    case.subject = "(await B (seq skip skip))";
    case.build().rejected(Reason::Rule, "the body is not an assignment");
}

#[test]
fn atomic_and_interruptible_judgements_do_not_mix() {
    for (name, formulas) in
        [("RG-TrgEvt", "P true true Q"), ("IMP-Conseq", "P true true Q"), ("IMP-Await", "P R G Q")]
    {
        let mut built = named(name).goal("P true true Q").build();
        let premise = built.inference().premises[0] as usize;
        let subject = match built.draft.proof.derivation[premise].conclusion.subject {
            Subject::Program(id) => Subject::Atomic(id),
            Subject::Atomic(id) => Subject::Program(id),
            other => panic!("{other:?} is not a command"),
        };
        let judgement = built.draft.judgement(subject, formulas);
        replace_premise(&mut built, 0, judgement);
        built.rejected(Reason::Rule, "premise 1 has the wrong subject");
    }
}

#[test]
fn a_second_index_is_no_components_index() {
    for vars in ["i w", "j w", "v i"] {
        named("RG-ParEvtSys").vars(vars).build().rejected(Reason::Scope, "a second index is not fresh");
    }
}

#[test]
fn a_components_judgement_mentions_only_its_own_index() {
    for position in 0..4 {
        let mut built = named("RG-ParEvtSys").build();
        let (foreign, premise) = (built.draft.term("(Z j)"), built.inference().premises[0] as usize);
        *slot(&mut built.draft.proof.derivation[premise].conclusion, position) = foreign;
        built.rejected(Reason::Scope, "`j` is not bound here");
    }
}

#[test]
fn the_invariant_theorem_concludes_each_formula_of_the_statement() {
    for position in 0..4 {
        let mut built = named("RG-Invariant").build();
        *slot(&mut built.inference().conclusion, position) = Term::TRUE;
        built.rejected(Reason::Rule, "the conclusion is not what the statement claims");
    }
}

#[test]
fn a_closed_system_relies_on_no_step() {
    let mut d = Draft::new(Language::Imp);
    let expected = d.judgement(Subject::Parallel, "true false (or true (and (= x' x) (= y' y))) true");
    assert_eq!(rules::claimed(&mut d.logic, &d.model), Ok(expected));
}

#[test]
fn judgements_are_formulas_and_assertions_have_no_primes() {
    for position in 0..5 {
        let mut built = named("CSimpl-Skip").build();
        let (number, primed) = (built.draft.term("x"), built.draft.term("P'"));
        *slot(&mut built.inference().conclusion, position) = number;
        built.rejected(Reason::Sort, &format!("term {} has the wrong sort", number.0));
        *slot(&mut built.inference().conclusion, position) = Term(9999);
        built.rejected(Reason::Reference, "term 9999 is not defined");
        if !(1..=2).contains(&position) {
            *slot(&mut built.inference().conclusion, position) = primed;
            built.rejected(Reason::Scope, "the Next variable `x` may not stand here");
        }
    }
}

#[test]
fn a_subject_is_part_of_the_model() {
    let mut built = named("IMP-Basic").build();
    for id in [built.draft.command("skip"), CommandId(9999)] {
        built.inference().conclusion.subject = Subject::Program(id);
        built.rejected(Reason::Reference, "the subject is no part of the model");
    }
}

#[test]
fn numbers_that_a_rule_ignores_are_checked_too() {
    let mut built = named("IMP-Basic").build();
    built.inference().terms.push(Term(9999));
    built.rejected(Reason::Reference, "term 9999 is not defined");
    built.inference().vars.push(Var(9999));
    built.rejected(Reason::Reference, "variable 9999 is not defined");
}

#[test]
fn obligations_come_in_order_and_equal_side_conditions_share_one() {
    let mut d = samples::counter("(+ x 1)");
    d.lemma("truth", "", "true", "");
    let agenda = d.agenda().unwrap();
    let origins: Vec<Origin> = agenda.obligations.iter().map(|obligation| obligation.origin).collect();
    let expected =
        [Origin::WitnessAssumptions, Origin::Lemma(0), Origin::WitnessInit, Origin::Inference(0, "post")];
    assert_eq!(origins[..4], expected);
    let reflexive = agenda.sides.iter().flatten().filter(|side| side.0 == "reflexive");
    assert_eq!(reflexive.map(|side| side.1).collect::<Vec<usize>>(), [7, 7, 7]);
    assert_eq!(origins[7], Origin::Inference(0, "reflexive"));
}

#[test]
fn a_rule_is_refused_for_a_kind_of_subject_that_does_not_have_it() {
    for (name, rule) in [("RG-ParEvtSys", Rule::Conseq), ("IMP-Atomic-Await", Rule::AwaitBasic)] {
        let mut built = named(name).build();
        built.inference().rule = rule;
        built.rejected(Reason::Rule, "there is no such rule");
    }
}
