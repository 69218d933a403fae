//! Messages that point into the source.

use crate::{SourceFile, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;

/// More errors than this are mostly echoes of the first ones.
const MAX_ERRORS: usize = 25;
const MAX_WARNINGS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first is the primary one. A text may be empty.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        let labels = vec![(span, String::new())];
        Diagnostic { severity: Severity::Error, message: message.into(), labels, notes: vec![] }
    }

    /// Points at a further place.
    pub fn with_label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push((span, text.into()));
        self
    }

    pub fn with_note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    /// Adds "did you mean" if one of the names is close to the misspelt one.
    pub(crate) fn suggest<'a>(self, wrong: &str, names: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        let lower = wrong.to_lowercase();
        let distances =
            names.into_iter().map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name));
        match distances.filter(|&(distance, name)| name != wrong && distance <= wrong.len() / 3).min() {
            Some((_, name)) => self.with_note(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// The message in rustc's style, ending in a line break.
    pub fn render(&self, files: &[SourceFile], colour: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(&self.message));
        let mut shown = vec![];
        for (span, _) in &self.labels {
            let Some(file) = files.get(span.file).filter(|_| !shown.contains(&span.file)) else { continue };
            shown.push(span.file);
            let here = self.labels.iter().enumerate().filter(|(_, label)| label.0.file == span.file);
            let annotations = here.map(|(position, (span, text))| {
                let kind = if position == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                let start = file.boundary(span.start);
                let annotation = kind.span(start..file.boundary(span.end).max(start));
                if text.is_empty() { annotation } else { annotation.label(text) }
            });
            group = group.element(Snippet::source(&file.text).path(&file.path).annotations(annotations));
        }
        let group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(note)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + "\n"
    }
}

impl SourceFile {
    /// The line and the column in characters, both from 1.
    pub fn line_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..self.boundary(offset)];
        let line_start = before.rfind('\n').map_or(0, |position| position + 1);
        (before.matches('\n').count() + 1, before[line_start..].chars().count() + 1)
    }

    /// The start of the character at this offset, or the end of the text.
    fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RejectionKind {
    /// The model is well-formed, except that a definition is not shown to terminate.
    NonTerminating,
    /// The text is unreadable, ill-formed or ill-typed.
    Unusable,
    /// The model asks for something that this version does not have.
    Unavailable,
}

#[derive(Clone, Debug)]
pub struct Rejection {
    pub files: Vec<SourceFile>,
    /// At least one, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    pub kind: RejectionKind,
}

impl Rejection {
    pub(crate) fn without_source(message: String) -> Rejection {
        let diagnostic = Diagnostic { severity: Severity::Error, message, labels: vec![], notes: vec![] };
        Rejection { files: vec![], diagnostics: vec![diagnostic], kind: RejectionKind::Unusable }
    }

    /// All diagnostics, with blank lines between them.
    pub fn render(&self, colour: bool) -> String {
        let rendered: Vec<String> = self.diagnostics.iter().map(|d| d.render(&self.files, colour)).collect();
        rendered.join("\n")
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

impl std::error::Error for Rejection {}

/// Why one piece of the model was given up.
#[derive(Debug)]
pub(crate) enum Failure {
    New(RejectionKind, Box<Diagnostic>),
    /// It depends on something whose error is already in the report.
    Reported,
}

pub(crate) type Checked<T> = Result<T, Failure>;

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Failure::New(RejectionKind::Unusable, Box::new(diagnostic))
    }
}

impl Diagnostic {
    pub(crate) fn fail<T>(self) -> Checked<T> {
        Err(self.into())
    }
}

pub(crate) fn fail<T>(span: Span, message: impl Into<String>) -> Checked<T> {
    Diagnostic::error(span, message).fail()
}

/// Showing a warning takes a pass over its file, and nobody reads thousands.
pub(crate) fn keep_first_warnings(warnings: &mut Vec<Diagnostic>) {
    let more = warnings.len().saturating_sub(MAX_WARNINGS);
    if more > 0 {
        warnings.truncate(MAX_WARNINGS);
        warnings[MAX_WARNINGS - 1].notes.push(format!("further warnings that are not shown: {more}"));
    }
}

/// The errors found so far.
#[derive(Default)]
pub(crate) struct Report {
    diagnostics: Vec<Diagnostic>,
    kind: Option<RejectionKind>,
}

impl Report {
    pub fn add(&mut self, failure: impl Into<Failure>) {
        let Failure::New(kind, diagnostic) = failure.into() else { return };
        self.kind = self.kind.max(Some(kind));
        // An inline that is expanded twice has its errors twice.
        let same =
            |old: &Diagnostic| old.message == diagnostic.message && old.labels[0] == diagnostic.labels[0];
        if !self.is_full() && !self.diagnostics.iter().any(same) {
            self.diagnostics.push(*diagnostic);
        }
    }

    /// Records a failure, so that the caller can go on to the next piece.
    pub fn recover<T>(&mut self, result: Checked<T>) -> Option<T> {
        result.map_err(|failure| self.add(failure)).ok()
    }

    pub fn is_empty(&self) -> bool {
        self.diagnostics.is_empty()
    }

    pub fn is_full(&self) -> bool {
        self.diagnostics.len() >= MAX_ERRORS
    }

    pub fn into_rejection(mut self, files: Vec<SourceFile>) -> Rejection {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.labels[0].0);
        if self.is_full() {
            self.diagnostics[MAX_ERRORS - 1].notes.push(format!("stopped after {MAX_ERRORS} errors"));
        }
        Rejection { files, diagnostics: self.diagnostics, kind: self.kind.unwrap_or(RejectionKind::Unusable) }
    }
}
