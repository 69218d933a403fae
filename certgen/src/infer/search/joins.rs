//! Runs a join as groups of branches side by side.
//!
//! While the flags that groups share keep their values, no group can disturb another, and the
//! reachable states are all combinations of theirs. That is one phase. A step that changes such a
//! flag opens another phase, in which the other groups may be wherever they could be in this one.

use super::groups::{Progress, Seed, Team};
use super::loops::Endings;
use super::step::Stage;
use super::{Arrival, Halt, Search, Searched};
use crate::infer::graph::*;
use crate::infer::program::{Action, Vars};
use crate::infer::symbolic::{Store, formula_of, is_ground};
use crate::infer::{Map, refusal};
use picert_checker::*;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

/// With more phases from one start, the groups are too entangled to be worth keeping apart.
const MAX_PHASES: usize = 400;
/// In about so many ways a phase may end before the groups' last states are merged.
const MAX_OUTCOMES: usize = 8;

/// A group starts a phase from some states as they are, and from some that steps arrive at.
type Start = (Vec<(State, Progress)>, Vec<Seed>);

/// The run of a join from one state.
#[derive(Default)]
pub struct Run {
    pub shared: Vars,
    pub endings: BTreeMap<SystemId, Endings>,
    pub progress: Map<NodeId, Progress>,
    phases: Vec<NodeId>,
    handovers: VecDeque<Handover>,
    exits: Vec<Arrival>,
}

/// The steps by which one group leaves a phase with these values of the shared flags.
struct Handover {
    from: NodeId,
    group: usize,
    flags: Store,
    seeds: Vec<Seed>,
}

impl Search<'_> {
    pub(super) fn run_join(
        &mut self,
        id: SystemId,
        from: &[NodeId],
        tests: &[Term],
    ) -> Searched<Vec<Arrival>> {
        let (program, point) = (self.program, self.graph.point_at(Place::Inside(id)));
        let (groups, shared) = program.groups(id, !self.coarse.entangled.contains(&id));
        let teams: Vec<Team> = groups.iter().map(|branches| self.team(id, branches, &shared)).collect();
        let common =
            program.ranks.keys().copied().filter(|var| teams.iter().all(|team| !team.own.contains(var)));
        self.graph.points[point].own = Some(Rc::new(common.collect()));
        self.graph.groups.insert(id, groups);
        let mut exits = vec![];
        for Arrival { state, edge } in self.cross(Transition::Enter(id), id, from, tests)? {
            self.expect_reset(id, &state)?;
            let mut run = Run { shared: shared.clone(), ..Default::default() };
            self.run_phases(id, &teams, &mut run, state).map_err(|halt| match halt {
                Halt::Exhausted(_) if !shared.is_empty() => Halt::Entangled(id),
                other => other,
            })?;
            self.graph.edges[edge].target = Some(run.phases[0]);
            exits.extend(run.exits);
        }
        Ok(exits)
    }

    fn expect_reset(&mut self, join: SystemId, state: &State) -> Searched<()> {
        let zero = self.logic.int(0)?;
        let mut branches = self.program.branches.iter().filter(|branch| branch.join == join);
        let Some(branch) = branches.find(|branch| state.store.get(&branch.position) != Some(&zero)) else {
            return Ok(());
        };
        let name = &self.logic.vars()[branch.position.index()].name;
        let message = format!("`infer` needs the position `{name}` to be 0 when this `join` starts");
        let span = self.source.systems[join.index()].span;
        Err(Halt::Refused(refusal("shape", span, message, "reset it in `init` or in an earlier event")))
    }

    /// The values of the shared flags, which must be known.
    pub(super) fn shared_flags(&self, join: SystemId, run: &Run, state: &State) -> Searched<Store> {
        let flags: Store = run.shared.iter().filter_map(|var| Some((*var, *state.store.get(var)?))).collect();
        if flags.values().all(|&value| is_ground(self.logic, value)) {
            Ok(flags)
        } else {
            Err(Halt::Entangled(join))
        }
    }

    fn run_phases(&mut self, id: SystemId, teams: &[Team], run: &mut Run, start: State) -> Searched<()> {
        self.shared_flags(id, run, &start)?;
        let unstarted = vec![vec![]; self.program.branches.len()];
        let first = |team: &Team| {
            let mut state = start.clone();
            state.store.retain(|var, _| team.uses.contains(var));
            (vec![(state, unstarted.clone())], vec![])
        };
        self.run_phase(id, teams, run, start.clone(), teams.iter().map(first).collect())?;
        while let Some(handover) = run.handovers.pop_front() {
            // The evidence for each of these steps carries all other groups' states over.
            let groups = self.graph.nodes[handover.from].groups.iter();
            let states: usize = groups.map(|group| self.graph.points[group.running].nodes.len()).sum();
            self.spend(handover.seeds.len() * states / 4, Some(id))?;
            if self.finds_phase(run, &handover)? {
                continue;
            }
            if run.phases.len() == MAX_PHASES {
                return Err(Halt::Entangled(id));
            }
            let Handover { from, group, flags, seeds } = handover;
            let carried = |node: NodeId| {
                let mut state = self.graph.nodes[node].state.clone();
                state.store.extend(&flags);
                state
            };
            let stays = |others: &Group| {
                let nodes = self.graph.points[others.running].nodes.iter();
                (nodes.map(|&node| (carried(node), run.progress[&node].clone())).collect(), vec![])
            };
            let mut starts: Vec<_> = self.graph.nodes[from].groups.iter().map(stays).collect();
            starts[group] = (vec![], seeds);
            self.run_phase(id, teams, run, carried(from), starts)?;
        }
        Ok(())
    }

    /// Leads the steps to a phase that has all the states already, if there is one.
    fn finds_phase(&mut self, run: &Run, Handover { from, group, flags, seeds }: &Handover) -> Result<bool> {
        let (graph, mut described) = (&self.graph, vec![]);
        let sources = &graph.nodes[*from].groups;
        for seed in seeds {
            described.push(graph.describe(
                self.logic,
                self.program,
                sources[*group].running,
                &seed.arrival.state,
            )?);
        }
        let targets = run.phases.iter().map(|&phase| &graph.nodes[phase]).find_map(|phase| {
            let has_others = |(number, (old, new)): (usize, (&Group, &Group))| {
                let is_there =
                    |&node: &NodeId| graph.covering(new.running, &graph.nodes[node].description).is_some();
                number == *group || graph.points[old.running].nodes.iter().all(is_there)
            };
            let fits = run.shared.iter().all(|var| phase.state.store.get(var) == flags.get(var))
                && sources.iter().zip(&phase.groups).enumerate().all(has_others);
            let target = |description| graph.covering(phase.groups[*group].running, description);
            fits.then(|| described.iter().map(target).collect::<Option<Vec<NodeId>>>())?
        });
        for (seed, &target) in seeds.iter().zip(targets.iter().flatten()) {
            self.graph.edges[seed.arrival.edge].target = Some(target);
        }
        Ok(targets.is_some())
    }

    fn run_phase(
        &mut self,
        id: SystemId,
        teams: &[Team],
        run: &mut Run,
        state: State,
        starts: Vec<Start>,
    ) -> Searched<()> {
        let point = self.graph.point_at(Place::Inside(id));
        let description = self.graph.describe(self.logic, self.program, point, &state)?;
        let (phase, mut outcomes, mut resting) = (self.graph.add_node(point, state, description), 1, vec![]);
        run.phases.push(phase);
        for (number, (team, (states, seeds))) in teams.iter().zip(starts).enumerate() {
            let ran = self.run_group(team, run, phase, states, seeds)?;
            let (running, finished) = (ran.running, self.graph.add_point(team.point(phase, vec![])));
            let site = self.program.branches[team.branches[0]].system;
            outcomes *=
                self.settle(finished, ran.finished, site, Some(MAX_OUTCOMES / outcomes.max(1)))?.len();
            self.graph.nodes[phase].groups.push(Group { running, finished });
            resting.push(ran.resting);
            for (flags, seeds) in ran.leaving {
                seeds
                    .iter()
                    .for_each(|seed| self.graph.edges[seed.arrival.edge].leaves = Some((phase, number)));
                run.handovers.push_back(Handover { from: phase, group: number, flags, seeds });
            }
        }
        // A group that waits is not blocked while another can still change the flags.
        if !run.shared.is_empty() && resting.iter().any(Vec::is_empty) {
            resting.concat().into_iter().for_each(|node| self.graph.nodes[node].moves = true);
        }
        if outcomes > 0 { self.leave_join(id, phase, &mut vec![], &mut run.exits) } else { Ok(()) }
    }

    /// Combines one finished state of each group, in every way.
    fn leave_join(
        &mut self,
        id: SystemId,
        phase: NodeId,
        chosen: &mut Vec<NodeId>,
        exits: &mut Vec<Arrival>,
    ) -> Searched<()> {
        if let Some(group) = self.graph.nodes[phase].groups.get(chosen.len()) {
            for node in self.graph.points[group.finished].nodes.clone() {
                chosen.push(node);
                self.leave_join(id, phase, chosen, exits)?;
                chosen.pop();
            }
            return Ok(());
        }
        let (part, mut state, mut known) = (&self.program[id], self.graph.nodes[phase].state.clone(), vec![]);
        state.store.retain(|var, _| !part.writes.contains(var));
        for finished in chosen.iter().map(|&node| &self.graph.nodes[node].state) {
            state.store.extend(finished.store.iter().filter(|phase| part.writes.contains(phase.0)));
            for &fact in finished.facts.difference(&state.facts) {
                known.push(formula_of(self.logic, fact)?);
            }
        }
        let stage = Stage { site: Some(id), live: &part.live_after, group: None };
        let exit = self.advance(&state, &known, &[], &Action::default(), stage, exits)?;
        self.graph.exits.insert(chosen.clone(), Rc::new(exit));
        Ok(())
    }
}
