use crate::support::*;
use serde_json::json;
use std::fs;

#[test]
fn a_package_holds_the_evidence_and_passes_its_audit() {
    let scratch = Scratch::with_bag("");
    assert_eq!(scratch.text("bag/data/models/src/lock.pic"), LOCK);
    assert_eq!(scratch.text("bag/data/models/shared/limits.pic"), LIMITS);
    assert_eq!(scratch.read("bag/data/certificates/lock.picert"), scratch.read("src/lock.picert"));
    assert_eq!(scratch.text("bag/data/statements/lock.txt"), scratch.run("show src/lock.picert").stdout);
    assert!(!scratch.path("bag/data/replay.log").exists());
    scratch.run("export src/lock.picert -o export").says(0, "");
    for file in ["ROOT", "Lock_Model.thy", "proof/1.txt"] {
        let packed = scratch.text(&format!("bag/data/isabelle/sessions/lock/{file}"));
        assert_eq!(packed, scratch.text(&format!("export/{file}")));
    }
    assert_eq!(tree(&scratch.path("bag/data/isabelle/theories")), tree(&scratch.path("export/theories")));
    let elsewhere = Scratch::copy_of(&scratch.path("bag"));
    elsewhere
        .run("audit bag")
        .says(0, "bag: passed")
        .says(0, "Isabelle      NOT run")
        .says(0, "signature     none");
    let report = elsewhere.run("audit bag --json").json();
    assert_eq!(
        report["certificates"][0]["claims"][0],
        json!({ "id": "invariant in_range", "formula": "is_allowed(count)" })
    );
    assert_eq!(report["replayed"], false);
}

#[test]
fn the_bytes_depend_neither_on_the_folder_nor_on_how_the_inputs_are_named() {
    let (first, second) = (Scratch::with_bag(""), Scratch::with_lock());
    second.write("table.csv", format!("\u{FEFF}{}", REQUIREMENTS.replace(',', "\t").replace('\n', "\r\n")));
    let mut command =
        second.command("picert", "pack lock.pic ../src/lock.picert -o ../other --requirements ../table.csv");
    run(command.current_dir(second.path("src")), "").says(0, "packed");
    assert!(tree(&first.path("bag")) == tree(&second.path("other")));
}

#[test]
fn only_a_requirement_whose_claims_are_all_proved_is_covered() {
    let scratch = Scratch::with_bag("");
    let expected = json!([
        { "id": "R1", "covered": true, "gaps": [] },
        { "id": "R2", "covered": false, "gaps": ["there is no claim `monotone`"] },
        { "id": "R3", "covered": false, "gaps": ["it cites no claim"] },
    ]);
    assert_eq!(scratch.run("audit bag --json").json()["requirements"], expected);
    scratch.run("audit bag").says(0, "1 of 3 covered").says(0, "R2 is NOT covered");
    let report = scratch.text(&format!("bag/{REPORT}"));
    assert!(report.contains("Not covered: 2 of 3 requirements"));
    assert_eq!(report.matches(">covered<").count(), 1);
}

#[test]
fn a_table_in_a_code_page_needs_its_name_and_its_cells_stay_text() {
    let scratch = Scratch::with_lock();
    scratch.write("table.csv", b"id;text;claims\r\nR1;=Gr\xF6\xDFe();in_range\r\n");
    let pack = "pack src -o bag --requirements table.csv";
    scratch.run(pack).says(2, "table.csv: line 2 is not UTF-8");
    assert!(!scratch.path("bag").exists());
    scratch.run(&format!("{pack} --encoding windows-1252")).says(0, "1 of 1 covered");
    assert!(
        scratch.text("bag/data/requirements.csv").contains("\"R1\",\"'=Größe()\",\"in_range\",\"covered\"")
    );
}

#[test]
fn what_does_not_hold_is_not_packed() {
    let scratch = Scratch::with_lock();
    scratch.run("pack shared -o bag").says(1, "shared: no *.picert certificate found");
    scratch.run("pack shared/limits.pic -o bag").says(1, "no certificate beside it");
    scratch.run("pack nowhere -o bag").says(2, "nowhere: cannot read it");
    let mut certificate = picert_checker::Certificate::from_bytes(&scratch.read("src/lock.picert")).unwrap();
    scratch.edit("shared/limits.pic", "n >= 0", "n >= 1");
    scratch.run("pack src -o bag").says(1, "lock.picert: it is not about src/lock.pic as that is now");
    scratch.write("shared/limits.pic", LIMITS);
    certificate.proof.evidence.pop();
    scratch.write("src/lock.picert", certificate.to_bytes());
    scratch.run("pack src -o bag").says(1, "src/lock.picert: invalid");
    assert!(!scratch.path("bag").exists());
}

#[test]
fn a_model_elsewhere_is_named_and_a_missing_one_is_admitted_aloud() {
    let scratch = Scratch::with_lock();
    fs::rename(scratch.path("src/lock.picert"), scratch.path("a $proof.picert")).unwrap();
    scratch.run("pack . -o bag").says(2, "no model lies beside it");
    scratch
        .run("pack . -o bag --model src/lock.pic")
        .says(0, "a__proof: 2 claims, stated by data/models/src/lock.pic");
    scratch.run("pack . -o bag --allow-missing-models").says(0, "certificates  1 valid");
    scratch.run("audit bag").says(0, "WITHOUT its model");
    assert!(scratch.text(&format!("bag/{REPORT}")).contains("has no source of this model"));
    scratch.edit("src/lock.pic", "amount > 0", "amount > 1");
    scratch
        .run("pack . -o bag --model src/lock.pic --allow-missing-models")
        .says(1, "none of the certificates is about it");
}

#[test]
fn includes_keep_working_inside_the_package_or_it_is_not_written() {
    let scratch = Scratch::with_lock();
    scratch.put("src/100% limits.pic", LIMITS);
    scratch.edit("src/lock.pic", "../shared/limits.pic", "../src/100% limits.pic");
    scratch.run("pack src -o bag").says(0, "data/models/src/lock.pic");
    assert!(scratch.text("bag/manifest-sha256.txt").contains("  data/models/src/100%25 limits.pic\n"));
    scratch.run("audit bag").says(0, "passed");
    scratch.edit(
        "src/lock.pic",
        "../src/100% limits.pic",
        scratch.path("shared/limits.pic").to_str().unwrap(),
    );
    scratch.run("pack src -o other").says(1, "the path leaves the package");
}

#[test]
fn only_an_untouched_package_is_replaced() {
    let scratch = Scratch::with_bag("");
    scratch.run("pack src -o bag").says(0, "packed");
    assert!(!scratch.path("bag/data/requirements.csv").exists());
    scratch.write("bag/notes.txt", "mine");
    let before = tree(&scratch.path(""));
    scratch.run("pack src -o bag").says(2, "notes.txt: extra");
    scratch.run("pack src -o shared").says(2, "neither empty nor an earlier package");
    scratch.run("pack src -o table.csv").says(2, "table.csv: cannot write it");
    scratch.run("pack src -o .").says(2, "run this from outside");
    assert!(tree(&scratch.path("")) == before);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_earlier_package_and_nothing_else() {
    let scratch = Scratch::with_bag("");
    let before = tree(&scratch.path(""));
    let mut limited = scratch.command("sh", "-c");
    limited.args(["trap '' XFSZ; ulimit -f 16; exec \"$0\" pack src -o bag", env!("CARGO_BIN_EXE_picert")]);
    run(&mut limited, "").says(2, "cannot write it");
    assert!(tree(&scratch.path("")) == before);
}

#[test]
fn the_checker_is_unavailable_without_its_dependencies() {
    let scratch = Scratch::with_lock();
    let mut command = scratch.command("picert", "pack src -o bag --with-checker");
    command.env("CARGO_HOME", scratch.path("home")).env("CARGO_NET_OFFLINE", "true");
    run(&mut command, "").says(3, "cannot get the checker's dependencies");
    assert!(!scratch.path("bag").exists());
}

#[test]
fn isabelle_is_given_each_statement_once() {
    let scratch = Scratch::with_lock();
    scratch.put("src/copy.picert", scratch.read("src/lock.picert"));
    scratch.put("src/twin.pic", LOCK.replace("amount > 0", "amount > 1"));
    scratch.run("prove src/twin.pic").says(0, "");
    scratch.run("pack src -o bag --model src/lock.pic").says(0, "certificates  3 valid");
    assert_eq!(scratch.text("bag/data/isabelle/ROOTS"), "theories\nsessions/copy\nsessions/twin\n");
    scratch.run("audit bag").says(0, "lock: 2 claims");
}
