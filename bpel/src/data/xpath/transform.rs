//! `doXslTransform`. Its faults are interpreted, and of its results only that of the identity.

use super::{EXECUTION_FAULT, Evaluator, Item, Kind, Nodes, Object};
use crate::data::choice::Truth;
use crate::data::scalar::{is_space, trim};
use crate::model::Expr;
use crate::process::{self, QName, StylesheetContent, StylesheetId, XmlElement, XmlNode};

const XSLT: &str = "http://www.w3.org/1999/XSL/Transform";
const NOT_FOUND: &str = "xsltStylesheetNotFound";
const INVALID_SOURCE: &str = "xsltInvalidSource";

fn attribute<'a>(element: &'a XmlElement, name: &str) -> Option<&'a str> {
    element.attributes.iter().find(|(own, _)| own.is("", name)).map(|(_, value)| value.as_str())
}

fn elements(parent: &XmlElement) -> impl Iterator<Item = &XmlElement> {
    parent.children.iter().filter_map(|child| if let XmlNode::Element(it) = child { Some(it) } else { None })
}

/// The element in one line, without white space, if it holds only XSLT instructions and is shallow.
fn outline(element: &XmlElement, levels: usize) -> Option<String> {
    let has_text =
        element.children.iter().any(|child| matches!(child, XmlNode::Text(text) if !trim(text).is_empty()));
    if has_text || element.name.namespace != XSLT {
        return None;
    }
    let attributes =
        element.attributes.iter().map(|(name, value)| format!(" {name}={}", value.replace(is_space, "")));
    let children: Option<String> =
        elements(element).map(|child| outline(child, levels.checked_sub(1)?)).collect();
    Some(format!(
        "{}{}({})",
        element.name.local,
        attributes.collect::<String>().replace("node()|@*", "@*|node()"),
        children?
    ))
}

/// Whether it is one of the two idioms that copy their input.
fn is_identity(root: &XmlElement) -> bool {
    let idioms = [
        "template match=@*|node()(copy(apply-templates select=@*|node()()))",
        "template match=/(copy-of select=.())",
    ];
    let plain_output =
        |element: &&XmlElement| outline(element, 0).is_some_and(|it| it == "output method=xml()");
    let rules: Vec<_> =
        elements(root).filter(|element| !plain_output(element)).map(|it| outline(it, 2)).collect();
    (root.name.is(XSLT, "stylesheet") || root.name.is(XSLT, "transform"))
        && root.attributes.len() == 1
        && attribute(root, "version").is_some()
        && matches!(&rules[..], [Some(rule)] if idioms.contains(&rule.as_str()))
}

/// Whether no processor accepts it, because it is no style sheet at all.
fn is_no_stylesheet(root: &XmlElement) -> bool {
    root.name.namespace != XSLT && root.attributes.iter().all(|(name, _)| !name.is(XSLT, "version"))
}

/// Whether it calls a template by name although it names none, and takes none from elsewhere.
fn calls_missing_template(root: &XmlElement) -> bool {
    let (mut pending, mut calls) = (vec![root], false);
    while let Some(element) = pending.pop() {
        let is = |local| element.name.is(XSLT, local);
        let conditional = element.attributes.iter().any(|(name, _)| name.local == "use-when");
        if is("import")
            || is("include")
            || conditional
            || (is("template") && attribute(element, "name").is_some())
        {
            return false;
        }
        calls |= is("call-template");
        pending.extend(elements(element).filter(|child| child.name.namespace == XSLT));
    }
    calls
}

impl Evaluator<'_, '_> {
    pub(super) fn transform(
        &mut self,
        stylesheet: StylesheetId,
        source: &process::Expr,
        parameters: &[(QName, process::Expr)],
    ) -> Object {
        let mut source = if let Object::Nodes(nodes) = self.evaluate(source) { nodes } else { Nodes::none() };
        parameters.iter().for_each(|(_, value)| drop(self.evaluate(value)));
        let others = source.items.iter().filter(|(_, item)| !matches!(item.kind, Kind::Element(_)));
        let is_element =
            Truth::when(!source.unknown.clone(), !Expr::any(others.map(|(present, _)| present.clone())));
        let invalid = !self.decide(source.is_single().and(is_element), "whether the source is one element");
        let (always, content) = (Expr::bool(true), &self.data.process[stylesheet].content);
        match content {
            StylesheetContent::Missing => {
                self.may_fault(invalid.clone(), INVALID_SOURCE);
                self.effect.fault(always.clone(), NOT_FOUND);
            }
            StylesheetContent::Elsewhere => self.may_fault(always.clone(), NOT_FOUND),
            _ => {}
        }
        self.effect.fault(invalid, INVALID_SOURCE);
        match content {
            StylesheetContent::Document(root) if is_identity(root) => {
                source.items.iter_mut().for_each(|(_, item)| *item = Item { place: None, ..item.clone() });
                return Object::Nodes(source);
            }
            StylesheetContent::Document(root) if is_no_stylesheet(root) || calls_missing_template(root) => {
                self.effect.fault(always, EXECUTION_FAULT);
            }
            StylesheetContent::Malformed | StylesheetContent::Missing => {
                self.effect.fault(always, EXECUTION_FAULT)
            }
            _ => self.may_fault(always, EXECUTION_FAULT),
        }
        Object::Nodes(Nodes::unknown())
    }
}
