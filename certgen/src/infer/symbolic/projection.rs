//! Drops what a path condition says of values that are gone, where that loses nothing.

use super::facts::solve;
use super::linear::Linear;
use super::{Facts, connected};
use crate::infer::Set;
use num_bigint::Sign;
use picert_checker::*;
use std::collections::BTreeSet;

/// What satisfiable literals say of the constants and the `needed` symbols.
pub fn project(
    logic: &mut Logic,
    opaque: &Set<Def>,
    literals: &BTreeSet<Literal>,
    mut needed: Set<Var>,
) -> Result<BTreeSet<Literal>> {
    let mentioned: BTreeSet<Var> = literals.iter().flat_map(|l| logic.free_vars(l.term())).copied().collect();
    needed.extend(mentioned.iter().filter(|&&var| logic.kind(var) == Kind::Constant));
    let gone: Vec<Var> = mentioned.into_iter().filter(|var| !needed.contains(var)).collect();
    if gone.is_empty() {
        return Ok(literals.clone());
    }
    let mut kept: BTreeSet<Literal> =
        connected(logic, literals.iter().copied(), needed, |_| true).into_iter().collect();
    for var in gone {
        let (about, rest): (BTreeSet<Literal>, _) = kept.iter().partition(|l| logic.mentions(l.term(), var));
        if let Some(consequences) = eliminate(logic, &about, var)?.filter(|_| !about.is_empty()) {
            let mut facts = Facts::of(logic, &rest);
            // A new pin would have to be applied to the store too, so such a step is not taken.
            let pins = facts.pins.len();
            for consequence in consequences {
                facts.add(logic, opaque, consequence, &[])?;
            }
            if facts.pins.len() == pins {
                kept = facts.literals;
            }
        }
    }
    Ok(kept)
}

/// Formulas without the variable that say as much as the literals, and are no more of them.
fn eliminate(logic: &mut Logic, literals: &BTreeSet<Literal>, var: Var) -> Result<Option<Vec<Term>>> {
    if let (Some(&only), 1) = (literals.first(), literals.len())
        && solve(logic, only, &[var])?.is_some()
    {
        return Ok(Some(vec![]));
    }
    let (mut uppers, mut lowers) = (vec![], vec![]);
    for literal in literals {
        let (Op::Le, &[sum, limit]) = (logic.op(literal.term()), logic.args(literal.term())) else {
            return Ok(None);
        };
        let excess = Linear::difference(logic, sum, limit);
        let at_most_zero = if literal.is_positive() { excess } else { excess.negated().shifted(1) };
        match at_most_zero.unit_factor(logic, var) {
            Some(Sign::Plus) => uppers.push(at_most_zero),
            Some(_) => lowers.push(at_most_zero),
            None => return Ok(None),
        }
    }
    if uppers.len() * lowers.len() > literals.len() {
        return Ok(None);
    }
    let sums = uppers.iter().flat_map(|upper| lowers.iter().map(|lower| upper.clone().plus(lower)));
    sums.map(|sum| sum.at_most_zero(logic)).collect::<Result<Vec<Term>>>().map(Some)
}
