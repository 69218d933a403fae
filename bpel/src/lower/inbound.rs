//! `receive` and `pick`.

use super::context::Context;
use super::correlation::misused;
use super::links::{dead_paths, leaving};
use super::listeners::Kind;
use super::plan::{Case, Node, Plan, Role};
use super::scope::has_fault_handlers;
use super::steps::{attempt, or_skip, success};
use super::{Lowering, Site, block};
use crate::data::Effect;
use crate::model::{Expr, Operation};
use crate::process::{Activity, Inbound, OnAlarm, OnMessage, OperationId, PartnerLinkId, Result};

/// What the arrival of a request does.
pub struct Delivery {
    pub role: Role,
    pub effect: Effect,
    /// Faults that an engine may raise in place of whatever the effect does, before the request counts as open.
    pub refusals: Vec<Effect>,
}

impl<'p> Lowering<'p, '_, '_> {
    pub(super) fn operation(&self, link: PartnerLinkId, operation: OperationId) -> Operation {
        Operation {
            partner_link: self.process[link].name.clone(),
            name: self.process[operation].name.clone(),
        }
    }

    /// Absent if the specification lets no such request arrive. `at` has the variables that it is stored in.
    pub(super) fn delivery(
        &mut self,
        listener: usize,
        inbound: &Inbound,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Option<Delivery>> {
        let Inbound { partner_link, operation, message_exchange, payload, correlations, span } = inbound;
        let mut effect = Effect::default();
        let Some(message) = self.data.request(&mut effect, *partner_link, *operation, *span)? else {
            return Ok(None);
        };
        effect.keep(self.created.clone(), Expr::bool(true));
        let addressed = self.addressed(&mut effect, &message, correlations, at)?;
        effect.require(effect.faultless().implies(addressed));

        let (ambiguous, perhaps_ambiguous) = self.ambiguity(listener, &message);
        let mut possible = vec![(perhaps_ambiguous, "ambiguousReceive")];
        let two_way = self.process[*operation].output.is_some();
        // Only a handler can tell whether a request that violates a correlation is open.
        if two_way && at.catchers.iter().any(|scope| has_fault_handlers(scope)) {
            let violated = Expr::any(correlations.iter().map(|correlation| misused(correlation, at)));
            possible.push((violated, "correlationViolation"));
        }
        let mut refusals = vec![effect.clone(); possible.len()];
        refusals.iter_mut().zip(possible).for_each(|(refusal, fault)| refusal.faults = vec![fault]);

        effect.fault(ambiguous, "ambiguousReceive");
        if two_way {
            let request = self.request((*partner_link, *message_exchange, *operation), site, at)?;
            let was_open = Expr::var(&request.open);
            effect.fault(was_open.clone(), "conflictingRequest");
            self.data.open(&mut effect, request.exchange)?;
            effect.keep(request.open, was_open.or(effect.faultless()));
        }
        self.initiate(&mut effect, &message, correlations, at)?;
        self.data.store(&mut effect, at.env(), &message, payload, *span)?;
        Ok(Some(Delivery {
            role: Role::Receive(self.operation(*partner_link, *operation)),
            effect,
            refusals,
        }))
    }

    /// The cases in which a request arrives and raises a fault in the context.
    pub(super) fn failed_deliveries(
        &mut self,
        delivery: &Delivery,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Vec<Case>> {
        let mut cases = vec![];
        for effect in delivery.refusals.iter().chain([&delivery.effect]) {
            cases.extend(self.failures(effect, delivery.role.clone(), site, at)?);
        }
        Ok(cases)
    }

    /// All cases in which a request arrives; `then` follows if it is accepted.
    fn arrivals(
        &mut self,
        listener: usize,
        inbound: &Inbound,
        site: &Site,
        at: &Context<'p>,
        then: impl FnOnce(&mut Self) -> Result<Plan>,
    ) -> Result<Vec<Case>> {
        let delivery = self.delivery(listener, inbound, site, at)?;
        let then = then(self)?;
        let Some(delivery) = delivery else {
            let role = Role::Receive(self.operation(inbound.partner_link, inbound.operation));
            return Ok(vec![
                attempt(&Effect::default(), role, site.origin.clone(), at).when(Expr::bool(false)),
            ]);
        };
        let mut cases =
            vec![success(&delivery.effect, delivery.role.clone(), site.origin.clone(), at).then(then)];
        cases.extend(self.failed_deliveries(&delivery, site, at)?);
        Ok(cases)
    }

    /// The choice among the cases, after which none of the listeners is enabled.
    fn first_of(&self, cases: Vec<Case>, listeners: &[usize], site: &Site, at: &Context) -> Node {
        let mut choice = or_skip(cases, site, at);
        for step in choice.steps_mut() {
            step.assignments.extend(listeners.iter().map(|&listener| self.disable(listener)));
        }
        choice
    }

    pub(super) fn receive(
        &mut self,
        inbound: &'p Inbound,
        creates: bool,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let listener = self.listener(inbound, if creates { Kind::Start } else { Kind::Other }, site, at);
        let enable = self.enable(listener, site, at);
        let cases = self.arrivals(listener, inbound, site, at, |_| Ok(vec![]))?;
        Ok(vec![enable, self.first_of(cases, &[listener], site, at)])
    }

    pub(super) fn pick(
        &mut self,
        messages: &'p [OnMessage],
        alarms: &'p [OnAlarm],
        creates: bool,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let bodies: Vec<&Activity> =
            messages.iter().map(|on| &on.body).chain(alarms.iter().map(|on| &on.body)).collect();
        self.count(bodies.len() * messages.len() / 8, site)?;
        let links: Vec<_> = bodies.iter().map(|&body| leaving([body], at)).collect();
        let chosen = |this: &mut Self, index: usize, site: &Site| -> Result<Plan> {
            let others = [&links[..index], &links[index + 1..]].concat().concat();
            Ok(dead_paths(&others, site).into_iter().chain(this.activity(bodies[index], at)?).collect())
        };
        let fork = self.next_number();
        let (mut prelude, mut listeners, mut cases) = (vec![], vec![], vec![]);
        for (index, OnMessage { message, .. }) in messages.iter().enumerate() {
            let site = self.site(message.span, "onMessage", Some(&self.process[message.operation].name));
            let kind = if creates { Kind::Start } else { Kind::Other };
            let listener = self.listener(message, kind, &site, &at.branch(fork, index));
            prelude.push(vec![self.enable(listener, &site, at)]);
            listeners.push(listener);
            cases.extend(self.arrivals(listener, message, &site, at, |this| chosen(this, index, &site))?);
        }
        for (index, alarm) in alarms.iter().enumerate() {
            let site = self.site(alarm.span, "onAlarm", None);
            let (set, due) = self.set_timer(&alarm.timer, &site, at)?;
            prelude.push(set);
            cases.push(due.rings(&site, at).then(chosen(self, messages.len() + index, &site)?));
        }
        let mut plan = block(at, prelude);
        plan.push(self.first_of(cases, &listeners, site, at));
        Ok(plan)
    }
}
