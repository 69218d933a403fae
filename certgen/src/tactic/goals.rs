//! Takes a goal apart, down to conjuncts that are known or are for the prover.

use super::hypotheses::Age;
use super::script::Because;
use super::{Focus, Tactic};
use crate::vocabulary::{Clause, Label, Role};
use picert_checker::*;
use std::collections::VecDeque;
use std::mem::discriminant;

#[derive(Clone, Copy)]
enum Mode {
    /// Gives up where the prover would be needed.
    Obvious,
    Search(Option<Focus>),
}

impl Tactic<'_> {
    pub(super) fn obvious(&mut self, goal: Literal) -> Result<Option<Because>> {
        self.attempt(goal, Mode::Obvious)
    }

    /// Proves the goal, or records the gaps and goes on as if it had.
    pub(super) fn show(&mut self, goal: Literal, focus: Option<Focus>) -> Result<Because> {
        Ok(self.attempt(goal, Mode::Search(focus))?.unwrap_or_default())
    }

    fn attempt(&mut self, goal: Literal, mut mode: Mode) -> Result<Option<Because>> {
        if let Some(because) = self.known.reason(goal).or(self.known.contradiction.as_ref()) {
            return Ok(Some(because.clone()));
        }
        let role = self.role(goal.term());
        let mut clause = None;
        if let Mode::Search(focus) = &mut mode {
            let label = match role {
                Some(Role::Written(label)) => Some(label),
                _ if focus.is_some() => None,
                _ => self.background.vocabulary.labels.get(&goal).copied(),
            };
            clause = label.map(|label| label.clause);
            *focus = label.map(|label| Focus { label, part: self.logic.literal(label.term) }).or(*focus);
        }
        let because = match (self.take_apart(goal, mode)?, mode) {
            (Some(because), _) => because,
            (None, Mode::Obvious) => return Ok(None),
            (None, Mode::Search(focus)) => self.search(goal, focus)?,
        };
        let because = self.script.resolve(&[goal], because);
        self.known.record(goal, &because);
        // Later conjuncts may build on this one.
        match (clause, role) {
            (Some(Clause::Invariant(_)), _) => self.learn(goal, because.clone(), Age::Shown)?,
            (Some(Clause::Assert | Clause::Pre | Clause::Post | Clause::LoopInvariant), _)
            | (_, Some(Role::Valid(_))) => {
                self.learn(goal, because.clone(), Age::Recent)?;
            }
            _ => {}
        }
        Ok(Some(because))
    }

    /// The mode for the goal's argument at `position`, or for its body if it is a call.
    fn descend(&mut self, mode: Mode, goal: Literal, position: usize) -> Mode {
        let Mode::Search(Some(Focus { label, part })) = mode else { return mode };
        let written = part.term();
        if discriminant(self.logic.op(written)) != discriminant(self.logic.op(goal.term()))
            || self.role(goal.term()).is_some()
        {
            return mode;
        }
        let inner = match self.logic.op(written) {
            Op::Call(_) => self.logic.unfold(written).ok(),
            _ => self.logic.args(written).get(position).copied(),
        };
        let inner = inner.map(|inner| self.logic.literal(inner));
        let part = inner.map_or(part, |inner| if part.is_positive() { inner } else { !inner });
        Mode::Search(Some(Focus { label, part }))
    }

    /// `None` if the goal has no structure that helps.
    fn take_apart(&mut self, goal: Literal, mode: Mode) -> Result<Option<Because>> {
        let (term, positive) = (goal.term(), goal.is_positive());
        let (arity, searching) = (self.logic.args(term).len(), matches!(mode, Mode::Search(_)));
        let signed = |literal: Literal| if positive { literal } else { !literal };
        Ok(match (self.logic.op(term).clone(), positive) {
            (Op::Bool(value), _) if value == positive => {
                Some(Because::step(self.add(Step::Connective(term, 0))?))
            }
            (Op::And, true) | (Op::Or, false) => self.conjunction(goal, mode)?,
            (Op::Or, true) | (Op::And, false) => {
                for position in 0..arity {
                    if let Some(because) = self.obvious(signed(self.argument(term, position)))? {
                        return Ok(Some(because.then(self.add(Step::Connective(term, position as u32))?)));
                    }
                }
                None
            }
            (Op::Implies, true) if searching => {
                let mode = self.descend(mode, goal, 1);
                Some(self.implication(term, mode)?)
            }
            (Op::Exists(vars), true) if self.binds_snapshots(term) => {
                let witnesses = &self.background.vocabulary.witnesses;
                let value = |var: &Var| {
                    if self.in_use.contains(var) { self.logic.var(*var) } else { Ok(witnesses[var]) }
                };
                let values = vars.iter().map(value).collect::<Result<Vec<Term>>>()?;
                let step = self.add(Step::Instantiate(term, values))?;
                self.attempt(!self.script.clause(step)[1], mode)?.map(|because| because.then(step))
            }
            (Op::Forall(vars), true) | (Op::Exists(vars), false) if searching => {
                let fresh = self.fresh_copies(&vars)?;
                let (step, mode) = (self.add(Step::Skolemize(term, fresh))?, self.descend(mode, goal, 0));
                // What is shown of the fresh variables is of no use to later conjuncts.
                let scope = self.known.scope();
                let because = self.attempt(!self.script.clause(step)[1], mode)?;
                self.known.leave(scope);
                because.map(|because| because.then(step))
            }
            (Op::Call(_), true) if self.is_transparent(term) => match self.by_generated_lemma(term)? {
                Some(because) => Some(because),
                None => {
                    let ((body, backwards), mode) = (self.unfold(term, false)?, self.descend(mode, goal, 0));
                    self.attempt(body, mode)?.map(|because| because.and(&backwards))
                }
            },
            (Op::Eq, true) => self.obvious_equation(term)?,
            _ => None,
        })
    }

    /// An invariant that does not yield at once is put off, as it may follow from later ones.
    fn conjunction(&mut self, goal: Literal, mode: Mode) -> Result<Option<Because>> {
        let (term, arity) = (goal.term(), self.logic.args(goal.term()).len());
        let mut pending: VecDeque<(usize, bool)> = (0..arity).map(|position| (position, true)).collect();
        let mut all = Because::default();
        while let Some((position, first_try)) = pending.pop_front() {
            let part = if goal.is_positive() {
                self.argument(term, position)
            } else {
                !self.argument(term, position)
            };
            let is_invariant = matches!(
                self.role(part.term()),
                Some(Role::Written(Label { clause: Clause::Invariant(_), .. }))
            );
            let (may_wait, scope, gaps) = (first_try && is_invariant, self.known.scope(), self.gaps.len());
            let (mode, hurried) = (self.descend(mode, goal, position), self.hurried);
            self.hurried |= may_wait;
            let because = self.attempt(part, mode)?;
            self.hurried = hurried;
            let Some(because) = because else { return Ok(None) };
            if may_wait && self.gaps.len() > gaps {
                self.gaps.truncate(gaps);
                self.known.leave(scope);
                pending.push_back((position, false));
            } else {
                all = all.and(&because);
            }
        }
        Ok(Some(all.then(self.add(Step::Connective(term, arity as u32))?)))
    }

    fn implication(&mut self, term: Term, mode: Mode) -> Result<Because> {
        let (antecedent, consequent) = (self.argument(term, 0), self.argument(term, 1));
        let assumes = Because::step(self.add(Step::Connective(term, 0))?);
        if let Some(absurd) = self.known.reason(!antecedent) {
            return Ok(assumes.and(absurd));
        }
        let (scope, before) = (self.known.scope(), self.known.reason(antecedent).cloned());
        self.learn(antecedent, before.clone().unwrap_or(Because::assumed(antecedent)), Age::Recent)?;
        self.detach()?;
        let because = assumes.and(&self.attempt(consequent, mode)?.unwrap_or_default());
        self.known.leave(scope);
        let because = because.then(self.add(Step::Connective(term, 1))?);
        Ok(if before.is_some() { because } else { because.without(antecedent) })
    }
}
