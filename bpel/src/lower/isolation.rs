//! Isolated scopes.
//!
//! The standard promises that the conflicting accesses of two isolated scopes happen as if one scope
//! came first. A lock would promise more, since it would also order their messages. So the model
//! records which scope came first, and rules out an access that contradicts it.

use super::context::Thread;
use super::plan::{Case, Node, Plan, walk, walk_mut};
use crate::model::{Declarations, Expr, Name, Sort};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Isolation {
    runs: Vec<Run>,
    /// The state of variables and partner links.
    shared: BTreeSet<Name>,
}

/// One copy of an isolated scope, or of its compensation handler.
struct Run {
    thread: Thread,
    /// A step that sets this starts the run anew.
    restart: Name,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Access {
    variable: Name,
    writes: bool,
}

impl Access {
    fn conflicts_with(&self, other: &Access) -> bool {
        self.variable == other.variable && (self.writes || other.writes)
    }
}

/// The accesses of one choice of a run, and whether the run can make it repeatedly.
type Footprint = (BTreeSet<Access>, bool);

/// The flags, each declared when it is first needed.
struct Flags<'d> {
    declarations: &'d mut Declarations,
    made: BTreeMap<(usize, Access), Name>,
    precedes: BTreeMap<(usize, usize), Name>,
}

impl Flags<'_> {
    fn made(&mut self, run: usize, access: &Access) -> Name {
        let hint =
            format!("isolated {run} {} {}", if access.writes { "wrote" } else { "read" }, access.variable);
        let declare = || self.declarations.variable(&hint, Sort::Bool, Some(Expr::bool(false)));
        self.made.entry((run, access.clone())).or_insert_with(declare).clone()
    }

    fn precedes(&mut self, first: usize, second: usize) -> Name {
        let hint = format!("isolated {first} before {second}");
        let declare = || self.declarations.variable(&hint, Sort::Bool, Some(Expr::bool(false)));
        self.precedes.entry((first, second)).or_insert_with(declare).clone()
    }

    fn of_run(&self, run: usize) -> impl Iterator<Item = &Name> {
        let made = self.made.iter().filter(move |((owner, _), _)| *owner == run).map(|(_, flag)| flag);
        made.chain(
            self.precedes
                .iter()
                .filter(move |((one, other), _)| [*one, *other].contains(&run))
                .map(|(_, flag)| flag),
        )
    }
}

impl Isolation {
    pub fn share(&mut self, cells: Vec<(Name, Sort)>) {
        self.shared.extend(cells.into_iter().map(|(cell, _)| cell));
    }

    /// The run's number, and the variable that a step sets to start it anew.
    pub fn add_run(&mut self, thread: &Thread, declarations: &mut Declarations) -> (usize, Name) {
        let restart = declarations.variable("isolated restart", Sort::Bool, Some(Expr::bool(false)));
        self.runs.push(Run { thread: thread.clone(), restart: restart.clone() });
        (self.runs.len() - 1, restart)
    }

    /// A measure of the work that [`enforce`](Self::enforce) takes.
    pub fn comparisons(&self) -> usize {
        let concurrent = self.runs.iter().filter(|run| run.thread.forks() > 0).count();
        self.runs.len().pow(2) / 16 + 16 * concurrent.pow(2)
    }

    fn accesses(&self, case: &Case) -> BTreeSet<Access> {
        let read =
            case.expressions().flat_map(Expr::variables).map(|variable| Access { variable, writes: false });
        let written = case
            .step
            .assignments
            .iter()
            .map(|(variable, _)| Access { variable: variable.clone(), writes: true });
        read.chain(written).filter(|access| self.shared.contains(&access.variable)).collect()
    }

    fn footprints(&self, plan: &Plan) -> Vec<Vec<Footprint>> {
        let mut repeated = BTreeSet::new();
        walk(plan, &mut |node| {
            if let Node::Loop(inner) = node {
                walk(&inner.body, &mut |node| {
                    repeated.extend(node.cases().iter().filter_map(|case| case.isolated))
                });
            }
        });
        let mut footprints = vec![vec![]; self.runs.len()];
        walk(plan, &mut |node| {
            if let Some(run) = node.cases().iter().find_map(|case| case.isolated) {
                let accesses = node
                    .cases()
                    .iter()
                    .filter(|case| case.isolated.is_some())
                    .flat_map(|case| self.accesses(case));
                footprints[run].push((accesses.collect(), repeated.contains(&run)));
            }
        });
        footprints
    }

    pub fn enforce(&self, plan: &mut Plan, declarations: &mut Declarations) {
        if self.runs.len() < 2 {
            return;
        }
        let footprints = self.footprints(plan);
        let all: Vec<BTreeSet<&Access>> =
            footprints.iter().map(|run| run.iter().flat_map(|(accesses, _)| accesses).collect()).collect();
        let conflicts = |run: usize, other: usize| -> usize {
            let touches = |access: &Access| all[other].iter().any(|others| others.conflicts_with(access));
            footprints[run]
                .iter()
                .filter(|(accesses, _)| accesses.iter().any(touches))
                .map(|&(_, repeated)| 1 + usize::from(repeated))
                .sum()
        };
        // Two single steps are in some order anyway.
        let are_rivals = |run: usize, other: usize| {
            self.runs[run].thread.runs_beside(&self.runs[other].thread)
                && conflicts(run, other) * conflicts(other, run) > 1
        };
        let runs = || 0..self.runs.len();
        let rivals: Vec<Vec<usize>> =
            runs().map(|run| runs().filter(|&other| are_rivals(run, other)).collect()).collect();

        let mut flags = Flags { declarations, made: BTreeMap::new(), precedes: BTreeMap::new() };
        walk_mut(plan, &mut |node| {
            let Node::Choice(cases) = node else { return };
            for case in cases {
                if let Some(run) = case.isolated {
                    let accesses = self.accesses(case);
                    for &rival in &rivals[run] {
                        order(case, (run, &accesses), (rival, &all[rival]), &mut flags);
                    }
                }
            }
        });
        walk_mut(plan, &mut |node| {
            for step in node.steps_mut() {
                let restarted: Vec<usize> = runs()
                    .filter(|&run| {
                        step.assignments.iter().any(|(variable, _)| *variable == self.runs[run].restart)
                    })
                    .collect();
                step.assignments.extend(
                    restarted
                        .into_iter()
                        .flat_map(|run| flags.of_run(run))
                        .map(|flag| (flag.clone(), Expr::bool(false))),
                );
            }
        });
    }
}

/// An access that conflicts with an earlier one of the rival puts the rival first, which it must still be able to be.
fn order(
    case: &mut Case,
    (run, own): (usize, &BTreeSet<Access>),
    (rival, rivals): (usize, &BTreeSet<&Access>),
    flags: &mut Flags,
) {
    let mut step = case.step.clone();
    let mut earlier = vec![];
    for access in own {
        for other in rivals.iter().filter(|other| other.conflicts_with(access)) {
            earlier.push(Expr::var(&flags.made(rival, other)));
            step = step.set(flags.made(run, access), Expr::bool(true));
        }
    }
    if !earlier.is_empty() {
        let (follows, rival_first) = (Expr::any(earlier), flags.precedes(rival, run));
        let possible = !follows.clone().and(Expr::var(&flags.precedes(run, rival)));
        case.step = step.when(possible).set(rival_first.clone(), Expr::var(&rival_first).or(follows));
    }
}
