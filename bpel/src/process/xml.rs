//! Names and XML values.

use std::fmt;

/// The namespace of executable processes, and of the standard faults and functions.
pub const BPEL: &str = "http://docs.oasis-open.org/wsbpel/2.0/process/executable";
pub const XSD: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// An expanded name. A name in no namespace has the empty one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QName {
    pub namespace: String,
    pub local: String,
}

impl QName {
    pub fn new(namespace: &str, local: &str) -> QName {
        QName { namespace: namespace.into(), local: local.into() }
    }

    pub fn is(&self, namespace: &str, local: &str) -> bool {
        self.namespace == namespace && self.local == local
    }
}

impl fmt::Display for QName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.namespace.as_str() {
            "" => out.write_str(&self.local),
            namespace => write!(out, "{{{namespace}}}{}", self.local),
        }
    }
}

/// Comments and processing instructions are dropped, and adjacent texts joined. White space is kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum XmlNode {
    Text(String),
    Element(XmlElement),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct XmlElement {
    pub name: QName,
    pub attributes: Vec<(QName, String)>,
    pub children: Vec<XmlNode>,
}
