//! Definitions. Each is lowered before its callers, and takes the state it reads as parameters.

use super::names::{Global, Scope, unique_name};
use super::{At, Lowering, Place, recursion};
use crate::diagnostic::{Checked, Diagnostic, Failure};
use crate::syntax::{Definition, Expr};
use crate::{RejectionKind, Span};
use picert_checker::{Def, Kind, Op, Term, Var};
use std::collections::HashSet;

pub struct DefinitionEntry<'a> {
    syntax: &'a Definition,
    progress: Progress,
    /// Where its body calls itself.
    own_calls: Vec<Span>,
}

#[derive(Clone)]
enum Progress {
    Waiting,
    /// The state that the body reads is not yet known, so this term stands for its own calls.
    Probing(Vec<Var>, Term),
    /// The parameters that the user wrote, and the state variables that follow them.
    Declared(Def, Vec<Var>, Vec<Var>),
    Broken,
}

fn may_not_terminate<T>(error: Diagnostic) -> Checked<T> {
    Err(Failure::New(RejectionKind::NonTerminating, Box::new(error)))
}

impl<'a> Lowering<'a> {
    pub fn declare_definition(&mut self, syntax: &'a Definition) -> Checked<()> {
        self.globals.declare(&syntax.name, Global::Definition(self.definitions.len()))?;
        self.definitions.push(DefinitionEntry { syntax, progress: Progress::Waiting, own_calls: vec![] });
        Ok(())
    }

    pub fn definition_names(&self) -> impl Iterator<Item = &str> {
        self.definitions.iter().map(|entry| entry.syntax.name.text.as_str())
    }

    pub fn define_once(&mut self, number: usize) {
        if matches!(self.definitions[number].progress, Progress::Waiting) {
            self.defining.push(number);
            if self.attempt(|this| this.define(number)).is_none() {
                self.definitions[number].progress = Progress::Broken;
            }
            self.defining.pop();
        }
    }

    fn define(&mut self, number: usize) -> Checked<()> {
        let syntax = self.definitions[number].syntax;
        let (name, span) = (&syntax.name.text, syntax.name.span);
        let place =
            if syntax.constant { Place::constants("a constant") } else { Place::step("a definition") };
        let (params, scope) = self.bind(&syntax.params, &Scope::default())?;
        let result = self.sort(&syntax.result)?;
        let lower_body =
            |this: &mut Self| this.within(place, |this| this.check(&syntax.body, result, &scope));

        let unknown = self.logical(name, result, span)?;
        self.definitions[number].progress =
            Progress::Probing(params.clone(), self.logic.var(unknown).at(span)?);
        let mut body = lower_body(self)?;
        let reads = self.free_of_kind(body, &[Kind::State, Kind::Next]);
        let copies = self.state_parameters(&reads, &params, span)?;
        let def = self.logic.declare(name, &[params.as_slice(), &copies].concat(), result).at(span)?;
        self.definitions[number].progress = Progress::Declared(def, params.clone(), reads.clone());

        if let Some(&call) = self.definitions[number].own_calls.first() {
            body = lower_body(self)?;
            let shaped = recursion::normalise(&mut self.logic, def, &params, body, &self.source.triggers);
            let Some(shaped) = shaped.at(span)? else {
                return may_not_terminate(
                    Diagnostic::error(call, format!("the definition of `{name}` may not terminate"))
                        .with_note("for one parameter `k: int`, each of its own calls must pass `k - 1`")
                        .with_note("and be reached only when `k > 0`, as in `if k <= 0 then .. else ..`"),
                );
            };
            body = shaped;
        }
        let body = self.logic.rename(body, &reads, &copies).at(span)?;
        self.source.opaque.extend(syntax.opaque.then_some(def));
        self.logic.define(def, body).at(span)
    }

    /// Logical variables to stand for these state variables, named apart from `params`.
    pub fn state_parameters(&mut self, reads: &[Var], params: &[Var], span: Span) -> Checked<Vec<Var>> {
        let mut taken: HashSet<String> = params.iter().map(|&param| self.var_name(param).into()).collect();
        let copy = |&var: &Var| {
            let suffix = if self.logic.kind(var) == Kind::Next { "$next" } else { "" };
            let name = unique_name(&format!("{}{suffix}", self.var_name(var)), &mut taken);
            self.logical(&name, self.logic.var_sort(var), span)
        };
        reads.iter().map(copy).collect()
    }

    pub fn call_definition(
        &mut self,
        number: usize,
        args: &'a [Expr],
        span: Span,
        scope: &Scope<'a>,
    ) -> Checked<Term> {
        self.define_once(number);
        let name = &self.definitions[number].syntax.name.text;
        match self.defining.last() {
            Some(&caller) if caller == number => self.definitions[number].own_calls.push(span),
            Some(&caller) if self.defining.contains(&number) => {
                let caller = &self.definitions[caller].syntax.name.text;
                return may_not_terminate(
                    Diagnostic::error(
                        span,
                        format!("`{name}` and `{caller}` call each other, so may not terminate"),
                    )
                    .with_note("only a definition's calls of itself can be shown to end"),
                );
            }
            _ => {}
        }
        match self.definitions[number].progress.clone() {
            Progress::Declared(def, params, reads) => {
                let mut operands = self.arguments(name, &params, args, span, scope)?;
                operands.extend(self.state_arguments(name, &reads, span)?);
                self.term(Op::Call(def), &operands, span)
            }
            Progress::Probing(params, unknown) => {
                // The stand-in mentions the arguments, so that the state they read is counted.
                let operands = self.arguments(name, &params, args, span, scope)?;
                operands.iter().try_fold(unknown, |stand_in, &operand| {
                    let mention = self.term(Op::Eq, &[operand, operand], span)?;
                    self.term(Op::Ite, &[mention, stand_in, unknown], span)
                })
            }
            Progress::Waiting | Progress::Broken => Err(Failure::Reported),
        }
    }
}
