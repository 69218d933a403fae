//! Components, their parallel composition and the invariant theorem.

use super::Deriver;
use super::footprint::Vars;
use super::interference::Context;
use super::known::Known;
use super::sequence::Target;
use crate::vocabulary::{Clause, Label, Occasion, Role, Site};
use picert_checker::*;
use picert_frontend::Conjunct;

impl Deriver<'_> {
    pub(super) fn whole_system(&mut self) -> Result<()> {
        let (model, source) = (self.model, self.source);
        self.define_invariants()?;
        self.label(Clause::Final, &source.final_claim);
        let stutter = rules::unchanged(self.logic, &[])?;
        let mut guarantee = vec![];
        for &Conjunct { term, span } in &source.guarantee {
            guarantee.push(Conjunct { term: self.logic.or(&[term, stutter])?, span });
        }
        let guarantee = self.written(Clause::Guarantee, &guarantee)?;

        let contexts = self.contexts(&guarantee)?;
        let procedures = || (0..).map(ProcedureId).zip(&source.procedures);
        for (id, procedure) in procedures() {
            self.specify(&contexts[procedure.component], id)?;
        }
        self.proof.procedures = procedures().map(|(id, _)| self.procedure_body(id)).collect::<Result<_>>()?;
        let premises = contexts.iter().enumerate().map(|(number, cx)| self.component(number, cx));
        let premises = premises.collect::<Result<Vec<u32>>>()?;

        let claimed = rules::claimed(self.logic, model)?;
        let all = self.logic.and(&model.invariants.iter().map(|named| named.1).collect::<Vec<Term>>())?;
        let after = [vec![self.primed(all)?], guarantee].concat();
        let after = self.logic.and(&after)?;
        let composed = Judgement {
            guar: self.logic.implies(all, after)?,
            post: self.logic.implies(all, claimed.post)?,
            ..claimed
        };
        let site = Site { occasion: Occasion::Composition, span: source.span };
        let composition = self.infer(Rule::ParEvtSys, composed, &premises, site);
        let indices: Vec<Var> = model.components.iter().filter_map(|component| component.index).collect();
        let second_indices = self.fresh_copies(&indices)?;
        self.with_vars(composition, second_indices);
        self.infer(Rule::Invariant, claimed, &[composition], site);
        Ok(())
    }

    fn define_invariants(&mut self) -> Result<()> {
        let mut calls = vec![];
        for (number, conjuncts) in self.source.invariants.iter().enumerate() {
            calls.extend(self.written(Clause::Invariant(number), conjuncts)?);
            self.label(Clause::Invariant(number), conjuncts);
            for &Conjunct { term, span } in conjuncts {
                let (primed, clause) = (self.primed(term)?, Clause::Invariant(number));
                self.vocabulary.labels.entry(self.logic.literal(primed)).or_insert(Label {
                    clause,
                    span,
                    term,
                });
            }
        }
        let all = self.logic.and(&calls)?;
        self.invariants = self.define("invariants", all, Role::Invariants)?;
        Ok(())
    }

    fn contexts(&mut self, guarantee: &[Term]) -> Result<Vec<Context>> {
        let (model, source) = (self.model, self.source);
        let mut assigned: Vec<Vars> =
            model.components.iter().map(|c| self.footprints.system(c.system, &[])).collect();
        // A procedure that nobody calls is proved too, under its component's guarantee.
        for (id, procedure) in (0..).map(ProcedureId).zip(&source.procedures) {
            assigned[procedure.component].extend(self.footprints.procedure(id, &[]));
        }
        let relies = source.components.iter().map(|own| self.written(Clause::Rely, &own.contract.rely));
        let relies = relies.collect::<Result<Vec<Vec<Term>>>>()?;
        let mut contexts = vec![];
        for (number, (component, own)) in model.components.iter().zip(&source.components).enumerate() {
            let rivals =
                assigned.iter().enumerate().filter(|other| other.0 != number || component.index.is_some());
            let mut foreign: Vars = rivals.flat_map(|other| other.1.iter().copied()).collect();
            foreign.extend(model.environment.iter().flat_map(|environment| &environment.modifies));
            let mut cells = vec![];
            for var in self.state.clone() {
                match component.index {
                    _ if !foreign.contains(&var) => cells.push((var, self.logic.var(var)?)),
                    Some(index) if own.locals.contains(&var) => cells.push((var, self.entry(var, index)?)),
                    _ => {}
                }
            }
            let mut cx = Context::new(component.index, component.condition, cells);
            self.set_rely(&mut cx, &relies[number], own.span)?;

            let untouched: Vec<Var> =
                self.state.iter().copied().filter(|var| !assigned[number].contains(var)).collect();
            let mut duties =
                [guarantee, &[self.all_stay(untouched)?, self.others_keep_locals(number)?]].concat();
            match &own.contract.guar {
                Some(guar) => duties.extend(self.written(Clause::Guar, guar)?),
                None => {
                    for (other, rely) in relies.iter().enumerate() {
                        duties.push(self.respects(number, other, rely)?);
                    }
                }
            }
            self.set_guarantee(&mut cx, &duties)?;
            contexts.push(cx);
        }
        Ok(contexts)
    }

    pub(super) fn entry(&mut self, local: Var, index: Var) -> Result<Term> {
        let args = self.logic.var_terms(&[local, index])?;
        self.logic.term(Op::Get, &args)
    }

    /// `forall j :: j is not this instance && condition ==> formula`, both with `j` for `index`.
    pub(super) fn for_other_instances(
        &mut self,
        index: Var,
        own_kind: bool,
        condition: Term,
        formula: Term,
    ) -> Result<Term> {
        let other = self.fresh_copy(index)?;
        self.vocabulary.instances.insert(other);
        let mut tests = vec![self.logic.rename(condition, &[index], &[other])?];
        if own_kind {
            let pair = self.logic.var_terms(&[index, other])?;
            let same = self.logic.eq(pair[0], pair[1])?;
            tests.push(self.logic.not(same)?);
        }
        let (test, formula) = (self.logic.and(&tests)?, self.logic.rename(formula, &[index], &[other])?);
        let body = self.logic.implies(test, formula)?;
        self.logic.forall(&[other], body)
    }

    fn others_keep_locals(&mut self, component: usize) -> Result<Term> {
        let Some(index) = self.model.components[component].index else { return Ok(Term::TRUE) };
        let mut equations = vec![];
        for &local in &self.source.components[component].locals {
            let entry = self.entry(local, index)?;
            equations.push(self.stays(entry)?);
        }
        let kept = self.logic.and(&equations)?;
        if equations.is_empty() { Ok(kept) } else { self.for_other_instances(index, true, Term::TRUE, kept) }
    }

    /// That a step of `component` satisfies the rely of every other instance of `other`.
    fn respects(&mut self, component: usize, other: usize, rely: &[Term]) -> Result<Term> {
        let (formula, Component { index, condition, .. }) =
            (self.logic.and(rely)?, &self.model.components[other]);
        match *index {
            _ if rely.is_empty() => Ok(Term::TRUE),
            Some(index) => self.for_other_instances(index, component == other, *condition, formula),
            None if component == other => Ok(Term::TRUE),
            None => self.logic.implies(*condition, formula),
        }
    }

    fn component(&mut self, number: usize, cx: &Context) -> Result<u32> {
        let (system, source) = (self.model.components[number].system, &self.source.components[number]);
        let pre = self.written(Clause::Pre, &source.contract.pre)?;
        let post = self.written(Clause::Post, &source.contract.post)?;
        self.require_stable(cx, &[], &post, source.span)?;
        let start = Known { past: vec![cx.condition], ..Known::default() }.and(&[self.invariants]).and(&pre);
        // With no `post`, everything known at the end is offered to `final`.
        let target = (!post.is_empty() || self.source.final_claim.is_empty()).then(|| self.logic.and(&post));
        let target = target.transpose()?.map(|post| Target { post, occasion: Occasion::Arrival });
        // With no `pre`, it knows that `init` held before the others moved.
        let start = match pre.is_empty() && self.model.init != Term::TRUE {
            true => {
                let init = self.define("init", self.model.init, Role::Invariants)?;
                self.settle(cx, start.and(&[init]).into())?
            }
            false => start.into(),
        };
        let before = self.closed(&start)?;
        Ok(self.run(cx, Subject::System(system), before, start, target)?.inference)
    }
}
