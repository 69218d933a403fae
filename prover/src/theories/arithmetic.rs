//! Integer terms as polynomials, and inequalities as bounds of the simplex.
//!
//! A plain column is a monomial. Every other column is a sum of those without a common factor, so
//! all columns are integers and bounds can be rounded.

use crate::search::{Id, Ids, Kind, Lit, Propagation, Reason, Solver};
use crate::structures::linear::{Column, Linear, Sum};
use crate::structures::number::Number;
use crate::structures::simplex::{Side, Simplex};
use num_bigint::BigInt;
use picert_checker::{Op, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// What a bound comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Inequality(Lit),
    /// The nodes are in one class.
    Equal(Id, Id),
}

pub struct Arithmetic {
    pub simplex: Simplex<Source>,
    /// By column: the sorted factors of a monomial, and none for a sum.
    pub factors: Vec<Ids>,
    pub monomials: FxHashMap<Ids, Column>,
    /// The monomials with several factors.
    pub products: Vec<Column>,
    sums: FxHashMap<Rc<Sum>, Column>,
    /// By column: each literal says that the column is at most the number.
    limits: Vec<Vec<(Number, Lit)>>,
    /// Where each inequality stands in `limits`, unless it is between constants.
    inequalities: FxHashMap<Id, (Column, usize)>,
    /// The column and value at which two nodes are equal.
    meetings: FxHashMap<(Id, Id), (Column, Number)>,
    /// Since the last round of instantiation.
    pub branches: usize,
    /// Products too large to multiply out, and sums that hold one. No Farkas step may use them.
    pub oversized: FxHashSet<Id>,
    pub seed: u64,
}

// Within the kernel's limits on polynomials.
const MAX_PRODUCTS: usize = 1 << 12;
const MAX_DEGREE: usize = 64;
const MAX_BITS: u64 = 1 << 15;

impl Arithmetic {
    pub fn new() -> Arithmetic {
        Arithmetic {
            simplex: Simplex::new(),
            factors: vec![],
            monomials: FxHashMap::default(),
            products: vec![],
            sums: FxHashMap::default(),
            limits: vec![],
            inequalities: FxHashMap::default(),
            meetings: FxHashMap::default(),
            branches: 0,

            oversized: FxHashSet::default(),
            seed: 1,
        }
    }

    fn add_column(&mut self, factors: Ids, definition: Option<Rc<Sum>>) -> Column {
        self.factors.push(factors);
        self.limits.push(vec![]);
        self.simplex.add_column(definition)
    }

    pub fn monomial(&mut self, mut factors: Ids) -> Column {
        factors.sort_unstable();
        if let Some(&column) = self.monomials.get(&factors) {
            return column;
        }
        let column = self.add_column(factors.clone(), None);
        self.products.extend((factors.len() > 1).then_some(column));
        self.monomials.insert(factors, column);
        column
    }

    /// The column that the polynomial depends on, and its value where the polynomial is zero.
    fn zero_of(&mut self, polynomial: &Linear) -> (Column, Number) {
        let content = polynomial.content();
        let zero = &-&polynomial.constant / &content;
        if let [(column, _)] = polynomial.sum[..] {
            return (column, zero);
        }
        let sum: Rc<Sum> =
            Rc::new(polynomial.sum.iter().map(|entry| (entry.0, &entry.1 / &content)).collect());
        let column =
            self.sums.get(&sum).copied().unwrap_or_else(|| self.add_column(Ids::new(), Some(sum.clone())));
        self.sums.insert(sum, column);
        (column, zero)
    }

    fn product(&mut self, left: &Linear, right: &Linear) -> Option<Linear> {
        let bits = |side: &Linear| {
            side.sum.iter().fold(side.constant.excess_bits(), |n, e| n.max(e.1.excess_bits()))
        };
        if (left.sum.len() + 1) * (right.sum.len() + 1) > MAX_PRODUCTS || bits(left) + bits(right) > MAX_BITS
        {
            return None;
        }
        let mut total = right.times(&left.constant);
        for (a, factor) in &left.sum {
            let mut part = Linear::column(*a).times(&right.constant);
            for (b, coefficient) in &right.sum {
                let factors: Ids = self.factors[*a].iter().chain(&self.factors[*b]).copied().collect();
                (factors.len() <= MAX_DEGREE).then_some(())?;
                part = part.plus(coefficient, &Linear::column(self.monomial(factors)));
            }
            total = total.plus(factor, &part);
        }
        Some(total)
    }

    pub fn value_of(&self, polynomial: &Linear) -> Number {
        &self.simplex.value_of(&polynomial.sum) + &polynomial.constant
    }
}

impl Solver<'_> {
    /// Of an integer node.
    pub fn polynomial(&self, node: Id) -> &Linear {
        static ZERO: Linear = Linear::ZERO;
        self.nodes[node].polynomial.as_deref().unwrap_or(&ZERO)
    }

    pub fn number(&self, node: Id) -> Number {
        self.arithmetic.value_of(self.polynomial(node))
    }

    /// The values of the relevant integer terms among the first nodes.
    pub fn integer_values(&self, nodes: usize) -> BTreeMap<Term, BigInt> {
        let wanted =
            (0..nodes).filter(|&node| self.nodes[node].sort == Sort::INT && self.nodes[node].relevant);
        wanted.map(|node| (self.nodes[node].term, self.number(node).floor().numerator())).collect()
    }

    /// What the source says is not negative, or is zero.
    pub fn slack(&self, source: Source) -> Linear {
        let (low, high, strict) = match source {
            Source::Equal(a, b) => (a, b, false),
            Source::Inequality(lit) => {
                let (args, strict) = (&self.nodes[lit.node()].args, *self.op(lit.node()) == Op::Lt);
                if lit.is_positive() { (args[0], args[1], strict) } else { (args[1], args[0], !strict) }
            }
        };
        self.polynomial(high).minus(self.polynomial(low)).shifted(&(-i64::from(strict)).into())
    }

    pub fn register_arithmetic(&mut self, node: Id) {
        if self.nodes[node].kind == Kind::Inequality {
            let slack = self.slack(Source::Inequality(Lit::new(node, true)));
            if let Some((_, leading)) = slack.sum.first() {
                let (column, zero) = self.arithmetic.zero_of(&slack);
                let at_most = leading.is_negative();
                let limit = if at_most { zero.floor() } else { &zero.ceil() - &Number::ONE };
                self.arithmetic.inequalities.insert(node, (column, self.arithmetic.limits[column].len()));
                self.arithmetic.limits[column].push((limit, Lit::new(node, at_most)));
            }
        } else if self.nodes[node].sort == Sort::INT {
            let arg = |position: usize| self.polynomial(self.nodes[node].args[position]);
            let polynomial = match self.op(node) {
                Op::Int(value) => Some(Linear::constant(value.into())),
                Op::Add => Some(arg(0).plus(&Number::ONE, arg(1))),
                Op::Sub => Some(arg(0).minus(arg(1))),
                Op::Neg => Some(arg(0).times(&Number::MINUS_ONE)),
                Op::Mul => {
                    let (left, right) = (arg(0).clone(), arg(1).clone());
                    self.work += (left.sum.len() * right.sum.len()).min(MAX_PRODUCTS) as u64 * 10;
                    self.arithmetic.product(&left, &right)
                }
                _ => None,
            };
            let (arithmetic, entry) = (&mut self.arithmetic, &mut self.nodes[node]);
            if entry.kind == Kind::Polynomial
                && (polynomial.is_none() || entry.args.iter().any(|arg| arithmetic.oversized.contains(arg)))
            {
                arithmetic.oversized.insert(node);
            }
            let opaque = || Linear::column(arithmetic.monomial(Ids::from_slice(&[node])));
            entry.polynomial = Some(Rc::new(polynomial.unwrap_or_else(opaque)));
        }
    }

    fn limit(&self, node: Id) -> Option<(Column, &Number, Lit)> {
        let &(column, position) = self.arithmetic.inequalities.get(&node)?;
        let (limit, at_most) = &self.arithmetic.limits[column][position];
        Some((column, limit, *at_most))
    }

    /// The side from which an inequality bounds its column.
    pub fn side_of(&self, lit: Lit) -> Side {
        if self.limit(lit.node()).is_some_and(|limit| limit.2 == lit) { Side::Upper } else { Side::Lower }
    }

    /// Whether an inequality holds under the present values.
    pub fn holds_now(&self, node: Id) -> Option<bool> {
        (self.nodes[node].kind == Kind::Inequality).then_some(())?;
        let (column, limit, at_most) = self.limit(node)?;
        Some((self.arithmetic.simplex.value(column) <= *limit) == at_most.is_positive())
    }

    /// Gives a new inequality its value, if constants or a bound settle it.
    pub fn activate_inequality(&mut self, node: Id) -> Propagation {
        if self.nodes[node].kind != Kind::Inequality {
            return Ok(());
        }
        let Some(&(column, position)) = self.arithmetic.inequalities.get(&node) else {
            let fails = self.slack(Source::Inequality(Lit::new(node, true))).constant.is_negative();
            return self.imply(Lit::new(node, !fails), Reason::Bound(None));
        };
        self.settle(column, position, Side::Lower)?;
        self.settle(column, position, Side::Upper)
    }

    fn settle(&mut self, column: Column, position: usize, side: Side) -> Propagation {
        let (limit, at_most) = &self.arithmetic.limits[column][position];
        match self.arithmetic.simplex.bound(column, side) {
            Some((bound, source)) if (bound <= limit) == (side == Side::Upper) => self
                .imply(if side == Side::Upper { *at_most } else { !*at_most }, Reason::Bound(Some(*source))),
            _ => Ok(()),
        }
    }

    pub fn assert_inequality(&mut self, lit: Lit) -> Propagation {
        if self.nodes[lit.node()].kind != Kind::Inequality {
            return Ok(());
        }
        let Some((column, limit, at_most)) = self.limit(lit.node()) else { return Ok(()) };
        let (side, bound) =
            if lit == at_most { (Side::Upper, limit.clone()) } else { (Side::Lower, limit + &Number::ONE) };
        self.bound(column, side, &bound, Source::Inequality(lit))
    }

    pub fn assert_equal(&mut self, a: Id, b: Id) -> Propagation {
        let source = Source::Equal(a, b);
        let (column, value) = match self.arithmetic.meetings.get(&(a, b)) {
            Some(meeting) => meeting.clone(),
            None => {
                let difference = self.slack(source);
                if difference == Linear::ZERO {
                    return Ok(());
                } else if difference.sum.is_empty() {
                    return Err(self.explain_bounds(vec![(source, Side::Lower, Number::ONE)]));
                }
                let meeting = self.arithmetic.zero_of(&difference);
                self.arithmetic.meetings.insert((a, b), meeting.clone());
                meeting
            }
        };
        self.bound(column, Side::Lower, &value.ceil(), source)?;
        self.bound(column, Side::Upper, &value.floor(), source)
    }

    fn bound(&mut self, column: Column, side: Side, bound: &Number, source: Source) -> Propagation {
        self.work += 3;
        if self
            .arithmetic
            .simplex
            .tighten(column, side, bound, source)
            .map_err(|why| self.explain_bounds(why))?
        {
            self.work += self.arithmetic.limits[column].len() as u64;
            for position in 0..self.arithmetic.limits[column].len() {
                self.settle(column, position, side)?;
            }
        }
        Ok(())
    }

    pub fn check_bounds(&mut self) -> Propagation {
        let limit = self.limits.work.saturating_sub(self.work);
        self.arithmetic.simplex.check(limit).map_err(|why| self.explain_bounds(why))
    }

    /// A term for a polynomial with integer coefficients.
    pub fn term_for(&mut self, polynomial: &Linear) -> Option<Term> {
        let mut entries: Vec<(Vec<Term>, &Number)> = polynomial
            .sum
            .iter()
            .map(|entry| (self.terms(&self.arithmetic.factors[entry.0]), &entry.1))
            .collect();
        if entries.is_empty() || !polynomial.constant.is_zero() {
            entries.push((vec![], &polynomial.constant));
        }
        entries.sort_by_key(|entry| entry.1.is_negative());
        let mut total = None;
        for (mut factors, coefficient) in entries {
            let scale = if total.is_some() { coefficient.abs() } else { coefficient.clone() };
            if scale != Number::ONE || factors.is_empty() {
                factors.insert(0, self.logic.int(scale.numerator()).ok()?);
            }
            let product = factors[1..].iter().try_fold(factors[0], |a, &b| self.logic.term(Op::Mul, &[a, b]));
            let (product, op) = (product.ok()?, if coefficient.is_negative() { Op::Sub } else { Op::Add });
            total = Some(total.map_or(Ok(product), |total| self.logic.term(op, &[total, product])).ok()?);
        }
        total
    }

    /// The formula that bounds the sum from this side.
    pub fn bound_formula(&mut self, sum: Sum, side: Side, bound: &Number) -> Option<Term> {
        let sum = self.term_for(&Linear { sum, constant: Number::ZERO })?;
        let bound = self.logic.int(bound.numerator()).ok()?;
        self.logic.term(Op::Le, &if side == Side::Upper { [sum, bound] } else { [bound, sum] }).ok()
    }
}
