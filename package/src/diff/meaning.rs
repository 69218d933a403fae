//! Fingerprints of a statement's parts, which follow calls into definitions and names into types.
//!
//! So a claim that reads the same but rests on an edited definition has changed. The numbering of
//! the tables, the names of bound variables and the brackets of a sequence do not count.

use crate::claims::Stated;
use picert_checker::*;
use sha2::{Digest, Sha256};
use std::fmt::Debug;

pub type Fingerprint = [u8; 32];

pub struct Meanings<'a> {
    stated: &'a Stated<'a>,
    sorts: Vec<Fingerprint>,
    definitions: Vec<Fingerprint>,
}

struct Walk<'a> {
    known: &'a Meanings<'a>,
    scope: Vec<Var>,
    hash: Sha256,
}

impl<'a> Meanings<'a> {
    pub fn new(stated: &'a Stated<'a>) -> Meanings<'a> {
        let mut known = Meanings { stated, sorts: vec![], definitions: vec![] };
        for declaration in stated.logic.sorts() {
            known.sorts.push(known.of(|walk| walk.declaration(declaration)));
        }
        for Definition { name, params, result, body } in stated.logic.definitions() {
            known.definitions.push(known.of(|walk| {
                walk.word(name);
                walk.sort(*result);
                walk.binding(params, |walk| walk.term(*body));
            }));
        }
        known
    }

    fn of(&self, visit: impl FnOnce(&mut Walk)) -> Fingerprint {
        let mut walk = Walk { known: self, scope: vec![], hash: Sha256::new() };
        visit(&mut walk);
        walk.hash.finalize().into()
    }

    /// `states` are state variables that belong to the formula without standing in it.
    pub fn formula(&self, terms: &[Term], scope: &[Var], states: &[Var]) -> Fingerprint {
        self.of(|walk| {
            walk.vars(states);
            walk.binding(scope, |walk| walk.terms(terms));
        })
    }

    /// The parts of the program by name, without the claims that stand in them.
    pub fn program(&self) -> Vec<(String, Fingerprint)> {
        let Stated { logic, model, outline } = self.stated;
        let mut parts = vec![("language".into(), self.of(|walk| walk.word(model.language)))];
        for (word, kind) in [("const", Kind::Constant), ("var", Kind::State)] {
            let named = |var: Var| {
                (format!("{word} {}", logic.vars()[var.index()].name), self.of(|walk| walk.var(var)))
            };
            parts.extend(logic.vars_of_kind(kind).into_iter().map(named));
        }
        for Procedure { name, params, body } in &model.procedures {
            parts.push((
                format!("procedure {name}"),
                self.of(|walk| walk.binding(params, |walk| walk.command(*body))),
            ));
        }
        for (Component { name, index, condition, system }, events) in
            model.components.iter().zip(&outline.events)
        {
            let within = |visit: &dyn Fn(&mut Walk)| self.of(|walk| walk.binding(index.as_slice(), visit));
            let run = within(&|walk| {
                walk.term(*condition);
                walk.system(*system);
            });
            parts.push((format!("component {name}"), run));
            for event in events.iter().map(|id| &model.events[id.index()]) {
                parts.push((format!("event {name}.{}", event.name), within(&|walk| walk.event(event))));
            }
        }
        parts
    }
}

impl Walk<'_> {
    fn word(&mut self, word: impl Debug) {
        self.hash.update(format!("{word:?};"));
    }

    fn sort(&mut self, sort: Sort) {
        self.hash.update(self.known.sorts[sort.index()]);
    }

    fn declaration(&mut self, declaration: &SortDecl) {
        self.word(std::mem::discriminant(declaration));
        match declaration {
            SortDecl::Record(name, fields) => {
                self.word(name);
                for (field, sort) in fields {
                    self.word(field);
                    self.sort(*sort);
                }
            }
            SortDecl::Option(part) | SortDecl::List(part) => self.sort(*part),
            SortDecl::Map(key, value) => [*key, *value].into_iter().for_each(|part| self.sort(part)),
            SortDecl::Bool | SortDecl::Int | SortDecl::Declared(_) | SortDecl::Enum(..) => {
                self.word(declaration)
            }
        }
    }

    fn var(&mut self, var: Var) {
        let VarDecl { name, sort, kind } = &self.known.stated.logic.vars()[var.index()];
        match self.scope.iter().rposition(|&bound| bound == var) {
            Some(position) => self.word(position),
            None => self.word((name, kind)),
        }
        self.sort(*sort);
    }

    fn vars(&mut self, vars: &[Var]) {
        self.word(vars.len());
        vars.iter().for_each(|&var| self.var(var));
    }

    fn binding(&mut self, vars: &[Var], inside: impl FnOnce(&mut Self)) {
        self.scope.extend(vars);
        self.vars(vars);
        inside(self);
        self.scope.truncate(self.scope.len() - vars.len());
    }

    fn terms(&mut self, terms: &[Term]) {
        self.word(terms.len());
        terms.iter().for_each(|&term| self.term(term));
    }

    fn term(&mut self, term: Term) {
        let logic = &self.known.stated.logic;
        let op = logic.op(term);
        self.word(std::mem::discriminant(op));
        self.sort(logic.sort_of(term));
        match op {
            Op::Var(var) => self.var(*var),
            // A definition has no fingerprint yet while it calls itself.
            Op::Call(def) => self.word(self.known.definitions.get(def.index())),
            Op::Variant(_, position) => self.word(position),
            Op::Make(_) | Op::None(_) | Op::Nil(_) | Op::Forall(_) | Op::Exists(_) | Op::Lambda(_) => {}
            plain => self.word(plain),
        }
        self.binding(op.binders(), |walk| walk.terms(logic.args(term)));
    }

    fn event(&mut self, event: &Event) {
        self.word(event.atomic);
        self.binding(&event.params, |walk| {
            walk.term(event.guard);
            walk.command(event.body);
        });
    }

    fn command(&mut self, id: CommandId) {
        let (model, mut pending) = (self.known.stated.model, vec![id]);
        while let Some(id) = pending.pop() {
            match &model.commands[id.index()] {
                Command::Seq(first, second) => pending.extend([second, first]),
                step => self.step(step),
            }
        }
        self.word("end");
    }

    fn step(&mut self, command: &Command) {
        self.word(std::mem::discriminant(command));
        let mut bound = vec![];
        match command {
            Command::Basic(pairs) | Command::DynCom(pairs, _) => {
                let (vars, values): (Vec<Var>, Vec<Term>) = pairs.iter().copied().unzip();
                self.terms(&values);
                if matches!(command, Command::Basic(_)) { self.vars(&vars) } else { bound = vars }
            }
            Command::Cond(test, ..) | Command::While { test, .. } | Command::Await(test, _) => {
                self.term(*test)
            }
            Command::Guard(fault, test, _) => {
                self.word(fault);
                self.term(*test);
            }
            Command::Spec(vars, relation) => {
                self.vars(vars);
                self.term(*relation);
            }
            Command::Call(procedure, args) => {
                self.word(&self.known.stated.model.procedures[procedure.index()].name);
                self.terms(args);
            }
            Command::Seq(..) | Command::Catch(..) | Command::Skip | Command::Throw => {}
        }
        self.binding(&bound, |walk| command.children().into_iter().for_each(|part| walk.command(part)));
    }

    fn system(&mut self, id: SystemId) {
        let (model, mut pending) = (self.known.stated.model, vec![id]);
        while let Some(id) = pending.pop() {
            let system = &model.systems[id.index()];
            if !matches!(system, System::Seq(..)) {
                self.word(std::mem::discriminant(system));
            }
            match *system {
                System::Seq(first, second) => pending.extend([second, first]),
                System::Event(event) => self.word(&model.events[event.index()].name),
                System::Triggered(body) => self.command(body),
                System::Choice(left, right) | System::Join(left, right) => {
                    [left, right].into_iter().for_each(|branch| self.system(branch));
                }
                System::Iter(test, body) => {
                    self.term(test);
                    self.system(body);
                }
            }
        }
        self.word("end");
    }
}
