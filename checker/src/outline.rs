//! Checks that a model is well formed, and records what is in scope where.

use crate::error::lookup;
use crate::logic::{check_name, check_names};
use crate::rules::adapter;
use crate::*;
use std::collections::{HashMap, HashSet};

/// How deeply commands and systems may nest. The second part of a `Seq` does not count.
const MAX_NESTING: u32 = 250;
/// How many operators, commands and parts of sorts the statement may have when written out.
const MAX_SIZE: u64 = 1 << 21;
/// Bounds that size times the length of the longest name, and so the text.
const MAX_TEXT: u64 = 1 << 26;
/// Printing looks each variable up among the bound ones. So many of those count a term once more.
const BOUND_PER_COUNT: usize = 1024;
/// So many levels of indentation count like one operator.
const LEVELS_PER_COUNT: u32 = 16;

/// The commands, systems and events that components and procedures reach. Others mean nothing.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    /// The logical variables bound around each command and system.
    pub commands: HashMap<CommandId, Vec<Var>>,
    pub systems: HashMap<SystemId, Vec<Var>>,
    /// The events of each component.
    pub events: Vec<Vec<EventId>>,
}

struct Walk<'a> {
    logic: &'a Logic,
    model: &'a Model,
    outline: Outline,
    /// The events of the present component.
    events: HashSet<EventId>,
    size: u64,
    longest_name: usize,
}

impl Outline {
    pub fn of(logic: &Logic, model: &Model) -> Result<Outline> {
        let (outline, events, longest_name) =
            (Outline::default(), HashSet::new(), longest_name(logic, model));
        let mut walk = Walk { logic, model, outline, events, size: 0, longest_name };
        walk.names()?;
        walk.claims()?;
        for procedure in &model.procedures {
            let scope = walk.bind(&[], &procedure.params)?;
            walk.command(procedure.body, &scope, 0, false)?;
            let calls_at_once = matches!(model.commands[procedure.body.index()], Command::Call(..));
            require!(!calls_at_once, Rule, "the body of `{}` is a bare call", procedure.name);
        }
        require!(!model.components.is_empty(), Rule, "the model has no component");
        for component in &model.components {
            let scope = walk.bind(&[], component.index.as_slice())?;
            walk.term(component.condition, Sort::BOOL, &[], &scope)?;
            walk.outline.events.push(vec![]);
            walk.events.clear();
            walk.system(component.system, &scope, 0)?;
            check_names(
                walk.outline.events.last().into_iter().flatten().map(|e| &model.events[e.index()].name),
            )?;
        }
        Ok(walk.outline)
    }
}

/// Among the names that can be printed many times.
fn longest_name(logic: &Logic, model: &Model) -> usize {
    let mut names: Vec<&String> = logic.vars().iter().map(|var| &var.name).collect();
    names.extend(logic.definitions().iter().map(|definition| &definition.name));
    names.extend(model.procedures.iter().map(|procedure| &procedure.name));
    names.extend(model.events.iter().map(|event| &event.name));
    for sort in logic.sorts() {
        match sort {
            SortDecl::Declared(name) => names.push(name),
            SortDecl::Enum(name, variants) => names.extend(variants.iter().chain([name])),
            SortDecl::Record(name, fields) => names.extend(fields.iter().map(|field| &field.0).chain([name])),
            _ => {}
        }
    }
    names.into_iter().map(|name| name.len()).max().unwrap_or(0)
}

impl Walk<'_> {
    fn names(&self) -> Result<()> {
        let globals = self.logic.vars().iter().filter(|var| matches!(var.kind, Kind::Constant | Kind::State));
        let mut values: Vec<&String> = globals.map(|var| &var.name).collect();
        values.extend(self.logic.definitions().iter().map(|definition| &definition.name));
        let mut sorts = vec![];
        for sort in self.logic.sorts() {
            if let SortDecl::Declared(name) | SortDecl::Enum(name, _) | SortDecl::Record(name, _) = sort {
                sorts.push(name);
            }
            if let SortDecl::Enum(_, variants) = sort {
                values.extend(variants);
            }
        }
        check_name(&self.model.name)?;
        check_names(values)?;
        check_names(sorts)?;
        check_names(self.model.invariants.iter().map(|invariant| &invariant.0))?;
        check_names(self.model.procedures.iter().map(|procedure| &procedure.name))?;
        check_names(self.model.components.iter().map(|component| &component.name))
    }

    fn claims(&mut self) -> Result<()> {
        let Model { assumptions, init, environment, invariants, guarantee, final_claim, .. } = self.model;
        let logic = self.logic;
        (0..logic.sorts().len() as u32)
            .try_for_each(|sort| self.count(logic.sort_size(Sort(sort)) as usize))?;
        self.count_sorts(&[Kind::Constant, Kind::State].map(|kind| logic.vars_of_kind(kind)).concat())?;
        for definition in logic.definitions() {
            self.count_sorts(&definition.params)?;
            self.count_lookups(definition.params.len(), definition.params.len())?;
            self.count(logic.sort_size(definition.result) as usize)?;
            self.term(definition.body, definition.result, &[], &definition.params)?;
        }
        for &assumption in assumptions {
            self.term(assumption, Sort::BOOL, &[], &[])?;
        }
        for &assertion in [init, final_claim].into_iter().chain(invariants.iter().map(|named| &named.1)) {
            self.test(assertion, &[])?;
        }
        if let Some(Environment { modifies, relation }) = environment {
            self.logic.expect_distinct(modifies, Kind::State)?;
            self.term(*relation, Sort::BOOL, &[Kind::State, Kind::Next], &[])?;
        }
        self.term(*guarantee, Sort::BOOL, &[Kind::State, Kind::Next], &[])
    }

    fn count(&mut self, size: usize) -> Result<()> {
        self.size = self.size.saturating_add(size as u64);
        let printable = self.size <= MAX_SIZE && self.size * self.longest_name as u64 <= MAX_TEXT;
        require!(printable, Limit, "the statement is too large to print");
        Ok(())
    }

    fn count_lookups(&mut self, lookups: usize, bound: usize) -> Result<()> {
        self.count(lookups.saturating_mul(bound / BOUND_PER_COUNT))
    }

    fn count_line(&mut self, scope: &[Var], depth: u32) -> Result<()> {
        self.count(1 + scope.len() + (depth / LEVELS_PER_COUNT) as usize)
    }

    fn count_sorts(&mut self, vars: &[Var]) -> Result<()> {
        vars.iter().try_for_each(|&var| self.count(self.logic.sort_size(self.logic.var_sort(var)) as usize))
    }

    fn term(&mut self, term: Term, sort: Sort, kinds: &[Kind], scope: &[Var]) -> Result<()> {
        self.logic.expect(term, sort, &[kinds, &[Kind::Logical]].concat())?;
        let size = self.logic.size(term) as usize;
        self.count(size)?;
        let bound = self.logic.subterms(term).into_iter().map(|part| self.logic.op(part).binders().len());
        self.count_lookups(size, scope.len() + bound.sum::<usize>())?;
        self.logic.expect_bound(term, scope)
    }

    fn test(&mut self, term: Term, scope: &[Var]) -> Result<()> {
        self.term(term, Sort::BOOL, &[Kind::State], scope)
    }

    fn values(&mut self, bindings: &[(Var, Term)], kind: Kind, scope: &[Var]) -> Result<Vec<Var>> {
        let vars: Vec<Var> = bindings.iter().map(|binding| binding.0).collect();
        self.logic.expect_distinct(&vars, kind)?;
        for &(var, value) in bindings {
            self.term(value, self.logic.var_sort(var), &[Kind::State], scope)?;
        }
        Ok(vars)
    }

    fn bind(&mut self, scope: &[Var], vars: &[Var]) -> Result<Vec<Var>> {
        let inner = [scope, vars].concat();
        require!(inner.len() <= MAX_NESTING as usize, Limit, "too many parameters are in scope");
        self.logic.expect_distinct(&inner, Kind::Logical)?;
        self.count_sorts(vars).map(|()| inner)
    }

    fn system(&mut self, mut id: SystemId, scope: &[Var], depth: u32) -> Result<()> {
        require!(depth <= MAX_NESTING, Limit, "systems nest deeper than {MAX_NESTING}");
        loop {
            self.count_line(scope, depth)?;
            let first_visit = self.outline.systems.insert(id, scope.to_vec()).is_none();
            require!(first_visit, Reference, "system {} is used twice", id.0);
            match *lookup(&self.model.systems, id.0, "system")? {
                System::Event(event) => return self.event(event, scope),
                System::Triggered(body) => return self.body(body, scope, false),
                System::Seq(first, second) => {
                    self.system(first, scope, depth + 1)?;
                    id = second;
                }
                System::Choice(left, right) | System::Join(left, right) => {
                    return self
                        .system(left, scope, depth + 1)
                        .and_then(|()| self.system(right, scope, depth + 1));
                }
                System::Iter(test, body) => {
                    return self.test(test, scope).and(self.system(body, scope, depth + 1));
                }
            }
        }
    }

    /// An event of two components is rejected, because its body would be used twice.
    fn event(&mut self, id: EventId, scope: &[Var]) -> Result<()> {
        let event = lookup(&self.model.events, id.0, "event")?;
        if !self.events.insert(id) {
            return Ok(());
        }
        self.outline.events.last_mut().expect("inside a component").push(id);
        let scope = self.bind(scope, &event.params)?;
        for test in [event.guard, event.pre, event.post] {
            self.test(test, &scope)?;
        }
        self.body(event.body, &scope, event.atomic)
    }

    /// A finished operand would make `Seq` and `Iter` stuck, and their rules vacuous.
    fn body(&mut self, id: CommandId, scope: &[Var], atomic: bool) -> Result<()> {
        self.command(id, scope, 0, atomic)?;
        let finished = adapter(self.model.language).is_finished(&self.model.commands[id.index()]);
        require!(!finished, Rule, "an event's body is the finished program");
        Ok(())
    }

    fn command(&mut self, mut id: CommandId, scope: &[Var], depth: u32, atomic: bool) -> Result<()> {
        require!(depth <= MAX_NESTING, Limit, "commands nest deeper than {MAX_NESTING}");
        loop {
            let command = lookup(&self.model.commands, id.0, "command")?;
            self.count_line(scope, depth)?;
            let first_visit = self.outline.commands.insert(id, scope.to_vec()).is_none();
            require!(first_visit, Reference, "command {} is used twice", id.0);
            let language = adapter(self.model.language);
            require!(language.admits(command), Rule, "command {} is not {}", id.0, language.name());
            let inner = self.operands(command, scope, atomic)?;
            let Command::Seq(first, second) = *command else {
                let atomic = atomic || matches!(command, Command::Await(..));
                return command
                    .children()
                    .into_iter()
                    .try_for_each(|c| self.command(c, &inner, depth + 1, atomic));
            };
            self.command(first, scope, depth + 1, atomic)?;
            id = second;
        }
    }

    /// Checks the command's own terms, and returns the scope of its children.
    fn operands(&mut self, command: &Command, scope: &[Var], atomic: bool) -> Result<Vec<Var>> {
        match command {
            Command::Basic(assignments) => drop(self.values(assignments, Kind::State, scope)?),
            Command::DynCom(bindings, _) => {
                let vars = self.values(bindings, Kind::Logical, scope)?;
                return self.bind(scope, &vars);
            }
            Command::Cond(test, ..) | Command::Await(test, _) => self.test(*test, scope)?,
            Command::Guard(fault, test, _) => check_name(fault).and(self.test(*test, scope))?,
            Command::While { test, variant, .. } => {
                self.test(*test, scope)?;
                variant.iter().try_for_each(|&v| self.term(v, Sort::INT, &[Kind::State], scope))?;
            }
            Command::Spec(vars, relation) => {
                self.count(vars.len())?;
                self.logic.expect_distinct(vars, Kind::State)?;
                self.term(*relation, Sort::BOOL, &[Kind::State, Kind::Next], scope)?;
                let listed: HashSet<Var> = vars.iter().map(|&var| self.logic.next_of(var)).collect();
                let mut primed =
                    self.logic.free_vars(*relation).iter().filter(|&&v| self.logic.kind(v) == Kind::Next);
                require!(
                    primed.all(|next| listed.contains(next)),
                    Scope,
                    "a Spec primes a variable that it does not assign"
                );
            }
            Command::Call(procedure, args) => {
                let Procedure { name, params, .. } =
                    lookup(&self.model.procedures, procedure.0, "procedure")?;
                require!(!atomic, Rule, "a procedure is called inside an atomic step");
                require!(params.len() == args.len(), Sort, "{name:?} takes {} arguments", params.len());
                self.logic.expect_distinct(params, Kind::Logical)?;
                for (&param, &arg) in params.iter().zip(args) {
                    self.term(arg, self.logic.var_sort(param), &[], scope)?;
                }
            }
            Command::Seq(..) | Command::Catch(..) | Command::Skip | Command::Throw => {}
        }
        Ok(scope.to_vec())
    }
}
