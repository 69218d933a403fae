//! What the exporter writes for a BPEL process.

use crate::gallery::*;
use crate::snapshots::assert_snapshot;
use crate::support::*;
use picert_bpel::model::print;
use picert_isabelle::Session;

#[test]
fn the_model_and_the_theory_are_as_recorded() {
    assert_snapshot("gallery.pic", &print(&every_activity()).unwrap().text);
    let session = exported(&every_activity());
    assert_snapshot(&session.theory.path, &session.theory.text);
}

#[test]
fn the_term_has_every_constructor() {
    let text = exported(&every_activity()).theory.text;
    let term = &text[text.find("definition process").unwrap()..text.find("Programs").unwrap()];
    let words: Vec<&str> = term.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let constructors = "Invoke Receive Reply Assign Wait Empty Zsemi IfElse WhileDo Flow Parallel Pick Either Done \
        OnMessage OnAlarm OrOn NoCatch OnFault OrCatch repeat_until for_each Links unlinked Deadline AnyTime \
        with_input without_input test_with_input test_without_input";
    for constructor in constructors.split(' ') {
        assert!(words.contains(&constructor), "no {constructor} in\n{term}");
    }
}

#[test]
fn the_theorems_about_the_process_are_listed_and_checked_for_oracles() {
    let session = exported(&every_activity());
    let check = &session.theory.text[session.theory.text.find("check_no_oracles").unwrap()..];
    for name in ["process_compiles", "final_in_process", "never_negative_in_process"] {
        let name = format!("Gallery.{name}");
        assert!(session.theorems.contains(&name) && check.contains(&name), "{name}");
    }
}

#[test]
fn a_model_that_only_poses_as_a_process_is_not_exported() {
    let pose = |events: &str, run: &str| {
        format!("model M; var x: int; component bpel__process {{ {events} run {{ {run} }} }}")
    };
    let assign = "atomic event assign__a() { x := 1; }";
    let test = "atomic event if__a() { skip; } atomic event else__a() when !(x == 0) { skip; }";
    for (text, cause) in [
        (pose("atomic event tick() { x := 1; }", "tick;"), "`tick` has no activity's label"),
        (pose("event assign__a() { x := 1; }", "assign__a;"), "is not atomic"),
        (pose("atomic event assign__a() { x := 1; x := 2; }", "assign__a;"), "does not set links"),
        (pose("atomic event assign__a() { if x < 0 { x := 2; } }", "assign__a;"), "one or two assignments"),
        (pose("atomic event catchAll__a() { skip; }", "catchAll__a;"), "an event like `catchAll__a`"),
        (pose(test, "choose { if__a; } or { else__a; }"), "are not one test"),
        (pose("", "do { x := 1; }"), "it has a `do`"),
        (pose(assign, "assign__a;") + "component other { run { do { skip; } } }", "not the only instance"),
    ] {
        let error = Session::new(&try_prove(&text).unwrap()).unwrap_err().message;
        assert!(error.contains("named like a BPEL process") && error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn the_shipped_processes_are_exported_as_processes() {
    for (name, outcome) in [("purchase_order", "placeOrder"), ("loan_approval", "apply")] {
        let session = export(&load(&path(&format!("certificates/bpel/{name}.picert"))));
        let theorem = format!(".outcome_of_{outcome}_in_process");
        assert!(session.theorems.iter().any(|name| name.ends_with(&theorem)), "{:?}", session.theorems);
    }
}
