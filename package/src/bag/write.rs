//! Puts a bag in place: all of it or nothing, and never over somebody's own files.

use super::Files;
use crate::{Error, Result};
use std::fs;
use std::path::{Path, PathBuf};

/// The absolute path, if it is new, an empty folder or an untouched bag that holds `marker`.
pub fn check_replaceable(target: &Path, marker: &str) -> Result<PathBuf> {
    let refuse = |cause: &dyn std::fmt::Display| Error::unusable(target, format!("cannot write it: {cause}"));
    if target.symlink_metadata().is_err() {
        return std::path::absolute(target).map_err(|cause| refuse(&cause));
    }
    let folder = target.canonicalize().map_err(|cause| refuse(&cause))?;
    let mut entries = fs::read_dir(&folder).map_err(|cause| refuse(&cause))?;
    if Path::new(".").canonicalize().is_ok_and(|current| current.starts_with(&folder)) {
        return Err(refuse(&"a package takes the place of its folder, so run this from outside"));
    }
    if entries.next().is_none() {
        return Ok(folder);
    }
    if !folder.join(marker).is_file() {
        return Err(refuse(&"it is neither empty nor an earlier package"));
    }
    match super::read(&folder) {
        Ok(_) => Ok(folder),
        Err(changed) => Err(refuse(&format!("the package there has been changed ({})", changed.problems[0]))),
    }
}

/// `target` is what `check_replaceable` gave.
pub fn write(target: &Path, files: &Files) -> Result<()> {
    picert_files::write_folder(target, files)
        .map_err(|cause| Error::unusable(target, format!("cannot write it: {cause}")))
}
