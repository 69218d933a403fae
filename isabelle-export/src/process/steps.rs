//! Takes an event apart into its label, links, guard and updates.

use super::{Reader, Reading};
use picert_checker::*;

type Assignments<'a> = &'a [(Var, Term)];

#[derive(Clone, Default, PartialEq)]
pub struct Links {
    pub targets: Vec<Var>,
    /// Conjuncts.
    pub join: Vec<Term>,
    /// Each with its transition condition.
    pub sources: Vec<(Var, Term)>,
}

#[derive(Clone)]
pub struct Effect<'a> {
    pub params: &'a [Var],
    /// Conjuncts.
    pub guard: Vec<Term>,
    pub updates: Assignments<'a>,
}

pub struct Step<'a> {
    /// The activity's name.
    pub site: &'a str,
    /// The rest of the label: a partner link and an operation, or a fault.
    pub fields: Vec<&'a str>,
    pub links: Links,
    pub effect: Effect<'a>,
}

/// What a timer with a deadline has beside the effect of its step.
pub struct Timer {
    pub clock: Var,
    pub deadline: Term,
}

/// The first part of an event's name.
pub fn kind(event: &Event) -> &str {
    event.name.split("__").next().unwrap_or_default()
}

fn field_count(kind: &str) -> usize {
    match kind {
        "invoke" | "receive" | "reply" | "onMessage" => 2,
        "catch" => 1,
        _ => 0,
    }
}

impl<'a> Reader<'a> {
    /// The step's own assignments, and those that set its links.
    pub(super) fn body(&self, event: &Event) -> Option<(Assignments<'a>, Assignments<'a>)> {
        let assignments = |id: CommandId| match &self.model.commands[id.index()] {
            Command::Basic(assignments) => Some(assignments.as_slice()),
            _ => None,
        };
        match self.model.commands[event.body.index()] {
            Command::Seq(first, second) => {
                Some((assignments(first)?, assignments(second).filter(|fired| !fired.is_empty())?))
            }
            _ => Some((assignments(event.body)?, &[])),
        }
    }

    pub(super) fn conjuncts(&self, formula: Term) -> Vec<Term> {
        match self.logic.op(formula) {
            Op::And => self.logic.args(formula).to_vec(),
            Op::Bool(true) => vec![],
            _ => vec![formula],
        }
    }

    pub(super) fn variable(&self, term: Term) -> Option<Var> {
        if let Op::Var(var) = self.logic.op(term) { Some(*var) } else { None }
    }

    pub(super) fn operands(&self, op: Op, term: Term) -> &'a [Term] {
        if *self.logic.op(term) == op { self.logic.args(term) } else { &[] }
    }

    pub(super) fn is_unset_link(&self, link: Var, value: Term) -> bool {
        self.links.contains(&link) && matches!(self.logic.op(value), Op::None(_))
    }

    /// The link of `link != none`.
    fn target(&self, conjunct: Term) -> Option<Var> {
        let &[link, none] = self.operands(Op::Eq, *self.operands(Op::Not, conjunct).first()?) else {
            return None;
        };
        self.variable(link).filter(|&link| self.is_unset_link(link, none))
    }

    pub(super) fn step(&self, event: &'a Event) -> Reading<Step<'a>> {
        self.step_with_links_in(event, usize::MAX)
    }

    /// Only the first `most` conjuncts of the guard may be read as targets and join condition.
    pub(super) fn step_with_links_in(&self, event: &'a Event, most: usize) -> Reading<Step<'a>> {
        let wrong = |cause: &str| format!("the event `{}` {cause}", event.name);
        let label: Vec<&str> = event.name.split("__").collect();
        if label.len() != 2 + field_count(label[0]) {
            return Err(wrong("has no activity's label as its name"));
        }
        if !event.atomic || event.pre != Term::TRUE || event.post != Term::TRUE {
            return Err(wrong("is not atomic, or has a `pre` or `post`"));
        }
        let (updates, fired) = self.body(event).ok_or_else(|| wrong("is not one or two assignments"))?;
        let source = |&(link, value): &(Var, Term)| {
            let condition = *self.operands(Op::Some, value).first()?;
            let reads_input = event.params.iter().any(|&param| self.logic.mentions(condition, param));
            (self.logic.sort_of(condition) == Sort::BOOL && !reads_input).then_some((link, condition))
        };
        let sources = fired.iter().map(source).collect::<Option<Vec<_>>>();
        let sources = sources.ok_or_else(|| wrong("has a second assignment that does not set links"))?;

        let mut guard = self.conjuncts(event.guard);
        let leading = &guard[..most.min(guard.len())];
        let targets: Vec<Var> = leading.iter().map_while(|&conjunct| self.target(conjunct)).collect();
        let is_about_targets = |conjunct: &Term| {
            !targets.is_empty() && self.logic.free_vars(*conjunct).iter().all(|var| targets.contains(var))
        };
        let join: Vec<Term> = leading[targets.len()..].iter().copied().take_while(is_about_targets).collect();
        guard.drain(..targets.len() + join.len());
        Ok(Step {
            site: label[1],
            fields: label[2..].to_vec(),
            links: Links { targets, join, sources },
            effect: Effect { params: &event.params, guard, updates },
        })
    }

    /// Takes the reading of the clock out of the effect, if it has one.
    pub(super) fn timer(&self, effect: &mut Effect<'a>) -> Option<Timer> {
        let (&[now], &[monotone, due, ..]) = (effect.params, effect.guard.as_slice()) else { return None };
        let (&(clock, reading), updates) = effect.updates.split_last()?;
        let before_now = |conjunct| match *self.operands(Op::Le, conjunct) {
            [time, right] if right == reading => Some(time),
            _ => None,
        };
        let (last_reading, deadline) = (before_now(monotone)?, before_now(due)?);
        let guard = effect.guard[2..].to_vec();
        let others =
            [guard.clone(), updates.iter().map(|update| update.1).collect(), vec![deadline]].concat();
        if self.variable(reading) != Some(now)
            || self.variable(last_reading) != Some(clock)
            || others.iter().any(|&term| self.logic.mentions(term, now))
        {
            return None;
        }
        *effect = Effect { params: &[], guard, updates };
        Some(Timer { clock, deadline })
    }
}
