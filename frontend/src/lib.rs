//! Reads a model: parses it, checks its types and lowers it to the checker's terms and commands.

mod diagnostic;
mod elaborated;
mod includes;
mod input;
mod lower;
mod overrides;
mod syntax;

pub use diagnostic::{Diagnostic, Rejection, RejectionKind, Severity};
pub use elaborated::*;

use std::path::Path;

/// Room for the deepest nesting that the parser and the lowering admit, whatever the caller's stack.
const STACK_BYTES: usize = 128 << 20;

/// Reads the model in a file, and the files that it includes.
pub fn load(path: &Path) -> Result<Elaborated, Rejection> {
    let name = path.display().to_string();
    match input::read(path) {
        Ok(text) => load_text(&name, &text),
        Err(cause) => Err(Rejection::without_source(format!("cannot read {name}: {cause}"))),
    }
}

/// Reads a model from text. Messages call it `name`, and its includes are relative to that.
pub fn load_text(name: &str, text: &str) -> Result<Elaborated, Rejection> {
    let root = SourceFile { path: name.into(), text: input::normalise(text) };
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
        match worker.spawn_scoped(scope, || elaborate(root)) {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(cause) => Err(Rejection::without_source(format!("cannot start to read {name}: {cause}"))),
        }
    })
}

fn elaborate(root: SourceFile) -> Result<Elaborated, Rejection> {
    let mut report = diagnostic::Report::default();
    let (files, items) = includes::parse_all(root, &mut report);
    if report.is_empty() {
        let items = overrides::apply(items, &mut report);
        if let Some((logic, model, source)) = lower::lower(&items, &mut report) {
            return Ok(Elaborated { logic, model, source, files });
        }
    }
    Err(report.into_rejection(files))
}
