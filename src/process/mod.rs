//! An imported BPEL process, and the way back from its model to the files that the user wrote.

mod traces;
mod vacuity;
mod values;

pub use vacuity::Vacuity;

use picert_bpel::Imported;
use picert_bpel::model::Origin;
use picert_frontend::{Diagnostic, Elaborated, Rejection, Severity, SourceFile, Span};
use std::path::Path;

pub struct Process {
    pub imported: Imported,
    /// The files that were read, and last the model's text.
    pub files: Vec<SourceFile>,
}

impl Process {
    pub fn import(path: &Path, spec: Option<&Path>, goal: Option<&str>) -> Result<Process, Rejection> {
        let goals: Vec<String> = goal.into_iter().map(String::from).collect();
        let imported = picert_bpel::import_with(path, spec, &goals, &picert_bpel::read_file)?;
        let model = SourceFile {
            path: format!("{} (imported)", path.display()),
            text: imported.printed.text.clone(),
        };
        Ok(Process { files: [imported.sources.clone(), vec![model]].concat(), imported })
    }

    pub fn paths(&self) -> Vec<&str> {
        self.imported.sources.iter().map(|file| file.path.as_str()).collect()
    }

    fn text(&self) -> &SourceFile {
        &self.files[self.files.len() - 1]
    }

    pub fn model(&self) -> Result<Elaborated, Rejection> {
        picert_frontend::load_text(&self.text().path, &self.text().text)
    }

    /// What the reader ignored, and what the model takes to be arbitrary.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let ignored = self.imported.warnings.iter().map(|origin| (origin, origin.description.clone()));
        let arbitrary = self.imported.uninterpreted.iter();
        let arbitrary =
            arbitrary.map(|origin| (origin, format!("taken to be arbitrary: {}", origin.description)));
        ignored
            .chain(arbitrary)
            .map(|(origin, message)| self.message_at(origin, Severity::Warning, message))
            .collect()
    }

    fn message_at(&self, origin: &Origin, severity: Severity, message: String) -> Diagnostic {
        let labels = self.span_of(origin).map(|span| (span, String::new())).into_iter().collect();
        Diagnostic { severity, message, labels, notes: vec![] }
    }

    /// An origin may name its file without the folder. The process and the spec are tried first.
    fn file_of(&self, origin: &Origin) -> Option<usize> {
        let last = self.imported.sources.len() - 1;
        let is_named = |&file: &usize| Path::new(&self.files[file].path).ends_with(&origin.file);
        [0, last].into_iter().chain(1..last).find(is_named)
    }

    /// The origin's line, without its indentation.
    fn span_of(&self, origin: &Origin) -> Option<Span> {
        let file = self.file_of(origin)?;
        let mut lines = self.files[file].text.split_inclusive('\n');
        let start: usize = lines.by_ref().take((origin.line as usize).checked_sub(1)?).map(str::len).sum();
        let line = lines.next()?.trim_end();
        Some(Span { file, start: start + line.len() - line.trim_start().len(), end: start + line.len() })
    }

    /// Points a message about the model at the activities and claims that it comes from.
    pub fn relocate(&self, diagnostic: &Diagnostic) -> Diagnostic {
        let moved = |(span, label): &(Span, String)| {
            let origin = self.imported.printed.origin_of_line(self.text().line_column(span.start).0);
            let in_model = Span { file: self.files.len() - 1, ..*span };
            (origin.and_then(|origin| self.span_of(origin)).unwrap_or(in_model), label.clone())
        };
        Diagnostic { labels: diagnostic.labels.iter().map(moved).collect(), ..diagnostic.clone() }
    }
}
