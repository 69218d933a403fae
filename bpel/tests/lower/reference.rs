//! An interpreter for part of BPEL's control flow that has nothing in common with the lowering: it
//! rewrites a tree, terminates by cutting branches off, and takes a link to be false once nothing can set it.

use std::collections::{BTreeSet, HashSet};

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Activity {
    pub id: usize,
    pub kind: Kind,
    /// Links, with their transition conditions.
    pub sources: Vec<(usize, bool)>,
    pub targets: Vec<usize>,
    pub suppress: bool,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Mark(u8),
    Throw(&'static str),
    /// Initialises a variable.
    Write,
    /// Faults unless it is initialised.
    Read,
    Rethrow,
    Exit,
    Compensate,
    Sequence(Vec<Activity>),
    Flow(Vec<usize>, Vec<Activity>),
    If(bool, Box<[Activity; 2]>),
    /// A `forEach`.
    Twice {
        parallel: bool,
        scope: Box<Activity>,
    },
    Scope(Box<Scope>),
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    pub body: Activity,
    /// The scope of an event handler.
    pub alarm: Option<Activity>,
    pub catch_a: Option<Activity>,
    pub catch_all: Option<Activity>,
    pub termination: Option<Activity>,
    pub compensation: Option<Activity>,
}

impl Scope {
    fn closing(&self) -> impl Iterator<Item = &Activity> {
        [&self.catch_a, &self.catch_all, &self.termination].into_iter().flatten()
    }
}

/// A link or scope, and the rounds of the loops around it.
type Instance = (usize, usize);

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Place {
    round: usize,
    parent: Instance,
    /// The scope whose handler this is.
    handling: Instance,
    caught: &'static str,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Run<'a> {
    Joining(&'a Activity, Place),
    Ready(&'a Activity, Place),
    Link(Instance, bool),
    Raise(&'static str),
    /// Rings unless its scope has disabled it.
    Alarm(&'a Activity, Place),
    Disable(Instance),
    /// Compensates the scopes within one, latest first.
    Undo(Instance),
    Sequence(Vec<Run<'a>>),
    Parallel(Vec<Run<'a>>),
    Scope {
        id: usize,
        scope: &'a Scope,
        place: Place,
        body: Box<Run<'a>>,
    },
    /// A handler, which nothing outside terminates. It ends by raising its fault, unless it is `deaf`.
    Handler {
        body: Box<Run<'a>>,
        fault: Option<&'static str>,
        deaf: bool,
    },
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct World<'a> {
    log: String,
    initialised: bool,
    disabled: BTreeSet<Instance>,
    true_links: BTreeSet<Instance>,
    completed: Vec<(usize, &'a Scope, Place)>,
}

const DONE: Run = Run::Sequence(vec![]);
const EXIT: &str = "exit";

type Move<'a> = (Run<'a>, World<'a>, Option<&'static str>);

fn sources(activity: &Activity, round: usize, found: &mut BTreeSet<Instance>) {
    found.extend(activity.sources.iter().map(|&(link, _)| (link, round)));
    inner_sources(activity, round, found);
}

fn inner_sources(activity: &Activity, round: usize, found: &mut BTreeSet<Instance>) {
    let inner: Vec<&Activity> = match &activity.kind {
        Kind::Sequence(members) | Kind::Flow(_, members) => members.iter().collect(),
        Kind::If(_, branches) => branches.iter().collect(),
        Kind::Scope(scope) => scope.closing().chain([&scope.body]).collect(),
        _ => vec![],
    };
    inner.into_iter().for_each(|inner| sources(inner, round, found));
}

fn handler<'a>(activity: Option<&'a Activity>, id: usize, place: Place, caught: &'static str) -> Run<'a> {
    let own = (id, place.round);
    match activity {
        Some(activity) => {
            Run::Joining(activity, Place { parent: (0, usize::MAX), handling: own, caught, ..place })
        }
        None if caught.is_empty() => Run::Undo(own),
        None => Run::Sequence(vec![Run::Undo(own), Run::Raise(caught)]),
    }
}

impl<'a> Run<'a> {
    fn is_done(&self) -> bool {
        matches!(self, Run::Sequence(members) | Run::Parallel(members) if members.iter().all(Run::is_done))
    }

    fn unset_links(&self, found: &mut BTreeSet<Instance>) {
        match self {
            Run::Joining(activity, place) => sources(activity, place.round, found),
            Run::Ready(activity, place) => inner_sources(activity, place.round, found),
            Run::Link(link, _) => found.extend([*link]),
            Run::Sequence(members) | Run::Parallel(members) => {
                members.iter().for_each(|member| member.unset_links(found))
            }
            Run::Scope { scope, place, body, .. } => {
                scope.closing().for_each(|handler| sources(handler, place.round, found));
                body.unset_links(found);
            }
            Run::Handler { body, .. } => body.unset_links(found),
            Run::Raise(_) | Run::Undo(_) | Run::Alarm(..) | Run::Disable(_) => {}
        }
    }

    fn terminated(self) -> Run<'a> {
        match self {
            Run::Sequence(members) => {
                members.into_iter().find(|member| !member.is_done()).map_or(DONE, Run::terminated)
            }
            Run::Parallel(members) => Run::Parallel(members.into_iter().map(Run::terminated).collect()),
            Run::Scope { id, scope, place, body } => {
                let body = Run::Sequence(vec![
                    body.terminated(),
                    handler(scope.termination.as_ref(), id, place, ""),
                ]);
                Run::Handler { body: Box::new(body), fault: None, deaf: true }
            }
            Run::Handler { body, fault, .. } => Run::Handler { body, fault, deaf: true },
            _ => DONE,
        }
    }

    fn moves(&self, world: &World<'a>, unset: &BTreeSet<Instance>) -> Vec<Move<'a>> {
        let mut after = world.clone();
        let (next, fault) = match self {
            Run::Joining(activity, place) => {
                let links = || activity.targets.iter().map(|&link| (link, place.round));
                if links().any(|link| unset.contains(&link)) {
                    return vec![];
                }
                let sets =
                    activity.sources.iter().map(|&(link, value)| Run::Link((link, place.round), value));
                match activity.targets.is_empty() || links().any(|link| world.true_links.contains(&link)) {
                    true => (
                        Run::Sequence([Run::Ready(activity, *place)].into_iter().chain(sets).collect()),
                        None,
                    ),
                    false => (DONE, (!activity.suppress).then_some("joinFailure")),
                }
            }
            Run::Ready(activity, place) => start(activity, *place, &mut after),
            Run::Link(link, value) => {
                after.true_links.extend(value.then_some(*link));
                (DONE, None)
            }
            Run::Alarm(_, place) if world.disabled.contains(&place.parent) => (DONE, None),
            Run::Alarm(scope, place) => (Run::Joining(scope, *place), None),
            Run::Disable(scope) => {
                after.disabled.insert(*scope);
                (DONE, None)
            }
            Run::Raise(fault) => (DONE, Some(*fault)),
            Run::Undo(parent) => {
                match world.completed.iter().rposition(|(_, _, place)| place.parent == *parent) {
                    Some(latest) => {
                        let (id, scope, place) = after.completed.remove(latest);
                        (
                            Run::Sequence(vec![
                                handler(scope.compensation.as_ref(), id, place, ""),
                                self.clone(),
                            ]),
                            None,
                        )
                    }
                    None => (DONE, None),
                }
            }
            Run::Sequence(members) | Run::Parallel(members) => {
                return self.member_moves(members, world, unset);
            }
            Run::Scope { id, scope, place, body } if body.is_done() => {
                after.completed.push((*id, scope, *place));
                (DONE, None)
            }
            &Run::Scope { id, scope, place, ref body } => {
                let around = |(body, world, fault): Move<'a>| match fault {
                    None | Some(EXIT) => {
                        (Run::Scope { id, scope, place, body: Box::new(body) }, world, fault)
                    }
                    Some(fault) => {
                        let chosen =
                            scope.catch_a.as_ref().filter(|_| fault == "a").or(scope.catch_all.as_ref());
                        let body = Run::Sequence(vec![body.terminated(), handler(chosen, id, place, fault)]);
                        (Run::Handler { body: Box::new(body), fault: None, deaf: false }, world, None)
                    }
                };
                return body.moves(world, unset).into_iter().map(around).collect();
            }
            Run::Handler { body, fault, deaf } if body.is_done() => (DONE, fault.filter(|_| !deaf)),
            &Run::Handler { ref body, fault, deaf } => {
                let around = |(body, world, raised): Move<'a>| match raised {
                    None | Some(EXIT) => (Run::Handler { body: Box::new(body), fault, deaf }, world, raised),
                    Some(_) => {
                        (Run::Handler { body: Box::new(body.terminated()), fault: raised, deaf }, world, None)
                    }
                };
                return body.moves(world, unset).into_iter().map(around).collect();
            }
        };
        vec![(next, after, fault)]
    }

    fn member_moves(
        &self,
        members: &[Run<'a>],
        world: &World<'a>,
        unset: &BTreeSet<Instance>,
    ) -> Vec<Move<'a>> {
        let parallel = matches!(self, Run::Parallel(_));
        let active = members.iter().enumerate().filter(|(_, member)| !member.is_done());
        let mut moves = vec![];
        for (index, member) in active.take(if parallel { usize::MAX } else { 1 }) {
            for (next, world, fault) in member.moves(world, unset) {
                let mut members = members.to_vec();
                members[index] = next;
                members.retain(|member| !member.is_done());
                moves.push((
                    if parallel { Run::Parallel(members) } else { Run::Sequence(members) },
                    world,
                    fault,
                ));
            }
        }
        moves
    }
}

fn start<'a>(activity: &'a Activity, place: Place, world: &mut World<'a>) -> (Run<'a>, Option<&'static str>) {
    let all = |members: &'a [Activity]| members.iter().map(|member| Run::Joining(member, place)).collect();
    let run = match &activity.kind {
        Kind::Throw(fault) => return (DONE, Some(fault)),
        Kind::Rethrow => return (DONE, Some(place.caught)),
        Kind::Exit => return (DONE, Some(EXIT)),
        Kind::Mark(digit) => {
            world.log += &digit.to_string();
            DONE
        }
        Kind::Write => {
            world.initialised = true;
            DONE
        }
        Kind::Read if world.initialised => DONE,
        Kind::Read => Run::Raise("uninitializedVariable"),
        Kind::Compensate => Run::Undo(place.handling),
        Kind::Sequence(members) => Run::Sequence(all(members)),
        Kind::Flow(_, members) => Run::Parallel(all(members)),
        Kind::If(holds, branches) => Run::Joining(&branches[usize::from(!holds)], place),
        Kind::Twice { parallel, scope } => {
            let rounds =
                [1, 2].map(|round| Run::Joining(scope, Place { round: place.round * 3 + round, ..place }));
            if *parallel { Run::Parallel(rounds.into()) } else { Run::Sequence(rounds.into()) }
        }
        Kind::Scope(scope) => {
            let within = Place { parent: (activity.id, place.round), ..place };
            let mut body = Run::Joining(&scope.body, within);
            if let Some(alarm) = &scope.alarm {
                body = Run::Parallel(vec![
                    Run::Sequence(vec![body, Run::Disable(within.parent)]),
                    Run::Alarm(alarm, within),
                ]);
            }
            Run::Scope { id: activity.id, scope, place, body: Box::new(body) }
        }
    };
    (run, None)
}

/// All the ways in which the process can end, or none if that takes too many states to find out.
pub fn endings(process: &Activity, most_states: usize) -> Option<BTreeSet<String>> {
    let mut pending = vec![(Run::Joining(process, Place::default()), World::default())];
    let (mut seen, mut endings) = (HashSet::new(), BTreeSet::new());
    while let Some((run, world)) = pending.pop() {
        let mut unset = BTreeSet::new();
        run.unset_links(&mut unset);
        let moves = run.moves(&world, &unset);
        assert_eq!(moves.is_empty(), run.is_done(), "{process:?} is stuck");
        endings.extend(run.is_done().then_some(world.log));
        for (run, world, fault) in moves {
            match fault {
                Some(fault) => endings.extend([format!("{} {fault}", world.log)]),
                None if seen.insert((run.clone(), world.clone())) => pending.push((run, world)),
                None => {}
            }
        }
        if seen.len() > most_states {
            return None;
        }
    }
    Some(endings)
}
