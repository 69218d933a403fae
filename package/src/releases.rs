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

#[cfg(test)]
mod tests {
    use super::*;

    /// Otherwise the next change to checker/ or theories/ would disown the packages written now.
    #[test]
    fn this_version_is_listed_for_later_ones() {
        let own = [Part::Checker, Part::Theories].map(|part| part.line(&part.own_digest()) + "\n");
        let missing: String = own.into_iter().filter(|line| !RELEASES.contains(line)).collect();
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            let path = concat!(env!("CARGO_MANIFEST_DIR"), "/releases.txt");
            return std::fs::write(path, format!("{RELEASES}{missing}")).unwrap();
        }
        assert!(missing.is_empty(), "add to package/releases.txt, or set UPDATE_SNAPSHOTS=1:\n{missing}");
    }

    #[test]
    fn a_listed_digest_counts_only_for_its_own_part() {
        let listed = RELEASES.lines().find_map(|line| line.strip_prefix("theories ")).unwrap();
        assert!(Part::Theories.is_released(listed));
        assert!(!Part::Checker.is_released(listed));
        assert!(!Part::Theories.is_released(&bag::sha256("other")));
    }
}
