//! Expressions of the model language. They are shared, so cloning is cheap.

use super::{Name, Sort};
use num_bigint::BigInt;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

/// The operators mean what `docs/language.md` says.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Bool(bool),
    Int(BigInt),
    Variant(Name),
    /// A state variable, constant, parameter or bound variable.
    Var(Name),
    /// A definition.
    Call(Name),
    Not,
    /// Any number of operands, as for `Or` and `List`.
    And,
    Or,
    Implies,
    Ite,
    Eq,
    Lt,
    Le,
    Add,
    Sub,
    Mul,
    /// Rounds down; `a / 0 == 0`.
    Div,
    Mod,
    None,
    Some,
    The,
    /// A list of this sort of elements.
    List(Sort),
    Len,
    Head,
    Tail,
    Cons,
    Push,
    Contains,
    /// A cell of a map or an element of a list.
    Index,
    /// A map, a key and the cell's new value.
    Store,
    /// The record's name and its fields, one for each operand.
    Record(Name, Vec<Name>),
    Field(Name),
    Forall(Name, Sort),
    Exists(Name, Sort),
    /// `map name: sort :: operand`.
    Lambda(Name, Sort),
}

#[derive(Clone, Debug)]
pub struct Expr(Arc<Node>);

#[derive(Debug)]
struct Node {
    op: Op,
    args: Vec<Expr>,
    hash: u64,
    size: usize,
    depth: usize,
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.0.hash == other.0.hash && self.op() == other.op() && self.args() == other.args())
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// A long chain of operands would overflow the stack if each dropped the next.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.args);
        while let Some(Expr(node)) = pending.pop() {
            if let Some(mut node) = Arc::into_inner(node) {
                pending.append(&mut node.args);
            }
        }
    }
}

impl From<&Name> for Expr {
    fn from(name: &Name) -> Expr {
        Expr::var(name)
    }
}

impl Expr {
    pub(super) fn unfolded(op: Op, args: Vec<Expr>) -> Expr {
        let mut hasher = DefaultHasher::new();
        (&op, &args).hash(&mut hasher);
        let size = args.iter().fold(1usize, |size, arg| size.saturating_add(arg.size()));
        let depth = 1 + args.iter().map(Expr::depth).max().unwrap_or(0);
        Expr(Arc::new(Node { op, args, hash: hasher.finish(), size, depth }))
    }

    pub fn op(&self) -> &Op {
        &self.0.op
    }

    pub fn args(&self) -> &[Expr] {
        &self.0.args
    }

    /// The number of operators when it is written out, which sharing can make huge.
    pub fn size(&self) -> usize {
        self.0.size
    }

    /// [`substitute`](Self::substitute) recurses this deep, and the printer refuses more than 400.
    pub fn depth(&self) -> usize {
        self.0.depth
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Op::Bool(value) = self.op() { Some(*value) } else { None }
    }

    pub fn as_int(&self) -> Option<&BigInt> {
        if let Op::Int(value) = self.op() { Some(value) } else { None }
    }

    /// The text of a list of literal code points.
    pub fn as_string(&self) -> Option<String> {
        let character = |code: &Expr| char::from_u32(code.as_int()?.try_into().ok()?);
        (*self.op() == Op::List(Sort::Int)).then(|| self.args().iter().map(character).collect())?
    }

    pub fn is_true(&self) -> bool {
        self.as_bool() == Some(true)
    }

    pub fn is_false(&self) -> bool {
        self.as_bool() == Some(false)
    }

    /// Every variable that it mentions, bound ones too, but not those that a definition reads.
    pub fn variables(&self) -> BTreeSet<Name> {
        let (mut found, mut seen, mut pending) = (BTreeSet::new(), HashSet::new(), vec![self]);
        while let Some(expr) = pending.pop() {
            if let Op::Var(name) = expr.op() {
                found.insert(name.clone());
            } else if seen.insert(Arc::as_ptr(&expr.0)) {
                pending.extend(expr.args());
            }
        }
        found
    }

    /// Replaces variables, all at once, and folds the result. No bound variable may be replaced or occur
    /// in a replacement. What a definition reads from the state is not replaced.
    pub fn substitute(&self, value: &dyn Fn(&Name) -> Option<Expr>) -> Expr {
        self.substitute_shared(value, &mut HashMap::new())
    }

    fn substitute_shared(
        &self,
        value: &dyn Fn(&Name) -> Option<Expr>,
        done: &mut HashMap<*const Node, Expr>,
    ) -> Expr {
        if let Op::Var(name) = self.op() {
            return value(name).unwrap_or_else(|| self.clone());
        }
        if let Some(result) = done.get(&Arc::as_ptr(&self.0)) {
            return result.clone();
        }
        let args: Vec<Expr> = self.args().iter().map(|arg| arg.substitute_shared(value, done)).collect();
        let result = if args == self.args() { self.clone() } else { Expr::new(self.op().clone(), args) };
        done.insert(Arc::as_ptr(&self.0), result.clone());
        result
    }
}

/// Constructors. Each folds constants, as [`Expr::new`] does.
impl Expr {
    pub fn bool(value: bool) -> Expr {
        Expr::new(Op::Bool(value), vec![])
    }

    pub fn int(value: impl Into<BigInt>) -> Expr {
        Expr::new(Op::Int(value.into()), vec![])
    }

    pub fn string(text: &str) -> Expr {
        Expr::list(Sort::Int, text.chars().map(|character| Expr::int(character as u32)))
    }

    pub fn list(element: Sort, items: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::new(Op::List(element), items.into_iter().collect())
    }

    pub fn var(name: &Name) -> Expr {
        Expr::new(Op::Var(name.clone()), vec![])
    }

    pub fn variant(name: &Name) -> Expr {
        Expr::new(Op::Variant(name.clone()), vec![])
    }

    pub fn call(definition: &Name, args: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::new(Op::Call(definition.clone()), args.into_iter().collect())
    }

    pub fn all(conjuncts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::new(Op::And, conjuncts.into_iter().collect())
    }

    pub fn any(disjuncts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::new(Op::Or, disjuncts.into_iter().collect())
    }

    pub fn ite(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        Expr::new(Op::Ite, vec![condition, then, otherwise])
    }

    pub fn forall(name: Name, sort: Sort, body: Expr) -> Expr {
        Expr::new(Op::Forall(name, sort), vec![body])
    }

    pub fn exists(name: Name, sort: Sort, body: Expr) -> Expr {
        Expr::new(Op::Exists(name, sort), vec![body])
    }

    /// Takes its type from the context.
    pub fn none() -> Expr {
        Expr::new(Op::None, vec![])
    }

    pub fn link_is_set(link: &Name) -> Expr {
        Expr::var(link).differs(Expr::none())
    }

    pub fn link_is_true(link: &Name) -> Expr {
        Expr::var(link).equals(Expr::bool(true).some())
    }

    pub fn differs(self, other: Expr) -> Expr {
        !self.equals(other)
    }

    pub fn gt(self, other: Expr) -> Expr {
        other.lt(self)
    }

    pub fn ge(self, other: Expr) -> Expr {
        other.le(self)
    }

    pub fn field(self, field: &Name) -> Expr {
        Expr::new(Op::Field(field.clone()), vec![self])
    }
}

macro_rules! methods {
    ($($method:ident($($operand:ident),*) = $op:ident;)*) => {
        impl Expr {
            $(pub fn $method(self $(, $operand: Expr)*) -> Expr {
                Expr::new(Op::$op, vec![self $(, $operand)*])
            })*
        }
    };
}

methods! {
    and(other) = And;
    or(other) = Or;
    implies(other) = Implies;
    equals(other) = Eq;
    lt(other) = Lt;
    le(other) = Le;
    some() = Some;
    the() = The;
    length() = Len;
    head() = Head;
    tail() = Tail;
    cons(list) = Cons;
    push(item) = Push;
    contains(item) = Contains;
    at(key) = Index;
    store(key, value) = Store;
}

macro_rules! operators {
    ($($trait:ident::$method:ident = $op:ident;)*) => {
        $(impl std::ops::$trait for Expr {
            type Output = Expr;

            fn $method(self, other: Expr) -> Expr {
                Expr::new(Op::$op, vec![self, other])
            }
        })*
    };
}

operators! {
    Add::add = Add;
    Sub::sub = Sub;
    Mul::mul = Mul;
    Div::div = Div;
    Rem::rem = Mod;
}

impl std::ops::Not for Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        Expr::new(Op::Not, vec![self])
    }
}

impl std::ops::Neg for Expr {
    type Output = Expr;

    fn neg(self) -> Expr {
        Expr::int(0) - self
    }
}
