//! What the prover is asked, and what it answers.

use num_bigint::BigInt;
use picert_checker::{Def, Literal, Step, Term, Var};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// Formulas to be shown contradictory. Their free variables are arbitrary but fixed.
    pub givens: &'a [Literal],
    /// How many of the last givens are the negated goal. Search may start from them.
    pub goals: usize,
    /// Definitions that are never unfolded.
    pub opaque: &'a [Def],
    /// The user's triggers, under the first variable that the quantifier binds. A trigger is a
    /// list of terms that must all match, each a path of argument positions from the body.
    pub triggers: &'a BTreeMap<Var, Vec<Vec<Vec<usize>>>>,
    pub effort: Effort,
}

/// Limits count steps, never time, so that verdicts repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// For a first attempt that may well lack a hypothesis.
    Quick,
    Full,
}

#[derive(Clone, Debug)]
pub enum Outcome {
    /// Steps whose last yields the empty clause, and all of which that one needs. In hints, `i`
    /// below the number of givens is the unit clause of given `i`; these steps follow on.
    /// Their fresh variables are new entries of the `Logic`.
    Refuted(Vec<Step>),
    /// The integer terms of the givens with their values in the last candidate model, if the
    /// search ended with one.
    Unknown(BTreeMap<Term, BigInt>),
}
