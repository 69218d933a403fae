//! Reads `<copy>` with its from-spec and to-spec.

use super::reader::Reader;
use super::tree::Node;
use crate::process::*;

/// Whether all that the element has is among the attributes, children and `TEXT` that are listed.
fn has_only(node: &Node, allowed: &[&str]) -> bool {
    let attributes = node.attributes.iter().map(|each| &each.name).filter(|name| name.namespace.is_empty());
    let children = node.children().map(|child| child.tag()).filter(|tag| *tag != "documentation");
    let text = node.text().1.map(|_| "TEXT");
    attributes.map(|name| name.local.as_str()).chain(children).chain(text).all(|item| allowed.contains(&item))
}

fn no_variant(node: &Node) -> Error {
    if has_only(node, &[]) {
        return Error::unsupported(
            node.span,
            format!("an empty <{}>, whose meaning is left to extensions", node.tag()),
        );
    }
    Error::rule(32, node.span, format!("this <{}> is none of the forms that the standard lists", node.tag()))
}

fn is_expression(node: &Node) -> bool {
    node.text().1.is_some() && has_only(node, &["expressionLanguage", "TEXT"])
}

fn starts_with_variable(expr: &Expr) -> bool {
    match expr {
        Expr::Variable { .. } => true,
        Expr::Filter(first, _) | Expr::Path(PathStart::Expr(first), _) | Expr::Binary(_, first, _) => {
            starts_with_variable(first)
        }
        _ => false,
    }
}

fn literal(node: &Node) -> Result<XmlNode> {
    let (text, text_span) = node.text();
    match (&node.elements().collect::<Vec<_>>()[..], text_span) {
        ([], _) => Ok(XmlNode::Text(text)),
        ([element], None) => Ok(XmlNode::Element(element.to_value())),
        _ => Err(Error::rule(38, node.span, "a literal is either one element or a text")),
    }
}

impl Reader<'_, '_> {
    pub fn copy(&mut self, node: &Node) -> Result<CopyOperation> {
        Ok(CopyOperation {
            from: self.source_of_copy(node.required_child("from")?)?,
            to: self.destination(node.required_child("to")?)?,
            keep_source_element_name: node.flag("keepSrcElementName")?,
            ignore_missing_from_data: node.flag("ignoreMissingFromData")?,
            span: node.span,
        })
    }

    pub fn source_of_copy(&mut self, node: &Node) -> Result<FromSpec> {
        if let Some(selection) = self.selection(node)? {
            Ok(FromSpec::Variable(selection))
        } else if let Some((variable, alias)) = self.property(node)? {
            Ok(FromSpec::Property { variable, alias })
        } else if is_expression(node) {
            self.expression(node).map(FromSpec::Expression)
        } else if let Some(value) = node.child("literal").filter(|_| has_only(node, &["literal"])) {
            literal(value).map(FromSpec::Literal)
        } else if let Some(role) =
            node.choice("endpointReference", &[("myRole", Role::My), ("partnerRole", Role::Partner)])?
            && node.has("partnerLink")
            && has_only(node, &["partnerLink", "endpointReference"])
        {
            let link = self.partner_link(node)?;
            self.port_type(node, link, role, Some(if role == Role::My { 35 } else { 36 }))?;
            Ok(FromSpec::PartnerLink { link, role })
        } else {
            Err(no_variant(node))
        }
    }

    fn destination(&mut self, node: &Node) -> Result<ToSpec> {
        if let Some(selection) = self.selection(node)? {
            Ok(ToSpec::Variable(selection))
        } else if let Some((variable, alias)) = self.property(node)? {
            Ok(ToSpec::Property { variable, alias })
        } else if is_expression(node) {
            match self.expression(node)? {
                expression if starts_with_variable(&expression.root) => Ok(ToSpec::Expression(expression)),
                expression => Err(Error::rule(
                    33,
                    expression.span,
                    "the expression in a <to> must start with a variable",
                )),
            }
        } else if node.has("partnerLink") && has_only(node, &["partnerLink"]) {
            let link = self.partner_link(node)?;
            self.port_type(node, link, Role::Partner, Some(37))?;
            Ok(ToSpec::PartnerLink(link))
        } else {
            Err(no_variant(node))
        }
    }

    fn selection(&mut self, node: &Node) -> Result<Option<Selection>> {
        if !node.has("variable") || !has_only(node, &["variable", "part", "query"]) {
            return Ok(None);
        }
        let variable = self.variable_at(node, "variable")?;
        let part = node.get("part").map(|part| self.part(variable, part, node.at("part"))).transpose()?;
        let query = self.optional_expression(node, "query")?;
        if query.is_some() && part.is_none() && matches!(self.tables()[variable].ty, DataType::Message(_)) {
            return Err(Error::invalid(node.span, "a query on a message needs a `part`"));
        }
        Ok(Some(Selection { variable, part, query }))
    }

    fn property(&mut self, node: &Node) -> Result<Option<(VariableId, AliasId)>> {
        if !node.has("variable") || !node.has("property") || !has_only(node, &["variable", "property"]) {
            return Ok(None);
        }
        let variable = self.variable_at(node, "variable")?;
        Ok(Some((variable, self.alias(variable, &node.required_qname("property")?, node.at("property"))?)))
    }
}
