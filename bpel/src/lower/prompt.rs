//! The assumption that only waiting takes time.
//!
//! The clock then moves only when a timer rings or a request arrives, only while every other branch
//! is waiting or has finished, and never past a deadline.

use super::plan::{Case, Node, Plan, Role, walk_mut};
use crate::model::{Declarations, Expr, Name, Origin, Sort, Step};
use std::collections::BTreeMap;

struct Clock<'d> {
    declarations: &'d mut Declarations,
    now: Name,
    /// A placeholder for the moment to which the clock is to move.
    later: Name,
    /// The first request has arrived, which is when the clock starts.
    started: Name,
}

pub fn enforce(plan: &mut Plan, declarations: &mut Declarations) {
    let (now, later) = (declarations.clock(), declarations.fresh("later"));
    let started = declarations.variable("clock started", Sort::Bool, Some(Expr::bool(false)));
    let mut clock = Clock { declarations, now, later, started };
    let mut movers = vec![];
    clock.idle(plan, &mut movers);
    let resolved = |mover: Mover| {
        let allowed = mover.allowed.substitute(&|name| (*name == clock.later).then(|| mover.to.clone()));
        (mover.placeholder, allowed)
    };
    let meaning: BTreeMap<Name, Expr> = movers.into_iter().map(resolved).collect();
    walk_mut(plan, &mut |node| {
        for step in node.steps_mut() {
            step.guard = step.guard.substitute(&|name| meaning.get(name).cloned());
        }
    });
}

/// A step that moves the clock. Its guard has a placeholder for `allowed`.
struct Mover {
    placeholder: Name,
    to: Expr,
    allowed: Expr,
}

impl Clock<'_> {
    fn flag(&mut self, hint: &str) -> Name {
        self.declarations.variable(hint, Sort::Bool, Some(Expr::bool(false)))
    }

    /// The condition that the plan rests at a choice where it can stay until `later`.
    fn idle(&mut self, plan: &mut Plan, movers: &mut Vec<Mover>) -> Expr {
        let mut idle = vec![];
        for mut node in std::mem::take(plan) {
            match &mut node {
                Node::Flow { enter, branches, .. } => idle.push(self.flow(enter, branches, movers)),
                Node::Choice(cases) if cases.iter().any(|case| case.role.waits()) => {
                    let origin = cases[0].step.origin.clone();
                    let resting = self.flag(&format!("{} waiting", origin.name));
                    let description = format!("{}: waits", origin.description);
                    let origin = Origin { description, ..origin };
                    plan.push(Case::bookkeeping(origin).set(&resting, Expr::bool(true)).into());
                    idle.push(Expr::var(&resting).and(self.choice(cases, &resting, movers)));
                }
                _ => {}
            }
            if !matches!(node, Node::Flow { .. }) {
                idle.extend(node.plans_mut().into_iter().map(|inner| self.idle(inner, movers)));
            }
            plan.push(node);
        }
        Expr::any(idle)
    }

    fn flow(&mut self, enter: &mut Step, branches: &mut [Plan], movers: &mut Vec<Mover>) -> Expr {
        let (mut resting, mut quiet, mut ranges) = (vec![], vec![], vec![]);
        for branch in branches {
            let first = movers.len();
            let idle = self.idle(branch, movers);
            let finished = self.flag("branch finished");
            enter.assignments.push((finished.clone(), Expr::bool(false)));
            let origin = Origin {
                description: format!("{}: a branch ends", enter.origin.description),
                ..enter.origin.clone()
            };
            branch.push(Case::bookkeeping(origin).set(&finished, Expr::bool(true)).into());
            quiet.push(Expr::var(&finished).or(idle));
            resting.push(!Expr::var(&finished));
            ranges.push(first..movers.len());
        }
        for (own, range) in ranges.into_iter().enumerate() {
            let others = Expr::all(
                quiet.iter().enumerate().filter(|&(other, _)| other != own).map(|(_, quiet)| quiet.clone()),
            );
            movers[range]
                .iter_mut()
                .for_each(|mover| mover.allowed = mover.allowed.clone().and(others.clone()));
        }
        Expr::all(quiet).and(Expr::any(resting))
    }

    /// Lets the cases move the clock, and gives the condition that none of them is due before `later`.
    fn choice(&mut self, cases: &mut [Case], resting: &Name, movers: &mut Vec<Mover>) -> Expr {
        let now = Expr::var(&self.now);
        let patient = Expr::all(cases.iter().map(|case| match &case.role {
            Role::Timer(Some(due)) => case.step.guard.clone().implies(Expr::var(&self.later).le(due.clone())),
            Role::Receive(_) | Role::Timer(None) => Expr::bool(true),
            _ if case.step.params.is_empty() => !case.step.guard.clone(),
            _ => Expr::bool(true),
        }));
        for case in cases {
            let mut step = case.step.clone().set(resting.clone(), Expr::bool(false));
            let to = match &mut case.role {
                Role::Timer(due) => {
                    due.take().map(|due| Expr::ite(due.clone().le(now.clone()), now.clone(), due))
                }
                Role::Receive(_) => {
                    let arrival = self.declarations.fresh("arrival");
                    let to = Expr::ite(Expr::var(&self.started), Expr::var(&arrival), now.clone());
                    step = step.param(arrival, Sort::Int).when(now.clone().le(to.clone()));
                    step = step.set(self.started.clone(), Expr::bool(true));
                    Some(to)
                }
                _ => None,
            };
            if let Some(to) = to {
                let placeholder = self.declarations.fresh("allowed");
                step = step
                    .when(to.clone().le(now.clone()).or(Expr::var(&placeholder)))
                    .set(self.now.clone(), to.clone());
                movers.push(Mover { placeholder, to, allowed: patient.clone() });
            }
            case.step = step;
        }
        patient
    }
}
