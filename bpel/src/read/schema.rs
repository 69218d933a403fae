//! Resolves XML Schema components into the process's tables.

use super::catalog::{Catalog, add};
use super::files::PROCESS_FILE;
use super::imports::{Definition, Kind};
use super::tree::Node;
use crate::process::*;
use std::collections::BTreeMap;

const BUILTINS: &str = "anySimpleType string boolean decimal float double duration dateTime time date gYearMonth \
    gYear gMonthDay gDay gMonth hexBinary base64Binary anyURI QName NOTATION normalizedString token language \
    NMTOKEN NMTOKENS Name NCName ID IDREF IDREFS ENTITY ENTITIES integer nonPositiveInteger negativeInteger long \
    int short byte nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte positiveInteger";
/// For derivations, groups and nested particles together. It also ends circular definitions.
const MAX_DEPTH: usize = 64;
/// Groups that use groups can multiply without bound.
const MAX_COMPONENTS: usize = 500_000;

/// A type gets its id when it is named and its content later, so that recursive types need no recursion here.
#[derive(Default)]
pub struct Backlog {
    types: BTreeMap<TypeId, Definition>,
    /// Global elements whose substitution groups are yet to be listed.
    heads: Vec<ElementId>,
    /// Types whose content is being worked out.
    open: Vec<TypeId>,
    depth: usize,
    components: usize,
}

fn simple(builtin: &str, variety: Variety) -> SimpleType {
    SimpleType { builtin: builtin.into(), variety, facets: vec![] }
}

fn unknown(node: &Node) -> Error {
    Error::unsupported(node.span, format!("<{}> at this place in a schema", node.tag()))
}

fn boolean(node: &Node, name: &str) -> Result<bool> {
    Ok(node.choice(name, &[("true", true), ("1", true), ("false", false), ("0", false)])? == Some(true))
}

fn count(node: &Node, name: &str) -> Result<Option<u64>> {
    let wrong = |_| Error::invalid(node.at(name), format!("`{name}` must be a count"));
    node.get(name).map(|digits| digits.parse().map_err(wrong)).transpose()
}

fn verbatim(node: &Node, name: &str) -> Option<String> {
    node.attribute(name).map(|attribute| attribute.value.clone())
}

/// The children that are not annotations.
fn parts(parent: &Definition) -> impl Iterator<Item = Definition> {
    parent.node.children().filter(|child| child.tag() != "annotation").map(|child| parent.with(child))
}

fn size(particle: &Particle) -> usize {
    match &particle.term {
        ParticleTerm::Sequence(items) | ParticleTerm::Choice(items) | ParticleTerm::All(items) => {
            1 + items.iter().map(size).sum::<usize>()
        }
        _ => 1,
    }
}

fn facet_count(simple: &SimpleType) -> usize {
    let count = |facet: &Facet| match facet {
        Facet::Enumeration(values) | Facet::Pattern(values) => values.len(),
        _ => 1,
    };
    simple.facets.iter().map(count).sum()
}

impl Catalog {
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Catalog) -> Result<T>) -> Result<T> {
        if self.backlog.depth == MAX_DEPTH {
            return Err(Error::unsupported(
                span,
                format!("a definition that is circular or over {MAX_DEPTH} deep"),
            ));
        }
        self.spend(1, span)?;
        self.backlog.depth += 1;
        let result = work(self);
        self.backlog.depth -= 1;
        result
    }

    fn spend(&mut self, components: usize, span: Span) -> Result<()> {
        self.backlog.components += components;
        match self.backlog.components > MAX_COMPONENTS {
            true => {
                Err(Error::unsupported(span, format!("schemas of more than {MAX_COMPONENTS} components")))
            }
            false => Ok(()),
        }
    }

    fn new_type(&mut self, name: Option<QName>, kind: TypeKind, span: Span) -> TypeId {
        let has_derived = name.as_ref().is_some_and(|name| self.library.bases.contains(name));
        TypeId(add(&mut self.tables.types, Type { name, base: None, kind, has_derived, span }))
    }

    fn postpone(&mut self, name: Option<QName>, definition: Definition) -> TypeId {
        let id = self.new_type(name, TypeKind::Any, definition.node.span);
        self.backlog.types.insert(id, definition);
        id
    }

    pub fn named_type(&mut self, name: &QName, span: Span) -> Result<TypeId> {
        let key = (Kind::Type, name.clone());
        if let Some(&id) = self.known.get(&key) {
            return Ok(TypeId(id));
        }
        let named = Some(name.clone());
        let id = if name.is(XSD, "anyType") {
            self.new_type(named, TypeKind::Any, span)
        } else if name.namespace == XSD && BUILTINS.split(' ').any(|builtin| builtin == name.local) {
            self.new_type(named, TypeKind::Simple(simple(&name.local, Variety::Atomic)), span)
        } else {
            match self.find(Kind::Type, name, span) {
                Ok(definition) => self.postpone(named, definition),
                Err(error) => self.opaque(named, error, span)?,
            }
        };
        self.known.insert(key, id.0);
        Ok(id)
    }

    /// The type of something whose definition was not found. Only the process itself must not name such a thing.
    fn opaque(&mut self, name: Option<QName>, error: Error, span: Span) -> Result<TypeId> {
        let kind = if error.kind != ErrorKind::Unsupported && span.file != PROCESS_FILE {
            self.warnings.push((span, format!("Nothing is known of these values, as {}.", error.message)));
            TypeKind::Opaque(error.message)
        } else {
            opaque_kind(error)?
        };
        Ok(self.new_type(name, kind, span))
    }

    /// Works out every type that has been named so far.
    pub fn finish_types(&mut self) -> Result<()> {
        loop {
            if let Some(&id) = self.backlog.types.keys().next() {
                self.finish(id)?;
            } else if let Some(head) = self.backlog.heads.pop() {
                let Element { name, span, .. } = self.tables[head].clone();
                for member in self.library.substitutes.get(&name).cloned().unwrap_or_default() {
                    let member = self.global_element(&member, span)?;
                    self.tables.elements[head.0].substitutes.push(member);
                }
            } else {
                return Ok(());
            }
        }
    }

    fn finish(&mut self, id: TypeId) -> Result<()> {
        if self.backlog.open.contains(&id) {
            return Err(Error::invalid(self.tables[id].span, "the type is derived from itself"));
        }
        let Some(definition) = self.backlog.types.remove(&id) else { return Ok(()) };
        self.backlog.open.push(id);
        let kind = self.nested(definition.node.span, |catalog| match definition.node.tag() {
            "simpleType" => catalog.simple_type(id, &definition).map(TypeKind::Simple),
            _ => catalog.complex_type(id, &definition).map(TypeKind::Complex),
        });
        self.backlog.open.pop();
        self.tables.types[id.0].kind = kind.or_else(opaque_kind)?;
        Ok(())
    }

    /// The type that an attribute names, or else the one written inline.
    fn type_of(&mut self, holder: &Definition, attribute: &str) -> Result<Option<TypeId>> {
        if let Some(name) = holder.reference(attribute)? {
            return self.named_type(&name, holder.node.at(attribute)).map(Some);
        }
        let inline = parts(holder).find(|part| matches!(part.node.tag(), "simpleType" | "complexType"));
        Ok(inline.map(|inline| self.postpone(None, inline)))
    }

    /// Records the base of `id`, and returns its content.
    fn base(&mut self, id: TypeId, derivation: &Definition) -> Result<TypeKind> {
        let base = self.type_of(derivation, "base")?.ok_or_else(|| derivation.node.lacks("base"))?;
        self.finish(base)?;
        self.tables.types[id.0].base = Some(base);
        let inherited = match &self.tables[base].kind {
            TypeKind::Opaque(cause) => return Err(Error::unsupported(derivation.node.span, cause)),
            TypeKind::Simple(simple) => facet_count(simple),
            TypeKind::Complex(complex) => {
                complex.attributes.len()
                    + match &complex.content {
                        Content::Empty => 0,
                        Content::Simple(simple) => facet_count(simple),
                        Content::Elements(particle) => size(particle),
                    }
            }
            TypeKind::Any => 0,
        };
        self.spend(inherited, derivation.node.span)?;
        Ok(self.tables[base].kind.clone())
    }

    fn simple_type(&mut self, id: TypeId, definition: &Definition) -> Result<SimpleType> {
        let derivation = parts(definition).next().ok_or_else(|| unknown(&definition.node))?;
        let node = &derivation.node;
        match node.tag() {
            "restriction" => match self.base(id, &derivation)? {
                TypeKind::Simple(base) => restrict(base, &derivation),
                _ => Err(Error::invalid(node.span, "a simple type must restrict a simple type")),
            },
            "list" => {
                let item = self.type_of(&derivation, "itemType")?.ok_or_else(|| node.lacks("itemType"))?;
                self.finish(item)?;
                Ok(simple("anySimpleType", Variety::List(item)))
            }
            "union" => {
                let mut members = vec![];
                for written in node.get("memberTypes").unwrap_or("").split_ascii_whitespace() {
                    members.push(self.named_type(&derivation.expand(written, node.span)?, node.span)?);
                }
                members.extend(
                    node.all("simpleType").map(|inline| self.postpone(None, derivation.with(inline))),
                );
                members.iter().try_for_each(|&member| self.finish(member))?;
                Ok(simple("anySimpleType", Variety::Union(members)))
            }
            _ => Err(unknown(node)),
        }
    }

    fn complex_type(&mut self, id: TypeId, definition: &Definition) -> Result<ComplexType> {
        let mixed = boolean(&definition.node, "mixed")?;
        let mut ty = ComplexType { content: Content::Empty, attributes: vec![], any_attribute: false, mixed };
        let Some(wrapper) = parts(definition).find(|part| part.node.tag().ends_with("Content")) else {
            self.members(definition, &mut ty)?;
            return Ok(ty);
        };
        let derivation = parts(&wrapper).next().ok_or_else(|| unknown(&wrapper.node))?;
        let extends = derivation.node.tag() == "extension";
        if wrapper.node.has("mixed") {
            ty.mixed = boolean(&wrapper.node, "mixed")?;
        }
        match self.base(id, &derivation)? {
            TypeKind::Simple(base) => ty.content = Content::Simple(base),
            TypeKind::Complex(base) if extends => ty = ComplexType { mixed: ty.mixed || base.mixed, ..base },
            TypeKind::Complex(base) => {
                ty.attributes = base.attributes;
                if let Content::Simple(_) = base.content {
                    ty.content = base.content;
                }
            }
            _ if extends => {
                return Err(Error::unsupported(derivation.node.span, "an extension of `anyType`"));
            }
            _ => {}
        }
        match (wrapper.node.tag(), derivation.node.tag(), &ty.content) {
            ("simpleContent", "restriction", Content::Simple(base))
                if derivation.node.child("simpleType").is_none() =>
            {
                ty.content = Content::Simple(restrict(base.clone(), &derivation)?);
                for part in parts(&derivation).filter(|part| is_attribute_use(&part.node)) {
                    self.attribute_use(&part, &mut ty)?;
                }
            }
            ("simpleContent", "extension", Content::Simple(_))
            | ("complexContent", "extension" | "restriction", _) => {
                self.members(&derivation, &mut ty)?;
            }
            _ => return Err(unknown(&derivation.node)),
        }
        Ok(ty)
    }

    /// Adds the particle and the attributes within `holder` to those that `ty` has.
    fn members(&mut self, holder: &Definition, ty: &mut ComplexType) -> Result<()> {
        for part in parts(holder) {
            if is_attribute_use(&part.node) {
                self.attribute_use(&part, ty)?;
                continue;
            }
            let own = self.particle(&part)?;
            ty.content = Content::Elements(match std::mem::replace(&mut ty.content, Content::Empty) {
                Content::Empty => own,
                Content::Elements(inherited) => concatenate(inherited, own),
                Content::Simple(_) => return Err(unknown(&part.node)),
            });
        }
        Ok(())
    }

    fn particle(&mut self, definition: &Definition) -> Result<Particle> {
        let node = &definition.node;
        let term = self.nested(node.span, |catalog| {
            let mut items = || parts(definition).map(|part| catalog.particle(&part)).collect::<Result<_>>();
            Ok(match (node.tag(), definition.reference("ref")?) {
                ("sequence", None) => ParticleTerm::Sequence(items()?),
                ("choice", None) => ParticleTerm::Choice(items()?),
                ("all", None) => ParticleTerm::All(items()?),
                ("any", None) => ParticleTerm::Wildcard,
                ("element", Some(name)) => {
                    ParticleTerm::Element(catalog.global_element(&name, node.at("ref"))?)
                }
                ("element", None) => {
                    let name = local_name(definition, definition.home.qualified_elements)?;
                    ParticleTerm::Element(catalog.element(name, definition)?)
                }
                ("group", Some(name)) => {
                    let group = catalog.find(Kind::Group, &name, node.at("ref"))?;
                    let model = parts(&group).next().ok_or_else(|| unknown(&group.node))?;
                    catalog.particle(&model)?.term
                }
                _ => return Err(unknown(node)),
            })
        })?;
        let max_occurs = match node.get("maxOccurs") {
            Some("unbounded") => None,
            _ => count(node, "maxOccurs")?.or(Some(1)),
        };
        Ok(Particle { min_occurs: count(node, "minOccurs")?.unwrap_or(1), max_occurs, term })
    }

    fn attribute_use(&mut self, used: &Definition, ty: &mut ComplexType) -> Result<()> {
        let node = &used.node;
        let (name, declared) = match (node.tag(), used.reference("ref")?) {
            ("anyAttribute", _) => {
                ty.any_attribute = true;
                return Ok(());
            }
            ("attributeGroup", Some(name)) => {
                let group = self.find(Kind::AttributeGroup, &name, node.at("ref"))?;
                return self.nested(node.span, |catalog| {
                    parts(&group).try_for_each(|part| catalog.attribute_use(&part, ty))
                });
            }
            ("attribute", Some(name)) => (name.clone(), self.find(Kind::Attribute, &name, node.at("ref"))?),
            ("attribute", None) => (local_name(used, used.home.qualified_attributes)?, used.clone()),
            _ => return Err(unknown(node)),
        };
        self.spend(1 + ty.attributes.len() / 16, node.span)?;
        ty.attributes.retain(|inherited| inherited.name != name);
        if node.get("use") != Some("prohibited") {
            let value = |name| verbatim(node, name).or_else(|| verbatim(&declared.node, name));
            ty.attributes.push(Attribute {
                name,
                ty: match self.type_of(&declared, "type")? {
                    Some(ty) => ty,
                    None => self.named_type(&QName::new(XSD, "anySimpleType"), node.span)?,
                },
                required: node.get("use") == Some("required"),
                default: value("default"),
                fixed: value("fixed"),
            });
        }
        Ok(())
    }

    pub fn global_element(&mut self, name: &QName, span: Span) -> Result<ElementId> {
        let key = (Kind::Element, name.clone());
        if let Some(&id) = self.known.get(&key) {
            return Ok(ElementId(id));
        }
        let id = match self.find(Kind::Element, name, span) {
            Ok(definition) => self.nested(span, |catalog| catalog.element(name.clone(), &definition))?,
            Err(error) => {
                let ty = self.opaque(None, error, span)?;
                ElementId(add(&mut self.tables.elements, plain_element(name.clone(), ty, span)))
            }
        };
        self.known.insert(key, id.0);
        self.backlog.heads.push(id);
        Ok(id)
    }

    fn element(&mut self, name: QName, definition: &Definition) -> Result<ElementId> {
        let node = &definition.node;
        if let Some(alternative) = node.child("alternative") {
            return Err(unknown(alternative));
        }
        let head = definition.reference("substitutionGroup")?;
        let head = head.map(|head| self.global_element(&head, node.at("substitutionGroup"))).transpose()?;
        let ty = match self.type_of(definition, "type")?.or(head.map(|head| self.tables[head].ty)) {
            Some(ty) => ty,
            None => self.named_type(&QName::new(XSD, "anyType"), node.span)?,
        };
        let element = Element {
            nillable: boolean(node, "nillable")?,
            is_abstract: boolean(node, "abstract")?,
            default: verbatim(node, "default"),
            fixed: verbatim(node, "fixed"),
            substitutes_for: head,
            has_identity_constraints: ["key", "keyref", "unique"].iter().any(|tag| node.child(tag).is_some()),
            ..plain_element(name, ty, node.span)
        };
        Ok(ElementId(add(&mut self.tables.elements, element)))
    }
}

/// What is merely unsupported in a type matters only if the process looks into its values.
fn opaque_kind(error: Error) -> Result<TypeKind> {
    match error.kind {
        ErrorKind::Unsupported => {
            Ok(TypeKind::Opaque(error.message.trim_start_matches("unsupported: ").into()))
        }
        ErrorKind::Invalid { .. } => Err(error),
    }
}

fn plain_element(name: QName, ty: TypeId, span: Span) -> Element {
    Element {
        name,
        ty,
        nillable: false,
        is_abstract: false,
        default: None,
        fixed: None,
        substitutes_for: None,
        substitutes: vec![],
        has_identity_constraints: false,
        span,
    }
}

fn is_attribute_use(node: &Node) -> bool {
    matches!(node.tag(), "attribute" | "attributeGroup" | "anyAttribute")
}

fn local_name(declaration: &Definition, qualified_by_default: bool) -> Result<QName> {
    let form = declaration.node.choice("form", &[("qualified", true), ("unqualified", false)])?;
    let namespace = if form.unwrap_or(qualified_by_default) { &declaration.home.namespace } else { "" };
    Ok(QName::new(namespace, declaration.node.ncname("name")?))
}

/// One sequence, so that a long chain of extensions does not nest.
fn concatenate(first: Particle, second: Particle) -> Particle {
    let items = [first, second].into_iter().flat_map(|particle| match particle {
        Particle { min_occurs: 1, max_occurs: Some(1), term: ParticleTerm::Sequence(items) } => items,
        other => vec![other],
    });
    Particle { min_occurs: 1, max_occurs: Some(1), term: ParticleTerm::Sequence(items.collect()) }
}

fn restrict(mut ty: SimpleType, restriction: &Definition) -> Result<SimpleType> {
    let (mut values, mut patterns) = (vec![], vec![]);
    for Definition { node, .. } in parts(restriction) {
        if node.tag() == "simpleType" || is_attribute_use(&node) {
            continue;
        }
        let bound = || node.required("value").map(String::from);
        let number = || count(&node, "value")?.ok_or_else(|| node.lacks("value"));
        let exact = || verbatim(&node, "value").ok_or_else(|| node.lacks("value"));
        match node.tag() {
            "enumeration" => values.push(exact()?),
            "pattern" => patterns.push(exact()?),
            tag => ty.facets.push(match tag {
                "minInclusive" => Facet::MinInclusive(bound()?),
                "maxInclusive" => Facet::MaxInclusive(bound()?),
                "minExclusive" => Facet::MinExclusive(bound()?),
                "maxExclusive" => Facet::MaxExclusive(bound()?),
                "length" => Facet::Length(number()?),
                "minLength" => Facet::MinLength(number()?),
                "maxLength" => Facet::MaxLength(number()?),
                "totalDigits" => Facet::TotalDigits(number()?),
                "fractionDigits" => Facet::FractionDigits(number()?),
                "whiteSpace" => Facet::WhiteSpace(bound()?),
                _ => return Err(unknown(&node)),
            }),
        }
    }
    ty.facets.extend((!values.is_empty()).then_some(Facet::Enumeration(values)));
    ty.facets.extend((!patterns.is_empty()).then_some(Facet::Pattern(patterns)));
    Ok(ty)
}
