//! The lemmas that one factor suggests.

use super::{Candidates, Constraint, Product, Tier};
use crate::search::{Id, Ids, Kind, Solver};
use crate::structures::echelon::Echelon;
use crate::structures::linear::{Column, Linear, coefficient};
use crate::structures::number::Number;
use crate::structures::simplex::Side;
use crate::theories::Source;
use picert_checker::Op;
use std::collections::{BTreeMap, BTreeSet};

pub(super) struct Factor<'s, 'a> {
    pub solver: &'s Solver<'a>,
    pub column: Column,
    /// The monomials that it is multiplied by.
    pub others: Vec<Column>,
    /// The highest degree in the problem itself.
    pub degree: usize,
    pub constraints: &'s [Constraint],
    pub candidates: &'s mut Candidates,
}

const MAX_NEW_MONOMIALS: usize = 2;
const MAX_COMPARED: usize = 16;
const MAX_GAP: i64 = 2;
/// How far from a product, and how many, constraints are searched for what its factor multiplies.
const MAX_DISTANCE: usize = 5;
const MAX_NEIGHBOURS: usize = 80;

impl Factor<'_, '_> {
    pub fn suggest(mut self) {
        self.scale_constraints();
        self.order();
        self.tangents();
    }

    fn value(&self, column: Column) -> Number {
        self.solver.arithmetic.simplex.value(column)
    }

    fn product_with(&self, other: Column) -> Option<Column> {
        let arithmetic = &self.solver.arithmetic;
        let mut product: Ids =
            [self.column, other].iter().flat_map(|&part| arithmetic.factors[part].clone()).collect();
        product.sort_unstable();
        arithmetic.monomials.get(&product).copied()
    }

    /// The polynomial times the factor under the present values, or how many monomials that lacks.
    fn scaled_value(&self, polynomial: &Linear) -> Result<Number, usize> {
        let (mut total, mut missing) = (&polynomial.constant * &self.value(self.column), 0);
        for (column, coefficient) in &polynomial.sum {
            match self.product_with(*column) {
                Some(product) => total = &total + &(coefficient * &self.value(product)),
                None => missing += 1,
            }
        }
        if missing == 0 { Ok(total) } else { Err(missing) }
    }

    /// Whether multiplying stays within the problem's degree, plus the excess.
    fn fits(&self, polynomial: &Linear, excess: usize) -> bool {
        self.solver.degree(polynomial) + self.solver.arithmetic.factors[self.column].len()
            <= self.degree + excess
    }

    /// Little is known of a quotient but what its divisor says, so it makes a poor multiplier.
    fn has_quotient(&self) -> bool {
        self.solver.arithmetic.factors[self.column].iter().any(|&node| *self.solver.op(node) == Op::Div)
    }

    /// Pairs `(sign, offset)` such that `sign * (factor - offset)` is not negative now.
    fn multipliers(&self) -> Vec<(Number, Number)> {
        let mut multipliers = vec![];
        for (side, sign) in [(Side::Lower, Number::ONE), (Side::Upper, Number::MINUS_ONE)] {
            let bound = self.solver.arithmetic.simplex.bound(self.column, side);
            let bound = bound.filter(|bound| self.solver.is_original(bound.1)).map(|bound| bound.0.clone());
            let size = (&self.value(self.column) * &sign).floor().min(Number::ONE);
            if !size.is_negative() && bound.as_ref().is_none_or(|bound| (bound * &sign) < size) {
                multipliers.push((sign.clone(), &size * &sign));
            }
            multipliers.extend(bound.map(|bound| (sign, bound)));
        }
        multipliers
    }

    /// Files the products of a non-negative polynomial with the bounds of the factor.
    fn consider(&mut self, slack: &Linear, tier: Tier) {
        let (scaled, value) = (self.scaled_value(slack), self.solver.arithmetic.value_of(slack));
        for (sign, offset) in self.multipliers() {
            let tier = match &scaled {
                Ok(scaled) if (&sign * &(scaled - &(&offset * &value))).is_negative() => tier,
                Err(..=MAX_NEW_MONOMIALS) if !self.has_quotient() => Tier::Widening,
                _ => continue,
            };
            let multiplier = Linear::column(self.column).shifted(&-&offset).times(&sign);
            self.candidates[tier as usize].push(Product::Signs(slack.clone(), multiplier));
        }
    }

    /// Takes the sum, and its negation, to be at least a small number that its value reaches.
    fn consider_sign(&mut self, sum: &Linear, tier: Tier) {
        for side in [Number::ONE, Number::MINUS_ONE].map(|sign| sum.primitive().times(&sign)) {
            let gap = self.solver.arithmetic.value_of(&side).floor().min(MAX_GAP.into()).to_i64();
            let Some(gap) = gap.filter(|&gap| gap >= -MAX_GAP) else { continue };
            let found = self.candidates[tier as usize].len();
            for least in gap.min(1)..=gap {
                if self.candidates[tier as usize].len() == found {
                    self.consider(&side.clone().shifted(&(-least).into()), tier);
                }
            }
        }
    }

    fn scale_equation(&mut self, a: Id, b: Id) {
        let difference = self.solver.slack(Source::Equal(a, b));
        let is_own = [a, b].iter().all(|side| !self.solver.products.scaled.contains(side));
        let tier = match self.scaled_value(&difference) {
            Ok(value) if !value.is_zero() => Tier::Direct,
            Err(..=MAX_NEW_MONOMIALS) if is_own && self.fits(&difference, 1) && !self.has_quotient() => {
                Tier::Equation
            }
            _ => return,
        };
        self.candidates[tier as usize].push(Product::Scaled(a, b, self.column));
    }

    fn scale_constraints(&mut self) {
        for (slack, source) in self.constraints {
            let is_term = |node: Id| {
                self.solver.nodes[node].kind != Kind::Polynomial && !self.solver.nodes[node].constructor
            };
            match *source {
                _ if !slack.sum.iter().any(|entry| self.others.contains(&entry.0)) => {}
                // Normalising takes care of these.
                Source::Equal(a, b) if is_term(a) && is_term(b) => {}
                Source::Equal(a, b) => self.scale_equation(a, b),
                Source::Inequality(_) if self.fits(slack, 0) => self.consider(slack, Tier::Direct),
                Source::Inequality(_) => {}
            }
        }
    }

    /// The sums that the factor multiplies in the constraints near its products, once equations
    /// have eliminated all other terms that they can; and those as written.
    fn multiplied_sums(&self) -> [Vec<Linear>; 2] {
        let products = self.others.iter().filter_map(|&other| Some((self.product_with(other)?, other)));
        let products: BTreeMap<Column, Column> = products.collect();
        let mut reached: BTreeSet<Column> = products.keys().copied().collect();
        let (mut far, mut near): (Vec<&Constraint>, Vec<&Constraint>) =
            (self.constraints.iter().collect(), vec![]);
        for _ in 0..MAX_DISTANCE {
            near.extend(
                far.extract_if(.., |(slack, _)| slack.sum.iter().any(|entry| reached.contains(&entry.0))),
            );
            near.truncate(MAX_NEIGHBOURS);
            reached.extend(near.iter().flat_map(|(slack, _)| &slack.sum).map(|entry| entry.0));
            reached.remove(&self.column);
        }
        // Remainders have bounds of their own, and so are the last to go.
        let rank = |column: Column| {
            let stays = column == self.column || products.contains_key(&column);
            (!stays).then(|| usize::from(!self.solver.arithmetic.simplex.is_free(column)))
        };
        let mut equations = Echelon::default();
        for (slack, _) in near.iter().filter(|constraint| matches!(constraint.1, Source::Equal(..))) {
            equations.add(slack, rank);
        }
        [equations, Echelon::default()].map(|equations| {
            let mut sums = vec![];
            for slack in near.iter().map(|(slack, _)| equations.reduce(slack)) {
                let parts =
                    slack.sum.iter().filter_map(|(column, amount)| Some((products.get(column)?, amount)));
                let sum = parts
                    .fold(Linear::ZERO, |sum, (&other, amount)| sum.plus(amount, &Linear::column(other)));
                let Some((_, leading)) = sum.sum.first() else { continue };
                let sum = sum.times(&(leading / &leading.abs()));
                sums.extend(Some(sum).filter(|sum| !sums.contains(sum)));
            }
            sums
        })
    }

    /// The factor keeps or reverses the order of zero, the sums that it multiplies and its cofactors.
    fn order(&mut self) {
        let [reduced, mut sides] = self.multiplied_sums();
        for sum in reduced.iter().take(MAX_COMPARED) {
            let tier = if sum.sum.len() > 1 && !self.has_quotient() { Tier::Direct } else { Tier::Order };
            self.consider_sign(sum, tier);
        }
        for side in self.others.iter().map(|&other| Linear::column(other)) {
            sides.extend(Some(side).filter(|side| !sides.contains(side)));
        }
        sides.truncate(MAX_COMPARED);
        for (position, side) in sides.iter().enumerate() {
            self.consider_sign(side, Tier::Order);
            for other in &sides[..position] {
                let overlap = side.sum.iter().any(|entry| coefficient(&other.sum, entry.0).is_some());
                if !overlap && self.solver.degree(other) == self.solver.degree(side) {
                    self.consider_sign(&side.minus(other), Tier::Order);
                }
            }
        }
    }

    fn tangents(&mut self) {
        let centred = |column: Column| Linear::column(column).shifted(&-&self.value(column).floor());
        let mut tangents = vec![];
        for other in self.others.iter().filter(|&&other| other >= self.column).map(|&other| centred(other)) {
            let Ok(error) = self.scaled_value(&other) else { continue };
            for sign in [Number::ONE, Number::MINUS_ONE].iter().filter(|_| !error.is_zero()) {
                let other_sign = if error.is_negative() { sign.clone() } else { -sign };
                tangents.push(Product::Signs(other.times(&other_sign), centred(self.column).times(sign)));
            }
        }
        self.candidates[Tier::Tangent as usize].append(&mut tangents);
    }
}
