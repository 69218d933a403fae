//! Event systems.

use super::Deriver;
use super::footprint::Vars;
use super::interference::Context;
use super::known::{Known, Outcome};
use super::loops::Loop;
use super::sequence::{Derived, Target};
use crate::vocabulary::{Clause, Occasion, Site};
use picert_checker::*;

/// One of the branches that the user wrote in a join.
struct Branch {
    system: SystemId,
    assigned: Vars,
    rely: Vec<Term>,
}

impl Deriver<'_> {
    /// It may or may not have met the target.
    pub(super) fn system(
        &mut self,
        cx: &Context,
        id: SystemId,
        known: &Known,
        target: Option<Target>,
    ) -> Result<Derived> {
        let subject = Subject::System(id);
        match self.model.systems[id.index()] {
            System::Event(event) => self.event(cx, subject, event, known, target),
            System::Triggered(body) => {
                let body = self.part(cx, Subject::Program(body), known, target)?;
                let body = self.end_in(body.inference, body.normal, Known::unreachable().into(), target)?;
                self.conclude(Rule::TrgEvt, subject, known, &[body])
            }
            System::Seq(..) => self.part(cx, subject, known, target),
            System::Choice(left, right) => {
                let left = self.part(cx, Subject::System(left), known, target)?;
                let right = self.part(cx, Subject::System(right), known, target)?;
                let branches = self.merge(cx, [left, right], target)?;
                self.conclude(Rule::Choice, subject, known, &branches)
            }
            System::Join(..) => self.join(cx, id, known),
            System::Iter(test, body) => {
                let invariant = &self.source.systems[id.index()].invariant;
                let (assigned, body) =
                    (self.footprints.system(body, &self.source.restored), Subject::System(body));
                self.repeat(
                    cx,
                    known,
                    &Loop { subject, test, variant: None, body, assigned, invariant, old: &[] },
                )
            }
        }
    }

    fn event(
        &mut self,
        cx: &Context,
        subject: Subject,
        id: EventId,
        known: &Known,
        target: Option<Target>,
    ) -> Result<Derived> {
        let (event, source) = (&self.model.events[id.index()], &self.source.events[id.index()]);
        let site = Site { occasion: Occasion::Step, span: source.span };
        let (pre, post) =
            (self.written(Clause::Pre, &source.pre)?, self.written(Clause::Post, &source.post)?);
        let guard = if *self.logic.op(event.guard) == Op::And {
            self.logic.args(event.guard)
        } else {
            &[event.guard]
        };
        let about_arguments: Vec<Term> =
            guard.iter().copied().filter(|&part| !self.reads_state(part)).collect();
        self.require_stable(cx, &[], &pre, source.span)?;
        self.require_stable(cx, &about_arguments, &post, source.span)?;

        let before = self.term(known)?;
        let (rule, premise, vars, normal, after) = if event.atomic {
            let body = self.atomic_body(cx, known, event.guard, [&pre, &post], event.body)?;
            let normal = self.hide(&body.normal, &event.params)?;
            let after = self.closed(&normal)?;
            let claimed = self.logic.and(&[after, event.post])?;
            (Rule::AtomEvt, self.commit(&body, claimed, Term::FALSE, site)?, body.before, normal, after)
        } else {
            let triggered = self.logic.and(&[before, event.guard])?;
            let start = self.settle(cx, known.and(&[event.guard]).and(&pre).into())?;
            let inner = match target {
                Some(target) => Some(Target {
                    post: self.logic.and(&[&[target.post], post.as_slice()].concat())?,
                    ..target
                }),
                None => None,
            };
            let body = self.run(cx, Subject::Program(event.body), triggered, start, inner)?;
            let normal = Outcome { known: body.normal.known.and(&post), ..body.normal };
            let normal = self.hide(&normal, &event.params)?;
            let after = self.post_of(&normal, target)?;
            let wanted = cx.judgement(
                Subject::Program(event.body),
                triggered,
                self.logic.and(&[after, event.post])?,
                Term::FALSE,
            );
            let premise = self.weaken(body.inference, wanted, Site { occasion: Occasion::Arrival, ..site });
            (Rule::BasicEvt, premise, vec![], normal, after)
        };
        let conclusion = cx.judgement(subject, before, after, Term::FALSE);
        let inference = self.infer(rule, conclusion, &[premise], self.site(Occasion::Arrival, subject));
        Ok(Derived::without_exceptions(self.with_vars(inference, vars), normal))
    }

    fn join(&mut self, cx: &Context, id: SystemId, known: &Known) -> Result<Derived> {
        let (mut branches, mut pending) = (vec![], vec![id]);
        while let Some(system) = pending.pop() {
            match (&self.source.systems[system.index()].branch, &self.model.systems[system.index()]) {
                (Some(contract), _) if system != id => {
                    let rely = self.written(Clause::Rely, &contract.rely)?;
                    branches.push(Branch { system, assigned: self.footprints.system(system, &[]), rely });
                }
                (_, &System::Join(left, right)) => pending.extend([right, left]),
                _ => unreachable!("each operand of a join is a branch or a join of branches"),
            }
        }
        let joined = self.join_of(cx, cx, id, &branches, 0..branches.len(), known)?;
        let normal = self.settle(cx, joined.normal)?;
        let wanted = cx.judgement(Subject::System(id), self.term(known)?, self.closed(&normal)?, Term::FALSE);
        let inference = self.weaken(joined.inference, wanted, self.site(Occasion::Arrival, wanted.subject));
        Ok(Derived::without_exceptions(inference, normal))
    }

    /// Applies RG-Join to `group`, the branches under `id`, which together run in `own`.
    fn join_of(
        &mut self,
        outer: &Context,
        own: &Context,
        id: SystemId,
        all: &[Branch],
        group: std::ops::Range<usize>,
        known: &Known,
    ) -> Result<Derived> {
        let System::Join(_, rest) = self.model.systems[id.index()] else { unreachable!("a group is a join") };
        let left = self.branch(outer, all, group.start, known)?;
        let others = group.start + 1..group.end;
        let right = if others.len() == 1 {
            self.branch(outer, all, others.start, known)?
        } else {
            let cx = self.among(outer, all, others.clone(), None)?;
            self.join_of(outer, &cx, rest, all, others, known)?
        };
        let (first, second) = (self.conclusion(left.inference), self.conclusion(right.inference));
        let (pre, post) =
            (self.logic.and(&[first.pre, second.pre])?, self.logic.and(&[first.post, second.post])?);
        let conclusion = own.judgement(Subject::System(id), pre, post, Term::FALSE);
        let site = self.site(Occasion::Composition, conclusion.subject);
        let inference = self.infer(Rule::Join, conclusion, &[left.inference, right.inference], site);
        Ok(Derived::without_exceptions(inference, Self::both(&left.normal, &right.normal)))
    }

    /// The context of some branches, whose siblings are the rest. Without `guar` they guarantee
    /// what those rely on.
    fn among(
        &mut self,
        outer: &Context,
        all: &[Branch],
        group: std::ops::Range<usize>,
        guar: Option<Vec<Term>>,
    ) -> Result<Context> {
        let (members, siblings) = (&all[group.clone()], all[..group.start].iter().chain(&all[group.end..]));
        let foreign: Vars = siblings.clone().flat_map(|sibling| sibling.assigned.iter().copied()).collect();
        let mut cx = outer.clone();
        cx.cells.retain(|own| !foreign.contains(&own.0));
        let rely: Vec<Term> = members.iter().flat_map(|member| member.rely.iter().copied()).collect();
        self.set_rely(&mut cx, &rely, self.span(Subject::System(members[0].system)))?;
        let untouched =
            self.state.iter().copied().filter(|var| !members.iter().any(|m| m.assigned.contains(var)));
        let mut duties = vec![self.all_stay(untouched.collect::<Vec<Var>>())?];
        duties.extend(
            guar.unwrap_or_else(|| siblings.flat_map(|sibling| sibling.rely.iter().copied()).collect()),
        );
        self.set_guarantee(&mut cx, &duties)?;
        Ok(cx)
    }

    fn branch(&mut self, outer: &Context, all: &[Branch], position: usize, known: &Known) -> Result<Derived> {
        let (subject, source) =
            (Subject::System(all[position].system), &self.source.systems[all[position].system.index()]);
        let contract = source.branch.as_ref().expect("a branch has a contract");
        let guar = contract.guar.as_ref().map(|guar| self.written(Clause::Guar, guar)).transpose()?;
        let cx = self.among(outer, all, position..position + 1, guar)?;
        let (pre, post) =
            (self.written(Clause::Pre, &contract.pre)?, self.written(Clause::Post, &contract.post)?);
        self.require_stable(&cx, &[], &pre, source.span)?;
        self.require_stable(&cx, &[], &post, source.span)?;
        let start = self.settle(&cx, known.and(&pre).into())?;
        let before = self.closed(&start)?;
        let body = self.run(&cx, subject, before, start, None)?;
        let normal = Outcome { known: body.normal.known.and(&post), ..body.normal };
        self.end_in(body.inference, normal, body.abrupt, None)
    }
}
