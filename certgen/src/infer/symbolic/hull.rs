//! Bounds that hold in every case of a merge. They follow from its disjunction, but spare the
//! prover a visit to each path through a row of merges.

use super::Facts;
use super::linear::Linear;
use num_bigint::{BigInt, Sign};
use picert_checker::*;

/// Bounds on an integer that equals one of the values, each under its own facts: outright, and
/// relative to the summands that all values share.
pub fn common_bounds(logic: &mut Logic, merged: Term, cases: &[(Term, &Facts)]) -> Result<Vec<Term>> {
    let values: Vec<Linear> = cases.iter().map(|case| Linear::of(logic, case.0)).collect();
    let mut shared = Linear { multiples: values[0].multiples.clone(), constant: BigInt::ZERO };
    shared
        .multiples
        .retain(|term, factor| values.iter().all(|value| value.multiples.get(term) == Some(factor)));
    let relative = (!shared.multiples.is_empty()).then(|| shared.negated());
    let mut bounds = vec![];
    for offset in relative.into_iter().chain([Linear::default()]) {
        for orient in [Linear::negated, std::convert::identity] {
            let each = values
                .iter()
                .zip(cases)
                .map(|(value, case)| most(logic, &orient(offset.clone().plus(value)), case.1));
            if let Some(limit) =
                each.collect::<Option<Vec<BigInt>>>().and_then(|limits| limits.into_iter().max())
            {
                bounds.push(
                    orient(Linear::of(logic, merged).plus(&offset)).shifted(-limit).at_most_zero(logic)?,
                );
            }
        }
    }
    Ok(bounds)
}

fn most(logic: &Logic, sum: &Linear, facts: &Facts) -> Option<BigInt> {
    sum.multiples.iter().try_fold(sum.constant.clone(), |total, (&term, factor)| {
        let (least, most) = facts.range(logic, term);
        Some(total + factor * if factor.sign() == Sign::Plus { most? } else { least? })
    })
}
