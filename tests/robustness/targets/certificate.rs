//! The bytes are a certificate.

use picert_checker::{Result, Theorem, check_bytes, print};

pub fn run(bytes: &[u8]) -> String {
    judge(bytes).map_or_else(|error| format!("{:?}", error.reason), |_| "valid".into())
}

/// Checks the certificate, and if it is valid, shows and exports it.
pub fn judge(bytes: &[u8]) -> Result<Theorem> {
    let theorem = check_bytes(bytes).inspect_err(|error| {
        assert!(error.message.len() < 2000 && !error.message.contains(char::is_control), "{error:?}");
    })?;
    assert_eq!(theorem.certificate().to_bytes(), bytes);
    let lines = [print::claims(&theorem), print::assumptions(&theorem)].concat();
    assert!(lines.iter().all(|line| line.chars().all(|c| matches!(c, ' '..='~'))));
    assert!(print::statement(&theorem).starts_with("model "));
    assert!(print::derivation(&theorem).starts_with("RG-Invariant"));
    picert_isabelle::Session::new(&theorem).map(|_| theorem)
}
