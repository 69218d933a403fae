//! Runs small instances of a model by the small-step semantics, in search of a violation.
//!
//! Nothing here uses the proof rules, so the explorer is an oracle for their soundness.

#![allow(dead_code, unused_imports)]

mod eval;
mod sizes;
mod solve;
mod witness;

pub use witness::witnesses;
