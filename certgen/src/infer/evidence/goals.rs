//! Shows an assertion of the state after a step, given which of its nodes the step leads to.

use super::{Author, Reasoned};
use crate::infer::Map;
use crate::infer::graph::{NodeId, renamed};
use picert_checker::*;

/// How to get through the disjunctions, definitions and quantifiers of an assertion. It speaks of
/// the assertion as it was built, before the kernel substituted the step into it.
#[derive(Default)]
pub struct Guide {
    pub cases: Map<Term, usize>,
    /// The values of symbols, in terms of the state before the step.
    pub values: Map<Var, Term>,
}

impl Author<'_> {
    pub(super) fn aim_at(&self, guide: &mut Guide, id: NodeId) {
        let node = &self.graph.nodes[id];
        guide
            .cases
            .extend(node.path.iter().copied().chain(node.formula.quantified.map(|formula| (formula, 0))));
    }

    /// The call's defining equation, and its right side.
    pub(super) fn unfolded(&mut self, call: Term) -> Result<(Term, Term)> {
        let equation = self.script.clause_of(self.logic, &Step::Unfold(call))?[0].term();
        Ok((equation, self.logic.args(equation)[1]))
    }

    /// `goal` is an instance of `pattern`.
    pub(super) fn show(&mut self, pattern: Term, goal: Literal, guide: &Guide) -> Reasoned<()> {
        if self.known.holds(goal) {
            return Ok(());
        }
        let term = goal.term();
        let (patterns, parts) = (self.logic.args(pattern).to_vec(), self.logic.args(term).to_vec());
        let case = match (self.logic.op(pattern).clone(), guide.cases.get(&pattern).copied()) {
            (Op::And, _) => {
                for (&pattern, &part) in patterns.iter().zip(&parts) {
                    self.show(pattern, self.logic.literal(part), guide)?;
                }
                Some(parts.len())
            }
            (Op::Or, Some(case)) => {
                self.show(patterns[case], self.logic.literal(parts[case]), guide)?;
                Some(case)
            }
            (Op::Or, None) => parts.iter().position(|&part| self.knows(part)),
            (Op::Implies, _) => self.knows(parts[1]).then_some(1),
            (Op::Call(_), Some(_)) => {
                let ((_, pattern), (equation, body)) = (self.unfolded(pattern)?, self.unfolded(term)?);
                self.show(pattern, self.logic.literal(body), guide)?;
                self.derive_by(self.logic.literal(equation), Step::Unfold(term))?;
                return self.derive_by(goal, Step::Connective(equation, 1));
            }
            (Op::Exists(ghosts), Some(_)) => {
                let ghosts = self.logic.var_terms(&ghosts)?;
                let values = ghosts.into_iter().map(|ghost| renamed(self.logic, ghost, &guide.values));
                let step = Step::Instantiate(term, values.collect::<Result<Vec<Term>>>()?);
                let instance = !self.script.clause_of(self.logic, &step)?[1];
                self.show(patterns[0], instance, guide)?;
                return self.derive_by(goal, step);
            }
            _ => None,
        };
        match case {
            Some(case) => self.derive_by(goal, Step::Connective(term, case as u32)),
            None => self.prove(goal),
        }
    }

    /// Shows a formula that follows from the hypotheses without any step.
    pub(super) fn show_plainly(&mut self, formula: Term) -> Reasoned<()> {
        self.show(formula, self.logic.literal(formula), &Guide::default())
    }
}
