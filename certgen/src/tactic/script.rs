//! The evidence for one obligation, while it is being written.

use picert_checker::evidence::tautology;
use picert_checker::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Why a literal holds: once `assuming` is true, unit propagation over `hints` makes it true or
/// reaches a conflict.
#[derive(Clone, Debug, Default)]
pub struct Because {
    pub hints: Vec<u32>,
    pub assuming: Vec<Literal>,
}

impl Because {
    pub fn step(step: u32) -> Because {
        Because { hints: vec![step], assuming: vec![] }
    }

    pub fn assumed(literal: Literal) -> Because {
        Because { hints: vec![], assuming: vec![literal] }
    }

    pub fn then(mut self, step: u32) -> Because {
        self.hints.push(step);
        self
    }

    pub fn and(mut self, other: &Because) -> Because {
        self.hints.extend(&other.hints);
        for literal in &other.assuming {
            if !self.assuming.contains(literal) {
                self.assuming.push(*literal);
            }
        }
        self
    }

    pub fn without(mut self, assumption: Literal) -> Because {
        self.assuming.retain(|&other| other != assumption);
        self
    }
}

#[derive(Default)]
pub struct Script {
    steps: Vec<Step>,
    clauses: Vec<Vec<Literal>>,
    numbers: FxHashMap<Step, u32>,
}

impl Script {
    /// Adds a step whose clause the caller knows, unless it is there already.
    pub fn cite(&mut self, step: Step, clause: Vec<Literal>) -> u32 {
        *self.numbers.entry(step).or_insert_with_key(|step| {
            self.steps.push(step.clone());
            self.clauses.push(clause);
            self.steps.len() as u32 - 1
        })
    }

    /// Adds a step without premises.
    pub fn add(&mut self, logic: &mut Logic, step: Step) -> Result<u32> {
        if let Some(&number) = self.numbers.get(&step) {
            return Ok(number);
        }
        let clause = match &step {
            Step::Farkas(rows) => rows.iter().map(|row| row.0).collect(),
            _ => tautology(logic, &step)?.unwrap_or_default(),
        };
        Ok(self.cite(step, clause))
    }

    pub fn clause(&self, step: u32) -> &[Literal] {
        &self.clauses[step as usize]
    }

    /// Proves `literals` or the negation of an assumption, in one step. If that is a tautology
    /// there is no step. Nor is there one if a goal was left unproved on the way.
    pub fn resolve(&mut self, literals: &[Literal], because: Because) -> Because {
        let Because { hints: candidates, assuming } = because;
        if literals.iter().any(|literal| assuming.contains(literal)) {
            return Because { hints: vec![], assuming };
        }
        let mut clause: Vec<Literal> = literals.iter().copied().chain(assuming.iter().map(|&a| !a)).collect();
        let mut falsified = FxHashSet::default();
        clause.retain(|&literal| falsified.insert(literal));
        let mut hints = vec![];
        for candidate in candidates {
            let mut open = self.clause(candidate).iter().filter(|literal| !falsified.contains(literal));
            let Some(&unit) = open.next() else {
                // A clause that is short enough already needs no further step.
                if hints.is_empty() {
                    return Because { hints: vec![candidate], assuming };
                }
                hints.push(candidate);
                let step = self.cite(Step::Resolve { clause: clause.clone(), hints }, clause);
                return Because { hints: vec![step], assuming };
            };
            if open.all(|&other| other == unit) && falsified.insert(!unit) {
                hints.push(candidate);
            }
        }
        Because::default()
    }

    /// Adds the prover's refutation of the givens, carrying along what they assume.
    pub fn splice(
        &mut self,
        logic: &mut Logic,
        givens: Vec<(Literal, Because)>,
        refutation: Vec<Step>,
    ) -> Result<Because> {
        let cited: FxHashSet<u32> = refutation.iter().flat_map(hints_of).copied().collect();
        let mut results = vec![];
        for (number, (literal, because)) in (0..).zip(givens) {
            results.push(if cited.contains(&number) { self.resolve(&[literal], because) } else { because });
        }
        for step in refutation {
            results.push(match step {
                Step::Resolve { clause, hints } => {
                    let because =
                        hints.iter().fold(Because::default(), |all, &hint| all.and(&results[hint as usize]));
                    self.resolve(&clause, because)
                }
                other => Because::step(self.add(logic, other)?),
            });
        }
        Ok(results.pop().unwrap_or_default())
    }

    /// The steps that the contradiction needs, ending in the empty clause.
    pub fn finish(mut self, contradiction: Because) -> Vec<Step> {
        let Some(&last) = self.resolve(&[], contradiction).hints.first() else { return vec![] };
        let mut needed = vec![false; last as usize + 1];
        needed[last as usize] = true;
        for number in (0..needed.len()).rev() {
            if needed[number] {
                hints_of(&self.steps[number]).iter().for_each(|&hint| needed[hint as usize] = true);
            }
        }
        let (mut kept, mut renumbered) = (vec![], vec![]);
        for (mut step, needed) in self.steps.into_iter().zip(needed) {
            renumbered.push(kept.len() as u32);
            if needed {
                if let Step::Resolve { hints, .. } = &mut step {
                    hints.iter_mut().for_each(|hint| *hint = renumbered[*hint as usize]);
                }
                kept.push(step);
            }
        }
        kept
    }
}

fn hints_of(step: &Step) -> &[u32] {
    match step {
        Step::Resolve { hints, .. } => hints,
        _ => &[],
    }
}
