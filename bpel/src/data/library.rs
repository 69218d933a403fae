//! The definitions and constants that lowered expressions use. Each is declared on first use.

use super::choice::choose;
use super::integer::{EXACT, Integer, Range, whole};
use super::node::LONGEST_TEXT;
use crate::model::{Claim, Declarations, Definition, Expr, Name, Op, Origin, Sort};
use std::collections::HashMap;

/// Texts of digits up to this length are read as numbers, all of them exact.
const LONGEST_NUMERAL: u32 = 15;
/// A longer constant is joined by a call, which keeps the expression shallow.
const LONGEST_UNROLLED: usize = 24;
/// How far a time zone can be from UTC, in milliseconds.
const FARTHEST_ZONE: i64 = 14 * 3_600_000;

/// Names of what has been declared, by hint.
#[derive(Default)]
pub struct Declared(HashMap<&'static str, Name>);

impl Declared {
    pub fn get(&self, hint: &str) -> Option<&Name> {
        self.0.get(hint)
    }
}

pub const ROUNDING: &str = "uninterpreted_rounding";
pub const TIME_ZONE: &str = "uninterpreted_time_zone";

pub struct Library<'a> {
    pub declarations: &'a mut Declarations,
    pub declared: &'a mut Declared,
}

fn int(value: i64) -> Expr {
    Expr::int(value)
}

fn done(steps: &Expr) -> Expr {
    steps.clone().le(int(0))
}

fn previous(steps: &Expr) -> Expr {
    steps.clone() - int(1)
}

impl Library<'_> {
    /// Calls a definition. `body` gets its parameters, and a way to call it again.
    fn call<const N: usize>(
        &mut self,
        hint: &'static str,
        arguments: [(&str, Sort, Expr); N],
        sort: Sort,
        body: impl FnOnce(&mut Self, [Expr; N], &dyn Fn([Expr; N]) -> Expr) -> Expr,
    ) -> Expr {
        if !self.declared.0.contains_key(hint) {
            let name = self.declarations.fresh(hint);
            let params =
                arguments.each_ref().map(|(hint, sort, _)| (self.declarations.fresh(hint), sort.clone()));
            let variables = params.each_ref().map(|(name, _)| Expr::var(name));
            let body = body(self, variables, &|values| Expr::call(&name, values));
            let definition = Definition { name: name.clone(), params: params.to_vec(), sort, body };
            self.declarations.definitions.push(definition);
            self.declared.0.insert(hint, name);
        }
        Expr::call(&self.declared.0[hint], arguments.map(|(_, _, value)| value))
    }

    fn constant(&mut self, hint: &'static str, sort: Sort) -> Expr {
        Expr::var(self.declared.0.entry(hint).or_insert_with(|| self.declarations.constant(hint, sort)))
    }

    /// When the instance starts, in milliseconds since 1970.
    pub fn started(&mut self) -> Expr {
        self.constant("started", Sort::Int)
    }

    /// The offset of the zone in which the engine reads a date that names none.
    pub fn time_zone(&mut self) -> Expr {
        let first_use = !self.declared.0.contains_key(TIME_ZONE);
        let zone = self.constant(TIME_ZONE, Sort::Int);
        if first_use {
            let formula = int(-FARTHEST_ZONE).le(zone.clone()).and(zone.clone().le(int(FARTHEST_ZONE)));
            let claim = Claim { name: "time zone".into(), formula, origin: Origin::default() };
            self.declarations.assumptions.push(claim);
        }
        zone
    }

    /// The nearest double. Beyond 2^53 it is some integer of the same sign that is at least as large as that.
    pub fn double(&mut self, integer: Integer) -> Integer {
        if integer.is_double() {
            return integer;
        }
        let value = self.call("double", [("n", Sort::Int, integer.value)], Sort::Int, |this, [n], _| {
            let rounded = this.constant(ROUNDING, Sort::Int.map_to(Sort::Int)).at(n.clone());
            let excess = Expr::ite(rounded.clone().lt(int(0)), int(0), rounded);
            let (top, bottom) = (Expr::int(whole(EXACT)), Expr::int(whole(-EXACT)));
            let low = Expr::ite(n.clone().lt(bottom.clone()), bottom - excess.clone(), n.clone());
            Expr::ite(n.gt(top.clone()), top + excess, low)
        });
        Integer { is_rounded: true, ..Integer::new(value, integer.range) }
    }

    /// Drops a rounding, which makes no difference to a comparison with an integer below 2^53.
    pub fn unrounded(&self, integer: &Integer) -> Integer {
        match integer.value.op() {
            Op::Call(name) if self.declared.get("double") == Some(name) => {
                Integer::new(integer.value.args()[0].clone(), integer.range)
            }
            _ => integer.clone(),
        }
    }

    /// The canonical spelling of an integer.
    pub fn decimal(&mut self, integer: &Integer) -> Expr {
        if let Some(value) = integer.value.as_int() {
            return Expr::string(&value.to_string());
        }
        self.call("decimal", [("n", Sort::Int, integer.value.clone())], Sort::string(), |this, [n], _| {
            let negative = int('-' as i64).cons(this.digits(-n.clone()));
            Expr::ite(n.clone().lt(int(0)), negative, this.digits(n))
        })
    }

    /// A number has no more digits than its successor says, which bounds the recursion.
    fn digits(&mut self, natural: Expr) -> Expr {
        let arguments = [("k", Sort::Int, natural.clone() + int(1)), ("n", Sort::Int, natural)];
        self.call("digits", arguments, Sort::string(), |_, [k, n], again| {
            let front = Expr::ite(
                n.clone().lt(int(10)),
                Expr::string(""),
                again([previous(&k), n.clone() / int(10)]),
            );
            Expr::ite(done(&k), Expr::string(""), front.push(int('0' as i64) + n % int(10)))
        })
    }

    /// Whether a text is a short run of digits, and their value.
    pub fn numeral(&mut self, text: &Expr) -> (Expr, Integer) {
        let length = text.clone().length();
        let arguments = [("k", Sort::Int, length.clone()), ("s", Sort::string(), text.clone())];
        let digit = |k: &Expr, s: &Expr| s.clone().at(previous(k)) - int('0' as i64);
        let all_digits = self.call("all_digits", arguments.clone(), Sort::Bool, |_, [k, s], again| {
            let last = digit(&k, &s);
            done(&k).or(Expr::all([int(0).le(last.clone()), last.le(int(9)), again([previous(&k), s])]))
        });
        let value = self.call("digits_value", arguments, Sort::Int, |_, [k, s], again| {
            Expr::ite(done(&k), int(0), int(10) * again([previous(&k), s.clone()]) + digit(&k, &s))
        });
        let known = Expr::all([int(0).lt(length.clone()), length.le(Expr::int(LONGEST_NUMERAL)), all_digits]);
        (known, Integer::new(value, Range { low: 0.0, high: 10u64.pow(LONGEST_NUMERAL) as f64 }))
    }

    pub fn append(&mut self, front: Expr, back: Expr) -> Expr {
        match (front.as_string(), back.as_string()) {
            (Some(front), Some(back)) if front.len() + back.len() <= LONGEST_TEXT => {
                Expr::string(&(front + &back))
            }
            (_, Some(_)) if back.args().len() <= LONGEST_UNROLLED => {
                back.args().iter().cloned().fold(front, Expr::push)
            }
            (Some(_), _) if front.args().len() <= LONGEST_UNROLLED => {
                front.args().iter().cloned().rfold(back, |rest, first| first.cons(rest))
            }
            _ => self.append_slice(front, &back, int(0), back.clone().length()),
        }
    }

    /// `count` characters of `text` from the index `from`, all of which exist.
    pub fn slice(&mut self, text: &Expr, from: Expr, count: Expr) -> Expr {
        let index = |value: &Expr| usize::try_from(value.as_int()?.max(&0.into())).ok();
        match (text.as_string(), index(&from), index(&count)) {
            (Some(text), Some(from), Some(count)) => {
                Expr::string(&text.chars().skip(from).take(count).collect::<String>())
            }
            _ => self.append_slice(Expr::string(""), text, from, count),
        }
    }

    fn append_slice(&mut self, front: Expr, text: &Expr, from: Expr, count: Expr) -> Expr {
        let arguments = [
            ("k", Sort::Int, count),
            ("front", Sort::string(), front),
            ("s", Sort::string(), text.clone()),
            ("from", Sort::Int, from),
        ];
        self.call("append", arguments, Sort::string(), |_, [k, front, s, from], again| {
            let last = s.clone().at(from.clone() + previous(&k));
            Expr::ite(done(&k), front.clone(), again([previous(&k), front, s, from]).push(last))
        })
    }

    /// Whether `pattern` stands in `text` at an index, which is not negative.
    pub fn occurs_at(&mut self, text: &Expr, pattern: &Expr, index: Expr) -> Expr {
        let length = pattern.clone().length();
        let fits = (index.clone() + length.clone()).le(text.clone().length());
        if pattern.as_string().is_some() {
            let same = |(offset, code): (usize, &Expr)| {
                text.clone().at(index.clone() + Expr::int(offset)).equals(code.clone())
            };
            return fits.and(Expr::all(pattern.args().iter().enumerate().map(same)));
        }
        let arguments = [
            ("k", Sort::Int, length),
            ("s", Sort::string(), text.clone()),
            ("pattern", Sort::string(), pattern.clone()),
            ("from", Sort::Int, index),
        ];
        fits.and(self.call("agrees", arguments, Sort::Bool, |_, [k, s, pattern, from], again| {
            let same = s.clone().at(from.clone() + previous(&k)).equals(pattern.clone().at(previous(&k)));
            done(&k).or(same.and(again([previous(&k), s, pattern, from])))
        }))
    }

    /// The first index at which `pattern` stands in `text`, or -1.
    pub fn find(&mut self, text: &Expr, pattern: &Expr) -> Expr {
        if let (Some(text), Some(pattern)) = (text.as_string(), pattern.as_string()) {
            return text.find(&pattern).map_or(int(-1), |at| Expr::int(text[..at].chars().count()));
        }
        let arguments = [
            ("k", Sort::Int, text.clone().length() + int(1)),
            ("s", Sort::string(), text.clone()),
            ("pattern", Sort::string(), pattern.clone()),
        ];
        self.call("find", arguments, Sort::Int, |this, [k, s, pattern], again| {
            let index = s.clone().length() - previous(&k);
            let here = this.occurs_at(&s, &pattern, index.clone());
            Expr::ite(done(&k), int(-1), choose(&here, index, again([previous(&k), s, pattern])))
        })
    }
}
