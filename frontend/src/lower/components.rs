//! Components: their locals, contracts and events.

use super::names::{Meaning, Scope, Table, Variable};
use super::procedures::Signature;
use super::statements::Flow;
use super::{At, Lowering, Place};
use crate::diagnostic::{Checked, Diagnostic, fail};
use crate::syntax::{self, Clause, Expr, Item, Param, Routine, clauses_of, declared_clauses};
use crate::{ComponentSource, Contract, EventSource, Severity, Span};
use picert_checker::{Component, Event, EventId, Outline, SystemId, Term, Var};
use std::collections::HashSet;

/// A proof has a side condition for each pair of them.
const MAX_COMPONENTS: usize = 2500;

/// In its tables, `None` stands for a declaration that has an error.
pub struct ComponentEntry<'a> {
    pub syntax: &'a syntax::Component,
    pub index: Option<Var>,
    /// Binds the index, and the locals that hide a global.
    pub scope: Scope<'a>,
    pub locals: Table<Option<Var>>,
    pub events: Table<Option<EventId>>,
    pub inlines: Table<&'a Routine>,
    pub procedures: Table<Option<Signature>>,
    pub scheduled: Option<Term>,
}

impl ComponentEntry<'_> {
    fn is_broken(&self) -> bool {
        self.syntax.index.is_some() && self.index.is_none()
    }
}

fn locals(component: &syntax::Component) -> impl Iterator<Item = &Param> {
    let groups = component.members.iter().filter_map(|member| match member {
        Item::Variables(locals) => Some(locals),
        _ => None,
    });
    groups.flatten()
}

impl<'a> Lowering<'a> {
    /// Declares all locals, so that claims and other components can read them.
    pub fn declare_components(&mut self, items: &'a [Item]) {
        let mut names = Table::default();
        for item in items {
            let Item::Component(syntax) = item else { continue };
            if self.components.len() == MAX_COMPONENTS {
                let message = format!(
                    "a model may have at most {MAX_COMPONENTS} components; give one an index instead"
                );
                self.attempt(|_| fail::<()>(syntax.name.span, message));
                break;
            }
            self.attempt(|_| names.declare(&syntax.name, ()));
            let bound = self.attempt(|this| this.bind(syntax.index.as_slice(), &Scope::default()));
            let (index, scope) = bound.unwrap_or_default();
            let mut table = Table::default();
            for Param { name, .. } in locals(syntax) {
                self.attempt(|_| {
                    super::names::expect_distinct(
                        syntax.index.iter().map(|index| &index.name).chain([name]),
                    )?;
                    table.declare(name, None)
                });
            }
            self.source.components.push(ComponentSource { span: syntax.span, ..Default::default() });
            self.components.push(ComponentEntry {
                syntax,
                index: index.first().copied(),
                scope,
                locals: table,
                events: Table::default(),
                inlines: Table::default(),
                procedures: Table::default(),
                scheduled: None,
            });
        }
        for number in 0..self.components.len() {
            for local in locals(self.components[number].syntax) {
                self.attempt(|this| this.add_local(number, local));
            }
        }
    }

    fn add_local(&mut self, owner: usize, Param { name, ty }: &'a Param) -> Checked<()> {
        let sort = self.sort(ty)?;
        let entry = &self.components[owner];
        if entry.is_broken() || entry.locals.get(&name.text) != Some(&None) {
            return Ok(());
        }
        let clashes = self.is_shared_name(name);
        let full_name =
            if clashes { format!("{}${}", entry.syntax.name.text, name.text) } else { name.text.clone() };
        let var = self.add_state(&full_name, sort, Some(owner), name.span)?;
        self.components[owner].locals.set(name, Some(var));
        if self.globals.get(&name.text).is_some() {
            let entry = &mut self.components[owner];
            entry.scope = entry.scope.with(name, Meaning::Variable(Variable { var, owner: Some(owner) }));
            let (local, component) = (&name.text, &entry.syntax.name.text);
            let warning = Diagnostic::error(name.span, format!("this local hides the global `{local}`"))
                .with_note(format!("`{local}` is the local inside `{component}`, and the global elsewhere"));
            self.source.warnings.push(Diagnostic { severity: Severity::Warning, ..warning });
        }
        Ok(())
    }

    /// The component whose members are being lowered.
    pub fn own(&mut self) -> &mut ComponentEntry<'a> {
        &mut self.components[self.component.expect("statements stand in components")]
    }

    pub fn lower_component(&mut self, number: usize) {
        if self.components[number].is_broken() {
            return;
        }
        self.component = Some(number);
        let (syntax, index, scope) = (self.own().syntax, self.own().index, &self.own().scope.clone());
        let members = syntax.members.as_slice();
        let condition = self.conjuncts(&syntax.condition, Place::constants("`where`"), scope);
        let condition = self.conjunction(&condition);
        let contract = self.contract(|clause| declared_clauses(members, clause).collect(), scope);
        let scheduled =
            self.conjuncts(declared_clauses(members, Clause::Scheduled), Place::state("`scheduled`"), scope);
        self.own().scheduled = (!scheduled.is_empty()).then(|| self.conjunction(&scheduled));

        for member in members {
            if let Item::Inline(inline) = member {
                self.attempt(|this| this.own().inlines.declare(&inline.name, inline));
            }
        }
        self.procedures(members);
        for member in members {
            if let Item::Event(event) = member {
                let id = self.attempt(|this| this.event(event, number, scope));
                self.attempt(|this| this.own().events.declare(&event.name, id));
            }
        }
        if let Some(system) = self.attempt(|this| this.run(syntax, &contract)) {
            self.model.components.push(Component {
                name: syntax.name.text.clone(),
                index,
                condition,
                system,
            });
        }
        self.source.components[number].contract = contract;
        self.component = None;
    }

    /// A forgotten event would let the proof pass without it.
    pub fn warn_of_idle_events(&mut self, outline: &Outline) {
        let run: HashSet<&EventId> = outline.events.iter().flatten().collect();
        for (id, (event, source)) in (0..).map(EventId).zip(self.model.events.iter().zip(&self.source.events))
        {
            if !run.contains(&id) {
                let warning =
                    Diagnostic::error(source.span, format!("the event `{}` is never run", event.name))
                        .with_note("nothing is proved of an event that `run` does not name");
                self.source.warnings.push(Diagnostic { severity: Severity::Warning, ..warning });
            }
        }
    }

    pub fn contract(&mut self, written: impl Fn(Clause) -> Vec<&'a Expr>, scope: &Scope<'a>) -> Contract {
        let guar = written(Clause::Guar);
        Contract {
            pre: self.conjuncts(written(Clause::Pre), Place::state("`pre`"), scope),
            rely: self.conjuncts(written(Clause::Rely), Place::step("`rely`"), scope),
            guar: (!guar.is_empty()).then(|| self.conjuncts(guar, Place::step("`guar`"), scope)),
            post: self.conjuncts(written(Clause::Post), Place::state("`post`"), scope),
        }
    }

    fn run(&mut self, component: &'a syntax::Component, contract: &Contract) -> Checked<SystemId> {
        let mut runs = component.members.iter().filter_map(|member| match member {
            Item::Run(span, systems) => Some((*span, systems)),
            _ => None,
        });
        match (runs.next(), runs.next()) {
            (Some((_, systems)), None) => self.whole_run(systems, &contract.pre),
            (_, Some((second, _))) => fail(second, "a component has only one `run`"),
            (None, _) => {
                Diagnostic::error(component.name.span, format!("`{}` has no `run`", component.name.text))
                    .with_note("say which events it runs, as in `run { loop { step; } }`")
                    .fail()
            }
        }
    }

    /// `scheduled && test`, in a component that has the clause.
    pub fn when_scheduled(&mut self, test: Term, span: Span) -> Checked<Term> {
        match self.own().scheduled {
            Some(scheduled) if test == Term::TRUE => Ok(scheduled),
            Some(scheduled) => self.logic.and(&[scheduled, test]).at(span),
            None => Ok(test),
        }
    }

    fn event(&mut self, event: &'a Routine, component: usize, outer: &Scope<'a>) -> Checked<EventId> {
        let Routine { name, span, atomic, clauses, .. } = event;
        let (params, scope) = self.bind(&event.params, outer)?;
        let barred = Meaning::Barred("is a parameter, which an event's `pre` may not mention; use `when`");
        let before =
            event.params.iter().fold(outer.clone(), |scope, param| scope.with(&param.name, barred.clone()));
        let guard = self.conjuncts(clauses_of(clauses, Clause::When), Place::state("a guard"), &scope);
        let pre = self.conjuncts(clauses_of(clauses, Clause::Pre), Place::state("an event's `pre`"), &before);
        let post =
            self.conjuncts(clauses_of(clauses, Clause::Post), Place::state("an event's `post`"), &scope);
        let guard = self.conjunction(&guard);
        let lowered = Event {
            name: name.text.clone(),
            atomic: *atomic,
            params,
            guard: self.when_scheduled(guard, *span)?,
            pre: self.conjunction(&pre),
            post: self.conjunction(&post),
            body: self.event_body(&event.body, *span, Flow::event(*atomic), &scope)?,
        };
        self.model.events.push(lowered);
        self.source.events.push(EventSource { span: *span, component, pre, post });
        Ok(EventId(self.model.events.len() as u32 - 1))
    }
}
