//! Turns a model into a certificate. Nothing here is trusted: the kernel rechecks the bytes.
//!
//! `derive` builds the derivation, the kernel computes its obligations, `tactic` proves each, and
//! `assemble` writes the tables. With the hint `infer;`, `infer` supplies derivation and evidence.

mod assemble;
mod cache;
mod derive;
mod discharge;
mod failure;
mod fragment;
mod hints;
mod infer;
mod plan;
mod tactic;
mod vocabulary;
mod witness;

pub use cache::{Cache, CacheUsage};
pub use failure::{Failure, OpenGoal};
pub use infer::Runs;
pub use plan::{Plan, Provenance};

use discharge::Supplied;
use picert_checker::{Error, Statement, Theorem};
use picert_frontend::Elaborated;
use std::time::Duration;

/// Room for the deepest terms and commands that the kernel admits.
const STACK_BYTES: usize = 256 << 20;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// It does not affect the result.
    pub threads: usize,
    /// Called after each obligation.
    pub progress: Option<&'a (dyn Fn(Progress) + Sync)>,
    /// Where to look for evidence and to keep it. It does not affect the result either.
    pub cache: Option<&'a Cache>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Options { threads, progress: None, cache: None }
    }
}

#[derive(Clone, Debug)]
pub struct Progress {
    pub done: usize,
    pub total: usize,
    /// The obligation that was just finished, and how long it took.
    pub provenance: Provenance,
    pub took: Duration,
}

/// A certificate, and the kernel's acceptance of those very bytes.
#[derive(Debug)]
pub struct Proved {
    pub bytes: Vec<u8>,
    pub theorem: Theorem,
    /// For a model with `infer;`.
    pub runs: Option<Runs>,
}

#[derive(Debug)]
pub enum Refusal {
    /// Everything that was not proved, in the order of the text.
    Unproved(Vec<Failure>),
    /// The kernel objects: the model exceeds one of its limits, or the generator has a defect.
    Kernel(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        Refusal::Kernel(error)
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Refusal::Kernel(error) => error.fmt(out),
            Refusal::Unproved(failures) => {
                let messages: Vec<&str> = failures.iter().map(|f| f.diagnostic.message.as_str()).collect();
                out.write_str(&messages.join("; "))
            }
        }
    }
}

pub fn prove(elaborated: &Elaborated, options: &Options) -> Result<Proved, Refusal> {
    with_large_stack(1, || prove_here(elaborated, options)).remove(0)
}

/// The statement that `prove` would write.
pub fn statement(elaborated: &Elaborated) -> Result<Statement, Error> {
    let unproved = || assemble::assemble(&elaborated.logic, &elaborated.model, &Default::default(), vec![]);
    with_large_stack(1, unproved).remove(0).map(|certificate| certificate.statement)
}

fn prove_here(elaborated: &Elaborated, options: &Options) -> Result<Proved, Refusal> {
    let (mut plan, inferred) = Plan::with_inference(elaborated.clone())?;
    let (supplied, no_witness) = match (&inferred, plan.find_witness()?) {
        (None, no_witness) => (Supplied::default(), no_witness),
        (Some(_), Some(no_witness)) => return Err(Refusal::Unproved(vec![no_witness])),
        (Some(inferred), None) => (plan.follow(inferred)?, None),
    };
    let runs = inferred.map(|inferred| inferred.runs);
    Ok(Proved { runs, ..plan.certify(no_witness, &supplied, options)? })
}

/// Runs `work` on each of so many threads.
fn with_large_stack<T: Send>(threads: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
    std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work);
        let workers: Vec<_> = (0..threads).map_while(|number| spawn(number).ok()).collect();
        if workers.is_empty() {
            return vec![work()];
        }
        workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}
