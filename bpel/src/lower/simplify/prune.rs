//! Runs a plan on the flags alone, and drops the cases and assignments that this shows to be idle.

use super::facts::{Facts, Flags, Writes};
use crate::lower::plan::{Case, Loop, Node, Plan, Role, conjuncts};
use crate::model::{Assignment, Expr, Name, Step};

/// More alternatives than this are merged, which forgets how their flags are related.
const MOST_ALTERNATIVES: usize = 12;
/// The model language limits how deeply choices nest.
const MOST_NESTED: usize = 60;

/// One of these holds. There is none where the plan cannot get to.
type State = Vec<Facts>;

/// A place at which a plan ends: the cases that lead there, each of the last node, innermost first.
struct Exit {
    path: Vec<usize>,
    state: State,
}

struct Pruner<'f> {
    flags: &'f Flags,
    /// What other branches may do at any moment. Every state allows for it.
    interference: Writes,
    /// Whether blocks are dissolved, with their later parts moved to where they can run.
    nests: bool,
    depth: usize,
}

pub fn prune(plan: Plan, flags: &Flags) -> Plan {
    Pruner { flags, interference: Writes::default(), nests: false, depth: 0 }
        .plan(plan, vec![flags.initially()])
        .0
}

/// The same, and what follows a step that may fault moves into the case in which it does not. So
/// it needs no case that skips it. No block is left.
pub fn nest(plan: Plan, flags: &Flags) -> Plan {
    Pruner { flags, interference: Writes::default(), nests: true, depth: 0 }
        .plan(plan, vec![flags.initially()])
        .0
}

fn merged(state: &[Facts]) -> Option<Facts> {
    state.iter().cloned().reduce(|all, facts| all.either(&facts))
}

fn limited(state: impl IntoIterator<Item = Facts>) -> State {
    let mut kept: State = vec![];
    for facts in state {
        if kept.iter().any(|earlier| earlier.covers(&facts)) {
            continue;
        }
        match kept.get_mut(MOST_ALTERNATIVES - 1) {
            Some(last) => *last = last.either(&facts),
            None => kept.push(facts),
        }
    }
    kept
}

fn at_end(state: State) -> Vec<Exit> {
    if state.is_empty() { vec![] } else { vec![Exit { path: vec![], state }] }
}

fn state_after(exits: Vec<Exit>) -> State {
    limited(exits.into_iter().flat_map(|exit| exit.state))
}

fn place<'a>(plan: &'a mut Plan, path: &[usize]) -> &'a mut Plan {
    path.iter().rev().fold(plan, |plan, &index| match plan.last_mut() {
        Some(Node::Choice(cases)) => &mut cases[index].then,
        _ => unreachable!("a path leads through choices"),
    })
}

impl Pruner<'_> {
    fn plan(&mut self, plan: Plan, state: State) -> (Plan, Vec<Exit>) {
        let (mut pruned, mut exits) = (vec![], at_end(state));
        self.depth += 1;
        for node in plan {
            if exits.is_empty() {
                break;
            }
            let (nodes, after) = self.node(node, state_after(exits));
            pruned.extend(nodes);
            exits = after;
        }
        self.depth -= 1;
        (pruned, exits)
    }

    fn node(&mut self, node: Node, state: State) -> (Plan, Vec<Exit>) {
        match node {
            Node::Choice(cases) => self.choice(cases, state),
            Node::Block { running, parts } => self.block(running, parts, state),
            Node::Flow { enter, links, running, branches } => {
                self.flow(enter, links, running, branches, state)
            }
            Node::Loop(repeated) => self.repeat(repeated, state),
        }
    }

    fn assume(&self, condition: &Expr, state: &[Facts]) -> State {
        limited(state.iter().flat_map(|facts| self.flags.assume(condition, facts)))
    }

    /// Simplifies the step, and gives the state after it.
    fn step(&self, step: &mut Step, mut state: State) -> State {
        let mut guard = vec![];
        for conjunct in conjuncts(&step.guard) {
            let Some(facts) = merged(&state) else { break };
            if !state.iter().all(|facts| self.flags.reduce(conjunct, facts).is_true()) {
                guard.push(self.flags.reduce(conjunct, &facts));
                state = self.assume(conjunct, &state);
            }
        }
        let Some(facts) = merged(&state) else { return state };
        step.guard = Expr::all(guard);
        step.assignments.iter_mut().for_each(|(_, value)| *value = self.flags.reduce(value, &facts));
        step.assignments.retain(|assignment| !self.flags.is_idle(assignment, &facts));
        self.assign(&step.assignments, &state)
    }

    fn assign(&self, assignments: &[Assignment], state: &[Facts]) -> State {
        limited(state.iter().map(|facts| {
            let mut after = self.flags.assign(assignments, facts);
            after.widen(&self.interference);
            after
        }))
    }

    fn choice(&mut self, cases: Vec<Case>, state: State) -> (Plan, Vec<Exit>) {
        let blocked = Case::new(Role::Await, Step::new(cases[0].step.origin.clone())).when(Expr::bool(false));
        let blocks = cases.iter().any(|case| case.role.waits() || matches!(case.role, Role::Invoke(_)));
        let (mut kept, mut exits): (Vec<Case>, _) = (vec![], vec![]);
        for mut case in cases {
            let after = self.step(&mut case.step, state.clone());
            if !after.is_empty() {
                let (then, own) = self.plan(std::mem::take(&mut case.then), after);
                exits.extend(own.into_iter().map(|exit| (kept.len(), exit)));
                kept.push(case.then(then));
            }
        }
        // If only the case that skips a wait is left, it is still a wait.
        if blocks && kept.iter().all(|case| case.role == Role::Bookkeeping) {
            kept.iter_mut().for_each(|case| case.role = Role::Await);
        }
        match &mut kept[..] {
            [] => (vec![blocked.into()], vec![]),
            [only] => {
                let then = std::mem::take(&mut only.then);
                (
                    [vec![Node::Choice(kept)], then].into_iter().flatten().collect(),
                    exits.into_iter().map(|(_, exit)| exit).collect(),
                )
            }
            // What follows stays outside, so that this is the core's `invoke` with catches.
            [Case { role: Role::Invoke(_), .. }, Case { role: Role::PartnerFault(..), .. }, ..] => (
                vec![Node::Choice(kept)],
                at_end(state_after(exits.into_iter().map(|(_, exit)| exit).collect())),
            ),
            _ => {
                let through =
                    |(index, exit): (usize, Exit)| Exit { path: [exit.path, vec![index]].concat(), ..exit };
                (vec![Node::Choice(kept)], exits.into_iter().map(through).collect())
            }
        }
    }

    fn has_stopped(&self, running: &Expr, state: &[Facts]) -> bool {
        state.iter().all(|facts| self.flags.reduce(running, facts).is_false())
    }

    /// Merges the alternatives that agree on whether the context is running.
    fn compact(&self, running: &Expr, state: impl IntoIterator<Item = Facts>) -> State {
        let status = |facts: &Facts| self.flags.reduce(running, facts).as_bool();
        let mut kept: State = vec![];
        for facts in state {
            let own = status(&facts);
            match kept
                .iter_mut()
                .find(|earlier| status(earlier) == own && status(&earlier.either(&facts)) == own)
            {
                Some(earlier) => *earlier = earlier.either(&facts),
                None => kept.push(facts),
            }
        }
        limited(kept)
    }

    fn block(&mut self, running: Expr, parts: Vec<Plan>, state: State) -> (Plan, Vec<Exit>) {
        let (mut kept, mut nested): (Vec<Plan>, Plan) = (vec![], vec![]);
        // Where the next part goes, the exits of the last one, and those that no later part follows.
        let (mut path, mut exits, mut finished) = (vec![], at_end(state), vec![]);
        for part in parts {
            let live: Vec<usize> =
                (0..exits.len()).filter(|&index| !self.has_stopped(&running, &exits[index].state)).collect();
            let state = match live[..] {
                [] => break,
                [only]
                    if self.nests && exits.len() > 1 && self.depth + exits[only].path.len() < MOST_NESTED =>
                {
                    let Exit { path: inner, state } = exits.remove(only);
                    finished.append(&mut exits);
                    path = inner;
                    state
                }
                _ => exits.into_iter().flat_map(|exit| exit.state).collect(),
            };
            self.depth += path.len();
            let (part, own) = self.plan(part, self.compact(&running, state));
            self.depth -= path.len();
            exits = own
                .into_iter()
                .map(|exit| Exit { path: [exit.path, path.clone()].concat(), ..exit })
                .collect();
            if self.nests { place(&mut nested, &path).extend(part) } else { kept.push(part) }
        }
        finished.extend(exits);
        if self.nests {
            return (nested, finished);
        }
        let state = self.compact(&running, finished.into_iter().flat_map(|exit| exit.state));
        (vec![Node::Block { running, parts: kept }], at_end(state))
    }

    fn flow(
        &mut self,
        mut enter: Step,
        links: Vec<Name>,
        running: Expr,
        branches: Vec<Plan>,
        state: State,
    ) -> (Plan, Vec<Exit>) {
        let unset: Vec<Assignment> = links.iter().map(|link| (link.clone(), Expr::none())).collect();
        let start = self.assign(&unset, &self.step(&mut enter, state));
        let writes: Vec<Writes> = branches.iter().map(|branch| self.flags.writes(branch)).collect();
        let around = self.interference.clone();
        let (mut kept, mut ends) = (vec![], vec![]);
        for (own, branch) in branches.into_iter().enumerate() {
            writes
                .iter()
                .enumerate()
                .filter(|&(other, _)| other != own)
                .for_each(|(_, writes)| self.interference.add(writes));
            let (branch, exits) = self.plan(branch, self.assign(&[], &start));
            self.interference = around.clone();
            kept.push(branch);
            ends.push(state_after(exits));
        }
        // What holds at the end of a branch still holds when the others have finished.
        let end_where = |condition: Expr| {
            let mut each = ends.iter().map(|end| merged(&self.assume(&condition, end)));
            let first = each.next()??;
            each.try_fold(first, |all, end| all.both(&end?))
        };
        let stopped = conjuncts(&running).iter().map(|conjunct| !conjunct.clone());
        let end = if ends.is_empty() {
            start
        } else {
            std::iter::once(running.clone()).chain(stopped).filter_map(end_where).collect()
        };
        let end = self.assign(&[], &end);
        (vec![Node::Flow { enter, links, running, branches: kept }], at_end(end))
    }

    fn repeat(&mut self, mut repeated: Loop, state: State) -> (Plan, Vec<Exit>) {
        let again = Expr::var(&repeated.again);
        let mut head = self.assume(&again, &state);
        let writes = self.flags.writes(&repeated.body);
        head.iter_mut().for_each(|facts| facts.widen(&writes));
        if head.is_empty() {
            return (vec![], at_end(state));
        }
        let (body, exits) = self.plan(std::mem::take(&mut repeated.body), self.assume(&again, &head));
        let end =
            self.assume(&!again, &[state, exits.into_iter().flat_map(|exit| exit.state).collect()].concat());
        (vec![Node::Loop(Loop { body, ..repeated })], at_end(end))
    }
}
