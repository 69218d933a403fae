//! The small steps of event systems, after the paper's rules, and of the frames around commands.

use super::control::{Control, Scope, THROWN};
use super::{Breach, Claim, ControlId, DONE, Halt, Machine, Stepped};
use crate::eval::Value;
use crate::report::Action;
use picert_checker::{Command, EventId, System, SystemId, Term, Var};

impl Machine<'_> {
    /// Takes one step, and returns what is left.
    pub(super) fn advance(&mut self, id: ControlId) -> Stepped {
        self.eval.work += 4;
        let next = match self.controls.get(id) {
            Control::Done | Control::Thrown => return Err(Halt::Blocked),
            Control::System(system) => return self.system(system),
            Control::Command(command) => return self.command(command, None),
            Control::Again(command, variant) => return self.command(command, Some(variant)),
            // EvtSeq and EvtSeqFin, and IMP's Seq.
            Control::Then(first, second) => match self.advance(first)? {
                DONE => return Ok(second),
                rest => Control::Then(rest, second),
            },
            Control::Seq(DONE, next) | Control::Catch(THROWN, next) => return Ok(next),
            Control::Seq(THROWN, _) => return Ok(THROWN),
            Control::Catch(DONE, _) => return Ok(DONE),
            Control::Seq(first, second) => Control::Seq(self.advance(first)?, second),
            Control::Catch(body, handler) => Control::Catch(self.advance(body)?, handler),
            // EvtJoinFin, EvtJoin1 and EvtJoin2.
            Control::Join(DONE, DONE, join) => {
                self.label.action = Action::Join;
                self.label.span = Some(self.program.source.systems[join.index()].span);
                return Ok(DONE);
            }
            Control::Join(left, right, join) => match self.choose(2)? {
                0 => Control::Join(self.advance(left)?, right, join),
                _ => Control::Join(left, self.advance(right)?, join),
            },
            Control::Scoped(scope, values, inner) => {
                self.bind(scope, values);
                if inner == THROWN {
                    return Err(self.escape(scope));
                }
                let rest = self.advance(inner)?;
                return self.enclose(scope, values, rest);
            }
        };
        Ok(self.controls.intern(next))
    }

    fn system(&mut self, id: SystemId) -> Stepped {
        match self.program.model.systems[id.index()] {
            System::Event(event) if self.program.left_out[event.index()] => Err(Halt::Blocked),
            System::Event(event) => self.event(event),
            // EvtChoice1 and EvtChoice2.
            System::Choice(left, right) => {
                let chosen = [left, right][self.choose(2)?];
                let chosen = self.controls.system(chosen);
                self.advance(chosen)
            }
            // EvtIterT and EvtIterF.
            System::Iter(test, body) => {
                if !self.branch(test, self.program.source.systems[id.index()].span)? {
                    return Ok(DONE);
                }
                if test == Term::TRUE {
                    self.label.action = Action::Idle;
                }
                let round = Control::Then(self.controls.system(body), self.controls.system(id));
                Ok(self.controls.intern(round))
            }
            System::Triggered(_) | System::Seq(..) | System::Join(..) => {
                unreachable!("these have controls of their own")
            }
        }
    }

    /// BasicEvt and AtomEvt.
    fn event(&mut self, id: EventId) -> Stepped {
        let (event, source) =
            (&self.program.model.events[id.index()], &self.program.source.events[id.index()]);
        let arguments = self.choose_arguments(id)?;
        self.bind(Scope::Event(id), arguments);
        self.label.action = if event.atomic { Action::AtomicEvent } else { Action::Trigger };
        self.label.span = Some(source.span);
        // An atomic event whose body blocks is not triggered, so its `pre` may be false.
        let contract = self.check(&source.pre, Claim::Pre(id));
        let rest =
            if event.atomic { self.atomically(event.body) } else { Ok(self.controls.command(event.body)) };
        if matches!(rest, Ok(_) | Err(Halt::Breach(_))) {
            self.findings.fired.insert((id, arguments));
            contract?;
        }
        match rest? {
            THROWN if event.atomic => Err(self.escape(Scope::Event(id))),
            rest => self.enclose(Scope::Event(id), arguments, rest),
        }
    }

    fn bind(&mut self, scope: Scope, values: Value) {
        let (model, source) = (self.program.model, self.program.source);
        let mut bind_all = |vars: &mut dyn Iterator<Item = Var>| {
            for (position, var) in vars.enumerate() {
                self.eval.set(var, self.eval.store.parts(values)[position]);
            }
        };
        match scope {
            Scope::Event(id) => {
                self.eval.unpack(&model.events[id.index()].params, values);
                self.label.event = Some((id, values));
            }
            Scope::Anonymous(_) => {}
            Scope::Procedure(id) => {
                let old = source.procedures[id.index()].old.iter().map(|old| old.name);
                bind_all(&mut model.procedures[id.index()].params.iter().copied().chain(old));
            }
            Scope::DynCom(id) => {
                if let Command::DynCom(bindings, _) = &model.commands[id.index()] {
                    bind_all(&mut bindings.iter().map(|binding| binding.0));
                }
            }
        }
    }

    /// Puts `rest` back in its scope, or leaves the scope if `rest` has ended.
    pub(super) fn enclose(&mut self, scope: Scope, values: Value, rest: ControlId) -> Stepped {
        let source = self.program.source;
        let (conjuncts, claim) = match (scope, rest) {
            (Scope::Anonymous(_), DONE) | (Scope::DynCom(_), DONE | THROWN) => return Ok(rest),
            (Scope::Procedure(_), DONE | THROWN) if !self.program.checks_procedures => return Ok(rest),
            (Scope::Event(id), DONE) => (&source.events[id.index()].post, Claim::Post(id)),
            (Scope::Procedure(id), DONE) => (&source.procedures[id.index()].post, Claim::ProcedurePost(id)),
            (Scope::Procedure(id), THROWN) => match &source.procedures[id.index()] {
                picert_frontend::ProcedureSource { throws: Some(throws), .. } => (throws, Claim::Throws(id)),
                procedure => return Err(Breach::new(Claim::NeverThrows(id), procedure.span).into()),
            },
            _ => return Ok(self.controls.intern(Control::Scoped(scope, values, rest))),
        };
        if !conjuncts.is_empty() {
            // A recursive call may have bound the same variables.
            self.bind(scope, values);
            self.label.observed = true;
            self.check(conjuncts, claim)?;
        }
        Ok(rest)
    }

    fn escape(&mut self, scope: Scope) -> Halt {
        let (event, span) = match scope {
            Scope::Event(id) => (Some(id), self.program.source.events[id.index()].span),
            Scope::Anonymous(id) => (None, self.program.source.systems[id.index()].span),
            Scope::Procedure(_) | Scope::DynCom(_) => unreachable!("an exception leaves these at once"),
        };
        if self.label.action == Action::Silent {
            (self.label.action, self.label.span) = (Action::Escape, Some(span));
        }
        Breach::new(Claim::NoEscape(event), span).into()
    }
}
