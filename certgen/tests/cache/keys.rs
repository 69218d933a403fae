//! What is found again, and what must not be.

use crate::*;
use picert_checker::{Kind, Op, Sort};

fn shipped(folder: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../certificates").join(folder)
}

#[test]
fn a_second_run_proves_nothing_anew_whatever_the_layout_and_name() {
    let folder = Folder::new();
    assert_eq!(folder.prove(&model(BANK)).1, 0);
    assert_eq!(folder.misses(&model(BANK)), 0);
    assert_eq!(folder.misses(&edited(BANK, "model Bank;", "// Moved down.\n\nmodel Shop;")), 0);
}

#[test]
fn an_edit_to_the_first_event_keeps_the_evidence_of_the_later_ones() {
    let folder = Folder::new();
    let all = folder.misses(&model(BANK));
    for (from, to) in
        [("seen + amount", "seen + 2 * amount"), ("{ seen := cash;", "{ seen := 7; seen := cash;")]
    {
        let misses = folder.misses(&edited(BANK, from, to));
        assert!(0 < misses && 3 * misses < all, "{misses} of {all} after `{to}`");
    }
    assert_eq!(folder.misses(&model(BANK)), 0, "undoing the edits finds the first run's evidence");
}

#[test]
fn a_false_edit_is_refused_and_what_was_proved_beside_it_is_kept() {
    let broken = edited(BANK, "seen > 5", "seen > 3");
    let folder = Folder::new();
    let (verdict, _) = folder.prove(&broken);
    assert!(
        matches!(&verdict, Verdict::Unproved(messages) if messages[0].contains("solvent")),
        "{verdict:?}"
    );
    let (mended, reused) = folder.prove(&model(BANK));
    assert!(2 * reused > mended.obligations());
    assert_eq!(folder.prove(&broken).0, verdict);
}

const HINTED: &str = "model Hinted;
const step: int;
assume step > 0;
var x: int;
var m: map<int, int>;
def gain(a: int): int = a + step;
opaque def twice(a: int): int = 2 * a;
lemma grows(a: int) {twice(a)}: a >= 0 ==> twice(a) >= a { use twice(a); }
init x == 0 && m == (map k: int :: 0);
invariant positive: x >= 0;
component c {
  event up() { x := gain(x); }
  event double() { x := twice(x); }
  event fill() when (forall k: int {m[k]} :: m[k] >= 0 && m[k + 1] >= 0) post x >= 0 { m[1] := 1; }
  run { loop { choose { up; } or { double; } or { fill; } } }
}
";

/// `prove` compares each verdict with that of a run without the cache.
#[test]
fn the_key_covers_all_that_steers_a_proof() {
    for (from, to, holds) in [
        ("step > 0", "step > -9", false),
        ("a + step", "a - step", false),
        ("def gain", "opaque def gain", false),
        ("lemma grows", "explicit lemma grows", false),
        ("{ use twice(a); }", "{ use twice(a + 1); }", false),
        ("twice(a) >= a", "twice(a) >= a - 1", false),
        ("opaque def twice", "def twice", true),
        ("{m[k]}", "{m[k + 1]}", true),
        ("lemma grows(a: int) {twice(a)}", "lemma grows(a: int)", true),
        ("k: int {m[k]} :: m[k] >= 0 && m[k + 1]", "j: int {m[j]} :: m[j] >= 0 && m[j + 1]", true),
    ] {
        let folder = Folder::new();
        folder.misses(&model(HINTED));
        let (verdict, reused) = folder.prove(&edited(HINTED, from, to));
        assert_eq!(matches!(verdict, Verdict::Proved { .. }), holds, "{to}");
        assert!(!holds || reused < verdict.obligations(), "{to}");
    }
}

/// Shifts the numbers of all that the generator makes, and reverses the order of many terms.
fn cluttered(mut model: Elaborated) -> Elaborated {
    let logic = &mut model.logic;
    let unused = logic.add_var("unused", Sort::INT, Kind::Logical).unwrap();
    let definition = logic.declare("unused", &[unused], Sort::INT).unwrap();
    let mut terms: Vec<_> = (-9..9).map(|value| logic.int(value).unwrap()).collect();
    logic.define(definition, terms[0]).unwrap();
    for kind in [Kind::Constant, Kind::State, Kind::Next] {
        terms.extend(logic.var_terms(&logic.vars_of_kind(kind)).unwrap());
    }
    for op in [Op::Le, Op::Eq, Op::Lt, Op::Get] {
        for &left in terms.iter().rev() {
            // Those that are ill-sorted are simply not made.
            terms.iter().rev().for_each(|&right| _ = logic.term(op.clone(), &[left, right]));
        }
    }
    model
}

#[test]
fn neither_keys_nor_evidence_depend_on_numbers() {
    let folders = ["basics", "algorithms", "csimpl"];
    for certificate in folders.iter().flat_map(|name| picert_testkit::files_below(&shipped(name), "picert")) {
        let model = picert_frontend::load(&certificate.with_extension("pic")).unwrap();
        let folder = Folder::new();
        prove(&cluttered(model.clone()), Some(&Cache::new(folder.path().into(), u64::MAX)));
        assert_eq!(folder.misses(&model), 0, "{}", certificate.display());
    }
}

#[test]
fn random_models_that_share_a_cache_keep_their_verdicts_under_edits() {
    let (folder, mut reused) = (Folder::new(), 0);
    for seed in 0..25 {
        let text = picert_testkit::true_model(seed);
        folder.misses(&model(&text));
        let places: Vec<usize> = text.match_indices(" + ").map(|place| place.0).collect();
        if let Some(&at) = fastrand::Rng::with_seed(seed).choice(&places) {
            reused += folder.prove(&model(&format!("{} + 1{}", &text[..at], &text[at..]))).1;
        }
    }
    assert!(reused > 100, "{reused}");
}

#[test]
fn an_edit_inside_an_archive_is_seen() {
    let steps = "y := y + 1; ".repeat(40);
    let text = format!(
        "model Long; var x, y: int; init x == 0;
         component c {{ event e() post x >= 1 {{ x := 1; {steps} }} run {{ e; }} }}"
    );
    let folder = Folder::new();
    folder.misses(&model(&text));
    assert_eq!(folder.misses(&model(&text)), 0);
    assert!(folder.misses(&edited(&text, "x := 1", "x := 2")) > 0);
    assert!(matches!(folder.prove(&edited(&text, "x := 1", "x := 0")).0, Verdict::Unproved(_)));
}
