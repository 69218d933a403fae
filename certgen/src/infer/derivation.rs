//! The derivation whose assertions are the graph's points.
//!
//! Outside joins nobody interferes, and the rules are Hoare's. In a join, one invariant describes
//! all reachable states, and each assertion adds where its own branch is. Every branch relies on
//! the others to keep that invariant and to leave its position alone.

use super::Map;
use super::assertions::{Writer, logical_copy};
use super::graph::{Place, PointId, Transition};
use super::program::{Program, Vars};
use crate::vocabulary::{Occasion, Site};
use picert_checker::*;
use picert_frontend::{ModelSource, Span};

/// A side condition that is proved by following the graph. All others are routine.
#[derive(Clone, Debug)]
pub enum Task {
    Initially,
    Finally(PointId),
    /// From `init` to the first point.
    Start(PointId),
    Cross(Crossing),
    LeaveJoin {
        join: SystemId,
        from: PointId,
        to: PointId,
    },
}

#[derive(Clone, Debug)]
pub struct Crossing {
    pub transition: Transition,
    pub from: PointId,
    pub to: PointId,
    /// Conditions on top of the point's assertion and the guard.
    pub tests: Vec<Term>,
    /// Which group of the join takes the step.
    pub group: Option<usize>,
}

#[derive(Default)]
pub struct Derivation {
    pub inferences: Vec<Inference>,
    pub sites: Vec<Site>,
    pub tasks: Map<(usize, &'static str), Task>,
    /// Each invariant behind a definition.
    pub claims: Vec<Term>,
}

#[derive(Clone, Copy)]
struct Interference {
    rely: Term,
    guar: Term,
}

/// A precondition outside joins: a point's assertion, and perhaps a loop's test.
#[derive(Clone, Copy)]
struct Origin {
    point: PointId,
    test: Option<Term>,
}

/// An outermost join.
struct Region {
    point: PointId,
    invariant: Term,
    steering: Vars,
    groups: Vec<Vec<usize>>,
}

struct Deriver<'a> {
    writer: Writer<'a>,
    model: &'a Model,
    source: &'a ModelSource,
    program: &'a Program,
    state: Vec<Var>,
    next: Vec<Var>,
    /// All atomic events share these copies of the state before their step.
    snapshot: Vec<Var>,
    /// What holds where nobody interferes.
    alone: Interference,
    derivation: Derivation,
}

pub fn derive(writer: Writer, model: &Model, source: &ModelSource) -> Result<Derivation> {
    let (state, next) = (writer.logic.vars_of_kind(Kind::State), writer.logic.vars_of_kind(Kind::Next));
    let snapshot = state.iter().map(|&var| logical_copy(writer.logic, var)).collect::<Result<_>>()?;
    let (alone, derivation) = (Interference { rely: Term::FALSE, guar: Term::TRUE }, Derivation::default());
    let mut deriver =
        Deriver { program: writer.program, writer, model, source, state, next, snapshot, alone, derivation };
    deriver.whole_model()?;
    Ok(deriver.derivation)
}

fn judgement(
    subject: Subject,
    pre: Term,
    Interference { rely, guar }: Interference,
    post: Term,
) -> Judgement {
    Judgement { subject, pre, rely, guar, post, abrupt: Term::FALSE }
}

impl Deriver<'_> {
    fn infer(&mut self, rule: Rule, conclusion: Judgement, premises: &[u32], span: Span) -> u32 {
        let Derivation { inferences, sites, .. } = &mut self.derivation;
        inferences.push(Inference {
            rule,
            conclusion,
            premises: premises.to_vec(),
            vars: vec![],
            terms: vec![],
        });
        sites.push(Site { occasion: Occasion::Step, span });
        inferences.len() as u32 - 1
    }

    fn conclude(
        &mut self,
        rule: Rule,
        id: SystemId,
        ends: [Term; 2],
        around: Interference,
        premises: &[u32],
    ) -> u32 {
        let conclusion = judgement(Subject::System(id), ends[0], around, ends[1]);
        self.infer(rule, conclusion, premises, self.source.systems[id.index()].span)
    }

    fn assign(&mut self, inference: u32, side: &'static str, task: Task) {
        self.derivation.tasks.insert((inference as usize, side), task);
    }

    fn preserved(&mut self, assertion: Term) -> Result<Term> {
        let after = self.writer.logic.rename(assertion, &self.state, &self.next)?;
        self.writer.logic.implies(assertion, after)
    }

    fn whole_model(&mut self) -> Result<()> {
        let mut kept = vec![];
        for (_, invariant) in &self.model.invariants {
            let (_, claim) = self.writer.definitions.define(self.writer.logic, "invariant", *invariant)?;
            self.derivation.claims.push(claim);
            kept.push(self.preserved(claim)?);
        }
        self.alone.guar = self.writer.logic.and(&kept)?;
        let [start, end] = [Place::Start, Place::End].map(|place| self.writer.graph.point_at(place));
        let system = self.sequential(self.program.root, Origin { point: start, test: None }, end)?;
        let whole =
            judgement(Subject::Parallel, self.model.init, self.alone, self.writer.assertion(end, false)?);
        let parallel = self.infer(Rule::ParEvtSys, whole, &[system], self.source.span);
        let claimed = rules::claimed(self.writer.logic, self.model)?;
        let theorem = self.infer(Rule::Invariant, claimed, &[parallel], self.source.span);
        self.assign(parallel, "pre", Task::Start(start));
        self.assign(theorem, "init", Task::Initially);
        self.assign(theorem, "final", Task::Finally(end));
        Ok(())
    }

    fn sequential(&mut self, id: SystemId, from: Origin, to: PointId) -> Result<u32> {
        let pre: Vec<Term> =
            [self.writer.assertion(from.point, false)?].into_iter().chain(from.test).collect();
        let (ends, alone) = ([self.writer.logic.and(&pre)?, self.writer.assertion(to, false)?], self.alone);
        let crossing = |transition, to| Crossing {
            transition,
            from: from.point,
            to,
            tests: from.test.into_iter().collect(),
            group: None,
        };
        let inside = self.writer.graph.point_at(Place::Inside(id));
        Ok(match self.model.systems[id.index()] {
            System::Event(event) => {
                self.event(id, event, ends, alone, crossing(Transition::Event(id), to))?
            }
            System::Triggered(_) => unreachable!("`Program::of` refuses `do`"),
            System::Seq(first, second) => {
                let between = Origin { point: inside, test: None };
                let premises = [self.sequential(first, from, inside)?, self.sequential(second, between, to)?];
                self.conclude(Rule::Seq, id, ends, alone, &premises)
            }
            System::Choice(left, right) => {
                let premises = [self.sequential(left, from, to)?, self.sequential(right, from, to)?];
                self.conclude(Rule::Choice, id, ends, alone, &premises)
            }
            System::Iter(test, body) => {
                let lap = self.sequential(body, Origin { point: inside, test: Some(test) }, inside)?;
                let (invariant, fails) =
                    (self.writer.assertion(inside, false)?, self.writer.logic.not(test)?);
                let iteration = self.conclude(Rule::Iter, id, [invariant, ends[1]], alone, &[lap]);
                let exit =
                    Crossing { from: inside, tests: vec![fails], ..crossing(Transition::Leave(id), to) };
                self.assign(iteration, "exit", Task::Cross(exit));
                let entered = self.conclude(Rule::Conseq, id, ends, alone, &[iteration]);
                self.assign(entered, "pre", Task::Cross(crossing(Transition::Enter(id), inside)));
                entered
            }
            System::Join(..) => {
                let region = Region {
                    point: inside,
                    invariant: self.writer.assertion(inside, true)?,
                    steering: self.program.steering(self.writer.logic, self.model, id),
                    groups: self.writer.graph.groups.get(&id).cloned().unwrap_or_default(),
                };
                let join = self.join(&region, id, alone)?;
                let entered = self.conclude(Rule::Conseq, id, ends, alone, &[join]);
                self.assign(entered, "pre", Task::Cross(crossing(Transition::Enter(id), inside)));
                self.assign(entered, "post", Task::LeaveJoin { join: id, from: inside, to });
                entered
            }
        })
    }

    fn join(&mut self, region: &Region, id: SystemId, around: Interference) -> Result<u32> {
        let System::Join(left, right) = self.model.systems[id.index()] else {
            let ends = [
                self.located(region, &self.program[id].before)?,
                self.located(region, &self.program[id].after)?,
            ];
            return self.concurrent(region, id, ends, around);
        };
        let mut premises = vec![];
        for operand in [left, right] {
            let own = self.interference(region, operand)?;
            premises.push(self.join(region, operand, own)?);
        }
        let [left, right] = [0, 1].map(|side| self.derivation.inferences[premises[side] as usize].conclusion);
        let ends = [
            self.writer.logic.and(&[left.pre, right.pre])?,
            self.writer.logic.and(&[left.post, right.post])?,
        ];
        Ok(self.conclude(Rule::Join, id, ends, around, &premises))
    }

    fn interference(&mut self, region: &Region, id: SystemId) -> Result<Interference> {
        let mine = self.program.steering(self.writer.logic, self.model, id);
        let (keeps_invariant, logic) = (self.preserved(region.invariant)?, &mut *self.writer.logic);
        let mut keeping = |vars: &Vars, more: &[Term]| {
            let mut conjuncts = [&[keeps_invariant], more].concat();
            for &var in vars {
                let sides = logic.var_terms(&[logic.next_of(var), var])?;
                conjuncts.push(logic.eq(sides[0], sides[1])?);
            }
            logic.and(&conjuncts)
        };
        let others = &region.steering - &self.program[id].writes;
        Ok(Interference { rely: keeping(&mine, &[])?, guar: keeping(&others, &[self.alone.guar])? })
    }

    fn located(&mut self, region: &Region, whereabouts: &[Term]) -> Result<Term> {
        self.writer.logic.and(&[&[region.invariant], whereabouts].concat())
    }

    fn concurrent(
        &mut self,
        region: &Region,
        id: SystemId,
        ends: [Term; 2],
        around: Interference,
    ) -> Result<u32> {
        let program = self.program;
        Ok(match self.model.systems[id.index()] {
            System::Event(event) => {
                let has_it = |group: &Vec<usize>| {
                    group.iter().any(|&b| program.contains(program.branches[b].system, id))
                };
                let (point, tests, group) =
                    (region.point, program[id].before.clone(), region.groups.iter().position(has_it));
                let crossing =
                    Crossing { transition: Transition::Event(id), from: point, to: point, tests, group };
                self.event(id, event, ends, around, crossing)?
            }
            System::Triggered(_) => unreachable!("`Program::of` refuses `do`"),
            System::Seq(first, second) => {
                let between = self.located(region, &program[first].after)?;
                let first = self.concurrent(region, first, [ends[0], between], around)?;
                let second = self.concurrent(region, second, [between, ends[1]], around)?;
                self.conclude(Rule::Seq, id, ends, around, &[first, second])
            }
            System::Choice(left, right) => {
                let premises = [
                    self.concurrent(region, left, ends, around)?,
                    self.concurrent(region, right, ends, around)?,
                ];
                self.conclude(Rule::Choice, id, ends, around, &premises)
            }
            System::Iter(test, body) => {
                let invariant = self.located(region, &program[id].at_test)?;
                let passed = self.writer.logic.and(&[invariant, test])?;
                let lap = self.concurrent(region, body, [passed, invariant], around)?;
                let iteration = self.conclude(Rule::Iter, id, [invariant, ends[1]], around, &[lap]);
                self.conclude(Rule::Conseq, id, ends, around, &[iteration])
            }
            System::Join(..) => {
                let join = self.join(region, id, around)?;
                self.conclude(Rule::Conseq, id, ends, around, &[join])
            }
        })
    }

    fn event(
        &mut self,
        id: SystemId,
        event: EventId,
        ends: [Term; 2],
        around: Interference,
        crossing: Crossing,
    ) -> Result<u32> {
        let (logic, event) = (&mut *self.writer.logic, &self.model.events[event.index()]);
        let (before, after) = (logic.var_terms(&self.snapshot)?, logic.var_terms(&self.state)?);
        let same = after
            .iter()
            .zip(&before)
            .map(|(&now, &then)| logic.eq(now, then))
            .collect::<Result<Vec<Term>>>()?;
        let both = [self.state.as_slice(), &self.next].concat();
        let (same, allowed) =
            (logic.and(&same)?, logic.instantiate(around.guar, &both, &[before, after].concat())?);
        let (pre, post) = (logic.and(&[ends[0], event.guard, same])?, logic.and(&[ends[1], event.post])?);
        let post = logic.and(&[post, allowed])?;
        let body = self.statements(event.body, Some((pre, crossing)), post)?;
        let inference = self.conclude(Rule::AtomEvt, id, ends, around, &[body]);
        self.derivation.inferences[inference as usize].vars.clone_from(&self.snapshot);
        Ok(inference)
    }

    /// All assignments but the first get their weakest precondition.
    fn statements(&mut self, id: CommandId, first: Option<(Term, Crossing)>, post: Term) -> Result<u32> {
        let (span, unseen) =
            (self.source.commands[id.index()].span, Interference { rely: Term::TRUE, guar: Term::TRUE });
        let pre_of =
            |this: &Self, inference: u32| this.derivation.inferences[inference as usize].conclusion.pre;
        match &self.model.commands[id.index()] {
            &Command::Seq(earlier, later) => {
                let later = self.statements(later, None, post)?;
                let earlier = self.statements(earlier, first, pre_of(self, later))?;
                let conclusion = judgement(Subject::Atomic(id), pre_of(self, earlier), unseen, post);
                Ok(self.infer(Rule::Seq, conclusion, &[earlier, later], span))
            }
            Command::Basic(assignments) => {
                let pre = match &first {
                    Some((pre, _)) => *pre,
                    None => self.writer.logic.substitute(post, assignments)?,
                };
                let inference =
                    self.infer(Rule::Basic, judgement(Subject::Atomic(id), pre, unseen, post), &[], span);
                first
                    .into_iter()
                    .for_each(|(_, crossing)| self.assign(inference, "post", Task::Cross(crossing)));
                Ok(inference)
            }
            _ => unreachable!("`Program::of` admits only assignments"),
        }
    }
}
