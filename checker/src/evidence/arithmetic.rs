//! Farkas combinations of polynomial inequalities over the integers.
//!
//! The only rounding is that `a < b` means `a + 1 <= b`. Any cut follows from that by a case
//! split, which is a matter for `Resolve`.

use crate::logic::MAX_BITS;
use crate::*;
use hashbrown::HashMap;
use num_bigint::BigInt;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Non-zero coefficients of monomials. A monomial is a sorted list of terms that are not
/// arithmetic themselves; the empty one is 1.
type Polynomial = BTreeMap<Vec<Term>, BigInt>;

const MAX_PRODUCTS: usize = 1 << 14;
const MAX_DEGREE: usize = 64;
/// For each normal form, even that of 0. It is mostly the memory of one node of the tree.
const POLYNOMIAL_WORK: usize = 128;

#[derive(Default)]
pub(super) struct Arithmetic {
    normal_forms: HashMap<Term, Rc<Polynomial>>,
}

fn add_monomial(sum: &mut Polynomial, monomial: &[Term], coefficient: BigInt) {
    let total = sum.remove(monomial).unwrap_or_default() + coefficient;
    if total != BigInt::ZERO {
        sum.insert(monomial.to_vec(), total);
    }
}

/// The work, and at most the memory, of adding one monomial with the product as its coefficient.
fn cost(monomial: &[Term], a: &BigInt, b: &BigInt) -> usize {
    32 + monomial.len() + (1 + a.bits() as usize / 32).saturating_mul(1 + b.bits() as usize / 32)
}

impl Arithmetic {
    fn add_multiple(
        &mut self,
        logic: &mut Logic,
        sum: &mut Polynomial,
        factor: &BigInt,
        term: Term,
    ) -> Result<()> {
        for (monomial, coefficient) in self.normalise(logic, term)?.iter() {
            logic.spend(cost(monomial, factor, coefficient))?;
            add_monomial(sum, monomial, factor * coefficient);
        }
        Ok(())
    }

    /// Checks that the literals cannot all be false.
    pub(super) fn farkas(&mut self, logic: &mut Logic, rows: &[(Literal, BigInt)]) -> Result<()> {
        // Each row adds something non-negative to the sum.
        let mut sum = Polynomial::new();
        for (literal, factor) in rows {
            let (atom, holds) = (literal.term(), !literal.is_positive());
            let (op, args) = (logic.op(atom), logic.args(atom));
            let (low, high, strict) = match (op, holds) {
                (Op::Eq, true) if logic.sort_of(args[0]) == Sort::INT => (args[0], args[1], false),
                (Op::Le | Op::Lt, true) => (args[0], args[1], *op == Op::Lt),
                (Op::Le | Op::Lt, false) => (args[1], args[0], *op == Op::Le),
                _ => reject!(Evidence, "a row is neither an inequality nor an integer equation"),
            };
            require!(
                *op == Op::Eq || *factor > BigInt::ZERO,
                Evidence,
                "an inequality needs a positive factor"
            );
            require!(factor.bits() <= MAX_BITS, Limit, "a factor has more than {MAX_BITS} bits");
            self.add_multiple(logic, &mut sum, factor, high)?;
            self.add_multiple(logic, &mut sum, &-factor, low)?;
            if strict {
                add_monomial(&mut sum, &[], -factor);
            }
        }
        let constant = sum.remove(&vec![]).unwrap_or_default();
        require!(
            sum.is_empty() && constant < BigInt::ZERO,
            Evidence,
            "the rows do not add up to a contradiction"
        );
        Ok(())
    }

    fn normalise(&mut self, logic: &mut Logic, term: Term) -> Result<Rc<Polynomial>> {
        if let Some(known) = self.normal_forms.get(&term) {
            return Ok(known.clone());
        }
        logic.spend(POLYNOMIAL_WORK)?;
        let mut sum = Polynomial::new();
        match (logic.op(term), logic.args(term)) {
            (Op::Int(value), _) => add_monomial(&mut sum, &[], value.clone()),
            (Op::Neg, &[a]) => self.add_multiple(logic, &mut sum, &(-1).into(), a)?,
            (op @ (Op::Add | Op::Sub), &[a, b]) => {
                let sign = if *op == Op::Add { 1 } else { -1 };
                self.add_multiple(logic, &mut sum, &1.into(), a)?;
                self.add_multiple(logic, &mut sum, &sign.into(), b)?;
            }
            (Op::Mul, &[a, b]) => {
                let (left, right) = (self.normalise(logic, a)?, self.normalise(logic, b)?);
                sum = product(logic, &left, &right)?;
            }
            _ => add_monomial(&mut sum, &[term], 1.into()),
        }
        Ok(self.normal_forms.entry(term).or_insert(Rc::new(sum)).clone())
    }
}

fn product(logic: &mut Logic, left: &Polynomial, right: &Polynomial) -> Result<Polynomial> {
    require!(left.len().saturating_mul(right.len()) <= MAX_PRODUCTS, Limit, "a polynomial is too large");
    let mut sum = Polynomial::new();
    for (a, c) in left {
        for (b, d) in right {
            let small = a.len() + b.len() <= MAX_DEGREE && c.bits() + d.bits() <= MAX_BITS;
            require!(small, Limit, "a polynomial is too large");
            let mut monomial = [a.as_slice(), b].concat();
            monomial.sort();
            logic.spend(cost(&monomial, c, d))?;
            add_monomial(&mut sum, &monomial, c * d);
        }
    }
    Ok(sum)
}
