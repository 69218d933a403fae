//! Picks the few hypotheses near a goal, so that many goals among many hypotheses stay cheap.

use super::Tactic;
use picert_checker::*;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// With fewer hypotheses, the prover gets them all at once.
const MANY: usize = 200;
/// A variable in more hypotheses than this, or a hypothesis with more variables, connects everything.
const HUB: usize = 16;
const ROUNDS: usize = 3;

/// For each variable, the positions of the givens that mention it: all, and those that mention no other.
#[derive(Default)]
pub struct Mentions {
    lists: FxHashMap<(Var, bool), Vec<usize>>,
    /// The additions to the lists, in order.
    added: Vec<(Var, bool, usize)>,
}

impl Mentions {
    pub fn add(&mut self, position: usize, vars: &[Var]) {
        let keys = vars.iter().map(|&var| (var, false));
        for (var, alone) in keys.chain((vars.len() == 1).then(|| (vars[0], true))) {
            self.lists.entry((var, alone)).or_default().push(position);
            self.added.push((var, alone, position));
        }
    }

    pub fn truncate(&mut self, givens: usize) {
        while let Some((var, alone, _)) = self.added.pop_if(|last| last.2 >= givens) {
            self.lists.entry((var, alone)).or_default().pop();
        }
    }

    fn of(&self, var: Var) -> &[usize] {
        let short = |alone: bool| self.lists.get(&(var, alone)).filter(|list| list.len() <= HUB);
        short(false).or(short(true)).map_or(&[], Vec::as_slice)
    }
}

impl Tactic<'_> {
    /// `None` if there are too few hypotheses to bother.
    pub(super) fn givens_near(&self, goal: Literal) -> Option<Vec<Literal>> {
        if self.known.givens.len() < MANY {
            return None;
        }
        let (mut near, mut seen, mut front) = (BTreeSet::new(), FxHashSet::default(), vec![goal]);
        for _ in 0..ROUNDS {
            let vars = front.iter().flat_map(|formula| self.logic.free_vars(formula.term()));
            let positions =
                vars.filter(|&&var| seen.insert(var)).flat_map(|&var| self.known.mentions.of(var));
            let narrow = |&&at: &&usize| self.logic.free_vars(self.known.givens[at].0.term()).len() <= HUB;
            front = positions
                .filter(narrow)
                .filter(|&&at| near.insert(at))
                .map(|&at| self.known.givens[at].0)
                .collect();
        }
        let mut distinct = FxHashSet::default();
        Some(
            near.into_iter()
                .map(|at| self.known.givens[at].0)
                .filter(|&given| distinct.insert(given))
                .collect(),
        )
    }
}
