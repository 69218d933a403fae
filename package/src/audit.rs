//! Audits a package: derives it again from its inputs, and compares every byte.

use crate::bag::{self, Files};
use crate::format1::{self, Contents};
use crate::signature::Signature;
use crate::{Error, Problem, PublicKey, Result, with_large_stack};
use std::path::Path;

/// With the id of the key.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Signed {
    No,
    /// The auditor supplied no key.
    Unchecked(String),
    Verified(String),
}

/// A package that passed.
pub struct Audit {
    pub contents: Contents,
    pub signed: Signed,
    pub files: usize,
    /// The SHA-256 of the tag manifest, which stands for the whole package.
    pub fingerprint: String,
}

pub fn audit(folder: &Path, key: Option<&PublicKey>) -> Result<Audit> {
    let files = bag::read(folder)?;
    let fingerprint = bag::sha256(&files[bag::TAG_MANIFEST]);
    match (check_signature(&files, key), with_large_stack(|| derive_again(&files))) {
        (Ok(signed), contents) => Ok(Audit { contents: contents?, signed, files: files.len(), fingerprint }),
        // A signature does not tell which file was edited.
        (Err(cause), contents) => {
            let mut error = Error::refused(bag::SIGNATURE, cause);
            error.problems.extend(contents.err().into_iter().flat_map(|other| other.problems));
            Err(error)
        }
    }
}

fn derive_again(files: &Files) -> Result<Contents> {
    let contents = format1::open(format1::read_index(files)?, files)?;
    let mut expected = contents.payload();
    // From the files as they are, or its count of bytes would echo each change elsewhere.
    expected.extend(bag::description(files, format1::BAG_FIELDS));
    Error::unless_empty(differences(&expected, files)).map(|()| contents)
}

fn check_signature(files: &Files, key: Option<&PublicKey>) -> std::result::Result<Signed, String> {
    let parse = |bytes: &Vec<u8>| {
        Signature::parse(bytes).ok_or("not a minisign signature, or its untrusted comment was changed")
    };
    match (files.get(bag::SIGNATURE).map(parse).transpose()?, key) {
        (None, None) => Ok(Signed::No),
        (None, Some(_)) => Err("missing: the package is not signed".into()),
        (Some(signature), None) => Ok(Signed::Unchecked(signature.key_id())),
        (Some(signature), Some(key)) => {
            key.verify(&files[bag::TAG_MANIFEST], &signature).map(|()| Signed::Verified(key.id()))
        }
    }
}

fn differences(expected: &Files, found: &Files) -> Vec<Problem> {
    let wrong = expected.iter().filter_map(|(path, wanted)| match found.get(path) {
        None => Some(Problem::new(path, "missing")),
        Some(bytes) if bytes == wanted => None,
        Some(bytes) => {
            let same = bytes.iter().zip(wanted).take_while(|(a, b)| a == b);
            let line = 1 + same.filter(|(byte, _)| **byte == b'\n').count();
            Some(Problem::new(
                path,
                format!("changed: from line {line} on, it is not what the package's inputs give"),
            ))
        }
    });
    let extra = found.keys().filter(|path| path.starts_with(bag::PAYLOAD) && !expected.contains_key(*path));
    wrong.chain(extra.map(|path| Problem::new(path, "extra: it is no part of this package"))).collect()
}
