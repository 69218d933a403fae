//! Encodings, locations and imports.

use crate::support::*;
use picert_bpel::process::*;
use picert_bpel::read::{read, read_with};
use std::path::Path;

fn read_bytes(bytes: &[u8]) -> Result<Process> {
    let store =
        |path: &Path| Ok(if path.ends_with("post.bpel") { bytes.into() } else { PLAIN.wsdl_text().into() });
    read_with(Path::new("post.bpel"), &store)
}

fn single_bytes(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

#[test]
fn every_encoding_gives_the_same_process() {
    let text = body("<empty name='größe'/>").process_text();
    let declared = |label: &str| format!("<?xml version='1.0' encoding='{label}'?>{text}");
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    for bytes in [
        format!("\u{FEFF}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{FEFF}{}", declared("UTF-8")), u16::to_le_bytes),
        utf16(&declared("UTF-16"), u16::to_be_bytes),
        declared("UTF-16").into_bytes(),
        single_bytes(&declared("ISO-8859-1")),
        single_bytes(&declared("windows-1252")),
    ] {
        let process = read_bytes(&bytes).unwrap();
        assert_eq!(subject(&process).name.as_deref(), Some("größe"));
        assert_eq!(process.line(subject(&process).span), BODY_LINE);
    }
    let error = read_bytes(&single_bytes(&text)).unwrap_err();
    assert!(
        error.message.contains("not UTF-8") && error.position() == Some(("post.bpel", BODY_LINE, 16)),
        "{error}"
    );
    assert!(read_bytes(declared("runes").as_bytes()).unwrap_err().message.contains("\"runes\" is unknown"));
}

#[test]
fn entities_are_never_expanded() {
    let text = format!("\n<!DOCTYPE process [<!ENTITY e 'x'>]>{}", PLAIN.process_text());
    let error = read_bytes(text.as_bytes()).unwrap_err();
    assert!(
        error.kind == ErrorKind::Unsupported
            && error.to_string().contains(":2:1: unsupported: a document type")
    );
}

#[test]
fn circular_imports_load_each_file_once() {
    let other = format!(
        r#"<definitions xmlns="{WSDL_TYPE}" targetNamespace="urn:other">
        <import location="..\parcels.wsdl"/><import location="./../my%20types/other.wsdl"/></definitions>"#
    );
    let wsdl = r#"<import namespace="urn:other" location="my types/other.wsdl"/>"#;
    let process = Sample { wsdl, files: &[("my types/other.wsdl", &other)], ..PLAIN }.accepted();
    let paths: Vec<_> = process.files.iter().map(|file| file.path.as_str()).collect();
    assert_eq!(paths, ["post.bpel", "parcels.wsdl", "my types/other.wsdl"]);
}

#[test]
fn a_remote_document_matters_only_where_it_is_needed() {
    let head = &import("urn:extension", "https://example.invalid/a.wsdl", WSDL_TYPE);
    let process = Sample { head, body: &with_variable("type='ext:T'"), ..PLAIN }.accepted();
    assert_eq!(process.files.len(), 2);
    assert!(
        process
            .types
            .iter()
            .any(|ty| matches!(&ty.kind, TypeKind::Opaque(cause) if cause.contains("never fetched")))
    );
    Sample { head, body: &with_variable("messageType='ext:M'"), ..PLAIN }.is_unsupported("never fetched");
}

#[test]
fn files_on_disk() {
    let folder = tempfile::tempdir().unwrap();
    let (process, wsdl) = (folder.path().join("post.bpel"), folder.path().join("parcels.wsdl"));
    let message = || read(&process).unwrap_err().to_string();
    assert!(message().starts_with("cannot read"));
    std::fs::write(&process, PLAIN.process_text()).unwrap();
    assert!(message().contains("post.bpel:3:33: cannot read"), "{}", message());
    std::fs::create_dir(&wsdl).unwrap();
    assert!(message().contains("not a regular file"));
    std::fs::remove_dir(&wsdl).unwrap();
    std::fs::File::create(&wsdl).unwrap().set_len(17 << 20).unwrap();
    assert!(message().contains("larger than 16 MiB"));
    std::fs::write(&wsdl, PLAIN.wsdl_text()).unwrap();
    assert_eq!(read(&process).unwrap().name, "Post");
}

#[test]
fn an_endless_chain_of_imports_ends() {
    let link = format!(
        r#"<definitions xmlns="{WSDL_TYPE}" targetNamespace="urn:parcels"><import location="d/a.wsdl"/></definitions>"#
    );
    let store = |path: &Path| {
        Ok(if path.ends_with("post.bpel") { PLAIN.process_text() } else { link.clone() }.into())
    };
    assert!(read_with(Path::new("post.bpel"), &store).unwrap_err().message.contains("limited to 500 files"));
}

#[test]
fn a_bad_style_sheet_is_left_to_run_time() {
    let calls = ["good.xsl", "bad.xsl", "none.xsl", "urn:sheet"]
        .map(|name| condition(&format!("b:doXslTransform('{name}', $grams)")));
    let process =
        Sample { body: &calls.concat(), files: &[("good.xsl", "<a/>"), ("bad.xsl", "<a>")], ..PLAIN }
            .accepted();
    let contents: Vec<_> = process.stylesheets.iter().map(|sheet| &sheet.content).collect();
    use StylesheetContent::*;
    assert!(matches!(contents[..], [Document(_), Malformed, Missing, Elsewhere]));
    let [(_, malformed), (_, missing)] = &process.ignored[..] else { panic!("{:?}", process.ignored) };
    assert!(
        malformed.contains("\"bad.xsl\" is not well-formed")
            && missing.contains("\"none.xsl\" was not found")
    );
}
