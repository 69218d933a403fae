use super::input::Input;
use super::{Exit, Outcome};
use crate::terminal;
use picert_certgen::{Plan, Provenance};
use picert_checker::{Obligation, Origin, Term};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

/// The first line of each file. It marks those that a later run may replace.
const HEADER: &str = "A proof obligation written by picert. It holds if this script is unsat.";

/// Writes a model's side conditions as SMT-LIB, for a second opinion from z3 or cvc5
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// A folder for one file per obligation [default: all in one script, on standard output]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Report as JSON; without --output it includes the scripts
    #[arg(long)]
    json: bool,
}

struct Script {
    file: String,
    text: String,
    about: Value,
}

pub fn run(Arguments { input, output, json }: Arguments) -> Outcome {
    let elaborated = input.load(None, json)?.model;
    let name = elaborated.model.name.clone();
    let scripts = picert_explorer::with_deep_stack(|| Plan::new(elaborated).map(|plan| scripts(&plan)));
    let scripts = scripts
        .map_err(|error| Exit::Unusable.because(format!("{}: {error}", input.model.display()), json))?;
    if let Some(folder) = &output {
        let cannot_write =
            |cause| Exit::Unusable.because(format!("cannot write to {}: {cause}", folder.display()), json);
        write_all(folder, &scripts).map_err(cannot_write)?;
    }
    if json {
        let describe = |mut script: Script| {
            match &output {
                Some(folder) => script.about["path"] = json!(folder.join(script.file).to_string_lossy()),
                None => script.about["script"] = json!(script.text),
            }
            script.about
        };
        let obligations: Vec<Value> = scripts.into_iter().map(describe).collect();
        terminal::say_json(&json!({ "model": name, "obligations": obligations }));
    } else if let Some(folder) = output {
        terminal::say(format!(
            "wrote {} of {name} to {}\n",
            terminal::count(scripts.len(), "obligation"),
            folder.display()
        ));
    } else {
        terminal::say(
            scripts.iter().map(|script| script.text.as_str()).collect::<Vec<&str>>().join("(reset)\n\n"),
        );
    }
    Ok(Exit::Holds)
}

/// All obligations but the two about the witness, which only `prove` looks for.
fn scripts(plan: &Plan) -> Vec<Script> {
    let obligations = plan.agenda.obligations.iter();
    let wanted = obligations
        .filter(|obligation| matches!(obligation.origin, Origin::Lemma(_) | Origin::Inference(..)));
    wanted.zip(1..).map(|(&obligation, number)| script(plan, obligation, number)).collect()
}

fn script(plan: &Plan, Obligation { origin, formula }: Obligation, number: usize) -> Script {
    let (Provenance { rule, premise, span }, citable) =
        (plan.provenance(origin), plan.agenda.citable(origin));
    let source = &plan.elaborated.files[span.file];
    let (line, _) = source.line_column(span.start);
    let assumptions = citable.assumptions.iter().map(|&assumption| ("an assumption".into(), assumption));
    let lemmas = citable.lemmas.iter().enumerate();
    let lemmas =
        lemmas.map(|(at, &lemma)| (format!("lemma {}", plan.provenance(Origin::Lemma(at)).premise), lemma));
    let hypotheses: Vec<(String, Term)> = assumptions.chain(lemmas).collect();
    let title = format!("{HEADER}\n{}:{line}: {rule}, {premise}", source.path);
    let stem: String = format!("{rule}-{premise}")
        .replace(|c: char| !c.is_ascii_alphanumeric(), "-")
        .chars()
        .take(80)
        .collect();
    Script {
        file: format!("{number:04}-{stem}.smt2"),
        text: picert_smtlib::validity(&plan.elaborated.logic, &title, &hypotheses, formula),
        about: json!({ "rule": rule, "premise": premise, "file": source.path, "line": line }),
    }
}

/// Replaces the scripts of an earlier run, and touches nothing else.
fn write_all(folder: &Path, scripts: &[Script]) -> io::Result<()> {
    let wanted: HashSet<&OsStr> = scripts.iter().map(|script| script.file.as_ref()).collect();
    let mut stale = vec![];
    for entry in folder.exists().then(|| std::fs::read_dir(folder)).transpose()?.into_iter().flatten() {
        let path = entry?.path();
        let is_wanted = path.file_name().is_some_and(|name| wanted.contains(name));
        let is_ours = path.extension() == Some("smt2".as_ref())
            && path.is_file()
            && std::fs::read(&path)?.starts_with(format!("; {HEADER}").as_bytes());
        match (is_wanted, is_ours) {
            (true, false) => {
                return Err(io::Error::other(format!("{} exists and is not an obligation", path.display())));
            }
            (false, true) => stale.push(path),
            _ => {}
        }
    }
    picert_files::update_folder(folder, scripts.iter().map(|script| (&script.file, &script.text)), &stale)
}
