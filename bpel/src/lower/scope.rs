//! Scopes, with their fault handlers and termination handlers.

use super::compensation::Undo;
use super::context::{Compensable, Context};
use super::faults::{check_catches, select};
use super::links::{abandon, leaving, leaving_outside_handlers};
use super::order::contains;
use super::plan::{Case, Node, Plan, Role};
use super::steps::{attempt, note, or_skip, success, update};
use super::{Lowering, Site, block};
use crate::data::Effect;
use crate::model::{Assignment, Expr, Name, Sort};
use crate::process::{Activity, ActivityKind, Catch, Result, Scope, VariableOrigin};
use std::rc::Rc;

/// One copy of a scope, whose state has been declared.
pub struct Frame<'p> {
    pub scope: &'p Scope,
    /// Absent for the process.
    pub activity: Option<&'p Activity>,
    pub site: Site,
    pub outer: Context<'p>,
    /// The context of its body. It has the region of `outer` if nothing needs to tell the two apart.
    pub inner: Context<'p>,
    /// Makes the state as new, for a scope in a loop.
    pub resets: Vec<Assignment>,
}

impl Frame<'_> {
    pub fn has_region(&self) -> bool {
        self.inner.region != self.outer.region
    }
}

pub fn has_fault_handlers(scope: &Scope) -> bool {
    !scope.catches.is_empty() || scope.catch_all.is_some()
}

fn has_event_handlers(scope: &Scope) -> bool {
    !scope.on_events.is_empty() || !scope.on_alarms.is_empty()
}

/// The activities of the handlers that links may leave.
fn closing_handlers(scope: &Scope) -> impl Iterator<Item = &Activity> {
    let single = [&scope.catch_all, &scope.termination_handler].into_iter().filter_map(Option::as_deref);
    scope.catches.iter().map(|catch| &catch.body).chain(single)
}

/// Whether a fault in the scope does anything but stop the region around it.
fn needs_region(scope: &Scope, at: &Context) -> bool {
    let events = scope
        .on_events
        .iter()
        .map(|event| &event.scope)
        .chain(scope.on_alarms.iter().map(|alarm| &alarm.scope));
    let compensable =
        |activity: &Activity| activity.as_scope().is_some_and(|scope| scope.compensation_handler.is_some());
    let forks = |activity: &Activity| match &activity.kind {
        ActivityKind::Flow { .. } => true,
        ActivityKind::ForEach(each) => each.parallel,
        _ => activity.as_scope().is_some_and(has_event_handlers),
    };
    let stops_others_first = || {
        has_event_handlers(scope) || contains(&scope.body, &forks) || !leaving([&*scope.body], at).is_empty()
    };
    has_fault_handlers(scope)
        || scope.termination_handler.is_some()
        || events.chain([&*scope.body]).any(|inner| contains(inner, &compensable))
        || at.racing && stops_others_first()
}

impl<'p> Lowering<'p, '_, '_> {
    pub(super) fn frame_of(&mut self, activity: &'p Activity, at: &Context<'p>) -> Frame<'p> {
        let scope = activity.as_scope().expect("the reader puts a scope here");
        self.frame(scope, Some(activity), self.site_of(activity), at)
    }

    /// Declares a copy of the scope's state.
    pub(super) fn frame(
        &mut self,
        scope: &'p Scope,
        activity: Option<&'p Activity>,
        site: Site,
        at: &Context<'p>,
    ) -> Frame<'p> {
        let (mut inner, mut reset) = (at.clone(), Effect::default());
        let visible = inner.visible_mut();
        visible.copies.insert(scope.id, self.next_number());
        for &variable in &scope.variables {
            let slot = self.data.declare(variable);
            self.isolation.share(self.data.cells(slot));
            visible.data.variables.insert(variable, slot);
            if self.process[variable].origin == VariableOrigin::Declared {
                self.data.reset(&mut reset, slot);
            }
        }
        for &link in &scope.partner_links {
            let slot = self.data.declare_partner_link(link);
            self.isolation.share(self.data.cells(slot));
            visible.data.partner_links.insert(link, slot);
            self.data.reset(&mut reset, slot);
        }
        for &set in &scope.correlation_sets {
            let state = self.declare_correlation_set(set);
            reset.set(state.initiated.clone(), Expr::bool(false));
            visible.correlation_sets.insert(set, Rc::new(state));
        }
        if scope.isolated {
            let (run, restart) = self.isolation.add_run(&at.thread, &mut self.data.declarations);
            inner.isolated = Some(run);
            reset.set(restart, Expr::bool(true));
        }
        inner.catchers.push(scope);
        inner.exit_on_standard_fault |= scope.exit_on_standard_fault;
        if needs_region(scope, at) {
            inner.region = self.region(&site.origin.name, leaving_outside_handlers(&scope.body, at));
            inner.running = self.undisturbed(inner.region).and(at.running.clone());
            inner.racing = false;
            inner.exit_on_standard_fault = scope.exit_on_standard_fault;
            reset.set(self.faults.variable(inner.region).clone(), self.faults.none.clone());
        }
        Frame { scope, activity, site, outer: at.clone(), inner, resets: reset.writes }
    }

    /// The whole life of the scope. `on_success` happens if it completes without a fault.
    pub(super) fn run_scope(&mut self, mut frame: Frame<'p>, on_success: Vec<Assignment>) -> Result<Plan> {
        let plan = self.scope_after_reset(&mut frame, on_success)?;
        let Frame { site, outer, resets, .. } = frame;
        let reset = outer.repeated.then(|| update(site.step("starts afresh"), resets));
        Ok(reset.into_iter().chain(plan).collect())
    }

    /// The same but for the resets, to which it adds.
    pub(super) fn scope_after_reset(
        &mut self,
        frame: &mut Frame<'p>,
        mut on_success: Vec<Assignment>,
    ) -> Result<Plan> {
        check_catches(self.process, frame.scope)?;
        let around = std::mem::take(&mut self.undos);
        let body = self.body_with_events(frame)?;
        let children = Rc::new(std::mem::replace(&mut self.undos, around));
        let answered = self.expect_replies(frame, &frame.inner);
        let mut plan = block(&frame.inner, vec![body, answered]);

        frame.resets.extend(children.iter().flat_map(Undo::uninstall));
        on_success.extend(self.install(frame, &children));
        let handler_links = leaving(closing_handlers(frame.scope), &frame.outer);
        let completes = note(frame.site.step("completes"), &frame.inner)
            .set_all(on_success)
            .set_all(abandon(&handler_links));
        let ends = match frame.has_region() {
            true => self.handlers(frame, completes, &children)?,
            false => or_skip(vec![completes], &frame.site, &frame.inner),
        };
        plan.push(ends);
        if frame.has_region() {
            let unset = leaving(frame.scope.children(), &frame.outer);
            plan.push(update(frame.site.step("dead paths"), abandon(&unset)));
        }
        frame.resets.extend(self.close_exchanges(frame));
        self.initialise(frame, plan)
    }

    /// A fault while the variables get their first values is the enclosing scope's, and no handler of this one runs.
    fn initialise(&mut self, frame: &Frame<'p>, rest: Plan) -> Result<Plan> {
        let Frame { scope, site, outer, inner, .. } = frame;
        let at = Context { isolated: inner.isolated, ..outer.clone() };
        let mut effect = Effect::default();
        for &variable in scope.variables.iter().filter(|&&variable| self.process[variable].initial.is_some())
        {
            self.data.initialise(&mut effect, inner.env(), variable)?;
        }
        effect.faults.iter_mut().for_each(|(_, name)| *name = "scopeInitializationFailure");
        let enter = success(&effect, Role::Bookkeeping, site.step("starts"), &at);
        if !frame.has_region() {
            // Without handlers the rest skips itself, so this step can go if it sets no variable.
            return Ok(block(&at, vec![vec![self.outcomes(vec![enter], &effect, site, &at)?], rest]));
        }
        Ok(vec![self.outcomes(vec![enter.then(rest)], &effect, site, &at)?])
    }

    /// Once the body has stopped: the scope completes, handles its fault, or has been terminated.
    fn handlers(
        &mut self,
        frame: &mut Frame<'p>,
        completes: Case,
        children: &Rc<Vec<Undo<'p>>>,
    ) -> Result<Node> {
        let (scope, region) = (frame.scope, frame.inner.region);
        let chosen = |this: &Self, fault: usize| {
            let fault = &this.faults.known[fault];
            select(this.process, scope, fault.kind.name(), fault.data.map(|(_, ty)| ty))
        };
        let mut cases = vec![completes];
        for index in (0..scope.catches.len()).map(Some).chain([None]) {
            let faults: Vec<usize> = self
                .faults
                .raised(region)
                .into_iter()
                .filter(|&fault| chosen(self, fault) == index)
                .collect();
            let catch = index.map(|index| &scope.catches[index]);
            let site = match (catch, &scope.catch_all) {
                (Some(catch), _) => {
                    self.site(catch.span, "catch", catch.fault.as_ref().map(|name| &*name.local))
                }
                (None, Some(_)) => frame.site.part("catchAll"),
                (None, None) => frame.site.part("default fault handler"),
            };
            let activity = catch.map(|catch| &catch.body).or(scope.catch_all.as_deref());
            let taken =
                Expr::any(faults.iter().map(|&fault| self.faults.holds(region, fault))).and(self.alive());
            let role = if activity.is_some() { Role::Internal } else { Role::Bookkeeping };
            let start = Case { role, ..Case::bookkeeping(site.origin.clone()) }.when(taken);
            let start = start.set_all(abandon_other_handlers(frame, activity));
            cases.push(start.then(self.fault_handler(frame, catch, activity, faults, children, &site)?));
        }
        let terminated = self.undisturbed(region).and(self.alive()).and(!frame.outer.running.clone());
        let activity = scope.termination_handler.as_deref();
        let site = frame.site.part("terminated");
        let at = self.handler_context(frame, activity, children, true, &site);
        let handler = match activity {
            Some(activity) => self.handler_activity(activity, &at)?,
            None => self.compensate(None, &site, &at)?,
        };
        let start =
            Case::bookkeeping(site.origin).when(terminated).set_all(abandon_other_handlers(frame, activity));
        cases.push(start.then(handler));
        cases.push(Case::bookkeeping(frame.site.step("skipped")).when(!self.alive()));
        Ok(Node::Choice(cases))
    }

    fn fault_handler(
        &mut self,
        frame: &mut Frame<'p>,
        catch: Option<&'p Catch>,
        activity: Option<&'p Activity>,
        faults: Vec<usize>,
        children: &Rc<Vec<Undo<'p>>>,
        site: &Site,
    ) -> Result<Plan> {
        // A fault handler that has started is not terminated, so beside other branches it needs a region.
        let apart = frame.outer.is_concurrent() && (activity.is_some() || !children.is_empty());
        let mut at = self.handler_context(frame, activity, children, apart, site);
        at.caught = Some((frame.inner.region, faults.clone()));
        let bind = self.bind_fault_variable(catch, &faults, frame.inner.region, site, &mut at);
        let parts = match activity {
            Some(activity) => {
                vec![bind, self.handler_activity(activity, &at)?, self.expect_replies(frame, &at)]
            }
            None => vec![self.compensate(None, site, &at)?, self.rethrow(site, &at)?],
        };
        let mut plan = block(&at, parts);
        if apart {
            let mut cases = self.pass_on(at.region, &self.faults.raised(at.region), site, &frame.outer)?;
            cases.push(note(site.step("completes"), &frame.outer).when(self.undisturbed(at.region)));
            plan.push(or_skip(cases, site, &frame.outer));
        }
        Ok(plan)
    }

    /// A handler sees the scope's declarations, but its faults go elsewhere: to a region of its own if `apart`.
    fn handler_context(
        &mut self,
        frame: &mut Frame<'p>,
        activity: Option<&Activity>,
        children: &Rc<Vec<Undo<'p>>>,
        apart: bool,
        site: &Site,
    ) -> Context<'p> {
        let compensable = Some(Compensable { undos: children.clone(), forks: frame.outer.thread.forks() });
        let Context { visible, isolated, .. } = frame.inner.clone();
        let mut at = Context { visible, isolated, compensable, ..frame.outer.clone() };
        if apart {
            let links = activity.map_or(vec![], |activity| leaving_outside_handlers(activity, &at));
            at.region = self.region(&site.origin.name, links);
            at.running = self.undisturbed(at.region).and(self.alive());
            at.racing = false;
            at.exit_on_standard_fault = false;
            frame.resets.push((self.faults.variable(at.region).clone(), self.faults.none.clone()));
        }
        at
    }

    /// Nothing can compensate the outermost scopes of a handler.
    pub(super) fn handler_activity(&mut self, activity: &'p Activity, at: &Context<'p>) -> Result<Plan> {
        let around = std::mem::take(&mut self.undos);
        let plan = self.activity(activity, at);
        self.undos = around;
        plan
    }

    fn bind_fault_variable(
        &mut self,
        catch: Option<&Catch>,
        faults: &[usize],
        region: usize,
        site: &Site,
        at: &mut Context<'p>,
    ) -> Plan {
        let Some(variable) = catch.and_then(|catch| catch.variable) else { return vec![] };
        let slot = self.data.declare(variable);
        self.isolation.share(self.data.cells(slot));
        at.visible_mut().data.variables.insert(variable, slot);
        let origin = site.step(&format!("sets {}", self.process[variable].name));
        let mut cases = vec![];
        for &fault in faults {
            let mut effect = Effect::default();
            if let Some((data, _)) = self.faults.known[fault].data {
                self.data.copy(&mut effect, data, slot);
            }
            let copy = attempt(&effect, Role::Internal, origin.clone(), at).set_all(effect.writes);
            cases.push(copy.when(self.faults.holds(region, fault)));
        }
        vec![or_skip(cases, site, at)]
    }

    /// The variables that make up the scope's own state.
    pub(super) fn cells_of(&self, frame: &Frame) -> Vec<(Name, Sort)> {
        let visible = &frame.inner.visible;
        let variables = frame.scope.variables.iter().map(|variable| visible.data.variables[variable]);
        let links = frame.scope.partner_links.iter().map(|link| visible.data.partner_links[link]);
        let sets = || frame.scope.correlation_sets.iter().map(|set| &visible.correlation_sets[set]);
        let slots = variables.chain(links).chain(sets().flat_map(|set| set.properties.iter().copied()));
        let flags = sets().map(|set| (set.initiated.clone(), Sort::Bool));
        slots.flat_map(|slot| self.data.cells(slot)).chain(flags).collect()
    }
}

/// At most one of a scope's fault handlers and its termination handler runs.
fn abandon_other_handlers(frame: &Frame, chosen: Option<&Activity>) -> Vec<Assignment> {
    let others =
        closing_handlers(frame.scope).filter(|handler| chosen.is_none_or(|chosen| chosen.id != handler.id));
    abandon(&leaving(others.chain([&*frame.scope.body]), &frame.outer))
}
