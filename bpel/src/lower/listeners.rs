//! Activities that wait for the same operation at the same time: `conflictingReceive` and `ambiguousReceive`.
//!
//! A rival may be lowered later than the activity, so placeholders stand for the conditions until the end.

use super::context::Context;
use super::correlation::misused;
use super::plan::{Node, Plan, walk_mut};
use super::steps::{note, or_skip};
use super::{Lowering, Site};
use crate::data::{Effect, Value};
use crate::model::{Assignment, Expr, Name};
use crate::process::{Correlation, Inbound, PartnerLinkId, Result};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// It can create the instance.
    Start,
    /// An `onEvent`, which is enabled only once the instance exists.
    Event,
    Other,
}

pub struct Listener<'p> {
    inbound: &'p Inbound,
    kind: Kind,
    at: Context<'p>,
    /// Set while the activity is enabled.
    waiting: Name,
    /// A rival with the same correlation sets is enabled.
    conflict: Name,
    arrivals: Vec<Arrival>,
}

/// A message that the activity takes, and whether a rival with other correlation sets could take it too.
struct Arrival {
    message: Value,
    surely: Name,
    perhaps: Name,
}

impl Listener<'_> {
    /// Those on sets that exist while it waits. An `onEvent` may also name sets of the instance that it starts.
    fn correlations(&self) -> Vec<Correlation> {
        let exists =
            |correlation: &&Correlation| self.at.visible.correlation_sets.contains_key(&correlation.set);
        self.inbound.correlations.iter().filter(exists).cloned().collect()
    }

    fn has_sets_of(&self, other: &Listener) -> bool {
        let sets = |listener: &Listener| -> Option<BTreeSet<Name>> {
            let state =
                |correlation: &Correlation| listener.at.visible.correlation_sets.get(&correlation.set);
            listener
                .inbound
                .correlations
                .iter()
                .map(|correlation| Some(state(correlation)?.initiated.clone()))
                .collect()
        };
        sets(self).is_some_and(|own| Some(own) == sets(other))
    }
}

impl<'p> Lowering<'p, '_, '_> {
    pub(super) fn listener(
        &mut self,
        inbound: &'p Inbound,
        kind: Kind,
        site: &Site,
        at: &Context<'p>,
    ) -> usize {
        let waiting = self.flag(&site.flag("enabled"));
        let conflict = self.data.declarations.fresh("conflict");
        self.listeners.push(Listener { inbound, kind, at: at.clone(), waiting, conflict, arrivals: vec![] });
        self.listeners.len() - 1
    }

    /// The step that enables the activity.
    pub(super) fn enable(&mut self, listener: usize, site: &Site, at: &Context<'p>) -> Node {
        let Listener { inbound, kind, waiting, conflict, at: own, .. } = &self.listeners[listener];
        let conflict = Expr::var(conflict);
        // An engine may notice this now, or only when a message comes.
        let violated = Expr::any(inbound.correlations.iter().map(|correlation| misused(correlation, own)));
        let violated = violated.and(Expr::bool(*kind != Kind::Start));
        let enabled = note(site.step("enabled"), at).when(!conflict.clone()).set(waiting, Expr::bool(true));
        let conflicting = self.raise_if(conflict, "conflictingReceive", site, at);
        let violating = self.raise_if(violated, "correlationViolation", site, at);
        or_skip(vec![enabled, conflicting, violating], site, at)
    }

    pub(super) fn disable(&self, listener: usize) -> Assignment {
        (self.listeners[listener].waiting.clone(), Expr::bool(false))
    }

    /// Whether a rival surely accepts the message as well, and whether one perhaps does.
    pub(super) fn ambiguity(&mut self, listener: usize, message: &Value) -> (Expr, Expr) {
        let [surely, perhaps] = ["ambiguous"; 2].map(|hint| self.data.declarations.fresh(hint));
        let conditions = (Expr::var(&surely), Expr::var(&perhaps));
        self.listeners[listener].arrivals.push(Arrival { message: message.clone(), surely, perhaps });
        conditions
    }

    fn are_rivals(&self, one: &Listener, other: &Listener) -> bool {
        let link = |listener: &Listener| -> (PartnerLinkId, usize) {
            let link = listener.inbound.partner_link;
            (link, listener.at.visible.copies[&self.process[link].scope])
        };
        let kinds = [one.kind, other.kind];
        let one_after_other =
            self.outline.starts.len() == 1 && kinds.contains(&Kind::Start) && kinds.contains(&Kind::Event);
        one.inbound.operation == other.inbound.operation
            && link(one) == link(other)
            && one.at.thread.runs_beside(&other.at.thread)
            && !one_after_other
    }

    /// Replaces the placeholders.
    pub(super) fn resolve_rivals(&mut self, plan: &mut Plan, site: &Site) -> Result<()> {
        let listeners = std::mem::take(&mut self.listeners);
        let mut meaning = BTreeMap::new();
        for listener in &listeners {
            let rivals = listeners.iter().filter(|other| self.are_rivals(listener, other));
            let (alike, unlike): (Vec<_>, Vec<_>) = rivals.partition(|other| other.has_sets_of(listener));
            self.count(alike.len() + unlike.len() * listener.arrivals.len(), site)?;
            meaning
                .insert(&listener.conflict, Expr::any(alike.iter().map(|other| Expr::var(&other.waiting))));
            for arrival in &listener.arrivals {
                let (mut surely, mut perhaps) = (vec![], vec![]);
                for other in &unlike {
                    // A rival that is being terminated may not have cleared its flag yet.
                    let enabled = Expr::var(&other.waiting).and(other.at.running.clone());
                    let mut effect = Effect::default();
                    let fits =
                        self.addressed(&mut effect, &arrival.message, &other.correlations(), &other.at)?;
                    if effect.params.is_empty() && effect.guard.is_true() {
                        surely.push(Expr::all([enabled.clone(), effect.faultless(), fits]));
                        perhaps.push(enabled.and(!effect.faultless()));
                    } else {
                        perhaps.push(enabled);
                    }
                }
                meaning.insert(&arrival.surely, Expr::any(surely));
                meaning.insert(&arrival.perhaps, Expr::any(perhaps));
            }
        }
        let resolve = |expr: &mut Expr| *expr = expr.substitute(&|name| meaning.get(name).cloned());
        walk_mut(plan, &mut |node| {
            for step in node.steps_mut() {
                resolve(&mut step.guard);
                step.assignments.iter_mut().for_each(|(_, value)| resolve(value));
            }
        });
        Ok(())
    }
}
