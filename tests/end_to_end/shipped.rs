//! Everything under certificates/.

use crate::support::*;
use std::path::{Path, PathBuf};

fn certificates() -> Vec<PathBuf> {
    files_below(&root().join("certificates"), "picert")
}

fn source_of(certificate: &Path) -> PathBuf {
    Some(certificate.with_extension("bpel"))
        .filter(|process| process.exists())
        .unwrap_or(certificate.with_extension("pic"))
}

fn false_models() -> Vec<PathBuf> {
    let models = files_below(&root().join("certificates"), "pic");
    models.into_iter().filter(|model| model.parent().unwrap().ends_with("false")).collect()
}

fn header(model: &Path, line: usize) -> String {
    std::fs::read_to_string(model).unwrap().lines().nth(line).unwrap().to_owned()
}

#[test]
fn each_model_gives_the_bytes_of_its_certificate() {
    assert!(certificates().len() >= 25);
    for certificate in certificates() {
        let scratch = Scratch::new();
        let run = scratch.prove_file(&source_of(&certificate), &[]);
        assert_eq!(run.code, 0, "{}: {}", certificate.display(), run.stdout);
        let same = scratch.read("out.picert") == std::fs::read(&certificate).unwrap();
        assert!(same, "{} is out of date; run scripts/regenerate", certificate.display());
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    for certificate in files_below(&root().join("certificates/basics"), "picert") {
        for threads in ["1", "5"] {
            let scratch = Scratch::new();
            scratch.prove_file(&source_of(&certificate), &["--threads", threads]);
            assert!(
                scratch.read("out.picert") == std::fs::read(&certificate).unwrap(),
                "{}",
                certificate.display()
            );
        }
    }
}

#[test]
fn each_false_model_is_refused_for_its_reason_and_with_a_trace() {
    assert!(false_models().len() >= 25);
    for model in false_models() {
        let (scratch, name) = (Scratch::new(), model.display());
        let run = scratch.prove_file(&model, &[]);
        assert_eq!(run.code, 1, "{name}");
        assert!(!scratch.path("out.picert").exists(), "{name}");
        let reason = header(&model, 1).strip_prefix("// Refused with: ").expect("a reason").to_owned();
        assert!(run.messages().contains(&reason), "{name}: {:?}", run.messages());
        if header(&model, 0).starts_with("// False") && run.json()["violation"].is_null() {
            let explored = scratch.picert(&["explore", model.to_str().unwrap(), "--json"]);
            assert_eq!((explored.code, explored.json()["verdict"].as_str()), (1, Some("violated")), "{name}");
        }
    }
}

#[test]
fn no_certified_model_yields_a_trace() {
    for certificate in certificates() {
        let model = source_of(&certificate);
        let run = Scratch::new().picert(&["explore", model.to_str().unwrap(), "--states", "20000", "--json"]);
        assert_eq!(
            (run.code, run.json()["verdict"].as_str()),
            (0, Some("no_violation")),
            "{}",
            model.display()
        );
    }
}

#[test]
fn the_csimpl_models_use_every_constructor() {
    let mut constructors = std::collections::HashSet::new();
    for certificate in files_below(&root().join("certificates/csimpl"), "picert") {
        let theorem = picert_checker::command::check_file(&certificate).unwrap().unwrap();
        let used = theorem.outline().commands.keys().map(|id| &theorem.model().commands[id.index()]);
        constructors.extend(used.map(std::mem::discriminant));
    }
    assert_eq!(constructors.len(), 12);
}

#[test]
fn the_reference_models_get_their_verdicts() {
    let reference = root().join("../shared/models");
    if !reference.is_dir() {
        return skip("no reference models beside the repository");
    }
    for (folder, code) in [("prove", 0), ("refuse", 1)] {
        for model in files_below(&reference.join(folder), "pic") {
            let run = Scratch::new().prove_file(&model, &[]);
            assert_eq!(run.code, code, "{}", model.display());
            if code == 1 {
                let copy = root().join("certificates/basics/false").join(model.file_name().unwrap());
                assert!(
                    run.messages().iter().any(|message| header(&copy, 1).ends_with(message)),
                    "{}",
                    model.display()
                );
            }
        }
    }
}
