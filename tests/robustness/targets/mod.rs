//! What the fuzzers in fuzz/ and the seeded tests run. Each target takes any bytes, panics on
//! a defect, and otherwise says how the input was judged.

pub mod certificate;
mod edits;
pub mod kernel;
pub mod model;
pub mod process;
