//! Reads a BPEL process back from the event system that the importer printed for it.
//!
//! Isabelle checks that the result compiles to that system, so a misreading can only fail the replay.

mod activities;
mod steps;

pub use activities::{Activity, Catches, Handlers, Range};
pub use steps::{Effect, Links, Step, Timer};

use picert_checker::*;
use std::collections::HashSet;

/// The importer gives its one component this name.
const COMPONENT: &str = "bpel__process";

/// `None` for a model that does not claim to be a process.
pub fn read<'a>(logic: &'a Logic, model: &'a Model) -> Result<Option<Activity<'a>>> {
    if model.components.iter().all(|component| component.name != COMPONENT) {
        return Ok(None);
    }
    let activity = match model.components[..] {
        [Component { index: None, condition: Term::TRUE, system, .. }] if model.language == Language::Imp => {
            Reader::new(logic, model).activity(system)
        }
        _ => Err("it is not the only instance of a model in IMP".into()),
    };
    activity.map(Some).map_err(|cause| Error {
        reason: Reason::Rule,
        message: format!("the component `{COMPONENT}` is named like a BPEL process, but {cause}"),
    })
}

/// The error completes a sentence about the component.
type Reading<T> = std::result::Result<T, String>;

struct Reader<'a> {
    logic: &'a Logic,
    model: &'a Model,
    /// The variables that some event sets as links.
    links: HashSet<Var>,
}

impl<'a> Reader<'a> {
    fn new(logic: &'a Logic, model: &'a Model) -> Reader<'a> {
        let mut reader = Reader { logic, model, links: HashSet::new() };
        let fired = model.events.iter().filter_map(|event| reader.body(event)).flat_map(|(_, fired)| fired);
        reader.links = fired.map(|(link, _)| *link).collect();
        reader
    }
}
