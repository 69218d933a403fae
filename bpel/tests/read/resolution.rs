//! Names, defaults and shorthands are resolved as the standard says.

use crate::support::*;
use picert_bpel::process::*;

#[test]
fn the_innermost_declaration_wins() {
    let inner =
        scope("<variables><variable name='n' type='xs:int'/></variables>", "<validate variables='n grams'/>");
    let process = body(&inner).accepted();
    let scope = subject(&process).as_scope().unwrap();
    let ActivityKind::Validate(variables) = &scope.body.kind else { panic!("{scope:?}") };
    assert_eq!(
        variables.iter().map(|&id| process[id].scope).collect::<Vec<_>>(),
        [scope.id, process.root.id]
    );
}

#[test]
fn a_fault_variable_and_a_counter_are_local() {
    let catch = "<faultHandlers><catch faultVariable='f' faultElement='p:grams'><empty/></catch>
        <catchAll><validate variables='f'/></catchAll></faultHandlers>";
    body(&scope(catch, "<empty/>")).is_invalid("no variable `f`");
    body(
        "<forEach counterName='i' parallel='yes'><startCounterValue>1</startCounterValue>
        <finalCounterValue>$i</finalCounterValue><scope><empty/></scope></forEach>",
    )
    .is_invalid("no variable `i`");
}

#[test]
fn flags_are_inherited_until_they_are_overridden() {
    let attributes = "suppressJoinFailure='yes' exitOnStandardFault='yes'";
    let body = "<scope><scope suppressJoinFailure='no' exitOnStandardFault='no'><scope><empty/></scope></scope></scope>";
    let process = Sample { attributes, body, ..PLAIN }.accepted();
    let mut flags = vec![];
    subject(&process).walk(&mut |activity| {
        flags.extend(
            activity.as_scope().map(|scope| (activity.suppress_join_failure, scope.exit_on_standard_fault)),
        );
    });
    assert_eq!(flags, [(true, true), (false, false), (false, false)]);
}

#[test]
fn an_invoke_with_handlers_is_a_scope() {
    let invoke = "<invoke name='Ask' partnerLink='depot' operation='weigh' inputVariable='grams' outputVariable='price'>
        <correlations><correlation set='byWeight' initiate='yes' pattern='request-response'/></correlations>
        <compensationHandler><empty/></compensationHandler></invoke>";
    let head = "<faultHandlers><catchAll><compensateScope target='Ask'/></catchAll></faultHandlers>";
    let process = Sample { head, ..body(invoke) }.accepted();
    let scope = subject(&process).as_scope().unwrap();
    assert!(scope.implicit && scope.compensation_handler.is_some());
    assert!(
        matches!(process.root.catch_all.as_ref().unwrap().kind, ActivityKind::CompensateScope(id) if id == scope.id)
    );
    let ActivityKind::Invoke(invoke) = &scope.body.kind else { panic!("{scope:?}") };
    let (request, response) = (&invoke.request_correlations[0], &invoke.response_correlations[0]);
    assert_eq!((request.initiate, response.initiate), (Initiate::Yes, Initiate::No));
    assert!(process[request.aliases[0]].query.is_none() && process[response.aliases[0]].query.is_some());
}

#[test]
fn an_event_has_its_own_variables_and_default_exchange() {
    let head = "<eventHandlers><onEvent partnerLink='desk' operation='weigh'>
        <fromParts><fromPart part='weight' toVariable='n'/></fromParts>
        <scope><reply partnerLink='desk' operation='weigh' faultName='p:tooHeavy' variable='n'/></scope>
        </onEvent></eventHandlers>";
    let process = Sample { head, ..PLAIN }.accepted();
    let event = &process.root.on_events[0];
    let scope = event.scope.as_scope().unwrap();
    let ActivityKind::Reply(reply) = &scope.body.kind else { panic!("{scope:?}") };
    assert_eq!([event.message.message_exchange, reply.message_exchange], [scope.message_exchanges[0]; 2]);
    assert!(matches!(reply.payload, Payload::Variable(id) if scope.variables == [id]));
    assert_eq!(process[reply.message].name.local, "Parcel");
}

#[test]
fn literals_keep_their_text() {
    let literal = |content: &str| {
        let process =
            body(&copy(&format!("<from><literal>{content}</literal></from>"), "<to variable='n'/>"))
                .accepted();
        let ActivityKind::Assign { copies, .. } = &subject(&process).kind else { panic!("no assign") };
        let FromSpec::Literal(value) = &copies[0].from else { panic!("no literal") };
        value.clone()
    };
    assert_eq!(literal(" a<!-- b -->&lt;<![CDATA[&]]> "), XmlNode::Text(" a<& ".into()));
    let (attributes, children) =
        (vec![(QName::new("", "unit"), "g".into())], vec![XmlNode::Text(" 5".into())]);
    let element = XmlElement { name: QName::new("urn:parcels", "grams"), attributes, children };
    assert_eq!(literal("\n <p:grams unit='g'> 5</p:grams>\n"), XmlNode::Element(element));
}
