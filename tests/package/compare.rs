//! `diff` and `check --model`.

use crate::support::*;
use serde_json::Value;

const LOOP: &str = "model Drain;
const step: int;
assume step > 0;
var level: int;
var clock: int;
var noise: int;
init level == 5;
environment modifies clock: clock' >= clock;
invariant finite: level <= 5;
final level <= 0;
component pump {
  event drain() post level <= 0 {
    while level > 0 decreases level { level := level - step; }
  }
  run { drain; }
}
";

fn changes(changes: &Value) -> Vec<String> {
    let words =
        |change: &Value| ["kind", "change", "name"].map(|key| change[key].as_str().unwrap()).join(" ");
    changes.as_array().unwrap().iter().map(words).collect()
}

/// Proves the model before and after an edit, and compares the certificates.
fn diff_after(file: &str, old: &str, new: &str, flags: &str) -> Run {
    let scratch = Scratch::with_lock();
    scratch.write("drain.pic", LOOP);
    let model = if file == "drain.pic" { file } else { "src/lock.pic" };
    scratch.run(&format!("prove {model} -o old.picert")).says(0, "");
    scratch.edit(file, old, new);
    scratch.run(&format!("prove {model} -o new.picert")).says(0, "");
    scratch.run(&format!("diff old.picert new.picert {flags}"))
}

#[test]
fn each_edit_is_put_down_to_its_own_part() {
    let (lock, limits, drain) = ("src/lock.pic", "shared/limits.pic", "drain.pic");
    for (file, old, new, expected) in [
        (lock, "guarantee", "invariant high: count >= floor; guarantee", &["claim added invariant high"][..]),
        (lock, "guarantee count' >= count;", "", &["claim removed guarantee"]),
        (lock, "count' >= count;", "count' + 1 >= count;", &["claim changed guarantee"]),
        (limits, "n >= 0", "n >= 1", &["claim changed invariant in_range"]),
        (limits, "floor >= 1", "floor >= 2", &["assumption changed assume"]),
        (limits, "assume", "assume floor < 9; assume", &["assumption added assume"]),
        (lock, "count == floor", "count >= floor", &["assumption changed init"]),
        (lock, "amount > 0", "amount > 1", &["program changed event worker.add"]),
        (lock, "seen + amount", "seen + 1", &["program changed event worker.add"]),
        (lock, "loop { add; }", "add; add;", &["program changed component worker"]),
        (lock, "model Lock", "model Mutex", &[]),
        (drain, "post level <= 0", "post level < 1", &["claim changed event pump.drain post"]),
        (drain, "decreases level", "decreases level + 1", &["claim changed event pump.drain decreases 1"]),
        (drain, "modifies clock", "modifies clock, noise", &["assumption changed environment"]),
        (drain, "var noise: int", "var noise: bool", &["program changed var noise"]),
    ] {
        let report = diff_after(file, old, new, "--json").says(1, "").json();
        assert_eq!(report["verdict"], "changed");
        assert_eq!(changes(&report["certificates"][0]["changes"]), expected, "{old} to {new}");
    }
}

#[test]
fn the_text_shows_both_versions() {
    let run = diff_after("shared/limits.pic", "n >= 0", "n >= 1", "")
        .says(1, "it reads the same, but a definition");
    run.says(1, "-def is_allowed(n: int): bool = 0 <= n;\n+def is_allowed(n: int): bool = 1 <= n;");
}

#[test]
fn comments_and_hints_leave_the_statement_alone() {
    diff_after("src/lock.pic", "under a lock", "safely", "").says(0, "1 certificate identical");
    let hinted = diff_after("src/lock.pic", "seen := count;", "seen := count; assert seen >= 0;", "");
    hinted.says(0, "Lock: only the proof changed");
}

#[test]
fn packages_are_compared_by_certificate_and_requirement() {
    let scratch = Scratch::with_bag("");
    scratch.run("diff bag bag").says(0, "1 certificate identical");
    scratch.run("diff bag src/lock.picert").says(0, "1 certificate identical");
    scratch.write("drain.pic", LOOP);
    scratch.edit("src/lock.pic", "in_range", "allowed");
    scratch.run("prove drain.pic").says(0, "");
    scratch.run("prove src/lock.pic").says(0, "");
    scratch.run("pack . -o later --requirements table.csv").says(0, "");
    let report = scratch.run("diff bag later --json").says(1, "").json();
    let [added, changed] = &report["certificates"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!([&added["name"], &added["status"], &changed["name"]], ["drain", "added", "src/lock"]);
    assert_eq!(
        changes(&changed["changes"]),
        ["claim added invariant allowed", "claim removed invariant in_range"]
    );
    assert_eq!(changes(&report["requirements"]), ["requirement changed R1"]);
    scratch.run("diff later bag").says(1, "drain: removed\n  claim removed: invariant finite");
    scratch.write("bag/data/report.html", "");
    scratch.run("diff bag later").says(1, "bag: data/report.html: changed");
    scratch.run("diff table.csv later").says(1, "table.csv: invalid");
    scratch.run("diff later nowhere").says(2, "nowhere: cannot read it");
}

#[test]
fn check_tells_whether_a_certificate_is_still_about_its_model() {
    let scratch = Scratch::with_lock();
    let check = "check src/lock.picert --model src/lock.pic";
    // A false hint shows that nothing is proved again.
    scratch.edit("src/lock.pic", "seen := count;", "seen := count; assert false; // new");
    scratch.run(check).says(0, "src/lock.pic still states what is proved");
    scratch.edit("shared/limits.pic", "floor >= 1", "floor >= 0");
    scratch.run(check).says(1, "is not about src/lock.pic as that is now\n  assumption changed: assume");
    assert_eq!(scratch.run(&format!("{check} --json")).says(1, "").json()["valid"], false);
    scratch.write("shared/limits.pic", "const");
    scratch.run(check).says(2, "limits.pic:1");
}
