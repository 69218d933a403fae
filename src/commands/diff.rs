use super::audit::refuse;
use super::{Exit, Outcome};
use crate::terminal;
use picert_package::{Status, compare_paths};
use std::path::PathBuf;

/// Compares two certificates or packages, and says what needs evaluating again
#[derive(clap::Args)]
#[command(after_help = "Exits 0 if at most the proofs differ, and 1 if a statement or a requirement does.")]
pub struct Arguments {
    /// The certificate or package that was evaluated
    old: PathBuf,
    /// The one that takes its place
    new: PathBuf,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { old, new, json }: Arguments) -> Outcome {
    let comparison = compare_paths(&old, &new).map_err(refuse(json))?;
    if json {
        terminal::say_json(&serde_json::json!(comparison));
    } else {
        terminal::say(comparison.to_string());
    }
    Ok(if comparison.verdict == Status::Changed { Exit::DoesNotHold } else { Exit::Holds })
}
