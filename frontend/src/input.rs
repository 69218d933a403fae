//! Turns a file into text, whichever editor saved it.

use std::io::Read;
use std::path::{Component, Path, PathBuf};

const MAX_BYTES: u64 = 16 << 20;

/// Gives the bytes of a file, in place of the disk.
pub type Reader<'a> = &'a (dyn Fn(&Path) -> std::io::Result<Vec<u8>> + Sync);

/// Where files come from.
#[derive(Clone, Copy)]
pub enum Store<'a> {
    Disk,
    Given(Reader<'a>),
}

impl Store<'_> {
    /// The same for all paths of one file.
    pub fn identity(self, path: &Path) -> PathBuf {
        match self {
            Store::Disk => path.canonicalize().unwrap_or_else(|_| path.into()),
            Store::Given(_) => without_detours(path),
        }
    }

    /// The file's text, or why there is none.
    pub fn read(self, path: &Path) -> Result<String, String> {
        let bytes = match self {
            Store::Disk if path.is_dir() => return Err("it is a folder, not a model".into()),
            Store::Disk => std::fs::File::open(path).and_then(|file| {
                let mut bytes = vec![];
                file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes)
            }),
            Store::Given(read) => read(path),
        };
        text_of(&bytes.map_err(|cause| cause.to_string())?)
    }
}

/// Resolves `.` and `..` without looking at the disk.
fn without_detours(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match (part, plain.components().next_back()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(plain.pop()),
            _ => plain.push(part),
        }
    }
    plain
}

pub fn text_of(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(picert_checker::MAGIC) {
        return Err("it is a certificate, not a model".into());
    }
    if bytes.len() as u64 > MAX_BYTES {
        return Err(format!("it is larger than {} MiB", MAX_BYTES >> 20));
    }
    decode(bytes)
}

/// What cannot be decoded becomes U+FFFD, which the lexer reports unless it is in a comment.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit));
        String::from_utf16_lossy(&units.collect::<Vec<u16>>())
    };
    // A model starts with an ASCII character, so a zero byte gives UTF-16 away even without a mark.
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err("it is UTF-32; save it as UTF-8".into());
        }
        [0xFF, 0xFE, ..] | [1..0x80, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..0x80, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    match text.split_once('\0') {
        Some((before, _)) => {
            Err(format!("it is not a text file: line {} has a zero byte", before.split('\n').count()))
        }
        None => Ok(text),
    }
}

/// Drops a byte-order mark and a DOS end-of-file mark, and makes every line end in `\n`.
pub fn normalise(text: &str) -> String {
    text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n")
}
