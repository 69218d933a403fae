//! Finds the locals that nobody but their instance can see, and where they are live.
//!
//! A local is private if only its own instance's code and contracts mention it, and no invariant,
//! `final` or environment does. The guarantee is left aside; the search accounts for it.

use super::{own_terms, parts_of};
use crate::solve::inlined;
use picert_checker::{Command, CommandId, Kind, Logic, Model, Op, Result, System, SystemId, Term, Var};
use picert_frontend::{Conjunct, Elaborated};
use rustc_hash::{FxHashMap, FxHashSet};

/// A set of positions among the private locals of one component.
pub type Locals = u128;

/// What a piece of code does to its instance's private locals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effect {
    /// May be read before they are written.
    pub uses: Locals,
    /// Written whenever the code ends normally.
    pub kills: Locals,
}

impl Effect {
    pub const NEVER_ENDS: Effect = Effect { uses: 0, kills: Locals::MAX };

    pub fn reading(uses: Locals) -> Effect {
        Effect { uses, kills: 0 }
    }

    pub fn then(self, next: Effect) -> Effect {
        Effect { uses: self.uses | next.uses & !self.kills, kills: self.kills | next.kills }
    }

    pub fn or(self, other: Effect) -> Effect {
        Effect { uses: self.uses | other.uses, kills: self.kills & other.kills }
    }

    pub fn beside(self, other: Effect) -> Effect {
        Effect { uses: self.uses | other.uses, kills: self.kills | other.kills }
    }
}

#[derive(Default)]
pub struct Privacy {
    /// The private locals of each component.
    pub locals: Vec<Vec<Var>>,
    /// All other state variables.
    pub shared: Vec<Var>,
    pub commands: Vec<Effect>,
    pub systems: Vec<Effect>,
    /// What is read when each event ends, and when each procedure does.
    pub event_ends: Vec<Locals>,
    pub procedure_ends: Vec<Locals>,
    /// Whether the first step of each command, and of each system, is fixed by private locals
    /// and changes nothing else. It may still have to wait for a shared condition.
    pub quiet_commands: Vec<bool>,
    pub quiet_systems: Vec<bool>,
}

/// The state that some terms read.
#[derive(Clone, Copy, Default)]
struct Reads {
    locals: Locals,
    shared: bool,
}

impl std::ops::BitOrAssign for Reads {
    fn bitor_assign(&mut self, other: Reads) {
        self.locals |= other.locals;
        self.shared |= other.shared;
    }
}

struct Reader<'r> {
    logic: &'r mut Logic,
    index: Option<Var>,
    /// The locals taken to be private.
    own: &'r [Var],
    /// Variables met other than as the instance's own copy of one of those.
    exposed: &'r mut FxHashSet<Var>,
    known: FxHashMap<Term, Reads>,
}

impl Reader<'_> {
    fn bit(&self, var: Var) -> Option<Locals> {
        self.own.iter().position(|&local| local == var).map(|position| 1 << position)
    }

    /// The local whose own cell `term` gets or puts.
    fn own_cell(&self, term: Term) -> Option<Var> {
        let args = self.logic.args(term);
        let (Op::Get | Op::Put, Op::Var(var)) = (self.logic.op(term), self.logic.op(*args.first()?)) else {
            return None;
        };
        (*self.logic.op(args[1]) == Op::Var(self.index?) && self.own.contains(var)).then_some(*var)
    }

    fn variable(&mut self, var: Var) -> Reads {
        let state = if self.logic.kind(var) == Kind::Next { Var(var.0 - 1) } else { var };
        match self.bit(state).filter(|_| self.index.is_none()) {
            Some(locals) => Reads { locals, shared: false },
            None if self.logic.kind(state) == Kind::State => {
                self.exposed.insert(state);
                Reads { locals: 0, shared: true }
            }
            None => Reads::default(),
        }
    }

    fn term(&mut self, term: Term) -> Reads {
        if let Some(&reads) = self.known.get(&term) {
            return reads;
        }
        let passes_local = |&arg: &Term| matches!(self.logic.op(arg), Op::Var(var) if self.own.contains(var));
        let reads = match (self.logic.op(term), self.own_cell(term)) {
            (&Op::Var(var), _) => self.variable(var),
            (Op::Get, Some(local)) => Reads { locals: self.bit(local).unwrap_or(0), shared: false },
            _ if self.known.len() < 1 << 16 && self.logic.args(term).iter().any(passes_local) => {
                let parts = inlined(self.logic, term)
                    .map_or_else(|| self.logic.args(term).to_vec(), |body| vec![body]);
                self.terms(parts)
            }
            _ => self.terms(self.logic.args(term).to_vec()),
        };
        self.known.insert(term, reads);
        reads
    }

    fn terms(&mut self, terms: impl IntoIterator<Item = Term>) -> Reads {
        let mut reads = Reads::default();
        terms.into_iter().for_each(|term| reads |= self.term(term));
        reads
    }

    /// What the command's own step touches, and the locals that it overwrites.
    fn command(&mut self, command: &Command) -> (Reads, Locals) {
        let (mut reads, mut writes) = (Reads::default(), 0);
        match command {
            Command::Basic(assignments) => {
                for &(var, value) in assignments {
                    let value = match self.bit(var) {
                        Some(_) if self.index.is_none() => value,
                        Some(_) if self.own_cell(value) == Some(var) && *self.logic.op(value) == Op::Put => {
                            self.logic.args(value)[2]
                        }
                        _ => {
                            reads |= self.variable(var);
                            value
                        }
                    };
                    reads |= self.term(value);
                    writes |= self.bit(var).unwrap_or(0);
                }
            }
            Command::Spec(vars, relation) => {
                vars.iter().for_each(|&var| reads |= self.variable(var));
                reads |= self.term(*relation);
                reads.shared = true;
            }
            _ => reads = self.terms(own_terms(command)),
        }
        (reads, writes)
    }
}

impl Privacy {
    /// `observed` are further formulas that must keep their truth values.
    pub fn new(logic: &mut Logic, elaborated: &Elaborated, observed: &[Term]) -> Result<Privacy> {
        let model = &elaborated.model;
        let mut exposed: FxHashSet<Var> =
            model.environment.iter().flat_map(|env| env.modifies.clone()).collect();
        let claims = model.invariants.iter().map(|invariant| invariant.1).chain([model.final_claim]);
        let claims =
            claims.chain(model.environment.as_ref().map(|env| env.relation)).chain(observed.iter().copied());
        Reader { logic, index: None, own: &[], exposed: &mut exposed, known: FxHashMap::default() }
            .terms(claims);
        // The first round only finds out what is exposed.
        let mut privacy = Privacy::default();
        for _ in 0..2 {
            let hidden = |locals: &[Var]| {
                locals
                    .iter()
                    .copied()
                    .filter(|var| !exposed.contains(var))
                    .take(Locals::BITS as usize)
                    .collect()
            };
            let locals: Vec<Vec<Var>> =
                elaborated.source.components.iter().map(|source| hidden(&source.locals)).collect();
            privacy = Privacy::blank(model, logic, locals.clone());
            for (component, own) in model.components.iter().zip(&locals) {
                let known = FxHashMap::default();
                let mut reader = Reader { logic, index: component.index, own, exposed: &mut exposed, known };
                privacy.add(elaborated, &mut reader, component.system)?;
            }
        }
        Ok(privacy)
    }

    fn blank(model: &Model, logic: &Logic, locals: Vec<Vec<Var>>) -> Privacy {
        let mut shared = logic.vars_of_kind(Kind::State);
        shared.retain(|var| !locals.iter().any(|own| own.contains(var)));
        Privacy {
            locals,
            shared,
            commands: vec![Effect::NEVER_ENDS; model.commands.len()],
            systems: vec![Effect::NEVER_ENDS; model.systems.len()],
            event_ends: vec![0; model.events.len()],
            procedure_ends: vec![0; model.procedures.len()],
            quiet_commands: vec![false; model.commands.len()],
            quiet_systems: vec![false; model.systems.len()],
        }
    }

    fn add(&mut self, elaborated: &Elaborated, reader: &mut Reader, root: SystemId) -> Result<()> {
        let model = &elaborated.model;
        let (systems, commands) = parts_of(model, root);
        let mut steps = FxHashMap::default();
        for &id in &commands {
            let (mut reads, kills) = reader.command(&model.commands[id.index()]);
            if let Command::Call(procedure, _) = model.commands[id.index()] {
                let source = &elaborated.source.procedures[procedure.index()];
                let (names, vars): (Vec<Var>, Vec<Var>) =
                    source.old.iter().map(|old| (old.name, old.of)).unzip();
                let ends: Vec<&Conjunct> = source.post.iter().chain(source.throws.iter().flatten()).collect();
                let ends = ends.iter().map(|end| reader.logic.rename(end.term, &names, &vars));
                let ends = ends.collect::<Result<Vec<Term>>>()?;
                let at_end = reader.terms(ends);
                self.procedure_ends[procedure.index()] = at_end.locals;
                reads |= reader.terms(source.pre.iter().map(|pre| pre.term));
                if !names.is_empty() {
                    reads |= at_end;
                }
            }
            steps.insert(id, (reads, kills));
        }
        // Procedures may be recursive, so effects grow to a fixed point.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &id in commands.iter().rev() {
                let (reads, kills) = steps[&id];
                let effect = Effect { uses: reads.locals, kills }.then(self.after_first_step(model, id));
                changed |= std::mem::replace(&mut self.commands[id.index()], effect) != effect;
            }
        }
        for &id in &commands {
            self.quiet_commands[id.index()] = match model.commands[id.index()] {
                Command::Await(_, body) => is_quiet_throughout(model, &steps, body),
                _ => !steps[&id].0.shared,
            };
        }
        for &id in systems.iter().rev() {
            (self.systems[id.index()], self.quiet_systems[id.index()]) =
                self.system(model, reader, &steps, id);
        }
        Ok(())
    }

    fn after_first_step(&self, model: &Model, id: CommandId) -> Effect {
        let of = |part: CommandId| self.commands[part.index()];
        match model.commands[id.index()] {
            Command::Basic(_) | Command::Skip | Command::Spec(..) => Effect::default(),
            Command::Throw => Effect::NEVER_ENDS,
            Command::Seq(first, second) => of(first).then(of(second)),
            Command::Cond(_, a, b) | Command::Catch(a, b) => of(a).or(of(b)),
            Command::While { body, .. } => Effect::reading(of(body).uses),
            Command::Await(_, body) | Command::DynCom(_, body) | Command::Guard(_, _, body) => of(body),
            Command::Call(called, _) => of(model.procedures[called.index()].body)
                .beside(Effect::reading(self.procedure_ends[called.index()])),
        }
    }

    fn system(&mut self, model: &Model, reader: &mut Reader, steps: &Steps, id: SystemId) -> (Effect, bool) {
        let of = |part: SystemId| self.systems[part.index()];
        match model.systems[id.index()] {
            System::Event(number) => {
                let event = &model.events[number.index()];
                let (start, end) =
                    (reader.terms([event.guard, event.pre]).locals, reader.term(event.post).locals);
                self.event_ends[number.index()] = end;
                let quiet = event.params.is_empty()
                    && event.pre == Term::TRUE
                    && (!event.atomic || is_quiet_throughout(model, steps, event.body));
                (
                    Effect::reading(start).then(self.commands[event.body.index()]).then(Effect::reading(end)),
                    quiet,
                )
            }
            System::Triggered(body) => (self.commands[body.index()], false),
            System::Seq(first, second) => (of(first).then(of(second)), false),
            System::Choice(left, right) => (of(left).or(of(right)), false),
            System::Join(left, right) => (of(left).beside(of(right)), false),
            System::Iter(test, body) => {
                let reads = reader.term(test);
                (Effect::reading(reads.locals | of(body).uses), !reads.shared)
            }
        }
    }
}

type Steps = FxHashMap<CommandId, (Reads, Locals)>;

fn is_quiet_throughout(model: &Model, steps: &Steps, id: CommandId) -> bool {
    let parts = model.commands[id.index()].children();
    !steps[&id].0.shared && parts.into_iter().all(|part| is_quiet_throughout(model, steps, part))
}
