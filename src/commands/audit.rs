use super::{Exit, Outcome};
use crate::terminal::{self, count};
use picert_isabelle::Progress;
use picert_package::{Audit, Contents, Entry, Error, Kind, PublicKey, Signed, Traced, printable};
use serde_json::{Value, json};
use std::path::PathBuf;

/// Audits an evidence package, without trusting its sender or running anything in it
#[derive(clap::Args)]
pub struct Arguments {
    /// The folder that holds bagit.txt
    package: PathBuf,
    /// Require a signature by this public key of minisign's: a file, or its line of Base64
    #[arg(long, value_name = "KEY")]
    key: Option<PathBuf>,
    /// Also have Isabelle replay every certificate
    #[arg(long)]
    replay: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(Arguments { package, key, replay, json }: Arguments) -> Outcome {
    let key = key.as_deref().map(PublicKey::read).transpose().map_err(refuse(json))?;
    let audit = picert_package::audit(&package, key.as_ref()).map_err(refuse(json))?;
    let isabelle = replay.then(|| picert_package::replay(&audit.contents, isabelle_progress));
    let isabelle = isabelle.transpose().map_err(refuse(json))?;
    if json {
        terminal::say_json(&passed_json(&audit, isabelle));
    } else {
        terminal::say(format!("{}: {}", printable(&package.to_string_lossy()), passed(&audit, isabelle)));
    }
    Ok(Exit::Holds)
}

fn passed(Audit { contents, signed, files, fingerprint }: &Audit, isabelle: Option<String>) -> String {
    let signature = match signed {
        Signed::No => "none, so nothing shows who sent it".into(),
        Signed::Unchecked(id) => format!("NOT checked: it names the key {id}; pass yours with --key"),
        Signed::Verified(id) => format!("verified with the key {id}"),
    };
    let isabelle = isabelle.map_or("NOT run; --replay runs it".into(), |version| {
        format!("replayed every certificate ({version})")
    });
    let checker = if contents.has_checker() {
        "\n  checker       picert's own source, with the dependencies that it locks"
    } else {
        ""
    };
    let word: String = contents.senders_word().iter().map(|line| format!("  {line}\n")).collect();
    format!(
        "passed\n  files         {files}, none changed, missing or extra\n  fingerprint   {fingerprint}\n  \
         signature     {signature}\n{}  \
         derived       the statements, Isabelle sessions and report belong to the certificates{checker}\n  \
         Isabelle      {isabelle}\nThe sender's word, which an audit cannot confirm:\n{word}",
        summary(contents)
    )
}

fn passed_json(audit: &Audit, isabelle: Option<String>) -> Value {
    let mut report = summary_json(&audit.contents, "passed");
    (report["signature"], report["key"]) = match &audit.signed {
        Signed::No => (json!("none"), Value::Null),
        Signed::Unchecked(id) => (json!("not checked"), json!(id)),
        Signed::Verified(id) => (json!("verified"), json!(id)),
    };
    report["fingerprint"] = json!(audit.fingerprint);
    report["replayed"] = json!(isabelle.is_some());
    report["isabelle"] = json!(isabelle);
    report["senders_word"] = json!(audit.contents.senders_word());
    report
}

/// The certificates and the requirements, for `pack` and `audit` alike.
pub fn summary(contents: &Contents) -> String {
    let mut text = format!("  certificates  {} valid\n", contents.entries.len());
    for entry in &contents.entries {
        let model = entry.model_path().map_or("WITHOUT its model".into(), |path| format!("stated by {path}"));
        text += &format!("    {}: {}, {model}\n", entry.name, count(entry.claims.len(), "claim"));
    }
    if let Some(table) = &contents.requirements {
        let open: Vec<&Traced> = table.iter().filter(|traced| !traced.is_covered()).collect();
        text += &format!("  requirements  {} of {} covered\n", table.len() - open.len(), table.len());
        for traced in open {
            let line = format!("{} is NOT covered: {}", traced.requirement.id, traced.gaps().join("; "));
            text += &format!("    {}\n", printable(&line));
        }
    }
    text
}

pub fn summary_json(contents: &Contents, verdict: &str) -> Value {
    let certificate = |entry: &Entry| {
        let claims = entry.claims.iter().map(|claim| json!({ "id": claim.id, "formula": claim.formula }));
        json!({
            "name": entry.name,
            "model": entry.theorem.model().name,
            "source": entry.model_path(),
            "digest": entry.theorem.digest(),
            "claims": claims.collect::<Value>(),
            "assumptions": entry.assumptions(),
        })
    };
    let requirement = |traced: &Traced| json!({ "id": traced.requirement.id, "covered": traced.is_covered(), "gaps": traced.gaps() });
    json!({
        "verdict": verdict,
        "certificates": contents.entries.iter().map(certificate).collect::<Value>(),
        "requirements": contents.requirements.as_ref().map(|table| table.iter().map(requirement).collect::<Value>()),
        "checker": contents.has_checker(),
    })
}

/// Says all that is wrong, and gives the exit code.
pub fn refuse(json: bool) -> impl Fn(Error) -> Exit {
    move |Error { kind, problems }| {
        let exit = match kind {
            Kind::Refused => Exit::DoesNotHold,
            Kind::Unusable => Exit::Unusable,
            Kind::Unavailable => Exit::Unavailable,
        };
        if json {
            return exit.with_errors(problems.iter().map(|problem| json!(problem)).collect());
        }
        terminal::warn(problems.iter().map(|problem| format!("error: {problem}\n")).collect::<String>());
        exit
    }
}

pub fn isabelle_progress(progress: Progress) {
    match progress {
        Progress::Building(name) => {
            terminal::warn(format!("Isabelle builds {name}, which later replays reuse\n"))
        }
        Progress::Reading => terminal::warn("Isabelle replays the certificates\n"),
        Progress::Replayed(_) => {}
    }
}
