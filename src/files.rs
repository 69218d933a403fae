//! Keeps a certificate from being written over something else.

use picert_checker::MAGIC;
use picert_files::folder_of;
use std::io::{self, Read};
use std::path::Path;

/// Refuses a path where a certificate would destroy something else, such as the model.
pub fn check_replaceable(path: &Path) -> io::Result<()> {
    let metadata = match path.metadata() {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return folder_of(path).metadata().map(drop),
        other => other?,
    };
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut start = vec![];
    std::fs::File::open(path)?.take(MAGIC.len() as u64).read_to_end(&mut start)?;
    if MAGIC.starts_with(&start) {
        Ok(())
    } else {
        Err(io::Error::other("it exists and is not a certificate"))
    }
}
