//! Each static-analysis rule is named when it is broken.

use crate::support::*;
use picert_bpel::process::XSD;

const TO_N: &str = r#"<to variable="n"/>"#;
const FROM_PARTS: &str = r#"<fromParts><fromPart part="weight" toVariable="n"/></fromParts>"#;
const UNDOABLE: &str =
    r#"<scope name="A"><compensationHandler><empty/></compensationHandler><empty/></scope>"#;

fn catch_all(handler: &str, body: &str) -> String {
    scope(&format!("<faultHandlers><catchAll>{handler}</catchAll></faultHandlers>"), body)
}

fn correlated(attributes: &str) -> String {
    format!(r#"<correlations><correlation set="byWeight" {attributes}/></correlations>"#)
}

#[test]
fn wsdl_documents() {
    let port_type = |operations: &str| format!(r#"<portType name="Other">{operations}</portType>"#);
    let drop = r#"<operation name="a"><input message="p:Parcel"/></operation>"#;
    for (rule, wsdl) in [
        (1, port_type(&drop.replace("input", "output")).as_str()),
        (2, &port_type(&drop.repeat(2))),
        (14, r#"<message name="Parcel"/>"#),
        (19, r#"<v:property name="untyped"/>"#),
        (20, r#"<v:propertyAlias propertyName="p:weight" messageType="p:Nothing"/>"#),
        (22, r#"<v:propertyAlias propertyName="p:weight" messageType="p:Parcel" part="weight"/>"#),
    ] {
        Sample { wsdl, ..PLAIN }.breaks(rule);
    }
    Sample { schema: r#"<element name="grams" type="string"/>"#, ..PLAIN }.breaks(14);
    Sample { schema: r#"<element name="grams" type="xs:int"><annotation/></element>"#, ..PLAIN }.accepted();
    let wsdl =
        r#"<v:propertyAlias propertyName="p:weight" type="xs:int"><v:query>$n</v:query></v:propertyAlias>"#;
    Sample { wsdl, body: &copy(r#"<from variable="n" property="p:weight"/>"#, TO_N), ..PLAIN }.breaks(29);
}

#[test]
fn imports() {
    Sample { head: &import("urn:other", "parcels.wsdl", WSDL_TYPE), ..PLAIN }.breaks(11);
    Sample { head: &format!(r#"<import location="parcels.wsdl" importType="{WSDL_TYPE}"/>"#), ..PLAIN }
        .breaks(12);
    Sample { head: &import("urn:parcels", "parcels.wsdl", XSD), ..PLAIN }.breaks(13);
    body(&with_variable(r#"element="p:ounces""#)).breaks(10);
}

#[test]
fn declarations() {
    let link = |rest: &str| format!(r#"<partnerLink name="a" partnerLinkType="p:Counter" {rest}/>"#);
    let set = r#"<correlationSet name="a" properties="p:weight"/>"#;
    let variable = r#"<variable name="a" type="xs:int"/>"#;
    for (rule, list, items) in [
        (16, "partnerLinks", link("")),
        (17, "partnerLinks", link(r#"myRole="clerk" initializePartnerRole="no""#)),
        (18, "partnerLinks", link(r#"myRole="clerk""#).repeat(2)),
        (23, "variables", variable.repeat(2)),
        (24, "variables", variable.replace("\"a\"", "\"a.b\"")),
        (25, "variables", r#"<variable name="a"/>"#.into()),
        (44, "correlationSets", set.repeat(2)),
        (45, "correlationSets", set.replace("weight", "label")),
        (80, "faultHandlers", String::new()),
        (81, "faultHandlers", r#"<catch faultVariable="f"><empty/></catch>"#.into()),
        (83, "eventHandlers", String::new()),
        (93, "faultHandlers", r#"<catch faultName="p:f"><empty/></catch>"#.repeat(2)),
    ] {
        let body = scope(&format!("<{list}>{items}</{list}>"), "<empty/>");
        Sample { body: &body, wsdl: r#"<v:property name="label" type="xs:anyType"/>"#, ..PLAIN }.breaks(rule);
    }
}

#[test]
fn copies() {
    for (rule, from, to) in [
        (21, r#"<from variable="n" property="p:weight"/>"#, TO_N),
        (30, "<from>b:getVariableProperty($n, 'p:weight')</from>", TO_N),
        (31, "<from>b:getVariableProperty('parcel', 'no name')</from>", TO_N),
        (32, r#"<from variable="n">1</from>"#, TO_N),
        (32, "<from>1</from>", "<to><literal/></to>"),
        (33, "<from>1</from>", "<to>2</to>"),
        (34, r#"<from variable="n" part="weight"/>"#, TO_N),
        (35, r#"<from partnerLink="depot" endpointReference="myRole"/>"#, TO_N),
        (36, r#"<from partnerLink="desk" endpointReference="partnerRole"/>"#, TO_N),
        (37, r#"<from variable="n"/>"#, r#"<to partnerLink="desk"/>"#),
        (38, "<from><literal>1<p:grams/></literal></from>", TO_N),
        (39, "<from>b:doXslTransform($n, $grams)</from>", TO_N),
        (40, "<from>b:doXslTransform('a.xsl', $grams, 'key')</from>", TO_N),
        (41, "<from>b:doXslTransform('a.xsl', $grams, 1, 2)</from>", TO_N),
    ] {
        body(&copy(from, to)).breaks(rule);
    }
}

#[test]
fn messages() {
    let invoke = |rest: &str, inner: &str| format!(r#"<invoke partnerLink="depot" {rest}>{inner}</invoke>"#);
    let on = |tag: &str, rest: &str, inner: &str| {
        format!(r#"<{tag} partnerLink="desk" operation="weigh" {rest}>{inner}</{tag}>"#)
    };
    let to_part = |part: &str| format!(r#"<toParts><toPart part="{part}" fromVariable="n"/></toParts>"#);
    let (drop, weigh) =
        (r#"operation="drop" inputVariable="parcel""#, r#"operation="weigh" inputVariable="parcel""#);
    let both = format!(r#"{weigh} outputVariable="price""#);
    for (rule, activity) in [
        (5, invoke(&format!(r#"{drop} portType="p:Other""#), "")),
        (10, invoke(r#"operation="lose""#, "")),
        (46, invoke(drop, &correlated(r#"pattern="request""#))),
        (46, invoke(&both, &correlated(""))),
        (47, invoke(weigh, "")),
        (47, invoke(r#"operation="ring""#, &to_part("weight"))),
        (48, invoke(r#"operation="drop" inputVariable="price""#, "")),
        (50, on("reply", "", &to_part("cents"))),
        (51, invoke(drop, &to_part("weight"))),
        (52, invoke(&both, FROM_PARTS)),
        (53, invoke(weigh, FROM_PARTS)),
        (54, on("reply", "", &to_part("weight"))),
        (55, on("receive", r#"variable="parcel""#, FROM_PARTS)),
        (58, on("receive", r#"variable="n""#, "")),
        (59, on("reply", r#"variable="price""#, &to_part("cents"))),
        (61, on("reply", r#"variable="price" messageExchange="none""#, "")),
        (63, format!("<pick>{}</pick>", on("onMessage", r#"variable="parcel""#, FROM_PARTS))),
    ] {
        body(&activity).breaks(rule);
    }
}

#[test]
fn event_handlers() {
    let handled = |attributes: &str, before: &str, declarations: &str, main: &str| {
        let inner = scope(declarations, "<empty/>");
        let event =
            format!(r#"<onEvent partnerLink="desk" operation="drop" {attributes}>{before}{inner}</onEvent>"#);
        scope(&format!("<eventHandlers>{event}</eventHandlers>"), main)
    };
    let typed = r#"variable="e" messageType="p:Parcel""#;
    let outward = r#"<partnerLinks><partnerLink name="desk" partnerLinkType="p:Counter" partnerRole="clerk"/></partnerLinks>"#;
    for (rule, attributes, before, declarations) in [
        (84, typed, "", outward),
        (85, typed, FROM_PARTS, ""),
        (86, "", FROM_PARTS, r#"<variables><variable name="n" type="xs:int"/></variables>"#),
        (87, r#"variable="e" messageType="p:Price""#, "", ""),
        (88, typed, r#"<correlations><correlation set="none"/></correlations>"#, ""),
        (89, &format!(r#"{typed} messageExchange="none""#), "", ""),
        (90, r#"variable="e""#, "", ""),
    ] {
        body(&handled(attributes, before, declarations, "<empty/>")).breaks(rule);
    }
    body(&handled(typed, "", "", &condition("$e.weight"))).breaks(95);
}

#[test]
fn scopes_and_handlers() {
    let undo = r#"<compensateScope target="A"/>"#;
    let standard = r#"<faultHandlers><catch faultName="b:selectionFailure"><empty/></catch></faultHandlers>"#;
    let exiting = Sample { attributes: r#"exitOnStandardFault="yes""#, ..PLAIN };
    Sample { body: &scope(standard, "<empty/>"), ..exiting }.breaks(3);
    Sample { body: &scope(&standard.replace("selection", "join"), "<empty/>"), ..exiting }.accepted();
    let each = r#"<forEach counterName="x" parallel="no">
        <startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>"#;
    for (rule, activity) in [
        (6, scope("<terminationHandler><rethrow/></terminationHandler>", "<empty/>")),
        (7, undo.into()),
        (8, "<compensate/>".into()),
        (76, format!("{each}{}</forEach>", with_variable(r#"type="xs:int""#))),
        (77, catch_all(undo, &scope("", UNDOABLE))),
        (78, catch_all(undo, r#"<scope name="A"><empty/></scope>"#)),
        (79, catch_all(UNDOABLE, "<empty/>")),
        (91, r#"<scope isolated="yes"><scope><scope isolated="yes"><empty/></scope></scope></scope>"#.into()),
        (92, UNDOABLE.repeat(2)),
    ] {
        body(&activity).breaks(rule);
    }
    body(&catch_all(&scope("", UNDOABLE), "<empty/>")).accepted();
    body(&catch_all(undo, &format!(r#"<scope name="A">{UNDOABLE}</scope>"#))).accepted();
}

/// An `empty` with the incoming and the outgoing links that these letters name.
fn linked(incoming: &str, outgoing: &str) -> String {
    let list = |tag: &str, names: &str| match names {
        "" => String::new(),
        _ => {
            let items: Vec<_> = names.chars().map(|name| format!(r#"<{tag} linkName="{name}"/>"#)).collect();
            format!("<{tag}s>{}</{tag}s>", items.concat())
        }
    };
    format!("<empty>{}{}</empty>", list("target", incoming), list("source", outgoing))
}

fn flow(links: &str, branches: &[&str]) -> String {
    let links: Vec<_> = links.chars().map(|name| format!(r#"<link name="{name}"/>"#)).collect();
    format!("<flow><links>{}</links>{}</flow>", links.concat(), branches.concat())
}

#[test]
fn links() {
    let (from_a, to_a, from_b, to_b) =
        (&linked("", "a"), &linked("a", ""), &linked("", "b"), &linked("b", ""));
    let sequence = |first: &str, second: &str| format!("<sequence>{first}{second}</sequence>");
    let joined =
        |text: &str| to_a.replace("<targets>", &format!("<targets><joinCondition>{text}</joinCondition>"));
    let (left, right) = (sequence(from_a, to_b), sequence(to_a, from_b));
    for (rule, activity) in [
        (28, flow("a", &[from_a, &joined("b:getVariableProperty('parcel', 'p:weight')")])),
        (64, flow("aa", &[from_a, to_a])),
        (65, flow("a", &[from_a, to_b])),
        (66, flow("a", &[from_a, from_a, to_a])),
        (66, flow("a", &[from_a])),
        (67, flow("ab", &[&linked("", "ab"), &linked("ab", "")])),
        (68, flow("a", &[&linked("", "aa"), to_a])),
        (69, flow("a", &[from_a, &linked("aa", "")])),
        (70, flow("a", &[from_a, &format!("<while><condition>1</condition>{to_a}</while>")])),
        (71, flow("a", &[from_a, &catch_all(to_a, "<empty/>")])),
        (71, flow("a", &[&catch_all(from_a, to_a)])),
        (72, flow("a", &[&sequence(to_a, from_a)])),
        (72, flow("ab", &[&linked("a", "b"), &linked("b", "a")])),
        (73, flow("a", &[from_a, &joined("$n")])),
        (82, flow("ab", &[&scope("", &left), &scope("", &right)])),
    ] {
        body(&activity).breaks(rule);
    }
    body(&flow("ab", &[&scope("", &left), &right])).accepted();
    body(&flow("a", &[&catch_all(from_a, "<empty/>"), to_a])).accepted();
}

#[test]
fn start_activities() {
    let start = |operation: &str, initiate: &str| {
        let attributes =
            format!(r#"partnerLink="desk" operation="{operation}" variable="parcel" createInstance="yes""#);
        format!("<receive {attributes}>{}</receive>", correlated(&format!(r#"initiate="{initiate}""#)))
    };
    let pick = r#"<pick createInstance="yes"><onMessage partnerLink="desk" operation="ring"><empty/></onMessage>
        <onAlarm><for>'PT1S'</for><empty/></onAlarm></pick>"#;
    for (rule, start) in [
        (15, "<empty/>"),
        (56, &format!("<flow>{START}<exit/></flow>")),
        (56, &START.repeat(2)),
        (57, &format!("<flow>{}{}</flow>", start("weigh", "join"), start("drop", "yes"))),
        (62, pick),
    ] {
        Sample { start, ..PLAIN }.breaks(rule);
    }
    Sample { start: &format!("<flow>{}{}</flow>", start("weigh", "join"), start("drop", "join")), ..PLAIN }
        .accepted();
}
