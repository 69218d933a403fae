//! Certificates of each released format version. These files are never regenerated.

use crate::support::*;

#[test]
fn certificates_of_every_released_version_still_say_the_same() {
    let folder = root().join("tests/released");
    let mut certificates = files_below(&folder, "picert");
    // The stored packages have tests of their own.
    certificates.retain(|certificate| certificate.parent() == Some(&folder));
    assert!(!certificates.is_empty());
    for certificate in certificates {
        let run = Scratch::new().picert(&["show", certificate.to_str().unwrap()]);
        assert_eq!(run.code, 0, "{}", run.stderr);
        assert_eq!(run.stdout, std::fs::read_to_string(certificate.with_extension("txt")).unwrap());
    }
}
