//! CSimpl's procedures, calls and `return`. A result passes through a hidden local.

use super::commands::Block;
use super::names::{Scope, Variable, unique_name};
use super::statements::{Flow, Rest, Returns};
use super::{At, Lowering, Place};
use crate::diagnostic::{Checked, Diagnostic, Failure, fail};
use crate::syntax::{Clause, Expr, ExprKind, Item, Name, Routine, always_exits, clauses_of};
use crate::{ProcedureSource, Span};
use picert_checker::{Command, CommandId, Kind, Procedure, ProcedureId, Sort, Term, Var};

#[derive(Clone)]
pub struct Signature {
    id: ProcedureId,
    /// Without the component's index.
    params: Vec<Var>,
    result: Option<Var>,
}

impl<'a> Lowering<'a> {
    pub fn procedure_named(&self, name: &str) -> Option<&Option<Signature>> {
        self.components[self.component?].procedures.get(name)
    }

    /// Whether a call with so many arguments could be meant as that of a procedure with a result.
    pub fn returns_a_value(&self, name: &Name, arguments: usize) -> bool {
        let signature = self.procedure_named(&name.text).and_then(Option::as_ref);
        signature.is_some_and(|signature| signature.result.is_some() && signature.params.len() == arguments)
    }

    /// Declares all of a component's procedures, so that they can call each other, then lowers them.
    pub fn procedures(&mut self, members: &'a [Item]) {
        let mut declared = vec![];
        for member in members {
            let Item::Procedure(syntax) = member else { continue };
            if self.attempt(|this| this.own().procedures.declare(&syntax.name, None)).is_some() {
                declared.extend(self.attempt(|this| this.signature(syntax)).map(|found| (syntax, found)));
            }
        }
        for (syntax, (signature, scope)) in &declared {
            self.attempt(|this| this.procedure(syntax, signature, scope));
        }
        if self.report.is_empty() {
            for (_, (signature, _)) in declared {
                self.attempt(|this| this.add_frame_conditions(signature.id));
            }
        }
    }

    fn signature(&mut self, syntax: &'a Routine) -> Checked<(Signature, Scope<'a>)> {
        let Routine { name, span, .. } = syntax;
        self.expect_csimpl("procedure", *span)?;
        self.own().inlines.expect_unused(name)?;
        if self.definition_names().any(|definition| definition == name.text) {
            self.globals.expect_unused(name)?;
        }
        let outer = self.own().scope.clone();
        let (params, scope) = self.bind(&syntax.params, &outer)?;
        let result = syntax.result.as_ref().map(|ty| self.sort(ty)).transpose()?;
        let result = result
            .map(|sort| self.hidden_local(&format!("{}$result", name.text), sort, *span))
            .transpose()?;

        let namesake =
            |member: &&Item| matches!(member, Item::Procedure(other) if other.name.text == name.text);
        let namesakes =
            self.components.iter().flat_map(|entry| &entry.syntax.members).filter(namesake).count();
        let qualified = format!("{}${}", self.own().syntax.name.text, name.text);
        let full_name =
            if namesakes > 1 { unique_name(&qualified, &mut self.made_up_names) } else { name.text.clone() };
        let all_params = self.own().index.into_iter().chain(params.iter().copied()).collect();
        let signature = Signature { id: ProcedureId(self.model.procedures.len() as u32), params, result };
        // `procedure` fills in the body and the source.
        self.model.procedures.push(Procedure { name: full_name, params: all_params, body: CommandId(0) });
        self.source.procedures.push(ProcedureSource::default());
        self.own().procedures.set(name, Some(signature.clone()));
        Ok((signature, scope))
    }

    fn procedure(&mut self, syntax: &'a Routine, signature: &Signature, scope: &Scope<'a>) -> Checked<()> {
        let (span, component) = (syntax.span, self.component.expect("procedures stand in components"));
        let written = |clause| clauses_of(&syntax.clauses, clause);
        let ((source, body), old) = self.collecting_old(|this| {
            let pre = this.conjuncts(written(Clause::Pre), Place::state("a procedure's `pre`"), scope);
            this.result = signature.result.map(|var| this.read_own(var, span)).transpose()?;
            let post = this.conjuncts(written(Clause::Post), Place::with_old("a procedure's `post`"), scope);
            this.result = None;
            let throws = written(Clause::Throws).next();
            let throws =
                throws.map(|_| this.conjuncts(written(Clause::Throws), Place::with_old("`throws`"), scope));
            let flow = Flow { atomic: false, returns: Returns::Allowed(signature.result) };
            let body = this.block(Rest::new(&syntax.body, scope), span, flow)?;
            Ok((ProcedureSource { span, component, pre, post, throws, old: vec![] }, body))
        })?;
        if signature.result.is_some() && !always_exits(&syntax.body) {
            return fail(span, format!("`{}` can reach its end without returning a value", syntax.name.text));
        }
        self.model.procedures[signature.id.index()].body = match self.model.commands[body.index()] {
            Command::Call(..) => {
                let skip = self.command(Command::Skip, span)?;
                self.command(Command::Seq(skip, body), span)?
            }
            _ => body,
        };
        self.source.procedures[signature.id.index()] = ProcedureSource { old, ..source };
        Ok(())
    }

    /// The present instance's value of a local.
    pub fn read_own(&mut self, var: Var, span: Span) -> Checked<Term> {
        self.read(Variable { var, owner: self.component }, span)
    }

    /// Appends the call, and returns the variable that then holds its result.
    pub fn call_procedure(
        &mut self,
        block: &mut Block,
        name: &Name,
        args: &'a [Expr],
        span: Span,
        flow: Flow,
        scope: &Scope<'a>,
    ) -> Checked<Option<Var>> {
        let signature = self.procedure_named(&name.text).cloned().flatten().ok_or(Failure::Reported)?;
        if flow.atomic {
            return Diagnostic::error(span, "a procedure cannot be called inside an atomic step")
                .with_note("an `inline` can")
                .fail();
        }
        let values = self.arguments(&name.text, &signature.params, args, span, scope)?;
        let index = self.own().index;
        let (mut passed, mut bindings) = (self.logic.var_terms(index.as_slice()).at(span)?, vec![]);
        for ((&param, mut value), arg) in signature.params.iter().zip(values).zip(args) {
            if !self.free_of_kind(value, &[Kind::State]).is_empty() {
                self.expect_private(value, arg.span, flow)?;
                value =
                    self.snapshot(&format!("{}$arg", self.var_name(param)), value, &mut bindings, span)?;
            }
            passed.push(value);
        }
        let mut call = Command::Call(signature.id, passed);
        if !bindings.is_empty() {
            call = Command::DynCom(bindings, self.command(call, span)?);
        }
        self.append(block, call, span).map(|_| signature.result)
    }

    /// A fresh variable for the value, added to the bindings of a `DynCom`.
    pub fn snapshot(
        &mut self,
        name: &str,
        value: Term,
        bindings: &mut Vec<(Var, Term)>,
        span: Span,
    ) -> Checked<Term> {
        let name = if name.contains('$') { unique_name(name, &mut self.made_up_names) } else { name.into() };
        let var = self.logical(&name, self.logic.sort_of(value), span)?;
        bindings.push((var, value));
        self.logic.var(var).at(span)
    }

    /// The expression's value. If it is a procedure's result, the call is appended first.
    pub fn value_or_call(
        &mut self,
        block: &mut Block,
        expr: &'a Expr,
        sort: Option<Sort>,
        flow: Flow,
        scope: &Scope<'a>,
    ) -> Checked<Term> {
        let value = match &expr.kind {
            ExprKind::Call(name) if self.procedure_named(&name.text).is_some() => {
                match self.call_procedure(block, name, &expr.args, expr.span, flow, scope)? {
                    Some(result) => self.read_own(result, expr.span)?,
                    None => return fail(expr.span, format!("`{}` returns no value", name.text)),
                }
            }
            _ => self.lower_expr(expr, sort, scope)?,
        };
        sort.map_or(Ok(()), |sort| self.expect_sort(value, sort, expr.span)).map(|()| value)
    }

    /// Nothing follows a `return` once the rest of its block has moved, so it only stores the result.
    pub fn return_statement(
        &mut self,
        block: &mut Block,
        value: Option<&'a Expr>,
        span: Span,
        flow: Flow,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        match (flow.returns, value) {
            (Returns::Barred(reason), _) => fail(span, reason),
            (Returns::Allowed(None), None) => Ok(()),
            (Returns::Allowed(None), Some(_)) => {
                fail(span, "this procedure has no result type, so returns no value")
            }
            (Returns::Allowed(Some(_)), None) => fail(span, "this `return` needs a value"),
            (Returns::Allowed(Some(var)), Some(value)) => {
                let target = self.variable_target(Variable { var, owner: self.component }, span)?;
                let value = self.value_or_call(block, value, Some(target.sort), flow, scope)?;
                if value == self.read_own(var, span)? {
                    return Ok(());
                }
                self.append_assignment(block, &[target], &[value], span, flow)
            }
        }
    }
}
