//! Activities and the atomic steps that they take.

use super::{Claim, Expr, Name, Origin, Sort};

/// One atomic event. It can happen, with any values of its parameters, when its guard holds and its
/// incoming links allow it.
#[derive(Clone, Debug)]
pub struct Step {
    pub origin: Origin,
    /// The arbitrary input. Names come from [`Declarations::fresh`](super::Declarations::fresh), and
    /// several steps may use the same one.
    pub params: Vec<(Name, Sort)>,
    pub guard: Expr,
    /// Simultaneous; each variable at most once.
    pub assignments: Vec<Assignment>,
    pub links: Links,
}

pub type Assignment = (Name, Expr);

/// The links of a step, each declared by [`Declarations::link`](super::Declarations::link).
#[derive(Clone, Debug)]
pub struct Links {
    /// The step waits until all of these are set.
    pub targets: Vec<Name>,
    /// A condition on the targets, without which the step never happens. To skip an activity or raise
    /// `joinFailure` instead, leave it `true` and test the links in an [`Activity::If`].
    pub join: Expr,
    /// Links that the step sets, each to its transition condition. The conditions are evaluated after
    /// the assignments, and cannot mention the parameters.
    pub sources: Vec<(Name, Expr)>,
}

impl Default for Links {
    fn default() -> Links {
        Links { targets: vec![], join: Expr::bool(true), sources: vec![] }
    }
}

impl Step {
    /// A step that is always possible and changes nothing.
    pub fn new(origin: Origin) -> Step {
        Step { origin, params: vec![], guard: Expr::bool(true), assignments: vec![], links: Links::default() }
    }

    pub fn param(mut self, name: Name, sort: Sort) -> Step {
        self.params.push((name, sort));
        self
    }

    /// Adds a conjunct to the guard.
    pub fn when(self, condition: Expr) -> Step {
        Step { guard: self.guard.and(condition), ..self }
    }

    /// Adds an assignment, in place of an earlier one to the same variable.
    pub fn set(mut self, variable: Name, value: Expr) -> Step {
        self.assignments.retain(|(earlier, _)| *earlier != variable);
        self.assignments.push((variable, value));
        self
    }
}

/// What a message activity addresses, in the process's own words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Operation {
    pub partner_link: String,
    pub name: String,
}

#[derive(Clone, Debug)]
pub enum Activity {
    /// `step` is the call that succeeds. Its targets and join condition hold back the catches too, and
    /// after a fault its sources are set once the handler has finished.
    Invoke {
        operation: Operation,
        step: Step,
        catches: Vec<Catch>,
    },
    Receive {
        operation: Operation,
        step: Step,
    },
    Reply {
        operation: Operation,
        step: Step,
    },
    Assign(Step),
    /// Moves the clock to any reading that is not before `deadline`; the step then has no parameters.
    /// Without a deadline it may end at any moment, and there need be no clock.
    Wait {
        deadline: Option<Expr>,
        step: Step,
    },
    Empty(Step),
    /// With no member it takes no step, or one that changes nothing where an activity is needed.
    Sequence(Vec<Activity>),
    /// One step, `test`, which chooses by `condition`. That may mention the parameters, and reads the
    /// state before the assignments.
    If {
        test: Step,
        condition: Expr,
        then: Box<Activity>,
        otherwise: Box<Activity>,
    },
    /// The test is no event, so `condition` should read only variables that no other branch assigns.
    While {
        origin: Origin,
        condition: Expr,
        invariants: Vec<Claim>,
        body: Box<Activity>,
    },
    /// `body`, and then `While` with the opposite condition. The body is printed twice.
    RepeatUntil {
        origin: Origin,
        body: Box<Activity>,
        condition: Expr,
        invariants: Vec<Claim>,
    },
    /// `enter` also sets the integer variables `counter` to `first` and `bound` to `last`. The body,
    /// which assigns neither, then runs once for each value up to the bound.
    ForEach {
        enter: Step,
        counter: Name,
        bound: Name,
        first: Expr,
        last: Expr,
        invariants: Vec<Claim>,
        body: Box<Activity>,
    },
    /// `enter` also unsets `links`. The branches then run in parallel.
    Flow {
        enter: Step,
        links: Vec<Name>,
        branches: Vec<Activity>,
    },
    /// Any one of the arms whose step is possible; there is at least one.
    Pick(Vec<Arm>),
    /// Whichever alternative takes a step first, for an activity that may instead fault or be terminated.
    /// There is at least one.
    Either(Vec<Activity>),
}

/// A fault that an `invoke` may end in.
#[derive(Clone, Debug)]
pub struct Catch {
    /// `None` for `catchAll`.
    pub fault: Option<String>,
    /// Has no links of its own.
    pub step: Step,
    pub handler: Activity,
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub trigger: Trigger,
    pub step: Step,
    pub body: Activity,
}

#[derive(Clone, Debug)]
pub enum Trigger {
    OnMessage(Operation),
    /// The deadline is as for [`Activity::Wait`].
    OnAlarm(Option<Expr>),
}

impl Activity {
    /// The sequence without members.
    pub fn nothing() -> Activity {
        Activity::Sequence(vec![])
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self, Activity::Sequence(members) if members.iter().all(Activity::is_nothing))
    }

    /// A sequence that has none as a member, or its only member.
    pub fn sequence(members: impl IntoIterator<Item = Activity>) -> Activity {
        let mut flat = vec![];
        for member in members {
            match member {
                Activity::Sequence(inner) => flat.extend(inner),
                other => flat.push(other),
            }
        }
        if flat.len() == 1 { flat.remove(0) } else { Activity::Sequence(flat) }
    }

    pub fn branch(test: Step, condition: Expr, then: Activity, otherwise: Activity) -> Activity {
        Activity::If { test, condition, then: Box::new(then), otherwise: Box::new(otherwise) }
    }
}
