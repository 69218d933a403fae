//! Undoes `compile` of `theories/BPEL_Compile.thy`, whose names the types here follow.

use super::steps::kind;
use super::{Links, Reader, Reading, Step, Timer};
use picert_checker::*;

/// The counter and the bound of a `forEach`, each with its first value.
pub type Range = [(Var, Term); 2];

pub enum Activity<'a> {
    Invoke(Step<'a>, Option<Catches<'a>>),
    /// The constructor of `receive`, `reply`, `assign` or `empty`.
    Basic(&'static str, Step<'a>),
    Wait(Step<'a>, Option<Timer>),
    Sequence(Vec<Activity<'a>>),
    /// The step is that of `else`, without the condition.
    If {
        step: Step<'a>,
        condition: Term,
        if_true: Step<'a>,
        arms: Box<[Activity<'a>; 2]>,
    },
    While(Term, Box<Activity<'a>>),
    RepeatUntil(Box<Activity<'a>>, Term),
    ForEach {
        enter: Step<'a>,
        range: Range,
        body: Box<Activity<'a>>,
        next: Step<'a>,
    },
    Flow(Step<'a>, Vec<Var>, Box<Activity<'a>>),
    Parallel(Box<[Activity<'a>; 2]>),
    Pick(Handlers<'a>),
    Either(Box<[Activity<'a>; 2]>),
    Done,
}

pub enum Handlers<'a> {
    OnMessage(Step<'a>, Box<Activity<'a>>),
    OnAlarm(Step<'a>, Option<Timer>, Box<Activity<'a>>),
    Or(Box<[Handlers<'a>; 2]>),
}

pub enum Catches<'a> {
    /// The assignments accompany the setting of the invoke's links.
    OnFault(Step<'a>, Box<Activity<'a>>, &'a [(Var, Term)]),
    Or(Box<[Catches<'a>; 2]>),
}

fn misplaced<T>(event: &Event) -> Reading<T> {
    Err(format!("no activity has an event like `{}` in its place", event.name))
}

impl<'a> Reader<'a> {
    fn system(&self, id: SystemId) -> &'a System {
        &self.model.systems[id.index()]
    }

    fn event(&self, id: SystemId) -> Option<&'a Event> {
        if let System::Event(event) = self.system(id) { self.model.events.get(event.index()) } else { None }
    }

    /// An event, and what follows it if anything does.
    fn prefixed(&self, id: SystemId) -> Option<(&'a Event, Option<SystemId>)> {
        match *self.system(id) {
            System::Seq(first, rest) => Some((self.event(first)?, Some(rest))),
            _ => Some((self.event(id)?, None)),
        }
    }

    fn continuation(&self, rest: Option<SystemId>) -> Reading<Activity<'a>> {
        rest.map_or(Ok(Activity::Done), |rest| self.activity(rest))
    }

    /// The leaves of a tree of choices.
    fn options(&self, id: SystemId) -> Vec<SystemId> {
        match *self.system(id) {
            System::Choice(left, right) => [self.options(left), self.options(right)].concat(),
            _ => vec![id],
        }
    }

    fn all_start(&self, choice: SystemId, kinds: [&str; 2]) -> bool {
        let starts = |option| self.prefixed(option).is_some_and(|(event, _)| kinds.contains(&kind(event)));
        self.options(choice).into_iter().all(starts)
    }

    fn option(&self, id: SystemId) -> Reading<(&'a Event, Option<SystemId>)> {
        self.prefixed(id).ok_or_else(|| "an option of a `choose` does not start with an event".into())
    }

    pub(super) fn activity(&self, mut id: SystemId) -> Reading<Activity<'a>> {
        let mut members = vec![];
        let last = loop {
            match self.unless_sequence(id)? {
                Ok(activity) => break activity,
                Err((first, rest)) => {
                    members.push(self.activity(first)?);
                    id = rest;
                }
            }
        };
        Ok(if members.is_empty() {
            last
        } else {
            Activity::Sequence(members.into_iter().chain([last]).collect())
        })
    }

    /// The activity, or else the two parts of a plain sequence.
    fn unless_sequence(
        &self,
        id: SystemId,
    ) -> Reading<std::result::Result<Activity<'a>, (SystemId, SystemId)>> {
        Ok(Ok(match (self.system(id), self.prefixed(id)) {
            (_, Some((event, body))) if kind(event) == "flow" => self.flow(event, body)?,
            (_, Some((event, _))) if matches!(kind(event), "onMessage" | "onAlarm") => {
                Activity::Pick(self.handlers(id)?)
            }
            (_, Some((event, None))) => self.basic(event)?,
            (&System::Seq(first, rest), _) => {
                return Ok(self.derived_loop(first, rest)?.ok_or((first, rest)));
            }
            (&System::Choice(left, right), _) => match self.prefixed(left) {
                Some((event, None))
                    if kind(event) == "invoke" && self.all_start(right, ["catch", "catchAll"]) =>
                {
                    self.invoke(event, right)?
                }
                Some((event, then)) if kind(event) == "if" => self.conditional(event, then, right)?,
                _ if self.all_start(id, ["onMessage", "onAlarm"]) => Activity::Pick(self.handlers(id)?),
                _ => Activity::Either(Box::new([self.activity(left)?, self.activity(right)?])),
            },
            (&System::Join(left, right), _) => {
                Activity::Parallel(Box::new([self.activity(left)?, self.activity(right)?]))
            }
            (&System::Iter(test, body), _) => Activity::While(test, Box::new(self.activity(body)?)),
            _ => return Err("it has a `do`".into()),
        }))
    }

    fn basic(&self, event: &'a Event) -> Reading<Activity<'a>> {
        let mut step = self.step(event)?;
        Ok(match kind(event) {
            "invoke" => Activity::Invoke(step, None),
            "receive" => Activity::Basic("Receive", step),
            "reply" => Activity::Basic("Reply", step),
            "assign" => Activity::Basic("Assign", step),
            "empty" => Activity::Basic("Empty", step),
            "wait" => {
                let timer = self.timer(&mut step.effect);
                Activity::Wait(step, timer)
            }
            _ => return misplaced(event),
        })
    }

    fn flow(&self, event: &'a Event, body: Option<SystemId>) -> Reading<Activity<'a>> {
        let mut step = self.step(event)?;
        let updates = step.effect.updates;
        let resets = updates.iter().rev().take_while(|&&(link, value)| self.is_unset_link(link, value));
        let (own, declared) = updates.split_at(updates.len() - resets.count());
        step.effect.updates = own;
        let declared = declared.iter().map(|(link, _)| *link).collect();
        Ok(Activity::Flow(step, declared, Box::new(self.continuation(body)?)))
    }

    fn handlers(&self, id: SystemId) -> Reading<Handlers<'a>> {
        if let System::Choice(left, right) = *self.system(id) {
            return Ok(Handlers::Or(Box::new([self.handlers(left)?, self.handlers(right)?])));
        }
        let (event, body) = self.option(id)?;
        let (mut step, body) = (self.step(event)?, Box::new(self.continuation(body)?));
        match kind(event) {
            "onMessage" => Ok(Handlers::OnMessage(step, body)),
            "onAlarm" => {
                let timer = self.timer(&mut step.effect);
                Ok(Handlers::OnAlarm(step, timer, body))
            }
            _ => misplaced(event),
        }
    }

    fn conditional(&self, yes: &'a Event, then: Option<SystemId>, other: SystemId) -> Reading<Activity<'a>> {
        let (no, otherwise) = self.option(other)?;
        let conjuncts = self.conjuncts(no.guard);
        let (Some(&[condition]), "else") =
            (conjuncts.last().map(|&last| self.operands(Op::Not, last)), kind(no))
        else {
            return misplaced(no);
        };
        let shared = conjuncts.len() - 1;
        let (mut step, if_true) =
            (self.step_with_links_in(no, shared)?, self.step_with_links_in(yes, shared)?);
        step.effect.guard.pop();
        let sorts = |event: &Event| Vec::from_iter(event.params.iter().map(|&var| self.logic.var_sort(var)));
        let rest = step.effect.guard.len() + self.conjuncts(condition).len();
        if (step.site, sorts(no), rest) != (if_true.site, sorts(yes), if_true.effect.guard.len()) {
            return Err(format!("the events `{}` and `{}` are not one test", yes.name, no.name));
        }
        let arms = Box::new([self.continuation(then)?, self.continuation(otherwise)?]);
        Ok(Activity::If { step, condition, if_true, arms })
    }

    fn invoke(&self, event: &'a Event, faults: SystemId) -> Reading<Activity<'a>> {
        let conjuncts = self.conjuncts(event.guard);
        let mut shared = conjuncts.len();
        for fault in self.options(faults) {
            let own = self.conjuncts(self.option(fault)?.0.guard);
            shared = conjuncts[..shared].iter().zip(&own).take_while(|(a, b)| a == b).count();
        }
        let step = self.step_with_links_in(event, shared)?;
        let catches = self.catches(faults, &step.links)?;
        Ok(Activity::Invoke(step, Some(catches)))
    }

    fn catches(&self, id: SystemId, links: &Links) -> Reading<Catches<'a>> {
        if let System::Choice(left, right) = *self.system(id) {
            return Ok(Catches::Or(Box::new([self.catches(left, links)?, self.catches(right, links)?])));
        }
        let (event, rest) = self.option(id)?;
        let step = self.step_with_links_in(event, links.targets.len() + links.join.len())?;
        if !step.links.sources.is_empty() {
            return misplaced(event);
        }
        if links.sources.is_empty() {
            return Ok(Catches::OnFault(step, Box::new(self.continuation(rest)?), &[]));
        }
        let (handler, last) = match rest.map(|rest| self.system(rest)) {
            Some(&System::Seq(handler, last)) => (Some(handler), Some(last)),
            _ => (None, rest),
        };
        let closing = last.and_then(|last| self.event(last)).filter(|last| {
            last.name == format!("empty__{}", step.site) && last.params.is_empty() && last.guard == Term::TRUE
        });
        let closing = closing.ok_or_else(|| format!("the handler after `{}` sets no links", event.name))?;
        Ok(Catches::OnFault(step, Box::new(self.continuation(handler)?), self.step(closing)?.effect.updates))
    }

    /// `repeatUntil` and `forEach` are sequences that end in a loop.
    fn derived_loop(&self, first: SystemId, rest: SystemId) -> Reading<Option<Activity<'a>>> {
        let System::Iter(test, body) = *self.system(rest) else { return Ok(None) };
        if let (&[until], true) = (self.operands(Op::Not, test), self.are_alike(first, body)) {
            return Ok(Some(Activity::RepeatUntil(Box::new(self.activity(body)?), until)));
        }
        let System::Seq(body, next) = *self.system(body) else { return Ok(None) };
        let Some((enter, range, next)) = self.counting(first, test, next) else { return Ok(None) };
        Ok(Some(Activity::ForEach { enter, range, body: Box::new(self.activity(body)?), next }))
    }

    fn are_alike(&self, one: SystemId, other: SystemId) -> bool {
        match (self.system(one), self.system(other)) {
            (&System::Seq(a, b), &System::Seq(c, d))
            | (&System::Choice(a, b), &System::Choice(c, d))
            | (&System::Join(a, b), &System::Join(c, d)) => self.are_alike(a, c) && self.are_alike(b, d),
            (&System::Iter(a, b), &System::Iter(c, d)) => a == c && self.are_alike(b, d),
            (one, other) => one == other,
        }
    }

    /// The two steps of a `forEach` without their counting, and its range.
    fn counting(&self, enter: SystemId, test: Term, next: SystemId) -> Option<(Step<'a>, Range, Step<'a>)> {
        let assign = |id: SystemId| {
            self.step(self.event(id).filter(|event| kind(event) == "assign" && event.params.is_empty())?).ok()
        };
        let (mut enter, mut next) = (assign(enter)?, assign(next)?);
        let (entering, &range) = enter.effect.updates.split_last_chunk()?;
        let (advancing, &(counter, successor)) =
            next.effect.updates.split_last().map(|(last, rest)| (rest, last))?;
        let (&[current, bound], &[base, one]) =
            (self.operands(Op::Le, test), self.operands(Op::Add, successor))
        else {
            return None;
        };
        let [(first, _), (last, _)] = range;
        let counts = [self.variable(current), self.variable(bound)] == [Some(first), Some(last)]
            && (counter, base) == (first, current)
            && *self.logic.op(one) == Op::Int(1.into());
        (enter.effect.updates, next.effect.updates) = (entering, advancing);
        (counts && next.effect.guard.is_empty() && next.links == Links::default())
            .then_some((enter, range, next))
    }
}
