//! Congruence closure. A class that holds a constructor has one as its root.

use crate::search::{FALSE, Id, Kind, Late, Lit, Propagation, Reason, Solver, TRUE};
use crate::structures::classes::Classes;
use picert_checker::Sort;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

/// Why two nodes were merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Equation(Id),
    Congruence,
    /// One end is this literal's node, the other its value.
    Truth(Lit),
}

pub struct Equality {
    pub classes: Classes<Edge>,
    /// Applications by a hash of their symbol and their arguments' roots. Entries may be stale.
    signatures: FxHashMap<u64, Id>,
    replaced: Vec<(u64, Option<Id>)>,
    pending: Vec<(Id, Id, Edge)>,
    /// The equations between an `if` and those of its branches that have been taken.
    pub branches: FxHashMap<(Id, bool), Id>,
}

impl Equality {
    pub fn new() -> Equality {
        Equality {
            classes: Classes::new(),
            signatures: FxHashMap::default(),
            replaced: vec![],
            pending: vec![],
            branches: FxHashMap::default(),
        }
    }

    pub fn changes(&self) -> (usize, usize) {
        (self.classes.unions(), self.replaced.len())
    }

    pub fn undo_to(&mut self, (unions, replaced): (usize, usize)) {
        self.classes.undo_to(unions);
        for (hash, old) in self.replaced.drain(replaced..).rev() {
            match old {
                Some(node) => self.signatures.insert(hash, node),
                None => self.signatures.remove(&hash),
            };
        }
        self.pending.clear();
    }
}

impl Solver<'_> {
    pub fn root(&self, node: Id) -> Id {
        self.equality.classes.root(node)
    }

    /// Whether two different roots can never be equal.
    pub fn clash(&self, a: Id, b: Id) -> bool {
        let (a, b) = (&self.nodes[a], &self.nodes[b]);
        a.constructor && b.constructor && (a.args.is_empty() || b.args.is_empty())
    }

    pub fn register_equality(&mut self, node: Id) {
        let kind = self.nodes[node].kind;
        if !matches!(kind, Kind::Application | Kind::Polynomial | Kind::Equation) {
            return;
        }
        self.nodes[node].shared = kind == Kind::Application && self.nodes[node].sort == Sort::BOOL;
        for arg in self.nodes[node].args.clone() {
            self.nodes[arg].parents.push(node);
            if self.nodes[arg].sort == Sort::BOOL && !std::mem::replace(&mut self.nodes[arg].shared, true) {
                self.schedule(Late::Node(arg));
            }
        }
    }

    /// Brings a new node up to date with the classes.
    pub fn activate_equality(&mut self, node: Id) -> Propagation {
        self.revisit(node)?;
        match self.truth(node) {
            Some(value) => self.assert_equality(Lit::new(node, value)),
            None => self.close(),
        }
    }

    pub fn assert_equality(&mut self, lit: Lit) -> Propagation {
        let node = &self.nodes[lit.node()];
        if node.shared {
            let value = if lit.is_positive() { TRUE } else { FALSE };
            self.equality.pending.push((lit.node(), value, Edge::Truth(lit)));
        }
        if node.kind == Kind::Equation && lit.is_positive() {
            self.equality.pending.push((node.args[0], node.args[1], Edge::Equation(lit.node())));
        }
        self.close()
    }

    fn close(&mut self) -> Propagation {
        while let Some((a, b, edge)) = self.equality.pending.pop() {
            self.merge(a, b, edge)?;
        }
        Ok(())
    }

    fn merge(&mut self, a: Id, b: Id, edge: Edge) -> Propagation {
        let (left, right) = (self.root(a), self.root(b));
        if left == right {
            return Ok(());
        }
        if self.clash(left, right) {
            return Err(self.explain_clash([left, a, b, right], edge));
        }
        let weight = |root: Id| (self.nodes[root].constructor, self.equality.classes.size(root));
        let (absorbed, kept) = if weight(left) <= weight(right) { (a, b) } else { (b, a) };
        let moved: SmallVec<[Id; 8]> = self.equality.classes.class(absorbed).collect();
        self.equality.classes.unite(absorbed, kept, edge);
        self.work += 4 + moved.len() as u64;
        let root = self.root(kept);
        for member in moved {
            if root == TRUE || root == FALSE {
                self.imply(Lit::new(member, root == TRUE), Reason::Congruent)?;
            }
            for position in 0..self.nodes[member].parents.len() {
                self.revisit(self.nodes[member].parents[position])?;
            }
        }
        if self.nodes[a].sort == Sort::INT { self.assert_equal(a, b) } else { Ok(()) }
    }

    /// Draws the consequences of the present classes of the node's arguments.
    fn revisit(&mut self, node: Id) -> Propagation {
        self.work += 2;
        let args = &self.nodes[node].args;
        match self.nodes[node].kind {
            Kind::Equation => {
                let (left, right) = (self.root(args[0]), self.root(args[1]));
                if left == right {
                    self.imply(Lit::new(node, true), Reason::Congruent)?;
                } else if self.clash(left, right) {
                    self.imply(Lit::new(node, false), Reason::Clash(left, right))?;
                }
            }
            Kind::Application | Kind::Polynomial => {
                let mut hasher = FxHasher::default();
                self.nodes[node].symbol.hash(&mut hasher);
                args.iter().for_each(|&arg| self.root(arg).hash(&mut hasher));
                let hash = hasher.finish();
                match self.equality.signatures.get(&hash) {
                    Some(&other) if self.congruent(node, other) => {
                        if self.root(node) != self.root(other) {
                            self.equality.pending.push((node, other, Edge::Congruence));
                        }
                    }
                    _ => self.equality.replaced.push((hash, self.equality.signatures.insert(hash, node))),
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn congruent(&self, a: Id, b: Id) -> bool {
        let (a, b) = (&self.nodes[a], &self.nodes[b]);
        a.symbol == b.symbol && a.args.iter().zip(&b.args).all(|(&x, &y)| self.root(x) == self.root(y))
    }
}
