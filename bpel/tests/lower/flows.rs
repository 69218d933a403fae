use crate::support::*;

fn flow(links: &[&str], attributes: &str, branches: &str) -> String {
    let links: String = links.iter().map(|link| format!(r#"<link name="{link}"/>"#)).collect();
    format!("<flow {attributes}><links>{links}</links>{branches}</flow>")
}

fn source(link: &str, condition: &str, activities: &str) -> String {
    let source = format!(
        r#"<source linkName="{link}"><transitionCondition>{condition}</transitionCondition></source>"#
    );
    format!("<sequence><sources>{source}</sources>{activities}</sequence>")
}

fn target(links: &[&str], join: &str, activities: &str) -> String {
    let join = if join.is_empty() { String::new() } else { format!("<joinCondition>{join}</joinCondition>") };
    let targets: String = links.iter().map(|link| format!(r#"<target linkName="{link}"/>"#)).collect();
    format!("<sequence><targets>{join}{targets}</targets>{activities}</sequence>")
}

const SUPPRESS: &str = r#"suppressJoinFailure="yes""#;

#[test]
fn branches_interleave_and_links_order_them() {
    Workshop::running("<flow><sequence>#1 #2</sequence>#3</flow>#4").always_ends(&["1234", "1324", "3124"]);
    Workshop::running(&flow(&["l"], "", &(target(&["l"], "", "#2") + &source("l", "true()", "#1"))))
        .always_ends(&["12"]);
}

#[test]
fn a_false_join_faults_or_skips() {
    let branches = source("l", "false()", "#1") + &target(&["l"], "", "#2");
    Workshop::running(&(flow(&["l"], "", &branches) + "#3")).always_ends(&["1 joinFailure"]);
    Workshop::running(&(flow(&["l"], SUPPRESS, &branches) + "#3")).always_ends(&["13"]);
}

#[test]
fn a_join_waits_for_all_links_even_if_one_decides_it() {
    let branches =
        source("l", "true()", "#1") + &source("n", "false()", "#2") + &target(&["l", "n"], "", "#3");
    Workshop::running(&flow(&["l", "n"], "", &branches)).always_ends(&["123", "213"]);
}

#[test]
fn a_skipped_activity_makes_the_links_within_it_false() {
    let skipped = target(&["l"], "", &source("n", "true()", "#2"));
    let branches = source("l", "false()", "#1") + &skipped + &target(&["n"], "not($n)", "#3");
    Workshop::running(&flow(&["l", "n"], SUPPRESS, &branches)).always_ends(&["13"]);
}

#[test]
fn a_link_from_an_untaken_branch_is_false_once_that_branchs_own_links_are_set() {
    let untaken = format!(
        "<if><condition>false()</condition>{}</if>",
        target(&["l"], "", &source("n", "true()", "#2"))
    );
    let branches = source("l", "true()", "#1") + &untaken + &target(&["n"], "not($n)", "#3");
    Workshop::running(&flow(&["l", "n"], "", &branches)).always_ends(&["13"]);
}

#[test]
fn links_from_the_other_branches_of_a_pick_are_false() {
    let on_message = message("onMessage", "open", "", "") + &source("l", "true()", "#1") + "</onMessage>";
    let pick = format!("<pick>{on_message}<onAlarm><for>'PT1S'</for>#2</onAlarm></pick>");
    Workshop::running(&flow(&["l"], SUPPRESS, &(pick + &target(&["l"], "", "#3")))).always_ends(&["13", "2"]);
}

/// Apache ODE once left such a link unset.
#[test]
fn a_fault_makes_the_links_of_the_rest_of_its_sequence_false() {
    let faulting = scope(&catch_all("#1"), &format!("#a{}", source("l", "true()", "#2")));
    Workshop::running(&flow(&["l"], "", &(faulting + &target(&["l"], "not($l)", "#3"))))
        .always_ends(&["13", "31"]);
}

#[test]
fn a_link_out_of_a_handler_is_true_only_if_the_handler_runs() {
    for (body, ending) in [("#a", "12"), ("#3", "3")] {
        let branches = scope(&catch_all(&source("l", "true()", "#1")), body) + &target(&["l"], "", "#2");
        Workshop::running(&flow(&["l"], SUPPRESS, &branches)).always_ends(&[ending]);
    }
}

#[test]
fn a_fault_in_a_transition_condition_is_the_enclosing_scopes() {
    let branches = source("l", "$unset = 1", &scope(&catch_all("#9"), "#1")) + &target(&["l"], "", "#2");
    Workshop::running(&flow(&["l"], "", &branches)).always_ends(&["1 uninitializedVariable"]);
}

#[test]
fn links_are_fresh_in_each_round() {
    let round = flow(&["l"], SUPPRESS, &(source("l", "$i = 1", "#1") + &target(&["l"], "", "#2")));
    Workshop::running(&for_each("no", ("1", "2"), "", &scope("", &round))).always_ends(&["121"]);
}

#[test]
fn a_fault_ends_branches_that_are_blocked() {
    let branches = [receive("tell", "", ""), wait(1), "#a".into()].concat();
    Workshop::running(&format!("<flow>{branches}</flow>#1"))
        .assuming("input tell { at most 0; }")
        .always_ends(&["a"]);
}

#[test]
fn other_branches_run_between_a_request_and_its_response() {
    let workshop = Workshop::running(&format!("{{$m.n := 1}}<flow>{QUOTE}#2</flow>"));
    workshop
        .assuming("partner quote { called { log := log * 10 + 1; } reply do { log := log * 10 + 3; } }")
        .always_ends(&["123", "132", "213"]);
}

fn increments(isolated: &str, after_reading: [&str; 2]) -> Workshop {
    let scopes = after_reading.map(|between| {
        let own = r#"<variables><variable name="y" type="xsd:int"/></variables>"#;
        format!(r#"<scope isolated="{isolated}">{own}<sequence>{{$y := $x}}{between}{{$x := $y + 1}}</sequence></scope>"#)
    });
    Workshop::running(&format!("<flow>{}</flow>#x", scopes.concat()))
}

#[test]
fn isolated_scopes_lose_no_update() {
    increments("no", ["", ""]).always_ends(&["1", "2"]);
    increments("yes", ["", ""]).ends(&["2"]);
    increments("yes", ["#3", "#4"]).ends(&["342", "432"]);
}

#[test]
fn isolation_does_not_order_scopes_that_share_nothing() {
    let isolated = |activities| format!(r#"<scope isolated="yes"><sequence>{activities}</sequence></scope>"#);
    Workshop::running(&format!("<flow>{}{}</flow>", isolated("#1 {$x := 1} #2"), isolated("#3")))
        .always_ends(&["123", "132", "312"]);
}

#[test]
fn timers_ring_in_any_order_unless_only_waiting_takes_time() {
    let workshop = || {
        Workshop::running(&format!(
            "<flow><sequence>{}#1</sequence><sequence>{}#2{}#3</sequence></flow>",
            wait(3),
            wait(2),
            wait(2)
        ))
    };
    workshop().always_ends(&["123", "213", "231"]);
    workshop().assuming("time prompt;").always_ends(&["213"]);
}
