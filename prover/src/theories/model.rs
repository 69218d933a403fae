//! A candidate model: the relevant terms, with integers identified by value and the rest by class.

use crate::search::{FALSE, Id, Ids, Kind, Lit, Solver, Symbol, TRUE};
use crate::structures::number::Number;
use picert_checker::{Op, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Number(Number),
    /// The root of a class.
    Class(Id),
}

impl Value {
    pub fn truth(value: bool) -> Value {
        Value::Class(if value { TRUE } else { FALSE })
    }
}

pub struct Model {
    /// By node: two relevant nodes have the same key exactly when they have the same value.
    keys: Vec<Id>,
    pub numbers: FxHashMap<Number, Id>,
    /// The oldest application of each symbol to each list of keys.
    pub table: FxHashMap<(Symbol, Ids), Id>,
    /// One for each symbol, list of keys and value, in a fixed order.
    pub applications: Vec<Id>,
    /// Applications that have equal arguments but different values.
    collisions: Vec<(Id, Id)>,
    /// Pairs of keys that a relevant equation says differ, in both orders.
    pub apart: FxHashSet<(Id, Id)>,
}

impl Model {
    pub fn new(solver: &Solver) -> Model {
        let mut model = Model {
            keys: (0..solver.nodes.len()).map(|node| solver.root(node)).collect(),
            numbers: FxHashMap::default(),
            table: FxHashMap::with_capacity_and_hasher(solver.relevant().len() / 2, Default::default()),
            applications: vec![],
            collisions: vec![],
            apart: FxHashSet::default(),
        };
        for &node in solver.relevant() {
            if solver.nodes[node].sort == Sort::INT {
                model.keys[node] = *model.numbers.entry(solver.number(node)).or_insert(node);
            }
        }
        let mut ordered = vec![];
        for &node in solver.relevant() {
            let entry = &solver.nodes[node];
            match entry.kind {
                Kind::Application | Kind::Polynomial => ordered.push((entry.generation, node)),
                Kind::Equation if solver.truth(node) == Some(false) => {
                    let (a, b) = (model.key(entry.args[0]), model.key(entry.args[1]));
                    model.apart.extend([(a, b), (b, a)]);
                }
                _ => {}
            }
        }
        ordered.sort_unstable();
        for (_, node) in ordered {
            let entry = &solver.nodes[node];
            let signature = (entry.symbol, entry.args.iter().map(|&arg| model.key(arg)).collect());
            let first = *model.table.entry(signature).or_insert(node);
            let differs = model.key(first) != model.key(node);
            // Products that differ are for arithmetic to mend.
            if first == node || (differs && entry.kind == Kind::Polynomial) {
                model.applications.push(node);
            } else if differs {
                model.collisions.push((first, node));
            }
        }
        model
    }

    /// Nodes made since the model was built are alone in their class.
    pub fn key(&self, node: Id) -> Id {
        self.keys.get(node).copied().unwrap_or(node)
    }

    pub fn key_of(&self, value: &Value) -> Option<Id> {
        match value {
            Value::Number(number) => self.numbers.get(number).copied(),
            Value::Class(root) => Some(*root),
        }
    }
}

impl Solver<'_> {
    pub fn value_of(&self, node: Id) -> Value {
        match (self.nodes[node].sort, self.truth(node)) {
            (Sort::INT, _) => Value::Number(self.number(node)),
            (_, Some(value)) => Value::truth(value),
            _ => Value::Class(self.root(node)),
        }
    }

    /// Tells congruence closure of the equal integers that make a difference to it.
    pub fn split_collisions(&mut self, model: &Model) -> bool {
        let mut progress = false;
        for &(first, second) in &model.collisions {
            self.generation = self.nodes[second].generation;
            for (a, b) in self.nodes[first].args.clone().into_iter().zip(self.nodes[second].args.clone()) {
                if self.root(a) == self.root(b) {
                    continue;
                }
                let Some(equation) = self.apply(Op::Eq, &[a.min(b), a.max(b)]) else { continue };
                if self.truth(equation).is_none() {
                    self.splits.push(Lit::new(equation, true));
                    progress = true;
                }
                progress |= self.fact("le_antisym", &self.terms(&[a.min(b), a.max(b)]), &[first, second]);
            }
        }
        progress
    }
}
