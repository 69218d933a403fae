//! The general simplex of Dutertre and de Moura, with integer bounds that carry a reason.
//!
//! Columns outside the basis always have integer values within their bounds. A sum has a row only
//! while it is needed: one without bounds loses it at the next pivot that would touch it.

use super::linear::{Column, Linear, Sum, coefficient, combine};
use super::number::Number;
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// Whether a bound on this side excludes the value.
    pub fn excludes(self, bound: &Number, value: &Number) -> bool {
        if self == Side::Lower { value < bound } else { value > bound }
    }
}

/// Bounds that contradict each other when added up with these positive factors.
pub type Infeasible<Why> = Vec<(Why, Side, Number)>;

struct Unknown<Why> {
    value: Number,
    bounds: [Option<(Number, Why)>; 2],
    /// For a column that stands for a sum of plain ones.
    definition: Option<Rc<Sum>>,
    /// A sum that is neither in the basis nor in any row. Its value means nothing.
    dormant: bool,
    /// In the basis: its value in terms of the columns outside.
    row: Option<Sum>,
    /// Outside the basis: the columns whose rows mention it.
    users: Vec<Column>,
}

/// A bound as it was before it was tightened.
type Replaced<Why> = (Column, Side, Option<(Number, Why)>);

pub struct Simplex<Why> {
    columns: Vec<Unknown<Why>>,
    /// Includes every basic column that is out of bounds.
    suspects: BTreeSet<Column>,
    trail: Vec<Replaced<Why>>,
    pub work: u64,
}

/// After this many pivots in one check, Bland's rule ensures that it ends. Columns without bounds
/// are exempt, since they never leave the basis.
const GREEDY_PIVOTS: usize = 50;

impl<Why: Copy> Simplex<Why> {
    pub fn new() -> Self {
        Simplex { columns: vec![], suspects: BTreeSet::new(), trail: vec![], work: 0 }
    }

    pub fn add_column(&mut self, definition: Option<Rc<Sum>>) -> Column {
        let (value, dormant) = (Number::ZERO, definition.is_some());
        self.columns.push(Unknown {
            value,
            bounds: [None, None],
            definition,
            dormant,
            row: None,
            users: vec![],
        });
        self.columns.len() - 1
    }

    pub fn value(&self, column: Column) -> Number {
        match &self.columns[column] {
            Unknown { dormant: true, definition: Some(sum), .. } => self.value_of(sum),
            unknown => unknown.value.clone(),
        }
    }

    /// Of a sum of plain columns.
    pub fn value_of(&self, sum: &[(Column, Number)]) -> Number {
        sum.iter()
            .fold(Number::ZERO, |total, (column, factor)| &total + &(factor * &self.columns[*column].value))
    }

    /// The column as a sum of plain ones.
    pub fn expansion(&self, column: Column) -> Sum {
        self.columns[column].definition.as_deref().cloned().unwrap_or_else(|| vec![(column, Number::ONE)])
    }

    pub fn row(&self, column: Column) -> Option<&Sum> {
        self.columns[column].row.as_ref()
    }

    pub fn bound(&self, column: Column, side: Side) -> Option<&(Number, Why)> {
        self.columns[column].bounds[side as usize].as_ref()
    }

    pub fn is_free(&self, column: Column) -> bool {
        self.columns[column].bounds.iter().all(Option::is_none)
    }

    pub fn is_fixed(&self, column: Column) -> bool {
        matches!(&self.columns[column].bounds, [Some(lower), Some(upper)] if lower.0 == upper.0)
    }

    /// The columns whose bounds were tightened after this many changes.
    pub fn bounded_since(&self, changes: usize) -> BTreeSet<Column> {
        self.trail[changes..].iter().map(|entry| entry.0).collect()
    }

    /// What a bound says is not negative, in terms of plain columns.
    pub fn slack(&self, column: Column, side: Side) -> Option<(Linear, Why)> {
        let (bound, why) = self.bound(column, side)?;
        let excess = Linear { sum: self.expansion(column), constant: -bound };
        Some((if side == Side::Lower { excess } else { excess.times(&Number::MINUS_ONE) }, *why))
    }

    pub fn changes(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, changes: usize) {
        for (column, side, old) in self.trail.drain(changes..).rev() {
            self.columns[column].bounds[side as usize] = old;
        }
    }

    /// Says whether the bound is news.
    pub fn tighten(
        &mut self,
        column: Column,
        side: Side,
        bound: &Number,
        why: Why,
    ) -> Result<bool, Infeasible<Why>> {
        if self.bound(column, side).is_some_and(|old| !side.excludes(bound, &old.0)) {
            return Ok(false);
        }
        if let Some((other, reason)) = self.bound(column, side.opposite())
            && side.excludes(bound, other)
        {
            return Err(vec![(why, side, Number::ONE), (*reason, side.opposite(), Number::ONE)]);
        }
        if self.columns[column].dormant {
            self.wake(column);
        }
        let unknown = &mut self.columns[column];
        self.trail.push((column, side, unknown.bounds[side as usize].replace((bound.clone(), why))));
        if side.excludes(bound, &unknown.value) {
            if unknown.row.is_some() {
                self.suspects.insert(column);
            } else {
                let distance = bound - &unknown.value;
                self.shift(column, &distance);
            }
        }
        Ok(true)
    }

    /// The sum of plain columns in terms of those outside the basis.
    pub fn reduce(&self, sum: &[(Column, Number)]) -> Sum {
        sum.iter().fold(vec![], |reduced, (column, factor)| {
            let own = [(*column, Number::ONE)];
            combine(&reduced, factor, self.row(*column).map_or(&own, |row| row), |_, _| {})
        })
    }

    fn wake(&mut self, column: Column) {
        let row = self.reduce(&self.expansion(column));
        self.work += 8 + 2 * row.len() as u64;
        for (used, _) in &row {
            self.columns[*used].users.push(column);
        }
        let value = self.value(column);
        let unknown = &mut self.columns[column];
        (unknown.value, unknown.dormant, unknown.row) = (value, false, Some(row));
    }

    fn factor(&self, user: Column, column: Column) -> &Number {
        self.row(user).and_then(|row| coefficient(row, column)).unwrap_or(&Number::ZERO)
    }

    /// Moves a column outside the basis.
    pub fn shift(&mut self, column: Column, distance: &Number) {
        self.columns[column].value = &self.columns[column].value + distance;
        self.work += self.columns[column].users.len() as u64;
        for position in 0..self.columns[column].users.len() {
            let user = self.columns[column].users[position];
            self.columns[user].value = &self.columns[user].value + &(self.factor(user, column) * distance);
            if self.violated(user).is_some() {
                self.suspects.insert(user);
            }
        }
    }

    /// How far down and up a column outside the basis can move, and the stride that keeps integers so.
    pub fn freedom(&mut self, column: Column) -> ([Option<Number>; 2], Number) {
        let (mut range, mut stride) = ([None, None], Number::ONE);
        self.work += 2 * self.columns[column].users.len() as u64;
        let users = self.columns[column].users.iter().map(|&user| (user, self.factor(user, column)));
        for (user, factor) in users.chain([(column, &Number::ONE)]) {
            if self.columns[user].value.is_integer() {
                stride = stride.lcm(&factor.denominator());
            }
            for side in [Side::Lower, Side::Upper] {
                let Some((bound, _)) = self.bound(user, side) else { continue };
                let room = &(bound - &self.columns[user].value) / factor;
                let side = if factor.is_negative() { side.opposite() } else { side };
                if range[side as usize].as_ref().is_none_or(|old| side.excludes(&room, old)) {
                    range[side as usize] = Some(room);
                }
            }
        }
        (range, stride)
    }

    fn violated(&self, column: Column) -> Option<(Side, &(Number, Why))> {
        [Side::Lower, Side::Upper].into_iter().find_map(|side| {
            let bound = self.bound(column, side)?;
            side.excludes(&bound.0, &self.columns[column].value).then_some((side, bound))
        })
    }

    /// Finds rational values within all bounds, unless `work` reaches the limit first.
    pub fn check(&mut self, limit: u64) -> Result<(), Infeasible<Why>> {
        let mut pivots = 0;
        while self.work < limit
            && let Some(&basic) = self.suspects.first()
        {
            let (Some((side, (bound, why))), Some(row)) = (self.violated(basic), self.row(basic)) else {
                self.suspects.pop_first();
                continue;
            };
            let obstacle = |column: Column, factor: &Number| {
                let side = if factor.is_negative() { side } else { side.opposite() };
                let bound = self.bound(column, side).filter(|bound| bound.0 == self.columns[column].value)?;
                Some((bound.1, side, factor.abs()))
            };
            let cost = |(column, factor): &&(Column, Number)| {
                let (bounded, users) = (!self.is_free(*column), self.columns[*column].users.len());
                if bounded && pivots >= GREEDY_PIVOTS {
                    (true, true, 0)
                } else {
                    (factor.abs() != Number::ONE, bounded, users)
                }
            };
            let movable = row.iter().filter(|(column, factor)| obstacle(*column, factor).is_none());
            let Some((entering, factor)) = movable.min_by_key(cost).cloned() else {
                let obstacles = row.iter().filter_map(|(column, factor)| obstacle(*column, factor));
                return Err(obstacles.chain([(*why, side, Number::ONE)]).collect());
            };
            self.shift(entering, &(&(bound - &self.columns[basic].value) / &factor));
            self.pivot(basic, entering, &factor);
            self.suspects.insert(entering);
            pivots += 1;
        }
        Ok(())
    }

    fn take_row(&mut self, column: Column) -> Sum {
        let row = self.columns[column].row.take().unwrap_or_default();
        for (used, _) in &row {
            forget(&mut self.columns[*used].users, column);
        }
        row
    }

    fn pivot(&mut self, leaving: Column, entering: Column, factor: &Number) {
        let row = self.take_row(leaving);
        // Adding a multiple of this zero sum to a row takes `entering` out of it.
        let zero = combine(&row, &Number::MINUS_ONE, &[(leaving, Number::ONE)], |_, _| {});
        let scale = &Number::MINUS_ONE / factor;
        let weight: u64 = zero.iter().map(|entry| entry.1.weight()).sum();
        for user in std::mem::take(&mut self.columns[entering].users) {
            if self.columns[user].definition.is_some() && self.is_free(user) {
                self.take_row(user);
                self.columns[user].dormant = true;
                continue;
            }
            let multiple = self.factor(user, entering) * &scale;
            let old = self.columns[user].row.take().unwrap_or_default();
            self.work += 4 + old.len() as u64 + weight.max(multiple.weight() * zero.len() as u64);
            let new = combine(&old, &multiple, &zero, |column, appears| match appears {
                true => self.columns[column].users.push(user),
                false => forget(&mut self.columns[column].users, user),
            });
            self.columns[user].row = Some(new);
        }
        let row = combine(&[(entering, Number::ONE)], &scale, &zero, |_, _| {});
        self.work += 8 + row.len() as u64;
        for (used, _) in &row {
            self.columns[*used].users.push(entering);
        }
        self.columns[entering].row = Some(row);
    }
}

fn forget(users: &mut Vec<Column>, user: Column) {
    if let Some(position) = users.iter().rposition(|&other| other == user) {
        users.swap_remove(position);
    }
}
