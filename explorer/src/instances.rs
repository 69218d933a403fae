//! Chooses the instances: sizes of types, values of constants, and initial states.

use crate::eval::{Evaluator, Sizes, Value};
use crate::machine::{Machine, State};
use crate::program::Program;
use crate::search::Search;
use crate::sizes::growing_sizes;
use crate::solve::{Fit, Problem, Variety};
use crate::witness::{bind_elements, given_sizes, given_values};
use picert_checker::{Kind, Sort, SortDecl, Var};

const CONSTANTS_PER_SIZE: usize = 10;
const INITIAL_STATES: usize = 24;
/// The most ranges into which a parameter's values are cut.
const MAX_CUTS: usize = 5;
const PILOT_STATES: usize = 1500;

/// How to get an instance's constants. Values belong to one evaluator, so each instance
/// computes its own afresh.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// The solution of the assumptions with this number.
    Assumptions(usize),
    /// The `witness` block.
    Given,
    /// The assumptions and `init` together.
    Start,
    /// Those, and a broken invariant.
    BadStart,
}

#[derive(Clone)]
pub struct Plan {
    pub sizes: Sizes,
    origin: Origin,
    pub crowd: usize,
}

pub struct Instance<'a> {
    pub plan: Plan,
    pub machine: Machine<'a>,
    pub starts: Vec<State>,
    /// Private locals that every instance writes before it reads them.
    pub idle: Vec<Var>,
    pub plain: Search,
    pub reduced: Search,
}

/// Smallest first. Many of them turn out to be impossible or the same.
pub fn plans(program: &Program) -> Vec<Plan> {
    let mut ranked = vec![];
    let given = given_sizes(program.elaborated)
        .map(|sizes| sizes.into_iter().chain(program.fixed_sizes.clone()).collect());
    let crowds = program.options.instances.map_or(vec![2, 3], |count| vec![count]);
    let has_crowds = program.model.components.iter().filter_map(|component| component.index).any(|index| {
        !matches!(
            program.code.logic.sort_decl(program.code.logic.var_sort(index)),
            SortDecl::Declared(_) | SortDecl::Enum(..)
        )
    });
    for (extra, &crowd) in crowds.iter().enumerate().take(if has_crowds { 2 } else { 1 }) {
        for sizes in growing_sizes(&program.code.logic, &program.fixed_sizes, 3) {
            let weight = 3 * (extra + sizes.values().map(|size| size - 1).sum::<usize>());
            let numbered = if program.assumptions.outputs.is_empty() { 1 } else { CONSTANTS_PER_SIZE };
            let origins = (0..numbered).map(|number| (Origin::Assumptions(number), number));
            for (origin, rank) in origins.chain([(Origin::Start, 0), (Origin::BadStart, 1)]) {
                ranked.push((weight + rank, Plan { sizes: sizes.clone(), origin, crowd }));
            }
        }
    }
    ranked.extend(given.map(|sizes| (0, Plan { sizes, origin: Origin::Given, crowd: crowds[0] })));
    ranked.sort_by_key(|entry| entry.0);
    // Some types must be large for `init` to hold at all.
    let large = growing_sizes(&program.code.logic, &program.fixed_sizes, 8).into_iter();
    let large: Vec<Sizes> =
        large.filter(|sizes| ranked.iter().all(|entry| entry.1.sizes != *sizes)).collect();
    let last_resorts = large.into_iter().map(|sizes| Plan { sizes, origin: Origin::Start, crowd: crowds[0] });
    ranked.into_iter().map(|entry| entry.1).chain(last_resorts).collect()
}

impl Plan {
    /// Whether the instances found so far make this plan needless.
    pub fn is_needless(&self, found: &[Instance]) -> bool {
        let alike = |other: &&Instance| other.plan.sizes == self.sizes;
        let is_large = self.sizes.values().any(|&size| size > 3);
        match self.origin {
            Origin::Start => {
                found.iter().any(|other| is_large || alike(&other) && other.plan.crowd == self.crowd)
            }
            _ => false,
        }
    }

    /// An evaluator with the constants that the options fix.
    pub fn evaluator<'a>(&self, program: &'a Program) -> Evaluator<'a> {
        let mut eval = Evaluator::new(&program.code, &self.sizes);
        bind_elements(program.elaborated, &mut eval);
        for (var, number) in &program.fixed_constants {
            let number = eval.store.int(number);
            let value = everywhere(&mut eval, program.code.logic.var_sort(*var), number);
            eval.set(*var, value);
        }
        eval
    }

    /// Sets the constants, and perhaps a state from which to look for initial ones.
    pub fn choose_constants(&self, program: &Program, eval: &mut Evaluator, work: u64) -> bool {
        let solves =
            |problem: &Problem, eval: &mut Evaluator, work| problem.solve(eval, work) == Some(Fit::Satisfied);
        match self.origin {
            Origin::Assumptions(number) => {
                let variety = Variety { most: number + 1, work, idle: &[], landmarks: &program.landmarks };
                let mut solutions = program.assumptions.solutions(eval, &variety);
                if solutions.is_empty() && adopt_given(program, eval, Kind::Constant) {
                    solutions = program.assumptions.solutions(eval, &variety);
                }
                solutions
                    .get(number)
                    .map(|values| eval.set_all(&program.assumptions.outputs, values))
                    .is_some()
            }
            Origin::Given => {
                adopt_given(program, eval, Kind::Constant) && solves(&program.assumptions, eval, work)
            }
            Origin::Start => solves(&program.start, eval, work),
            Origin::BadStart => {
                !program.model.invariants.is_empty() && solves(&program.bad_start, eval, work / 8)
            }
        }
    }

    /// Whether it brings an initial state that no other plan has.
    pub fn has_own_start(&self) -> bool {
        self.origin == Origin::BadStart
    }
}

fn everywhere(eval: &mut Evaluator, sort: Sort, number: Value) -> Value {
    let SortDecl::Map(_, cell) = *eval.code.logic.sort_decl(sort) else { return number };
    let cell = everywhere(eval, cell, number);
    eval.constant_map(sort, cell)
}

/// Takes the values that the `witness` block gives, and says whether there is one.
fn adopt_given(program: &Program, eval: &mut Evaluator, kind: Kind) -> bool {
    for (var, term) in given_values(program.elaborated, kind) {
        if program.fixed_constants.iter().all(|fixed| fixed.0 != var)
            && let Some(value) = eval.value(term)
        {
            eval.set(var, value);
        }
    }
    program.source.witness.is_some()
}

impl<'a> Instance<'a> {
    /// It has no `starts` if no initial state was found.
    pub fn new(plan: Plan, mut machine: Machine<'a>, work: u64) -> Instance<'a> {
        let program = machine.program;
        let values = machine.eval.of_all(&program.code.state);
        let start = machine.start(&values);
        let live: Vec<Var> =
            (0..machine.actors.len()).flat_map(|actor| machine.live(&start, actor)).collect();
        let idle: Vec<Var> =
            program.privacy.locals.iter().flatten().copied().filter(|var| !live.contains(var)).collect();
        // The guarantee can tell even their first values apart, but many would crowd out the rest.
        let (watched, unread): (Vec<Var>, Vec<Var>) =
            idle.iter().partition(|&&var| program.code.logic.mentions(program.model.guarantee, var));
        let idle = if watched.len() > 4 { idle } else { unread };
        let variety = Variety { most: INITIAL_STATES, work, idle: &idle, landmarks: &program.landmarks };
        let mut initial = program.init.solutions(&mut machine.eval, &variety);
        if initial.is_empty() && adopt_given(program, &mut machine.eval, Kind::State) {
            initial = program.init.solutions(&mut machine.eval, &variety);
        }
        let starts = initial.iter().map(|values| machine.start(values)).collect();
        let mut instance =
            Instance { plan, machine, starts, idle, plain: Search::new(false), reduced: Search::new(true) };
        if !instance.starts.is_empty() {
            instance.note_initial_values();
            instance.learn_cuts(work);
        }
        instance
    }

    fn note_initial_values(&mut self) {
        let machine = &mut self.machine;
        for start in &self.starts {
            machine.load(start);
            for &var in machine.program.code.state.iter().filter(|var| !self.idle.contains(var)) {
                machine.note_value(var, None);
                for actor in machine.actors.clone() {
                    if machine.program.source.components[actor.component].locals.contains(&var) {
                        machine.note_value(var, Some(actor.index));
                    }
                }
            }
        }
    }

    /// A short trial run shows with which numbers each parameter comes to be compared.
    fn learn_cuts(&mut self, work: u64) {
        let machine = &mut self.machine;
        let all = &machine.program.comparisons;
        machine.eval.watched =
            all.iter().flat_map(|entry| &entry.1).map(|comparison| (comparison.term, vec![])).collect();
        if machine.eval.watched.is_empty() {
            return;
        }
        let trial = Search::new(true).run(machine, &self.starts[..1], machine.eval.work + work, PILOT_STATES);
        let watched = std::mem::take(&mut machine.eval.watched);
        if trial.is_err() {
            return;
        }
        let (eval, logic) = (&mut machine.eval, &machine.program.code.logic);
        for (param, comparisons) in all {
            let mut groups = vec![];
            for comparison in comparisons {
                let other = logic.args(comparison.term)[comparison.other];
                let is_fixed = logic.free_vars(other).iter().all(|&var| logic.kind(var) == Kind::Constant);
                let mut met: Vec<Value> =
                    watched[&comparison.term].iter().map(|sides| sides[comparison.other]).collect();
                met.extend(is_fixed.then(|| eval.value(other)).flatten());
                met.retain(|&value| eval.store.is_exact(value));
                met.sort_by_cached_key(|&value| (eval.store.big(value).magnitude().clone(), value));
                met.dedup();
                let turns =
                    met.iter().flat_map(|&value| comparison.turns(logic).iter().map(move |&by| (value, by)));
                groups.push((
                    is_fixed,
                    turns.map(|(value, by)| eval.store.shift(value, by)).collect::<Vec<Value>>(),
                ));
            }
            // What varies least is most likely a real threshold.
            groups.sort_by_key(|(is_fixed, turns)| (!is_fixed, turns.len()));
            let mut cuts = indexmap::IndexSet::new();
            for (is_fixed, turns) in groups {
                for turn in turns {
                    if cuts.len() < if is_fixed { 2 * MAX_CUTS } else { MAX_CUTS } {
                        cuts.insert(turn);
                    }
                }
            }
            cuts.sort_by(|&a, &b| eval.store.compare(a, b));
            machine.cuts.insert(*param, cuts.into_iter().collect());
        }
        machine.forget_menus();
    }

    /// Whether every state that the samples lead to has been checked for every claim.
    pub fn is_exhausted(&self) -> bool {
        self.plain.is_complete() || self.reduced.is_complete() && self.reduced.covers_guarantee
    }
}
