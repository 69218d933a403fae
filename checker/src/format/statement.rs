//! What a certificate claims. Nothing here is a proof hint.

use super::{Tables, Term, Var};
use serde::{Deserialize, Serialize};

index!(CommandId, ProcedureId, EventId, SystemId);

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statement {
    pub tables: Tables,
    pub model: Model,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Model {
    pub name: String,
    pub language: Language,
    /// Formulas over the constants.
    pub assumptions: Vec<Term>,
    pub init: Term,
    /// Without one the system is closed.
    pub environment: Option<Environment>,
    /// Claimed of every reachable state.
    pub invariants: Vec<(String, Term)>,
    /// Claimed of every step of a component that changes the state.
    pub guarantee: Term,
    /// Claimed of every reachable state in which all components have finished.
    pub final_claim: Term,
    pub commands: Vec<Command>,
    pub procedures: Vec<Procedure>,
    pub events: Vec<Event>,
    pub systems: Vec<System>,
    pub components: Vec<Component>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Language {
    Imp,
    CSimpl,
}

/// A step of the environment satisfies `relation` and changes only `modifies`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Environment {
    pub modifies: Vec<Var>,
    pub relation: Term,
}

/// IMP has the first five constructors; CSimpl has all twelve.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Command {
    /// Assigns distinct state variables at once. With none it is a step that changes nothing.
    Basic(Vec<(Var, Term)>),
    Seq(CommandId, CommandId),
    Cond(Term, CommandId, CommandId),
    /// A variant is a claim: whenever the test succeeds it is at least 0, and less than it was
    /// at the previous test of the same run of the loop.
    While {
        test: Term,
        variant: Option<Term>,
        body: CommandId,
    },
    /// Waits for the test, then runs the whole body in one step.
    Await(Term, CommandId),
    /// The finished program, which takes no step.
    Skip,
    Throw,
    /// Gives the variables any values that satisfy the relation; stuck if there are none.
    Spec(Vec<Var>, Term),
    /// The arguments do not read the state; an enclosing `DynCom` does that.
    Call(ProcedureId, Vec<Term>),
    /// In one step, binds logical variables to the terms' present values.
    DynCom(Vec<(Var, Term)>, CommandId),
    /// Raises the named fault unless the test holds.
    Guard(String, Term, CommandId),
    Catch(CommandId, CommandId),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Procedure {
    pub name: String,
    pub params: Vec<Var>,
    pub body: CommandId,
}

/// The set of all instances of `(name, guard, body)` over the parameters' values.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Event {
    pub name: String,
    pub atomic: bool,
    pub params: Vec<Var>,
    pub guard: Term,
    /// Claimed of each state in which the event is triggered.
    pub pre: Term,
    /// Claimed of the state after the event's last step.
    pub post: Term,
    pub body: CommandId,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum System {
    Event(EventId),
    Triggered(CommandId),
    Seq(SystemId, SystemId),
    Choice(SystemId, SystemId),
    Join(SystemId, SystemId),
    Iter(Term, SystemId),
}

/// One instance for each value of `index` that satisfies `condition`, which reads no state.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Component {
    pub name: String,
    pub index: Option<Var>,
    pub condition: Term,
    pub system: SystemId,
}

impl Command {
    pub fn children(&self) -> Vec<CommandId> {
        use Command::*;
        match *self {
            Seq(a, b) | Cond(_, a, b) | Catch(a, b) => vec![a, b],
            While { body, .. } | Await(_, body) | DynCom(_, body) | Guard(_, _, body) => vec![body],
            Basic(_) | Skip | Throw | Spec(..) | Call(..) => vec![],
        }
    }
}
