//! `--replay`, with a script in Isabelle's place that keeps what it is asked to build.

use crate::support::*;

const ACCEPT: &str = "echo Finished $session '(0:00:01)'";
const REJECT: &str =
    "echo \"$session FAILED\"; echo '*** No.'; echo '*** At command \"by\" (line 1 of \"/0/A.thy\")'; exit 1";

fn with_isabelle(scratch: &Scratch, build: &str, line: &str) -> Run {
    scratch.write(
        "script",
        format!(
            "#!/bin/sh\ncase $1 in getenv) echo \"$PWD/heaps\"; echo \"$PWD/home\";; version) echo Isabelle0;;\n\
             build) echo \"$@\" >> builds; session=$(basename \"$5\"); {build};; esac\n"
        ),
    );
    // A file that this process wrote may still be open in another test's child, and then cannot run.
    run(&mut scratch.command("install", "script isabelle"), "").says(0, "");
    run(scratch.command("picert", line).env("PICERT_ISABELLE", scratch.path("isabelle")), "")
}

#[test]
fn there_is_a_log_only_after_a_replay_and_it_is_the_senders_word() {
    let scratch = Scratch::with_lock();
    let mut absent = scratch.command("picert", "pack src -o bag --replay");
    run(absent.env("PICERT_ISABELLE", scratch.path("absent")), "").says(3, "cannot run");
    with_isabelle(&scratch, REJECT, "pack src -o bag --replay").says(1, "Isabelle fails");
    assert!(!scratch.path("bag").exists());
    with_isabelle(&scratch, ACCEPT, "pack src -o bag --replay").says(0, "replayed every certificate");
    with_isabelle(&scratch, ACCEPT, "pack src -o again --replay").says(0, "");
    assert!(tree(&scratch.path("bag")) == tree(&scratch.path("again")));
    let log = scratch.text("bag/data/replay.log");
    assert!(log.contains("Isabelle0") && log.contains("proved Lock.in_range_invariant"), "{log}");
    scratch.run("audit bag").says(0, "Isabelle      NOT run").says(0, "that the sender ran Isabelle");
}

#[test]
fn isabelle_runs_only_when_asked_and_never_on_a_file_of_the_package() {
    let scratch = Scratch::with_bag("");
    with_isabelle(&scratch, ACCEPT, "audit bag").says(0, "NOT run");
    let tampered = Scratch::copy_of(&scratch.path("bag"));
    tampered.edit("bag/data/isabelle/sessions/lock/Lock_Model.thy", "begin", "begin ML \"()\"");
    tampered.rehash();
    with_isabelle(&tampered, ACCEPT, "audit bag --replay").says(1, "Lock_Model.thy: changed");
    assert!(!scratch.path("builds").exists() && !tampered.path("builds").exists());
    with_isabelle(&scratch, ACCEPT, "audit bag --replay").says(0, "replayed every certificate (Isabelle0)");
    assert!(!scratch.text("builds").contains("bag/"));
    with_isabelle(&scratch, REJECT, "audit bag --replay")
        .says(1, "data/certificates/lock.picert: Isabelle fails");
}
