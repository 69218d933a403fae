//! From text to a syntax tree. Keywords are told from names by what follows them.

mod cursor;
mod declarations;
mod expressions;
mod lexer;
mod statements;
mod tree;

pub use tree::*;

use crate::diagnostic::Report;

/// The declarations that could be read; the report has the errors in the others.
pub fn parse(file: usize, text: &str, report: &mut Report) -> Vec<Item> {
    match lexer::tokens(file, text, report) {
        Some(tokens) => cursor::Parser::new(text, tokens, report).file(),
        None => vec![],
    }
}
