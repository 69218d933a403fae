//! Recognises the checker's source and the theories of this picert and of every earlier one.

use crate::bag::{self, Files, Hashes};
use crate::checker_source;

const RELEASES: &str = include_str!("../releases.txt");

/// What a package holds that does not depend on its certificates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Checker,
    Theories,
}

pub fn digest(hashes: &Hashes) -> String {
    bag::sha256(bag::manifest(hashes))
}

impl Part {
    pub fn own_files(self) -> Files {
        match self {
            Part::Checker => checker_source::own_files(),
            Part::Theories => {
                picert_isabelle::base_files().into_iter().map(|file| (file.path, file.text.into())).collect()
            }
        }
    }

    pub fn own_digest(self) -> String {
        digest(&bag::hashes(&self.own_files()))
    }

    fn line(self, digest: &str) -> String {
        format!("{} {digest}", if self == Part::Checker { "checker" } else { "theories" })
    }

    pub fn is_released(self, digest: &str) -> bool {
        let line = self.line(digest);
        RELEASES.lines().any(|released| released == line) || digest == self.own_digest()
    }
}

/// The lines that `releases.txt` needs, so that later versions accept this one's packages.
pub fn own_release() -> [String; 2] {
    [Part::Checker, Part::Theories].map(|part| part.line(&part.own_digest()))
}
