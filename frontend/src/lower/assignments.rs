//! Turns assignments to cells, fields and locals into assignments to whole variables.

use super::commands::Block;
use super::names::{Meaning, Scope, Variable};
use super::statements::Flow;
use super::{At, Lowering, counted};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, fail};
use crate::syntax::{Expr, ExprKind};
use picert_checker::{Command, Op, Sort, SortDecl, Term, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selector {
    Key(Term),
    Field(u32),
}

/// The part of a state variable that is assigned.
#[derive(Clone)]
pub struct Target {
    pub var: Var,
    pub path: Vec<Selector>,
    pub sort: Sort,
}

impl Target {
    fn select(mut self, selector: Selector, sort: Sort) -> Target {
        self.path.push(selector);
        Target { sort, ..self }
    }
}

impl<'a> Lowering<'a> {
    pub fn assign(
        &mut self,
        block: &mut Block,
        written: &'a [Expr],
        values: &'a [Expr],
        span: Span,
        flow: Flow,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        if written.len() != values.len() {
            let (targets, values) = (counted(written.len(), "target"), counted(values.len(), "value"));
            return fail(span, format!("this assignment has {targets} but {values}"));
        }
        let targets = self.targets(written, scope)?;
        let values = match values {
            [only] => vec![self.value_or_call(block, only, Some(targets[0].sort), flow, scope)?],
            _ => targets
                .iter()
                .zip(values)
                .map(|(target, value)| self.check(value, target.sort, scope))
                .collect::<Checked<_>>()?,
        };
        self.append_assignment(block, &targets, &values, span, flow)
    }

    pub fn append_assignment(
        &mut self,
        block: &mut Block,
        targets: &[Target],
        values: &[Term],
        span: Span,
        flow: Flow,
    ) -> Checked<()> {
        let basic = Command::Basic(self.whole_values(targets, values, span)?);
        let command = self.scheduled_step(basic, span, flow)?;
        self.append(block, command, span).map(drop)
    }

    /// Each variable's new value, with the parts stored from left to right.
    pub fn whole_values(
        &mut self,
        targets: &[Target],
        values: &[Term],
        span: Span,
    ) -> Checked<Vec<(Var, Term)>> {
        let mut whole: Vec<(Var, Term)> = vec![];
        for (target, &value) in targets.iter().zip(values) {
            let position = whole.iter().position(|entry| entry.0 == target.var).unwrap_or(whole.len());
            if position == whole.len() {
                whole.push((target.var, self.logic.var(target.var).at(span)?));
            }
            whole[position].1 = self.updated(whole[position].1, &target.path, value, span)?;
        }
        Ok(whole)
    }

    /// `whole` with the part at `path` replaced.
    pub fn updated(&mut self, whole: Term, path: &[Selector], value: Term, span: Span) -> Checked<Term> {
        let Some((&selector, inner)) = path.split_first() else { return Ok(value) };
        let part = self.part(whole, selector, span)?;
        let part = self.updated(part, inner, value, span)?;
        match selector {
            Selector::Key(key) => match (self.logic.op(whole), self.logic.args(whole)) {
                (Op::Put, &[map, same, _]) if same == key => self.term(Op::Put, &[map, key, part], span),
                _ => self.term(Op::Put, &[whole, key, part], span),
            },
            Selector::Field(position) => {
                let sort = self.logic.sort_of(whole);
                let SortDecl::Record(_, fields) = self.logic.sort_decl(sort) else {
                    unreachable!("it has a field")
                };
                let fields =
                    (0..fields.len() as u32).map(|field| self.part(whole, Selector::Field(field), span));
                let mut fields = fields.collect::<Checked<Vec<Term>>>()?;
                fields[position as usize] = part;
                self.term(Op::Make(sort), &fields, span)
            }
        }
    }

    /// A cell or field, taken straight from the update that has just stored it.
    pub fn part(&mut self, whole: Term, selector: Selector, span: Span) -> Checked<Term> {
        match (selector, self.logic.op(whole), self.logic.args(whole)) {
            (Selector::Key(key), Op::Put, &[_, same, value]) if same == key => Ok(value),
            (Selector::Key(key), ..) => self.term(Op::Get, &[whole, key], span),
            (Selector::Field(position), Op::Make(_), fields) => Ok(fields[position as usize]),
            (Selector::Field(position), ..) => self.term(Op::Field(position), &[whole], span),
        }
    }

    /// The targets of one statement, none of which is or contains another.
    pub fn targets(&mut self, written: &'a [Expr], scope: &Scope<'a>) -> Checked<Vec<Target>> {
        let mut targets: Vec<Target> = vec![];
        for expr in written {
            let target = self.target(expr, scope)?;
            let overlaps = |other: &Target| {
                other.var == target.var && other.path.iter().zip(&target.path).all(|(a, b)| a == b)
            };
            if let Some(earlier) = targets.iter().position(overlaps) {
                return Diagnostic::error(expr.span, "this is assigned twice in one step")
                    .with_label(written[earlier].span, "also assigned here")
                    .fail();
            }
            targets.push(target);
        }
        Ok(targets)
    }

    fn target(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Checked<Target> {
        if let Some(local) = self.qualified_local(expr, scope) {
            return self.variable_target(local?, expr.span);
        }
        self.descend(expr.span, |this| match &expr.kind {
            ExprKind::Name(name) => match this.meaning(name, scope)? {
                Meaning::Variable(variable) => this.variable_target(variable, expr.span),
                Meaning::Argument(expr, scope, _) => this.target(expr, &scope),
                _ => fail(expr.span, format!("`{}` is not a variable, so it cannot be assigned", name.text)),
            },
            ExprKind::Index => {
                let map = this.target(&expr.args[0], scope)?;
                let (key, value) = this.key_and_value(map.sort, expr.args[0].span)?;
                Ok(map.select(Selector::Key(this.check(&expr.args[1], key, scope)?), value))
            }
            ExprKind::Field(field) => {
                let record = this.target(&expr.args[0], scope)?;
                let (position, sort) = this.field(record.sort, field)?;
                Ok(record.select(Selector::Field(position), sort))
            }
            ExprKind::At => {
                fail(expr.span, "an instance assigns only its own locals, and names them without `@`")
            }
            _ => fail(expr.span, "only a variable, a cell of a map or a field can be assigned"),
        })
    }

    pub fn variable_target(&mut self, Variable { var, owner }: Variable, span: Span) -> Checked<Target> {
        if let Some(owner) = owner.filter(|&owner| Some(owner) != self.component) {
            let owner = &self.components[owner].syntax.name.text;
            return fail(span, format!("this is a local of `{owner}`, and only its owner may assign it"));
        }
        let whole = Target { var, path: vec![], sort: self.logic.var_sort(var) };
        let Some(index) = owner.and_then(|owner| self.index_var(owner)) else { return Ok(whole) };
        let (_, cell) = self.key_and_value(whole.sort, span)?;
        Ok(whole.select(Selector::Key(self.logic.var(index).at(span)?), cell))
    }
}
