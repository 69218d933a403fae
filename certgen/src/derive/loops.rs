//! Loops of commands and of event systems.

use super::Deriver;
use super::footprint::Vars;
use super::interference::Context;
use super::known::{Known, Outcome, Snapshot};
use super::sequence::{Derived, Target};
use crate::vocabulary::{Clause, Label, Occasion};
use picert_checker::*;
use picert_frontend::{Conjunct, OldValue, Span};

pub struct Loop<'a> {
    pub subject: Subject,
    pub test: Term,
    pub variant: Option<(Term, Span)>,
    pub body: Subject,
    pub assigned: Vars,
    pub invariant: &'a [Conjunct],
    pub old: &'a [OldValue],
}

/// The terms that the names behind `old(..)` stand for.
pub fn old_values(old: &[OldValue], snapshot: &Snapshot) -> Snapshot {
    let value = |old: &OldValue| Some((old.name, snapshot.iter().find(|pair| pair.0 == old.of)?.1));
    old.iter().filter_map(value).collect()
}

impl Deriver<'_> {
    pub(super) fn while_loop(
        &mut self,
        cx: &Context,
        id: CommandId,
        known: &Known,
        test: Term,
        variant: Option<Term>,
        body: CommandId,
    ) -> Result<Derived> {
        let source = &self.source.commands[id.index()];
        let (subject, assigned) = (cx.subject(id), self.footprints.command(body, &self.source.restored));
        let (invariant, old, variant) = (&source.invariant, &source.old, variant.zip(source.variant));
        self.repeat(
            cx,
            known,
            &Loop { subject, test, variant, body: cx.subject(body), assigned, invariant, old },
        )
    }

    /// What the loop leaves of `known`: the past, and the values of what nobody assigns meanwhile.
    fn surviving(&mut self, cx: &Context, known: &Known, of: &Loop) -> Result<(Outcome, Snapshot)> {
        let mut recorded: Vars = of.old.iter().map(|old| old.of).collect();
        if cx.atomic {
            recorded.extend(&of.assigned);
            let (mut head, snapshot) = self.isolate(known, &recorded)?;
            head.known
                .present
                .retain(|&formula| !self.state_of(formula).any(|var| of.assigned.contains(&var)));
            for &(local, before) in snapshot.iter().filter(|pair| of.assigned.contains(&pair.0)) {
                head.known.present.extend(self.other_copies_stay(cx, local, before)?);
            }
            return Ok((head, snapshot));
        }
        let (mut head, snapshot) = self.settle_after(cx, known.clone().into(), &[], &recorded)?;
        let keeps = |&f: &Term| {
            f == self.invariants || self.pinned(cx, f).is_some_and(|var| !of.assigned.contains(&var))
        };
        head.known.present.retain(keeps);
        Ok((head, snapshot))
    }

    /// If `var` is a local with a copy per instance: that the others' copies are as in `before`.
    fn other_copies_stay(&mut self, cx: &Context, var: Var, before: Term) -> Result<Option<Term>> {
        let is_local = self.source.components.iter().any(|component| component.locals.contains(&var));
        let Some(index) = cx.index.filter(|_| is_local) else { return Ok(None) };
        let now = self.entry(var, index)?;
        let then = self.logic.substitute(now, &[(var, before)])?;
        let same = self.logic.eq(now, then)?;
        self.for_other_instances(index, true, Term::TRUE, same).map(Some)
    }

    pub(super) fn repeat(&mut self, cx: &Context, known: &Known, of: &Loop) -> Result<Derived> {
        let (mut head, snapshot) = self.surviving(cx, known, of)?;
        let mut cx = cx.clone();
        cx.old_values.extend(old_values(of.old, &snapshot));
        head.known = head.known.and(&self.written_in(&cx, Clause::LoopInvariant, of.invariant)?);
        let invariant = self.term(&head.known)?;

        let (mut tests, mut post, mut bound) = (vec![of.test], invariant, vec![]);
        if let Some((variant, span)) = of.variant {
            bound.push(self.logic.add_var("variant", Sort::INT, Kind::Logical)?);
            let earlier = self.logic.var(bound[0])?;
            tests.push(self.logic.eq(variant, earlier)?);
            let less = self.logic.term(Op::Lt, &[variant, earlier])?;
            let descends = self.logic.implies(of.test, less)?;
            self.vocabulary.labels.insert(
                self.logic.literal(descends),
                Label { clause: Clause::Variant, span, term: descends },
            );
            post = self.logic.and(&[invariant, descends])?;
        }
        let target = Some(Target { post, occasion: Occasion::LoopBack });
        let body = self.run_if(&cx, of.body, &head.known, &tests, target)?;
        let thrown = self.hide(&body.abrupt, &bound)?;
        let body = self.end_in(body.inference, body.normal, thrown, target)?;

        let fails = self.logic.not(of.test)?;
        let after = match of.test {
            Term::TRUE => Known::unreachable().into(),
            _ => self.settle(&cx, head.known.and(&[fails]).into())?,
        };
        let rule = match (of.subject, of.variant) {
            (Subject::System(_), _) => Rule::Iter,
            (_, None) => Rule::While,
            (_, Some(_)) => Rule::WhileDecreases,
        };
        let conclusion =
            cx.judgement(of.subject, invariant, self.closed(&after)?, self.closed(&body.abrupt)?);
        let inference =
            self.infer(rule, conclusion, &[body.inference], self.site(Occasion::Step, of.subject));
        let inner =
            Derived { inference: self.with_vars(inference, bound), normal: after, abrupt: body.abrupt };
        self.bind(known, &head.vars, inner, None, self.site(Occasion::LoopEntry, of.subject))
    }
}
