//! BagIt 1.0 (RFC 8493) with SHA-256, on files in memory.

pub mod paths;
mod read;
mod write;

pub use read::{read, read_file};
pub use write::{check_replaceable, write};

use sha2::{Digest, Sha256};
use std::collections::BTreeMap;

/// By path, relative to the bag and with `/` between its parts.
pub type Files = BTreeMap<String, Vec<u8>>;
/// The SHA-256 of each file.
pub type Hashes = BTreeMap<String, String>;

pub const DECLARATION: &str = "bagit.txt";
pub const INFO: &str = "bag-info.txt";
pub const MANIFEST: &str = "manifest-sha256.txt";
pub const TAG_MANIFEST: &str = "tagmanifest-sha256.txt";
/// Signs the tag manifest, and through it every other file.
pub const SIGNATURE: &str = "tagmanifest-sha256.txt.minisig";
pub const PAYLOAD: &str = "data/";

pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

pub fn hashes(files: &Files) -> Hashes {
    files.iter().map(|(path, bytes)| (path.clone(), sha256(bytes))).collect()
}

/// In the form of `sha256sum`.
pub fn manifest(hashes: &Hashes) -> String {
    hashes.iter().map(|(path, hash)| format!("{hash}  {}\n", path.replace('%', "%25"))).collect()
}

/// The entries below a folder, whose name ends in `/`, without that name.
pub fn below<'a, T>(
    entries: &'a BTreeMap<String, T>,
    folder: &'a str,
) -> impl Iterator<Item = (&'a str, &'a T)> {
    entries
        .range(folder.to_owned()..)
        .map_while(move |(path, entry)| Some((path.strip_prefix(folder)?, entry)))
}

pub fn within(folder: &str, files: Files) -> impl Iterator<Item = (String, Vec<u8>)> {
    files.into_iter().map(move |(path, bytes)| (format!("{folder}{path}"), bytes))
}

/// The declaration and the metadata. There is no date, so that the bytes repeat.
pub fn description(files: &Files, fields: &str) -> Files {
    let (bytes, count) =
        below(files, PAYLOAD).fold((0, 0), |(bytes, count), (_, file)| (bytes + file.len(), count + 1));
    Files::from([
        (DECLARATION.into(), "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n".into()),
        (INFO.into(), format!("{fields}Payload-Oxum: {bytes}.{count}\n").into()),
    ])
}

/// Adds the tag files to a payload.
pub fn seal(mut payload: Files, fields: &str) -> Files {
    let mut tags = description(&payload, fields);
    tags.insert(MANIFEST.into(), manifest(&hashes(&payload)).into());
    tags.insert(TAG_MANIFEST.into(), manifest(&hashes(&tags)).into());
    payload.extend(tags);
    payload
}
