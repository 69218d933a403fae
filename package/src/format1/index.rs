//! `package.json`: all that the sender chose. The rest of a package follows from it and its inputs.

use crate::bag::{Hashes, paths};
use crate::checker_source::own_dependencies;
use crate::releases::Part;
use crate::requirements::Requirement;
use crate::text::is_deceptive;
use serde::{Deserialize, Serialize};

const MAX_VERSION_BYTES: usize = 200;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Index {
    pub format: u64,
    pub tools: Tools,
    /// Sorted by name.
    pub certificates: Vec<Listed>,
    pub requirements: Option<Vec<Requirement>>,
    pub models: Hashes,
    pub theories: Hashes,
    pub checker: Option<Hashes>,
}

/// The sender's word. It never selects how a package is audited.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tools {
    pub picert: String,
    pub compiler: String,
    /// The digest of its source.
    pub checker: String,
    pub checker_dependencies: Vec<String>,
    /// Present only if it replayed every certificate.
    pub isabelle: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Listed {
    pub name: String,
    pub sha256: String,
    /// Paths among the models.
    pub model: Option<String>,
    pub spec: Option<String>,
}

impl Tools {
    pub fn own() -> Tools {
        let dependencies =
            own_dependencies().into_iter().map(|used| format!("{} {}", used.name, used.version));
        Tools {
            picert: env!("CARGO_PKG_VERSION").into(),
            compiler: env!("PICERT_RUSTC").into(),
            checker: Part::Checker.own_digest(),
            checker_dependencies: dependencies.collect(),
            isabelle: None,
        }
    }
}

/// Names go into Isabelle's `ROOTS` and into commands, where other characters have a meaning.
pub fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '-'
}

impl Index {
    pub fn to_bytes(&self) -> Vec<u8> {
        (serde_json::to_string_pretty(self).expect("plain data is JSON") + "\n").into()
    }

    pub fn parse(bytes: &[u8]) -> Result<Index, String> {
        let index: Index = serde_json::from_slice(bytes).map_err(|cause| cause.to_string())?;
        index.validate().map(|()| index)
    }

    fn validate(&self) -> Result<(), String> {
        let names: Vec<&str> = self.certificates.iter().map(|listed| listed.name.as_str()).collect();
        if names.is_empty() || !names.is_sorted_by(|a, b| a < b) {
            return Err("it must list certificates, in order and once each".into());
        }
        let is_plain = |part: &str| !part.is_empty() && part.chars().all(is_name_character);
        if let Some(name) = names.iter().find(|name| !name.split('/').all(is_plain)) {
            return Err(format!("{name:?} is not the name of a certificate"));
        }
        if self.certificates.iter().any(|listed| listed.spec.is_some() && listed.model.is_none()) {
            return Err("it lists a spec without its process".into());
        }
        let sources = self.certificates.iter().flat_map(|listed| listed.model.iter().chain(&listed.spec));
        let folders = [&self.models, &self.theories].into_iter().chain(&self.checker);
        for path in sources.chain(folders.flat_map(Hashes::keys)) {
            paths::objection(path)
                .map_or(Ok(()), |objection| Err(format!("the path {path:?} {objection}")))?;
        }
        let Tools { picert, compiler, checker, checker_dependencies, isabelle } = &self.tools;
        let mut versions =
            [picert, compiler, checker].into_iter().chain(checker_dependencies).chain(isabelle);
        if versions.any(|version| version.len() > MAX_VERSION_BYTES || version.contains(is_deceptive)) {
            return Err("a tool's version is not one short line".into());
        }
        Ok(())
    }
}
