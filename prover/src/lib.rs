//! A prover for first-order logic with equality and integers, whose answers are evidence steps.

mod problem;

pub use problem::*;
