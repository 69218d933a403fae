//! Runs the model on symbolic states, and records the graph of all that it reaches.

mod groups;
mod joins;
mod loops;
mod merge;
mod step;

use super::graph::*;
use super::oracle::Oracle;
use super::program::{Action, Program, conjuncts, state_in};
use super::{Map, refusal};
use crate::Refusal;
use picert_checker::*;
use picert_frontend::ModelSource;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// Steps of one search. Each makes about 300 bytes of certificate.
const BUDGET: usize = 60_000;
/// So many variables in a state, or events to try in it, count as a further step.
const PER_STEP: usize = 150;
/// How often a search that has used up its budget starts again, with coarser states.
const MAX_RETRIES: usize = 3;
/// How many states may stand at one place before they are merged: at first, and on a retry.
const CROWDS: [usize; 2] = [32, 2];

enum Halt {
    Refused(Refusal),
    /// Unrolling this loop does not end.
    Unbounded(SystemId),
    /// The phases of this join are too many, or a shared flag has an unknown value.
    Entangled(SystemId),
    /// The budget ran out here.
    Exhausted(SystemId),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Halt {
        Halt::Refused(error.into())
    }
}

type Searched<T> = std::result::Result<T, Halt>;

/// A state that an edge leads to, before it has become a node.
pub struct Arrival {
    state: State,
    edge: EdgeId,
}

/// Symbols are named after where they arise, so runs that differ only in their order share them.
#[derive(Default)]
struct Symbols {
    versions: Map<(Option<SystemId>, Var), Vec<Var>>,
    origins: Map<Var, SystemId>,
    /// Where the facts of merges arose.
    merges: Map<Literal, SystemId>,
}

/// What earlier attempts have shown to be needed.
struct Coarseness {
    /// The loops that are not unrolled.
    cuts: BTreeSet<SystemId>,
    /// The joins in which shared flags tie branches together like other variables.
    entangled: BTreeSet<SystemId>,
    crowd: usize,
}

struct Search<'a> {
    logic: &'a mut Logic,
    model: &'a Model,
    source: &'a ModelSource,
    program: &'a Program,
    oracle: &'a mut Oracle,
    coarse: &'a Coarseness,
    graph: Graph,
    symbols: Symbols,
    work: usize,
    /// How often each loop that is unrolled has gone round.
    laps: BTreeMap<SystemId, usize>,
}

/// The graph, and the loops that had to be cut.
pub fn search(
    logic: &mut Logic,
    model: &Model,
    source: &ModelSource,
    program: &Program,
    oracle: &mut Oracle,
) -> std::result::Result<(Graph, BTreeSet<SystemId>), Refusal> {
    let mut coarse = Coarseness { cuts: BTreeSet::new(), entangled: BTreeSet::new(), crowd: CROWDS[0] };
    let mut retries = 0;
    loop {
        let (graph, symbols, laps) = Default::default();
        let mut search =
            Search { logic, model, source, program, oracle, coarse: &coarse, graph, symbols, work: 0, laps };
        let halt = search.whole_model().err();
        let Search { graph, laps, work, .. } = search;
        let longest = laps.into_iter().filter(|lap| lap.1 > 2).max_by_key(|lap| lap.1).map(|lap| lap.0);
        let (place, is_coarser) = match (halt, longest) {
            (None, _) => return Ok((graph, coarse.cuts)),
            (Some(Halt::Refused(refused)), _) => return Err(refused),
            (Some(Halt::Entangled(id)), _) => (id, coarse.entangled.insert(id)),
            (Some(Halt::Unbounded(id)), _) => (id, coarse.cuts.insert(id)),
            (Some(Halt::Exhausted(id)), Some(longest)) => (id, coarse.cuts.insert(longest)),
            (Some(Halt::Exhausted(id)), None) => {
                (id, std::mem::replace(&mut coarse.crowd, CROWDS[1]) != CROWDS[1])
            }
        };
        retries += usize::from(work > BUDGET / 4);
        if !is_coarser || retries > MAX_RETRIES {
            return Err(out_of_budget(model, source, place));
        }
    }
}

fn out_of_budget(model: &Model, source: &ModelSource, id: SystemId) -> Refusal {
    let (place, note) = match model.systems[id.index()] {
        System::Join(..) => ("in this `join`", "branches that share a variable multiply each other's states"),
        System::Iter(..) => {
            ("in this loop", "its states do not repeat, even with the variables that it assigns forgotten")
        }
        _ => ("here", "each choice and each condition on an unknown value adds states"),
    };
    let message = format!("`infer` gives up {place}: the model has too many symbolic states");
    refusal(
        "budget",
        source.systems[id.index()].span,
        message,
        &format!("the budget is {BUDGET} steps; {note}"),
    )
}

impl Search<'_> {
    fn whole_model(&mut self) -> Searched<()> {
        let (root, start) = (self.program.root, self.graph.point_at(Place::Start));
        let live = &self.program[root].live_before;
        // The initial state is a step from nowhere, whose parameters are the state variables.
        let params: Vec<Var> = (live | &state_in(self.logic, [self.model.init])).into_iter().collect();
        let assignments = params.iter().copied().zip(self.logic.var_terms(&params)?).collect();
        let given = self.model.assumptions.iter().chain([&self.model.init]);
        let conditions = given.flat_map(|&formula| conjuncts(self.logic, formula)).collect();
        let mut arrivals = vec![];
        let stage = step::Stage { site: None, live, group: None };
        let action = Action { params, conditions, assignments };
        let first = self.advance(&State::default(), &[], &[], &action, stage, &mut arrivals)?;
        self.graph.start = Some(Rc::new(first));
        let nodes = self.settle(start, arrivals, root, None)?;
        let (arrivals, end) = (self.run(root, &nodes, &[])?, self.graph.point_at(Place::End));
        self.settle(end, arrivals, root, None).map(drop)
    }

    /// Runs a system outside all joins from the nodes, where they pass the tests.
    fn run(&mut self, id: SystemId, from: &[NodeId], tests: &[Term]) -> Searched<Vec<Arrival>> {
        match self.model.systems[id.index()] {
            _ if from.is_empty() => Ok(vec![]),
            System::Event(_) | System::Triggered(_) => self.cross(Transition::Event(id), id, from, tests),
            System::Seq(first, second) => {
                let (arrivals, between) =
                    (self.run(first, from, tests)?, self.graph.point_at(Place::Inside(id)));
                let nodes = self.settle(between, arrivals, first, Some(self.coarse.crowd))?;
                self.run(second, &nodes, &[])
            }
            System::Choice(left, right) => {
                let mut arrivals = self.run(left, from, tests)?;
                arrivals.extend(self.run(right, from, tests)?);
                Ok(arrivals)
            }
            System::Iter(test, body) => self.run_loop(id, test, body, from, tests),
            System::Join(..) => self.run_join(id, from, tests).map_err(|halt| match halt {
                Halt::Exhausted(_) => Halt::Exhausted(id),
                other => other,
            }),
        }
    }

    /// Takes one transition from each node, outside all joins.
    fn cross(
        &mut self,
        transition: Transition,
        id: SystemId,
        from: &[NodeId],
        tests: &[Term],
    ) -> Searched<Vec<Arrival>> {
        let (part, mut arrivals) = (&self.program[id], vec![]);
        let live = if transition == Transition::Enter(id) { &part.live_before } else { &part.live_after };
        for &node in from {
            self.take(
                transition,
                node,
                tests,
                step::Stage { site: Some(id), live, group: None },
                &mut arrivals,
            )?;
        }
        Ok(arrivals)
    }

    fn spend(&mut self, work: usize, site: Option<SystemId>) -> Searched<()> {
        self.work += work;
        if self.work > BUDGET { Err(Halt::Exhausted(site.unwrap_or(self.program.root))) } else { Ok(()) }
    }

    /// A symbol for a value of the variable that arises at the site.
    fn symbol(&mut self, site: Option<SystemId>, var: Var, taken: &super::Set<Var>) -> Result<(Var, Term)> {
        let versions = self.symbols.versions.entry((site, var)).or_default();
        let symbol = match versions.iter().find(|version| !taken.contains(version)) {
            Some(&unused) => unused,
            None => {
                versions.push(super::assertions::logical_copy(self.logic, var)?);
                versions[versions.len() - 1]
            }
        };
        self.symbols.origins.extend(site.map(|site| (symbol, site)));
        Ok((symbol, self.logic.var(symbol)?))
    }

    /// In a group, the symbols of the state in which its join started.
    fn outer_symbols(&self, group: Option<PointId>) -> super::Set<Var> {
        let phase = group.and_then(|point| self.graph.points[point].phase);
        phase.map(|phase| self.graph.nodes[phase].state.symbols(self.logic).collect()).unwrap_or_default()
    }

    fn symbols_in_use(&self, state: &State, group: Option<PointId>) -> super::Set<Var> {
        let mut taken = self.outer_symbols(group);
        taken.extend(state.symbols(self.logic));
        taken
    }
}
