//! The copy of the base session whose heap all replays share.
//!
//! Isabelle reuses a heap only while the sources keep their path, so they get a lasting folder. The
//! session's name has their hash, so other versions and exported copies leave its heap alone.

use crate::folder::write_files;
use crate::session::{BASE_SESSION, File, base_files};
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Present once a replay has got past building the heap.
const BUILT: &str = "built";

pub struct Base {
    pub name: String,
    pub folder: PathBuf,
    files: Vec<File>,
}

impl Base {
    pub fn within(parent: &Path) -> Base {
        let mut files = base_files();
        let hash = files
            .iter()
            .fold(Sha256::new(), |hash, file| hash.chain_update(&file.path).chain_update(&file.text));
        let hash: String = hash.finalize()[..6].iter().map(|byte| format!("{byte:02x}")).collect();
        let name = format!("{BASE_SESSION}_{hash}");
        for root in files.iter_mut().filter(|file| file.path == "ROOT") {
            root.text =
                root.text.replacen(&format!("session {BASE_SESSION} "), &format!("session {name} "), 1);
        }
        Base { folder: parent.join(&name), name, files }
    }

    /// Runs a build with the sources in place. Until one succeeds, builds wait for each other, as
    /// each would write the heap.
    pub fn provide<T>(&self, build: impl FnOnce() -> io::Result<(bool, T)>) -> io::Result<(bool, T)> {
        fs::create_dir_all(&self.folder)?;
        let mut lock = fd_lock::RwLock::new(fs::File::create(self.folder.join("lock"))?);
        let guard = lock.write()?;
        let is_intact = |file: &File| {
            fs::read(self.folder.join(&file.path)).is_ok_and(|text| text == file.text.as_bytes())
        };
        if !self.files.iter().all(is_intact) {
            write_files(&self.folder, &self.files)?;
        } else if self.folder.join(BUILT).exists() {
            drop(guard);
            return build();
        }
        let (succeeded, result) = build()?;
        if succeeded {
            fs::write(self.folder.join(BUILT), "")?;
        }
        Ok((succeeded, result))
    }
}
