//! The meaning of terms on small values, written from docs/certificate.md.

use super::*;
use std::collections::HashMap;

/// The keys of every map.
pub const KEYS: usize = 2;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Option(Option<i64>),
    List(Vec<i64>),
    Map([i64; KEYS]),
}

#[derive(Clone, Debug, Default)]
pub struct Valuation {
    pub values: HashMap<Var, Value>,
    /// Selects the results that are unspecified.
    pub junk: i64,
}

/// Every way to give each variable one of its values.
pub fn valuations(choices: &[(Var, Vec<Value>)], junk: i64) -> Vec<Valuation> {
    choices.iter().fold(vec![Valuation { junk, ..Default::default() }], |partial, (var, values)| {
        partial.iter().flat_map(|at| values.iter().map(|value| at.with(*var, value.clone()))).collect()
    })
}

pub fn integers(range: std::ops::RangeInclusive<i64>) -> Vec<Value> {
    range.map(Value::Int).collect()
}

pub fn booleans() -> Vec<Value> {
    vec![Value::Bool(false), Value::Bool(true)]
}

fn floor(a: i64, b: i64) -> i64 {
    if b == 0 { 0 } else { (a as f64 / b as f64).floor() as i64 }
}

impl Valuation {
    pub fn with(&self, var: Var, value: Value) -> Valuation {
        let mut changed = self.clone();
        changed.values.insert(var, value);
        changed
    }

    pub fn holds(&self, logic: &Logic, formula: Term) -> bool {
        self.value(logic, formula) == Value::Bool(true)
    }

    pub fn satisfies(&self, logic: &Logic, clause: &[Literal]) -> bool {
        clause.iter().any(|literal| self.holds(logic, literal.term()) == literal.is_positive())
    }

    /// Quantifiers must be over one boolean.
    pub fn value(&self, logic: &Logic, term: Term) -> Value {
        use Value::{Bool, Int, List, Map};
        let op = logic.op(term);
        if let &[var] = op.binders() {
            let mut cases =
                booleans().into_iter().map(|v| self.with(var, v).holds(logic, logic.args(term)[0]));
            return Bool(if matches!(op, Op::Forall(_)) { cases.all(|b| b) } else { cases.any(|b| b) });
        }
        let args: Vec<Value> = logic.args(term).iter().map(|&arg| self.value(logic, arg)).collect();
        match (op, args.as_slice()) {
            (Op::Var(var), []) => self.values[var].clone(),
            (Op::Bool(value), []) => Bool(*value),
            (Op::Int(value), []) => Int(value.try_into().unwrap()),
            (Op::Not, [Bool(a)]) => Bool(!a),
            (Op::And, all) => Bool(!all.contains(&Bool(false))),
            (Op::Or, all) => Bool(all.contains(&Bool(true))),
            (Op::Implies, [Bool(a), Bool(b)]) => Bool(!a || *b),
            (Op::Eq, [a, b]) => Bool(a == b),
            (Op::Ite, [Bool(test), yes, no]) => if *test { yes } else { no }.clone(),
            (Op::Le, [Int(a), Int(b)]) => Bool(a <= b),
            (Op::Lt, [Int(a), Int(b)]) => Bool(a < b),
            (Op::Neg, [Int(a)]) => Int(-a),
            (Op::Add, [Int(a), Int(b)]) => Int(a + b),
            (Op::Sub, [Int(a), Int(b)]) => Int(a - b),
            (Op::Mul, [Int(a), Int(b)]) => Int(a * b),
            (Op::Div, [Int(a), Int(b)]) => Int(floor(*a, *b)),
            (Op::Mod, [Int(a), Int(b)]) => Int(a - b * floor(*a, *b)),
            (Op::Get, [Map(map), Int(key)]) => Int(map[*key as usize]),
            (Op::Put, [Map(map), Int(key), Int(value)]) => {
                Map(std::array::from_fn(|k| if k as i64 == *key { *value } else { map[k] }))
            }
            (Op::None(_), []) => Value::Option(None),
            (Op::Some, [Int(content)]) => Value::Option(Some(*content)),
            (Op::The, [Value::Option(option)]) => Int(option.unwrap_or(self.junk)),
            (Op::Nil(_), []) => List(vec![]),
            (Op::Cons, [Int(x), List(xs)]) => List([&[*x], xs.as_slice()].concat()),
            (_, [List(xs), rest @ ..]) => self.on_list(op, xs, rest),
            _ => panic!("cannot evaluate {op:?} on {args:?}"),
        }
    }

    fn on_list(&self, op: &Op, xs: &[i64], rest: &[Value]) -> Value {
        use Value::{Bool, Int, List};
        let len = xs.len() as i64;
        match (op, rest) {
            (Op::Push, [Int(x)]) => List([xs, &[*x]].concat()),
            (Op::Head, []) => Int(xs.first().copied().unwrap_or(self.junk)),
            (Op::Tail, []) => List(xs.get(1..).map_or(vec![self.junk], <[i64]>::to_vec)),
            (Op::Len, []) => Int(len),
            (Op::Nth, [Int(i)]) if *i < 0 => Int(self.junk + len),
            (Op::Nth, [Int(i)]) => Int(xs.get(*i as usize).copied().unwrap_or(self.junk + i - len)),
            (Op::Contains, [Int(x)]) => Bool(xs.contains(x)),
            (Op::Distinct, []) => Bool((0..xs.len()).all(|i| !xs[..i].contains(&xs[i]))),
            (Op::Remove, [Int(x)]) => {
                let first = xs.iter().position(|element| element == x);
                List((0..xs.len()).filter(|&i| Some(i) != first).map(|i| xs[i]).collect())
            }
            _ => panic!("cannot evaluate {op:?} on a list"),
        }
    }
}
