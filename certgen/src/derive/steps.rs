//! Commands that change the state in one step.

use super::Deriver;
use super::footprint::Vars;
use super::interference::Context;
use super::known::{Known, Outcome};
use super::sequence::Derived;
use crate::vocabulary::{Occasion, Site};
use picert_checker::*;

/// A body that runs in one step, derived up to its last rule of consequence.
pub struct AtomicBody {
    inference: u32,
    /// The rule's fresh variables for the state before the step.
    pub before: Vec<Var>,
    /// That the step satisfies the guarantee.
    pub allowed: Term,
    /// What is known afterwards, stable under the rely.
    pub normal: Outcome,
    pub abrupt: Outcome,
}

impl Deriver<'_> {
    fn after_assignment(
        &mut self,
        cx: &Context,
        known: &Known,
        assignments: &[(Var, Term)],
    ) -> Result<Outcome> {
        let (mut raw, _) = self.assign(known, assignments)?;
        if !cx.atomic {
            raw.known = raw.known.and(&[self.invariants]);
        }
        Ok(self.settle_after(cx, raw, assignments, &Vars::new())?.0)
    }

    fn leaf(
        &mut self,
        cx: &Context,
        rule: Rule,
        id: CommandId,
        known: &Known,
        after: Outcome,
    ) -> Result<Derived> {
        let conclusion = cx.judgement(cx.subject(id), self.term(known)?, self.closed(&after)?, Term::FALSE);
        let inference = self.infer(rule, conclusion, &[], self.site(Occasion::Step, cx.subject(id)));
        Ok(Derived::without_exceptions(inference, after))
    }

    pub(super) fn basic(
        &mut self,
        cx: &Context,
        rule: Rule,
        id: CommandId,
        known: &Known,
        test: Term,
        assignments: &[(Var, Term)],
    ) -> Result<Derived> {
        let after = self.after_assignment(cx, &known.and(&[test]), assignments)?;
        self.leaf(cx, rule, id, known, after)
    }

    pub(super) fn havoc(
        &mut self,
        cx: &Context,
        id: CommandId,
        known: &Known,
        vars: &[Var],
        relation: Term,
    ) -> Result<Derived> {
        let values = self.fresh_copies(vars)?;
        let primed: Vec<Var> = vars.iter().map(|&var| self.logic.next_of(var)).collect();
        let chosen = self.logic.rename(relation, &primed, &values)?;
        let assignments: Vec<(Var, Term)> =
            vars.iter().copied().zip(self.logic.var_terms(&values)?).collect();
        let after = self.after_assignment(cx, &known.and(&[chosen]), &assignments)?;
        let after = self.hide(&after, &values)?;
        let derived = self.leaf(cx, Rule::Spec, id, known, after)?;
        Ok(Derived { inference: self.with_vars(derived.inference, values), ..derived })
    }

    pub(super) fn await_step(
        &mut self,
        cx: &Context,
        id: CommandId,
        known: &Known,
        test: Term,
        body: CommandId,
    ) -> Result<Derived> {
        let (model, hints) = (self.model, &self.source.commands[body.index()]);
        if let Command::Basic(assignments) = &model.commands[body.index()]
            && hints.before.is_empty()
            && hints.after.is_empty()
        {
            return self.basic(cx, Rule::AwaitBasic, id, known, test, assignments);
        }
        let (subject, body) = (cx.subject(id), self.atomic_body(cx, known, test, [&[], &[]], body)?);
        let (post, abrupt) = (self.closed(&body.normal)?, self.closed(&body.abrupt)?);
        let site = self.site(Occasion::Step, subject);
        let thrown = match rules::adapter(model.language).has_exceptions() {
            true => self.logic.and(&[abrupt, body.allowed])?,
            false => Term::FALSE,
        };
        let premise = self.commit(&body, post, thrown, site)?;
        let conclusion = cx.judgement(subject, self.term(known)?, post, abrupt);
        let inference = self.infer(Rule::Await, conclusion, &[premise], site);
        Ok(Derived {
            inference: self.with_vars(inference, body.before),
            normal: body.normal,
            abrupt: body.abrupt,
        })
    }

    /// Runs the body from `known && test`. `contract` is to be shown before and after it.
    pub(super) fn atomic_body(
        &mut self,
        cx: &Context,
        known: &Known,
        test: Term,
        contract: [&[Term]; 2],
        body: CommandId,
    ) -> Result<AtomicBody> {
        let (state, next) = (self.state.clone(), self.next.clone());
        let before = self.fresh_copies(&state)?;
        let mut equations = vec![];
        for (var, copy) in self.logic.var_terms(&state)?.into_iter().zip(self.logic.var_terms(&before)?) {
            equations.push(self.logic.eq(var, copy)?);
        }
        let (outer, starts_there) = (self.term(known)?, self.logic.and(&equations)?);
        let pre = self.logic.and(&[outer, test, starts_there])?;
        let allowed = self.logic.rename(
            cx.guar,
            &[state.as_slice(), &next].concat(),
            &[before.as_slice(), &state].concat(),
        )?;
        // The guarantee offers the invariants a second time, which would only double the search.
        let repeated = self.logic.rename(self.invariants, &state, &before)?;
        self.vocabulary.past.insert(repeated);

        let assigned = self.footprints.command(body, &[]);
        let (mut start, snapshot) = self.isolate(&known.and(&[test]).and(contract[0]), &assigned)?;
        let equations = start.known.present.len() - assigned.len();
        start.known.frame = start.known.present.drain(..equations).collect();
        start.known.frame.push(self.logic.substitute(starts_there, &snapshot)?);
        let inner = self.run(&cx.inside_step(), Subject::Atomic(body), pre, start, None)?;

        let normal = self.leave_step(cx, inner.normal, contract[1])?;
        let abrupt = self.leave_step(cx, inner.abrupt, &[])?;
        Ok(AtomicBody { inference: inner.inference, before, allowed, normal, abrupt })
    }

    fn leave_step(
        &mut self,
        cx: &Context,
        Outcome { vars, mut known }: Outcome,
        shown: &[Term],
    ) -> Result<Outcome> {
        if known.unreachable {
            return Ok(Known::unreachable().into());
        }
        // The frame ends in the equations about the rule's own variables, which must not escape.
        known.frame.pop();
        known.present.splice(..0, std::mem::take(&mut known.frame));
        self.settle(cx, Outcome { vars, known: known.and(&[self.invariants]).and(shown) })
    }

    /// The premise of the rule: the body ends in `post`, and the step satisfies the guarantee.
    pub(super) fn commit(&mut self, body: &AtomicBody, post: Term, abrupt: Term, site: Site) -> Result<u32> {
        let post = self.logic.and(&[post, body.allowed])?;
        Ok(self.weaken(body.inference, Judgement { post, abrupt, ..self.conclusion(body.inference) }, site))
    }
}
