//! Turns the clauses behind the empty one into evidence steps.

mod draft;
mod theory;

use crate::search::{ClauseId, Id, Lit, Origin, Solver, fact};
use draft::{Draft, Line};
use picert_checker::evidence::tautology;
use picert_checker::{Literal, Step};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    Clause(ClauseId),
    /// The value that the node has before any decision.
    Unit(Id),
}

impl Solver<'_> {
    /// `None` if the kernel refuses a term that the evidence needs.
    pub fn evidence(&mut self, empty: ClauseId) -> Option<Vec<Step>> {
        let mut draft = Draft::new(self.problem.givens);
        // A clause that is trivially true has no line.
        let mut lines: FxHashMap<Goal, Option<Line>> = FxHashMap::default();
        let mut pending = vec![(Goal::Clause(empty), false)];
        while let Some((goal, ready)) = pending.pop() {
            if lines.contains_key(&goal) {
                continue;
            }
            let premises = self.premises(goal)?;
            if !ready {
                pending.push((goal, true));
                pending.extend(premises.into_iter().rev().map(|premise| (premise, false)));
                continue;
            }
            let hints = premises.iter().filter_map(|premise| lines[premise]).collect();
            lines.insert(goal, self.derive(goal, hints, &mut draft)?);
        }
        draft.finish(lines[&Goal::Clause(empty)]?)
    }

    fn premises(&mut self, goal: Goal) -> Option<Vec<Goal>> {
        Some(match goal {
            Goal::Unit(node) => {
                let reason = self.reason_for(node)?;
                let others =
                    self.clauses[reason].lits.iter().map(|lit| lit.node()).filter(|&other| other != node);
                others.map(Goal::Unit).chain([Goal::Clause(reason)]).collect()
            }
            Goal::Clause(clause) => match &self.clauses[clause].origin {
                Origin::Learned(antecedents, units) => units
                    .iter()
                    .copied()
                    .map(Goal::Unit)
                    .chain(antecedents.iter().copied().map(Goal::Clause))
                    .collect(),
                _ => vec![],
            },
        })
    }

    fn derive(&mut self, goal: Goal, mut hints: Vec<Line>, draft: &mut Draft) -> Option<Option<Line>> {
        let mut clause: Vec<Literal> = match goal {
            Goal::Unit(node) => vec![self.literal(Lit::new(node, self.truth(node)?))],
            Goal::Clause(clause) => self.clauses[clause].lits.iter().map(|&lit| self.literal(lit)).collect(),
        };
        // By node, as the numbers of terms depend on what else the logic holds.
        clause.sort_by_cached_key(|literal| (self.node_of.get(&literal.term()), !literal.is_positive()));
        clause.dedup();
        if clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Some(None);
        }
        if let Goal::Clause(id) = goal {
            let steps = match std::mem::replace(&mut self.clauses[id].origin, Origin::Trivial) {
                Origin::Given(position) => return Some(Some(position as Line)),
                Origin::Connective(node, case) => vec![Step::Connective(self.nodes[node].term, case)],
                Origin::Tautology(step) => vec![*step],
                Origin::Branch(node, taken) => {
                    let step = fact(
                        if taken { "ite_true" } else { "ite_false" },
                        self.logic.args(self.nodes[node].term),
                    )?;
                    let instance = tautology(self.logic, &step).ok()??[0].term();
                    vec![step, Step::Connective(instance, 2)]
                }
                Origin::Theory(explanation) => self.theory_steps(&explanation)?,
                Origin::Learned(..) | Origin::Trivial => vec![],
            };
            for step in steps {
                hints.push(draft.axiom(self.logic, step)?);
            }
        }
        let line = draft.resolve(clause, &hints);
        debug_assert!(line.is_some(), "a clause does not follow from its premises");
        line.map(Some)
    }
}
