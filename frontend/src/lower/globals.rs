//! The top level of a model: its header, variables and claims, and the order of the other work.

use super::names::{Global, Scope, Table};
use super::{At, Lowering, Place};
use crate::diagnostic::{Checked, Diagnostic, Failure, fail};
use crate::syntax::{Clause, Expr, Item, Name, Param, declared_clauses};
use crate::{RejectionKind, Span};
use picert_checker::{Environment, Kind, Language, Outline, Var};

impl<'a> Lowering<'a> {
    pub fn model(&mut self, items: &'a [Item]) {
        if self.attempt(|this| this.language(items)).is_none() {
            return;
        }
        self.attempt(|this| this.header(items));
        self.declare_types(items);
        for item in items {
            match item {
                Item::Constants(params) => params.iter().for_each(|param| self.global(param, Kind::Constant)),
                Item::Variables(params) => params.iter().for_each(|param| self.global(param, Kind::State)),
                Item::Definition(definition) => {
                    self.attempt(|this| this.declare_definition(definition));
                }
                Item::Infer(span) => self.source.infer = self.source.infer.or(Some(*span)),
                Item::Inline(inline) => {
                    self.attempt(|this| this.inlines.declare(&inline.name, inline));
                }
                _ => {}
            }
        }
        self.declare_components(items);
        (0..self.definitions.len()).for_each(|number| self.define_once(number));
        self.lemmas(items);
        self.claims(items);
        self.environment(items);
        (0..self.components.len()).for_each(|number| self.lower_component(number));
        self.witness(items);
        if self.report.is_empty() {
            // What the checker would refuse later, such as its limits on size, is refused now.
            let outline = Outline::of(&self.logic, &self.model).at(self.source.span);
            if let Some(outline) = self.report.recover(outline) {
                self.warn_of_idle_events(&outline);
            }
        }
    }

    fn header(&mut self, items: &[Item]) -> Checked<()> {
        let mut lines = items
            .iter()
            .filter_map(|item| if let Item::Model(name, span) = item { Some((name, *span)) } else { None });
        let Some((name, span)) = lines.next() else {
            return fail(Span::default(), "the file has no `model Name;` line");
        };
        (self.model.name, self.source.span) = (name.text.clone(), span);
        lines.next().map_or(Ok(()), |second| fail(second.1, "a file has only one `model` line"))
    }

    fn language(&mut self, items: &[Item]) -> Checked<()> {
        let mut chosen: Option<&Name> = None;
        for item in items {
            let Item::Language(name) = item else { continue };
            let language = match name.text.to_ascii_lowercase().as_str() {
                "imp" => Language::Imp,
                "csimpl" => Language::CSimpl,
                _ => {
                    let error = Diagnostic::error(
                        name.span,
                        format!("the language `{}` is not available", name.text),
                    );
                    let error = error.with_note("the languages are `imp` and `csimpl`");
                    return Err(Failure::New(RejectionKind::Unavailable, Box::new(error)));
                }
            };
            if let Some(earlier) = chosen.filter(|_| language != self.model.language) {
                let error = Diagnostic::error(name.span, "a model has only one language");
                return error.with_label(earlier.span, "it was chosen here").fail();
            }
            (self.model.language, chosen) = (language, Some(name));
        }
        Ok(())
    }

    fn global(&mut self, Param { name, ty }: &Param, kind: Kind) {
        self.attempt(|this| {
            this.globals.declare(name, Global::Broken)?;
            let sort = this.sort(ty)?;
            let var = this.logic.add_var(&name.text, sort, kind).at(name.span)?;
            let value = this.logic.var(var).at(name.span)?;
            this.globals
                .set(name, if kind == Kind::State { Global::State(var) } else { Global::Value(value) });
            Ok(())
        });
    }

    fn claims(&mut self, items: &'a [Item]) {
        let scope = &Scope::default();
        for assumption in declared_clauses(items, Clause::Assume) {
            let term =
                self.attempt(|this| this.formula(assumption, Place::constants("an assumption"), scope));
            self.model.assumptions.extend(term);
            self.source.assumptions.push(assumption.span);
        }
        let mut claim = |clause, place| {
            let conjuncts = self.conjuncts(declared_clauses(items, clause), place, scope);
            (self.conjunction(&conjuncts), conjuncts)
        };
        let init = claim(Clause::Init, Place::state("`init`"));
        let guarantee = claim(Clause::Guarantee, Place::step("`guarantee`"));
        (self.model.final_claim, self.source.final_claim) = claim(Clause::Final, Place::state("`final`"));
        (self.model.init, self.source.init) = init;
        (self.model.guarantee, self.source.guarantee) = guarantee;

        let mut names = Table::default();
        for item in items {
            let Item::Invariant(name, formula) = item else { continue };
            self.attempt(|_| names.declare(name, ()));
            let conjuncts = self.conjuncts([formula], Place::state("an invariant"), scope);
            let term = self.conjunction(&conjuncts);
            self.model.invariants.push((name.text.clone(), term));
            self.source.invariants.push(conjuncts);
        }
    }

    fn environment(&mut self, items: &'a [Item]) {
        let (mut modifies, mut relations) = (vec![], vec![]);
        for item in items {
            let Item::Environment(span, targets, relation) = item else { continue };
            self.source.environment.get_or_insert(*span);
            for target in targets {
                let var = self.attempt(|this| this.shared_variable(target));
                modifies.extend(var.filter(|var| !modifies.contains(var)));
            }
            relations.extend(relation);
        }
        let conjuncts = self.conjuncts(relations, Place::step("`environment`"), &Scope::default());
        let relation = self.conjunction(&conjuncts);
        self.model.environment = self.source.environment.map(|_| Environment { modifies, relation });
    }

    fn shared_variable(&self, target: &'a Expr) -> Checked<Var> {
        match self.variable(target, &Scope::default())? {
            Some(variable) if variable.owner.is_none() => Ok(variable.var),
            Some(_) => fail(target.span, "the environment cannot modify a component's local"),
            None => fail(target.span, "`modifies` lists whole state variables"),
        }
    }
}
