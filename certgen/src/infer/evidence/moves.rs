//! Follows each node of an assertion along the graph, to the node that it becomes.

use super::goals::Guide;
use super::{Author, Reasoned};
use crate::infer::Map;
use crate::infer::derivation::Crossing;
use crate::infer::graph::*;
use crate::infer::program::invariants_over;
use crate::infer::symbolic::formula_of;
use crate::vocabulary::Clause;
use picert_checker::*;

/// What all moves of one transition have to show.
struct Destination {
    assignments: Vec<(Var, Term)>,
    /// The invariants whose variables are assigned.
    touched: Vec<usize>,
    /// Those, and the assertion of the point that is reached: before and after substitution.
    pattern: Term,
    goal: Literal,
}

impl Author<'_> {
    /// Makes the assertion known of the state after the assignments.
    fn reach(
        &mut self,
        assertion: &[Term],
        assignments: &[(Var, Term)],
        moves: impl FnOnce(&mut Self, &Destination) -> Reasoned<()>,
    ) -> Reasoned<()> {
        let touched = invariants_over(self.logic, self.model, &assignments.iter().map(|a| a.0).collect());
        let claims = touched.iter().map(|&number| self.derivation.claims[number]);
        let pattern = self.logic.and(&claims.chain(assertion.iter().copied()).collect::<Vec<Term>>())?;
        let formula = self.logic.substitute(pattern, assignments)?;
        let goal = self.logic.literal(formula);
        let destination = Destination { assignments: assignments.to_vec(), touched, pattern, goal };
        self.rule_out(!goal, |this| moves(this, &destination))?;
        self.take_apart(formula, false)
    }

    pub(super) fn start(&mut self, to: PointId) -> Reasoned<()> {
        let first = self.graph.start.as_ref().expect("the search has run");
        self.tell([self.model.init])?;
        self.reach(&[self.assertion(to).term], &[], |this, destination| {
            this.follow(first, Map::default(), destination)
        })
    }

    pub(super) fn cross(&mut self, crossing: &Crossing) -> Reasoned<()> {
        let (graph, Crossing { transition, from, to, tests, group }) = (self.graph, crossing);
        let action =
            if let Transition::Event(id) = *transition { Some(&self.program[id].action) } else { None };
        self.tell(tests.iter().chain(action.iter().flat_map(|action| &action.conditions)).copied())?;
        let mut assertion = vec![self.assertion(*to).term];
        // On entering a join, each branch must also be known to stand at its start.
        for branch in self.program.branches.iter().filter(|b| *transition == Transition::Enter(b.join)) {
            assertion.extend(&self.program[branch.system].before);
        }
        self.reach(&assertion, action.map_or(&[], |action| &action.assignments), |this, destination| {
            this.for_each_node(*from, &[], &mut |this, node| match *group {
                None => this.take(*transition, node, tests, destination),
                Some(group) => {
                    this.for_each_node(graph.nodes[node].groups[group].running, tests, &mut |this, inner| {
                        this.take(*transition, inner, tests, destination)
                    })
                }
            })
        })
    }

    pub(super) fn leave_join(&mut self, join: SystemId, from: PointId, to: PointId) -> Reasoned<()> {
        let (graph, program) = (self.graph, self.program);
        let done: Vec<Vec<Term>> =
            graph.groups.get(&join).into_iter().flatten().map(|group| program.finished(group)).collect();
        self.tell(done.concat())?;
        self.reach(&[self.assertion(to).term], &[], |this, destination| {
            this.for_each_node(from, &[], &mut |this, phase| {
                for (group, done) in graph.nodes[phase].groups.iter().zip(&done) {
                    this.reach(&[this.assertion(group.finished).term], &[], |this, finished| {
                        this.for_each_node(group.running, done, &mut |this, node| {
                            this.take(Transition::Finish, node, done, finished)
                        })
                    })?;
                }
                this.combine(&graph.nodes[phase].groups, &[], destination)
            })
        })
    }

    fn combine(&mut self, groups: &[Group], chosen: &[NodeId], destination: &Destination) -> Reasoned<()> {
        let graph = self.graph;
        match groups.get(chosen.len()) {
            Some(group) => self.for_each_node(group.finished, &[], &mut |this, node| {
                this.combine(groups, &[chosen, &[node]].concat(), destination)
            }),
            None => {
                let holders = chosen.iter().flat_map(|&node| graph.nodes[node].description.holders.clone());
                self.follow(&graph.exits[chosen], holders.collect(), destination)
            }
        }
    }

    fn take(
        &mut self,
        transition: Transition,
        node: NodeId,
        tests: &[Term],
        destination: &Destination,
    ) -> Reasoned<()> {
        match self.graph.moves.get(&(transition, node)) {
            Some(taken) => {
                self.follow(taken, self.graph.nodes[node].description.holders.clone(), destination)
            }
            None => self.contradict(tests),
        }
    }

    fn follow(
        &mut self,
        taken: &Move,
        mut values: Map<Var, Term>,
        destination: &Destination,
    ) -> Reasoned<()> {
        values.extend(taken.inputs.iter().copied());
        self.follow_cases(&taken.cases, &values, None, destination)
    }

    fn follow_cases(
        &mut self,
        cases: &Cases,
        values: &Map<Var, Term>,
        last: Option<Term>,
        destination: &Destination,
    ) -> Reasoned<()> {
        match cases {
            Cases::Impossible(conditions) => self.contradict(&[last.as_slice(), conditions].concat()),
            Cases::Arrives(edge) => self.arrive(&self.graph.edges[*edge], values.clone(), destination),
            Cases::Split(condition, sides) => {
                let holds = renamed(self.logic, *condition, values)?;
                let fails = formula_of(self.logic, !self.logic.literal(holds))?;
                self.rule_out(self.logic.literal(holds), |this| {
                    this.tell([holds])?;
                    this.follow_cases(&sides[0], values, Some(holds), destination)
                })?;
                self.tell([fails])?;
                self.follow_cases(&sides[1], values, Some(fails), destination)
            }
        }
    }

    fn arrive(&mut self, edge: &Edge, values: Map<Var, Term>, destination: &Destination) -> Reasoned<()> {
        let shown = self.show_claims(edge, destination)?;
        let Some(target) = edge.target else { return self.contradict(&shown) };
        let (graph, mut guide) = (self.graph, Guide { values, ..Default::default() });
        for &(symbol, value) in &edge.witnesses {
            let value = renamed(self.logic, value, &guide.values)?;
            guide.values.insert(symbol, value);
        }
        if let (Some((from, mover)), Some(to)) = (edge.leaves, graph.points[graph.nodes[target].point].phase)
        {
            let pairs = graph.nodes[from].groups.iter().zip(&graph.nodes[to].groups).enumerate();
            for (_, (old, new)) in pairs.filter(|pair| pair.0 != mover) {
                self.carry(old.running, new.running)?;
            }
        }
        let started = graph.nodes[target].groups.iter().map(|group| graph.points[group.running].nodes[0]);
        for node in started.chain(graph.points[graph.nodes[target].point].phase).chain([target]) {
            self.aim_at(&mut guide, node);
        }
        if let Some((fact, case)) = edge.alternative {
            guide.cases.insert(fact, case);
            if matches!(self.logic.op(fact), Op::Call(_)) {
                guide.cases.insert(self.unfolded(fact)?.1, case);
            }
        }
        guide.cases.extend(destination.touched.iter().map(|&number| (self.derivation.claims[number], 0)));
        self.show(destination.pattern, destination.goal, &guide)
    }

    /// Shows that a group which stands still is in one of its states of the next phase.
    fn carry(&mut self, from: PointId, to: PointId) -> Reasoned<()> {
        let graph = self.graph;
        self.reach(&[self.assertion(to).term], &[], |this, destination| {
            this.for_each_node(from, &[], &mut |this, node| {
                let description = &graph.nodes[node].description;
                let edge = Edge { target: graph.covering(to, description), ..Default::default() };
                this.arrive(&edge, description.holders.clone(), destination)
            })
        })
    }

    /// Proves what the user claims of the state after the step, and returns those formulas.
    fn show_claims(&mut self, edge: &Edge, destination: &Destination) -> Reasoned<Vec<Term>> {
        let (source, mut invariants) = (self.source, destination.touched.clone());
        for &(id, _) in edge.loops.iter().filter(|reached| reached.1) {
            invariants.extend(invariants_over(self.logic, self.model, &self.program[id].writes));
        }
        let invariants = invariants.into_iter().map(|n| (Clause::Invariant(n), &source.invariants[n], None));
        let of_loop = |&(id, _): &(SystemId, bool)| {
            (Clause::LoopInvariant, &source.systems[id.index()].invariant, Some(id))
        };
        let mut shown = vec![];
        for (clause, conjuncts, at) in invariants.chain(edge.loops.iter().map(of_loop)) {
            for conjunct in conjuncts {
                shown.push(self.claim(clause, conjunct, &destination.assignments, at)?);
            }
        }
        Ok(shown)
    }
}
