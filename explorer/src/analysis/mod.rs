//! What the explorer works out about a model before it runs any instance.

mod flows;
mod privacy;

pub use flows::{Comparison, Flows};
pub use privacy::{Effect, Privacy};

use picert_checker::{Command, CommandId, Model, System, SystemId, Term};

/// The terms of the command itself, without those of its parts.
fn own_terms(command: &Command) -> Vec<Term> {
    match command {
        Command::Basic(pairs) | Command::DynCom(pairs, _) => pairs.iter().map(|pair| pair.1).collect(),
        &Command::While { test, variant, .. } => [test].into_iter().chain(variant).collect(),
        Command::Cond(term, ..)
        | Command::Await(term, _)
        | Command::Spec(_, term)
        | Command::Guard(_, term, _) => {
            vec![*term]
        }
        Command::Call(_, args) => args.clone(),
        Command::Seq(..) | Command::Catch(..) | Command::Skip | Command::Throw => vec![],
    }
}

/// The systems and commands that a system may run, each before its parts.
fn parts_of(model: &Model, root: SystemId) -> (Vec<SystemId>, Vec<CommandId>) {
    let (mut systems, mut commands) = (indexmap::indexset! { root }, indexmap::IndexSet::new());
    let mut next = 0;
    while let Some(system) = systems.get_index(next) {
        match model.systems[system.index()] {
            System::Event(event) => commands.extend([model.events[event.index()].body]),
            System::Triggered(body) => commands.extend([body]),
            System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b) => systems.extend([a, b]),
            System::Iter(_, body) => systems.extend([body]),
        }
        next += 1;
    }
    next = 0;
    while let Some(command) = commands.get_index(next) {
        match &model.commands[command.index()] {
            Command::Call(procedure, _) => commands.extend([model.procedures[procedure.index()].body]),
            command => commands.extend(command.children()),
        }
        next += 1;
    }
    (systems.into_iter().collect(), commands.into_iter().collect())
}
