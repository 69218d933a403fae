//! Files as other editors save them give the same result, or a message that names the cause.

use crate::support::*;

/// Ways to save a text that has no characters beyond Latin-1.
pub fn saved_otherwise(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let (marked, windows) = (format!("\u{FEFF}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("tabs", text.replace("  ", "\t").into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16LE with CRLF", utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes)),
    ]
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

#[test]
fn a_model_gives_the_same_certificate_however_it_is_saved() {
    let (scratch, model) = (Scratch::new(), format!("// Zähler\n{COUNTER}"));
    assert_eq!(scratch.prove(&model).code, 0);
    let expected = scratch.read("model.picert");
    for (how, bytes) in saved_otherwise(&model).into_iter().chain([("Latin-1", latin1(&model))]) {
        scratch.write("other.pic", bytes);
        let run = scratch.picert(&["prove", "other.pic"]);
        assert!(run.code == 0 && scratch.read("other.picert") == expected, "{how}: {}", run.stderr);
    }
}

#[test]
fn an_error_keeps_its_line_however_the_model_is_saved() {
    let scratch = Scratch::new();
    for (how, bytes) in saved_otherwise(&COUNTER.replace("seen + 1", "unseen + 1")) {
        scratch.write("model.pic", bytes);
        let run = scratch.picert(&["prove", "model.pic"]);
        assert!(run.code == 2 && run.stderr.contains("model.pic:10:"), "{how}: {}", run.stderr);
    }
}

#[test]
fn a_code_page_that_matters_is_named_as_the_cause() {
    let scratch = Scratch::new();
    scratch.write("model.pic", latin1(&COUNTER.replace("seen + 1", "seen × 1")));
    let run = scratch.picert(&["prove", "model.pic"]);
    assert!(
        run.code == 2 && run.stderr.contains("not UTF-8") && run.stderr.contains("model.pic:10:"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_certificate_that_was_copied_as_text_is_refused_as_that() {
    let scratch = Scratch::new();
    let bytes = std::fs::read(root().join("tests/released/v1_watchdog.picert")).unwrap();
    let without_returns = bytes.iter().copied().filter(|&byte| byte != b'\r').collect();
    for damaged in [without_returns, [b"\xEF\xBB\xBF".as_slice(), &bytes].concat()] {
        scratch.write("copy.picert", damaged);
        let run = scratch.picert(&["check", "copy.picert"]);
        assert!(run.code == 1 && run.stdout.contains("copied as text"), "{}", run.stdout);
    }
}

/// The model that a shipped process gives once one of its three files is saved otherwise.
fn imported(extension: &str, save: impl Fn(&str) -> Vec<u8>) -> Result<String, String> {
    let scratch = Scratch::new();
    for own in ["bpel", "spec", "wsdl"] {
        let name = format!("loan_approval.{own}");
        let text = std::fs::read_to_string(root().join("certificates/bpel").join(&name)).unwrap();
        scratch.write(&name, if own == extension { save(&text) } else { text.into() });
    }
    let result =
        picert_bpel::import(&scratch.path("loan_approval.bpel"), Some(&scratch.path("loan_approval.spec")));
    result.map(|imported| imported.printed.text).map_err(|error| error.to_string())
}

#[test]
fn a_process_gives_the_same_model_however_its_files_are_saved() {
    let expected = imported("", |_| vec![]).unwrap();
    for extension in ["bpel", "spec", "wsdl"] {
        for (number, (how, _)) in saved_otherwise("").into_iter().enumerate() {
            let found = imported(extension, |text| saved_otherwise(text).swap_remove(number).1);
            assert!(found.as_ref() == Ok(&expected), "{extension} with {how}: {:?}", found.err());
        }
    }
}

#[test]
fn a_process_in_a_code_page_is_read_only_if_it_declares_that() {
    let saved = |declared: &'static str| {
        move |text: &str| {
            let body = text.split_once("?>").map_or(text, |parts| parts.1);
            latin1(&format!("<?xml version='1.0' encoding='{declared}'?><!-- Prüfung -->{body}"))
        }
    };
    assert_eq!(imported("bpel", saved("windows-1252")), imported("", |_| vec![]));
    assert_eq!(imported("spec", |text| latin1(&format!("{text}// Prüfung"))), imported("", |_| vec![]));
    let spec = imported("spec", |text| latin1(&format!("var stage: string = \"Prüfung\";\n{text}")));
    for error in [imported("bpel", saved("UTF-8")).unwrap_err(), spec.unwrap_err()] {
        assert!(error.contains("UTF-8") && error.contains("loan_approval."), "{error}");
    }
}

#[test]
fn a_table_of_requirements_gives_the_same_report_however_it_is_saved() {
    let (scratch, table) = (Scratch::new(), "id,text,claims\nR1,Der Zähler bleibt positiv,never_negative\n");
    assert_eq!(scratch.prove(COUNTER).code, 0);
    let pack = |bytes: Vec<u8>, flags: &[&str]| {
        scratch.write("table.csv", bytes);
        scratch
            .picert(&[&["pack", "model.picert", "-o", "out", "--requirements", "table.csv"], flags].concat())
    };
    let report = || scratch.read(&format!("out/{}", picert_package::REPORT));
    assert_eq!(pack(table.into(), &[]).code, 0);
    let expected = report();
    assert!(String::from_utf8_lossy(&expected).contains("Der Zähler"));
    for (how, bytes) in
        saved_otherwise(table).into_iter().chain([("tabs between", table.replace(',', "\t").into())])
    {
        let run = pack(bytes, &[]);
        assert!(run.code == 0 && report() == expected, "{how}: {}", run.stderr);
    }
    let run = pack(latin1(table), &[]);
    assert!(
        run.code == 2 && run.stderr.contains("UTF-8") && run.stderr.contains("--encoding"),
        "{}",
        run.stderr
    );
    assert!(pack(latin1(table), &["--encoding", "windows-1252"]).code == 0 && report() == expected);
}
