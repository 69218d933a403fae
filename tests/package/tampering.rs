//! Each way of editing a package fails its audit, which names the file.

use crate::support::*;
use serde_json::json;
use std::fs;

const MODEL: &str = "data/models/src/lock.pic";
const INCLUDE: &str = "data/models/shared/limits.pic";
const CERTIFICATE: &str = "data/certificates/lock.picert";

fn in_bag(file: &str) -> String {
    format!("bag/{file}")
}

/// Of the theories, one stands for all.
fn files_of(scratch: &Scratch) -> Vec<String> {
    let files = tree(&scratch.path("bag")).into_keys();
    files.filter(|file| !file.contains("/theories/") || file.ends_with("/Proof_System.thy")).collect()
}

#[test]
fn a_changed_or_missing_file_is_named() {
    let original = Scratch::with_bag("");
    for file in files_of(&original) {
        let scratch = Scratch::copy_of(&original.path("bag"));
        scratch.write(&in_bag(&file), [scratch.read(&in_bag(&file)), b"x".into()].concat());
        scratch
            .assert_refused(&file, if file.starts_with("tagmanifest") { "line 4 is not" } else { "changed" });
        fs::remove_file(scratch.path(&in_bag(&file))).unwrap();
        scratch.assert_refused(&file, "missing");
    }
}

#[test]
fn new_hashes_hide_no_change_to_any_file() {
    let original = Scratch::with_bag("");
    for file in files_of(&original).into_iter().filter(|file| !file.contains("manifest")) {
        let scratch = Scratch::copy_of(&original.path("bag"));
        scratch.write(&in_bag(&file), [b"\n".into(), scratch.read(&in_bag(&file))].concat());
        scratch.rehash();
        scratch.assert_refused(&file, "changed");
        if file.starts_with("data/") {
            fs::remove_file(scratch.path(&in_bag(&file))).unwrap();
            // A copy has no empty folder to give the gap away.
            let scratch = Scratch::copy_of(&scratch.path("bag"));
            scratch.rehash();
            scratch.assert_refused(&file, "missing");
        }
    }
}

#[test]
fn new_hashes_alone_are_no_change() {
    let scratch = Scratch::with_bag("");
    scratch.rehash();
    scratch.run("audit bag").says(0, "passed");
}

#[test]
fn an_extra_file_is_named_also_when_a_manifest_lists_it() {
    let original = Scratch::with_bag("");
    for file in
        ["fetch.txt", "data/.hidden", "data/replay.log", "data/models/more.pic", "data/checker/build.rs"]
    {
        let scratch = Scratch::copy_of(&original.path("bag"));
        scratch.put(&in_bag(file), "");
        scratch.assert_refused(file, "extra");
        scratch.rehash();
        scratch.assert_refused(file, "extra");
    }
    fs::create_dir(original.path("bag/data/empty")).unwrap();
    original.assert_refused("data/empty/", "extra");
    original.put("bag/data/empty/file", "");
    fs::rename(original.path("bag/data/empty"), original.path("bag/data/models/idle")).unwrap();
    original.edit_index(|index| index["models"]["idle/file"] = json!(sha256(b"")));
    original.assert_refused("data/models/idle/file", "no model reads it");
}

#[test]
fn an_input_is_checked_even_if_the_index_agrees_with_it() {
    let original = Scratch::with_bag("");
    let forged = |file: &str, content: &[u8]| {
        let scratch = Scratch::copy_of(&original.path("bag"));
        scratch.forge(file, content);
        scratch
    };
    forged(MODEL, LOCK.replace("count' >=", "count' >").as_bytes())
        .assert_refused(MODEL, "states something else");
    forged(INCLUDE, LIMITS.replace("n >= 0", "n >= 9").as_bytes())
        .assert_refused(MODEL, "states something else");
    forged(MODEL, LOCK.replace("under a lock", "fairly").as_bytes()).assert_refused(REPORT, "changed");
    let theory = "data/isabelle/theories/Proof_System.thy";
    forged(theory, b"axiomatization where anything: False").assert_refused(theory, "it was edited");
    let mut certificate = picert_checker::Certificate::from_bytes(&original.read("src/lock.picert")).unwrap();
    certificate.proof.evidence.last_mut().unwrap().pop();
    forged(CERTIFICATE, &certificate.to_bytes()).assert_refused(CERTIFICATE, "invalid");
}

#[test]
fn the_report_cannot_show_an_open_requirement_as_covered() {
    let scratch = Scratch::with_bag("");
    scratch.edit(&in_bag(REPORT), "<strong class=\"no\">NOT covered", "<strong class=\"yes\">covered");
    scratch.rehash();
    scratch.assert_refused(REPORT, "not what the package's inputs give");
}

#[test]
fn no_version_buys_a_weaker_audit() {
    let scratch = Scratch::with_bag("");
    scratch.edit(&in_bag("data/statements/lock.txt"), "is_allowed(count)", "false");
    scratch.edit_index(|index| index["tools"]["picert"] = json!("0.0.1"));
    scratch.assert_refused("data/statements/lock.txt", "changed");
    for format in [json!(0), json!(-1), json!("1"), json!(null)] {
        scratch.edit_index(|index| index["format"] = format);
        scratch.assert_refused(INDEX, "there is no package format");
    }
}

#[test]
fn no_path_leads_out_of_the_package() {
    let original = Scratch::with_bag("");
    let outside = original.path("shared/limits.pic").to_str().unwrap().to_owned();
    for path in ["../shared/limits.pic", "data/../../shared/limits.pic", &outside] {
        for manifest in ["manifest-sha256.txt", "tagmanifest-sha256.txt"] {
            let scratch = Scratch::copy_of(&original.path("bag"));
            scratch.put("shared/limits.pic", LIMITS);
            let line = format!("{}  {path}\n", sha256(LIMITS.as_bytes()));
            scratch.write(&in_bag(manifest), scratch.text(&in_bag(manifest)) + &line);
            scratch.assert_refused(path, "leaves the package");
        }
    }
    // Each of these would find the right text on the disk.
    for path in ["../../../../shared/limits.pic", &outside] {
        original.forge(MODEL, LOCK.replace("../shared/limits.pic", path));
        original.assert_refused(MODEL, "the path leaves the package");
    }
    original.edit_index(|index| index["certificates"][0]["model"] = json!("../../../src/lock.pic"));
    original.assert_refused(INDEX, "leaves the package");
    original.edit_index(|index| index["certificates"][0]["name"] = json!("../../../src/lock"));
    original.assert_refused(INDEX, "not the name of a certificate");
}

#[cfg(unix)]
#[test]
fn links_and_pipes_are_not_opened() {
    let original = Scratch::with_bag("");
    for file in [REPORT, "data/models", "bagit.txt", "data"] {
        let scratch = Scratch::copy_of(&original.path("bag"));
        fs::rename(scratch.path(&in_bag(file)), scratch.path("outside")).unwrap();
        std::os::unix::fs::symlink(scratch.path("outside"), scratch.path(&in_bag(file))).unwrap();
        scratch.assert_refused(file, "a link");
    }
    fs::remove_file(original.path(&in_bag(REPORT))).unwrap();
    run(&mut original.command("mkfifo", &in_bag(REPORT)), "").says(0, "");
    original.assert_refused(REPORT, "not a regular file");
}

#[cfg(unix)]
#[test]
fn neither_a_name_nor_a_size_derails_the_audit() {
    let scratch = Scratch::with_bag("");
    scratch.put("bag/data/x\nbag: passed\x1b[2K", "");
    fs::File::options().write(true).open(scratch.path(&in_bag(REPORT))).unwrap().set_len(3 << 30).unwrap();
    let run = scratch.run("audit bag").says(1, "data/x\\u{a}bag: passed\\u{1b}[2K: extra");
    run.says(1, "data/report.html: cannot be read: it has 3221225472 bytes");
}

#[test]
fn what_is_no_package_is_told_apart() {
    let scratch = Scratch::with_lock();
    scratch.run("audit src").says(1, "not a package");
    scratch.run("audit nowhere").says(2, "cannot read it as a folder");
    scratch.run("audit src/lock.picert").says(2, "cannot read it as a folder");
}
