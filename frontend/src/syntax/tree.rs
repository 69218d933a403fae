//! A model as it was written.

use crate::Span;
use num_bigint::BigInt;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub name: Name,
    pub args: Vec<Type>,
}

#[derive(Debug)]
pub struct Param {
    pub name: Name,
    pub ty: Type,
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub args: Vec<Expr>,
    pub span: Span,
    pub height: usize,
}

/// The comments list the arguments.
#[derive(Debug)]
pub enum ExprKind {
    Int(BigInt),
    Bool(bool),
    None,
    Some,
    Name(Name),
    Call(Name),
    Paren,
    Not,
    Neg,
    And,
    Or,
    Binary(Operator),
    If,
    /// Body.
    Binder(Binder, Vec<Param>, Vec<TriggerTerms>),
    /// Value, body.
    Let(Name, Option<Type>),
    Prime,
    /// Local, instance.
    At,
    /// Map or list, key.
    Index,
    /// Map, key, value.
    Update,
    Field(Name),
    /// Record, value.
    FieldUpdate(Name),
    /// One value for each field name.
    Record(Name, Vec<Name>),
    List,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Iff,
    Implies,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    Forall,
    Exists,
    Map,
}

#[derive(Debug)]
pub struct TriggerTerms {
    pub terms: Vec<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    /// Only the head, if the statement has a block.
    pub span: Span,
}

#[derive(Debug)]
pub enum StmtKind {
    Skip,
    Assign(Vec<Expr>, Vec<Expr>),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    Loop(Box<Loop>),
    /// Without a test it is `atomic`.
    Await(Option<Expr>, Vec<Stmt>),
    Hint(Hint),
    /// Of an inline or a procedure.
    Call(Name, Vec<Expr>),
    Return(Option<Expr>),
    Let(Name, Option<Type>, Expr),
    Var(Name, Option<Type>, Expr),
    Throw,
    Try(Vec<Stmt>, Vec<Stmt>),
    Guard(Name, Expr, Vec<Stmt>),
    Havoc(Vec<Expr>, Option<Expr>),
}

#[derive(Debug)]
pub struct Loop {
    /// A `for` has these two assignments.
    pub start: Option<Stmt>,
    pub step: Option<Stmt>,
    pub test: Expr,
    pub invariants: Vec<Expr>,
    pub variant: Option<Expr>,
    pub body: Vec<Stmt>,
}

#[derive(Debug)]
pub enum Hint {
    Assert(Expr),
    Use(Expr),
}

#[derive(Debug)]
pub struct System {
    pub kind: SystemKind,
    pub span: Span,
}

/// No list of systems is empty.
#[derive(Debug)]
pub enum SystemKind {
    Event(Name),
    Do(Vec<Stmt>),
    Choose(Vec<Vec<System>>),
    Join(Vec<Branch>),
    /// Without a test it is `loop`.
    Iterate(Option<Expr>, Vec<Expr>, Vec<System>),
}

#[derive(Debug)]
pub struct Branch {
    pub clauses: Vec<(Clause, Expr)>,
    pub body: Vec<System>,
}

/// A keyword that is followed by one formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clause {
    Assume,
    Init,
    Guarantee,
    Final,
    Pre,
    Rely,
    Guar,
    Post,
    Scheduled,
    When,
    Throws,
}

/// A declaration at the top level or in a component; the parser knows which may stand where.
#[derive(Debug)]
pub enum Item {
    Model(Name, Span),
    Language(Name),
    Infer(Span),
    Include(Name),
    /// The component, if it is named, and the replacement.
    Override(Option<Name>, Box<Item>),
    Type(Name, TypeBody),
    Constants(Vec<Param>),
    /// State variables or locals.
    Variables(Vec<Param>),
    Definition(Definition),
    Lemma(Lemma),
    Clause(Clause, Expr),
    Invariant(Name, Expr),
    Environment(Span, Vec<Expr>, Option<Expr>),
    Witness(Span, Vec<WitnessEntry>),
    Component(Component),
    Inline(Routine),
    Event(Routine),
    Procedure(Routine),
    Run(Span, Vec<System>),
}

#[derive(Debug)]
pub enum TypeBody {
    Declared,
    Alias(Type),
    Enum(Vec<Name>),
    Record(Vec<Param>),
}

#[derive(Debug)]
pub struct Definition {
    pub name: Name,
    pub params: Vec<Param>,
    pub result: Type,
    pub body: Expr,
    pub opaque: bool,
    /// Written as `const n: T = e`.
    pub constant: bool,
}

#[derive(Debug)]
pub struct Lemma {
    pub name: Name,
    pub params: Vec<Param>,
    pub triggers: Vec<TriggerTerms>,
    pub induction: Option<Name>,
    pub body: Expr,
    pub explicit: bool,
    pub hints: Vec<Hint>,
}

#[derive(Debug)]
pub enum WitnessEntry {
    Domain(Name, Vec<Name>),
    Value(Expr, Box<Expr>),
}

#[derive(Debug)]
pub struct Component {
    pub name: Name,
    pub span: Span,
    pub index: Option<Param>,
    pub condition: Option<Expr>,
    pub members: Vec<Item>,
}

/// An event, a procedure or an inline.
#[derive(Debug)]
pub struct Routine {
    pub name: Name,
    pub span: Span,
    pub atomic: bool,
    pub params: Vec<Param>,
    pub result: Option<Type>,
    pub clauses: Vec<(Clause, Expr)>,
    pub body: Vec<Stmt>,
}

impl Expr {
    pub fn without_parens(&self) -> &Expr {
        if matches!(self.kind, ExprKind::Paren) { self.args[0].without_parens() } else { self }
    }
}

impl Stmt {
    /// Whether a `return` stands anywhere in it.
    pub fn may_return(&self) -> bool {
        let within = |block: &[Stmt]| block.iter().any(Stmt::may_return);
        match &self.kind {
            StmtKind::Return(_) => true,
            StmtKind::If(_, a, b) | StmtKind::Try(a, b) => within(a) || within(b),
            StmtKind::Await(_, body) | StmtKind::Guard(_, _, body) => within(body),
            StmtKind::Loop(repeat) => within(&repeat.body),
            _ => false,
        }
    }

    /// Whether every path through it ends in `return` or `throw`.
    pub fn always_exits(&self) -> bool {
        match &self.kind {
            StmtKind::Return(_) | StmtKind::Throw => true,
            StmtKind::If(_, a, b) | StmtKind::Try(a, b) => always_exits(a) && always_exits(b),
            StmtKind::Await(_, body) | StmtKind::Guard(_, _, body) => always_exits(body),
            _ => false,
        }
    }
}

pub fn always_exits(block: &[Stmt]) -> bool {
    block.iter().any(Stmt::always_exits)
}

/// The formulas of the clauses of one kind.
pub fn clauses_of(clauses: &[(Clause, Expr)], kind: Clause) -> impl Iterator<Item = &Expr> {
    clauses.iter().filter(move |clause| clause.0 == kind).map(|clause| &clause.1)
}

/// The formulas of the declarations of one kind.
pub fn declared_clauses(items: &[Item], kind: Clause) -> impl Iterator<Item = &Expr> {
    items.iter().filter_map(move |item| match item {
        Item::Clause(clause, formula) if *clause == kind => Some(formula),
        _ => None,
    })
}
