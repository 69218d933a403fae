//! What the derivation tells the tactic about the terms that it built.

use picert_checker::{Def, Literal, Logic, Op, Term, Var};
use picert_frontend::{Hint, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// Ends the names of the third state's variables in the lemma that a rely is transitive.
pub const SECOND_STEP: &str = "$second";

/// Which of the user's clauses a formula comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clause {
    /// The position in `Model::invariants`.
    Invariant(usize),
    Guarantee,
    Final,
    Pre,
    Post,
    Throws,
    Rely,
    Guar,
    LoopInvariant,
    Variant,
    Assert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub clause: Clause,
    pub span: Span,
    /// The formula as the user wrote it, before any substitution.
    pub term: Term,
}

/// Why a definition was generated. Calls survive substitution, so they carry this through the
/// kernel's rules, and they keep assertions small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// One conjunct that the user wrote.
    Written(Label),
    /// All the invariants, or `init`. What they say of an earlier state is the search's last resort.
    Invariants,
    /// A whole rely or guarantee.
    Relation,
    /// The user's rely as a preorder, with the lemmas that say so. The arguments are `shared`
    /// logical ones, then a state, then a later state.
    Preorder { shared: usize, reflexive: usize, transitive: usize },
    /// True of all arguments, by this lemma.
    Valid(usize),
    /// The earlier steps of a long sequence. The search opens it only if it has to.
    Archive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Written {
        explicit: bool,
    },
    Reflexive,
    Transitive,
    Stable,
    /// It stands behind a `use` in a program.
    Instance,
}

#[derive(Clone, Debug)]
pub struct LemmaPlan {
    pub purpose: Purpose,
    pub span: Span,
    pub hints: Vec<Hint>,
}

/// What an inference is about, for the message if one of its side conditions fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    Step,
    /// Control reaches a point where something must hold.
    Arrival,
    LoopEntry,
    LoopBack,
    Call,
    Composition,
}

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub occasion: Occasion,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    pub roles: FxHashMap<Def, Role>,
    /// The definitions whose role is `Invariants`.
    pub invariants: Vec<Def>,
    /// For the formulas that the kernel takes straight from the statement.
    pub labels: FxHashMap<Literal, Label>,
    /// The value of each existential variable, in the obligation that introduces it.
    pub witnesses: FxHashMap<Var, Term>,
    /// Formulas about earlier states. The invariants in them are rarely needed.
    pub past: FxHashSet<Term>,
    /// The variables that range over the other instances of a component.
    pub instances: FxHashSet<Var>,
    /// The logical variable that stands for a state variable or primed copy in definitions and lemmas.
    pub parameters: FxHashMap<Var, Var>,
    /// One for each lemma.
    pub lemmas: Vec<LemmaPlan>,
    /// One for each inference.
    pub sites: Vec<Site>,
}

impl Vocabulary {
    /// The calls of archives in an assertion, where they stand only under these connectives.
    pub fn archives_in(&self, logic: &Logic, assertion: Term) -> Vec<(Term, Def)> {
        let (mut found, mut seen, mut pending) = (vec![], FxHashSet::default(), vec![assertion]);
        while let Some(term) = pending.pop() {
            match *logic.op(term) {
                Op::Call(def) if self.roles.get(&def) == Some(&Role::Archive) => found.push((term, def)),
                Op::And | Op::Or | Op::Implies if seen.insert(term) => pending.extend(logic.args(term)),
                _ => {}
            }
        }
        found
    }
}
