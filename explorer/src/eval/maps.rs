//! Maps, and equality on all sorts.

use super::{Evaluator, Kleene, Outcome, Region, Shape, Stop, Value};
use picert_checker::{Op, Sort, SortDecl, Term};

/// A `Lambda` that differs from a constant at more keys stays a function.
const MAX_ENTRIES: usize = 1024;

impl Evaluator<'_> {
    /// The keys and values that a table lists, or all cells of a map that is a tuple.
    pub fn entries(&self, map: Value) -> Vec<(Value, Value)> {
        let parts = self.store.parts(map);
        match self.store.shape(map) {
            Shape::Tuple => parts.iter().enumerate().map(|(key, &value)| (Value::at(key), value)).collect(),
            _ => parts[1..].chunks(2).map(|pair| (pair[0], pair[1])).collect(),
        }
    }

    #[inline]
    pub fn get(&mut self, map: Value, key: Value) -> Outcome {
        match self.store.shape(map) {
            Shape::Tuple => Ok(self.store.parts(map)[key.index()]),
            _ => self.look_up(map, key),
        }
    }

    fn look_up(&mut self, table: Value, key: Value) -> Outcome {
        let parts = self.store.parts(table);
        self.work += parts.len() as u64 / 16;
        if !self.store.is_exact(key) {
            for (listed, value) in self.entries(table) {
                self.spend(2)?;
                if self.equal(key, listed)? {
                    return Ok(value);
                }
            }
        } else if let Some(pair) = parts[1..].chunks_exact(2).find(|pair| pair[0] == key) {
            return Ok(pair[1]);
        }
        self.unlisted(table, key)
    }

    /// What the table's default gives for the key.
    fn unlisted(&mut self, table: Value, key: Value) -> Outcome {
        let default = self.store.parts(table)[0];
        if self.store.shape(default) != Shape::Function {
            return Ok(default);
        }
        let logic = &self.code.logic;
        self.spend(16)?;
        let (lambda, base) = (self.lambda_of(default), self.stack.len());
        let vars = [logic.free_vars(lambda), logic.op(lambda).binders()].concat();
        self.stack.extend(self.store.parts(default)[1..].iter().chain([&key]));
        // It may have captured other values of the constants.
        let remembers = std::mem::replace(&mut self.remembers, false);
        let result = self.applied(&vars, base, logic.args(lambda)[0]);
        self.remembers = remembers;
        self.stack.truncate(base);
        result
    }

    pub fn lambda_of(&self, function: Value) -> Term {
        Term(self.store.parts(function)[0].index() as u32)
    }

    pub fn put(&mut self, map: Value, key: Value, value: Value) -> Outcome {
        self.spend(4 + self.store.parts(map).len() / 2)?;
        if self.store.shape(map) == Shape::Tuple {
            return Ok(self.store.edit(map, |cells| cells[key.index()] = value));
        }
        if !self.store.is_exact(key) {
            self.enumerate_any(&[key])?;
            return Err(Stop::Unknown);
        }
        let is_default = self.unlisted(map, key) == Ok(value);
        Ok(self.store.edit(map, |parts| {
            let at = 1 + 2 * parts[1..].chunks_exact(2).take_while(|pair| pair[0] < key).count();
            let end = if parts.get(at) == Some(&key) { at + 2 } else { at };
            parts.splice(at..end, [key, value].into_iter().filter(|_| !is_default));
        }))
    }

    /// The map of this sort with these values at `all_values` of its keys.
    pub(super) fn tabulate(&mut self, sort: Sort, cells: &[Value]) -> Value {
        let (key, value) = self.map_sorts(sort);
        if self.is_numbered(key) {
            return self.store.tuple(cells);
        }
        let (keys, default) = (self.all_values(key).expect("the keys are finite"), self.default(value));
        self.table(default, keys.iter().copied().zip(cells.iter().copied()).collect())
    }

    fn table(&mut self, default: Value, mut entries: Vec<(Value, Value)>) -> Value {
        entries.retain(|entry| entry.1 != default);
        entries.sort();
        let parts: Vec<Value> =
            [default].into_iter().chain(entries.into_iter().flat_map(<[_; 2]>::from)).collect();
        self.store.make(Shape::Table, &parts)
    }

    pub fn constant_map(&mut self, sort: Sort, value: Value) -> Value {
        match self.count(self.map_sorts(sort).0) {
            Some(count) => self.tabulate(sort, &vec![value; count]),
            None => self.table(value, vec![]),
        }
    }

    pub fn map_sorts(&self, sort: Sort) -> (Sort, Sort) {
        match *self.code.logic.sort_decl(sort) {
            SortDecl::Map(key, value) => (key, value),
            _ => unreachable!("terms are well-sorted"),
        }
    }

    pub(super) fn lambda(&mut self, term: Term) -> Outcome {
        let logic = &self.code.logic;
        let (vars, body, sort) = (logic.op(term).binders(), logic.args(term)[0], logic.sort_of(term));
        let key_sort = logic.var_sort(vars[0]);
        let mut at = |this: &mut Self, key| this.with(vars, &[key], |this| this.eval(body));
        if !logic.mentions(body, vars[0]) {
            let value = self.eval(body)?;
            return Ok(self.constant_map(sort, value));
        }
        if let Some(keys) = self.all_values(key_sort) {
            let cells = keys.iter().map(|&key| at(self, key)).collect::<Outcome<Vec<_>>>()?;
            return Ok(self.tabulate(sort, &cells));
        }
        if key_sort == Sort::INT {
            let pieces = self.pieces(&mut at)?;
            if let Some(table) = self.table_of(&pieces) {
                return Ok(table);
            }
        }
        let captured = [vec![Value::at(term.index())], self.of_all(logic.free_vars(term))].concat();
        let function = self.store.make(Shape::Function, &captured);
        Ok(self.table(function, vec![]))
    }

    fn table_of(&mut self, pieces: &[(Region, Option<Value>)]) -> Option<Value> {
        let (default, mut entries) = (pieces[0].1?, vec![]);
        for &(region, value) in pieces {
            let value = value?;
            if value != default {
                let keys = self.points(region, MAX_ENTRIES.checked_sub(entries.len())?)?;
                entries.extend(keys.into_iter().map(|key| (key, value)));
            }
        }
        Some(self.table(default, entries))
    }

    #[inline]
    pub fn equal(&mut self, left: Value, right: Value) -> Outcome<bool> {
        if left == right || self.store.is_exact(left) && self.store.is_exact(right) {
            return Ok(left == right);
        }
        self.equal_inexact(left, right)
    }

    fn equal_inexact(&mut self, left: Value, right: Value) -> Outcome<bool> {
        self.spend(2)?;
        let mut fold = Kleene::default();
        let differs = match self.store.shape(left) {
            Shape::Tuple => {
                let length = self.store.parts(left).len();
                let mut differs = length != self.store.parts(right).len();
                for at in 0..length {
                    differs = differs
                        || fold
                            .is(self.equal(self.store.parts(left)[at], self.store.parts(right)[at]), false)?;
                }
                differs
            }
            Shape::Table => return self.equal_tables(left, right),
            _ => fold.is(self.at_most(left, right), false)? || fold.is(self.at_most(right, left), false)?,
        };
        if differs { Ok(false) } else { fold.otherwise(true) }
    }

    fn equal_tables(&mut self, left: Value, right: Value) -> Outcome<bool> {
        let mut agree_at = |this: &mut Self, key| {
            let (a, b) = (this.get(left, key)?, this.get(right, key)?);
            this.equal(a, b)
        };
        let mut fold = Kleene::default();
        for (key, _) in [self.entries(left), self.entries(right)].concat() {
            if fold.is(agree_at(self, key), false)? {
                return Ok(false);
            }
        }
        let defaults = [self.store.parts(left)[0], self.store.parts(right)[0]];
        let elsewhere = match defaults
            .into_iter()
            .find(|&default| self.store.shape(default) == Shape::Function)
        {
            Some(function) if defaults[0] != defaults[1] => {
                let Op::Lambda(key) = *self.code.logic.op(self.lambda_of(function)) else { unreachable!() };
                self.for_all(self.code.logic.var_sort(key), &mut agree_at)
            }
            _ => self.equal(defaults[0], defaults[1]),
        };
        if fold.is(elsewhere, false)? { Ok(false) } else { fold.otherwise(true) }
    }
}
