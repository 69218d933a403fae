//! Certificates that between them use everything that the kernel accepts.

use crate::noise::{with_detours, with_noise};
use crate::support::*;
use picert_checker::evidence::FACTS;
use picert_checker::*;
use std::collections::{BTreeSet, HashSet};

/// How many kinds of `Step` there are.
const STEP_KINDS: usize = 15;

/// `PICERT_REPLAY_SEEDS=FIRST..END` replays other random models than these.
fn seeds() -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("PICERT_REPLAY_SEEDS") else { return 0..24 };
    let (first, end) = range.split_once("..").expect("a range");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Each with a description, for when it fails.
pub fn certificates() -> Vec<(String, Theorem)> {
    let random = seeds().filter_map(|seed| {
        Some((format!("seed {seed}"), seed, try_prove(&picert_testkit::true_model(seed))?, 60))
    });
    let written = ["reserved_imp", "reserved_csimpl", "reserved_library", "stateless"]
        .map(|name| (name.into(), seeds().start, prove(name), 800));
    let all = random.chain(written);
    all.map(|(name, seed, theorem, attempts)| (name, with_noise(&with_detours(&theorem), seed, attempts)))
        .collect()
}

#[test]
fn they_use_every_rule_fact_and_kind_of_step_and_can_be_exported() {
    let (mut unused_rules, mut unused_facts) =
        (BTreeSet::new(), BTreeSet::from_iter(FACTS.iter().map(|fact| fact.0)));
    unused_rules.extend([Language::Imp, Language::CSimpl].into_iter().flat_map(rules::rule_names));
    let mut kinds = HashSet::new();
    for (_, theorem) in certificates() {
        let proof = &theorem.certificate().proof;
        for Inference { rule, conclusion, .. } in &proof.derivation {
            unused_rules.remove(&rules::rule_name(theorem.model().language, conclusion.subject, *rule));
        }
        for step in proof.evidence.iter().flatten() {
            kinds.insert(std::mem::discriminant(step));
            if let Step::Fact(fact, _) = step {
                unused_facts.remove(FACTS[*fact as usize].0);
            }
        }
        export(&theorem);
    }
    assert_eq!((unused_rules, unused_facts, kinds.len()), (BTreeSet::new(), BTreeSet::new(), STEP_KINDS));
}
