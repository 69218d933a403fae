use crate::support::*;

fn catch(name: &str, variable: &str, activities: &str) -> String {
    let name = if name.is_empty() { String::new() } else { format!(r#"faultName="w:{name}""#) };
    let variable = match variable {
        "message" => r#"faultVariable="f" faultMessageType="w:Amount""#,
        "element" => r#"faultVariable="f" faultElement="w:amount""#,
        _ => "",
    };
    format!("<catch {name} {variable}><sequence>{activities}</sequence></catch>")
}

fn handlers(catches: &str) -> String {
    format!("<faultHandlers>{catches}</faultHandlers>")
}

const THROW_M: &str = r#"{$m.n := 7}<throw faultName="w:a" faultVariable="m"/>"#;

#[test]
fn a_fault_skips_the_rest_of_its_scope_and_no_more() {
    Workshop::running("#1 #a #2").always_ends(&["1 a"]);
    Workshop::running(&(scope(&catch_all("#3"), "#1 #a #2") + "#4")).always_ends(&["134"]);
    Workshop::running(&(scope(&catch_all("#3"), "#1") + "#4")).always_ends(&["14"]);
    Workshop::running(&(scope(&handlers(&catch("b", "", "#3")), "#a") + "#4")).always_ends(&["a"]);
}

#[test]
fn handlers_are_chosen_in_the_standards_order_whatever_theirs() {
    let ranked = [("a", "message"), ("a", "element"), ("a", ""), ("", "message"), ("", "element")];
    for best in 0..=ranked.len() {
        let catches = ranked.iter().enumerate().skip(best).rev();
        let catches: String =
            catches.map(|(rank, (name, variable))| catch(name, variable, &mark(rank as u8 + 1))).collect();
        let handlers = handlers(&(catches + "<catchAll>#6</catchAll>"));
        Workshop::running(&scope(&handlers, THROW_M)).always_ends(&[&(best + 1).to_string()]);
        Workshop::running(&scope(&handlers, "#a")).always_ends(&[if best <= 2 { "3" } else { "6" }]);
    }
}

#[test]
fn rethrow_raises_the_original_data() {
    let inner = handlers(&catch("a", "message", "{$f.n := 1}{$m.n := 2}<rethrow/>"));
    let outer = handlers(&catch("a", "element", "{$x := $f} #x"));
    Workshop::running(&scope(&outer, &scope(&inner, THROW_M))).always_ends(&["7"]);
}

#[test]
fn a_fault_in_a_handler_goes_to_the_enclosing_scope() {
    let catches = handlers(&(catch("a", "", "#1 #b") + &catch("b", "", "#2")));
    Workshop::running(&scope(&catch_all("#3"), &scope(&catches, "#a"))).always_ends(&["13"]);
}

#[test]
fn throwing_an_unset_variable_raises_another_fault() {
    Workshop::running(r#"<throw faultName="w:a" faultVariable="m"/>"#)
        .always_ends(&["uninitializedVariable"]);
}

#[test]
fn exit_runs_no_handler() {
    let undone = scope(&on_compensation("#2"), "#1");
    let terminated = scope(&on_termination("#3"), "<exit/>");
    Workshop::running(&scope(&catch_all("#4"), &format!("{undone}<flow>{terminated}<empty/></flow>#5")))
        .always_ends(&["1 exit"]);
}

#[test]
fn only_standard_faults_other_than_join_failure_exit() {
    let ending = |inner: &str, ending: &str| {
        let text = format!(
            r#"<scope exitOnStandardFault="yes">{}<sequence>{inner}</sequence></scope>"#,
            catch_all("#1")
        );
        Workshop::running(&text).always_ends(&[ending]);
    };
    ending("{$x := $unset}", "exit");
    ending("#a", "1");
    ending(r#"<throw faultName="bpel:joinFailure"/>"#, "1");
    ending(&format!(r#"<scope exitOnStandardFault="no">{}{{$x := $unset}}</scope>"#, catch_all("#2")), "2");
    ending(
        &format!(r#"<scope exitOnStandardFault="no">{}{{$x := $unset}}</scope>"#, catch_all("#2<rethrow/>")),
        "2 exit",
    );
}

#[test]
fn a_scope_that_fails_to_start_runs_none_of_its_handlers() {
    let variables =
        r#"<variables><variable name="y" type="xsd:int"><from>$unset</from></variable></variables>"#;
    Workshop::running(&scope(&format!("{variables}{}", catch_all("#1")), "#2"))
        .always_ends(&["scopeInitializationFailure"]);
}

#[test]
fn an_undeclared_fault_may_reach_any_handler() {
    let catches =
        handlers(&[catch("soldOut", "", "#1"), catch("a", "", "#2"), catch("", "element", "#3")].concat());
    let workshop = || Workshop::running(&format!("{{$m.n := 1}}{}", scope(&catches, &format!("{QUOTE}#4"))));
    workshop().always_ends(&["1", "2", "3", "4", "undeclared"]);
    workshop().assuming("partner quote { reply; fault soldOut; }").always_ends(&["1", "4"]);
}

#[test]
fn an_undeclared_fault_may_have_data_whatever_its_name() {
    let no_data = "final !defined(instance.fault);";
    assert_eq!(Workshop::running("#a").violation(no_data), None);
    let workshop =
        Workshop::running(&format!("{{$m.n := 1}}{QUOTE}")).assuming("partner quote { fault w:a; }");
    workshop.always_ends(&["a"]);
    assert!(workshop.violation(no_data).unwrap().contains("`final` is violated"));
}

#[test]
fn the_handler_of_an_invoke_gets_the_faults_data_and_the_process_goes_on() {
    let invoke =
        QUOTE.replace("/>", &format!(">{}</invoke>", catch("soldOut", "message", "{$x := $f.n} #x")));
    Workshop::running(&format!("{{$m.n := 1}}{invoke}#2"))
        .assuming("partner quote { fault soldOut ensures fault.n == 8; }")
        .always_ends(&["82"]);
}

#[test]
fn termination_handlers_run_innermost_first_and_before_the_fault_handler() {
    let blocked = scope(&on_termination("#3 #b #9"), &format!("#1{}", receive("tell", "", "")));
    let flow = format!("<flow>{}#a</flow>", scope(&on_termination("#4"), &blocked));
    Workshop::running(&scope(&catch_all("#5"), &flow))
        .assuming("input tell { at most 0; }")
        .always_ends(&["5", "45", "345", "1345"]);
}

#[test]
fn a_fault_handler_that_has_started_is_not_terminated() {
    let handling = scope(&(catch_all("#1 #2") + &on_termination("#3")), "#b");
    Workshop::running(&scope(&catch_all("#4"), &format!("<flow>{handling}#a</flow>")))
        .always_ends(&["4", "34", "124"]);
}

#[test]
fn an_assignment_may_finish_while_another_branch_faults() {
    let report = catch_all("{$x := $unset} #x");
    let flow = "<flow>{$x := $unset}{$unset := 6}</flow>";
    Workshop::running(&scope(&report, flow)).always_ends(&["", "6", "uninitializedVariable"]);
}
