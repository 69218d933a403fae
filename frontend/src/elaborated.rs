//! A type-checked model: the checker's `Model`, with source positions and proof hints beside it.

use picert_checker::{Def, Lemma, Logic, Model, Term, Var, Witness};
use std::collections::BTreeMap;

/// Commands and systems form trees: no entry has two parents. Every binder and parameter has a
/// variable of its own. A local of an indexed component is a state variable that maps indices
/// to values; `x := e` is `x := x[i := e]`.
#[derive(Clone, Debug)]
pub struct Elaborated {
    pub logic: Logic,
    pub model: Model,
    pub source: ModelSource,
    pub files: Vec<SourceFile>,
}

#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: String,
    pub text: String,
}

/// A range of bytes in one of `Elaborated::files`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

/// One top-level conjunct of what the user wrote.
#[derive(Clone, Copy, Debug)]
pub struct Conjunct {
    pub term: Term,
    pub span: Span,
}

/// Each list that shares its name with one of `Model` runs parallel to it. Where `Model` has a
/// formula and this has conjuncts, the formula is `Logic::and` of them.
#[derive(Clone, Debug, Default)]
pub struct ModelSource {
    /// The `model Name;` line.
    pub span: Span,
    pub assumptions: Vec<Span>,
    pub init: Vec<Conjunct>,
    pub environment: Option<Span>,
    pub invariants: Vec<Vec<Conjunct>>,
    pub guarantee: Vec<Conjunct>,
    pub final_claim: Vec<Conjunct>,
    pub commands: Vec<CommandSource>,
    pub procedures: Vec<ProcedureSource>,
    pub events: Vec<EventSource>,
    pub systems: Vec<SystemSource>,
    pub components: Vec<ComponentSource>,
    pub lemmas: Vec<LemmaSource>,
    /// The hint `infer;`, which leaves the assertions to the generator.
    pub infer: Option<Span>,
    /// Definitions that the prover unfolds only where a hint says so.
    pub opaque: Vec<Def>,
    /// The user's triggers, under the first variable that the quantifier or lemma binds.
    pub triggers: BTreeMap<Var, Vec<Trigger>>,
    /// The user's `witness` block. What it leaves out is `None`.
    pub witness: Option<GivenWitness>,
    /// The hidden locals behind `var`, whose own cell every call leaves as it found it. The `post`,
    /// `throws` and loop invariants of the procedures that borrow them already say so.
    pub restored: Vec<Var>,
    /// What is allowed but probably a slip, such as an event that is never run.
    pub warnings: Vec<crate::Diagnostic>,
}

/// Terms that must all match. Each is a path of argument positions from the quantifier's body,
/// which substitution leaves intact.
pub type Trigger = Vec<Vec<usize>>;

#[derive(Clone, Debug)]
pub struct GivenWitness {
    pub span: Span,
    /// Complete: a type that the block does not mention has one element.
    pub domains: Vec<picert_checker::Domain>,
    pub constants: Vec<Option<Term>>,
    pub state: Vec<Option<Term>>,
}

impl GivenWitness {
    /// The witness, if the block leaves nothing out.
    pub fn complete(&self) -> Option<Witness> {
        Some(Witness {
            domains: self.domains.clone(),
            constants: self.constants.iter().copied().collect::<Option<_>>()?,
            state: self.state.iter().copied().collect::<Option<_>>()?,
        })
    }
}

#[derive(Clone, Debug)]
pub enum Hint {
    Assert(Conjunct),
    /// An earlier lemma at these values of all its parameters.
    Lemma {
        lemma: usize,
        args: Vec<Term>,
        span: Span,
    },
    /// An entry of `FACTS` at these values.
    Fact {
        fact: u32,
        args: Vec<Term>,
        span: Span,
    },
    /// The defining equation of this call.
    Unfold {
        call: Term,
        span: Span,
    },
}

#[derive(Clone, Debug)]
pub struct LemmaSource {
    /// State variables that the text reads have become further parameters, at the end.
    pub lemma: Lemma,
    pub span: Span,
    /// Available only through a hint.
    pub explicit: bool,
    /// If the body is `a ==> b`, an `Assert` here may assume `a`.
    pub hints: Vec<Hint>,
}

/// A logical variable that stands for an earlier value of a state variable, as in `old(x)`.
#[derive(Clone, Copy, Debug)]
pub struct OldValue {
    pub name: Var,
    pub of: Var,
}

#[derive(Clone, Debug, Default)]
pub struct CommandSource {
    /// The statement; only its head if it has a block.
    pub span: Span,
    /// Hints that stand before and after the command. A `Seq` has none of its own.
    pub before: Vec<Hint>,
    pub after: Vec<Hint>,
    /// For a `While`.
    pub invariant: Vec<Conjunct>,
    /// For a `While`: the expression after `decreases`.
    pub variant: Option<Span>,
    /// For a `While`: the values on entering the loop, for its invariant and the hints in it.
    pub old: Vec<OldValue>,
}

/// The clauses that open a component or a branch of a join.
#[derive(Clone, Debug, Default)]
pub struct Contract {
    pub pre: Vec<Conjunct>,
    pub rely: Vec<Conjunct>,
    /// `None` if there is no `guar` clause.
    pub guar: Option<Vec<Conjunct>>,
    pub post: Vec<Conjunct>,
}

#[derive(Clone, Debug, Default)]
pub struct SystemSource {
    pub span: Span,
    /// Present exactly on the branches of a join that the user wrote. Three branches are
    /// `Join(a, Join(b, c))`, where the inner `Join` has none.
    pub branch: Option<Contract>,
    /// For an `Iter`; the default for `loop` is already filled in.
    pub invariant: Vec<Conjunct>,
}

#[derive(Clone, Debug, Default)]
pub struct EventSource {
    pub span: Span,
    pub component: usize,
    pub pre: Vec<Conjunct>,
    pub post: Vec<Conjunct>,
}

#[derive(Clone, Debug, Default)]
pub struct ComponentSource {
    pub span: Span,
    pub locals: Vec<Var>,
    pub contract: Contract,
}

/// If the component has an index, that very variable is the procedure's first parameter.
#[derive(Clone, Debug, Default)]
pub struct ProcedureSource {
    pub span: Span,
    pub component: usize,
    pub pre: Vec<Conjunct>,
    pub post: Vec<Conjunct>,
    /// What holds when an exception leaves it; `None` if none may.
    pub throws: Option<Vec<Conjunct>>,
    /// The values at the call, for `post`, `throws` and the hints in the body outside loops.
    pub old: Vec<OldValue>,
}
