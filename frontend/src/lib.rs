//! Reads a model: parses it, checks its types and lowers it to the checker's terms and commands.

mod elaborated;

pub use elaborated::*;
