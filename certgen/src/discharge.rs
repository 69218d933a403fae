//! Works through the obligations on several threads.
//!
//! Each obligation starts from the same logic and leaves nothing behind in it, so its evidence
//! does not depend on which thread took it, or when.

use crate::failure::Failure;
use crate::fragment::Fragment;
use crate::plan::Plan;
use crate::tactic::{self, Attempt};
use crate::{Options, Progress, with_large_stack};
use picert_checker::*;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Instant;

pub type Discharged = std::result::Result<Fragment, Vec<Failure>>;

impl Plan {
    /// One result for each of `obligations`, in their order.
    pub(crate) fn discharge(&self, obligations: &[Obligation], options: &Options) -> Result<Vec<Discharged>> {
        let (next, results) = (AtomicUsize::new(0), Mutex::new(vec![]));
        let work = || {
            let mut logic = self.elaborated.logic.clone();
            loop {
                let position = next.fetch_add(1, Ordering::Relaxed);
                let Some(&obligation) = obligations.get(position) else { return };
                let started = Instant::now();
                let result = self.discharge_one(&mut logic, obligation);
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

    fn discharge_one(&self, logic: &mut Logic, obligation: Obligation) -> Result<Discharged> {
        let mark = logic.mark();
        let discharged = tactic::prove(logic, self.background(), obligation).map(|attempt| match attempt {
            Attempt::Proved(steps) => Ok(Fragment::extract(logic, mark, steps)),
            Attempt::Gaps(gaps) => {
                let logic = Arc::new(logic.clone());
                Err(gaps.into_iter().map(|gap| self.failure(obligation, &logic, gap)).collect())
            }
        });
        logic.truncate(mark);
        discharged
    }
}
