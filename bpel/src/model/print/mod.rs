//! Prints a model as text of the model language. The exporter reads the activities back from the
//! shapes and event names that are chosen here.

mod events;
mod formulas;
mod run;
mod text;

use super::names::Names;
use super::{Claim, Declarations, Model, Origin};
use events::Events;
use formulas::{formula, parameters};
use std::collections::HashMap;
use std::fmt;
use text::Text;

/// By this name the exporter knows that a certificate is about a process.
const COMPONENT: &str = "bpel__process";

#[derive(Clone, Debug)]
pub struct Printed {
    pub text: String,
    lines: Vec<Option<Origin>>,
    events: HashMap<String, Origin>,
    positions: Vec<String>,
}

impl Printed {
    /// `line` counts from 1.
    pub fn origin_of_line(&self, line: usize) -> Option<&Origin> {
        self.lines.get(line.checked_sub(1)?)?.as_ref()
    }

    pub fn origin_of_event(&self, name: &str) -> Option<&Origin> {
        self.events.get(name)
    }

    /// Whether the variable only tells how far a branch of a flow has got, so that a trace can omit it.
    pub fn is_position(&self, variable: &str) -> bool {
        self.positions.iter().any(|position| position == variable)
    }
}

/// Something that is beyond the limits of the model language, or no activity of the core.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unprintable {
    /// Its line is 0 if the cause is the model as a whole.
    pub origin: Origin,
    pub cause: String,
}

impl fmt::Display for Unprintable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.origin.line {
            0 => write!(out, "{}", self.cause),
            line => write!(out, "{}:{line}: {}", self.origin.file, self.cause),
        }
    }
}

impl std::error::Error for Unprintable {}

type Printing<T> = Result<T, Unprintable>;

fn refuse<T>(origin: &Origin, cause: impl Into<String>) -> Printing<T> {
    Err(Unprintable { origin: origin.clone(), cause: cause.into() })
}

pub fn print(model: &Model) -> Result<Printed, Unprintable> {
    let mut events = Events::new(model.declarations.clone());
    let run = run::of_process(&model.process, &mut events)?;
    let Events { declarations, text: event_text, origins, positions, .. } = events;

    let mut text = Text::default();
    model.notes.iter().for_each(|note| text.comment(0, note, None));
    text.line(0, format!("model {};", Names::default().fresh(&model.name)), None);
    text.line(0, "infer;", None);
    types(&declarations, &mut text);
    values(&declarations, &mut text)?;
    claims(model, &mut text)?;
    text.gap();
    text.line(0, format!("component {COMPONENT} {{"), None);
    text.append(event_text);
    text.gap();
    text.line(1, "run {", None);
    run.print(2, &mut text)?;
    text.line(1, "}", None);
    text.line(0, "}", None);
    text.expect_room(&Origin::default())?;
    let (text, lines) = text.finish();
    Ok(Printed { text, lines, events: origins, positions })
}

fn types(declarations: &Declarations, text: &mut Text) {
    text.gap();
    for (name, variants) in &declarations.enums {
        let variants: Vec<&str> = variants.iter().map(|variant| variant.as_str()).collect();
        text.line(0, format!("enum {name} {{ {} }}", variants.join(", ")), None);
    }
    for (name, fields) in &declarations.records {
        text.line(0, format!("record {name} {{ {} }}", parameters(fields)), None);
    }
}

fn values(declarations: &Declarations, text: &mut Text) -> Printing<()> {
    let nowhere = &Origin::default();
    text.gap();
    for (name, sort) in &declarations.constants {
        text.line(0, format!("const {name}: {sort};"), None);
    }
    for assumption in &declarations.assumptions {
        claim(0, "assume", assumption, ";", text)?;
    }
    text.gap();
    for variable in &declarations.variables {
        let (name, meaning) = (&variable.name, &variable.meaning);
        let mut line = format!("var {name}: {};", variable.sort);
        if let Some(value) = &variable.initial {
            line += &format!(" init {};", formula(&super::Expr::var(name).equals(value.clone()), nowhere)?);
        }
        if meaning.replace(' ', "_") != name.as_str() && !meaning.is_empty() {
            line += &format!(" // {}", text::inert(meaning));
        }
        text.line(0, line, None);
        text.expect_room(nowhere)?;
    }
    text.gap();
    for definition in &declarations.definitions {
        let (params, body) = (parameters(&definition.params), formula(&definition.body, nowhere)?);
        text.line(0, format!("def {}({params}): {} = {body};", definition.name, definition.sort), None);
        text.expect_room(nowhere)?;
    }
    Ok(())
}

fn claims(model: &Model, text: &mut Text) -> Printing<()> {
    let mut names = Names::default();
    text.gap();
    for invariant in &model.invariants {
        let hint = if invariant.name.is_empty() { "claim" } else { &invariant.name };
        claim(0, &format!("invariant {}:", names.fresh(hint)), invariant, ";", text)?;
    }
    model.finals.iter().try_for_each(|outcome| claim(0, "final", outcome, ";", text))
}

fn claim(indent: usize, start: &str, claim: &Claim, end: &str, text: &mut Text) -> Printing<()> {
    text.introduce(indent, &claim.origin);
    text.line(
        indent,
        format!("{start} {}{end}", formula(&claim.formula, &claim.origin)?),
        Some(&claim.origin),
    );
    text.expect_room(&claim.origin)
}
