//! The order of the events: the shape that `compile` of `theories/BPEL_Compile.thy` gives each activity.

use super::events::{Event, Events};
use super::formulas::formula;
use super::text::Text;
use super::{Printing, claim, refuse};
use crate::model::{Activity, Arm, Catch, Claim, Expr, Links, Name, Op, Operation, Origin, Step, Trigger};
use std::rc::Rc;

/// The language nests event systems 200 deep. A choice or join takes a level for each of its members.
const DEEPEST: usize = 200;
const WIDEST: usize = 8;
const LONGEST_SEQUENCE: usize = 200;

#[derive(Clone)]
pub struct Run {
    shape: Rc<Shape>,
    /// That of the first event, or of the loop.
    origin: Origin,
    nesting: usize,
}

enum Shape {
    Event(String),
    Sequence(Vec<Run>),
    Choice(Vec<Run>),
    Join(Vec<Run>),
    While(Expr, Vec<Claim>, Run),
}

impl Run {
    fn new(shape: Shape, origin: Origin) -> Printing<Run> {
        let nesting = match &shape {
            Shape::Event(_) => 0,
            Shape::While(.., body) => body.nesting + 1,
            Shape::Sequence(parts) | Shape::Choice(parts) | Shape::Join(parts) => {
                let levels = |index: usize| match shape {
                    Shape::Sequence(_) => usize::from(index + 1 < parts.len()),
                    _ => (index + 1).min(parts.len() - 1),
                };
                parts.iter().enumerate().map(|(index, part)| part.nesting + levels(index)).fold(0, usize::max)
            }
        };
        if nesting > DEEPEST {
            return too_deep(&origin);
        }
        Ok(Run { shape: Rc::new(shape), origin, nesting })
    }

    /// A tree in which no node has more than `most` parts. There is at least one part.
    fn balanced(mut parts: Vec<Run>, most: usize, shape: fn(Vec<Run>) -> Shape) -> Printing<Run> {
        while parts.len() > most {
            let groups = parts.chunks(most).map(|group| Run::balanced(group.to_vec(), most, shape));
            parts = groups.collect::<Printing<_>>()?;
        }
        let origin = parts[0].origin.clone();
        if parts.len() == 1 { Ok(parts.remove(0)) } else { Run::new(shape(parts), origin) }
    }

    fn sequence(parts: impl IntoIterator<Item = Run>) -> Printing<Run> {
        Run::balanced(parts.into_iter().collect(), LONGEST_SEQUENCE, Shape::Sequence)
    }

    fn choice(parts: Vec<Run>) -> Printing<Run> {
        Run::balanced(parts, WIDEST, Shape::Choice)
    }

    fn then(self, rest: Option<Run>) -> Printing<Run> {
        Run::sequence([self].into_iter().chain(rest))
    }

    pub fn print(&self, indent: usize, text: &mut Text) -> Printing<()> {
        let origin = Some(&self.origin);
        text.expect_room(&self.origin)?;
        match &*self.shape {
            Shape::Event(name) => text.line(indent, format!("{name};"), origin),
            Shape::Choice(options) => self.blocks("choose {", "} or {", options, indent, text)?,
            Shape::Join(branches) => self.blocks("join {", "} and {", branches, indent, text)?,
            Shape::Sequence(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    match matches!(*part.shape, Shape::Sequence(_)) && index + 1 < parts.len() {
                        true => part.blocks("{", "", std::slice::from_ref(part), indent, text)?,
                        false => part.print(indent, text)?,
                    }
                }
            }
            Shape::While(condition, invariants, body) => {
                let test = format!("while {}", formula(condition, &self.origin)?);
                text.introduce(indent, &self.origin);
                if !invariants.is_empty() {
                    text.line(indent, &test, origin);
                }
                invariants
                    .iter()
                    .try_for_each(|invariant| claim(indent + 1, "invariant", invariant, "", text))?;
                let start = if invariants.is_empty() { test + " {" } else { "{".into() };
                self.blocks(&start, "", std::slice::from_ref(body), indent, text)?;
            }
        }
        Ok(())
    }

    fn blocks(
        &self,
        start: &str,
        between: &str,
        parts: &[Run],
        indent: usize,
        text: &mut Text,
    ) -> Printing<()> {
        for (index, part) in parts.iter().enumerate() {
            let (opening, origin) = if index == 0 { (start, &self.origin) } else { (between, &part.origin) };
            text.line(indent, opening, Some(origin));
            part.print(indent + 1, text)?;
        }
        text.line(indent, "}", Some(&self.origin));
        Ok(())
    }
}

fn too_deep<T>(origin: &Origin) -> Printing<T> {
    refuse(origin, format!("the model of this process nests its activities deeper than {DEEPEST}"))
}

pub fn of_process(process: &Activity, events: &mut Events) -> Printing<Run> {
    let origin = Origin { description: "the process does nothing".into(), ..Origin::default() };
    Layout { events, depth: 0, latest: Origin::default() }.required(process, &origin)
}

struct Layout<'a> {
    events: &'a mut Events,
    depth: usize,
    /// That of the last event, to which an error without a place of its own is near.
    latest: Origin,
}

impl Layout<'_> {
    fn add(&mut self, event: Event) -> Printing<Run> {
        let (name, origin) = self.events.add(event)?;
        self.latest = origin.clone();
        Run::new(Shape::Event(name), origin)
    }

    fn plain(&mut self, kind: &str, step: &Step) -> Printing<Run> {
        let event = self.events.event(kind, step);
        self.add(event)
    }

    fn message(&mut self, kind: &str, operation: &Operation, step: &Step) -> Printing<Run> {
        let event = self.events.event(kind, step).field(&operation.partner_link).field(&operation.name);
        self.add(event)
    }

    fn timed(&mut self, kind: &str, deadline: Option<&Expr>, step: &Step) -> Printing<Run> {
        let event = self.events.timed(kind, step, deadline)?;
        self.add(event)
    }

    /// Where the language needs an event system, an activity without steps becomes `empty`.
    fn required(&mut self, activity: &Activity, origin: &Origin) -> Printing<Run> {
        match self.activity(activity)? {
            Some(run) => Ok(run),
            None => self.plain("empty", &Step::new(origin.clone())),
        }
    }

    fn activity(&mut self, activity: &Activity) -> Printing<Option<Run>> {
        if self.depth > 2 * DEEPEST {
            return too_deep(&self.latest);
        }
        self.depth += 1;
        let run = match activity {
            Activity::Sequence(members) => self.sequence(members),
            _ => self.with_steps(activity).map(Some),
        };
        self.depth -= 1;
        run
    }

    fn sequence(&mut self, members: &[Activity]) -> Printing<Option<Run>> {
        let (mut parts, mut pending) = (vec![], Vec::from_iter(members.iter().rev()));
        while let Some(member) = pending.pop() {
            match member {
                Activity::Sequence(inner) => pending.extend(inner.iter().rev()),
                _ => parts.extend(self.activity(member)?),
            }
        }
        (!parts.is_empty()).then(|| Run::sequence(parts)).transpose()
    }

    fn with_steps(&mut self, activity: &Activity) -> Printing<Run> {
        match activity {
            Activity::Sequence(_) => unreachable!("a sequence may have no steps"),
            Activity::Invoke { operation, step, catches } => self.invoke(operation, step, catches),
            Activity::Receive { operation, step } => self.message("receive", operation, step),
            Activity::Reply { operation, step } => self.message("reply", operation, step),
            Activity::Assign(step) => self.plain("assign", step),
            Activity::Wait { deadline, step } => self.timed("wait", deadline.as_ref(), step),
            Activity::Empty(step) => self.plain("empty", step),
            Activity::If { test, condition, then, otherwise } => {
                self.branch(test, condition, then, otherwise)
            }
            Activity::While { origin, condition, invariants, body } => {
                let body = self.required(body, origin)?;
                Run::new(Shape::While(condition.clone(), invariants.clone(), body), origin.clone())
            }
            Activity::RepeatUntil { origin, body, condition, invariants } => {
                self.repeat_until(origin, body, condition, invariants)
            }
            Activity::ForEach { enter, counter, bound, first, last, invariants, body } => {
                self.for_each(enter, [(counter, first), (bound, last)], invariants, body)
            }
            Activity::Flow { enter, links, branches } => self.flow(enter, links, branches),
            Activity::Either(options) if options.is_empty() => refuse(&self.latest, "a choice has no option"),
            Activity::Either(options) => {
                let near = self.latest.clone();
                Run::choice(
                    options.iter().map(|option| self.required(option, &near)).collect::<Printing<_>>()?,
                )
            }
            Activity::Pick(arms) if arms.is_empty() => refuse(&self.latest, "a pick has no branch"),
            Activity::Pick(arms) => {
                Run::choice(arms.iter().map(|arm| self.arm(arm)).collect::<Printing<_>>()?)
            }
        }
    }

    fn invoke(&mut self, operation: &Operation, step: &Step, catches: &[Catch]) -> Printing<Run> {
        let mut outcomes = vec![self.message("invoke", operation, step)?];
        for catch in catches {
            outcomes.push(self.catch(catch, &step.links)?);
        }
        if outcomes.len() > WIDEST {
            let faults = Run::choice(outcomes.split_off(1))?;
            outcomes.push(faults);
        }
        Run::choice(outcomes)
    }

    fn catch(&mut self, Catch { fault, step, handler }: &Catch, links: &Links) -> Printing<Run> {
        if !(step.links.targets.is_empty() && step.links.join.is_true() && step.links.sources.is_empty()) {
            return refuse(&step.origin, "the step of a catch cannot have links of its own");
        }
        let site = self.events.site(&step.origin);
        let held = Step { links: Links { sources: vec![], ..links.clone() }, ..step.clone() };
        let fault = self.add(match fault {
            Some(fault) => Events::event_at("catch", &site, &held).field(fault),
            None => Events::event_at("catchAll", &site, &held),
        })?;
        let mut parts = Vec::from_iter([fault].into_iter().chain(self.activity(handler)?));
        if !links.sources.is_empty() {
            let mut closing = Step::new(step.origin.clone());
            closing.origin.description += ": handled";
            closing.links.sources = links.sources.clone();
            parts.push(self.add(Events::event_at("empty", &site, &closing))?);
        }
        Run::sequence(parts)
    }

    fn branch(
        &mut self,
        test: &Step,
        condition: &Expr,
        then: &Activity,
        otherwise: &Activity,
    ) -> Printing<Run> {
        let site = self.events.site(&test.origin);
        let mut arms = vec![];
        for (kind, value, body) in [("if", true, then), ("else", false, otherwise)] {
            let decision = self.add(Events::event_at(kind, &site, test).deciding(condition, value))?;
            arms.push(decision.then(self.activity(body)?)?);
        }
        Run::choice(arms)
    }

    fn repeat_until(
        &mut self,
        origin: &Origin,
        body: &Activity,
        until: &Expr,
        invariants: &[Claim],
    ) -> Printing<Run> {
        let first = self.required(body, origin)?;
        // In a branch, the position must tell the first round from the others.
        let again = if self.events.branch.is_some() { self.required(body, origin)? } else { first.clone() };
        let unmet = Expr::unfolded(Op::Not, vec![until.clone()]);
        Run::sequence([first, Run::new(Shape::While(unmet, invariants.to_vec(), again), origin.clone())?])
    }

    fn for_each(
        &mut self,
        enter: &Step,
        range: [(&Name, &Expr); 2],
        invariants: &[Claim],
        body: &Activity,
    ) -> Printing<Run> {
        let [(counter, _), (bound, _)] = range;
        let start = self.events.event("assign", enter);
        let start = self.add(start.assigning(range.map(|(name, value)| (name.clone(), value.clone()))))?;
        let body = self.required(body, &enter.origin)?;
        let mut next = Step::new(enter.origin.clone());
        next.origin.description += ": next round";
        let next = self.events.event("assign", &next);
        let next = self.add(next.assigning([(counter.clone(), Expr::var(counter) + Expr::int(1))]))?;
        let (test, round) = (Expr::var(counter).le(Expr::var(bound)), Run::sequence([body, next])?);
        Run::sequence([
            start,
            Run::new(Shape::While(test, invariants.to_vec(), round), enter.origin.clone())?,
        ])
    }

    fn flow(&mut self, enter: &Step, links: &[Name], branches: &[Activity]) -> Printing<Run> {
        let branches: Vec<&Activity> = branches.iter().filter(|branch| !branch.is_nothing()).collect();
        let racing = if branches.len() > 1 { branches.len() } else { 0 };
        let positions: Vec<Name> = (0..racing).map(|_| self.events.position()).collect();
        let start = (self.events.event("flow", enter))
            .assigning(positions.iter().map(|position| (position.clone(), Expr::int(0))))
            .assigning(links.iter().map(|link| (link.clone(), Expr::none())));
        let start = self.add(start)?;
        if positions.is_empty() {
            return start.then(branches.first().map(|only| self.required(only, &enter.origin)).transpose()?);
        }
        let outer = self.events.branch.take();
        let mut parts = vec![];
        for (branch, position) in branches.into_iter().zip(positions) {
            self.events.branch = Some((position, 0));
            parts.push(self.required(branch, &enter.origin)?);
        }
        self.events.branch = outer;
        start.then(Some(Run { origin: enter.origin.clone(), ..Run::balanced(parts, WIDEST, Shape::Join)? }))
    }

    fn arm(&mut self, Arm { trigger, step, body }: &Arm) -> Printing<Run> {
        let event = match trigger {
            Trigger::OnMessage(operation) => self.message("onMessage", operation, step)?,
            Trigger::OnAlarm(deadline) => self.timed("onAlarm", deadline.as_ref(), step)?,
        };
        event.then(self.activity(body)?)
    }
}
