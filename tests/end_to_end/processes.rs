//! The commands on BPEL processes.

use crate::support::*;

/// A folder with the purchase order, and this spec beside it.
fn purchase_order(spec: Option<&str>) -> Scratch {
    let scratch = Scratch::new();
    for name in ["purchase_order.bpel", "purchase_order.wsdl", "purchase_order.spec"] {
        scratch.write(name, std::fs::read(root().join("certificates/bpel").join(name)).unwrap());
    }
    spec.into_iter().for_each(|spec| scratch.write("purchase_order.spec", spec));
    scratch
}

fn edit(scratch: &Scratch, name: &str, old: &str, new: &str) {
    let text = String::from_utf8(scratch.read(name)).unwrap();
    assert!(text.contains(old), "{old}");
    scratch.write(name, text.replacen(old, new, 1));
}

#[test]
fn the_imported_model_has_the_certificate_of_the_process() {
    let scratch = purchase_order(None);
    assert_eq!(scratch.picert(&["prove", "purchase_order.bpel", "--spec", "purchase_order.spec"]).code, 0);
    let imported = scratch.picert(&["import", "purchase_order.bpel"]);
    assert_eq!(scratch.prove(&imported.stdout).code, 0);
    assert!(scratch.read("model.picert") == scratch.read("purchase_order.picert"));
    let report = scratch.picert(&["import", "purchase_order.bpel", "--json"]).json();
    assert_eq!(report["text"], imported.stdout);
    assert_eq!(
        report["files"],
        serde_json::json!(["purchase_order.bpel", "purchase_order.wsdl", "purchase_order.spec"])
    );
}

#[test]
fn a_certificate_is_about_a_process_until_that_or_its_spec_changes() {
    let scratch = purchase_order(None);
    let check =
        ["check", "purchase_order.picert", "--model", "purchase_order.bpel", "--spec", "purchase_order.spec"];
    assert_eq!(scratch.picert(&["prove", "purchase_order.bpel"]).code, 0);
    edit(&scratch, "purchase_order.bpel", "<process", "<!-- a remark -->\n\n<process");
    edit(&scratch, "purchase_order.spec", "invariant", "// a remark\n\ninvariant");
    assert_eq!(scratch.picert(&check).code, 0);
    edit(&scratch, "purchase_order.spec", "charge.count <= 1", "charge.count <= 2");
    let run = scratch.picert(&check);
    assert!(run.code == 1 && run.stdout.contains("is not about purchase_order.bpel"), "{}", run.stdout);
}

#[test]
fn each_buggy_twin_yields_a_trace_of_its_activities() {
    let twins = files_below(&root().join("certificates/bpel/false"), "bpel");
    assert_eq!(twins.len(), 2);
    for twin in twins {
        let spec = root().join("certificates/bpel").join(twin.with_extension("spec").file_name().unwrap());
        let run = Scratch::new().prove_file(&twin, &["--spec", spec.to_str().unwrap()]);
        let (report, text) = (run.json(), std::fs::read_to_string(&twin).unwrap());
        assert_eq!((run.code, report["verdict"].as_str()), (1, Some("false")), "{}", run.stdout);
        assert_eq!(report["violation"]["place"]["file"], spec.to_str().unwrap());
        let steps = report["violation"]["trace"]["steps"].as_array().unwrap();
        let (first, last) = (&steps[0]["place"], &steps[steps.len() - 1]["place"]);
        for (place, activity) in [(first, "receive"), (last, "reply")] {
            assert!(place["text"].as_str().unwrap().starts_with(activity), "{place}");
            let line = text.lines().nth(place["line"].as_u64().unwrap() as usize - 1).unwrap();
            assert!(line.contains(&format!("<{activity}")), "{line}");
        }
        assert!(first["text"].as_str().unwrap().contains(" = "), "no input in {first}");
        let changes: Vec<_> = steps.iter().flat_map(|step| step["changes"].as_array().unwrap()).collect();
        assert!(
            changes.iter().all(|change| change["name"].as_str().unwrap().starts_with('$')),
            "{changes:?}"
        );
        assert!(changes.iter().any(|change| change["from"] == "unset"), "{changes:?}");
        let places = report["errors"][0]["places"].as_array().unwrap();
        assert!(
            places.iter().all(|place| !place["file"].as_str().unwrap().contains("imported")),
            "{places:?}"
        );
    }
}

#[test]
fn explore_reaches_a_goal_in_the_names_of_the_process() {
    let scratch = purchase_order(None);
    let reach =
        |goal| scratch.picert(&["explore", "purchase_order.bpel", "--reach", goal, "--states", "50000"]);
    let run = reach("placeOrder.faulted(rejected)");
    assert!(run.code == 0 && run.stdout.contains("invoke `Reserve`"), "{}", run.stdout);
    let run = reach("charge.count == 2");
    assert!(run.code == 1 && run.stdout.contains("the goal was not reached"), "{}", run.stdout);
    let run = reach("nothing.count == 2");
    assert!(run.code == 2 && run.stderr.contains("`nothing`"), "{}", run.stderr);
}

#[test]
fn an_outcome_that_no_run_decides_is_refused() {
    let spec = "input placeOrder { assume request.quantity > 5 && request.quantity < 3; }\noutcome placeOrder: false;";
    let scratch = purchase_order(Some(spec));
    let run = scratch.picert(&["prove", "purchase_order.bpel", "--json"]);
    assert_eq!(
        (run.code, run.messages()),
        (1, vec!["this says nothing, since no run decides it".to_owned()])
    );
    assert_eq!(run.json()["errors"][0]["places"][0]["line"], 2);
    assert!(!scratch.path("purchase_order.picert").exists());
}

#[test]
fn too_few_copies_of_a_parallel_for_each_do_not_make_the_spec_false() {
    let scratch = purchase_order(Some("final instance.ended;"));
    let each = "<forEach counterName='i' parallel='yes'><startCounterValue>1</startCounterValue>\
        <finalCounterValue>$order.quantity</finalCounterValue><scope><empty/></scope></forEach>";
    edit(
        &scratch,
        "purchase_order.bpel",
        "<reply name=\"Confirm\"",
        &format!("{each}<reply name=\"Confirm\""),
    );
    let report = scratch.picert(&["prove", "purchase_order.bpel", "--json"]).json();
    assert_eq!(report["verdict"], "not proved", "{report}");
    assert!(
        report["violation"]["place"]["text"].as_str().unwrap().contains("`instances` in the spec"),
        "{report}"
    );
}

#[test]
fn unsupported_exits_3_and_invalid_exits_2_with_their_lines() {
    let cases = [
        ("<extensionActivity><x:y xmlns:x='urn:x'/></extensionActivity>", 3, "extensionActivity"),
        ("<rethrow/>", 2, "SA00006"),
    ];
    for (activity, code, cause) in cases {
        let scratch = purchase_order(None);
        edit(
            &scratch,
            "purchase_order.bpel",
            "<reply name=\"Confirm\"",
            &format!("{activity}<reply name=\"Confirm\""),
        );
        let text = String::from_utf8(scratch.read("purchase_order.bpel")).unwrap();
        let line = 1 + text.lines().position(|line| line.contains(activity)).unwrap();
        for command in ["import", "prove", "explore", "obligations"] {
            let run = scratch.picert(&[command, "purchase_order.bpel", "--json"]);
            assert!(run.code == code && run.messages()[0].contains(cause), "{command}: {}", run.stdout);
            assert_eq!(run.json()["errors"][0]["places"][0]["line"], line);
        }
    }
}

#[test]
fn a_model_takes_no_spec() {
    let scratch = purchase_order(None);
    scratch.write("model.pic", COUNTER);
    let run = scratch.picert(&["prove", "model.pic", "--spec", "purchase_order.spec"]);
    assert!(run.code == 2 && run.stderr.contains("--spec is for a *.bpel process"), "{}", run.stderr);
}
