//! Calls in expressions: of the user's definitions first, and otherwise of built-in functions.

use super::names::{Global, Scope};
use super::{At, Lowering, Place, Reads, counted};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, Failure, fail};
use crate::syntax::{Expr, Name};
use picert_checker::{Kind, Op, Sort, SortDecl, Term, Var};

#[rustfmt::skip]
const BUILT_IN: &[(&str, usize, Op)] = &[
    ("the", 1, Op::The), ("len", 1, Op::Len), ("head", 1, Op::Head), ("tail", 1, Op::Tail),
    ("distinct", 1, Op::Distinct), ("cons", 2, Op::Cons), ("push", 2, Op::Push),
    ("contains", 2, Op::Contains), ("remove", 2, Op::Remove),
];

pub fn expect_arity(name: &str, expected: usize, found: usize, span: Span) -> Checked<()> {
    if expected == found {
        return Ok(());
    }
    fail(span, format!("`{name}` takes {}, not {found}", counted(expected, "argument")))
}

impl<'a> Lowering<'a> {
    pub fn call(
        &mut self,
        name: &Name,
        call: &'a Expr,
        wanted: Option<Sort>,
        scope: &Scope<'a>,
    ) -> Checked<Term> {
        let (args, span) = (call.args.as_slice(), call.span);
        if let Some(&Global::Definition(number)) = self.globals.get(&name.text) {
            return self.call_definition(number, args, span, scope);
        }
        if self.place.what == Place::CODE.what && self.returns_a_value(name, args.len()) {
            return self.not_a_function(name, scope);
        }
        if name.text == "old" {
            expect_arity("old", 1, args.len(), span)?;
            let present = self.lower_expr(&args[0], wanted, scope)?;
            return self.old(present, span);
        }
        let Some((_, arity, op)) = BUILT_IN.iter().find(|entry| entry.0 == name.text) else {
            return self.not_a_function(name, scope);
        };
        expect_arity(&name.text, *arity, args.len(), span)?;
        let operands = match op {
            Op::The => {
                let option = self.infer(&args[0], scope)?;
                let sort = self.logic.sort_of(option);
                if !matches!(self.logic.sort_decl(sort), SortDecl::Option(_)) {
                    return self.mismatch(args[0].span, "an option", sort);
                }
                vec![option]
            }
            Op::Cons => {
                self.list_and_element(&args[1], &args[0], wanted, scope).map(|(xs, x)| vec![x, xs])?
            }
            Op::Push | Op::Remove | Op::Contains => {
                let wanted = wanted.filter(|_| *op != Op::Contains);
                self.list_and_element(&args[0], &args[1], wanted, scope).map(|(xs, x)| vec![xs, x])?
            }
            _ => vec![self.list_operand(&args[0], wanted.filter(|_| *op == Op::Tail), scope)?.0],
        };
        self.term(op.clone(), &operands, span)
    }

    /// A list, and the sort of its elements.
    fn list_operand(
        &mut self,
        expr: &'a Expr,
        wanted: Option<Sort>,
        scope: &Scope<'a>,
    ) -> Checked<(Term, Sort)> {
        let list = self.lower_expr(expr, wanted, scope)?;
        match *self.logic.sort_decl(self.logic.sort_of(list)) {
            SortDecl::List(element) => Ok((list, element)),
            _ => self.mismatch(expr.span, "a list", self.logic.sort_of(list)),
        }
    }

    fn list_and_element(
        &mut self,
        list: &'a Expr,
        element: &'a Expr,
        wanted: Option<Sort>,
        scope: &Scope<'a>,
    ) -> Checked<(Term, Term)> {
        if wanted.is_none() && self.needs_context(list) {
            let value = self.infer(element, scope)?;
            let sort = self.logic.sort(SortDecl::List(self.logic.sort_of(value))).at(list.span)?;
            return Ok((self.check(list, sort, scope)?, value));
        }
        let (list, sort) = self.list_operand(list, wanted, scope)?;
        Ok((list, self.check(element, sort, scope)?))
    }

    fn not_a_function<T>(&self, name: &Name, scope: &Scope<'a>) -> Checked<T> {
        let text = &name.text;
        if self.procedure_named(text).is_some() || self.inline_named(text).is_some() {
            return Diagnostic::error(name.span, format!("`{text}` cannot be called inside an expression"))
                .with_note("a call is a statement; a procedure's result is taken by `x := f(..);`")
                .fail();
        }
        match self.lookup(name, scope) {
            Some(Err(Failure::Reported)) => Err(Failure::Reported),
            Some(_) => Diagnostic::error(name.span, format!("`{text}` is not a function"))
                .with_note("a map is read with brackets: `m[k]`")
                .fail(),
            None => Diagnostic::error(name.span, format!("unknown function `{text}`"))
                .suggest(text, self.definition_names().chain(BUILT_IN.iter().map(|entry| entry.0)))
                .fail(),
        }
    }

    /// The arguments for these parameters.
    pub fn arguments(
        &mut self,
        name: &str,
        params: &[Var],
        args: &'a [Expr],
        span: Span,
        scope: &Scope<'a>,
    ) -> Checked<Vec<Term>> {
        expect_arity(name, params.len(), args.len(), span)?;
        params
            .iter()
            .zip(args)
            .map(|(&param, arg)| self.check(arg, self.logic.var_sort(param), scope))
            .collect()
    }

    /// The state variables that a definition or lemma reads, as its further arguments.
    pub fn state_arguments(&mut self, name: &str, reads: &[Var], span: Span) -> Checked<Vec<Term>> {
        for &var in reads {
            let (needs, prime) =
                if self.logic.kind(var) == Kind::Next { (Reads::Step, "'") } else { (Reads::State, "") };
            if self.place.reads < needs {
                let (what, read) = (self.place.what, self.var_name(var));
                return fail(span, format!("{what} cannot use `{name}`, which reads `{read}{prime}`"));
            }
        }
        self.logic.var_terms(reads).at(span)
    }
}
