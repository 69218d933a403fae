//! A goal that the prover was left with, and the pair of states that shows why.

use crate::plan::Plan;
use crate::tactic::Gap;
use crate::vocabulary::SECOND_STEP;
use picert_checker::*;
use picert_explorer::{Counterexample, Valuation, counterexample};
use picert_frontend::Elaborated;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct OpenGoal {
    logic: Arc<Logic>,
    hypotheses: Vec<Literal>,
    goal: Literal,
    /// Makes the state variables those before the step, and the primed ones those after it.
    renaming: (Vec<Var>, Vec<Var>),
    /// The step, if the rule substituted it into the goal.
    assignments: Vec<(Var, Term)>,
}

impl Plan {
    pub(crate) fn open_goal(&self, origin: Origin, logic: &Arc<Logic>, gap: Gap) -> OpenGoal {
        let mut open = OpenGoal::new(logic.clone(), gap.hypotheses, gap.goal, vec![]);
        let (derivation, commands) = (&self.proof.derivation, &self.elaborated.model.commands);
        match origin {
            Origin::Lemma(_) => {
                open.renaming =
                    self.vocabulary.parameters.iter().map(|(var, parameter)| (*parameter, *var)).unzip()
            }
            Origin::Inference(number, "post" | "guar") => {
                let takes_step = |rule: &&Inference| {
                    matches!(rule.rule, Rule::Await | Rule::AtomEvt)
                        && !rule.vars.is_empty()
                        && rule.premises == [number as u32]
                };
                if let Some(rule) = derivation.iter().find(takes_step) {
                    let (state, next) = (logic.vars_of_kind(Kind::State), logic.vars_of_kind(Kind::Next));
                    open.renaming = ([state.clone(), rule.vars.clone()].concat(), [next, state].concat());
                } else if let Inference { rule: Rule::Basic | Rule::AwaitBasic, conclusion, .. } =
                    derivation[number]
                    && let Subject::Program(id) = conclusion.subject
                    && let Command::Basic(assignments) =
                        &commands[commands[id.index()].children().pop().unwrap_or(id).index()]
                {
                    open.assignments.clone_from(assignments);
                }
            }
            _ => {}
        }
        open
    }
}

impl OpenGoal {
    pub(crate) fn new(
        logic: Arc<Logic>,
        hypotheses: Vec<Literal>,
        goal: Literal,
        assignments: Vec<(Var, Term)>,
    ) -> OpenGoal {
        OpenGoal { logic, hypotheses, goal, renaming: Default::default(), assignments }
    }

    /// Small values under which the hypotheses hold and the goal does not, if some are found.
    pub fn counterexample(&self, elaborated: &Elaborated) -> Option<Counterexample> {
        let mut logic = Logic::clone(&self.logic);
        let (hypotheses, goal) = self.formulas(&mut logic).ok()?;
        let mut found = counterexample(elaborated, &logic, &hypotheses, goal)?;
        // Snapshots of earlier states carry the names of the state variables, and would only confuse.
        let state = logic.vars().iter().filter(|var| var.kind == Kind::State);
        found.given.retain(|given| state.clone().all(|var| var.name != given.name));
        for Valuation { name, value } in std::mem::take(&mut found.given) {
            match name.strip_suffix(SECOND_STEP) {
                Some(name) => found.then.push(Valuation { name: name.into(), value }),
                None => found.given.push(Valuation { name, value }),
            }
        }
        Some(found)
    }

    fn formulas(&self, logic: &mut Logic) -> Result<(Vec<Term>, Term)> {
        let mut formula = |literal: &Literal| {
            let term = logic.rename(literal.term(), &self.renaming.0, &self.renaming.1)?;
            if literal.is_positive() { Ok(term) } else { logic.not(term) }
        };
        let mut hypotheses = self.hypotheses.iter().map(&mut formula).collect::<Result<Vec<Term>>>()?;
        let goal = formula(&self.goal)?;
        for &(var, value) in &self.assignments {
            let after = logic.var(logic.next_of(var))?;
            hypotheses.push(logic.eq(after, value)?);
        }
        Ok((hypotheses, goal))
    }
}
