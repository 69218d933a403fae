//! Chooses the instances: sizes of types, values of constants, and initial states.

use crate::eval::{Evaluator, Sizes, Value};
use crate::machine::{Machine, State};
use crate::program::Program;
use crate::search::Search;
use crate::sizes::{declared_types, growing_sizes};
use crate::solve::{Fit, Problem, Variety};
use crate::witness::{bind_elements, given_sizes, given_values};
use picert_checker::{Kind, Sort, SortDecl, Var};

const RANDOM_PLANS: u64 = 400;
const CONSTANTS_PER_SIZE: usize = 8;
const MAX_INITIAL_STATES: usize = 24;
/// The most ranges into which a parameter's values are cut.
const MAX_CUTS: usize = 5;
const PILOT_STATES: usize = 1500;

/// How to get an instance's constants. Values belong to one evaluator, so each instance
/// computes its own afresh.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// The solution of the assumptions with this number.
    Assumptions(usize),
    /// The first solution, with every constant one step further.
    Grown,
    /// Random constants and shared variables from this seed, repaired.
    Random(u64),
    /// The `witness` block.
    Given,
    /// The assumptions and `init` together.
    Start,
    /// Those, and a broken invariant.
    BadStart,
}

#[derive(Clone, PartialEq, Eq)]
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
    /// It has had its one slice of work.
    pub retired: bool,
    pub plain: Search,
    pub reduced: Search,
}

/// The most promising first. Many of them turn out to be impossible or the same.
pub fn plans(program: &Program) -> Vec<Plan> {
    let (logic, fixed) = (&program.code.logic, &program.fixed_sizes);
    let indices: Vec<Sort> = program
        .model
        .components
        .iter()
        .filter_map(|component| Some(logic.var_sort(component.index?)))
        .collect();
    let crowds = program.options.instances.map_or([2, 3], |count| [count; 2]);
    let sizes = |of_indices: usize, of_others: usize| -> Sizes {
        let size =
            |(sort, _): (Sort, &str)| (sort, if indices.contains(&sort) { of_indices } else { of_others });
        declared_types(logic).into_iter().map(size).chain(fixed.clone()).collect()
    };
    let mut plans = vec![];
    let mut add = |sizes: &Sizes, crowd: usize, origins: &[Origin]| {
        for &origin in origins {
            let plan = Plan { sizes: sizes.clone(), origin, crowd: crowds[crowd] };
            if !plans.contains(&plan) {
                plans.push(plan);
            }
        }
    };
    let numbered = if program.assumptions.outputs.is_empty() { 1 } else { CONSTANTS_PER_SIZE };
    let variants: Vec<Origin> = (0..numbered).map(Origin::Assumptions).collect();
    let (plainest, pair) = ([Origin::Assumptions(0), Origin::Start, Origin::BadStart], sizes(2, 1));
    add(&sizes(1, 1), 0, &plainest);
    add(&pair, 0, &plainest);
    if let Some(given) = given_sizes(program.elaborated) {
        add(&given.into_iter().chain(fixed.clone()).collect(), 0, &[Origin::Given]);
    }
    add(&pair, 0, &variants[..numbered.min(3)]);
    add(&pair, 0, &[Origin::Grown]);
    add(&sizes(3, 1), 1, &plainest);
    add(&sizes(2, 2), 0, &plainest);
    add(&pair, 0, &variants);
    for sizes in growing_sizes(logic, fixed, 3) {
        add(&sizes, 0, &plainest);
        add(&sizes, 1, &variants[..numbered.min(3)]);
    }
    // Some types must be large for `init` to hold at all.
    growing_sizes(logic, fixed, 8).iter().for_each(|sizes| add(sizes, 0, &[Origin::Start]));
    let shapes = [(pair, 0), (sizes(2, 2), 0), (sizes(3, 2), 1), (sizes(2, 3), 0)];
    let random = (0..RANDOM_PLANS).zip(shapes.iter().cycle());
    plans.extend(random.map(|(seed, (sizes, crowd))| Plan {
        sizes: sizes.clone(),
        origin: Origin::Random(seed),
        crowd: crowds[*crowd],
    }));
    plans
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
            Origin::Random(_) => found.is_empty(),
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
            Origin::Grown => {
                let is_solved = solves(&program.assumptions, eval, work);
                for &var in &program.assumptions.outputs {
                    let others = eval.neighbours(program.code.logic.var_sort(var), eval.of(var));
                    eval.set_all(&[var], &others);
                }
                is_solved && solves(&program.assumptions, eval, work)
            }
            Origin::Random(seed) => {
                let mut rng = fastrand::Rng::with_seed(seed);
                for &var in program.assumptions.outputs.iter().chain(&program.privacy.shared) {
                    let value = eval.random(program.code.logic.var_sort(var), &mut rng, 0);
                    eval.set(var, value);
                }
                solves(&program.assumptions, eval, work / 8) && solves(&program.init, eval, work / 8)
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

    /// The instance that the user describes is likely to be the telling one.
    pub fn weight(&self) -> u64 {
        if self.origin == Origin::Given { 4 } else { 1 }
    }

    /// Whether it has come with an initial state of its own.
    pub fn has_own_start(&self) -> bool {
        matches!(self.origin, Origin::BadStart | Origin::Random(_))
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
        let variety = Variety {
            most: if plan.has_own_start() {
                1
            } else {
                (program.options.states / 2500).clamp(6, MAX_INITIAL_STATES)
            },
            work,
            idle: &idle,
            landmarks: &program.landmarks,
        };
        let mut initial = program.init.solutions(&mut machine.eval, &variety);
        if initial.is_empty() && adopt_given(program, &mut machine.eval, Kind::State) {
            initial = program.init.solutions(&mut machine.eval, &variety);
        }
        let starts = initial.iter().map(|values| machine.start(values)).collect();
        let mut instance = Instance {
            plan,
            machine,
            starts,
            idle,
            retired: false,
            plain: Search::new(false),
            reduced: Search::new(true),
        };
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
