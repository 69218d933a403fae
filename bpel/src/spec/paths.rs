//! Reads the names in an expression: variables, messages, statuses, and paths into them.

use super::expressions::Typed;
use super::names::offering;
use super::tokens::{Parser, Token};
use super::{Message, Path, Port, Root, Status, Step, Subject, Term, Ty};
use crate::data::node::{DEEPEST, Key};
use crate::data::schema::{Family, Shape, family, type_of};
use crate::process::{DataType, Error, Result, ScopeId, VariableId};

/// The names of a request's own.
pub const MEMBERS: [&str; 7] = ["request", "reply", "fault", "replied", "faulted", "unanswered", "count"];

/// What the schema says of the node at a path.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Of(Ty),
    /// A decimal or floating-point number.
    Real,
    Unknown,
    Elements,
}

impl Parser<'_> {
    pub fn reference(&mut self) -> Result<Typed> {
        let first = self.peek(0).clone();
        if self.eat("$") {
            let variable = self.process_variable()?;
            return self.path(Root::Variable(variable), Some(self.process[variable].ty));
        }
        if self.eat("started") || (!self.context.is_constant && self.eat("clock")) {
            self.spec.reads_clock = true;
            return Ok(Typed::Value(
                if first.text == "clock" { Term::Clock } else { Term::Started },
                Ty::Int,
            ));
        }
        if self.context.is_constant {
            return Err(Error::invalid(
                first.span,
                format!("`{}` is not a constant, as is needed here", first.text),
            ));
        }
        if self.context.port.is_some_and(|port| !port.inbound) && self.eat("endpoint") {
            return Ok(Typed::Value(Term::Endpoint, Ty::String));
        }
        if MEMBERS.iter().any(|member| self.sees(0, member)) && !self.names_a_port() {
            let Some(port) = self.context.port else {
                let advice = format!("write a label or an operation before it, as in `name.{}`", first.text);
                return Err(Error::invalid(first.span, format!("no request is at hand here; {advice}")));
            };
            return self.member(Subject::Current, port);
        }
        if self.eat("instance") {
            return self.instance(&first);
        }
        if let Some(index) = self.spec.variables.iter().position(|variable| variable.name == first.text)
            && !self.sees(1, ".")
        {
            self.advance();
            return Ok(Typed::Value(Term::Variable(index), self.spec.variables[index].ty));
        }
        if self.label().is_none() && self.ports_ahead(None).0.is_empty() {
            let is_variable = self.process.variables.iter().any(|variable| variable.name == first.text);
            let advice = if is_variable {
                format!("; the process's variable is `${}`", first.text)
            } else {
                String::new()
            };
            let cause = format!("`{}` is no variable of the spec, label or operation{advice}", first.text);
            return Err(Error::invalid(first.span, cause));
        }
        let (subject, port) = self.subject(None)?;
        self.expect(".")?;
        self.member(subject, port)
    }

    /// An operation may be called `request`. Then `request.count` is its count, and `request.x` the message at hand.
    fn names_a_port(&self) -> bool {
        let (ports, length) = self.ports_ahead(None);
        let has_member = self.sees(length, ".") && MEMBERS.iter().any(|member| self.sees(length + 1, member));
        !ports.is_empty() && has_member && (length == 3 || self.context.port.is_none())
    }

    pub fn label(&self) -> Option<usize> {
        self.spec.entries().iter().position(|entry| entry.label.as_ref() == Some(&self.peek(0).text))
    }

    /// A label or an operation.
    pub fn subject(&mut self, inbound: Option<bool>) -> Result<(Subject, Port)> {
        if let Some(index) = self.label() {
            self.advance();
            return Ok((Subject::Entry(index), self.spec.entries()[index].port));
        }
        self.port(inbound).map(|port| (Subject::Latest(port), port))
    }

    fn only_in_claims(&self, token: &Token) -> Result<&[VariableId]> {
        let cause = "only a claim can mention the instance and its variables, and this is an assumption";
        self.context.variables.as_deref().ok_or_else(|| Error::invalid(token.span, cause))
    }

    fn process_variable(&mut self) -> Result<VariableId> {
        let name = self.name("the name of a variable")?;
        let visible = self.only_in_claims(&name)?;
        if let Some(variable) = visible.iter().find(|variable| self.process[**variable].name == name.text) {
            return Ok(*variable);
        }
        let inner = self.process.variables.iter().any(|it| it.name == name.text && it.scope != ScopeId(0));
        let cause = match inner {
            true => format!(
                "`${}` belongs to an inner scope or a handler, and cannot be seen from here",
                name.text
            ),
            false => {
                let known = offering(
                    "here it has",
                    visible.iter().map(|variable| self.process[*variable].name.as_str()),
                );
                format!("the process has no variable `{}`{known}", name.text)
            }
        };
        Err(Error::invalid(name.span, cause))
    }

    fn instance(&mut self, word: &Token) -> Result<Typed> {
        self.only_in_claims(word)?;
        self.expect(".")?;
        let status = match () {
            () if self.eat("completed") => Status::Completed,
            () if self.eat("exited") => Status::Exited,
            () if self.eat("ended") => Status::Ended,
            () if self.eat("faulted") => self.faulted()?,
            () if self.eat("fault") => {
                return self.path(Root::Message(Subject::Instance, Message::Fault), None);
            }
            () => return self.expected("`completed`, `exited`, `ended`, `faulted` or `fault`"),
        };
        Ok(Typed::Value(Term::Is(Subject::Instance, status), Ty::Bool))
    }

    fn faulted(&mut self) -> Result<Status> {
        if !self.eat("(") {
            return Ok(Status::Faulted(None));
        }
        let names = self.faults()?;
        self.expect(")")?;
        Ok(Status::Faulted(Some(names)))
    }

    fn member(&mut self, subject: Subject, port: Port) -> Result<Typed> {
        if !MEMBERS.iter().any(|member| self.sees(0, member)) {
            return self
                .expected("`request`, `reply`, `fault`, `replied`, `faulted`, `unanswered` or `count`");
        }
        let (word, operation) = (self.advance(), &self.process[port.operation]);
        let refuse = |cause: &str| Err(Error::invalid(word.span, format!("`{}` {cause}", word.text)));
        let elsewhere = subject != Subject::Current;
        let status = match (word.text.as_str(), operation.output) {
            ("count", _) if elsewhere => return Ok(Typed::Value(Term::Count(subject), Ty::Int)),
            ("count", _) => return refuse("needs a label or an operation before it"),
            ("request", _) => {
                return self.path(
                    Root::Message(subject, Message::Request),
                    Some(DataType::Message(operation.input)),
                );
            }
            (_, None) => return refuse(&format!("does not apply, as `{}` is one-way", operation.name)),
            ("reply", Some(output)) if elsewhere || self.context.has_reply => {
                return self.path(Root::Message(subject, Message::Reply), Some(DataType::Message(output)));
            }
            ("fault", _) if elsewhere || self.context.fault.is_some() => {
                let ty = self.context.fault.flatten().filter(|_| !elsewhere);
                return self.path(Root::Message(subject, Message::Fault), ty);
            }
            ("reply" | "fault", _) => return refuse("is not known in this clause"),
            _ if !elsewhere && !self.context.has_status => return refuse("is not known in this clause"),
            ("replied", _) => Status::Replied,
            ("unanswered", _) if port.inbound => Status::Unanswered,
            ("unanswered", _) => return refuse("applies only to requests that the process receives"),
            _ => self.faulted()?,
        };
        Ok(Typed::Value(Term::Is(subject, status), Ty::Bool))
    }

    fn path(&mut self, root: Root, mut ty: Option<DataType>) -> Result<Typed> {
        let mut steps = vec![];
        while self.eat(".") {
            ty = self.step(ty, &mut steps)?;
        }
        if let (Root::Message(_, Message::Fault), Some(DataType::Message(message))) = (root, ty)
            && let [only] = &self.process[message].parts[..]
        {
            steps.push(Step::Key(Key::Part(only.name.clone())));
            ty = Some(only.ty);
        }
        Ok(Typed::Path(Path { root, steps }, self.content(ty)))
    }

    pub fn content(&self, ty: Option<DataType>) -> Content {
        let Some(ty) = ty else { return Content::Unknown };
        let Some(shape) = type_of(self.process, ty).map(|ty| Shape::of(self.process, ty)) else {
            return Content::Elements;
        };
        match shape.text.map(family) {
            Some(Family::Integer(..)) => Content::Of(Ty::Int),
            Some(Family::Boolean) => Content::Of(Ty::Bool),
            Some(Family::Real) => Content::Real,
            Some(Family::String | Family::Other) => Content::Of(Ty::String),
            None if shape.opaque => Content::Unknown,
            None => Content::Elements,
        }
    }

    /// Reads a part, a child or an attribute of a value, and gives its type if that is known.
    pub fn step(&mut self, ty: Option<DataType>, steps: &mut Vec<Step>) -> Result<Option<DataType>> {
        let attribute = self.eat("@");
        let name = self.name("a part, a child element or `@` and an attribute")?;
        if steps.len() >= DEEPEST {
            return Err(Error::unsupported(name.span, format!("a path of more than {DEEPEST} steps")));
        }
        let process = self.process;
        let shape = ty.and_then(|ty| type_of(process, ty)).map(|ty| Shape::of(process, ty));
        let children: Vec<(Key, DataType)> = match (ty, &shape) {
            (Some(DataType::Message(message)), _) => {
                process[message].parts.iter().map(|part| (Key::Part(part.name.clone()), part.ty)).collect()
            }
            (_, Some(shape)) if !shape.opaque => {
                let fields =
                    shape.fields.iter().map(|field| (field.key(process), DataType::Element(field.element)));
                let attributes = shape
                    .attributes
                    .iter()
                    .map(|it| (Key::Attribute(it.name.clone()), DataType::Type(it.ty)));
                fields.chain(attributes).collect()
            }
            _ => {
                steps.push(Step::Local { name: name.text, attribute });
                return Ok(None);
            }
        };
        let siblings = children.iter().filter(|(key, _)| key.is_attribute() == attribute);
        match siblings.clone().filter(|(key, _)| key.local_name() == name.text).collect::<Vec<_>>()[..] {
            [(key, ty)] => {
                steps.push(Step::Key(key.clone()));
                Ok(Some(*ty))
            }
            [] => {
                let what = if attribute {
                    "attribute"
                } else if shape.is_some() {
                    "child"
                } else {
                    "part"
                };
                let known = offering("it has", siblings.map(|(key, _)| key.local_name()));
                let open = shape.is_some_and(|shape| shape.open);
                let advice = if open { "; repeated elements and wildcards are not interpreted" } else { "" };
                Err(Error::invalid(name.span, format!("this has no {what} `{}`{known}{advice}", name.text)))
            }
            _ => Err(Error::unsupported(name.span, format!("the name `{}` in two namespaces", name.text))),
        }
    }
}
