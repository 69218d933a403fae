use super::audit::{isabelle_progress, refuse, summary, summary_json};
use super::{Exit, Outcome};
use crate::terminal;
use picert_package::{Request, SecretKey};
use serde_json::json;
use std::path::PathBuf;

/// Writes an evidence package that an evaluator can audit offline
#[derive(clap::Args)]
#[command(
    after_help = "Each certificate's model lies beside it: x.pic, or x.bpel with x.spec, for x.picert.\n\
                        A key's password is asked for, or read from standard input if that is no terminal."
)]
pub struct Arguments {
    /// Certificates, models with a certificate beside them, or folders to search for *.picert
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// A new or empty folder, or an earlier package
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// A table with the columns id, text and claims
    #[arg(long, value_name = "CSV")]
    requirements: Option<PathBuf>,
    /// The table's code page, such as windows-1252, if it is not UTF-8 or UTF-16
    #[arg(long, value_name = "NAME", requires = "requirements")]
    encoding: Option<String>,
    /// Sign with this secret key of minisign's
    #[arg(long, value_name = "KEY")]
    sign: Option<PathBuf>,
    /// Add the checker's source and its dependencies, to build offline
    #[arg(long)]
    with_checker: bool,
    /// Have Isabelle replay every certificate, and add the log
    #[arg(long)]
    replay: bool,
    /// A model that does not lie beside its certificate; may be repeated
    #[arg(long = "model", value_name = "MODEL")]
    models: Vec<PathBuf>,
    /// A spec that does not lie beside its process; may be repeated
    #[arg(long = "spec", value_name = "SPEC")]
    specs: Vec<PathBuf>,
    /// Pack a certificate that has no model, and say so in the report
    #[arg(long)]
    allow_missing_models: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let (json, replay) = (arguments.json, arguments.replay);
    let request = Request {
        key: arguments.sign.as_deref().map(SecretKey::read).transpose().map_err(refuse(json))?,
        paths: arguments.paths,
        output: arguments.output,
        models: arguments.models,
        specs: arguments.specs,
        allow_missing_models: arguments.allow_missing_models,
        requirements: arguments.requirements,
        encoding: arguments.encoding,
        with_checker: arguments.with_checker,
        replay,
    };
    let contents = picert_package::pack(&request, isabelle_progress).map_err(refuse(json))?;
    let (folder, key) = (request.output.display(), request.key.as_ref().map(SecretKey::id));
    if json {
        let mut report = summary_json(&contents, "packed");
        report["package"] = json!(folder.to_string());
        report["key"] = json!(key);
        report["replayed"] = json!(replay);
        terminal::say_json(&report);
    } else {
        let signature = key.map_or("none".into(), |id| format!("made with the key {id}"));
        let isabelle = if replay { "replayed every certificate" } else { "not run" };
        terminal::say(format!(
            "{folder}: packed\n{}  signature     {signature}\n  Isabelle      {isabelle}\nThe report is {}\n",
            summary(&contents),
            request.output.join(picert_package::REPORT).display()
        ));
    }
    Ok(Exit::Holds)
}
