//! Why a process is refused.

use super::{SourceFile, Span};
use picert_frontend::{Diagnostic, Rejection, RejectionKind, Severity};
use std::fmt;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// Unreadable or against the standard, with the number of the static-analysis rule if there is one.
    Invalid { rule: Option<u8> },
    /// Perhaps valid, but outside what the importer understands.
    Unsupported,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub kind: ErrorKind,
    /// The whole sentence, with the rule or the construct's name.
    pub message: String,
    pub span: Option<Span>,
    /// The file of the span, once [`Error::in_files`] has found it.
    pub file: Option<Box<SourceFile>>,
}

impl Error {
    pub fn invalid(span: Span, message: impl Into<String>) -> Error {
        Error { span: Some(span), ..Error::without_source(message) }
    }

    /// A breach of static-analysis rule `SA000<rule>`.
    pub fn rule(rule: u8, span: Span, message: impl fmt::Display) -> Error {
        let kind = ErrorKind::Invalid { rule: Some(rule) };
        Error { kind, ..Error::invalid(span, format!("{message} (rule SA{rule:05})")) }
    }

    /// `construct` is a noun phrase, such as "the function `sum`".
    pub fn unsupported(span: Span, construct: impl fmt::Display) -> Error {
        Error { kind: ErrorKind::Unsupported, ..Error::invalid(span, format!("unsupported: {construct}")) }
    }

    pub fn without_source(message: impl Into<String>) -> Error {
        Error { kind: ErrorKind::Invalid { rule: None }, message: message.into(), span: None, file: None }
    }

    /// Attaches the file that the span points into, unless one is attached already.
    pub fn in_files(mut self, files: &[SourceFile]) -> Error {
        if self.file.is_none() {
            self.file = self.span.and_then(|span| files.get(span.file)).cloned().map(Box::new);
        }
        self
    }

    /// The path, the line and the column.
    pub fn position(&self) -> Option<(&str, usize, usize)> {
        let (file, span) = (self.file.as_ref()?, self.span?);
        let (line, column) = file.line_column(span.start);
        Some((&file.path, line, column))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((path, line, column)) = self.position() {
            write!(out, "{path}:{line}:{column}: ")?;
        }
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<Error> for Rejection {
    fn from(error: Error) -> Rejection {
        let kind = match error.kind {
            ErrorKind::Invalid { .. } => RejectionKind::Unusable,
            ErrorKind::Unsupported => RejectionKind::Unavailable,
        };
        let span = error.span.filter(|_| error.file.is_some());
        let labels = span.map(|span| (Span { file: 0, ..span }, String::new())).into_iter().collect();
        let diagnostic =
            Diagnostic { severity: Severity::Error, message: error.message, labels, notes: vec![] };
        let files = error.file.map(|file| *file).into_iter().collect();
        Rejection { files, diagnostics: vec![diagnostic], kind }
    }
}
