//! Reads a scope and its declarations.

use super::catalog::add;
use super::imports::Kind;
use super::reader::{Context, Enclosed, Frame, Reader};
use super::tree::Node;
use crate::process::*;
use std::collections::HashMap;

/// Some editors write XML Schema's booleans for `initializePartnerRole`.
const LENIENT_YES_NO: [(&str, bool); 4] = [("yes", true), ("no", false), ("true", true), ("false", false)];

/// What a scope belongs to, which may declare names in it. The results come back in the last fields.
pub enum Opening<'a> {
    Process,
    Plain,
    ForEach(&'a Node, &'a mut Option<VariableId>),
    Event(&'a Node, &'a mut Option<Inbound>),
}

/// Two declarations of one name in one scope break `rule`.
fn declare<T>(names: &mut HashMap<String, T>, node: &Node, id: T, rule: Option<u8>) -> Result<()> {
    let name = node.ncname("name")?;
    let message = format!("the scope already has a <{}> named `{name}`", node.tag());
    match (names.insert(name.into(), id), rule) {
        (None, _) => Ok(()),
        (_, Some(rule)) => Err(Error::rule(rule, node.at("name"), message)),
        (_, None) => Err(Error::invalid(node.at("name"), message)),
    }
}

impl Reader<'_, '_> {
    /// Reads a `<process>`, a `<scope>`, or an `<invoke>` with handlers.
    pub fn scope(&mut self, node: &Node, opening: &mut Opening) -> Result<Scope> {
        let isolated = node.flag("isolated")?;
        if isolated && self.context.isolated {
            return Err(Error::rule(91, node.at("isolated"), "an isolated scope cannot lie within another"));
        }
        let at_root_of_handler = self.context.handler.is_some() && self.context.enclosing.is_none();
        if let Some(handler) = node.child("compensationHandler").filter(|_| at_root_of_handler) {
            return Err(Error::rule(
                79,
                handler.span,
                "the outermost scope in a handler can never be compensated",
            ));
        }
        let context = Context {
            isolated: isolated || self.context.isolated,
            exit_on_standard_fault: node
                .yes_no("exitOnStandardFault")?
                .unwrap_or(self.context.exit_on_standard_fault),
            enclosing: Some(self.frames.len()),
            ..self.context
        };
        self.frames.push(Frame::new(ScopeId(self.scope_count)));
        self.scope_count += 1;
        let scope = self.within(context, |reader| reader.scope_content(node, opening))?;
        self.frames.pop();
        let has_handler = |scope: &Scope| {
            scope.compensation_handler.is_some() || scope.catch_all.is_some() || !scope.catches.is_empty()
        };
        let mut compensable = has_handler(&scope);
        for child in scope.children() {
            child.walk(&mut |inner| compensable |= inner.as_scope().is_some_and(has_handler));
        }
        self.enclose(node, compensable.then_some(scope.id))?;
        Ok(Scope { isolated, ..scope })
    }

    /// Makes a scope or an invoke known to `compensateScope`.
    pub fn enclose(&mut self, node: &Node, target: Option<ScopeId>) -> Result<()> {
        let (Some(frame), Some(name)) = (self.context.enclosing, node.get("name")) else { return Ok(()) };
        let (peers, explicit) = (&mut self.frames[frame].enclosed, node.tag() == "scope");
        if explicit && peers.iter().any(|peer| peer.explicit && peer.name == name) {
            return Err(Error::rule(
                92,
                node.at("name"),
                format!("the enclosing scope has two scopes named `{name}`"),
            ));
        }
        peers.push(Enclosed { name: name.into(), explicit, target });
        Ok(())
    }

    fn scope_content(&mut self, node: &Node, opening: &mut Opening) -> Result<Scope> {
        let id = self.frame().scope;
        let partner_links =
            node.listed("partnerLinks", "partnerLink").map(|link| self.declare_partner_link(link));
        let partner_links = partner_links.collect::<Result<_>>()?;
        let message_exchanges = self.declare_message_exchanges(node, opening)?;
        let sets =
            node.listed("correlationSets", "correlationSet").map(|set| self.declare_correlation_set(set));
        let correlation_sets = sets.collect::<Result<_>>()?;
        let variables = self.declare_variables(node, opening)?;
        let (on_events, on_alarms) = self.event_handlers(node)?;
        let implicit = node.tag() == "invoke";
        let body = Box::new(if implicit { self.bare_invoke(node)? } else { self.inner_activity(node)? });
        // These come last, because they can name the scopes in the rest.
        let (catches, catch_all) = self.fault_handlers(node)?;
        Ok(Scope {
            id,
            isolated: false,
            exit_on_standard_fault: self.context.exit_on_standard_fault,
            implicit,
            variables,
            partner_links,
            message_exchanges,
            correlation_sets,
            catches,
            catch_all,
            compensation_handler: self.optional_handler(node, "compensationHandler")?,
            termination_handler: self.optional_handler(node, "terminationHandler")?,
            on_events,
            on_alarms,
            body,
        })
    }

    fn declare_partner_link(&mut self, node: &Node) -> Result<PartnerLinkId> {
        if !node.has("myRole") && !node.has("partnerRole") {
            return Err(Error::rule(16, node.span, "a partner link needs `myRole`, `partnerRole` or both"));
        }
        if node.has("initializePartnerRole") && !node.has("partnerRole") {
            return Err(Error::rule(
                17,
                node.at("initializePartnerRole"),
                "there is no `partnerRole` to initialise",
            ));
        }
        let link = PartnerLink {
            name: node.ncname("name")?.into(),
            my_role: self.catalog.role(node, "myRole")?,
            partner_role: self.catalog.role(node, "partnerRole")?,
            initialize_partner_role: node.choice("initializePartnerRole", &LENIENT_YES_NO)?,
            scope: self.frame().scope,
            span: node.span,
        };
        let id = PartnerLinkId(add(&mut self.catalog.tables.partner_links, link));
        declare(&mut self.frame().partner_links, node, id, Some(18))?;
        Ok(id)
    }

    fn declare_message_exchanges(
        &mut self,
        node: &Node,
        opening: &Opening,
    ) -> Result<Vec<MessageExchangeId>> {
        let has_default = match opening {
            Opening::Process | Opening::Event(..) => true,
            Opening::ForEach(each, _) => each.flag("parallel")?,
            Opening::Plain => false,
        };
        let scope = self.frame().scope;
        let mut ids = vec![];
        if has_default {
            let exchange = MessageExchange { name: None, scope, span: node.span };
            let id = MessageExchangeId(add(&mut self.catalog.tables.message_exchanges, exchange));
            self.frame().message_exchanges.insert(String::new(), id);
            ids.push(id);
        }
        for node in node.listed("messageExchanges", "messageExchange") {
            let exchange =
                MessageExchange { name: Some(node.ncname("name")?.into()), scope, span: node.span };
            let id = MessageExchangeId(add(&mut self.catalog.tables.message_exchanges, exchange));
            declare(&mut self.frame().message_exchanges, node, id, None)?;
            ids.push(id);
        }
        Ok(ids)
    }

    fn declare_correlation_set(&mut self, node: &Node) -> Result<CorrelationSetId> {
        let span = node.at("properties");
        let mut properties = vec![];
        for written in node.required("properties")?.split_ascii_whitespace() {
            let property = self.catalog.property(&node.expand(written, span)?, span)?;
            let tables = self.tables();
            let ty = match tables[property].ty {
                DataType::Type(ty) => Some(ty),
                DataType::Element(element) => Some(tables[element].ty),
                DataType::Message(_) => None,
            };
            if !ty.is_some_and(|ty| matches!(tables[ty].kind, TypeKind::Simple(_) | TypeKind::Opaque(_))) {
                return Err(Error::rule(
                    45,
                    span,
                    format!("the property `{written}` must have a simple type"),
                ));
            }
            properties.push(property);
        }
        if properties.is_empty() {
            return Err(Error::invalid(span, "a correlation set needs a property"));
        }
        let (name, scope) = (node.ncname("name")?.into(), self.frame().scope);
        let set = CorrelationSet { name, properties, scope, span: node.span };
        let id = CorrelationSetId(add(&mut self.catalog.tables.correlation_sets, set));
        declare(&mut self.frame().correlation_sets, node, id, Some(44))?;
        Ok(id)
    }

    fn declare_variables(&mut self, node: &Node, opening: &mut Opening) -> Result<Vec<VariableId>> {
        let first = self.tables().variables.len();
        match opening {
            Opening::ForEach(each, counter) => {
                let ty = DataType::Type(self.catalog.named_type(&QName::new(XSD, "unsignedInt"), each.span)?);
                **counter = Some(self.declare_variable(each, "counterName", ty, VariableOrigin::Counter)?);
            }
            Opening::Event(event, inbound) => **inbound = Some(self.inbound(event)?),
            Opening::Process | Opening::Plain => {}
        }
        let mut initialisers = vec![];
        for node in node.listed("variables", "variable") {
            let forms = [("messageType", Kind::Message), ("type", Kind::Type), ("element", Kind::Element)];
            let ty = match forms.iter().filter(|form| node.has(form.0)).collect::<Vec<_>>()[..] {
                [&(attribute, kind)] => self.catalog.data_type(node, attribute, kind)?,
                _ => None,
            };
            let message = "a variable needs exactly one of `messageType`, `type` and `element`";
            let ty = ty.ok_or_else(|| Error::rule(25, node.span, message))?;
            let id = self.declare_variable(node, "name", ty, VariableOrigin::Declared)?;
            initialisers.extend(node.child("from").map(|from| (id, from)));
        }
        for (id, from) in initialisers {
            self.catalog.tables.variables[id.0].initial = Some(self.source_of_copy(from)?);
        }
        Ok((first..self.tables().variables.len()).map(VariableId).collect())
    }

    /// Declares the variable that an attribute names, in the innermost frame.
    pub fn declare_variable(
        &mut self,
        node: &Node,
        attribute: &str,
        ty: DataType,
        origin: VariableOrigin,
    ) -> Result<VariableId> {
        let (name, span) = (node.ncname(attribute)?, node.at(attribute));
        if name.contains('.') {
            return Err(Error::rule(24, span, format!("the variable name `{name}` contains a `.`")));
        }
        let variable =
            Variable { name: name.into(), ty, initial: None, scope: self.frame().scope, origin, span };
        let id = VariableId(add(&mut self.catalog.tables.variables, variable));
        let Some(earlier) = self.frame().variables.insert(name.into(), id) else { return Ok(id) };
        let (rule, owner) = match self.tables()[earlier].origin {
            VariableOrigin::Counter => (76, "<forEach>"),
            VariableOrigin::Event => (86, "<onEvent>"),
            VariableOrigin::Declared | VariableOrigin::Catch => (23, "scope"),
        };
        Err(Error::rule(rule, span, format!("the {owner} already declares a variable `{name}`")))
    }
}
