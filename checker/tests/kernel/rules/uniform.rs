//! The accepting and rejecting cases that every rule gets.

use super::case::{Built, Case, Level};
use super::table;
use crate::support::*;
use std::collections::BTreeSet;

const SLOTS: [&str; 5] = ["precondition", "rely", "guarantee", "postcondition", "abrupt postcondition"];

#[rustfmt::skip]
const RULES: [Rule; 24] = {
    use Rule::*;
    [
        Invariant, ParEvtSys, BasicEvt, AtomEvt, TrgEvt, Choice, Join, Iter, Seq, Conseq, Exists, Basic,
        Cond, While, WhileDecreases, Await, AwaitBasic, Skip, Throw, Spec, Call, DynCom, Guard, Catch,
    ]
};

pub fn slot(judgement: &mut Judgement, position: usize) -> &mut Term {
    let Judgement { pre, rely, guar, post, abrupt, .. } = judgement;
    [pre, rely, guar, post, abrupt].into_iter().nth(position).unwrap()
}

/// A failing test's output ends with the case that failed.
fn each_case(mut test: impl FnMut(&Case)) {
    for case in table::all() {
        println!("{} in {:?}", case.name(), case.language);
        test(&case);
    }
}

fn sides(built: &mut Built) -> Result<Vec<(&'static str, Term)>> {
    let agenda = built.draft.agenda()?;
    Ok(agenda.sides[built.tested].iter().map(|&(name, at)| (name, agenda.obligations[at].formula)).collect())
}

#[test]
fn the_table_has_every_rule_of_both_languages() {
    for language in [Language::Imp, Language::CSimpl] {
        let tested: BTreeSet<String> =
            table::all().iter().filter(|c| c.language == language).map(Case::name).collect();
        assert_eq!(tested, rules::rule_names(language).into_iter().collect());
    }
}

#[test]
fn each_rule_is_accepted_in_a_whole_certificate() {
    each_case(|case| {
        let Built { draft, tested } = case.build();
        let theorem = draft.check().unwrap();
        assert_eq!(theorem.agenda().sides[tested].len(), case.sides.len());
    });
}

#[test]
fn each_rule_demands_exactly_its_side_conditions_in_order() {
    each_case(|case| {
        let mut built = case.build();
        let found = sides(&mut built).unwrap();
        let expected: Vec<_> =
            case.sides.iter().map(|&(name, text)| (name, built.draft.term(text))).collect();
        let mut printer = print::Printer::new(&built.draft.logic);
        let shown: Vec<_> = found.iter().map(|&(name, formula)| (name, printer.term(formula))).collect();
        assert_eq!(found, expected, "{shown:#?}");
    });
}

#[test]
fn each_side_condition_needs_valid_evidence() {
    each_case(|case| {
        let Built { draft, tested } = case.build();
        let valid = draft.certificate();
        let agenda = check(valid.clone()).unwrap().agenda().clone();
        for (&(name, _), &(_, position)) in case.sides.iter().zip(&agenda.sides[tested]) {
            let bluff = vec![Step::Goal, Step::Resolve { clause: vec![], hints: vec![0] }];
            for (steps, why) in [(vec![], "the evidence does not end"), (bluff, "step 1: the hints reach no")]
            {
                let mut certificate = valid.clone();
                certificate.proof.evidence[position] = steps;
                let words = format!("inference {tested}, side condition `{name}`: {why}");
                rejected(check(certificate), Reason::Evidence, &words);
            }
        }
    });
}

#[test]
fn each_formula_of_each_premise_matters() {
    each_case(|case| {
        let original = sides(&mut case.build()).unwrap();
        for (number, formulas) in case.premises.iter().enumerate() {
            let marked = Tree::all(&formulas.replace('?', "? "));
            let starts = (0..marked.len()).filter(|&at| marked[at].head() != "?");
            let free: Vec<bool> = starts.map(|at| at > 0 && marked[at - 1].head() == "?").collect();
            for (position, name) in SLOTS.iter().enumerate() {
                let mut built = case.build();
                let (other, premise) = (built.draft.term("Z"), built.inference().premises[number] as usize);
                let judgement = &mut built.draft.proof.derivation[premise].conclusion;
                *slot(judgement, position) = other;
                let atomic = matches!(judgement.subject, Subject::Atomic(_));
                let throws = case.language == Language::CSimpl
                    && (atomic || matches!(judgement.subject, Subject::Program(_)));
                if atomic && (1..=2).contains(&position) {
                    rejected(built.draft.check(), Reason::Rule, "an atomic body has a rely or guarantee");
                } else if position == 4 && !throws {
                    rejected(built.draft.check(), Reason::Rule, "no exception may escape here");
                } else if free.get(position) != Some(&true) {
                    built.rejected(Reason::Rule, &format!("premise {} has the wrong {name}", number + 1));
                } else if case.rule == Rule::Join && position % 3 == 0 {
                    built.rejected(Reason::Rule, &format!("the {name} is not the branches'"));
                } else if matches!(case.rule, Rule::Seq | Rule::Catch) {
                    built.rejected(Reason::Rule, "premise 2 has the wrong precondition");
                } else {
                    let changed = sides(&mut built).unwrap();
                    assert!(changed.iter().zip(&original).any(|(new, old)| new != old), "{name} is ignored");
                    let logic = &built.draft.logic;
                    let mentions =
                        |formula| logic.subterms(formula).iter().any(|&t| logic.op(t) == logic.op(other));
                    assert!(changed.iter().any(|side| mentions(side.1)), "{name} is in no side condition");
                }
            }
        }
    });
}

#[test]
fn each_premise_must_be_about_the_right_subject() {
    each_case(|case| {
        for number in 0..case.premises.len() {
            let mut built = case.build();
            let premise = built.inference().premises[number] as usize;
            let d = &mut built.draft;
            let judgement = d.proof.derivation[premise].conclusion;
            // The same formulas, derived of a part of another component.
            let (system, command) = (d.system("(do skip)"), CommandId(d.model.commands.len() as u32 - 1));
            let subject = match judgement.subject {
                Subject::Parallel | Subject::System(_) => Subject::System(system),
                Subject::Program(_) => Subject::Program(command),
                Subject::Atomic(_) => Subject::Atomic(command),
            };
            if case.level == Level::Parallel {
                let other = d.model.components[(number + 1) % 3].system;
                replace_premise(
                    &mut built,
                    number,
                    Judgement { subject: Subject::System(other), ..judgement },
                );
            } else {
                d.add_component("", "false", system);
                replace_premise(&mut built, number, Judgement { subject, ..judgement });
            }
            built.rejected(Reason::Rule, &format!("premise {} has the wrong subject", number + 1));
        }
    });
}

/// Derives the judgement, and repeats the inference under test with it as a premise.
pub fn replace_premise(built: &mut Built, number: usize, judgement: Judgement) {
    let mut inference = built.inference().clone();
    let last = built.draft.proof.derivation.last().unwrap().clone();
    built.draft.proof.derivation.truncate(built.tested);
    inference.premises[number] = built.draft.derive(judgement);
    built.tested = built.draft.proof.derivation.len();
    built.draft.proof.derivation.extend([inference, last]);
}

#[test]
fn premises_are_earlier_and_neither_missing_nor_left_over() {
    each_case(|case| {
        let mut built = case.build();
        built.inference().premises.push(0);
        built.rejected(Reason::Rule, "there are too many premises");
        for number in 0..case.premises.len() {
            let mut built = case.build();
            let itself = built.tested as u32;
            built.inference().premises[number] = itself;
            built.rejected(Reason::Reference, &format!("inference {itself} is not defined at this point"));
            built.inference().premises.truncate(number);
            built.rejected(Reason::Rule, "a premise is missing");
        }
    });
}

#[test]
fn no_other_rule_fits() {
    each_case(|case| {
        for rule in RULES.into_iter().filter(|&rule| rule != case.rule) {
            let mut built = case.build();
            built.inference().rule = rule;
            let exists = rules::rule_names(case.language).contains(&Case { rule, ..case.clone() }.name())
                && RULES[..2].contains(&rule) == (case.level == Level::Parallel);
            let (reason, words) = match (case.rule, rule) {
                _ if !exists => (Reason::Rule, "there is no such rule"),
                // These fit the subject as well.
                (Rule::Exists | Rule::Conseq, Rule::Conseq | Rule::TrgEvt | Rule::Basic) => continue,
                (Rule::ParEvtSys, _) => (Reason::Rule, "the conclusion is not what the statement claims"),
                (Rule::Invariant, _) | (Rule::AwaitBasic, Rule::Await) => {
                    (Reason::Sort, "the rule needs other fresh")
                }
                (Rule::Await, Rule::AwaitBasic) => (Reason::Rule, "there are too many premises"),
                (_, Rule::Exists) => (Reason::Rule, "the precondition is not existential"),
                (_, Rule::Conseq) if case.premises.is_empty() => (Reason::Rule, "a premise is missing"),
                (_, Rule::Conseq) => (Reason::Rule, "premise 1 has the wrong subject"),
                _ => (Reason::Rule, "the rule does not fit this"),
            };
            built.rejected(reason, words);
        }
    });
}

#[test]
fn a_fresh_variable_may_stand_in_no_formula_of_the_conclusion() {
    each_case(|case| {
        for name in case.vars.split_whitespace().chain(case.bound.split_whitespace()) {
            for position in 0..5 {
                let unused = (position == 4 && !case.may_throw())
                    || (case.level == Level::Atomic && (1..=2).contains(&position))
                    || (position == 0 && case.rule == Rule::Exists);
                if unused {
                    continue;
                }
                let mut built = case.build();
                let mentioning = built.draft.term(&format!("(Z {name})"));
                *slot(&mut built.inference().conclusion, position) = mentioning;
                let fault = if case.level == Level::Parallel { "bound here" } else { "fresh" };
                built.rejected(Reason::Scope, &format!("`{name}` is not {fault}"));
            }
        }
    });
}

#[test]
fn a_fresh_variable_may_not_be_bound_around_the_subject() {
    each_case(|case| {
        if case.level == Level::Parallel {
            return;
        }
        let own = if case.rule == Rule::Exists { case.bound } else { case.vars };
        for name in own.split_whitespace() {
            case.build_with(name).rejected(Reason::Scope, &format!("`{name}` is not fresh"));
        }
        for name in case.bound.split_whitespace().filter(|_| case.rule != Rule::Exists) {
            rejected(
                case.build_with(name).draft.check(),
                Reason::Scope,
                &format!("`{name}` is listed twice"),
            );
        }
    });
}

#[test]
fn fresh_variables_are_logical_distinct_and_of_the_right_sorts() {
    each_case(|case| {
        for position in 0..case.vars.split_whitespace().count() {
            let mut built = case.build();
            let boolean = built.draft.fresh(Sort::BOOL);
            let mut wrong = vec![
                (built.draft.var("n"), Reason::Scope, "`n` is not a Logical variable"),
                (built.draft.var("y"), Reason::Scope, "`y` is not a Logical variable"),
                (Var(9999), Reason::Reference, "variable 9999 is not defined"),
                (boolean, Reason::Sort, "the rule needs other fresh variables"),
            ];
            wrong
                .extend((position > 0).then(|| (built.draft.var("v"), Reason::Scope, "`v` is listed twice")));
            for (var, reason, words) in wrong {
                built.inference().vars[position] = var;
                built.rejected(reason, words);
            }
            built.inference().vars.truncate(position);
            built.rejected(Reason::Sort, "the rule needs other fresh variables");
        }
    });
}
