//! Products. The simplex takes each monomial for an unknown of its own; where that gives one a
//! wrong value, constraints are multiplied by its factors.

use super::Source;
use crate::Effort;
use crate::search::{Id, Ids, Solver};
use crate::structures::linear::{Column, Linear};
use crate::structures::number::Number;
use crate::structures::simplex::Side;
use picert_checker::{Op, Step};
use std::collections::BTreeMap;

/// A lemma about one factor of a product.
enum Product {
    /// If neither is negative, nor is their product.
    Signs(Linear, Linear),
    /// Equal nodes stay equal when multiplied by the factor.
    Scaled(Id, Id),
}

/// Lemmas with their factor, in order of preference.
#[derive(Default)]
struct Candidates {
    /// The present values break them, and they need no new monomial.
    broken: Vec<(Id, Product)>,
    /// They bring in new monomials.
    widening: Vec<(Id, Product)>,
    /// They fix a product at the present values of its factors.
    tangents: Vec<(Id, Product)>,
}

const LEMMAS_PER_ROUND: usize = 24;
const MAX_NEW_MONOMIALS: usize = 2;

impl Solver<'_> {
    pub fn multiply(&mut self) -> bool {
        let rounds = if self.problem.effort == Effort::Quick { 12 } else { 80 };
        let arithmetic = &self.arithmetic;
        let is_live =
            |&column: &Column| arithmetic.factors[column].iter().all(|&factor| self.nodes[factor].relevant);
        let products: Vec<Column> = arithmetic.products.iter().copied().filter(is_live).collect();
        let is_right = |&column: &Column| {
            let factors = arithmetic.factors[column].iter();
            factors.fold(Number::ONE, |total, &factor| &total * &self.number(factor))
                == arithmetic.simplex.value(column)
        };
        if arithmetic.product_rounds >= rounds || products.iter().all(is_right) {
            return false;
        }
        self.arithmetic.product_rounds += 1;
        // For each factor, the monomials that it is multiplied by.
        let mut cofactors: BTreeMap<Id, Vec<Column>> = BTreeMap::new();
        for column in products {
            let factors = self.arithmetic.factors[column].clone();
            for position in (0..factors.len()).filter(|&at| at == 0 || factors[at] != factors[at - 1]) {
                let mut rest = factors.clone();
                let factor = rest.remove(position);
                cofactors.entry(factor).or_default().push(self.arithmetic.monomial(rest));
            }
        }
        let mut candidates = Candidates::default();
        let constraints = self.constraints();
        for (&factor, others) in &cofactors {
            self.work += 10 * (constraints.len() + others.len() * others.len()) as u64;
            self.scale_constraints(factor, others, &constraints, &mut candidates);
            self.order_cofactors(factor, others, &mut candidates);
        }
        // Broken lemmas alone can go on for ever, so the others get regular turns.
        let round = self.arithmetic.product_rounds;
        let mut progress = self.add_products(candidates.broken);
        if !progress || round % 3 == 0 {
            progress |= self.add_products(candidates.widening);
        }
        if !progress || round % 8 == 0 {
            progress |= self.add_products(candidates.tangents);
        }
        progress
    }

    /// The bounds in force on relevant terms, each as something that is not negative.
    fn constraints(&self) -> Vec<(Linear, Source)> {
        let simplex = &self.arithmetic.simplex;
        let mut constraints = vec![];
        for column in simplex.bounded() {
            let sum = Linear { sum: simplex.expansion(column), constant: Number::ZERO };
            let mut factors = sum.sum.iter().flat_map(|entry| &self.arithmetic.factors[entry.0]);
            if !factors.all(|&factor| self.nodes[factor].relevant) {
                continue;
            }
            for (side, sign) in [(Side::Lower, Number::ONE), (Side::Upper, Number::MINUS_ONE)] {
                if let Some((bound, source)) = simplex.bound(column, side) {
                    constraints.push((sum.clone().shifted(&-bound).times(&sign), *source));
                }
            }
        }
        constraints
    }

    /// The polynomial times the factor under the present values, or how many monomials that lacks.
    fn scaled_value(&self, polynomial: &Linear, factor: Id) -> Result<Number, usize> {
        let (mut total, mut missing) = (&polynomial.constant * &self.number(factor), 0);
        for (column, coefficient) in &polynomial.sum {
            let mut factors: Ids = self.arithmetic.factors[*column].iter().copied().chain([factor]).collect();
            factors.sort_unstable();
            match self.arithmetic.monomials.get(&factors) {
                Some(&product) => total = &total + &(coefficient * &self.arithmetic.simplex.value(product)),
                None => missing += 1,
            }
        }
        if missing == 0 { Ok(total) } else { Err(missing) }
    }

    /// Pairs `(sign, offset)` such that `sign * (factor - offset)` is not negative now.
    fn multipliers(&self, factor: Id) -> Vec<(Number, Number)> {
        let (value, column) = (self.number(factor), self.polynomial(factor).sum[0].0);
        let mut multipliers = vec![];
        for (side, sign) in [(Side::Lower, Number::ONE), (Side::Upper, Number::MINUS_ONE)] {
            let bound = self.arithmetic.simplex.bound(column, side).map(|bound| bound.0.clone());
            if bound.as_ref().is_none_or(|bound| (bound * &sign).is_negative())
                && !(&value * &sign).is_negative()
            {
                multipliers.push((sign.clone(), Number::ZERO));
            }
            multipliers.extend(bound.map(|bound| (sign, bound)));
        }
        multipliers
    }

    /// Files the products of a non-negative polynomial with the bounds of the factor.
    fn consider(&self, factor: Id, slack: &Linear, candidates: &mut Candidates) {
        let scaled = self.scaled_value(slack, factor);
        for (sign, offset) in self.multipliers(factor) {
            let list = match &scaled {
                Ok(scaled)
                    if (&sign * &(scaled - &(&offset * &self.arithmetic.value_of(slack)))).is_negative() =>
                {
                    &mut candidates.broken
                }
                Err(missing) if *missing <= MAX_NEW_MONOMIALS => &mut candidates.widening,
                _ => continue,
            };
            let multiplier = self.polynomial(factor).clone().shifted(&-&offset).times(&sign);
            list.push((factor, Product::Signs(slack.clone(), multiplier)));
        }
    }

    fn scale_constraints(
        &self,
        factor: Id,
        others: &[Column],
        constraints: &[(Linear, Source)],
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
                (Source::Equal(..), _) if raises && (slack.sum.len() > 2 || highest > 2) => {}
                (Source::Equal(a, b), Ok(value)) if !value.is_zero() => {
                    candidates.broken.push((factor, Product::Scaled(a, b)))
                }
                (Source::Equal(a, b), Err(missing)) if missing <= MAX_NEW_MONOMIALS => {
                    candidates.widening.insert(0, (factor, Product::Scaled(a, b)));
                }
                (Source::Inequality(_), _) if !raises => self.consider(factor, slack, candidates),
                _ => {}
            }
        }
    }

    /// Multiplying by the factor keeps or reverses the order of its cofactors and zero.
    fn order_cofactors(&self, factor: Id, others: &[Column], candidates: &mut Candidates) {
        let sides: Vec<Linear> =
            others.iter().map(|&other| Linear::column(other)).chain([Linear::ZERO]).collect();
        for high in &sides {
            for low in sides.iter().filter(|&low| low != high) {
                let difference = high.minus(low);
                let gap = self.arithmetic.value_of(&difference);
                if !gap.is_negative() {
                    self.consider(factor, &difference.shifted(&-&gap.floor().min(Number::ONE)), candidates);
                }
            }
        }
        let centred = |side: &Linear| side.clone().shifted(&-&self.arithmetic.value_of(side).floor());
        let own = centred(self.polynomial(factor));
        for other in sides[..others.len()].iter().map(centred) {
            let Ok(error) = self.scaled_value(&other, factor) else { continue };
            for sign in [Number::ONE, Number::MINUS_ONE].iter().filter(|_| !error.is_zero()) {
                let other_sign = if error.is_negative() { sign.clone() } else { -sign };
                candidates.tangents.push((factor, Product::Signs(other.times(&other_sign), own.times(sign))));
            }
        }
    }

    fn add_products(&mut self, products: Vec<(Id, Product)>) -> bool {
        let mut added = 0;
        for (factor, product) in products {
            if added < LEMMAS_PER_ROUND && !self.exhausted() {
                self.generation = self.nodes[factor].generation + 1;
                added += usize::from(self.add_product(factor, &product) == Some(true));
            }
        }
        added > 0
    }

    fn add_product(&mut self, factor: Id, product: &Product) -> Option<bool> {
        self.work += 50;
        match product {
            Product::Signs(left, right) => {
                let args = [self.term_for(left)?, self.term_for(right)?];
                let mut anchors: Vec<Id> =
                    left.sum.iter().flat_map(|entry| self.arithmetic.factors[entry.0].clone()).collect();
                anchors.push(factor);
                Some(self.fact("mul_nonneg", &args, &anchors))
            }
            &Product::Scaled(a, b) => {
                let [left, right, by] = [a, b, factor].map(|node| self.nodes[node].term);
                let sides = [left, right].map(|side| self.logic.term(Op::Mul, &[side, by]).ok());
                let equation = self.logic.eq(sides[0]?, sides[1]?).ok()?;
                Some(self.lemma(Step::Congruence(equation), &[factor]).is_some())
            }
        }
    }
}
