//! A model and the options, prepared once for all instances.

use crate::analysis::{Comparison, Flows, Privacy};
use crate::eval::{Code, Sizes};
use crate::options::{MAX_SIZE, MAX_STATES, Options, Unusable};
use crate::sizes::declared_types;
use crate::solve::Problem;
use indexmap::IndexSet;
use num_bigint::BigInt;
use picert_checker::{Command, CommandId, Kind, Logic, Model, Op, Sort, SortDecl, Term, Var};
use picert_frontend::{Elaborated, ModelSource};
use rustc_hash::FxHashMap;

const MAX_COMPARED_LISTS: usize = 32;

/// A relation by which some variables take new values: a `Spec`, or the environment.
pub struct Relation {
    pub modifies: Vec<Var>,
    /// Its outputs are the primed copies of `modifies`.
    pub problem: Problem,
    /// Everything on which the new values depend.
    pub reads: Vec<Var>,
}

pub struct Program<'a> {
    pub elaborated: &'a Elaborated,
    pub model: &'a Model,
    pub source: &'a ModelSource,
    pub options: &'a Options,
    pub code: Code,
    pub privacy: Privacy,
    pub counters: Vec<Var>,
    pub checks_procedures: bool,
    /// For each event, whether the options leave it out.
    pub left_out: Vec<bool>,
    pub constants: Vec<Var>,
    pub fixed_sizes: Sizes,
    pub fixed_constants: Vec<(Var, BigInt)>,
    /// For the other constants.
    pub assumptions: Problem,
    /// For the state, given the constants.
    pub init: Problem,
    /// For constants and state together.
    pub start: Problem,
    /// The same, with an invariant broken from the start.
    pub bad_start: Problem,
    pub environment: Option<Relation>,
    pub specs: FxHashMap<CommandId, Relation>,
    /// For each parameter of an event that holds integers.
    pub comparisons: Vec<(Var, Vec<Comparison>)>,
    /// Values worth trying for integer constants and state variables, primed or not.
    pub landmarks: FxHashMap<Var, Vec<BigInt>>,
    /// The fixed lists that something is compared with, such as a process's strings.
    pub compared_lists: Vec<Term>,
}

impl<'a> Program<'a> {
    pub fn new(elaborated: &'a Elaborated, options: &'a Options) -> Result<Program<'a>, Unusable> {
        let (model, mut logic) = (&elaborated.model, elaborated.logic.clone());
        check_bounds(options)?;
        check_parameters(&logic, model, options)?;
        let events: Vec<((), &String)> = model.events.iter().map(|event| ((), &event.name)).collect();
        options.without.iter().try_for_each(|name| look_up(&events, name, "an event"))?;
        let (fixed_sizes, fixed_constants) =
            (fixed_sizes(&logic, options)?, fixed_constants(&logic, options)?);
        let [constants, state] = [Kind::Constant, Kind::State].map(|kind| logic.vars_of_kind(kind));
        let is_open = |var: &Var| fixed_constants.iter().all(|fixed| fixed.0 != *var);
        let open: Vec<Var> = constants.iter().copied().filter(is_open).collect();

        let flows = Flows::new(&logic, model, options.goal.as_slice());
        let params = model.events.iter().flat_map(|event| &event.params);
        let params = params.filter(|&&param| !integer_names(&logic, "", logic.var_sort(param)).is_empty());
        let comparisons = params.map(|&param| (param, flows.comparisons_of(param))).collect();
        let mut landmarks = FxHashMap::default();
        for &var in constants.iter().chain(&state).filter(|&&var| logic.var_sort(var) == Sort::INT) {
            let numbers = flows.landmarks(&logic, var);
            landmarks.extend(state.contains(&var).then(|| (logic.next_of(var), numbers.clone())));
            landmarks.insert(var, numbers);
        }

        let privacy = Privacy::new(&mut logic, elaborated, options.goal.as_slice())?;
        let invariants =
            logic.and(&model.invariants.iter().map(|invariant| invariant.1).collect::<Vec<Term>>())?;
        let broken = logic.not(invariants)?;
        let (starts, everything) =
            ([&model.assumptions[..], &[model.init]].concat(), [&open[..], &state].concat());
        let mut specs = FxHashMap::default();
        for (command, id) in model.commands.iter().zip(0..) {
            if let Command::Spec(vars, relation) = command {
                specs.insert(CommandId(id), Relation::new(&mut logic, vars, *relation)?);
            }
        }
        let environment =
            model.environment.as_ref().map(|env| Relation::new(&mut logic, &env.modifies, env.relation));
        Ok(Program {
            environment: environment.transpose()?,
            assumptions: Problem::new(&mut logic, &model.assumptions, &open)?,
            init: Problem::new(&mut logic, &[model.init], &state)?,
            start: Problem::new(&mut logic, &starts, &everything)?,
            bad_start: Problem::new(&mut logic, &[&starts[..], &[broken]].concat(), &everything)?,
            counters: privacy.shared.iter().copied().filter(|var| flows.counters.contains(var)).collect(),
            left_out: model.events.iter().map(|event| options.without.contains(&event.name)).collect(),
            checks_procedures: true,
            compared_lists: compared_lists(&logic),
            code: Code::new(logic),
            source: &elaborated.source,
            elaborated,
            model,
            options,
            privacy,
            constants,
            fixed_sizes,
            fixed_constants,
            specs,
            comparisons,
            landmarks,
        })
    }

    pub fn name(&self, var: Var) -> &str {
        &self.code.logic.vars()[var.index()].name
    }
}

fn compared_lists(logic: &Logic) -> Vec<Term> {
    let terms = (0..logic.mark().terms as u32).map(Term);
    let compared = terms
        .filter(|&term| matches!(logic.op(term), Op::Eq | Op::Call(_)))
        .flat_map(|term| logic.args(term));
    let is_fixed_list = |&term: &Term| {
        matches!(logic.sort_decl(logic.sort_of(term)), SortDecl::List(_)) && logic.free_vars(term).is_empty()
    };
    compared
        .copied()
        .filter(is_fixed_list)
        .collect::<IndexSet<Term>>()
        .into_iter()
        .take(MAX_COMPARED_LISTS)
        .collect()
}

/// The index of the component to which the variable is local, if that has one.
pub fn index_of_local(elaborated: &Elaborated, var: Var) -> Option<Var> {
    let owner = elaborated.source.components.iter().position(|component| component.locals.contains(&var))?;
    elaborated.model.components[owner].index
}

impl Relation {
    fn new(logic: &mut Logic, modifies: &[Var], relation: Term) -> Result<Relation, Unusable> {
        let primed: Vec<Var> = modifies.iter().map(|&var| logic.next_of(var)).collect();
        // Every other variable keeps its value.
        let mut kept = logic.vars_of_kind(Kind::State);
        kept.retain(|var| !modifies.contains(var));
        let kept_primed: Vec<Var> = kept.iter().map(|&var| logic.next_of(var)).collect();
        let relation = logic.rename(relation, &kept_primed, &kept)?;
        let reads = logic
            .free_vars(relation)
            .iter()
            .filter(|var| !primed.contains(var))
            .chain(modifies)
            .copied()
            .collect();
        Ok(Relation {
            modifies: modifies.to_vec(),
            problem: Problem::new(logic, &[relation], &primed)?,
            reads,
        })
    }
}

fn check_bounds(options: &Options) -> Result<(), Unusable> {
    let sizes = options.sizes.iter().map(|(name, &size)| (format!("the size of `{name}`"), size, MAX_SIZE));
    let instances = options.instances.map(|count| ("the number of instances".into(), count, MAX_SIZE));
    let mut bounded =
        sizes.chain(instances).chain([("the number of states".into(), options.states, MAX_STATES)]);
    match bounded.find(|(_, value, most)| !(1..=*most).contains(value)) {
        Some((what, _, most)) => Err(Unusable(format!("{what} must be between 1 and {most}"))),
        None => Ok(()),
    }
}

fn look_up<T: Copy>(known: &[(T, impl AsRef<str>)], name: &str, what: &str) -> Result<T, Unusable> {
    known.iter().find(|entry| entry.1.as_ref() == name).map(|entry| entry.0).ok_or_else(|| {
        let names: Vec<&str> = known.iter().map(|entry| entry.1.as_ref()).collect();
        let known = if names.is_empty() { "none".into() } else { names.join(", ") };
        Unusable(format!("`{}` is not {what}; the model has {known}", name.escape_debug()))
    })
}

fn fixed_sizes(logic: &Logic, options: &Options) -> Result<Sizes, Unusable> {
    let types = declared_types(logic);
    options.sizes.iter().map(|(name, &size)| Ok((look_up(&types, name, "a declared type")?, size))).collect()
}

fn fixed_constants(logic: &Logic, options: &Options) -> Result<Vec<(Var, BigInt)>, Unusable> {
    let holds_integers = |&var: &Var| {
        let mut sort = logic.var_sort(var);
        while let SortDecl::Map(_, cell) = *logic.sort_decl(sort) {
            sort = cell;
        }
        sort == Sort::INT
    };
    let constants = logic.vars_of_kind(Kind::Constant).into_iter().filter(holds_integers);
    let named: Vec<(Var, &String)> = constants.map(|var| (var, &logic.vars()[var.index()].name)).collect();
    let fixed = options.constants.iter();
    fixed.map(|(name, value)| Ok((look_up(&named, name, "an integer constant")?, value.clone()))).collect()
}

/// The names under which `Options::parameters` lists the integers in a value of this sort.
fn integer_names(logic: &Logic, name: &str, sort: Sort) -> Vec<String> {
    match logic.sort_decl(sort) {
        SortDecl::Int => vec![name.into()],
        SortDecl::Option(content) => integer_names(logic, name, *content),
        SortDecl::Record(_, fields) => fields
            .iter()
            .flat_map(|(field, sort)| integer_names(logic, &format!("{name}.{field}"), *sort))
            .collect(),
        _ => vec![],
    }
}

fn check_parameters(logic: &Logic, model: &Model, options: &Options) -> Result<(), Unusable> {
    let mut known = vec![];
    for event in &model.events {
        for decl in event.params.iter().map(|param| &logic.vars()[param.index()]) {
            known.extend(
                integer_names(logic, &decl.name, decl.sort).into_iter().map(|name| (&event.name, name)),
            );
        }
    }
    let qualified: Vec<((), String)> =
        known.iter().map(|(event, name)| ((), format!("{event}.{name}"))).collect();
    let mut unknown = options.parameters.keys().filter(|&given| known.iter().all(|entry| entry.1 != *given));
    unknown.try_for_each(|given| look_up(&qualified, given, "an integer parameter of an event"))
}
