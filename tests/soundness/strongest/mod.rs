//! The strongest claims that the kernel's rules allow must be true.
//!
//! A random program gets a derivation in which every assertion, and every claim, is an unknown
//! predicate. Over three values the kernel's side conditions are then Horn clauses, whose least
//! solution is the best that any prover could do with that derivation. The explorer judges it.
//! Unlike the generator's proofs, this one exploits any condition that is missing or too weak.

mod horn;
mod programs;
mod skeleton;

use picert_checker::{Language, Outline, rules};
use picert_explorer::{Options, Verdict};
use picert_frontend::load_text;
use std::collections::BTreeSet;

enum Outcome {
    /// No assertions satisfy the side conditions, because a guard can fail or the like.
    Unprovable,
    /// With the rules that were used.
    Holds(Vec<String>),
    Violated(String),
}

/// Ignores the side condition `dropped`, given by the end of its rule's name and its own.
fn judge(seed: u64, dropped: Option<(&str, &str)>) -> Outcome {
    let program = programs::random(seed);
    let load = |text: &str| load_text("random.pic", text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let open = load(&program.with_claims(|_| "true".into()));
    let (mut logic, model) = (open.logic, open.model);
    let outline = Outline::of(&logic, &model).unwrap();
    let proof = skeleton::derive(&mut logic, &model, &outline);
    let sides = rules::side_conditions(&mut logic, &model, &outline, &proof).unwrap();
    let names =
        proof.derivation.iter().map(|i| rules::rule_name(model.language, i.conclusion.subject, i.rule));
    let names: Vec<String> = names.collect();
    let mut conditions = vec![];
    for (rule, sides) in names.iter().zip(sides) {
        let kept = |name: &str| !dropped.is_some_and(|(end, own)| rule.ends_with(end) && name == own);
        conditions.extend(sides.into_iter().filter(|side| kept(side.0)).map(|side| side.1));
    }
    let Some(solution) = horn::least_solution(&logic, &conditions) else { return Outcome::Unprovable };
    let text = program.with_claims(|name| solution.formula(name, &programs::CLAIM_PARAMETERS));
    let report =
        picert_explorer::explore(&load(&text), &Options { states: 20_000, ..Default::default() }).unwrap();
    match report.verdict {
        Verdict::NoViolation => Outcome::Holds(names),
        Verdict::Violated => Outcome::Violated(format!("{text}\n{report}")),
        _ => panic!("seed {seed}:\n{text}\n{report}"),
    }
}

#[test]
fn the_strongest_derivable_claims_hold() {
    let (models, mut provable, mut used) = (100 * crate::rounds(), 0, BTreeSet::new());
    for seed in 0..models {
        match judge(seed, None) {
            Outcome::Unprovable => {}
            Outcome::Violated(report) => panic!("UNSOUND: seed {seed} has a derivation\n{report}"),
            Outcome::Holds(rules) => {
                provable += 1;
                used.extend(rules);
            }
        }
    }
    println!("{provable} of {models} programs have a derivation");
    assert!(2 * provable >= models);
    let all = [Language::Imp, Language::CSimpl].into_iter().flat_map(rules::rule_names);
    // `Exists` has no side condition.
    let unused: Vec<String> = all.filter(|rule| !used.contains(rule) && !rule.ends_with("-Exists")).collect();
    assert!(unused.is_empty(), "never used: {unused:?}");
}

#[test]
fn without_a_side_condition_they_need_not() {
    for dropped in [
        ("-Basic", "stable pre"),
        ("-Basic", "stable post"),
        ("-Conseq", "rely"),
        ("-BasicEvt", "contract"),
        ("-Invariant", "environment"),
    ] {
        let violated = (0..500).any(|seed| matches!(judge(seed, Some(dropped)), Outcome::Violated(_)));
        assert!(violated, "nothing hangs on {dropped:?}");
    }
}
