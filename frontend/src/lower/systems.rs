//! The event systems in `run`.

use super::commands::{Depth, MAX_NESTING};
use super::statements::Flow;
use super::{Lowering, Place};
use crate::diagnostic::{Checked, Diagnostic, Failure};
use crate::syntax::{self, Branch, SystemKind, clauses_of};
use crate::{Conjunct, Span, SystemSource};
use picert_checker::{System, SystemId, Term};

/// How deep the systems nest if all their lists nest to the right.
fn nesting(systems: &[syntax::System]) -> usize {
    let of_list = |parts: Vec<&[syntax::System]>| {
        let levels = |position: usize| (position + 1).min(parts.len() - 1);
        parts.iter().enumerate().map(|(position, part)| levels(position) + nesting(part)).max()
    };
    let of_one = |system: &syntax::System| match &system.kind {
        SystemKind::Event(_) | SystemKind::Do(_) => None,
        SystemKind::Choose(options) => of_list(options.iter().map(Vec::as_slice).collect()),
        SystemKind::Join(branches) => of_list(branches.iter().map(|branch| branch.body.as_slice()).collect()),
        SystemKind::Iterate(_, _, body) => Some(1 + nesting(body)),
    };
    let depths = systems
        .iter()
        .zip(1..)
        .map(|(system, number)| of_one(system).unwrap_or(0) + usize::from(number < systems.len()));
    depths.max().unwrap_or(0)
}

impl<'a> Lowering<'a> {
    /// A whole `run`. Choices nest to the right, on which digests depend, unless that is too deep.
    pub fn whole_run(&mut self, systems: &'a [syntax::System], pre: &[Conjunct]) -> Checked<SystemId> {
        self.balance_choices = nesting(systems) > MAX_NESTING;
        self.systems(systems, pre)
    }

    fn balanced_choice(&mut self, options: &[Option<SystemId>], span: Span) -> Checked<SystemId> {
        if let [only] = options {
            return only.ok_or(Failure::Reported);
        }
        let (left, right) = options.split_at(options.len() / 2);
        let choice = System::Choice(self.balanced_choice(left, span)?, self.balanced_choice(right, span)?);
        self.add_system(choice, span)
    }

    /// The systems in sequence. `pre` is that of the enclosing branch or component.
    fn systems(&mut self, systems: &'a [syntax::System], pre: &[Conjunct]) -> Checked<SystemId> {
        let parts = systems.iter().map(|system| self.attempt(|this| this.system(system, pre))).collect();
        self.nest_right(parts, System::Seq, None)
    }

    /// `combine(a, combine(b, c))`, unless a part has an error. Without a span, each takes its first part's.
    fn nest_right(
        &mut self,
        parts: Vec<Option<SystemId>>,
        combine: fn(SystemId, SystemId) -> System,
        span: Option<Span>,
    ) -> Checked<SystemId> {
        let mut parts = parts.into_iter().collect::<Option<Vec<SystemId>>>().ok_or(Failure::Reported)?;
        let last = parts.pop().expect("the parser admits no empty block");
        parts.into_iter().rev().try_fold(last, |rest, first| {
            self.add_system(combine(first, rest), span.unwrap_or(self.source.systems[first.index()].span))
        })
    }

    fn add_system(&mut self, system: System, span: Span) -> Checked<SystemId> {
        let depth = |id: SystemId| self.system_depths[id.index()];
        let depth = match system {
            System::Event(_) | System::Triggered(_) => Depth::default(),
            System::Seq(first, rest) => Depth::sequence(depth(first), depth(rest)),
            System::Choice(left, right) | System::Join(left, right) => {
                Depth::around([depth(left), depth(right)])
            }
            System::Iter(_, body) => Depth::around([depth(body)]),
        };
        self.system_depths.push(depth.bounded("event systems", span)?);
        self.model.systems.push(system);
        self.source.systems.push(SystemSource { span, ..Default::default() });
        Ok(SystemId(self.model.systems.len() as u32 - 1))
    }

    fn system(&mut self, system: &'a syntax::System, pre: &[Conjunct]) -> Checked<SystemId> {
        let (span, scope) = (system.span, &self.own().scope.clone());
        match &system.kind {
            SystemKind::Event(name) => match self.own().events.get(&name.text).copied() {
                Some(event) => self.add_system(System::Event(event.ok_or(Failure::Reported)?), span),
                None => Diagnostic::error(span, format!("this component has no event `{}`", name.text))
                    .suggest(&name.text, self.own().events.names())
                    .fail(),
            },
            SystemKind::Do(statements) => {
                let body = self.event_body(statements, span, Flow::event(false), scope)?;
                self.add_system(System::Triggered(body), span)
            }
            SystemKind::Choose(options) => {
                let parts: Vec<_> =
                    options.iter().map(|option| self.attempt(|this| this.systems(option, pre))).collect();
                match self.balance_choices {
                    true => self.balanced_choice(&parts, span),
                    false => self.nest_right(parts, System::Choice, Some(span)),
                }
            }
            SystemKind::Join(branches) => {
                let parts: Vec<_> =
                    branches.iter().map(|branch| self.attempt(|this| this.branch(branch))).collect();
                self.expect_separate_frames(parts.iter().flatten().copied(), span)?;
                self.nest_right(parts, System::Join, Some(span))
            }
            SystemKind::Iterate(written, invariants, body) => {
                let lower_test =
                    |test| self.attempt(|this| this.formula(test, Place::state("a loop's test"), scope));
                let test = written.as_ref().and_then(lower_test).unwrap_or(Term::TRUE);
                let invariant = match written.is_none() && invariants.is_empty() {
                    true => pre.to_vec(),
                    false => {
                        self.conjuncts(invariants, Place::state("the invariant of a loop of events"), scope)
                    }
                };
                let body = self.systems(body, pre)?;
                let id = self.add_system(System::Iter(test, body), span)?;
                self.source.systems[id.index()].invariant = invariant;
                Ok(id)
            }
        }
    }

    fn branch(&mut self, branch: &'a Branch) -> Checked<SystemId> {
        let scope = self.own().scope.clone();
        let contract = self.contract(|clause| clauses_of(&branch.clauses, clause).collect(), &scope);
        let id = self.systems(&branch.body, &contract.pre)?;
        self.source.systems[id.index()].branch = Some(contract);
        Ok(id)
    }
}
