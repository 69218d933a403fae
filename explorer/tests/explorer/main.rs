mod claims;
mod evaluation;
mod reports;
mod values;

use picert_explorer::{Options, Report, Verdict, Violation, explore};
use picert_frontend::Elaborated;

fn load(text: &str) -> Elaborated {
    picert_frontend::load_text("test.pic", &format!("model Test; {text}"))
        .unwrap_or_else(|error| panic!("{error}"))
}

fn quick() -> Options {
    Options { states: 30_000, ..Options::default() }
}

fn run(text: &str) -> Report {
    explore(&load(text), &quick()).unwrap()
}

#[track_caller]
fn violation(text: &str) -> Violation {
    let report = run(text);
    report.violation.clone().unwrap_or_else(|| panic!("{report}"))
}

#[track_caller]
fn holds(text: &str) -> Report {
    let report = run(text);
    assert_eq!(report.verdict, Verdict::NoViolation, "{report}");
    report
}

/// A component that does nothing, for models that are about their declarations.
const IDLE: &str = "component main { atomic event idle() { skip; } run { idle; } }";
