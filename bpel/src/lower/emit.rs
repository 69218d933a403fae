//! Puts a plan in the constructors of the core, each as near as it can be to the activity that it came from.

use super::plan::{Case, Loop, Node, Plan, Role, conjuncts, size, walk};
use crate::model::{Activity, Arm, Catch, Expr, Name, Op, Step, Trigger};
use std::collections::BTreeSet;

/// The core's `repeatUntil` has its body twice, so a larger one becomes a `while`.
const LARGEST_REPEATED_BODY: usize = 24;

pub fn activity(plan: Plan) -> Activity {
    Emitter { links: BTreeSet::new(), flows: 0 }.plan(plan)
}

struct Emitter {
    /// Those of the flows met so far.
    links: BTreeSet<Name>,
    /// The number of flows around the present node.
    flows: usize,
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
                self.flows += 1;
                let branches: Vec<Activity> = branches
                    .into_iter()
                    .filter(|branch| !branch.is_empty())
                    .map(|branch| self.plan(branch))
                    .collect();
                self.flows -= 1;
                if branches.is_empty() {
                    Activity::Assign(enter)
                } else {
                    Activity::Flow { enter, links, branches }
                }
            }
            Node::Loop(Loop { origin, again, invariants, body, tests_last }) => {
                let mut nests = false;
                walk(&body, &mut |node| nests |= matches!(node, Node::Loop(_)));
                let twice = tests_last && !nests && size(&body) <= LARGEST_REPEATED_BODY;
                let (condition, body) = (Expr::var(&again), Box::new(self.plan(body)));
                match twice {
                    true => Activity::RepeatUntil { origin, body, condition: !condition, invariants },
                    false => Activity::While { origin, condition, invariants, body },
                }
            }
        }
    }

    fn choice(&mut self, mut cases: Vec<Case>) -> Activity {
        if let [yes, no] = &mut cases[..]
            && let Some((test, condition)) = as_test(yes, no)
        {
            let [then, otherwise] = [yes, no].map(|case| self.plan(std::mem::take(&mut case.then)));
            return Activity::branch(self.linked(test), condition, then, otherwise);
        }
        if cases.len() == 1 {
            let Case { role, step, then, .. } = cases.remove(0);
            return Activity::sequence([basic(role, self.linked(step)), self.plan(then)]);
        }
        if let Some(condition) = self.split_off_last(&mut cases) {
            let Case { step, then, role, .. } = cases.remove(cases.len() - 1);
            let silent = role == Role::Bookkeeping && step.assignments.is_empty();
            let test = Step::new(step.origin.clone());
            let last =
                Activity::sequence((!silent).then(|| basic(role, step)).into_iter().chain([self.plan(then)]));
            return Activity::branch(test, condition, last, self.choice(cases));
        }
        // What follows a core `invoke` follows its catches too, so the normal case can have nothing of its own.
        if let (Role::Invoke(operation), [normal, faults @ ..]) = (cases[0].role.clone(), &cases[..])
            && normal.then.is_empty()
            && faults.iter().all(|case| matches!(case.role, Role::PartnerFault(..)))
        {
            let step = cases.remove(0).step;
            let catches = cases.into_iter().map(|case| Catch {
                fault: if let Role::PartnerFault(_, name) = case.role { name } else { None },
                step: case.step,
                handler: self.plan(case.then),
            });
            return Activity::Invoke { operation, step, catches: catches.collect() };
        }
        Activity::Pick(cases.into_iter().map(|case| self.arm(case)).collect())
    }

    /// Where nothing runs between a test and a step, the last case can be told from the others by an
    /// `if`. This gives its condition, if the guards say so, and takes that out of them.
    fn split_off_last(&self, cases: &mut [Case]) -> Option<Expr> {
        let (last, others) = cases.split_last_mut()?;
        let opposite = !last.step.guard.clone();
        let excluded = |case: &Case| {
            conjuncts(&opposite).iter().all(|conjunct| conjuncts(&case.step.guard).contains(conjunct))
        };
        let plain = matches!(last.role, Role::Bookkeeping | Role::Internal) && last.step.params.is_empty();
        if self.flows > 0 || !plain || !others.iter().all(excluded) {
            return None;
        }
        for case in others {
            let rest = conjuncts(&case.step.guard)
                .iter()
                .filter(|conjunct| !conjuncts(&opposite).contains(conjunct));
            case.step.guard = Expr::all(rest.cloned());
        }
        Some(std::mem::replace(&mut last.step.guard, Expr::bool(true)))
    }

    fn arm(&mut self, mut case: Case) -> Arm {
        if let Role::Test(answer) | Role::Join(answer) = case.role {
            case.step.origin.description += &format!(": {answer}");
        }
        let trigger = match case.role {
            Role::Receive(operation)
            | Role::Reply(operation)
            | Role::Invoke(operation)
            | Role::PartnerFault(operation, _) => Trigger::OnMessage(operation),
            Role::Timer(deadline) => Trigger::OnAlarm(deadline),
            _ => Trigger::OnAlarm(None),
        };
        Arm { trigger, step: case.step, body: self.plan(case.then) }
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
