//! What the WSDL documents declare.

use super::{
    AliasId, Declarations, ElementId, Expression, MessageId, PropertyId, QName, Span, TypeId, XmlElement,
};

/// The type of a variable, a message part or a property. Only a variable can be a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DataType {
    Message(MessageId),
    Element(ElementId),
    Type(TypeId),
}

#[derive(Clone, Debug)]
pub struct Message {
    pub name: QName,
    /// A `part: usize` anywhere in the process is a position in this list.
    pub parts: Vec<Part>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub name: String,
    pub ty: DataType,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub name: String,
    pub port_type: QName,
    pub input: MessageId,
    /// Absent if the operation is one-way.
    pub output: Option<MessageId>,
    /// Each fault's name is in the namespace of the port type.
    pub faults: Vec<(QName, MessageId)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Property {
    pub name: QName,
    pub ty: DataType,
    pub span: Span,
}

/// Where values of one type keep a property.
#[derive(Clone, Debug)]
pub struct PropertyAlias {
    pub property: PropertyId,
    pub on: DataType,
    /// Present exactly if `on` is a message.
    pub part: Option<usize>,
    /// Its context node is the part or the variable.
    pub query: Option<Expression>,
    pub span: Span,
}

/// A style sheet that `bpel:doXslTransform` names.
#[derive(Clone, Debug)]
pub struct Stylesheet {
    pub location: String,
    pub content: StylesheetContent,
}

#[derive(Clone, Debug)]
pub enum StylesheetContent {
    /// No such file lies next to the process.
    Missing,
    /// The location is not a file's path, so only the engine knows what it finds there.
    Elsewhere,
    /// The file is not well-formed XML.
    Malformed,
    /// The document element, not checked to be XSLT.
    Document(XmlElement),
}

impl Declarations {
    /// The alias of a property for a type, if the process uses it.
    pub fn alias(&self, property: PropertyId, on: DataType) -> Option<AliasId> {
        self.aliases.iter().position(|alias| alias.property == property && alias.on == on).map(AliasId)
    }
}
