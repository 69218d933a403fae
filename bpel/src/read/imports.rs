//! Follows imports, and indexes what the WSDL and schema documents define.

use super::files::Files;
use super::tree::{Node, trim};
use crate::process::{Error, QName, Result, Span, XSD};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

const WSDL: &str = "http://schemas.xmlsoap.org/wsdl/";
const PARTNER_LINK_TYPES: &str = "http://docs.oasis-open.org/wsbpel/2.0/plnktype";
const PROPERTIES: &str = "http://docs.oasis-open.org/wsbpel/2.0/varprop";

/// Those of XML Schema 1.0, and `test` for the assertions of 1.1, which make a type opaque.
const SCHEMA_ATTRIBUTES: &str = "abstract attributeFormDefault base block blockDefault default elementFormDefault \
    final finalDefault fixed form id itemType maxOccurs memberTypes minOccurs mixed name namespace nillable \
    processContents public ref refer schemaLocation substitutionGroup system targetNamespace test type use \
    value version xpath";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Message,
    PortType,
    PartnerLinkType,
    Property,
    Type,
    Element,
    Attribute,
    Group,
    AttributeGroup,
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Kind::Message => "message",
            Kind::PortType => "port type",
            Kind::PartnerLinkType => "partner link type",
            Kind::Property => "property",
            Kind::Type => "type",
            Kind::Element => "element",
            Kind::Attribute => "attribute",
            Kind::Group => "group",
            Kind::AttributeGroup => "attribute group",
        }
    }
}

/// The settings of the document around a definition.
#[derive(Default, PartialEq, Eq)]
pub struct Home {
    pub namespace: String,
    /// A schema without a namespace that took on that of the schema including it.
    pub adopted: bool,
    pub qualified_elements: bool,
    pub qualified_attributes: bool,
}

#[derive(Clone)]
pub struct Definition {
    pub node: Rc<Node>,
    pub home: Rc<Home>,
}

#[derive(Default)]
pub struct Library {
    pub definitions: BTreeMap<(Kind, QName), Definition>,
    /// By the property, and by the message, type or element that has it.
    pub aliases: BTreeMap<(QName, Kind, QName), Rc<Node>>,
    /// For the head of each substitution group, its members.
    pub substitutes: BTreeMap<QName, Vec<QName>>,
    /// The types from which named types are derived.
    pub bases: BTreeSet<QName>,
    /// Namespaces imported from somewhere other than a local file, with that place.
    remote: BTreeMap<String, String>,
    /// Namespaces imported without a location.
    unlocated: BTreeSet<String>,
    /// The documents and inline schemas that were indexed, each with the namespace that it filled.
    indexed: BTreeSet<(Span, String)>,
    /// Documents yet to index, each with the namespace of the schema that includes it.
    pending: VecDeque<(Rc<Node>, Option<String>)>,
}

fn target_namespace(root: &Node) -> &str {
    root.get("targetNamespace").unwrap_or("")
}

impl Library {
    pub fn load(process: &Node, files: &mut Files) -> Result<Library> {
        let mut library = Library::default();
        for import in process.all("import") {
            let import_type = import.required("importType")?;
            let Some(root) = library.follow(import, "location", import.get("namespace"), files)? else {
                continue;
            };
            if root.name.namespace != import_type {
                let message = format!("the document is a `{}`, not of the type {import_type:?}", root.name);
                return Err(Error::rule(13, import.at("importType"), message));
            }
            let found = target_namespace(&root);
            if import.get("namespace").unwrap_or("") != found {
                let rule = if import.has("namespace") { 11 } else { 12 };
                let message = format!("the import must name the document's namespace, {found:?}");
                return Err(Error::rule(rule, import.at("namespace"), message));
            }
            library.pending.push_back((root, None));
        }
        while let Some((root, includer)) = library.pending.pop_front() {
            let adopted = includer.filter(|_| target_namespace(&root).is_empty());
            let home = Home {
                adopted: adopted.is_some(),
                namespace: adopted.unwrap_or_else(|| target_namespace(&root).into()),
                qualified_elements: root.get("elementFormDefault") == Some("qualified"),
                qualified_attributes: root.get("attributeFormDefault") == Some("qualified"),
            };
            if !library.indexed.insert((root.span, home.namespace.clone())) {
                continue;
            }
            match (root.name.namespace.as_str(), root.tag()) {
                (WSDL, "definitions") => library.index_wsdl(&root, Rc::new(home), files)?,
                (XSD, "schema") => library.index_schema(&root, Rc::new(home), files)?,
                _ => {
                    let construct =
                        format!("importing a `{}`; only WSDL 1.1 and XML Schema are read", root.name);
                    return Err(Error::unsupported(root.span, construct));
                }
            }
        }
        Ok(library)
    }

    /// Why a namespace may have definitions that are not here.
    pub fn gap(&self, namespace: &str) -> Option<String> {
        if let Some(location) = self.remote.get(namespace) {
            return Some(format!("{location:?} is not a local file, and is never fetched"));
        }
        let absent = self.unlocated.contains(namespace) && !self.indexed.iter().any(|row| row.1 == namespace);
        absent.then(|| format!("the import of {namespace:?} has no location"))
    }

    fn follow(
        &mut self,
        import: &Node,
        attribute: &str,
        namespace: Option<&str>,
        files: &mut Files,
    ) -> Result<Option<Rc<Node>>> {
        let root = files.follow(import, attribute)?;
        let namespace = namespace.unwrap_or("").to_string();
        match (&root, import.get(attribute)) {
            (None, Some(location)) => _ = self.remote.insert(namespace, location.into()),
            (None, None) => _ = self.unlocated.insert(namespace),
            _ => {}
        }
        Ok(root)
    }

    fn index_wsdl(&mut self, root: &Node, home: Rc<Home>, files: &mut Files) -> Result<()> {
        for node in root.elements() {
            let kind = match (node.name.namespace.as_str(), node.tag()) {
                (WSDL, "import") => {
                    let imported = self.follow(node, "location", node.get("namespace"), files)?;
                    self.pending.extend(imported.map(|root| (root, None)));
                    continue;
                }
                (WSDL, "types") => {
                    let schemas = node.elements().filter(|schema| schema.name.is(XSD, "schema"));
                    self.pending.extend(schemas.map(|schema| (schema.clone(), None)));
                    continue;
                }
                (PROPERTIES, "propertyAlias") => {
                    self.index_alias(node)?;
                    continue;
                }
                (WSDL, "message") => Kind::Message,
                (WSDL, "portType") => {
                    check_port_type(node)?;
                    Kind::PortType
                }
                (PARTNER_LINK_TYPES, "partnerLinkType") => Kind::PartnerLinkType,
                (PROPERTIES, "property") if node.has("type") == node.has("element") => {
                    return Err(Error::rule(19, node.span, "a property needs either `type` or `element`"));
                }
                (PROPERTIES, "property") => Kind::Property,
                // Bindings, services and policies say how messages travel, which a process does not see.
                _ => continue,
            };
            self.define(kind, node, &home)?;
        }
        Ok(())
    }

    fn index_alias(&mut self, node: &Rc<Node>) -> Result<()> {
        let (kind, attribute) = match ["messageType", "part", "type", "element"].map(|name| node.has(name)) {
            [true, true, false, false] => (Kind::Message, "messageType"),
            [false, false, true, false] => (Kind::Type, "type"),
            [false, false, false, true] => (Kind::Element, "element"),
            _ => {
                let message = "a property alias needs `messageType` and `part`, or `type`, or `element`";
                return Err(Error::rule(20, node.span, message));
            }
        };
        let (property, on) = (node.required_qname("propertyName")?, node.required_qname(attribute)?);
        let message = format!("the property `{}` already has an alias for `{}`", property.local, on.local);
        match self.aliases.insert((property, kind, on), node.clone()) {
            Some(_) => Err(Error::rule(22, node.span, message)),
            None => Ok(()),
        }
    }

    fn index_schema(&mut self, root: &Node, home: Rc<Home>, files: &mut Files) -> Result<()> {
        check_schema_attributes(root)?;
        for node in root.children() {
            let kind = match node.tag() {
                "annotation" | "notation" => continue,
                "import" | "include" => {
                    let includer = (node.tag() == "include").then(|| home.namespace.clone());
                    let namespace = includer.as_deref().or(node.get("namespace"));
                    let imported = self.follow(node, "schemaLocation", namespace, files)?;
                    self.pending.extend(imported.map(|root| (root, includer)));
                    continue;
                }
                "redefine" => {
                    return Err(Error::rule(
                        14,
                        node.span,
                        "<redefine> gives a name two conflicting definitions",
                    ));
                }
                "simpleType" | "complexType" => Kind::Type,
                "element" => Kind::Element,
                "attribute" => Kind::Attribute,
                "group" => Kind::Group,
                "attributeGroup" => Kind::AttributeGroup,
                other => return Err(Error::unsupported(node.span, format!("<{other}> in a schema"))),
            };
            self.define(kind, node, &home)?;
        }
        Ok(())
    }

    fn define(&mut self, kind: Kind, node: &Rc<Node>, home: &Rc<Home>) -> Result<()> {
        let name = QName::new(&home.namespace, node.ncname("name")?);
        let definition = Definition { node: node.clone(), home: home.clone() };
        match self.definitions.get(&(kind, name.clone())) {
            // Tools copy one schema into each WSDL document that needs it.
            Some(old) if kind >= Kind::Type && old.home == *home && alike(&old.node, node) => {}
            Some(_) => {
                return Err(Error::rule(
                    14,
                    node.span,
                    format!("the {} `{name}` is defined twice", kind.noun()),
                ));
            }
            None => {
                if let Some(head) = definition.reference("substitutionGroup")? {
                    self.substitutes.entry(head).or_default().push(name.clone());
                }
                if kind == Kind::Type {
                    for derivation in node.children().flat_map(|child| child.children().chain([child])) {
                        self.bases.extend(definition.with(derivation).reference("base")?);
                    }
                }
                self.definitions.insert((kind, name), definition);
            }
        }
        Ok(())
    }
}

impl Definition {
    /// Another element of the same document.
    pub fn with(&self, node: &Rc<Node>) -> Definition {
        Definition { node: node.clone(), home: self.home.clone() }
    }

    pub fn expand(&self, written: &str, span: Span) -> Result<QName> {
        let name = self.node.expand(written, span)?;
        let adopted = self.home.adopted && name.namespace.is_empty();
        Ok(if adopted { QName::new(&self.home.namespace, &name.local) } else { name })
    }

    pub fn reference(&self, attribute: &str) -> Result<Option<QName>> {
        self.node.get(attribute).map(|written| self.expand(written, self.node.at(attribute))).transpose()
    }
}

/// A misspelt `minOccurs`, say, would silently make an element required.
fn check_schema_attributes(node: &Node) -> Result<()> {
    let is_known = |name: &QName| {
        !name.namespace.is_empty() || SCHEMA_ATTRIBUTES.split(' ').any(|known| known == name.local)
    };
    if let Some(stray) = node.attributes.iter().find(|attribute| !is_known(&attribute.name)) {
        return Err(Error::unsupported(stray.span, format!("the attribute `{}` in a schema", stray.name)));
    }
    node.children()
        .filter(|child| child.tag() != "annotation")
        .try_for_each(|child| check_schema_attributes(child))
}

fn check_port_type(port_type: &Node) -> Result<()> {
    let mut names = BTreeSet::new();
    for operation in port_type.all("operation") {
        let name = operation.ncname("name")?;
        if !names.insert(name) {
            return Err(Error::rule(2, operation.span, format!("the operation name `{name}` is overloaded")));
        }
        let first =
            operation.children().map(|child| child.tag()).find(|tag| matches!(*tag, "input" | "output"));
        if first != Some("input") {
            let message = format!(
                "the operation `{name}` must start with an <input>: BPEL has no notification or solicit-response"
            );
            return Err(Error::rule(1, operation.span, message));
        }
    }
    Ok(())
}

/// Whether two schema components say the same, whatever their prefixes and annotations.
fn alike(left: &Node, right: &Node) -> bool {
    fn attributes(node: &Node) -> BTreeMap<&QName, Vec<QName>> {
        let value = |name: &str, value: &str| match name {
            "type" | "ref" | "base" | "itemType" | "memberTypes" | "substitutionGroup" => {
                let expand = |word| node.expand(word, node.span).unwrap_or_else(|_| QName::new("", word));
                trim(value).split(' ').map(expand).collect()
            }
            _ => vec![QName::new("", value)],
        };
        node.attributes.iter().map(|each| (&each.name, value(&each.name.local, &each.value))).collect()
    }
    fn parts(node: &Node) -> Vec<&Rc<Node>> {
        node.children().filter(|child| child.tag() != "annotation").collect()
    }
    let (lefts, rights) = (parts(left), parts(right));
    (left.name == right.name && attributes(left) == attributes(right) && lefts.len() == rights.len())
        && lefts.iter().zip(rights).all(|(left, right)| alike(left, right))
}
