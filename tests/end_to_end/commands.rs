//! Exit codes, reports and files of `prove`, `check` and `show`.

use crate::support::*;

#[test]
fn a_proof_is_written_beside_the_model_and_checks() {
    let scratch = Scratch::new();
    let proved = scratch.prove(COUNTER).json();
    assert_eq!(proved["verdict"], "proved");
    let checked = scratch.picert(&["check", "model.picert"]);
    assert_eq!(checked.code, 0);
    for part in [
        "model.picert: valid",
        "invariant never_negative: 0 <= count",
        "assume 0 <= start",
        proved["digest"].as_str().unwrap(),
    ] {
        assert!(checked.stdout.contains(part), "{part} is not in {}", checked.stdout);
    }
}

#[test]
fn expect_pins_the_statement() {
    let scratch = Scratch::new();
    let digest = scratch.prove(COUNTER).json()["digest"].as_str().unwrap().to_owned();
    assert_eq!(scratch.picert(&["check", ".", "--expect", &digest]).code, 0);
    scratch.prove(&COUNTER.replace("start >= 0", "start >= 5"));
    let run = scratch.picert(&["check", ".", "--expect", &digest]);
    assert_eq!(run.code, 1);
    assert!(run.stdout.contains(&format!("not {digest}")), "{}", run.stdout);
}

#[test]
fn show_prints_the_program_and_on_request_the_derivation() {
    let scratch = Scratch::new();
    scratch.prove(COUNTER);
    let statement = scratch.picert(&["show", "model.picert"]).stdout;
    assert!(statement.contains("count := seen[t] + 1;") && !statement.contains("RG-"), "{statement}");
    let derivation = scratch.picert(&["show", "model.picert", "--derivation"]).stdout;
    for rule in ["RG-Invariant", "RG-ParEvtSys", "RG-Iter", "RG-BasicEvt", "IMP-Seq", "IMP-Basic"] {
        assert!(derivation.contains(rule), "{rule} is not in {derivation}");
    }
}

#[test]
fn a_failed_proof_leaves_the_earlier_certificate() {
    let scratch = Scratch::new();
    scratch.prove(COUNTER);
    let earlier = scratch.read("model.picert");
    assert_eq!(scratch.prove(&COUNTER.replace("seen + 1", "seen - 1")).json()["verdict"], "false");
    assert_eq!(scratch.prove("model Broken").json()["verdict"], "unusable");
    assert!(scratch.read("model.picert") == earlier);
    assert_eq!(std::fs::read_dir(scratch.path(".")).unwrap().count(), 2);
}

#[test]
fn a_certificate_replaces_no_other_kind_of_file() {
    let scratch = Scratch::new();
    scratch.write("model.pic", COUNTER);
    scratch.write("misnamed.picert", COUNTER);
    for (args, reason) in [
        (&["prove", "model.pic", "-o", "model.pic"][..], "it exists and is not a certificate"),
        (&["prove", "misnamed.picert"], "it exists and is not a certificate"),
        (&["prove", "model.pic", "-o", "."], "it is not a regular file"),
        (&["prove", "model.pic", "-o", "absent/out.picert"], "cannot write absent/out.picert"),
    ] {
        let run = scratch.picert(args);
        assert_eq!(run.code, 2);
        assert!(run.stderr.contains(reason), "{}", run.stderr);
    }
    assert!(
        scratch.read("model.pic") == COUNTER.as_bytes()
            && scratch.read("misnamed.picert") == COUNTER.as_bytes()
    );
}

#[test]
fn each_kind_of_bad_input_has_its_exit_code() {
    let scratch = Scratch::new();
    scratch.prove(COUNTER);
    let bytes = scratch.read("model.picert");
    scratch.write("short.bin", &bytes[..bytes.len() / 2]);
    scratch.write("typo.pic", COUNTER.replace("seen + 1", "sen + 1"));
    scratch.write("cobol.pic", COUNTER.replace("type Thread;", "language cobol; type Thread;"));
    std::fs::create_dir(scratch.path("empty")).unwrap();
    for (args, code, reason) in [
        (&["prove", "absent.pic"][..], 2, "cannot read absent.pic"),
        (&["prove", "typo.pic"], 2, "typo.pic:10:41"),
        (&["prove", "cobol.pic"], 3, "cobol"),
        (&["prove"], 2, "<MODEL>"),
        (&["check", "absent.picert"], 2, "absent.picert: unreadable"),
        (&["check", "empty"], 1, "no *.picert certificate found"),
        (&["check", "short.bin"], 1, "cut short"),
        (&["check", "model.pic"], 1, "not a certificate"),
        (&["check", "model.picert", "--expect", "abc"], 2, "64 hexadecimal digits"),
        (&["show", "short.bin"], 1, "cut short"),
    ] {
        let run = scratch.picert(args);
        let said = run.stdout + &run.stderr;
        assert!(run.code == code && said.contains(reason), "{args:?} gave {}: {said}", run.code);
    }
}
