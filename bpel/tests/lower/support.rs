//! A workshop for the tests' processes. Each reports its course to a partner, one digit at a time.

use picert_bpel::spec::Spec;
use picert_bpel::{Error, Imported, read, translate};
use picert_explorer::{Options, Report, Verdict, Warning, explore};
use picert_frontend::Elaborated;

fn wsdl() -> String {
    let marks: String = (1..=9)
        .map(|digit| format!(r#"<operation name="mark{digit}"><input message="w:Nothing"/></operation>"#))
        .collect();
    format!(
        r#"<definitions targetNamespace="urn:workshop" xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:w="urn:workshop"
  xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:pl="http://docs.oasis-open.org/wsbpel/2.0/plnktype"
  xmlns:vp="http://docs.oasis-open.org/wsbpel/2.0/varprop">
<types><xsd:schema targetNamespace="urn:workshop">
  <xsd:element name="amount" type="xsd:int"/><xsd:element name="flag" type="xsd:boolean"/>
</xsd:schema></types>
<message name="Nothing"/>
<message name="Amount"><part name="n" element="w:amount"/></message>
<message name="Switch"><part name="on" element="w:flag"/></message>
<portType name="Desk">
  <operation name="open"><input message="w:Nothing"/></operation>
  <operation name="tell"><input message="w:Amount"/></operation>
  <operation name="toggle"><input message="w:Switch"/></operation>
  <operation name="ask"><input message="w:Amount"/><output message="w:Amount"/><fault name="refused" message="w:Amount"/></operation>
</portType>
<portType name="Supplier">{marks}
  <operation name="note"><input message="w:Amount"/></operation>
  <operation name="quote"><input message="w:Amount"/><output message="w:Amount"/><fault name="soldOut" message="w:Amount"/></operation>
</portType>
<pl:partnerLinkType name="Trade"><pl:role name="desk" portType="w:Desk"/><pl:role name="supplier" portType="w:Supplier"/></pl:partnerLinkType>
<vp:property name="key" type="xsd:int"/>
<vp:propertyAlias propertyName="w:key" messageType="w:Amount" part="n"/>
</definitions>"#
    )
}

/// `content` starts on line 2.
fn document(content: &str) -> String {
    let head = r#"<process name="Workshop" targetNamespace="urn:process" xmlns:w="urn:workshop"
        xmlns="http://docs.oasis-open.org/wsbpel/2.0/process/executable" xmlns:xsd="http://www.w3.org/2001/XMLSchema"
        xmlns:bpel="http://docs.oasis-open.org/wsbpel/2.0/process/executable">
        <import namespace="urn:workshop" location="workshop.wsdl" importType="http://schemas.xmlsoap.org/wsdl/"/>
        <partnerLinks><partnerLink name="desk" partnerLinkType="w:Trade" myRole="desk"/>
        <partnerLink name="supplier" partnerLinkType="w:Trade" partnerRole="supplier"/></partnerLinks>
        <messageExchanges><messageExchange name="one"/><messageExchange name="two"/></messageExchanges>
        <variables><variable name="m" messageType="w:Amount"/><variable name="k" messageType="w:Amount"/>
        <variable name="switch" messageType="w:Switch"/><variable name="unset" type="xsd:int"/>
        <variable name="x" type="xsd:int"><from>0</from></variable></variables>
        <correlationSets><correlationSet name="a" properties="w:key"/><correlationSet name="b" properties="w:key"/></correlationSets>"#;
    format!("{}\n{content}</process>", head.replace('\n', " "))
}

/// Tells the partner a digit, which it appends to `log`.
pub fn mark(digit: u8) -> String {
    format!(r#"<invoke partnerLink="supplier" operation="mark{digit}"/>"#)
}

/// Writes out `#1` to `#9` as marks, `#x` as telling the partner the digit in `$x`, `#a` and `#b` as
/// throwing those faults, and `{v := e}` as an assignment.
pub fn expand(text: &str) -> String {
    let note = r#"<sequence>{$k.n := $x}<invoke partnerLink="supplier" operation="note" inputVariable="k"/></sequence>"#;
    let mut text = text
        .replace("#x", note)
        .replace("#a", r#"<throw faultName="w:a"/>"#)
        .replace("#b", r#"<throw faultName="w:b"/>"#);
    for digit in 1..=9 {
        text = text.replace(&format!("#{digit}"), &mark(digit));
    }
    while let Some((before, (inside, after))) =
        text.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
    {
        let (to, from) = inside.split_once(" := ").expect("an assignment");
        text = format!("{before}<assign><copy><from>{from}</from><to>{to}</to></copy></assign>{after}");
    }
    text
}

pub struct Workshop {
    content: String,
    spec: String,
}

impl Workshop {
    /// The process's handlers and its activity.
    pub fn whole(content: &str) -> Workshop {
        let marks = (1..=9)
            .map(|digit| format!("partner mark{digit} {{ called {{ log := log * 10 + {digit}; }} }}\n"));
        let note = "partner note { called { log := log * 10 + request.n; } }\n";
        let mut spec = String::from("var log: int = 0;\n");
        let content = expand(content);
        spec.extend(
            marks.zip(1..).filter(|(_, digit)| content.contains(&mark(*digit))).map(|(clause, _)| clause),
        );
        spec.extend(content.contains(r#"operation="note""#).then_some(note));
        Workshop { content, spec }
    }

    /// Activities that run in sequence once `open` has created the instance.
    pub fn running(activities: &str) -> Workshop {
        let start = r#"<receive partnerLink="desk" operation="open" createInstance="yes"/>"#;
        Workshop::whole(&format!("<sequence>{start}{activities}</sequence>"))
    }

    pub fn assuming(mut self, clauses: &str) -> Workshop {
        self.spec += clauses;
        self
    }

    pub fn import(&self, clauses: &str) -> Result<Imported, Error> {
        let process =
            read::read_texts(&[("workshop.bpel", &document(&self.content)), ("workshop.wsdl", &wsdl())])?;
        translate(&process, &Spec::parse("workshop.spec", &format!("{}\n{clauses}", self.spec), &process)?)
    }

    fn model(&self, clauses: &str) -> Elaborated {
        let imported = self.import(clauses).unwrap_or_else(|error| panic!("{error}\n{}", self.content));
        let text = imported.printed.text;
        picert_frontend::load_text("workshop.pic", &text)
            .unwrap_or_else(|error| panic!("{:?}\n{text}", error.diagnostics))
    }

    pub fn explore(&self, clauses: &str) -> Report {
        explore(&self.model(clauses), &Options { reduce: false, ..Options::default() }).unwrap()
    }

    /// The message with which the explorer refutes the claims.
    pub fn violation(&self, clauses: &str) -> Option<String> {
        let report = self.explore(clauses);
        if report.verdict != Verdict::Violated {
            assert!(
                report.verdict == Verdict::NoViolation
                    && report.instances.iter().all(|instance| instance.exhausted)
            );
            assert!(report.undecided.is_empty(), "{:?}", report.undecided);
        }
        report.violation.map(|violation| violation.message)
    }

    pub fn can_end(&self, ending: &str) -> bool {
        self.violation(&format!("final !({});", condition(ending))).is_some()
    }

    /// The process can end in each of these ways and in no other. An ending is the digits reported, and
    /// then `exit` or the name of a fault, unless the process completes.
    #[track_caller]
    pub fn ends(&self, endings: &[&str]) -> &Workshop {
        let any: Vec<String> = endings.iter().map(|ending| format!("({})", condition(ending))).collect();
        let report = self.explore(&format!("final {};", any.join(" || ")));
        if let Some(violation) = &report.violation {
            let steps: Vec<_> = violation.trace.steps.iter().filter_map(|step| step.event.as_ref()).collect();
            panic!("{}, expecting {endings:?}, after {steps:#?}\n{}", violation.message, self.content);
        }
        assert!(report.instances.iter().all(|instance| instance.exhausted));
        for ending in endings {
            assert!(self.can_end(ending), "it cannot end with `{ending}`\n{}", self.content);
        }
        self
    }

    pub fn can_block(&self) -> bool {
        self.explore("").warnings.iter().any(|warning| matches!(warning, Warning::Blocked { .. }))
    }

    /// Like [`ends`](Self::ends), and no run gets stuck.
    #[track_caller]
    pub fn always_ends(&self, endings: &[&str]) {
        assert!(!self.ends(endings).can_block(), "it can block\n{}", self.content);
    }

    /// Whether the claims get a certificate that the checker accepts.
    pub fn proves(&self, claims: &str) -> bool {
        match picert_certgen::prove(
            &self.model(claims),
            &picert_certgen::Options { threads: 1, ..Default::default() },
        ) {
            Ok(_) => true,
            Err(picert_certgen::Refusal::Unproved(_)) => false,
            Err(picert_certgen::Refusal::Kernel(error)) => panic!("{error:?}"),
        }
    }
}

fn condition(ending: &str) -> String {
    let (digits, how) =
        ending.split_at(ending.find(|character: char| !character.is_ascii_digit()).unwrap_or(ending.len()));
    let how = match how.trim() {
        "" => "instance.completed".to_string(),
        "exit" => "instance.exited".to_string(),
        "undeclared" => "instance.faulted".to_string(),
        fault => format!("instance.faulted({fault})"),
    };
    format!("log == 0{digits} && {how}")
}

/// A scope with handlers, written before its activities.
pub fn scope(handlers: &str, activities: &str) -> String {
    format!("<scope>{handlers}<sequence>{activities}</sequence></scope>")
}

pub fn catch_all(activities: &str) -> String {
    format!("<faultHandlers><catchAll><sequence>{activities}</sequence></catchAll></faultHandlers>")
}

pub fn on_termination(activities: &str) -> String {
    format!("<terminationHandler><sequence>{activities}</sequence></terminationHandler>")
}

pub fn on_compensation(activities: &str) -> String {
    format!("<compensationHandler><sequence>{activities}</sequence></compensationHandler>")
}

pub fn for_each(parallel: &str, (first, last): (&str, &str), completion: &str, scope: &str) -> String {
    let completion = if completion.is_empty() {
        String::new()
    } else {
        format!("<completionCondition>{completion}</completionCondition>")
    };
    format!(
        r#"<forEach name="each" counterName="i" parallel="{parallel}"><startCounterValue>{first}</startCounterValue>
        <finalCounterValue>{last}</finalCounterValue>{completion}{scope}</forEach>"#
    )
}

/// A `receive`, `reply`, `onMessage` or `onEvent` up to its content. `correlation` is a set and how to initiate it.
pub fn message(element: &str, operation: &str, attributes: &str, correlation: &str) -> String {
    let correlations = correlation.split_once(' ').map_or(String::new(), |(set, initiate)| {
        format!(r#"<correlations><correlation set="{set}" initiate="{initiate}"/></correlations>"#)
    });
    format!(r#"<{element} partnerLink="desk" operation="{operation}" {attributes}>{correlations}"#)
}

/// Into `$m`.
pub fn receive(operation: &str, attributes: &str, correlation: &str) -> String {
    message("receive", operation, &format!(r#"variable="m" {attributes}"#), correlation) + "</receive>"
}

/// From `$m`.
pub fn reply(attributes: &str, correlation: &str) -> String {
    message("reply", "ask", &format!(r#"variable="m" {attributes}"#), correlation) + "</reply>"
}

pub fn wait(seconds: u32) -> String {
    format!("<wait><for>'PT{seconds}S'</for></wait>")
}

pub const CREATES: &str = r#"createInstance="yes""#;
pub const QUOTE: &str =
    r#"<invoke partnerLink="supplier" operation="quote" inputVariable="m" outputVariable="m"/>"#;
