//! The explorer as an oracle for the kernel, on seeded random models.
//!
//! `PICERT_ROUNDS` sets how often each kind of flaw is tried. `scripts/mutate-kernel` shows that
//! this test fails when a premise is taken out of a rule.

mod strongest;

use picert_certgen::{Proved, Provenance, Refusal};
use picert_checker::{Language, rules};
use picert_explorer::{ClaimKind, Verdict, Violation};
use picert_frontend::Elaborated;
use picert_testkit::{Flaw, sample};
use std::collections::BTreeSet;
use std::sync::OnceLock;

struct Case {
    seed: u64,
    violation: Option<ClaimKind>,
    /// The rules of the certificate, or the obligations that were not proved.
    proof: Result<BTreeSet<String>, Vec<Provenance>>,
}

fn prove(model: &Elaborated) -> Result<Proved, Refusal> {
    picert_certgen::prove(model, &picert_certgen::Options { threads: 1, ..Default::default() })
}

/// The same statement, but the generator does not see the violated claim. It then no longer meets
/// the kernel's conditions on that claim by construction, and they alone stand in its way.
fn with_claim_hidden(model: &Elaborated, violation: &Violation) -> Option<Elaborated> {
    let mut model = model.clone();
    match violation.kind {
        ClaimKind::Invariant => {
            let is_violated = |(name, _): &(String, _)| violation.message.contains(&format!("`{name}`"));
            model.source.invariants[model.model.invariants.iter().position(is_violated)?].clear();
        }
        ClaimKind::Guarantee => model.source.guarantee.clear(),
        ClaimKind::EventPre => model.source.events.iter_mut().for_each(|event| event.pre.clear()),
        _ => return None,
    }
    Some(model)
}

/// Panics if the model is both certified and violated.
fn judge(seed: u64) -> Case {
    let text = sample(seed).text;
    let model = picert_frontend::load_text("random.pic", &text).unwrap_or_else(|error| panic!("{error}"));
    let options = picert_explorer::Options { states: 10_000, ..Default::default() };
    let report = picert_explorer::explore(&model, &options).unwrap();
    assert!(matches!(report.verdict, Verdict::Violated | Verdict::NoViolation), "{report}\n{text}");
    if let Some(hidden) = report.violation.as_ref().and_then(|violation| with_claim_hidden(&model, violation))
    {
        assert!(
            prove(&hidden).is_err(),
            "UNSOUND: seed {seed} is certified by a blind proof\n{text}\n{report}"
        );
    }
    let proof = match prove(&model) {
        Ok(proved) => {
            assert!(report.violation.is_none(), "UNSOUND: seed {seed} is certified\n{text}\n{report}");
            let derivation = proved.theorem.certificate().proof.derivation.iter();
            Ok(derivation
                .map(|step| rules::rule_name(model.model.language, step.conclusion.subject, step.rule))
                .collect())
        }
        Err(Refusal::Unproved(failures)) => {
            Err(failures.into_iter().map(|failure| failure.provenance).collect())
        }
        Err(Refusal::Kernel(error)) => {
            panic!("seed {seed}: the kernel rejects the generated proof: {error}\n{text}")
        }
    };
    Case { seed, violation: report.violation.map(|violation| violation.kind), proof }
}

fn rounds() -> u64 {
    std::env::var("PICERT_ROUNDS").map_or(5, |rounds| rounds.parse().expect("a number"))
}

fn cases(flawed: bool) -> &'static [Case] {
    static CASES: [OnceLock<Vec<Case>>; 2] = [OnceLock::new(), OnceLock::new()];
    CASES[usize::from(flawed)].get_or_init(|| {
        (0..rounds() * Flaw::ALL.len() as u64).map(|number| judge(2 * number + u64::from(flawed))).collect()
    })
}

#[test]
fn no_violated_model_is_certified() {
    let kinds: Vec<ClaimKind> = cases(true).iter().filter_map(|case| case.violation).collect();
    println!("{} of {} flawed models are violated", kinds.len(), cases(true).len());
    assert!(4 * kinds.len() >= 3 * cases(true).len());
    let distinct: BTreeSet<ClaimKind> = kinds.into_iter().collect();
    assert_eq!(
        distinct.len(),
        ClaimKind::Goal as usize,
        "only these kinds of claim are violated: {distinct:?}"
    );
}

#[test]
fn true_models_have_no_violation_and_are_mostly_certified() {
    for case in cases(false) {
        assert_eq!(case.violation, None, "seed {}:\n{}", case.seed, sample(case.seed).text);
    }
    let certified = cases(false).iter().filter(|case| case.proof.is_ok()).count();
    println!("{certified} of {} true models are certified", cases(false).len());
    assert!(10 * certified >= 9 * cases(false).len());
}

#[test]
fn the_certified_models_use_every_construct() {
    let used: BTreeSet<&String> = cases(false).iter().flat_map(|case| &case.proof).flatten().collect();
    let all = [Language::Imp, Language::CSimpl].into_iter().flat_map(rules::rule_names);
    // `Exists` belongs to no construct: the generator uses it where it sees fit.
    let unused: Vec<String> = all.filter(|rule| !used.contains(rule) && !rule.ends_with("-Exists")).collect();
    assert!(unused.is_empty(), "never used: {unused:?}");
}

/// A kernel without some premise certifies each model whose only failures are on that premise.
/// Failures with the same message are reported once, so `scripts/mutate-kernel` has the last word.
#[test]
fn a_kernel_without_one_of_these_premises_would_be_caught() {
    let mut caught = BTreeSet::new();
    for case in cases(true).iter().filter(|case| case.violation.is_some()) {
        let failures = case.proof.as_ref().expect_err("violated models are not certified");
        let name = |failure: &Provenance| {
            let rule = failure.rule.rsplit('-').next().unwrap_or_default();
            format!("{rule}: {}", failure.premise)
        };
        let premises: BTreeSet<String> = failures.iter().map(name).collect();
        if premises.len() == 1 {
            caught.extend(premises);
        }
    }
    println!("caught: {caught:#?}");
    let expected = [
        "Basic: guar",
        "Conseq: abrupt",
        "Conseq: post",
        "Conseq: pre",
        "Guard: no fault",
        "Join: left tolerates right",
        "Join: right tolerates left",
        "ParEvtSys: post",
        "ParEvtSys: pre",
        "ParEvtSys: tolerates",
        "ParEvtSys: tolerates itself",
        "Spec: not stuck",
        "WhileDecreases: bounded",
    ];
    for premise in expected {
        assert!(caught.contains(premise), "no violated model hangs on `{premise}` alone");
    }
}
