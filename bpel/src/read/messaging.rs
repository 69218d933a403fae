//! Reads the activities that send and receive.

use super::imports::Kind;
use super::reader::Reader;
use super::tree::Node;
use crate::process::*;

/// How an element names the data of one message, and the rules on that.
struct Carrier {
    variable: &'static str,
    outgoing: bool,
    /// Against having both a variable and parts.
    both_rule: u8,
    /// On the variable's type.
    type_rule: u8,
}

const RECEIVE: Carrier = Carrier { variable: "variable", outgoing: false, both_rule: 55, type_rule: 58 };
const ON_MESSAGE: Carrier = Carrier { both_rule: 63, ..RECEIVE };
const ON_EVENT: Carrier = Carrier { both_rule: 85, type_rule: 87, ..RECEIVE };
const REPLY: Carrier = Carrier { outgoing: true, both_rule: 59, ..RECEIVE };
const REQUEST: Carrier = Carrier { variable: "inputVariable", outgoing: true, both_rule: 51, type_rule: 48 };
const RESPONSE: Carrier =
    Carrier { variable: "outputVariable", outgoing: false, both_rule: 52, type_rule: 48 };

const INITIATE: [(&str, Initiate); 3] =
    [("yes", Initiate::Yes), ("join", Initiate::Join), ("no", Initiate::No)];
/// Whether a pattern applies to the request, and to the response.
const PATTERNS: [(&str, (bool, bool)); 3] =
    [("request", (true, false)), ("response", (false, true)), ("request-response", (true, true))];

fn invalid(rule: Option<u8>, span: Span, message: String) -> Error {
    match rule {
        Some(rule) => Error::rule(rule, span, message),
        None => Error::invalid(span, message),
    }
}

impl Reader<'_, '_> {
    /// The port type of a role, which the link must have.
    pub fn port_type(&self, node: &Node, link: PartnerLinkId, role: Role, rule: Option<u8>) -> Result<QName> {
        let link = &self.tables()[link];
        let (port_type, attribute) = match role {
            Role::My => (&link.my_role, "myRole"),
            Role::Partner => (&link.partner_role, "partnerRole"),
        };
        let message = || format!("the partner link `{}` has no `{attribute}`", link.name);
        port_type.clone().ok_or_else(|| invalid(rule, node.at("partnerLink"), message()))
    }

    fn operation(&mut self, node: &Node, role: Role) -> Result<(PartnerLinkId, OperationId)> {
        let link = self.partner_link(node)?;
        let port_type = self.port_type(node, link, role, (node.tag() == "onEvent").then_some(84))?;
        if node.qname("portType")?.is_some_and(|written| written != port_type) {
            let message = format!("the partner link implies the port type `{port_type}`");
            return Err(Error::rule(5, node.at("portType"), message));
        }
        Ok((link, self.catalog.operation(&port_type, node.required("operation")?, node.at("operation"))?))
    }

    fn message_exchange(&self, node: &Node) -> Result<MessageExchangeId> {
        let name = if node.has("messageExchange") { node.ncname("messageExchange")? } else { "" };
        self.lookup(|frame| &frame.message_exchanges, name).ok_or_else(|| {
            let rule = if node.tag() == "onEvent" { 89 } else { 61 };
            Error::rule(
                rule,
                node.at("messageExchange"),
                format!("no message exchange `{name}` is declared here"),
            )
        })
    }

    /// A `receive`, an `onMessage`, or an `onEvent` once its scope is open.
    pub fn inbound(&mut self, node: &Node) -> Result<Inbound> {
        let (partner_link, operation) = self.operation(node, Role::My)?;
        let message = self.tables()[operation].input;
        let carrier = match node.tag() {
            "receive" => RECEIVE,
            "onMessage" => ON_MESSAGE,
            _ => {
                self.declare_event_variables(node, message)?;
                ON_EVENT
            }
        };
        Ok(Inbound {
            partner_link,
            operation,
            message_exchange: self.message_exchange(node)?,
            payload: self.payload(node, &carrier, message)?,
            correlations: self.correlations(node, message)?,
            span: node.span,
        })
    }

    fn declare_event_variables(&mut self, node: &Node, message: MessageId) -> Result<()> {
        if node.child("fromParts").is_some()
            && ["variable", "messageType", "element"].iter().any(|a| node.has(a))
        {
            let message = "with <fromParts>, an <onEvent> has no `variable`, `messageType` or `element`";
            return Err(Error::rule(85, node.span, message));
        }
        for binding in node.listed("fromParts", "fromPart") {
            let part = self.bound_part(binding, message, 53)?;
            let ty = self.tables()[message].parts[part].ty;
            self.declare_variable(binding, "toVariable", ty, VariableOrigin::Event)?;
        }
        let as_message = self.catalog.data_type(node, "messageType", Kind::Message)?;
        match (node.has("variable"), as_message, self.catalog.data_type(node, "element", Kind::Element)?) {
            (true, Some(ty), None) | (true, None, Some(ty)) => {
                self.declare_variable(node, "variable", ty, VariableOrigin::Event).map(drop)
            }
            (false, None, None) => Ok(()),
            (false, ..) if !self.tables()[message].parts.is_empty() => Err(Error::rule(
                47,
                node.span,
                "the message has parts, so <onEvent> needs `variable` or <fromParts>",
            )),
            _ => Err(Error::rule(90, node.span, "a `variable` goes with either `messageType` or `element`")),
        }
    }

    pub fn reply(&mut self, node: &Node) -> Result<Reply> {
        let (partner_link, operation) = self.operation(node, Role::My)?;
        let fault = node.qname("faultName")?;
        let Operation { name, output, faults, .. } = &self.tables()[operation];
        let message = match (&fault, *output) {
            (_, None) => {
                return Err(Error::invalid(
                    node.span,
                    format!("the one-way operation `{name}` has no reply"),
                ));
            }
            (None, Some(output)) => output,
            (Some(fault), _) => {
                faults.iter().find(|row| row.0 == *fault).map(|row| row.1).ok_or_else(|| {
                    Error::rule(
                        10,
                        node.at("faultName"),
                        format!("the operation `{name}` has no fault `{fault}`"),
                    )
                })?
            }
        };
        Ok(Reply {
            partner_link,
            operation,
            message_exchange: self.message_exchange(node)?,
            fault,
            message,
            payload: self.payload(node, &REPLY, message)?,
            correlations: self.correlations(node, message)?,
        })
    }

    pub fn invoke(&mut self, node: &Node) -> Result<Invoke> {
        let (partner_link, operation) = self.operation(node, Role::Partner)?;
        let Operation { input: request, output: response, .. } = self.tables()[operation];
        let input = self.payload(node, &REQUEST, request)?;
        let output = match response {
            Some(response) => self.payload(node, &RESPONSE, response)?,
            None if node.has("outputVariable") || node.child("fromParts").is_some() => {
                return Err(Error::rule(
                    47,
                    node.span,
                    "the operation is one-way, so there is no response to store",
                ));
            }
            None => Payload::None,
        };
        let (mut request_correlations, mut response_correlations) = (vec![], vec![]);
        for child in node.listed("correlations", "correlation") {
            let pattern = child.choice("pattern", &PATTERNS)?;
            if pattern.is_some() != response.is_some() {
                let message = "a correlation has a `pattern` exactly if the operation is request-response";
                return Err(Error::rule(46, child.at("pattern"), message));
            }
            let (on_request, on_response) = pattern.unwrap_or((true, false));
            if on_request {
                request_correlations.push(self.correlation(child, request, 21)?);
            }
            if let Some(response) = response.filter(|_| on_response) {
                let correlation = self.correlation(child, response, 21)?;
                let initiate = if on_request { Initiate::No } else { correlation.initiate };
                response_correlations.push(Correlation { initiate, ..correlation });
            }
        }
        Ok(Invoke { partner_link, operation, input, output, request_correlations, response_correlations })
    }

    fn payload(&self, node: &Node, carrier: &Carrier, message: MessageId) -> Result<Payload> {
        let (attribute, list) = (carrier.variable, if carrier.outgoing { "toParts" } else { "fromParts" });
        let parts = &self.tables()[message].parts;
        match (node.has(attribute), node.child(list)) {
            (true, Some(_)) => {
                let message = format!("<{}> cannot have both `{attribute}` and <{list}>", node.tag());
                Err(Error::rule(carrier.both_rule, node.at(attribute), message))
            }
            (true, None) => {
                let variable = self.variable_at(node, attribute)?;
                let (ty, expected) = (self.tables()[variable].ty, DataType::Message(message));
                let sole_element =
                    matches!((&parts[..], ty), ([part], DataType::Element(_)) if part.ty == ty);
                if ty != expected && !sole_element {
                    let (found, expected) = (self.catalog.describe(ty), self.catalog.describe(expected));
                    let message = format!("the variable has {found}, but the operation has {expected}");
                    return Err(Error::rule(carrier.type_rule, node.at(attribute), message));
                }
                Ok(Payload::Variable(variable))
            }
            (false, None) if parts.is_empty() => Ok(Payload::None),
            (false, None) => {
                let message =
                    format!("the message has parts, so <{}> needs `{attribute}` or <{list}>", node.tag());
                Err(Error::rule(47, node.span, message))
            }
            (false, Some(node)) if parts.is_empty() => {
                Err(Error::rule(47, node.span, format!("the message has no parts for <{list}>")))
            }
            (false, Some(node)) => self.part_bindings(node, carrier.outgoing, message).map(Payload::Parts),
        }
    }

    fn bound_part(&self, binding: &Node, message: MessageId, rule: u8) -> Result<usize> {
        let part = self.catalog.part(message, binding.required("part")?);
        part.map_err(|cause| Error::rule(rule, binding.at("part"), cause))
    }

    fn part_bindings(&self, list: &Node, outgoing: bool, message: MessageId) -> Result<Vec<PartBinding>> {
        let (tag, attribute, rule) =
            if outgoing { ("toPart", "fromVariable", 54) } else { ("fromPart", "toVariable", 53) };
        let mut bindings: Vec<PartBinding> = vec![];
        for node in list.all(tag) {
            let part = self.bound_part(node, message, rule)?;
            if outgoing && bindings.iter().any(|earlier| earlier.part == part) {
                return Err(Error::invalid(node.at("part"), "the part already has a <toPart>"));
            }
            bindings.push(PartBinding {
                part,
                variable: self.variable_at(node, attribute)?,
                span: node.span,
            });
        }
        let mut parts = self.tables()[message].parts.iter().enumerate();
        match parts.find(|(position, _)| outgoing && bindings.iter().all(|binding| binding.part != *position))
        {
            Some((_, part)) => {
                Err(Error::rule(50, list.span, format!("the part `{}` has no <toPart>", part.name)))
            }
            None => Ok(bindings),
        }
    }

    fn correlations(&mut self, node: &Node, message: MessageId) -> Result<Vec<Correlation>> {
        let rule = if node.tag() == "onEvent" { 88 } else { 21 };
        let correlation = |child: &std::rc::Rc<Node>| match child.has("pattern") {
            true => {
                Err(Error::invalid(child.at("pattern"), "only an <invoke> has correlations with a `pattern`"))
            }
            false => self.correlation(child, message, rule),
        };
        node.listed("correlations", "correlation").map(correlation).collect()
    }

    /// A property without an alias breaks `alias_rule`.
    fn correlation(&mut self, node: &Node, message: MessageId, alias_rule: u8) -> Result<Correlation> {
        let name = node.required("set")?;
        let Some(set) = self.lookup(|frame| &frame.correlation_sets, name) else {
            let rule = Some(alias_rule).filter(|&rule| rule == 88);
            return Err(invalid(
                rule,
                node.at("set"),
                format!("no correlation set `{name}` is declared here"),
            ));
        };
        let properties = self.tables()[set].properties.clone();
        let alias =
            |property| self.catalog.alias(property, DataType::Message(message), alias_rule, node.span);
        let aliases = properties.into_iter().map(alias).collect::<Result<_>>()?;
        let initiate = node.choice("initiate", &INITIATE)?.unwrap_or(Initiate::No);
        Ok(Correlation { set, initiate, aliases, span: node.span })
    }
}
