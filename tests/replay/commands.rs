//! The two commands, with a script in place of Isabelle.

use crate::support::*;
use serde_json::Value;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use tempfile::TempDir;

fn picert(folder: &Path, command: &str, flags: &[&str]) -> Output {
    let mut picert = Command::new(env!("CARGO_BIN_EXE_picert"));
    picert.arg(command).arg(frozen("stack")).args(flags);
    picert.current_dir(folder).env("PICERT_ISABELLE", folder.join("isabelle")).output().unwrap()
}

#[track_caller]
fn assert_stops(output: &Output, code: i32, reason: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(code) && said.contains(reason), "{}: {said}", output.status);
}

fn json(output: &Output) -> Value {
    serde_json::from_slice(&output.stdout).unwrap()
}

fn entries(folder: &Path) -> Vec<String> {
    let mut names = Vec::from_iter(
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()),
    );
    names.sort();
    names
}

#[test]
fn an_export_holds_everything_and_replaces_an_earlier_one() {
    let scratch = TempDir::new().unwrap();
    let report = json(&picert(scratch.path(), "export", &["-o", "deep/out", "--json"]));
    assert_eq!(report["verdict"], "exported");
    assert_eq!(report["theorems"][1], "Stack.bounded_invariant");
    let out = scratch.path().join("deep/out");
    assert_eq!(entries(&out), [".picert-export", "ROOT", "ROOTS", "Stack_Model.thy", "proof", "theories"]);
    let copied = |file: &str| fs::read(out.join(file)).unwrap() == fs::read(path(file)).unwrap();
    assert!(copied("theories/ROOT") && copied("theories/replay/evidence.ML"));

    fs::write(out.join("ROOT"), "edited").unwrap();
    assert!(picert(scratch.path(), "export", &["-o", "deep/out"]).status.success());
    assert!(fs::read_to_string(out.join("ROOT")).unwrap().starts_with("session Stack_Model_"));
    assert_eq!(entries(&scratch.path().join("deep")), ["out"]);
}

#[test]
fn an_export_destroys_nothing_else() {
    let scratch = TempDir::new().unwrap();
    let export = |target: &str| picert(scratch.path(), "export", &["-o", target]);
    fs::create_dir(scratch.path().join("own")).unwrap();
    assert!(export("earlier").status.success());
    for file in ["own/ROOT", "earlier/theories/Notes.thy", "file"] {
        fs::write(scratch.path().join(file), "mine").unwrap();
    }
    assert_stops(&export("own"), 2, "neither empty nor an earlier export");
    assert_stops(&export("earlier"), 2, "Notes.thy, which no export wrote");
    assert_stops(&export("file"), 2, "is not a folder");
    assert_stops(&export("."), 2, "cannot hold the current folder");
    for file in ["own/ROOT", "earlier/theories/Notes.thy", "file"] {
        assert_eq!(fs::read_to_string(scratch.path().join(file)).unwrap(), "mine");
    }
}

#[test]
fn replay_says_how_to_get_isabelle() {
    let scratch = TempDir::new().unwrap();
    assert_stops(&picert(scratch.path(), "replay", &[]), 3, "Install Isabelle");
    assert_eq!(json(&picert(scratch.path(), "replay", &["--json"]))["verdict"], "unavailable");
}

/// Replays with an `isabelle` whose build runs these commands. `$session` is the session's name.
#[cfg(unix)]
fn replay_with(build: &str, flags: &[&str]) -> Output {
    let scratch = TempDir::new().unwrap();
    let script = format!(
        "#!/bin/sh\ncase $1 in\n getenv) echo \"$PWD/heaps\"; echo \"$PWD/home\";;\n version) echo Isabelle0;;\n \
         build) session=$(basename \"$5\"); {build};;\nesac\n"
    );
    // A file that this process had open for writing might still be open in another test's child.
    let mut install = Command::new("sh");
    install.args(["-c", "printf %s \"$0\" > isabelle && chmod +x isabelle", &script]);
    assert!(install.current_dir(scratch.path()).status().unwrap().success());
    picert(scratch.path(), "replay", flags)
}

#[cfg(unix)]
#[test]
fn replay_shows_progress_and_lists_the_theorems() {
    let build =
        "echo Running $session ...; echo 40 > \"$PICERT_PROGRESS\"; echo Finished $session '(0:00:01)'";
    let output = replay_with(build, &["--json"]);
    assert_stops(&output, 0, "replayed 40% of the proof");
    let report = json(&output);
    assert_eq!(
        [&report["verdict"], &report["isabelle"], &report["theorems"][0]],
        ["replayed", "Isabelle0", "Stack.validity"]
    );
}

#[cfg(unix)]
#[test]
fn replay_maps_a_failure_back_to_the_model() {
    let theory = export(&load(&frozen("stack"))).theory.text;
    let line = 1 + theory.lines().position(|line| line.contains("certified_bounded_invariant")).unwrap();
    let build = format!(
        "echo $session FAILED; echo '*** no luck'; echo '*** At command \"by\" (line {line} of \"/tmp/0/X.thy\")'; exit 1"
    );
    let output = replay_with(&build, &["--json"]);
    assert_eq!(output.status.code(), Some(1));
    let error = &json(&output)["errors"][0];
    assert_eq!([&error["place"], &error["message"]], ["invariant `bounded`", "no luck"]);
}

#[cfg(unix)]
#[test]
fn a_run_without_a_verdict_is_neither_a_proof_nor_a_refusal() {
    assert_stops(&replay_with("echo all is well", &[]), 3, "without a verdict:\nall is well");
    assert_stops(&replay_with("echo out of memory; exit 137", &[]), 3, "without a verdict:\nout of memory");
}
