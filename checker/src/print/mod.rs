//! Says what a certificate says. The parser is not trusted, so this text is what an auditor reads.

mod derivation;
mod names;
mod statement;
mod terms;

pub use derivation::derivation;
pub use statement::{assumptions, claims, statement};
pub use terms::Printer;
