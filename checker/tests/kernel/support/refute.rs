//! Propositional evidence, by unit propagation and case splits. It unfolds predicates and knows
//! that `t == t`; anything else has to come as a hint.

use super::*;
use picert_checker::evidence::{Citable, tautology};
use std::collections::HashSet;

#[derive(Default)]
struct Search {
    steps: Vec<Step>,
    clauses: Vec<Vec<Literal>>,
}

impl Draft {
    pub fn refute(&mut self, citable: Citable, goal: Term) -> Option<Vec<Step>> {
        [vec![], self.hints.clone()].into_iter().find_map(|hints| {
            let mut search = Search::default();
            for step in [Step::Goal].into_iter().chain(hints) {
                let cited = |formula: Option<&Term>| formula.map(|&f| vec![self.logic.literal(f)]);
                let clause = match &step {
                    Step::Goal => Some(vec![!self.logic.literal(goal)]),
                    Step::Assumption(i) => cited(citable.assumptions.get(*i as usize)),
                    Step::Lemma(i) => cited(citable.lemmas.get(*i as usize)),
                    Step::Farkas(rows) => Some(rows.iter().map(|row| row.0).collect()),
                    _ => tautology(&mut self.logic, &step).unwrap(),
                };
                clause.into_iter().for_each(|clause| search.add(step.clone(), clause));
            }
            search.explain_atoms(&mut self.logic);
            search.refute(&[]).then_some(search.steps)
        })
    }
}

impl Search {
    fn add(&mut self, step: Step, clause: Vec<Literal>) {
        self.steps.push(step);
        self.clauses.push(clause);
    }

    fn explain_atoms(&mut self, logic: &mut Logic) {
        let (mut seen, mut done) = (HashSet::new(), 0);
        while let Some(clause) = self.clauses.get(done).cloned() {
            done += 1;
            for atom in clause.into_iter().map(Literal::term).filter(|&atom| seen.insert(atom)) {
                let cases = (0..logic.args(atom).len() as u32 + 2).map(|case| Step::Connective(atom, case));
                for step in cases.chain([Step::Unfold(atom), Step::Chain(atom, vec![])]) {
                    if let Ok(Some(clause)) = tautology(logic, &step) {
                        self.add(step, clause);
                    }
                }
            }
        }
    }

    /// Derives `clause`, if it follows.
    fn refute(&mut self, clause: &[Literal]) -> bool {
        let (mut falsified, mut hints) = (clause.iter().copied().collect::<HashSet<Literal>>(), vec![]);
        loop {
            let (known, mut split) = (hints.len(), None);
            for (number, literals) in (0..).zip(&self.clauses) {
                if literals.iter().any(|&literal| falsified.contains(&!literal)) {
                    continue;
                }
                let open: Vec<Literal> =
                    literals.iter().copied().filter(|l| !falsified.contains(l)).collect();
                if open.iter().any(|&literal| literal != open[0]) {
                    split = split.or(Some(open[0]));
                    continue;
                }
                hints.push(number);
                let Some(&unit) = open.first() else {
                    self.add(Step::Resolve { clause: clause.to_vec(), hints }, clause.to_vec());
                    return true;
                };
                falsified.insert(!unit);
            }
            if hints.len() == known {
                return split.is_some_and(|l| self.refute(&[clause, &[l]].concat()) && self.refute(clause));
            }
        }
    }
}
