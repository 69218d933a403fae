//! The package of all shipped certificates, as other people's tools see it.

use crate::support::*;
use serde_json::Value;

/// Packs the shipped certificates into `bag`.
fn pack_shipped(scratch: &Scratch, flags: &str) -> Run {
    run(scratch.command("picert", &format!("pack -o bag {flags}")).arg(root().join("certificates")), "")
}

#[test]
fn no_claim_of_a_shipped_certificate_is_left_out() {
    let scratch = Scratch::new();
    let packed = pack_shipped(&scratch, "--json").says(0, "packed").json();
    let checked = scratch.run("check bag/data/certificates --json").says(0, "").json();
    let shipped = crate::scratch::files_below(&root().join("certificates"), "picert");
    let list = |value: &Value| value.as_array().unwrap().clone();
    assert_eq!(list(&packed["certificates"]).len(), shipped.len());
    let report = scratch.text(&format!("bag/{REPORT}"));
    let report = report.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    for ours in list(&packed["certificates"]) {
        let theirs = list(&checked["certificates"])
            .into_iter()
            .find(|other| other["digest"] == ours["digest"])
            .unwrap();
        assert_eq!(list(&ours["claims"]).len(), list(&theirs["claims"]).len(), "{}", ours["name"]);
        for formula in list(&ours["claims"]).iter().map(|claim| claim["formula"].as_str().unwrap()) {
            assert!(
                list(&theirs["claims"]).iter().any(|line| line.as_str().unwrap().ends_with(formula)),
                "{formula}"
            );
            assert!(report.contains(&format!("<td><code>{formula}</code></td>")), "{formula}");
        }
        for assumed in list(&theirs["assumptions"]) {
            let (word, formula) = assumed.as_str().unwrap().split_once(' ').unwrap();
            assert!(report.contains(&format!("<td>{word}</td><td><code>{formula}</code></td>")), "{assumed}");
        }
    }
    scratch.run("audit bag").says(0, "passed");
}

#[test]
fn the_bagit_validator_accepts_it() {
    if has_tool("bagit.py", "--version") {
        let scratch = Scratch::new();
        pack_shipped(&scratch, "").says(0, "packed");
        run(&mut scratch.command("bagit.py", "--validate bag"), "").says(0, "bag is valid");
    }
}

#[test]
fn minisign_and_picert_accept_each_others_keys_and_signatures() {
    if !has_tool("minisign", "-v") {
        return;
    }
    let scratch = Scratch::new();
    let minisign = |line: &str| run(&mut scratch.command("minisign", line), "");
    minisign("-G -W -p sender.pub -s sender.key").says(0, "");
    pack_shipped(&scratch, "--sign sender.key").says(0, "packed");
    minisign("-V -H -p sender.pub -m bag/tagmanifest-sha256.txt")
        .says(0, "Signature and comment signature verified");
    minisign("-G -W -p other.pub -s other.key").says(0, "");
    minisign("-S -s other.key -m bag/tagmanifest-sha256.txt").says(0, "");
    scratch.run("audit bag --key other.pub").says(0, "signature     verified");
}

#[test]
fn the_bundled_checker_builds_offline_and_cannot_be_edited() {
    let scratch = Scratch::new();
    let packed = pack_shipped(&scratch, "--with-checker");
    if packed.code == 3 {
        return skip(packed.stderr.trim());
    }
    packed.says(0, "packed");
    let mut cargo = scratch.command(env!("CARGO"), "build --offline --locked --target-dir ../../../target");
    cargo.current_dir(scratch.path("bag/data/checker")).env("CARGO_HOME", scratch.path("empty"));
    run(&mut cargo, "").says(0, "Finished");
    let checker = scratch.path("target/debug/picert-check");
    run(&mut scratch.command(checker.to_str().unwrap(), "bag/data/certificates"), "")
        .says(0, "mempool.picert: valid");
    scratch.run("audit bag").says(0, "picert's own source");

    let scratch = Scratch::with_bag("--with-checker");
    let files: Vec<String> = tree(&scratch.path("bag")).into_keys().collect();
    for (part, cause) in [
        ("checker/src/check.rs", "it was edited"),
        ("checker/Cargo.lock", "it was edited"),
        ("checker/crates/sha2-", "not the one in data/checker/Cargo.lock"),
        ("checker/vendor/sha2-", "changed"),
        ("checker/.cargo/config.toml", "changed"),
    ] {
        let file = files.iter().find(|file| file.contains(part)).unwrap();
        let original = scratch.read(&format!("bag/{file}"));
        scratch.forge(file, "edited");
        scratch.assert_refused(file, cause);
        scratch.forge(file, original);
    }
}
