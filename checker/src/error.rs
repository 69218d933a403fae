//! Why a certificate is rejected.

use std::fmt;

/// The part of the checker that objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The bytes are not a certificate.
    Encoding,
    /// An index points outside its table, or forwards.
    Reference,
    /// Something is larger or deeper than the checker allows.
    Limit,
    Name,
    Sort,
    /// A variable stands where it may not, or is not fresh.
    Scope,
    Termination,
    Rule,
    Evidence,
    Witness,
    /// The statement is not the expected one.
    Digest,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub reason: Reason,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Says where the error arose.
    pub fn within(mut self, place: impl fmt::Display) -> Error {
        self.message = format!("{place}: {}", self.message);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

macro_rules! reject {
    ($reason:ident, $($message:tt)+) => {
        return Err($crate::Error { reason: $crate::Reason::$reason, message: format!($($message)+) })
    };
}

macro_rules! require {
    ($condition:expr, $($rest:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            reject!($($rest)+);
        }
    };
}

/// Looks up an index that a certificate supplied.
pub(crate) fn lookup<'a, T>(table: &'a [T], index: u32, what: &str) -> Result<&'a T> {
    match table.get(index as usize) {
        Some(entry) => Ok(entry),
        None => reject!(Reference, "{what} {index} is not defined at this point"),
    }
}
