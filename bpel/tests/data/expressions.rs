//! XPath's rules where they differ from what one might expect, through the prover.

use crate::support::*;

fn computing(expression: &str) -> Office {
    office(answer(expression))
}

fn in_xpath2(expression: &str) -> Office {
    Office { xpath2: true, ..computing(expression) }
}

#[test]
fn sums_of_inputs_prove_for_all_inputs() {
    let process = computing("$in.a + $in.b - $in.booking/seats");
    process.proves("outcome book: integer(reply.value) == request.a + request.b - request.booking.seats;");
    process.breaks("outcome book: integer(reply.value) == request.a + request.b;", "outcome");
    assert_eq!(process.uninterpreted(), [""; 0]);
}

#[test]
fn a_product_beyond_doubles_is_not_exact() {
    let process = computing("$in.a * $in.b");
    process.may_give("a = 2147483647, b = 2147483647", "reply.value != \"4611686014132420608\"");
    computing("$in.a * $in.a mod 10").replies("a = 2147483647", "8");
    let exact = "outcome book: integer(reply.value) == request.a * request.b;";
    process.breaks(exact, "outcome");
    process.proves(&format!("input book {{ assume -1000 < request.a && request.a < 1000; }} {exact}"));
    process.proves("outcome book: replied;");
    assert!(process.uninterpreted()[0].contains("rounded"));
}

#[test]
fn a_node_is_true_even_if_it_contains_false() {
    computing("boolean($in.booking/urgent)").proves("outcome book: reply.value == \"true\";");
    computing("$in.booking/urgent = true()").proves("outcome book: reply.value == \"true\";");
    computing("$in.booking/urgent = 'true'")
        .proves("outcome book: reply.value == text(request.booking.urgent);");
}

#[test]
fn a_simple_variable_is_bound_by_its_type() {
    let body = assign(copy("$in.booking/urgent", "$flag") + &copy("0", "$i") + &copy("0", "$long"));
    let process = office(body + &answer("concat(boolean($flag), boolean($i), boolean($long))"));
    process.replies("booking.urgent = false", "falsefalsetrue");
}

#[test]
fn a_spelling_that_only_the_schema_allows_is_not_taken_for_nan() {
    let process = office(assign(literal("+5", "$i")) + &answer("$i > 1"));
    process.may_give("", "reply.value == \"true\"");
}

#[test]
fn mod_truncates() {
    let claim = "outcome book: request.a < 0 ==> integer(reply.value) == -(-request.a % 3);";
    computing("$in.a mod 3").proves(claim);
    computing("$in.a mod $in.b").replies("a = 7, b = 0", "NaN");
}

#[test]
fn division_is_not_integer_division() {
    computing("$in.a div 2").replies("a = 7", "3.5");
    computing("$in.a div 2").breaks("outcome book: integer(reply.value) == request.a / 2;", "outcome");
    computing("floor($in.a div 2)").proves("outcome book: integer(reply.value) == request.a / 2;");
    computing("$in.a div 2 > 3").proves("outcome book: reply.value == text(request.a > 6);");
    computing("1 div $in.a").replies("a = 0", "Infinity");
}

#[test]
fn a_missing_element_is_nan_and_equals_nothing() {
    let process =
        computing("concat($in.booking/rebate + 1, $in.booking/rebate = 1, $in.booking/rebate != 1)");
    process.proves("input book { assume !defined(request.booking.rebate); } outcome book: reply.value == \"NaNfalsefalse\";");
}

#[test]
fn a_comparison_searches_the_nodes() {
    let process = computing("concat($in.booking/* > 5, $in.booking/* < 5, $in.booking/* != 9)");
    process.replies("booking.seats = 9, booking.rebate = 2", "truetruetrue");
}

#[test]
fn strings_prove_for_all_inputs_where_the_spec_builds_the_same_text() {
    let process = computing("concat('Dear ', $in.name, ': ', $in.a)");
    process.proves("outcome book: reply.value == concat(\"Dear \", request.name, \": \", request.a);");
    process.replies("name = \"Zoë\", a = -12", "Dear Zoë: -12");
}

#[test]
fn functions_of_constants_are_folded() {
    computing("translate(normalize-space($in.name), 'abc', 'AB')").replies("name = \" a \\t cb \"", "A B");
    computing("concat(local-name($in.booking/*[2]), count($in.booking//seats))").replies("", "urgent1");
}

#[test]
fn the_right_side_of_and_is_evaluated_only_if_needed() {
    let process = computing("$in.a > 0 and $i = 1");
    process.proves("outcome book: if request.a > 0 then faulted(uninitializedVariable) else replied;");
}

#[test]
fn a_path_without_a_context_or_from_a_number_faults() {
    computing("seats").faults("", "subLanguageExecutionFault");
    computing("$in.a/seats").faults("", "subLanguageExecutionFault");
}

#[test]
fn repeated_elements_are_uninterpreted_but_their_siblings_are_not() {
    let sizes = office(INVITE.to_string() + &answer("$group.party/size"));
    sizes.proves("outcome book: integer(reply.value) == invite.request.party.size;");
    let guests = office(INVITE.to_string() + &answer("$group.party/guest"));
    guests.breaks("outcome book: !faulted(selectionFailure);", "outcome");
    guests.breaks("outcome book: !replied;", "outcome");
    assert!(guests.import("", None).printed.text.contains("uninterpreted_"));
}

#[test]
fn a_decimal_is_no_integer_unless_the_spec_says_so() {
    let process = office(INVITE.to_string() + &answer("$group.party/fee > 0 and $group.party/fee < 1"));
    let claim = "outcome book: reply.value == \"false\";";
    process.breaks(claim, "outcome");
    process.proves(&format!("script {{ book(); invite(party.fee = 3); }} {claim}"));
    process.proves("script { book(); invite(party.fee = \"0.5\"); } outcome book: reply.value == \"true\";");
}

#[test]
fn xpath2_is_exact_where_it_agrees() {
    in_xpath2("$in.a + $in.booking/seats")
        .proves("outcome book: integer(reply.value) == request.a + request.booking.seats;");
    in_xpath2("concat($in.name, $in.a + 1)").replies("name = \"n\", a = 4000000", "n4000001");
}

#[test]
fn xpath2_is_open_where_it_differs() {
    for (expression, fields, in_version_1) in [
        ("$in.booking/seats < $in.booking/@id", "booking.seats = 9, booking.@id = 10", "true"),
        ("$in.booking/urgent = true()", "booking.urgent = false", "true"),
        ("string($in.booking/seats + 0)", "booking.seats = 4000000", "4000000"),
        ("0.1 + 0.2 = 0.3", "", "false"),
    ] {
        computing(expression).replies(fields, in_version_1);
        in_xpath2(expression).may_give(fields, &format!("reply.value != {in_version_1:?}"));
    }
    in_xpath2("$in.name = 1").may_give("", "faulted(subLanguageExecutionFault)");
    in_xpath2("$in.a mod $in.b").may_give("b = 0", "faulted(subLanguageExecutionFault)");
}

#[test]
fn a_loop_that_sums_needs_only_its_invariant() {
    let round = assign(copy("$i + 1", "$i") + &copy("$sum + 2", "$sum"));
    let body = assign(copy("0", "$i") + &copy("0", "$sum"))
        + &format!(r#"<while name="Count"><condition>$i &lt; $in.a</condition>{round}</while>"#);
    let spec = "input book { assume request.a >= 0; } loop Count: 0 <= $i && $i <= $in.a && $sum == 2 * $i;";
    office(body + &answer("$sum"))
        .proves(&format!("{spec} outcome book: integer(reply.value) == 2 * request.a;"));
}

fn stylesheet(text: &'static str) -> Office {
    Office { stylesheet: Some(text), ..computing("bpel:doXslTransform('style.xsl', $in.booking/seats)") }
}

macro_rules! xslt {
    ($rules:literal) => {
        concat!(
            r#"<x:transform version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform">"#,
            $rules,
            "</x:transform>"
        )
    };
}

#[test]
fn a_transformation_is_uninterpreted_unless_it_is_the_identity() {
    stylesheet(xslt!(r#"<x:template match="/"><x:copy-of select="."/></x:template>"#))
        .replies("booking.seats = 4", "4");
    stylesheet(xslt!(
        r#"<x:template match="node() | @*"><x:copy> <x:apply-templates select="@*|node()"/> </x:copy></x:template>"#
    ))
    .replies("booking.seats = 4", "4");
    let other = stylesheet(xslt!(r#"<x:template match="/"><x:copy-of select="."/>0</x:template>"#));
    other.may_give("booking.seats = 4", "reply.value != \"4\"");
    other.may_give("", "faulted(subLanguageExecutionFault)");
}

#[test]
fn a_transformation_has_the_standard_faults() {
    computing("bpel:doXslTransform('absent.xsl', $in.booking)").faults("", "xsltStylesheetNotFound");
    stylesheet("<html/>").faults("", "subLanguageExecutionFault");
    stylesheet(xslt!(r#"<x:template match="/"><x:call-template name="t"/></x:template>"#))
        .faults("", "subLanguageExecutionFault");
    let of_a_number =
        Office { stylesheet: Some(xslt!("")), ..computing("bpel:doXslTransform('style.xsl', 1)") };
    of_a_number.faults("", "xsltInvalidSource");
}
