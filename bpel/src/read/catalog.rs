//! Resolves names of WSDL definitions into the process's tables, each on first use.

use super::expressions::{self, Place};
use super::imports::{Definition, Kind, Library};
use super::schema::Backlog;
use super::tree::Node;
use crate::process::*;
use std::collections::HashMap;

pub struct Catalog {
    pub library: Library,
    pub tables: Declarations,
    /// The position in its table of each named definition that has been resolved.
    pub known: HashMap<(Kind, QName), usize>,
    pub backlog: Backlog,
    /// About what is named but not there: types, elements and style sheets.
    pub warnings: Vec<(Span, String)>,
}

/// Appends to a table, and returns the position.
pub fn add<T>(table: &mut Vec<T>, item: T) -> usize {
    table.push(item);
    table.len() - 1
}

impl Catalog {
    pub fn new(library: Library) -> Catalog {
        Catalog {
            library,
            tables: Declarations::default(),
            known: HashMap::new(),
            backlog: Backlog::default(),
            warnings: vec![],
        }
    }

    /// `span` is where the name is used.
    pub fn find(&self, kind: Kind, name: &QName, span: Span) -> Result<Definition> {
        let found = self.library.definitions.get(&(kind, name.clone())).cloned();
        found.ok_or_else(|| match self.library.gap(&name.namespace) {
            Some(cause) => Error::unsupported(span, format!("the {} `{name}`, because {cause}", kind.noun())),
            None => {
                Error::rule(10, span, format!("no imported document defines the {} `{name}`", kind.noun()))
            }
        })
    }

    /// The type that an attribute names, if it is there. `kind` is a message, a type or an element.
    pub fn data_type(&mut self, node: &Node, attribute: &str, kind: Kind) -> Result<Option<DataType>> {
        let Some(name) = node.qname(attribute)? else { return Ok(None) };
        let span = node.at(attribute);
        let ty = match kind {
            Kind::Message => DataType::Message(self.message(&name, span)?),
            Kind::Element => DataType::Element(self.global_element(&name, span)?),
            _ => DataType::Type(self.named_type(&name, span)?),
        };
        self.finish_types()?;
        Ok(Some(ty))
    }

    fn type_or_element(&mut self, node: &Node) -> Result<DataType> {
        match (self.data_type(node, "type", Kind::Type)?, self.data_type(node, "element", Kind::Element)?) {
            (Some(ty), None) | (None, Some(ty)) => Ok(ty),
            _ => Err(Error::invalid(node.span, format!("<{}> needs either `type` or `element`", node.tag()))),
        }
    }

    fn message(&mut self, name: &QName, span: Span) -> Result<MessageId> {
        let key = (Kind::Message, name.clone());
        if let Some(&id) = self.known.get(&key) {
            return Ok(MessageId(id));
        }
        let node = self.find(Kind::Message, name, span)?.node;
        let mut parts: Vec<Part> = vec![];
        for part in node.all("part") {
            let name = part.ncname("name")?;
            if parts.iter().any(|other| other.name == name) {
                return Err(Error::invalid(part.span, format!("the message has two parts named `{name}`")));
            }
            parts.push(Part { name: name.into(), ty: self.type_or_element(part)?, span: part.span });
        }
        let id = add(&mut self.tables.messages, Message { name: name.clone(), parts, span: node.span });
        self.known.insert(key, id);
        Ok(MessageId(id))
    }

    pub fn part(&self, message: MessageId, name: &str) -> Result<usize, String> {
        let message = &self.tables[message];
        let position = message.parts.iter().position(|part| part.name == name);
        position.ok_or_else(|| format!("the message `{}` has no part `{name}`", message.name.local))
    }

    /// The port type of the role that an attribute of a `<partnerLink>` names.
    pub fn role(&self, link: &Node, attribute: &str) -> Result<Option<QName>> {
        let link_type = link.required_qname("partnerLinkType")?;
        let node = self.find(Kind::PartnerLinkType, &link_type, link.at("partnerLinkType"))?.node;
        let Some(name) = link.get(attribute) else { return Ok(None) };
        let Some(role) = node.all("role").find(|role| role.get("name") == Some(name)) else {
            let message = format!("the partner link type `{}` has no role `{name}`", link_type.local);
            return Err(Error::rule(10, link.at(attribute), message));
        };
        let port_type = role.required_qname("portType")?;
        self.find(Kind::PortType, &port_type, role.at("portType"))?;
        Ok(Some(port_type))
    }

    pub fn operation(&mut self, port_type: &QName, name: &str, span: Span) -> Result<OperationId> {
        let same = |operation: &Operation| operation.name == name && operation.port_type == *port_type;
        if let Some(id) = self.tables.operations.iter().position(same) {
            return Ok(OperationId(id));
        }
        let definition = self.find(Kind::PortType, port_type, span)?;
        let Some(node) = definition.node.all("operation").find(|node| node.get("name") == Some(name)) else {
            let message = format!("the port type `{}` has no operation `{name}`", port_type.local);
            return Err(Error::rule(10, span, message));
        };
        let mut message = |node: &Node| self.message(&node.required_qname("message")?, node.at("message"));
        let input = message(node.required_child("input")?)?;
        let output = node.child("output").map(|node| message(node)).transpose()?;
        let fault = |node: &Node| Ok(QName::new(&port_type.namespace, node.ncname("name")?));
        let faults =
            node.all("fault").map(|node| Ok((fault(node)?, message(node)?))).collect::<Result<_>>()?;
        let operation = Operation {
            name: name.into(),
            port_type: port_type.clone(),
            input,
            output,
            faults,
            span: node.span,
        };
        Ok(OperationId(add(&mut self.tables.operations, operation)))
    }

    pub fn property(&mut self, name: &QName, span: Span) -> Result<PropertyId> {
        if let Some(id) = self.tables.properties.iter().position(|property| property.name == *name) {
            return Ok(PropertyId(id));
        }
        let node = self.find(Kind::Property, name, span)?.node;
        let property = Property { name: name.clone(), ty: self.type_or_element(&node)?, span: node.span };
        Ok(PropertyId(add(&mut self.tables.properties, property)))
    }

    /// A missing alias breaks the given rule.
    pub fn alias(&mut self, property: PropertyId, on: DataType, rule: u8, span: Span) -> Result<AliasId> {
        if let Some(id) = self.tables.alias(property, on) {
            return Ok(id);
        }
        let (kind, name) = self.name_of(on);
        let key = (self.tables[property].name.clone(), kind, name);
        let Some(node) = self.library.aliases.get(&key).cloned() else {
            let message = format!("the property `{}` has no alias for {}", key.0.local, self.describe(on));
            return Err(Error::rule(rule, span, message));
        };
        let part = match on {
            DataType::Message(message) => {
                let part = self.part(message, node.required("part")?);
                Some(part.map_err(|cause| Error::invalid(node.at("part"), cause))?)
            }
            _ => None,
        };
        let mut query = None;
        for child in node.elements().filter(|child| child.tag() != "documentation") {
            if child.name != QName::new(&node.name.namespace, "query") || query.is_some() {
                return Err(Error::unsupported(child.span, format!("`{}` in a property alias", child.name)));
            }
            query = Some(expressions::read(child, Place::Alias)?);
        }
        if let Some(attribute) = node.attribute("query") {
            return Err(Error::unsupported(attribute.span, "the `query` attribute of BPEL4WS 1.1"));
        }
        let alias = PropertyAlias { property, on, part, query, span: node.span };
        Ok(AliasId(add(&mut self.tables.aliases, alias)))
    }

    fn name_of(&self, ty: DataType) -> (Kind, QName) {
        match ty {
            DataType::Message(id) => (Kind::Message, self.tables[id].name.clone()),
            DataType::Element(id) => (Kind::Element, self.tables[id].name.clone()),
            DataType::Type(id) => {
                (Kind::Type, self.tables[id].name.clone().unwrap_or_else(|| QName::new("", "")))
            }
        }
    }

    pub fn describe(&self, ty: DataType) -> String {
        let (kind, name) = self.name_of(ty);
        format!("the {} `{}`", kind.noun(), name.local)
    }
}
