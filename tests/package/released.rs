//! A package of each released format. These files are never regenerated.

use crate::support::*;
use serde_json::json;

fn stored() -> Scratch {
    let scratch = Scratch::copy_of(&root().join("tests/released/package_v1"));
    scratch.write("sender.pub", std::fs::read(root().join("tests/released/package_v1.pub")).unwrap());
    scratch
}

/// If this fails, see Compatibility in docs/packages.md.
#[test]
fn the_stored_package_still_passes_a_whole_audit() {
    let report = stored().run("audit bag --key sender.pub --json").says(0, "passed").json();
    assert_eq!(report["signature"], "verified");
    let sources =
        report["certificates"].as_array().unwrap().iter().map(|listed| listed["source"].as_str().unwrap());
    let expected =
        ["divider.pic", "process/order.bpel", "stack.pic"].map(|name| format!("data/models/{name}"));
    assert_eq!(sources.collect::<Vec<&str>>(), expected);
    assert_eq!([&report["requirements"][0]["covered"], &report["requirements"][2]["covered"]], [true, false]);
}

#[test]
fn the_stored_package_still_cannot_be_edited() {
    for (file, old, new, cause) in [
        ("data/models/stack.pic", "ticks' >= ticks", "ticks' > ticks", "states something else"),
        ("data/statements/stack.txt", "ticks <= ticks'", "ticks < ticks'", "changed"),
        ("data/isabelle/sessions/stack/Stack_Model.thy", "0 < limit", "False", "changed"),
        ("data/isabelle/theories/ROOT", "document", "quick_and_dirty", "it was edited"),
        (REPORT, "NOT covered", "covered", "changed"),
    ] {
        let scratch = stored();
        scratch.forge(file, scratch.text(&format!("bag/{file}")).replace(old, new));
        scratch.assert_refused(file, cause);
    }
}

#[test]
fn a_newer_format_is_refused_as_such() {
    let scratch = stored();
    scratch.edit_index(|index| *index = json!({ "format": 999, "layout": "another" }));
    scratch
        .run("audit bag")
        .says(3, "package format 999; this picert reads 1, so the audit needs a later picert");
    scratch.run("diff bag bag").says(3, "needs a later picert");
}
