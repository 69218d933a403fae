//! The solver's state and main loop: CDCL with theories, deciding only what the givens depend on.

mod cdcl;
mod clauses;
mod nodes;
mod relevancy;

pub use clauses::*;
pub use nodes::*;

use crate::quantifiers::Quantifiers;
use crate::structures::agenda::Agenda;
use crate::theories::{Arithmetic, Equality, Joins, Model, Products};
use crate::{Effort, Problem};
use num_bigint::BigInt;
use picert_checker::{Logic, Step, Term};
use relevancy::Relevancy;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};

pub struct Limits {
    /// In units of roughly one visit to a clause or table entry.
    pub work: u64,
    /// How many rounds of instantiation may lie behind a term.
    pub generation: u32,
}

/// Something made in mid-search, whose effects must be redone when its level is undone.
#[derive(Clone, Copy)]
pub enum Late {
    Node(Id),
    Clause(ClauseId),
}

/// The lengths of the trails when a decision was made.
struct Level {
    assigned: usize,
    late: usize,
    equality: (usize, usize),
    bounds: usize,
    relevancy: (usize, usize),
}

pub struct Solver<'a> {
    pub logic: &'a mut Logic,
    pub problem: Problem<'a>,
    pub limits: Limits,
    pub work: u64,
    pub nodes: Vec<Node>,
    pub node_of: FxHashMap<Term, Id>,
    /// The generation that new nodes get.
    pub generation: u32,
    pub clauses: Vec<Clause>,
    /// For each tautology so far, the latest node that asks for it to be satisfied.
    lemmas: FxHashMap<Step, Id>,
    /// By literal.
    values: Vec<Option<bool>>,
    watches: Vec<Vec<(ClauseId, Lit)>>,
    trail: Vec<Lit>,
    /// How much of the trail the clauses and the theories have seen.
    propagated: usize,
    asserted: usize,
    levels: Vec<Level>,
    late: Vec<Late>,
    redo: VecDeque<Late>,
    agenda: Agenda,
    relevancy: Relevancy,
    /// Case splits that a theory asks for.
    pub splits: Vec<Lit>,
    /// Set after adding many clauses, which are cheaper to take in before any decision.
    pub restart_due: bool,
    pub equality: Equality,
    pub arithmetic: Arithmetic,
    pub products: Products,
    pub joins: Joins,
    pub quantifiers: Quantifiers,
    /// The values of the givens' integer terms in the latest model.
    pub candidate: BTreeMap<Term, BigInt>,
    given_nodes: usize,
}

const FIRST_RESTART: u64 = 100;

impl<'a> Solver<'a> {
    pub fn new(logic: &'a mut Logic, problem: &Problem<'a>) -> Self {
        let limits = match problem.effort {
            Effort::Quick => Limits { work: 1_500_000, generation: 6 },
            Effort::Full => Limits { work: 30_000_000, generation: 10 },
        };
        Solver {
            logic,
            problem: *problem,
            limits,
            work: 0,
            nodes: Vec::with_capacity(256),
            node_of: FxHashMap::default(),
            generation: 0,
            clauses: vec![],
            lemmas: FxHashMap::default(),
            values: vec![],
            watches: vec![],
            trail: vec![],
            propagated: 0,
            asserted: 0,
            levels: vec![],
            late: vec![],
            redo: VecDeque::new(),
            agenda: Agenda::default(),
            relevancy: Relevancy::default(),
            splits: vec![],
            restart_due: false,
            equality: Equality::new(),
            arithmetic: Arithmetic::new(),
            products: Products::default(),
            joins: Joins::default(),
            quantifiers: Quantifiers::default(),
            candidate: BTreeMap::new(),
            given_nodes: 0,
        }
    }

    pub fn exhausted(&self) -> bool {
        self.work + self.arithmetic.simplex.work >= self.limits.work
    }

    pub fn limit_further_work(&mut self, work: u64) {
        self.limits.work = self.limits.work.min(self.work + self.arithmetic.simplex.work + work);
    }

    /// The empty clause, if it can be derived within the limits.
    pub fn search(&mut self) -> Option<ClauseId> {
        self.assume_givens();
        let (mut conflicts, mut interval) = (0, FIRST_RESTART);
        while !self.exhausted() {
            if std::mem::take(&mut self.restart_due) {
                self.backtrack(0);
            }
            match self.propagate().and_then(|()| Ok(self.exhausted() || self.join()?)) {
                Ok(true) => {}
                Err(conflict) => {
                    let learned = self.learn(conflict);
                    if self.clauses[learned].lits.is_empty() {
                        return Some(learned);
                    }
                    conflicts += 1;
                }
                Ok(false) if conflicts >= interval => {
                    (conflicts, interval) = (0, interval + interval / 4);
                    self.backtrack(0);
                    self.plan_joins();
                }
                Ok(false) if self.decide() || self.refine() => {}
                Ok(false) => break,
            }
        }
        None
    }

    fn assume_givens(&mut self) {
        for constant in [Term::FALSE, Term::TRUE] {
            let node = self.intern(constant);
            self.add_clause(&[Lit::new(node, node == TRUE)], Origin::Connective(node, 0));
            self.mark(node);
        }
        // The goal comes first, so that it wins all ties.
        let givens = self.problem.givens;
        for (position, &given) in givens.iter().enumerate().rev() {
            self.generation = u32::from(position + self.problem.goals < givens.len());
            let lit = self.intern_literal(given);
            self.add_clause(&[lit], Origin::Given(position as u32));
            self.mark(lit.node());
        }
        self.given_nodes = self.nodes.len();
        // Reading the problem does not count against the search.
        self.limits.work += 4 * self.work;
    }

    /// Looks for a flaw in an assignment that satisfies all relevant clauses, cheapest first.
    fn refine(&mut self) -> bool {
        if self.branch() {
            return true;
        }
        self.spread_values();
        if self.split_disequalities() {
            return true;
        }
        let model = Model::new(self);
        self.work += 6 * self.relevant().len() as u64;
        if self.read_collections(&model) | self.split_collisions(&model) | self.split_datatypes(&model, false)
        {
            return true;
        }
        self.candidate = self.integer_values(self.given_nodes);
        self.arithmetic.branches = 0;
        if !self.has_wrong_product() {
            return self.instantiate(&model, false);
        }
        let instantiated = self.instantiate(&model, true);
        self.multiply(instantiated) || instantiated || self.instantiate(&model, false)
    }
}
