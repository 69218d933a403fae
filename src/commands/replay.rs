use super::export::load_session;
use super::{Exit, Outcome};
use crate::terminal;
use picert_isabelle::{Failure, Isabelle, Outcome as Verdict, Progress};
use serde_json::json;
use std::path::PathBuf;
use std::time::Instant;

/// Progress is shown in steps of so many percent.
const PERCENT_STEP: u32 = 10;

/// Has Isabelle prove a certificate's claims again, without trusting picert
#[derive(clap::Args)]
#[command(after_help = "Runs the program that PICERT_ISABELLE names, or else `isabelle` on the PATH.")]
pub struct Arguments {
    certificate: PathBuf,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { certificate, json }: Arguments) -> Outcome {
    let (theorem, session) = load_session(&certificate, json)?;
    let unavailable = |cause| Exit::Unavailable.because(cause, json);
    let isabelle = Isabelle::find().map_err(unavailable)?;
    let (start, mut shown) = (Instant::now(), 0);
    let verdict = isabelle.replay(std::slice::from_ref(&session), |progress| {
        let line = match progress {
            Progress::Building(name) => format!("building the heap of {name}, which later replays reuse"),
            Progress::Reading => format!("reading {}", session.theory.path),
            Progress::Replayed(percent) if percent / PERCENT_STEP > shown => {
                shown = percent / PERCENT_STEP;
                format!("replayed {percent}% of the proof")
            }
            Progress::Replayed(_) => return,
        };
        terminal::warn(format!("{:5} s  {line}\n", start.elapsed().as_secs()));
    });
    let (verdict, seconds) = (verdict.map_err(unavailable)?, start.elapsed().as_secs_f64());
    let mut report = json!({ "digest": theorem.digest(), "isabelle": isabelle.version, "seconds": seconds });
    let (exit, text) = match verdict {
        Verdict::Proved => {
            report["verdict"] = json!("replayed");
            report["theorems"] = json!(session.theorems);
            let theorems: String = session.theorems.iter().map(|name| format!("  {name}\n")).collect();
            (Exit::Holds, format!("replayed in {seconds:.0} s. {} proves\n{theorems}", isabelle.version))
        }
        Verdict::Rejected(Failure { place, line, message, .. }) => {
            report["verdict"] = json!("refused");
            report["errors"] = json!([{ "place": place, "line": line, "message": message }]);
            (
                Exit::DoesNotHold,
                format!("Isabelle fails at {place} (line {line} of the exported theory):\n{message}\n"),
            )
        }
    };
    if json {
        terminal::say_json(&report);
    } else {
        terminal::say(format!("{}: {text}", certificate.display()));
    }
    Ok(exit)
}
