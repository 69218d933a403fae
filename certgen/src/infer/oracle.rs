//! Questions to the prover.

use super::assertions::Definitions;
use super::{Map, Set};
use picert_checker::*;
use picert_frontend::{ModelSource, Trigger};
use picert_prover::{Effort, Outcome, Problem, refute};
use std::collections::{BTreeMap, BTreeSet};

/// A question with so many distinct terms costs one step of the search.
const TERMS_PER_STEP: usize = 4;
const COST_OF_GIVING_UP: usize = 2_000;

pub struct Oracle {
    pub definitions: Definitions,
    /// What evaluation leaves folded: the user's `opaque` definitions and the facts of merges.
    pub folded: Set<Def>,
    /// The assumptions, and the lemmas that are not `explicit`.
    pub background: Vec<(Step, Literal)>,
    opaque: Vec<Def>,
    triggers: BTreeMap<Var, Vec<Trigger>>,
    contradictory: Map<Vec<Literal>, bool>,
}

impl Oracle {
    pub fn new(logic: &mut Logic, model: &Model, source: &ModelSource) -> Result<Oracle> {
        let assumptions = (0..).zip(&model.assumptions);
        let mut background: Vec<_> =
            assumptions.map(|(n, &a)| (Step::Assumption(n), logic.literal(a))).collect();
        for (number, written) in (0..).zip(&source.lemmas).filter(|lemma| !lemma.1.explicit) {
            let closed = logic.forall(&written.lemma.params, written.lemma.body)?;
            background.push((Step::Lemma(number), logic.literal(closed)));
        }
        Ok(Oracle {
            definitions: Definitions::default(),
            folded: source.opaque.iter().copied().collect(),
            background,
            opaque: source.opaque.clone(),
            triggers: source.triggers.clone(),
            contradictory: Map::default(),
        })
    }

    /// The last `goals` of the givens are what the search should start from.
    pub fn ask(
        &self,
        logic: &mut Logic,
        givens: &[Literal],
        goals: usize,
        unfold: bool,
        effort: Effort,
    ) -> Outcome {
        let mut opaque: BTreeSet<Def> = self.opaque.iter().copied().collect();
        let (mut pending, mut seen) =
            (givens.iter().map(|given| given.term()).collect::<Vec<_>>(), Set::default());
        while let Some(term) = pending.pop() {
            if let Op::Call(def) = *logic.op(term)
                && (!unfold || self.definitions.sealed.contains(&def))
            {
                opaque.insert(def);
            }
            pending.extend(logic.args(term).iter().filter(|&&arg| seen.insert(arg)));
        }
        let opaque: Vec<Def> = opaque.into_iter().collect();
        refute(logic, &Problem { givens, goals, opaque: &opaque, triggers: &self.triggers, effort })
    }

    /// Whether the prover refutes the facts. It adds the cost of finding out to `work`.
    pub fn refutes(&mut self, logic: &mut Logic, mut facts: Vec<Literal>, work: &mut usize) -> bool {
        facts.sort();
        if let Some(&known) = self.contradictory.get(&facts) {
            return known;
        }
        let background = self.background.iter().map(|cited| cited.1).filter(|cited| !facts.contains(cited));
        let givens: Vec<Literal> = background.chain(facts.iter().copied()).collect();
        let has_integers =
            |fact: &Literal| logic.free_vars(fact.term()).iter().any(|&v| logic.var_sort(v) == Sort::INT);
        let (expects_values, mark) = (facts.iter().any(has_integers), logic.mark());
        *work += 1 + unfolded_size(logic, &givens) / TERMS_PER_STEP;
        let mut outcome = self.ask(logic, &givens, 1, true, Effort::Quick);
        // Without a candidate model the prover has only run out of steps.
        if expects_values && matches!(&outcome, Outcome::Unknown(values) if values.is_empty()) {
            *work += COST_OF_GIVING_UP;
            outcome = self.ask(logic, &givens, 1, true, Effort::Full);
        }
        logic.truncate(mark);
        *self.contradictory.entry(facts).or_insert(matches!(outcome, Outcome::Refuted(_)))
    }
}

/// The number of distinct terms in the literals and in the definitions that they call.
fn unfolded_size(logic: &Logic, literals: &[Literal]) -> usize {
    let (mut pending, mut seen) =
        (literals.iter().map(|literal| literal.term()).collect::<Vec<_>>(), Set::default());
    while let Some(term) = pending.pop() {
        if seen.insert(term) {
            pending.extend(logic.args(term));
            pending.extend(if let Op::Call(def) = *logic.op(term) {
                Some(logic.definition(def).body)
            } else {
                None
            });
        }
    }
    seen.len()
}
