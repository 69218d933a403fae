//! Makes the simplex's values integers, and keeps terms apart that need not be equal.

use crate::search::{Id, Kind, Lit, Solver};
use crate::structures::linear::{Column, Sum, combine};
use crate::structures::number::Number;
use crate::structures::simplex::Side;
use picert_checker::Sort;
use rustc_hash::FxHashMap;

/// After this many branches without a verdict, instantiation gets its turn.
const BRANCHES_PER_ROUND: usize = 40;
/// The longest move that is tried to make a value an integer.
const PATCH_RANGE: i64 = 8;
/// A value that is moved may land on another.
const SEPARATION_ATTEMPTS: usize = 6;

impl Solver<'_> {
    /// A number below the limit, from a fixed sequence.
    fn draw(&mut self, limit: u64) -> u64 {
        let seed = &mut self.arithmetic.seed;
        *seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (*seed >> 33) % limit
    }

    /// Splits on a sum whose value is fractional, if there is one.
    pub fn branch(&mut self) -> bool {
        if self.arithmetic.branches >= BRANCHES_PER_ROUND {
            return false;
        }
        self.work += self.arithmetic.factors.len() as u64 / 2;
        let mut fractional: Vec<Column> =
            (0..self.arithmetic.factors.len()).filter(|&c| self.is_fractional(c)).collect();
        fractional.retain(|&column| !self.patch(column));
        fractional.retain(|&column| self.is_fractional(column));
        if fractional.is_empty() {
            return false;
        }
        self.arithmetic.branches += 1;
        let mut sums: Vec<Sum> = fractional.iter().map(|&column| self.cut(column)).collect();
        sums.sort_by_key(Vec::len);
        // Mostly the simplest cut, but no fixed choice ends on every problem.
        let pick = self.draw(fractional.len() as u64) as usize;
        let sum = match self.arithmetic.branches % 4 {
            0 => vec![(fractional[pick], Number::ONE)],
            3 => sums.swap_remove(pick),
            _ => sums.swap_remove(0),
        };
        let value = self.arithmetic.simplex.value_of(&sum);
        let Some(formula) = self.bound_formula(sum, Side::Upper, &value.floor()) else { return false };
        let node = self.intern(formula);
        self.splits.push(Lit::new(node, value.is_positive()));
        true
    }

    fn is_fractional(&self, column: Column) -> bool {
        let factors = &self.arithmetic.factors[column];
        !factors.is_empty()
            && !self.arithmetic.simplex.value(column).is_integer()
            && factors.iter().all(|&factor| self.nodes[factor].relevant)
    }

    /// Tries to make the column an integer by a short move of one in its row.
    fn patch(&mut self, column: Column) -> bool {
        let simplex = &mut self.arithmetic.simplex;
        let value = simplex.value(column);
        if value.is_integer() {
            return true;
        }
        for (other, factor) in simplex.row(column).cloned().unwrap_or_default() {
            if factor.is_integer() || simplex.is_fixed(other) {
                continue;
            }
            let ([down, up], stride) = simplex.freedom(other);
            let mut moves =
                (1..=PATCH_RANGE).flat_map(|step| [step, -step]).map(|step| &stride * &step.into());
            let fits = |distance: &Number| {
                down.as_ref().is_none_or(|down| down <= distance)
                    && up.as_ref().is_none_or(|up| distance <= up)
                    && (&value + &(&factor * distance)).is_integer()
            };
            if let Some(distance) = moves.find(fits) {
                simplex.shift(other, &distance);
                return true;
            }
        }
        false
    }

    /// An integer sum with a fractional value that depends as little as possible on unbounded columns.
    /// Branching on the column itself could follow such columns for ever.
    fn cut(&mut self, column: Column) -> Sum {
        let simplex = &self.arithmetic.simplex;
        let row = simplex.row(column).map_or(&[][..], |row| row);
        self.work += 8 * row.len() as u64;
        let loose = row.iter().filter(|entry| simplex.is_free(entry.0));
        let scale = loose.fold(Number::ONE, |scale, entry| scale.lcm(&entry.1.denominator()));
        let scale = if (&scale * &simplex.value(column)).is_integer() { Number::ONE } else { scale };
        row.iter().fold(vec![(column, scale.clone())], |sum, (other, factor)| {
            combine(&sum, &-&(&scale * factor).round(), &simplex.expansion(*other), |_, _| {})
        })
    }

    /// The relevant integer equations that are false although their sides have one value.
    fn broken_disequalities(&self) -> Vec<(Id, Id, Id)> {
        let equations = self.relevant().iter().filter(|&&node| self.nodes[node].kind == Kind::Equation);
        let sides = equations.map(|&node| (node, self.nodes[node].args[0], self.nodes[node].args[1]));
        sides
            .filter(|&(node, a, _)| self.nodes[a].sort == Sort::INT && self.truth(node) == Some(false))
            .filter(|&(_, a, b)| self.number(a) == self.number(b))
            .collect()
    }

    /// Moves values apart where the bounds allow it, since each coincidence costs a case split.
    pub fn spread_values(&mut self) {
        self.work += 2 * self.relevant().len() as u64;
        let applications = self
            .relevant()
            .iter()
            .filter(|&&node| self.nodes[node].kind == Kind::Application || self.is_product(node));
        let args = applications.flat_map(|&node| self.nodes[node].args.iter().copied());
        let mut shared: Vec<Id> =
            args.filter(|&arg| self.nodes[arg].sort == Sort::INT).map(|arg| self.root(arg)).collect();
        shared.sort_unstable();
        shared.dedup();
        let reach = 8 + 8 * shared.len() as i64;
        let mut holders: FxHashMap<Number, Id> = FxHashMap::default();
        for node in shared {
            for _ in 0..SEPARATION_ATTEMPTS {
                let Some(&holder) = holders.get(&self.number(node)) else { break };
                if !self.separate(node, holder, reach) {
                    break;
                }
                holders.insert(self.number(holder), holder);
            }
            holders.insert(self.number(node), node);
        }
        for (_, a, b) in self.broken_disequalities() {
            self.separate(a, b, reach);
        }
    }

    /// Says whether it moved anything.
    fn separate(&mut self, a: Id, b: Id, reach: i64) -> bool {
        if self.number(a) != self.number(b) {
            return false;
        }
        let difference = self.arithmetic.simplex.reduce(&self.polynomial(a).minus(self.polynomial(b)).sum);
        self.work += 10 + difference.len() as u64;
        for (column, _) in difference.into_iter().rev() {
            if self.arithmetic.simplex.is_fixed(column) {
                continue;
            }
            let (range, stride) = self.arithmetic.simplex.freedom(column);
            let [down, up] = range.map(|room| {
                let strides = room.and_then(|room| (&room.abs() / &stride).floor().to_i64());
                strides.map_or(reach, |strides| strides.min(reach))
            });
            if down + up > 0 {
                let step = 1 + self.draw(if up >= down { up } else { down } as u64) as i64;
                let step = if up >= down { step } else { -step };
                self.arithmetic.simplex.shift(column, &(&stride * &step.into()));
                return true;
            }
        }
        false
    }

    pub fn split_disequalities(&mut self) -> bool {
        let mut progress = false;
        for (equation, a, b) in self.broken_disequalities() {
            self.generation = self.nodes[equation].generation;
            progress |= self.fact("le_antisym", &self.terms(&[a, b]), &[equation]);
        }
        progress
    }
}
