//! Clauses, where they come from, and how they join a search that is under way.

use super::{Id, Ids, Kind, Late, Lit, Lits, Solver};
use crate::theories::{Explanation, Source};
use picert_checker::evidence::{FACTS, tautology};
use picert_checker::{Step, Term};

pub type ClauseId = usize;

/// The clause that the assignment falsifies.
pub type Propagation = Result<(), ClauseId>;

pub struct Clause {
    /// The first two are watched.
    pub lits: Lits,
    pub origin: Origin,
    watched: bool,
}

pub enum Origin {
    Given(u32),
    Connective(Id, u32),
    Tautology(Box<Step>),
    /// An `if` equals its first (true) or second branch under the matching condition.
    Branch(Id, bool),
    /// Has a literal and its negation, once negation nodes are folded away.
    Trivial,
    /// Follows by propagation from the clauses and from the top-level values of the nodes.
    Learned(Vec<ClauseId>, Vec<Id>),
    Theory(Box<Explanation>),
}

/// Why a literal is true. Theories explain themselves only when asked.
#[derive(Clone, Copy)]
pub enum Reason {
    Decision,
    Clause(ClauseId),
    /// An equation's sides are in one class, or a formula is in the class of a truth value.
    Congruent,
    /// An equation's sides are in the classes of these different constructors.
    Clash(Id, Id),
    /// A tighter bound on the same sum, or none if the inequality is between constants.
    Bound(Option<Source>),
}

impl Solver<'_> {
    /// Stores a clause that takes no part in propagation.
    pub fn record(&mut self, lits: Lits, origin: Origin) -> ClauseId {
        self.work += 4 + lits.len() as u64;
        self.clauses.push(Clause { lits, origin, watched: false });
        self.clauses.len() - 1
    }

    pub fn add_clause(&mut self, lits: &[Lit], origin: Origin) {
        let mut lits = Lits::from_slice(lits);
        lits.sort_unstable();
        lits.dedup();
        if lits.windows(2).all(|pair| pair[0] != !pair[1]) {
            let clause = self.record(lits, origin);
            self.schedule(Late::Clause(clause));
        }
    }

    pub fn schedule(&mut self, item: Late) {
        self.redo.push_back(item);
    }

    /// Notes that the item has effects at this level which may belong to a lower one.
    pub(super) fn keep_for_redo(&mut self, item: Late) {
        if self.is_deciding() {
            self.late.push(item);
        }
    }

    /// Watches the two literals that will be open first, and propagates if it must.
    pub(super) fn attach(&mut self, clause: ClauseId) -> Propagation {
        let mut lits = std::mem::take(&mut self.clauses[clause].lits);
        if lits.len() > 1 && !std::mem::replace(&mut self.clauses[clause].watched, true) {
            let rank = |lit: Lit| if self.is_true(!lit) { self.nodes[lit.node()].level } else { usize::MAX };
            for slot in 0..2 {
                let best = (slot..lits.len()).max_by_key(|&position| rank(lits[position]));
                lits.swap(slot, best.unwrap_or(slot));
            }
            self.watches[lits[0].index()].push((clause, lits[1]));
            self.watches[lits[1].index()].push((clause, lits[0]));
        }
        if lits.len() > 1 && self.is_true(!lits[0]) && !self.is_true(!lits[1]) {
            lits.swap(0, 1);
        }
        let (first, unit) = (lits[0], lits[1..].iter().all(|&lit| self.is_true(!lit)));
        self.clauses[clause].lits = lits;
        if !unit {
            return Ok(());
        }
        self.keep_for_redo(Late::Clause(clause));
        self.imply(first, Reason::Clause(clause))
    }

    /// Adds a tautology, to be satisfied whenever all anchors are relevant. Returns the demand for
    /// that, unless one is in force already or the kernel refuses the step.
    pub fn lemma(&mut self, step: Step, anchors: &[Id]) -> Option<Id> {
        self.work += 10;
        let parts = match self.lemmas.get(&step).map(|&demand| &self.nodes[demand]) {
            Some(demand) => {
                let satisfied = |part: &Lit| self.is_true(*part) && self.nodes[part.node()].relevant;
                if demand.relevant || *demand.args == *anchors || demand.parts.iter().any(satisfied) {
                    return None;
                }
                demand.parts.clone()
            }
            None => {
                self.work += 100;
                let clause = tautology(self.logic, &step).ok()??;
                let parts: Lits = clause.into_iter().map(|literal| self.intern_literal(literal)).collect();
                self.add_clause(&parts, Origin::Tautology(Box::new(step.clone())));
                parts
            }
        };
        let demand = self.await_anchors(Kind::Demand, anchors, parts);
        self.lemmas.insert(step, demand);
        Some(demand)
    }

    pub fn has_lemma(&self, step: &Step) -> bool {
        self.lemmas.contains_key(step)
    }

    /// An instance of the built-in fact with this name, as a lemma. Says whether it is news.
    pub fn fact(&mut self, name: &str, args: &[Term], anchors: &[Id]) -> bool {
        fact(name, args).and_then(|step| self.lemma(step, anchors)).is_some()
    }

    /// Makes the node relevant whenever all anchors are.
    pub fn offer(&mut self, node: Id, anchors: &[Id]) {
        self.await_anchors(Kind::Offer, anchors, Lits::from_slice(&[Lit::new(node, true)]));
    }

    fn await_anchors(&mut self, kind: Kind, anchors: &[Id], parts: Lits) -> Id {
        let node = self.add_node(Term::TRUE, kind, Ids::from_slice(anchors), parts);
        for &anchor in anchors {
            self.nodes[anchor].dependents.push(node);
        }
        node
    }
}

pub fn fact(name: &str, args: &[Term]) -> Option<Step> {
    let position = FACTS.iter().position(|fact| fact.0 == name);
    debug_assert!(position.is_some(), "there is no fact {name}");
    Some(Step::Fact(position? as u32, args.to_vec()))
}
