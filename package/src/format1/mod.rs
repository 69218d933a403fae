//! Package format 1: which files a package holds, and their exact bytes.
//!
//! This is frozen, and so is what it gets from the statement printer, the exporter and the front
//! ends. docs/packages.md says what to do when one of those has to change.

#[cfg(test)]
mod frozen;
mod index;
mod inputs;
mod notes;
mod report;

pub use index::{Index, Listed, Tools, is_name_character};
pub use inputs::open;

use crate::bag::{self, Files};
use crate::claims::Claim;
use crate::requirements::Traced;
use crate::source::Source;
use crate::{Error, Result};
use picert_checker::{Theorem, print};
use picert_isabelle::Session;
use std::collections::HashSet;

pub const FORMAT: u64 = 1;
pub const BAG_FIELDS: &str =
    "External-Description: Evidence from picert. Start with data/README.txt.\nPicert-Package-Format: 1\n";

/// Every format has this file, with a number `format` in it.
pub const INDEX: &str = "data/package.json";
pub const REPORT: &str = "data/report.html";
pub const MODELS: &str = "data/models/";
pub const THEORIES: &str = "data/isabelle/theories/";
pub const CHECKER: &str = "data/checker/";

/// A checked certificate, with the model that states the same.
pub struct Entry {
    pub name: String,
    pub theorem: Theorem,
    pub claims: Vec<Claim>,
    pub(crate) listed: Listed,
    pub(crate) source: Option<Source>,
    pub(crate) session: Session,
}

/// A package whose inputs have been checked.
pub struct Contents {
    pub entries: Vec<Entry>,
    /// `None` without a table.
    pub requirements: Option<Vec<Traced>>,
    pub(crate) index: Index,
    /// The inputs, and the checker's unpacked dependencies.
    verified: Files,
}

pub fn certificate_path(name: &str) -> String {
    format!("data/certificates/{name}.picert")
}

impl Entry {
    /// Its path in the package.
    pub fn model_path(&self) -> Option<String> {
        self.listed.model.as_ref().map(|path| format!("{MODELS}{path}"))
    }

    pub fn assumptions(&self) -> Vec<String> {
        print::assumptions(&self.theorem)
    }

    fn statement(&self) -> String {
        format!("// digest {}\n{}", self.theorem.digest(), print::statement(&self.theorem))
    }

    /// The sessions share one copy of the theories.
    fn session_files(&self) -> Files {
        let own = self.session.files().into_iter();
        let own = own.filter(|file| file.path != "ROOTS" && !file.path.starts_with("theories/"));
        own.map(|file| (file.path, file.text.into())).collect()
    }
}

impl Contents {
    pub fn has_checker(&self) -> bool {
        self.index.checker.is_some()
    }

    /// The Isabelle that the sender says replayed the certificates.
    pub fn replayed_with(&self) -> Option<&str> {
        self.index.tools.isabelle.as_deref()
    }

    /// What in the package an audit cannot confirm.
    pub fn senders_word(&self) -> Vec<&'static str> {
        let lines = [
            (true, "the versions of the sender's tools, in data/tools.txt"),
            (self.replayed_with().is_some(), "that the sender ran Isabelle, as data/replay.log says"),
            (self.requirements.is_some(), "the requirements, and that the claims they cite answer them"),
            (true, "names, comments and proof hints in the models, and a signature's trusted comment"),
        ];
        lines.into_iter().filter(|line| line.0).map(|line| line.1).collect()
    }

    /// Every file below `data/`.
    pub(crate) fn payload(&self) -> Files {
        let mut files = self.verified.clone();
        let (mut roots, mut statements) = (String::from("theories\n"), HashSet::new());
        for entry in &self.entries {
            let folder = format!("sessions/{}", entry.name);
            files.insert(format!("data/statements/{}.txt", entry.name), entry.statement().into());
            files.extend(bag::within(&format!("data/isabelle/{folder}/"), entry.session_files()));
            // Two proofs of one statement have sessions of one name, which Isabelle refuses. That name
            // has too little of the digest to tell statements apart.
            if statements.insert(entry.theorem.digest()) {
                roots += &format!("{folder}\n");
            }
        }
        let texts = [
            ("data/isabelle/ROOTS", Some(roots)),
            ("data/README.txt", Some(notes::instructions(self))),
            ("data/tools.txt", Some(notes::tools(self))),
            ("data/replay.log", notes::replay_log(self)),
            ("data/requirements.csv", notes::requirements(self)),
            (REPORT, Some(report::render(self))),
        ];
        files.extend(texts.into_iter().filter_map(|(path, text)| Some((path.into(), text?.into()))));
        files.insert(INDEX.into(), self.index.to_bytes());
        files
    }
}

/// Reads the index of a package in this format.
pub fn read_index(files: &Files) -> Result<Index> {
    let bytes =
        files.get(INDEX).ok_or_else(|| Error::refused(INDEX, "missing, so this bag is not a package"))?;
    let unreadable = |cause: String| Error::refused(INDEX, format!("not a package's index: {cause}"));
    let json: serde_json::Value =
        serde_json::from_slice(bytes).map_err(|cause| unreadable(cause.to_string()))?;
    match json["format"].as_u64() {
        Some(FORMAT) => Index::parse(bytes).map_err(unreadable),
        Some(newer) if newer > FORMAT => Err(Error::unavailable(format!(
            "{INDEX}: package format {newer}; this picert reads {FORMAT}, so the audit needs a later picert"
        ))),
        _ => Err(unreadable(format!("there is no package format {}", json["format"]))),
    }
}
