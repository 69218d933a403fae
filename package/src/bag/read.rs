//! Reads a bag that nobody vouches for, and verifies its manifests.
//!
//! Only what the walk finds as a regular file is opened, and only once. So no name in a manifest
//! reaches the disk, and the bytes that are hashed are those that the audit goes on to use.

use super::*;
use crate::{Error, Problem, Result};
use std::collections::BTreeSet;
use std::fs;
use std::io::{self, Read};
use std::path::Path;

/// A package is held in memory.
const MAX_BAG_BYTES: u64 = 2 << 30;
const MAX_FILES: usize = 200_000;

/// A regular file of at most so many bytes.
pub fn read_file(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let metadata = path.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > limit {
        return Err(io::Error::other(format!("it has {} bytes, and the limit is {limit}", metadata.len())));
    }
    let mut bytes = vec![];
    fs::File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

struct Reader<'a> {
    root: &'a Path,
    /// The regular files that no manifest has listed so far.
    unlisted: BTreeSet<String>,
    /// What the walk has already objected to.
    irregular: BTreeSet<String>,
    room: u64,
    files: Files,
    problems: Vec<Problem>,
}

/// All files of a bag that is complete and valid, and has nothing else in it.
pub fn read(root: &Path) -> Result<Files> {
    fs::read_dir(root)
        .map_err(|cause| Error::unusable(root, format!("cannot read it as a folder: {cause}")))?;
    let tags = [DECLARATION, INFO, MANIFEST, TAG_MANIFEST];
    if tags.iter().all(|name| root.join(name).symlink_metadata().is_err()) {
        return Err(Error::refused(root, format!("not a package: it has no {DECLARATION}")));
    }
    let (unlisted, irregular, files, problems) = Default::default();
    let mut reader = Reader { root, unlisted, irregular, room: MAX_BAG_BYTES, files, problems };
    reader.walk()?;
    for name in tags {
        reader.load(name);
    }
    if reader.unlisted.contains(SIGNATURE) {
        reader.load(SIGNATURE);
    }
    reader.verify_tags();
    reader.verify_payload();
    Error::unless_empty(reader.problems).map(|()| reader.files)
}

impl Reader<'_> {
    fn object(&mut self, file: &str, message: impl std::fmt::Display) {
        self.problems.push(Problem::new(file, message));
    }

    fn walk(&mut self) -> Result<()> {
        let (mut folders, mut seen) = (vec![String::new()], 0);
        while let Some(folder) = folders.pop() {
            let unreadable = |cause| Error::refused(&folder, format!("cannot be read: {cause}"));
            let before = seen;
            for entry in fs::read_dir(self.root.join(&folder)).map_err(unreadable)? {
                seen += 1;
                if seen > MAX_FILES {
                    return Err(Error::refused(self.root, format!("it has more than {MAX_FILES} files")));
                }
                let entry = entry.map_err(unreadable)?;
                let kind = entry.file_type().map_err(unreadable)?;
                let path = format!("{folder}{}", entry.file_name().to_string_lossy());
                let objection = match entry.file_name().to_str() {
                    None => "extra: its name is not Unicode",
                    Some(_) if kind.is_symlink() => "a link, which a package may not hold",
                    Some(_) if kind.is_dir() => {
                        folders.push(path + "/");
                        continue;
                    }
                    Some(_) if kind.is_file() => {
                        self.unlisted.insert(path);
                        continue;
                    }
                    Some(_) => "not a regular file",
                };
                self.object(&path, objection);
                self.irregular.insert(path);
            }
            if seen == before {
                self.object(&folder, "extra: an empty folder");
            }
        }
        Ok(())
    }

    fn load(&mut self, path: &str) {
        if !self.unlisted.remove(path) {
            if !self.irregular.contains(path) {
                self.object(path, "missing");
            }
            return;
        }
        match read_file(&self.root.join(path), self.room) {
            Ok(bytes) => {
                self.room -= bytes.len() as u64;
                self.files.insert(path.into(), bytes);
            }
            Err(cause) => self.object(path, format!("cannot be read: {cause}")),
        }
    }

    /// The lines of a manifest that name a path inside the bag.
    fn listed(&mut self, manifest: &str) -> Option<Hashes> {
        let text = String::from_utf8_lossy(self.files.get(manifest)?).into_owned();
        let mut listed = Hashes::new();
        for (number, line) in (1..).zip(text.lines()) {
            let is_hash = |word: &str| word.len() == 64 && word.bytes().all(|byte| byte.is_ascii_hexdigit());
            let Some((hash, path)) = line.split_once([' ', '\t']).filter(|(hash, _)| is_hash(hash)) else {
                self.object(manifest, format!("line {number} is not a SHA-256 and a path"));
                return None;
            };
            let path = path.trim_start_matches([' ', '\t']).replace("%25", "%");
            if let Some(objection) = paths::objection(&path) {
                self.object(&path, format!("this path, in line {number} of {manifest}, {objection}"));
            } else if listed.insert(path.clone(), hash.to_ascii_lowercase()).is_some() {
                self.object(&path, format!("listed twice in {manifest}"));
            }
        }
        Some(listed)
    }

    fn compare(&mut self, path: &str, hash: &str, manifest: &str) {
        if self.files.get(path).is_some_and(|bytes| sha256(bytes) != hash) {
            self.object(path, format!("changed: its SHA-256 is not the one in {manifest}"));
        }
    }

    fn verify_tags(&mut self) {
        let Some(mut listed) = self.listed(TAG_MANIFEST) else { return };
        for name in [DECLARATION, INFO, MANIFEST] {
            match listed.remove(name) {
                Some(hash) => self.compare(name, &hash, TAG_MANIFEST),
                None => self.object(name, format!("not listed in {TAG_MANIFEST}")),
            }
        }
        for path in listed.keys() {
            self.unlisted.remove(path);
            self.object(path, format!("extra: {TAG_MANIFEST} lists it, but a package has no such tag file"));
        }
    }

    fn verify_payload(&mut self) {
        let Some(listed) = self.listed(MANIFEST) else { return };
        for (path, hash) in &listed {
            if path.starts_with(PAYLOAD) {
                self.load(path);
                self.compare(path, hash, MANIFEST);
            } else {
                self.object(path, format!("{MANIFEST} lists it, but it is not below {PAYLOAD}"));
            }
        }
        for path in std::mem::take(&mut self.unlisted) {
            self.object(&path, "extra: no manifest lists it");
        }
    }
}
