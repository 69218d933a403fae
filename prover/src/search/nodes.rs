//! The ground terms of the search. Each formula among them is also a propositional variable.

use super::{Late, Origin, Reason, Solver};
use crate::structures::linear::Linear;
use picert_checker::{Literal, Logic, Op, Sort, Term};
use smallvec::SmallVec;
use std::mem::Discriminant;
use std::rc::Rc;

/// A position in `Solver::nodes`.
pub type Id = usize;
pub type Ids = SmallVec<[Id; 3]>;
pub type Lits = SmallVec<[Lit; 4]>;

pub const FALSE: Id = 0;
pub const TRUE: Id = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    pub fn new(node: Id, positive: bool) -> Lit {
        Lit(2 * node as u32 + u32::from(!positive))
    }

    pub fn node(self) -> Id {
        self.0 as usize / 2
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// An operator at the sort of its first argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(Discriminant<Op>, u32, Sort);

impl Symbol {
    pub fn of(logic: &Logic, term: Term) -> Symbol {
        let detail = match logic.op(term) {
            Op::Call(def) => def.0,
            Op::Field(field) => *field,
            Op::Make(sort) => sort.0,
            _ => 0,
        };
        let first = logic.args(term).first().map_or(Sort::BOOL, |&arg| logic.sort_of(arg));
        Symbol(std::mem::discriminant(logic.op(term)), detail, first)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The node (if true) or its negation is the disjunction of the parts.
    Disjunction(bool),
    Equivalence,
    /// `if` between formulas.
    Choice,
    /// A negation that is the argument of a function.
    Negation,
    Quantifier,
    Equation,
    Inequality,
    /// `if` between values.
    Ite,
    /// Addition, subtraction, multiplication or negation.
    Polynomial,
    Application,
    Leaf,
    /// No term: once all its arguments are relevant, one of its parts must be true and relevant.
    Demand,
    /// No term: once all its arguments are relevant, so are the nodes of its parts.
    Offer,
}

pub struct Node {
    pub term: Term,
    pub sort: Sort,
    pub kind: Kind,
    pub symbol: Symbol,
    pub args: Ids,
    pub parts: Lits,
    /// How many rounds of instantiation lie behind it.
    pub generation: u32,
    /// A numeral, truth value, variant, `none`, `some`, empty list or `cons`.
    pub constructor: bool,
    /// A formula that congruence closure must know the value of.
    pub shared: bool,
    pub relevant: bool,
    /// Whether its own axioms have been added.
    pub expanded: bool,
    /// The applications and equations that have it as an argument.
    pub parents: Ids,
    /// The demands and offers that wait for it.
    pub dependents: Vec<Id>,
    /// The formula that last chose it, which shares its activity.
    pub owner: Id,
    pub polynomial: Option<Rc<Linear>>,
    pub level: usize,
    pub reason: Reason,
    pub phase: Option<bool>,
    pub seen: bool,
}

fn classify(logic: &Logic, term: Term) -> Kind {
    let on_formulas = || logic.sort_of(logic.args(term)[1]) == Sort::BOOL;
    match logic.op(term) {
        Op::And => Kind::Disjunction(false),
        Op::Or | Op::Implies => Kind::Disjunction(true),
        Op::Not => Kind::Negation,
        Op::Eq if on_formulas() => Kind::Equivalence,
        Op::Eq => Kind::Equation,
        Op::Ite if on_formulas() => Kind::Choice,
        Op::Ite => Kind::Ite,
        Op::Le | Op::Lt => Kind::Inequality,
        Op::Forall(_) | Op::Exists(_) => Kind::Quantifier,
        Op::Add | Op::Sub | Op::Mul | Op::Neg => Kind::Polynomial,
        Op::Lambda(_) => Kind::Leaf,
        Op::Call(_) => Kind::Application,
        _ if logic.args(term).is_empty() => Kind::Leaf,
        _ => Kind::Application,
    }
}

impl Solver<'_> {
    pub fn op(&self, node: Id) -> &Op {
        self.logic.op(self.nodes[node].term)
    }

    pub fn terms(&self, nodes: &[Id]) -> Vec<Term> {
        nodes.iter().map(|&node| self.nodes[node].term).collect()
    }

    pub fn literal(&self, lit: Lit) -> Literal {
        let literal = self.logic.literal(self.nodes[lit.node()].term);
        if lit.is_positive() { literal } else { !literal }
    }

    pub fn intern_literal(&mut self, literal: Literal) -> Lit {
        Lit::new(self.intern(literal.term()), literal.is_positive())
    }

    /// The node of an operator on nodes, unless the kernel refuses the term.
    pub fn apply(&mut self, op: Op, args: &[Id]) -> Option<Id> {
        let term = self.logic.term(op, &self.terms(args)).ok()?;
        Some(self.intern(term))
    }

    pub fn intern(&mut self, term: Term) -> Id {
        if let Some(&node) = self.node_of.get(&term) {
            return node;
        }
        let kind = classify(self.logic, term);
        let (mut args, mut parts) = (Ids::new(), Lits::new());
        for position in 0..self.logic.args(term).len() {
            let arg = self.logic.args(term)[position];
            match kind {
                Kind::Leaf | Kind::Quantifier => {}
                Kind::Application | Kind::Polynomial | Kind::Equation | Kind::Inequality => {
                    args.push(self.intern(arg));
                }
                // The branches get nodes when they are taken.
                Kind::Ite if position > 0 => {}
                _ => parts.push(self.intern_literal(self.logic.literal(arg))),
            }
        }
        match self.logic.op(term) {
            Op::And => parts.iter_mut().for_each(|part| *part = !*part),
            Op::Implies => parts[0] = !parts[0],
            _ => {}
        }
        let node = self.add_node(term, kind, args, parts);
        self.node_of.insert(term, node);
        self.define_connective(node);
        self.register_equality(node);
        self.register_arithmetic(node);
        node
    }

    pub(super) fn add_node(&mut self, term: Term, kind: Kind, args: Ids, parts: Lits) -> Id {
        use Op::{Bool, Cons, Int, Nil, Variant};
        let node = self.nodes.len();
        self.work += 25;
        for part in &parts {
            self.nodes[part.node()].owner = node;
        }
        let op = self.logic.op(term);
        let constructor =
            matches!(op, Bool(_) | Int(_) | Variant(..) | Op::None(_) | Op::Some | Nil(_) | Cons);
        self.nodes.push(Node {
            term,
            sort: self.logic.sort_of(term),
            kind,
            symbol: Symbol::of(self.logic, term),
            args,
            parts,
            generation: self.generation,
            constructor,
            shared: false,
            relevant: false,
            expanded: false,
            parents: Ids::new(),
            dependents: vec![],
            owner: node,
            polynomial: None,
            level: 0,
            reason: Reason::Decision,
            phase: None,
            seen: false,
        });
        self.values.extend([None, None]);
        self.watches.extend([vec![], vec![]]);
        self.agenda.grow();
        self.equality.classes.grow();
        if !matches!(kind, Kind::Disjunction(_) | Kind::Leaf | Kind::Ite | Kind::Quantifier) {
            self.schedule(Late::Node(node));
        }
        node
    }

    /// Adds the clauses of `Step::Connective`, in its order.
    fn define_connective(&mut self, node: Id) {
        let (t, parts) = (Lit::new(node, true), self.nodes[node].parts.clone());
        let cases = match (self.nodes[node].kind, parts.as_slice()) {
            (Kind::Disjunction(sign), _) => {
                let whole = Lit::new(node, sign);
                for (case, &part) in parts.iter().enumerate() {
                    self.add_clause(&[whole, !part], Origin::Connective(node, case as u32));
                }
                let long: Lits = parts.iter().copied().chain([!whole]).collect();
                return self.add_clause(&long, Origin::Connective(node, parts.len() as u32));
            }
            (Kind::Negation, &[a]) => {
                self.add_clause(&[t, a], Origin::Trivial);
                return self.add_clause(&[!t, !a], Origin::Trivial);
            }
            (Kind::Equivalence, &[a, b]) => [[!t, !a, b], [!t, a, !b], [t, a, b], [t, !a, !b]],
            (Kind::Choice, &[c, a, b]) => [[!t, !c, a], [!t, c, b], [t, !c, !a], [t, c, !b]],
            _ => return,
        };
        for (case, clause) in cases.iter().enumerate() {
            self.add_clause(clause, Origin::Connective(node, case as u32));
        }
    }
}
