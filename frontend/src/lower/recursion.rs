//! Brings a recursive body into the checker's shape: `if k <= 0 then base else step`.

use crate::Trigger;
use num_bigint::BigInt;
use picert_checker::{Def, Logic, Op, Result, Sort, Term, Var};
use std::collections::{BTreeMap, HashMap};

type Triggers = BTreeMap<Var, Vec<Trigger>>;

/// An equal body that recurses on `k - 1` only under `k > 0`, if some parameter is such a `k`.
pub fn normalise(
    logic: &mut Logic,
    def: Def,
    params: &[Var],
    body: Term,
    triggers: &Triggers,
) -> Result<Option<Term>> {
    let (zero, one) = (logic.int(0)?, logic.int(1)?);
    for (position, &param) in params.iter().enumerate() {
        if logic.var_sort(param) != Sort::INT {
            continue;
        }
        let counter = logic.var(param)?;
        let (at_base, lower) = (logic.term(Op::Le, &[counter, zero])?, logic.term(Op::Sub, &[counter, one])?);
        let case = |logic: &mut Logic, sign| {
            Case { logic, triggers, counter, sign, done: HashMap::new() }.simplify(body)
        };
        let (mut base, step) = (case(logic, Sign::NotPositive)?, case(logic, Sign::Positive)?);
        if !own_calls(logic, def, base).is_empty() {
            let (negative, at_zero) = (case(logic, Sign::Negative)?, case(logic, Sign::Zero)?);
            let is_negative = logic.term(Op::Lt, &[counter, zero])?;
            base = if negative == at_zero {
                at_zero
            } else {
                logic.term(Op::Ite, &[is_negative, negative, at_zero])?
            };
        }
        let descends = |&call: &Term| logic.args(call)[position] == lower;
        if own_calls(logic, def, base).is_empty() && own_calls(logic, def, step).iter().all(descends) {
            return logic.term(Op::Ite, &[at_base, base, step]).map(Some);
        }
    }
    Ok(None)
}

fn own_calls(logic: &Logic, def: Def, term: Term) -> Vec<Term> {
    logic.subterms(term).into_iter().filter(|&part| *logic.op(part) == Op::Call(def)).collect()
}

#[derive(Clone, Copy)]
enum Sign {
    Positive,
    NotPositive,
    Negative,
    Zero,
}

/// Knows the counter's sign, and drops the branches which that rules out.
struct Case<'l> {
    logic: &'l mut Logic,
    triggers: &'l Triggers,
    counter: Term,
    sign: Sign,
    done: HashMap<Term, Term>,
}

impl Case<'_> {
    /// The finer cases are a second try, which strays further from what the user wrote.
    fn is_thorough(&self) -> bool {
        matches!(self.sign, Sign::Negative | Sign::Zero)
    }

    fn simplify(&mut self, term: Term) -> Result<Term> {
        let op = self.logic.op(term).clone();
        // Triggers are paths into a quantifier's body, so that keeps its shape.
        if matches!(&op, Op::Forall(vars) | Op::Exists(vars) if !self.is_thorough() || self.triggers.contains_key(&vars[0]))
        {
            return Ok(term);
        }
        if let Some(&result) = self.done.get(&term) {
            return Ok(result);
        }
        let args = self.logic.args(term).to_vec();
        let mut args = args.into_iter().map(|arg| self.simplify(arg)).collect::<Result<Vec<Term>>>()?;
        let result = match (&op, args.as_slice()) {
            (Op::Ite, &[Term::TRUE, only, _] | &[Term::FALSE, _, only])
            | (Op::Implies, &[Term::TRUE, only]) => only,
            (Op::Ite, &[_, yes, no]) if yes == no && self.is_thorough() => yes,
            (Op::Not, [Term::FALSE]) | (Op::Implies, [Term::FALSE, _] | [_, Term::TRUE]) => Term::TRUE,
            (Op::Not, [Term::TRUE]) => Term::FALSE,
            (Op::And, all) if all.contains(&Term::FALSE) => Term::FALSE,
            (Op::Or, all) if all.contains(&Term::TRUE) => Term::TRUE,
            (Op::And | Op::Or, _) => {
                args.retain(|arg| ![Term::TRUE, Term::FALSE].contains(arg));
                if op == Op::And { self.logic.and(&args)? } else { self.logic.or(&args)? }
            }
            _ => match self.decide(&op, &args) {
                Some(truth) => self.logic.term(Op::Bool(truth), &[])?,
                None => self.logic.term(op, &args)?,
            },
        };
        self.done.insert(term, result);
        Ok(result)
    }

    /// The truth of a comparison of the counter with a number, if the case settles it.
    fn decide(&self, op: &Op, args: &[Term]) -> Option<bool> {
        let &[left, right] = args else { return None };
        let (least, most) = match self.sign {
            Sign::Positive => (Some(1), None),
            Sign::NotPositive => (None, Some(0)),
            Sign::Negative => (None, Some(-1)),
            Sign::Zero => (Some(0), Some(0)),
        };
        // Says whether `counter <= bound`.
        let at_most = |bound: BigInt| match (least, most) {
            (Some(least), _) if bound < BigInt::from(least) => Some(false),
            (_, Some(most)) if bound >= BigInt::from(most) => Some(true),
            _ => None,
        };
        let (counter_first, number) = match (self.logic.op(left), self.logic.op(right)) {
            (_, Op::Int(number)) => (true, number - self.offset(left)?),
            (Op::Int(number), _) => (false, number - self.offset(right)?),
            _ => return None,
        };
        match (op, counter_first) {
            (Op::Le, true) => at_most(number),
            (Op::Lt, true) => at_most(number - 1),
            (Op::Le, false) => at_most(number - 1).map(|truth| !truth),
            (Op::Lt, false) => at_most(number).map(|truth| !truth),
            (Op::Eq, _) => match (at_most(&number - 1), at_most(number)) {
                (Some(true), _) | (_, Some(false)) => Some(false),
                (Some(false), Some(true)) => Some(true),
                _ => None,
            },
            _ => None,
        }
    }

    /// `c`, if the term is the counter plus the number `c`.
    fn offset(&self, term: Term) -> Option<BigInt> {
        match (self.logic.op(term), self.logic.args(term)) {
            _ if term == self.counter => Some(BigInt::ZERO),
            (op, &[left, right]) if left == self.counter && self.is_thorough() => {
                match (op, self.logic.op(right)) {
                    (Op::Add, Op::Int(number)) => Some(number.clone()),
                    (Op::Sub, Op::Int(number)) => Some(-number),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
