use super::diagnosis::Diagnosis;
use super::input::{Input, Loaded};
use super::{Exit, Outcome, diagnostics_json, print_diagnostics};
use crate::process::Vacuity;
use crate::progress::Meter;
use crate::{files, terminal};
use picert_certgen::{Cache, Options, Proved, Refusal};
use picert_checker::{EXTENSION, Reason, print};
use picert_frontend::Diagnostic;
use serde_json::{Value, json};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// Proves a model or a BPEL process, has the checker recheck the proof, and writes the certificate
#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// Where to write the certificate [default: beside the model, as *.picert]
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    /// How many threads to use; the certificate does not depend on it [default: all cores]
    #[arg(long)]
    threads: Option<NonZeroUsize>,
    /// Where to keep evidence for later runs [default: $PICERT_CACHE, or the user's cache folder]
    #[arg(long, value_name = "DIR")]
    cache: Option<PathBuf>,
    /// Neither use nor keep the evidence of other runs; PICERT_CACHE=off does the same
    #[arg(long, conflicts_with = "cache")]
    no_cache: bool,
    /// After a failure, do not search for a violating run or a pair of states
    #[arg(long)]
    no_explore: bool,
    /// List the obligations that took longest
    #[arg(long)]
    timings: bool,
    /// Report as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments) -> Outcome {
    let json = arguments.json;
    let loaded = arguments.input.load(None, json)?;
    let (model, path) = (&loaded.model, &arguments.input.model);
    let output = arguments.output.clone().unwrap_or_else(|| path.with_extension(EXTENSION));
    let cannot_write =
        |cause| Exit::Unusable.because(format!("cannot write {}: {cause}", output.display()), json);
    files::check_replaceable(&output).map_err(cannot_write)?;
    let cache = if arguments.no_cache { Ok(None) } else { Cache::configured(arguments.cache) };
    let cache = cache.map_err(|problem| Exit::Unusable.because(problem, json))?;

    let mut warnings = loaded.warnings();
    if !json {
        print_diagnostics(&warnings, loaded.files());
    }
    let meter = Meter::new(&model.files);
    let threads = arguments.threads.map_or(Options::default().threads, usize::from);
    let options = Options { threads, progress: Some(&|step| meter.note(step)), cache: cache.as_ref() };
    let result = picert_certgen::prove(model, &options);
    meter.finish(arguments.timings);
    let usage = cache.map(|cache| cache.usage()).unwrap_or_default();
    if let Some(trouble) = usage.trouble.filter(|_| !json) {
        terminal::warn(format!("warning: cannot write to the cache in {trouble}\n"));
    }
    match result {
        Ok(proved) => {
            warnings.extend(refuse_vacuity(&loaded, threads, json)?);
            picert_files::write_file(&output, &proved.bytes).map_err(cannot_write)?;
            report_proof(&proved, usage.reused, diagnostics_json(&warnings, loaded.files()), &output, json);
            Ok(Exit::Holds)
        }
        Err(Refusal::Unproved(failures)) => {
            let diagnosis = Diagnosis::new(&loaded, &failures, !arguments.no_explore);
            if json {
                terminal::say_json(&diagnosis.json())
            } else {
                diagnosis.print()
            }
            Ok(Exit::DoesNotHold)
        }
        Err(Refusal::Kernel(error)) if error.reason == Reason::Limit => {
            Err(Exit::Unusable
                .because(format!("{} is too large for the checker: {error}", path.display()), json))
        }
        Err(Refusal::Kernel(error)) => {
            let defect = "the checker rejects the generated proof, which is a defect in picert";
            Err(Exit::DoesNotHold.because(format!("{}: {defect}: {error}", path.display()), json))
        }
    }
}

/// Fails if a process provably never gets as far as one of its outcomes. Returns the doubts that remain.
fn refuse_vacuity(loaded: &Loaded, threads: usize, json: bool) -> Outcome<Vec<Diagnostic>> {
    let Some(process) = &loaded.process else { return Ok(vec![]) };
    let Vacuity { errors, warnings } =
        process.vacuity(&loaded.model, &Options { threads, ..Options::default() });
    let name = &loaded.model.model.name;
    if !json {
        print_diagnostics(&[warnings.clone(), errors.clone()].concat(), loaded.files());
    }
    if errors.is_empty() {
        return Ok(warnings);
    } else if json {
        let mut errors = diagnostics_json(&errors, loaded.files());
        errors.iter_mut().for_each(|error| error["rule"] = json!("vacuity"));
        terminal::say_json(
            &json!({ "verdict": "not proved", "model": name, "errors": errors, "violation": null }),
        );
    } else {
        terminal::say(format!("not proved: {name} has a claim that no run decides\n"));
    }
    Err(Exit::DoesNotHold)
}

fn report_proof(
    Proved { bytes, theorem, .. }: &Proved,
    cached: usize,
    warnings: Vec<Value>,
    output: &Path,
    json: bool,
) {
    let (name, digest, claims) = (&theorem.model().name, theorem.digest(), print::claims(theorem));
    let (obligations, size) = (theorem.agenda().obligations.len(), bytes.len());
    if json {
        return terminal::say_json(&json!({
            "verdict": "proved", "model": name, "digest": digest, "claims": claims,
            "assumptions": print::assumptions(theorem), "obligations": obligations,
            "certificate": output.to_string_lossy(), "bytes": size, "cached": cached, "warnings": warnings,
        }));
    }
    if claims.is_empty() {
        terminal::warn(
            "warning: the model claims nothing: it has no invariant, guarantee, final or event contract\n",
        );
    }
    let (claims, place) = (terminal::count(claims.len(), "claim"), output.display());
    let reuse = if cached > 0 { format!(" ({cached} from the cache)") } else { String::new() };
    terminal::say(format!(
        "proved {name}: {claims}, {obligations} obligations{reuse}\n  digest {digest}\n  wrote {place} ({size} bytes)\n"
    ));
}
