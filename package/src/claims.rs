//! A statement's claims, each under a name that a requirement can cite.

use picert_checker::print::Printer;
use picert_checker::*;

#[derive(Clone, Debug)]
pub struct Claim {
    /// Such as `invariant safe`, `final` or `event worker.add post`.
    pub id: String,
    pub formula: String,
    pub(crate) site: Site,
    /// What it says, over the logical variables in `scope`.
    pub(crate) terms: Vec<Term>,
    pub(crate) scope: Vec<Var>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Site {
    Invariant(usize),
    Guarantee,
    Final,
    Pre(EventId),
    Post(EventId),
    Variant(CommandId),
    NoFault,
}

/// A statement with its own tables alone, so that nothing printed from it depends on a proof.
pub(crate) struct Stated<'a> {
    pub logic: Logic,
    pub model: &'a Model,
    pub outline: Outline,
}

impl<'a> Stated<'a> {
    pub fn new(statement: &'a Statement) -> Result<Stated<'a>> {
        let mut logic = Logic::default();
        logic.load(&statement.tables)?;
        let outline = Outline::of(&logic, &statement.model)?;
        Ok(Stated { logic, model: &statement.model, outline })
    }

    pub fn of(theorem: &'a Theorem) -> Stated<'a> {
        Stated::new(&theorem.certificate().statement).expect("the statement was checked")
    }

    pub fn scope_of(&self, command: CommandId) -> Vec<Var> {
        self.outline.commands[&command].to_vec()
    }

    /// What is taken for granted, as text and as the term that says it.
    pub fn assumptions(&self) -> Vec<(&'static str, String, Term)> {
        let (model, mut printer) = (self.model, Printer::new(&self.logic));
        let plain = model.assumptions.iter().map(|&term| ("assume", term)).chain([("init", model.init)]);
        let mut all: Vec<_> = plain.map(|(word, term)| (word, printer.term(term), term)).collect();
        if let Some(Environment { modifies, relation }) = &model.environment {
            let changed = modifies.iter().map(|&var| printer.var(var)).collect::<Vec<String>>().join(", ");
            all.push(("environment", format!("modifies {changed}: {}", printer.term(*relation)), *relation));
        }
        all
    }

    pub fn claims(&self) -> Vec<Claim> {
        let model = self.model;
        let mut list = List { stated: self, printer: Printer::new(&self.logic), claims: vec![] };
        for (number, (name, term)) in model.invariants.iter().enumerate() {
            list.add(format!("invariant {name}"), Site::Invariant(number), vec![*term], vec![]);
        }
        list.unless_true("guarantee".into(), Site::Guarantee, model.guarantee, vec![]);
        list.unless_true("final".into(), Site::Final, model.final_claim, vec![]);
        for (component, events) in model.components.iter().zip(&self.outline.events) {
            for &id in events {
                let Event { name, pre, post, body, .. } = &model.events[id.index()];
                let owner = format!("event {}.{name}", component.name);
                list.unless_true(format!("{owner} pre"), Site::Pre(id), *pre, self.scope_of(*body));
                list.unless_true(format!("{owner} post"), Site::Post(id), *post, self.scope_of(*body));
                list.variants(&owner, vec![*body]);
            }
            list.variants(&format!("component {}", component.name), triggered(model, component.system));
        }
        for Procedure { name, body, .. } in &model.procedures {
            list.variants(&format!("procedure {name}"), vec![*body]);
        }
        if rules::adapter(model.language).has_exceptions() {
            list.add("no_fault".into(), Site::NoFault, vec![], vec![]);
        }
        list.claims
    }
}

/// The commands that stand in a system outside any event, in the order of the text.
fn triggered(model: &Model, system: SystemId) -> Vec<CommandId> {
    let (mut commands, mut pending) = (vec![], vec![system]);
    while let Some(id) = pending.pop() {
        match model.systems[id.index()] {
            System::Event(_) => {}
            System::Triggered(command) => commands.push(command),
            System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b) => pending.extend([b, a]),
            System::Iter(_, body) => pending.push(body),
        }
    }
    commands
}

struct List<'a> {
    stated: &'a Stated<'a>,
    printer: Printer<'a>,
    claims: Vec<Claim>,
}

impl List<'_> {
    fn add(&mut self, id: String, site: Site, terms: Vec<Term>, scope: Vec<Var>) {
        self.printer.scope.clone_from(&scope);
        let formula = match terms[..] {
            [term] => self.printer.term(term),
            [test, variant] => {
                format!("while {} decreases {}", self.printer.term(test), self.printer.term(variant))
            }
            _ => "no guard faults, no havoc is stuck and no exception leaves an event".into(),
        };
        self.claims.push(Claim { id, formula, site, terms, scope });
    }

    fn unless_true(&mut self, id: String, site: Site, term: Term, scope: Vec<Var>) {
        if term != Term::TRUE {
            self.add(id, site, vec![term], scope);
        }
    }

    /// Loops are numbered within their owner, so that an edit elsewhere renames no claim.
    fn variants(&mut self, owner: &str, mut pending: Vec<CommandId>) {
        let mut number = 0;
        pending.reverse();
        while let Some(id) = pending.pop() {
            let command = &self.stated.model.commands[id.index()];
            if let Command::While { test, variant: Some(variant), .. } = *command {
                number += 1;
                let scope = self.stated.scope_of(id);
                self.add(
                    format!("{owner} decreases {number}"),
                    Site::Variant(id),
                    vec![test, variant],
                    scope,
                );
            }
            pending.extend(command.children().into_iter().rev());
        }
    }
}
