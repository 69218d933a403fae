//! Puts an export in place: all of it or nothing, and never over somebody's own files.

use crate::session::File;
use std::fs;
use std::io::{Error, ErrorKind, Result};
use std::path::Path;

/// Lists the files of an export, so that a later one knows which it may replace.
const CONTENTS: &str = ".picert-export";

/// Writes the files into a new folder, an empty one, or in place of an earlier export.
pub fn write_folder(target: &Path, files: &[File]) -> Result<()> {
    if fs::symlink_metadata(target).is_ok() {
        check_replaceable(&target.canonicalize()?)?;
    }
    let contents: String = files.iter().map(|file| format!("{}\n", file.path)).collect();
    let files = files.iter().map(|file| (file.path.as_str(), &file.text));
    picert_files::write_folder(target, files.chain([(CONTENTS, &contents)]))
}

pub(crate) fn write_files(folder: &Path, files: &[File]) -> Result<()> {
    for File { path, text } in files {
        let path = folder.join(path);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, text)?;
    }
    Ok(())
}

fn check_replaceable(target: &Path) -> Result<()> {
    let refuse = |cause: String| Err(Error::new(ErrorKind::AlreadyExists, cause));
    if !target.is_dir() {
        return refuse("it exists and is not a folder".into());
    }
    if std::env::current_dir().and_then(fs::canonicalize).is_ok_and(|current| current.starts_with(target)) {
        return refuse("it is replaced as a whole, so it cannot hold the current folder".into());
    }
    let contents = fs::read_to_string(target.join(CONTENTS)).unwrap_or_default();
    let mut folders = vec![target.to_path_buf()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            let relative = path.strip_prefix(target).unwrap_or(&path);
            if contents.is_empty() {
                return refuse("it is neither empty nor an earlier export".into());
            } else if entry.file_type()?.is_dir() {
                folders.push(path);
            } else if !contents.lines().chain([CONTENTS]).any(|listed| Path::new(listed) == relative) {
                return refuse(format!("it holds {}, which no export wrote", relative.display()));
            }
        }
    }
    Ok(())
}
