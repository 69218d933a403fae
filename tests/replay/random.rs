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

/// Drops each `decreases`, up to the loop's body.
fn without_variants(text: &str) -> String {
    let mut parts = text.split(" decreases ");
    let start = parts.next().unwrap().to_string();
    parts.fold(start, |text, part| text + &part[part.find(" {").unwrap()..])
}

/// Each with a description, for when it fails.
pub fn certificates() -> Vec<(String, Theorem)> {
    let random = seeds().filter_map(|seed| {
        Some((format!("seed {seed}"), seed, try_prove(&picert_testkit::true_model(seed))?, 60))
    });
    let written = ["reserved_imp", "reserved_csimpl", "reserved_library", "stateless", "imp_commands"]
        .map(|name| (name.into(), seeds().start, prove(name), 800));
    let plain = ["reserved_csimpl", "imp_commands"].map(|name| {
        let theorem = try_prove(&without_variants(&model_text(name))).unwrap();
        (format!("{name} without variants"), seeds().start, theorem, 60)
    });
    let all = random.chain(written).chain(plain);
    all.map(|(name, seed, theorem, attempts)| (name, with_noise(&with_detours(&theorem), seed, attempts)))
        .collect()
}

#[test]
fn they_use_every_rule_fact_and_kind_of_step_and_can_be_exported() {
    let (mut unused_rules, mut unused_facts) =
        (BTreeSet::new(), BTreeSet::from_iter(FACTS.iter().map(|fact| fact.0)));
    // A model with variants is replayed by other lemmas than one without.
    for name in [Language::Imp, Language::CSimpl].into_iter().flat_map(rules::rule_names) {
        unused_rules.extend([(name.ends_with("Decreases"), name.clone()), (true, name)]);
    }
    let mut kinds = HashSet::new();
    for (_, theorem) in certificates() {
        let proof = &theorem.certificate().proof;
        let has_variants = export(&theorem).theorems.iter().any(|name| name.ends_with(".variants"));
        for Inference { rule, conclusion, .. } in &proof.derivation {
            let name = rules::rule_name(theorem.model().language, conclusion.subject, *rule);
            unused_rules.remove(&(has_variants, name));
        }
        for step in proof.evidence.iter().flatten() {
            kinds.insert(std::mem::discriminant(step));
            if let Step::Fact(fact, _) = step {
                unused_facts.remove(FACTS[*fact as usize].0);
            }
        }
    }
    assert_eq!((unused_rules, unused_facts, kinds.len()), (BTreeSet::new(), BTreeSet::new(), STEP_KINDS));
}
