use super::input::{Input, refuse};
use super::{Exit, Outcome, diagnostics_json, print_diagnostics};
use crate::terminal;
use serde_json::json;
use std::path::PathBuf;

/// Prints the model that a WS-BPEL 2.0 process stands for
#[derive(clap::Args)]
pub struct Arguments {
    /// The process; the WSDL and XSD files that it imports are read from the disk
    #[arg(value_hint = clap::ValueHint::FilePath)]
    process: PathBuf,
    /// The process's assumptions and claims [default: beside the process, as *.spec]
    #[arg(long, value_hint = clap::ValueHint::FilePath)]
    spec: Option<PathBuf>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { process, spec, json }: Arguments) -> Outcome {
    let process = Input { model: process, spec }.import(None, json)?;
    process.model().map_err(|rejection| refuse(rejection, json))?;
    let text = &process.imported.printed.text;
    if json {
        let (files, warnings) = (&process.paths(), diagnostics_json(&process.warnings(), &process.files));
        terminal::say_json(
            &json!({ "verdict": "imported", "text": text, "files": files, "warnings": warnings }),
        );
    } else {
        print_diagnostics(&process.warnings(), &process.files);
        terminal::say(text);
    }
    Ok(Exit::Holds)
}
