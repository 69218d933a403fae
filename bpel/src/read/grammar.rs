//! Which dialect a document is in, and which attributes and children each element may have.
//! The rest of the reader looks only for what it knows, so everything else must be refused here.

use super::tree::{Node, XML};
use crate::process::{BPEL, Error, QName, Result, Span, XSI};

const OTHER_DIALECTS: [(&str, &str); 4] = [
    ("http://schemas.xmlsoap.org/ws/2002/07/business-process/", "the dialect BPEL4WS 1.0"),
    ("http://schemas.xmlsoap.org/ws/2003/03/business-process/", "the dialect BPEL4WS 1.1"),
    ("http://schemas.xmlsoap.org/ws/2004/03/business-process/", "the dialect of the 2004 draft of WS-BPEL"),
    ("http://docs.oasis-open.org/wsbpel/2.0/process/abstract", "an abstract process"),
];

/// Attributes that only label or describe.
const ANNOTATIONS: [(&str, &str); 6] = [
    (XSI, "schemaLocation"),
    (XSI, "noNamespaceSchemaLocation"),
    (XML, "lang"),
    (XML, "space"),
    ("http://www.intalio.com/bpms", "id"),
    ("http://www.intalio.com/bpms", "label"),
];

/// Each element with its attributes and its children. A child with `*` may repeat; `ACTIVITY` is any activity.
const ACTIVITIES: [(&str, &str, &str); 20] = [
    ("assign", "validate", "copy*"),
    ("compensate", "", ""),
    ("compensateScope", "target", ""),
    ("empty", "", ""),
    ("exit", "", ""),
    ("flow", "", "links ACTIVITY*"),
    ("forEach", "counterName parallel", "startCounterValue finalCounterValue completionCondition scope"),
    ("if", "", "condition ACTIVITY elseif* else"),
    (
        "invoke",
        "partnerLink portType operation inputVariable outputVariable",
        "correlations catch* catchAll compensationHandler toParts fromParts",
    ),
    ("pick", "createInstance", "onMessage* onAlarm*"),
    (
        "receive",
        "partnerLink portType operation variable createInstance messageExchange",
        "correlations fromParts",
    ),
    ("repeatUntil", "", "ACTIVITY condition"),
    ("reply", "partnerLink portType operation variable faultName messageExchange", "correlations toParts"),
    ("rethrow", "", ""),
    (
        "scope",
        "isolated exitOnStandardFault",
        "partnerLinks messageExchanges variables correlationSets faultHandlers compensationHandler \
         terminationHandler eventHandlers ACTIVITY",
    ),
    ("sequence", "", "ACTIVITY*"),
    ("throw", "faultName faultVariable", ""),
    ("validate", "variables", ""),
    ("wait", "", "for until"),
    ("while", "", "condition ACTIVITY"),
];

/// As above; `TEXT` allows text.
const OTHERS: [(&str, &str, &str); 42] = [
    (
        "process",
        "name targetNamespace queryLanguage expressionLanguage suppressJoinFailure exitOnStandardFault",
        "extensions import* partnerLinks messageExchanges variables correlationSets faultHandlers \
         eventHandlers ACTIVITY",
    ),
    ("branches", "expressionLanguage successfulBranchesOnly", "TEXT"),
    ("catch", "faultName faultVariable faultMessageType faultElement", "ACTIVITY"),
    ("catchAll", "", "ACTIVITY"),
    ("compensationHandler", "", "ACTIVITY"),
    ("completionCondition", "", "branches"),
    ("copy", "keepSrcElementName ignoreMissingFromData", "from to"),
    ("correlation", "set initiate pattern", ""),
    ("correlationSet", "name properties", ""),
    ("correlationSets", "", "correlationSet*"),
    ("correlations", "", "correlation*"),
    ("else", "", "ACTIVITY"),
    ("elseif", "", "condition ACTIVITY"),
    ("eventHandlers", "", "onEvent* onAlarm*"),
    ("extension", "namespace mustUnderstand", ""),
    ("extensions", "", "extension*"),
    ("faultHandlers", "", "catch* catchAll"),
    ("from", "variable part property partnerLink endpointReference expressionLanguage", "query literal TEXT"),
    ("fromPart", "part toVariable", ""),
    ("fromParts", "", "fromPart*"),
    ("import", "namespace location importType", ""),
    ("link", "name", ""),
    ("links", "", "link*"),
    ("literal", "", ""),
    ("messageExchange", "name", ""),
    ("messageExchanges", "", "messageExchange*"),
    ("onAlarm", "name", "for until repeatEvery ACTIVITY"),
    (
        "onEvent",
        "name partnerLink portType operation messageType element variable messageExchange",
        "correlations fromParts scope",
    ),
    (
        "onMessage",
        "name partnerLink portType operation variable messageExchange",
        "correlations fromParts ACTIVITY",
    ),
    ("partnerLink", "name partnerLinkType myRole partnerRole initializePartnerRole", ""),
    ("partnerLinks", "", "partnerLink*"),
    ("query", "queryLanguage", "TEXT"),
    ("source", "linkName", "transitionCondition"),
    ("sources", "", "source*"),
    ("target", "linkName", ""),
    ("targets", "", "joinCondition target*"),
    ("terminationHandler", "", "ACTIVITY"),
    ("to", "variable part property partnerLink expressionLanguage", "query TEXT"),
    ("toPart", "part fromVariable", ""),
    ("toParts", "", "toPart*"),
    ("variable", "name messageType type element", "from"),
    ("variables", "", "variable*"),
];

pub fn is_activity(node: &Node) -> bool {
    ACTIVITIES.iter().any(|row| row.0 == node.tag())
}

/// Checks a whole process, and returns the optional extensions that it passed over.
pub fn check(process: &Node) -> Result<Vec<(Span, String)>> {
    if let Some((_, dialect)) = OTHER_DIALECTS.iter().find(|row| row.0 == process.name.namespace) {
        return Err(Error::unsupported(
            process.span,
            format!("{dialect}; only executable WS-BPEL 2.0 is read"),
        ));
    }
    if !process.name.is(BPEL, "process") {
        let message = format!("expected a <process> in the namespace {BPEL}, found `{}`", process.name);
        return Err(Error::invalid(process.span, message));
    }
    let mut grammar = Grammar { optional: vec![], ignored: vec![] };
    for extension in process.listed("extensions", "extension") {
        let namespace = extension.required("namespace")?;
        if extension.yes_no("mustUnderstand")?.ok_or_else(|| extension.lacks("mustUnderstand"))? {
            let construct = format!("the mandatory extension {namespace:?} (rule SA00009)");
            return Err(Error::unsupported(extension.span, construct));
        }
        grammar.optional.push(namespace);
    }
    grammar.element(process)?;
    Ok(grammar.ignored)
}

struct Grammar<'a> {
    /// The namespaces declared with `mustUnderstand="no"`.
    optional: Vec<&'a str>,
    ignored: Vec<(Span, String)>,
}

/// An error in the form of an element, which for from-specs and to-specs has a rule.
fn malformed(node: &Node, span: Span, message: String) -> Error {
    if matches!(node.tag(), "from" | "to") {
        Error::rule(32, span, message)
    } else {
        Error::invalid(span, message)
    }
}

impl Grammar<'_> {
    fn element(&mut self, node: &Node) -> Result<()> {
        let tag = node.tag();
        let row = ACTIVITIES.iter().chain(&OTHERS).find(|row| row.0 == tag);
        // The children that have no row are those that hold an expression.
        let (attributes, children) = row.map_or(("expressionLanguage", "TEXT"), |row| (row.1, row.2));
        let standard =
            if is_activity(node) { ("name suppressJoinFailure", "targets sources") } else { ("", "") };
        for attribute in &node.attributes {
            let name = &attribute.name;
            if name.namespace.is_empty() {
                if !attributes.split(' ').chain(standard.0.split(' ')).any(|known| known == name.local) {
                    return Err(malformed(
                        node,
                        attribute.span,
                        format!("<{tag}> has no attribute `{name}`"),
                    ));
                }
            } else if !ANNOTATIONS.contains(&(&name.namespace, &name.local)) {
                self.extension("attribute", name, attribute.span)?;
            }
        }
        if tag == "literal" {
            return Ok(());
        }
        let allows =
            |child: &str| children.split(' ').chain(standard.1.split(' ')).any(|known| known == child);
        let mut seen = vec![];
        for child in node.elements() {
            if child.name.namespace != BPEL {
                self.extension("element", &child.name, child.span)?;
                continue;
            }
            let class = match child.tag() {
                "documentation" => continue,
                "extensionActivity" | "extensionAssignOperation" => {
                    let inner = child.elements().next().map(|inner| format!(" `{}`", inner.name));
                    let construct = format!("<{}>{}", child.tag(), inner.unwrap_or_default());
                    return Err(Error::unsupported(child.span, construct));
                }
                "ACTIVITY" | "TEXT" => "?",
                tag if is_activity(child) && !allows(tag) => "ACTIVITY",
                tag => tag,
            };
            if !allows(&format!("{class}*")) {
                if !allows(class) {
                    return Err(malformed(
                        node,
                        child.span,
                        format!("<{tag}> cannot contain <{}>", child.tag()),
                    ));
                }
                if seen.contains(&class) {
                    let what = if class == "ACTIVITY" { "activity".into() } else { format!("<{class}>") };
                    return Err(malformed(node, child.span, format!("<{tag}> can contain only one {what}")));
                }
                seen.push(class);
            }
            self.element(child)?;
        }
        match node.text().1 {
            Some(span) if !allows("TEXT") => {
                Err(Error::invalid(span, format!("<{tag}> cannot contain text")))
            }
            _ => Ok(()),
        }
    }

    fn extension(&mut self, kind: &str, name: &QName, span: Span) -> Result<()> {
        if !self.optional.contains(&name.namespace.as_str()) {
            let fix = "if it changes no behaviour, declare its namespace in <extensions> with mustUnderstand=\"no\"";
            return Err(Error::unsupported(span, format!("the extension {kind} `{name}`; {fix}")));
        }
        self.ignored.push((span, format!("The optional extension {kind} `{name}` is ignored.")));
        Ok(())
    }
}
