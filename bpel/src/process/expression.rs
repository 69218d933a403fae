//! XPath 1.0 expressions.

use super::{AliasId, LinkId, QName, Span, StylesheetId, VariableId};

/// The text of a condition, a query or the like.
#[derive(Clone, Debug)]
pub struct Expression {
    pub root: Expr,
    /// As written, without the white space around it.
    pub text: String,
    /// The file declares XPath 2.0 here, although the text keeps to the syntax of XPath 1.0.
    pub declared_xpath2: bool,
    /// The text in its file.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// As written: digits, with at most one point among them.
    Number(String),
    String(String),
    /// `$variable` or `$variable.part`. The part is present exactly if the variable is a message.
    Variable {
        variable: VariableId,
        part: Option<usize>,
    },
    /// The status of an incoming link, in a join condition.
    Link(LinkId),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// A function of the core library, with as many arguments as it takes.
    Call(Function, Vec<Expr>),
    /// `bpel:getVariableProperty`.
    Property {
        variable: VariableId,
        alias: AliasId,
    },
    /// `bpel:doXslTransform`.
    Transform {
        stylesheet: StylesheetId,
        source: Box<Expr>,
        parameters: Vec<(QName, Expr)>,
    },
    /// `primary[predicate]...`, with at least one predicate.
    Filter(Box<Expr>, Vec<Expr>),
    /// Only a query or a predicate has a context node. Elsewhere a path from `Context` or `Root` faults when it is evaluated.
    Path(PathStart, Vec<Step>),
    /// The text is empty, so that evaluating it raises `subLanguageExecutionFault`.
    Empty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Union,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Last,
    Position,
    Count,
    Id,
    LocalName,
    NamespaceUri,
    Name,
    String,
    Concat,
    StartsWith,
    Contains,
    SubstringBefore,
    SubstringAfter,
    Substring,
    StringLength,
    NormalizeSpace,
    Translate,
    Boolean,
    Not,
    True,
    False,
    Lang,
    Number,
    Sum,
    Floor,
    Ceiling,
    Round,
}

/// Each function with its name and its least and greatest number of arguments.
pub const FUNCTIONS: [(Function, &str, usize, usize); 27] = [
    (Function::Last, "last", 0, 0),
    (Function::Position, "position", 0, 0),
    (Function::Count, "count", 1, 1),
    (Function::Id, "id", 1, 1),
    (Function::LocalName, "local-name", 0, 1),
    (Function::NamespaceUri, "namespace-uri", 0, 1),
    (Function::Name, "name", 0, 1),
    (Function::String, "string", 0, 1),
    (Function::Concat, "concat", 2, usize::MAX),
    (Function::StartsWith, "starts-with", 2, 2),
    (Function::Contains, "contains", 2, 2),
    (Function::SubstringBefore, "substring-before", 2, 2),
    (Function::SubstringAfter, "substring-after", 2, 2),
    (Function::Substring, "substring", 2, 3),
    (Function::StringLength, "string-length", 0, 1),
    (Function::NormalizeSpace, "normalize-space", 0, 1),
    (Function::Translate, "translate", 3, 3),
    (Function::Boolean, "boolean", 1, 1),
    (Function::Not, "not", 1, 1),
    (Function::True, "true", 0, 0),
    (Function::False, "false", 0, 0),
    (Function::Lang, "lang", 1, 1),
    (Function::Number, "number", 0, 1),
    (Function::Sum, "sum", 1, 1),
    (Function::Floor, "floor", 1, 1),
    (Function::Ceiling, "ceiling", 1, 1),
    (Function::Round, "round", 1, 1),
];

impl Function {
    pub fn name(self) -> &'static str {
        FUNCTIONS[self as usize].1
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum PathStart {
    Context,
    Root,
    Expr(Box<Expr>),
}

/// Abbreviations are spelt out: `.` is `self::node()`, and `//` is `/descendant-or-self::node()/`.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub axis: Axis,
    pub test: NodeTest,
    pub predicates: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Ancestor,
    AncestorOrSelf,
    Attribute,
    Child,
    Descendant,
    DescendantOrSelf,
    Following,
    FollowingSibling,
    Namespace,
    Parent,
    Preceding,
    PrecedingSibling,
    SelfNode,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NodeTest {
    /// A name without a prefix is in no namespace.
    Name(QName),
    /// `*`
    AnyName,
    /// `prefix:*`
    AnyNameIn(String),
    Node,
    Text,
    Comment,
    ProcessingInstruction(Option<String>),
}
