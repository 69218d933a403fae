//! Runs the prover and has the kernel check its answer.

use picert_checker::evidence::{Citable, check_refutation};
use picert_checker::{Def, Logic, Step, Term, Var};
use picert_prover::{Effort, Outcome, Problem, refute};
use std::collections::BTreeMap;

/// Formulas to refute, of which the last is the negated goal.
#[derive(Default)]
pub struct Task {
    pub logic: Logic,
    pub formulas: Vec<Term>,
    pub opaque: Vec<Def>,
    pub triggers: BTreeMap<Var, Vec<Vec<Vec<usize>>>>,
}

impl Task {
    pub fn attempt(&mut self, effort: Effort) -> Outcome {
        let givens: Vec<_> = self.formulas.iter().map(|&formula| self.logic.literal(formula)).collect();
        let problem =
            Problem { givens: &givens, goals: 1, opaque: &self.opaque, triggers: &self.triggers, effort };
        refute(&mut self.logic, &problem)
    }

    /// Panics unless the kernel accepts the steps and the last needs all the others.
    pub fn recheck(&mut self, steps: &[Step]) {
        let givens = self.formulas.len();
        let cited = (0..givens as u32).map(Step::Assumption);
        let all: Vec<Step> = cited.chain(steps.iter().cloned()).collect();
        // The kernel pins the variables of the goal, so that no step may choose them.
        let goal = self.logic.and(&self.formulas).unwrap();
        let citable = Citable { assumptions: &self.formulas, lemmas: &[] };
        check_refutation(&mut self.logic, citable, goal, &all).expect("the kernel accepts the evidence");
        let mut used = vec![false; all.len()];
        for step in steps {
            if let Step::Resolve { hints, .. } = step {
                hints.iter().for_each(|&hint| used[hint as usize] = true);
            }
        }
        assert!(used[givens..all.len() - 1].iter().all(|&used| used), "a step is not needed");
    }

    /// The checked evidence, if there is any.
    pub fn refutation(&mut self, effort: Effort) -> Option<Vec<Step>> {
        let Outcome::Refuted(steps) = self.attempt(effort) else { return None };
        self.recheck(&steps);
        Some(steps)
    }
}
