//! The statements that only CSimpl has.

use super::assignments::Selector;
use super::commands::Block;
use super::names::{Meaning, Scope};
use super::statements::{Flow, Rest};
use super::{At, Lowering, Place};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic};
use crate::syntax::{Expr, Stmt, StmtKind};
use picert_checker::{Command, Kind, Language, Op, Term, Var};
use std::collections::HashMap;

impl<'a> Lowering<'a> {
    pub fn expect_csimpl(&self, keyword: &str, span: Span) -> Checked<()> {
        if self.model.language == Language::CSimpl {
            return Ok(());
        }
        Diagnostic::error(span, format!("`{keyword}` is not part of IMP, the default language"))
            .with_note("add `language csimpl;` after the `model` line")
            .fail()
    }

    pub fn csimpl_statement(
        &mut self,
        block: &mut Block,
        statement: &'a Stmt,
        rest: Rest<'_, 'a>,
        flow: Flow,
    ) -> Checked<()> {
        let (span, scope) = (statement.span, rest.scope);
        let command = match &statement.kind {
            StmtKind::Return(value) => {
                self.expect_csimpl("return", span)?;
                return self.return_statement(block, value.as_ref(), span, flow, scope);
            }
            StmtKind::Let(name, ty, written) | StmtKind::Var(name, ty, written) => {
                let mutable = matches!(statement.kind, StmtKind::Var(..));
                self.expect_csimpl(if mutable { "var" } else { "let" }, span)?;
                let sort = ty.as_ref().map(|ty| self.sort(ty)).transpose()?;
                let value = self.value_or_call(block, written, sort, flow, scope)?;
                if mutable {
                    return self.declare_variable(block, name, value, span, rest, flow);
                }
                self.expect_private(value, written.span, flow)?;
                let mut bindings = vec![];
                let scope =
                    &scope.with(name, Meaning::Value(self.snapshot(&name.text, value, &mut bindings, span)?));
                Command::DynCom(bindings, self.block(Rest { scope, ..rest }, span, flow)?)
            }
            StmtKind::Throw => self.expect_csimpl("throw", span).map(|()| Command::Throw)?,
            StmtKind::Try(body, handler) => {
                self.expect_csimpl("try", span)?;
                let body = self.block(Rest::new(body, scope), span, rest.sealed(flow))?;
                Command::Catch(body, self.block(Rest::new(handler, scope), span, rest.sealed(flow))?)
            }
            StmtKind::Guard(fault, test, body) => {
                self.expect_csimpl("guard", span)?;
                let test = self.attempt(|this| this.test(test, flow, scope)).unwrap_or(Term::TRUE);
                Command::Guard(
                    fault.text.clone(),
                    test,
                    self.block(rest.inside(statement, body), span, flow)?,
                )
            }
            StmtKind::Havoc(targets, relation) => {
                self.expect_csimpl("havoc", span)?;
                self.havoc(targets, relation.as_ref(), span, flow, scope)?
            }
            _ => unreachable!("IMP has the other statements"),
        };
        self.append(block, command, span).map(drop)
    }

    /// A cell, field or instance's local is chosen in a scratch variable, stored and the scratch put
    /// back, all in one step. So the choice is of one value, and the rest of the map plainly stays.
    fn havoc(
        &mut self,
        written: &'a [Expr],
        relation: Option<&'a Expr>,
        span: Span,
        flow: Flow,
        scope: &Scope<'a>,
    ) -> Checked<Command> {
        let targets = self.targets(written, scope)?;
        let relation = relation.map(|relation| self.formula(relation, Place::step("`havoc`"), scope));
        let relation = relation.transpose()?.unwrap_or(Term::TRUE);
        let mut chosen = vec![];
        for target in &targets {
            // The store comes after the choice, and must still see the earlier value in a key.
            let reads_it = |selector: &Selector| matches!(*selector, Selector::Key(key) if self.logic.mentions(key, target.var));
            let in_a_key = targets.iter().flat_map(|other| &other.path).any(reads_it);
            chosen.push(if target.path.is_empty() && !in_a_key {
                target.var
            } else {
                self.scratch(target.var, target.sort, span)?
            });
        }
        let primed: Vec<Var> = chosen.iter().map(|&var| self.logic.next_of(var)).collect();
        let primed = self.logic.var_terms(&primed).at(span)?;
        let after = self.whole_values(&targets, &primed, span)?;
        let relation = self.over_chosen_values(relation, &after, span)?;
        if targets.iter().all(|target| target.path.is_empty()) {
            return self.scheduled_step(Command::Spec(chosen, relation), span, flow);
        }

        let values = self.logic.var_terms(&chosen).at(span)?;
        let mut stores = self.whole_values(&targets, &values, span)?;
        stores.retain(|store| !chosen.contains(&store.0));
        let mut saved = vec![];
        for (target, (&scratch, value)) in targets.iter().zip(chosen.iter().zip(values)) {
            if scratch != target.var {
                let name = format!("{}$saved", self.var_name(target.var));
                stores.push((scratch, self.snapshot(&name, value, &mut saved, span)?));
            }
        }
        let choose = self.command(Command::Spec(chosen, relation), span)?;
        let store = self.command(Command::Basic(stores), span)?;
        let both = self.command(Command::Seq(choose, store), span)?;
        let turn = if flow.atomic { Term::TRUE } else { self.when_scheduled(Term::TRUE, span)? };
        Ok(Command::Await(turn, self.command(Command::DynCom(saved, both), span)?))
    }

    /// Replaces each `x'` by its value in `after`, or by `x` if it has none there.
    fn over_chosen_values(&mut self, relation: Term, after: &[(Var, Term)], span: Span) -> Checked<Term> {
        let mut bindings = vec![];
        for next in self.free_of_kind(relation, &[Kind::Next]) {
            let var = Var(next.0 - 1);
            let unchanged = self.logic.var(var).at(span)?;
            bindings
                .push((next, after.iter().find(|entry| entry.0 == var).map_or(unchanged, |entry| entry.1)));
        }
        let relation = self.logic.substitute(relation, &bindings).at(span)?;
        self.read_through_stores(relation, &mut HashMap::new(), span)
    }

    /// Turns `m[k := v][k]` into `v`, and likewise for fields.
    fn read_through_stores(
        &mut self,
        term: Term,
        done: &mut HashMap<Term, Term>,
        span: Span,
    ) -> Checked<Term> {
        let (op, args) = (self.logic.op(term).clone(), self.logic.args(term).to_vec());
        // Triggers are paths into a quantifier's body, so that keeps its shape.
        if op.binders().first().is_some_and(|var| self.source.triggers.contains_key(var)) {
            return Ok(term);
        }
        if let Some(&result) = done.get(&term) {
            return Ok(result);
        }
        let args = args.into_iter().map(|arg| self.read_through_stores(arg, done, span));
        let args = args.collect::<Checked<Vec<Term>>>()?;
        let result = match op {
            Op::Get => self.part(args[0], Selector::Key(args[1]), span)?,
            Op::Field(position) => self.part(args[0], Selector::Field(position), span)?,
            op => self.term(op, &args, span)?,
        };
        done.insert(term, result);
        Ok(result)
    }
}
