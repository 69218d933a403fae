//! Maps and lists. Each observation of one is carried across every update that leads to or from it.

use super::Model;
use crate::search::{Id, Solver};
use picert_checker::{Op, Step};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Observation {
    Get(Id),
    Contains(Id),
    Nth(Id),
    Len,
    Distinct,
}

impl Observation {
    fn up_to_equality(self, model: &Model) -> Observation {
        match self {
            Observation::Get(key) => Observation::Get(model.key(key)),
            Observation::Contains(element) => Observation::Contains(model.key(element)),
            Observation::Nth(position) => Observation::Nth(model.key(position)),
            other => other,
        }
    }
}

impl Solver<'_> {
    /// The collection that a node updates.
    fn base(&self, node: Id) -> Option<Id> {
        match self.op(node) {
            Op::Put | Op::Push | Op::Remove => Some(self.nodes[node].args[0]),
            Op::Cons => Some(self.nodes[node].args[1]),
            _ => None,
        }
    }

    pub fn read_collections(&mut self, model: &Model) -> bool {
        // By class: the updates in it or on it, and the class at their other end.
        let mut updates: FxHashMap<Id, Vec<(Id, Option<Id>)>> = FxHashMap::default();
        let is_source = |node: &&Id| matches!(self.op(**node), Op::Lambda(_) | Op::Nil(_));
        for &node in self.relevant().iter().filter(is_source).chain(&model.applications) {
            if let Some(base) = self.base(node) {
                updates.entry(self.root(node)).or_default().push((node, Some(self.root(base))));
                updates.entry(self.root(base)).or_default().push((node, Some(self.root(node))));
            } else if self.nodes[node].args.is_empty() {
                updates.entry(self.root(node)).or_default().push((node, None));
            }
        }
        if updates.is_empty() {
            return false;
        }
        let (mut seen, mut crossed, mut progress) = (FxHashSet::default(), FxHashSet::default(), false);
        for &node in &model.applications {
            progress |= self.update_constructor(node);
            let Some((collection, observation)) = self.observation(node) else { continue };
            let kind = observation.up_to_equality(model);
            let mut pending = vec![self.root(collection)];
            while let Some(class) = pending.pop().filter(|_| !self.exhausted()) {
                let Some(updates) = updates.get(&class).filter(|_| seen.insert((class, kind))) else {
                    continue;
                };
                for &(update, beyond) in updates {
                    self.work += 2;
                    self.generation = self.nodes[node].generation;
                    let shifts = matches!((observation, self.op(update)), (Observation::Nth(_), Op::Cons));
                    if shifts {
                        progress |= self.shift_position(node, update, class);
                    } else if !self.overwrites(update, observation) && crossed.insert((update, kind)) {
                        progress |= self.cross(node, observation, update);
                        pending.extend(beyond);
                    }
                }
            }
        }
        progress
    }

    /// What a node asks of which collection. An update of a list raises a question itself.
    fn observation(&self, node: Id) -> Option<(Id, Observation)> {
        let args = &self.nodes[node].args;
        Some(match self.op(node) {
            Op::Get => (args[0], Observation::Get(args[1])),
            Op::Contains => (args[0], Observation::Contains(args[1])),
            Op::Nth => (args[0], Observation::Nth(args[1])),
            Op::Len => (args[0], Observation::Len),
            Op::Distinct => (args[0], Observation::Distinct),
            Op::Cons => (node, Observation::Contains(args[0])),
            Op::Push => (node, Observation::Contains(args[1])),
            _ => return None,
        })
    }

    fn overwrites(&self, update: Id, observation: Observation) -> bool {
        matches!((observation, self.op(update)), (Observation::Get(key), Op::Put)
            if self.root(key) == self.root(self.nodes[update].args[1]))
    }

    /// Relates the observation of an update to that of its base.
    fn cross(&mut self, observer: Id, observation: Observation, update: Id) -> bool {
        use Observation::*;
        let anchors = [observer, update];
        let mut args = self.terms(&self.nodes[update].args);
        if args.is_empty() {
            args.push(self.nodes[update].term);
        }
        if let Get(detail) | Contains(detail) | Nth(detail) = observation {
            args.push(self.nodes[detail].term);
        }
        let name = match (observation, self.op(update)) {
            (Get(_), Op::Lambda(_)) => {
                self.generation += u32::from(self.nodes[observer].args[0] != update);
                let Ok(lookup) = self.logic.term(Op::Get, &args) else { return false };
                return self.generation <= self.limits.generation
                    && self.lemma(Step::Unfold(lookup), &anchors).is_some();
            }
            (Get(_), Op::Put) => "get_put_other",
            (Contains(_), Op::Nil(_)) => "contains_nil",
            (Contains(_), Op::Cons) => "contains_cons",
            (Contains(_), Op::Push) => "contains_push",
            (Contains(_), Op::Remove) => "contains_remove_other",
            (Distinct, Op::Nil(_)) => "distinct_nil",
            (Distinct, Op::Cons) => "distinct_cons",
            (Distinct, Op::Push) => "distinct_push",
            (Distinct, Op::Remove) => "distinct_remove",
            (Len, Op::Cons) => "len_cons",
            (Len, Op::Push) => "len_push",
            (Len, Op::Remove) => "len_remove",
            (Nth(_), Op::Push) => "nth_push",
            _ => return false,
        };
        self.fact(name, &args, &anchors)
    }

    /// Carries `nth` on the class across a `cons`, which moves every position by one.
    fn shift_position(&mut self, observer: Id, cons: Id, class: Id) -> bool {
        let position = self.nodes[observer].args[1];
        let mut args = self.terms(&self.nodes[cons].args);
        if self.root(cons) == class {
            args.push(self.nodes[position].term);
        } else {
            let next = self.polynomial(position).clone().shifted(&1.into());
            args.extend(self.term_for(&next));
        }
        self.generation += u32::from(self.root(cons) != class || !self.polynomial(position).sum.is_empty());
        self.generation <= self.limits.generation && self.fact("nth_cons", &args, &[observer, cons])
    }

    /// Moves a `push` or `remove` past the constructor of its list.
    fn update_constructor(&mut self, node: Id) -> bool {
        let (Op::Push | Op::Remove, &[list, element]) = (self.op(node), self.nodes[node].args.as_slice())
        else {
            return false;
        };
        let constructor = self.root(list);
        let (name, mut args) = match (self.op(node), self.op(constructor)) {
            (Op::Push, Op::Nil(_)) => ("push_nil", self.terms(&[constructor])),
            (Op::Push, Op::Cons) => ("push_cons", self.terms(&self.nodes[constructor].args)),
            (Op::Remove, Op::Cons) => ("remove_cons", self.terms(&self.nodes[constructor].args)),
            _ => return false,
        };
        args.push(self.nodes[element].term);
        self.generation = self.nodes[node].generation.max(self.nodes[constructor].generation) + 1;
        self.generation <= self.limits.generation && self.fact(name, &args, &[node, constructor])
    }
}
