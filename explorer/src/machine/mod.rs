//! One instance of a model, and its steps.
//!
//! A step is a deterministic function of the state and a sequence of choices. The search runs it
//! once for each sequence, and a trace needs only the sequence's ordinal.

mod choices;
mod claims;
mod control;
mod picker;
mod programs;
mod systems;

pub use claims::{Breach, Claim};
pub use control::{ControlId, DONE};

use crate::eval::{Evaluator, Rows, Value};
use crate::program::{Program, index_of_local};
use crate::report::Action;
use control::Controls;
use picert_checker::{EventId, Sort, SortDecl, Term, Var};
use picert_frontend::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Choices in a loop of an atomic block multiply.
const MAX_CHOICES: u32 = 4096;

/// The values of the state variables, then each actor's control.
pub type State = Vec<Value>;

/// An instance of a component.
#[derive(Clone, Copy)]
pub struct Actor {
    pub component: usize,
    pub index: Value,
}

/// Why a sequence of choices gives no step.
#[derive(Clone, Debug)]
pub enum Halt {
    Blocked,
    /// There may be a step, but it cannot be worked out.
    Undecided,
    Breach(Breach),
}

pub type Stepped<T = ControlId> = Result<T, Halt>;

/// What could not be decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    Claim,
    Step,
    LongAtomic,
    DeepCalls,
    NoSuccessor,
    ManyChoices,
}

/// What the last step did.
#[derive(Clone, Copy, Default)]
pub struct Label {
    pub action: Action,
    pub span: Option<Span>,
    /// With the tuple of its arguments.
    pub event: Option<(EventId, Value)>,
    /// It ended an event or procedure that has a postcondition.
    pub observed: bool,
}

/// What the steps so far have shown.
#[derive(Default)]
pub struct Findings {
    pub doubts: BTreeSet<(Span, Doubt)>,
    /// Events, with the tuples of their arguments.
    pub fired: FxHashSet<(EventId, Value)>,
    /// Values of variables that hold enums; of a local, its cells.
    pub taken: FxHashSet<(Var, Value)>,
    pub finished: bool,
}

pub struct Machine<'a> {
    pub program: &'a Program<'a>,
    pub eval: Evaluator<'a>,
    pub actors: Vec<Actor>,
    /// False if some instances are left out, which then never finish.
    pub has_all_actors: bool,
    pub controls: Controls<'a>,
    pub label: Label,
    pub findings: Findings,
    /// For each parameter, the integers at which its comparisons turn.
    pub cuts: FxHashMap<Var, Vec<Value>>,
    /// The values that assignments have replaced since the state was loaded.
    pub undo: Vec<(Var, Value)>,
    /// The choices of this run: which was taken, and of how many.
    choices: Vec<(usize, usize)>,
    choices_made: usize,
    menus: Rows,
    menu_items: Vec<choices::Menu>,
    /// For each state variable that holds enums, whether it is a local with a cell per instance.
    tracked: Vec<Option<bool>>,
    scratch: Vec<Value>,
    atomic_steps: usize,
}

impl<'a> Machine<'a> {
    /// The evaluator holds the constants. Of a component with very many instances, `crowd` run.
    pub fn new(program: &'a Program<'a>, mut eval: Evaluator<'a>, crowd: usize) -> Machine<'a> {
        eval.remembers = true;
        let (actors, has_all_actors) = picker::actors(program, &mut eval, crowd);
        let track = |&var: &Var| {
            holds_enums(program, program.code.logic.var_sort(var))
                .then(|| index_of_local(program.elaborated, var).is_some())
        };
        Machine {
            program,
            eval,
            actors,
            has_all_actors,
            controls: Controls::new(program),
            label: Label::default(),
            findings: Findings::default(),
            cuts: FxHashMap::default(),
            undo: vec![],
            choices: vec![],
            choices_made: 0,
            menus: Rows::default(),
            menu_items: vec![],
            tracked: program.code.state.iter().map(track).collect(),
            scratch: vec![],
            atomic_steps: 0,
        }
    }

    /// The number of state variables.
    pub fn width(&self) -> usize {
        self.program.code.state.len()
    }

    /// The number of actors, and one more if there is an environment. It comes last.
    pub fn movers(&self) -> usize {
        self.actors.len() + usize::from(self.program.environment.is_some())
    }

    /// The state in which the variables have these values and no actor has started.
    pub fn start(&mut self, values: &[Value]) -> State {
        let systems = self.actors.iter().map(|actor| self.program.model.components[actor.component].system);
        let controls = systems.map(|system| Value::at(self.controls.system(system).0 as usize));
        values.iter().copied().chain(controls).collect()
    }

    pub fn control(&self, state: &[Value], actor: usize) -> ControlId {
        ControlId(state[self.width() + actor].index() as u32)
    }

    pub fn load(&mut self, state: &[Value]) {
        let width = self.width();
        self.eval.env[..width].copy_from_slice(&state[..width]);
        self.undo.clear();
        self.choices.clear();
    }

    /// Writes into `next` the state after a step from `state` that left the mover this control.
    pub fn unload(&self, state: &[Value], mover: usize, control: ControlId, next: &mut State) {
        let width = self.width();
        next.clear();
        next.extend_from_slice(&self.eval.env[..width]);
        next.extend_from_slice(&state[width..]);
        if let Some(cell) = next.get_mut(width + mover) {
            *cell = Value::at(control.0 as usize);
        }
    }

    /// The mover's step from the loaded state under the present choices, with all its checks.
    pub fn step(&mut self, state: &[Value], mover: usize) -> Stepped {
        self.choices_made = 0;
        if mover == self.actors.len() {
            return self.environment_step().map(|()| DONE);
        }
        let control = self.actor_step(mover, self.control(state, mover))?;
        self.check_guarantee(state)?;
        Ok(control)
    }

    fn actor_step(&mut self, actor: usize, control: ControlId) -> Stepped {
        let Actor { component, index } = self.actors[actor];
        if let Some(var) = self.program.model.components[component].index {
            self.eval.set(var, index);
        }
        (self.label, self.atomic_steps) = (Label::default(), 0);
        let start = self.undo.len();
        let control = self.advance(control).and_then(|rest| self.check_depth(rest))?;
        for position in start..self.undo.len() {
            self.note_value(self.undo[position].0, Some(index));
        }
        Ok(control)
    }

    /// Takes the actor's next step if it is quiet and enabled. Nobody can tell when such a step
    /// happens, so taking it at once loses no violation.
    pub fn quiet_step(&mut self, actor: usize, control: ControlId) -> Stepped<Option<ControlId>> {
        if control == DONE || !self.controls.facts(control).quiet {
            return Ok(None);
        }
        let start = self.undo.len();
        match self.actor_step(actor, control) {
            Err(Halt::Breach(breach)) => Err(Halt::Breach(breach)),
            Ok(control) if !self.label.observed => Ok(Some(control)),
            _ => {
                self.roll_back(start);
                Ok(None)
            }
        }
    }

    /// The actor's private locals that it may still read.
    pub fn live(&self, state: &[Value], actor: usize) -> impl Iterator<Item = Var> + use<'a> {
        let live = self.controls.facts(self.control(state, actor)).effect.uses;
        let locals = self.program.privacy.locals[self.actors[actor].component].iter().zip(0..);
        locals.filter(move |(_, position)| live >> position & 1 == 1).map(|(&var, _): (&Var, u32)| var)
    }

    /// Appends the actor's own values of those locals.
    pub fn live_locals(&mut self, state: &[Value], actor: usize, values: &mut Vec<Value>) {
        let Actor { component, index } = self.actors[actor];
        let has_cells = self.program.model.components[component].index.is_some();
        for var in self.live(state, actor) {
            let whole = state[self.program.code.slot(var)];
            let cell = has_cells.then(|| self.eval.attempt(|eval| eval.get(whole, index))).flatten();
            values.push(cell.unwrap_or(whole));
        }
    }

    fn roll_back(&mut self, to: usize) {
        for (var, value) in self.undo.drain(to..).rev() {
            self.eval.set(var, value);
        }
    }

    /// Restores the loaded state and moves on from the `ordinal`th sequence of choices to the
    /// next, if there is one.
    pub fn next_choices(&mut self, ordinal: u32) -> bool {
        self.roll_back(0);
        self.choices.truncate(self.choices_made);
        if ordinal >= MAX_CHOICES {
            self.choices.clear();
            self.give_up(self.label.span.unwrap_or(self.program.source.span), Doubt::ManyChoices);
        }
        while let Some((taken, count)) = self.choices.pop() {
            if taken + 1 < count {
                self.choices.push((taken + 1, count));
                return true;
            }
        }
        false
    }

    fn choose(&mut self, count: usize) -> Stepped<usize> {
        if count <= 1 {
            return if count == 0 { Err(Halt::Blocked) } else { Ok(0) };
        }
        if self.choices_made == self.choices.len() {
            self.choices.push((0, count));
        }
        self.choices_made += 1;
        Ok(self.choices[self.choices_made - 1].0)
    }

    fn assign(&mut self, var: Var, value: Value) {
        self.undo.push((var, self.eval.of(var)));
        self.eval.set(var, value);
    }

    /// Records the variable's present value; of a local, the cell at `index`.
    pub fn note_value(&mut self, var: Var, index: Option<Value>) {
        let value = self.eval.of(var);
        let value = match self.tracked[self.program.code.slot(var)] {
            Some(true) => index.and_then(|index| self.eval.attempt(|eval| eval.get(value, index))),
            Some(false) => Some(value),
            None => None,
        };
        self.findings.taken.extend(value.map(|value| (var, value)));
    }

    fn give_up(&mut self, span: Span, doubt: Doubt) -> Halt {
        self.findings.doubts.insert((span, doubt));
        Halt::Undecided
    }

    #[inline]
    fn value(&mut self, term: Term, span: Span) -> Stepped<Value> {
        self.eval.value(term).ok_or_else(|| self.give_up(span, Doubt::Step))
    }

    #[inline]
    fn test(&mut self, formula: Term, span: Span) -> Stepped<bool> {
        Ok(self.value(formula, span)? == Value::TRUE)
    }
}

fn holds_enums(program: &Program, sort: Sort) -> bool {
    match program.code.logic.sort_decl(sort) {
        SortDecl::Enum(..) => true,
        SortDecl::Record(_, fields) => fields.iter().any(|field| holds_enums(program, field.1)),
        SortDecl::Option(part) | SortDecl::List(part) | SortDecl::Map(_, part) => holds_enums(program, *part),
        _ => false,
    }
}
