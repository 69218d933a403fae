//! The small steps of IMP and CSimpl commands.

use super::control::{Control, Scope, THROWN};
use super::{Breach, Claim, ControlId, DONE, Doubt, Halt, Machine, Stepped};
use crate::eval::Value;
use crate::report::Action;
use picert_checker::{Command, CommandId, ProcedureId, Term, Var};
use picert_frontend::Span;

/// The steps that one atomic block may take, and how deeply controls may nest.
const MAX_ATOMIC_STEPS: usize = 50_000;
const MAX_DEPTH: u32 = 2_000;

impl Machine<'_> {
    /// `variant` is the value at the previous test, if the command is a loop that has had one.
    pub(super) fn command(&mut self, id: CommandId, variant: Option<Value>) -> Stepped {
        let span = self.program.source.commands[id.index()].span;
        (self.label.action, self.label.span) = (Action::Statement, Some(span));
        match self.program.model.commands[id.index()] {
            Command::Basic(ref assignments) => {
                if assignments.is_empty() {
                    self.label.action = Action::Idle;
                }
                self.assign_all(assignments, span).map(|()| DONE)
            }
            Command::Cond(test, yes, no) => {
                let chosen = if self.branch(test, span)? { yes } else { no };
                Ok(self.controls.command(chosen))
            }
            Command::While { test, variant: measure, body } => {
                if !self.branch(test, span)? {
                    return Ok(DONE);
                }
                let again = match measure {
                    Some(measure) => Control::Again(id, self.check_variant(measure, variant, span)?),
                    None => Control::Command(id),
                };
                let (body, again) = (self.controls.command(body), self.controls.intern(again));
                Ok(self.controls.sequence(body, again))
            }
            Command::Await(test, body) if self.test(test, span)? => self.atomically(body),
            Command::Await(..) => Err(Halt::Blocked),
            Command::Guard(_, test, body) if self.test(test, span)? => Ok(self.controls.command(body)),
            Command::Guard(..) => Err(Breach::new(Claim::NoFault(id), span).into()),
            Command::Spec(..) => self.spec(id, span).map(|()| DONE),
            Command::DynCom(ref bindings, body) => {
                self.evaluate_all(bindings.iter().map(|binding| binding.1), span)?;
                let (values, body) = (self.eval.store.tuple(&self.scratch), self.controls.command(body));
                self.enclose(Scope::DynCom(id), values, body)
            }
            Command::Call(procedure, ref args) => self.call(procedure, args, span),
            Command::Seq(..) | Command::Catch(..) | Command::Skip | Command::Throw => {
                unreachable!("these have controls of their own")
            }
        }
    }

    pub(super) fn branch(&mut self, test: Term, span: Span) -> Stepped<bool> {
        let truth = self.test(test, span)?;
        self.label.action = if truth { Action::TestSucceeds } else { Action::TestFails };
        self.label.span = Some(span);
        Ok(truth)
    }

    /// Leaves the values in `scratch`.
    fn evaluate_all(&mut self, terms: impl Iterator<Item = Term>, span: Span) -> Stepped<()> {
        self.scratch.clear();
        for term in terms {
            let value = self.value(term, span)?;
            self.scratch.push(value);
        }
        Ok(())
    }

    fn assign_all(&mut self, assignments: &[(Var, Term)], span: Span) -> Stepped<()> {
        self.evaluate_all(assignments.iter().map(|assignment| assignment.1), span)?;
        for (position, &(var, _)) in assignments.iter().enumerate() {
            self.assign(var, self.scratch[position]);
        }
        Ok(())
    }

    fn check_variant(&mut self, variant: Term, earlier: Option<Value>, span: Span) -> Stepped<Value> {
        let value = self.value(variant, span)?;
        match earlier {
            _ if self.eval.store.compare(value, Value::ZERO).is_lt() => Err(Claim::Variant(None, value)),
            Some(earlier) if self.eval.store.compare(value, earlier).is_ge() => {
                Err(Claim::Variant(Some(earlier), value))
            }
            _ => Ok(value),
        }
        .map_err(|claim| Breach::new(claim, span).into())
    }

    fn call(&mut self, id: ProcedureId, args: &[Term], span: Span) -> Stepped {
        let (procedure, source) =
            (&self.program.model.procedures[id.index()], &self.program.source.procedures[id.index()]);
        self.evaluate_all(args.iter().copied(), span)?;
        self.scratch.extend(source.old.iter().map(|old| self.eval.of(old.of)));
        let values = self.eval.store.tuple(&self.scratch);
        self.label.action = Action::Call;
        self.eval.unpack(&procedure.params, values);
        if self.program.checks_procedures {
            self.check(&source.pre, Claim::ProcedurePre(id))?;
        }
        let body = self.controls.command(procedure.body);
        self.enclose(Scope::Procedure(id), values, body)
    }

    /// Runs the command to its end without interference.
    pub(super) fn atomically(&mut self, body: CommandId) -> Stepped {
        let label = self.label;
        let ended = self.run_through(body);
        self.label = label;
        ended
    }

    fn run_through(&mut self, id: CommandId) -> Stepped {
        let span = self.program.source.commands[id.index()].span;
        self.atomic_steps += 1;
        self.eval.work += 2;
        match self.program.model.commands[id.index()] {
            _ if self.atomic_steps > MAX_ATOMIC_STEPS || self.choices_made > 64 => {
                Err(self.give_up(span, Doubt::LongAtomic))
            }
            Command::Basic(ref assignments) => self.assign_all(assignments, span).map(|()| DONE),
            Command::Seq(first, second) => match self.run_through(first)? {
                DONE => self.run_through(second),
                _ => Ok(THROWN),
            },
            Command::Cond(test, yes, _) if self.test(test, span)? => self.run_through(yes),
            Command::Cond(_, _, no) => self.run_through(no),
            Command::While { test, variant, body } => {
                let mut earlier = None;
                while self.test(test, span)? {
                    earlier =
                        variant.map(|variant| self.check_variant(variant, earlier, span)).transpose()?;
                    if self.run_through(body)? == THROWN {
                        return Ok(THROWN);
                    }
                }
                Ok(DONE)
            }
            // The rarer commands take their small steps.
            _ => {
                let mut control = self.controls.command(id);
                while control != DONE && control != THROWN {
                    self.atomic_steps += 1;
                    if self.atomic_steps > MAX_ATOMIC_STEPS {
                        return Err(self.give_up(span, Doubt::LongAtomic));
                    }
                    control = self.advance(control)?;
                }
                Ok(control)
            }
        }
    }

    /// Stops recursion that would never return.
    pub(super) fn check_depth(&mut self, control: ControlId) -> Stepped {
        match self.label.span {
            Some(span) if self.controls.facts(control).depth > MAX_DEPTH => {
                Err(self.give_up(span, Doubt::DeepCalls))
            }
            _ => Ok(control),
        }
    }
}
