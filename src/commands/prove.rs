use super::diagnosis::Diagnosis;
use super::{Exit, Outcome, load_model};
use crate::progress::Meter;
use crate::{files, terminal};
use picert_certgen::{Cache, Options, Proved, Refusal};
use picert_checker::{EXTENSION, Reason, print};
use serde_json::json;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

/// Proves a model, has the checker recheck the proof, and writes the certificate
#[derive(clap::Args)]
pub struct Arguments {
    model: PathBuf,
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
    let model = load_model(&arguments.model, json)?;
    let output = arguments.output.clone().unwrap_or_else(|| arguments.model.with_extension(EXTENSION));
    let cannot_write =
        |cause| Exit::Unusable.because(format!("cannot write {}: {cause}", output.display()), json);
    files::check_replaceable(&output).map_err(cannot_write)?;
    let cache = if arguments.no_cache { Ok(None) } else { Cache::configured(arguments.cache) };
    let cache = cache.map_err(|problem| Exit::Unusable.because(problem, json))?;

    for warning in model.source.warnings.iter().filter(|_| !json) {
        terminal::warn(warning.render(&model.files, terminal::colour()) + "\n");
    }
    let meter = Meter::new(&model.files);
    let threads = arguments.threads.map_or(Options::default().threads, usize::from);
    let options = Options { threads, progress: Some(&|step| meter.note(step)), cache: cache.as_ref() };
    let result = picert_certgen::prove(&model, &options);
    meter.finish(arguments.timings);
    let usage = cache.map(|cache| cache.usage()).unwrap_or_default();
    if let Some(trouble) = usage.trouble.filter(|_| !json) {
        terminal::warn(format!("warning: cannot write to the cache in {trouble}\n"));
    }
    match result {
        Ok(proved) => {
            files::write_atomically(&output, &proved.bytes).map_err(cannot_write)?;
            report_proof(&proved, usage.reused, &output, json);
            Ok(Exit::Holds)
        }
        Err(Refusal::Unproved(failures)) => {
            let diagnosis = Diagnosis::new(&model, &failures, !arguments.no_explore);
            if json {
                terminal::say_json(&diagnosis.json())
            } else {
                diagnosis.print()
            }
            Ok(Exit::DoesNotHold)
        }
        Err(Refusal::Kernel(error)) if error.reason == Reason::Limit => Err(Exit::Unusable
            .because(format!("{} is too large for the checker: {error}", arguments.model.display()), json)),
        Err(Refusal::Kernel(error)) => {
            let defect = "the checker rejects the generated proof, which is a defect in picert";
            Err(Exit::DoesNotHold.because(format!("{}: {defect}: {error}", arguments.model.display()), json))
        }
    }
}

fn report_proof(Proved { bytes, theorem, .. }: &Proved, cached: usize, output: &Path, json: bool) {
    let (name, digest, claims) = (&theorem.model().name, theorem.digest(), print::claims(theorem));
    let (obligations, size) = (theorem.agenda().obligations.len(), bytes.len());
    if json {
        return terminal::say_json(&json!({
            "verdict": "proved", "model": name, "digest": digest, "claims": claims,
            "assumptions": print::assumptions(theorem), "obligations": obligations,
            "certificate": output.to_string_lossy(), "bytes": size, "cached": cached,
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
