use crate::support::*;

#[test]
fn the_first_true_condition_chooses() {
    for (value, ending) in [(1, "1"), (2, "2"), (3, "3")] {
        let others = "<elseif><condition>$x &lt; 3</condition>#2</elseif><else>#3</else>";
        Workshop::running(&format!("{{$x := {value}}}<if><condition>$x &lt; 2</condition>#1{others}</if>"))
            .always_ends(&[ending]);
    }
}

#[test]
fn an_element_that_contains_false_is_a_true_condition() {
    let receive = message("receive", "toggle", r#"variable="switch""#, "") + "</receive>";
    Workshop::running(&format!("{receive}<if><condition>$switch.on</condition>#1<else>#2</else></if>"))
        .always_ends(&["1"]);
}

#[test]
fn while_tests_first_and_repeat_until_last() {
    let body = "<sequence>{$x := $x + 1} #x</sequence>";
    Workshop::running(&format!("<while><condition>$x &lt; 3</condition>{body}</while>"))
        .always_ends(&["123"]);
    Workshop::running(&format!("<while><condition>false()</condition>{body}</while>")).always_ends(&[""]);
    Workshop::running(&format!("<repeatUntil>{body}<condition>$x = 3</condition></repeatUntil>"))
        .always_ends(&["123"]);
    Workshop::running(&format!("<repeatUntil>{body}<condition>true()</condition></repeatUntil>"))
        .always_ends(&["1"]);
}

#[test]
fn a_fault_ends_a_loop() {
    Workshop::running("<while><condition>true()</condition><sequence>#1 #a</sequence></while>#2")
        .always_ends(&["1 a"]);
    Workshop::running("<repeatUntil>#1<condition>$unset = 1</condition></repeatUntil>")
        .always_ends(&["1 uninitializedVariable"]);
}

#[test]
fn a_scope_starts_afresh_in_each_round() {
    let own = r#"<variables><variable name="y" type="xsd:int"/></variables>"#;
    let body = "<if><condition>$i = 1</condition>{$y := 5}</if><if><condition>$i &lt; 3</condition>{$x := $y}</if>#1";
    Workshop::running(&for_each("no", ("1", "3"), "", &scope(&format!("{own}{}", catch_all("#2")), body)))
        .always_ends(&["121"]);
}

#[test]
fn neither_the_counter_nor_the_bound_can_be_changed_from_within() {
    let body = scope("", "{$x := $i} #x {$i := 9}");
    Workshop::running(&format!("{{$x := 4}}{}", for_each("no", ("2", "$x"), "", &body)))
        .always_ends(&["234"]);
}

#[test]
fn bounds_are_checked() {
    for parallel in ["no", "yes"] {
        let run =
            |bounds, completion| Workshop::running(&for_each(parallel, bounds, completion, &scope("", "#1")));
        run(("2", "1"), "").always_ends(&[""]);
        run(("-1", "1"), "").always_ends(&["invalidExpressionValue"]);
        run(("1", "2"), "<branches>3</branches>").always_ends(&["invalidBranchCondition"]);
    }
}

#[test]
fn a_completion_condition_counts_branches() {
    let odd_ones_fail = scope(&catch_all("#1"), "<if><condition>$i mod 2 = 1</condition>#a</if>#2");
    let run = |last, completion| Workshop::running(&for_each("no", ("1", last), completion, &odd_ones_fail));
    run("5", "<branches>2</branches>").always_ends(&["12"]);
    run("5", r#"<branches successfulBranchesOnly="yes">2</branches>"#).always_ends(&["1212"]);
    run("3", r#"<branches successfulBranchesOnly="yes">2</branches>"#)
        .always_ends(&["121 completionConditionFailure"]);
}

const BY_COUNTER: &str = "<if><condition>$i = 1</condition>#1<else>#2</else></if>";

#[test]
fn parallel_branches_have_counters_of_their_own() {
    Workshop::running(&for_each("yes", ("1", "2"), "", &scope("", BY_COUNTER))).always_ends(&["12", "21"]);
}

#[test]
fn early_completion_terminates_the_other_branches() {
    let second_blocks = format!("<if><condition>$i = 2</condition>{}</if>", receive("tell", "", ""));
    let each =
        for_each("yes", ("1", "2"), "<branches>1</branches>", &scope(&on_termination("#3"), &second_blocks));
    Workshop::running(&(each + "#4")).assuming("input tell { at most 0; }").always_ends(&["4", "34"]);
}

#[test]
fn parallel_branches_that_all_fail_miss_their_condition() {
    let completion = r#"<branches successfulBranchesOnly="yes">1</branches>"#;
    Workshop::running(&for_each("yes", ("1", "2"), completion, &scope(&catch_all("#1"), "#a")))
        .always_ends(&["11 completionConditionFailure"]);
}

#[test]
fn the_number_of_parallel_branches_is_claimed_and_not_assumed() {
    let each = receive("tell", "", "") + &for_each("yes", ("1", "$m.n"), "", &scope("", "#1"));
    let with = |count: u8| {
        Workshop::running(&each)
            .assuming(&format!("input tell {{ assume request.n == {count}; }} instances each <= 2;"))
    };
    with(1).always_ends(&["1"]);
    with(2).always_ends(&["11"]);
    let few = Workshop::running(&each).assuming("input tell { assume 0 <= request.n && request.n <= 2; }");
    assert!(few.violation("instances each <= 1;").unwrap().contains("at_most_1_branches"));
    assert!(with(3).violation("").unwrap().contains("at_most_2_branches"));
}
