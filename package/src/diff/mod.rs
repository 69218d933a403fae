//! Compares certificates and packages, to tell an evaluator what needs another look.

mod meaning;
mod parts;
mod wording;

pub use parts::Change;

use crate::claims::Stated;
use crate::requirements::Traced;
use crate::{Error, Result, audit, bag, with_large_stack};
use parts::{Part, changes, statement_changes};
use picert_checker::{Certificate, MAX_BYTES, Statement, Theorem, print};
use picert_frontend::Elaborated;
use serde::Serialize;
use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

/// After this a diff is still right, but no longer the shortest.
const DIFF_PATIENCE: Duration = Duration::from_secs(5);

/// In the order of how much there is to evaluate again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Identical,
    #[serde(rename = "proof only")]
    ProofOnly,
    Changed,
    Added,
    Removed,
}

#[derive(Debug, Serialize)]
pub struct Difference {
    pub name: String,
    pub status: Status,
    pub old_digest: Option<String>,
    pub new_digest: Option<String>,
    pub changes: Vec<Change>,
    /// Of the printed statements, in unified form.
    pub diff: String,
}

#[derive(Debug, Serialize)]
pub struct Comparison {
    /// Never `Added` or `Removed`.
    pub verdict: Status,
    pub certificates: Vec<Difference>,
    pub requirements: Vec<Change>,
}

type Named = (String, Theorem);

struct Side {
    theorems: Vec<Named>,
    /// `None` for a certificate on its own.
    requirements: Option<Vec<Part<String>>>,
}

fn read_certificate(path: &Path) -> Result<Theorem> {
    let bytes = bag::read_file(path, MAX_BYTES as u64);
    let bytes = bytes.map_err(|cause| Error::unusable(path, format!("cannot read it: {cause}")))?;
    let checked = Certificate::from_bytes(&bytes).and_then(picert_checker::check);
    checked.map_err(|cause| Error::refused(path, format!("invalid: {cause}")))
}

fn requirement_part(traced: &Traced) -> Part<String> {
    let (written, status) =
        (&traced.requirement, if traced.is_covered() { "covered" } else { "NOT covered" });
    let text = format!("{} [{}] {status}", written.text, written.claims.join("; "));
    Part { name: written.id.clone(), text: Some(text.clone()), meaning: text }
}

impl Side {
    /// Only what has been checked is compared.
    fn read(path: &Path) -> Result<Side> {
        if !path.is_dir() {
            let theorem = read_certificate(path)?;
            return Ok(Side { theorems: vec![(theorem.model().name.clone(), theorem)], requirements: None });
        }
        let audited = audit(path, None).map_err(|mut error| {
            for file in error.problems.iter_mut().filter_map(|problem| problem.file.as_mut()) {
                if Path::new(file) != path {
                    *file = format!("{}: {file}", path.display());
                }
            }
            error
        });
        let contents = audited?.contents;
        Ok(Side {
            requirements: Some(contents.requirements.iter().flatten().map(requirement_part).collect()),
            theorems: contents.entries.into_iter().map(|entry| (entry.name, entry.theorem)).collect(),
        })
    }
}

/// For each new certificate its old one: by name, or else by statement or by the model's name.
fn pair(old: &[Named], new: &[Named]) -> Vec<Option<usize>> {
    let keys: [fn(&Named) -> &str; 3] =
        [|named| &named.0, |named| named.1.digest(), |named| &named.1.model().name];
    let (mut partners, mut is_taken) = (vec![None; new.len()], vec![false; old.len()]);
    for key in keys {
        let mut groups: BTreeMap<&str, (Vec<usize>, Vec<usize>)> = BTreeMap::new();
        for at in (0..old.len()).filter(|&at| !is_taken[at]) {
            groups.entry(key(&old[at])).or_default().0.push(at);
        }
        for at in (0..new.len()).filter(|&at| partners[at].is_none()) {
            groups.entry(key(&new[at])).or_default().1.push(at);
        }
        for (olds, news) in groups.into_values() {
            if let (&[earlier], &[later]) = (&olds[..], &news[..]) {
                (partners[later], is_taken[earlier]) = (Some(earlier), true);
            }
        }
    }
    partners
}

fn difference(name: &str, old: Option<&Theorem>, new: Option<&Theorem>) -> Difference {
    let status = match (old, new) {
        (None, _) => Status::Added,
        (_, None) => Status::Removed,
        (Some(old), Some(new)) if old.digest() != new.digest() => Status::Changed,
        (Some(old), Some(new)) if old.certificate() != new.certificate() => Status::ProofOnly,
        _ => Status::Identical,
    };
    let (mut changes, mut diff) = (vec![], String::new());
    if let (Some(old), Some(new), Status::Changed) = (old, new, status) {
        changes = statement_changes(&Stated::of(old), &Stated::of(new));
        let (before, after) = (print::statement(old), print::statement(new));
        let lines = similar::TextDiff::configure().timeout(DIFF_PATIENCE).diff_lines(&before, &after);
        diff = lines.unified_diff().context_radius(2).header("old statement", "new statement").to_string();
    } else if matches!(status, Status::Added | Status::Removed) {
        changes = parts::changes("claim", &claim_parts(old), &claim_parts(new));
    }
    let [old_digest, new_digest] = [old, new].map(|side| side.map(|theorem| theorem.digest().into()));
    Difference { name: name.into(), status, old_digest, new_digest, changes, diff }
}

fn claim_parts(theorem: Option<&Theorem>) -> Vec<Part<()>> {
    let claims = theorem.into_iter().flat_map(|theorem| Stated::of(theorem).claims());
    claims.map(|claim| Part { name: claim.id, text: Some(claim.formula), meaning: () }).collect()
}

/// Each path is a certificate or a package.
pub fn compare_paths(old: &Path, new: &Path) -> Result<Comparison> {
    with_large_stack(|| {
        let (old, new) = (Side::read(old)?, Side::read(new)?);
        let both_single = old.requirements.is_none() && new.requirements.is_none();
        let partners = if both_single { vec![Some(0)] } else { pair(&old.theorems, &new.theorems) };
        let kept = new.theorems.iter().zip(&partners).map(|((name, theorem), partner)| {
            difference(name, partner.map(|at| &old.theorems[at].1), Some(theorem))
        });
        let removed = old.theorems.iter().enumerate().filter(|(at, _)| !partners.contains(&Some(*at)));
        let removed = removed.map(|(_, (name, theorem))| difference(name, Some(theorem), None));
        let certificates: Vec<Difference> = kept.chain(removed).collect();
        let tables = old.requirements.as_ref().zip(new.requirements.as_ref());
        let requirements = tables.map(|(old, new)| changes("requirement", old, new)).unwrap_or_default();
        let statuses = certificates.iter().map(|difference| difference.status);
        let worst = statuses.chain(requirements.first().map(|_| Status::Changed)).max();
        Ok(Comparison {
            verdict: worst.unwrap_or(Status::Identical).min(Status::Changed),
            certificates,
            requirements,
        })
    })
}

/// What a proof of the model would state.
pub fn model_statement(path: &Path, elaborated: &Elaborated) -> Result<Statement> {
    picert_certgen::statement(elaborated).map_err(|cause| Error::unusable(path, cause))
}

/// How a model's statement has moved away from a certificate's, if it has.
pub fn compare_with_model(certificate: &Path, statement: &Statement) -> Result<Option<Vec<Change>>> {
    with_large_stack(|| {
        let theorem = read_certificate(certificate)?;
        let stated = Stated::new(statement).map_err(|cause| Error::unusable(certificate, cause))?;
        Ok((theorem.digest() != statement.digest())
            .then(|| statement_changes(&Stated::of(&theorem), &stated)))
    })
}
