//! Exact rationals that stay in machine words while they fit.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// In lowest terms with a positive denominator, and `Small` whenever it can be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Number {
    /// The numerator is never `i64::MIN`, so negation cannot overflow.
    Small(i64, i64),
    Big(Box<BigRational>),
}

use Number::{Big, Small};

impl Number {
    pub const ZERO: Number = Small(0, 1);
    pub const ONE: Number = Small(1, 1);
    pub const MINUS_ONE: Number = Small(-1, 1);

    fn ratio(numerator: i128, denominator: i128) -> Number {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(n), Ok(1)) if n != i64::MIN => Small(n, 1),
            (Ok(n), Ok(d)) if n != i64::MIN => {
                let common = n.gcd(&d);
                Small(n / common, d / common)
            }
            _ => Number::shrink(BigRational::new(numerator.into(), denominator.into())),
        }
    }

    fn shrink(value: BigRational) -> Number {
        match (i64::try_from(value.numer()), i64::try_from(value.denom())) {
            (Ok(n), Ok(d)) if n != i64::MIN => Small(n, d),
            _ => Big(Box::new(value)),
        }
    }

    fn big(&self) -> BigRational {
        match self {
            Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Big(value) => (**value).clone(),
        }
    }

    pub fn numerator(&self) -> BigInt {
        self.big().into_raw().0
    }

    pub fn denominator(&self) -> Number {
        match self {
            Small(_, d) => Small(*d, 1),
            Big(value) => value.denom().into(),
        }
    }

    /// Zero for numbers that fit in machine words.
    pub fn excess_bits(&self) -> u64 {
        match self {
            Small(..) => 0,
            Big(value) => value.numer().bits() + value.denom().bits(),
        }
    }

    /// Roughly the relative cost of calculating with it.
    pub fn weight(&self) -> u64 {
        match self {
            Small(_, 1) => 1,
            Small(..) => 4,
            Big(_) => 30 + self.excess_bits(),
        }
    }

    pub fn to_i64(&self) -> Option<i64> {
        if let Small(n, 1) = self { Some(*n) } else { None }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Small(0, _))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Small(n, _) => *n < 0,
            Big(value) => *value.numer() < BigInt::ZERO,
        }
    }

    pub fn is_positive(&self) -> bool {
        !self.is_negative() && !self.is_zero()
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Small(_, d) => *d == 1,
            Big(value) => value.is_integer(),
        }
    }

    pub fn abs(&self) -> Number {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Number {
        match self {
            Small(n, d) => Small(n.div_euclid(*d), 1),
            Big(value) => Number::shrink(value.floor()),
        }
    }

    pub fn ceil(&self) -> Number {
        -&(-self).floor()
    }

    pub fn round(&self) -> Number {
        (self + &Small(1, 2)).floor()
    }

    /// Of integers.
    pub fn gcd(&self, other: &Number) -> Number {
        match (self, other) {
            (Small(a, _), Small(b, _)) => Small(a.gcd(b), 1),
            _ => (&self.numerator().gcd(&other.numerator())).into(),
        }
    }

    /// Of positive integers.
    pub fn lcm(&self, other: &Number) -> Number {
        &(self / &self.gcd(other)) * other
    }

    /// The logic's division: it rounds down, and yields 0 for the divisor 0.
    pub fn quotient(&self, divisor: &Number) -> Number {
        (self / divisor).floor()
    }
}

impl From<i64> for Number {
    fn from(value: i64) -> Number {
        Number::ratio(value.into(), 1)
    }
}

impl From<&BigInt> for Number {
    fn from(value: &BigInt) -> Number {
        i64::try_from(value).map_or_else(|_| Big(Box::new(value.clone().into())), Number::from)
    }
}

fn wide(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

impl Add for &Number {
    type Output = Number;

    fn add(self, other: &Number) -> Number {
        match (self, other) {
            (&Small(a, b), &Small(c, d)) => Number::ratio(wide(a, d) + wide(c, b), wide(b, d)),
            // Reducing a long fraction takes quadratic time, even if its denominator is 1.
            _ if self.is_integer() && other.is_integer() => (&(self.numerator() + other.numerator())).into(),
            _ => Number::shrink(self.big() + other.big()),
        }
    }
}

impl Sub for &Number {
    type Output = Number;

    fn sub(self, other: &Number) -> Number {
        self.add(&-other)
    }
}

impl Mul for &Number {
    type Output = Number;

    fn mul(self, other: &Number) -> Number {
        match (self, other) {
            (&Small(a, b), &Small(c, d)) => Number::ratio(wide(a, c), wide(b, d)),
            _ if self.is_integer() && other.is_integer() => (&(self.numerator() * other.numerator())).into(),
            _ => Number::shrink(self.big() * other.big()),
        }
    }
}

/// Dividing by zero yields zero.
impl Div for &Number {
    type Output = Number;

    fn div(self, other: &Number) -> Number {
        match other {
            Small(0, _) => Number::ZERO,
            &Small(n, d) => self.mul(&Small(d * n.signum(), n.abs())),
            Big(value) => Number::shrink(self.big() / &**value),
        }
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        match self {
            Small(n, d) => Small(-n, *d),
            Big(value) => Number::shrink(-&**value),
        }
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Number) -> Ordering {
        match (self, other) {
            (&Small(a, b), &Small(c, d)) => wide(a, d).cmp(&wide(c, b)),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Number) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_big_rationals_around_the_word_size() {
        let edges = [0, 1, -1, 2, -3, i64::MAX, i64::MIN, i64::MIN + 1, 1 << 32];
        let ratios = edges.iter().flat_map(|&n| [1, 3, i64::MAX].map(|d| Number::ratio(n.into(), d.into())));
        let numbers: Vec<Number> = ratios.collect();
        for a in &numbers {
            assert_eq!(a.floor(), Number::shrink(a.big().floor()));
            assert_eq!(a.ceil(), Number::shrink(a.big().ceil()));
            for b in &numbers {
                assert_eq!(a + b, Number::shrink(a.big() + b.big()));
                assert_eq!(a - b, Number::shrink(a.big() - b.big()));
                assert_eq!(a * b, Number::shrink(a.big() * b.big()));
                assert_eq!(a.cmp(b), a.big().cmp(&b.big()));
                assert!(b.is_zero() || a / b == Number::shrink(a.big() / b.big()));
            }
        }
    }
}
