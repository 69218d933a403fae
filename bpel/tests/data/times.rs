//! Durations and deadlines.

use crate::support::*;

fn waiting(kind: &str, expression: &str) -> Office {
    office(format!("<wait><{kind}>{expression}</{kind}></wait>") + &answer("1"))
}

#[test]
fn a_duration_is_counted_in_milliseconds() {
    let process = waiting("for", "'P1DT2H3M4.5S'");
    process.proves("outcome book: replied && clock >= 93784500;");
    process.breaks("outcome book: clock > 93784500;", "outcome");
    process.proves("time prompt; outcome book: clock >= duration(\"PT26H184.5S\");");
}

#[test]
fn prompt_timers_are_exact() {
    waiting("for", "'PT5S'").proves("time prompt; outcome book: clock == 5000;");
}

#[test]
fn a_deadline_without_a_zone_is_uncertain_by_14_hours() {
    let process = waiting("until", "'1970-01-03T00:00:00'");
    process.proves("outcome book: started + clock >= duration(\"PT34H\");");
    let spec = "assume started == 0; outcome book: clock >= duration(\"PT48H\");";
    assert!(process.import(spec, None).uninterpreted[0].description.contains("time zone"));
    process.breaks(spec, "outcome");
}

#[test]
fn a_month_has_no_fixed_length() {
    let process = waiting("for", "'P1M'");
    process.proves("outcome book: clock >= duration(\"P28D\");");
    process.breaks("outcome book: clock >= duration(\"P29D\");", "outcome");
}

#[test]
fn a_deadline_is_relative_to_the_start() {
    let process = waiting("until", "'2024-03-01T01:00:00+01:00'");
    process.proves("outcome book: started + clock >= 1709251200000;");
    process.proves("assume started == datetime(\"2024-02-28Z\"); outcome book: clock >= duration(\"P2D\");");
}

#[test]
fn a_computed_duration_is_read_where_its_inputs_are_known() {
    let process = waiting("for", "concat('PT', $in.a, 'S')");
    process.gives("a = 2", "replied && clock >= 2000");
    process.faults("a = -2", "invalidExpressionValue");
    process.may_give("", "faulted(invalidExpressionValue)");
}

#[test]
fn what_is_no_time_faults() {
    for text in ["5", "'P'", "'P1DT'", "'PT1M1H'", "'P1S'", "'PT1.5M'", "'Pé'"] {
        waiting("for", text).faults("", "invalidExpressionValue");
    }
    for text in
        ["'2023-02-29'", "'2024-00-01'", "'2024-01-01T25:00:00'", "'2024-01-01T00:00'", "'2024-01-01+é:00'"]
    {
        waiting("until", text).faults("", "invalidExpressionValue");
    }
}
