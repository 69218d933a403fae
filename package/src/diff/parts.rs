//! Which claims, assumptions and parts of the program differ between two statements.

use super::meaning::{Fingerprint, Meanings};
use crate::claims::Stated;
use serde::Serialize;
use std::collections::{HashMap, HashSet};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum How {
    Added,
    Removed,
    Changed,
}

#[derive(Clone, Debug, Serialize)]
pub struct Change {
    /// `claim`, `assumption`, `program` or `requirement`.
    pub kind: &'static str,
    pub change: How,
    pub name: String,
    /// The two are equal if what changed is a definition or a type behind the text.
    pub old: Option<String>,
    pub new: Option<String>,
}

impl fmt::Display for Change {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let how = format!("{:?}", self.change).to_lowercase();
        match self.kind {
            "program" => write!(out, "program changed: {} {how}", self.name),
            kind => write!(out, "{kind} {how}: {}", self.name),
        }
    }
}

pub struct Part<Meaning> {
    pub name: String,
    pub text: Option<String>,
    pub meaning: Meaning,
}

/// Parts that mean the same cancel out, and the others pair up by name. Names may repeat.
pub fn changes<M: std::hash::Hash + Eq>(kind: &'static str, old: &[Part<M>], new: &[Part<M>]) -> Vec<Change> {
    fn only_in<'a, M: std::hash::Hash + Eq>(these: &'a [Part<M>], others: &[Part<M>]) -> Vec<&'a Part<M>> {
        let others: HashSet<_> = others.iter().map(|part| (&part.name, &part.meaning)).collect();
        these.iter().filter(|part| !others.contains(&(&part.name, &part.meaning))).collect()
    }
    let (gone, come) = (only_in(old, new), only_in(new, old));
    let mut unpaired: HashMap<&str, Vec<usize>> = HashMap::new();
    for (position, part) in gone.iter().enumerate().rev() {
        unpaired.entry(&part.name).or_default().push(position);
    }
    let change = |change, name: &str, old: Option<&Part<M>>, new: Option<&Part<M>>| {
        let [old, new] = [old, new].map(|part| part.and_then(|part| part.text.clone()));
        Change { kind, change, name: name.into(), old, new }
    };
    let mut changes = vec![];
    for part in come {
        changes.push(match unpaired.get_mut(&*part.name).and_then(Vec::pop) {
            Some(position) => change(How::Changed, &part.name, Some(gone[position]), Some(part)),
            None => change(How::Added, &part.name, None, Some(part)),
        });
    }
    let mut removed: Vec<usize> = unpaired.into_values().flatten().collect();
    removed.sort();
    changes.extend(removed.into_iter().map(|at| change(How::Removed, &gone[at].name, Some(gone[at]), None)));
    changes
}

fn parts(stated: &Stated) -> [Vec<Part<Fingerprint>>; 3] {
    let meanings = Meanings::new(stated);
    let claims = stated.claims().into_iter().map(|claim| Part {
        meaning: meanings.formula(&claim.terms, &claim.scope, &[]),
        name: claim.id,
        text: Some(claim.formula),
    });
    let assumptions = stated.assumptions().into_iter().map(|(word, text, term)| {
        let environment = stated.model.environment.as_ref().filter(|_| word == "environment");
        let modified = environment.map_or(&[][..], |environment| &environment.modifies);
        Part { name: word.into(), text: Some(text), meaning: meanings.formula(&[term], &[], modified) }
    });
    let program = meanings.program().into_iter().map(|(name, meaning)| Part { name, text: None, meaning });
    [claims.collect(), assumptions.collect(), program.collect()]
}

pub fn statement_changes(old: &Stated, new: &Stated) -> Vec<Change> {
    let sides = parts(old).into_iter().zip(parts(new));
    let kinds = ["claim", "assumption", "program"].into_iter().zip(sides);
    kinds.flat_map(|(kind, (old, new))| changes(kind, &old, &new)).collect()
}
