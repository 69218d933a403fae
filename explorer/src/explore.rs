//! Shares the budget among the instances, in rounds of doubling length.

use crate::eval::{Evaluator, Value, with_deep_stack};
use crate::instances::{Instance, Plan, plans};
use crate::machine::{Breach, Machine};
use crate::options::{Options, Unusable};
use crate::program::Program;
use crate::report::{ClaimKind, Report, Violation};
use crate::search::Path;
use picert_checker::Var;
use picert_frontend::Elaborated;
use std::collections::HashSet;

/// The work that an ordinary state may take.
const WORK_PER_STATE: u64 = 400;
/// How many instances are searched side by side.
const MAX_OPEN: usize = 8;
/// The first round gives an instance this share of the budget.
const FIRST_SHARE: u64 = 2048;

/// Searches small instances of the model for a computation that breaks a claim.
pub fn explore(elaborated: &Elaborated, options: &Options) -> Result<Report, Unusable> {
    with_deep_stack(|| {
        let mut program = Program::new(elaborated, options)?;
        let work = options.states as u64 * WORK_PER_STATE;
        let report = Run::new(&program, work).report();
        if report.violation.as_ref().is_none_or(|found| found.kind != ClaimKind::ProcedureSpecification) {
            return Ok(report);
        }
        // That is only a wrong hint, and may hide a false claim.
        program.checks_procedures = false;
        let second = Run::new(&program, work / 4).report();
        Ok(if second.violation.is_some() { second } else { report })
    })
}

/// Values as text, which is the same in every evaluator.
fn spell(eval: &mut Evaluator, vars: &[Var], values: &[Value]) -> String {
    vars.iter().zip(values).map(|(&var, &value)| eval.valuation(var, value).value + " ").collect()
}

struct Run<'a> {
    program: &'a Program<'a>,
    instances: Vec<Instance<'a>>,
    /// The settings of the instances so far, alone and with each initial state.
    known: HashSet<String>,
    work: u64,
    /// Spent on plans that gave no instance.
    lost_work: u64,
}

impl<'a> Run<'a> {
    fn new(program: &'a Program<'a>, work: u64) -> Run<'a> {
        Run { program, instances: vec![], known: HashSet::new(), work, lost_work: 0 }
    }

    fn report(mut self) -> Report {
        let violation = self.search().err().map(|violation| *violation);
        let is_impossible = self.instances.is_empty() && self.start_is_impossible();
        // A random instance may be too large to evaluate. Then it does not count as covered at all.
        self.instances.retain(|instance| !instance.retired || instance.machine.findings.doubts.is_empty());
        Report::new(self.program, &mut self.instances, violation, is_impossible)
    }

    fn work_left(&self) -> u64 {
        let spent: u64 = self.instances.iter().map(|instance| instance.machine.eval.work).sum();
        self.work.saturating_sub(spent + self.lost_work)
    }

    fn states_left(&self) -> usize {
        let stored =
            self.instances.iter().map(|instance| instance.plain.states() + instance.reduced.states());
        self.program.options.states.saturating_sub(stored.sum())
    }

    fn open_instances(&self) -> Vec<usize> {
        let is_open = |instance: &Instance| !instance.retired && !instance.is_exhausted();
        (0..self.instances.len()).filter(|&number| is_open(&self.instances[number])).collect()
    }

    fn has_budget(&self) -> bool {
        self.work_left() > 0 && self.states_left() > 0
    }

    fn search(&mut self) -> Result<(), Box<Violation>> {
        let (mut plans, first_slice) =
            (plans(self.program).into_iter(), (self.work / FIRST_SHARE).max(2_000));
        let (mut slice, most_open) = (first_slice, (self.program.options.states / 5000).clamp(3, MAX_OPEN));
        loop {
            while self.instances.is_empty() || self.has_budget() {
                // Further plans get one slice each, out of a fifth of the work.
                let open = self.open_instances();
                let main: u64 = open.iter().map(|&number| self.instances[number].machine.eval.work).sum();
                let is_full = open.len() >= most_open;
                let has_share = 4 * (self.work - self.work_left()) < 5 * main;
                let may_start =
                    self.instances.is_empty() || self.lost_work < self.work / 4 && (!is_full || has_share);
                let Some(plan) = may_start.then(|| plans.next()).flatten() else { break };
                if !plan.is_needless(&self.instances) && self.set_up(plan) {
                    let number = self.instances.len() - 1;
                    self.advance(number, false, first_slice)?;
                    self.instances[number].retired = is_full;
                }
            }
            let open = self.open_instances();
            if open.is_empty() || !self.has_budget() {
                return Ok(());
            }
            for number in open {
                let share = slice * self.instances[number].plan.weight();
                let reduces = self.program.options.reduce && !self.instances[number].reduced.is_complete();
                self.advance(number, false, if reduces { share / 2 } else { share })?;
                if reduces && !self.instances[number].is_exhausted() {
                    self.advance(number, true, 4 * share)?;
                }
            }
            slice = (2 * slice).min(self.work / 256).max(slice);
        }
    }

    /// Adds the plan's instance, if it has one that is new.
    fn set_up(&mut self, plan: Plan) -> bool {
        let (program, work) = (self.program, (self.work / 200).clamp(100_000, 4_000_000));
        let mut eval = plan.evaluator(program);
        eval.work += 2_000 + 10 * eval.env.len() as u64;
        if !plan.choose_constants(program, &mut eval, work) {
            self.lost_work += eval.work;
            return false;
        }
        let mut machine = Machine::new(program, eval, plan.crowd);
        let (constants, state) =
            (machine.eval.of_all(&program.constants), machine.eval.of_all(&program.code.state));
        let constants = spell(&mut machine.eval, &program.constants, &constants);
        let setting = format!("{:?} {} {constants}", plan.sizes, machine.actors.len());
        let with_state = |eval: &mut Evaluator, state: &[Value]| {
            format!("{setting} {}", spell(eval, &program.code.state, state))
        };
        let name = if plan.has_own_start() { with_state(&mut machine.eval, &state) } else { setting.clone() };
        if self.known.contains(&name) {
            self.lost_work += machine.eval.work;
            return false;
        }
        let mut instance = Instance::new(plan, machine, work);
        if instance.starts.is_empty() {
            self.lost_work += instance.machine.eval.work;
            return false;
        }
        self.known.extend(
            instance.starts.iter().map(|start| with_state(&mut instance.machine.eval, start)).chain([name]),
        );
        self.instances.push(instance);
        true
    }

    fn advance(&mut self, number: usize, reduced: bool, work: u64) -> Result<(), Box<Violation>> {
        let (work, states) = (work.min(self.work_left()), self.states_left());
        let Instance { machine, starts, plain, reduced: deep, .. } = &mut self.instances[number];
        let search = if reduced { deep } else { plain };
        let found = search.run(machine, starts, machine.eval.work + work, search.states() + states);
        found.map_err(|(breach, path)| Box::new(self.shorten(number, breach, &path)))
    }

    /// After a find of the reduced search, the plain one gets a last chance at a shorter trace.
    fn shorten(&mut self, number: usize, breach: Breach, path: &Path) -> Violation {
        let instance = &mut self.instances[number];
        let mut violation = Violation::new(instance, breach, path);
        let limit = instance.machine.eval.work + self.work / 16;
        while !violation.trace.shortest && instance.machine.eval.work < limit && !instance.plain.is_complete()
        {
            let Instance { machine, starts, plain, .. } = instance;
            match plain.run(machine, starts, machine.eval.work + self.work / 256 + 1, usize::MAX) {
                Err((breach, path)) => return Violation::new(instance, breach, &path),
                Ok(()) => violation.trace.shortest = plain.depth() + 1 >= violation.trace.steps.len(),
            }
        }
        violation
    }

    /// Whether the assumptions and `init` certainly contradict each other at each size tried.
    fn start_is_impossible(&self) -> bool {
        let mut plans = plans(self.program);
        plans.sort_by(|a, b| a.sizes.cmp(&b.sizes));
        plans.dedup_by(|a, b| a.sizes == b.sizes);
        plans.iter().all(|plan| self.program.start.is_impossible(&mut plan.evaluator(self.program)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the search finds a violation, if it gets to the end.
    fn verdict(instance: &mut Instance, reduced: bool) -> Option<bool> {
        let mut search = crate::search::Search::new(reduced);
        let found = search.run(&mut instance.machine, &instance.starts[..1], u64::MAX, 4000).is_err();
        (found || search.is_complete() && search.covers_guarantee).then_some(found)
    }

    #[test]
    fn the_reductions_keep_the_verdict() {
        let (options, mut agreed) = (Options::default(), [0, 0]);
        for seed in 0..300 {
            let text = picert_testkit::sample(seed).text;
            let elaborated = picert_frontend::load_text("random.pic", &text).unwrap();
            let program = Program::new(&elaborated, &options).unwrap();
            let mut run = Run::new(&program, 0);
            let is_pair = |plan: &Plan| plan.sizes.values().all(|&size| size == 2);
            assert!(plans(&program).into_iter().filter(is_pair).any(|plan| run.set_up(plan)), "{text}");
            let instance = &mut run.instances[0];
            if let (Some(plain), Some(reduced)) = (verdict(instance, false), verdict(instance, true)) {
                assert_eq!(plain, reduced, "{text}");
                agreed[usize::from(plain)] += 1;
            }
        }
        assert!(agreed.iter().all(|&count| count >= 50), "{agreed:?}");
    }
}
