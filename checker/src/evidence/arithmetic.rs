//! Farkas combinations of polynomial inequalities over the integers.
//!
//! The only rounding is that `a < b` means `a + 1 <= b`. Any cut follows from that by a case
//! split, which is a matter for `Resolve`.

use crate::*;
use num_bigint::BigInt;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// Non-zero coefficients of monomials. A monomial is a sorted list of terms that are not
/// arithmetic themselves; the empty one is 1.
type Polynomial = BTreeMap<Vec<Term>, BigInt>;

const MAX_PRODUCTS: usize = 1 << 14;
const MAX_DEGREE: usize = 64;
const MAX_BITS: u64 = 1 << 16;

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

fn add_multiple(sum: &mut Polynomial, factor: &BigInt, part: &Polynomial) {
    for (monomial, coefficient) in part {
        add_monomial(sum, monomial, factor * coefficient);
    }
}

impl Arithmetic {
    /// Checks that the literals cannot all be false.
    pub(super) fn farkas(&mut self, logic: &Logic, rows: &[(Literal, BigInt)]) -> Result<()> {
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
            add_multiple(&mut sum, factor, &*self.normalise(logic, high)?);
            add_multiple(&mut sum, &-factor, &*self.normalise(logic, low)?);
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

    fn normalise(&mut self, logic: &Logic, term: Term) -> Result<Rc<Polynomial>> {
        if let Some(known) = self.normal_forms.get(&term) {
            return Ok(known.clone());
        }
        let mut sum = Polynomial::new();
        match (logic.op(term), logic.args(term)) {
            (Op::Int(value), _) => add_monomial(&mut sum, &[], value.clone()),
            (Op::Neg, &[a]) => add_multiple(&mut sum, &(-1).into(), &*self.normalise(logic, a)?),
            (op @ (Op::Add | Op::Sub), &[a, b]) => {
                let sign = if *op == Op::Add { 1 } else { -1 };
                add_multiple(&mut sum, &1.into(), &*self.normalise(logic, a)?);
                add_multiple(&mut sum, &sign.into(), &*self.normalise(logic, b)?);
            }
            (Op::Mul, &[a, b]) => sum = product(&*self.normalise(logic, a)?, &*self.normalise(logic, b)?)?,
            _ => add_monomial(&mut sum, &[term], 1.into()),
        }
        Ok(self.normal_forms.entry(term).or_insert(Rc::new(sum)).clone())
    }
}

fn product(left: &Polynomial, right: &Polynomial) -> Result<Polynomial> {
    require!(left.len().saturating_mul(right.len()) <= MAX_PRODUCTS, Limit, "a polynomial is too large");
    let mut sum = Polynomial::new();
    for (a, c) in left {
        for (b, d) in right {
            let small = a.len() + b.len() <= MAX_DEGREE && c.bits() + d.bits() <= MAX_BITS;
            require!(small, Limit, "a polynomial is too large");
            let mut monomial = [a.as_slice(), b].concat();
            monomial.sort();
            add_monomial(&mut sum, &monomial, c * d);
        }
    }
    Ok(sum)
}
