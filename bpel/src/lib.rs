//! Reads a WS-BPEL 2.0 process and its specification, and lowers them onto the verified core.
//!
//! `read` gives a `process`, `lower` turns that into a `model` with the help of `data` and `spec`,
//! and the model is printed in the model language.

mod analysis;
pub mod data;
mod lower;
pub mod model;
pub mod process;
pub mod read;
pub mod spec;
pub mod xpath;

pub use lower::Goal;
pub use process::{Error, ErrorKind};
pub use read::from_disk as read_file;

use model::{Origin, Printed, Unprintable, Variable};
use picert_frontend::Reader;
use process::{Process, Result, SourceFile, Span};
use spec::Spec;
use std::collections::BTreeMap;
use std::path::Path;

/// Room for the deepest nesting that the reader and the lowering admit, whatever the caller's stack.
const STACK_BYTES: usize = 256 << 20;

/// A process and its specification as a model.
#[derive(Clone, Debug)]
pub struct Imported {
    /// The model's text, and where each of its lines and events comes from.
    pub printed: Printed,
    /// Every file that was read: the process first, the specification last.
    pub sources: Vec<SourceFile>,
    /// The values that the model takes to be arbitrary.
    pub uninterpreted: Vec<Origin>,
    pub warnings: Vec<Origin>,
    /// The goals that were asked for, in order.
    pub goals: Vec<Goal>,
    /// One for each outcome of the specification, which says nothing unless this can be reached.
    pub occasions: Vec<Goal>,
    /// By their names in the model.
    pub variables: BTreeMap<String, Variable>,
}

pub fn import(process: &Path, spec: Option<&Path>) -> Result<Imported> {
    import_with(process, spec, &[], &read_file)
}

/// Gets every file from `read`. Each goal is a condition in the language of specifications.
pub fn import_with(process: &Path, spec: Option<&Path>, goals: &[String], read: Reader) -> Result<Imported> {
    with_deep_stack(|| {
        let process = read::read_with(process, read)?;
        let spec = spec.map(|path| read_text(path, read)).transpose()?;
        let mut parsed = match &spec {
            Some(file) => Spec::parse(&file.path, &file.text, &process)?,
            None => Spec::default(),
        };
        goals.iter().try_for_each(|goal| parsed.add_goal(goal, &process))?;
        let mut imported = translate(&process, &parsed)?;
        imported.sources.extend(spec);
        Ok(imported)
    })
}

pub fn translate(process: &Process, spec: &Spec) -> Result<Imported> {
    with_deep_stack(|| {
        let lowered = lower::lower(process, spec).map_err(|error| error.in_files(&process.files))?;
        let warning = |(span, text): &(Span, String)| {
            Origin::new(lower::file_name(&process.files[span.file].path), process.line(*span) as u32, text)
        };
        let printed = model::print(&lowered.model).map_err(|refusal| beyond_limits(refusal, process))?;
        let variables = lowered.model.declarations.variables;
        Ok(Imported {
            printed,
            sources: process.files.clone(),
            uninterpreted: lowered.uninterpreted,
            warnings: process.ignored.iter().map(warning).chain(lowered.warnings).collect(),
            goals: lowered.goals,
            occasions: lowered.occasions,
            variables: variables.into_iter().map(|variable| (variable.name.to_string(), variable)).collect(),
        })
    })
}

fn read_text(path: &Path, read: Reader) -> Result<SourceFile> {
    let unreadable =
        |cause: String| Error::without_source(format!("cannot read {}: {cause}", path.display()));
    let bytes = read(path).map_err(|cause| unreadable(cause.to_string()))?;
    let text = picert_frontend::decode_text(&bytes).map_err(unreadable)?;
    Ok(SourceFile { path: path.display().to_string(), text })
}

fn beyond_limits(Unprintable { origin, cause }: Unprintable, process: &Process) -> Error {
    let source = &process.files[0];
    let start = (origin.file == lower::file_name(&source.path) && origin.line > 0)
        .then(|| source.text.split_inclusive('\n').take(origin.line as usize - 1).map(str::len).sum());
    let span = start.map_or(process.span, |start| Span { file: 0, start, end: start });
    Error::unsupported(span, format!("a model beyond the limits of the model language: {cause}"))
        .in_files(&process.files)
}

fn with_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    picert_frontend::with_stack(STACK_BYTES, work)
        .map_err(|cause| Error::without_source(format!("cannot start to import: {cause}")))?
}
