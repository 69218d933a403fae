//! Requirements, and which proved claims answer them.

mod table;

pub use table::read_table;

use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashMap};

/// As the sender wrote it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Requirement {
    pub id: String,
    pub text: String,
    pub claims: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// The positions of a certificate in the package, and of a claim in it.
    Proved(usize, usize),
    NoSuchClaim,
    /// The full names of the claims that it could mean.
    Ambiguous(Vec<String>),
}

#[derive(Clone, Debug)]
pub struct Traced {
    pub requirement: Requirement,
    /// One for each claim that it cites.
    pub coverage: Vec<Coverage>,
}

impl Traced {
    /// Why it is not covered. One wrong citation is enough, as that claim may be the one that matters.
    pub fn gaps(&self) -> Vec<String> {
        if self.coverage.is_empty() {
            return vec!["it cites no claim".into()];
        }
        let gap = |(cited, coverage): (&String, &Coverage)| match coverage {
            Coverage::Proved(..) => None,
            Coverage::NoSuchClaim => Some(format!("there is no claim `{cited}`")),
            Coverage::Ambiguous(names) => Some(format!("`{cited}` could mean {}", names.join(" or "))),
        };
        self.requirement.claims.iter().zip(&self.coverage).filter_map(gap).collect()
    }

    pub fn is_covered(&self) -> bool {
        self.gaps().is_empty()
    }
}

/// What a requirement can cite of one certificate.
pub struct Citable<'a> {
    pub certificate: &'a str,
    pub model: &'a str,
    pub claims: Vec<&'a str>,
}

/// More candidates than this tell a reader nothing new.
const CANDIDATES_SHOWN: usize = 4;

/// `Model.task.feed.pre` and `Model: task.feed pre` are the same words.
fn words(name: &str) -> Vec<&str> {
    name.split(|c: char| c.is_whitespace() || matches!(c, '.' | ':' | '/'))
        .filter(|word| !word.is_empty())
        .collect()
}

/// A claim's name without its kind, and an event's also without its component.
fn abbreviations<'a>(id: &'a [&'a str]) -> Vec<&'a [&'a str]> {
    match id {
        ["event", _, ..] => vec![&id[1..], &id[2..]],
        [_, _, ..] => vec![&id[1..]],
        _ => vec![],
    }
}

pub fn trace(requirements: &[Requirement], certificates: &[Citable]) -> Vec<Traced> {
    let mut meanings: HashMap<String, BTreeSet<(usize, usize)>> = HashMap::new();
    for (position, Citable { certificate, model, claims }) in certificates.iter().enumerate() {
        let stem = certificate.rsplit('/').next().unwrap_or(certificate);
        let files = [*certificate, stem]
            .map(|name| ["", ".picert", ".pic", ".bpel"].map(|end| name.to_owned() + end));
        let owners: Vec<&str> = files.iter().flatten().map(String::as_str).chain(["", model]).collect();
        let reserved: Vec<&str> = claims.iter().copied().filter(|id| !id.contains(' ')).collect();
        for (number, claim) in claims.iter().enumerate() {
            let id = words(claim);
            // An invariant may be called `final`, and must not hide the claim of that name.
            let is_free = |short: &&[&str]| !matches!(short, [word] if reserved.contains(word));
            for form in abbreviations(&id).into_iter().filter(is_free).chain([&id[..]]) {
                for owner in &owners {
                    meanings
                        .entry([&words(owner), form].concat().join(" "))
                        .or_default()
                        .insert((position, number));
                }
            }
        }
    }
    let full_name = |&(position, number): &(usize, usize)| {
        format!("`{}: {}`", certificates[position].certificate, certificates[position].claims[number])
    };
    let resolve = |cited: &String| match meanings.get(&words(cited).join(" ")) {
        None => Coverage::NoSuchClaim,
        Some(found) => match found.first() {
            Some(&(position, number)) if found.len() == 1 => Coverage::Proved(position, number),
            _ => Coverage::Ambiguous(found.iter().take(CANDIDATES_SHOWN).map(full_name).collect()),
        },
    };
    let traced = |requirement: &Requirement| Traced {
        coverage: requirement.claims.iter().map(resolve).collect(),
        requirement: requirement.clone(),
    };
    requirements.iter().map(traced).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resolve(cited: &str) -> Coverage {
        let claims = vec!["invariant safe", "invariant final", "final", "event task.feed post"];
        let certificates = [
            Citable { certificate: "a/lock", model: "Lock", claims },
            Citable { certificate: "b/lock", model: "Other", claims: vec!["invariant safe"] },
        ];
        let requirement = Requirement { id: "R".into(), text: String::new(), claims: vec![cited.into()] };
        trace(&[requirement], &certificates).remove(0).coverage.remove(0)
    }

    #[test]
    fn a_claim_goes_by_any_name_that_fits_no_other() {
        for cited in ["Lock.safe", "a/lock: invariant safe", "a/lock.picert:safe"] {
            assert_eq!(resolve(cited), Coverage::Proved(0, 0), "{cited}");
        }
        for cited in ["feed.post", "task.feed post", "Lock: event task.feed post"] {
            assert_eq!(resolve(cited), Coverage::Proved(0, 3), "{cited}");
        }
        assert_eq!(resolve("invariant final"), Coverage::Proved(0, 1));
        assert_eq!(resolve("final"), Coverage::Proved(0, 2));
    }

    #[test]
    fn no_claim_is_guessed() {
        let both = ["`a/lock: invariant safe`", "`b/lock: invariant safe`"].map(String::from);
        assert_eq!(resolve("safe"), Coverage::Ambiguous(both.to_vec()));
        assert_eq!(resolve("lock.safe"), Coverage::Ambiguous(both.to_vec()));
        for cited in ["Other.final", "Safe", "feed.pre", "Lock", ".", "guarantee"] {
            assert_eq!(resolve(cited), Coverage::NoSuchClaim, "{cited}");
        }
    }
}
