//! The symbolic states that a model reaches, and the steps between them.

use super::Map;
use super::program::Vars;
use super::symbolic::Store;
use picert_checker::*;
use std::collections::BTreeSet;
use std::rc::Rc;

pub type NodeId = usize;
pub type PointId = usize;
pub type EdgeId = usize;

/// The value of each live variable in terms of symbols, and what is known of those. A symbol is
/// a logical variable that stands for an input, or for a value that was merged or forgotten.
#[derive(Clone, Debug, Default)]
pub struct State {
    pub store: Store,
    pub facts: BTreeSet<Literal>,
}

/// A state as formulas. A symbol that some variable holds is written as that variable, so most
/// states need no quantifier. The other symbols are its `ghosts`.
#[derive(Clone, Debug, Default)]
pub struct Description {
    pub holders: Map<Var, Term>,
    pub ghosts: Vec<Var>,
    /// For each of the point's positions, its value if it has one.
    pub positions: Vec<Option<Term>>,
    /// Each with the rank of its variable.
    pub equations: Vec<(usize, Term)>,
    pub facts: BTreeSet<Term>,
}

/// The positions and equations of a description.
type Values = (Vec<Option<Term>>, Vec<(usize, Term)>);

pub struct Node {
    pub point: PointId,
    pub state: State,
    pub description: Description,
    /// For a phase of a join.
    pub groups: Vec<Group>,
    /// The first event that was tried here, for as long as nothing has moved.
    pub waits_for: Option<SystemId>,
    pub moves: bool,
    /// Set when the point's assertion is built.
    pub formula: NodeFormula,
    /// The disjunctions and definitions that lead here from the point's assertion, each with the
    /// case to take.
    pub path: Vec<(Term, usize)>,
}

/// `open && exists ghosts :: hidden && the groups' assertions`.
#[derive(Clone, Copy, Debug, Default)]
pub struct NodeFormula {
    pub open: Option<Term>,
    pub quantified: Option<Term>,
    pub hidden: Option<Term>,
}

/// The states of some branches of a join, in a phase in which they are independent of the others.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub running: PointId,
    pub finished: PointId,
}

/// A set of states, whose disjunction is an assertion.
#[derive(Default)]
pub struct Point {
    pub nodes: Vec<NodeId>,
    /// The variables that it describes, if not all.
    pub own: Option<Rc<Vars>>,
    /// For a group, its phase. That describes the other variables.
    pub phase: Option<NodeId>,
    /// The variables by whose values its assertion is sorted.
    pub positions: Vec<Var>,

    pub index: Map<Values, Vec<NodeId>>,
    pub assertion: Option<Rc<Assertion>>,
}

pub struct Assertion {
    pub term: Term,
    pub form: Form,
}

pub enum Form {
    Node(NodeId),
    Any(Vec<Assertion>),
    /// The conjunction of a formula for this value of a position, and the rest.
    Where(Var, Term, Box<Assertion>),
    /// A call of a definition.
    Named(Box<Assertion>),
}

/// The points outside joins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Start,
    /// In the middle of a sequence, at the test of a loop, or anywhere in a join.
    Inside(SystemId),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Transition {
    Event(SystemId),
    /// Into and out of a loop or join.
    Enter(SystemId),
    Leave(SystemId),
    /// From a group's `running` to its `finished`.
    Finish,
}

/// What becomes of one state under one transition.
pub struct Move {
    /// The symbol for each parameter.
    pub inputs: Vec<(Var, Term)>,
    pub cases: Cases,
}

pub enum Cases {
    /// These of the step's conditions contradict the state and the cases taken.
    Impossible(Vec<Term>),
    Arrives(EdgeId),
    /// On a formula over symbols: if it holds, and if it does not.
    Split(Term, Box<[Cases; 2]>),
}

#[derive(Clone, Debug, Default)]
pub struct Edge {
    /// `None` if the step breaks an invariant.
    pub target: Option<NodeId>,
    /// The values of the symbols that were made on the way, in order.
    pub witnesses: Vec<(Var, Term)>,
    /// The fact that a merge made, and this edge's case in it.
    pub alternative: Option<(Term, usize)>,
    /// The loops whose test it reaches, and whether it is generalised there.
    pub loops: Vec<(SystemId, bool)>,
    /// If it changes a shared flag: the phase that it leaves, and which group takes the step.
    pub leaves: Option<(NodeId, usize)>,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    pub points: Vec<Point>,
    pub edges: Vec<Edge>,
    pub start: Option<Rc<Move>>,
    pub moves: Map<(Transition, NodeId), Rc<Move>>,
    /// The moves out of a join, by the state in which each group finished.
    pub exits: Map<Vec<NodeId>, Rc<Move>>,
    /// The branches in each group of a join that was run.
    pub groups: Map<SystemId, Vec<Vec<usize>>>,
    places: Map<Place, PointId>,
}

impl Graph {
    pub fn point_at(&mut self, place: Place) -> PointId {
        *self.places.entry(place).or_insert_with(|| {
            self.points.push(Point::default());
            self.points.len() - 1
        })
    }

    pub fn add_point(&mut self, point: Point) -> PointId {
        self.points.push(point);
        self.points.len() - 1
    }

    pub fn add_node(&mut self, point: PointId, state: State, description: Description) -> NodeId {
        let (id, key) = (self.nodes.len(), (description.positions.clone(), description.equations.clone()));
        self.points[point].nodes.push(id);
        self.points[point].index.entry(key).or_default().push(id);
        let (groups, formula, path) = Default::default();
        self.nodes.push(Node {
            point,
            state,
            description,
            groups,
            waits_for: None,
            moves: false,
            formula,
            path,
        });
        id
    }

    /// A node of the point that says no more than the description.
    pub fn covering(&self, point: PointId, description: &Description) -> Option<NodeId> {
        let key = (description.positions.clone(), description.equations.clone());
        let covers = |&node: &NodeId| self.nodes[node].description.facts.is_subset(&description.facts);
        self.points[point].index.get(&key)?.iter().copied().find(covers)
    }
}

impl State {
    /// Constants count too.
    pub fn symbols<'a>(&'a self, logic: &'a Logic) -> impl Iterator<Item = Var> + 'a {
        let terms = self.store.values().copied().chain(self.facts.iter().map(|fact| fact.term()));
        terms.flat_map(|term| logic.free_vars(term)).copied()
    }
}

/// The term with its symbols replaced as the table says.
pub fn renamed(logic: &mut Logic, term: Term, names: &Map<Var, Term>) -> Result<Term> {
    let bindings: Vec<(Var, Term)> =
        logic.free_vars(term).iter().filter_map(|var| Some((*var, *names.get(var)?))).collect();
    if bindings.is_empty() { Ok(term) } else { logic.substitute(term, &bindings) }
}
