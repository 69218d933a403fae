//! What the caller may choose.

use num_bigint::BigInt;
use picert_checker::Term;
use std::collections::BTreeMap;

/// Whatever is left out, the explorer chooses. The same options always give the same report.
#[derive(Clone, Debug)]
pub struct Options {
    /// The number of elements of declared types, by name.
    pub sizes: BTreeMap<String, usize>,
    /// The values of integer constants, by name. A map of integers gets the value everywhere.
    pub constants: BTreeMap<String, BigInt>,
    /// The values to try for integer parameters, under `parameter` or `event.parameter`. A field
    /// of a record parameter is `parameter.field`.
    pub parameters: BTreeMap<String, Vec<BigInt>>,
    /// How many instances run of a component that has very many.
    pub instances: Option<usize>,
    /// Events that are never triggered.
    pub without: Vec<String>,
    /// A state to look for. The search ends when it is reached.
    pub goal: Option<Term>,
    /// The budget for all instances together. Costly states count as several.
    pub states: usize,
    /// Whether a reduced search runs beside the plain one.
    pub reduce: bool,
}

pub const MAX_SIZE: usize = 64;
pub const MAX_STATES: usize = 200_000_000;

impl Default for Options {
    fn default() -> Options {
        Options {
            sizes: BTreeMap::new(),
            constants: BTreeMap::new(),
            parameters: BTreeMap::new(),
            instances: None,
            without: vec![],
            goal: None,
            states: 2_000_000,
            reduce: true,
        }
    }
}

impl Options {
    /// For use after a failed proof.
    pub fn short() -> Options {
        Options { states: 400_000, ..Options::default() }
    }
}

/// Why the options do not fit the model, or the model is too large to run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unusable(pub String);

impl std::fmt::Display for Unusable {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Unusable {}

impl From<picert_checker::Error> for Unusable {
    fn from(error: picert_checker::Error) -> Unusable {
        Unusable(error.message)
    }
}
