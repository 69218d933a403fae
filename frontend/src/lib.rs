//! Reads a model: parses it, checks its types and lowers it to the checker's terms and commands.

mod diagnostic;
mod elaborated;
mod includes;
mod input;
mod lower;
mod overrides;
mod stack;
mod syntax;

pub use diagnostic::{Diagnostic, Rejection, RejectionKind, Severity};
pub use elaborated::*;
pub use input::Reader;
pub use stack::with_stack;

use input::Store;
use std::path::Path;

/// Room for the deepest nesting that the parser and the lowering admit, whatever the caller's stack.
const STACK_BYTES: usize = 128 << 20;

/// Reads the model in a file, and the files that it includes.
pub fn load(path: &Path) -> Result<Elaborated, Rejection> {
    load_from(Store::Disk, path)
}

/// Like `load`, but every file comes from `read`, and the disk is not touched.
pub fn load_with(path: &Path, read: Reader) -> Result<Elaborated, Rejection> {
    load_from(Store::Given(read), path)
}

/// Reads a model from text. Messages call it `name`, and its includes are relative to that.
pub fn load_text(name: &str, text: &str) -> Result<Elaborated, Rejection> {
    load_text_from(Store::Disk, name, text)
}

/// Like `load_text`, but the includes come from `read`.
pub fn load_text_with(name: &str, text: &str, read: Reader) -> Result<Elaborated, Rejection> {
    load_text_from(Store::Given(read), name, text)
}

/// A file's bytes as text with plain line ends, whichever editor saved it; or why they are none.
pub fn decode_text(bytes: &[u8]) -> Result<String, String> {
    input::text_of(bytes).map(|text| input::normalise(&text))
}

fn load_from(store: Store, path: &Path) -> Result<Elaborated, Rejection> {
    let name = path.display().to_string();
    match store.read(path) {
        Ok(text) => load_text_from(store, &name, &text),
        Err(cause) => Err(Rejection::without_source(format!("cannot read {name}: {cause}"))),
    }
}

fn load_text_from(store: Store, name: &str, text: &str) -> Result<Elaborated, Rejection> {
    let root = SourceFile { path: name.into(), text: input::normalise(text) };
    with_stack(STACK_BYTES, || elaborate(store, root))
        .map_err(|cause| Rejection::without_source(format!("cannot start to read {name}: {cause}")))?
}

fn elaborate(store: Store, root: SourceFile) -> Result<Elaborated, Rejection> {
    let mut report = diagnostic::Report::default();
    let (files, items) = includes::parse_all(root, store, &mut report);
    if report.is_empty() {
        let items = overrides::apply(items, &mut report);
        if let Some((logic, model, mut source)) = lower::lower(&items, &mut report) {
            diagnostic::keep_first_warnings(&mut source.warnings);
            return Ok(Elaborated { logic, model, source, files });
        }
    }
    Err(report.into_rejection(files))
}
