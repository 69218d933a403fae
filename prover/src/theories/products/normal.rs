//! Rewrites products with other names for their factors, so that equal products become the same
//! monomial. Congruence closure sees that the rewritten term equals the old one.

use crate::search::{Id, Kind, Solver};
use crate::structures::linear::{Column, Linear};
use picert_checker::Op;
use std::collections::BTreeSet;

/// How many products or numerals of its class a factor is replaced by, each in a term of its own.
const MAX_EXPANSIONS: usize = 2;
/// How far a rewritten product's degree may exceed that of the problem.
const MAX_EXCESS: usize = 2;

impl Solver<'_> {
    /// Says whether it made a new term. Only the problem's own products are expanded.
    pub(super) fn normalise_products(&mut self) -> bool {
        let (first, degree) = (self.nodes.len(), self.own_degree());
        let monomials = |node: Id| self.polynomial(node).sum.iter().map(move |entry| (entry.0, node));
        let all =
            self.polynomials().flat_map(monomials).filter(|entry| self.arithmetic.factors[entry.0].len() > 1);
        let ranked = all.map(|(monomial, node)| (self.products.scaled.contains(&node), monomial));
        let mut done = BTreeSet::new();
        for (scaled, monomial) in ranked.collect::<BTreeSet<_>>() {
            if done.insert(monomial) && !self.exhausted() {
                self.normalise(monomial, if scaled { 0 } else { degree + MAX_EXCESS });
            }
        }
        self.products.scaled.extend(first..self.nodes.len());
        self.nodes.len() > first
    }

    /// Renames all factors, and expands one at a time as far as the degree allows.
    fn normalise(&mut self, monomial: Column, degree: usize) {
        let factors = self.arithmetic.factors[monomial].clone();
        self.generation = self.newest(&factors);
        let names: Vec<Id> = factors.iter().map(|&factor| self.name(factor)).collect();
        if names[..] != factors[..] {
            self.rewrite(monomial, &names);
        }
        for (position, &factor) in factors.iter().enumerate() {
            let is_expansion = |&member: &Id| {
                matches!(self.op(member), Op::Mul | Op::Int(_))
                    && factors.len() + self.degree(self.polynomial(member)) <= degree + 1
            };
            let expansions: Vec<Id> =
                self.members(factor).into_iter().filter(is_expansion).take(MAX_EXPANSIONS).collect();
            for expansion in expansions {
                let mut names = names.clone();
                names[position] = expansion;
                self.rewrite(monomial, &names);
            }
        }
    }

    fn rewrite(&mut self, monomial: Column, names: &[Id]) -> Option<()> {
        self.work += 40;
        let old = self.term_for(&Linear::column(monomial))?;
        self.intern(old);
        let known = self.nodes.len();
        let new =
            names[1..].iter().try_fold(names[0], |product, &name| self.apply(Op::Mul, &[product, name]))?;
        if new >= known {
            self.offer(new, names);
        }
        Some(())
    }

    /// The relevant terms of the class that are the problem's own, oldest first.
    fn members(&self, node: Id) -> Vec<Id> {
        let is_own =
            |member: &Id| !self.products.signed.contains(member) && !self.products.scaled.contains(member);
        let relevant = self.equality.classes.class(node).filter(|&member| self.nodes[member].relevant);
        let mut members: Vec<Id> = relevant.filter(is_own).collect();
        members.sort_unstable();
        members
    }

    /// The oldest term of the class that is not arithmetic.
    fn name(&self, node: Id) -> Id {
        let is_atom =
            |&member: &Id| self.nodes[member].kind != Kind::Polynomial && !self.nodes[member].constructor;
        self.members(node).into_iter().find(is_atom).unwrap_or(node)
    }
}
