//! The size of the trusted base, and its specification.

use crate::support::*;
use std::collections::BTreeSet;
use std::path::Path;

const SPECIFICATION: &str = include_str!("../../../docs/certificate.md");

/// Lines that are neither blank nor a comment.
fn lines_of_code(path: &Path) -> usize {
    if path.is_dir() {
        return path.read_dir().unwrap().map(|entry| lines_of_code(&entry.unwrap().path())).sum();
    }
    let text = std::fs::read_to_string(path).unwrap();
    assert!(!text.contains("#[test]"), "{} has tests", path.display());
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count()
}

#[test]
fn the_checker_has_at_most_3500_lines_of_code() {
    let lines = lines_of_code(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!((1000..=3500).contains(&lines), "{lines} lines");
}

#[test]
fn the_checker_depends_on_no_other_part_of_picert() {
    let manifest = include_str!("../../Cargo.toml");
    assert_eq!(manifest.matches("picert-").count(), 1, "only its own name");
}

#[test]
fn the_specification_names_every_rule_and_side_condition() {
    for language in [Language::Imp, Language::CSimpl] {
        for name in rules::rule_names(language) {
            let (family, rule) = name.rsplit_once('-').unwrap();
            let row = format!("\n| `{rule}` ");
            let generic = SPECIFICATION.contains(&format!("`{family}-`")) && SPECIFICATION.contains(&row);
            assert!(generic || SPECIFICATION.contains(&format!("`{name}`")), "{name}");
        }
    }
    for (name, _) in crate::rules::table::all().into_iter().flat_map(|case| case.sides) {
        assert!(SPECIFICATION.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn the_specification_gives_every_fact_at_its_position() {
    for (number, (name, params, formula)) in evidence::FACTS.iter().enumerate() {
        let row = format!("\n| {number} | `{name}` | `{params}` | `{formula}` |\n");
        assert!(SPECIFICATION.contains(&row), "{row}");
    }
    assert!(!SPECIFICATION.contains(&format!("\n| {} | `", evidence::FACTS.len())));
}

/// The alternatives of an enum in the order of their tags, as serde lists them when it meets another.
fn alternatives<T: serde::de::DeserializeOwned>() -> Vec<String> {
    let complaint = serde_json::from_str::<T>("\"?\"").err().unwrap().to_string();
    complaint.split('`').skip(3).step_by(2).map(String::from).collect()
}

#[test]
fn the_specification_lists_the_alternatives_in_the_order_of_their_tags() {
    for (name, expected) in [
        ("Sort", alternatives::<SortDecl>()),
        ("Kind", alternatives::<Kind>()),
        ("Op", alternatives::<Op>()),
        ("Language", alternatives::<Language>()),
        ("Command", alternatives::<Command>()),
        ("System", alternatives::<System>()),
        ("Subject", alternatives::<Subject>()),
        ("Rule", alternatives::<Rule>()),
        ("Step", alternatives::<Step>()),
    ] {
        let mut lines = SPECIFICATION.split_once(&format!("\n{name:10} = ")).unwrap().1.lines();
        let first = lines.next().into_iter();
        let production: String = first.chain(lines.take_while(|line| line.starts_with(' '))).collect();
        let listed: Vec<&str> =
            production.split('|').map(|part| part.split('(').next().unwrap().trim()).collect();
        assert_eq!(listed, expected, "{name}");
    }
}

#[test]
fn every_step_is_specified_and_stands_in_the_gallery() {
    let evidence = samples::gallery().certificate().proof.evidence.concat();
    let name = |step: &Step| format!("{step:?}").split(['(', ' ']).next().unwrap().to_owned();
    let used: BTreeSet<String> = evidence.iter().map(name).collect();
    for step in alternatives::<Step>() {
        let row = format!("\n| `{step}{}", if step == "Goal" { "`" } else { "(" });
        assert!(SPECIFICATION.contains(&row) && used.contains(&step), "{step}");
    }
}
