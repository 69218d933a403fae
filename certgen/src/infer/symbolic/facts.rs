//! A path condition, indexed so that most questions about it need no prover.

use super::linear::{Linear, number};
use super::{Simplifier, Store, formula_of, is_ground};
use crate::infer::{Map, Set};
use num_bigint::{BigInt, Sign};
use picert_checker::*;
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub literals: BTreeSet<Literal>,
    /// The variables whose values the literals fix, and the parameters of the present step.
    pub pins: Map<Var, Term>,
    /// For a sum, the literal that bounds it from above (`true`) or below.
    bounds: Map<(Term, bool), Literal>,
}

/// The sum and the number of an atom `sum <= number` or `sum == number`.
fn sides(logic: &Logic, atom: Term) -> Option<(Term, &BigInt)> {
    match (logic.op(atom), logic.args(atom)) {
        (Op::Le | Op::Eq, &[sum, limit]) => Some((sum, number(logic, limit)?)),
        _ => None,
    }
}

/// The variable that the literal gives a ground value, and that value.
fn pin(logic: &Logic, literal: Literal) -> Option<(Var, Term)> {
    match (logic.op(literal.term()), logic.args(literal.term())) {
        (&Op::Var(var), _) => Some((var, if literal.is_positive() { Term::TRUE } else { Term::FALSE })),
        (Op::Eq, &[a, b]) if literal.is_positive() => {
            [(a, b), (b, a)].into_iter().find_map(|(side, value)| {
                if let Op::Var(var) = *logic.op(side) {
                    is_ground(logic, value).then_some((var, value))
                } else {
                    None
                }
            })
        }
        _ => None,
    }
}

impl Facts {
    pub fn of(logic: &Logic, literals: &BTreeSet<Literal>) -> Facts {
        let mut facts = Facts::default();
        literals.iter().for_each(|&literal| facts.record(logic, literal));
        facts
    }

    /// A new bound is tighter than the old, or `truth` would have decided it.
    fn record(&mut self, logic: &Logic, literal: Literal) {
        self.literals.insert(literal);
        self.pins.extend(pin(logic, literal));
        if let (Op::Le, Some((sum, _))) = (logic.op(literal.term()), sides(logic, literal.term()))
            && let Some(weaker) = self.bounds.insert((sum, literal.is_positive()), literal)
        {
            self.literals.remove(&weaker);
        }
    }

    /// The least and the greatest value of the sum.
    pub(super) fn range(&self, logic: &Logic, sum: Term) -> (Option<BigInt>, Option<BigInt>) {
        let limit = |upper| Some(sides(logic, self.bounds.get(&(sum, upper))?.term())?.1.clone());
        (limit(false).map(|below| below + 1), limit(true))
    }

    pub fn truth(&self, logic: &Logic, formula: Term) -> Option<bool> {
        let literal = logic.literal(formula);
        if self.literals.contains(&literal) || self.literals.contains(&!literal) {
            return Some(self.literals.contains(&literal));
        }
        let (sum, limit) = sides(logic, literal.term())?;
        let (least, most) = self.range(logic, sum);
        let holds = match logic.op(literal.term()) {
            _ if least.is_some_and(|least| least > *limit) => false,
            Op::Le if most.as_ref().is_some_and(|most| most <= limit) => true,
            Op::Eq if most.is_some_and(|most| most < *limit) => false,
            _ => return None,
        };
        Some(holds == literal.is_positive())
    }

    /// Adds a formula over symbols, and says whether the facts may still hold together. An
    /// equation that determines one of the `fresh` symbols replaces it.
    pub fn add(
        &mut self,
        logic: &mut Logic,
        opaque: &Set<Def>,
        formula: Term,
        fresh: &[Var],
    ) -> Result<bool> {
        let (mut pending, nothing) = (vec![logic.literal(formula)], Store::new());
        while let Some(next) = pending.pop() {
            let simple = Simplifier::new(logic, opaque, &nothing, self).simplify(next.term())?;
            let literal = if next.is_positive() { logic.literal(simple) } else { !logic.literal(simple) };
            let parts = logic.args(literal.term()).iter().rev().map(|&part| logic.literal(part));
            match (logic.op(literal.term()), literal.is_positive()) {
                (&Op::Bool(value), sign) if value == sign => {}
                (Op::Bool(_), _) => return Ok(false),
                (Op::And, true) => pending.extend(parts),
                (Op::Or, false) => pending.extend(parts.map(|part| !part)),
                _ => pending.extend(self.take_in(logic, literal, fresh)?),
            }
        }
        Ok(true)
    }

    /// Returns the literals that have to be looked at again.
    fn take_in(&mut self, logic: &mut Logic, literal: Literal, fresh: &[Var]) -> Result<Vec<Literal>> {
        if let Some((var, _)) = pin(logic, literal) {
            let stale = self.withdraw(logic, var);
            self.record(logic, literal);
            return Ok(stale);
        }
        if let Some((var, value)) = solve(logic, literal, fresh)? {
            self.pins.insert(var, value);
            return Ok(self.withdraw(logic, var));
        }
        self.record(logic, literal);
        if let (Op::Le, Some((sum, _))) = (logic.op(literal.term()), sides(logic, literal.term()))
            && let (Some(least), Some(most)) = self.range(logic, sum)
            && least == most
        {
            let value = logic.int(least)?;
            let equation = logic.eq(sum, value)?;
            return Ok(vec![logic.literal(equation)]);
        }
        Ok(vec![])
    }

    fn withdraw(&mut self, logic: &Logic, var: Var) -> Vec<Literal> {
        let mentions = |literal: &Literal| logic.mentions(literal.term(), var);
        self.bounds.retain(|_, bound| !mentions(bound));
        let stale = self.literals.iter().copied().filter(mentions).collect();
        self.literals.retain(|literal| !mentions(literal));
        stale
    }
}

/// One of the variables and its value, if the literal is an equation that determines it.
pub(super) fn solve(logic: &mut Logic, literal: Literal, vars: &[Var]) -> Result<Option<(Var, Term)>> {
    let equation = formula_of(logic, literal)?;
    let (Op::Eq, &[left, right]) = (logic.op(equation), logic.args(equation)) else { return Ok(None) };
    for &var in vars {
        if logic.sort_of(left) == Sort::INT {
            let sum = Linear::difference(logic, left, right);
            let Some(sign) = sum.unit_factor(logic, var) else { continue };
            let alone = logic.var(var)?;
            let value = if sign == Sign::Plus { sum.negated() } else { sum }.plus(&Linear::of(logic, alone));
            return Ok(Some((var, value.term(logic)?)));
        }
        for (side, value) in [(left, right), (right, left)] {
            if *logic.op(side) == Op::Var(var) && !logic.mentions(value, var) {
                return Ok(Some((var, value)));
            }
        }
    }
    Ok(None)
}
