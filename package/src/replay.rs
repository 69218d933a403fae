//! Has Isabelle prove a package's claims.

use crate::format1::{Contents, Entry, certificate_path};
use crate::{Error, Result};
use picert_isabelle::{Failure, Isabelle, Outcome, Progress, Session};

/// Gives Isabelle's version. It reads this picert's theories and export, and no file of the package.
pub fn replay(contents: &Contents, progress: impl FnMut(Progress)) -> Result<String> {
    let isabelle = Isabelle::find().map_err(Error::unavailable)?;
    let export = |entry: &Entry| {
        Session::new(&entry.theorem).map_err(|cause| Error::refused(certificate_path(&entry.name), cause))
    };
    let sessions = contents.entries.iter().map(export).collect::<Result<Vec<Session>>>()?;
    match isabelle.replay(&sessions, progress).map_err(Error::unavailable)? {
        Outcome::Proved => Ok(isabelle.version),
        Outcome::Rejected(Failure { session, place, message, .. }) => {
            let name = contents.entries.get(session).map_or("*", |entry| &entry.name);
            Err(Error::refused(certificate_path(name), format!("Isabelle fails at {place}:\n{message}")))
        }
    }
}
