//! Products. The simplex takes each monomial for an unknown of its own; where that gives one a
//! wrong value, constraints are multiplied by its factors.

mod candidates;
mod normal;

use super::Source;
use crate::Effort;
use crate::search::{Id, Kind, Solver, fact};
use crate::structures::linear::{Column, Linear};
use crate::structures::number::Number;
use crate::structures::simplex::Side;
use candidates::Factor;
use picert_checker::{Op, Step};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Products {
    rounds: usize,
    /// How often they had to wait for instances.
    waits: usize,
    /// The nodes that lemmas about signs brought in, and those that scaled equations did. Multiplying
    /// the former again would never end.
    signed: FxHashSet<Id>,
    scaled: FxHashSet<Id>,
}

/// A lemma about a factor, which is a monomial that divides another.
enum Product {
    /// If neither is negative, nor is their product.
    Signs(Linear, Linear),
    /// Equal nodes stay equal when multiplied by the factor.
    Scaled(Id, Id, Column),
}

/// The kinds of lemma, in order of preference.
#[derive(Clone, Copy)]
enum Tier {
    /// The present values break it, it needs no new monomial, and a constraint suggests it.
    Direct,

    /// Like `Direct`, but compares any two cofactors.
    Order,
    /// Multiplies an equation, which brings in new monomials.
    Equation,
    /// Multiplies an inequality, which brings in new monomials.
    Widening,
    /// Fixes a product at the present values of its factors.
    Tangent,
}

/// One tier can go on for ever, so each gets a turn at least this often.
const PERIODS: [usize; 5] = [1, 3, 4, 6, 12];

type Candidates = [Vec<Product>; PERIODS.len()];

/// Something that is not negative, and why.
type Constraint = (Linear, Source);

const LEMMAS_PER_TIER: usize = 16;
/// Instances may make products needless, so they go first for this many rounds at a time.
const MAX_WAITS: usize = 2;
/// Monomials of a higher degree are divided only by single terms.
const MAX_SPLIT_DEGREE: usize = 4;

impl Solver<'_> {
    fn is_live(&self, monomial: Column) -> bool {
        self.arithmetic.factors[monomial].iter().all(|&factor| self.nodes[factor].relevant)
    }

    fn degree(&self, polynomial: &Linear) -> usize {
        polynomial.sum.iter().map(|entry| self.arithmetic.factors[entry.0].len()).max().unwrap_or(0)
    }

    /// The relevant sums and products, but for those in lemmas about signs.
    fn polynomials(&self) -> impl Iterator<Item = Id> {
        let is_wanted =
            |node: &Id| self.nodes[*node].kind == Kind::Polynomial && !self.products.signed.contains(node);
        self.relevant().iter().copied().filter(is_wanted)
    }

    /// Whether the node is one of the problem's own products of unknowns.
    pub fn is_product(&self, node: Id) -> bool {
        self.nodes[node].kind == Kind::Polynomial
            && *self.op(node) == Op::Mul
            && self.degree(self.polynomial(node)) > 1
            && !self.products.signed.contains(&node)
            && !self.products.scaled.contains(&node)
    }

    /// The highest degree in the problem itself.
    fn own_degree(&self) -> usize {
        let own = self.polynomials().filter(|node| !self.products.scaled.contains(node));
        own.map(|node| self.degree(self.polynomial(node))).max().unwrap_or(0)
    }

    /// Whether a product has a wrong value, and there are rounds left to mend it.
    pub fn has_wrong_product(&self) -> bool {
        let rounds = if self.problem.effort == Effort::Quick { 16 } else { 100 };
        let is_wrong = |&column: &Column| {
            let factors = self.arithmetic.factors[column].iter();
            let value = factors.fold(Number::ONE, |total, &factor| &total * &self.number(factor));
            value != self.arithmetic.simplex.value(column) && self.is_live(column)
        };
        self.products.rounds < rounds && self.arithmetic.products.iter().any(is_wrong)
    }

    /// Adds lemmas against the wrong products, unless this round has added instances and they can wait.
    pub fn multiply(&mut self, instantiated: bool) -> bool {
        if self.normalise_products() {
            return true;
        }
        self.products.waits = if instantiated { (self.products.waits + 1) % (MAX_WAITS + 1) } else { 0 };
        if self.products.waits > 0 {
            return false;
        }
        self.products.rounds += 1;
        let (mut candidates, constraints) = (Candidates::default(), self.constraints());
        let degree = self.own_degree();
        for (column, others) in self.cofactors() {
            self.work += 10 * constraints.len() as u64 + 100 * others.len() as u64;
            if self.exhausted() {
                break;
            }
            let (others, constraints, candidates) =
                (others.into_iter().collect(), &constraints[..], &mut candidates);
            Factor { solver: self, column, others, degree, constraints, candidates }.suggest();
        }
        let mut progress = false;
        for (products, period) in candidates.into_iter().zip(PERIODS) {
            if !progress || self.products.rounds.is_multiple_of(period) {
                progress |= self.add_products(products);
            }
        }
        progress
    }

    /// For each factor, the monomials that it is multiplied by.
    fn cofactors(&mut self) -> BTreeMap<Column, BTreeSet<Column>> {
        let monomials = self.polynomials().flat_map(|node| &self.polynomial(node).sum).map(|entry| entry.0);
        let mut cofactors: BTreeMap<Column, BTreeSet<Column>> = BTreeMap::new();
        for monomial in monomials.collect::<BTreeSet<Column>>() {
            for (factor, rest) in self.divisions(monomial) {
                cofactors.entry(factor).or_default().insert(rest);
            }
        }
        // The monomials that widening made add cofactors, but no factors.
        for position in 0..self.arithmetic.products.len() {
            let monomial = self.arithmetic.products[position];
            if self.is_live(monomial) {
                for (factor, rest) in self.divisions(monomial) {
                    cofactors.entry(factor).and_modify(|others| others.extend([rest]));
                }
            }
        }
        cofactors
    }

    fn divisions(&mut self, monomial: Column) -> Vec<(Column, Column)> {
        let factors = self.arithmetic.factors[monomial].clone();
        let subsets: Vec<u64> = match factors.len() {
            degree @ ..=MAX_SPLIT_DEGREE => (1..(1 << degree) - 1).collect(),
            degree => (0..degree).map(|position| 1 << position).collect(),
        };
        self.work += 10 * subsets.len() as u64;
        let mut part = |subset: u64| {
            let chosen = (0..factors.len()).filter(|position| subset >> position & 1 == 1);
            self.arithmetic.monomial(chosen.map(|position| factors[position]).collect())
        };
        subsets.into_iter().map(|subset| (part(subset), part(!subset))).collect()
    }

    /// Whether the source owes nothing to a lemma about signs.
    fn is_original(&self, source: Source) -> bool {
        let signed = &self.products.signed;
        match source {
            Source::Inequality(lit) => !signed.contains(&lit.node()),
            Source::Equal(a, b) => !signed.contains(&a) && !signed.contains(&b),
        }
    }

    fn constraints(&self) -> Vec<Constraint> {
        let simplex = &self.arithmetic.simplex;
        let sides = simplex
            .bounded_since(0)
            .into_iter()
            .flat_map(|column| [(column, Side::Lower), (column, Side::Upper)]);
        let all = sides.filter_map(|(column, side)| simplex.slack(column, side));
        all.filter(|(slack, source)| {
            self.is_original(*source) && slack.sum.iter().all(|entry| self.is_live(entry.0))
        })
        .collect()
    }

    /// The terms in the monomials of a lemma.
    fn anchors(&self, product: &Product) -> Vec<Id> {
        let parts = match *product {
            Product::Signs(ref left, ref right) => [left.clone(), right.clone()],
            Product::Scaled(a, b, factor) => [self.slack(Source::Equal(a, b)), Linear::column(factor)],
        };
        parts
            .iter()
            .flat_map(|part| &part.sum)
            .flat_map(|entry| self.arithmetic.factors[entry.0].clone())
            .collect()
    }

    fn newest(&self, nodes: &[Id]) -> u32 {
        nodes.iter().map(|&node| self.nodes[node].generation).max().unwrap_or(0)
    }

    fn add_products(&mut self, mut products: Vec<Product>) -> bool {
        products.sort_by_cached_key(|product| self.newest(&self.anchors(product)));
        let mut added = 0;
        for product in products {
            if added < LEMMAS_PER_TIER && !self.exhausted() {
                let first = self.nodes.len();
                added += usize::from(self.add_product(&product).is_some());
                match product {
                    Product::Signs(..) => self.products.signed.extend(first..self.nodes.len()),
                    Product::Scaled(..) => self.products.scaled.extend(first..self.nodes.len()),
                }
            }
        }
        added > 0
    }

    fn add_product(&mut self, product: &Product) -> Option<Id> {
        self.work += 50;
        let step = match *product {
            Product::Signs(ref left, ref right) => {
                fact("mul_nonneg", &[self.term_for(left)?, self.term_for(right)?])?
            }
            Product::Scaled(a, b, factor) => {
                let by = self.term_for(&Linear::column(factor))?;
                let [left, right] =
                    [a, b].map(|side| self.logic.term(Op::Mul, &[self.nodes[side].term, by]).ok());
                Step::Congruence(self.logic.eq(left?, right?).ok()?)
            }
        };
        let anchors = self.anchors(product);
        self.generation = self.newest(&anchors) + 1;
        self.lemma(step, &anchors)
    }
}
