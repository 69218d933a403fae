//! Runs a path again, and writes down each step.

use super::{ClaimKind, Place, Setting, Step, Trace, Violation, Warning};
use crate::eval::{Valuation, Value};
use crate::instances::Instance;
use crate::machine::{Actor, Breach, Claim, DONE, Machine, State};
use crate::program::index_of_local;
use crate::search::{MAX_QUIET_STEPS, Path};
use crate::sizes::declared_types;
use picert_checker::{Command, EventId, ProcedureId, Sort};

fn mover_name(machine: &mut Machine, mover: usize) -> String {
    let Some(&Actor { component, index }) = machine.actors.get(mover) else { return "environment".into() };
    let component = &machine.program.model.components[component];
    match component.index {
        Some(var) => format!("{}({})", component.name, machine.eval.valuation(var, index).value),
        None => component.name.clone(),
    }
}

impl Setting {
    pub(super) fn new(instance: &mut Instance) -> Setting {
        let (machine, sizes) = (&mut instance.machine, &instance.plan.sizes);
        let size =
            |(sort, name): (Sort, &str)| Valuation { name: name.into(), value: sizes[&sort].to_string() };
        let constants = machine.program.constants.iter();
        Setting {
            sizes: declared_types(&machine.program.code.logic).into_iter().map(size).collect(),
            constants: constants.map(|&var| machine.eval.valuation(var, machine.eval.of(var))).collect(),
            running: (0..machine.actors.len()).map(|actor| mover_name(machine, actor)).collect(),
            all_running: machine.has_all_actors,
        }
    }
}

/// The step that the machine has just taken from `before`.
fn describe(machine: &mut Machine, mover: usize, before: &[Value]) -> Step {
    let (program, label) = (machine.program, machine.label);
    let event = label.event.map(|(id, arguments)| (&program.model.events[id.index()], arguments));
    let arguments: Vec<_> = event
        .iter()
        .flat_map(|(event, tuple)| event.params.iter().zip(machine.eval.store.parts(*tuple).to_vec()))
        .collect();
    let changes = program.code.state.iter().zip(before).flat_map(|(&var, &old)| {
        machine.eval.changes(
            var,
            index_of_local(program.elaborated, var).is_some(),
            [old, machine.eval.of(var)],
        )
    });
    Step {
        changes: changes.collect(),
        instance: mover_name(machine, mover),
        event: event.map(|(event, _)| event.name.clone()),
        arguments: arguments.into_iter().map(|(&var, value)| machine.eval.valuation(var, value)).collect(),
        action: label.action,
        place: label.span.map(|span| Place::new(program.elaborated, span)),
    }
}

/// The trace, and the last state that it completes. `claim` is what is false at its end.
fn replay(instance: &mut Instance, path: &Path, claim: Option<Claim>) -> (Trace, State) {
    let setting = Setting::new(instance);
    let (machine, mut state) =
        (&mut instance.machine, instance.starts[path.links[0].ordinal as usize].clone());
    let shown = machine.program.code.state.iter().zip(&state).filter(|(var, _)| !instance.idle.contains(var));
    let initial = shown.map(|(&var, &value)| machine.eval.valuation(var, value)).collect();
    let (mut steps, mut next, mut reads_unspecified) = (vec![], vec![], false);
    for (position, link) in path.links.iter().enumerate().skip(1) {
        let mover = link.mover as usize;
        machine.load(&state);
        for ordinal in 0..link.ordinal {
            _ = machine.step(&state, mover);
            machine.next_choices(ordinal);
        }
        machine.eval.read_unspecified = false;
        let mut stepped = machine.step(&state, mover).map(Some);
        // The quiet steps with which a mover ends its part can only matter to some claims.
        let later = &path.links[position + 1..];
        let keeps_quiet_steps = match claim {
            _ if later.iter().any(|other| other.mover == link.mover) => true,
            None | Some(Claim::Final | Claim::Guarantee) => true,
            Some(Claim::Invariant(_) | Claim::Unreachable) => false,
            Some(_) => later.is_empty(),
        };
        let hurries = path.reduced && mover < machine.actors.len() && keeps_quiet_steps;
        for left in (0..=if hurries { MAX_QUIET_STEPS } else { 0 }).rev() {
            steps.extend((!matches!(stepped, Ok(None))).then(|| describe(machine, mover, &state)));
            let Ok(Some(control)) = stepped else { break };
            machine.unload(&state, mover, control, &mut next);
            std::mem::swap(&mut state, &mut next);
            if left > 0 {
                stepped = machine.quiet_step(mover, control);
            }
        }
        reads_unspecified |= machine.eval.read_unspecified;
    }
    (Trace { setting, initial, steps, shortest: !path.reduced, reads_unspecified }, state)
}

impl Warning {
    pub(super) fn blocked(instance: &mut Instance, path: &Path) -> Warning {
        let (trace, state) = replay(instance, path, None);
        let machine = &mut instance.machine;
        let waiting: Vec<usize> =
            (0..machine.actors.len()).filter(|&actor| machine.control(&state, actor) != DONE).collect();
        Warning::Blocked {
            waiting: waiting.into_iter().map(|actor| mover_name(machine, actor)).collect(),
            trace,
        }
    }
}

impl Violation {
    pub(crate) fn new(
        instance: &mut Instance,
        Breach { claim, span, culprits }: Breach,
        path: &Path,
    ) -> Violation {
        let (mut trace, state) = replay(instance, path, Some(claim));
        let machine = &mut instance.machine;
        if matches!(claim, Claim::Invariant(_) | Claim::Unreachable | Claim::Final) {
            machine.load(&state);
            (machine.eval.remembers, machine.eval.read_unspecified) = (false, false);
            _ = machine.check_invariants(None).and_then(|()| machine.check_final(&state));
            machine.eval.remembers = true;
            trace.reads_unspecified |= machine.eval.read_unspecified;
        }
        let (kind, message) = word(machine, claim);
        let place = (claim != Claim::Unreachable).then(|| Place::new(machine.program.elaborated, span));
        Violation { kind, message, place, culprits, trace }
    }
}

fn word(machine: &mut Machine, claim: Claim) -> (ClaimKind, String) {
    let model = machine.program.model;
    let event = |id: EventId| &model.events[id.index()].name;
    let specification = |id: ProcedureId, what: &str| {
        let name = &model.procedures[id.index()].name;
        (
            ClaimKind::ProcedureSpecification,
            format!("the specification of procedure `{name}` is wrong: {what}"),
        )
    };
    match claim {
        Claim::Invariant(number) => {
            (ClaimKind::Invariant, format!("invariant `{}` is violated", model.invariants[number].0))
        }
        Claim::Guarantee => (ClaimKind::Guarantee, "a step violates the guarantee".into()),
        Claim::Final => (ClaimKind::Final, "all components have finished, but `final` is violated".into()),
        Claim::Pre(id) => {
            (ClaimKind::EventPre, format!("event `{}` is triggered where its `pre` is violated", event(id)))
        }
        Claim::Post(id) => {
            (ClaimKind::EventPost, format!("event `{}` ends where its `post` is violated", event(id)))
        }
        Claim::Variant(earlier, value) => {
            let (earlier, value) =
                (earlier.map(|earlier| machine.eval.store.big(earlier)), machine.eval.store.big(value));
            let fault = earlier.map_or("is negative: it is".into(), |earlier| {
                format!("does not decrease: it goes from {earlier} to")
            });
            (ClaimKind::Variant, format!("a loop goes round although its variant {fault} {value}"))
        }
        Claim::NoFault(id) => {
            let Command::Guard(fault, ..) = &model.commands[id.index()] else {
                unreachable!("only guards fault")
            };
            (ClaimKind::Fault, format!("the fault `{fault}` is raised"))
        }
        Claim::NotStuck => (ClaimKind::Stuck, "a `havoc` is stuck: no values satisfy it".into()),
        Claim::NoEscape(Some(id)) => {
            (ClaimKind::Escape, format!("an exception escapes from event `{}`", event(id)))
        }
        Claim::NoEscape(None) => (ClaimKind::Escape, "an exception escapes from a `do` block".into()),
        Claim::ProcedurePre(id) => specification(id, "it is called where its `pre` is violated"),
        Claim::ProcedurePost(id) => specification(id, "it returns where its `post` is violated"),
        Claim::Throws(id) => specification(id, "it throws where its `throws` is violated"),
        Claim::NeverThrows(id) => specification(id, "an exception escapes from it, but it has no `throws`"),
        Claim::Unreachable => (ClaimKind::Goal, "the goal is reached".into()),
    }
}
