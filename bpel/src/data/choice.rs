//! Symbolic values that depend on a condition, and truth that may be unknown.

use crate::model::Expr;

pub trait Choice: Sized {
    /// `condition` is not a constant.
    fn merge(condition: &Expr, then: Self, otherwise: Self) -> Self;
}

pub fn choose<T: Choice>(condition: &Expr, then: T, otherwise: T) -> T {
    match condition.as_bool() {
        Some(true) => then,
        Some(false) => otherwise,
        None => T::merge(condition, then, otherwise),
    }
}

/// The first case whose condition holds, or else `last`.
pub fn first_of<T: Choice>(cases: impl DoubleEndedIterator<Item = (Expr, T)>, last: T) -> T {
    cases.rfold(last, |rest, (condition, value)| choose(&condition, value, rest))
}

/// Like [`first_of`], where some case is known to hold or the value does not matter otherwise.
pub fn one_of<T: Choice>(mut cases: Vec<(Expr, T)>) -> Option<T> {
    let (_, last) = cases.pop()?;
    Some(first_of(cases.into_iter(), last))
}

impl Choice for Expr {
    fn merge(condition: &Expr, then: Expr, otherwise: Expr) -> Expr {
        Expr::ite(condition.clone(), then, otherwise)
    }
}

/// `None` is a value that does not matter.
impl<T: Choice> Choice for Option<T> {
    fn merge(condition: &Expr, then: Self, otherwise: Self) -> Self {
        match (then, otherwise) {
            (Some(then), Some(otherwise)) => Some(T::merge(condition, then, otherwise)),
            (then, otherwise) => then.or(otherwise),
        }
    }
}

impl<A: Choice, B: Choice> Choice for (A, B) {
    fn merge(condition: &Expr, then: Self, otherwise: Self) -> Self {
        (A::merge(condition, then.0, otherwise.0), B::merge(condition, then.1, otherwise.1))
    }
}

/// Kleene's three values: `surely` implies `maybe`, and where they differ the truth is unknown.
#[derive(Clone, Debug)]
pub struct Truth {
    pub surely: Expr,
    pub maybe: Expr,
}

impl Truth {
    pub fn exactly(value: Expr) -> Truth {
        Truth { surely: value.clone(), maybe: value }
    }

    pub fn constant(value: bool) -> Truth {
        Truth::exactly(Expr::bool(value))
    }

    pub fn unknown() -> Truth {
        Truth { surely: Expr::bool(false), maybe: Expr::bool(true) }
    }

    /// `value` where `known` holds.
    pub fn when(known: Expr, value: Expr) -> Truth {
        Truth { surely: known.clone().and(value.clone()), maybe: (!known).or(value) }
    }

    pub fn is_known(&self) -> Expr {
        self.maybe.clone().implies(self.surely.clone())
    }

    pub fn and(self, other: Truth) -> Truth {
        Truth { surely: self.surely.and(other.surely), maybe: self.maybe.and(other.maybe) }
    }

    pub fn or(self, other: Truth) -> Truth {
        Truth { surely: self.surely.or(other.surely), maybe: self.maybe.or(other.maybe) }
    }

    pub fn all(parts: impl IntoIterator<Item = Truth>) -> Truth {
        parts.into_iter().fold(Truth::constant(true), Truth::and)
    }

    pub fn any(parts: impl IntoIterator<Item = Truth>) -> Truth {
        parts.into_iter().fold(Truth::constant(false), Truth::or)
    }
}

impl std::ops::Not for Truth {
    type Output = Truth;

    fn not(self) -> Truth {
        Truth { surely: !self.maybe, maybe: !self.surely }
    }
}

impl Choice for Truth {
    fn merge(condition: &Expr, then: Truth, otherwise: Truth) -> Truth {
        Truth {
            surely: choose(condition, then.surely, otherwise.surely),
            maybe: choose(condition, then.maybe, otherwise.maybe),
        }
    }
}
