//! Products. The simplex takes each monomial for an unknown of its own; where that gives one a
//! wrong value, constraints are multiplied by its factors.

use super::Source;
use crate::Effort;
use crate::search::{Id, Ids, Solver, fact};
use crate::structures::linear::{Column, Linear, coefficient};
use crate::structures::number::Number;
use crate::structures::simplex::Side;
use picert_checker::{Op, Step};
use std::collections::{BTreeMap, BTreeSet};

/// A lemma about a factor, which is a monomial that divides another.
enum Product {
    /// If neither is negative, nor is their product.
    Signs(Linear, Linear),
    /// Equal nodes stay equal when multiplied by the factor.
    Scaled(Id, Id, Column),
}

/// In order of preference.
#[derive(Default)]
struct Candidates {
    /// The present values break them, and they need no new monomial.
    broken: Vec<Product>,
    /// They bring in new monomials.
    widening: Vec<Product>,
    /// They fix a product at the present values of its factors.
    tangents: Vec<Product>,
}

/// Something that is not negative, and why.
type Constraint = (Linear, Source);

const LEMMAS_PER_ROUND: usize = 24;
const MAX_NEW_MONOMIALS: usize = 2;
/// Monomials of a higher degree are divided only by single terms.
const MAX_SPLIT_DEGREE: usize = 4;
const MAX_COMPARED: usize = 24;
const MAX_GAP: i64 = 2;

impl Solver<'_> {
    pub fn multiply(&mut self) -> bool {
        let rounds = if self.problem.effort == Effort::Quick { 12 } else { 80 };
        let arithmetic = &self.arithmetic;
        let products: Vec<Column> =
            arithmetic.products.iter().copied().filter(|&column| self.is_live(column)).collect();
        let is_right = |&column: &Column| {
            let factors = arithmetic.factors[column].iter();
            factors.fold(Number::ONE, |total, &factor| &total * &self.number(factor))
                == arithmetic.simplex.value(column)
        };
        if arithmetic.product_rounds >= rounds || products.iter().all(is_right) {
            return false;
        }
        self.arithmetic.product_rounds += 1;
        let mut candidates = Candidates::default();
        let constraints = self.constraints();
        for (factor, others) in self.cofactors(&products) {
            let others: Vec<Column> = others.into_iter().collect();
            self.work += 10 * (constraints.len() + others.len().min(MAX_COMPARED).pow(2)) as u64;
            self.scale_constraints(factor, &others, &constraints, &mut candidates);
            self.order_cofactors(factor, &others, &constraints, &mut candidates);
            self.tangents(factor, &others, &mut candidates);
        }
        // Broken lemmas alone can go on for ever, so the others get regular turns.
        let round = self.arithmetic.product_rounds;
        let mut progress = self.add_products(candidates.broken);
        if !progress || round.is_multiple_of(3) {
            progress |= self.add_products(candidates.widening);
        }
        if !progress || round.is_multiple_of(8) {
            progress |= self.add_products(candidates.tangents);
        }
        progress
    }

    fn is_live(&self, monomial: Column) -> bool {
        self.arithmetic.factors[monomial].iter().all(|&factor| self.nodes[factor].relevant)
    }

    /// For each factor, the monomials that it is multiplied by.
    fn cofactors(&mut self, products: &[Column]) -> BTreeMap<Column, BTreeSet<Column>> {
        let mut cofactors: BTreeMap<Column, BTreeSet<Column>> = BTreeMap::new();
        for &product in products {
            let factors = self.arithmetic.factors[product].clone();
            let subsets: Vec<u64> = match factors.len() {
                degree @ ..=MAX_SPLIT_DEGREE => (1..(1 << degree) - 1).collect(),
                degree => (0..degree).map(|position| 1 << position).collect(),
            };
            for subset in subsets {
                let [factor, rest] = [1, 0].map(|bit| {
                    let chosen = (0..factors.len()).filter(|position| subset >> position & 1 == bit);
                    self.arithmetic.monomial(chosen.map(|position| factors[position]).collect())
                });
                cofactors.entry(factor).or_default().insert(rest);
            }
        }
        cofactors
    }

    /// The bounds in force on relevant terms.
    fn constraints(&self) -> Vec<Constraint> {
        let simplex = &self.arithmetic.simplex;
        let mut constraints = vec![];
        for column in simplex.bounded() {
            let sum = Linear { sum: simplex.expansion(column), constant: Number::ZERO };
            for (side, sign) in [(Side::Lower, Number::ONE), (Side::Upper, Number::MINUS_ONE)] {
                if let Some((bound, source)) = simplex.bound(column, side)
                    && sum.sum.iter().all(|entry| self.is_live(entry.0))
                {
                    constraints.push((sum.clone().shifted(&-bound).times(&sign), *source));
                }
            }
        }
        constraints
    }

    fn known_product(&self, a: Column, b: Column) -> Option<Column> {
        let factors = &self.arithmetic.factors;
        let mut product: Ids = factors[a].iter().chain(&factors[b]).copied().collect();
        product.sort_unstable();
        self.arithmetic.monomials.get(&product).copied()
    }

    /// The polynomial times the factor under the present values, or how many monomials that lacks.
    fn scaled_value(&self, polynomial: &Linear, factor: Column) -> Result<Number, usize> {
        let simplex = &self.arithmetic.simplex;
        let (mut total, mut missing) = (&polynomial.constant * &simplex.value(factor), 0);
        for (column, coefficient) in &polynomial.sum {
            match self.known_product(*column, factor) {
                Some(product) => total = &total + &(coefficient * &simplex.value(product)),
                None => missing += 1,
            }
        }
        if missing == 0 { Ok(total) } else { Err(missing) }
    }

    /// Pairs `(sign, offset)` such that `sign * (factor - offset)` is not negative now.
    fn multipliers(&self, factor: Column) -> Vec<(Number, Number)> {
        let simplex = &self.arithmetic.simplex;
        let mut multipliers = vec![];
        for (side, sign) in [(Side::Lower, Number::ONE), (Side::Upper, Number::MINUS_ONE)] {
            let bound = simplex.bound(factor, side).map(|bound| bound.0.clone());
            let size = (&simplex.value(factor) * &sign).floor().min(Number::ONE);
            if !size.is_negative() && bound.as_ref().is_none_or(|bound| (bound * &sign) < size) {
                multipliers.push((sign.clone(), &size * &sign));
            }
            multipliers.extend(bound.map(|bound| (sign, bound)));
        }
        multipliers
    }

    /// Files the products of a non-negative polynomial with the bounds of the factor.
    fn consider(&self, factor: Column, slack: &Linear, candidates: &mut Candidates) {
        let (scaled, value) = (self.scaled_value(slack, factor), self.arithmetic.value_of(slack));
        for (sign, offset) in self.multipliers(factor) {
            let list = match &scaled {
                Ok(scaled) if (&sign * &(scaled - &(&offset * &value))).is_negative() => {
                    &mut candidates.broken
                }
                Err(missing) if *missing <= MAX_NEW_MONOMIALS => &mut candidates.widening,
                _ => continue,
            };
            list.push(Product::Signs(slack.clone(), Linear::column(factor).shifted(&-&offset).times(&sign)));
        }
    }

    fn scale_constraints(
        &self,
        factor: Column,
        others: &[Column],
        constraints: &[Constraint],
        candidates: &mut Candidates,
    ) {
        let degree = |column: Column| self.arithmetic.factors[column].len();
        let highest = others.iter().map(|&other| degree(other)).max().unwrap_or(1);
        for (slack, source) in constraints {
            if !slack.sum.iter().any(|entry| others.contains(&entry.0)) {
                continue;
            }
            // Only an equation that replaces a cofactor by a product may raise the degree.
            let raises = slack.sum.iter().any(|entry| degree(entry.0) > highest);
            match (*source, self.scaled_value(slack, factor)) {
                (Source::Equal(..), _) if raises && (slack.sum.len() > 2 || highest + degree(factor) > 3) => {
                }
                (Source::Equal(a, b), Ok(value)) if !value.is_zero() => {
                    candidates.broken.push(Product::Scaled(a, b, factor))
                }
                (Source::Equal(a, b), Err(missing)) if missing <= MAX_NEW_MONOMIALS => {
                    candidates.widening.insert(0, Product::Scaled(a, b, factor));
                }
                (Source::Inequality(_), _) if !raises => self.consider(factor, slack, candidates),
                _ => {}
            }
        }
    }

    /// The factor keeps or reverses the order of zero, the sums that it multiplies and its cofactors.
    fn order_cofactors(
        &self,
        factor: Column,
        others: &[Column],
        constraints: &[Constraint],
        candidates: &mut Candidates,
    ) {
        let products: Vec<_> =
            others.iter().filter_map(|&other| Some((other, self.known_product(other, factor)?))).collect();
        let multiplied = |(slack, _): &Constraint| {
            let parts = products
                .iter()
                .filter_map(|&(other, product)| Some((other, coefficient(&slack.sum, product)?.clone())));
            let sum = Linear { sum: parts.collect(), constant: Number::ZERO };
            if sum.content().is_negative() { sum.times(&Number::MINUS_ONE) } else { sum }
        };
        let sums = constraints.iter().filter(|constraint| self.is_original(constraint.1)).map(multiplied);
        let mut sides: Vec<Linear> = vec![];
        for side in sums.chain(others.iter().map(|&other| Linear::column(other))) {
            if sides.len() < MAX_COMPARED && !side.sum.is_empty() && !sides.contains(&side) {
                sides.push(side);
            }
        }
        let degree =
            |side: &Linear| side.sum.iter().map(|entry| self.arithmetic.factors[entry.0].len()).max();
        let overlap =
            |a: &Linear, b: &Linear| a.sum.iter().any(|entry| coefficient(&b.sum, entry.0).is_some());
        for (position, side) in sides.iter().enumerate() {
            let comparable = sides[..position]
                .iter()
                .filter(|other| degree(other) == degree(side) && !overlap(other, side));
            for difference in comparable.chain([&Linear::ZERO]).map(|other| side.minus(other)) {
                for sign in [Number::ONE, Number::MINUS_ONE] {
                    let difference = difference.times(&(&sign / &difference.content()));
                    self.consider_gap(factor, &difference, candidates);
                }
            }
        }
    }

    /// Takes the difference to be at least a small number that its value reaches.
    fn consider_gap(&self, factor: Column, difference: &Linear, candidates: &mut Candidates) {
        let gap = self.arithmetic.value_of(difference).floor().min(MAX_GAP.into()).to_i64();
        let Some(gap) = gap.filter(|&gap| gap >= -MAX_GAP) else { return };
        let found = candidates.broken.len();
        for least in gap.min(1)..=gap {
            if candidates.broken.len() == found {
                self.consider(factor, &difference.clone().shifted(&(-least).into()), candidates);
            }
        }
    }

    /// Whether the constraint is not itself the conclusion of a lemma about signs.
    fn is_original(&self, source: Source) -> bool {
        match source {
            Source::Inequality(lit) => !self.arithmetic.derived.contains(&lit.node()),
            Source::Equal(..) => true,
        }
    }

    fn tangents(&self, factor: Column, others: &[Column], candidates: &mut Candidates) {
        let centred =
            |column: Column| Linear::column(column).shifted(&-&self.arithmetic.simplex.value(column).floor());
        for other in others.iter().filter(|&&other| other >= factor).map(|&other| centred(other)) {
            let Ok(error) = self.scaled_value(&other, factor) else { continue };
            for sign in [Number::ONE, Number::MINUS_ONE].iter().filter(|_| !error.is_zero()) {
                let other_sign = if error.is_negative() { sign.clone() } else { -sign };
                candidates
                    .tangents
                    .push(Product::Signs(other.times(&other_sign), centred(factor).times(sign)));
            }
        }
    }

    fn add_products(&mut self, products: Vec<Product>) -> bool {
        let mut added = 0;
        for product in products {
            if added < LEMMAS_PER_ROUND && !self.exhausted() {
                let first = self.nodes.len();
                added += usize::from(self.add_product(&product).is_some());
                self.arithmetic.derived.extend(first..self.nodes.len());
            }
        }
        added > 0
    }

    fn add_product(&mut self, product: &Product) -> Option<Id> {
        self.work += 50;
        let (step, columns): (Step, Vec<Column>) = match *product {
            Product::Signs(ref left, ref right) => {
                let step = fact("mul_nonneg", &[self.term_for(left)?, self.term_for(right)?])?;
                (step, left.sum.iter().chain(&right.sum).map(|entry| entry.0).collect())
            }
            Product::Scaled(a, b, factor) => {
                let by = self.term_for(&Linear::column(factor))?;
                let [left, right] =
                    [a, b].map(|side| self.logic.term(Op::Mul, &[self.nodes[side].term, by]).ok());
                (Step::Congruence(self.logic.eq(left?, right?).ok()?), vec![factor])
            }
        };
        let anchors: Vec<Id> =
            columns.iter().flat_map(|&column| self.arithmetic.factors[column].clone()).collect();
        self.generation = anchors.iter().map(|&anchor| self.nodes[anchor].generation).max()? + 1;
        self.lemma(step, &anchors)
    }
}
