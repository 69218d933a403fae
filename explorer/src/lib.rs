//! Runs small instances of a model by the small-step semantics, in search of a violation.
//!
//! Nothing here uses the proof rules, so the explorer is an oracle for their soundness. Read
//! `eval` first, then `machine`, `search` and `explore`.

mod analysis;
mod counterexample;
mod eval;
mod explore;
mod instances;
mod machine;
mod options;
mod program;
mod report;
mod search;
mod sizes;
mod solve;
mod witness;

pub use counterexample::{Counterexample, counterexample};
pub use eval::{Change, Valuation, with_deep_stack};
pub use explore::explore;
pub use options::{Options, Unusable};
pub use report::*;
pub use witness::witnesses;
