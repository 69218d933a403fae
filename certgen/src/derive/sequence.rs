//! Chains derivations: sequences, and the binding and release of logical variables.

use super::Deriver;
use super::checkpoint::Checkpoint;
use super::interference::Context;
use super::known::{Known, Outcome};
use crate::vocabulary::{Occasion, Site};
use picert_checker::*;
use picert_frontend::Span;

/// An inference, with its postconditions in a form that the derivation can go on from.
#[derive(Clone, Debug)]
pub struct Derived {
    pub inference: u32,
    /// Means nothing if a `Target` was set.
    pub normal: Outcome,
    pub abrupt: Outcome,
}

/// A postcondition that is fixed in advance, such as a loop invariant. Each branch then meets it
/// by itself, which spares a disjunction and tells which branch fails.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub post: Term,
    pub occasion: Occasion,
}

impl Derived {
    pub fn without_exceptions(inference: u32, normal: Outcome) -> Derived {
        Derived { inference, normal, abrupt: Known::unreachable().into() }
    }
}

impl Deriver<'_> {
    pub(super) fn span(&self, subject: Subject) -> Span {
        match subject {
            Subject::Parallel => self.source.span,
            Subject::System(id) => self.source.systems[id.index()].span,
            Subject::Program(id) | Subject::Atomic(id) => self.source.commands[id.index()].span,
        }
    }

    pub(super) fn site(&self, occasion: Occasion, subject: Subject) -> Site {
        Site { occasion, span: self.span(subject) }
    }

    fn halves(&self, cx: &Context, subject: Subject) -> Option<(Subject, Subject)> {
        match subject {
            Subject::System(id) => match self.model.systems[id.index()] {
                System::Seq(first, second) => Some((Subject::System(first), Subject::System(second))),
                _ => None,
            },
            Subject::Program(id) | Subject::Atomic(id) => match self.model.commands[id.index()] {
                Command::Seq(first, second) => Some((cx.subject(first), cx.subject(second))),
                _ => None,
            },
            Subject::Parallel => None,
        }
    }

    /// Derives a judgement with the precondition `pre`, which implies `start`.
    pub(super) fn run(
        &mut self,
        cx: &Context,
        subject: Subject,
        pre: Term,
        start: Outcome,
        target: Option<Target>,
    ) -> Result<Derived> {
        let (mut reached, mut parts, mut thrown) = (start.clone(), vec![], vec![]);
        let length = std::iter::successors(Some(subject), |&rest| Some(self.halves(cx, rest)?.1)).count();
        let (mut rest, mut history) = (subject, self.history(&start.known, length));
        loop {
            let halves = self.halves(cx, rest);
            let part = match halves {
                Some((first, _)) => self.part(cx, first, &reached.known, None)?,
                None => self.part(cx, rest, &reached.known, target)?,
            };
            thrown.push(part.abrupt.under(&reached.vars));
            reached = part.normal.under(&reached.vars);
            let Some((_, second)) = halves else {
                parts.push((rest, part, None));
                break;
            };
            parts.push((rest, part, self.checkpoint(cx, &mut history, &mut reached)?));
            rest = second;
        }
        // The variables stay free to the end and are bound once, in the common postcondition.
        let thrown = self.either(&thrown)?;
        let (post, abrupt) = (self.post_of(&reached, target)?, self.closed(&thrown)?);
        let mut inference = None;
        for (whole, part, checkpoint) in parts.into_iter().rev() {
            let own = self.conclusion(part.inference);
            let site = self.site(Occasion::Arrival, own.subject);
            inference = Some(match inference {
                None => self.weaken(part.inference, Judgement { post, abrupt, ..own }, site),
                Some(mut rest) => {
                    if let Some(Checkpoint { earlier, fresh }) = checkpoint {
                        rest = self.enter(rest, earlier, &fresh, site)?;
                    }
                    let first = self.weaken(part.inference, Judgement { abrupt, ..own }, site);
                    let second = self.release(rest, &part.normal.vars, site)?;
                    self.infer(Rule::Seq, cx.judgement(whole, own.pre, post, abrupt), &[first, second], site)
                }
            });
        }
        let inference = inference.expect("there is a last part");
        let inference = self.enter(inference, pre, &start.vars, self.site(Occasion::Arrival, subject))?;
        Ok(Derived { inference, normal: reached, abrupt: thrown })
    }

    /// `run` from `known && test`, which is how the rules pass a test to a premise.
    pub(super) fn run_if(
        &mut self,
        cx: &Context,
        subject: Subject,
        known: &Known,
        tests: &[Term],
        target: Option<Target>,
    ) -> Result<Derived> {
        let before = self.term(known)?;
        let pre = self.logic.and(&[&[before], tests].concat())?;
        let start = self.settle(cx, known.and(tests).into())?;
        self.run(cx, subject, pre, start, target)
    }

    /// Derives a judgement whose precondition is exactly `known`.
    pub(super) fn part(
        &mut self,
        cx: &Context,
        subject: Subject,
        known: &Known,
        target: Option<Target>,
    ) -> Result<Derived> {
        if self.halves(cx, subject).is_some() {
            let pre = self.term(known)?;
            return self.run(cx, subject, pre, known.clone().into(), target);
        }
        let derived = match subject {
            Subject::System(id) => self.system(cx, id, known, target)?,
            Subject::Program(id) | Subject::Atomic(id) => self.hinted_command(cx, id, known, target)?,
            Subject::Parallel => unreachable!("the whole system is no part of anything"),
        };
        let Some(Target { post, occasion }) = target else {
            return self.end_in(derived.inference, derived.normal.under(&[]), derived.abrupt, None);
        };
        let wanted = Judgement { post, ..self.conclusion(derived.inference) };
        let inference = self.weaken(derived.inference, wanted, self.site(occasion, subject));
        Ok(Derived { inference, ..derived })
    }

    pub(super) fn post_of(&mut self, normal: &Outcome, target: Option<Target>) -> Result<Term> {
        target.map_or_else(|| self.closed(normal), |target| Ok(target.post))
    }

    /// Turns the precondition `p` into `exists vars :: p`.
    fn release(&mut self, inference: u32, vars: &[Var], site: Site) -> Result<u32> {
        if vars.is_empty() {
            return Ok(inference);
        }
        let own = self.conclusion(inference);
        let pre = self.logic.exists(vars, own.pre)?;
        Ok(self.infer(Rule::Exists, Judgement { pre, ..own }, &[inference], site))
    }

    /// Replaces the precondition `p` by `pre`, which implies `exists vars :: p`.
    pub(super) fn enter(&mut self, inference: u32, pre: Term, vars: &[Var], site: Site) -> Result<u32> {
        let released = self.release(inference, vars, site)?;
        Ok(self.weaken(released, Judgement { pre, ..self.conclusion(released) }, site))
    }

    /// Weakens the postconditions to these outcomes.
    pub(super) fn end_in(
        &mut self,
        inference: u32,
        normal: Outcome,
        abrupt: Outcome,
        target: Option<Target>,
    ) -> Result<Derived> {
        let own = self.conclusion(inference);
        let wanted = Judgement { post: self.post_of(&normal, target)?, abrupt: self.closed(&abrupt)?, ..own };
        let inference = self.weaken(inference, wanted, self.site(Occasion::Arrival, own.subject));
        Ok(Derived { inference, normal, abrupt })
    }

    /// `inner` starts from an assertion that holds for some `vars` whenever `known` does. If there
    /// is a target, `inner` has met it.
    pub(super) fn bind(
        &mut self,
        known: &Known,
        vars: &[Var],
        inner: Derived,
        target: Option<Target>,
        site: Site,
    ) -> Result<Derived> {
        let closed =
            self.end_in(inner.inference, inner.normal.under(vars), inner.abrupt.under(vars), target)?;
        let pre = self.term(known)?;
        Ok(Derived { inference: self.enter(closed.inference, pre, vars, site)?, ..closed })
    }

    /// Gives the branches the same postconditions, and returns their inferences and those.
    pub(super) fn merge(
        &mut self,
        cx: &Context,
        branches: [Derived; 2],
        target: Option<Target>,
    ) -> Result<[Derived; 2]> {
        let normal = match target {
            Some(_) => Outcome::default(),
            None => {
                let either = self.either(&branches.clone().map(|branch| branch.normal))?;
                self.settle(cx, either)?
            }
        };
        let abrupt = self.either(&branches.clone().map(|branch| branch.abrupt))?;
        let [left, right] =
            branches.map(|branch| self.end_in(branch.inference, normal.clone(), abrupt.clone(), target));
        Ok([left?, right?])
    }

    /// Applies a rule whose conclusion has the postconditions of its last premise.
    pub(super) fn conclude(
        &mut self,
        rule: Rule,
        subject: Subject,
        known: &Known,
        premises: &[Derived],
    ) -> Result<Derived> {
        let last = premises.last().expect("there is a premise");
        let conclusion = Judgement { subject, pre: self.term(known)?, ..self.conclusion(last.inference) };
        let numbers: Vec<u32> = premises.iter().map(|premise| premise.inference).collect();
        let inference = self.infer(rule, conclusion, &numbers, self.site(Occasion::Step, subject));
        Ok(Derived { inference, ..last.clone() })
    }
}
