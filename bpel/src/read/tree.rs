//! Parsed XML that owns its text and knows its place in the file.

use crate::process::{Error, QName, Result, Span, XmlElement, XmlNode};
use crate::xpath::is_ncname;
use std::rc::Rc;

pub const XML: &str = "http://www.w3.org/XML/1998/namespace";
const MAX_DEPTH: usize = 256;
const MAX_NODES: u32 = 1 << 20;
/// The XML parser's time is quadratic in the attributes of one element and the prefixes in force.
const MAX_ATTRIBUTES: usize = 256;

/// Siblings are compared with each other, to find two of one name.
const MAX_CHILDREN: usize = 20_000;
/// Each name has a copy of its namespace, and each element that declares a prefix a copy of all in force.
const MAX_NAMESPACE_BYTES: usize = 512;
const MAX_BINDINGS: usize = 1 << 20;

pub struct Node {
    pub name: QName,
    pub attributes: Vec<Attribute>,
    pub content: Vec<Child>,
    /// All that are in force. The default namespace has the empty prefix.
    pub prefixes: Rc<[(String, String)]>,
    /// The name in the start tag.
    pub span: Span,
}

pub struct Attribute {
    pub name: QName,
    pub value: String,
    pub span: Span,
}

pub enum Child {
    Text(String, Span),
    Element(Rc<Node>),
}

pub fn trim(text: &str) -> &str {
    text.trim_matches([' ', '\t', '\n', '\r'])
}

/// The document element of the text of file number `file`.
pub fn parse(text: &str, file: usize) -> Result<Rc<Node>> {
    let at = |start: usize| Span { file, start, end: start };
    if let Some(start) = crowded_tag(text) {
        return Err(Error::unsupported(
            at(start),
            format!("an element with over {MAX_ATTRIBUTES} attributes"),
        ));
    }
    let options = roxmltree::ParsingOptions { nodes_limit: MAX_NODES, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(text, options).map_err(|error| match error {
        // It could add attributes and text, from files that are not at hand.
        roxmltree::Error::DtdDetected => Error::unsupported(
            at(text.find("<!DOCTYPE").unwrap_or(0)),
            "a document type declaration (DOCTYPE)",
        ),
        roxmltree::Error::NodesLimitReached => {
            Error::unsupported(at(0), format!("a document of more than {MAX_NODES} nodes"))
        }
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            Error::invalid(at(text.trim_end().len()), "this is not well-formed XML: the file ends too early")
        }
        _ => {
            let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
            Error::invalid(at(offset(text, error.pos())), format!("this is not well-formed XML: {cause}"))
        }
    })?;
    convert(document.root_element(), file, &Rc::from([]), 1, &mut 0)
}

/// The start of a tag with too many attributes. No `<` can stand within a tag.
fn crowded_tag(text: &str) -> Option<usize> {
    text.match_indices('<').map(|(start, _)| start).find(|&start| {
        let rest = &text[start + 1..];
        let (mut quote, mut count) = (None, 0);
        for byte in rest.bytes().take_while(|&byte| byte != b'<') {
            match (quote, byte) {
                (None, b'>') => break,
                (None, b'"' | b'\'') => (quote, count) = (Some(byte), count + 1),
                _ if quote == Some(byte) => quote = None,
                _ => {}
            }
        }
        count > MAX_ATTRIBUTES && !rest.starts_with(['!', '?'])
    })
}

fn offset(text: &str, position: roxmltree::TextPos) -> usize {
    let before = |count: u32| count.saturating_sub(1) as usize;
    let line: usize = text.split_inclusive('\n').take(before(position.row)).map(str::len).sum();
    line + text[line..].chars().take(before(position.col)).map(char::len_utf8).sum::<usize>()
}

fn convert(
    element: roxmltree::Node,
    file: usize,
    outer: &Rc<[(String, String)]>,
    depth: usize,
    bindings: &mut usize,
) -> Result<Rc<Node>> {
    let span_of = |range: std::ops::Range<usize>| Span { file, start: range.start, end: range.end };
    let source = element.document().input_text();
    let start = element.range().start + 1;
    let span = span_of(start..start + source[start..].find([' ', '\t', '\n', '/', '>']).unwrap_or(0));
    if depth > MAX_DEPTH {
        return Err(Error::unsupported(span, format!("elements nested more than {MAX_DEPTH} deep")));
    }
    if element.children().filter(roxmltree::Node::is_element).count() > MAX_CHILDREN {
        return Err(Error::unsupported(span, format!("an element with more than {MAX_CHILDREN} children")));
    }
    let own = element.namespaces().map(std::ptr::from_ref);
    let inherits =
        element.parent_element().is_some_and(|parent| own.eq(parent.namespaces().map(std::ptr::from_ref)));
    let prefixes = if inherits { outer.clone() } else { prefixes(element, span, bindings)? };
    let attributes = element.attributes().map(|attribute| Attribute {
        name: QName::new(attribute.namespace().unwrap_or(""), attribute.name()),
        value: attribute.value().into(),
        span: span_of(attribute.range()),
    });
    let mut content = vec![];
    for child in element.children() {
        if child.is_element() {
            content.push(Child::Element(convert(child, file, &prefixes, depth + 1, bindings)?));
        } else if let Some(text) = child.text().filter(|_| child.is_text()) {
            match content.last_mut() {
                Some(Child::Text(before, span)) => {
                    before.push_str(text);
                    span.end = child.range().end;
                }
                _ => content.push(Child::Text(text.into(), span_of(child.range()))),
            }
        }
    }
    let name = QName::new(element.tag_name().namespace().unwrap_or(""), element.tag_name().name());
    Ok(Rc::new(Node { name, attributes: attributes.collect(), content, prefixes, span }))
}

/// `bindings` counts those copied so far in the document.
fn prefixes(element: roxmltree::Node, span: Span, bindings: &mut usize) -> Result<Rc<[(String, String)]>> {
    *bindings += element.namespaces().len();
    if element.namespaces().len() > MAX_ATTRIBUTES || *bindings > MAX_BINDINGS {
        return Err(Error::unsupported(span, "so many namespace prefixes"));
    }
    let all = || element.namespaces().map(|binding| (binding.name().unwrap_or(""), binding.uri()));
    if all().any(|(prefix, uri)| prefix.len() + uri.len() > MAX_NAMESPACE_BYTES) {
        return Err(Error::unsupported(span, format!("a namespace longer than {MAX_NAMESPACE_BYTES} bytes")));
    }
    Ok(all().map(|(prefix, uri)| (prefix.into(), uri.into())).collect())
}

impl Node {
    pub fn tag(&self) -> &str {
        &self.name.local
    }

    pub fn elements(&self) -> impl Iterator<Item = &Rc<Node>> {
        self.content.iter().filter_map(|child| match child {
            Child::Element(element) => Some(element),
            Child::Text(..) => None,
        })
    }

    /// The child elements in this element's own namespace.
    pub fn children(&self) -> impl Iterator<Item = &Rc<Node>> {
        self.elements().filter(|child| child.name.namespace == self.name.namespace)
    }

    pub fn all<'a>(&'a self, tag: &'a str) -> impl Iterator<Item = &'a Rc<Node>> {
        self.children().filter(move |child| child.tag() == tag)
    }

    /// The `item`s in the child `list`, if there is one.
    pub fn listed<'a>(&'a self, list: &'a str, item: &'a str) -> impl Iterator<Item = &'a Rc<Node>> {
        self.all(list).flat_map(move |list| list.all(item))
    }

    pub fn child(&self, tag: &str) -> Option<&Rc<Node>> {
        self.children().find(|child| child.tag() == tag)
    }

    pub fn required_child(&self, tag: &str) -> Result<&Rc<Node>> {
        self.child(tag).ok_or_else(|| Error::invalid(self.span, format!("<{}> needs a <{tag}>", self.tag())))
    }

    /// The text directly within, and the place of the first piece of it that is not blank.
    pub fn text(&self) -> (String, Option<Span>) {
        let (mut whole, mut place) = (String::new(), None);
        for child in &self.content {
            if let Child::Text(text, span) = child {
                whole.push_str(text);
                place = place.or((!trim(text).is_empty()).then_some(*span));
            }
        }
        (whole, place)
    }

    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name.is("", name))
    }

    pub fn has(&self, name: &str) -> bool {
        self.attribute(name).is_some()
    }

    /// An attribute's value without the white space around it.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.attribute(name).map(|attribute| trim(&attribute.value))
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        self.get(name).ok_or_else(|| self.lacks(name))
    }

    pub fn lacks(&self, name: &str) -> Error {
        Error::invalid(self.span, format!("<{}> needs the attribute `{name}`", self.tag()))
    }

    /// The place of an attribute, or else of the element.
    pub fn at(&self, name: &str) -> Span {
        self.attribute(name).map_or(self.span, |attribute| attribute.span)
    }

    /// An attribute that declares a name.
    pub fn ncname(&self, attribute: &str) -> Result<&str> {
        match self.required(attribute)? {
            name if is_ncname(name) => Ok(name),
            name => Err(Error::invalid(self.at(attribute), format!("{name:?} is not an XML name"))),
        }
    }

    /// The meaning of an attribute that has one of a few values.
    pub fn choice<T: Copy>(&self, name: &str, values: &[(&str, T)]) -> Result<Option<T>> {
        let Some(value) = self.get(name) else { return Ok(None) };
        let found = values.iter().find(|row| row.0 == value).map(|row| Some(row.1));
        found.ok_or_else(|| {
            let allowed: Vec<String> = values.iter().map(|row| format!("{:?}", row.0)).collect();
            Error::invalid(self.at(name), format!("`{name}` must be {}, not {value:?}", allowed.join(" or ")))
        })
    }

    pub fn yes_no(&self, name: &str) -> Result<Option<bool>> {
        self.choice(name, &[("yes", true), ("no", false)])
    }

    /// A yes-or-no attribute whose default is no.
    pub fn flag(&self, name: &str) -> Result<bool> {
        Ok(self.yes_no(name)?.unwrap_or(false))
    }

    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        let bound =
            self.prefixes.iter().find(|binding| binding.0 == prefix).map(|binding| binding.1.as_str());
        bound.or((prefix == "xml").then_some(XML)).or(prefix.is_empty().then_some(""))
    }

    /// Without a prefix, a name is in the default namespace.
    pub fn expand(&self, written: &str, span: Span) -> Result<QName> {
        let (prefix, local) = written.split_once(':').unwrap_or(("", written));
        if !is_ncname(local) || written.starts_with(':') {
            return Err(Error::invalid(span, format!("{written:?} is not a qualified name")));
        }
        let undeclared = || Error::invalid(span, format!("the prefix of `{written}` is not declared"));
        Ok(QName::new(self.namespace(prefix).ok_or_else(undeclared)?, local))
    }

    pub fn qname(&self, name: &str) -> Result<Option<QName>> {
        self.get(name).map(|written| self.expand(written, self.at(name))).transpose()
    }

    pub fn required_qname(&self, name: &str) -> Result<QName> {
        self.expand(self.required(name)?, self.at(name))
    }

    pub fn to_value(&self) -> XmlElement {
        let attributes =
            self.attributes.iter().map(|attribute| (attribute.name.clone(), attribute.value.clone()));
        let children = self.content.iter().map(|child| match child {
            Child::Text(text, _) => XmlNode::Text(text.clone()),
            Child::Element(element) => XmlNode::Element(element.to_value()),
        });
        XmlElement { name: self.name.clone(), attributes: attributes.collect(), children: children.collect() }
    }
}
