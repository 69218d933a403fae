//! Brings a recursive body into the checker's shape: `if k <= 0 then base else step`.

use num_bigint::BigInt;
use picert_checker::{Def, Logic, Op, Result, Sort, Term, Var};
use std::collections::HashMap;

/// An equal body that recurses on `k - 1` only under `k > 0`, if some parameter is such a `k`.
pub fn normalise(logic: &mut Logic, def: Def, params: &[Var], body: Term) -> Result<Option<Term>> {
    let (zero, one) = (logic.int(0)?, logic.int(1)?);
    for (position, &param) in params.iter().enumerate() {
        if logic.var_sort(param) != Sort::INT {
            continue;
        }
        let counter = logic.var(param)?;
        let (at_base, lower) = (logic.term(Op::Le, &[counter, zero])?, logic.term(Op::Sub, &[counter, one])?);
        let mut case = |positive| Case { logic, counter, positive, done: HashMap::new() }.simplify(body);
        let (base, step) = (case(false)?, case(true)?);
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

/// Knows whether the counter is positive, and drops the branches which that rules out.
struct Case<'l> {
    logic: &'l mut Logic,
    counter: Term,
    positive: bool,
    done: HashMap<Term, Term>,
}

impl Case<'_> {
    fn simplify(&mut self, term: Term) -> Result<Term> {
        let op = self.logic.op(term).clone();
        // Triggers are paths into a quantifier's body, so that keeps its shape.
        if matches!(op, Op::Forall(_) | Op::Exists(_)) {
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
        // Says whether `counter <= bound`.
        let at_most = |bound: BigInt| match self.positive {
            true => (bound <= BigInt::ZERO).then_some(false),
            false => (bound >= BigInt::ZERO).then_some(true),
        };
        let (counter_first, number) = match (self.logic.op(left), self.logic.op(right)) {
            (_, Op::Int(number)) if left == self.counter => (true, number.clone()),
            (Op::Int(number), _) if right == self.counter => (false, number.clone()),
            _ => return None,
        };
        match (op, counter_first) {
            (Op::Le, true) => at_most(number),
            (Op::Lt, true) => at_most(number - 1),
            (Op::Le, false) => at_most(number - 1).map(|truth| !truth),
            (Op::Lt, false) => at_most(number).map(|truth| !truth),
            (Op::Eq, _) => ((number > BigInt::ZERO) != self.positive).then_some(false),
            _ => None,
        }
    }
}
