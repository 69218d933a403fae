//! Tells a false model from one that is only not proved yet.

use super::input::Loaded;
use super::{diagnostic_json, print_diagnostics};
use crate::terminal;
use picert_certgen::Failure;
use picert_explorer::{ClaimKind, Counterexample, Options, Violation};
use serde_json::{Value, json};

/// Looking for a pair of states takes a moment, and the first few tell the story.
const MAX_EXPLAINED: usize = 8;

pub struct Diagnosis<'a> {
    loaded: &'a Loaded,
    failures: Vec<(&'a Failure, Option<Counterexample>)>,
    violation: Option<Violation>,
    /// How many states were searched.
    explored: Option<usize>,
}

impl<'a> Diagnosis<'a> {
    pub fn new(loaded: &'a Loaded, failures: &'a [Failure], search: bool) -> Diagnosis<'a> {
        let report = search.then(|| loaded.explore(&Options::short()).ok()).flatten();
        let (explored, violation) = report.map(|report| (report.states, report.violation)).unzip();
        let violation = violation.flatten();
        // The states of a process's model are mostly status flags.
        let explains = search && violation.is_none() && loaded.process.is_none();
        let explain = |(number, failure): (usize, &'a Failure)| {
            let open = failure.open_goal.as_ref().filter(|_| explains && number < MAX_EXPLAINED);
            (failure, open.and_then(|goal| goal.counterexample(&loaded.model)))
        };
        Diagnosis {
            loaded,
            failures: failures.iter().enumerate().map(explain).collect(),
            violation,
            explored,
        }
    }

    /// A procedure's specification is a hint, and a bound on copies is the importer's own claim. So a
    /// run that breaks one refutes nothing that the user claims.
    fn verdict(&self) -> &'static str {
        let is_bound = |violation| self.loaded.process.as_ref().is_some_and(|p| p.exceeds_copies(violation));
        match &self.violation {
            Some(violation)
                if violation.kind != ClaimKind::ProcedureSpecification && !is_bound(violation) =>
            {
                "false"
            }
            _ => "not proved",
        }
    }

    pub fn json(&self) -> Value {
        let describe = |(failure, states): &(&Failure, Option<Counterexample>)| {
            let mut described =
                diagnostic_json(&self.loaded.locate(failure.diagnostic.clone()), self.loaded.files());
            described["rule"] = json!(failure.provenance.rule);
            described["premise"] = json!(failure.provenance.premise);
            described["conjunct"] = json!(failure.conjunct);
            described["states"] = json!(states);
            described
        };
        let errors: Vec<Value> = self.failures.iter().map(describe).collect();
        json!({ "verdict": self.verdict(), "model": self.loaded.model.model.name, "errors": errors, "violation": self.violation })
    }

    pub fn print(&self) {
        for (failure, states) in &self.failures {
            let notes = states.iter().map(|states| {
                format!("what is known allows this, reachable or not:\n{}", states.to_string().trim_end())
            });
            let diagnostic =
                notes.fold(failure.diagnostic.clone(), |diagnostic, note| diagnostic.with_note(note));
            print_diagnostics(&[self.loaded.locate(diagnostic)], self.loaded.files());
        }
        let (name, failures) =
            (&self.loaded.model.model.name, terminal::count(self.failures.len(), "failure"));
        // No hint helps if inference gave up, and its message says what does.
        let gave_up = self.failures.iter().all(|(failure, _)| failure.provenance.rule == "infer");
        terminal::say(match (&self.violation, self.explored.filter(|_| !gave_up)) {
            (Some(violation), _) => {
                format!("{}: {name}: {}\n", self.verdict(), violation.to_string().trim_end())
            }
            (None, None | Some(0)) => format!("not proved: {name} has {failures}\n"),
            (None, Some(states)) => format!(
                "not proved: {name} has {failures}, but no claim fails in a short search of {}.\n\
                 A hint may be missing or too weak; `picert explore` searches further.\n",
                terminal::count(states, "state")
            ),
        });
    }
}
