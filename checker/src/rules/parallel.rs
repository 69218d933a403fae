//! The rules for the whole system: RG-ParEvtSys and the invariant theorem.

use super::Application;
use crate::*;
use std::collections::HashSet;

pub const RULES: &[Rule] = &[Rule::ParEvtSys, Rule::Invariant];

pub fn apply(at: &mut Application) -> Result<()> {
    at.logic.expect_all_bound(&at.goal.formulas(), &[])?;
    if at.inference.rule == Rule::ParEvtSys { par_event_systems(at) } else { invariant(at) }
}

/// `x' == x` for every state variable but the exceptions.
pub fn unchanged(logic: &mut Logic, exceptions: &[Var]) -> Result<Term> {
    logic.spend_on_vars(logic.vars().len())?;
    let (mut equations, exceptions) = (vec![], HashSet::<&Var>::from_iter(exceptions));
    for var in logic.vars_of_kind(Kind::State).into_iter().filter(|var| !exceptions.contains(var)) {
        let sides = logic.var_terms(&[logic.next_of(var), var])?;
        equations.push(logic.eq(sides[0], sides[1])?);
    }
    logic.and(&equations)
}

/// The judgement that the model claims of the whole system.
pub fn claimed(logic: &mut Logic, model: &Model) -> Result<Judgement> {
    let rely = match &model.environment {
        None => Term::FALSE,
        Some(Environment { modifies, relation }) => {
            let frame = unchanged(logic, modifies)?;
            logic.and(&[*relation, frame])?
        }
    };
    let stutter = unchanged(logic, &[])?;
    let guar = logic.or(&[model.guarantee, stutter])?;
    let (pre, post) = (model.init, model.final_claim);
    Ok(Judgement { subject: Subject::Parallel, pre, rely, guar, post, abrupt: Term::FALSE })
}

/// One premise for each component, which holds for every value of its index. The inference has
/// a fresh variable for each index, to speak of a second instance.
fn par_event_systems(at: &mut Application) -> Result<()> {
    let (goal, components) = (at.goal, &at.model.components);
    let indices: Vec<Var> = components.iter().filter_map(|component| component.index).collect();
    let mut copies = at.fresh_copies(&indices)?.into_iter();
    let indices: HashSet<Var> = indices.into_iter().collect();
    require!(
        !at.inference.vars.iter().any(|var| indices.contains(var)),
        Scope,
        "a second index is not fresh"
    );
    let (mut specs, mut others, mut posts) = (vec![], vec![], vec![]);
    for &Component { index, condition, system, .. } in components {
        let spec = at.premise_about(Subject::System(system))?;
        at.logic.expect_all_bound(&spec.formulas(), index.as_slice())?;
        at.side("pre", &[condition, goal.pre], spec.pre)?;
        at.side("rely", &[condition, goal.rely], spec.rely)?;
        at.side("guar", &[condition, spec.guar], goal.guar)?;
        let post = at.logic.implies(condition, spec.post)?;
        posts.push(at.logic.forall(index.as_slice(), post)?);
        let second = index.and_then(|index| Some((index, copies.next()?)));
        let exists = at.logic.substitute(condition, second.as_slice())?;
        others.push((second, exists, at.logic.substitute(spec.rely, second.as_slice())?));
        specs.push(spec);
    }
    for (c, (component, spec)) in components.iter().zip(specs).enumerate() {
        for (d, &(second, exists, rely)) in others.iter().enumerate() {
            if c != d {
                at.side("tolerates", &[component.condition, exists, spec.guar], rely)?;
            } else if let Some((index, copy)) = second {
                let same = at.equal(&[index], &[copy])?;
                let different = at.logic.not(same)?;
                at.side("tolerates itself", &[component.condition, exists, different, spec.guar], rely)?;
            }
        }
    }
    at.side("post", &posts, goal.post)
}

/// The invariant theorem. It also concludes the claimed judgement, which may then use the invariants.
/// ```text
/// system sat [init, environment, guar, post]    init ==> I    environment and guar preserve I
/// I && guar ==> guarantee || unchanged    I && post ==> final
/// -------------------------------------------------------------------------------------------
///       I always holds, and system sat [init, environment, guarantee || unchanged, final]
/// ```
fn invariant(at: &mut Application) -> Result<()> {
    let goal = claimed(at.logic, at.model)?;
    require!(at.goal == goal, Rule, "the conclusion is not what the statement claims");
    let Judgement { guar, post, .. } = at.peek()?;
    at.premise(Judgement { guar, post, ..goal })?;
    let all = at.logic.and(&at.model.invariants.iter().map(|named| named.1).collect::<Vec<Term>>())?;
    at.side("init", &[goal.pre], all)?;
    at.preserved("environment", all, goal.rely)?;
    at.preserved("steps", all, guar)?;
    at.side("guarantee", &[all, guar], goal.guar)?;
    at.side("final", &[all, post], goal.post)
}
