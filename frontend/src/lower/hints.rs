//! What only guides the proof: lemmas, `assert`, `use`, triggers and `old`.

use super::calls::expect_arity;
use super::names::{Global, Scope, unique_name};
use super::{At, Lowering, Place};
use crate::diagnostic::{Checked, Diagnostic, Failure, fail};
use crate::syntax::{self, Expr, ExprKind, Item, Name, TriggerTerms};
use crate::{Conjunct, Hint, LemmaSource, OldValue, Span, Trigger};
use picert_checker::evidence::{FACTS, fact_instance};
use picert_checker::{Kind, Lemma, Logic, Op, Sort, Term, Var};
use std::collections::HashSet;

#[derive(Clone)]
pub struct LemmaEntry {
    number: usize,
    /// The parameters that the user wrote, and the state variables that follow them.
    params: Vec<Var>,
    reads: Vec<Var>,
}

fn terms_of(hint: &mut Hint) -> &mut [Term] {
    match hint {
        Hint::Assert(Conjunct { term, .. }) | Hint::Unfold { call: term, .. } => std::slice::from_mut(term),
        Hint::Lemma { args, .. } | Hint::Fact { args, .. } => args,
    }
}

/// The argument positions that lead from `root` to the first occurrence of `part`.
fn path_to(logic: &Logic, root: Term, part: Term, seen: &mut HashSet<Term>) -> Option<Vec<usize>> {
    if root == part {
        return Some(vec![]);
    }
    if !seen.insert(root) {
        return None;
    }
    let mut args = logic.args(root).iter().enumerate();
    args.find_map(|(position, &arg)| Some([vec![position], path_to(logic, arg, part, seen)?].concat()))
}

impl<'a> Lowering<'a> {
    pub fn lemmas(&mut self, items: &'a [Item]) {
        for item in items {
            if let Item::Lemma(lemma) = item {
                let entry =
                    self.within(Place::step("a lemma"), |this| this.attempt(|this| this.lemma(lemma)));
                self.attempt(|this| this.lemmas.declare(&lemma.name, entry));
            }
        }
    }

    fn lemma(&mut self, syntax: &'a syntax::Lemma) -> Checked<LemmaEntry> {
        let span = syntax.name.span;
        let (params, scope) = self.bind(&syntax.params, &Scope::default())?;
        let induction = syntax.induction.as_ref().map(|name| self.counter(name, &params)).transpose()?;
        let body = self.check(&syntax.body, Sort::BOOL, &scope)?;
        let lower_hint = |hint| self.attempt(|this| this.hint(hint, &scope));
        let mut hints: Vec<Hint> = syntax.hints.iter().filter_map(lower_hint).collect();

        let stated = self.free_of_kind(body, &[Kind::State, Kind::Next]);
        let triggers =
            self.triggers(&syntax.triggers, &[params.as_slice(), &stated].concat(), body, &scope)?;
        let mut reads = stated;
        for term in hints.iter_mut().flat_map(terms_of) {
            reads.extend(self.free_of_kind(*term, &[Kind::State, Kind::Next]));
        }
        reads.sort();
        reads.dedup();
        let copies = self.state_parameters(&reads, &params, span)?;
        for term in hints.iter_mut().flat_map(terms_of) {
            *term = self.logic.rename(*term, &reads, &copies).at(span)?;
        }
        let body = self.logic.rename(body, &reads, &copies).at(span)?;
        let all = [params.as_slice(), &copies].concat();
        if !triggers.is_empty() {
            self.source.triggers.insert(all[0], triggers);
        }
        let lemma = Lemma { name: syntax.name.text.clone(), params: all, body, induction };
        self.source.lemmas.push(LemmaSource { lemma, span, explicit: syntax.explicit, hints });
        Ok(LemmaEntry { number: self.source.lemmas.len() - 1, params, reads })
    }

    fn counter(&self, name: &Name, params: &[Var]) -> Checked<Var> {
        let named = params.iter().find(|&&param| self.var_name(param) == name.text);
        match named.filter(|&&param| self.logic.var_sort(param) == Sort::INT) {
            Some(&param) => Ok(param),
            None => fail(name.span, format!("`{}` is not one of the lemma's `int` parameters", name.text)),
        }
    }

    pub fn hint(&mut self, hint: &'a syntax::Hint, scope: &Scope<'a>) -> Checked<Hint> {
        match hint {
            syntax::Hint::Assert(formula) => Ok(Hint::Assert(Conjunct {
                term: self.check(formula, Sort::BOOL, scope)?,
                span: formula.span,
            })),
            syntax::Hint::Use(call) => self.use_hint(call, scope),
        }
    }

    fn use_hint(&mut self, call: &'a Expr, scope: &Scope<'a>) -> Checked<Hint> {
        let (args, span) = (call.args.as_slice(), call.span);
        let (ExprKind::Call(name) | ExprKind::Name(name)) = &call.kind else {
            return fail(span, "`use` takes a lemma, a built-in fact or a definition, with its arguments");
        };
        if let Some(entry) = self.lemmas.get(&name.text) {
            let LemmaEntry { number, params, reads } = entry.clone().ok_or(Failure::Reported)?;
            let mut args = self.arguments(&name.text, &params, args, span, scope)?;
            args.extend(self.state_arguments(&name.text, &reads, span)?);
            return Ok(Hint::Lemma { lemma: number, args, span });
        }
        if let Some(&Global::Definition(number)) = self.globals.get(&name.text) {
            return Ok(Hint::Unfold { call: self.call_definition(number, args, span, scope)?, span });
        }
        if let ("old", [inner]) = (name.text.as_str(), args) {
            let mut hint = self.use_hint(inner, scope)?;
            for term in terms_of(&mut hint) {
                *term = self.old(*term, span)?;
            }
            return Ok(hint);
        }
        self.fact(name, call, scope)
    }

    fn fact(&mut self, name: &Name, call: &'a Expr, scope: &Scope<'a>) -> Checked<Hint> {
        let Some((fact, (_, params, _))) = (0..).zip(FACTS).find(|entry| entry.1.0 == name.text) else {
            let known =
                self.lemmas.names().chain(self.definition_names()).chain(FACTS.iter().map(|fact| fact.0));
            let message = format!("`{}` is not an earlier lemma, a built-in fact or a definition", name.text);
            return Diagnostic::error(name.span, message).suggest(&name.text, known).fail();
        };
        expect_arity(&name.text, params.split(' ').count(), call.args.len(), call.span)?;
        let args = call.args.iter().map(|arg| self.infer(arg, scope)).collect::<Checked<Vec<Term>>>()?;
        if fact_instance(&mut self.logic, fact, &args).is_err() {
            let types: Vec<String> =
                args.iter().map(|&arg| self.type_name(self.logic.sort_of(arg))).collect();
            let (params, types) = (params.replace(' ', ", "), types.join(", "));
            return fail(call.span, format!("`{}({params})` does not apply to ({types})", name.text));
        }
        Ok(Hint::Fact { fact, args, span: call.span })
    }

    /// The paths of the triggers' terms in `body`. Each trigger must determine all of `bound`.
    pub fn triggers(
        &mut self,
        written: &'a [TriggerTerms],
        bound: &[Var],
        body: Term,
        scope: &Scope<'a>,
    ) -> Checked<Vec<Trigger>> {
        let mut triggers = vec![];
        for TriggerTerms { terms, span } in written {
            let (mut paths, mut missing) = (vec![], bound.to_vec());
            for expr in terms {
                let term = self.infer(expr, scope)?;
                if matches!(self.logic.op(term), Op::Var(_))
                    || !bound.iter().any(|&var| self.logic.mentions(term, var))
                {
                    return fail(expr.span, "a trigger term must apply something to a bound variable");
                }
                let Some(path) = path_to(&self.logic, body, term, &mut HashSet::new()) else {
                    return fail(expr.span, "this trigger term does not occur in the formula");
                };
                paths.push(path);
                missing.retain(|&var| !self.logic.mentions(term, var));
            }
            if let Some(&var) = missing.first() {
                return fail(*span, format!("this trigger does not mention `{}`", self.var_name(var)));
            }
            triggers.push(paths);
        }
        Ok(triggers)
    }

    /// The term's value on entering the innermost loop or procedure.
    pub fn old(&mut self, term: Term, span: Span) -> Checked<Term> {
        if !self.place.old {
            return Diagnostic::error(span, format!("`old` cannot stand in {}", self.place.what))
                .with_note(
                    "it belongs in a loop's invariant, a procedure's `post` or `throws`, or a hint there",
                )
                .fail();
        }
        let Some(mut known) = self.old_values.pop() else {
            return fail(span, "`old` needs an enclosing loop or procedure");
        };
        let earlier = self.earlier(term, &mut known, span);
        self.old_values.push(known);
        earlier
    }

    /// The term over the earlier values in `known`, to which it adds those that are missing.
    pub fn earlier(&mut self, term: Term, known: &mut Vec<OldValue>, span: Span) -> Checked<Term> {
        for of in self.free_of_kind(term, &[Kind::State]) {
            if known.iter().all(|value| value.of != of) {
                let name = unique_name(&format!("{}$old", self.var_name(of)), &mut self.made_up_names);
                known.push(OldValue { name: self.logical(&name, self.logic.var_sort(of), span)?, of });
            }
        }
        let (state, names): (Vec<Var>, Vec<Var>) = known.iter().map(|value| (value.of, value.name)).unzip();
        self.logic.rename(term, &state, &names).at(span)
    }

    /// Lowers a loop or procedure, and returns the earlier values that `old` asked for in it.
    pub fn collecting_old<T>(
        &mut self,
        piece: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<(T, Vec<OldValue>)> {
        self.old_values.push(vec![]);
        let result = piece(self);
        let values = self.old_values.pop().expect("pushed above");
        Ok((result?, values))
    }
}
