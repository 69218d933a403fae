//! Why a package is not written or not accepted.

use crate::text::printable;
use serde::Serialize;
use std::fmt;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The evidence does not hold.
    Refused,
    Unusable,
    /// It needs an outside tool, or a later picert.
    Unavailable,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Problem {
    pub file: Option<String>,
    pub message: String,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub kind: Kind,
    /// At least one.
    pub problems: Vec<Problem>,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Problem {
    pub(crate) fn new(file: impl AsRef<Path>, message: impl fmt::Display) -> Problem {
        Problem { file: Some(file.as_ref().display().to_string()), message: message.to_string() }
    }

    pub(crate) fn of_kind(self, kind: Kind) -> Error {
        Error { kind, problems: vec![self] }
    }
}

/// Neither a name nor a message can forge a line of the output: further lines are indented.
impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(out, "{}: ", printable(file))?;
        }
        out.write_str(&self.message.lines().map(printable).collect::<Vec<String>>().join("\n    "))
    }
}

impl Error {
    pub(crate) fn refused(file: impl AsRef<Path>, message: impl fmt::Display) -> Error {
        Problem::new(file, message).of_kind(Kind::Refused)
    }

    pub(crate) fn unusable(file: impl AsRef<Path>, message: impl fmt::Display) -> Error {
        Problem::new(file, message).of_kind(Kind::Unusable)
    }

    pub(crate) fn unavailable(message: impl fmt::Display) -> Error {
        Problem { file: None, message: message.to_string() }.of_kind(Kind::Unavailable)
    }

    /// Refuses if there is any problem.
    pub(crate) fn unless_empty(mut problems: Vec<Problem>) -> Result<()> {
        problems.sort();
        problems.dedup();
        if problems.is_empty() { Ok(()) } else { Err(Error { kind: Kind::Refused, problems }) }
    }
}
