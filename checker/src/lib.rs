//! The trusted base of picert: it rechecks a certificate without search and prints what it says.
//!
//! Read `format` first, then `check`, which calls everything else in order.

#[macro_use]
mod error;

mod agenda;
mod check;
pub mod command;
pub mod evidence;
mod format;
mod logic;
mod outline;
pub mod print;
pub mod rules;
mod witness;

pub use agenda::{Agenda, Obligation, Origin};
pub use check::{Theorem, check, check_bytes};
pub use error::{Error, Reason, Result};
pub use format::*;
pub use logic::{Logic, MAX_DEPTH, Mark};
pub use outline::Outline;
pub use witness::witness_formulas;
