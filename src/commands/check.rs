use super::{Exit, Outcome};
use std::path::PathBuf;

/// Checks certificates with the trusted checker, and says what they claim
#[derive(clap::Args)]
pub struct Arguments {
    /// Certificates, or folders to search for *.picert
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Accept only the statement with this SHA-256
    #[arg(long, value_name = "DIGEST")]
    expect: Option<String>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { paths, expect, json }: Arguments) -> Outcome {
    Ok(match picert_checker::command::run(&paths, expect.as_deref(), json) {
        0 => Exit::Holds,
        1 => Exit::DoesNotHold,
        _ => Exit::Unusable,
    })
}
