//! Reads a process and the documents that it imports.
//!
//! The static-analysis rules that concern one place are checked where that place is read.

mod activities;
mod assignments;
mod catalog;
mod decode;
mod expressions;
mod files;
mod grammar;
mod handlers;
mod imports;
mod messaging;
mod reader;
mod schema;
mod scopes;
mod tree;

pub use files::{Store, from_disk};
pub use reader::MAX_NESTING;

use crate::process::{Error, Process, Result};
use files::Files;
use std::path::Path;

/// Reads the process in a file. An error comes with its file attached.
pub fn read(path: &Path) -> Result<Process> {
    read_with(path, &from_disk)
}

/// Reads a process from paths with their texts, without touching the disk. The first is the process.
pub fn read_texts(texts: &[(&str, &str)]) -> Result<Process> {
    read_with(Path::new(texts.first().map_or("", |(path, _)| path)), &|path| {
        let found = texts.iter().find(|(name, _)| Path::new(name) == path);
        found.map(|(_, text)| text.as_bytes().into()).ok_or(std::io::ErrorKind::NotFound.into())
    })
}

/// Reads a process, getting it and all that it imports from `store` alone.
pub fn read_with(path: &Path, store: Store) -> Result<Process> {
    let mut files = Files::new(store);
    let unreadable = |cause| Error::without_source(format!("cannot read {}: {cause}", path.display()));
    let root = files.load(path).map_err(unreadable)?;
    let process = root.and_then(|root| reader::process(&root, &mut files));
    let mut process = process.map_err(|error| error.in_files(&files.sources))?;
    process.files = files.sources;
    crate::analysis::check(&process).map_err(|error| error.in_files(&process.files))?;
    Ok(process)
}
