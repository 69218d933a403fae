//! Loads a model or a process through a reader, which alone decides what files there are.

use crate::bag::paths;
use picert_bpel::Imported;
use picert_bpel::model::Origin;
use picert_checker::Statement;
use picert_frontend::{Elaborated, ModelSource, Reader, SourceFile, Span};
use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

pub const PROCESS_EXTENSION: &str = "bpel";

/// A text that the report shows with numbered lines.
pub struct Listing {
    pub name: String,
    /// What a link to it says.
    pub label: String,
    pub text: String,
    line_starts: Vec<usize>,
}

pub struct Source {
    /// What a proof of the model would state.
    pub statement: Statement,
    pub spans: ModelSource,
    /// A span's `file` is a position in this list. A process's own files follow its model.
    pub listings: Vec<Listing>,
    pub process: Option<Imported>,
    /// Every file that was read, under the path that was asked for.
    pub files: BTreeMap<PathBuf, Vec<u8>>,
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

impl Listing {
    fn new(name: String, label: &str, text: &str) -> Listing {
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Listing { label: label.into(), name, text: text.into(), line_starts }
    }

    fn of(file: &SourceFile) -> Listing {
        let name = paths::name_of(Path::new(&file.path)).unwrap_or_else(|| file.path.clone());
        Listing::new(name.clone(), name.rsplit('/').next().unwrap_or_default(), &file.text)
    }

    /// Lines count from 1.
    pub fn line(&self, number: usize) -> &str {
        let start = number.checked_sub(1).and_then(|index| self.line_starts.get(index));
        start.and_then(|&start| self.text[start..].lines().next()).unwrap_or_default()
    }
}

type Loaded = (Elaborated, Vec<Listing>, Option<Imported>);

fn load_model(model: &Path, read: Reader) -> Result<Loaded, String> {
    let elaborated = picert_frontend::load_with(model, read).map_err(|cause| cause.to_string())?;
    let listings = elaborated.files.iter().map(Listing::of).collect();
    Ok((elaborated, listings, None))
}

fn load_process(process: &Path, spec: Option<&Path>, read: Reader) -> Result<Loaded, String> {
    let imported = picert_bpel::import_with(process, spec, &[], read).map_err(|cause| cause.to_string())?;
    let with_spec = spec.map(|spec| format!(" with {}", spec.display())).unwrap_or_default();
    let (name, text) = (format!("the model of {}{with_spec}", process.display()), &imported.printed.text);
    let no_includes = |_: &Path| Err(io::Error::other("an imported model includes nothing"));
    let elaborated =
        picert_frontend::load_text_with(&name, text, &no_includes).map_err(|cause| cause.to_string())?;
    let listings =
        [Listing::new(name, "model", text)].into_iter().chain(imported.sources.iter().map(Listing::of));
    Ok((elaborated, listings.collect(), Some(imported)))
}

impl Source {
    pub fn load(model: &Path, spec: Option<&Path>, read: Reader) -> Result<Source, String> {
        let files = Mutex::new(BTreeMap::new());
        let recording = |path: &Path| {
            let bytes = read(path)?;
            files.lock().expect("no reader panics").insert(path.to_path_buf(), bytes.clone());
            Ok(bytes)
        };
        let (elaborated, listings, process) = match spec {
            _ if has_extension(model, PROCESS_EXTENSION) => load_process(model, spec, &recording)?,
            None => load_model(model, &recording)?,
            Some(_) => return Err("only a process has a spec".into()),
        };
        Ok(Source {
            statement: picert_certgen::statement(&elaborated).map_err(|cause| cause.to_string())?,
            spans: elaborated.source,
            listings,
            process,
            files: files.into_inner().expect("no reader panics"),
        })
    }

    /// The line of a process or of its spec.
    pub fn line_of(&self, origin: &Origin) -> Option<(&Listing, usize)> {
        let listing = self
            .listings
            .iter()
            .skip(1)
            .find(|listing| [&listing.name, &listing.label].contains(&&origin.file))?;
        (origin.line > 0).then_some((listing, origin.line as usize))
    }

    /// The line that a span starts in. In a process's model, the line that it stands for comes first.
    pub fn lines(&self, span: Span) -> Vec<(&Listing, usize)> {
        let Some(listing) = self.listings.get(span.file).filter(|_| span != Span::default()) else {
            return vec![];
        };
        let line = listing.line_starts.partition_point(|&start| start <= span.start);
        let origin = self.process.as_ref().and_then(|process| process.printed.origin_of_line(line));
        origin.and_then(|origin| self.line_of(origin)).into_iter().chain([(listing, line)]).collect()
    }
}
