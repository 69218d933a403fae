//! Symbolic XML: the value of a message, a part, an element or an attribute.

use super::choice::{Choice, choose};
use super::scalar::Scalar;
use crate::model::Expr;
use crate::process::{QName, XmlElement, XmlNode};
use std::collections::{BTreeMap, BTreeSet};

/// Deeper elements are not told apart.
pub const DEEPEST: usize = 12;
/// Further elements of one value are not told apart.
pub const MOST_ELEMENTS: usize = 300;
/// A longer text is not interpreted, in bytes.
pub const LONGEST_TEXT: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Part(String),
    Attribute(QName),
    /// The child of this name that has so many namesakes before it. It is present only if they are.
    Element(QName, usize),
}

impl Key {
    pub fn local_name(&self) -> &str {
        match self {
            Key::Part(name) => name,
            Key::Attribute(name) | Key::Element(name, _) => &name.local,
        }
    }

    pub fn is_attribute(&self) -> bool {
        matches!(self, Key::Attribute(_))
    }

    /// How it continues a path in the name of a state variable.
    pub fn suffix(&self) -> String {
        match self {
            Key::Part(name) => format!(".{name}"),
            Key::Attribute(name) => format!("/@{}", name.local),
            Key::Element(name, 0) => format!("/{}", name.local),
            Key::Element(name, index) => format!("/{}[{}]", name.local, index + 1),
        }
    }
}

/// The child elements stand in one of these orders, with some left out. `None` is any order.
pub type Orders = BTreeSet<Option<Vec<Key>>>;

/// The other fields matter only where `present` holds.
#[derive(Clone, Debug)]
pub struct Node {
    /// For a variable or a part: it is initialised.
    pub present: Expr,
    /// Its string value is not recorded. That is so whenever one of its child elements is listed as present.
    pub structured: Expr,
    /// It may have children and attributes under any name of which none is present in `children`.
    pub open: Expr,
    /// Its string value, unless it is `structured`.
    pub text: Option<Scalar>,
    pub children: BTreeMap<Key, Node>,
    pub orders: Orders,
}

impl Node {
    pub fn absent() -> Node {
        Node { present: Expr::bool(false), structured: Expr::bool(false), ..Node::parent([]) }
    }

    pub fn leaf(text: Scalar) -> Node {
        Node { structured: Expr::bool(false), text: Some(text), ..Node::parent([]) }
    }

    pub fn constant(text: &str) -> Node {
        if text.len() > LONGEST_TEXT { Node::parent([]) } else { Node::leaf(Scalar::constant(text)) }
    }

    /// An element of which nothing is known.
    pub fn unknown() -> Node {
        Node { open: Expr::bool(true), ..Node::parent([]) }
    }

    /// Anything with this string value.
    pub fn opaque(text: Scalar) -> Node {
        Node { open: Expr::bool(true), ..Node::leaf(text) }
    }

    /// The children are in document order.
    pub fn parent(children: impl IntoIterator<Item = (Key, Node)>) -> Node {
        let children: Vec<_> = children.into_iter().collect();
        let order: Vec<Key> = children
            .iter()
            .map(|(key, _)| key.clone())
            .filter(|key| matches!(key, Key::Element(..)))
            .collect();
        Node {
            present: Expr::bool(true),
            structured: Expr::bool(true),
            open: Expr::bool(false),
            text: None,
            orders: (!order.is_empty()).then_some(Some(order)).into_iter().collect(),
            children: children.into_iter().collect(),
        }
    }

    pub fn literal(element: &XmlElement) -> Node {
        Node::literal_at(element, 0, &mut 0)
    }

    fn literal_at(element: &XmlElement, depth: usize, size: &mut usize) -> Node {
        *size += element.attributes.len()
            + element.children.iter().filter(|it| matches!(it, XmlNode::Element(_))).count();
        if depth > DEEPEST || *size > MOST_ELEMENTS {
            return Node::unknown();
        }
        let (mut children, mut text, mut namesakes) = (vec![], String::new(), BTreeMap::new());
        for child in &element.children {
            match child {
                XmlNode::Text(piece) => text += piece,
                XmlNode::Element(inner) => {
                    let earlier = namesakes.entry(&inner.name).or_insert(0);
                    children.push((
                        Key::Element(inner.name.clone(), *earlier),
                        Node::literal_at(inner, depth + 1, size),
                    ));
                    *earlier += 1;
                }
            }
        }
        let mut node = if children.is_empty() { Node::constant(&text) } else { Node::parent(children) };
        if !node.children.is_empty() && !super::scalar::trim(&text).is_empty() {
            // Mixed content is valid for few types, and validation must not take it for plain elements.
            node.open = Expr::bool(true);
        }
        for (name, value) in &element.attributes {
            node.children.insert(Key::Attribute(name.clone()), Node::constant(value));
        }
        node
    }

    /// Present only where `condition` holds too.
    pub fn provided(self, condition: Expr) -> Node {
        Node { present: condition.and(self.present), ..self }
    }

    /// A child, which is present only if this node is.
    pub fn child(&self, key: &Key) -> Node {
        self.children.get(key).map_or_else(Node::absent, |child| child.clone().provided(self.present.clone()))
    }

    /// The string value where it is recorded.
    pub fn scalar(&self) -> Scalar {
        self.text.clone().unwrap_or_else(|| Scalar::constant(""))
    }

    /// The element with a text in place of its content, and its attributes as they were.
    pub fn with_content(&self, text: Scalar) -> Node {
        let attributes = self.children.keys().filter(|key| key.is_attribute());
        Node {
            open: self.present.clone().and(self.open.clone()),
            children: attributes.map(|key| (key.clone(), self.child(key))).collect(),
            ..Node::leaf(text)
        }
    }

    pub fn size(&self) -> usize {
        1 + self.children.values().map(Node::size).sum::<usize>()
    }

    pub fn for_each_text(&mut self, visit: &mut impl FnMut(&mut Scalar)) {
        self.text.iter_mut().for_each(&mut *visit);
        self.children.values_mut().for_each(|child| child.for_each_text(visit));
    }
}

impl Choice for Node {
    fn merge(condition: &Expr, mut then: Node, mut otherwise: Node) -> Node {
        let present = choose(condition, then.present.clone(), otherwise.present.clone());
        if then.present.is_false() || otherwise.present.is_false() {
            return Node { present, ..if then.present.is_false() { otherwise } else { then } };
        }
        let keys: BTreeSet<Key> = then.children.keys().chain(otherwise.children.keys()).cloned().collect();
        let merged = |key: Key| {
            let take = |node: &mut Node| node.children.remove(&key).unwrap_or_else(Node::absent);
            let child = Node::merge(condition, take(&mut then), take(&mut otherwise));
            (key, child)
        };
        Node {
            present,
            children: keys.into_iter().map(merged).collect(),
            structured: choose(condition, then.structured, otherwise.structured),
            open: choose(condition, then.open, otherwise.open),
            text: choose(condition, then.text, otherwise.text),
            orders: &then.orders | &otherwise.orders,
        }
    }
}
