//! An arbitrary valid value of a type, made of a step's parameters.

use super::choice::choose;
use super::integer::{Integer, Range, nearest_double};
use super::node::{DEEPEST, Key, MOST_ELEMENTS, Node};
use super::scalar::{Alternatives, Scalar};
use super::schema::{Family, Shape, enumerated, family, substitution_group};
use super::validate::valid_text;
use super::{Data, Effect, Value};
use crate::model::{Expr, Op, Sort};
use crate::process::{DataType, Element, ElementId, Facet, QName, SimpleType, TypeId, TypeKind, XSI};

const NEVER_EMPTY: &str = "date dateTime time duration gYear gYearMonth gMonth gMonthDay gDay QName";

/// Values that are fixed rather than arbitrary, by path.
pub type Pins = [(Vec<Key>, String)];

struct Builder<'a, 'p> {
    data: &'a mut Data<'p>,
    effect: &'a mut Effect,
    hint: &'a str,
    pins: &'a Pins,
    path: Vec<Key>,
    enclosing: Vec<TypeId>,
    elements: usize,
    validity: Vec<Expr>,
}

pub fn nil_attribute() -> Key {
    Key::Attribute(QName::new(XSI, "nil"))
}

/// The values of an enumeration of strings, which other facets may restrict further.
fn members(simple: &SimpleType) -> Option<Vec<String>> {
    let listed = simple.facets.iter().filter_map(|facet| match facet {
        Facet::Enumeration(texts) if family(simple) == Family::String => Some(texts),
        _ => None,
    });
    // Of several enumerations, the shortest is that of the last restriction.
    let texts = listed.min_by_key(|texts| texts.len())?.iter().map(|text| enumerated(simple, text));
    Some(texts.collect())
}

impl Builder<'_, '_> {
    fn param(&mut self, suffix: &str, sort: Sort) -> Expr {
        let path: String = self.path.iter().map(Key::suffix).collect();
        let name = self.data.declarations.fresh(&format!("{}{path} {suffix}", self.hint));
        self.effect.params.push((name.clone(), sort));
        Expr::var(&name)
    }

    fn is_pinned(&self) -> bool {
        self.pins.iter().any(|(path, _)| path.starts_with(&self.path))
    }

    /// An element whose attributes alone are pinned may still be nil or empty.
    fn has_pinned_content(&self) -> bool {
        let mut below = self.pins.iter().filter_map(|(path, _)| path.strip_prefix(&self.path[..]));
        below.any(|rest| !rest.first().is_some_and(Key::is_attribute))
    }

    fn pinned_text(&self) -> Option<Scalar> {
        self.pins.iter().find(|(path, _)| *path == self.path).map(|(_, text)| Scalar::constant(text))
    }

    fn oddity(&mut self, possible: bool, suffix: &str) -> Expr {
        if possible { self.param(suffix, Sort::Bool) } else { Expr::bool(false) }
    }

    fn child(&mut self, key: Key, required: bool, build: impl FnOnce(&mut Self) -> Node) -> (Key, Node) {
        self.path.push(key.clone());
        let node = build(self).provided(!self.oddity(!required && !self.is_pinned(), "missing"));
        self.path.pop();
        (key, node)
    }

    fn value(&mut self, ty: DataType) -> Node {
        let process = self.data.process;
        match ty {
            DataType::Message(message) => Node::parent(process[message].parts.iter().map(|part| {
                self.child(Key::Part(part.name.clone()), true, |builder| builder.value(part.ty))
            })),
            DataType::Element(element) => self.element(element),
            DataType::Type(ty) => self.content(ty),
        }
    }

    fn element(&mut self, id: ElementId) -> Node {
        let process = self.data.process;
        let element = &process[id];
        let mut node = self.content(element.ty);
        node.open = node.open.or(Expr::bool(!element.substitutes.is_empty()));
        let group = substitution_group(process, id);
        let possible = |allows: fn(&Element) -> bool| {
            !self.has_pinned_content() && group.iter().any(|member| allows(&process[*member]))
        };
        let (defaults, nillable) =
            (possible(|it| it.default.is_some() || it.fixed.is_some()), possible(|it| it.nillable));
        let (empty, nil) = (self.oddity(defaults, "empty"), self.oddity(nillable, "nil"));
        node = choose(&empty.or(nil.clone()), node.with_content(Scalar::constant("")), node);
        if !nil.is_false() {
            node.children.insert(nil_attribute(), Node::leaf(Scalar::constant("true")).provided(nil));
        }
        node
    }

    fn content(&mut self, ty: TypeId) -> Node {
        let process = self.data.process;
        let shape = Shape::of(process, ty);
        self.elements += 1;
        let too_much =
            self.enclosing.contains(&ty) || self.path.len() >= DEEPEST || self.elements > MOST_ELEMENTS;
        if too_much && !self.is_pinned() {
            return Node::unknown();
        }
        if shape.opaque {
            return match self.pinned_text() {
                Some(text) => Node::leaf(text),
                None => Node::opaque(Scalar::text(self.param("", Sort::string()))),
            };
        }
        self.enclosing.push(ty);
        let mut node = match shape.text {
            Some(simple) => Node::leaf(self.text(simple)),
            None => Node::parent(shape.fields.iter().map(|field| {
                self.child(field.key(process), field.required, |builder| builder.element(field.element))
            })),
        };
        for attribute in shape.attributes {
            let key = Key::Attribute(attribute.name.clone());
            let build =
                |builder: &mut Self| Node { open: Expr::bool(false), ..builder.content(attribute.ty) };
            node.children.extend([self.child(key, attribute.required, build)]);
        }
        self.enclosing.pop();
        if shape.unordered {
            node.orders = [None].into();
        }
        // With `xsi:type`, an extension of the type may stand in its place.
        let extensible = process[ty].has_derived && !matches!(process[ty].kind, TypeKind::Simple(_));
        Node { open: Expr::bool(shape.open || extensible), ..node }
    }

    /// Chosen by number, since a search for runs does not guess texts. Every number chooses one.
    fn member(&mut self, members: &[String]) -> Scalar {
        fn halve(number: &Expr, first: usize, members: &[String]) -> Expr {
            let (low, high) = members.split_at(members.len() / 2);
            if low.is_empty() {
                return Expr::string(&high[0]);
            }
            let middle = first + low.len();
            Expr::ite(
                number.clone().lt(Expr::int(middle)),
                halve(number, first, low),
                halve(number, middle, high),
            )
        }
        let value = halve(&self.param("choice", Sort::Int), 0, members);
        Scalar::among(value, Alternatives::of(members.iter().cloned()))
    }

    fn text(&mut self, simple: &SimpleType) -> Scalar {
        let integer =
            |builder: &mut Self| Scalar::integer(Integer::new(builder.param("", Sort::Int), Range::ALL));
        let (pinned, members) = (self.pinned_text(), members(simple));
        if let (None, Some(members @ [_, ..])) = (&pinned, members.as_deref()) {
            return self.member(members);
        }
        let text = pinned.unwrap_or_else(|| match family(simple) {
            Family::Integer(..) => integer(self),
            Family::Boolean => Scalar::boolean(self.param("", Sort::Bool)),
            Family::Real => {
                let other = Scalar::among(self.param("as text", Sort::string()), Alternatives::NOT_EMPTY);
                choose(&self.param("is integer", Sort::Bool), integer(self), other)
            }
            Family::Other if NEVER_EMPTY.split(' ').any(|builtin| builtin == simple.builtin) => {
                Scalar::among(self.param("", Sort::string()), Alternatives::NOT_EMPTY)
            }
            Family::Other | Family::String => Scalar::text(self.param("", Sort::string())),
        });
        self.validity.push(valid_text(simple, &text, &mut self.data.library()).maybe);
        text
    }
}

/// Tightens what is known about the parameters in a node by the conjuncts of a guard.
pub fn narrow(node: &mut Node, guard: &Expr) {
    let conjuncts = if *guard.op() == Op::And { guard.args() } else { std::slice::from_ref(guard) };
    node.for_each_text(&mut |scalar| {
        for conjunct in conjuncts {
            let [left, right] = conjunct.args() else { continue };
            if let Some(integer) = scalar.integer.take() {
                let range = bound(conjunct.op(), left, right, &integer.value);
                scalar.integer = Some(integer.assuming(range));
            }
            let is_text = |side: &Expr| {
                let plain = scalar.integer.is_none() && scalar.boolean.is_none();
                plain && scalar.text.as_ref().is_some_and(|text| text.value == *side)
            };
            let other = [(left, right), (right, left)].into_iter().find(|(side, _)| is_text(side));
            if let (Op::Eq, Some(text)) = (conjunct.op(), other.and_then(|(_, other)| other.as_string())) {
                *scalar = Scalar::constant(&text);
            }
        }
    });
}

/// What `left op right` says about `subject`.
fn bound(op: &Op, left: &Expr, right: &Expr, subject: &Expr) -> Range {
    let literal = |side: &Expr, other: &Expr| side.as_int().filter(|_| other == subject).cloned();
    let gap = u8::from(*op == Op::Lt);
    match (op, literal(left, right), literal(right, left)) {
        (Op::Eq, Some(value), _) | (Op::Eq, _, Some(value)) => Range::spanning([nearest_double(&value)]),
        (Op::Lt | Op::Le, Some(low), _) => Range { low: nearest_double(&(low + gap)), ..Range::ALL },
        (Op::Lt | Op::Le, _, Some(high)) => Range { high: nearest_double(&(high - gap)), ..Range::ALL },
        _ => Range::ALL,
    }
}

impl Data<'_> {
    /// The value, and the condition on the new parameters under which it is valid.
    pub(super) fn any_value(
        &mut self,
        effect: &mut Effect,
        ty: DataType,
        hint: &str,
        pins: &Pins,
    ) -> (Node, Expr) {
        let mut builder = Builder {
            data: self,
            effect,
            hint,
            pins,
            path: vec![],
            enclosing: vec![],
            elements: 0,
            validity: vec![],
        };
        let mut node = builder.value(ty);
        let valid = Expr::all(builder.validity);
        narrow(&mut node, &valid);
        (node, valid)
    }

    /// Any valid value of the type.
    pub fn arbitrary(&mut self, effect: &mut Effect, ty: DataType, hint: &str) -> Value {
        let (node, valid) = self.any_value(effect, ty, hint, &[]);
        effect.require(valid);
        Value { ty, node }
    }
}
