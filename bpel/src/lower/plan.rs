//! The form in which a process is built and simplified, before it is put in the core's constructors.

use crate::model::{Assignment, Claim, Expr, Name, Op, Operation, Origin, Step};

/// Nodes that run one after the other.
pub type Plan = Vec<Node>;

#[derive(Clone, Debug)]
pub enum Node {
    /// Takes the step of any case whose guard holds, and then runs what follows that case.
    Choice(Vec<Case>),
    /// Parts in sequence. Once `running` is false it stays so, and the later parts change nothing.
    Block {
        running: Expr,
        parts: Vec<Plan>,
    },
    /// `running` only tells the simplifier which states to keep apart.
    Flow {
        enter: Step,
        links: Vec<Name>,
        running: Expr,
        branches: Vec<Plan>,
    },
    Loop(Loop),
}

/// Runs its body as long as the flag `again` is set. No other branch assigns that flag.
#[derive(Clone, Debug)]
pub struct Loop {
    pub origin: Origin,
    pub again: Name,
    pub invariants: Vec<Claim>,
    pub body: Plan,
    /// It stands for a `repeatUntil`, and the flag is set when it is reached.
    pub tests_last: bool,
}

/// One way in which a step can go. The step has no links; these are ordinary variables here.
#[derive(Clone, Debug)]
pub struct Case {
    pub role: Role,
    pub step: Step,
    /// The run of an isolated scope that takes the step.
    pub isolated: Option<usize>,
    pub then: Plan,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// A change of status flags. A choice made of these never blocks, and is dropped if it changes nothing.
    Bookkeeping,
    /// Blocks until other branches have got somewhere.
    Await,
    /// The answer to a condition.
    Test(bool),
    /// The answer to a join condition, which blocks until the links are set.
    Join(bool),
    /// A basic activity that involves nobody else.
    Internal,
    Receive(Operation),
    Reply(Operation),
    /// The request of an `invoke`, or its normal response.
    Invoke(Operation),
    /// The partner's fault, with its name if it has a known one.
    PartnerFault(Operation, Option<String>),
    /// With the clock reading that it waits for, if the model has a clock.
    Timer(Option<Expr>),
}

impl Role {
    /// Whether it can take any time until the step is possible.
    pub fn waits(&self) -> bool {
        matches!(self, Role::Timer(_) | Role::Receive(_) | Role::Await | Role::Join(_))
    }
}

impl Case {
    pub fn new(role: Role, step: Step) -> Case {
        Case { role, step, isolated: None, then: vec![] }
    }

    pub fn bookkeeping(origin: Origin) -> Case {
        Case::new(Role::Bookkeeping, Step::new(origin))
    }

    pub fn when(self, condition: Expr) -> Case {
        Case { step: self.step.when(condition), ..self }
    }

    pub fn set(self, variable: &Name, value: Expr) -> Case {
        Case { step: self.step.set(variable.clone(), value), ..self }
    }

    pub fn set_all(self, assignments: impl IntoIterator<Item = Assignment>) -> Case {
        assignments.into_iter().fold(self, |case, (variable, value)| case.set(&variable, value))
    }

    pub fn then(mut self, plan: Plan) -> Case {
        self.then.extend(plan);
        self
    }

    /// The expressions that decide whether the step can be taken.
    pub fn conditions(&self) -> impl Iterator<Item = &Expr> {
        let deadline = if let Role::Timer(deadline) = &self.role { deadline.as_ref() } else { None };
        std::iter::once(&self.step.guard).chain(deadline)
    }

    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.conditions().chain(self.step.assignments.iter().map(|(_, value)| value))
    }
}

impl From<Case> for Node {
    fn from(case: Case) -> Node {
        Node::Choice(vec![case])
    }
}

impl Node {
    pub fn plans(&self) -> Vec<&Plan> {
        match self {
            Node::Choice(cases) => cases.iter().map(|case| &case.then).collect(),
            Node::Block { parts: plans, .. } | Node::Flow { branches: plans, .. } => plans.iter().collect(),
            Node::Loop(repeated) => vec![&repeated.body],
        }
    }

    pub fn plans_mut(&mut self) -> Vec<&mut Plan> {
        match self {
            Node::Choice(cases) => cases.iter_mut().map(|case| &mut case.then).collect(),
            Node::Block { parts: plans, .. } | Node::Flow { branches: plans, .. } => {
                plans.iter_mut().collect()
            }
            Node::Loop(repeated) => vec![&mut repeated.body],
        }
    }

    /// The cases of this node itself.
    pub fn cases(&self) -> &[Case] {
        if let Node::Choice(cases) = self { cases } else { &[] }
    }

    /// The steps of this node itself.
    pub fn steps(&self) -> Vec<&Step> {
        match self {
            Node::Flow { enter, .. } => vec![enter],
            _ => self.cases().iter().map(|case| &case.step).collect(),
        }
    }

    pub fn steps_mut(&mut self) -> Vec<&mut Step> {
        match self {
            Node::Choice(cases) => cases.iter_mut().map(|case| &mut case.step).collect(),
            Node::Flow { enter, .. } => vec![enter],
            _ => vec![],
        }
    }
}

/// Visits every node, each before those within it.
pub fn walk<'a>(plan: &'a [Node], visit: &mut impl FnMut(&'a Node)) {
    for node in plan {
        visit(node);
        node.plans().into_iter().for_each(|inner| walk(inner, visit));
    }
}

pub fn walk_mut(plan: &mut [Node], visit: &mut impl FnMut(&mut Node)) {
    for node in plan {
        visit(node);
        node.plans_mut().into_iter().for_each(|inner| walk_mut(inner, visit));
    }
}

/// The number of steps and assignments.
pub fn size(plan: &[Node]) -> usize {
    let mut size = 0;
    walk(plan, &mut |node| size += node.steps().iter().map(|step| 1 + step.assignments.len()).sum::<usize>());
    size
}

/// The operands of a conjunction, or the expression itself.
pub fn conjuncts(condition: &Expr) -> &[Expr] {
    match condition.op() {
        Op::And => condition.args(),
        _ if condition.is_true() => &[],
        _ => std::slice::from_ref(condition),
    }
}
