//! The cache saves work and changes no result, whatever state it is in.

mod folder;
mod keys;

use picert_certgen::{Cache, Options, Refusal};
use picert_frontend::Elaborated;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const BANK: &str = "model Bank;
type Thread;
const limit: int;
assume limit > 0;
var cash, debt: int;
init cash == 0 && debt == 0;
invariant solvent: cash >= 0;
invariant bounded: debt <= limit;
component teller(t: Thread) {
  local seen: int;
  event pay_in(amount: int) when amount > 0 { seen := cash; cash := seen + amount; }
  event borrow() { atomic { if debt < limit { debt := debt + 1; } } seen := debt; debt := seen - 1; }
  event audit() { seen := cash; if seen > 5 { cash := seen - 5; } }
  run { loop { choose { pay_in; } or { borrow; } or { audit; } } }
}
";

fn model(text: &str) -> Elaborated {
    picert_frontend::load_text("model.pic", text).unwrap_or_else(|error| panic!("{error}"))
}

fn edited(text: &str, from: &str, to: &str) -> Elaborated {
    assert!(text.contains(from), "{from}");
    model(&text.replacen(from, to, 1))
}

#[derive(Debug, PartialEq)]
enum Verdict {
    Proved { bytes: Vec<u8>, obligations: usize },
    Unproved(Vec<String>),
}

impl Verdict {
    fn obligations(&self) -> usize {
        match self {
            Verdict::Proved { obligations, .. } => *obligations,
            Verdict::Unproved(messages) => panic!("not proved: {messages:?}"),
        }
    }
}

fn prove(model: &Elaborated, cache: Option<&Cache>) -> Verdict {
    match picert_certgen::prove(model, &Options { cache, ..Options::default() }) {
        Ok(proved) => {
            Verdict::Proved { obligations: proved.theorem.agenda().obligations.len(), bytes: proved.bytes }
        }
        Err(Refusal::Unproved(failures)) => {
            Verdict::Unproved(failures.into_iter().map(|failure| failure.diagnostic.message).collect())
        }
        Err(Refusal::Kernel(error)) => panic!("{error}"),
    }
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn files(&self) -> Vec<PathBuf> {
        picert_testkit::files_below(self.path(), "evidence")
    }

    /// Requires the verdict to be that without a cache. Returns it, and how much was reused.
    fn prove_within(&self, limit: u64, model: &Elaborated) -> (Verdict, usize) {
        let cache = Cache::new(self.path().into(), limit);
        let verdict = prove(model, Some(&cache));
        assert!(verdict == prove(model, None), "the cache changes the verdict on {}", model.model.name);
        (verdict, cache.usage().reused)
    }

    fn prove(&self, model: &Elaborated) -> (Verdict, usize) {
        self.prove_within(u64::MAX, model)
    }

    /// How many obligations of a true model had to be proved.
    fn misses(&self, model: &Elaborated) -> usize {
        let (verdict, reused) = self.prove(model);
        verdict.obligations() - reused
    }
}
