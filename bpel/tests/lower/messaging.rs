use crate::support::*;

const ONE: &str = r#"messageExchange="one""#;
const TWO: &str = r#"messageExchange="two""#;

fn serving(script: &str, activities: &[&str]) -> Workshop {
    Workshop::whole(&format!("<sequence>{}</sequence>", activities.concat()))
        .assuming(&format!("script {{ {script} }}"))
}

#[test]
fn every_request_needs_exactly_one_reply() {
    let (ask, answer) = (&receive("ask", CREATES, ""), &reply("", ""));
    serving("ask(n = 1);", &[ask, answer]).always_ends(&[""]);
    serving("ask(n = 1);", &[ask, "#1"]).always_ends(&["1 missingReply"]);
    serving("ask(n = 1);", &[ask, answer, answer]).always_ends(&["missingRequest"]);
    serving("ask(n = 1);", &[ask, &reply(ONE, "")]).always_ends(&["missingRequest"]);
    serving("ask(n = 1); ask(n = 2);", &[ask, &receive("ask", "", "")]).always_ends(&["conflictingRequest"]);
}

#[test]
fn a_scope_can_catch_its_own_missing_reply_but_only_once() {
    let own = r#"<messageExchanges><messageExchange name="one"/></messageExchanges>"#;
    let forgetful = |handler: &str| {
        Workshop::running(&scope(&format!("{own}{}", catch_all(handler)), &receive("ask", ONE, "")))
    };
    forgetful(&format!("#1{}", reply(ONE, ""))).always_ends(&["1"]);
    forgetful("#1").always_ends(&["1 missingReply"]);
}

#[test]
fn message_exchanges_pair_replies_with_requests() {
    let requests = receive("ask", &format!("{CREATES} {ONE}"), "") + &receive("ask", TWO, "");
    let replies = format!("{{$m.n := 8}}{}{{$m.n := 9}}{}", reply(TWO, ""), reply(ONE, ""));
    let workshop = serving("first: ask(n = 1); second: ask(n = 2);", &[&requests, &replies]);
    workshop.always_ends(&[""]);
    assert_eq!(workshop.violation("outcome first: reply.n == 9; outcome second: reply.n == 8;"), None);
}

#[test]
fn only_requests_that_fit_the_correlation_set_arrive() {
    let activities = receive("tell", CREATES, "a yes") + "{$x := $m.n}" + &receive("tell", "", "a no");
    let workshop = Workshop::whole(&format!("<sequence>{activities}</sequence>"));
    assert_eq!(workshop.violation("final instance.completed && $m.n == $x;"), None);
    assert!(workshop.can_end(""));
    assert!(serving("tell(n = 1); tell(n = 2);", &[&activities]).can_block());
}

#[test]
fn a_set_is_initiated_once_and_before_it_is_used() {
    for (second, ending) in
        [("a yes", "correlationViolation"), ("b no", "correlationViolation"), ("a join", ""), ("b join", "")]
    {
        serving(
            "tell(n = 1); tell(n = 1);",
            &[&receive("tell", CREATES, "a yes"), &receive("tell", "", second)],
        )
        .always_ends(&[ending]);
    }
}

#[test]
fn a_message_that_is_sent_must_fit_its_sets() {
    let ask = &receive("ask", CREATES, "a yes");
    serving("ask(n = 1);", &[ask, &reply("", "a no")]).always_ends(&[""]);
    serving("ask(n = 1);", &[ask, "{$m.n := 2}", &reply("", "a no")]).always_ends(&["correlationViolation"]);
}

#[test]
fn a_response_that_does_not_fit_is_a_fault() {
    let correlated = r#"><correlations><correlation set="a" initiate="yes" pattern="request-response"/></correlations></invoke>"#;
    for (answer, ending) in [(1, ""), (2, "correlationViolation")] {
        Workshop::running(&format!("{{$m.n := 1}}{}", QUOTE.replace("/>", correlated)))
            .assuming(&format!("partner quote {{ reply ensures reply.n == {answer}; }}"))
            .always_ends(&[ending]);
    }
}

#[test]
fn receives_that_wait_at_once_conflict() {
    let start = &receive("tell", CREATES, "a yes");
    let both = |other| format!("<flow>{}{}</flow>", receive("tell", "", "a no"), receive("tell", "", other));
    serving("tell(n = 1);", &[start, &both("a no")]).always_ends(&["conflictingReceive"]);
    serving("tell(n = 1); tell(n = 1); tell(n = 1);", &[start, &both("a no")])
        .always_ends(&["", "conflictingReceive"]);
    let other_set = receive("tell", "", "b yes");
    let script = |second| format!("tell(n = 1); tell(n = {second}); tell(n = 1); tell(n = {second});");
    serving(&script(2), &[start, &other_set, &both("b no")]).always_ends(&[""]);
    serving(&script(1), &[start, &other_set, &both("b no")]).always_ends(&["", "ambiguousReceive"]);
}

#[test]
fn any_start_activity_may_come_first() {
    let branch = |operation, digit| {
        format!("<sequence>{}{}</sequence>", receive(operation, CREATES, "a join"), mark(digit))
    };
    let flow = format!("<flow>{}{}</flow>", branch("tell", 1), branch("ask", 2));
    for script in ["tell(n = 4); ask(n = 4);", "ask(n = 4); tell(n = 4);"] {
        serving(script, &[&flow, &reply("", "")]).always_ends(&["12", "21"]);
    }
}

#[test]
fn a_pick_takes_one_event() {
    let on = |operation, variable, digit| {
        message("onMessage", operation, variable, "") + &mark(digit) + "</onMessage>"
    };
    let pick = format!(
        "<pick>{}{}<onAlarm><for>'PT1S'</for>#3</onAlarm></pick>#4",
        on("open", "", 1),
        on("tell", r#"variable="m""#, 2)
    );
    Workshop::running(&pick).always_ends(&["14", "24", "34"]);
    Workshop::running(&pick).assuming("script { open(); }").always_ends(&["34"]);
}
