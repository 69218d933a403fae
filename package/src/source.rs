//! Loads a model through a reader, which alone decides what files there are.

use crate::bag::paths;
use picert_checker::Statement;
use picert_frontend::{ModelSource, Span};
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// A text that the report shows with numbered lines.
pub struct Listing {
    pub name: String,
    pub text: String,
    line_starts: Vec<usize>,
}

pub struct Source {
    /// What a proof of the model would state.
    pub statement: Statement,
    pub spans: ModelSource,
    /// A span's `file` is a position in this list.
    pub listings: Vec<Listing>,
    /// Every file that was read, under the path that was asked for.
    pub files: BTreeMap<PathBuf, Vec<u8>>,
}

impl Listing {
    fn new(path: &str, text: String) -> Listing {
        let name = paths::name_of(Path::new(path)).unwrap_or_else(|| path.into());
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Listing { name, text, line_starts }
    }

    /// Lines count from 1.
    pub fn line(&self, number: usize) -> &str {
        let start = number.checked_sub(1).and_then(|index| self.line_starts.get(index));
        start.and_then(|&start| self.text[start..].lines().next()).unwrap_or_default()
    }
}

impl Source {
    pub fn load(
        model: &Path,
        _spec: Option<&Path>,
        read: impl Fn(&Path) -> io::Result<Vec<u8>> + Sync,
    ) -> Result<Source, String> {
        let files = Mutex::new(BTreeMap::new());
        let recording = |path: &Path| {
            let bytes = read(path)?;
            files.lock().expect("no reader panics").insert(path.to_path_buf(), bytes.clone());
            Ok(bytes)
        };
        let elaborated = picert_frontend::load_with(model, &recording).map_err(|cause| cause.to_string())?;
        Ok(Source {
            statement: picert_certgen::statement(&elaborated).map_err(|cause| cause.to_string())?,
            spans: elaborated.source,
            listings: elaborated.files.into_iter().map(|file| Listing::new(&file.path, file.text)).collect(),
            files: files.into_inner().expect("no reader panics"),
        })
    }

    /// The lines that a span starts in, the one that the user wrote first.
    pub fn lines(&self, span: Span) -> Vec<(&Listing, usize)> {
        let listing = self.listings.get(span.file).filter(|_| span != Span::default());
        let line = |listing: &Listing| listing.line_starts.partition_point(|&start| start <= span.start);
        listing.map(|listing| (listing, line(listing))).into_iter().collect()
    }
}
