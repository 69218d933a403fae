//! Commands that steer control.

use super::Deriver;
use super::interference::Context;
use super::known::{Known, Outcome};
use super::sequence::{Derived, Target};
use crate::vocabulary::Occasion;
use picert_checker::*;

impl Deriver<'_> {
    /// A command with the hints around it. It may or may not have met the target.
    pub(super) fn hinted_command(
        &mut self,
        cx: &Context,
        id: CommandId,
        known: &Known,
        target: Option<Target>,
    ) -> Result<Derived> {
        let source = &self.source.commands[id.index()];
        let (before, after) = (self.hinted(cx, &source.before)?, self.hinted(cx, &source.after)?);
        let mut derived = self.command(cx, id, &known.and(&before), target.filter(|_| after.is_empty()))?;
        if !after.is_empty() {
            let normal = Outcome { known: derived.normal.known.and(&after), ..derived.normal };
            derived = self.end_in(derived.inference, normal, derived.abrupt, None)?;
        }
        let (pre, site) = (self.term(known)?, self.site(Occasion::Arrival, cx.subject(id)));
        Ok(Derived { inference: self.enter(derived.inference, pre, &[], site)?, ..derived })
    }

    fn command(
        &mut self,
        cx: &Context,
        id: CommandId,
        known: &Known,
        target: Option<Target>,
    ) -> Result<Derived> {
        let (model, subject) = (self.model, cx.subject(id));
        match &model.commands[id.index()] {
            Command::Basic(assignments) => self.basic(cx, Rule::Basic, id, known, Term::TRUE, assignments),
            Command::Spec(vars, relation) => self.havoc(cx, id, known, vars, *relation),
            &Command::Await(test, body) if !cx.atomic => self.await_step(cx, id, known, test, body),
            &Command::Await(test, body) => self.guarded(cx, Rule::Await, id, known, test, body, target),
            &Command::Guard(_, test, body) => self.guarded(cx, Rule::Guard, id, known, test, body, target),
            &Command::While { test, variant, body } => self.while_loop(cx, id, known, test, variant, body),
            Command::Call(procedure, args) => self.call(cx, id, known, *procedure, args),
            Command::DynCom(bindings, body) => self.dyn_com(cx, id, known, bindings, *body, target),
            Command::Seq(..) => self.part(cx, subject, known, target),
            Command::Skip => self.finished(cx, Rule::Skip, id, known),
            Command::Throw => self.finished(cx, Rule::Throw, id, known),
            &Command::Cond(test, yes, no) => self.branching(cx, id, known, target, |this, known| {
                let fails = this.logic.not(test)?;
                let yes = this.run_if(cx, cx.subject(yes), known, &[test], target)?;
                let no = this.run_if(cx, cx.subject(no), known, &[fails], target)?;
                let branches = this.merge(cx, [yes, no], target)?;
                this.conclude(Rule::Cond, subject, known, &branches)
            }),
            &Command::Catch(body, handler) => self.branching(cx, id, known, target, |this, known| {
                this.catch(cx, id, known, body, handler, target)
            }),
        }
    }

    /// Inside a step, first isolates what the branches assign; otherwise each would carry its own
    /// copy of everything known, and assertions would double with every `if`.
    fn branching(
        &mut self,
        cx: &Context,
        id: CommandId,
        known: &Known,
        target: Option<Target>,
        derive: impl FnOnce(&mut Self, &Known) -> Result<Derived>,
    ) -> Result<Derived> {
        if !cx.atomic {
            return derive(self, known);
        }
        let (start, _) = self.isolate(known, &self.footprints.command(id, &[]))?;
        let inner = derive(self, &start.known)?;
        self.bind(known, &start.vars, inner, target, self.site(Occasion::Arrival, cx.subject(id)))
    }

    fn finished(&mut self, cx: &Context, rule: Rule, id: CommandId, known: &Known) -> Result<Derived> {
        let (subject, here, nowhere) = (cx.subject(id), known.clone(), Known::unreachable());
        let (normal, abrupt) = if rule == Rule::Skip { (here, nowhere) } else { (nowhere, here) };
        let conclusion = cx.judgement(subject, self.term(known)?, self.term(&normal)?, self.term(&abrupt)?);
        let inference = self.infer(rule, conclusion, &[], self.site(Occasion::Arrival, subject));
        Ok(Derived { inference, normal: normal.into(), abrupt: abrupt.into() })
    }

    #[expect(clippy::too_many_arguments)]
    fn guarded(
        &mut self,
        cx: &Context,
        rule: Rule,
        id: CommandId,
        known: &Known,
        test: Term,
        body: CommandId,
        target: Option<Target>,
    ) -> Result<Derived> {
        let body = self.run_if(cx, cx.subject(body), known, &[test], target)?;
        self.conclude(rule, cx.subject(id), known, &[body])
    }

    fn dyn_com(
        &mut self,
        cx: &Context,
        id: CommandId,
        known: &Known,
        bindings: &[(Var, Term)],
        body: CommandId,
        target: Option<Target>,
    ) -> Result<Derived> {
        let (mut vars, mut equations) = (vec![], vec![]);
        for &(var, value) in bindings {
            let name = self.logic.var(var)?;
            equations.push(self.logic.eq(name, value)?);
            vars.push(var);
        }
        let bound = self.logic.and(&equations)?;
        let body = self.run_if(cx, cx.subject(body), known, &[bound], target)?;
        let (normal, abrupt) = (self.hide(&body.normal, &vars)?, self.hide(&body.abrupt, &vars)?);
        let body = self.end_in(body.inference, normal, abrupt, target)?;
        self.conclude(Rule::DynCom, cx.subject(id), known, &[body])
    }

    fn catch(
        &mut self,
        cx: &Context,
        id: CommandId,
        known: &Known,
        body: CommandId,
        handler: CommandId,
        target: Option<Target>,
    ) -> Result<Derived> {
        let body = self.part(cx, cx.subject(body), known, target)?;
        let (thrown, start) = (self.closed(&body.abrupt)?, self.settle(cx, body.abrupt.clone())?);
        let handler = self.run(cx, cx.subject(handler), thrown, start, target)?;
        let either = self.either(&[body.normal, handler.normal])?;
        let normal = self.settle(cx, either)?;
        let body = self.end_in(body.inference, normal.clone(), body.abrupt, target)?;
        let handler = self.end_in(handler.inference, normal, handler.abrupt, target)?;
        self.conclude(Rule::Catch, cx.subject(id), known, &[body, handler])
    }
}
