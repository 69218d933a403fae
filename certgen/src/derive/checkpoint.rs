//! Keeps assertions from growing along a long sequence.
//!
//! A checkpoint folds the older steps into one definition, an archive, which loses nothing. So
//! that later steps seldom have to open it, the checkpoint also restates what earlier steps
//! established and is still true, such as that a lock is held.

use super::Deriver;
use super::footprint::Vars;
use super::interference::Context;
use super::known::{Known, Outcome};
use crate::vocabulary::Role;
use picert_checker::*;
use picert_prover::{Effort, Problem, refute};
use rustc_hash::FxHashSet;

/// A sequence with fewer parts is cheaper to prove from its whole history.
const LONG_SEQUENCE: usize = 24;
/// How many entries gather between checkpoints, in a long sequence and in a short one.
const WINDOW: usize = 6;
const WIDE_WINDOW: usize = 64;
/// The latest entries stay outside the archive, since the next step tends to need them.
const KEPT: usize = 2;
const MAX_CANDIDATES: usize = 64;

/// The part of the history that belongs to one sequence.
pub struct History {
    /// How many entries of the past came before the sequence.
    inherited: usize,
    /// Where its candidates start in `Deriver::established`.
    first_candidate: usize,
    window: usize,
}

/// An assertion that replaces an earlier one, which implies it for some values of `fresh`.
pub struct Checkpoint {
    pub earlier: Term,
    pub fresh: Vec<Var>,
}

impl Deriver<'_> {
    pub(super) fn history(&self, start: &Known, parts: usize) -> History {
        let window = if parts < LONG_SEQUENCE { WIDE_WINDOW } else { WINDOW };
        History { inherited: start.past.len(), first_candidate: self.established.len(), window }
    }

    /// Shortens `reached` if it is time to.
    pub(super) fn checkpoint(
        &mut self,
        cx: &Context,
        history: &mut History,
        reached: &mut Outcome,
    ) -> Result<Option<Checkpoint>> {
        let known = &reached.known;
        // Inside a step nothing moves into the past, so what no longer reads the state does now.
        let (spent, present): (Vec<Term>, Vec<Term>) =
            known.present.iter().partition(|&&formula| cx.atomic && !self.reads_state(formula));
        if known.unreachable || known.past.len() + spent.len() < history.inherited + history.window {
            return Ok(None);
        }
        let earlier = self.term(known)?;
        let moved = Known { past: [known.past.clone(), spent].concat(), present, ..known.clone() };
        let candidates = match cx.atomic {
            true => self.invariants_about(&moved.present),
            false => self.established_since(history.first_candidate, earlier),
        };
        let restated = self.still_true(earlier, candidates);
        history.first_candidate = self.established.len();
        let Outcome { vars: fresh, mut known } = self.settle(cx, moved.and(&restated).into())?;

        let old: Vec<Term> = known.past.drain(history.inherited..known.past.len() - KEPT).collect();
        let (old, rest) = (self.logic.and(&old)?, self.term(&known)?);
        let (live, mut dead): (Vec<Var>, Vec<Var>) =
            reached.vars.iter().partition(|&&var| self.logic.mentions(rest, var));
        dead.retain(|&var| self.logic.mentions(old, var));
        let archived = self.logic.exists(&dead, old)?;
        known.past.insert(history.inherited, self.define("earlier", archived, Role::Archive)?);
        *reached = Outcome { vars: [live, fresh.clone()].concat(), known };
        Ok(Some(Checkpoint { earlier, fresh }))
    }

    /// Notes what a step makes true of the state, as candidates for the next checkpoint.
    pub(super) fn note_established(&mut self, formulas: &[Term]) {
        for &formula in formulas {
            if *self.logic.op(formula) == Op::And {
                let parts = self.logic.args(formula).to_vec();
                self.note_established(&parts);
            } else if !self.logic.free_vars(formula).iter().any(|v| self.vocabulary.witnesses.contains_key(v))
            {
                self.established.push(formula);
            }
        }
    }

    /// After `m[k] := v`, that `m[k] == v`.
    pub(super) fn note_assigned(&mut self, assignments: &[(Var, Term)]) -> Result<()> {
        for &(var, mut value) in assignments {
            let mut place = self.logic.var(var)?;
            while let (Op::Put, &[_, key, inner]) = (self.logic.op(value), self.logic.args(value))
                && self.logic.args(value)[0] == place
            {
                (place, value) = (self.logic.term(Op::Get, &[place, key])?, inner);
            }
            if !self.logic.mentions(value, var) {
                self.established.push(self.logic.eq(place, value)?);
            }
        }
        Ok(())
    }

    fn established_since(&self, first: usize, assertion: Term) -> Vec<Term> {
        // Another event's parameter must not come back into an assertion.
        let stray =
            |&var: &Var| self.logic.kind(var) == Kind::Logical && !self.logic.mentions(assertion, var);
        let mut seen = FxHashSet::default();
        let formulas = self.established[first..].iter().copied().filter(|&formula| seen.insert(formula));
        formulas
            .filter(|&formula| !self.logic.free_vars(formula).iter().any(stray))
            .take(MAX_CANDIDATES)
            .collect()
    }

    /// The invariants' conjuncts that read the same state as the formulas. The step must end in them.
    fn invariants_about(&self, formulas: &[Term]) -> Vec<Term> {
        let changing: Vars = formulas.iter().flat_map(|&formula| self.state_of(formula)).collect();
        let conjuncts = self.source.invariants.iter().flatten().map(|conjunct| conjunct.term);
        conjuncts
            .filter(|&term| self.state_of(term).any(|var| changing.contains(&var)))
            .take(MAX_CANDIDATES)
            .collect()
    }

    /// The candidates that the prover quickly derives from the assertion, less those that later ones imply.
    fn still_true(&mut self, assertion: Term, candidates: Vec<Term>) -> Vec<Term> {
        let mut opaque = self.source.opaque.clone();
        opaque.extend(self.vocabulary.archives_in(self.logic, assertion).iter().map(|call| call.1));
        let (known, mut kept) = ([&self.model.assumptions[..], &[assertion]].concat(), vec![]);
        for candidate in candidates.into_iter().rev() {
            if !self.follows(&kept, candidate, &opaque) && self.follows(&known, candidate, &opaque) {
                kept.insert(0, candidate);
            }
        }
        kept
    }

    fn follows(&mut self, hypotheses: &[Term], goal: Term, opaque: &[Def]) -> bool {
        let mut givens: Vec<Literal> = hypotheses.iter().map(|&given| self.logic.literal(given)).collect();
        givens.push(!self.logic.literal(goal));
        let (mark, triggers) = (self.logic.mark(), &self.source.triggers);
        let outcome = refute(
            self.logic,
            &Problem { givens: &givens, goals: 1, opaque, triggers, effort: Effort::Quick },
        );
        self.logic.truncate(mark);
        matches!(outcome, picert_prover::Outcome::Refuted(_))
    }
}
