//! What a name means where it stands.

use super::{At, Lowering, Reads};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, Failure, fail};
use crate::syntax::{Expr, ExprKind, Name, Param};
use picert_checker::{Kind, Op, Sort, Term, Var};
use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

/// One namespace, with the place of each declaration.
pub struct Table<T>(BTreeMap<String, (T, Span)>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table(BTreeMap::new())
    }
}

impl<T> Table<T> {
    pub fn expect_unused(&self, name: &Name) -> Checked<()> {
        let Some(&(_, other)) = self.0.get(&name.text) else { return Ok(()) };
        let swapped = other.file == name.span.file && other.start > name.span.start;
        let (first, second) = if swapped { (name.span, other) } else { (other, name.span) };
        Diagnostic::error(second, format!("`{}` is declared twice", name.text))
            .with_label(first, "also declared here")
            .fail()
    }

    pub fn declare(&mut self, name: &Name, value: T) -> Checked<()> {
        self.expect_unused(name)?;
        self.0.insert(name.text.clone(), (value, name.span));
        Ok(())
    }

    pub fn set(&mut self, name: &Name, value: T) {
        self.0.get_mut(&name.text).expect("the name was declared").0 = value;
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.0.get(name).map(|entry| &entry.0)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }
}

pub fn expect_distinct<'n>(names: impl IntoIterator<Item = &'n Name>) -> Checked<()> {
    let mut seen = Table::default();
    names.into_iter().try_for_each(|name| seen.declare(name, ()))
}

/// `base`, or `base$2` and so on: the first that is not yet taken, which it then is.
pub fn unique_name(base: &str, taken: &mut HashSet<String>) -> String {
    // The checker admits 256 characters, and a made-up name joins up to three of the user's.
    let base = if base.len() > 240 { format!("{}$", &base[..240]) } else { base.into() };
    let numbered = (2..).map(|number| format!("{base}${number}"));
    let mut candidates = std::iter::once(base.clone()).chain(numbered);
    candidates.find(|name| taken.insert(name.clone())).expect("the numbers do not run out")
}

#[derive(Clone, Copy)]
pub enum Global {
    /// A constant or an enum's variant.
    Value(Term),
    State(Var),
    Definition(usize),
    /// Its declaration has an error.
    Broken,
}

/// A state variable, and the component whose local it is.
#[derive(Clone, Copy)]
pub struct Variable {
    pub var: Var,
    pub owner: Option<usize>,
}

#[derive(Clone)]
pub enum Meaning<'a> {
    Value(Term),
    Variable(Variable),
    Definition(usize),
    /// A parameter of an inline: the caller's expression, in the caller's scope.
    Argument(&'a Expr, Scope<'a>, Sort),
    /// Known, but not to be mentioned here, for this reason.
    Barred(&'static str),
}

/// The parameters and bound variables around an expression, innermost first.
#[derive(Clone, Default)]
pub struct Scope<'a>(Option<Rc<(&'a str, Meaning<'a>, Scope<'a>)>>);

impl<'a> Scope<'a> {
    pub fn with(&self, name: &'a Name, meaning: Meaning<'a>) -> Scope<'a> {
        Scope(Some(Rc::new((&name.text, meaning, self.clone()))))
    }

    fn entries(&self) -> impl Iterator<Item = (&'a str, &Meaning<'a>)> {
        std::iter::successors(self.0.as_deref(), |entry| entry.2.0.as_deref())
            .map(|entry| (entry.0, &entry.1))
    }

    pub fn get(&self, name: &str) -> Option<&Meaning<'a>> {
        self.entries().find(|entry| entry.0 == name).map(|entry| entry.1)
    }
}

impl<'a> Lowering<'a> {
    /// Fresh variables for the parameters, and the scope in which their names stand for them.
    pub fn bind(&mut self, params: &'a [Param], outer: &Scope<'a>) -> Checked<(Vec<Var>, Scope<'a>)> {
        expect_distinct(params.iter().map(|param| &param.name))?;
        let (mut vars, mut scope) = (vec![], outer.clone());
        for Param { name, ty } in params {
            let sort = self.sort(ty)?;
            let var = self.logical(&name.text, sort, name.span)?;
            scope = scope.with(name, Meaning::Value(self.logic.var(var).at(name.span)?));
            vars.push(var);
        }
        Ok((vars, scope))
    }

    pub fn meaning(&self, name: &Name, scope: &Scope<'a>) -> Checked<Meaning<'a>> {
        match self.lookup(name, scope) {
            Some(Ok(Meaning::Barred(reason))) => fail(name.span, format!("`{}` {reason}", name.text)),
            Some(meaning) => meaning,
            None => self.unknown_name(name, scope).fail(),
        }
    }

    pub fn lookup(&self, name: &Name, scope: &Scope<'a>) -> Option<Checked<Meaning<'a>>> {
        if let Some(meaning) = scope.get(&name.text) {
            return Some(Ok(meaning.clone()));
        }
        if let Some(&global) = self.globals.get(&name.text) {
            return Some(match global {
                Global::Value(term) => Ok(Meaning::Value(term)),
                Global::State(var) => Ok(Meaning::Variable(Variable { var, owner: None })),
                Global::Definition(number) => Ok(Meaning::Definition(number)),
                Global::Broken => Err(Failure::Reported),
            });
        }
        // An inline from the top level sees the index of the component that uses it.
        let index = self.component.and_then(|number| self.components[number].scope.get(&name.text));
        let local = || self.local(name, None).map(|found| found.map(Meaning::Variable));
        let result = || self.result.filter(|_| name.text == "result").map(|term| Ok(Meaning::Value(term)));
        index.cloned().map(Ok).or_else(local).or_else(result)
    }

    /// The local of this name: the present component's if it has one, else the only one. The sort
    /// of the index after `@`, if known, narrows the choice first.
    fn local(&self, name: &Name, index: Option<Sort>) -> Option<Checked<Variable>> {
        let mut owners = self.owners(name);
        let fits = |&owner: &usize| self.index_var(owner).map(|var| self.logic.var_sort(var)) == index;
        if index.is_some() && owners.iter().any(fits) {
            owners.retain(fits);
        }
        let owner = match (self.component.filter(|own| owners.contains(own)), owners.as_slice()) {
            (Some(own), _) | (None, &[own]) => own,
            (None, []) => return None,
            (None, &[first, second, ..]) => {
                let [first, second] = [first, second].map(|owner| &self.components[owner].syntax.name.text);
                let local = &name.text;
                let error =
                    Diagnostic::error(name.span, format!("more than one component has a local `{local}`"));
                return Some(
                    error.with_note(format!("write `{first}.{local}` or `{second}.{local}`")).fail(),
                );
            }
        };
        Some(self.local_of(owner, name))
    }

    fn owners(&self, local: &Name) -> Vec<usize> {
        (0..self.components.len()).filter(|&n| self.components[n].locals.get(&local.text).is_some()).collect()
    }

    /// Whether a local shares this name with another local or with a global.
    pub fn is_shared_name(&self, local: &Name) -> bool {
        self.owners(local).len() + usize::from(self.globals.get(&local.text).is_some()) > 1
    }

    fn local_of(&self, owner: usize, name: &Name) -> Checked<Variable> {
        let component = &self.components[owner];
        match component.locals.get(&name.text) {
            Some(var) => Ok(Variable { var: var.ok_or(Failure::Reported)?, owner: Some(owner) }),
            None => Diagnostic::error(
                name.span,
                format!("`{}` has no local `{}`", component.syntax.name.text, name.text),
            )
            .suggest(&name.text, component.locals.names())
            .fail(),
        }
    }

    /// The local that `component.local` names, if the expression has that form.
    pub fn qualified_local(&self, expr: &Expr, scope: &Scope<'a>) -> Option<Checked<Variable>> {
        let ExprKind::Field(local) = &expr.kind else { return None };
        let ExprKind::Name(name) = &expr.args[0].kind else { return None };
        let owner = self.components.iter().position(|component| component.syntax.name.text == name.text)?;
        self.lookup(name, scope).is_none().then(|| self.local_of(owner, local))
    }

    fn unknown_name(&self, name: &Name, scope: &Scope<'a>) -> Diagnostic {
        let error = Diagnostic::error(name.span, format!("unknown name `{}`", name.text));
        if name.text == "result" {
            return error.with_note("`result` stands only in the `post` of a procedure that returns a value");
        }
        let locals = self.components.iter().flat_map(|component| component.locals.names());
        let bound = scope.entries().map(|entry| entry.0);
        error.suggest(
            &name.text,
            bound.chain(self.globals.names()).chain(locals).chain(["true", "false", "none"]),
        )
    }

    /// The state variable that the expression names, if it names one.
    pub fn variable(&self, expr: &'a Expr, scope: &Scope<'a>) -> Checked<Option<Variable>> {
        let ExprKind::Name(name) = &expr.kind else { return self.qualified_local(expr, scope).transpose() };
        match self.meaning(name, scope)? {
            Meaning::Variable(variable) => Ok(Some(variable)),
            Meaning::Argument(expr, scope, _) => self.variable(expr, &scope),
            _ => Ok(None),
        }
    }

    pub fn index_var(&self, component: usize) -> Option<Var> {
        self.components[component].index
    }

    /// The whole variable as a term, if this place may read the state.
    fn read_whole(&mut self, var: Var, span: Span) -> Checked<Term> {
        if self.place.reads < Reads::State {
            let (what, name) = (self.place.what, self.var_name(var));
            return fail(span, format!("{what} cannot read the state variable `{name}`"));
        }
        self.logic.var(var).at(span)
    }

    /// The variable's value; for a local, the present instance's.
    pub fn read(&mut self, variable: Variable, span: Span) -> Checked<Term> {
        let whole = self.read_whole(variable.var, span)?;
        let Some(index) = variable.owner.and_then(|owner| self.index_var(owner)) else { return Ok(whole) };
        if let Some(owner) = variable.owner.filter(|&owner| Some(owner) != self.component) {
            let local = self.var_name(variable.var).replace('$', ".");
            let component = &self.components[owner].syntax.name.text;
            return Diagnostic::error(span, format!("each instance of `{component}` has its own `{local}`"))
                .with_note(format!("say whose it is, as in `{local}@{}`", self.var_name(index)))
                .fail();
        }
        let index = self.logic.var(index).at(span)?;
        self.term(Op::Get, &[whole, index], span)
    }

    /// `x@j` or `x'@j`.
    pub fn read_instance(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Checked<Term> {
        let [written, instance] = &expr.args[..] else { unreachable!("`@` has two operands") };
        let primed = matches!(written.kind, ExprKind::Prime);
        let local = if primed { &written.args[0] } else { written };
        let variable = match &local.kind {
            ExprKind::Name(name) if scope.get(&name.text).is_none() && self.is_shared_name(name) => {
                let index = self.infer(instance, scope)?;
                self.local(name, Some(self.logic.sort_of(index))).transpose()?
            }
            _ => self.variable(local, scope)?,
        };
        let indexed = variable.and_then(|found| Some((found.var, self.index_var(found.owner?)?)));
        let Some((var, index)) = indexed else {
            return fail(local.span, "only a local of a component with an index can stand before `@`");
        };
        let mut whole = self.read_whole(var, local.span)?;
        if primed {
            whole = self.prime(whole, written.span)?;
        }
        let instance = self.check(instance, self.logic.var_sort(index), scope)?;
        self.term(Op::Get, &[whole, instance], expr.span)
    }

    /// `x@j'`, where `cell` is the value of `x@j`. If `j` is a variable, the prime could be its alone.
    pub fn prime_instance(&mut self, expr: &Expr, cell: Term, span: Span) -> Checked<Term> {
        let &[whole, instance] = self.logic.args(cell) else { unreachable!("`@` reads a cell") };
        let index = match &expr.args[1].kind {
            ExprKind::Name(index) if !self.free_of_kind(instance, &[Kind::State]).is_empty() => &index.text,
            _ => return self.prime(cell, span),
        };
        let instance = self.prime(instance, span)?;
        if matches!(expr.args[0].kind, ExprKind::Prime) {
            return self.term(Op::Get, &[whole, instance], span);
        }
        Diagnostic::error(span, format!("this `'` could belong to the local, to `{index}` or to both"))
            .with_note(format!("for a local `x`, write `x'@{index}`, `x@({index}')` or `x'@{index}'`"))
            .fail()
    }

    /// A state variable; for an indexed component's local, a map from its instances.
    pub fn add_state(
        &mut self,
        name: &str,
        mut sort: Sort,
        owner: Option<usize>,
        span: Span,
    ) -> Checked<Var> {
        if let Some(index) = owner.and_then(|owner| self.index_var(owner)) {
            sort =
                self.logic.sort(picert_checker::SortDecl::Map(self.logic.var_sort(index), sort)).at(span)?;
        }
        let name = if name.contains('$') { unique_name(name, &mut self.made_up_names) } else { name.into() };
        let var = self.logic.add_var(&name, sort, Kind::State).at(span)?;
        if let Some(owner) = owner {
            self.source.components[owner].locals.push(var);
        }
        Ok(var)
    }
}
