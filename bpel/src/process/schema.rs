//! XML Schema types and elements, with derivations, groups and references flattened. Types may be recursive.

use super::{ElementId, QName, Span, TypeId};

#[derive(Clone, Debug)]
pub struct Type {
    /// Absent for an anonymous type.
    pub name: Option<QName>,
    /// The user's or built-in type that this one is declared to restrict or extend.
    pub base: Option<TypeId>,
    pub kind: TypeKind,
    /// An imported schema derives a named type from this one, so that `xsi:type` can put that in its place.
    pub has_derived: bool,
    /// For a built-in type, its first use.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Simple(SimpleType),
    Complex(ComplexType),
    /// `xsd:anyType`: any attributes and any content.
    Any,
    /// A type of which nothing is known, and why: its schema is not on disk, say.
    Opaque(String),
}

#[derive(Clone, Debug)]
pub struct SimpleType {
    /// The local name of the nearest built-in ancestor, such as `int`; `anySimpleType` for a list or union.
    pub builtin: String,
    pub variety: Variety,
    /// The facets of every restriction on the way from `builtin`. A valid value meets them all.
    pub facets: Vec<Facet>,
}

#[derive(Clone, Debug)]
pub enum Variety {
    Atomic,
    List(TypeId),
    Union(Vec<TypeId>),
}

/// Values are as the schema spells them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Facet {
    /// One of these values.
    Enumeration(Vec<String>),
    /// One of these regular expressions.
    Pattern(Vec<String>),
    MinInclusive(String),
    MaxInclusive(String),
    MinExclusive(String),
    MaxExclusive(String),
    Length(u64),
    MinLength(u64),
    MaxLength(u64),
    TotalDigits(u64),
    FractionDigits(u64),
    WhiteSpace(String),
}

#[derive(Clone, Debug)]
pub struct ComplexType {
    pub content: Content,
    pub attributes: Vec<Attribute>,
    /// Further attributes are allowed.
    pub any_attribute: bool,
    /// Text may stand between the child elements.
    pub mixed: bool,
}

#[derive(Clone, Debug)]
pub enum Content {
    Empty,
    Simple(SimpleType),
    Elements(Particle),
}

#[derive(Clone, Debug)]
pub struct Particle {
    pub min_occurs: u64,
    /// Absent if unbounded.
    pub max_occurs: Option<u64>,
    pub term: ParticleTerm,
}

#[derive(Clone, Debug)]
pub enum ParticleTerm {
    Element(ElementId),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
    All(Vec<Particle>),
    /// `<xsd:any>`, whatever its namespace constraint.
    Wildcard,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: QName,
    pub ty: TypeId,
    pub required: bool,
    pub default: Option<String>,
    pub fixed: Option<String>,
}

/// A global or local element declaration. A global one has one id, so ids can be compared.
#[derive(Clone, Debug)]
pub struct Element {
    pub name: QName,
    pub ty: TypeId,
    pub nillable: bool,
    pub is_abstract: bool,
    pub default: Option<String>,
    pub fixed: Option<String>,
    /// The head of the substitution group that this element joins.
    pub substitutes_for: Option<ElementId>,
    /// The elements that name this one as their head.
    pub substitutes: Vec<ElementId>,
    /// It has a `key`, `keyref` or `unique` constraint, which is not recorded.
    pub has_identity_constraints: bool,
    pub span: Span,
}
