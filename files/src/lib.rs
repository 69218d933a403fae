//! Writes outputs so that they appear whole or not at all, and leave no temporary file.
//!
//! Everything is written under a temporary name and then renamed. An interrupt that arrives
//! meanwhile takes effect afterwards, provided that the caller is the only thread running.
//! Whether something may be replaced is for the caller to decide beforehand.

mod interrupts;

use interrupts::Deferred;
use std::fs;
use std::io::{Error, ErrorKind, Result, Write};
use std::path::{Component, Path, PathBuf};
use tempfile::TempDir;

const TEMPORARY_PREFIX: &str = ".picert-";

/// The folder that holds the path, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Afterwards the file has either all the bytes or what it had before.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let _interrupts = Deferred::new();
    // The library's own way of opening makes a file that only its owner can read.
    let create = |name: &Path| fs::File::create_new(name);
    let mut file = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).make_in(folder_of(path), create)?;
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

/// Makes `target` a folder of exactly these files, in place of any folder that is there.
/// Their paths are relative and stay inside it.
pub fn write_folder(
    target: &Path,
    files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
) -> Result<()> {
    let _interrupts = Deferred::new();
    let exists = fs::symlink_metadata(target).is_ok();
    let target = if exists { target.canonicalize()? } else { std::path::absolute(target)? };
    if exists && !target.is_dir() {
        return Err(Error::new(ErrorKind::AlreadyExists, "it exists and is not a folder"));
    }
    // Missing parents are made last, so that a failure leaves none behind.
    let Some(beside) = target.ancestors().skip(1).find(|folder| folder.exists()) else {
        return Err(Error::new(ErrorKind::InvalidInput, "it has no parent folder"));
    };
    let staging = Staging::new(beside, files)?;
    if !exists {
        fs::create_dir_all(folder_of(&target))?;
        return fs::rename(&staging.new, &target);
    }
    let old = staging.folder.path().join("old");
    fs::rename(&target, &old)?;
    fs::rename(&staging.new, &target).inspect_err(|_| _ = fs::rename(&old, &target))
}

/// Puts the files directly into a folder that may hold others, and removes the `stale` ones.
/// Nothing changes until all have been written.
pub fn update_folder(
    folder: &Path,
    files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
    stale: &[PathBuf],
) -> Result<()> {
    if !folder.exists() {
        return write_folder(folder, files);
    }
    let _interrupts = Deferred::new();
    let staging = Staging::new(folder, files)?;
    for entry in fs::read_dir(&staging.new)?.collect::<Result<Vec<fs::DirEntry>>>()? {
        fs::rename(entry.path(), folder.join(entry.file_name()))?;
    }
    stale.iter().try_for_each(fs::remove_file)
}

/// Files that are written but not yet in place. Dropping it removes what is left of them.
struct Staging {
    folder: TempDir,
    new: PathBuf,
}

impl Staging {
    fn new(
        within: &Path,
        files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
    ) -> Result<Staging> {
        let folder = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempdir_in(within)?;
        let new = folder.path().join("new");
        fs::create_dir(&new)?;
        for (name, bytes) in files {
            let name = name.as_ref();
            if !name.components().all(|part| matches!(part, Component::Normal(_))) {
                return Err(Error::new(ErrorKind::InvalidInput, format!("{name:?} leaves the folder")));
            }
            let path = new.join(name);
            fs::create_dir_all(folder_of(&path))?;
            // Two names may be one file, where the file system ignores case.
            fs::File::create_new(path)?.write_all(bytes.as_ref())?;
        }
        Ok(Staging { folder, new })
    }
}
