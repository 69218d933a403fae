//! Evaluation for a whole range of integers at once.
//!
//! A quantified integer starts as a symbol for all integers. A comparison or lookup whose result
//! varies over the range asks for a split, and each half is evaluated afresh. Guards and maps
//! with finite support thus lead to finitely many ranges, wherever they are hidden.

use super::{Arithmetic, Evaluator, Outcome, Shape, Stop, Value};
use std::ops::ControlFlow;

/// Ranges this short are taken value by value at once.
const SHORT: usize = 6;
/// Ranges this short are taken value by value where symbols do not do.
const ENUMERABLE: usize = 1 << 14;

/// The integers from `low` up to but not including `high`; `None` is no bound. Never empty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Region {
    pub low: Option<Value>,
    pub high: Option<Value>,
}

/// `scale * x + offset` for the integer quantified at `level`, or just `offset` at level 0.
#[derive(Clone, Copy)]
struct Linear {
    level: u16,
    scale: Value,
    offset: Value,
}

impl Evaluator<'_> {
    fn width(&mut self, region: Region) -> Option<usize> {
        let width = self.store.calculate(Arithmetic::Sub, region.high?, region.low?).ok()?;
        width.as_small().map(|width| width as usize)
    }

    /// All the region's integers, unless there are more than `most`.
    pub fn points(&mut self, region: Region, most: usize) -> Option<Vec<Value>> {
        let width = self.width(region).filter(|&width| width <= most)?;
        let mut points = vec![region.low?];
        while points.len() < width {
            points.push(self.store.shift(points[points.len() - 1], 1));
        }
        Some(points)
    }

    pub fn lies_in(&self, point: Value, region: Region) -> bool {
        region.low.is_none_or(|low| self.store.compare(low, point).is_le())
            && region.high.is_none_or(|high| self.store.compare(point, high).is_lt())
    }

    pub fn nearest_zero(&mut self, region: Region) -> Value {
        match (region.low, region.high) {
            (Some(low), _) if self.store.compare(low, Value::ZERO).is_gt() => low,
            (_, Some(high)) if self.store.compare(high, Value::ZERO).is_le() => self.store.shift(high, -1),
            _ => Value::ZERO,
        }
    }

    /// The region's integers nearest to zero, nearest first.
    pub fn some_points(&mut self, region: Region, most: usize) -> Vec<Value> {
        let mut points = vec![self.nearest_zero(region)];
        let (mut above, mut below) = (points[0], points[0]);
        for _ in 1..most {
            (above, below) = (self.store.shift(above, 1), self.store.shift(below, -1));
            points.extend([above, below].into_iter().filter(|&point| self.lies_in(point, region)));
        }
        points.truncate(most);
        points
    }

    /// Cuts the integers into ranges, in ascending order, on each of which `function` has one
    /// value or none that is known. Returns whether `visit` broke off.
    pub(super) fn sweep(
        &mut self,
        function: &mut dyn FnMut(&mut Self, Value) -> Outcome,
        visit: &mut dyn FnMut(Region, Option<Value>) -> ControlFlow<()>,
    ) -> Outcome<bool> {
        let level = u16::try_from(self.regions.len() + 1).map_err(|_| Stop::Exhausted)?;
        let symbol = self.symbol(Linear { level, scale: Value::ONE, offset: Value::ZERO });
        let mut pending = vec![(Region::default(), SHORT)];
        while let Some((region, short)) = pending.pop() {
            self.spend(8)?;
            if let Some(points) = self.points(region, short) {
                for point in points {
                    self.spend(2)?;
                    let single = Region { low: Some(point), high: Some(self.store.shift(point, 1)) };
                    let value = match function(self, point) {
                        Err(Stop::Unknown) => None,
                        value => Some(value?),
                    };
                    if visit(single, value).is_break() {
                        return Ok(true);
                    }
                }
                continue;
            }
            self.regions.push(region);
            let outcome = function(self, symbol);
            self.regions.pop();
            let value = match outcome {
                Err(Stop::Split(at, point)) if at == level => {
                    pending.push((Region { low: Some(point), ..region }, SHORT));
                    pending.push((Region { high: Some(point), ..region }, SHORT));
                    continue;
                }
                Ok(value) if self.store.level(value) < level => Some(value),
                Ok(_) | Err(Stop::Unknown) => None,
                Err(Stop::Enumerate(at)) if at == level => None,
                Err(stop) => return Err(stop),
            };
            if value.is_none() && self.is_enumerable(region) {
                pending.push((region, ENUMERABLE));
            } else if visit(region, value).is_break() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// All ranges of `sweep`, with their values.
    pub fn pieces(
        &mut self,
        function: &mut dyn FnMut(&mut Self, Value) -> Outcome,
    ) -> Outcome<Vec<(Region, Option<Value>)>> {
        let mut pieces: Vec<(Region, Option<Value>)> = vec![];
        self.sweep(function, &mut |region, value| {
            match pieces.last_mut() {
                Some(last) if last.1 == value => last.0.high = region.high,
                _ => pieces.push((region, value)),
            }
            ControlFlow::Continue(())
        })?;
        Ok(pieces)
    }

    fn is_enumerable(&mut self, region: Region) -> bool {
        self.width(region).is_some_and(|width| width <= ENUMERABLE)
    }

    /// Asks for one of the values' integers to be enumerated, if that can be done.
    pub(super) fn enumerate_any(&mut self, values: &[Value]) -> Outcome<()> {
        for &value in values {
            let level = self.store.level(value);
            if level > 0 && self.is_enumerable(self.regions[usize::from(level) - 1]) {
                return Err(Stop::Enumerate(level));
            }
        }
        Ok(())
    }

    /// The value where each quantified integer is the one nearest to zero in its range.
    pub(super) fn instance(&mut self, value: Value) -> Value {
        match (self.store.level(value), self.store.shape(value)) {
            (0, _) => value,
            (level, Shape::Linear) => self.nearest_zero(self.regions[usize::from(level) - 1]),
            _ => {
                let parts = self.store.parts(value).to_vec();
                let parts: Vec<Value> = parts.into_iter().map(|part| self.instance(part)).collect();
                self.store.tuple(&parts)
            }
        }
    }

    fn linear(&self, value: Value) -> Option<Linear> {
        match self.store.shape(value) {
            Shape::Linear => {
                let parts = self.store.parts(value);
                Some(Linear { level: self.store.level(value), scale: parts[1], offset: parts[2] })
            }
            Shape::Opaque => None,
            _ => Some(Linear { level: 0, scale: Value::ZERO, offset: value }),
        }
    }

    fn symbol(&mut self, Linear { level, scale, offset }: Linear) -> Value {
        if scale == Value::ZERO {
            return offset;
        }
        self.store.make(Shape::Linear, &[Value::at(level.into()), scale, offset])
    }

    #[inline]
    pub fn calculate(&mut self, op: Arithmetic, left: Value, right: Value) -> Outcome {
        match op.on_small(left, right) {
            Some(result) => Ok(result),
            None => self.calculate_slowly(op, left, right),
        }
    }

    fn calculate_slowly(&mut self, op: Arithmetic, left: Value, right: Value) -> Outcome {
        if self.store.is_exact(left) && self.store.is_exact(right) {
            let result = self.store.calculate(op, left, right);
            self.spend(30 + self.store.big(left).bits() as usize / 8)?;
            return result;
        }
        self.spend(4)?;
        if let Some(result) = self.combine(op, left, right)? {
            return Ok(self.symbol(result));
        }
        self.enumerate_any(&[left, right])?;
        // Calls are tagged with odd numbers.
        Ok(self.store.make(Shape::Opaque, &[Value::at(2 * op as usize), left, right]))
    }

    fn combine(&mut self, op: Arithmetic, left: Value, right: Value) -> Outcome<Option<Linear>> {
        let (Some(a), Some(b)) = (self.linear(left), self.linear(right)) else { return Ok(None) };
        let one_is_constant = a.level.min(b.level) == 0;
        let scale = match op {
            Arithmetic::Add | Arithmetic::Sub if one_is_constant || a.level == b.level => (a.scale, b.scale),
            Arithmetic::Mul if b.level == 0 => (a.scale, b.offset),
            Arithmetic::Mul if a.level == 0 => (a.offset, b.scale),
            _ => return Ok(None),
        };
        let scale = self.store.calculate(op, scale.0, scale.1)?;
        let offset = self.store.calculate(op, a.offset, b.offset)?;
        Ok(Some(Linear { level: a.level.max(b.level), scale, offset }))
    }

    #[inline]
    pub fn at_most(&mut self, left: Value, right: Value) -> Outcome<bool> {
        match (left.as_small(), right.as_small()) {
            (Some(left), Some(right)) => Ok(left <= right),
            _ => self.at_most_slowly(left, right),
        }
    }

    fn at_most_slowly(&mut self, left: Value, right: Value) -> Outcome<bool> {
        self.spend(4)?;
        if left == right {
            return Ok(true);
        }
        let Some(Linear { level, scale, offset }) = self.combine(Arithmetic::Sub, right, left)? else {
            return self.at_most_by_bounds(left, right);
        };
        // Is `scale * x + offset` at least 0?
        let rising = match self.store.compare(scale, Value::ZERO) {
            std::cmp::Ordering::Equal => return Ok(self.store.compare(offset, Value::ZERO).is_ge()),
            order => order.is_gt(),
        };
        let negated = self.store.calculate(Arithmetic::Sub, Value::ZERO, scale)?;
        let quotient = self.store.calculate(Arithmetic::Div, offset, if rising { scale } else { negated })?;
        let turn = match rising {
            true => self.store.calculate(Arithmetic::Sub, Value::ZERO, quotient)?,
            false => self.store.shift(quotient, 1),
        };
        match self.regions[usize::from(level) - 1] {
            Region { low: Some(low), .. } if self.store.compare(turn, low).is_le() => Ok(rising),
            Region { high: Some(high), .. } if self.store.compare(high, turn).is_le() => Ok(!rising),
            _ => Err(Stop::Split(level, turn)),
        }
    }

    /// Compares functions of two different quantified integers.
    fn at_most_by_bounds(&mut self, left: Value, right: Value) -> Outcome<bool> {
        for truth in [true, false] {
            if let (Some(a), Some(b)) = (self.extreme(left, truth), self.extreme(right, !truth))
                && self.store.compare(a, b).is_le() == truth
            {
                return Ok(truth);
            }
        }
        self.enumerate_any(&[left, right])?;
        Err(Stop::Unknown)
    }

    fn extreme(&mut self, value: Value, greatest: bool) -> Option<Value> {
        let Linear { level, scale, offset } = self.linear(value)?;
        let Some(&region) = self.regions.get(usize::from(level).wrapping_sub(1)) else { return Some(offset) };
        let rising = self.store.compare(scale, Value::ZERO).is_gt();
        let end = if rising == greatest { self.store.shift(region.high?, -1) } else { region.low? };
        let scaled = self.store.calculate(Arithmetic::Mul, scale, end).ok()?;
        self.store.calculate(Arithmetic::Add, scaled, offset).ok()
    }
}
