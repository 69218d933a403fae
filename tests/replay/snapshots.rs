//! What the exporter writes. `UPDATE_SNAPSHOTS=1` rewrites the expected files.

use crate::support::*;

pub fn assert_snapshot(file: &str, found: &str) {
    let file = path(&format!("tests/replay/snapshots/{file}"));
    if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(&file, found).unwrap();
    }
    let expected = std::fs::read_to_string(&file).unwrap();
    for (number, (found, expected)) in found.lines().zip(expected.lines()).enumerate() {
        assert_eq!(found, expected, "{}:{}", file.display(), number + 1);
    }
    assert_eq!(found.lines().count(), expected.lines().count(), "{}", file.display());
}

#[test]
fn theories_and_scripts_are_as_recorded() {
    for name in ["stack", "divider"] {
        let session = export(&load(&frozen(name)));
        assert_snapshot(&session.theory.path, &session.theory.text);
        assert_snapshot(&format!("{name}.script"), &session.script[0].text);
    }
}

#[test]
fn names_that_isabelle_reserves_are_kept() {
    let session = export(&prove("reserved_imp"));
    assert_eq!(session.theory.path, "Main_Model.thy");
    assert!(session.theorems.contains(&"Main.validity".into()), "{:?}", session.theorems);
    let kept = [
        "\n  \"end\" :: \"int\"",
        "o :: \"int\"",
        "\"begin\" :: \"'theory \\<Rightarrow> bool\"",
        "Nil\n  | Cons\n  | None\n  | Some",
        "definition length ::",
        "definition \"lemma\" ::",
        // Isabelle's own get their long names instead.
        "Option.option.None",
        "List.length",
        // These no quoting turns into identifiers.
        "div' :: \"int\"",
        "\\<upsilon>_under",
        "over_'",
        "Seq'x ::",
    ];
    for text in kept {
        assert!(session.theory.text.contains(text), "no {text} in\n{}", session.theory.text);
    }
}

#[test]
fn each_line_of_the_theory_belongs_to_a_part_of_the_model() {
    let session = export(&load(&frozen("stack")));
    let place = |text: &str| {
        session.place_of_line(1 + session.theory.text.lines().position(|line| line.contains(text)).unwrap())
    };
    assert_eq!(place("''put''"), Some("event `put` of component `worker`"));
    assert_eq!(place("lemma twice_equation"), Some("definition `twice`"));
    assert_eq!(place("certified_bounded_invariant"), Some("invariant `bounded`"));
}
