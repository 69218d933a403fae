//! Saves steps, since each multiplies the interleavings of a flow.

use crate::lower::plan::{Case, Node, Plan, Role, conjuncts};
use crate::model::{Expr, Name, Op, Step};
use std::collections::BTreeSet;

fn is_idle(node: &Node) -> bool {
    let silent = |case: &Case| case.step.assignments.is_empty() && case.then.is_empty();
    match node {
        Node::Choice(cases) => match &cases[..] {
            [only] if matches!(only.role, Role::Test(_) | Role::Join(_) | Role::Await) => {
                silent(only) && only.step.guard.is_true()
            }
            _ => cases.iter().all(|case| case.role == Role::Bookkeeping && silent(case)),
        },
        Node::Block { parts, .. } => parts.iter().all(Vec::is_empty),
        Node::Flow { .. } | Node::Loop(_) => false,
    }
}

/// Drops the steps that change nothing and stand for no activity, and the parameters that nothing reads.
pub fn drop_idle_steps(plan: &mut Plan) {
    for node in plan.iter_mut() {
        node.plans_mut().into_iter().for_each(drop_idle_steps);
        if let Node::Choice(cases) = node {
            cases.iter_mut().for_each(|case| drop_idle_parameters(&mut case.step));
        }
    }
    plan.retain(|node| !is_idle(node));
}

/// A parameter that is only compared with literal bounds goes, and they with it.
fn drop_idle_parameters(step: &mut Step) {
    let bounded = |conjunct: &Expr| match (conjunct.op(), conjunct.args()) {
        (Op::Le, [bound, value] | [value, bound]) if bound.as_int().is_some() => {
            step.params.iter().map(|(param, _)| param).find(|&param| *value == Expr::var(param))
        }
        _ => None,
    };
    let conditions = conjuncts(&step.guard).iter().filter(|conjunct| bounded(conjunct).is_none());
    let values = step.assignments.iter().map(|(_, value)| value);
    let used: BTreeSet<Name> = conditions.chain(values).flat_map(Expr::variables).collect();
    let matters = |conjunct: &&Expr| bounded(conjunct).is_none_or(|param| used.contains(param));
    step.guard = Expr::all(conjuncts(&step.guard).iter().filter(matters).cloned());
    step.params.retain(|(param, _)| used.contains(param));
}

/// A link stays as it is once it is set, and whoever reads it has waited for that. So it makes no
/// difference if a link is set with the step before, or awaited with the step after.
pub fn fuse_links(plan: &mut Plan, links: &BTreeSet<Name>) {
    let mut fused: Plan = vec![];
    for mut node in std::mem::take(plan) {
        node.plans_mut().into_iter().for_each(|inner| fuse_links(inner, links));
        if let Node::Choice(cases) = &mut node {
            cases.iter_mut().filter(|case| !matches!(case.role, Role::Test(_) | Role::Join(_))).for_each(
                |case| {
                    while case
                        .then
                        .first()
                        .is_some_and(|first| set_with(&mut case.step.assignments, first, links))
                    {
                        case.then.remove(0);
                    }
                },
            );
        }
        if let Some(Node::Choice(before)) = fused.last_mut()
            && let [before] = &mut before[..]
            && before.then.is_empty()
        {
            if set_with(&mut before.step.assignments, &node, links) {
                continue;
            }
            if let Node::Choice(cases) = &mut node
                && only_awaits(before, links)
                && cases.iter().all(|case| !matches!(case.role, Role::Timer(Some(_))))
            {
                cases.iter_mut().for_each(|case| {
                    case.step.guard = before.step.guard.clone().and(case.step.guard.clone())
                });
                fused.pop();
            }
        }
        fused.push(node);
    }
    *plan = fused;
}

/// Adds what the node does to the assignments, if all it does is to give links fixed values.
fn set_with(assignments: &mut Vec<(Name, Expr)>, node: &Node, links: &BTreeSet<Name>) -> bool {
    let [Case { role: Role::Bookkeeping, step, then, .. }] = node.cases() else { return false };
    let fixed = |(link, value): &(Name, Expr)| {
        links.contains(link)
            && value.variables().is_empty()
            && assignments.iter().all(|(other, _)| other != link)
    };
    let fits = step.guard.is_true() && then.is_empty() && step.assignments.iter().all(fixed);
    if fits {
        assignments.extend(step.assignments.iter().cloned());
    }
    fits
}

fn only_awaits(case: &Case, links: &BTreeSet<Name>) -> bool {
    let on_links = |conjunct: &Expr| conjunct.variables().is_subset(links);
    matches!(case.role, Role::Join(_) | Role::Await)
        && case.step.assignments.is_empty()
        && conjuncts(&case.step.guard).iter().all(on_links)
}
