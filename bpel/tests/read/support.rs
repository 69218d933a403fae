//! A parcel service, with room for each test's own declarations and activities.

use picert_bpel::process::*;
use picert_bpel::read::read_texts;

pub const WSDL_TYPE: &str = "http://schemas.xmlsoap.org/wsdl/";
pub const START: &str =
    r#"<receive partnerLink="desk" operation="weigh" variable="parcel" createInstance="yes"/>"#;
pub const XPATH2: &str = "urn:oasis:names:tc:wsbpel:2.0:sublang:xpath2.0";

#[derive(Clone, Copy)]
pub struct Sample<'a> {
    /// Of `<process>`.
    pub attributes: &'a str,
    /// The first children of `<process>`.
    pub head: &'a str,
    pub start: &'a str,
    /// What follows the start in a sequence. It begins on line `BODY_LINE`.
    pub body: &'a str,
    pub wsdl: &'a str,
    pub schema: &'a str,
    pub files: &'a [(&'a str, &'a str)],
}

pub const BODY_LINE: usize = 15;
pub const PLAIN: Sample =
    Sample { attributes: "", head: "", start: START, body: "", wsdl: "", schema: "", files: &[] };

pub fn body(body: &str) -> Sample<'_> {
    Sample { body, ..PLAIN }
}

impl Sample<'_> {
    pub fn process_text(&self) -> String {
        let Sample { attributes, head, start, body, .. } = self;
        format!(
            r#"<process name="Post" targetNamespace="urn:post" xmlns="{BPEL}" xmlns:b="{BPEL}"
  xmlns:p="urn:parcels" xmlns:xs="{XSD}" xmlns:ext="urn:extension" {attributes}>{head}
<import namespace="urn:parcels" location="parcels.wsdl" importType="{WSDL_TYPE}"/>
<partnerLinks>
  <partnerLink name="desk" partnerLinkType="p:Counter" myRole="clerk"/>
  <partnerLink name="depot" partnerLinkType="p:Counter" partnerRole="clerk"/>
</partnerLinks>
<variables>
  <variable name="parcel" messageType="p:Parcel"/><variable name="price" messageType="p:Price"/>
  <variable name="n" type="xs:int"/><variable name="grams" element="p:grams"/>
</variables>
<correlationSets><correlationSet name="byWeight" properties="p:weight"/></correlationSets>
<sequence>
{start}
{body}
</sequence>
</process>"#
        )
    }

    pub fn wsdl_text(&self) -> String {
        let Sample { wsdl, schema, .. } = self;
        format!(
            r#"<definitions targetNamespace="urn:parcels" xmlns="{WSDL_TYPE}" xmlns:p="urn:parcels" xmlns:xs="{XSD}"
  xmlns:l="http://docs.oasis-open.org/wsbpel/2.0/plnktype" xmlns:v="http://docs.oasis-open.org/wsbpel/2.0/varprop">
<types><schema xmlns="{XSD}" targetNamespace="urn:parcels"><element name="grams" type="int"/>{schema}</schema></types>
<message name="Parcel"><part name="weight" element="p:grams"/></message>
<message name="Price"><part name="cents" type="xs:int"/><part name="note" type="xs:string"/></message>
<message name="Nothing"/>
<portType name="Desk">
  <operation name="weigh">
    <input message="p:Parcel"/><output message="p:Price"/><fault name="tooHeavy" message="p:Parcel"/>
  </operation>
  <operation name="drop"><input message="p:Parcel"/></operation>
  <operation name="ring"><input message="p:Nothing"/></operation>
</portType>
<l:partnerLinkType name="Counter"><l:role name="clerk" portType="p:Desk"/></l:partnerLinkType>
<v:property name="weight" type="xs:int"/>
<v:propertyAlias propertyName="p:weight" messageType="p:Parcel" part="weight"/>
<v:propertyAlias propertyName="p:weight" messageType="p:Price" part="cents"><v:query>.</v:query></v:propertyAlias>
{wsdl}
</definitions>"#
        )
    }

    pub fn read(&self) -> Result<Process> {
        let (process, wsdl) = (self.process_text(), self.wsdl_text());
        read_texts(&[&[("post.bpel", process.as_str()), ("parcels.wsdl", &wsdl)], self.files].concat())
    }

    #[track_caller]
    pub fn accepted(&self) -> Process {
        self.read().unwrap_or_else(|error| panic!("{error}"))
    }

    #[track_caller]
    pub fn refused(&self) -> Error {
        let Err(error) = self.read() else { panic!("accepted:\n{}", self.process_text()) };
        assert!(error.position().is_some(), "{error}");
        error
    }

    #[track_caller]
    pub fn breaks(&self, rule: u8) {
        let error = self.refused();
        assert_eq!(error.kind, ErrorKind::Invalid { rule: Some(rule) }, "{error}\n{}", self.body);
        assert!(error.message.contains(&format!("SA{rule:05}")), "{error}");
    }

    #[track_caller]
    pub fn is_invalid(&self, cause: &str) {
        let error = self.refused();
        assert!(error.kind != ErrorKind::Unsupported && error.message.contains(cause), "{error}");
    }

    #[track_caller]
    pub fn is_unsupported(&self, construct: &str) {
        let error = self.refused();
        assert!(error.kind == ErrorKind::Unsupported && error.message.contains(construct), "{error}");
    }
}

/// The activity that follows the start.
pub fn subject(process: &Process) -> &Activity {
    process.root.body.children()[1]
}

pub fn import(namespace: &str, location: &str, import_type: &str) -> String {
    format!(r#"<import namespace="{namespace}" location="{location}" importType="{import_type}"/>"#)
}

pub fn copy(from: &str, to: &str) -> String {
    format!("<assign><copy>{from}{to}</copy></assign>")
}

pub fn condition(text: &str) -> String {
    format!("<if><condition><![CDATA[{text}]]></condition><empty/></if>")
}

/// A scope with the given declarations or handlers.
pub fn scope(head: &str, body: &str) -> String {
    format!("<scope>{head}{body}</scope>")
}

/// A scope that has one variable.
pub fn with_variable(attributes: &str) -> String {
    scope(&format!(r#"<variables><variable name="x" {attributes}/></variables>"#), "<empty/>")
}
