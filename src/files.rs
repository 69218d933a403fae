//! Writes outputs so that a failure loses nothing.

use picert_checker::MAGIC;
use std::io::{self, Read, Write};
use std::path::Path;

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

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

/// Afterwards the file has either all the bytes or what it had before.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    // The default, readable by the owner alone, is wrong for a file that is meant to be shared.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder_of(path))?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}
