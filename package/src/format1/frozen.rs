//! Pins format 1 on the stored certificates, which use more of the language than the stored package.

use super::*;
use crate::releases::{self, Part};
use std::path::Path;

const PINNED: [(&str, &str); 3] = [
    ("v1_fork_join_sum", "f88bab34134e11ba855b4a1c5f4762610044a4bb296b8127d6c148bb6ad2a7b2"),
    ("v1_free_block", "be140b40d07561032c349b40a0ae3ab717b48c14fa3b98bf748df4e314bbea31"),
    ("v1_watchdog", "20be1678d1115550011c6b1b96d61697c870004c9649ca65428e1603def08f22"),
];

/// The digest of all that is derived from one certificate.
fn rendering(name: &str) -> String {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../tests/released/{name}.picert"));
    let (bytes, theories) = (std::fs::read(stored).unwrap(), Part::Theories.own_files());
    let index = Index {
        format: FORMAT,
        tools: Tools::default(),
        certificates: vec![Listed {
            name: name.into(),
            sha256: bag::sha256(&bytes),
            model: None,
            spec: None,
        }],
        requirements: None,
        models: Default::default(),
        theories: bag::hashes(&theories),
        checker: None,
    };
    let inputs = bag::within(THEORIES, theories).chain([(certificate_path(name), bytes)]).collect();
    let mut contents = open(index, &inputs).unwrap();
    // The theories may change within a format.
    contents.index.theories.clear();
    contents.verified.clear();
    releases::digest(&bag::hashes(&contents.payload()))
}

#[test]
fn the_stored_certificates_render_as_they_did() {
    let found = PINNED.map(|(name, _)| (name, crate::with_large_stack(|| Ok(rendering(name))).unwrap()));
    let pinned = PINNED.map(|(name, digest)| (name, digest.to_owned()));
    assert_eq!(found, pinned, "format 1 is frozen; see Compatibility in docs/packages.md");
}
