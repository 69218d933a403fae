use super::{Exit, Outcome, load_certificate};
use crate::terminal;
use picert_checker::print;
use serde_json::json;
use std::path::PathBuf;

/// Checks a certificate and prints its whole statement
#[derive(clap::Args)]
pub struct Arguments {
    certificate: PathBuf,
    /// Also print the derivation tree, under the paper's rule names
    #[arg(long)]
    derivation: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let theorem = load_certificate(&arguments.certificate, arguments.json)?;
    let (digest, statement) = (theorem.digest(), print::statement(&theorem));
    let derivation = arguments.derivation.then(|| print::derivation(&theorem));
    if arguments.json {
        terminal::say_json(
            &json!({ "verdict": "valid", "digest": digest, "statement": statement, "derivation": derivation }),
        );
    } else {
        let derivation = derivation.map(|tree| format!("\n// derivation\n{tree}")).unwrap_or_default();
        terminal::say(format!("// digest {digest}\n{statement}{derivation}"));
    }
    Ok(Exit::Holds)
}
