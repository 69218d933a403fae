//! One module for each subcommand, and what they share.

pub mod audit;
pub mod check;
pub mod completions;
mod diagnosis;
pub mod diff;
pub mod explore;
pub mod export;
pub mod import;
pub mod input;
pub mod obligations;
pub mod pack;
pub mod prove;
pub mod replay;
pub mod show;

use crate::terminal;
use picert_checker::Theorem;
use picert_frontend::{Diagnostic, SourceFile};
use serde_json::{Value, json};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Holds = 0,
    DoesNotHold = 1,
    Unusable = 2,
    Unavailable = 3,
}

/// `Err` ends a command early, after it has said why.
pub type Outcome<T = Exit> = Result<T, Exit>;

impl Exit {
    /// Says why the command stops: on standard error, or as JSON on standard output.
    pub fn because(self, message: impl std::fmt::Display, json: bool) -> Exit {
        if json {
            self.with_errors(vec![json!({ "message": message.to_string() })])
        } else {
            terminal::warn(format!("error: {message}\n"));
            self
        }
    }

    fn with_errors(self, errors: Vec<Value>) -> Exit {
        let verdict = match self {
            Exit::Holds | Exit::DoesNotHold => "refused",
            Exit::Unusable => "unusable",
            Exit::Unavailable => "unavailable",
        };
        terminal::say_json(&json!({ "verdict": verdict, "errors": errors }));
        self
    }
}

pub fn diagnostic_json(diagnostic: &Diagnostic, files: &[SourceFile]) -> Value {
    let places = diagnostic.labels.iter().filter_map(|(span, label)| {
        let file = files.get(span.file)?;
        let (line, column) = file.line_column(span.start);
        let text = file.text.get(span.start..span.end);
        Some(json!({ "file": file.path, "line": line, "column": column, "text": text, "label": label }))
    });
    json!({ "message": diagnostic.message, "places": places.collect::<Vec<Value>>(), "notes": diagnostic.notes })
}

pub fn diagnostics_json(diagnostics: &[Diagnostic], files: &[SourceFile]) -> Vec<Value> {
    diagnostics.iter().map(|diagnostic| diagnostic_json(diagnostic, files)).collect()
}

pub fn print_diagnostics(diagnostics: &[Diagnostic], files: &[SourceFile]) {
    for diagnostic in diagnostics {
        terminal::warn(diagnostic.render(files, terminal::colour()) + "\n");
    }
}

/// Reads a certificate and has the kernel check it.
pub fn load_certificate(path: &Path, json: bool) -> Outcome<Theorem> {
    match picert_checker::command::check_file(path) {
        Ok(Ok(theorem)) => Ok(theorem),
        Ok(Err(invalid)) => {
            Err(Exit::DoesNotHold.because(format!("{}: invalid: {invalid}", path.display()), json))
        }
        Err(cause) => Err(Exit::Unusable.because(format!("cannot read {}: {cause}", path.display()), json)),
    }
}
