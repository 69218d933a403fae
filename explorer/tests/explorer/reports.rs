//! Traces, warnings, bounds and options.

use crate::{holds, load, quick, violation};
use picert_explorer::{Options, Warning, explore};

const RACE: &str =
    "type T; var stock: map<int, int>; const n: int; assume n > 0; init forall k: int :: stock[k] == n;
invariant stocked: forall k: int :: stock[k] >= 0;
component buyer(t: T) {
  event buy(item: int) when item == 7 && stock[item] > 0 {
    stock[item] := stock[item] - 1;
  }
  run { buy; }
}";

#[test]
fn a_trace_names_instances_events_lines_and_changed_cells() {
    let expected = "\
invariant `stocked` is violated
  --> test.pic:2: forall k: int :: stock[k] >= 0
      for k = 7

A shortest trace has 4 steps:
with |T| = 2, n = 1
initially
        stock = {_: 1}
buyer(T1) in buy(item = 7)
    1.  line 4: event buy(item: int)  (triggered)
buyer(T2) in buy(item = 7)
    2.  line 4: event buy(item: int)  (triggered)
buyer(T1) in buy(item = 7)
    3.  line 5: stock[item] := stock[item] - 1;
            stock[7]: 1 -> 0
buyer(T2) in buy(item = 7)
    4.  line 5: stock[item] := stock[item] - 1;
            stock[7]: 0 -> -1
";
    assert_eq!(violation(RACE).to_string(), expected);
}

#[test]
fn options_override_the_choices() {
    let steps = |options: Options| {
        explore(&load(RACE), &options).unwrap().violation.map(|found| found.trace.steps.len())
    };
    assert_eq!(steps(Options { sizes: [("T".into(), 1)].into(), ..quick() }), None);
    assert_eq!(steps(Options { constants: [("n".into(), 2.into())].into(), ..quick() }), Some(6));
    assert_eq!(steps(Options { parameters: [("buy.item".into(), vec![6.into()])].into(), ..quick() }), None);
    assert_eq!(steps(Options { without: vec!["buy".into()], ..quick() }), None);
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let cases = [
        (
            Options { sizes: [("U".into(), 1)].into(), ..quick() },
            "`U` is not a declared type; the model has T",
        ),
        (Options { sizes: [("T".into(), 0)].into(), ..quick() }, "the size of `T` must be between 1 and 64"),
        (Options { constants: [("m".into(), 0.into())].into(), ..quick() }, "`m` is not an integer constant"),
        (Options { parameters: [("n".into(), vec![])].into(), ..quick() }, "the model has buy.item"),
        (Options { without: vec!["sell".into()], ..quick() }, "`sell` is not an event"),
        (Options { states: 0, ..quick() }, "the number of states must be"),
    ];
    for (options, reason) in cases {
        let refusal = explore(&load(RACE), &options).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{refusal}");
    }
}

#[test]
fn it_warns_of_dead_events_and_of_deadlock() {
    let report = holds(
        "var a, b: bool; init !a && !b; \
         component p { run { do { await !a { a := true; } await !b { b := true; } a, b := false, false; } } } \
         component q { event odd() when a && !a { skip; } \
           run { choose { odd; } or { do { await !b { b := true; } await !a { a := true; } a, b := false, false; } } } }",
    );
    let [Warning::NeverFires { event, .. }, Warning::Blocked { waiting, trace }] = &report.warnings[..]
    else {
        panic!("{report}");
    };
    assert_eq!((event.as_str(), waiting.join(" ").as_str(), trace.steps.len()), ("odd", "p q", 2));
}

#[test]
fn waiting_for_the_environment_is_no_deadlock() {
    let model = "var t: int; init t == 0; environment modifies t: t' >= t; component c { run { do { await t > 2; } } }";
    assert!(holds(model).warnings.is_empty());
}

#[test]
fn it_lists_the_variants_that_were_assigned() {
    let report = holds(
        "enum Code { Ok, Busy, Lost } component c(i: bool) { local ret: Code; \
         event e(k: int) { ret := if k > 0 then Busy else Lost; } run { e; } }",
    );
    assert!(report.to_string().contains("  ret: Busy, Lost; never Ok\n"), "{report}");
}

#[test]
fn it_stops_by_itself_and_says_what_it_covered() {
    let cases = [
        ("run { loop { do { x := x + 1; } } }", "all runs of"),
        ("run { loop { do { x := x * x + 2; } } }", "could not be evaluated"),
        ("run { do { atomic { while true { x := x + 1; } } } }", "did not end in time"),
        ("run { do { atomic { while true { havoc x; } } } }", "did not end in time"),
        ("procedure f() { x := 0; f(); x := 1; } run { do { f(); } }", "all runs of"),
        ("local xs: list<int>; run { loop { do { xs := push(xs, 0); } } }", "all runs of"),
    ];
    for (members, expected) in cases {
        let text = holds(&format!("language csimpl; var x: int; init x == 0; component c {{ {members} }}"))
            .to_string();
        assert!(text.contains("This is no proof") && text.contains(expected), "{members}\n{text}");
    }
}

#[test]
fn a_value_with_a_trillion_cells_is_cut_short() {
    let sort = format!("{}int{}", "map<bool, ".repeat(40), ">".repeat(40));
    let found = violation(&format!("var m: {sort}; final false; component c {{ run {{ do {{ skip; }} }} }}"));
    assert!(found.trace.initial[0].value.contains("...") && found.to_string().len() < 20_000);
}

#[test]
fn reading_an_unspecified_value_is_pointed_out() {
    let found = violation(
        "var x: int; var xs: list<int>; init x == 1 && xs == []; invariant one: x == 1; component c { run { do { x := head(xs); } } }",
    );
    assert!(found.trace.reads_unspecified && !violation(RACE).trace.reads_unspecified);
}
