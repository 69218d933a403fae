//! `picert-check`, as a user runs it.

use crate::support::*;
use serde_json::{Value, json};
use std::process::Command;
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    /// Has `good/counter.picert`, `good/deeper/gallery.picert`, `bad/twin.picert` and `empty/`.
    fn new() -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        folder.write("good/counter.picert", &samples::valid().to_bytes());
        folder.write("good/deeper/gallery.picert", &samples::gallery().certificate().to_bytes());
        folder.write("good/notes.txt", b"not a certificate");
        folder.write("bad/twin.picert", &samples::counter("(- x 1)").certificate().to_bytes());
        folder.write("empty/model.pic", b"");
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }

    /// The exit code, standard output and standard error.
    fn run(&self, args: &[&str]) -> (i32, String, String) {
        let output = Command::new(env!("CARGO_BIN_EXE_picert-check"))
            .args(args)
            .current_dir(&self.0)
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    #[track_caller]
    fn says(&self, args: &[&str], code: i32, words: &str) {
        let (found, out, err) = self.run(args);
        assert!(
            found == code && (out.contains(words) || err.contains(words)),
            "{args:?}: {found}\n{out}{err}"
        );
    }
}

fn digest() -> String {
    samples::valid().statement.digest()
}

#[test]
fn a_valid_certificate_is_reported_with_what_it_says() {
    let expected = format!(
        "good/counter.picert: valid\n  model Counter\n  digest {}\n  claims\n    invariant never_negative: 0 <= x\n  \
         assuming\n    assume 0 < n\n    init x == 0\n    environment modifies x: x <= x'\n",
        digest()
    );
    assert_eq!(Folder::new().run(&["good/counter.picert"]), (0, expected, String::new()));
}

#[test]
fn a_certificate_without_claims_says_so() {
    let folder = Folder::new();
    folder.write("idle.picert", &samples::idle().certificate().to_bytes());
    folder.says(&["idle.picert"], 0, "  claims\n    none\n");
}

#[test]
fn folders_are_searched_in_order_and_the_worst_verdict_decides() {
    let folder = Folder::new();
    let verdicts = |args: &[&str]| {
        let (code, out, _) = folder.run(args);
        let heads = out.lines().filter(|line| !line.starts_with(' '));
        (
            code,
            heads
                .map(|line| line.split(": ").take(2).collect::<Vec<_>>().join(" "))
                .collect::<Vec<_>>()
                .join(", "),
        )
    };
    let good = "good/counter.picert valid, good/deeper/gallery.picert valid";
    assert_eq!(verdicts(&["good"]), (0, good.into()));
    assert_eq!(verdicts(&["bad", "good"]), (1, format!("bad/twin.picert invalid, {good}")));
    assert_eq!(verdicts(&["absent", "bad"]), (2, "absent unreadable, bad/twin.picert invalid".into()));
}

#[test]
fn failures_give_their_cause() {
    let folder = Folder::new();
    folder.says(&["bad/twin.picert"], 1, "invalid: inference 0, side condition `post`");
    folder.says(&["good/notes.txt"], 1, "invalid: not a certificate");
    folder.says(&["good", "empty"], 1, "empty: invalid: no *.picert certificate found");
}

#[test]
fn expect_pins_every_certificate() {
    let (folder, digest) = (Folder::new(), digest());
    folder.says(&["--expect", &digest, "good/counter.picert"], 0, "valid");
    folder.says(&["good/counter.picert", &format!("--expect={}", digest.to_uppercase())], 0, "valid");
    folder.says(&["--expect", &digest, "good"], 1, "gallery.picert: invalid: the statement's digest is");
    let twin = samples::counter("(- x 1)").certificate().statement.digest();
    folder.says(&["--expect", &twin, "bad"], 1, "side condition `post`");
    for malformed in ["", &digest[..8], &"g".repeat(64)] {
        folder.says(&["--expect", malformed, "good"], 2, "64 hexadecimal digits");
    }
}

#[test]
fn json_has_the_same_verdicts() {
    let folder = Folder::new();
    let (code, out, _) = folder.run(&["--json", "good/counter.picert"]);
    let certificate = json!({
        "path": "good/counter.picert", "verdict": "valid", "model": "Counter", "digest": digest(),
        "claims": ["invariant never_negative: 0 <= x"],
        "assumptions": ["assume 0 < n", "init x == 0", "environment modifies x: x <= x'"],
    });
    assert_eq!((code, out.parse().unwrap()), (0, json!({"valid": true, "certificates": [certificate]})));
    let (code, out, _) = folder.run(&["--json", "bad", "ab\"se\\nt\n"]);
    let report: Value = out.parse().unwrap();
    let [invalid, absent] = [0, 1].map(|at| &report["certificates"][at]);
    assert_eq!((code, &report["valid"]), (2, &json!(false)));
    assert_eq!((&invalid["verdict"], &absent["verdict"]), (&json!("invalid"), &json!("unreadable")));
    assert!(invalid["error"].as_str().unwrap().contains("side condition `post`"));
    assert_eq!(absent["path"], "ab\"se\\nt\n");
}

#[test]
fn show_prints_only_what_it_has_checked() {
    let folder = Folder::new();
    let digest = samples::gallery().certificate().statement.digest();
    let expected = format!("// digest {digest}\n{}", include_str!("gallery.txt"));
    assert_eq!(folder.run(&["--show", "good/deeper/gallery.picert"]), (0, expected, String::new()));
    for (path, code, words) in [("bad/twin.picert", 1, "invalid: inference 0"), ("absent", 2, "unreadable")] {
        let (found, out, err) = folder.run(&["--show", path]);
        assert!((found, out.as_str()) == (code, "") && err.contains(words), "{found} {out} {err}");
    }
}

#[test]
fn mistakes_in_the_arguments_exit_with_2() {
    let (folder, digest) = (Folder::new(), digest());
    for (args, words) in [
        (&[][..], "no certificate was named"),
        (&["--show"], "no certificate was named"),
        (&["--show", "--json", "good/counter.picert"], "--show takes one file"),
        (&["--json"], "no certificate was named"),
        (&["--fast", "good"], "unknown option \"--fast\""),
        (&["good", "--expect"], "--expect needs a digest"),
        (&["--expect", &digest, "--expect", &digest, "good"], "--expect is given twice"),
        (&["--show", "good", "bad"], "--show takes one file"),
        (&["--show", "--expect", &digest, "good/counter.picert"], "--show takes one file"),
    ] {
        folder.says(args, 2, words);
    }
    folder.says(&["--help"], 0, "usage: picert-check");
    folder.says(&["--version"], 0, concat!("picert-check ", env!("CARGO_PKG_VERSION")));
    folder.says(&["--", "--help"], 2, "--help: unreadable");
    assert_eq!(command::run(&[], None, false), 2, "checking nothing is no success");
}

#[cfg(unix)]
#[test]
fn links_cannot_make_the_search_loop_or_hide_a_certificate() {
    let folder = Folder::new();
    let link = |target, name| std::os::unix::fs::symlink(target, folder.0.path().join(name)).unwrap();
    link("..", "good/up.picert");
    folder.says(&["good"], 0, "gallery.picert: valid");
    link("../bad/twin.picert", "good/linked.picert");
    folder.says(&["good"], 1, "linked.picert: invalid");
    link("nowhere", "good/dangling.picert");
    folder.says(&["good"], 2, "dangling.picert: unreadable");
}

#[cfg(unix)]
#[test]
fn a_files_name_cannot_forge_a_verdict() {
    let folder = Folder::new();
    for odd in ['\n', '\u{1B}', '\u{2028}', '\u{202E}', '\u{2067}'] {
        let name = format!("odd/a: valid{odd}b.picert");
        folder.write(&name, b"");
        folder.says(&[&name], 1, "odd/a: valid?b.picert: invalid");
        folder.says(&["--show", &name], 1, "odd/a: valid?b.picert: invalid");
        folder.says(&["--json", &name], 1, &format!("valid\\u{:04x}b", odd as u32));
    }
}

#[cfg(unix)]
#[test]
fn the_search_opens_only_regular_files() {
    let folder = Folder::new();
    std::os::unix::fs::symlink("/dev/null", folder.0.path().join("good/device.picert")).unwrap();
    folder.says(&["good"], 2, "good/device.picert is not a regular file");
}

#[test]
fn a_file_that_goes_on_beyond_the_limit_is_not_read_as_its_start() {
    let folder = Folder::new();
    let file = std::fs::File::create(folder.0.path().join("large.picert")).unwrap();
    file.set_len(64 << 20).unwrap();
    folder.says(&["large.picert"], 1, "not a certificate");
    file.set_len((64 << 20) + 1).unwrap();
    folder.says(&["large.picert"], 1, "the file is larger than 67108864 bytes");
}

#[test]
fn a_reader_that_has_gone_away_changes_no_verdict() {
    let folder = Folder::new();
    for (args, code) in [
        (["--show", "good/counter.picert"], 0),
        (["--json", "good"], 0),
        (["--", "bad"], 1),
        (["--expect=", "bad"], 2),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_picert-check"));
        command.args(args).current_dir(&folder.0).stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(command.status().unwrap().code(), Some(code), "{args:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_report_that_cannot_be_written_is_no_success() {
    let folder = Folder::new();
    for option in ["--show", "--json"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_picert-check"));
        command.args([option, "good/counter.picert"]).current_dir(&folder.0);
        let full = std::fs::OpenOptions::new().write(true).open("/dev/full").unwrap();
        let output = command.stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write to standard output"));
    }
}
