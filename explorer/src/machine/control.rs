//! What is left of an instance's event system, stored once so that a state holds only a number.

use crate::analysis::Effect;
use crate::eval::Value;
use crate::program::Program;
use indexmap::IndexSet;
use picert_checker::{Command, CommandId, EventId, Language, ProcedureId, System, SystemId};
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ControlId(pub u32);

/// The finished event system, IMP's finished program, and CSimpl's `Skip`.
pub const DONE: ControlId = ControlId(0);
pub const THROWN: ControlId = ControlId(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    Done,
    Thrown,
    /// An event, a choice or an iteration that has not started.
    System(SystemId),
    Command(CommandId),
    /// A `While` about to test again, with its variant's value at the last test.
    Again(CommandId, Value),
    /// A sequence whose second part starts as soon as the first is done.
    Then(ControlId, ControlId),
    /// CSimpl's sequence, which takes a step to move on.
    Seq(ControlId, ControlId),
    Catch(ControlId, ControlId),
    Join(ControlId, ControlId, SystemId),
    /// A program with logical variables bound to the parts of a tuple. It takes no step itself.
    Scoped(Scope, Value, ControlId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Event(EventId),
    /// A triggered program that belongs to no event.
    Anonymous(SystemId),
    /// The parameters, then the old values of the specification.
    Procedure(ProcedureId),
    DynCom(CommandId),
}

#[derive(Clone, Copy)]
pub struct Facts {
    pub effect: Effect,
    /// It has at most one next step, which reads and changes only private locals once enabled.
    pub quiet: bool,
    pub depth: u32,
}

pub struct Controls<'a> {
    program: &'a Program<'a>,
    table: IndexSet<Control, FxBuildHasher>,
    facts: Vec<Facts>,
    commands: Vec<Option<ControlId>>,
    systems: Vec<Option<ControlId>>,
}

impl<'a> Controls<'a> {
    pub fn new(program: &'a Program<'a>) -> Controls<'a> {
        let (commands, systems) =
            (vec![None; program.model.commands.len()], vec![None; program.model.systems.len()]);
        let mut controls = Controls { program, table: IndexSet::default(), facts: vec![], commands, systems };
        controls.intern(Control::Done);
        controls.intern(Control::Thrown);
        controls
    }

    #[inline]
    pub fn get(&self, id: ControlId) -> Control {
        self.table[id.0 as usize]
    }

    pub fn facts(&self, id: ControlId) -> Facts {
        self.facts[id.0 as usize]
    }

    pub fn intern(&mut self, control: Control) -> ControlId {
        let (number, new) = self.table.insert_full(control);
        if new {
            self.facts.push(self.work_out(control));
        }
        ControlId(number as u32)
    }

    /// The language's sequence of two programs.
    pub fn sequence(&mut self, first: ControlId, second: ControlId) -> ControlId {
        self.intern(match self.program.model.language {
            Language::Imp => Control::Then(first, second),
            Language::CSimpl => Control::Seq(first, second),
        })
    }

    pub fn command(&mut self, id: CommandId) -> ControlId {
        if let Some(known) = self.commands[id.index()] {
            return known;
        }
        let control = match self.program.model.commands[id.index()] {
            Command::Skip => DONE,
            Command::Throw => THROWN,
            Command::Seq(first, second) => {
                let (first, second) = (self.command(first), self.command(second));
                self.sequence(first, second)
            }
            Command::Catch(body, handler) => {
                let control = Control::Catch(self.command(body), self.command(handler));
                self.intern(control)
            }
            _ => self.intern(Control::Command(id)),
        };
        *self.commands[id.index()].insert(control)
    }

    pub fn system(&mut self, id: SystemId) -> ControlId {
        if let Some(known) = self.systems[id.index()] {
            return known;
        }
        let control = match self.program.model.systems[id.index()] {
            System::Triggered(body) => {
                Control::Scoped(Scope::Anonymous(id), Value::EMPTY, self.command(body))
            }
            System::Seq(first, second) => Control::Then(self.system(first), self.system(second)),
            System::Join(left, right) => Control::Join(self.system(left), self.system(right), id),
            System::Event(_) | System::Choice(..) | System::Iter(..) => Control::System(id),
        };
        let control = self.intern(control);
        *self.systems[id.index()].insert(control)
    }

    fn work_out(&self, control: Control) -> Facts {
        let privacy = &self.program.privacy;
        let leaf = |effect, quiet| Facts { effect, quiet, depth: 0 };
        let around = |inner: ControlId, effect: &dyn Fn(Effect) -> Effect| {
            let facts = self.facts(inner);
            Facts { effect: effect(facts.effect), depth: facts.depth + 1, ..facts }
        };
        match control {
            Control::Done => leaf(Effect::default(), true),
            Control::Thrown => leaf(Effect::NEVER_ENDS, true),
            Control::System(id) => leaf(privacy.systems[id.index()], privacy.quiet_systems[id.index()]),
            Control::Command(id) | Control::Again(id, _) => {
                leaf(privacy.commands[id.index()], privacy.quiet_commands[id.index()])
            }
            Control::Then(first, second) | Control::Seq(first, second) => {
                around(first, &|effect| effect.then(self.facts(second).effect))
            }
            Control::Catch(body, handler) => around(body, &|effect| effect.or(self.facts(handler).effect)),
            Control::Join(left, right, _) => {
                let deeper = if self.facts(left).depth < self.facts(right).depth { right } else { left };
                let effect = self.facts(left).effect.beside(self.facts(right).effect);
                Facts { quiet: (left, right) == (DONE, DONE), ..around(deeper, &|_| effect) }
            }
            Control::Scoped(scope, _, inner) => {
                let read_at_end = match scope {
                    Scope::Event(event) => privacy.event_ends[event.index()],
                    Scope::Procedure(procedure) => privacy.procedure_ends[procedure.index()],
                    Scope::Anonymous(_) | Scope::DynCom(_) => 0,
                };
                around(inner, &|effect| effect.beside(Effect::reading(read_at_end)))
            }
        }
    }
}
