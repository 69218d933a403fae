//! Symbolic integers with bounds.

use super::choice::{Choice, choose};
use crate::model::Expr;
use num_bigint::BigInt;

/// 2^53. Doubles hold every integer up to this magnitude.
pub const EXACT: f64 = 9_007_199_254_740_992.0;

/// Bounds on the double nearest to an integer. Rounding is monotonic, so they can be computed in doubles.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    pub const ALL: Range = Range { low: f64::NEG_INFINITY, high: f64::INFINITY };
    pub const UNSIGNED_INT: Range = Range { low: 0.0, high: u32::MAX as f64 };

    pub fn within(magnitude: f64) -> Range {
        Range { low: -magnitude, high: magnitude }
    }

    pub fn spanning(values: impl IntoIterator<Item = f64>) -> Range {
        let empty = Range { low: f64::INFINITY, high: f64::NEG_INFINITY };
        values.into_iter().fold(empty, |range, value| range.join(Range { low: value, high: value }))
    }

    pub fn join(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The common part, or a single point if there is none.
    pub fn meet(self, other: Range) -> Range {
        let low = self.low.max(other.low);
        Range { low, high: self.high.min(other.high).max(low) }
    }

    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn is_exact(self) -> bool {
        self.magnitude() < EXACT
    }

    /// A range around both that can grow only a few times. Adding a much smaller number to one of the
    /// limits rounds back to it, so counters and sums settle far below infinity.
    pub fn widen(self, other: Range) -> Range {
        let limit = |bound: f64| {
            let mut limits = [32, 53, 128, 256, 512, 1023].into_iter().map(|bits| 2f64.powi(bits));
            if bound <= 0.0 { 0.0 } else { limits.find(|limit| bound <= *limit).unwrap_or(f64::INFINITY) }
        };
        Range {
            low: if other.low < self.low { -limit(-other.low) } else { self.low },
            high: if other.high > self.high { limit(other.high) } else { self.high },
        }
    }
}

#[derive(Clone, Debug)]
pub struct Integer {
    pub value: Expr,
    pub range: Range,
    /// It is known to be a double although it may be large.
    pub is_rounded: bool,
}

pub fn nearest_double(value: &BigInt) -> f64 {
    value.to_string().parse().expect("digits spell a double")
}

/// `value` is finite and whole.
pub fn whole(value: f64) -> BigInt {
    format!("{value:.0}").parse().expect("a finite double prints as digits")
}

impl Integer {
    pub fn new(value: Expr, range: Range) -> Integer {
        match value.as_int() {
            Some(literal) => {
                Integer { range: Range::spanning([nearest_double(literal)]), value, is_rounded: false }
            }
            None if range.low == range.high && range.is_exact() => Integer::constant(whole(range.low)),
            None => Integer { value, range, is_rounded: false },
        }
    }

    pub fn constant(value: impl Into<BigInt>) -> Integer {
        Integer::new(Expr::int(value), Range::ALL)
    }

    pub fn is_double(&self) -> bool {
        self.is_rounded || self.range.is_exact()
    }

    /// 1 or 0.
    pub fn indicator(condition: &Expr) -> Integer {
        choose(condition, Integer::constant(1), Integer::constant(0))
    }

    pub fn lt(&self, other: &Integer) -> Expr {
        if self.range.high < other.range.low {
            Expr::bool(true)
        } else if self.range.low > other.range.high
            || (self.range.low == other.range.high && self.range.low.abs() < EXACT)
        {
            Expr::bool(false)
        } else {
            self.value.clone().lt(other.value.clone())
        }
    }

    pub fn le(&self, other: &Integer) -> Expr {
        match other.lt(self).as_bool() {
            Some(greater) => Expr::bool(!greater),
            None => self.value.clone().le(other.value.clone()),
        }
    }

    pub fn equals(&self, other: &Integer) -> Expr {
        match self.lt(other).is_true() || other.lt(self).is_true() {
            true => Expr::bool(false),
            false => self.value.clone().equals(other.value.clone()),
        }
    }

    pub fn lies_in(&self, range: Range) -> Expr {
        let bound = |limit: f64| Integer::constant(whole(limit));
        bound(range.low).le(self).and(self.le(&bound(range.high)))
    }

    /// The same integer, for use only where it lies in `range`.
    pub fn assuming(self, range: Range) -> Integer {
        Integer::new(self.value, self.range.meet(range))
    }

    pub fn negated(&self) -> Integer {
        Integer::new(-self.value.clone(), Range { low: -self.range.high, high: -self.range.low })
    }

    pub fn plus(&self, other: &Integer) -> Integer {
        let range = Range { low: self.range.low + other.range.low, high: self.range.high + other.range.high };
        Integer::new(self.value.clone() + other.value.clone(), range)
    }

    pub fn minus(&self, other: &Integer) -> Integer {
        Integer::new(self.value.clone() - other.value.clone(), self.plus(&other.negated()).range)
    }

    /// Both ranges are finite.
    pub fn times(&self, other: &Integer) -> Integer {
        let (a, b) = (self.range, other.range);
        let range = Range::spanning([a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high]);
        Integer::new(self.value.clone() * other.value.clone(), range)
    }

    pub fn absolute(&self) -> Integer {
        let value = choose(&Integer::constant(0).le(self), self.value.clone(), -self.value.clone());
        Integer::new(value, Range { low: 0.0, high: self.range.magnitude() })
    }
}

impl Choice for Integer {
    fn merge(condition: &Expr, then: Integer, otherwise: Integer) -> Integer {
        let (is_rounded, range) =
            (then.is_double() && otherwise.is_double(), then.range.join(otherwise.range));
        Integer { is_rounded, ..Integer::new(choose(condition, then.value, otherwise.value), range) }
    }
}
