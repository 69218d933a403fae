//! Reads the elements that hold XPath, and binds its variables and BPEL's functions.

use super::catalog::add;
use super::reader::Reader;
use super::tree::{Node, trim};
use crate::process::*;
use crate::xpath::{self, Names};

const XPATH1: &str = "urn:oasis:names:tc:wsbpel:2.0:sublang:xpath1.0";
const XPATH2: &str = "urn:oasis:names:tc:wsbpel:2.0:sublang:xpath2.0";
/// What drafts of the standard called XPath 1.0, and editors still write.
const XPATH1_RECOMMENDATION: &str = "http://www.w3.org/TR/1999/REC-xpath-19991116";

/// Where an expression stands, which decides what its names can mean.
pub enum Place<'a, 'files, 'store> {
    Process(&'a mut Reader<'files, 'store>),
    /// With the incoming links.
    Join(&'a Reader<'files, 'store>, &'a [LinkId]),
    Alias,
}

/// Whether an attribute, or else the default, says XPath 2.0 and not 1.0.
pub fn is_xpath2(node: &Node, attribute: &str, default: bool) -> Result<bool> {
    match node.get(attribute) {
        None => Ok(default),
        Some(XPATH1 | XPATH1_RECOMMENDATION) => Ok(false),
        Some(XPATH2) => Ok(true),
        Some(other) => {
            Err(Error::unsupported(node.at(attribute), format!("the language {other:?} (rule SA00004)")))
        }
    }
}

pub fn read(node: &Node, place: Place) -> Result<Expression> {
    let reader = match &place {
        Place::Process(reader) => Some(&**reader),
        Place::Join(reader, _) => Some(*reader),
        Place::Alias => None,
    };
    let declared_xpath2 = match node.tag() {
        "query" => is_xpath2(node, "queryLanguage", reader.is_some_and(|reader| reader.xpath2_queries))?,
        _ => is_xpath2(node, "expressionLanguage", reader.is_some_and(|reader| reader.xpath2_expressions))?,
    };
    let (whole, span) = node.text();
    let text = trim(&whole);
    let span = span.map_or(node.span, |span| match reader {
        Some(reader) => without_blanks(span, &reader.files.sources[span.file].text),
        None => span,
    });
    let root = xpath::parse(text, span, declared_xpath2, &mut Bindings { node, span, place })?;
    Ok(Expression { root, text: text.into(), declared_xpath2, span })
}

fn without_blanks(span: Span, source: &str) -> Span {
    let Some(text) = source.get(span.start..span.end) else { return span };
    let start = span.end - text.trim_start().len();
    Span { start, end: start + text.trim().len(), ..span }
}

struct Bindings<'a, 'files, 'store> {
    node: &'a Node,
    span: Span,
    place: Place<'a, 'files, 'store>,
}

impl Names for Bindings<'_, '_, '_> {
    fn namespace(&self, prefix: &str) -> Option<String> {
        self.node.namespace(prefix).map(String::from)
    }

    fn variable(&mut self, name: &str) -> Result<Expr> {
        let span = self.span;
        match &self.place {
            _ if name.contains(':') => {
                Err(Error::unsupported(span, format!("the extension variable `${name}`")))
            }
            Place::Alias => Err(Error::rule(29, span, format!("a property alias cannot use `${name}`"))),
            Place::Join(reader, links) => {
                match links.iter().find(|&&link| reader.tables()[link].name == name) {
                    Some(&link) => Ok(Expr::Link(link)),
                    None => Err(Error::rule(
                        73,
                        span,
                        format!("`${name}` is not an incoming link of this activity"),
                    )),
                }
            }
            Place::Process(reader) => reader.reference(name, span),
        }
    }

    fn call(&mut self, name: QName, written: &str, arguments: Vec<Expr>) -> Result<Expr> {
        let span = self.span;
        if !name.is(BPEL, "getVariableProperty") && !name.is(BPEL, "doXslTransform") {
            return Err(Error::unsupported(span, format!("the function `{written}`")));
        }
        match &mut self.place {
            Place::Alias => Err(Error::rule(29, span, format!("a property alias cannot call `{written}`"))),
            Place::Join(..) => {
                Err(Error::rule(28, span, format!("a join condition cannot call `{written}`")))
            }
            Place::Process(reader) if name.local == "doXslTransform" => {
                reader.transform(self.node, arguments, span)
            }
            Place::Process(reader) => {
                let [Expr::String(variable), Expr::String(property)] = &arguments[..] else {
                    return Err(Error::rule(30, span, format!("`{written}` takes two quoted strings")));
                };
                let property =
                    self.node.expand(property, span).map_err(|e| Error::rule(31, span, e.message))?;
                let variable = reader.variable(variable, span)?;
                Ok(Expr::Property { variable, alias: reader.alias(variable, &property, span)? })
            }
        }
    }
}

impl Reader<'_, '_> {
    pub fn expression(&mut self, node: &Node) -> Result<Expression> {
        read(node, Place::Process(self))
    }

    pub fn required_expression(&mut self, parent: &Node, tag: &str) -> Result<Expression> {
        self.expression(parent.required_child(tag)?)
    }

    pub fn optional_expression(&mut self, parent: &Node, tag: &str) -> Result<Option<Expression>> {
        parent.child(tag).map(|node| self.expression(node)).transpose()
    }

    pub fn alias(&mut self, variable: VariableId, property: &QName, span: Span) -> Result<AliasId> {
        let property = self.catalog.property(property, span)?;
        self.catalog.alias(property, self.tables()[variable].ty, 21, span)
    }

    /// The position of a part in a variable's message.
    pub fn part(&self, variable: VariableId, part: &str, span: Span) -> Result<usize> {
        let Variable { name, ty, .. } = &self.tables()[variable];
        match *ty {
            DataType::Message(message) => {
                self.catalog.part(message, part).map_err(|e| Error::invalid(span, e))
            }
            _ => Err(Error::rule(34, span, format!("`{name}` is not a message, so it has no part `{part}`"))),
        }
    }

    fn reference(&self, written: &str, span: Span) -> Result<Expr> {
        let (name, part) = written.split_once('.').map_or((written, None), |(name, part)| (name, Some(part)));
        let variable = self.variable(name, span)?;
        if part.is_none() && matches!(self.tables()[variable].ty, DataType::Message(_)) {
            return Err(Error::invalid(
                span,
                format!("XPath sees only the parts of a message: write `${name}.part`"),
            ));
        }
        Ok(Expr::Variable { variable, part: part.map(|part| self.part(variable, part, span)).transpose()? })
    }

    fn transform(&mut self, node: &Node, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        let mut arguments = arguments.into_iter();
        let (Some(Expr::String(location)), Some(source)) = (arguments.next(), arguments.next()) else {
            return Err(Error::rule(39, span, "`doXslTransform` takes a quoted location and a source"));
        };
        let mut parameters = vec![];
        while let Some(name) = arguments.next() {
            let unpaired = || Error::rule(40, span, "the parameters of a style sheet come in pairs");
            let value = arguments.next().ok_or_else(unpaired)?;
            let name = match name {
                Expr::String(name) if xpath::is_ncname(&name) => Some(QName::new("", &name)),
                Expr::String(name) => node.expand(&name, span).ok(),
                _ => None,
            };
            let unnamed =
                || Error::rule(41, span, "a parameter of a style sheet is named by a quoted qualified name");
            parameters.push((name.ok_or_else(unnamed)?, value));
        }
        Ok(Expr::Transform {
            stylesheet: self.stylesheet(location, span)?,
            source: source.into(),
            parameters,
        })
    }

    fn stylesheet(&mut self, location: String, span: Span) -> Result<StylesheetId> {
        if let Some(id) = self.tables().stylesheets.iter().position(|known| known.location == location) {
            return Ok(StylesheetId(id));
        }
        let content = match self.files.locate(&location, span).map(|path| self.files.load(&path)) {
            None => StylesheetContent::Elsewhere,
            Some(Ok(Ok(root))) => StylesheetContent::Document(root.to_value()),
            Some(Ok(Err(error))) if error.kind == ErrorKind::Unsupported => return Err(error),
            Some(Ok(Err(_))) => StylesheetContent::Malformed,
            Some(Err(cause)) if cause.kind() == std::io::ErrorKind::NotFound => StylesheetContent::Missing,
            Some(Err(cause)) => return Err(Error::invalid(span, format!("cannot read {location}: {cause}"))),
        };
        let problem = match content {
            StylesheetContent::Missing => Some(("was not found", "xsltStylesheetNotFound")),
            StylesheetContent::Malformed => Some(("is not well-formed XML", "subLanguageExecutionFault")),
            StylesheetContent::Elsewhere | StylesheetContent::Document(_) => None,
        };
        if let Some((problem, fault)) = problem {
            let warning = format!("The style sheet {location:?} {problem}, so using it raises {fault}.");
            self.catalog.warnings.push((span, warning));
        }
        Ok(StylesheetId(add(&mut self.catalog.tables.stylesheets, Stylesheet { location, content })))
    }
}
