//! Values and their changes, in the words of the model.

use super::{Evaluator, Shape, Value};
use picert_checker::{Sort, SortDecl, Var};
use serde::Serialize;

/// Longer lists and maps are cut short.
const MAX_SHOWN: usize = 24;
/// Shared parts can make a value exponentially large, so only this many are written or compared.
const MAX_PARTS: usize = 1000;

/// A name and its value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Valuation {
    pub name: String,
    pub value: String,
}

/// A variable, or a cell or field of one, that a step changed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Change {
    pub name: String,
    pub from: String,
    pub to: String,
}

impl std::fmt::Display for Valuation {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} = {}", self.name, self.value)
    }
}

impl std::fmt::Display for Change {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}: {} -> {}", self.name, self.from, self.to)
    }
}

fn listed(mut items: Vec<String>) -> String {
    if items.len() > MAX_SHOWN {
        let more = items.split_off(MAX_SHOWN).len();
        items.push(format!("and {more} more"));
    }
    items.join(", ")
}

impl Evaluator<'_> {
    pub fn valuation(&mut self, var: Var, value: Value) -> Valuation {
        let decl = &self.code.logic.vars()[var.index()];
        Valuation { name: decl.name.clone(), value: self.show(decl.sort, value) }
    }

    fn show(&mut self, sort: Sort, value: Value) -> String {
        self.write(sort, value, &mut { MAX_PARTS })
    }

    fn write(&mut self, sort: Sort, value: Value, left: &mut usize) -> String {
        *left = left.saturating_sub(1);
        self.work += 20;
        match self.code.logic.sort_decl(sort) {
            _ if *left == 0 => "...".into(),
            SortDecl::Bool => (value == Value::TRUE).to_string(),
            SortDecl::Int => self.store.big(value).to_string(),
            SortDecl::Declared(name) => format!("{name}{}", value.index() + 1),
            SortDecl::Enum(_, variants) => variants[value.index()].clone(),
            SortDecl::Record(name, fields) => {
                let parts = fields.iter().zip(self.store.parts(value).to_vec());
                let fields =
                    parts.map(|((name, sort), part)| format!("{name}: {}", self.write(*sort, part, left)));
                format!("{name} {{ {} }}", listed(fields.collect()))
            }
            SortDecl::Option(_) if value == Value::EMPTY => "none".into(),
            SortDecl::Option(content) => {
                format!("some({})", self.write(*content, self.store.parts(value)[0], left))
            }
            SortDecl::List(element) => {
                let items = self.store.parts(value).to_vec();
                format!(
                    "[{}]",
                    listed(items.into_iter().map(|item| self.write(*element, item, left)).collect())
                )
            }
            SortDecl::Map(..) => self.write_map(sort, value, left),
        }
    }

    fn write_map(&mut self, sort: Sort, map: Value, left: &mut usize) -> String {
        let (key_sort, cell_sort) = self.map_sorts(sort);
        let mut keys: Vec<Value> = self.entries(map).iter().map(|entry| entry.0).collect();
        let default = self.store.parts(map)[0];
        let rest = match (self.store.shape(map), self.store.shape(default)) {
            (Shape::Tuple, _) => None,
            (_, Shape::Function) => {
                keys.extend(self.samples(key_sort));
                Some("...".into())
            }
            _ => Some(format!("_: {}", self.write(cell_sort, default, left))),
        };
        let mut items = vec![];
        for key in self.in_order(key_sort, keys) {
            if let Some(cell) = self.attempt(|this| this.get(map, key)) {
                items.push(format!(
                    "{}: {}",
                    self.write(key_sort, key, left),
                    self.write(cell_sort, cell, left)
                ));
            }
        }
        let parts: Vec<String> = (!items.is_empty()).then(|| listed(items)).into_iter().chain(rest).collect();
        format!("{{{}}}", parts.join(", "))
    }

    fn in_order(&self, sort: Sort, mut keys: Vec<Value>) -> Vec<Value> {
        keys.sort_by(|&a, &b| if sort == Sort::INT { self.store.compare(a, b) } else { a.cmp(&b) });
        keys.dedup();
        keys
    }

    /// The cells and fields in which two values of a variable differ. The cells of a component's
    /// local are written `x@i`.
    pub fn changes(&mut self, var: Var, is_local: bool, values: [Value; 2]) -> Vec<Change> {
        let (decl, mut found) = (&self.code.logic.vars()[var.index()], vec![]);
        self.differences(decl.name.clone(), is_local, decl.sort, values, &mut found);
        found
    }

    fn differences(
        &mut self,
        name: String,
        is_local: bool,
        sort: Sort,
        [from, to]: [Value; 2],
        found: &mut Vec<Change>,
    ) {
        match *self.code.logic.sort_decl(sort) {
            _ if from == to || found.len() >= MAX_PARTS => {}
            SortDecl::Record(_, ref fields) => {
                for (at, (field, sort)) in fields.iter().enumerate() {
                    let parts = [from, to].map(|record| self.store.parts(record)[at]);
                    self.differences(format!("{name}.{field}"), false, *sort, parts, found);
                }
            }
            SortDecl::Map(key_sort, cell_sort)
                if self.store.shape(from) == Shape::Tuple
                    || self.store.parts(from)[0] == self.store.parts(to)[0] =>
            {
                let keys =
                    [self.entries(from), self.entries(to)].concat().iter().map(|entry| entry.0).collect();
                for key in self.in_order(key_sort, keys) {
                    let shown = self.show(key_sort, key);
                    let cell = if is_local { format!("{name}@{shown}") } else { format!("{name}[{shown}]") };
                    if let Some(cells) = self.attempt(|this| Ok([this.get(from, key)?, this.get(to, key)?])) {
                        self.differences(cell, false, cell_sort, cells, found);
                    }
                }
            }
            _ => found.push(Change { name, from: self.show(sort, from), to: self.show(sort, to) }),
        }
    }
}
