//! Evaluates a term as far as the store and the facts allow.

use super::linear::{Linear, number};
use super::{Facts, formula_of};
use crate::infer::{Map, Set};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use picert_checker::*;
use std::collections::BTreeMap;

pub type Store = BTreeMap<Var, Term>;

/// Past either limit, calls and list operations stay as they are.
const MAX_REWRITES: usize = 50_000;
const MAX_NESTED_REWRITES: usize = 3_000;

/// Enough to prove the results.
#[derive(Default)]
pub struct Trace {
    pub results: Map<Term, Term>,
    /// The unfolding or built-in fact that was applied to a term, and what it equates that with.
    pub rewrites: Map<Term, (Step, Term)>,
}

pub struct Simplifier<'a> {
    pub logic: &'a mut Logic,
    opaque: &'a Set<Def>,
    store: &'a Store,
    facts: &'a Facts,
    pub trace: Trace,
    nesting: usize,
    gave_up: bool,
}

impl<'a> Simplifier<'a> {
    pub fn new(logic: &'a mut Logic, opaque: &'a Set<Def>, store: &'a Store, facts: &'a Facts) -> Self {
        Simplifier { logic, opaque, store, facts, trace: Trace::default(), nesting: 0, gave_up: false }
    }

    pub fn simplify(&mut self, term: Term) -> Result<Term> {
        if self.logic.args(term).is_empty() && !matches!(self.logic.op(term), Op::Var(_)) {
            return Ok(term);
        }
        if let Some(&known) = self.trace.results.get(&term) {
            return Ok(known);
        }
        let simple = self.evaluate(term)?;
        let simple = self.decided(simple);
        self.trace.results.insert(term, simple);
        Ok(simple)
    }

    fn decided(&self, term: Term) -> Term {
        match (self.logic.sort_of(term) == Sort::BOOL).then(|| self.facts.truth(self.logic, term)).flatten() {
            Some(true) => Term::TRUE,
            Some(false) => Term::FALSE,
            None => term,
        }
    }

    fn evaluate(&mut self, term: Term) -> Result<Term> {
        let (op, args) = (self.logic.op(term).clone(), self.logic.args(term).to_vec());
        match op {
            Op::Var(var) => {
                let Some(&value) = self.store.get(&var).or(self.facts.pins.get(&var)) else {
                    return Ok(term);
                };
                // Equations may lead back to the variable.
                self.trace.results.insert(term, term);
                self.simplify(value)
            }
            Op::And | Op::Or => self.junction(op == Op::And, &args),
            Op::Implies => {
                let denied = self.logic.not(args[0])?;
                self.junction(false, &[denied, args[1]])
            }
            Op::Ite => self.conditional(args[0], args[1], args[2]),
            Op::Forall(_) | Op::Exists(_) | Op::Lambda(_) => {
                let mut values = vec![];
                for var in self.logic.free_vars(term).to_vec() {
                    let variable = self.logic.var(var)?;
                    values.push((var, self.simplify(variable)?));
                }
                self.logic.substitute(term, &values)
            }
            _ => {
                let args = args.into_iter().map(|arg| self.simplify(arg)).collect::<Result<Vec<Term>>>()?;
                self.apply(op, &args)
            }
        }
    }

    /// A conjunction, or else a disjunction. Operands after a decisive one are not looked at.
    pub fn junction(&mut self, all: bool, operands: &[Term]) -> Result<Term> {
        let (op, neutral, decisive) =
            if all { (Op::And, Term::TRUE, Term::FALSE) } else { (Op::Or, Term::FALSE, Term::TRUE) };
        let mut open = vec![];
        for &operand in operands {
            let simple = self.simplify(operand)?;
            let parts =
                if *self.logic.op(simple) == op { self.logic.args(simple).to_vec() } else { vec![simple] };
            for part in parts {
                let opposite = !self.logic.literal(part);
                if part == decisive || open.iter().any(|&other| self.logic.literal(other) == opposite) {
                    return Ok(decisive);
                }
                if part != neutral && !open.contains(&part) {
                    open.push(part);
                }
            }
        }
        if all { self.logic.and(&open) } else { self.logic.or(&open) }
    }

    fn conditional(&mut self, test: Term, yes: Term, no: Term) -> Result<Term> {
        match self.simplify(test)? {
            Term::TRUE => self.simplify(yes),
            Term::FALSE => self.simplify(no),
            test => match (self.simplify(yes)?, self.simplify(no)?) {
                (yes, no) if yes == no => Ok(yes),
                (Term::TRUE, Term::FALSE) => Ok(test),
                (yes, no) => self.logic.term(Op::Ite, &[test, yes, no]),
            },
        }
    }

    fn negation(&mut self, formula: Term) -> Result<Term> {
        match formula {
            Term::TRUE => Ok(Term::FALSE),
            Term::FALSE => Ok(Term::TRUE),
            _ => formula_of(self.logic, !self.logic.literal(formula)),
        }
    }

    fn apply(&mut self, op: Op, args: &[Term]) -> Result<Term> {
        let term = self.logic.term(op.clone(), args)?;
        match (op, args) {
            (Op::Not, &[formula]) => self.negation(formula),
            (Op::Eq, &[left, right]) => self.equation(left, right),
            (op @ (Op::Le | Op::Lt), &[left, right]) => {
                let excess = Linear::difference(self.logic, left, right);
                excess.shifted(u8::from(op == Op::Lt)).at_most_zero(self.logic)
            }
            (Op::Add | Op::Sub | Op::Mul | Op::Neg, _) => Linear::of(self.logic, term).term(self.logic),
            (op @ (Op::Div | Op::Mod), &[a, b]) => match (number(self.logic, a), number(self.logic, b)) {
                (Some(a), Some(b)) => {
                    let is_zero = b.sign() == Sign::NoSign;
                    let (quotient, rest) =
                        if is_zero { (BigInt::ZERO, a.clone()) } else { a.div_mod_floor(b) };
                    self.logic.int(if op == Op::Div { quotient } else { rest })
                }
                _ => Ok(term),
            },
            (Op::Call(def), _) => self.call(def, term),
            _ => self.operation(term),
        }
    }

    fn equation(&mut self, left: Term, right: Term) -> Result<Term> {
        let (low, high) = (left.min(right), left.max(right));
        match low {
            _ if low == high => Ok(Term::TRUE),
            Term::TRUE => Ok(high),
            Term::FALSE => self.negation(high),
            _ if self.logic.sort_of(low) == Sort::INT => {
                Linear::difference(self.logic, low, high).equal_to_zero(self.logic)
            }
            _ => self.compare_data(low, high),
        }
    }

    /// A recursive definition is unfolded only if its first test is decided, so the recursion ends.
    fn call(&mut self, def: Def, call: Term) -> Result<Term> {
        if self.opaque.contains(&def) {
            return Ok(call);
        }
        let (body, unfolded) = (self.logic.definition(def).body, self.logic.unfold(call)?);
        if *self.logic.op(body) == Op::Ite
            && self.logic.subterms(body).into_iter().any(|inner| *self.logic.op(inner) == Op::Call(def))
        {
            let counter = self.logic.args(self.logic.args(unfolded)[0])[0];
            if number(self.logic, counter).is_none() {
                return Ok(call);
            }
        }
        self.rewrite(call, Step::Unfold(call), unfolded)
    }

    /// Goes on with `equal`, which the axiom equates with the term.
    pub(super) fn rewrite(&mut self, term: Term, axiom: Step, equal: Term) -> Result<Term> {
        self.gave_up |= self.trace.rewrites.len() >= MAX_REWRITES || self.nesting >= MAX_NESTED_REWRITES;
        if self.gave_up {
            return Ok(term);
        }
        self.trace.rewrites.insert(term, (axiom, equal));
        self.nesting += 1;
        let simple = self.simplify(equal);
        self.nesting -= 1;
        if self.gave_up {
            self.trace.rewrites.remove(&term);
            return Ok(term);
        }
        simple
    }
}
