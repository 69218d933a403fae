//! Parses XPath 1.0.

mod lexer;
mod parser;

pub use lexer::is_ncname;
pub use parser::parse;

use crate::process::{Expr, QName, Result};

/// No expression's tree is deeper.
pub const MAX_DEPTH: usize = 100;

/// What the names in an expression mean at the place where it stands.
pub trait Names {
    fn namespace(&self, prefix: &str) -> Option<String>;

    /// `name` is all that follows the `$`.
    fn variable(&mut self, name: &str) -> Result<Expr>;

    /// A call of a function outside the core library. `written` is its name in the text.
    fn call(&mut self, name: QName, written: &str, arguments: Vec<Expr>) -> Result<Expr>;
}
