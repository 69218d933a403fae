//! Which nodes the truth of the givens depends on. Only these are decided, expanded and matched.

use super::{Id, Kind, Lit, Solver};
use picert_checker::Sort;

#[derive(Default)]
pub struct Relevancy {
    marked: Vec<Id>,
    /// How many of the marked nodes have passed their mark on.
    visited: usize,
    /// The nodes whose value has been accounted for by that of their parts.
    justified: Vec<Id>,
    /// Nodes that were justified at a level since undone.
    reopened: Vec<Id>,
}

impl Relevancy {
    pub fn changes(&self) -> (usize, usize) {
        (self.marked.len(), self.justified.len())
    }
}

impl Solver<'_> {
    pub fn relevant(&self) -> &[Id] {
        &self.relevancy.marked
    }

    pub fn mark(&mut self, node: Id) {
        if !std::mem::replace(&mut self.nodes[node].relevant, true) {
            self.relevancy.marked.push(node);
        }
    }

    /// Marks a demand or offer if all its anchors are relevant.
    pub(super) fn wake(&mut self, node: Id) -> bool {
        let ready = self.nodes[node].args.iter().all(|&anchor| self.nodes[anchor].relevant);
        if ready {
            self.mark(node);
        }
        ready
    }

    pub(super) fn undo_relevancy(&mut self, (marked, justified): (usize, usize)) {
        let relevancy = &mut self.relevancy;
        for node in relevancy.marked.drain(marked..) {
            self.nodes[node].relevant = false;
        }
        relevancy.visited = marked;
        relevancy.reopened.extend(relevancy.justified.drain(justified..));
        relevancy.reopened.retain(|&node| self.nodes[node].relevant);
    }

    /// Takes one step, if there is one that needs no decision.
    pub(super) fn spread_relevancy(&mut self) -> bool {
        let node = if let Some(&node) = self.relevancy.marked.get(self.relevancy.visited) {
            self.relevancy.visited += 1;
            self.visit(node);
            node
        } else if let Some(node) = self.relevancy.reopened.pop() {
            node
        } else {
            return false;
        };
        let needs_value = self.nodes[node].sort == Sort::BOOL || self.nodes[node].kind == Kind::Ite;
        if needs_value && self.justify(node).is_some() {
            self.agenda.insert(node);
        }
        true
    }

    fn visit(&mut self, node: Id) {
        self.work += 1 + self.nodes[node].dependents.len() as u64;
        for position in 0..self.nodes[node].dependents.len() {
            self.wake(self.nodes[node].dependents[position]);
        }
        for position in 0..self.nodes[node].args.len() {
            self.mark(self.nodes[node].args[position]);
        }
        let kind = self.nodes[node].kind;
        match kind {
            Kind::Equivalence | Kind::Negation | Kind::Offer => self.mark_parts(node),
            Kind::Choice | Kind::Ite => self.mark(self.nodes[node].parts[0].node()),
            Kind::Application if !std::mem::replace(&mut self.nodes[node].expanded, true) => {
                self.expand(node)
            }
            _ => {}
        }
    }

    fn mark_parts(&mut self, node: Id) {
        for position in 0..self.nodes[node].parts.len() {
            self.mark(self.nodes[node].parts[position].node());
        }
    }

    /// Marks what accounts for the node's value, or returns the decision that this waits for.
    pub fn justify(&mut self, node: Id) -> Option<Lit> {
        self.work += 2;
        match (self.nodes[node].kind, self.truth(node)) {
            (Kind::Offer, _) => return None,
            (kind @ (Kind::Ite | Kind::Choice), _) => {
                let condition = self.nodes[node].parts[0];
                let Some(taken) = self.value(condition) else { return Some(self.guess(condition.node())) };
                match kind {
                    Kind::Ite => self.take_branch(node, taken),
                    _ => self.mark(self.nodes[node].parts[if taken { 1 } else { 2 }].node()),
                }
            }
            (Kind::Disjunction(sign), Some(value)) if sign != value => self.mark_parts(node),
            (Kind::Demand, _) | (Kind::Disjunction(_), Some(_)) => {
                let parts = &self.nodes[node].parts;
                let true_parts = parts.iter().filter(|&&part| self.is_true(part)).map(|part| part.node());
                match true_parts.min_by_key(|&part| (!self.nodes[part].relevant, self.nodes[part].level)) {
                    Some(part) => self.mark(part),
                    None => return Some(self.choose_part(node)),
                }
            }
            (_, None) => return Some(self.guess(node)),
            (Kind::Quantifier | Kind::Equation, Some(value)) => self.witness(node, value),
            _ => {}
        }
        self.relevancy.justified.push(node);
        None
    }

    /// The value that disturbs the present state least.
    fn guess(&self, node: Id) -> Lit {
        Lit::new(node, self.holds_now(node).or(self.nodes[node].phase).unwrap_or(false))
    }

    /// An open part. Earlier ones win ties: a false premise brings in fewer terms than a conclusion.
    fn choose_part(&self, node: Id) -> Lit {
        let parts = &self.nodes[node].parts;
        let appeal = |part: Lit| {
            let agrees = |value: Option<bool>| value.map(|value| value == part.is_positive());
            let kept = agrees(self.nodes[part.node()].phase) == Some(true);
            (kept, agrees(self.holds_now(part.node())) == Some(true), self.agenda.activity(part.node()))
        };
        let open = parts.iter().copied().filter(|&part| self.value(part).is_none());
        open.reduce(|best, part| if appeal(part) > appeal(best) { part } else { best }).unwrap_or(parts[0])
    }

    /// Makes a decision or some other progress, unless all relevant formulas are accounted for.
    pub(super) fn decide(&mut self) -> bool {
        while let Some(node) = self.agenda.first() {
            self.work += 4;
            let relevant = self.nodes[node].relevant;
            if relevant && let Some(lit) = self.justify(node) {
                debug_assert!(self.value(lit).is_none(), "propagation missed a conflict");
                if lit.node() != node {
                    self.nodes[lit.node()].owner = node;
                }
                self.assume(lit);
                return true;
            }
            self.agenda.remove_first();
            if relevant {
                return true;
            }
        }
        while let Some(lit) = self.splits.pop() {
            if self.value(lit).is_none() {
                self.assume(lit);
                return true;
            }
        }
        false
    }
}
