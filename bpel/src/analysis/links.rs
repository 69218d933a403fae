//! The rules on where links may lead.

use super::graph::Graph;
use super::outline::{Outline, Position, end, start};
use crate::process::{ActivityKind, Error, Link, Process, Result};
use std::collections::{BTreeMap, BTreeSet};

/// A link with the entries of its flow, its source and its target.
struct Arc<'a> {
    link: &'a Link,
    flow: usize,
    source: usize,
    target: usize,
}

/// Returns what must happen before what.
pub fn check(process: &Process, outline: &Outline) -> Result<Graph> {
    let arcs = arcs(process, outline)?;
    let mut joined = BTreeSet::new();
    for arc in &arcs {
        if !joined.insert((arc.source, arc.target)) {
            return Err(arc.breaks(67, "joins the same two activities as another"));
        }
        check_boundaries(arc, outline)?;
    }
    let order = order(outline, &arcs);
    if let Some(cycle) = order.cycle() {
        let steps: BTreeSet<_> = cycle.iter().copied().zip(cycle.iter().copied().cycle().skip(1)).collect();
        let arc = arcs.iter().find(|arc| steps.contains(&(end(arc.source), start(arc.target))));
        return Err(arc
            .expect("only links lead backwards")
            .breaks(72, "closes a cycle: its source waits for its target"));
    }
    check_peer_scopes(outline, &arcs, &order)?;
    Ok(order)
}

impl Arc<'_> {
    fn breaks(&self, rule: u8, how: &str) -> Error {
        Error::rule(rule, self.link.span, format!("the link `{}` {how}", self.link.name))
    }
}

fn arcs<'a>(process: &'a Process, outline: &Outline) -> Result<Vec<Arc<'a>>> {
    let mut uses = vec![(0, vec![], vec![]); process.links.len()];
    for (index, entry) in outline.entries.iter().enumerate() {
        if let ActivityKind::Flow { links, .. } = &entry.activity.kind {
            links.iter().for_each(|link| uses[link.0].0 = index);
        }
        entry.activity.sources.iter().for_each(|source| uses[source.link.0].1.push(index));
        entry.activity.targets.iter().for_each(|link| uses[link.0].2.push(index));
    }
    let arcs = process.links.iter().zip(uses).map(|(link, (flow, sources, targets))| {
        match (&sources[..], &targets[..]) {
            (&[source], &[target]) => Ok(Arc { link, flow, source, target }),
            _ => {
                let counts = format!("{} and {}", sources.len(), targets.len());
                Err(Error::rule(
                    66,
                    link.span,
                    format!("the link `{}` needs one source and one target, not {counts}", link.name),
                ))
            }
        }
    });
    arcs.collect()
}

fn check_boundaries(arc: &Arc, outline: &Outline) -> Result<()> {
    for (endpoint, is_target) in [(arc.source, false), (arc.target, true)] {
        for index in outline.outwards(endpoint).take_while(|&index| index != arc.flow) {
            let entry = &outline.entries[index];
            let stays_in_scope =
                || entry.parent.is_some_and(|scope| outline.entries[scope].extent.contains(&arc.target));
            match entry.position {
                Position::Plain => {}
                Position::Loop => return Err(arc.breaks(70, "is used in a loop but declared outside it")),
                Position::EventHandler | Position::CompensationHandler => {
                    return Err(
                        arc.breaks(70, "is used in an event or compensation handler but declared outside it")
                    );
                }
                Position::FaultOrTerminationHandler
                    if entry.extent.contains(&arc.source) && entry.extent.contains(&arc.target) => {}
                Position::FaultOrTerminationHandler if is_target => {
                    return Err(arc.breaks(71, "leads into a handler"));
                }
                Position::FaultOrTerminationHandler if stays_in_scope() => {
                    return Err(arc.breaks(71, "leads from a handler into the handler's own scope"));
                }
                Position::FaultOrTerminationHandler => {}
            }
        }
    }
    Ok(())
}

fn order(outline: &Outline, arcs: &[Arc]) -> Graph {
    let mut order = Graph::new(2 * outline.entries.len());
    for (index, entry) in outline.entries.iter().enumerate() {
        order.add(start(index), end(index));
        let Some(parent) = entry.parent else { continue };
        order.add(start(parent), start(index));
        order.add(end(index), end(parent));
        let (parent, next) = (&outline.entries[parent], entry.extent.end);
        if matches!(parent.activity.kind, ActivityKind::Sequence(_)) && parent.extent.contains(&next) {
            order.add(end(index), start(next));
        }
    }
    arcs.iter().for_each(|arc| order.add(end(arc.source), start(arc.target)));
    order
}

/// Scopes with the same enclosing scope must not wait for each other, or no order would be right to compensate them in.
fn check_peer_scopes(outline: &Outline, arcs: &[Arc], order: &Graph) -> Result<()> {
    let entries = &outline.entries;
    let scopes_around =
        |index| outline.outwards(index).skip(1).filter(|&outer| entries[outer].activity.as_scope().is_some());
    // A scope that no link enters or leaves just passes on what it waits for.
    let mut families: BTreeMap<Option<usize>, BTreeSet<usize>> = BTreeMap::new();
    for (inside, other) in arcs.iter().flat_map(|arc| [(arc.source, arc.target), (arc.target, arc.source)]) {
        for scope in scopes_around(inside).take_while(|&scope| !entries[scope].extent.contains(&other)) {
            families.entry(scopes_around(scope).next()).or_default().insert(scope);
        }
    }
    for peers in families.into_values().map(Vec::from_iter) {
        let mut dependencies = Graph::new(peers.len());
        for (first, &scope) in peers.iter().enumerate() {
            let later = order.after(entries[scope].extent.clone().map(end));
            for (second, &peer) in peers.iter().enumerate() {
                if first != second && entries[peer].extent.clone().any(|inner| later[start(inner)]) {
                    dependencies.add(first, second);
                }
            }
        }
        if let Some(cycle) = dependencies.cycle() {
            let span = entries[peers[cycle[0]]].activity.span;
            return Err(Error::rule(
                82,
                span,
                "this scope and one of its peers each wait for an activity in the other",
            ));
        }
    }
    Ok(())
}
