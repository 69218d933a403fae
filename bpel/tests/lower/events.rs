use crate::support::*;

fn on_tell(handlers: &str, activities: &str) -> String {
    let event = message("onEvent", "tell", r#"variable="e" messageType="w:Amount""#, "");
    format!("<eventHandlers>{event}{}</onEvent></eventHandlers>", scope(handlers, activities))
}

fn on_alarm(times: &str, activities: &str) -> String {
    format!("<eventHandlers><onAlarm>{times}{}</onAlarm></eventHandlers>", scope("", activities))
}

#[test]
fn instances_overlap_and_the_scope_waits_for_them() {
    Workshop::running(&(scope(&on_tell("", "#1 #2"), "<empty/>") + "#3"))
        .assuming("input tell { at most 2; }")
        .always_ends(&["3", "123", "12123", "11223"]);
}

#[test]
fn each_instance_has_its_own_message() {
    let handler = on_tell("", "<if><condition>$e.n = 1</condition>#1<else>#2</else></if>");
    Workshop::running(&scope(&handler, &(message("receive", "open", "", "") + "</receive>")))
        .assuming("script { open(); tell(n = 1); tell(n = 2); open(); }")
        .always_ends(&["12", "21"]);
}

#[test]
fn a_fault_in_an_instance_stops_the_scope() {
    let blocked = receive("ask", "", "");
    Workshop::running(&scope(&(catch_all("#2") + &on_tell("", "#1 #a")), &blocked))
        .assuming("script { open(); tell(n = 1); }")
        .always_ends(&["12"]);
}

#[test]
fn handlers_of_the_process_wait_for_its_instance() {
    let start = message("receive", "open", CREATES, "") + "</receive>";
    for start in [start.clone(), format!("<flow>{start}</flow>")] {
        let workshop = Workshop::whole(&format!(
            "{}<sequence>{start}#2</sequence>",
            on_alarm("<for>'PT1S'</for>", "#1")
        ));
        workshop.always_ends(&["2", "12", "21"]);
        assert_eq!(workshop.violation("invariant created: log == 0 || open.count == 1;"), None);
    }
}

/// Apache ODE once held such an alarm back until the activity had finished.
#[test]
fn an_alarm_rings_while_the_activity_runs() {
    let workshop = |seconds| {
        Workshop::running(&scope(&on_alarm("<for>'PT2S'</for>", "#2"), &format!("#1{}#3", wait(seconds))))
    };
    assert!(workshop(5).can_end("123"));
    workshop(5).assuming("time prompt;").always_ends(&["123"]);
    workshop(1).assuming("time prompt;").always_ends(&["13"]);
}

#[test]
fn a_repeating_alarm_rings_once_in_each_period() {
    let every = "<repeatEvery>'PT2S'</repeatEvery>";
    let ringing =
        |times: &str| Workshop::running(&scope(&on_alarm(times, "#1 #2"), &wait(7))).assuming("time prompt;");
    ringing(every).always_ends(&["121212"]);
    ringing(&format!("<for>'-PT9S'</for>{every}")).always_ends(&["12121212"]);
    ringing(&format!("<for>'PT4S'</for>{every}")).always_ends(&["1212"]);
}

#[test]
fn the_number_of_instances_is_claimed_unless_it_is_assumed() {
    let workshop = || {
        Workshop::running(&scope(&on_tell("", "{$x := 1}{$x := 0}"), "<empty/>").replacen(
            "<scope",
            r#"<scope name="s""#,
            1,
        ))
    };
    assert!(workshop().violation("").unwrap().contains("at_most_2_instances"));
    assert!(
        workshop()
            .assuming("input tell { at most 5; } instances s <= 4;")
            .violation("")
            .unwrap()
            .contains("at_most_4_instances")
    );
    workshop().assuming("assume instances s <= 1;").always_ends(&[""]);
    let both = workshop().violation("assume instances s <= 2; instances s <= 1;");
    assert!(both.unwrap().contains("at_most_1_instances"));
}

#[test]
fn each_instance_initiates_a_correlation_set_of_its_own() {
    let event = message("onEvent", "tell", r#"variable="m" messageType="w:Amount""#, "c yes");
    let own = r#"<correlationSets><correlationSet name="c" properties="w:key"/></correlationSets>"#;
    let instance = scope(own, &format!("{}{{$x := $m.n}} #x{}", receive("ask", "", "c no"), reply("", "")));
    let handlers = format!("<eventHandlers>{event}{instance}</onEvent></eventHandlers>");
    Workshop::running(&scope(&handlers, &(message("receive", "open", "", "") + "</receive>")))
        .assuming("script { open(); tell(n = 1); tell(n = 2); a: ask(n = 2); await a; ask(n = 1); open(); }")
        .always_ends(&["21"]);
}

#[test]
fn an_instance_must_answer_its_own_request() {
    let event = message("onEvent", "ask", r#"variable="m" messageType="w:Amount""#, "");
    for (activity, endings) in [(reply("", ""), &[""][..]), ("<empty/>".into(), &["", "missingReply"])] {
        let handlers = format!("<eventHandlers>{event}{}</onEvent></eventHandlers>", scope("", &activity));
        Workshop::running(&scope(&handlers, "<empty/>"))
            .assuming("input ask { at most 2; }")
            .always_ends(endings);
    }
}
