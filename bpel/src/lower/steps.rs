//! Turns the effect of an atomic action into cases: it succeeds, it faults, or it is skipped.

use super::context::Context;
use super::plan::{Case, Node, Plan, Role};
use super::{Lowering, Site};
use crate::data::{Data, Effect};
use crate::model::{Assignment, Expr, Origin, Step};
use crate::process::Result;

/// The case in which the effect does not fault.
pub fn success(effect: &Effect, role: Role, origin: Origin, at: &Context) -> Case {
    attempt(effect, role, origin, at).when(effect.faultless()).set_all(effect.writes.iter().cloned())
}

/// What all outcomes of the effect share.
pub fn attempt(effect: &Effect, role: Role, origin: Origin, at: &Context) -> Case {
    let step = Step { params: effect.params.clone(), ..Step::new(origin) };
    let case = Case { isolated: at.isolated, ..Case::new(role, step) };
    case.when(at.running.clone()).when(effect.guard.clone()).set_all(effect.kept.iter().cloned())
}

/// The cases, which are guarded by `at.running`, and one for when that is false.
pub fn or_skip(mut cases: Vec<Case>, site: &Site, at: &Context) -> Node {
    cases.push(Case::bookkeeping(site.step("skipped")).when(!at.running.clone()));
    Node::Choice(cases)
}

/// A change of flags, if the context is still running.
pub fn note(origin: Origin, at: &Context) -> Case {
    Case::bookkeeping(origin).when(at.running.clone())
}

/// A change of flags, whatever has happened.
pub fn update(origin: Origin, assignments: impl IntoIterator<Item = Assignment>) -> Node {
    Case::bookkeeping(origin).set_all(assignments).into()
}

/// For each fault of the effect, the condition under which it is the one raised.
pub fn raised(effect: &Effect) -> Vec<(&'static str, Expr)> {
    let mut raised: Vec<(&'static str, Expr)> = vec![];
    let mut others: Vec<(&str, &Expr)> = vec![];
    for (condition, name) in &effect.faults {
        let overruled = others.iter().filter(|(other, _)| other != name).map(|&(_, earlier)| earlier.clone());
        let first = (!Expr::any(overruled)).and(condition.clone());
        match raised.iter_mut().find(|(other, _)| other == name) {
            Some((_, earlier)) => *earlier = earlier.clone().or(first),
            None => raised.push((name, first)),
        }
        others.push((name, condition));
    }
    raised
}

impl<'p, 'd> Lowering<'p, '_, 'd> {
    /// An activity that is one atomic action.
    pub(super) fn perform(
        &mut self,
        site: &Site,
        role: Role,
        at: &Context<'p>,
        action: impl FnOnce(&mut Data<'d>, &mut Effect) -> Result<()>,
    ) -> Result<Plan> {
        let mut effect = Effect::default();
        action(self.data, &mut effect)?;
        let done = success(&effect, role.clone(), site.origin.clone(), at);
        Ok(vec![self.outcomes(vec![done], &effect, site, at)?])
    }

    /// The given cases, those in which the effect faults, and the one that skips it.
    pub(super) fn outcomes(
        &mut self,
        mut cases: Vec<Case>,
        effect: &Effect,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Node> {
        cases.extend(self.failures(effect, Role::Internal, site, at)?);
        Ok(or_skip(cases, site, at))
    }

    /// A case for each fault of the effect.
    pub(super) fn failures(
        &mut self,
        effect: &Effect,
        role: Role,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Vec<Case>> {
        self.count(1 + effect.faults.len(), site)?;
        let cases = raised(effect).into_iter().map(|(name, condition)| {
            let case =
                attempt(effect, role.clone(), site.step(&format!("raises {name}")), at).when(condition);
            self.raise_standard(case, name, site, at)
        });
        Ok(cases.collect())
    }
}
