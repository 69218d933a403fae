//! Statements, and what `scheduled` does to them.

use super::commands::Block;
use super::names::Scope;
use super::{Lowering, Place};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, fail};
use crate::syntax::{Expr, Loop, Stmt, StmtKind, always_exits};
use picert_checker::{Command, CommandId, Kind, Op, Sort, Term, Var};
use std::collections::HashSet;

/// What surrounds a statement.
#[derive(Clone, Copy)]
pub struct Flow {
    pub atomic: bool,
    pub returns: Returns,
}

#[derive(Clone, Copy)]
pub enum Returns {
    /// Through this hidden variable, if the procedure has a result.
    Allowed(Option<Var>),
    /// For this reason.
    Barred(&'static str),
}

impl Flow {
    pub fn event(atomic: bool) -> Flow {
        Flow { atomic, returns: Returns::Barred("`return` stands only in a procedure") }
    }

    pub fn without_return(self, reason: &'static str) -> Flow {
        match self.returns {
            Returns::Allowed(_) => Flow { returns: Returns::Barred(reason), ..self },
            Returns::Barred(_) => self,
        }
    }
}

/// Statements still to be lowered. CSimpl has no `return`, so those after an `if` that may return
/// move into its branches, where they are the `later` ones.
#[derive(Clone, Copy)]
pub struct Rest<'r, 'a> {
    pub statements: &'a [Stmt],
    pub scope: &'r Scope<'a>,
    pub later: Option<&'r Rest<'r, 'a>>,
}

impl<'r, 'a> Rest<'r, 'a> {
    pub fn new(statements: &'a [Stmt], scope: &'r Scope<'a>) -> Self {
        Rest { statements, scope, later: None }
    }

    fn is_empty(&self) -> bool {
        self.statements.is_empty() && self.later.is_none_or(Rest::is_empty)
    }

    /// A block of `statement`, followed by this rest if the statement takes it in.
    pub fn inside(&'r self, statement: &Stmt, block: &'a [Stmt]) -> Rest<'r, 'a> {
        let goes_on = takes_rest(statement) && !always_exits(block);
        Rest { statements: block, scope: self.scope, later: goes_on.then_some(self) }
    }

    /// The flow inside a statement that the rest cannot move into.
    pub fn sealed(&self, flow: Flow) -> Flow {
        let reason =
            "inside `await`, `atomic` or `try`, `return` needs that statement to be the procedure's last";
        if self.is_empty() { flow } else { flow.without_return(reason) }
    }
}

/// Whether the statements after this one are lowered as a part of it.
fn takes_rest(statement: &Stmt) -> bool {
    match statement.kind {
        StmtKind::Let(..) | StmtKind::Var(..) => true,
        StmtKind::If(..) | StmtKind::Guard(..) => statement.may_return(),
        _ => false,
    }
}

impl<'a> Lowering<'a> {
    /// The body of an event or of `do`, which takes at least one step.
    pub fn event_body(
        &mut self,
        statements: &'a [Stmt],
        span: Span,
        flow: Flow,
        scope: &Scope<'a>,
    ) -> Checked<CommandId> {
        let body = self.block(Rest::new(statements, scope), span, flow)?;
        if self.model.commands[body.index()] == Command::Skip {
            self.model.commands[body.index()] = Command::Basic(vec![]);
        }
        Ok(body)
    }

    pub fn block(&mut self, statements: Rest<'_, 'a>, span: Span, flow: Flow) -> Checked<CommandId> {
        let mut block = Block::default();
        self.fill(&mut block, statements, flow);
        self.close(block, span)
    }

    /// Appends the statements. Those with errors are reported and left out.
    pub fn fill(&mut self, block: &mut Block, mut rest: Rest<'_, 'a>, flow: Flow) {
        loop {
            let Some((statement, others)) = rest.statements.split_first() else {
                let Some(later) = rest.later else { return };
                rest = *later;
                continue;
            };
            rest.statements = others;
            if let Some(next) = others.first().filter(|_| statement.may_return() && statement.always_exits())
            {
                self.attempt(|_| fail::<()>(next.span, "this follows a `return`, so it is never reached"));
                rest.statements = &[];
            }
            self.attempt(|this| {
                this.descend(statement.span, |this| this.statement(block, statement, rest, flow))
            });
            if takes_rest(statement) {
                return;
            }
        }
    }

    fn statement(
        &mut self,
        block: &mut Block,
        statement: &'a Stmt,
        rest: Rest<'_, 'a>,
        flow: Flow,
    ) -> Checked<()> {
        let (span, scope) = (statement.span, rest.scope);
        let command = match &statement.kind {
            StmtKind::Skip => self.skip(),
            StmtKind::Assign(targets, values) => {
                return self.assign(block, targets, values, span, flow, scope);
            }
            StmtKind::If(test, yes, no) => {
                let test = self.attempt(|this| this.test(test, flow, scope)).unwrap_or(Term::TRUE);
                let yes = self.block(rest.inside(statement, yes), span, flow)?;
                Command::Cond(test, yes, self.block(rest.inside(statement, no), span, flow)?)
            }
            StmtKind::Loop(repeat) => return self.repeat(block, repeat, span, flow, scope),
            StmtKind::Await(test, body) => {
                let lower_test = |test| self.attempt(|this| this.check(test, Sort::BOOL, scope));
                let test = test.as_ref().and_then(lower_test).unwrap_or(Term::TRUE);
                let test = if flow.atomic { test } else { self.when_scheduled(test, span)? };
                let inner = Flow { atomic: true, ..rest.sealed(flow) };
                Command::Await(test, self.block(Rest::new(body, scope), span, inner)?)
            }
            StmtKind::Hint(hint) => {
                return self
                    .within(Place::HINT, |this| this.hint(hint, scope))
                    .map(|hint| block.hints.push(hint));
            }
            StmtKind::Call(name, args) if self.procedure_named(&name.text).is_some() => {
                return self.call_procedure(block, name, args, span, flow, scope).map(drop);
            }
            StmtKind::Call(name, args) => return self.expand(block, name, args, span, flow, scope),
            _ => return self.csimpl_statement(block, statement, rest, flow),
        };
        self.append(block, command, span).map(drop)
    }

    fn repeat(
        &mut self,
        block: &mut Block,
        repeat: &'a Loop,
        span: Span,
        flow: Flow,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        let flow = flow.without_return("`return` cannot stand inside a loop; end the loop by its test");
        self.fill(block, Rest::new(repeat.start.as_slice(), scope), flow);
        let ((command, invariant), old) = self.collecting_old(|this| {
            let test = this.attempt(|this| this.test(&repeat.test, flow, scope)).unwrap_or(Term::TRUE);
            let invariant = this.conjuncts(&repeat.invariants, Place::with_old("a loop's invariant"), scope);
            let lower_variant = |variant| {
                this.within(Place::state("`decreases`"), |this| {
                    this.attempt(|this| this.check(variant, Sort::INT, scope))
                })
            };
            let variant = repeat.variant.as_ref().and_then(lower_variant);
            let mut body = Block::default();
            this.fill(&mut body, Rest::new(&repeat.body, scope), flow);
            this.fill(&mut body, Rest::new(repeat.step.as_slice(), scope), flow);
            Ok((Command::While { test, variant, body: this.close(body, span)? }, invariant))
        })?;
        let id = self.append(block, command, span)?;
        let source = &mut self.source.commands[id.index()];
        (source.invariant, source.old) = (invariant, old);
        source.variant = repeat.variant.as_ref().map(|variant| variant.span);
        Ok(())
    }

    /// A command that changes the state, which under `scheduled` waits for its turn.
    pub fn scheduled_step(&mut self, command: Command, span: Span, flow: Flow) -> Checked<Command> {
        match self.own().scheduled.filter(|_| !flow.atomic) {
            Some(scheduled) => Ok(Command::Await(scheduled, self.command(command, span)?)),
            None => Ok(command),
        }
    }

    pub fn test(&mut self, test: &'a Expr, flow: Flow, scope: &Scope<'a>) -> Checked<Term> {
        let term = self.check(test, Sort::BOOL, scope)?;
        self.expect_private(term, test.span, flow).map(|()| term)
    }

    /// A step that cannot wait to be scheduled must not see what other threads do.
    pub fn expect_private(&mut self, term: Term, span: Span, flow: Flow) -> Checked<()> {
        let (Some(_), Some(own), false) = (self.own().scheduled, self.component, flow.atomic) else {
            return Ok(());
        };
        let is_local = |term: Term| matches!(self.logic.op(term), Op::Var(var) if self.source.components[own].locals.contains(var));
        let is_own_cell = |term: Term| match (self.index_var(own), self.logic.op(term), self.logic.args(term))
        {
            (Some(index), Op::Get, &[map, key]) => is_local(map) && *self.logic.op(key) == Op::Var(index),
            (Some(_), ..) => false,
            (None, ..) => is_local(term),
        };
        let (mut seen, mut pending) = (HashSet::new(), vec![term]);
        while let Some(part) = pending.pop() {
            match *self.logic.op(part) {
                _ if !seen.insert(part) || is_own_cell(part) => {}
                Op::Var(var) if self.logic.kind(var) == Kind::State => {
                    let name = self.var_name(var);
                    return Diagnostic::error(
                        span,
                        format!("this reads `{name}` without waiting to be scheduled"),
                    )
                    .with_note("under `scheduled` it may read only own locals, parameters and constants")
                    .with_note(
                        "read the value into a local first, or move the statement into `atomic { .. }`",
                    )
                    .fail();
                }
                _ => pending.extend(self.logic.args(part)),
            }
        }
        Ok(())
    }
}
