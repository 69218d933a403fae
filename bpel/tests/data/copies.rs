//! The forms of `copy`, and its faults.

use crate::support::*;

const BOOKING: &str = r#"<t:booking xmlns="" id="1"><seats/><urgent>true</urgent></t:booking>"#;

/// The reply is the expression's value after the copies.
fn after(copies: impl AsRef<str>, expression: &str) -> Office {
    office(assign(copies) + &answer(expression))
}

fn catching(body: &str) -> String {
    format!("<scope><faultHandlers><catchAll><empty/></catchAll></faultHandlers>{body}</scope>")
}

#[test]
fn later_copies_see_earlier_ones() {
    let copies = copy("$in.a", "$i") + &copy("$i + 1", "$i") + &copy("$i * 2", "$sum");
    after(copies, "$sum").proves("outcome book: integer(reply.value) == 2 * request.a + 2;");
}

#[test]
fn a_fault_undoes_the_whole_assign() {
    let failing = assign(copy("2", "$i") + &copy("$in.booking/rebate", "$sum"));
    office(assign(copy("1", "$i")) + &catching(&failing) + &answer("$i"))
        .proves("outcome book: integer(reply.value) == if defined(request.booking.rebate) then 2 else 1;");
}

#[test]
fn a_variable_holds_what_is_copied_whatever_its_type() {
    let either = format!(
        "<if><condition>$in.a > 0</condition>{}<else>{}</else></if>",
        assign(literal("many", "$number")),
        assign(copy("$in.a", "$number"))
    );
    office(either + &answer("$number + 1"))
        .proves("outcome book: if request.a > 0 then reply.value == \"NaN\" else integer(reply.value) == request.a + 1;");
}

#[test]
fn a_literal_keeps_its_white_space() {
    after(literal(" 7 ", "$number"), "concat('[', $number, ']', $number + 1)").replies("", "[ 7 ]8");
}

#[test]
fn a_copy_into_a_child_leaves_its_siblings() {
    let copies = literal(BOOKING, "$booking") + &copy("$in.a", "$booking/seats") + &copy("5", "$booking/@id");
    after(copies, "concat($booking/seats, $booking/urgent, $booking/@id)").replies("a = 3", "3true5");
}

#[test]
fn a_text_replaces_the_children_but_not_the_attributes() {
    let copies = copy("$in.booking", "$booking") + &copy("'x'", "$booking");
    after(copies, "concat($booking, count($booking/seats), $booking/@id)").replies("booking.@id = 9", "x09");
}

#[test]
fn an_element_replaces_children_and_attributes() {
    let copies =
        copy("$in.booking", "$booking") + &literal(r#"<other xmlns=""><seats>2</seats></other>"#, "$booking");
    after(copies, "concat(local-name($booking), $booking/seats, count($booking/@id))")
        .replies("", "booking20");
}

#[test]
fn repeated_children_of_a_literal_are_told_apart() {
    let list = literal(r#"<list xmlns=""><n>1</n><n>2</n><n>3</n></list>"#, "$booking");
    let copies = list.clone() + &copy("10", "$booking/n[$in.a]");
    after(&copies, "sum($booking/n)").proves(
        "outcome book: if 1 <= request.a && request.a <= 3 then integer(reply.value) == 16 - request.a
                       else faulted(selectionFailure);",
    );
    after(list, "$booking/n").faults("", "selectionFailure");
}

#[test]
fn a_target_must_exist() {
    after(literal(BOOKING, "$booking") + &copy("1", "$booking/rebate"), "1").faults("", "selectionFailure");
    let uninitialised = after(copy("1", "$booking/seats"), "1");
    uninitialised.gives("", "faulted(selectionFailure) || faulted(uninitializedVariable)");
}

#[test]
fn a_missing_source_may_be_ignored() {
    let optional =
        copy("$in.booking/rebate", "$i").replace("<copy>", r#"<copy ignoreMissingFromData="yes">"#);
    after(copy("0", "$i") + &optional, "$i").proves(
        "outcome book: integer(reply.value) == if defined(request.booking.rebate) then request.booking.rebate else 0;",
    );
}

#[test]
fn a_nil_element_has_no_text() {
    let process = office(INVITE.to_string() + &answer("$group.party/age"));
    process.proves(
        "outcome book: if defined(invite.request.party.age) then replied else faulted(selectionFailure);",
    );
}

#[test]
fn keeping_the_name_needs_an_element_that_fits() {
    let keeping =
        |from, to| after(copy(from, to).replace("<copy>", r#"<copy keepSrcElementName="yes">"#), "1");
    keeping("$in.booking", "$booking").replies("", "1");
    keeping("$in.booking/seats", "$number").faults("", "mismatchedAssignmentFailure");
    keeping("1", "$number").faults("", "mismatchedAssignmentFailure");
}

#[test]
fn a_message_is_copied_with_its_uninitialised_parts() {
    let whole = r#"<copy><from variable="again"/><to variable="in"/></copy>"#;
    after(whole, "1").faults("", "uninitializedVariable");
    after(copy("4", "$again.a") + whole, "$in.a").replies("a = 1", "4");
    after(copy("4", "$again.a") + whole, "$in.b").faults("", "uninitializedVariable");
}

#[test]
fn properties_read_and_write_through_their_alias() {
    let through = r#"<copy><from>$in.a</from><to variable="in" property="t:seats"/></copy>
        <copy><from variable="in" property="t:seats"/><to variable="i"/></copy>"#;
    after(through, "$i + bpel:getVariableProperty('in', 't:seats') + $in.booking/seats")
        .proves("outcome book: integer(reply.value) == 3 * request.a;");
}

#[test]
fn parts_travel_one_by_one() {
    let invoke = r#"<invoke partnerLink="hall" operation="hold">
        <toParts><toPart part="n" fromVariable="i"/></toParts><fromParts><fromPart part="n" toVariable="sum"/></fromParts>
    </invoke>"#;
    let partner = "partner hold { reply ensures reply.n == request.n + 1; }";
    office(assign(copy("$in.a", "$i")) + invoke + &answer("$sum"))
        .proves(&format!("{partner} outcome book: integer(reply.value) == request.a + 1;"));
    office(invoke).faults("", "uninitializedVariable");
}

#[test]
fn initial_values_are_computed_in_order() {
    let variables = r#"<variable name="x" type="xs:int"><from>$in.a + 1</from></variable>
        <variable name="y" type="xs:int"><from>$x * 2</from></variable>"#;
    office(format!("<scope><variables>{variables}</variables>{}</scope>", answer("$y")))
        .replies("a = 2", "6");
}

#[test]
fn a_variable_that_is_copied_into_itself_settles() {
    let nest = assign(copy("$booking", "$booking/seats") + &copy("$i + 1", "$i"));
    let start = assign(copy("$in.booking", "$booking") + &copy("0", "$i"));
    let body = format!("{start}<while><condition>$i &lt; 2</condition>{nest}</while>");
    office(body + &answer("$booking/seats/seats/seats")).replies("booking.seats = 8", "8");
}

#[test]
fn a_partner_link_keeps_its_address() {
    let bind = |content: &str| {
        let namespaces = r#"xmlns:r="http://docs.oasis-open.org/wsbpel/2.0/serviceref" xmlns:a="http://www.w3.org/2005/08/addressing""#;
        let reference = format!("<literal><r:service-ref {namespaces}>{content}</r:service-ref></literal>");
        let copies = format!(r#"<copy><from>{reference}</from><to partnerLink="hall"/></copy>"#)
            + &copy("1", "$count.n");
        office(assign(copies) + HOLD + &answer("$count.n"))
    };
    bind("<a:EndpointReference><a:Address> urn:annex </a:Address></a:EndpointReference>").proves(
        "partner hold { reply ensures reply.n == if endpoint == \"urn:annex\" then 2 else 3; }
         outcome book: reply.value == \"2\";",
    );
    bind("<t:count>1</t:count>").may_give("", "faulted(unsupportedReference)");
}

#[test]
fn only_a_string_surely_takes_the_empty_text() {
    after(copy("$in.name", "$i"), "1").may_give("", "faulted(mismatchedAssignmentFailure)");
    after(copy("$in.name", "$i"), "1").proves("outcome book: request.name != \"\" ==> replied;");
    after(copy("$in.name", "$s") + &copy("$in.name", "$number"), "1").proves("outcome book: replied;");
}

#[test]
fn numbers_and_dates_are_never_empty() {
    let copies = copy("$in.a div 3", "$real") + &copy("$real", "$long") + &copy("$luggage.tip", "$real");
    let body = DEPOSIT.to_string() + &assign(copies + &copy("$luggage.day", "$luggage.day"));
    office(body + &answer("1")).certifies("outcome book: replied;");
}

#[test]
fn an_attribute_keeps_only_a_text_of_one_line() {
    let process = after(copy("$in.name", "$in.booking/@id"), "$in.booking/@id");
    process.may_give("name = \"a\\nb\"", "reply.value != request.name");
    let claim = "outcome book: reply.value == request.name;";
    process.proves(&format!("input book {{ assume one_line(request.name); }} {claim}"));
}
