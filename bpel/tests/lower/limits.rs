use crate::support::*;
use picert_bpel::ErrorKind;

#[track_caller]
fn assert_unsupported(activities: &str, construct: &str) {
    let error = Workshop::running(activities).import("").unwrap_err();
    assert_eq!(error.kind, ErrorKind::Unsupported, "{error}");
    assert!(error.message.contains(construct), "{error}");
    assert!(matches!(error.position(), Some(("workshop.bpel", 2.., _))), "{error}");
}

#[test]
fn copying_is_limited() {
    assert_unsupported(&for_each("yes", ("1", "4000000000"), "", &scope("", "#1")), "more than 256 branches");
    let nested =
        (0..6).fold("#1".to_string(), |inner, _| for_each("yes", ("1", "9"), "", &scope("", &inner)));
    assert_unsupported(&nested, "more than 40000 steps");
}

#[test]
fn what_has_no_faithful_model_is_refused() {
    let undoable = scope(&on_compensation("#1"), "<empty/>");
    let alarm = format!(
        "<eventHandlers><onAlarm><repeatEvery>'PT1S'</repeatEvery>{undoable}</onAlarm></eventHandlers>"
    );
    assert_unsupported(&scope(&alarm, "<empty/>"), "compensation of an event handler");
    let repeated = for_each("no", ("1", "2"), "", &undoable);
    assert_unsupported(
        &scope(&catch_all("<flow><compensate/><compensate/></flow>"), &repeated),
        "compensation of a loop",
    );
    let branches = "<elseif><condition>$x = 1</condition><empty/></elseif>".repeat(200);
    assert_unsupported(
        &format!("<if><condition>$x = 1</condition><empty/>{branches}</if>"),
        "more than 150 conditions",
    );
}

fn events(workshop: &Workshop) -> usize {
    workshop.import("").unwrap().printed.text.matches("atomic event").count()
}

#[test]
fn a_process_that_cannot_fault_has_no_flags_and_no_further_steps() {
    let workshop = Workshop::running(&scope(&catch_all("#9"), "#1<flow>#2 #3</flow>"));
    let variables = workshop.import("").unwrap().variables;
    assert!(variables.values().all(|variable| !variable.meaning.contains("fault")), "{variables:?}");
    // The initial value of `x`, the start, three marks, the flow and the end.
    assert_eq!(events(&workshop), 7);
}

#[test]
fn models_grow_in_proportion_to_the_process() {
    let size = |count: usize| events(&Workshop::running(&format!("{{$m.n := 1}}{}", QUOTE.repeat(count))));
    assert!(size(300) - size(200) <= size(200) - size(100));
    let size = |depth| {
        let nest = |inner: String, _| {
            format!(
                "<repeatUntil>{}<condition>$x = 1</condition></repeatUntil>",
                scope(&catch_all("#1<rethrow/>"), &inner)
            )
        };
        events(&Workshop::running(&(0..depth).fold(format!("{{$m.n := 1}}{QUOTE}"), nest)))
    };
    assert!(size(16) <= 2 * size(8));
}
