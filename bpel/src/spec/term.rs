//! The spec's expressions, with names resolved and conversions spelt out.

use super::Port;
use crate::data::node::Key;
use crate::process::{QName, VariableId};
use num_bigint::BigInt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ty {
    Bool,
    Int,
    String,
}

#[derive(Clone, Debug)]
pub enum Term {
    Bool(bool),
    Int(BigInt),
    String(String),
    /// One of the spec's own.
    Variable(usize),
    Started,
    Clock,
    Endpoint,
    /// The text at a path, read as this type.
    Read(Path, Ty),
    /// Whether there is a node at the path.
    Present(Path),
    /// Whether two decimal or floating-point numbers are equal.
    SameNumber(Path, Path),
    Is(Subject, Status),
    Count(Subject),
    Not(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
    If(Box<[Term; 3]>),
    Defined(Box<Term>),
    /// The integer that a string spells.
    Integer(Box<Term>),
    /// The texts of any values, joined.
    Concat(Vec<Term>),
    Length(Box<Term>),
    OneLine(Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Or,
    And,
    Equal,
    Less,
    LessOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// A request with its answer, or the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Subject {
    /// The request that the enclosing clause is about.
    Current,
    /// A message of the script, by position.
    Entry(usize),
    /// The latest request to an operation.
    Latest(Port),
    Instance,
}

#[derive(Clone, Debug)]
pub enum Status {
    Replied,
    Unanswered,
    /// With one of these names, or with any.
    Faulted(Option<Vec<QName>>),
    Completed,
    Exited,
    Ended,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Message {
    Request,
    Reply,
    Fault,
}

#[derive(Clone, Debug)]
pub struct Path {
    pub root: Root,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
pub enum Root {
    Variable(VariableId),
    Message(Subject, Message),
}

#[derive(Clone, Debug)]
pub enum Step {
    Key(Key),
    /// Where the schema does not say which names there are.
    Local {
        name: String,
        attribute: bool,
    },
}

impl Term {
    pub fn operands(&self) -> Vec<&Term> {
        match self {
            Term::Not(operand)
            | Term::Defined(operand)
            | Term::Integer(operand)
            | Term::Length(operand)
            | Term::OneLine(operand) => {
                vec![operand]
            }
            Term::Binary(_, left, right) => vec![left, right],
            Term::If(parts) => parts.iter().collect(),
            Term::Concat(parts) => parts.iter().collect(),
            _ => vec![],
        }
    }

    /// Whether it depends on the request at hand, or on where that was sent.
    pub fn reads_request(&self) -> bool {
        let in_request = |path: &Path| matches!(path.root, Root::Message(Subject::Current, Message::Request));
        match self {
            Term::Endpoint => true,
            Term::Read(path, _) | Term::Present(path) => in_request(path),
            Term::SameNumber(left, right) => in_request(left) || in_request(right),
            _ => self.operands().into_iter().any(Term::reads_request),
        }
    }

    /// Whether it depends on more than constants and the request at hand.
    pub fn reads_state(&self) -> bool {
        let elsewhere = |path: &Path| !matches!(path.root, Root::Message(Subject::Current, _));
        match self {
            Term::Variable(_) | Term::Clock | Term::Count(_) => true,
            Term::Read(path, _) | Term::Present(path) => elsewhere(path),
            Term::SameNumber(left, right) => elsewhere(left) || elsewhere(right),
            Term::Is(subject, _) => *subject != Subject::Current,
            _ => self.operands().into_iter().any(Term::reads_state),
        }
    }
}
