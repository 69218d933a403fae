//! A full disk, a closed pipe or an interrupt leaves no half-written output and no temporary file.

use crate::shell::{after, finish};
use crate::support::*;
use std::collections::BTreeMap;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// Each writes to `out/it`.
const WRITERS: [&[&str]; 4] = [
    &["prove", "model.pic", "-o", "out/it"],
    &["export", "model.picert", "-o", "out/it"],
    &["obligations", "model.pic", "-o", "out/it"],
    &["pack", "model.picert", "-o", "out/it"],
];

/// Each writes only to standard output.
const PRINTERS: [&[&str]; 6] = [
    &["check", "model.picert"],
    &["show", "model.picert"],
    &["show", "model.picert", "--json"],
    &["obligations", "model.pic"],
    &["explore", "model.pic", "--states", "100"],
    &["prove", "model.pic"],
];

/// Every entry below the folder, hidden or not, with its content if it is a file.
type Snapshot = BTreeMap<PathBuf, Option<Vec<u8>>>;

fn snapshot(folder: &Path) -> Snapshot {
    let mut found = Snapshot::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        found.extend(if path.is_dir() { snapshot(&path) } else { Snapshot::new() });
        found.insert(path.clone(), std::fs::read(path).ok());
    }
    found
}

/// Has a model, its certificate and the empty folder `out`.
fn prepared() -> Scratch {
    let scratch = Scratch::new();
    assert_eq!(scratch.prove(COUNTER).code, 0);
    empty_out(&scratch);
    scratch
}

fn empty_out(scratch: &Scratch) {
    _ = std::fs::remove_dir_all(scratch.path("out"));
    std::fs::create_dir(scratch.path("out")).unwrap();
}

/// A limit of 512 bytes on each file stands in for the full disk.
#[test]
fn a_full_disk_leaves_what_was_there() {
    for args in WRITERS {
        let scratch = prepared();
        let fails = || {
            let before = snapshot(&scratch.path("out"));
            let run = finish(&mut after("ulimit -f 1", &scratch, args));
            let says_why = run.stderr.contains("cannot write") && run.stderr.contains("File too large");
            assert!(run.code == 2 && says_why, "{args:?}: {} {}", run.code, run.stderr);
            assert!(snapshot(&scratch.path("out")) == before, "{args:?} changed something");
        };
        fails();
        assert_eq!(scratch.picert(args).code, 0);
        // So that the second output would differ from the first.
        assert_eq!(scratch.prove(&COUNTER.replace("+ 1", "+ 2")).code, 0);
        fails();
    }
}

#[test]
fn a_cache_on_a_full_disk_is_left_clean() {
    let scratch = prepared();
    let mut prove = after("ulimit -f 1", &scratch, &["prove", "model.pic"]);
    let run = finish(prove.env("PICERT_CACHE", scratch.path("out")));
    assert!(run.code == 2 && run.stderr.contains("File too large"), "{} {}", run.code, run.stderr);
    let left: Vec<PathBuf> = snapshot(&scratch.path("out")).into_keys().collect();
    assert!(!left.iter().any(|path| path.to_string_lossy().contains(".picert-")), "{left:?}");
}

#[test]
fn a_full_disk_leaves_no_new_parent_folder() {
    let scratch = prepared();
    let run = finish(&mut after("ulimit -f 1", &scratch, &["obligations", "model.pic", "-o", "out/a/b"]));
    assert_eq!((run.code, snapshot(&scratch.path("out"))), (2, Snapshot::new()));
}

#[test]
fn a_report_that_cannot_be_written_is_no_success() {
    let scratch = prepared();
    for args in PRINTERS {
        let run = finish(&mut after("exec >/dev/full", &scratch, args));
        let says_why = run.stderr.contains("cannot write to standard output: No space left");
        assert!(run.code == 2 && says_why, "{args:?}: {} {}", run.code, run.stderr);
    }
}

#[test]
fn a_closed_pipe_changes_neither_verdict_nor_output() {
    let scratch = prepared();
    for args in WRITERS.into_iter().chain(PRINTERS) {
        let outcome = |close: bool| {
            empty_out(&scratch);
            let (mut command, (reader, writer)) = (after("true", &scratch, args), std::io::pipe().unwrap());
            drop(reader);
            if close {
                command.stdout(writer.try_clone().unwrap()).stderr(writer);
            }
            (finish(&mut command).code, snapshot(&scratch.path("out")).into_keys().collect::<Vec<PathBuf>>())
        };
        let open = outcome(false);
        assert_eq!((open.0, outcome(true)), (0, open), "{args:?}");
    }
}

/// The signal is sent as soon as anything appears in `out`. Whether it arrives during the writing
/// is a matter of luck; the tests of `picert-files` make sure that one does.
#[test]
fn an_interrupt_leaves_the_whole_output_and_nothing_else() {
    let scratch = prepared();
    for args in WRITERS {
        empty_out(&scratch);
        assert_eq!(scratch.picert(args).code, 0);
        let sizes = || {
            Vec::from_iter(
                snapshot(&scratch.path("out"))
                    .into_iter()
                    .map(|(path, bytes)| (path, bytes.map(|b| b.len()))),
            )
        };
        let whole = sizes();
        for signal in [2, 15].repeat(3) {
            empty_out(&scratch);
            let mut picert = after("true", &scratch, args).stdout(Stdio::null()).spawn().unwrap();
            let script = format!("read go && kill -{signal} {}", picert.id());
            let mut sender = Command::new("sh").args(["-c", &script]).stdin(Stdio::piped()).spawn().unwrap();
            // Until it is waited for, no other process can get its number.
            let state = format!("/proc/{}/stat", picert.id());
            let has_ended = || std::fs::read_to_string(&state).unwrap().contains(") Z ");
            while scratch.path("out").read_dir().unwrap().next().is_none() && !has_ended() {
                std::thread::yield_now();
            }
            sender.stdin.take().unwrap().write_all(b"now\n").unwrap();
            sender.wait().unwrap();
            let status = picert.wait().unwrap();
            assert!(status.success() || status.signal() == Some(signal), "{args:?}: {status}");
            assert_eq!(sizes(), whole, "{args:?}");
        }
    }
}
