use super::audit::refuse;
use super::input::Input;
use super::{Exit, Outcome};
use crate::terminal;
use picert_checker::Statement;
use picert_package::{compare_with_model, model_statement};
use std::path::{Path, PathBuf};

/// Checks certificates with the trusted checker, and says what they claim
#[derive(clap::Args)]
pub struct Arguments {
    /// Certificates, or folders to search for *.picert
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Accept only the statement with this SHA-256
    #[arg(long, value_name = "DIGEST")]
    expect: Option<String>,
    /// Accept only the statement of this model as it is now; comments and hints do not count
    #[arg(long, conflicts_with = "expect")]
    model: Option<PathBuf>,
    /// With a BPEL process as the model, its spec [default: beside the process, as *.spec]
    #[arg(long, requires = "model")]
    spec: Option<PathBuf>,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { paths, expect, model, spec, json }: Arguments) -> Outcome {
    let stated = |path: &Path| {
        let loaded = Input { model: path.into(), spec }.load(None, json)?;
        model_statement(path, &loaded.model).map_err(refuse(json))
    };
    let statement = model.as_deref().map(stated).transpose()?;
    let digest = statement.as_ref().map(Statement::digest).or(expect);
    let exit = match picert_checker::command::run(&paths, digest.as_deref(), json) {
        0 => Exit::Holds,
        1 => Exit::DoesNotHold,
        _ => Exit::Unusable,
    };
    if let (Some(model), Some(statement), false) = (model, statement, json) {
        match exit {
            Exit::Holds => terminal::say(format!("{} still states what is proved\n", model.display())),
            _ => paths.iter().for_each(|path| explain(path, &model, &statement)),
        }
    }
    Ok(exit)
}

/// Says how the model differs from a certificate that is valid but for that.
fn explain(certificate: &Path, model: &Path, statement: &Statement) {
    if let Ok(Some(changes)) = compare_with_model(certificate, statement) {
        terminal::say(format!("{} is not about {} as that is now\n", certificate.display(), model.display()));
        changes.iter().for_each(|change| terminal::say(format!("  {change}\n")));
    }
}
