//! Turns arrivals into nodes: finds those that are known already, and merges those that are many.

use super::{Arrival, Search, Searched};
use crate::infer::Map;
use crate::infer::assertions::equation;
use crate::infer::graph::*;
use crate::infer::symbolic::{Facts, Store, common_bounds, formula_of, is_ground};
use picert_checker::*;
use std::collections::BTreeSet;
use std::hash::Hash;

/// A larger disjunction goes behind a definition, as later merges repeat it.
const MAX_INLINE_SIZE: u32 = 100;
/// States that differ in their flags are merged only if they outnumber the crowd by this factor.
const PATIENCE: usize = 4;

/// Arrivals that will share a node.
type Bundle = Vec<Arrival>;

/// Joins the bundles with equal keys, and keeps their order.
fn regroup<K: Hash + Eq>(bundles: Vec<Bundle>, key: impl Fn(&State) -> K) -> Vec<Bundle> {
    let (mut numbers, mut joined) = (Map::default(), Vec::<Bundle>::new());
    for bundle in bundles {
        let number = *numbers.entry(key(&bundle[0].state)).or_insert(joined.len());
        joined.resize_with(joined.len().max(number + 1), Vec::new);
        joined[number].extend(bundle);
    }
    joined
}

impl Search<'_> {
    /// Returns the nodes that are new. Without a `crowd`, no states are merged.
    pub(super) fn settle(
        &mut self,
        point: PointId,
        arrivals: Vec<Arrival>,
        site: SystemId,
        crowd: Option<usize>,
    ) -> Searched<Vec<NodeId>> {
        let mut bundles = vec![];
        for arrival in arrivals {
            if !self.graph.points[point].nodes.is_empty() {
                let description = self.graph.describe(self.logic, self.program, point, &arrival.state)?;
                self.graph.edges[arrival.edge].target = self.graph.covering(point, &description);
            }
            if self.graph.edges[arrival.edge].target.is_none() {
                bundles.push(vec![arrival]);
            }
        }
        // Merging what a cut has generalised would keep the loop's states from repeating.
        let is_cut = |bundle: &Bundle| self.graph.edges[bundle[0].edge].loops.iter().any(|reached| reached.1);
        if let Some(crowd) = crowd.filter(|_| bundles.len() > 1 && !bundles.iter().any(is_cut)) {
            bundles = self.bundle(bundles, crowd);
        }
        let mut new = vec![];
        for bundle in bundles {
            let state = self.merge(&bundle, point, site)?;
            let description = self.graph.describe(self.logic, self.program, point, &state)?;
            for arrival in &bundle {
                if let Some((fact, _)) = &mut self.graph.edges[arrival.edge].alternative {
                    *fact = renamed(self.logic, *fact, &description.holders)?;
                }
            }
            let node = self.graph.covering(point, &description).unwrap_or_else(|| {
                new.push(self.graph.add_node(point, state, description));
                new[new.len() - 1]
            });
            bundle.iter().for_each(|arrival| self.graph.edges[arrival.edge].target = Some(node));
        }
        Ok(new)
    }

    fn bundle(&self, bundles: Vec<Bundle>, crowd: usize) -> Vec<Bundle> {
        let logic = &*self.logic;
        let is_list = |value: Term| matches!(logic.op(value), Op::Cons | Op::Nil(_));
        let is_flag = |var: &Var, value: Term| self.program.flags.contains(var) && is_ground(logic, value);
        let keeping = |state: &State, wanted: &dyn Fn(&Var, Term) -> bool| -> Store {
            state
                .store
                .iter()
                .filter(|entry| wanted(entry.0, *entry.1))
                .map(|(&var, &value)| (var, value))
                .collect()
        };
        let mut bundles = regroup(bundles, |state| state.store.clone());
        // Known flags keep guards decided, and known lists keep recursions evaluable.
        if bundles.len() > crowd {
            bundles =
                regroup(bundles, |state| keeping(state, &|var, value| is_flag(var, value) || is_list(value)));
        }
        if bundles.len() > PATIENCE * crowd {
            bundles = regroup(bundles, |state| keeping(state, &|_, value| is_list(value)));
        }
        bundles
    }

    /// The state that says exactly "one of these". Variables that differ get new symbols.
    fn merge(&mut self, bundle: &[Arrival], point: PointId, site: SystemId) -> Result<State> {
        let states = || bundle.iter().map(|arrival| &arrival.state);
        let mut merged = bundle[0].state.clone();
        if states().all(|state| state.store == merged.store && state.facts == merged.facts) {
            return Ok(merged);
        }
        merged.facts.retain(|fact| states().all(|state| state.facts.contains(fact)));
        merged.store.retain(|var, _| states().all(|state| state.store.contains_key(var)));
        let mut cases: Vec<BTreeSet<Literal>> = states().map(|state| &state.facts - &merged.facts).collect();
        let known: Vec<Facts> = states().map(|state| Facts::of(self.logic, &state.facts)).collect();
        let mut taken = self.outer_symbols(Some(point));
        states().for_each(|state| taken.extend(state.symbols(self.logic)));
        for (var, value) in
            merged.store.iter_mut().filter(|entry| states().any(|s| s.store[entry.0] != *entry.1))
        {
            let (symbol, name) = self.symbol(Some(site), *var, &taken)?;
            *value = name;
            if self.logic.sort_of(name) == Sort::INT {
                let values: Vec<(Term, &Facts)> =
                    states().map(|state| state.store[var]).zip(&known).collect();
                let bounds = common_bounds(self.logic, name, &values)?;
                merged.facts.extend(bounds.into_iter().map(|bound| self.logic.literal(bound)));
            }
            for (arrival, case) in bundle.iter().zip(&mut cases) {
                let equation = equation(self.logic, symbol, arrival.state.store[var])?;
                case.insert(self.logic.literal(equation));
                self.graph.edges[arrival.edge].witnesses.push((symbol, arrival.state.store[var]));
            }
        }
        if covers_everything(cases.clone()) {
            return Ok(merged);
        }
        let mut disjuncts = vec![];
        for case in &cases {
            let formulas =
                case.iter().map(|&fact| formula_of(self.logic, fact)).collect::<Result<Vec<Term>>>()?;
            disjuncts.push(self.logic.and(&formulas)?);
        }
        let mut distinct = disjuncts.clone();
        distinct.sort();
        distinct.dedup();
        let mut fact = self.logic.or(&distinct)?;
        if self.logic.size(fact) > MAX_INLINE_SIZE {
            let (def, call) = self.oracle.definitions.define(self.logic, "merged", fact)?;
            self.oracle.folded.insert(def);
            fact = call;
        }
        for (arrival, disjunct) in bundle.iter().zip(disjuncts) {
            self.graph.edges[arrival.edge].alternative =
                distinct.binary_search(&disjunct).ok().map(|n| (fact, n));
        }
        self.symbols.merges.insert(self.logic.literal(fact), site);
        merged.facts.insert(self.logic.literal(fact));
        Ok(merged)
    }
}

/// Whether unit propagation shows that one of the conjunctions always holds.
fn covers_everything(mut cases: Vec<BTreeSet<Literal>>) -> bool {
    while let Some(shortest) = (0..cases.len()).min_by_key(|&number| cases[number].len()) {
        match cases.swap_remove(shortest).into_iter().collect::<Vec<Literal>>()[..] {
            [] => return true,
            [only] => cases.iter_mut().for_each(|case| case.retain(|&other| other != !only)),
            _ => break,
        }
    }
    false
}
