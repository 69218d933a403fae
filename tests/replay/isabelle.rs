//! The tests that run Isabelle. The first builds the base session's heap, and the others reuse it.

use crate::gallery;
use crate::support::*;
use picert_isabelle::{Failure, Isabelle, Outcome, ReplayError, Session};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// One Isabelle at a time, as each takes all cores and much memory.
static TURN: Mutex<()> = Mutex::new(());

fn isabelle(test: &str) -> Option<(Isabelle, MutexGuard<'static, ()>)> {
    let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    match Isabelle::find() {
        Err(ReplayError::NotFound(_)) => {
            // Written directly, since the harness would hide `eprintln!`.
            _ = writeln!(std::io::stderr(), "skipped: {test}: Isabelle is not installed");
            None
        }
        found => Some((found.unwrap(), turn)),
    }
}

fn assert_all_replay(isabelle: &Isabelle, named: impl IntoIterator<Item = (String, Session)>) {
    let (names, sessions): (Vec<String>, Vec<Session>) = named.into_iter().unzip();
    assert!(!sessions.is_empty());
    if let Outcome::Rejected(Failure { session, place, line, message }) =
        isabelle.replay(&sessions, drop).unwrap()
    {
        let text = sessions[session].theory.text.lines().nth(line - 1).unwrap_or_default();
        panic!("{}: {place}\n{message}\nat line {line}: {text}", names[session]);
    }
}

#[test]
fn every_shipped_certificate_replays() {
    let Some((isabelle, _turn)) = isabelle("shipped certificates") else { return };
    let files = [
        picert_testkit::files_below(&path("certificates"), "picert"),
        vec![frozen("stack"), frozen("divider")],
    ]
    .concat();
    assert_all_replay(&isabelle, files.iter().map(|file| (file.display().to_string(), export(&load(file)))));
}

#[test]
fn random_certificates_and_reserved_names_replay() {
    let Some((isabelle, _turn)) = isabelle("random certificates") else { return };
    assert_all_replay(
        &isabelle,
        crate::random::certificates().into_iter().map(|(name, theorem)| (name, export(&theorem))),
    );
}

#[test]
fn an_exported_folder_builds_by_itself() {
    let Some(_turn) = isabelle("isabelle build -D") else { return };
    // At a lasting path, so that the next run finds the heap of its theories/ up to date.
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("exported");
    picert_isabelle::write_folder(&folder, &export(&load(&frozen("stack"))).files()).unwrap();
    let program = std::env::var_os("PICERT_ISABELLE").unwrap_or("isabelle".into());
    let output = Command::new(program).args(["build", "-D"]).arg(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}

/// What is altered: in which certificate, from what to what, and where and why Isabelle must object.
struct Alteration(&'static str, [&'static str; 2], &'static str, &'static str);

const DIFFERS: &str = "where the certificate proves";

#[rustfmt::skip]
const OF_THE_THEORY: &[Alteration] = &[
    Alteration("stack", ["int (length (entries s)) \\<le> limit\"", "int (length (entries s)) < limit\""], "invariant `bounded`", DIFFERS),
    Alteration("stack", ["(t := 3)", "(t := 4)"], "the validity of the system", DIFFERS),
    Alteration("stack", ["\"0 < limit\"", "\"0 \\<le> limit\""], "the validity of the system", "needs the assumption"),
    Alteration("stack", [" + 2", " + 3"], "definition `twice`", DIFFERS),
    Alteration("stack", ["(\\<lambda>s. spins s t)", "(\\<lambda>s. 0)"], "the validity of the system", DIFFERS),
    Alteration("stack", ["annotated_system init environment", "annotated_system (\\<lambda>s. True) environment"], "the loops' variants", DIFFERS),
    Alteration("stack", ["\"(1 :: int)\"", "\"(0 :: int)\""], "the witness for the assumptions", DIFFERS),
    Alteration("stack", ["by (replayed certified_contracts)", "by (tactic \\<open>ALLGOALS (Skip_Proof.cheat_tac \\<^context>)\\<close>)"], "the check for oracles", "skip_proof"),
    Alteration("divider", ["a div 2", "a div 3"], "the body of procedure `divide`", "differs from what the certificate proves"),
];

#[track_caller]
fn assert_rejected(isabelle: &Isabelle, session: Session, place: &str, reason: &str) {
    match isabelle.replay(&[session], drop).unwrap() {
        Outcome::Proved => panic!("Isabelle accepts an altered export, instead of failing at {place}"),
        Outcome::Rejected(failure) => {
            assert!(
                failure.place.contains(place) && failure.message.contains(reason),
                "{place}: {failure:#?}"
            );
        }
    }
}

#[test]
fn an_altered_claim_program_or_witness_is_rejected() {
    let Some((isabelle, _turn)) = isabelle("altered theories") else { return };
    for &Alteration(name, [from, to], place, reason) in OF_THE_THEORY {
        let mut session = export(&load(&frozen(name)));
        assert!(session.theory.text.contains(from), "the theory has no {from}");
        session.theory.text = session.theory.text.replace(from, to);
        assert_rejected(&isabelle, session, place, reason);
    }
}

#[test]
fn an_altered_variant_of_a_csimpl_loop_is_rejected() {
    let Some((isabelle, _turn)) = isabelle("altered variant") else { return };
    let (mut session, variant) = (export(&prove("reserved_csimpl")), "s. 3 - ");
    assert!(session.theory.text.contains(variant), "the theory has no {variant}");
    session.theory.text = session.theory.text.replace(variant, "s. 1 - ");
    assert_rejected(&isabelle, session, "the validity of the system", DIFFERS);
}

#[test]
fn processes_with_every_activity_replay() {
    let Some((isabelle, _turn)) = isabelle("core processes") else { return };
    let models = [gallery::every_activity(), gallery::awkward_names(), gallery::wide(10)];
    assert_all_replay(&isabelle, models.iter().map(|model| (model.name.clone(), gallery::exported(model))));
}

const TRANSLATION: &str = "the translation of the process";

/// Only the first occurrence is altered, which is in the process's term.
#[rustfmt::skip]
const OF_THE_PROCESS: &[Alteration] = &[
    Alteration("gallery", ["(Operation ''client'' ''order'')", "(Operation ''cliento'' ''rder'')"], TRANSLATION, DIFFERS),
    Alteration("gallery", ["\\<lambda>s. 100 < total s", "\\<lambda>s. 101 < total s"], TRANSLATION, DIFFERS),
    Alteration("gallery", ["(Parallel", "(Sequence"], TRANSLATION, DIFFERS),
    Alteration("gallery", ["holds_when_done process init final", "always_holds process init final"], "for the process", "Failed to apply"),
];

#[test]
fn an_altered_process_is_rejected() {
    let Some((isabelle, _turn)) = isabelle("altered processes") else { return };
    let original = gallery::exported(&gallery::every_activity());
    for &Alteration(name, [from, to], place, reason) in OF_THE_PROCESS {
        let mut session = original.clone();
        assert!(session.theory.text.contains(from), "the theory of {name} has no {from}");
        session.theory.text = session.theory.text.replacen(from, to, 1);
        assert_rejected(&isabelle, session, place, reason);
    }
}

#[test]
fn altered_evidence_is_rejected() {
    let Some((isabelle, _turn)) = isabelle("altered evidence") else { return };
    for (kind, reason) in [("farkas ", "do not add up"), ("r ", "reach no conflict")] {
        let mut session = export(&load(&frozen("stack")));
        let script = &mut session.script[0].text;
        // The first such step loses its last row or hint.
        let start = script.find(&format!(";{kind}")).unwrap() + 1;
        let end = start + script[start..].find([';', '\n']).unwrap();
        script.replace_range(script[..end].rfind(' ').unwrap()..end, "");
        assert_rejected(&isabelle, session, "", reason);
    }
}
