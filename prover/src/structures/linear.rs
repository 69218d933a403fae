//! Sparse linear combinations.

use super::number::Number;

/// An unknown of the simplex tableau.
pub type Column = usize;

/// Non-zero coefficients, sorted by column.
pub type Sum = Vec<(Column, Number)>;

pub fn coefficient(sum: &[(Column, Number)], column: Column) -> Option<&Number> {
    sum.binary_search_by_key(&column, |entry| entry.0).ok().map(|position| &sum[position].1)
}

/// `left + factor * right`. Reports each column that appears in `left` (true) or vanishes from it.
pub fn combine(
    left: &[(Column, Number)],
    factor: &Number,
    right: &[(Column, Number)],
    mut changed: impl FnMut(Column, bool),
) -> Sum {
    if factor.is_zero() {
        return left.to_vec();
    }
    let mut sum = Vec::with_capacity(left.len() + right.len());
    let mut rest = left.iter().peekable();
    for (column, value) in right {
        while let Some(entry) = rest.next_if(|entry| entry.0 < *column) {
            sum.push(entry.clone());
        }
        let value = factor * value;
        match rest.next_if(|entry| entry.0 == *column).map(|entry| &entry.1 + &value) {
            Some(total) if total.is_zero() => changed(*column, false),
            Some(total) => sum.push((*column, total)),
            None => {
                changed(*column, true);
                sum.push((*column, value));
            }
        }
    }
    sum.extend(rest.cloned());
    sum
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Linear {
    pub sum: Sum,
    pub constant: Number,
}

impl Linear {
    pub const ZERO: Linear = Linear::constant(Number::ZERO);

    pub const fn constant(constant: Number) -> Linear {
        Linear { sum: Vec::new(), constant }
    }

    pub fn column(column: Column) -> Linear {
        Linear { sum: vec![(column, Number::ONE)], constant: Number::ZERO }
    }

    pub fn plus(&self, factor: &Number, other: &Linear) -> Linear {
        let constant = &self.constant + &(factor * &other.constant);
        Linear { sum: combine(&self.sum, factor, &other.sum, |_, _| {}), constant }
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus(&Number::MINUS_ONE, other)
    }

    pub fn times(&self, factor: &Number) -> Linear {
        Linear::ZERO.plus(factor, self)
    }

    pub fn shifted(mut self, amount: &Number) -> Linear {
        self.constant = &self.constant + amount;
        self
    }

    /// The multiple without a constant whose coefficients are coprime integers, the first positive.
    pub fn primitive(&self) -> Linear {
        let scale = self.sum.iter().fold(Number::ONE, |scale, entry| scale.lcm(&entry.1.denominator()));
        let whole = Linear { sum: self.sum.clone(), constant: Number::ZERO }.times(&scale);
        whole.times(&(&Number::ONE / &whole.content()))
    }

    /// The common factor of the integer coefficients, with the sign of the first.
    pub fn content(&self) -> Number {
        let common = self.sum.iter().fold(Number::ZERO, |common, entry| common.gcd(&entry.1));
        if self.sum.first().is_some_and(|entry| entry.1.is_negative()) { -&common } else { common }
    }
}
