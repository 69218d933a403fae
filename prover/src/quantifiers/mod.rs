//! Chooses the instances of universal formulas, and the recursive calls to unfold.
//!
//! Older terms go first, so a matching loop cannot starve the rest. An instance that the candidate
//! model already satisfies waits until nothing else is left.

mod enumerate;
mod evaluate;
mod matching;
mod patterns;
mod triggers;

use crate::Effort;
use crate::search::{Id, Ids, Kind, Solver};
use crate::theories::{Model, Value};
use matching::Index;
use patterns::Pattern;
use picert_checker::{Def, Op, Sort, Step, Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Default)]
pub struct Quantifiers {
    patterns: FxHashMap<Id, Rc<[Pattern]>>,
    /// The demand, quantifier and values of each instance so far.
    instances: Vec<(Id, Id, Ids)>,
    /// For each definition met: the parameter that it recurses on.
    counters: FxHashMap<Def, Option<usize>>,
    /// A variable for each sort that no term has.
    inhabitants: FxHashMap<Sort, Var>,
    /// The generation beyond which the last resorts next get a turn.
    patience: u32,
    /// How often matching has run dry.
    widenings: usize,
}

/// What a bound variable is to become.
#[derive(Clone, Copy)]
enum Binding {
    Node(Id),
    /// The value for which this part of a trigger equals the node, or 0.
    Solution(Term, Option<Id>),
}

struct Candidate {
    quantifier: Id,
    bindings: Vec<Binding>,
    /// The terms that suggested it.
    anchors: Ids,
    generation: u32,
    /// Its value in the candidate model.
    holds: Option<bool>,
}

/// The instances in force and those proposed in this round, up to equality.
type Known = FxHashMap<(Id, Vec<Value>), Option<usize>>;

/// One round's search for instances.
struct Round<'m> {
    model: &'m Model,
    known: Known,
    candidates: Vec<Candidate>,
}

const FIRST_PATIENCE: u32 = 3;
/// Each level of a recursion brings a new value for all lemmas about it, so few are affordable.
const UNFOLDING_COST: u32 = 2;
const MAX_WIDENINGS: usize = 6;
const WIDENING_WORK: u64 = 3_000_000;
/// How many generations an instance that contradicts the model may jump the queue by.
const CONFLICT_BONUS: u32 = 2;
/// How many generations one that the model satisfies has to wait.
const SATISFIED_DELAY: u32 = 4;
const INSTANCES_PER_ROUND: usize = 60;

impl Solver<'_> {
    /// The position of the parameter that a recursive definition counts down.
    pub fn counter_of(&mut self, def: Def) -> Option<usize> {
        let logic = &*self.logic;
        *self.quantifiers.counters.entry(def).or_insert_with(|| {
            let definition = logic.definition(def);
            (*logic.op(definition.body) == Op::Ite).then_some(())?;
            logic.subterms(definition.body).iter().find(|&&term| *logic.op(term) == Op::Call(def))?;
            let counter = *logic.args(logic.args(definition.body)[0]).first()?;
            definition.params.iter().position(|&param| *logic.op(counter) == Op::Var(param))
        })
    }

    fn is_transparent(&mut self, def: Def) -> bool {
        !self.problem.opaque.contains(&def) && self.counter_of(def).is_none()
    }

    fn universals(&self) -> Vec<Id> {
        let is_universal = |&node: &Id| {
            self.nodes[node].kind == Kind::Quantifier
                && self.truth(node) == Some(matches!(self.op(node), Op::Forall(_)))
        };
        self.relevant().iter().copied().filter(is_universal).collect()
    }

    /// While another theory is `busy`, running out of instances is no reason for last resorts.
    pub fn instantiate(&mut self, model: &Model, busy: bool) -> bool {
        let universals = self.universals();
        if self.prepare_triggers(&universals) {
            return true;
        }
        let mut round = Round { model, known: Known::default(), candidates: vec![] };
        for (demand, quantifier, values) in &self.quantifiers.instances {
            if self.nodes[*demand].relevant {
                round
                    .known
                    .insert((*quantifier, values.iter().map(|&value| self.value_of(value)).collect()), None);
                self.work += 8;
            }
        }
        let index = Index::new(self, model);
        self.work += 8 * model.applications.len() as u64;
        for &quantifier in &universals {
            let patterns = self.quantifiers.patterns[&quantifier].clone();
            for pattern in patterns.iter() {
                self.match_pattern(quantifier, pattern, &index, &mut round);
            }
            if patterns.is_empty() {
                self.enumerate(quantifier, 1, &mut round);
            }
        }
        let calls = self.folded_calls(model);
        let due = |round: &Round| {
            let open = round.candidates.iter().filter(|candidate| candidate.holds != Some(true));
            open.map(|candidate| candidate.generation).chain(calls.iter().map(|call| call.0)).min()
        };
        let (oldest, mut progress) = (due(&round), false);
        if oldest.map_or(!busy, |oldest| oldest > self.quantifiers.patience + FIRST_PATIENCE) {
            self.quantifiers.patience =
                oldest.map_or(self.quantifiers.patience, |oldest| oldest - FIRST_PATIENCE);
            progress = self.split_datatypes(model, true) | self.compare_arguments(model);
            if progress && oldest.is_none() {
                return true;
            }
            self.widen(&universals, oldest.is_none(), &index, &mut round);
        }
        let Some(horizon) = due(&round) else { return progress };
        for &(generation, call) in calls.iter().filter(|call| call.0 <= horizon) {
            self.generation = generation + UNFOLDING_COST;
            progress |= self.lemma(Step::Unfold(self.nodes[call].term), &[call]).is_some();
        }
        // A model with wrong products satisfies instances by accident, and any model may in a long search.
        let delay = if busy { SATISFIED_DELAY / 2 } else { SATISFIED_DELAY };
        round
            .candidates
            .retain(|candidate| candidate.holds != Some(true) || candidate.generation + delay <= horizon);
        progress | self.add_instances(round.candidates, horizon)
    }

    /// The last resorts: instances that no trigger asks for, and those that only bring in terms.
    fn widen(&mut self, universals: &[Id], stuck: bool, index: &Index, round: &mut Round) {
        let thorough = self.problem.effort == Effort::Full;
        self.quantifiers.widenings += usize::from(stuck);
        if self.quantifiers.widenings > if thorough { MAX_WIDENINGS } else { 1 } {
            return;
        }
        if stuck && thorough {
            // These rarely help, so they may not take the whole budget of a false goal.
            self.limit_further_work(WIDENING_WORK);
            round.candidates.iter_mut().for_each(|candidate| candidate.holds = None);
        }
        for &quantifier in universals {
            for pattern in self.partial_patterns(quantifier) {
                self.match_pattern(quantifier, &pattern, index, round);
            }
            // A universal formula of the goal is an existential one to be proved.
            if (thorough || self.nodes[quantifier].generation == 0)
                && !self.quantifiers.patterns[&quantifier].is_empty()
                && !self.has_user_triggers(quantifier)
            {
                self.enumerate(quantifier, 2, round);
            }
        }
    }

    /// The recursive calls that could be unfolded, with the generation at which that is due.
    fn folded_calls(&mut self, model: &Model) -> Vec<(u32, Id)> {
        let mut calls = vec![];
        for &node in &model.applications {
            let due = self.nodes[node].generation + 1;
            if let Op::Call(def) = *self.op(node)
                && due <= self.limits.generation
                && !self.problem.opaque.contains(&def)
                && self.counter_of(def).is_some()
                && !self.has_lemma(&Step::Unfold(self.nodes[node].term))
            {
                calls.push((due, node));
            }
        }
        calls
    }

    /// Files an instance, unless an equal one is known.
    fn propose(&mut self, mut candidate: Candidate, values: Vec<Value>, round: &mut Round) {
        self.work += 8;
        if candidate.generation > self.limits.generation {
            return;
        }
        let key = (candidate.quantifier, values);
        match round.known.get(&key) {
            Some(&Some(position)) if candidate.generation < round.candidates[position].generation => {
                candidate.holds = round.candidates[position].holds;
                round.candidates[position] = candidate;
            }
            Some(_) => {}
            None => {
                candidate.holds = self.instance_holds(candidate.quantifier, &key.1, round.model);
                round.known.insert(key, Some(round.candidates.len()));
                round.candidates.push(candidate);
            }
        }
    }

    /// Adds the candidates up to the horizon, or beyond it if none of those is news.
    fn add_instances(&mut self, mut candidates: Vec<Candidate>, horizon: u32) -> bool {
        let rank = |candidate: &Candidate| {
            let bonus = if candidate.holds == Some(false) { CONFLICT_BONUS } else { 0 };
            candidate.generation.saturating_sub(bonus)
        };
        candidates.sort_by_key(rank);
        let quota = INSTANCES_PER_ROUND + self.quantifiers.instances.len() / 4;
        let (mut added, mut tried) = (0, FxHashSet::default());
        for candidate in candidates {
            if added >= quota || self.exhausted() || (added > 0 && rank(&candidate) > horizon) {
                break;
            }
            self.generation = candidate.generation;
            let Some(values) = self.resolve_bindings(&candidate) else { continue };
            let step = Step::Instantiate(self.nodes[candidate.quantifier].term, self.terms(&values));
            let mut anchors = candidate.anchors;
            anchors.push(candidate.quantifier);
            if tried.insert(step.clone())
                && let Some(demand) = self.lemma(step, &anchors)
            {
                self.quantifiers.instances.push((demand, candidate.quantifier, values));
                added += 1;
            }
        }
        if added > 8 {
            self.restart_due = true;
        }
        added > 0
    }
}
