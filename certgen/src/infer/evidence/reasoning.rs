//! Natural deduction on top of clauses: what is known, why, and under which assumptions.
//!
//! What is known is always consistent. A contradiction travels up as `Stop::Conflict` to the
//! nearest assumption, where one `Resolve` step records all that led to it.

use super::script::Clause;
use super::{Author, Reasoned, Stop};
use crate::infer::Map;
use picert_checker::*;
use std::collections::BTreeSet;

#[derive(Clone)]
enum Reason {
    Assumed,
    Implied(Clause),
    /// The clause is written only if it is needed.
    Conjunct(Term, u32),
}

#[derive(Default)]
pub struct Knowledge {
    trail: Vec<(Literal, Reason)>,
    positions: Map<Literal, usize>,
    /// What the prover may be given. Assertions are not among it, only the states in them.
    pub hypotheses: Vec<Literal>,
}

impl Knowledge {
    pub fn holds(&self, literal: Literal) -> bool {
        self.positions.contains_key(&literal)
    }

    fn push(&mut self, literal: Literal, reason: Reason) {
        self.positions.insert(literal, self.trail.len());
        self.trail.push((literal, reason));
    }

    /// Where the clause's literals, but for the one that it yields, became false.
    fn causes(&self, clause: &Clause, effect: Option<Literal>) -> impl Iterator<Item = usize> {
        clause.literals.iter().filter(move |&&literal| Some(literal) != effect).map(|&l| self.positions[&!l])
    }
}

impl Author<'_> {
    pub(super) fn axiom(&mut self, step: Step) -> Result<Clause> {
        self.script.axiom(self.logic, step)
    }

    pub(super) fn knows(&self, formula: Term) -> bool {
        self.known.holds(self.logic.literal(formula))
    }

    /// The clause's other literals are known to be false.
    pub(super) fn derive(&mut self, literal: Literal, clause: Clause) -> Reasoned<()> {
        if self.known.holds(!literal) || !clause.literals.contains(&literal) {
            return Err(Stop::Conflict(clause));
        }
        if !self.known.holds(literal) {
            self.known.push(literal, Reason::Implied(clause));
        }
        Ok(())
    }

    pub(super) fn derive_by(&mut self, literal: Literal, step: Step) -> Reasoned<()> {
        let clause = self.axiom(step)?;
        self.derive(literal, clause)
    }

    /// Makes the conjuncts of a known formula known, and perhaps `tells` the prover of them.
    pub(super) fn take_apart(&mut self, formula: Term, tells: bool) -> Reasoned<()> {
        if *self.logic.op(formula) != Op::And {
            self.known
                .hypotheses
                .extend((tells && formula != Term::TRUE).then(|| self.logic.literal(formula)));
            return Ok(());
        }
        for (number, part) in (0..).zip(self.logic.args(formula).to_vec()) {
            let literal = self.logic.literal(part);
            if self.known.holds(!literal) {
                return self.derive_by(literal, Step::Connective(formula, number));
            }
            if !self.known.holds(literal) {
                self.known.push(literal, Reason::Conjunct(formula, number));
            }
            self.take_apart(part, tells)?;
        }
        Ok(())
    }

    pub(super) fn tell(&mut self, formulas: impl IntoIterator<Item = Term>) -> Reasoned<()> {
        formulas.into_iter().try_for_each(|formula| self.take_apart(formula, true))
    }

    /// Makes the negation of the literal known, by a `refutation` that ends in a conflict.
    pub(super) fn rule_out(
        &mut self,
        literal: Literal,
        refutation: impl FnOnce(&mut Self) -> Reasoned<()>,
    ) -> Reasoned<()> {
        if self.known.holds(!literal) {
            return Ok(());
        }
        let clause =
            self.refuting(Some(literal).filter(|&literal| !self.known.holds(literal)), refutation)?;
        self.derive(!literal, clause)
    }

    /// Returns a clause that is false given the assumption and what was known before.
    pub(super) fn refuting(
        &mut self,
        assumption: Option<Literal>,
        refutation: impl FnOnce(&mut Self) -> Reasoned<()>,
    ) -> Reasoned<Clause> {
        let (start, told) = (self.known.trail.len(), self.known.hypotheses.len());
        assumption.into_iter().for_each(|literal| self.known.push(literal, Reason::Assumed));
        let clause = match refutation(self) {
            Err(Stop::Conflict(conflict)) => self.explain(conflict, start).map_err(Stop::from),
            Err(other) => Err(other),
            Ok(()) => Err(Stop::Stuck),
        };
        for (literal, _) in self.known.trail.drain(start..) {
            self.known.positions.remove(&literal);
        }
        self.known.hypotheses.truncate(told);
        clause
    }

    /// Resolves away all that was derived from position `start` on.
    fn explain(&mut self, conflict: Clause, start: usize) -> Result<Clause> {
        let mut pending: BTreeSet<usize> = self.known.causes(&conflict, None).collect();
        let (mut clause, mut hints) = (vec![], vec![conflict.step]);
        while let Some(position) = pending.pop_last() {
            let (literal, reason) = self.known.trail[position].clone();
            let reason = match reason {
                Reason::Implied(reason) if position >= start => reason,
                Reason::Conjunct(whole, number) if position >= start => {
                    self.axiom(Step::Connective(whole, number))?
                }
                _ => {
                    clause.push(!literal);
                    continue;
                }
            };
            pending.extend(self.known.causes(&reason, Some(literal)));
            hints.push(reason.step);
        }
        if hints.len() == 1 {
            return Ok(conflict);
        }
        hints.reverse();
        let literals = clause.as_slice().into();
        self.script.write(self.logic, Step::Resolve { clause, hints }, literals)
    }
}
