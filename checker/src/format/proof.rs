//! Why the statement holds: lemmas, the derivation, the witness and the evidence.

use super::{CommandId, SystemId, Tables, Term, Var};
use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proof {
    /// May add no constant, state variable or declared type.
    pub tables: Tables,
    pub lemmas: Vec<Lemma>,
    /// One for each procedure, in order.
    pub procedures: Vec<ProcedureSpec>,
    /// The last inference is the invariant theorem.
    pub derivation: Vec<Inference>,
    pub witness: Witness,
    /// One refutation for each obligation, in the order in which the kernel computes them.
    pub evidence: Vec<Vec<Step>>,
}

/// `forall params :: body`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lemma {
    pub name: String,
    pub params: Vec<Var>,
    pub body: Term,
    /// One of the parameters, an integer.
    pub induction: Option<Var>,
}

/// The judgement that `inference` concludes of the procedure's body holds of its calls, for all
/// values of its parameters and of `ghosts`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProcedureSpec {
    pub ghosts: Vec<Var>,
    pub inference: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Subject {
    /// The parallel composition of all instances of all components.
    Parallel,
    System(SystemId),
    /// A command that others may interrupt.
    Program(CommandId),
    /// A command inside one step. Its rely and guarantee are `true` and mean nothing.
    Atomic(CommandId),
}

/// Holds for all values of its free logical variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Judgement {
    pub subject: Subject,
    pub pre: Term,
    pub rely: Term,
    pub guar: Term,
    pub post: Term,
    /// Holds when an exception leaves the command. It is `false` for all but CSimpl commands.
    pub abrupt: Term,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Inference {
    pub rule: Rule,
    pub conclusion: Judgement,
    /// Earlier inferences.
    pub premises: Vec<u32>,
    /// Fresh logical variables, for the rules that need some.
    pub vars: Vec<Var>,
    /// For `Call`, the values of the specification's ghosts.
    pub terms: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Rule {
    Invariant,
    ParEvtSys,
    BasicEvt,
    AtomEvt,
    TrgEvt,
    Choice,
    Join,
    Iter,
    // For event systems and commands.
    Seq,
    Conseq,
    Exists,
    // For commands.
    Basic,
    Cond,
    While,
    WhileDecreases,
    Await,
    AwaitBasic,
    Skip,
    Throw,
    Spec,
    Call,
    DynCom,
    Guard,
    Catch,
}

/// Values under which the assumptions and `init` hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Witness {
    /// One for each declared type, in order.
    pub domains: Vec<Domain>,
    /// One for each constant, in order. They call no definition and mention only elements.
    pub constants: Vec<Term>,
    /// One for each state variable, in order. They mention only elements and constants.
    pub state: Vec<Term>,
}

/// A declared type read as a finite set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Domain {
    /// Logical variables that stand for all its values, each once.
    pub elements: Vec<Var>,
    /// A further logical variable, to say that there is no other value.
    pub any: Var,
}

/// A formula or its negation: twice the term's number, plus one if negated. The term's own
/// operator is never `Not`; `Logic::literal` sees to that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Literal(pub u32);

impl Literal {
    pub fn term(self) -> Term {
        Term(self.0 / 2)
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

/// Each step yields a clause, written here as a list. The last of a refutation yields `[]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Step {
    /// `[!goal]`.
    Goal,
    /// `[assumption]`.
    Assumption(u32),
    /// `[forall params :: body]`, or `[body]` if there are no parameters.
    Lemma(u32),
    /// One of the numbered clauses that tie a connective to its arguments.
    Connective(Term, u32),
    /// `clause`. With its literals false, each hint (an earlier step) in turn must leave exactly
    /// one literal open, which becomes true, and the last hint none.
    Resolve { clause: Vec<Literal>, hints: Vec<u32> },
    /// `[!(forall x :: p), p[terms]]` or `[exists x :: p, !p[terms]]`.
    Instantiate(Term, Vec<Term>),
    /// `[forall x :: p, !p[vars]]` or `[!(exists x :: p), p[vars]]`, for fresh `vars`.
    Skolemize(Term, Vec<Var>),
    /// For the equation `m == n` of maps and a fresh `k`: `[m == n, !(m[k] == n[k])]`.
    Extensionality(Term, Var),
    /// For the equation `f(a..) == f(b..)`: that, and `!(a == b)` wherever they differ.
    Congruence(Term),
    /// For an equation `a == z` and equations that lead from `a` to `z`, each either way round:
    /// the first, and the negations of the others. With no links it is reflexivity.
    Chain(Term, Vec<Term>),
    /// The literals, if their negations times the factors add up to `0 <= c` with `c` negative.
    Farkas(Vec<(Literal, BigInt)>),
    /// `[t == u]`, where `t` is a call, a lookup in a `Lambda` or a field of a `Make`.
    Unfold(Term),
    /// `[t == A, t == B, ..]` for an enum, `[t == Make(t.a, t.b, ..)]` for a record.
    Cases(Term),
    /// For the equation `A == B` of different variants: `[!(A == B)]`.
    Variants(Term),
    /// `[instance]` of the built-in fact with this position in `FACTS`.
    Fact(u32, Vec<Term>),
}
