use crate::support::*;
use picert_frontend::{Elaborated, Rejection, load, load_with};

/// Loads the first of these files from a fresh folder.
fn load_files<T: AsRef<[u8]>>(files: &[(&str, T)]) -> Result<Elaborated, Rejection> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    load(&folder.path().join(files[0].0))
}

/// The only error's file name, line and message.
fn only_error(loaded: Result<Elaborated, Rejection>) -> (String, usize, String) {
    let rejection = loaded.unwrap_err();
    let [error] = &rejection.diagnostics[..] else { panic!("{rejection}") };
    let span = error.labels[0].0;
    let file = &rejection.files[span.file];
    let name = std::path::Path::new(&file.path).file_name().unwrap().to_str().unwrap();
    (name.into(), file.line_column(span.start).0, error.message.clone())
}

#[test]
fn editors_encodings_give_the_same_model() {
    let text = body("x := 1; // größe\n\ty := 2; /* two\nlines */");
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let marked = format!("\u{FEFF}{text}");
    let variants = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        format!("{text}\u{1A}").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        text.chars().map(|latin1| latin1 as u8).collect(),
    ];
    for bytes in variants {
        assert_eq!(load_files(&[("a.pic", bytes)]).unwrap().model, accept(&text).model);
    }
}

#[test]
fn unreadable_files_say_why() {
    let says = |loaded: Result<Elaborated, Rejection>, words: &str| {
        let rendered = loaded.unwrap_err().to_string();
        assert!(rendered.starts_with("error: cannot read ") && rendered.contains(words), "{rendered}");
    };
    says(load_files(&[("a.pic", b"PICERT\r\n\x01")]), "a.pic: it is a certificate, not a model");
    says(load_files(&[("a.pic", b"\x7FELF\x02\x01\0\0")]), "it is not a text file: line 1 has a zero byte");
    says(load_files(&[("a.pic", b"\xFF\xFE\0\0m\0\0\0")]), "it is UTF-32");
    says(load_files(&[("a.pic", vec![b' '; (16 << 20) + 1])]), "larger than 16 MiB");
    let folder = tempfile::tempdir().unwrap();
    says(load(folder.path()), "it is a folder");
    says(load(&folder.path().join("missing.pic")), "missing.pic");
    let (_, line, message) = only_error(load_files(&[("a.pic", b"model M;\r\nvar gr\xF6e: int;")]));
    assert_eq!((line, message.as_str()), (2, "this is not UTF-8 text; save the file as UTF-8"));
}

#[test]
fn includes_are_relative_and_read_once() {
    let model = load_files(&[
        ("a.pic", "model Outer; include \"lib/b.pic\"; include \"lib\\c.pic\"; init x == 2;"),
        ("lib/b.pic", "model Inner; include \"../lib/c.pic\"; component c { run { do { } } }"),
        ("lib/c.pic", "var x: int; init x > 1;"),
    ])
    .unwrap();
    assert_eq!((model.model.name.as_str(), model.files.len()), ("Outer", 3));
    assert_eq!(model.term(model.model.init), "1 < x && x == 2");
    assert_eq!(model.text(model.source.init[0].span), "x > 1");
}

#[test]
fn include_errors() {
    let root = ("a.pic", "model M;\ninclude \"b.pic\";");
    let says = |loaded, file: &str, line, words: &str| {
        let error = only_error(loaded);
        assert!(error.0 == file && error.1 == line && error.2.contains(words), "{error:?}");
    };
    says(load_files(&[root]), "a.pic", 2, "cannot read");
    says(load_files(&[root, ("b.pic", "include \"a.pic\";")]), "b.pic", 1, "a.pic includes itself");
    says(load_files(&[root, ("b.pic", "\n\ninit 1;")]), "b.pic", 3, "expected `bool`");
    let chain: Vec<_> =
        (0..70).map(|n| (format!("{n}.pic"), format!("include \"{}.pic\";", n + 1))).collect();
    let chain: Vec<_> = chain.iter().map(|(name, text)| (name.as_str(), text)).collect();
    says(load_files(&chain), "63.pic", 1, "nested deeper than 64");
}

const BASE: &str = "def f: int = 1; invariant a: p; invariant b: q; lemma l: p;
    component c { inline set() { x := 1; } event e() { set(); } event g() { } run { e; } }
    component d { event g() { } run { g; } }";

#[test]
fn overrides_replace_declarations_in_place() {
    let model = accept(&top(&format!(
        "override def f: int = 2; {BASE} override def f(): int = 3; override invariant a: !p;
        override inline set() {{ x := f; }} override atomic event d.g() {{ y := 4; }} override explicit lemma l: q;"
    )));
    assert_eq!(model.definition("f"), "() = 3");
    assert_eq!(model.terms(&[model.model.invariants[0].1, model.model.invariants[1].1]), "!p, q");
    let bodies: Vec<String> = model.model.events.iter().map(|event| model.command(event.body)).collect();
    assert_eq!(bodies, ["x := f()", "skip", "y := 4"]);
    assert!(model.model.events[2].atomic && model.source.lemmas[0].explicit);
}

#[test]
fn override_errors() {
    assert_errors(
        |replacement| top(&format!("{BASE} override {replacement}")),
        &[
            ("def «e»: int = 1;", "there is no def `e` to override"),
            ("inline «sett»() { }", "did you mean `set`?"),
            ("event «g»() { }", "more than one event is called `g`"),
            ("event d.«e»() { }", "there is no event `e` in `d`"),
        ],
    );
}

#[test]
fn a_reader_stands_in_for_the_disk() {
    let read = |path: &std::path::Path| match path.file_name().and_then(|name| name.to_str()) {
        Some("root.pic") => Ok(top(r#"include "part.pic"; include "sub/../part.pic";"#).into_bytes()),
        Some("part.pic") => Ok(b"var z: int;".to_vec()),
        Some("greedy.pic") => Ok(top(r#"include "Cargo.toml";"#).into_bytes()),
        _ => Err(std::io::Error::other("not given")),
    };
    assert_eq!(load_with("root.pic".as_ref(), &read).unwrap().files.len(), 2);
    assert_eq!(only_error(load_with("greedy.pic".as_ref(), &read)).2, "cannot read Cargo.toml: not given");
}
