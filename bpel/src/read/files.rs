//! Finds, loads and remembers documents. Only regular files are ever opened.

use super::decode::decode;
use super::tree::{self, Node};
use crate::process::{Error, Result, SourceFile, Span};
use std::collections::HashMap;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

/// The process is loaded first.
pub const PROCESS_FILE: usize = 0;
const MAX_FILES: usize = 500;
const MAX_FILE_BYTES: usize = 16 << 20;
const MAX_TOTAL_BYTES: usize = 64 << 20;

/// Where the bytes of every document come from.
pub type Store<'a> = &'a dyn Fn(&Path) -> io::Result<Vec<u8>>;

/// The bytes of a regular file, up to just over the size that a document may have.
pub fn from_disk(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe would wait for a writer.
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = vec![];
    std::fs::File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Joins as URIs are joined: `..` removes the name before it, whatever that is on disk.
fn join(mut base: PathBuf, relative: &Path) -> PathBuf {
    for component in relative.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if base.file_name().is_some() => _ = base.pop(),
            _ => base.push(component),
        }
    }
    base
}

pub struct Files<'a> {
    store: Store<'a>,
    pub sources: Vec<SourceFile>,
    paths: Vec<PathBuf>,
    loaded: HashMap<PathBuf, Result<Rc<Node>>>,
    bytes: usize,
}

impl<'a> Files<'a> {
    pub fn new(store: Store<'a>) -> Files<'a> {
        Files { store, sources: vec![], paths: vec![], loaded: HashMap::new(), bytes: 0 }
    }

    /// The document element. The outer error is about the file, the inner one about what is in it.
    pub fn load(&mut self, path: &Path) -> io::Result<Result<Rc<Node>>> {
        let identity = join(std::env::current_dir().unwrap_or_default(), path);
        if let Some(known) = self.loaded.get(&identity) {
            return Ok(known.clone());
        }
        let bytes = (self.store)(path)?;
        if bytes.len() > MAX_FILE_BYTES {
            return Err(io::Error::other(format!("it is larger than {} MiB", MAX_FILE_BYTES >> 20)));
        }
        self.bytes += bytes.len();
        if self.sources.len() == MAX_FILES || self.bytes > MAX_TOTAL_BYTES {
            let limits = format!("{MAX_FILES} files and {} MiB", MAX_TOTAL_BYTES >> 20);
            return Err(io::Error::other(format!("a process with its imports is limited to {limits}")));
        }
        let file = self.sources.len();
        let (root, text) = match decode(&bytes) {
            Ok(text) => (tree::parse(&text, file), text),
            Err((text, cause)) => {
                (Err(Error::invalid(Span { file, start: text.len(), end: text.len() }, cause)), text)
            }
        };
        self.sources.push(SourceFile { path: path.display().to_string(), text });
        self.paths.push(path.into());
        self.loaded.insert(identity, root.clone());
        Ok(root)
    }

    /// The path for a location written at `span`, unless it has a scheme or names a host.
    pub fn locate(&self, location: &str, span: Span) -> Option<PathBuf> {
        let location = location.replace('\\', "/");
        let has_scheme = location.split('/').next().is_some_and(|first| first.contains(':'));
        let location = unescape(location.split('#').next().unwrap_or_default());
        if has_scheme || location.starts_with("//") {
            return None;
        }
        let folder = self.paths[span.file].parent().map(Path::to_path_buf).unwrap_or_default();
        Some(join(folder, Path::new(&location)))
    }

    /// The document that an attribute names, unless there is no attribute or it names no local file.
    pub fn follow(&mut self, node: &Node, attribute: &str) -> Result<Option<Rc<Node>>> {
        let span = node.at(attribute);
        let Some(path) = node.get(attribute).and_then(|location| self.locate(location, span)) else {
            return Ok(None);
        };
        let unreadable = |cause| Error::invalid(span, format!("cannot read {}: {cause}", path.display()));
        self.load(&path).map_err(unreadable)?.map(Some)
    }
}

/// Decodes `%20` and its like.
fn unescape(location: &str) -> String {
    let mut pieces = location.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let digits = piece.get(..2).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        match digits.and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&piece.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(piece.as_bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
