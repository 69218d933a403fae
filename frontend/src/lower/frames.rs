//! The hidden state behind CSimpl's `var`, results and `havoc`.
//!
//! A `var` is one hidden local. Its block saves the value it finds and puts it back however it
//! ends, so each level of a recursion sees its own.

use super::commands::Block;
use super::names::{Meaning, Variable};
use super::statements::{Flow, Rest};
use super::{At, Lowering};
use crate::diagnostic::{Checked, Diagnostic};
use crate::syntax::Name;
use crate::{Conjunct, OldValue, Span};
use picert_checker::{Command, CommandId, ProcedureId, Sort, System, SystemId, Term, Var};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct HiddenVariables {
    /// The results and `var`s, with their declarations.
    locals: BTreeMap<Var, Span>,
    /// Each `var`, with the `DynCom` that saves it.
    saved_by: BTreeMap<Var, CommandId>,
    scratch: Vec<Var>,
}

impl HiddenVariables {
    pub fn contains(&self, var: Var) -> bool {
        self.locals.contains_key(&var) || self.scratch.contains(&var)
    }
}

impl<'a> Lowering<'a> {
    pub fn hidden_local(&mut self, name: &str, sort: Sort, span: Span) -> Checked<Var> {
        let var = self.add_state(name, sort, self.component, span)?;
        self.hidden.locals.insert(var, span);
        Ok(var)
    }

    /// A variable that has the same value before and after every step.
    pub fn scratch(&mut self, target: Var, sort: Sort, span: Span) -> Checked<Var> {
        let var = self.add_state(&format!("{}$chosen", self.var_name(target)), sort, None, span)?;
        self.hidden.scratch.push(var);
        Ok(var)
    }

    pub fn declare_variable(
        &mut self,
        block: &mut Block,
        name: &'a Name,
        value: Term,
        span: Span,
        rest: Rest<'_, 'a>,
        flow: Flow,
    ) -> Checked<()> {
        let var = self.hidden_local(&format!("{}$var", name.text), self.logic.sort_of(value), span)?;
        let variable = Variable { var, owner: self.component };
        let target = [self.variable_target(variable, span)?];
        let (found, mut bindings) = (self.read(variable, span)?, vec![]);
        let saved = [self.snapshot(&format!("{}$saved", name.text), found, &mut bindings, span)?];

        let (first_command, mut body) = (self.model.commands.len(), Block::default());
        self.append_assignment(&mut body, &target, &[value], span, flow)?;
        self.fill(
            &mut body,
            Rest { scope: &rest.scope.with(name, Meaning::Variable(variable)), ..rest },
            flow,
        );
        let may_throw = |command: &Command| matches!(command, Command::Throw | Command::Call(..));
        if self.model.commands[first_command..].iter().any(may_throw) {
            let protected = self.close(std::mem::take(&mut body), span)?;
            let mut handler = Block::default();
            self.append_assignment(&mut handler, &target, &saved, span, flow)?;
            self.append(&mut handler, Command::Throw, span)?;
            let handler = self.close(handler, span)?;
            self.append(&mut body, Command::Catch(protected, handler), span)?;
        }
        self.append_assignment(&mut body, &target, &saved, span, flow)?;
        let body = self.close(body, span)?;
        let id = self.append(block, Command::DynCom(bindings, body), span)?;
        self.hidden.saved_by.insert(var, id);
        self.source.restored.push(var);
        Ok(())
    }

    /// The commands in these and, if asked, in the procedures that they call.
    fn reachable(&self, mut pending: Vec<CommandId>, through_calls: bool) -> BTreeSet<CommandId> {
        let mut found = BTreeSet::new();
        while let Some(id) = pending.pop() {
            match &self.model.commands[id.index()] {
                _ if !found.insert(id) => {}
                Command::Call(called, _) if through_calls => {
                    pending.push(self.model.procedures[called.index()].body)
                }
                command => pending.extend(command.children()),
            }
        }
        found
    }

    fn assigned(&self, commands: &BTreeSet<CommandId>) -> BTreeSet<Var> {
        let targets = |id: &CommandId| match &self.model.commands[id.index()] {
            Command::Basic(assignments) => assignments.iter().map(|assignment| assignment.0).collect(),
            Command::Spec(vars, _) => vars.clone(),
            _ => vec![],
        };
        commands.iter().flat_map(targets).collect()
    }

    /// Says of the procedure and its loops that they put back the `var`s that they borrow. A caller
    /// needs that of its own, and the user has no name for them.
    pub fn add_frame_conditions(&mut self, procedure: ProcedureId) -> Checked<()> {
        let body = self.model.procedures[procedure.index()].body;
        for id in self.reachable(vec![body], false) {
            if matches!(self.model.commands[id.index()], Command::While { .. }) {
                let mut old = std::mem::take(&mut self.source.commands[id.index()].old);
                let restored = self.restored(id, &mut old)?;
                let source = &mut self.source.commands[id.index()];
                source.invariant.extend(restored);
                source.old = old;
            }
        }
        let mut old = std::mem::take(&mut self.source.procedures[procedure.index()].old);
        let restored = self.restored(body, &mut old)?;
        let source = &mut self.source.procedures[procedure.index()];
        source.throws.iter_mut().for_each(|throws| throws.extend(&restored));
        source.post.extend(restored);
        source.old = old;
        Ok(())
    }

    /// `x == old(x)` for each `var` that the command changes only inside blocks that restore it.
    fn restored(&mut self, command: CommandId, old: &mut Vec<OldValue>) -> Checked<Vec<Conjunct>> {
        let inside = self.reachable(vec![command], false);
        let assigned_here = self.assigned(&inside);
        let mut conditions = vec![];
        for var in self.assigned(&self.reachable(vec![command], true)) {
            let Some(saver) = self.hidden.saved_by.get(&var) else { continue };
            if inside.contains(saver) || !assigned_here.contains(&var) {
                let span = self.hidden.locals[&var];
                let now = self.read_own(var, span)?;
                let before = self.earlier(now, old, span)?;
                conditions.push(Conjunct { term: self.logic.eq(now, before).at(span)?, span });
            }
        }
        Ok(conditions)
    }

    /// An instance has one copy of each hidden local, so two branches of a join cannot share one.
    pub fn expect_separate_frames(
        &self,
        branches: impl Iterator<Item = SystemId>,
        join: Span,
    ) -> Checked<()> {
        if self.hidden.locals.is_empty() || !self.report.is_empty() {
            return Ok(());
        }
        let mut used = BTreeSet::new();
        for branch in branches {
            for var in self.assigned(&self.reachable(self.bodies(branch), true)) {
                if let Some(&declaration) = self.hidden.locals.get(&var).filter(|_| !used.insert(var)) {
                    return Diagnostic::error(
                        join,
                        "two branches of this join would share a result or a `var`",
                    )
                    .with_label(declaration, "both reach this")
                    .with_note("an instance has one call stack; make the branches instances of a component")
                    .fail();
                }
            }
        }
        Ok(())
    }

    /// The commands that a system starts.
    fn bodies(&self, system: SystemId) -> Vec<CommandId> {
        match self.model.systems[system.index()] {
            System::Event(event) => vec![self.model.events[event.index()].body],
            System::Triggered(body) => vec![body],
            System::Iter(_, body) => self.bodies(body),
            System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b) => {
                [self.bodies(a), self.bodies(b)].concat()
            }
        }
    }
}
