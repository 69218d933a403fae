//! What is not understood is refused by name and line.

use crate::support::*;
use picert_bpel::process::*;
use picert_bpel::read::{MAX_NESTING, read_texts};
use picert_frontend::{Rejection, RejectionKind};

fn extension(must_understand: &str) -> String {
    format!(
        r#"<extensions><extension namespace="urn:extension" mustUnderstand="{must_understand}"/></extensions>"#
    )
}

#[test]
fn an_error_has_its_file_line_and_column() {
    let error = body("<empty/>\n  <empty ext:retry='3'/>").refused();
    assert_eq!(error.position(), Some(("post.bpel", BODY_LINE + 1, 10)));
    let rejection = Rejection::from(error);
    assert_eq!(rejection.kind, RejectionKind::Unavailable);
    assert!(rejection.render(false).contains("<empty ext:retry='3'/>"));
    let error = Sample { wsdl: "<message>", ..PLAIN }.refused();
    assert_eq!(error.position().map(|(file, line, _)| (file, line)), Some(("parcels.wsdl", 19)));
}

#[test]
fn other_dialects_and_languages() {
    let old = PLAIN.process_text().replace(BPEL, "http://schemas.xmlsoap.org/ws/2003/03/business-process/");
    let error = read_texts(&[("old.bpel", &old)]).unwrap_err();
    assert!(error.kind == ErrorKind::Unsupported && error.message.contains("BPEL4WS 1.1"), "{error}");
    let error = read_texts(&[("parcels.wsdl", &PLAIN.wsdl_text())]).unwrap_err();
    assert!(error.message.contains("expected a <process>"), "{error}");
    Sample { attributes: r#"queryLanguage="urn:sql""#, ..PLAIN }.is_unsupported("urn:sql");
    body(r#"<wait><for expressionLanguage="urn:js">1</for></wait>"#).is_unsupported("urn:js");
}

#[test]
fn extensions() {
    body("<ext:audit/>").is_unsupported("{urn:extension}audit");
    Sample { head: &extension("yes"), ..PLAIN }.is_unsupported("SA00009");
    let optional = Sample { head: &extension("no"), ..PLAIN };
    let process = Sample { body: "<empty ext:colour='red'><ext:note/></empty>", ..optional }.accepted();
    assert_eq!(
        process.ignored.iter().map(|(span, _)| process.line(*span)).collect::<Vec<_>>(),
        [BODY_LINE; 2]
    );
    Sample { body: "<extensionActivity><ext:run/></extensionActivity>", ..optional }.is_unsupported("run");
    body(&copy("<from/>", "<to variable='n'/>")).is_unsupported("empty <from>");
}

#[test]
fn what_the_standard_does_not_have() {
    for (activity, cause) in [
        ("<switch/>", "cannot contain <switch>"),
        ("<empty nmae='a'/>", "no attribute `nmae`"),
        ("<empty>later</empty>", "cannot contain text"),
        ("<scope><empty/><exit/></scope>", "only one activity"),
        ("<while><condition>1</condition><condition>0</condition><empty/></while>", "only one <condition>"),
        ("<while><empty/></while>", "needs a <condition>"),
        ("<assign><copy><from><literal as='x'/></from></copy></assign>", "no attribute `as`"),
        ("<flow/>", "needs an activity"),
        ("<throw/>", "needs the attribute `faultName`"),
        ("<throw faultName='q:f'/>", "prefix of `q:f`"),
        ("<empty suppressJoinFailure='true'/>", "must be \"yes\" or \"no\""),
        ("<wait><for>1</for><until>2</until></wait>", "both <for> and <until>"),
        ("<reply partnerLink='desk' operation='drop'/>", "one-way"),
        ("<invoke partnerLink='desk' operation='ring'/>", "no `partnerRole`"),
    ] {
        body(activity).is_invalid(cause);
    }
}

#[test]
fn limits() {
    let nested = |tag: &str, depth: usize| {
        format!("{}<empty/>{}", format!("<{tag}>").repeat(depth), format!("</{tag}>").repeat(depth))
    };
    body(&nested("scope", MAX_NESTING - 2)).accepted();
    body(&nested("scope", MAX_NESTING)).is_unsupported("activities nested");
    body(&nested("documentation", 100_000)).is_unsupported("elements nested");
    body(&"<empty/>".repeat(10_000)).is_unsupported("10000 activities");
    body(&"<documentation/>".repeat(20_001)).is_unsupported("20000 children");
    body(&format!("<empty xmlns:a='{}'/>", "a".repeat(600))).is_unsupported("longer than 512");
    let attributes: Vec<_> = (0..300).map(|n| format!("a{n}=''")).collect();
    Sample { attributes: &attributes.join(" "), ..PLAIN }.is_unsupported("over 256 attributes");
}

#[test]
fn damaged_documents_are_refused_with_a_position_or_read() {
    let activities =
        condition("$parcel.weight[1]/p:a > -count($grams//*)") + &with_variable("element='p:grams'");
    let sample = body(&activities);
    let mut random = fastrand::Rng::with_seed(11);
    let mut refused = 0;
    for _ in 0..2000 {
        let mut texts = [sample.process_text(), sample.wsdl_text()];
        let text = &mut texts[random.usize(..2)];
        let (start, from) = (random.usize(..text.len() - 12), random.usize(..text.len() - 12));
        let piece = text[from..from + random.usize(..6)].to_string() + ["", "é"][random.usize(..2)];
        text.replace_range(start..start + random.usize(..12), &piece);
        if let Err(error) = read_texts(&[("post.bpel", &texts[0]), ("parcels.wsdl", &texts[1])]) {
            assert!(error.position().is_some(), "{error}");
            assert!(Rejection::from(error).render(false).starts_with("error"));
            refused += 1;
        }
    }
    assert!(refused > 1500, "{refused}");
}
