//! The `witness` block: elements for declared types, and values for constants and the first state.

use super::names::{Global, Meaning, Scope, expect_distinct};
use super::{At, Lowering, Place};
use crate::diagnostic::{Checked, Diagnostic, fail};
use crate::syntax::{Expr, ExprKind, Item, Name, WitnessEntry};
use crate::{GivenWitness, Span};
use num_bigint::BigInt;
use num_integer::Integer;
use picert_checker::{Domain, Kind, Op, Sort, SortDecl, Term, Var};
use std::collections::{BTreeMap, HashMap};

const MAX_ELEMENTS: usize = 256;
/// Products beyond this are left unevaluated, as repeated squaring would fill the memory.
const MAX_BITS: u64 = 1 << 16;

type Values = BTreeMap<Var, Term>;
type Domains = BTreeMap<Sort, Domain>;

impl<'a> Lowering<'a> {
    /// Several blocks count as one.
    pub fn witness(&mut self, items: &'a [Item]) {
        let blocks = items.iter().filter_map(|item| {
            if let Item::Witness(span, entries) = item { Some((*span, entries)) } else { None }
        });
        let Some((span, _)) = blocks.clone().next() else { return };
        let entries: Vec<&WitnessEntry> = blocks.flat_map(|block| block.1).collect();
        self.source.witness = self.attempt(|this| this.given_witness(&entries, span));
    }

    fn given_witness(&mut self, entries: &[&'a WitnessEntry], span: Span) -> Checked<GivenWitness> {
        let (domains, scope) = self.domains(entries, span)?;
        let mut values = Values::new();
        for entry in entries {
            if let WitnessEntry::Value(variable, value) = entry {
                self.attempt(|this| this.given_value(variable, value, &mut values, &scope));
            }
        }
        let state = self.logic.vars_of_kind(Kind::State);
        for &var in &state {
            if self.hidden.contains(var) {
                values.insert(var, self.any_value(self.logic.var_sort(var), &domains, span)?);
            }
        }
        let given = |vars: Vec<Var>| vars.iter().map(|var| values.get(var).copied()).collect();
        let constants = given(self.logic.vars_of_kind(Kind::Constant));
        Ok(GivenWitness { span, domains: domains.into_values().collect(), constants, state: given(state) })
    }

    /// The domain of every declared type, and the scope in which the elements have their names.
    fn domains(&mut self, entries: &[&'a WitnessEntry], span: Span) -> Checked<(Domains, Scope<'a>)> {
        let (mut domains, mut scope, mut names) = (Domains::new(), Scope::default(), vec![]);
        for entry in entries {
            let WitnessEntry::Domain(name, elements) = entry else { continue };
            let sort = self.named_sort(name)?;
            if !matches!(self.logic.sort_decl(sort), SortDecl::Declared(_)) {
                return fail(
                    name.span,
                    format!("`{}` has its own values; only a `type T;` takes elements", name.text),
                );
            }
            if elements.len() > MAX_ELEMENTS {
                return fail(name.span, format!("a witness may give a type at most {MAX_ELEMENTS} elements"));
            }
            let mut domain = Domain { elements: vec![], any: self.logical("any$", sort, name.span)? };
            for element in elements {
                self.globals.expect_unused(element)?;
                let var = self.logical(&element.text, sort, element.span)?;
                scope = scope.with(element, Meaning::Value(self.logic.var(var).at(element.span)?));
                domain.elements.push(var);
            }
            names.extend(elements);
            if domains.insert(sort, domain).is_some() {
                return fail(name.span, format!("the witness gives `{}` twice", name.text));
            }
        }
        expect_distinct(names)?;
        for sort in (0..self.logic.sorts().len() as u32).map(Sort) {
            if matches!(self.logic.sort_decl(sort), SortDecl::Declared(_)) && !domains.contains_key(&sort) {
                let (only, any) = (self.logical("only$", sort, span)?, self.logical("any$", sort, span)?);
                domains.insert(sort, Domain { elements: vec![only], any });
            }
        }
        Ok((domains, scope))
    }

    fn constant_named(&self, name: &Name) -> Option<Var> {
        let &Global::Value(term) = self.globals.get(&name.text)? else { return None };
        if let Op::Var(var) = *self.logic.op(term) { Some(var) } else { None }
    }

    fn given_value(
        &mut self,
        target: &'a Expr,
        value: &'a Expr,
        values: &mut Values,
        scope: &Scope<'a>,
    ) -> Checked<()> {
        let constant = if let ExprKind::Name(name) = &target.kind { self.constant_named(name) } else { None };
        let Some(var) = constant.or(self.variable(target, scope)?.map(|variable| variable.var)) else {
            return Diagnostic::error(
                target.span,
                "a witness gives values to whole constants and state variables",
            )
            .with_note("a map, or a local of all instances, is written `map k: T :: e`")
            .fail();
        };
        let sort = self.logic.var_sort(var);
        let mut term = self.within(Place::constants("a witness"), |this| this.check(value, sort, scope))?;
        if constant.is_some() {
            term = self.evaluate(term, values, &mut HashMap::new(), value.span)?;
        }
        match values.insert(var, term) {
            Some(_) => fail(target.span, format!("the witness gives `{}` twice", self.var_name(var))),
            None => Ok(()),
        }
    }

    /// An equal term without constants or calls. Arithmetic and tests are folded, so that recursion ends.
    fn evaluate(
        &mut self,
        term: Term,
        values: &Values,
        done: &mut HashMap<Term, Term>,
        span: Span,
    ) -> Checked<Term> {
        if let Some(&result) = done.get(&term) {
            return Ok(result);
        }
        let (op, mut args) = (self.logic.op(term).clone(), self.logic.args(term).to_vec());
        let result = self.descend(span, |this| {
            for position in 0..args.len() {
                args[position] = this.evaluate(args[position], values, done, span)?;
                if op == Op::Ite && [Term::TRUE, Term::FALSE].contains(&args[0]) {
                    return this.evaluate(
                        args[if args[0] == Term::TRUE { 1 } else { 2 }],
                        values,
                        done,
                        span,
                    );
                }
            }
            match op {
                Op::Var(var) if this.logic.kind(var) == Kind::Constant => {
                    values.get(&var).copied().ok_or_else(|| {
                        let name = this.var_name(var);
                        Diagnostic::error(
                            span,
                            format!("this needs the constant `{name}`; give its value first"),
                        )
                        .into()
                    })
                }
                Op::Call(_) => {
                    let call = this.term(op, &args, span)?;
                    let body = this.logic.unfold(call).at(span)?;
                    this.expect_decided(call, body, values, done, span)?;
                    this.evaluate(body, values, done, span)
                }
                op => match this.folded(&op, &args) {
                    Some(literal) => this.term(literal, &[], span),
                    None => this.term(op, &args, span),
                },
            }
        })?;
        done.insert(term, result);
        Ok(result)
    }

    /// A recursive definition can be unfolded to its end only if its counter is a number.
    fn expect_decided(
        &mut self,
        call: Term,
        body: Term,
        values: &Values,
        done: &mut HashMap<Term, Term>,
        span: Span,
    ) -> Checked<()> {
        let &Op::Call(def) = self.logic.op(call) else { unreachable!("only calls are unfolded") };
        let parts = self.logic.subterms(self.logic.definition(def).body);
        let recursive = parts.iter().any(|&part| *self.logic.op(part) == Op::Call(def));
        if recursive
            && ![Term::TRUE, Term::FALSE].contains(&self.evaluate(
                self.logic.args(body)[0],
                values,
                done,
                span,
            )?)
        {
            let name = &self.logic.definition(def).name;
            return fail(
                span,
                format!("a constant's value can call the recursive `{name}` only on a number"),
            );
        }
        Ok(())
    }

    /// The literal that an operation on two numbers yields.
    fn folded(&self, op: &Op, args: &[Term]) -> Option<Op> {
        let number = |position: usize| {
            if let Op::Int(value) = self.logic.op(*args.get(position)?) { Some(value) } else { None }
        };
        if *op == Op::Neg {
            return Some(Op::Int(-number(0)?.clone()));
        }
        let (a, b) = (number(0)?, number(1)?);
        let quotient = || if *b == BigInt::ZERO { BigInt::ZERO } else { a.div_floor(b) };
        Some(match op {
            Op::Add => Op::Int(a + b),
            Op::Sub => Op::Int(a - b),
            Op::Mul if a.bits() + b.bits() <= MAX_BITS => Op::Int(a * b),
            Op::Div => Op::Int(quotient()),
            Op::Mod => Op::Int(a - b * quotient()),
            Op::Eq => Op::Bool(a == b),
            Op::Le => Op::Bool(a <= b),
            Op::Lt => Op::Bool(a < b),
            _ => return None,
        })
    }

    /// Some value of the sort, for a hidden variable, which `init` cannot mention.
    fn any_value(&mut self, sort: Sort, domains: &Domains, span: Span) -> Checked<Term> {
        let (op, parts) = match self.logic.sort_decl(sort).clone() {
            SortDecl::Bool => (Op::Bool(false), vec![]),
            SortDecl::Int => (Op::Int(BigInt::ZERO), vec![]),
            SortDecl::Declared(_) => (Op::Var(domains[&sort].elements[0]), vec![]),
            SortDecl::Enum(..) => (Op::Variant(sort, 0), vec![]),
            SortDecl::Record(_, fields) => (Op::Make(sort), fields.iter().map(|field| field.1).collect()),
            SortDecl::Option(_) => (Op::None(sort), vec![]),
            SortDecl::List(_) => (Op::Nil(sort), vec![]),
            SortDecl::Map(key, value) => (Op::Lambda(self.logical("key", key, span)?), vec![value]),
        };
        let parts = parts.into_iter().map(|part| self.any_value(part, domains, span));
        let parts = parts.collect::<Checked<Vec<Term>>>()?;
        self.term(op, &parts, span)
    }
}
