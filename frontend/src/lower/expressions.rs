//! Types and lowers expressions. `none` and `[]` take their type from what is expected of them.

use super::assignments::Selector;
use super::names::{Global, Meaning, Scope, expect_distinct};
use super::{At, Lowering, Place, Reads};
use crate::diagnostic::{Checked, Diagnostic, fail};
use crate::syntax::{Binder, Expr, ExprKind, Name, Operator, Param, TriggerTerms, Type};
use crate::{Conjunct, Span};
use picert_checker::{Kind, Op, Sort, SortDecl, Term};

impl<'a> Lowering<'a> {
    /// Whether the expression's type cannot be told from the expression alone.
    pub fn needs_context(&self, expr: &Expr) -> bool {
        let all = |parts: &[Expr]| parts.iter().all(|part| self.needs_context(part));
        match &expr.kind {
            ExprKind::None => true,
            ExprKind::Some | ExprKind::Paren | ExprKind::List | ExprKind::Binder(..) => all(&expr.args),
            ExprKind::If | ExprKind::Let(..) => all(&expr.args[1..]),
            ExprKind::Update => all(&expr.args[..1]),
            ExprKind::Call(name) if matches!(name.text.as_str(), "cons" | "push") => {
                !matches!(self.globals.get(&name.text), Some(Global::Definition(_))) && all(&expr.args)
            }
            _ => false,
        }
    }

    /// The top-level conjuncts of the formulas. Those with errors are reported and left out.
    pub fn conjuncts(
        &mut self,
        formulas: impl IntoIterator<Item = &'a Expr>,
        place: Place,
        scope: &Scope<'a>,
    ) -> Vec<Conjunct> {
        let mut conjuncts = vec![];
        for formula in formulas.into_iter().map(Expr::without_parens) {
            let whole = std::slice::from_ref(formula);
            for part in if matches!(formula.kind, ExprKind::And) { &formula.args } else { whole } {
                let term = self.attempt(|this| this.formula(part, place, scope));
                conjuncts.extend(term.map(|term| Conjunct { term, span: part.span }));
            }
        }
        conjuncts
    }

    pub fn conjunction(&mut self, conjuncts: &[Conjunct]) -> Term {
        let Some(first) = conjuncts.first() else { return Term::TRUE };
        let terms: Vec<Term> = conjuncts.iter().map(|conjunct| conjunct.term).collect();
        self.attempt(|this| this.logic.and(&terms).at(first.span)).unwrap_or(Term::TRUE)
    }

    pub fn formula(&mut self, expr: &'a Expr, place: Place, scope: &Scope<'a>) -> Checked<Term> {
        self.within(place, |this| this.check(expr, Sort::BOOL, scope))
    }

    pub fn check(&mut self, expr: &'a Expr, sort: Sort, scope: &Scope<'a>) -> Checked<Term> {
        let term = self.lower_expr(expr, Some(sort), scope)?;
        self.expect_sort(term, sort, expr.span).map(|()| term)
    }

    pub fn expect_sort(&self, term: Term, sort: Sort, span: Span) -> Checked<()> {
        let found = self.logic.sort_of(term);
        if found == sort {
            Ok(())
        } else {
            self.mismatch(span, &format!("`{}`", self.type_name(sort)), found)
        }
    }

    pub fn infer(&mut self, expr: &'a Expr, scope: &Scope<'a>) -> Checked<Term> {
        self.lower_expr(expr, None, scope)
    }

    /// Against the written type, if there is one.
    pub fn annotated(&mut self, expr: &'a Expr, ty: Option<&Type>, scope: &Scope<'a>) -> Checked<Term> {
        match ty.map(|ty| self.sort(ty)).transpose()? {
            Some(sort) => self.check(expr, sort, scope),
            None => self.infer(expr, scope),
        }
    }

    /// `wanted` only guides; the result may have another sort.
    pub fn lower_expr(&mut self, expr: &'a Expr, wanted: Option<Sort>, scope: &Scope<'a>) -> Checked<Term> {
        self.descend(expr.span, |this| this.operator(expr, wanted, scope))
    }

    fn operator(&mut self, expr: &'a Expr, wanted: Option<Sort>, scope: &Scope<'a>) -> Checked<Term> {
        let (args, span) = (expr.args.as_slice(), expr.span);
        let wanted_content = wanted.and_then(|sort| self.content(sort));
        let (op, operands) = match &expr.kind {
            ExprKind::Int(value) => (Op::Int(value.clone()), vec![]),
            ExprKind::Bool(value) => (Op::Bool(*value), vec![]),
            ExprKind::None => (Op::None(self.empty_sort("none", wanted, span)?), vec![]),
            ExprKind::Some => (Op::Some, vec![self.lower_expr(&args[0], wanted_content, scope)?]),
            ExprKind::Not => (Op::Not, self.all_of_sort(args, Sort::BOOL, scope)?),
            ExprKind::And => (Op::And, self.all_of_sort(args, Sort::BOOL, scope)?),
            ExprKind::Or => (Op::Or, self.all_of_sort(args, Sort::BOOL, scope)?),
            ExprKind::Neg => match &args[0].kind {
                ExprKind::Int(value) => (Op::Int(-value), vec![]),
                _ => (Op::Neg, self.all_of_sort(args, Sort::INT, scope)?),
            },
            ExprKind::If => {
                let test = self.check(&args[0], Sort::BOOL, scope)?;
                (Op::Ite, [vec![test], self.alike(&args[1..], wanted, scope)?].concat())
            }
            ExprKind::Index => self.index(args, scope)?,
            ExprKind::Record(name, fields) => self.record(name, fields, args, scope)?,
            ExprKind::Paren => return self.lower_expr(&args[0], wanted, scope),
            ExprKind::Name(name) => return self.named(name, scope),
            ExprKind::Call(name) => return self.call(name, expr, wanted, scope),
            ExprKind::Binary(operator) => return self.binary(*operator, expr, scope),
            ExprKind::Binder(Binder::Map, params, _) => {
                return self.comprehension(params, expr, wanted, scope);
            }
            ExprKind::Binder(binder, params, triggers) => {
                self.quantifier(*binder, params, triggers, &args[0], scope)?
            }
            ExprKind::Let(name, ty) => {
                let value = self.annotated(&args[0], ty.as_ref(), scope)?;
                return self.lower_expr(&args[1], wanted, &scope.with(name, Meaning::Value(value)));
            }
            ExprKind::Prime => {
                let before = self.lower_expr(&args[0], wanted, scope)?;
                if matches!(args[0].kind, ExprKind::At) {
                    return self.prime_instance(&args[0], before, span);
                }
                return self.prime(before, span);
            }
            ExprKind::At => return self.read_instance(expr, scope),
            ExprKind::Update => {
                let map = self.lower_expr(&args[0], wanted, scope)?;
                let (key, value) = self.key_and_value(self.logic.sort_of(map), args[0].span)?;
                (Op::Put, vec![map, self.check(&args[1], key, scope)?, self.check(&args[2], value, scope)?])
            }
            ExprKind::Field(field) => {
                if let Some(local) = self.qualified_local(expr, scope) {
                    return self.read(local?, span);
                }
                let record = self.infer(&args[0], scope)?;
                (Op::Field(self.field(self.logic.sort_of(record), field)?.0), vec![record])
            }
            ExprKind::FieldUpdate(field) => {
                let record = self.infer(&args[0], scope)?;
                let (position, sort) = self.field(self.logic.sort_of(record), field)?;
                let value = self.check(&args[1], sort, scope)?;
                return self.updated(record, &[Selector::Field(position)], value, span);
            }
            ExprKind::List => return self.list(expr, wanted, scope),
        };
        self.term(op, &operands, span)
    }

    fn named(&mut self, name: &Name, scope: &Scope<'a>) -> Checked<Term> {
        match self.meaning(name, scope)? {
            Meaning::Value(term) => Ok(term),
            Meaning::Variable(variable) => self.read(variable, name.span),
            Meaning::Definition(number) => self.call_definition(number, &[], name.span, scope),
            Meaning::Argument(expr, scope, sort) => self.check(expr, sort, &scope),
            Meaning::Barred(_) => unreachable!("`meaning` refuses these"),
        }
    }

    fn all_of_sort(&mut self, exprs: &'a [Expr], sort: Sort, scope: &Scope<'a>) -> Checked<Vec<Term>> {
        exprs.iter().map(|expr| self.check(expr, sort, scope)).collect()
    }

    /// Expressions of one sort, which the first that has a type of its own decides.
    fn alike(&mut self, exprs: &'a [Expr], wanted: Option<Sort>, scope: &Scope<'a>) -> Checked<Vec<Term>> {
        let leader = exprs.iter().position(|expr| !self.needs_context(expr)).unwrap_or(0);
        let term = self.lower_expr(&exprs[leader], wanted, scope)?;
        let sort = self.logic.sort_of(term);
        let before = self.all_of_sort(&exprs[..leader], sort, scope)?;
        Ok([before, vec![term], self.all_of_sort(&exprs[leader + 1..], sort, scope)?].concat())
    }

    /// The sort of `none` or `[]`.
    fn empty_sort(&self, text: &str, wanted: Option<Sort>, span: Span) -> Checked<Sort> {
        let Some(sort) = wanted else {
            return Diagnostic::error(span, format!("the type of `{text}` cannot be told here"))
                .with_note("compare it with something that has a type, or write `let x: T = .. in ..`")
                .fail();
        };
        match (text, self.logic.sort_decl(sort)) {
            ("none", SortDecl::Option(_)) | ("[]", SortDecl::List(_)) => Ok(sort),
            _ => fail(span, format!("expected `{}`, found `{text}`", self.type_name(sort))),
        }
    }

    fn binary(&mut self, operator: Operator, expr: &'a Expr, scope: &Scope<'a>) -> Checked<Term> {
        let (op, sort) = match operator {
            Operator::Eq | Operator::Ne => (Op::Eq, None),
            Operator::Iff => (Op::Eq, Some(Sort::BOOL)),
            Operator::Implies => (Op::Implies, Some(Sort::BOOL)),
            Operator::Lt | Operator::Gt => (Op::Lt, Some(Sort::INT)),
            Operator::Le | Operator::Ge => (Op::Le, Some(Sort::INT)),
            Operator::Add => (Op::Add, Some(Sort::INT)),
            Operator::Sub => (Op::Sub, Some(Sort::INT)),
            Operator::Mul => (Op::Mul, Some(Sort::INT)),
            Operator::Div => (Op::Div, Some(Sort::INT)),
            Operator::Mod => (Op::Mod, Some(Sort::INT)),
        };
        let mut operands = match sort {
            Some(sort) => self.all_of_sort(&expr.args, sort, scope)?,
            None => self.alike(&expr.args, None, scope)?,
        };
        if matches!(operator, Operator::Gt | Operator::Ge) {
            operands.reverse();
        }
        let term = self.term(op, &operands, expr.span)?;
        if operator == Operator::Ne { self.term(Op::Not, &[term], expr.span) } else { Ok(term) }
    }

    fn quantifier(
        &mut self,
        binder: Binder,
        params: &'a [Param],
        triggers: &'a [TriggerTerms],
        body: &'a Expr,
        scope: &Scope<'a>,
    ) -> Checked<(Op, Vec<Term>)> {
        let (vars, scope) = self.bind(params, scope)?;
        let body = self.check(body, Sort::BOOL, &scope)?;
        if !triggers.is_empty() {
            let paths = self.triggers(triggers, &vars, body, &scope)?;
            self.source.triggers.insert(vars[0], paths);
        }
        Ok((if binder == Binder::Forall { Op::Forall(vars) } else { Op::Exists(vars) }, vec![body]))
    }

    /// `map a: T, b: U :: e` is a map of maps.
    fn comprehension(
        &mut self,
        params: &'a [Param],
        expr: &'a Expr,
        wanted: Option<Sort>,
        scope: &Scope<'a>,
    ) -> Checked<Term> {
        let (keys, scope) = self.bind(params, scope)?;
        let wanted = keys.iter().fold(wanted, |sort, _| self.content(sort?));
        let value = self.lower_expr(&expr.args[0], wanted, &scope)?;
        keys.iter().rev().try_fold(value, |value, &key| self.term(Op::Lambda(key), &[value], expr.span))
    }

    pub fn key_and_value(&self, map: Sort, span: Span) -> Checked<(Sort, Sort)> {
        match *self.logic.sort_decl(map) {
            SortDecl::Map(key, value) => Ok((key, value)),
            SortDecl::List(_) => Diagnostic::error(span, "an element of a list cannot be replaced")
                .with_note("use a `map<int, T>` for an array")
                .fail(),
            _ => self.mismatch(span, "a map", map),
        }
    }

    fn index(&mut self, args: &'a [Expr], scope: &Scope<'a>) -> Checked<(Op, Vec<Term>)> {
        let container = self.infer(&args[0], scope)?;
        let sort = self.logic.sort_of(container);
        let (op, key) = match *self.logic.sort_decl(sort) {
            SortDecl::Map(key, _) => (Op::Get, key),
            SortDecl::List(_) => (Op::Nth, Sort::INT),
            _ => return self.mismatch(args[0].span, "a map or a list", sort),
        };
        Ok((op, vec![container, self.check(&args[1], key, scope)?]))
    }

    fn list(&mut self, expr: &'a Expr, wanted: Option<Sort>, scope: &Scope<'a>) -> Checked<Term> {
        let (sort, elements) = if expr.args.is_empty() {
            (self.empty_sort("[]", wanted, expr.span)?, vec![])
        } else {
            let elements = self.alike(&expr.args, wanted.and_then(|sort| self.content(sort)), scope)?;
            (self.logic.sort(SortDecl::List(self.logic.sort_of(elements[0]))).at(expr.span)?, elements)
        };
        let nil = self.term(Op::Nil(sort), &[], expr.span)?;
        elements.iter().rev().try_fold(nil, |rest, &element| self.term(Op::Cons, &[element, rest], expr.span))
    }

    fn record(
        &mut self,
        name: &Name,
        given: &[Name],
        values: &'a [Expr],
        scope: &Scope<'a>,
    ) -> Checked<(Op, Vec<Term>)> {
        let sort = self.named_sort(name)?;
        let SortDecl::Record(_, fields) = self.logic.sort_decl(sort).clone() else {
            return fail(name.span, format!("`{}` is not a record", name.text));
        };
        expect_distinct(given)?;
        let mut terms = vec![None; fields.len()];
        for (field, value) in given.iter().zip(values) {
            let (position, sort) = self.field(sort, field)?;
            terms[position as usize] = Some(self.check(value, sort, scope)?);
        }
        match terms.iter().position(Option::is_none) {
            Some(missing) => {
                fail(name.span, format!("this `{}` lacks the field `{}`", name.text, fields[missing].0))
            }
            None => Ok((Op::Make(sort), terms.into_iter().flatten().collect())),
        }
    }

    /// The term's value after the step.
    pub fn prime(&mut self, term: Term, span: Span) -> Checked<Term> {
        if self.place.reads < Reads::Step {
            return Diagnostic::error(
                span,
                format!("{} cannot mention the state after a step", self.place.what),
            )
            .with_note("`'` belongs in `rely`, `guar`, `guarantee`, `environment` and `havoc`")
            .fail();
        }
        if !self.free_of_kind(term, &[Kind::Next]).is_empty() {
            return fail(span, "this is primed twice");
        }
        let state = self.free_of_kind(term, &[Kind::State]);
        if state.is_empty() {
            return fail(span, "this reads no state variable, so `'` has no effect on it");
        }
        let next: Vec<_> = state.iter().map(|&var| self.logic.next_of(var)).collect();
        self.logic.rename(term, &state, &next).at(span)
    }
}
