//! Clauses that explain what equality and arithmetic concluded, with enough to prove them later.

use super::{Edge, Source};
use crate::search::{ClauseId, FALSE, Id, Kind, Lit, Lits, Origin, Reason, Solver, TRUE};
use crate::structures::number::Number;
use crate::structures::simplex::Infeasible;

/// Shows that its ends are equal.
pub struct Path {
    pub start: Id,
    /// Each further node, and why it equals the one before.
    pub edges: Vec<(Id, Edge)>,
}

impl Path {
    pub fn end(&self) -> Id {
        self.edges.last().map_or(self.start, |edge| edge.0)
    }
}

#[derive(Default)]
pub struct Explanation {
    /// Includes those between the arguments of each congruence.
    pub paths: Vec<Path>,
    /// Whether the first path joins different constructors.
    pub clash: bool,
    pub bounds: Infeasible<Source>,
}

impl Solver<'_> {
    /// A clause of the literal and the negations of true ones.
    pub fn explain(&mut self, lit: Lit, reason: Reason) -> ClauseId {
        let (node, args) = (lit.node(), &self.nodes[lit.node()].args);
        match reason {
            Reason::Clause(clause) => clause,
            Reason::Clash(left, right) => {
                self.explain_clash([left, args[0], args[1], right], Edge::Equation(node))
            }
            Reason::Bound(tighter) => {
                let side = self.side_of(!lit);
                let mut bounds = vec![(Source::Inequality(!lit), side, Number::ONE)];
                bounds.extend(tighter.map(|source| (source, side.opposite(), Number::ONE)));
                self.explain_bounds(bounds)
            }
            Reason::Congruent | Reason::Decision => {
                let path = match self.nodes[node].kind == Kind::Equation {
                    true => self.path(args[0], args[1]),
                    false => self.path(node, if lit.is_positive() { TRUE } else { FALSE }),
                };
                self.conclude(Explanation { paths: vec![path], ..Default::default() }, Some(lit))
            }
        }
    }

    /// The edge joins the middle nodes, which are in the classes of the outer constructors.
    pub fn explain_clash(&mut self, mut nodes: [Id; 4], edge: Edge) -> ClauseId {
        // The facts have `some` and `cons` on the left.
        if !self.nodes[nodes[3]].args.is_empty() {
            nodes.reverse();
        }
        let mut path = self.path(nodes[0], nodes[1]);
        path.edges.push((nodes[2], edge));
        path.edges.extend(self.path(nodes[2], nodes[3]).edges);
        self.conclude(Explanation { paths: vec![path], clash: true, bounds: vec![] }, None)
    }

    pub fn explain_bounds(&mut self, bounds: Infeasible<Source>) -> ClauseId {
        let equalities = bounds.iter().filter_map(|bound| match bound.0 {
            Source::Equal(a, b) => Some(self.path(a, b)),
            Source::Inequality(_) => None,
        });
        self.conclude(Explanation { paths: equalities.collect(), clash: false, bounds }, None)
    }

    fn path(&self, start: Id, end: Id) -> Path {
        Path { start, edges: self.equality.classes.path(start, end) }
    }

    /// Adds the paths that congruences need, and collects the literals that all this rests on.
    fn conclude(&mut self, mut explanation: Explanation, conclusion: Option<Lit>) -> ClauseId {
        let mut lits: Lits = conclusion.into_iter().collect();
        for bound in &explanation.bounds {
            if let Source::Inequality(lit) = bound.0 {
                lits.push(!lit);
            }
        }
        let mut explained = rustc_hash::FxHashSet::default();
        let mut next = 0;
        while let Some(path) = explanation.paths.get(next) {
            self.work += 10 + 4 * path.edges.len() as u64;
            let (mut at, mut needed) = (path.start, vec![]);
            for &(node, edge) in &path.edges {
                match edge {
                    Edge::Equation(equation) => lits.push(Lit::new(equation, false)),
                    Edge::Truth(lit) => lits.push(!lit),
                    Edge::Congruence => {
                        let pairs = self.nodes[at].args.iter().zip(&self.nodes[node].args);
                        let fresh = pairs.filter(|&(a, b)| a != b && explained.insert((*a, *b)));
                        needed.extend(fresh.map(|(&a, &b)| self.path(a, b)));
                    }
                }
                at = node;
            }
            explanation.paths.append(&mut needed);
            next += 1;
        }
        lits.sort_unstable();
        lits.dedup();
        self.record(lits, Origin::Theory(Box::new(explanation)))
    }
}
