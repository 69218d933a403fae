//! Runs the third-party processes in the folder `BPEL_CORPUS` through the command line.
//!
//! `BPEL_ONLY` keeps the processes whose path contains one of its comma-separated words, and then no
//! share is asserted. `BPEL_SPECS` names a folder in which the generated specs are kept.

mod cases;
mod judge;
mod spec;
mod tool;

use cases::{Case, Table};
use judge::{Grade, judge};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;
use tool::{in_parallel, picert};

const CONFORMING_PERCENT: usize = 70;
const IMPORTED_PERCENT: usize = 50;
/// The suite has files that the standard allows, such as a reply that can only raise `missingRequest`.
const REJECTED_PERCENT: usize = 90;

/// Writes past the harness's capture, so that a passing run shows it too.
fn report(line: impl AsRef<str>) {
    _ = writeln!(std::io::stderr(), "{}", line.as_ref());
}

fn suite(name: &str, test: &str) -> Option<PathBuf> {
    let Some(corpus) = std::env::var_os("BPEL_CORPUS") else {
        report(format!("skipped: {test}: BPEL_CORPUS is not set"));
        return None;
    };
    Some(std::path::absolute(corpus).unwrap().join(name))
}

fn selected(process: &str) -> bool {
    std::env::var("BPEL_ONLY").map_or(true, |words| words.split(',').any(|word| process.contains(word)))
}

fn assert_share(what: &str, count: usize, total: usize, percent: usize) {
    report(format!("{what}: {count} of {total}"));
    let enough = total > 0 && 100 * count >= percent * total;
    assert!(
        enough || std::env::var_os("BPEL_ONLY").is_some(),
        "{what}: {count} of {total} is under {percent}%"
    );
}

#[test]
fn conformance_processes_get_their_expected_results() {
    let Some(folder) = suite("betsy", "conformance processes") else { return };
    let mut cases: Vec<Case> = Table::load(&folder.join("expected.tsv")).cases();
    cases.retain(|case| case.broken_rule().is_none() && selected(&case.process));
    let findings = in_parallel(&cases, |case| {
        let (grade, detail) = judge(&folder, case);
        if grade > Grade::Reachable {
            report(format!("{grade:?}: {} case {}: {detail}", case.process, case.number));
        }
        grade
    });
    let mut worst = BTreeMap::new();
    for (case, &grade) in cases.iter().zip(&findings) {
        worst
            .entry(&case.process)
            .and_modify(|worst: &mut Grade| *worst = grade.max(*worst))
            .or_insert(grade);
    }
    let mut counts: BTreeMap<Grade, usize> = BTreeMap::new();
    worst.values().for_each(|&grade| *counts.entry(grade).or_default() += 1);
    report(format!("conformance processes by their worst case: {counts:?}"));
    let failures: Vec<_> = worst.iter().filter(|(_, grade)| **grade >= Grade::Rejected).collect();
    assert!(failures.is_empty(), "{failures:#?}");
    let passed = worst.values().filter(|&&grade| grade <= Grade::Reachable).count();
    assert_share("conformance processes passed", passed, worst.len(), CONFORMING_PERCENT);
}

#[test]
fn invalid_processes_are_rejected() {
    let Some(folder) = suite("betsy", "invalid processes") else { return };
    let mut cases = Table::load(&folder.join("expected.tsv")).cases();
    cases.retain(|case| case.broken_rule().is_some() && selected(&case.process));
    let runs = in_parallel(&cases, |case| picert("import", &folder.join(&case.process), None, &[]));
    let (mut rejected, mut by_the_rule) = (0, 0);
    for (case, run) in cases.iter().zip(runs) {
        assert!(run.ended_in_order(), "{}: {}", case.process, run.summary());
        let names_the_rule =
            run.code == Some(2) && case.broken_rule().is_some_and(|rule| run.summary().contains(rule));
        rejected += usize::from(run.code == Some(2));
        by_the_rule += usize::from(names_the_rule);
        if !names_the_rule {
            report(format!("{}: {}", case.process, run.summary()));
        }
    }
    report(format!(
        "invalid processes rejected with the rule that they were written to break: {by_the_rule}"
    ));
    assert_share("invalid processes rejected", rejected, cases.len(), REJECTED_PERCENT);
}

#[test]
fn engine_examples_import_or_are_refused_with_a_line() {
    let Some(folder) = suite("ode", "engine examples") else { return };
    let index = Table::load(&folder.join("index.tsv"));
    let rows: Vec<_> = index.rows.iter().filter(|row| selected(&row["process"])).collect();
    let runs = in_parallel(&rows, |row| picert("import", &folder.join(&row["process"]), None, &[]));
    for (row, run) in rows.iter().zip(&runs) {
        let said = format!("{}: {}", row["process"], run.summary());
        assert!(matches!(run.code, Some(0 | 2 | 3)), "{said}");
        assert!(row["dialect"] == "WS-BPEL-2.0" || run.code == Some(3), "{said}");
        if run.code != Some(0) {
            assert!(run.json["errors"][0]["places"][0]["line"].is_u64(), "no line in {said}");
            report(said);
        }
    }
    let imported = runs.iter().filter(|run| run.code == Some(0)).count();
    assert_share("engine examples imported", imported, rows.len(), IMPORTED_PERCENT);
}
