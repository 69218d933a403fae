//! Values, each a machine word. Compound ones are stored once, so equal words are equal values.

use super::{Rows, Stop};
use indexmap::IndexSet;
use num_bigint::BigInt;
use num_integer::Integer;
use std::cmp::Ordering;

/// A small integer or the number of a stored node. Truth values, variants and the elements of a
/// declared type are the integers from 0; the sort is known from the context.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(i32);

const FIRST_NODE: i32 = 1 << 30;
/// Repeated squaring would otherwise fill the memory within forty steps.
const MAX_BITS: u64 = 1 << 14;

impl Value {
    pub const ZERO: Value = Value(0);
    pub const ONE: Value = Value(1);
    pub const FALSE: Value = Value(0);
    pub const TRUE: Value = Value(1);
    /// `none` and the empty list.
    pub const EMPTY: Value = Value(FIRST_NODE);

    pub fn small(number: i64) -> Option<Value> {
        (number.unsigned_abs() < FIRST_NODE as u64).then_some(Value(number as i32))
    }

    pub fn at(index: usize) -> Value {
        Value(index as i32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn as_small(self) -> Option<i64> {
        (self.0 < FIRST_NODE).then_some(self.0.into())
    }

    #[inline]
    fn node(self) -> usize {
        (self.0 - FIRST_NODE) as usize
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value(truth.into())
    }
}

impl From<i8> for Value {
    fn from(number: i8) -> Value {
        Value(number.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Small,
    Big,
    /// A record, a list, an option, or a map with one cell for each variant or element.
    Tuple,
    /// A default, then the keys and values that differ from it, in order of the keys' words.
    Table,
    /// The default of a table that is not constant: a `Lambda` term, then what it captured.
    Function,
    /// Level, scale, offset: a linear function of the integer being quantified at that level.
    Linear,
    /// Any other function of such integers. It is only known to equal itself.
    Opaque,
}

#[derive(Clone, Copy)]
struct Facts {
    shape: Shape,
    level: u16,
    exact: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

pub struct Store {
    /// Each row ends in its shape.
    rows: Rows,
    facts: Vec<Facts>,
    bigs: IndexSet<BigInt>,
    scratch: Vec<Value>,
}

impl Store {
    pub fn new() -> Store {
        let mut store =
            Store { rows: Rows::default(), facts: vec![], bigs: IndexSet::new(), scratch: vec![] };
        store.tuple(&[]);
        store
    }

    #[inline]
    fn facts(&self, value: Value) -> Facts {
        match value.as_small() {
            Some(_) => Facts { shape: Shape::Small, level: 0, exact: true },
            None => self.facts[value.node()],
        }
    }

    #[inline]
    pub fn shape(&self, value: Value) -> Shape {
        self.facts(value).shape
    }

    /// The innermost quantified integer on which the value depends, from 1; 0 if there is none.
    #[inline]
    pub fn level(&self, value: Value) -> u16 {
        self.facts(value).level
    }

    /// Two exact values are equal only if their words are.
    #[inline]
    pub fn is_exact(&self, value: Value) -> bool {
        self.facts(value).exact
    }

    #[inline]
    pub fn parts(&self, value: Value) -> &[Value] {
        let row = self.rows.get(value.node());
        &row[..row.len() - 1]
    }

    pub fn make(&mut self, shape: Shape, parts: &[Value]) -> Value {
        self.scratch.clear();
        self.scratch.extend_from_slice(parts);
        self.finish(shape)
    }

    pub fn tuple(&mut self, parts: &[Value]) -> Value {
        self.make(Shape::Tuple, parts)
    }

    /// A node of the same shape with other parts.
    pub fn edit(&mut self, value: Value, change: impl FnOnce(&mut Vec<Value>)) -> Value {
        self.scratch.clear();
        self.scratch.extend_from_slice(self.rows.get(value.node()));
        self.scratch.pop();
        change(&mut self.scratch);
        self.finish(self.shape(value))
    }

    fn finish(&mut self, shape: Shape) -> Value {
        self.scratch.push(Value(shape as i32));
        let (number, new) = self.rows.intern(&self.scratch);
        if new {
            let parts = || self.scratch.iter().map(|&part| self.facts(part));
            let level = match shape {
                Shape::Linear => self.scratch[0].0 as u16,
                _ => parts().map(|part| part.level).max().unwrap_or(0),
            };
            let exact =
                matches!(shape, Shape::Big | Shape::Tuple | Shape::Table) && parts().all(|part| part.exact);
            self.facts.push(Facts { shape, level, exact });
        }
        Value(FIRST_NODE + number as i32)
    }

    pub fn int(&mut self, number: &BigInt) -> Value {
        i64::try_from(number).ok().and_then(Value::small).unwrap_or_else(|| {
            let position = self.bigs.insert_full(number.clone()).0;
            self.make(Shape::Big, &[Value::at(position)])
        })
    }

    /// For an exact integer, as are the two methods below.
    pub fn big(&self, value: Value) -> BigInt {
        match value.as_small() {
            Some(number) => number.into(),
            None => self.bigs[self.parts(value)[0].index()].clone(),
        }
    }

    pub fn compare(&self, left: Value, right: Value) -> Ordering {
        match (left.as_small(), right.as_small()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.big(left).cmp(&self.big(right)),
        }
    }

    pub fn calculate(&mut self, op: Arithmetic, left: Value, right: Value) -> Result<Value, Stop> {
        if let Some(result) = op.on_small(left, right) {
            return Ok(result);
        }
        let result = op.apply(self.big(left), self.big(right));
        if result.bits() > MAX_BITS { Err(Stop::Unknown) } else { Ok(self.int(&result)) }
    }

    pub fn shift(&mut self, value: Value, by: i8) -> Value {
        Arithmetic::Add.on_small(value, by.into()).unwrap_or_else(|| self.int(&(self.big(value) + by)))
    }
}

impl Arithmetic {
    #[inline]
    pub fn on_small(self, left: Value, right: Value) -> Option<Value> {
        Value::small(self.apply(left.as_small()?, right.as_small()?))
    }

    #[inline]
    fn apply<N: Integer>(self, left: N, right: N) -> N {
        match self {
            Arithmetic::Add => left + right,
            Arithmetic::Sub => left - right,
            Arithmetic::Mul => left * right,
            Arithmetic::Div if right.is_zero() => right,
            Arithmetic::Mod if right.is_zero() => left,
            Arithmetic::Div => left.div_floor(&right),
            Arithmetic::Mod => left.mod_floor(&right),
        }
    }
}
