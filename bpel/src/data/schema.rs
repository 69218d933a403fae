//! What the lowering needs to know about schema types.

use super::node::Key;
use super::scalar::collapse;
use crate::process::{
    Attribute, Content, DataType, ElementId, Particle, ParticleTerm, Process, SimpleType, TypeId, TypeKind,
    Variety,
};
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// With its least and greatest value, if any.
    Integer(Option<i128>, Option<i128>),
    /// `decimal`, `float` and `double`.
    Real,
    Boolean,
    /// `string` and what is derived from it, and `anyURI`.
    String,
    /// Dates, binary data, lists, unions and the like: several texts may stand for one value.
    Other,
}

pub fn family(simple: &SimpleType) -> Family {
    let signed = |bits: u32| Family::Integer(Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1));
    let unsigned = |bits: u32| Family::Integer(Some(0), Some((1 << bits) - 1));
    match simple.builtin.as_str() {
        _ if !matches!(simple.variety, Variety::Atomic) => Family::Other,
        "integer" => Family::Integer(None, None),
        "nonNegativeInteger" => Family::Integer(Some(0), None),
        "positiveInteger" => Family::Integer(Some(1), None),
        "nonPositiveInteger" => Family::Integer(None, Some(0)),
        "negativeInteger" => Family::Integer(None, Some(-1)),
        "long" => signed(64),
        "int" => signed(32),
        "short" => signed(16),
        "byte" => signed(8),
        "unsignedLong" => unsigned(64),
        "unsignedInt" => unsigned(32),
        "unsignedShort" => unsigned(16),
        "unsignedByte" => unsigned(8),
        "decimal" | "float" | "double" => Family::Real,
        "boolean" => Family::Boolean,
        "string" | "normalizedString" | "token" | "language" | "Name" | "NCName" | "NMTOKEN" | "ID"
        | "IDREF" | "ENTITY" | "anyURI" => Family::String,
        _ => Family::Other,
    }
}

/// Whether it is `string` or derived from it.
pub fn is_string(simple: &SimpleType) -> bool {
    family(simple) == Family::String && simple.builtin != "anyURI"
}

/// The value that a member of the type's enumeration stands for.
pub fn enumerated(simple: &SimpleType, member: &str) -> String {
    match simple.builtin.as_str() {
        "string" | "normalizedString" => member.into(),
        _ => collapse(member),
    }
}

/// The type of anything but a message.
pub fn type_of(process: &Process, ty: DataType) -> Option<TypeId> {
    match ty {
        DataType::Message(_) => None,
        DataType::Element(element) => Some(process[element].ty),
        DataType::Type(ty) => Some(ty),
    }
}

/// The type of a variable or part that holds a text and no element.
pub fn simple_type(process: &Process, ty: DataType) -> Option<&SimpleType> {
    match ty {
        DataType::Type(ty) => match &process[ty].kind {
            TypeKind::Simple(simple) => Some(simple),
            _ => None,
        },
        _ => None,
    }
}

/// A child element that occurs at most once.
#[derive(Clone, Copy)]
pub struct Field {
    pub element: ElementId,
    pub required: bool,
}

impl Field {
    pub fn key(&self, process: &Process) -> Key {
        Key::Element(process[self.element].name.clone(), 0)
    }
}

/// A type, as far as its values are told apart.
#[derive(Default)]
pub struct Shape<'p> {
    /// The type of its text, if that is all its content.
    pub text: Option<&'p SimpleType>,
    pub attributes: &'p [Attribute],
    pub fields: Vec<Field>,
    /// It may have other children, other attributes or mixed content.
    pub open: bool,
    /// Nothing is known about it.
    pub opaque: bool,
    /// It has a choice or an optional group, so not every selection of the optional fields is valid.
    pub has_groups: bool,
    /// The fields may stand in any order.
    pub unordered: bool,
}

impl<'p> Shape<'p> {
    pub fn of(process: &'p Process, ty: TypeId) -> Shape<'p> {
        let complex = match &process[ty].kind {
            TypeKind::Simple(simple) => return Shape { text: Some(simple), ..Shape::default() },
            TypeKind::Complex(complex) => complex,
            TypeKind::Any | TypeKind::Opaque(_) => {
                return Shape { open: true, opaque: true, ..Shape::default() };
            }
        };
        let open = complex.any_attribute || complex.mixed;
        let mut shape = Shape { attributes: &complex.attributes, open, ..Shape::default() };
        match &complex.content {
            Content::Empty => {}
            Content::Simple(simple) => shape.text = Some(simple),
            Content::Elements(particle) => shape.add_fields(process, particle),
        }
        shape
    }

    fn add_fields(&mut self, process: &Process, content: &Particle) {
        let (mut occurrences, mut wildcard) = (HashMap::new(), false);
        let mut pending = vec![(content, true, false)];
        while let Some((particle, required, repeated)) = pending.pop() {
            if particle.max_occurs == Some(0) {
                continue;
            }
            let required = required && particle.min_occurs > 0;
            let repeated = repeated || particle.max_occurs != Some(1);
            match &particle.term {
                ParticleTerm::Wildcard => wildcard = true,
                ParticleTerm::Element(element) => {
                    self.fields.push(Field { element: *element, required });
                    let group = substitution_group(process, *element);
                    let weight = if repeated || group.len() > 1 { 2 } else { 1 };
                    for member in group {
                        *occurrences.entry(&process[member].name).or_insert(0) += weight;
                    }
                }
                ParticleTerm::Sequence(members)
                | ParticleTerm::Choice(members)
                | ParticleTerm::All(members) => {
                    let is_choice = matches!(particle.term, ParticleTerm::Choice(_)) && members.len() > 1;
                    self.has_groups |= is_choice || !required;
                    self.unordered |= matches!(particle.term, ParticleTerm::All(_));
                    pending.extend(
                        members.iter().rev().map(|member| (member, required && !is_choice, repeated)),
                    );
                }
            }
        }
        // A wildcard may match any field a second time.
        let listed = self.fields.len();
        self.fields.retain(|field| !wildcard && occurrences[&process[field.element].name] == 1);
        self.open |= wildcard || self.fields.len() < listed;
    }
}

/// The element and all that can stand for it.
pub fn substitution_group(process: &Process, head: ElementId) -> Vec<ElementId> {
    let (mut group, mut pending) = (vec![], vec![head]);
    while let Some(element) = pending.pop() {
        if !group.contains(&element) {
            group.push(element);
            pending.extend(&process[element].substitutes);
        }
    }
    group
}
