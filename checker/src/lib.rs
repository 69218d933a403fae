//! The trusted base of picert: it rechecks a certificate without search and prints what it says.
//!
//! Read `format` first, then `logic`, `evidence`, `rules` and `check`.

#[macro_use]
mod error;

pub mod evidence;
mod format;
mod logic;

pub use error::{Error, Reason, Result};
pub use format::*;
pub use logic::{Logic, MAX_DEPTH, Mark};
