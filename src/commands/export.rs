use super::{Exit, Outcome, load_certificate};
use crate::terminal;
use picert_checker::Theorem;
use picert_isabelle::{Session, write_folder};
use serde_json::json;
use std::path::{Path, PathBuf};

/// Writes a self-contained Isabelle session that proves a certificate's claims
#[derive(clap::Args)]
pub struct Arguments {
    certificate: PathBuf,
    /// A new or empty folder, or an earlier export
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

/// Checks the certificate, and turns it into a session.
pub fn load_session(path: &Path, json: bool) -> Outcome<(Theorem, Session)> {
    let theorem = load_certificate(path, json)?;
    match Session::new(&theorem) {
        Ok(session) => Ok((theorem, session)),
        Err(cause) => Err(Exit::Unusable.because(format!("cannot export {}: {cause}", path.display()), json)),
    }
}

pub fn run(Arguments { certificate, output, json }: Arguments) -> Outcome {
    let (theorem, session) = load_session(&certificate, json)?;
    write_folder(&output, &session.files()).map_err(|cause| {
        Exit::Unusable.because(format!("cannot write {}: {cause}", output.display()), json)
    })?;
    let theory = output.join(&session.theory.path).display().to_string();
    if json {
        terminal::say_json(&json!({
            "verdict": "exported",
            "digest": theorem.digest(),
            "session": session.name,
            "theory": theory,
            "theorems": session.theorems,
        }));
    } else {
        let theorems = terminal::count(session.theorems.len(), "theorem");
        terminal::say(format!(
            "{theory} states {theorems}. Prove them with:\n  isabelle build -D {}\n",
            output.display()
        ));
    }
    Ok(Exit::Holds)
}
