//! Constant folding. Nothing that the language leaves unspecified is given a value.

use super::{Expr, Op};
use num_bigint::{BigInt, Sign};
use std::collections::HashSet;

/// Repeated squaring must not exhaust the memory.
const MOST_BITS_IN_PRODUCT: u64 = 4096;

impl Expr {
    /// The operator applied to the operands, or something simpler with the same value.
    pub fn new(op: Op, args: Vec<Expr>) -> Expr {
        match op {
            Op::And => junction(op, true, args),
            Op::Or => junction(op, false, args),
            _ => logic(&op, &args)
                .or_else(|| arithmetic(&op, &args))
                .or_else(|| collections(&op, &args))
                .unwrap_or_else(|| Expr::unfolded(op, args)),
        }
    }
}

fn junction(op: Op, unit: bool, args: Vec<Expr>) -> Expr {
    let flat =
        args.iter().flat_map(|arg| if *arg.op() == op { arg.args() } else { std::slice::from_ref(arg) });
    let mut seen = HashSet::new();
    let mut kept: Vec<Expr> =
        flat.filter(|&arg| arg.as_bool() != Some(unit) && seen.insert(arg)).cloned().collect();
    let decides =
        |arg: &Expr| arg.as_bool().is_some() || (*arg.op() == Op::Not && seen.contains(&arg.args()[0]));
    match kept.len() {
        _ if kept.iter().any(decides) => Expr::bool(!unit),
        0 => Expr::bool(unit),
        1 => kept.remove(0),
        _ => Expr::unfolded(op, kept),
    }
}

fn logic(op: &Op, args: &[Expr]) -> Option<Expr> {
    match (op, args) {
        (Op::Not, [operand]) if *operand.op() == Op::Not => Some(operand.args()[0].clone()),
        (Op::Not, [operand]) => operand.as_bool().map(|value| Expr::bool(!value)),
        (Op::Implies, [left, right]) if left == right => Some(Expr::bool(true)),
        (Op::Implies, [left, right]) => {
            left.as_bool().or(right.as_bool()).map(|_| (!left.clone()).or(right.clone()))
        }
        (Op::Ite, [condition, then, otherwise]) => choice(condition, then, otherwise),
        (Op::Eq, [left, right]) => equation(left, right),
        (Op::Forall(..) | Op::Exists(..), [body]) => body.as_bool().map(Expr::bool),
        _ => None,
    }
}

fn choice(condition: &Expr, then: &Expr, otherwise: &Expr) -> Option<Expr> {
    let (test, yes, no) = (condition.clone(), then.clone(), otherwise.clone());
    match (condition.as_bool(), then.as_bool(), otherwise.as_bool()) {
        (Some(holds), ..) => Some(if holds { yes } else { no }),
        _ if then == otherwise => Some(yes),
        (_, Some(true), _) => Some(test.or(no)),
        (_, Some(false), _) => Some((!test).and(no)),
        (_, _, Some(true)) => Some((!test).or(yes)),
        (_, _, Some(false)) => Some(test.and(yes)),
        _ if *condition.op() == Op::Not => Some(Expr::ite(!test, no, yes)),
        _ => None,
    }
}

/// Values with different constructors differ.
fn is_constructed(expr: &Expr) -> bool {
    matches!(expr.op(), Op::Bool(_) | Op::Int(_) | Op::Variant(_) | Op::None | Op::Some | Op::List(_))
}

fn equation(left: &Expr, right: &Expr) -> Option<Expr> {
    if left == right {
        return Some(Expr::bool(true));
    }
    if is_constructed(left) && is_constructed(right) {
        let alike = left.op() == right.op() && left.args().len() == right.args().len();
        let parts = left.args().iter().zip(right.args()).map(|(a, b)| a.clone().equals(b.clone()));
        return Some(if alike { Expr::all(parts) } else { Expr::bool(false) });
    }
    [(left, right), (right, left)].into_iter().find_map(|(side, other)| match (side.op(), side.args()) {
        (Op::Bool(value), _) => Some(if *value { other.clone() } else { !other.clone() }),
        (Op::Ite, [condition, then, otherwise])
            if [then, otherwise, other].into_iter().all(is_constructed) =>
        {
            let is_other = |case: &Expr| case.clone().equals(other.clone());
            Some(Expr::ite(condition.clone(), is_other(then), is_other(otherwise)))
        }
        _ => None,
    })
}

fn floor_division(dividend: &BigInt, divisor: &BigInt) -> BigInt {
    if divisor.sign() == Sign::NoSign {
        return BigInt::ZERO;
    }
    let rounded_up = (dividend % divisor).sign() == -divisor.sign();
    dividend / divisor - u8::from(rounded_up)
}

fn arithmetic(op: &Op, args: &[Expr]) -> Option<Expr> {
    let [left, right] = args else { return None };
    let is = |operand: &Expr, value: u8| operand.as_int() == Some(&value.into());
    match (op, left.as_int().zip(right.as_int())) {
        (Op::Lt, Some((a, b))) => Some(Expr::bool(a < b)),
        (Op::Le, Some((a, b))) => Some(Expr::bool(a <= b)),
        (Op::Add, Some((a, b))) => Some(Expr::int(a + b)),
        (Op::Sub, Some((a, b))) => Some(Expr::int(a - b)),
        (Op::Mul, Some((a, b))) if a.bits() + b.bits() <= MOST_BITS_IN_PRODUCT => Some(Expr::int(a * b)),
        (Op::Div, Some((a, b))) => Some(Expr::int(floor_division(a, b))),
        (Op::Mod, Some((a, b))) => Some(Expr::int(a - b * floor_division(a, b))),
        (Op::Lt | Op::Le, _) if left == right => Some(Expr::bool(*op == Op::Le)),
        (Op::Add | Op::Sub, _) if is(right, 0) => Some(left.clone()),
        (Op::Add, _) if is(left, 0) => Some(right.clone()),
        (Op::Mul, _) if is(left, 0) || is(right, 0) => Some(Expr::int(0)),
        (Op::Mul | Op::Div, _) if is(right, 1) => Some(left.clone()),
        (Op::Mul, _) if is(left, 1) => Some(right.clone()),
        _ => None,
    }
}

fn collections(op: &Op, args: &[Expr]) -> Option<Expr> {
    let (whole, others) = if *op == Op::Cons { args.split_last()? } else { args.split_first()? };
    let parts = whole.args();
    match (op, whole.op(), others) {
        (Op::The, Op::Some, []) | (Op::Head, Op::List(_), []) => parts.first().cloned(),
        (Op::Len, Op::List(_), []) => Some(Expr::int(parts.len())),
        (Op::Tail, Op::List(sort), []) => Some(Expr::list(sort.clone(), parts.get(1..)?.to_vec())),
        (Op::Cons, Op::List(sort), [_]) => Some(Expr::list(sort.clone(), [others, parts].concat())),
        (Op::Push, Op::List(sort), [_]) => Some(Expr::list(sort.clone(), [parts, others].concat())),
        (Op::Contains, Op::List(_), [item]) => {
            Some(Expr::any(parts.iter().map(|part| item.clone().equals(part.clone()))))
        }
        (Op::Index, Op::List(_), [index]) => parts.get(usize::try_from(index.as_int()?).ok()?).cloned(),
        (Op::Index, Op::Store, [key]) => match parts[1].clone().equals(key.clone()).as_bool()? {
            true => Some(parts[2].clone()),
            false => Some(parts[0].clone().at(key.clone())),
        },
        (Op::Field(field), Op::Record(_, fields), []) => {
            parts.get(fields.iter().position(|own| own == field)?).cloned()
        }
        _ => None,
    }
}
