//! Expressions and sorts as text, with no more parentheses than they need.

use super::text::inert;
use super::{Printing, refuse};
use crate::model::{Expr, Name, Op, Origin, Sort};
use num_bigint::Sign;
use std::fmt::{self, Display, Formatter};

/// Parentheses count towards the language's depth of 1,000, so each operator may take two levels.
const DEEPEST: usize = 400;
const MOST_OPERATORS: usize = 500_000;

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Binder,
    Implication,
    Disjunction,
    Conjunction,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

pub fn formula(expr: &Expr, origin: &Origin) -> Printing<String> {
    if expr.depth() > DEEPEST {
        return refuse(origin, format!("an expression of the model nests deeper than {DEEPEST}"));
    }
    if expr.size() > MOST_OPERATORS {
        return refuse(
            origin,
            format!("an expression of the model has more than {MOST_OPERATORS} operators"),
        );
    }
    Ok(expr.to_string())
}

pub fn parameters(params: &[(Name, Sort)]) -> String {
    params.iter().map(|(name, sort)| format!("{name}: {sort}")).collect::<Vec<_>>().join(", ")
}

impl Display for Sort {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Sort::Bool => write!(out, "bool"),
            Sort::Int => write!(out, "int"),
            Sort::Named(name) => write!(out, "{name}"),
            Sort::Option(content) => write!(out, "option<{content}>"),
            Sort::List(element) => write!(out, "list<{element}>"),
            Sort::Map(key, value) => write!(out, "map<{key}, {value}>"),
        }
    }
}

fn level(expr: &Expr) -> Level {
    match expr.op() {
        Op::Ite | Op::Forall(..) | Op::Exists(..) | Op::Lambda(..) => Level::Binder,
        Op::Implies => Level::Implication,
        Op::Or => Level::Disjunction,
        Op::And => Level::Conjunction,
        Op::Eq | Op::Lt | Op::Le => Level::Comparison,
        Op::Not if *expr.args()[0].op() == Op::Eq => Level::Comparison,
        Op::Add | Op::Sub => Level::Sum,
        Op::Mul | Op::Div | Op::Mod => Level::Product,
        Op::Not => Level::Prefix,
        Op::Int(value) if value.sign() == Sign::Minus => Level::Prefix,
        _ => Level::Atom,
    }
}

/// An expression in a place that needs at least this level.
struct Operand<'a>(&'a Expr, Level);

impl Display for Operand<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if level(self.0) < self.1 { write!(out, "({})", self.0) } else { self.0.fmt(out) }
    }
}

/// A list or map in a place that does not tell its type.
struct Container<'a>(&'a Expr);

impl Display for Container<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match (self.0.op(), self.0.args()) {
            (Op::List(element), []) => write!(out, "(let nil: list<{element}> = [] in nil)"),
            _ => Operand(self.0, Level::Atom).fmt(out),
        }
    }
}

fn separated(out: &mut Formatter, items: &[Expr], separator: &str, least: Level) -> fmt::Result {
    for (index, item) in items.iter().enumerate() {
        write!(out, "{}{}", if index == 0 { "" } else { separator }, Operand(item, least))?;
    }
    Ok(())
}

fn call(out: &mut Formatter, function: &str, args: &[Expr]) -> fmt::Result {
    write!(out, "{function}(")?;
    separated(out, args, ", ", Level::Binder)?;
    write!(out, ")")
}

fn list(out: &mut Formatter, expr: &Expr) -> fmt::Result {
    write!(out, "[")?;
    separated(out, expr.args(), ", ", Level::Binder)?;
    write!(out, "]")?;
    match expr.as_string().filter(|text| !text.is_empty() && !text.contains(char::is_control)) {
        Some(text) => write!(out, " /* \"{}\" */", inert(&text)),
        None => Ok(()),
    }
}

fn record(out: &mut Formatter, name: &Name, fields: &[Name], values: &[Expr]) -> fmt::Result {
    let fields: Vec<_> =
        fields.iter().zip(values).map(|(field, value)| format!("{field}: {value}")).collect();
    write!(out, "{name} {{ {} }}", fields.join(", "))
}

/// Recurses as deep as the expression is.
impl Display for Expr {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        use Level::*;
        let args = self.args();
        let mut infix = |args: &[Expr], symbol: &str, left: Level, right: Level| {
            write!(out, "{} {symbol} {}", Operand(&args[0], left), Operand(&args[1], right))
        };
        match self.op() {
            Op::Not if level(self) == Comparison => infix(args[0].args(), "!=", Sum, Sum),
            Op::Implies => infix(args, "==>", Disjunction, Implication),
            Op::Eq => infix(args, "==", Sum, Sum),
            Op::Lt => infix(args, "<", Sum, Sum),
            Op::Le => infix(args, "<=", Sum, Sum),
            Op::Add => infix(args, "+", Sum, Product),
            Op::Sub => infix(args, "-", Sum, Product),
            Op::Mul => infix(args, "*", Product, Prefix),
            Op::Div => infix(args, "/", Product, Prefix),
            Op::Mod => infix(args, "%", Product, Prefix),
            Op::Bool(value) => write!(out, "{value}"),
            Op::Int(value) => write!(out, "{value}"),
            Op::Var(name) | Op::Variant(name) => write!(out, "{name}"),
            Op::Call(name) => call(out, name.as_str(), args),
            Op::Not => write!(out, "!{}", Operand(&args[0], Atom)),
            Op::And => separated(out, args, " && ", Comparison),
            Op::Or => separated(out, args, " || ", Conjunction),
            Op::Ite => write!(out, "if {} then {} else {}", args[0], Operand(&args[1], Implication), args[2]),
            Op::None => write!(out, "none"),
            Op::Some => call(out, "some", args),
            Op::The => call(out, "the", args),
            Op::List(_) => list(out, self),
            Op::Len => call(out, "len", args),
            Op::Head => write!(out, "head({})", Container(&args[0])),
            Op::Tail => write!(out, "tail({})", Container(&args[0])),
            Op::Cons => call(out, "cons", args),
            Op::Push => call(out, "push", args),
            Op::Contains => call(out, "contains", args),
            Op::Index => write!(out, "{}[{}]", Container(&args[0]), args[1]),
            Op::Store => write!(out, "{}[{} := {}]", Operand(&args[0], Atom), args[1], args[2]),
            Op::Record(name, fields) => record(out, name, fields, args),
            Op::Field(field) => write!(out, "{}.{field}", Operand(&args[0], Atom)),
            Op::Forall(name, sort) => write!(out, "forall {name}: {sort} :: {}", args[0]),
            Op::Exists(name, sort) => write!(out, "exists {name}: {sort} :: {}", args[0]),
            Op::Lambda(name, sort) => write!(out, "map {name}: {sort} :: {}", args[0]),
        }
    }
}
