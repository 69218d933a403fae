//! `validate`, which must say yes or no only where it knows.

use crate::support::*;

fn validating(copies: String, variable: &str) -> Office {
    office(assign(copies) + &format!(r#"<validate variables="{variable}"/>"#) + &answer("1"))
}

#[test]
fn bounds_decide_for_all_inputs() {
    let claim =
        "outcome book: if 1 <= request.a && request.a <= 30 then replied else faulted(invalidVariables);";
    validating(copy("$in.a", "$row"), "row").proves(claim);
    office(format!(r#"<assign validate="yes">{}</assign>"#, copy("$in.a", "$row")) + &answer("1"))
        .proves(claim);
    validating(copy("$in.a + 1", "$i"), "i").proves("outcome book: replied <==> request.a < 2147483647;");
}

#[test]
fn enumerations_decide_for_all_inputs() {
    validating(copy("$in.name", "$class"), "class")
        .proves("outcome book: replied <==> request.name == \"first\" || request.name == \"second\";");
}

#[test]
fn a_pattern_may_go_either_way() {
    let process = validating(copy("'AB'", "$code"), "code");
    process.may_give("", "replied");
    process.may_give("", "faulted(invalidVariables)");
}

#[test]
fn an_incoming_message_is_valid() {
    validating(copy("1", "$i"), "in").proves("outcome book: replied;");
}

#[test]
fn children_must_be_present_valid_and_in_order() {
    let booking = |content: &str| {
        validating(
            literal(&format!(r#"<t:booking xmlns="" id="1">{content}</t:booking>"#), "$booking"),
            "booking",
        )
    };
    booking("<seats> +2 </seats><urgent>0</urgent>").replies("", "1");
    for content in
        ["<seats>2</seats>", "<seats/><urgent>0</urgent>", "<seats>2</seats><urgent>0</urgent><extra/>"]
    {
        booking(content).faults("", "invalidVariables");
    }
    booking("<urgent>0</urgent><seats>2</seats>").may_give("", "faulted(invalidVariables)");
}

#[test]
fn an_uninitialised_variable_cannot_be_validated() {
    validating(copy("1", "$i"), "row").faults("", "uninitializedVariable");
}

#[test]
fn the_target_of_a_skipped_copy_need_not_be_validated() {
    let skipped = copy("$in.booking/none", "$row").replace("<copy>", r#"<copy ignoreMissingFromData="yes">"#);
    let body = assign(copy("99", "$row")) + &format!(r#"<assign validate="yes">{skipped}</assign>"#);
    let process = office(body + &answer("1"));
    process.may_give("", "replied");
    process.may_give("", "faulted(invalidVariables)");
}

#[test]
fn every_valid_message_can_arrive() {
    let process = office(DEPOSIT.to_string() + &answer("1"));
    let pinned =
        |fields: &str, claim: &str| format!("script {{ book(); deposit({fields}); }} final {claim};");
    process.breaks(&pinned("", "$luggage.desk != \"left\""), "final");
    process.breaks(&pinned("", "$luggage.desk != \"right\""), "final");
    process.certifies(&pinned("", "$luggage.desk == \"left\" || $luggage.desk == \"right\""));
    process.breaks(&pinned("", "defined($luggage.coats)"), "final");
    process.breaks(&pinned("bag.@unit = \"kg\"", "defined($luggage.bag)"), "final");
    process.certifies(&pinned("bag = 3", "$luggage.bag == 3"));
}
