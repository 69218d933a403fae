//! The values of each sort: all of them, a default, and those near a given one.

use super::{Evaluator, Shape, Value};
use fastrand::Rng;
use picert_checker::{Logic, Sort, SortDecl};
use std::collections::BTreeMap;
use std::rc::Rc;

/// How many elements each declared type has; one if it is not listed.
pub type Sizes = BTreeMap<Sort, usize>;

/// A compound sort with more values counts as infinite.
const MAX_COUNT: usize = 4096;
const MAX_NEIGHBOURS: usize = 16;

pub(super) struct Sorts {
    counts: Vec<Option<usize>>,
    values: Vec<Option<Rc<[Value]>>>,
    defaults: Vec<Option<Value>>,
}

impl Sorts {
    pub fn new(logic: &Logic, sizes: &Sizes) -> Sorts {
        let mut counts: Vec<Option<usize>> = vec![];
        for (sort, decl) in logic.sorts().iter().enumerate() {
            let of = |sort: &Sort| counts[sort.index()];
            let bounded = |count: Option<usize>| count.filter(|&count| count <= MAX_COUNT);
            counts.push(match decl {
                SortDecl::Bool => Some(2),
                SortDecl::Int | SortDecl::List(_) => None,
                SortDecl::Declared(_) => Some(sizes.get(&Sort(sort as u32)).copied().unwrap_or(1)),
                SortDecl::Enum(_, variants) => Some(variants.len()),
                SortDecl::Record(_, fields) => {
                    fields.iter().try_fold(1, |all, field| bounded(Some(all * of(&field.1)?)))
                }
                SortDecl::Option(content) => bounded(of(content).map(|count| count + 1)),
                SortDecl::Map(_, value) if of(value) == Some(1) => Some(1),
                SortDecl::Map(key, value) => {
                    bounded(of(key).zip(of(value)).and_then(|(k, v)| v.checked_pow(k as u32)))
                }
            });
        }
        Sorts { values: vec![None; counts.len()], defaults: vec![None; counts.len()], counts }
    }
}

/// Every way to take one value from each list.
pub fn product(lists: &[Rc<[Value]>]) -> Vec<Vec<Value>> {
    lists.iter().fold(vec![vec![]], |rows, list| {
        rows.iter().flat_map(|row| list.iter().map(move |&value| [row, &[value][..]].concat())).collect()
    })
}

/// The lists' first items, then their second, and so on.
fn interleave(lists: Vec<Vec<Value>>) -> Vec<Value> {
    (0..MAX_NEIGHBOURS).flat_map(|at| lists.iter().filter_map(move |list| list.get(at).copied())).collect()
}

impl Evaluator<'_> {
    pub fn count(&self, sort: Sort) -> Option<usize> {
        self.sorts.counts[sort.index()]
    }

    /// Whether the sort's values are the integers from 0.
    pub fn is_numbered(&self, sort: Sort) -> bool {
        matches!(self.code.logic.sort_decl(sort), SortDecl::Bool | SortDecl::Declared(_) | SortDecl::Enum(..))
    }

    pub fn all_values(&mut self, sort: Sort) -> Option<Rc<[Value]>> {
        let count = self.count(sort)?;
        if let Some(values) = &self.sorts.values[sort.index()] {
            return Some(values.clone());
        }
        let values: Rc<[Value]> = match self.code.logic.sort_decl(sort) {
            _ if count == 1 => [self.default(sort)].into(),
            SortDecl::Record(_, fields) => {
                let parts =
                    fields.iter().map(|field| self.all_values(field.1)).collect::<Option<Vec<_>>>()?;
                product(&parts).iter().map(|row| self.store.tuple(row)).collect()
            }
            SortDecl::Option(content) => {
                let contents = self.all_values(*content)?;
                [Value::EMPTY]
                    .into_iter()
                    .chain(contents.iter().map(|&value| self.store.tuple(&[value])))
                    .collect()
            }
            SortDecl::Map(key, value) => {
                let cells = vec![self.all_values(*value)?; self.count(*key)?];
                product(&cells).iter().map(|row| self.tabulate(sort, row)).collect()
            }
            _ => (0..count).map(Value::at).collect(),
        };
        self.sorts.values[sort.index()] = Some(values.clone());
        Some(values)
    }

    pub fn default(&mut self, sort: Sort) -> Value {
        if let Some(value) = self.sorts.defaults[sort.index()] {
            return value;
        }
        let value = match self.code.logic.sort_decl(sort) {
            SortDecl::Record(_, fields) => {
                let parts: Vec<Value> = fields.iter().map(|field| self.default(field.1)).collect();
                self.store.tuple(&parts)
            }
            SortDecl::Option(_) | SortDecl::List(_) => Value::EMPTY,
            SortDecl::Map(_, value) => {
                let cell = self.default(*value);
                self.constant_map(sort, cell)
            }
            _ => Value::ZERO,
        };
        self.sorts.defaults[sort.index()] = Some(value);
        value
    }

    /// The default and its neighbours.
    pub fn samples(&mut self, sort: Sort) -> Vec<Value> {
        let default = self.default(sort);
        [vec![default], self.neighbours(sort, default)].concat()
    }

    /// A few values that differ a little from this one, the most useful first.
    pub fn neighbours(&mut self, sort: Sort, value: Value) -> Vec<Value> {
        self.work += 50;
        let found = match *self.code.logic.sort_decl(sort) {
            SortDecl::Int => [1, -1, 2].map(|by| self.store.shift(value, by)).into(),
            SortDecl::Record(_, ref fields) => {
                let each = fields.iter().enumerate().map(|(at, field)| self.vary_part(value, at, field.1));
                interleave(each.collect())
            }
            SortDecl::Option(content) if value == Value::EMPTY => {
                self.samples(content).into_iter().map(|content| self.store.tuple(&[content])).collect()
            }
            SortDecl::Option(content) => [vec![Value::EMPTY], self.vary_part(value, 0, content)].concat(),
            SortDecl::List(element) => {
                let samples = self.samples(element).into_iter();
                let mut kinds =
                    vec![samples.map(|item| self.store.edit(value, |items| items.push(item))).collect()];
                for at in 0..self.store.parts(value).len().min(3) {
                    kinds.push([vec![self.without(value, at)], self.vary_part(value, at, element)].concat());
                }
                interleave(kinds)
            }
            SortDecl::Map(..) => self.vary_map(sort, value),
            _ => {
                let count = self.count(sort).unwrap_or(1);
                (1..count).map(|by| Value::at((value.index() + by) % count)).collect()
            }
        };
        let mut distinct = vec![];
        for other in found {
            if other != value && !distinct.contains(&other) && distinct.len() < MAX_NEIGHBOURS {
                distinct.push(other);
            }
        }
        distinct
    }

    fn vary_part(&mut self, tuple: Value, at: usize, sort: Sort) -> Vec<Value> {
        let others = self.neighbours(sort, self.store.parts(tuple)[at]);
        others.into_iter().map(|other| self.store.edit(tuple, |parts| parts[at] = other)).collect()
    }

    /// The map with new values in its first few cells.
    fn refill(&mut self, sort: Sort, map: Value, cell: &mut dyn FnMut(&mut Self, usize) -> Value) -> Value {
        let keys: Vec<Value> = match self.map_sorts(sort).0 {
            Sort::INT => (0..5).map(Value::at).collect(),
            other => self.samples(other),
        };
        keys.into_iter().take(8).enumerate().fold(map, |map, (position, key)| {
            let value = cell(self, position);
            self.attempt(|this| this.put(map, key, value)).unwrap_or(map)
        })
    }

    /// A small value. Below a few levels of nesting it is the default.
    pub fn random(&mut self, sort: Sort, rng: &mut Rng, depth: u32) -> Value {
        self.work += 20;
        let parts = |this: &mut Self, sorts: Vec<Sort>, rng: &mut Rng| {
            let parts: Vec<Value> = sorts.into_iter().map(|sort| this.random(sort, rng, depth + 1)).collect();
            this.store.tuple(&parts)
        };
        match *self.code.logic.sort_decl(sort) {
            SortDecl::Int => [-1, 0, 0, 1, 1, 1, 2, 2, 2, 3, 3][rng.usize(..11)].into(),
            _ if self.is_numbered(sort) => Value::at(rng.usize(..self.count(sort).unwrap_or(1))),
            _ if depth > 2 => self.default(sort),
            SortDecl::Record(_, ref fields) => parts(self, fields.iter().map(|field| field.1).collect(), rng),
            SortDecl::Option(content) => parts(self, vec![content; rng.usize(..2)], rng),
            SortDecl::List(element) => parts(self, vec![element; rng.usize(..4)], rng),
            _ => {
                let (cell, blank) = (self.map_sorts(sort).1, self.default(sort));
                self.refill(sort, blank, &mut |this, _| this.random(cell, rng, depth + 1))
            }
        }
    }

    /// Changes all cells alike, or one of them, or gives the first few different values.
    fn vary_map(&mut self, sort: Sort, map: Value) -> Vec<Value> {
        let (key_sort, cell_sort) = self.map_sorts(sort);
        let mut keys = self.samples(key_sort);
        if self.store.shape(map) == Shape::Table {
            keys.extend(self.entries(map).iter().map(|entry| entry.0));
        }
        // Deeply nested maps would otherwise take exponential time.
        let nested = matches!(self.code.logic.sort_decl(cell_sort), SortDecl::Map(..));
        let (mut kinds, mut varied) = (vec![], BTreeMap::new());
        for key in keys.into_iter().take(6) {
            let Some(cell) = self.attempt(|this| this.get(map, key)) else { continue };
            if nested && varied.len() > 1 && !varied.contains_key(&cell) {
                continue;
            }
            let others = varied.entry(cell).or_insert_with(|| self.neighbours(cell_sort, cell)).clone();
            if kinds.is_empty() {
                kinds.push(others.iter().map(|&other| self.constant_map(sort, other)).collect());
            }
            kinds.push(
                others.iter().filter_map(|&other| self.attempt(|this| this.put(map, key, other))).collect(),
            );
        }
        if !nested {
            let samples = self.samples(cell_sort);
            let ramp = |position| {
                if cell_sort == Sort::INT {
                    Value::at(position + 1)
                } else {
                    samples[position % samples.len()]
                }
            };
            kinds.insert(kinds.len().min(1), vec![self.refill(sort, map, &mut |_, position| ramp(position))]);
        }
        interleave(kinds)
    }
}
