//! Finds the evidence for the obligations on several threads, in the cache or by proof.
//!
//! An obligation's evidence depends on its structure alone: not on which thread took it, on what
//! that did before, or on what the cache holds.

use crate::assemble::assemble;
use crate::cache::{self, Key, Pack, Walk};
use crate::failure::{self, Failure};
use crate::fragment::Fragment;
use crate::plan::Plan;
use crate::tactic::{self, Attempt, Background};
use crate::vocabulary::Vocabulary;
use crate::{Options, Progress, Proved, Refusal, with_large_stack, witness};
use picert_checker::*;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

type Verdict = std::result::Result<Proved, Refusal>;

/// Evidence that the derivation brings along, by the formula of the side condition.
pub type Supplied = FxHashMap<Term, Vec<Step>>;

/// An obligation's key, with its entry if that is new.
type Used = (Key, Option<Vec<u8>>);

/// Where evidence is looked for before the tactic is asked.
#[derive(Clone, Copy)]
struct Sources<'a> {
    supplied: &'a Supplied,
    pack: Option<&'a Pack>,
}

enum Discharged {
    Proved(Fragment, Option<Used>),
    Failed(Vec<Failure>),
}

impl Plan {
    /// Proves all obligations, and has the kernel check the certificate's bytes.
    pub(crate) fn certify(
        &self,
        no_witness: Option<Failure>,
        supplied: &Supplied,
        options: &Options,
    ) -> Verdict {
        let walk = Walk::new(&self.elaborated.logic, self.background());
        let mut pack = options.cache.map(|cache| cache.load(walk.common_key()));
        let attempt = |pack: &Option<Pack>| {
            self.certify_from(Sources { supplied, pack: pack.as_ref() }, no_witness.clone(), &walk, options)
        };
        let (mut verdict, mut used) = attempt(&pack);
        if matches!(verdict, Err(Refusal::Kernel(_))) && used.iter().any(|entry| entry.1.is_none()) {
            // The cache may be to blame.
            pack = Some(Pack::default());
            (verdict, used) = attempt(&pack);
        }
        if let (Some(cache), Some(pack)) = (options.cache, pack) {
            cache.store(walk.common_key(), &pack, &used);
        }
        verdict
    }

    fn certify_from(
        &self,
        sources: Sources,
        no_witness: Option<Failure>,
        walk: &Walk,
        options: &Options,
    ) -> (Verdict, Vec<Used>) {
        let mut obligations = self.agenda.obligations.clone();
        obligations
            .retain(|obligation| no_witness.is_none() || !witness::is_about_witness(obligation.origin));
        let (mut evidence, mut failures, mut used) = (vec![], Vec::from_iter(no_witness), vec![]);
        for discharged in self.discharge(&obligations, walk, sources, options) {
            match discharged {
                Ok(Discharged::Proved(fragment, entry)) => {
                    evidence.push(fragment);
                    used.extend(entry);
                }
                Ok(Discharged::Failed(more)) => failures.extend(more),
                Err(error) => return (Err(error.into()), used),
            }
        }
        match failures.is_empty() {
            true => (self.conclude(evidence), used),
            false => (Err(Refusal::Unproved(failure::tidy(failures))), used),
        }
    }

    fn conclude(&self, evidence: Vec<Fragment>) -> Verdict {
        let bytes =
            assemble(&self.elaborated.logic, &self.elaborated.model, &self.proof, evidence)?.to_bytes();
        let theorem = check_bytes(&bytes)?;
        Ok(Proved { bytes, theorem, runs: None })
    }

    /// One result for each of `obligations`, in their order.
    fn discharge(
        &self,
        obligations: &[Obligation],
        walk: &Walk,
        sources: Sources,
        options: &Options,
    ) -> Vec<Result<Discharged>> {
        let (next, results) = (AtomicUsize::new(0), Mutex::new(vec![]));
        let work = || {
            let (logic, view) = (self.elaborated.logic.clone(), self.vocabulary.clone());
            let mut worker = Worker { plan: self, sources, walk: walk.clone(), logic, view };
            loop {
                let position = next.fetch_add(1, Ordering::Relaxed);
                let Some(&obligation) = obligations.get(position) else { return };
                let started = Instant::now();
                let result = worker.discharge(obligation);
                let mut results = results.lock().expect("no worker panics");
                results.push((position, result));
                if let Some(report) = options.progress {
                    let (done, total, provenance) =
                        (results.len(), obligations.len(), self.provenance(obligation.origin));
                    report(Progress { done, total, provenance, took: started.elapsed() });
                }
            }
        };
        with_large_stack(options.threads.clamp(1, obligations.len().max(1)), work);
        let mut results = results.into_inner().expect("no worker panics");
        results.sort_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }
}

struct Worker<'a> {
    plan: &'a Plan,
    sources: Sources<'a>,
    walk: Walk<'a>,
    logic: Logic,
    /// The vocabulary as the present obligation sees it.
    view: Vocabulary,
}

impl Worker<'_> {
    fn discharge(&mut self, obligation: Obligation) -> Result<Discharged> {
        let Sources { supplied, pack } = self.sources;
        if let (Origin::Inference(..), Some(steps)) = (obligation.origin, supplied.get(&obligation.formula)) {
            let fragment = Fragment::extract(&self.logic, self.logic.mark(), |_| true, steps.clone())?;
            return Ok(Discharged::Proved(fragment, None));
        }
        self.walk.visit(obligation);
        // Making the key takes the walk further, which must make no difference to the evidence.
        let extent = self.walk.extent();
        self.walk.restrict(&mut self.view);
        let key = pack.and_then(|_| self.walk.key(obligation.origin));
        if let (Some(pack), Some(key)) = (pack, key)
            && let Some(mut fragment) = pack.get(&key)
            && self.walk.attach(&mut fragment).is_some()
        {
            return Ok(Discharged::Proved(fragment, Some((key, None))));
        }
        let mark = self.logic.mark();
        let discharged = self.prove(obligation, extent, key);
        self.logic.truncate(mark);
        discharged
    }

    fn prove(&mut self, obligation: Obligation, extent: usize, key: Option<Key>) -> Result<Discharged> {
        let Worker { plan, walk, logic, view, .. } = self;
        match tactic::prove(logic, Background { vocabulary: view, ..plan.background() }, obligation)? {
            Attempt::Proved(steps) => {
                let base = plan.elaborated.logic.mark();
                let fragment = Fragment::extract(logic, base, |term| walk.is_within(extent, term), steps)?;
                let used = key.and_then(|key| {
                    let mut detached = fragment.clone();
                    walk.detach(&mut detached)?;
                    Some((key, Some(cache::encode(&detached)?)))
                });
                Ok(Discharged::Proved(fragment, used))
            }
            Attempt::Gaps(gaps) => {
                let logic = Arc::new(logic.clone());
                Ok(Discharged::Failed(
                    gaps.into_iter().map(|gap| plan.failure(obligation, &logic, gap)).collect(),
                ))
            }
        }
    }
}
