//! The kernel and theories/ agree on their rules and facts.

use picert_checker::evidence::FACTS;
use picert_checker::{Language, rules};
use picert_isabelle::base_files;
use std::collections::BTreeSet;

/// The lemmas that lead from a language's judgements to the event rules'. They are no rules.
const BRIDGES: &str = "_program";

fn lemmas_in(is_wanted: impl Fn(&str) -> bool) -> BTreeSet<String> {
    let files = base_files().into_iter().filter(|file| is_wanted(&file.path));
    let name = |line: &str| Some(line.strip_prefix("lemma ")?.split_once(':')?.0.to_string());
    files.flat_map(|file| file.text.lines().filter_map(name).collect::<Vec<String>>()).collect()
}

#[test]
fn facts_and_their_lemmas_have_the_same_names() {
    let facts: BTreeSet<String> = FACTS.iter().map(|fact| fact.0.to_string()).collect();
    assert_eq!(lemmas_in(|path| path == "Builtin_Facts.thy"), facts);
}

#[test]
fn rules_and_their_lemmas_have_the_same_names() {
    let rules = [Language::Imp, Language::CSimpl].into_iter().flat_map(rules::rule_names);
    let rules: BTreeSet<String> = rules.map(|name| name.replace('-', "_")).collect();
    let mut lemmas = lemmas_in(|path| path.ends_with(".thy"));
    lemmas.retain(|name| ["RG_", "IMP_", "CSimpl_"].iter().any(|family| name.starts_with(family)));
    lemmas.retain(|name| !name.ends_with(BRIDGES));
    assert_eq!(lemmas, rules);
    let mut annotated = lemmas_in(|path| path.contains("Variant"));
    annotated.retain(|name| name.starts_with("Annotated_") && !name.ends_with(BRIDGES));
    let about_commands = rules.iter().filter(|name| !name.starts_with("RG_"));
    assert_eq!(annotated, about_commands.map(|name| format!("Annotated_{name}")).collect());
}

#[test]
fn the_theories_assume_nothing() {
    let banned = "sorry oops axiomatization smt eval normalization Skip_Proof add_axiom add_oracle";
    for file in base_files() {
        let words: BTreeSet<&str> = file.text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        for word in banned.split(' ') {
            assert!(!words.contains(word), "{} has `{word}`", file.path);
        }
        assert!(!file.text.lines().any(|line| line.starts_with("oracle")), "{} has an oracle", file.path);
    }
}
