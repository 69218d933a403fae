//! Procedures: their specifications with frame conditions added, and calls.

use super::Deriver;
use super::footprint::Vars;
use super::interference::Context;
use super::known::{Known, Outcome, Snapshot};
use super::loops::old_values;
use super::sequence::{Derived, Target};
use crate::vocabulary::{Clause, Occasion, Site};
use picert_checker::*;

#[derive(Clone, Debug)]
pub struct Specification {
    cx: Context,
    /// The state variables whose values at the call are recorded, and the ghosts that do it.
    recorded: Vars,
    ghosts: Vec<Var>,
    pre: Known,
    post: Known,
    abrupt: Known,
}

impl Deriver<'_> {
    pub(super) fn specify(&mut self, cx: &Context, id: ProcedureId) -> Result<()> {
        let source = &self.source.procedures[id.index()];
        let assigned = self.footprints.procedure(id, &self.source.restored);
        let mut recorded: Vars =
            source.old.iter().map(|old| old.of).chain(cx.cells.iter().map(|own| own.0)).collect();
        recorded.extend(cx.drift.iter().chain([&self.invariants]).flat_map(|&term| self.state_of(term)));
        let vars: Vec<Var> = recorded.iter().copied().collect();
        let ghosts = self.fresh_copies(&vars)?;
        let snapshot: Snapshot = vars.into_iter().zip(self.logic.var_terms(&ghosts)?).collect();
        let cx = Context { old_values: old_values(&source.old, &snapshot), ..cx.clone() };

        let (mut at_call, mut kept) = (vec![self.invariants], vec![self.invariants]);
        for &(var, cell) in &cx.cells {
            let value = self.logic.substitute(cell, &snapshot)?;
            at_call.push(self.logic.eq(cell, value)?);
            kept.extend(at_call.last().filter(|_| !assigned.contains(&var)));
        }
        at_call.extend(self.drift_since(&cx, &snapshot)?);
        at_call.extend(self.written_in(&cx, Clause::Pre, &source.pre)?);
        let past = vec![cx.condition, self.logic.substitute(self.invariants, &snapshot)?];
        let pre = Known { past, present: at_call, ..Known::default() };
        let kept = Known::default().and(&kept);
        let post = kept.and(&self.written_in(&cx, Clause::Post, &source.post)?);
        let abrupt = match &source.throws {
            Some(throws) => kept.and(&self.written_in(&cx, Clause::Throws, throws)?),
            None => Known::unreachable(),
        };
        self.procedures.insert(id, Specification { cx, recorded, ghosts, pre, post, abrupt });
        Ok(())
    }

    pub(super) fn procedure_body(&mut self, id: ProcedureId) -> Result<ProcedureSpec> {
        let Specification { cx, ghosts, pre, post, abrupt, .. } = self.procedures[&id].clone();
        let target = Target { post: self.term(&post)?, occasion: Occasion::Arrival };
        let body =
            self.part(&cx, Subject::Program(self.model.procedures[id.index()].body), &pre, Some(target))?;
        let wanted = Judgement { abrupt: self.term(&abrupt)?, ..self.conclusion(body.inference) };
        let site = Site { occasion: Occasion::Arrival, span: self.source.procedures[id.index()].span };
        Ok(ProcedureSpec { ghosts, inference: self.weaken(body.inference, wanted, site) })
    }

    pub(super) fn call(
        &mut self,
        cx: &Context,
        id: CommandId,
        known: &Known,
        procedure: ProcedureId,
        args: &[Term],
    ) -> Result<Derived> {
        let spec = self.procedures[&procedure].clone();
        let (start, snapshot) = self.settle_after(cx, known.clone().into(), &[], &spec.recorded)?;
        let terms: Vec<Term> =
            snapshot.iter().filter(|pair| spec.recorded.contains(&pair.0)).map(|pair| pair.1).collect();
        let names = self.model.procedures[procedure.index()].params.iter().chain(&spec.ghosts);
        let instance: Snapshot = names.copied().zip(args.iter().chain(&terms).copied()).collect();

        let frame = self.past_term(&start.known)?;
        let [pre, post, abrupt] = [&spec.pre, &spec.post, &spec.abrupt].map(|known| {
            let general = self.term(known)?;
            let special = self.logic.substitute(general, &instance)?;
            self.logic.and(&[frame, special])
        });
        let (subject, site) = (cx.subject(id), self.site(Occasion::Call, cx.subject(id)));
        let conclusion = spec.cx.judgement(subject, pre?, post?, abrupt?);
        let inference = self.infer(Rule::Call, conclusion, &[], site);
        self.proof.derivation[inference as usize].terms = terms;

        let [normal, abrupt] = [&spec.post, &spec.abrupt].map(|ending| -> Result<Outcome> {
            if ending.unreachable {
                return Ok(Known::unreachable().into());
            }
            let present = self.substitute_all(&ending.present, &instance)?;
            self.settle(cx, Known { present, ..start.known.clone() }.into())
        });
        let (normal, abrupt) = (normal?, abrupt?);
        let wanted =
            cx.judgement(subject, self.term(&start.known)?, self.closed(&normal)?, self.closed(&abrupt)?);
        let inner = Derived { inference: self.weaken(inference, wanted, site), normal, abrupt };
        self.bind(known, &start.vars, inner, None, site)
    }
}
