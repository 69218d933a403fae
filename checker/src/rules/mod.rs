//! Checks each inference of a derivation against its rule, and computes its side conditions.

mod adapter;
mod application;
mod csimpl;
mod events;
mod imp;
mod parallel;
mod structural;

pub use adapter::{Adapter, adapter};
pub use application::Application;
pub use parallel::{claimed, unchanged};

use crate::error::lookup;
use crate::*;

/// A side condition under the name that its rule gives it.
pub type Side = (&'static str, Term);

/// The prefix of the rule names for this kind of subject, and the rules.
fn family(language: Language, subject: Subject) -> (String, &'static [Rule]) {
    let language = adapter(language);
    match subject {
        Subject::Parallel => ("RG".into(), parallel::RULES),
        Subject::System(_) => ("RG".into(), events::RULES),
        Subject::Program(_) => (language.name().into(), language.rules(false)),
        Subject::Atomic(_) => (format!("{}-Atomic", language.name()), language.rules(true)),
    }
}

/// The paper's name, such as `RG-Iter`. With `_` for `-` it is that of a lemma in `theories/`.
pub fn rule_name(language: Language, subject: Subject, rule: Rule) -> String {
    format!("{}-{rule:?}", family(language, subject).0)
}

/// The names of all rules that a model in this language can use.
pub fn rule_names(language: Language) -> Vec<String> {
    let (system, command) = (SystemId(0), CommandId(0));
    let subjects =
        [Subject::Parallel, Subject::System(system), Subject::Program(command), Subject::Atomic(command)];
    let names =
        |subject| family(language, subject).1.iter().map(move |&rule| rule_name(language, subject, rule));
    subjects.into_iter().flat_map(names).collect()
}

fn may_throw(model: &Model, subject: Subject) -> bool {
    matches!(subject, Subject::Program(_) | Subject::Atomic(_)) && adapter(model.language).has_exceptions()
}

/// The side conditions of each inference. If they are all valid, the model's claims hold.
pub fn side_conditions(
    logic: &mut Logic,
    model: &Model,
    outline: &Outline,
    proof: &Proof,
) -> Result<Vec<Vec<Side>>> {
    let concludes = proof.derivation.last().is_some_and(|last| last.rule == Rule::Invariant);
    require!(concludes, Rule, "the derivation does not end in the invariant theorem");
    let place = |number: usize| {
        let Inference { rule, conclusion, .. } = proof.derivation[number];
        move |error: Error| {
            error.within(format!(
                "inference {number} ({})",
                rule_name(model.language, conclusion.subject, rule)
            ))
        }
    };
    for (number, inference) in proof.derivation.iter().enumerate() {
        check_judgement(logic, model, inference.conclusion).map_err(place(number))?;
    }
    check_procedure_specs(logic, model, proof)?;
    let (state, next) = (&logic.vars_of_kind(Kind::State), &logic.vars_of_kind(Kind::Next));
    let mut sides_of = |number: usize| {
        let inference = &proof.derivation[number];
        // Even where the rule ignores them, so that readers of a `Theorem` can trust every number.
        logic.expect_distinct(&inference.vars, Kind::Logical)?;
        inference.terms.iter().try_for_each(|&term| logic.known(term).map(drop))?;
        let goal = inference.conclusion;
        let scope = match goal.subject {
            Subject::Parallel => Some(&[][..]),
            Subject::System(id) => outline.systems.get(&id).map(Vec::as_slice),
            Subject::Program(id) | Subject::Atomic(id) => outline.commands.get(&id).map(Vec::as_slice),
        };
        let Some(scope) = scope else { reject!(Reference, "the subject is no part of the model") };
        let earlier =
            |&premise: &u32| Ok(lookup(&proof.derivation[..number], premise, "inference")?.conclusion);
        let premises = inference.premises.iter().rev().map(earlier).collect::<Result<_>>()?;
        apply(Application {
            logic,
            model,
            proof,
            inference,
            goal,
            state,
            next,
            scope,
            premises,
            sides: vec![],
        })
    };
    (0..proof.derivation.len()).map(|number| sides_of(number).map_err(place(number))).collect()
}

fn apply(mut at: Application) -> Result<Vec<Side>> {
    let (model, rule, subject) = (at.model, at.inference.rule, at.goal.subject);
    require!(family(model.language, subject).1.contains(&rule), Rule, "there is no such rule");
    match (rule, subject) {
        (Rule::Conseq, _) => structural::conseq(&mut at)?,
        (Rule::Exists, _) => structural::exists(&mut at)?,
        (_, Subject::Parallel) => parallel::apply(&mut at)?,
        (_, Subject::System(id)) => events::apply(&mut at, &model.systems[id.index()])?,
        (_, Subject::Program(id) | Subject::Atomic(id)) => {
            adapter(model.language).apply(&mut at, &model.commands[id.index()])?;
        }
    }
    require!(at.premises.is_empty(), Rule, "there are too many premises");
    Ok(at.sides)
}

fn check_judgement(logic: &Logic, model: &Model, judgement: Judgement) -> Result<()> {
    let Judgement { subject, pre, rely, guar, post, abrupt } = judgement;
    for assertion in [pre, post, abrupt] {
        logic.expect(assertion, Sort::BOOL, &[Kind::Logical, Kind::State])?;
    }
    for relation in [rely, guar] {
        logic.expect(relation, Sort::BOOL, &[Kind::Logical, Kind::State, Kind::Next])?;
        require!(
            relation == Term::TRUE || !matches!(subject, Subject::Atomic(_)),
            Rule,
            "an atomic body has a rely or guarantee"
        );
    }
    require!(abrupt == Term::FALSE || may_throw(model, subject), Rule, "no exception may escape here");
    Ok(())
}

/// Each procedure's body has a derivation of the specification that its calls use.
fn check_procedure_specs(logic: &mut Logic, model: &Model, proof: &Proof) -> Result<()> {
    require!(
        proof.procedures.len() == model.procedures.len(),
        Rule,
        "each procedure needs one specification"
    );
    for (Procedure { name, params, body }, spec) in model.procedures.iter().zip(&proof.procedures) {
        let judgement = lookup(&proof.derivation, spec.inference, "inference")?.conclusion;
        require!(
            judgement.subject == Subject::Program(*body),
            Rule,
            "the specification of `{name}` is not about its body"
        );
        let vars = [params.as_slice(), &spec.ghosts].concat();
        logic.expect_distinct(&vars, Kind::Logical)?;
        logic.expect_all_bound(&judgement.formulas(), &vars)?;
    }
    Ok(())
}
