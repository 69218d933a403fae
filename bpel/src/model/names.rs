//! Names of the model language, made from any text.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::sync::Arc;

/// A legal name, which [`Declarations`](super::Declarations) hands out only once.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(Arc<str>);

impl Name {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// Reserved words, built-in functions and types, and words that start a statement or a clause.
const AVOIDED: &str = "true false none some if then else forall exists bool int map list option let in \
    the len head tail cons push contains distinct remove old result skip while for await atomic assert use \
    return var throw try catch guard havoc invariant decreases pre post when rely guar choose join loop do";

/// Leaves room in the language's 256 characters for the several parts of an event's name.
const LONGEST_WORD: usize = 56;

/// The ASCII letters and digits of `text`, with one `_` for each run of other ASCII characters and the
/// code of each character beyond ASCII. It neither starts nor ends with `_`, and may be empty.
pub(super) fn word(text: &str) -> String {
    let mut word = String::new();
    for character in text.chars() {
        if word.len() >= LONGEST_WORD {
            break;
        } else if character.is_ascii_alphanumeric() {
            word.push(character);
        } else if !character.is_ascii() {
            word += &format!("u{:04X}", character as u32);
        } else if !word.is_empty() && !word.ends_with('_') {
            word.push('_');
        }
    }
    word.truncate(LONGEST_WORD);
    word.trim_end_matches('_').to_string()
}

/// Different requests get different names, however alike their hints.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    taken: HashSet<Name>,
    last_suffix: HashMap<String, usize>,
}

impl Names {
    pub fn fresh(&mut self, hint: &str) -> Name {
        let mut stem = word(hint);
        if !stem.starts_with(|first: char| first.is_ascii_alphabetic()) {
            stem.insert(0, 'x');
        }
        let avoided = AVOIDED.split_whitespace().any(|keyword| keyword == stem);
        let suffix = self.last_suffix.entry(stem.clone()).or_insert(usize::from(avoided));
        loop {
            *suffix += 1;
            let name =
                Name(if *suffix == 1 { stem.as_str().into() } else { format!("{stem}_{suffix}").into() });
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
