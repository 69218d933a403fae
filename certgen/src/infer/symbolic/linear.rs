//! Integer terms as sums, so that equal values computed in different orders look alike.

use num_bigint::{BigInt, Sign};
use picert_checker::*;
use std::collections::BTreeMap;

/// A constant plus multiples of terms that are no sums themselves.
#[derive(Clone, Debug, Default)]
pub struct Linear {
    pub multiples: BTreeMap<Term, BigInt>,
    pub constant: BigInt,
}

pub fn number(logic: &Logic, term: Term) -> Option<&BigInt> {
    if let Op::Int(value) = logic.op(term) { Some(value) } else { None }
}

impl Linear {
    /// For terms whose arguments are in normal form.
    pub fn of(logic: &Logic, term: Term) -> Linear {
        let mut sum = Linear::default();
        sum.add_term(logic, term, &1.into());
        sum
    }

    pub fn difference(logic: &Logic, left: Term, right: Term) -> Linear {
        let mut sum = Linear::of(logic, left);
        sum.add_term(logic, right, &(-1).into());
        sum
    }

    fn add_term(&mut self, logic: &Logic, term: Term, factor: &BigInt) {
        match (logic.op(term), logic.args(term)) {
            (Op::Int(value), _) => self.constant += value * factor,
            (Op::Neg, &[a]) => self.add_term(logic, a, &-factor),
            (op @ (Op::Add | Op::Sub), &[a, b]) => {
                self.add_term(logic, a, factor);
                self.add_term(logic, b, &if *op == Op::Add { factor.clone() } else { -factor });
            }
            (Op::Mul, &[a, b]) => match (number(logic, a), number(logic, b)) {
                (Some(scale), _) => self.add_term(logic, b, &(scale * factor)),
                (_, Some(scale)) => self.add_term(logic, a, &(scale * factor)),
                _ => self.add_multiple(term, factor),
            },
            _ => self.add_multiple(term, factor),
        }
    }

    fn add_multiple(&mut self, term: Term, factor: &BigInt) {
        let total = self.multiples.remove(&term).unwrap_or_default() + factor;
        if total.sign() != Sign::NoSign {
            self.multiples.insert(term, total);
        }
    }

    pub fn plus(mut self, other: &Linear) -> Linear {
        other.multiples.iter().for_each(|(&term, factor)| self.add_multiple(term, factor));
        self.shifted(other.constant.clone())
    }

    pub fn shifted(self, amount: impl Into<BigInt>) -> Linear {
        Linear { constant: self.constant + amount.into(), ..self }
    }

    pub fn negated(self) -> Linear {
        let multiples = self.multiples.into_iter().map(|(term, factor)| (term, -factor)).collect();
        Linear { multiples, constant: -self.constant }
    }

    /// 1 or -1, if that is the variable's factor and it stands nowhere else in the sum.
    pub fn unit_factor(&self, logic: &Logic, var: Var) -> Option<Sign> {
        let mut mentions = self.multiples.iter().filter(|multiple| logic.mentions(*multiple.0, var));
        let (&term, factor) = mentions.next()?;
        let alone = *logic.op(term) == Op::Var(var) && mentions.next().is_none();
        (alone && factor.bits() == 1).then(|| factor.sign())
    }

    pub fn term(&self, logic: &mut Logic) -> Result<Term> {
        let mut summands = vec![];
        for (&term, factor) in &self.multiples {
            let scale = logic.int(factor.clone())?;
            summands.push(if *factor == 1.into() { term } else { logic.term(Op::Mul, &[scale, term])? });
        }
        if summands.is_empty() || self.constant.sign() != Sign::NoSign {
            summands.push(logic.int(self.constant.clone())?);
        }
        summands[1..].iter().try_fold(summands[0], |sum, &next| logic.term(Op::Add, &[sum, next]))
    }

    fn leads_negative(&self) -> bool {
        self.multiples.values().next().is_some_and(|factor| factor.sign() == Sign::Minus)
    }

    /// `sum op number`, with the constant moved to the right.
    fn compared(mut self, logic: &mut Logic, op: Op) -> Result<Term> {
        let limit = logic.int(-std::mem::take(&mut self.constant))?;
        let sum = self.term(logic)?;
        logic.term(op, &[sum, limit])
    }

    /// A formula for `self <= 0`. A bound and its negation share their atom.
    pub fn at_most_zero(self, logic: &mut Logic) -> Result<Term> {
        if self.multiples.is_empty() {
            logic.term(Op::Bool(self.constant.sign() != Sign::Plus), &[])
        } else if self.leads_negative() {
            let opposite = self.negated().shifted(1).compared(logic, Op::Le)?;
            logic.not(opposite)
        } else {
            self.compared(logic, Op::Le)
        }
    }

    pub fn equal_to_zero(self, logic: &mut Logic) -> Result<Term> {
        if self.multiples.is_empty() {
            return logic.term(Op::Bool(self.constant.sign() == Sign::NoSign), &[]);
        }
        if self.leads_negative() { self.negated() } else { self }.compared(logic, Op::Eq)
    }
}
