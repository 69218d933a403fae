//! What an exploration found, as data. `text` renders it; serde gives the JSON.

mod summary;
mod text;
mod trace;

use crate::eval::{Change, Valuation};
use picert_frontend::{Elaborated, Span};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct Report {
    pub model: String,
    pub verdict: Verdict,
    /// With the verdicts `Violated` and `Reached`.
    pub violation: Option<Violation>,
    pub instances: Vec<Coverage>,
    /// The events that the options leave out.
    pub without: Vec<String>,
    /// The states stored in all instances.
    pub states: usize,
    pub warnings: Vec<Warning>,
    /// Claims and steps that could not be evaluated in some state.
    pub undecided: Vec<Note>,
    pub values: Vec<ValuesTaken>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Violated,
    /// Within the bounds covered. This is no proof.
    NoViolation,
    /// The goal was reached, before any violation.
    Reached,
    NotReached,
    /// The assumptions and `init` contradict each other at each size tried.
    NoInitialState,
    /// There may be an initial state, but none was found.
    NoInitialStateFound,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ClaimKind {
    Invariant,
    Guarantee,
    Final,
    EventPre,
    EventPost,
    Variant,
    Fault,
    Stuck,
    Escape,
    /// A procedure's `pre`, `post` or `throws`. A proof needs it, but a certificate does not claim it.
    ProcedureSpecification,
    Goal,
}

#[derive(Clone, Debug, Serialize)]
pub struct Violation {
    pub kind: ClaimKind,
    pub message: String,
    /// The conjunct or statement at fault.
    pub place: Option<Place>,
    /// Values of its outer quantifier's variables for which it is false.
    pub culprits: Vec<Valuation>,
    pub trace: Trace,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Place {
    pub file: String,
    pub line: usize,
    /// The source text, on one line and perhaps cut short.
    pub text: String,
}

/// The choices that make an instance.
#[derive(Clone, Debug, Serialize)]
pub struct Setting {
    /// The number of elements of each declared type.
    pub sizes: Vec<Valuation>,
    pub constants: Vec<Valuation>,
    /// The components' instances that run.
    pub running: Vec<String>,
    /// False if there are further instances, which stand still.
    pub all_running: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Trace {
    pub setting: Setting,
    /// Without the locals that are written before they are read.
    pub initial: Vec<Valuation>,
    pub steps: Vec<Step>,
    /// No shorter trace starts from the initial states and uses the values that were tried.
    pub shortest: bool,
    /// It reads `the(none)` or the like, taken as the default of its type.
    pub reads_unspecified: bool,
}

#[derive(Clone, Debug, Serialize)]
pub struct Step {
    /// A component's instance, or `environment`.
    pub instance: String,
    pub event: Option<String>,
    pub arguments: Vec<Valuation>,
    pub action: Action,
    pub place: Option<Place>,
    pub changes: Vec<Change>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Action {
    /// One of CSimpl's steps between statements.
    #[default]
    Silent,
    /// A `loop` goes round, or IMP runs a `skip` or a missing `else`.
    Idle,
    Trigger,
    AtomicEvent,
    Statement,
    TestSucceeds,
    TestFails,
    Call,
    /// Both branches of a join have finished.
    Join,
    Escape,
    Environment,
}

/// How far the search of one instance got.
#[derive(Clone, Debug, Serialize)]
pub struct Coverage {
    pub setting: Setting,
    pub initial_states: usize,
    /// The values tried for each integer parameter, under `event.parameter`.
    pub arguments: Vec<Valuation>,
    pub states: usize,
    /// Every computation of this many steps was checked.
    pub depth: usize,
    /// Every reachable state was checked.
    pub exhausted: bool,
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Warning {
    NeverFires {
        event: String,
        place: Place,
    },
    /// The trace ends where nobody can move, although these instances have not finished.
    Blocked {
        waiting: Vec<String>,
        trace: Trace,
    },
    /// There is a `final`, but in no state had all instances finished.
    NeverFinishes,
}

#[derive(Clone, Debug, Serialize)]
pub struct Note {
    pub message: String,
    pub place: Place,
}

/// Which variants of an enum a variable, or a part of one, was given.
#[derive(Clone, Debug, Serialize)]
pub struct ValuesTaken {
    pub variable: String,
    pub taken: Vec<String>,
    pub never: Vec<String>,
}

const MAX_QUOTED: usize = 100;

impl Place {
    pub(crate) fn new(elaborated: &Elaborated, span: Span) -> Place {
        let file = &elaborated.files[span.file];
        let lines =
            file.text[span.start..span.end].lines().map(|line| line.split("//").next().unwrap_or(line));
        let words: Vec<&str> = lines.flat_map(str::split_whitespace).collect();
        let mut text = words.join(" ").replace(char::is_control, " ");
        if let Some((cut, _)) = text.char_indices().nth(MAX_QUOTED) {
            text.replace_range(cut.., " ...");
        }
        Place { file: file.path.clone(), line: 1 + file.text[..span.start].matches('\n').count(), text }
    }
}
