//! The Zephyr case study does what docs/zephyr.md says. `end_to_end` rebuilds its certificate.

use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::process::Command;

const PAGE: &str = include_str!("../docs/zephyr.md");
const CERTIFICATE: &str = "certificates/zephyr/mempool.picert";

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn folder() -> PathBuf {
    root().join("certificates/zephyr")
}

fn picert(args: &[&str]) -> (i32, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_picert")).args(args).current_dir(root()).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

/// The rows of the table under the heading, without its header.
fn table(heading: &str) -> Vec<Vec<&'static str>> {
    let section = PAGE.lines().skip_while(|line| *line != heading);
    let lines = section.skip_while(|line| !line.starts_with('|')).take_while(|line| line.starts_with('|'));
    let cells = |line: &'static str| line.trim_matches('|').split('|').map(str::trim).collect();
    let rows: Vec<_> = lines.skip(2).map(cells).collect();
    assert!(!rows.is_empty(), "no table under `{heading}`");
    rows
}

fn quoted(cell: &str) -> impl Iterator<Item = &str> {
    cell.split('`').skip(1).step_by(2)
}

fn arguments(command: &str) -> Vec<&str> {
    command.trim_matches('`').strip_prefix("picert ").unwrap().split(' ').collect()
}

/// Where a `def`, `inline` or `event` stands, as `7` or `7-12`.
fn lines_of(source: &str, name: &str) -> String {
    let openings = ["def", "inline", "event"].map(|keyword| format!("{keyword} {name}("));
    let first = source.lines().position(|line| openings.iter().any(|opening| line.contains(opening)));
    let first = first.unwrap_or_else(|| panic!("`{name}` is not declared"));
    let mut depth = 0;
    let length = source.lines().skip(first).position(|line| {
        depth = depth + line.matches('{').count() - line.matches('}').count();
        depth == 0 && line.ends_with([';', '}'])
    });
    match length.unwrap() {
        0 => format!("{}", first + 1),
        length => format!("{}-{}", first + 1, first + 1 + length),
    }
}

#[test]
fn the_page_gives_the_lines_of_each_c_function() {
    for row in table("## From the C to the model") {
        let (name, (file, lines)) = (row[1].trim_matches('`'), row[2].split_once(':').unwrap());
        let source = std::fs::read_to_string(folder().join(file)).unwrap();
        assert_eq!(lines, lines_of(&source, name), "the lines of `{name}` in docs/zephyr.md");
    }
}

#[test]
fn the_certificate_has_the_documented_invariants_and_loop_bounds() {
    let (code, report) = picert(&["check", CERTIFICATE]);
    assert_eq!(code, 0, "{report}");
    let claims = |kind: &'static str| report.lines().filter_map(move |line| line.trim().strip_prefix(kind));
    let claimed: Vec<&str> = claims("invariant ").map(|claim| claim.split_once(':').unwrap().0).collect();
    let documented: Vec<&str> = table("### Invariants").iter().flat_map(|row| quoted(row[0])).collect();
    assert_eq!(claimed, documented);
    assert_eq!(claims("while ").count(), table("### Loop bounds").len());
}

#[test]
fn the_model_and_its_certificate_stay_small() {
    let paths = std::fs::read_dir(folder()).unwrap().map(|entry| entry.unwrap().path());
    let models = paths.filter(|path| path.extension().is_some_and(|extension| extension == "pic"));
    let lines: usize = models.map(|path| std::fs::read_to_string(path).unwrap().lines().count()).sum();
    assert!((1..=1_500).contains(&lines), "{lines} lines");
    assert!(std::fs::metadata(root().join(CERTIFICATE)).unwrap().len() < 10_000_000);
}

#[test]
fn each_documented_command_finds_its_bug() {
    let rows = table("## The bugs");
    assert_eq!(rows.len(), std::fs::read_dir(folder().join("bugs")).unwrap().count());
    for row in rows {
        let (code, report) = picert(&arguments(row[0]));
        let verdict: String = report.lines().take(2).collect();
        assert_eq!(code, 1, "{}: {report}", row[0]);
        assert!(verdict.contains(row[1].trim_matches('`')), "{}: {verdict}", row[0]);
        assert!(report.contains("in mem_pool_alloc("), "{} gives no trace: {report}", row[0]);
    }
}

#[test]
fn each_bug_is_refused_where_it_breaks_the_proof() {
    for (bug, reason) in [
        ("incorrect_split", "granted[t] == some(block[t].id)"),
        ("incorrect_return", "ret[t] == OK || ret[t] == ESIZEERR"),
        ("endless_loop", "ret[t] == ESIZEERR <==> max_sz[p] < size"),
        ("zero_ticks_left", "0 < time_left[t]"),
        ("lost_wakeup", "this step may break `no_lost_wakeup`"),
    ] {
        let scratch = tempfile::TempDir::new().unwrap();
        let (model, output) = (format!("certificates/zephyr/bugs/{bug}.pic"), scratch.path().join("out"));
        let (code, report) =
            picert(&["prove", &model, "-o", output.to_str().unwrap(), "--no-explore", "--json"]);
        let errors = serde_json::from_str::<Value>(&report).unwrap()["errors"].to_string();
        assert_eq!((code, output.exists()), (1, false), "{bug}");
        assert!(errors.contains(reason), "{bug}: {errors}");
    }
}

#[test]
fn the_documented_search_reaches_every_event_and_return_code() {
    let command = PAGE.lines().find(|line| line.starts_with("picert explore")).unwrap();
    let (code, report) = picert(&[arguments(command), vec!["--json"]].concat());
    let report: Value = serde_json::from_str(&report).unwrap();
    assert_eq!((code, &report["verdict"]), (0, &json!("no_violation")));
    // An event that never fires is a warning.
    assert_eq!(report["warnings"], json!([]));
    let values = report["values"].as_array().unwrap();
    assert!(values.iter().all(|variable| variable["never"] == json!([])), "{values:?}");
    let codes = values.iter().find(|variable| variable["variable"] == "ret").unwrap();
    assert_eq!(codes["taken"], json!(["OK", "ENOMEM", "EAGAIN", "ETIMEOUT", "ESIZEERR"]));
}
