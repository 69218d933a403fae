//! Runs all interleavings of one group of branches, within one phase of their join.

use super::joins::Run;
use super::step::Stage;
use super::{Arrival, PER_STEP, Search, Searched};
use crate::infer::graph::*;
use crate::infer::program::Vars;
use crate::infer::symbolic::{Facts, Store};
use picert_checker::*;
use std::collections::BTreeMap;
use std::rc::Rc;

/// For each branch that has started: each loop around its last event followed by the lap, and
/// then that event, all by their numbers in the text. Every step makes this greater, so in this
/// order all ways to a place are known before it is left.
pub type Progress = Vec<Vec<usize>>;

/// What does not change between the runs of a group.
pub struct Team {
    join: SystemId,
    pub branches: Vec<usize>,
    /// The variables that it assigns, but for shared flags.
    pub own: Rc<Vars>,
    /// Those, all that it reads, and the shared flags.
    pub uses: Vars,
    positions: Vec<Var>,
    events: Vec<SystemId>,
    loops: Vec<SystemId>,
}

/// An arrival, and the event that made it.
pub struct Seed {
    pub arrival: Arrival,
    event: SystemId,
    progress: Progress,
}

#[derive(Default)]
pub struct Interleaving {
    pub running: PointId,
    flags: Store,
    waiting: BTreeMap<Progress, Vec<Seed>>,
    pub finished: Vec<Arrival>,
    /// The nodes in which no event is enabled.
    pub resting: Vec<NodeId>,
    /// The steps that change the shared flags, by the new values.
    pub leaving: BTreeMap<Store, Vec<Seed>>,
}

impl Team {
    pub fn point(&self, phase: NodeId, positions: Vec<Var>) -> Point {
        Point { own: Some(self.own.clone()), phase: Some(phase), positions, ..Default::default() }
    }
}

impl Search<'_> {
    pub(super) fn team(&self, join: SystemId, branches: &[usize], shared: &Vars) -> Team {
        let program = self.program;
        let systems = || branches.iter().map(|&number| program.branches[number].system);
        let inside = |wanted: fn(&System) -> bool| {
            let all = systems().flat_map(|system| program.within(system)).copied();
            all.filter(|id| wanted(&self.model.systems[id.index()])).collect()
        };
        let own = &systems().flat_map(|id| &program[id].writes).copied().collect::<Vars>() - shared;
        let members =
            program.branches.iter().filter(|branch| systems().any(|id| program.contains(id, branch.system)));
        Team {
            join,
            branches: branches.to_vec(),
            uses: systems().flat_map(|id| &program[id].reads).chain(&own).chain(shared).copied().collect(),
            own: Rc::new(own),
            positions: members.map(|branch| branch.position).collect(),
            events: inside(|system| matches!(system, System::Event(_))),
            loops: inside(|system| matches!(system, System::Iter(..))),
        }
    }

    pub(super) fn run_group(
        &mut self,
        team: &Team,
        run: &mut Run,
        phase: NodeId,
        states: Vec<(State, Progress)>,
        seeds: Vec<Seed>,
    ) -> Searched<Interleaving> {
        let running = self.graph.add_point(team.point(phase, team.positions.clone()));
        let flags = self.shared_flags(team.join, run, &self.graph.nodes[phase].state)?;
        let mut group = Interleaving { running, flags, ..Default::default() };
        for (state, progress) in states {
            let description = self.graph.describe(self.logic, self.program, running, &state)?;
            let node = self.graph.add_node(running, state, description);
            self.expand(team, run, &mut group, node, &progress)?;
        }
        seeds.into_iter().for_each(|seed| group.waiting.entry(seed.progress.clone()).or_default().push(seed));
        while let Some((progress, seeds)) = group.waiting.pop_first() {
            let site = seeds[0].event;
            let arrivals = seeds.into_iter().map(|seed| seed.arrival).collect();
            for node in self.settle(running, arrivals, site, Some(self.coarse.crowd))? {
                self.expand(team, run, &mut group, node, &progress)?;
            }
        }
        // The evidence for each event has to rule out the other places.
        let places = self.graph.points[running].nodes.len().min(team.events.len());
        self.spend(team.events.len() * places / 8, Some(team.join))?;
        Ok(group)
    }

    fn expand(
        &mut self,
        team: &Team,
        run: &mut Run,
        group: &mut Interleaving,
        node: NodeId,
        progress: &Progress,
    ) -> Searched<()> {
        self.spend(team.events.len() / PER_STEP, Some(team.join))?;
        let (program, state) = (self.program, self.graph.nodes[node].state.clone());
        let (facts, done) = (Facts::of(self.logic, &state.facts), program.finished(&team.branches));
        let mut simplifier = self.simplifier(&state.store, &facts);
        let mut may_hold = |tests: &[Term]| simplifier.junction(true, tests).map(|all| all != Term::FALSE);
        let mut next = vec![];
        for &event in &team.events {
            next.extend(may_hold(&program[event].before)?.then_some(event));
        }
        if may_hold(&done)? {
            let stage = Stage {
                site: Some(team.join),
                live: &program[team.join].live_after,
                group: Some(group.running),
            };
            self.take(Transition::Finish, node, &done, stage, &mut group.finished)?;
        }
        let edges = self.graph.edges.len();
        for event in next {
            let alias = program[event].alias;
            let further = self.progress_after(progress, alias.map_or(event, |alias| alias.event));
            let (mut arrivals, mut live) = (vec![], run.shared.clone());
            team.branches.iter().for_each(|&branch| self.add_live(branch, &further, &mut live));
            let stage = Stage { site: Some(event), live: &live, group: Some(group.running) };
            self.take(Transition::Event(event), node, &program[event].before, stage, &mut arrivals)?;
            for mut arrival in arrivals {
                arrival.state.store.extend(alias.map(|alias| (alias.position, alias.value)));
                let seed = Seed { arrival, event, progress: further.clone() };
                let Some(seed) = self.pass_loops(team, run, group.running, seed)? else { continue };
                match self.shared_flags(team.join, run, &seed.arrival.state)? {
                    same if same == group.flags => {
                        group.waiting.entry(further.clone()).or_default().push(seed)
                    }
                    changed => group.leaving.entry(changed).or_default().push(seed),
                }
            }
        }
        group.resting.extend((self.graph.edges.len() == edges).then_some(node));
        run.progress.insert(node, progress.clone());
        Ok(())
    }

    fn progress_after(&self, progress: &Progress, event: SystemId) -> Progress {
        let (program, mut further) = (self.program, progress.clone());
        let branch = program[event].branch.expect("the event is in a join");
        let (earlier, number) = (&progress[branch], program[event].extent.start);
        let mut place: Vec<usize> =
            program[event].loops.iter().flat_map(|&id| [program[id].extent.start, 0]).collect();
        let shared = place.chunks(2).zip(earlier.chunks_exact(2)).take_while(|(a, b)| a[0] == b[0]).count();
        place[..2 * shared].copy_from_slice(&earlier[..2 * shared]);
        if shared > 0 && earlier.last() >= Some(&number) {
            place[2 * shared - 1] += 1;
        }
        place.push(number);
        for (inner, place) in program.branches.iter().zip(&mut further) {
            if program.contains(program.branches[branch].system, inner.system) {
                place.clear();
            }
        }
        further[branch] = place;
        further
    }

    fn add_live(&self, branch: usize, progress: &Progress, live: &mut Vars) {
        let program = self.program;
        let mut inner = program.branches.iter().zip(progress);
        match (
            inner.find(|(inner, place)| inner.parent == Some(branch) && !place.is_empty()),
            progress[branch].last(),
        ) {
            (Some((inner, _)), _) => {
                program
                    .branches_of(inner.join)
                    .into_iter()
                    .for_each(|inner| self.add_live(inner, progress, live));
            }
            (None, Some(&event)) => live.extend(&program[program.in_order[event]].live_after),
            (None, None) => live.extend(&program[program.branches[branch].system].live_before),
        }
    }

    /// Deals with each loop whose test the event has brought its branch to.
    fn pass_loops(
        &mut self,
        team: &Team,
        run: &mut Run,
        running: PointId,
        seed: Seed,
    ) -> Searched<Option<Seed>> {
        let (program, Seed { mut arrival, event, progress }) = (self.program, seed);
        for &id in &team.loops {
            let branch = program[id].branch.expect("the loop is in a join");
            let around = &program.branches[branch];
            // A loop that opens an inner branch is reached by the event that starts the join.
            let starts_it = progress[branch].is_empty() && around.parent == program[event].branch;
            if !program.contains(around.system, event) && !starts_it {
                continue;
            }
            let facts = Facts::of(self.logic, &arrival.state.facts);
            if self.simplifier(&arrival.state.store, &facts).junction(true, &program[id].at_test)?
                != Term::TRUE
            {
                continue;
            }
            let mut laps = progress[branch].chunks_exact(2);
            let lap = laps.find(|lap| lap[0] == program[id].extent.start).map_or(0, |lap| lap[1] + 1);
            match self.reach_test(arrival, id, lap, run.endings.entry(id).or_default(), Some(running))? {
                Some(passed) => arrival = passed,
                None => return Ok(None),
            }
        }
        Ok(Some(Seed { arrival, event, progress }))
    }
}
