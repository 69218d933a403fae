//! The verified core: the activities that `theories/BPEL_Semantics.thy` gives a meaning to, over
//! expressions of the model language.

mod activity;
mod declarations;
mod expr;
mod fold;
mod names;
mod print;

pub use activity::{Activity, Arm, Assignment, Catch, Links, Operation, Step, Trigger};
pub use declarations::{Claim, Declarations, Definition, Sort, Variable};
pub use expr::{Expr, Op};
pub use names::Name;
pub use print::{Printed, Unprintable, print};

/// A closed system with one component.
#[derive(Clone, Debug)]
pub struct Model {
    /// Any text; the printer makes a name of it.
    pub name: String,
    /// Lines of a comment at the top of the printed model.
    pub notes: Vec<String>,
    pub declarations: Declarations,
    /// Claims about every reachable state.
    pub invariants: Vec<Claim>,
    /// Claims about the state in which the process has finished.
    pub finals: Vec<Claim>,
    pub process: Activity,
}

/// Where a step or a claim comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin {
    pub file: String,
    /// From 1; 0 if there is none.
    pub line: u32,
    /// The activity's `name` attribute or another short hint for the event's name. May be empty.
    pub name: String,
    /// What a trace calls it, such as ``receive `start` ``.
    pub description: String,
}

impl Origin {
    pub fn new(file: impl Into<String>, line: u32, description: impl Into<String>) -> Origin {
        Origin { file: file.into(), line, name: String::new(), description: description.into() }
    }

    pub fn named(self, name: impl Into<String>) -> Origin {
        Origin { name: name.into(), ..self }
    }
}
