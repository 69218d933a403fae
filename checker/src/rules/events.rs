//! The paper's rules for event systems. Commands are only numbers here.

use super::{Application, structural};
use crate::*;

pub const RULES: &[Rule] = {
    use Rule::*;
    &[BasicEvt, AtomEvt, TrgEvt, Seq, Choice, Join, Iter, Conseq, Exists]
};

pub fn apply(at: &mut Application, system: &System) -> Result<()> {
    let part = Subject::System;
    let event = |id: EventId| &at.model.events[id.index()];
    match (at.inference.rule, system.clone()) {
        (Rule::BasicEvt, System::Event(id)) if !event(id).atomic => basic_event(at, event(id)),
        (Rule::AtomEvt, System::Event(id)) if event(id).atomic => atomic_event(at, event(id)),
        (Rule::TrgEvt, System::Triggered(body)) => {
            at.premise(Judgement { subject: Subject::Program(body), ..at.goal })
        }
        (Rule::Seq, System::Seq(first, second)) => structural::seq(at, part(first), part(second)),
        (Rule::Choice, System::Choice(left, right)) => {
            at.premise(Judgement { subject: part(left), ..at.goal })?;
            at.premise(Judgement { subject: part(right), ..at.goal })
        }
        (Rule::Join, System::Join(left, right)) => join(at, part(left), part(right)),
        (Rule::Iter, System::Iter(test, body)) => structural::iterate(at, test, part(body)),
        _ => reject!(Rule, "the rule does not fit this event system"),
    }
}

/// ```text
/// body sat [pre && guard, post && event.post]    pre && guard ==> event.pre
/// pre stable    guar reflexive    parameters fresh
/// -------------------------------------------------------------------------
///                          event sat [pre, post]
/// ```
fn basic_event(at: &mut Application, event: &Event) -> Result<()> {
    at.fresh(&event.params)?;
    let pre = at.logic.and(&[at.goal.pre, event.guard])?;
    let post = at.logic.and(&[at.goal.post, event.post])?;
    at.premise(Judgement { subject: Subject::Program(event.body), pre, post, ..at.goal })?;
    at.side("contract", &[pre], event.pre)?;
    at.stable("stable pre", at.goal.pre)?;
    at.reflexive()
}

/// ```text
/// { pre && guard && state == V } body { (post && event.post) && guar(V, state) }
/// pre && guard ==> event.pre    pre, post stable    parameters and V fresh
/// ------------------------------------------------------------------------------
///                         atomic event sat [pre, post]
/// ```
fn atomic_event(at: &mut Application, event: &Event) -> Result<()> {
    at.fresh(&[event.params.as_slice(), &at.inference.vars].concat())?;
    let post = at.logic.and(&[at.goal.post, event.post])?;
    let (body, _) = at.one_step(event.body, event.guard, post)?;
    at.premise(body)?;
    at.side("contract", &[at.goal.pre, event.guard], event.pre)?;
    at.stable("stable pre", at.goal.pre)?;
    at.stable("stable post", at.goal.post)
}

/// Each branch tolerates the environment and the other branch.
fn join(at: &mut Application, left: Subject, right: Subject) -> Result<()> {
    let (left, right) = (at.premise_about(left)?, at.premise_about(right)?);
    require!(
        at.goal.pre == at.logic.and(&[left.pre, right.pre])?,
        Rule,
        "the precondition is not the branches'"
    );
    require!(
        at.goal.post == at.logic.and(&[left.post, right.post])?,
        Rule,
        "the postcondition is not the branches'"
    );
    at.side("left guar", &[left.guar], at.goal.guar)?;
    at.side("right guar", &[right.guar], at.goal.guar)?;
    at.side("left rely", &[at.goal.rely], left.rely)?;
    at.side("right rely", &[at.goal.rely], right.rely)?;
    at.side("left tolerates right", &[right.guar], left.rely)?;
    at.side("right tolerates left", &[left.guar], right.rely)?;
    at.reflexive()
}
