//! Each true claim is proved for all inputs, and a false neighbour of it is not.

use crate::support::*;

fn answering(activities: &str) -> Workshop {
    Workshop::whole(&format!(
        "<sequence>{}{activities}{}</sequence>",
        receive("ask", CREATES, ""),
        reply("", "")
    ))
}

#[test]
fn a_handler_stands_in_for_a_partner_that_fails() {
    let workshop = answering(&scope(&catch_all("{$m.n := 0}"), QUOTE))
        .assuming("partner quote { reply ensures reply.n > 0; fault other; }");
    assert!(workshop.proves("outcome ask: replied && reply.n >= 0;"));
    assert!(!workshop.proves("outcome ask: replied && reply.n > 0;"));
}

#[test]
fn a_flow_with_dead_paths_needs_no_annotation() {
    let source = r#"<sources><source linkName="l"><transitionCondition>$m.n &lt; 0</transitionCondition></source></sources>"#;
    let workshop = answering(&format!(
        r#"<flow suppressJoinFailure="yes"><links><link name="l"/></links><empty>{source}</empty>
        <sequence><targets><target linkName="l"/></targets>{{$m.n := 0}}</sequence></flow>"#
    ));
    assert!(workshop.proves("outcome ask: replied && reply.n == (if request.n < 0 then 0 else request.n);"));
    assert!(!workshop.proves("outcome ask: replied && reply.n == request.n;"));
}

#[test]
fn loops_are_proved_from_invariants_in_the_processs_names() {
    let counting = for_each("no", ("1", "$m.n"), "", &scope("", "{$x := $x + 2}")) + "{$m.n := $x}";
    let workshop = answering(&counting).assuming(
        "input ask { assume 0 <= request.n && request.n <= 1000000; } loop each: $x == 2 * ($i - 1);",
    );
    assert!(workshop.proves("outcome ask: replied && reply.n == 2 * request.n;"));
    assert!(!workshop.proves("outcome ask: replied && reply.n > 0;"));

    let draining = r#"<while name="drain"><condition>$m.n > 0</condition>{$m.n := $m.n - 1}</while>"#;
    let workshop =
        answering(draining).assuming("input ask { assume request.n >= 0; } loop drain: $m.n >= 0;");
    assert!(workshop.proves("outcome ask: replied && reply.n == 0;"));
    assert!(!workshop.proves("outcome ask: replied && reply.n == request.n;"));
}

#[test]
fn a_flow_may_be_repeated() {
    let workshop = answering(
        "<repeatUntil><flow>{$x := $x + 1}{$x := $x + 2}</flow><condition>$x > 4</condition></repeatUntil>",
    );
    assert!(workshop.proves("final $x == 6;"));
}

#[test]
fn compensation_restores_what_a_scope_did() {
    let booked = scope(&on_compensation("{$x := $x - 1}"), "{$x := $x + 1}");
    let workshop = answering(&scope(&catch_all("<compensate/>"), &format!("{booked}{QUOTE}")));
    assert!(workshop.proves("final $x == (if quote.replied then 1 else 0);"));
    assert!(!workshop.proves("final $x == 1;"));
}

#[test]
fn too_few_copies_prove_nothing() {
    let workshop = || answering(&for_each("yes", ("1", "$m.n"), "", &scope("", "{$x := $x + 1}")));
    assert!(
        workshop()
            .assuming("input ask { assume 0 <= request.n && request.n <= 2; }")
            .proves("final $x == ask.request.n;")
    );
    assert!(!workshop().proves("final $x <= 3;"));
}
