//! Sorts, variables, definitions and terms, as flat tables.

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

index!(Sort, Var, Def, Term);

impl Sort {
    pub const BOOL: Sort = Sort(0);
    pub const INT: Sort = Sort(1);
}

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);
}

/// Entries are numbered in order: first the built-in ones above, then the statement's, then the
/// proof's. No sort or term stands twice, so two are equal exactly when their numbers are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tables {
    pub sorts: Vec<SortDecl>,
    pub vars: Vec<VarDecl>,
    pub definitions: Vec<Definition>,
    pub terms: Vec<Node>,
}

/// Every sort is inhabited, and none is recursive.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum SortDecl {
    Bool,
    Int,
    /// Any non-empty set.
    Declared(String),
    /// A name and at least one variant.
    Enum(String, Vec<String>),
    /// A name and at least one field.
    Record(String, Vec<(String, Sort)>),
    Option(Sort),
    List(Sort),
    /// Total functions from the first sort to the second.
    Map(Sort, Sort),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct VarDecl {
    pub name: String,
    pub sort: Sort,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// Fixed for the whole theorem.
    Constant,
    /// A state variable. The next entry of the table is its `Next`.
    State,
    /// The preceding state variable, after a step.
    Next,
    /// A parameter or bound variable. Only this kind can be bound.
    Logical,
}

/// A function of its parameters and the constants. It may call earlier definitions, and itself
/// if its body is `if k <= 0 then .. else ..` and each such call is in the `else`, at `k - 1`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Definition {
    pub name: String,
    pub params: Vec<Var>,
    pub result: Sort,
    pub body: Term,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Node {
    pub op: Op,
    pub args: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Op {
    Var(Var),
    Bool(bool),
    Int(BigInt),
    Not,
    /// Two or more arguments.
    And,
    /// Two or more arguments.
    Or,
    Implies,
    /// On any sort; on `bool` it is equivalence.
    Eq,
    Ite,
    Le,
    Lt,
    Add,
    Sub,
    Mul,
    /// Rounds down, and `a / 0` is 0.
    Div,
    /// `a - b * (a / b)`.
    Mod,
    Neg,
    Forall(Vec<Var>),
    Exists(Vec<Var>),
    /// The map that sends the variable to the argument.
    Lambda(Var),
    Call(Def),
    /// Map, key.
    Get,
    /// Map, key, value.
    Put,
    Variant(Sort, u32),
    /// A record from all its fields.
    Make(Sort),
    Field(u32),
    /// The sort is the option's, not its content's.
    None(Sort),
    Some,
    /// The content of an option; unspecified on `none`.
    The,
    /// The sort is the list's, not its elements'.
    Nil(Sort),
    /// Element, list: adds at the front.
    Cons,
    /// List, element: adds at the back.
    Push,
    /// Unspecified on the empty list.
    Head,
    /// Unspecified on the empty list.
    Tail,
    Len,
    /// List, position from 0; unspecified outside the list.
    Nth,
    /// List, element.
    Contains,
    /// No element stands twice.
    Distinct,
    /// List, element: drops the first occurrence, if there is one.
    Remove,
}

impl Op {
    /// The variables that this operator binds in its argument.
    pub fn binders(&self) -> &[Var] {
        match self {
            Op::Forall(vars) | Op::Exists(vars) => vars,
            Op::Lambda(var) => std::slice::from_ref(var),
            _ => &[],
        }
    }
}
