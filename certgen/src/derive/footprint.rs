//! The variables that a command or a system may assign.

use picert_checker::*;
use std::collections::BTreeSet;

pub type Vars = BTreeSet<Var>;

pub struct Footprints<'a> {
    model: &'a Model,
    procedures: Vec<Vars>,
}

impl<'a> Footprints<'a> {
    pub fn new(model: &'a Model) -> Footprints<'a> {
        let mut footprints = Footprints { model, procedures: vec![Vars::new(); model.procedures.len()] };
        loop {
            let grown: Vec<Vars> = model.procedures.iter().map(|p| footprints.command(p.body, &[])).collect();
            if grown == footprints.procedures {
                return footprints;
            }
            footprints.procedures = grown;
        }
    }

    /// Leaves out what only calls assign, if they put it back (`restored`).
    pub fn command(&self, command: CommandId, restored: &[Var]) -> Vars {
        let (mut vars, mut pending) = (Vars::new(), vec![command]);
        while let Some(id) = pending.pop() {
            let command = &self.model.commands[id.index()];
            match command {
                Command::Basic(assignments) => vars.extend(assignments.iter().map(|pair| pair.0)),
                Command::Spec(assigned, _) => vars.extend(assigned),
                Command::Call(procedure, _) => vars.extend(self.procedure(*procedure, restored)),
                _ => pending.extend(command.children()),
            }
        }
        vars
    }

    pub fn procedure(&self, procedure: ProcedureId, restored: &[Var]) -> Vars {
        self.procedures[procedure.index()].iter().copied().filter(|var| !restored.contains(var)).collect()
    }

    pub fn system(&self, system: SystemId, restored: &[Var]) -> Vars {
        let (mut vars, mut pending) = (Vars::new(), vec![system]);
        while let Some(id) = pending.pop() {
            match self.model.systems[id.index()] {
                System::Event(event) => {
                    vars.extend(self.command(self.model.events[event.index()].body, restored))
                }
                System::Triggered(body) => vars.extend(self.command(body, restored)),
                System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b) => pending.extend([a, b]),
                System::Iter(_, body) => pending.push(body),
            }
        }
        vars
    }
}
