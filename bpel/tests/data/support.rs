//! A ticket office, and ways to ask the prover and the explorer about it.

use picert_bpel::process::{BPEL, Process, XSD};
use picert_bpel::read::read_texts;
use picert_bpel::spec::Spec;
use picert_bpel::{Imported, translate};
use picert_explorer::{Options, Verdict, explore};
use picert_frontend::{Elaborated, load_text};

const SERVICE: &str = r#"<definitions targetNamespace="urn:tickets" xmlns="http://schemas.xmlsoap.org/wsdl/"
  xmlns:t="urn:tickets" xmlns:xs="http://www.w3.org/2001/XMLSchema"
  xmlns:link="http://docs.oasis-open.org/wsbpel/2.0/plnktype" xmlns:prop="http://docs.oasis-open.org/wsbpel/2.0/varprop">
<types><xs:schema targetNamespace="urn:tickets">
  <xs:element name="booking"><xs:complexType>
    <xs:sequence>
      <xs:element name="seats" type="xs:int"/><xs:element name="urgent" type="xs:boolean"/>
      <xs:element name="rebate" type="xs:int" minOccurs="0"/>
    </xs:sequence>
    <xs:attribute name="id" type="xs:int" use="required"/>
  </xs:complexType></xs:element>
  <xs:element name="party"><xs:complexType><xs:sequence>
    <xs:element name="size" type="xs:int"/><xs:element name="guest" type="xs:string" maxOccurs="unbounded"/>
    <xs:element name="fee" type="xs:decimal"/><xs:element name="age" type="xs:int" nillable="true"/>
  </xs:sequence></xs:complexType></xs:element>
  <xs:element name="count" type="xs:int"/><xs:element name="number" type="xs:int"/>
  <xs:element name="bag" nillable="true"><xs:complexType><xs:simpleContent>
    <xs:extension base="xs:int"><xs:attribute name="unit" type="xs:string"/></xs:extension>
  </xs:simpleContent></xs:complexType></xs:element>
  <xs:element name="coats" type="xs:int"/>
  <xs:element name="capes" type="xs:int" substitutionGroup="t:coats" default="1"/>
  <xs:simpleType name="Desk"><xs:restriction base="xs:token">
    <xs:enumeration value=" left "/><xs:enumeration value="right"/>
  </xs:restriction></xs:simpleType>
  <xs:simpleType name="Row"><xs:restriction base="xs:int">
    <xs:minInclusive value="1"/><xs:maxExclusive value="31"/>
  </xs:restriction></xs:simpleType>
  <xs:simpleType name="Class"><xs:restriction base="xs:string">
    <xs:enumeration value="first"/><xs:enumeration value="second"/>
  </xs:restriction></xs:simpleType>
  <xs:simpleType name="Code"><xs:restriction base="xs:string"><xs:pattern value="[A-Z]+"/></xs:restriction></xs:simpleType>
</xs:schema></types>
<message name="Order">
  <part name="a" type="xs:int"/><part name="b" type="xs:int"/><part name="name" type="xs:string"/>
  <part name="booking" element="t:booking"/>
</message>
<message name="Group"><part name="party" element="t:party"/></message>
<message name="Luggage">
  <part name="bag" element="t:bag"/><part name="coats" element="t:coats"/><part name="desk" type="t:Desk"/>
  <part name="day" type="xs:date"/><part name="tip" type="xs:decimal"/>
</message>
<message name="Answer"><part name="value" type="xs:string"/></message>
<message name="Count"><part name="n" element="t:count"/></message>
<portType name="Office">
  <operation name="book">
    <input message="t:Order"/><output message="t:Answer"/><fault name="soldOut" message="t:Count"/>
  </operation>
  <operation name="invite"><input message="t:Group"/></operation>
  <operation name="deposit"><input message="t:Luggage"/></operation>
  <operation name="ask"><input message="t:Count"/><output message="t:Count"/></operation>
</portType>
<portType name="Hall">
  <operation name="warn"><input message="t:Count"/></operation>
  <operation name="hold"><input message="t:Count"/><output message="t:Count"/><fault name="full" message="t:Count"/></operation>
</portType>
<link:partnerLinkType name="Sale"><link:role name="office" portType="t:Office"/></link:partnerLinkType>
<link:partnerLinkType name="Venue"><link:role name="hall" portType="t:Hall"/></link:partnerLinkType>
<prop:property name="seats" type="xs:int"/>
<prop:propertyAlias propertyName="t:seats" messageType="t:Order" part="booking"><prop:query>seats</prop:query></prop:propertyAlias>
</definitions>"#;

const VARIABLES: &str = r#"<variable name="in" messageType="t:Order"/><variable name="again" messageType="t:Order"/>
<variable name="out" messageType="t:Answer"/><variable name="group" messageType="t:Group"/>
<variable name="count" messageType="t:Count"/><variable name="booking" element="t:booking"/>
<variable name="number" element="t:number"/><variable name="i" type="xs:int"/><variable name="sum" type="xs:int"/>
<variable name="s" type="xs:string"/><variable name="flag" type="xs:boolean"/><variable name="long" type="xs:long"/>
<variable name="luggage" messageType="t:Luggage"/><variable name="real" type="xs:decimal"/>
<variable name="row" type="t:Row"/><variable name="class" type="t:Class"/><variable name="code" type="t:Code"/>"#;

pub const REPLY: &str = r#"<reply partnerLink="client" operation="book" variable="out"/>"#;
pub const INVITE: &str = r#"<receive partnerLink="client" operation="invite" variable="group"/>"#;
pub const DEPOSIT: &str = r#"<receive partnerLink="client" operation="deposit" variable="luggage"/>"#;
pub const HOLD: &str =
    r#"<invoke partnerLink="hall" operation="hold" inputVariable="count" outputVariable="count"/>"#;

/// A process that takes an order, runs `body` and replies with `$out`.
#[derive(Clone, Default)]
pub struct Office {
    pub body: String,
    pub xpath2: bool,
    /// The text of `style.xsl`.
    pub stylesheet: Option<&'static str>,
}

pub fn office(body: impl Into<String>) -> Office {
    Office { body: body.into(), ..Office::default() }
}

pub fn copy(from: &str, to: &str) -> String {
    format!("<copy><from><![CDATA[{from}]]></from><to><![CDATA[{to}]]></to></copy>")
}

pub fn literal(content: &str, to: &str) -> String {
    format!(r#"<copy><from><literal xmlns="{BPEL}">{content}</literal></from><to>{to}</to></copy>"#)
}

pub fn assign(copies: impl AsRef<str>) -> String {
    format!("<assign>{}</assign>", copies.as_ref())
}

/// Sets the reply to the value of an expression.
pub fn answer(expression: &str) -> String {
    assign(copy(expression, "$out.value"))
}

impl Office {
    pub fn process(&self) -> Process {
        let language = format!("urn:oasis:names:tc:wsbpel:2.0:sublang:xpath{}.0", 1 + u8::from(self.xpath2));
        let text = format!(
            r#"<process name="Office" targetNamespace="urn:office" xmlns="{BPEL}" xmlns:bpel="{BPEL}" xmlns:xs="{XSD}"
  xmlns:t="urn:tickets" expressionLanguage="{language}">
<import namespace="urn:tickets" location="tickets.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>
<partnerLinks>
  <partnerLink name="client" partnerLinkType="t:Sale" myRole="office"/>
  <partnerLink name="hall" partnerLinkType="t:Venue" partnerRole="hall"/>
</partnerLinks>
<variables>{VARIABLES}</variables>
<sequence><receive partnerLink="client" operation="book" variable="in" createInstance="yes"/>{}{REPLY}</sequence>
</process>"#,
            self.body
        );
        let mut files = vec![("office.bpel", text.as_str()), ("tickets.wsdl", SERVICE)];
        files.extend(self.stylesheet.map(|text| ("style.xsl", text)));
        read_texts(&files).unwrap_or_else(|error| panic!("{error}\n{}", self.body))
    }

    #[track_caller]
    pub fn import(&self, spec: &str, goal: Option<&str>) -> Imported {
        let process = self.process();
        let imported = Spec::parse("office.spec", spec, &process).and_then(|mut spec| {
            goal.iter().try_for_each(|goal| spec.add_goal(goal, &process))?;
            translate(&process, &spec)
        });
        imported.unwrap_or_else(|error| panic!("{error}\n{spec}"))
    }

    #[track_caller]
    fn model(&self, spec: &str) -> (String, Elaborated) {
        let text = self.import(spec, None).printed.text;
        let model = load_text("office.pic", &text).unwrap_or_else(|error| panic!("{error:?}\n{text}"));
        (text, model)
    }

    #[track_caller]
    pub fn certifies(&self, spec: &str) {
        let (text, model) = self.model(spec);
        let options = picert_certgen::Options { threads: 1, ..Default::default() };
        assert!(picert_certgen::prove(&model, &options).is_ok(), "not proved: {spec}\n{text}");
    }

    /// The claims are certified, and some run comes to its end.
    #[track_caller]
    pub fn proves(&self, spec: &str) {
        self.certifies(spec);
        self.breaks(&format!("{spec} final false;"), "final");
    }

    /// The explorer finds a run that breaks a claim, and its report names it so.
    #[track_caller]
    pub fn breaks(&self, spec: &str, claim: &str) {
        let (text, model) = self.model(spec);
        let report = explore(&model, &Options::short()).unwrap();
        assert_eq!(report.verdict, Verdict::Violated, "{spec}\n{text}");
        let message = report.violation.unwrap().message;
        assert!(message.contains(claim), "{message}\n{spec}\n{text}");
    }

    /// With these fields pinned, the order has this outcome.
    #[track_caller]
    pub fn gives(&self, fields: &str, outcome: &str) {
        self.proves(&format!("script {{ m: book({fields}); }} outcome m: {outcome};"));
    }

    #[track_caller]
    pub fn replies(&self, fields: &str, value: &str) {
        self.gives(fields, &format!("reply.value == {value:?}"));
    }

    #[track_caller]
    pub fn faults(&self, fields: &str, fault: &str) {
        self.gives(fields, &format!("faulted({fault})"));
    }

    /// Some order with these fields has this outcome.
    #[track_caller]
    pub fn may_give(&self, fields: &str, outcome: &str) {
        self.breaks(
            &format!("script {{ m: book({fields}); }} outcome m: !({outcome}) || !defined({outcome});"),
            "outcome",
        );
    }

    pub fn uninterpreted(&self) -> Vec<String> {
        self.import("outcome book: reply.value == \"\";", None)
            .uninterpreted
            .into_iter()
            .map(|it| it.description)
            .collect()
    }
}
