//! Writes a checked certificate as a self-contained Isabelle session, and has Isabelle build it.
//!
//! Nothing here is trusted: docs/isabelle.md says what a reader has to check instead.

mod base;
mod folder;
mod names;
mod plan;
mod process;
mod replay;
mod script;
mod session;
mod theory;
mod types;

pub use folder::write_folder;
pub use replay::{Failure, Isabelle, Outcome, Progress, ReplayError};
pub use session::{File, Session, base_files};
