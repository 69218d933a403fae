//! A prover for first-order logic with equality and integers, whose answers are evidence steps.
//!
//! Read `search` first. `theories` and `quantifiers` feed it clauses, each with the means to
//! justify it, and `evidence` turns those that a refutation needed into steps.

mod evidence;
mod problem;
mod quantifiers;
mod search;
mod structures;
mod theories;

pub use problem::*;

use picert_checker::Logic;
use search::Solver;

/// Tries to derive a contradiction from the givens. A failed attempt leaves `logic` as it was.
pub fn refute(logic: &mut Logic, problem: &Problem) -> Outcome {
    let mark = logic.mark();
    let mut solver = Solver::new(logic, problem);
    match solver.search().and_then(|empty| solver.evidence(empty)) {
        Some(steps) => Outcome::Refuted(steps),
        None => {
            let values = std::mem::take(&mut solver.candidate);
            logic.truncate(mark);
            Outcome::Unknown(values)
        }
    }
}
