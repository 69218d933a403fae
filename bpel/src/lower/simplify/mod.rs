//! Removes what cannot happen and what nothing observes.
//!
//! Only flags are followed: variables with finitely many values. Whatever depends on a number or a
//! text is left to the proof.

mod facts;
mod prune;
mod tidy;

use super::plan::{Node, Plan, size, walk, walk_mut};
use crate::model::{Declarations, Expr, Name};
use std::collections::{BTreeMap, BTreeSet};

/// A round can use what the last has found out about other branches and earlier rounds of a loop.
const MOST_ROUNDS: usize = 8;

/// The values of `observed` stay as they are.
pub fn simplify(mut plan: Plan, declarations: &Declarations, observed: &[Expr]) -> Plan {
    let flags = facts::Flags::of(declarations);
    for round in 1..=MOST_ROUNDS {
        let before = size(&plan);
        plan = prune::prune(plan, &flags);
        let needed = needed(&plan, declarations, observed);
        walk_mut(&mut plan, &mut |node| {
            for step in node.steps_mut() {
                step.assignments.retain(|(variable, _)| needed.contains(variable));
            }
            if let Node::Flow { links, .. } = node {
                links.retain(|link| needed.contains(link));
            }
        });
        tidy::drop_idle_steps(&mut plan);
        if size(&plan) == before && round > 1 {
            break;
        }
    }
    plan
}

/// Joins what the plan's structure allows, and forgets the variables that are left over.
pub fn finish(plan: Plan, declarations: &mut Declarations, observed: &[Expr]) -> Plan {
    let flags = facts::Flags::of(declarations);
    let mut plan = prune::nest(plan, &flags);
    let mut links = BTreeSet::new();
    walk(&plan, &mut |node| {
        if let Node::Flow { links: own, .. } = node {
            links.extend(own.iter().cloned());
        }
    });
    tidy::drop_idle_steps(&mut plan);
    tidy::fuse_links(&mut plan, &links);
    let mut used = needed(&plan, declarations, observed);
    used.extend(links);
    walk(&plan, &mut |node| {
        for step in node.steps() {
            used.extend(
                step.assignments
                    .iter()
                    .flat_map(|(variable, value)| value.variables().into_iter().chain([variable.clone()])),
            );
        }
    });
    declarations.variables.retain(|variable| used.contains(&variable.name));
    plan
}

/// The variables on which something observed, a definition or the course of the process depends.
fn needed(plan: &Plan, declarations: &Declarations, observed: &[Expr]) -> BTreeSet<Name> {
    let mut pending: Vec<Name> = vec![];
    let defined = declarations.definitions.iter().map(|definition| &definition.body);
    pending.extend(observed.iter().chain(defined).flat_map(Expr::variables));
    let mut sources: BTreeMap<&Name, Vec<&Expr>> = BTreeMap::new();
    walk(plan, &mut |node| {
        pending.extend(node.cases().iter().flat_map(|case| case.conditions()).flat_map(Expr::variables));
        for (variable, value) in node.steps().into_iter().flat_map(|step| &step.assignments) {
            sources.entry(variable).or_default().push(value);
        }
        if let Node::Loop(repeated) = node {
            pending.push(repeated.again.clone());
            pending.extend(repeated.invariants.iter().flat_map(|claim| claim.formula.variables()));
        }
    });
    let mut needed = BTreeSet::new();
    while let Some(variable) = pending.pop() {
        pending.extend(sources.remove(&variable).into_iter().flatten().flat_map(Expr::variables));
        needed.insert(variable);
    }
    needed
}
