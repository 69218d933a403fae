//! Runs a join: all interleavings within each group of branches, and the groups side by side.

use super::loops::Endings;
use super::step::Stage;
use super::{Arrival, Halt, Search, Searched};
use crate::infer::graph::*;
use crate::infer::program::{Action, Vars};
use crate::infer::refusal;
use crate::infer::symbolic::{Facts, formula_of};
use picert_checker::*;
use std::collections::BTreeMap;
use std::rc::Rc;

/// For each branch that has started: each loop around its last event followed by the lap, and
/// then that event, all by their numbers in the text. Every step makes this greater, so in this
/// order all ways to a place are known before it is left.
type Progress = Vec<Vec<usize>>;

struct Interleaving {
    branches: Vec<usize>,
    running: PointId,
    events: Vec<SystemId>,
    loops: BTreeMap<SystemId, Endings>,
    /// What holds once all its branches have finished.
    done: Vec<Term>,
    waiting: BTreeMap<Progress, (SystemId, Vec<Arrival>)>,
    finished: Vec<Arrival>,
}

impl Search<'_> {
    pub(super) fn run_join(
        &mut self,
        id: SystemId,
        from: &[NodeId],
        tests: &[Term],
    ) -> Searched<Vec<Arrival>> {
        let (program, point) = (self.program, self.graph.point_at(Place::Inside(id)));
        let untouched = program.ranks.keys().copied().filter(|var| !program[id].writes.contains(var));
        self.graph.points[point].own = Some(Rc::new(untouched.collect()));
        let (groups, mut exits) = (program.groups(id), vec![]);
        for Arrival { state, edge } in self.cross(Transition::Enter(id), id, from, tests)? {
            self.expect_reset(id, &state)?;
            let description = self.graph.describe(self.logic, program, point, &state)?;
            let entry = self.graph.add_node(point, state, description);
            self.graph.edges[edge].target = Some(entry);
            let mut outcomes = 1;
            for branches in &groups {
                let group = self.run_group(id, entry, branches, outcomes)?;
                outcomes *= self.graph.points[group.finished].nodes.len();
                self.graph.nodes[entry].groups.push(group);
            }
            self.leave_join(id, entry, &mut vec![], &mut exits)?;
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

    /// `outcomes` is the number of ways in which the earlier groups can finish together.
    fn run_group(
        &mut self,
        join: SystemId,
        entry: NodeId,
        branches: &[usize],
        outcomes: usize,
    ) -> Searched<Group> {
        let program = self.program;
        let systems: Vec<SystemId> = branches.iter().map(|&number| program.branches[number].system).collect();
        let inside = || systems.iter().flat_map(|&system| program.within(system)).copied();
        let own: Rc<Vars> = Rc::new(systems.iter().flat_map(|&id| &program[id].writes).copied().collect());
        let members =
            program.branches.iter().filter(|b| systems.iter().any(|&id| program.contains(id, b.system)));
        let point =
            |positions| Point { own: Some(own.clone()), entry: Some(entry), positions, ..Default::default() };
        let running = self.graph.add_point(point(members.map(|branch| branch.position).collect()));
        let finished = self.graph.add_point(point(vec![]));

        let mut state = self.graph.nodes[entry].state.clone();
        state
            .store
            .retain(|var, _| own.contains(var) || systems.iter().any(|&id| program[id].reads.contains(var)));
        let description = self.graph.describe(self.logic, program, running, &state)?;
        let start = self.graph.add_node(running, state, description);
        let kind = |id: &SystemId| &self.model.systems[id.index()];
        let mut group = Interleaving {
            branches: branches.to_vec(),
            running,
            events: inside().filter(|id| matches!(kind(id), System::Event(_))).collect(),
            loops: inside()
                .filter(|id| matches!(kind(id), System::Iter(..)))
                .map(|id| (id, Endings::new()))
                .collect(),
            done: program.finished(branches),
            waiting: BTreeMap::new(),
            finished: vec![],
        };
        self.expand(join, &mut group, start, &vec![vec![]; program.branches.len()])?;
        while let Some((progress, (site, arrivals))) = group.waiting.pop_first() {
            for node in self.settle(running, arrivals, site, Some(self.crowd))? {
                self.expand(join, &mut group, node, &progress)?;
            }
        }
        self.settle(finished, group.finished, systems[0], Some(self.crowd / outcomes.max(1)))?;
        Ok(Group { running, finished })
    }

    fn expand(
        &mut self,
        join: SystemId,
        group: &mut Interleaving,
        node: NodeId,
        progress: &Progress,
    ) -> Searched<()> {
        let (program, state) = (self.program, self.graph.nodes[node].state.clone());
        let facts = Facts::of(self.logic, &state.facts);
        let mut simplifier = self.simplifier(&state.store, &facts);
        let mut may_hold = |tests: &[Term]| simplifier.junction(true, tests).map(|all| all != Term::FALSE);
        let mut next = vec![];
        for &event in &group.events {
            next.extend(may_hold(&program[event].before)?.then_some(event));
        }
        if may_hold(&group.done)? {
            let stage =
                Stage { site: Some(join), live: &program[join].live_after, group: Some(group.running) };
            self.take(Transition::Finish, node, &group.done, stage, &mut group.finished)?;
        }
        for event in next {
            let (further, mut arrivals) = (self.progress_after(progress, event), vec![]);
            let mut live = Vars::new();
            group.branches.iter().for_each(|&branch| self.add_live(branch, &further, &mut live));
            let stage = Stage { site: Some(event), live: &live, group: Some(group.running) };
            self.take(Transition::Event(event), node, &program[event].before, stage, &mut arrivals)?;
            for arrival in arrivals {
                let arrival = self.pass_loops(group, arrival, event, &further)?;
                group.waiting.entry(further.clone()).or_insert((event, vec![])).1.extend(arrival);
            }
        }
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
        group: &mut Interleaving,
        mut arrival: Arrival,
        event: SystemId,
        progress: &Progress,
    ) -> Searched<Option<Arrival>> {
        let program = self.program;
        for (&id, endings) in &mut group.loops {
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
            match self.reach_test(arrival, id, lap, endings, Some(group.running))? {
                Some(passed) => arrival = passed,
                None => return Ok(None),
            }
        }
        Ok(Some(arrival))
    }

    /// Combines one finished state of each group, in every way.
    fn leave_join(
        &mut self,
        id: SystemId,
        entry: NodeId,
        chosen: &mut Vec<NodeId>,
        exits: &mut Vec<Arrival>,
    ) -> Searched<()> {
        if let Some(group) = self.graph.nodes[entry].groups.get(chosen.len()) {
            for node in self.graph.points[group.finished].nodes.clone() {
                chosen.push(node);
                self.leave_join(id, entry, chosen, exits)?;
                chosen.pop();
            }
            return Ok(());
        }
        let (part, mut state, mut known) = (&self.program[id], self.graph.nodes[entry].state.clone(), vec![]);
        state.store.retain(|var, _| !part.writes.contains(var));
        for finished in chosen.iter().map(|&node| &self.graph.nodes[node].state) {
            state.store.extend(finished.store.iter().filter(|entry| part.writes.contains(entry.0)));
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
