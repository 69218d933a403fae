//! Gathers what all instances have shown.

use super::{ClaimKind, Coverage, Note, Place, Report, Setting, ValuesTaken, Verdict, Violation, Warning};
use crate::eval::{Evaluator, Shape, Valuation, Value};
use crate::instances::Instance;
use crate::machine::Doubt;
use crate::program::{Program, index_of_local};
use indexmap::IndexMap;
use picert_checker::{EventId, Sort, SortDecl, Term, Var};
use std::collections::BTreeSet;

/// More values of a parameter than this are cut short.
const MAX_LISTED: usize = 8;

impl Report {
    pub(crate) fn new(
        program: &Program,
        instances: &mut [Instance],
        violation: Option<Violation>,
        is_impossible: bool,
    ) -> Report {
        let verdict = match &violation {
            Some(violation) if violation.kind == ClaimKind::Goal => Verdict::Reached,
            Some(_) => Verdict::Violated,
            None if is_impossible => Verdict::NoInitialState,
            None if instances.is_empty() => Verdict::NoInitialStateFound,
            None if program.options.goal.is_some() => Verdict::NotReached,
            None => Verdict::NoViolation,
        };
        let doubts: BTreeSet<_> =
            instances.iter().flat_map(|instance| instance.machine.findings.doubts.clone()).collect();
        let note = |(span, doubt)| Note {
            message: explain(doubt).into(),
            place: Place::new(program.elaborated, span),
        };
        // A search that ended early says little about what never happens.
        let ran_through = violation.is_none() && !instances.is_empty();
        let covered: Vec<Coverage> = instances.iter_mut().map(Coverage::new).collect();
        Report {
            model: program.model.name.clone(),
            verdict,
            violation,
            states: covered.iter().map(|coverage| coverage.states).sum(),
            instances: covered,
            without: program.options.without.clone(),
            undecided: doubts.into_iter().map(note).collect(),
            values: if ran_through { values_taken(program, instances) } else { vec![] },
            warnings: if ran_through { warnings(program, instances) } else { vec![] },
        }
    }
}

fn explain(doubt: Doubt) -> &'static str {
    match doubt {
        Doubt::Claim => "this claim could not be evaluated in some state",
        Doubt::Step => "this could not be evaluated in some state, so a step was left out",
        Doubt::LongAtomic => "an atomic step was left out because it did not end in time",
        Doubt::DeepCalls => "a step was left out because calls nest too deeply",
        Doubt::NoSuccessor => "no values were found that satisfy this, but there may be some",
        Doubt::ManyChoices => "this step has so many outcomes that some were left out",
    }
}

impl Coverage {
    fn new(instance: &mut Instance) -> Coverage {
        let machine = &mut instance.machine;
        let mut arguments = vec![];
        for (event, id) in machine.program.model.events.iter().zip(0..) {
            let tuples = machine.findings.fired.iter().filter(|fired| fired.0 == EventId(id));
            let tuples: Vec<Value> = tuples.map(|fired| fired.1).collect();
            let is_integer =
                |param: &(usize, &Var)| machine.program.code.logic.var_sort(*param.1) == Sort::INT;
            for (position, &param) in event.params.iter().enumerate().filter(is_integer) {
                let values: BTreeSet<Value> =
                    tuples.iter().map(|&tuple| machine.eval.store.parts(tuple)[position]).collect();
                let mut shown: Vec<String> = values
                    .iter()
                    .take(MAX_LISTED)
                    .map(|&value| machine.eval.valuation(param, value).value)
                    .collect();
                shown.extend(
                    (values.len() > MAX_LISTED).then(|| format!("and {} more", values.len() - MAX_LISTED)),
                );
                let name = format!("{}.{}", event.name, machine.program.name(param));
                arguments.extend((!shown.is_empty()).then(|| Valuation { name, value: shown.join(", ") }));
            }
        }
        Coverage {
            setting: Setting::new(instance),
            initial_states: instance.starts.len(),
            arguments,
            states: instance.plain.states() + instance.reduced.states(),
            depth: instance.plain.depth(),
            exhausted: instance.is_exhausted(),
        }
    }
}

fn warnings(program: &Program, instances: &mut [Instance]) -> Vec<Warning> {
    let fired: BTreeSet<usize> = instances
        .iter()
        .flat_map(|instance| &instance.machine.findings.fired)
        .map(|fired| fired.0.index())
        .collect();
    let events = program.model.events.iter().zip(&program.source.events).enumerate();
    let mut warnings: Vec<Warning> = events
        .filter(|(id, _)| !fired.contains(id) && !program.left_out[*id])
        .map(|(_, (event, source))| Warning::NeverFires {
            event: event.name.clone(),
            place: Place::new(program.elaborated, source.span),
        })
        .collect();
    if program.model.final_claim != Term::TRUE
        && !instances.iter().any(|instance| instance.machine.findings.finished)
    {
        warnings.push(Warning::NeverFinishes);
    }
    warnings.extend(instances.iter_mut().filter(|_| program.options.without.is_empty()).find_map(
        |instance| {
            let path = instance.plain.blocked.clone().or(instance.reduced.blocked.clone())?;
            Some(Warning::blocked(instance, &path))
        },
    ));
    warnings
}

/// For each part of a variable that is an enum, its variants and whether each was met.
type Tally<'t> = IndexMap<String, (&'t [String], Vec<bool>)>;

fn values_taken(program: &Program, instances: &[Instance]) -> Vec<ValuesTaken> {
    let (logic, mut tally) = (&program.code.logic, Tally::new());
    for &var in &program.code.state {
        let sort = match (index_of_local(program.elaborated, var), logic.sort_decl(logic.var_sort(var))) {
            (Some(_), SortDecl::Map(_, cell)) => *cell,
            _ => logic.var_sort(var),
        };
        for machine in instances.iter().map(|instance| &instance.machine) {
            let mut values: Vec<Value> =
                machine.findings.taken.iter().filter(|taken| taken.0 == var).map(|taken| taken.1).collect();
            values.sort();
            count(&machine.eval, program.name(var), sort, &values, &mut tally);
        }
    }
    let listed = |(variable, (variants, met)): (String, (&[String], Vec<bool>))| {
        let those = |wanted: bool| {
            variants.iter().zip(&met).filter(|pair| *pair.1 == wanted).map(|pair| pair.0.clone()).collect()
        };
        ValuesTaken { variable, taken: those(true), never: those(false) }
    };
    tally.into_iter().map(listed).collect()
}

fn count<'t>(eval: &Evaluator<'t>, name: &str, sort: Sort, values: &[Value], tally: &mut Tally<'t>) {
    let gather = |parts: &dyn Fn(Value) -> Vec<Value>| -> Vec<Value> {
        values.iter().flat_map(|&value| parts(value)).collect::<BTreeSet<Value>>().into_iter().collect()
    };
    match eval.code.logic.sort_decl(sort) {
        SortDecl::Enum(_, variants) => {
            let (_, met) =
                tally.entry(name.into()).or_insert_with(|| (variants, vec![false; variants.len()]));
            values.iter().for_each(|value| met[value.index()] = true);
        }
        SortDecl::Record(_, fields) => {
            for (position, (field, sort)) in fields.iter().enumerate() {
                let parts = gather(&|record| vec![eval.store.parts(record)[position]]);
                count(eval, &format!("{name}.{field}"), *sort, &parts, tally);
            }
        }
        SortDecl::Option(part) | SortDecl::List(part) => {
            count(eval, name, *part, &gather(&|value| eval.store.parts(value).to_vec()), tally);
        }
        SortDecl::Map(_, cell) => {
            let cells = gather(&|map| {
                let first = Some(eval.store.parts(map)[0])
                    .filter(|&first| eval.store.shape(first) != Shape::Function);
                eval.entries(map).into_iter().map(|entry| entry.1).chain(first).collect()
            });
            count(eval, name, *cell, &cells, tally);
        }
        SortDecl::Bool | SortDecl::Int | SortDecl::Declared(_) => {}
    }
}
