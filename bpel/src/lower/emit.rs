//! Puts a plan in the constructors of the core, each as near as it can be to the activity that it came from.

use super::plan::{Case, Loop, Node, Plan, Role, conjuncts, size, walk};
use crate::model::{Activity, Arm, Catch, Expr, Name, Op, Step, Trigger};
use std::collections::BTreeSet;

/// The core's `repeatUntil` has its body twice, so a larger one becomes a `while`.
const LARGEST_REPEATED_BODY: usize = 24;

pub fn activity(plan: Plan) -> Activity {
    Emitter { links: BTreeSet::new() }.plan(plan)
}

struct Emitter {
    /// Those of the flows met so far.
    links: BTreeSet<Name>,
}

impl Emitter {
    fn plan(&mut self, plan: Plan) -> Activity {
        Activity::sequence(plan.into_iter().map(|node| self.node(node)).collect::<Vec<_>>())
    }

    fn node(&mut self, node: Node) -> Activity {
        match node {
            Node::Choice(cases) => self.choice(cases),
            Node::Block { parts, .. } => self.plan(parts.into_iter().flatten().collect()),
            Node::Flow { enter, links, branches, .. } => {
                self.links.extend(links.iter().cloned());
                let branches: Vec<Activity> = branches
                    .into_iter()
                    .filter(|branch| !branch.is_empty())
                    .map(|branch| self.plan(branch))
                    .collect();
                if branches.is_empty() {
                    Activity::Assign(enter)
                } else {
                    Activity::Flow { enter, links, branches }
                }
            }
            Node::Loop(Loop { origin, again, invariants, body, tests_last }) => {
                let mut nests = false;
                walk(&body, &mut |node| nests |= matches!(node, Node::Loop(_) | Node::Flow { .. }));
                let twice = tests_last && !nests && size(&body) <= LARGEST_REPEATED_BODY;
                let (condition, body) = (Expr::var(&again), Box::new(self.plan(body)));
                match twice {
                    true => Activity::RepeatUntil { origin, body, condition: !condition, invariants },
                    false => Activity::While { origin, condition, invariants, body },
                }
            }
        }
    }

    /// The first cases are the activity itself, and the others its faults and what skips it.
    fn choice(&mut self, mut cases: Vec<Case>) -> Activity {
        let own = self.test(&mut cases).or_else(|| self.invoke(&mut cases)).or_else(|| self.pick(&mut cases));
        let mut alternatives: Vec<Activity> = own.into_iter().collect();
        for Case { role, step, then, .. } in cases {
            alternatives.push(Activity::sequence([basic(role, self.linked(step)), self.plan(then)]));
        }
        if alternatives.len() == 1 { alternatives.remove(0) } else { Activity::Either(alternatives) }
    }

    /// This and the next two take out the cases that they stand for.
    fn test(&mut self, cases: &mut Vec<Case>) -> Option<Activity> {
        let (test, condition) = as_test(cases.first()?, cases.get(1)?)?;
        let [then, otherwise] = [(); 2].map(|()| self.plan(cases.remove(0).then));
        Some(Activity::branch(self.linked(test), condition, then, otherwise))
    }

    fn invoke(&mut self, cases: &mut Vec<Case>) -> Option<Activity> {
        let is_fault = |case: &Case| matches!(case.role, Role::PartnerFault(..));
        let Role::Invoke(operation) = cases[0].role.clone() else { return None };
        // What follows a core `invoke` follows its catches too, so the normal case can have nothing of its own.
        if !cases[0].then.is_empty() || !cases.iter().any(is_fault) {
            return None;
        }
        let step = cases.remove(0).step;
        let catches = cases.extract_if(.., |case| is_fault(case)).map(|case| Catch {
            fault: if let Role::PartnerFault(_, name) = case.role { name } else { None },
            step: case.step,
            handler: self.plan(case.then),
        });
        Some(Activity::Invoke { operation, step, catches: catches.collect() })
    }

    fn pick(&mut self, cases: &mut Vec<Case>) -> Option<Activity> {
        let trigger = |case: &Case| match &case.role {
            Role::Receive(operation) => Some(Trigger::OnMessage(operation.clone())),
            Role::Timer(deadline) => Some(Trigger::OnAlarm(deadline.clone())),
            _ => None,
        };
        let events = || cases.iter().filter(|case| trigger(case).is_some());
        let first = events().next()?;
        if events().all(|case| case.role == first.role && case.step.origin.line == first.step.origin.line) {
            return None;
        }
        let arms = cases.extract_if(.., |case| trigger(case).is_some()).filter_map(|case| {
            Some(Arm { trigger: trigger(&case)?, step: self.linked(case.step), body: self.plan(case.then) })
        });
        Some(Activity::Pick(arms.collect()))
    }

    /// Moves what the step says of links from its guard and assignments to its targets and sources.
    fn linked(&self, mut step: Step) -> Step {
        let awaited = |conjunct: &Expr| {
            conjunct
                .variables()
                .into_iter()
                .find(|link| self.links.contains(link) && *conjunct == Expr::link_is_set(link))
        };
        step.links.targets = conjuncts(&step.guard).iter().filter_map(awaited).collect();
        step.guard =
            Expr::all(conjuncts(&step.guard).iter().filter(|conjunct| awaited(conjunct).is_none()).cloned());
        // A transition condition is evaluated after the assignments and without the parameters.
        let changing: BTreeSet<Name> = step
            .params
            .iter()
            .map(|(name, _)| name.clone())
            .chain(step.assignments.iter().map(|(name, _)| name.clone()))
            .collect();
        for (variable, value) in std::mem::take(&mut step.assignments) {
            if self.links.contains(&variable)
                && *value.op() == Op::Some
                && value.variables().is_disjoint(&changing)
            {
                step.links.sources.push((variable, value.args()[0].clone()));
            } else {
                step.assignments.push((variable, value));
            }
        }
        step
    }
}

fn basic(mut role: Role, mut step: Step) -> Activity {
    if let Role::Test(answer) | Role::Join(answer) = role {
        step.origin.description += &format!(": {answer}");
        role = Role::Internal;
    }
    match role {
        Role::Receive(operation) => Activity::Receive { operation, step },
        Role::Reply(operation) => Activity::Reply { operation, step },
        Role::Invoke(operation) | Role::PartnerFault(operation, _) => {
            Activity::Invoke { operation, step, catches: vec![] }
        }
        Role::Timer(deadline) => Activity::Wait { deadline, step },
        _ if step.assignments.is_empty() => Activity::Empty(step),
        _ => Activity::Assign(step),
    }
}

/// The common step of the two answers to a condition, and that condition.
fn as_test(yes: &Case, no: &Case) -> Option<(Step, Expr)> {
    let answers = matches!(
        (&yes.role, &no.role),
        (Role::Test(true), Role::Test(false)) | (Role::Join(true), Role::Join(false))
    );
    if !answers
        || !yes.step.assignments.is_empty()
        || !no.step.assignments.is_empty()
        || yes.step.params != no.step.params
    {
        return None;
    }
    let [of_yes, of_no] = [yes, no].map(|case| conjuncts(&case.step.guard));
    let without = |own: &[Expr], others: &[Expr]| {
        Expr::all(own.iter().filter(|conjunct| !others.contains(conjunct)).cloned())
    };
    let common = Expr::all(of_yes.iter().filter(|conjunct| of_no.contains(conjunct)).cloned());
    let condition = without(of_yes, of_no);
    (!condition.clone() == without(of_no, of_yes))
        .then(|| (Step { guard: common, ..yes.step.clone() }, condition))
}
