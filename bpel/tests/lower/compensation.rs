use crate::support::*;

/// A scope that does nothing, and reports a digit when it is compensated.
fn undoable(digit: u8) -> String {
    named(&format!("s{digit}"), &scope(&on_compensation(&mark(digit)), "<empty/>"))
}

fn named(name: &str, scope: &str) -> String {
    scope.replacen("<scope", &format!(r#"<scope name="{name}""#), 1)
}

fn failing(handler: &str, activities: &str) -> Workshop {
    Workshop::running(&scope(&catch_all(handler), &format!("{activities}#a")))
}

/// Apache ODE once got this order wrong.
#[test]
fn completed_scopes_are_undone_in_reverse_order_and_once() {
    let nested = undoable(1) + &scope("", &(undoable(2) + &undoable(3))) + &undoable(4);
    failing("<compensate/><compensate/>", &nested).always_ends(&["4321"]);
    Workshop::running(&format!("{nested}#a{}", undoable(5))).always_ends(&["4321 a"]);
}

#[test]
fn links_order_compensation_and_a_flow_alone_does_not() {
    failing("<compensate/>", &format!("<flow>{}{}</flow>", undoable(1), undoable(2)))
        .always_ends(&["12", "21"]);
    let first = format!(r#"<sequence><sources><source linkName="l"/></sources>{}</sequence>"#, undoable(1));
    let second = format!(r#"<sequence><targets><target linkName="l"/></targets>{}</sequence>"#, undoable(2));
    let flow = format!(r#"<flow><links><link name="l"/></links>{second}{first}{}</flow>"#, undoable(3));
    failing("<compensate/>", &flow).always_ends(&["213", "231", "321"]);
}

#[test]
fn a_scope_that_handled_a_fault_is_not_undone() {
    let handled = scope(&(catch_all("#2") + &on_compensation("#3")), &(undoable(1) + "#b"));
    failing("<compensate/>", &handled).always_ends(&["2"]);
}

#[test]
fn an_explicit_handler_decides_what_is_undone() {
    failing(r#"<compensateScope target="s1"/>#3<compensate/>"#, &(undoable(1) + &undoable(2)))
        .always_ends(&["132"]);
    failing("<compensate/>", &scope(&on_compensation("#2"), &undoable(1))).always_ends(&["2"]);
    failing("#2", &undoable(1)).always_ends(&["2"]);
}

#[test]
fn a_fault_in_compensation_uninstalls_the_rest() {
    let faulty = scope(&on_compensation("#2 #b"), "<empty/>");
    let twice = scope(&catch_all("#3"), "<compensate/>") + "<compensate/>";
    failing(&twice, &(undoable(1) + &faulty)).always_ends(&["23"]);
}

#[test]
fn each_round_is_undone_with_its_own_variables_and_the_current_outer_ones() {
    let each = for_each("no", ("1", "3"), "", &scope(&on_compensation("{$x := $x + $i} #x"), "<empty/>"));
    failing("{$x := 1}<compensate/>", &each).always_ends(&["467"]);
}

#[test]
fn a_round_that_faulted_is_undone_as_far_as_it_got() {
    let body =
        format!("{}<if><condition>$x = 1</condition>#b</if>{}{{$x := $x + 1}}", undoable(1), undoable(2));
    let repeated = format!("<while><condition>true()</condition><sequence>{body}</sequence></while>");
    failing("<compensate/>", &repeated).always_ends(&["121"]);
    failing(r#"<compensateScope target="s1"/>#3<compensate/>"#, &repeated).always_ends(&["1132"]);
}

#[test]
fn nested_loops_are_undone_from_the_last_round_of_each() {
    let inner =
        for_each("no", ("1", "2"), "", &scope(&on_compensation("{$x := 2 * $i + $j - 2} #x"), "<empty/>"));
    let inner = inner.replace(r#"name="each" counterName="i""#, r#"counterName="j""#);
    failing("<compensate/>", &for_each("no", ("1", "2"), "", &scope("", &inner))).always_ends(&["4321"]);
}

#[test]
fn parallel_branches_are_undone_in_any_order() {
    let handler = on_compensation("<if><condition>$i = 1</condition>#1<else>#2</else></if>");
    failing("<compensate/>", &for_each("yes", ("1", "2"), "", &scope(&handler, "<empty/>")))
        .always_ends(&["12", "21"]);
}

#[test]
fn a_terminated_scope_undoes_its_completed_scopes() {
    let blocked = scope("", &format!("{}#1{}", undoable(2), receive("tell", "", "")));
    Workshop::running(&format!("<flow>{blocked}#a</flow>"))
        .assuming("input tell { at most 0; }")
        .always_ends(&["a", "2 a", "12 a"]);
}
