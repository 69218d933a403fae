//! Event handlers.
//!
//! Any number of a handler's instances may run at once, and the model has a fixed number of copies.
//! Unless that number is known to suffice, the model claims that it does.

use super::context::Context;
use super::control::{enter, repeat};
use super::listeners::Kind;
use super::order::{contains, is_start};
use super::plan::{Case, Node, Plan, Role};
use super::scope::{Frame, has_fault_handlers};
use super::steps::{attempt, note, or_skip, success, update};
use super::timers::Due;
use super::{Lowering, Site, block};
use crate::data::Effect;
use crate::model::{Assignment, Expr, Name, Step};
use crate::process::{Activity, ActivityKind, Error, EventAlarm, Inbound, OnEvent, Result, Timer};

/// The copies of a handler about whose instances nothing is known.
const USUAL_COPIES: usize = 2;
/// Up to this many requests, each gets a copy of its own, and no loop is needed.
const MOST_UNROLLED: usize = 4;
const MOST_COPIES: usize = 64;

enum Trigger<'p> {
    Message { inbound: &'p Inbound, listener: usize },
    Alarm { due: Due, period: Option<Name> },
}

#[derive(Clone, Copy)]
struct Copies {
    count: usize,
    /// A copy serves one instance after the other.
    reused: bool,
    /// The model has to claim that no further instance is needed.
    claimed: bool,
}

struct Handler<'p> {
    site: Site,
    scope: &'p Activity,
    copies: Copies,
    /// The context of its instances.
    at: Context<'p>,
    /// The same, but it stops running when the scope's activity has finished.
    enabled: Context<'p>,
}

/// Instances of such a scope take one step and have no state, so one after the other is as good as all at once.
fn is_one_step(activity: &Activity) -> bool {
    match &activity.kind {
        ActivityKind::Empty | ActivityKind::Assign { .. } | ActivityKind::Exit => true,
        ActivityKind::Throw { variable, .. } => variable.is_none(),
        ActivityKind::Sequence(members) => matches!(&members[..], [only] if is_one_step(only)),
        ActivityKind::Scope(scope) => {
            scope.variables.is_empty()
                && scope.partner_links.is_empty()
                && scope.children().len() == 1
                && is_one_step(&scope.body)
        }
        _ => false,
    }
}

/// Handlers are enabled once the instance exists, so a leading start activity need not run beside them.
fn split_start(body: &Activity) -> (Option<&Activity>, &[Activity]) {
    match &body.kind {
        ActivityKind::Sequence(members)
            if body.sources.is_empty()
                && body.targets.is_empty()
                && matches!(members[0].kind, ActivityKind::Receive { create_instance: true, .. }) =>
        {
            (members.first(), &members[1..])
        }
        _ => (None, std::slice::from_ref(body)),
    }
}

impl<'p> Lowering<'p, '_, '_> {
    pub(super) fn body_with_events(&mut self, frame: &mut Frame<'p>) -> Result<Plan> {
        let (scope, site, at) = (frame.scope, &frame.site, &frame.inner);
        if scope.on_events.is_empty() && scope.on_alarms.is_empty() {
            return self.activity(&scope.body, at);
        }
        let (fork, over) = (self.next_number(), self.flag(&site.flag("activity finished")));
        frame.resets.push((over.clone(), Expr::bool(false)));
        let (start, rest) = split_start(&scope.body);
        let mut prelude: Vec<Plan> =
            start.iter().map(|start| self.activity(start, at)).collect::<Result<_>>()?;
        let beside = at.branch(fork, 0);
        let mut body =
            block(at, rest.iter().map(|member| self.activity(member, &beside)).collect::<Result<_>>()?);
        let mut finish =
            Case::bookkeeping(site.step("disables its event handlers")).set(&over, Expr::bool(true));
        let creates = rest.iter().any(|member| contains(member, &is_start));
        let mut branches = vec![];
        for index in 0..scope.on_events.len() + scope.on_alarms.len() {
            let at = at.branch(fork, index + 1);
            let enabled = Context { running: at.running.clone().and(!Expr::var(&over)), ..at.clone() };
            let (arm, serve) = match scope.on_events.get(index) {
                Some(event) => {
                    let (arm, serve, disable) = self.on_event(event, at, enabled.clone())?;
                    finish = finish.set_all([disable]);
                    (arm, serve)
                }
                None => {
                    self.on_alarm(&scope.on_alarms[index - scope.on_events.len()], at, enabled.clone())?
                }
            };
            if creates {
                let exists =
                    Case { role: Role::Await, ..note(site.step("enables an event handler"), &enabled) };
                branches.push(vec![or_skip(
                    vec![exists.when(Expr::var(&self.created)).then(block(&enabled, vec![arm, serve]))],
                    site,
                    &enabled,
                )]);
            } else {
                prelude.push(arm);
                branches.push(serve);
            }
        }
        body.push(finish.into());
        branches.insert(0, body);
        let enter = Step::new(site.step("runs beside its event handlers"));
        let mut plan = block(at, prelude);
        // Even after a fault in the prelude, so that the handlers enabled before it are disabled.
        plan.push(Node::Flow { enter, links: vec![], running: at.running.clone(), branches });
        Ok(plan)
    }

    /// What enables the handler, what serves it, and what disables it.
    fn on_event(
        &mut self,
        event: &'p OnEvent,
        at: Context<'p>,
        enabled: Context<'p>,
    ) -> Result<(Plan, Plan, Assignment)> {
        let inbound = &event.message;
        let site = self.site(inbound.span, "onEvent", Some(&self.process[inbound.operation].name));
        let own = event.scope.as_scope().map(|scope| scope.id);
        if Some(self.process[inbound.partner_link].scope) == own {
            let construct = "an `onEvent` on a partner link of its own scope";
            return Err(Error::unsupported(site.span, construct));
        }
        let copies = match self.requests_left(inbound) {
            Some(count) if count <= MOST_UNROLLED && self.stated_copies(&event.scope).is_none() => {
                Copies { count, reused: false, claimed: false }
            }
            _ => self.stated_copies(&event.scope).unwrap_or(Copies {
                count: USUAL_COPIES,
                reused: true,
                claimed: true,
            }),
        };
        let fork = self.next_number();
        let listener = self.listener(inbound, Kind::Event, &site, &enabled.branch(fork, usize::MAX));
        let arm = vec![self.enable(listener, &site, &enabled)];
        let handler = Handler { site, scope: &event.scope, copies, at, enabled };
        let serve = self.serve(&handler, &Trigger::Message { inbound, listener }, fork)?;
        Ok((arm, serve, self.disable(listener)))
    }

    /// The most requests that the specification lets reach a handler.
    fn requests_left(&self, inbound: &Inbound) -> Option<usize> {
        let same = |other: &Inbound| {
            (other.partner_link, other.operation) == (inbound.partner_link, inbound.operation)
        };
        let takes_one = |start: &&Activity| match &start.kind {
            ActivityKind::Receive { message, .. } => same(message),
            ActivityKind::Pick { messages, .. } => messages.iter().all(|on| same(&on.message)),
            _ => false,
        };
        let limit = self.spec.request_limit(inbound.partner_link, inbound.operation)?;
        Some(limit.saturating_sub(usize::from(self.outline.starts.iter().all(takes_one))))
    }

    fn stated_copies(&self, scope: &Activity) -> Option<Copies> {
        let copies = |claimed| move |count| Copies { count, reused: true, claimed };
        let assumed = self.spec.assumed_instances(scope.id).map(copies(false));
        assumed.into_iter().chain(self.spec.instances(scope.id).map(copies(true))).min_by_key(|it| it.count)
    }

    fn on_alarm(
        &mut self,
        alarm: &'p EventAlarm,
        at: Context<'p>,
        enabled: Context<'p>,
    ) -> Result<(Plan, Plan)> {
        let site = self.site(alarm.span, "onAlarm", None);
        let first = alarm.timer.clone().or_else(|| alarm.repeat_every.clone().map(Timer::For));
        let first = first.ok_or_else(|| Error::invalid(alarm.span, "the alarm has no time"))?;
        let (mut arm, due) = self.set_timer(&first, &site, &enabled)?;
        let (mut copies, mut period) = (Copies { count: 1, reused: false, claimed: false }, None);
        if let Some(every) = &alarm.repeat_every {
            let set;
            (set, period) = self.set_period(every, &site, &enabled)?;
            arm.extend(set);
            let overlap = !is_one_step(&alarm.scope);
            let usual =
                Copies { count: if overlap { USUAL_COPIES } else { 1 }, reused: true, claimed: overlap };
            copies = self.stated_copies(&alarm.scope).unwrap_or(usual);
        }
        let fork = self.next_number();
        let handler = Handler { site, scope: &alarm.scope, copies, at, enabled };
        Ok((arm, self.serve(&handler, &Trigger::Alarm { due, period }, fork)?))
    }

    /// The copies in parallel. An event goes to the first that is free.
    fn serve(&mut self, handler: &Handler<'p>, trigger: &Trigger<'p>, fork: usize) -> Result<Plan> {
        let Handler { site, copies, at, enabled, .. } = handler;
        if copies.count > MOST_COPIES {
            return Err(Error::unsupported(
                site.span,
                format!("more than {MOST_COPIES} instances of an event handler at once"),
            ));
        }
        let undos = self.undos.len();
        let busy: Vec<Name> = (0..copies.count).map(|_| self.flag(&site.flag("busy"))).collect();
        let all_busy = |count: usize| Expr::all(busy[..count].iter().map(Expr::var));
        let mut branches = vec![];
        for (copy, own) in busy.iter().enumerate() {
            branches.push(self.handler_copy(handler, trigger, (fork, copy), all_busy(copy), own)?);
        }
        if let Some(undo) = self.undos.get(undos).filter(|_| copies.reused) {
            return Err(Error::unsupported(
                undo.span(),
                "compensation of an event handler that can run any number of times",
            ));
        }
        if copies.claimed {
            let exceeded = self.claim_bound(copies.count, "instances", site);
            let further = self.further_event(trigger, &site.part("one instance too many"), enabled)?;
            let further =
                further.map(|case| case.when(all_busy(copies.count)).set(&exceeded, Expr::bool(true)));
            branches.push(vec![or_skip(further.into_iter().collect(), site, enabled)]);
        }
        let mut enter = Step::new(site.step("is served"));
        enter.assignments.extend(busy.into_iter().map(|flag| (flag, Expr::bool(false))));
        Ok(match branches.len() {
            0 | 1 => {
                std::iter::once(Case::new(Role::Bookkeeping, enter).into()).chain(branches.concat()).collect()
            }
            _ => vec![Node::Flow { enter, links: vec![], running: at.running.clone(), branches }],
        })
    }

    fn further_event(
        &mut self,
        trigger: &Trigger<'p>,
        site: &Site,
        enabled: &Context<'p>,
    ) -> Result<Option<Case>> {
        let inbound = match trigger {
            Trigger::Alarm { due, .. } => return Ok(Some(due.rings(site, enabled))),
            Trigger::Message { inbound, .. } => inbound,
        };
        let mut effect = Effect::default();
        let message =
            self.data.request(&mut effect, inbound.partner_link, inbound.operation, inbound.span)?;
        let role = Role::Receive(self.operation(inbound.partner_link, inbound.operation));
        Ok(message.map(|_| attempt(&effect, role, site.origin.clone(), enabled)))
    }

    fn handler_copy(
        &mut self,
        handler: &Handler<'p>,
        trigger: &Trigger<'p>,
        (fork, copy): (usize, usize),
        turn: Expr,
        busy: &Name,
    ) -> Result<Plan> {
        let Handler { site, scope, copies, .. } = handler;
        let mut at = handler.at.branch(fork, copy);
        at.repeated |= copies.reused;
        let mut frame = self.frame_of(scope, &at);
        // The event has the variables of the instance that it starts.
        let enabled = Context {
            running: handler.enabled.running.clone(),
            visible: frame.inner.visible.clone(),
            ..at.clone()
        };
        let (mut starts, mut failures) = (vec![], vec![]);
        match trigger {
            Trigger::Alarm { due, period } => {
                let next = self.next_deadline(due, period.as_ref());
                starts.push(due.rings(site, &enabled).set_all(next));
            }
            Trigger::Message { inbound, listener } => {
                if let Some(delivery) = self.delivery(*listener, inbound, site, &enabled)? {
                    starts.push(success(
                        &delivery.effect,
                        delivery.role.clone(),
                        site.origin.clone(),
                        &enabled,
                    ));
                    failures = self.failed_deliveries(
                        &delivery,
                        site,
                        &Context { running: at.running.clone(), ..enabled.clone() },
                    )?;
                    // The fault may as well be taken for one of the new instance.
                    if has_fault_handlers(frame.scope) {
                        starts.extend(self.failed_deliveries(&delivery, site, &frame.inner)?);
                    }
                }
            }
        }
        let (again, started) = (self.flag(&site.flag("again")), self.flag(&site.flag("started")));
        let mut instance = self.scope_after_reset(&mut frame, vec![])?;
        if copies.reused {
            instance.push(update(site.step("instance ends"), [(busy.clone(), Expr::bool(false))]));
        }
        if let [only] = &mut starts[..] {
            only.then.append(&mut instance);
        }
        let starts =
            starts.into_iter().map(|case| case.set(busy, Expr::bool(true)).set(&started, Expr::bool(true)));
        let mut cases: Vec<Case> = starts
            .chain(failures)
            .map(|case| case.when(enabled.running.clone()).when(turn.clone()))
            .collect();
        cases.push(
            Case::new(Role::Await, Step::new(site.step("disabled")))
                .when(!enabled.running)
                .set(&again, Expr::bool(false)),
        );

        frame.resets.push((started.clone(), Expr::bool(false)));
        let mut plan: Plan =
            at.repeated.then(|| update(site.step("awaits an event"), frame.resets)).into_iter().collect();
        plan.push(Node::Choice(cases));
        let taken = |value| {
            Case::bookkeeping(site.step("instance")).when(Expr::var(&started).equals(Expr::bool(value)))
        };
        plan.push(Node::Choice(vec![taken(true).then(instance), taken(false)]));
        if !copies.reused {
            return Ok(plan);
        }
        let invariants = self.data.loop_invariants(scope.id, at.env())?;
        Ok(enter(repeat(&again, invariants, plan, site, &at), site, &at))
    }
}
