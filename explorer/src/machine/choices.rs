//! The steps that choose values: an event's arguments, a `Spec`, and the environment.

use super::picker::Picker;
use super::{Breach, Claim, Doubt, Halt, Machine, Stepped};
use crate::eval::Value;
use crate::program::Relation;
use crate::report::Action;
use crate::solve::Variety;
use picert_checker::{CommandId, EventId, Var};
use picert_frontend::Span;

const OUTCOMES_OF_SPEC: usize = 12;
const WORK_PER_RELATION: u64 = 20_000;

/// The tuples from which a step chooses. Each has been checked against the step's formula.
pub struct Menu {
    tuples: Vec<Value>,
    /// If there are no tuples: whether there certainly are none.
    certain: bool,
}

impl Machine<'_> {
    /// Forgets the menus, which depend on `cuts`.
    pub fn forget_menus(&mut self) {
        (self.menus, self.menu_items) = Default::default();
    }

    /// Chooses from a menu that depends only on `tag` and the variables. `None` if it is empty
    /// for certain.
    fn order(
        &mut self,
        tag: usize,
        reads: impl Iterator<Item = Var>,
        span: Span,
        compose: impl FnOnce(&mut Self) -> Menu,
    ) -> Stepped<Option<Value>> {
        self.scratch.clear();
        self.scratch.extend(reads.map(|var| self.eval.of(var)).chain([Value::at(tag)]));
        self.eval.work += 4;
        let (number, new) = self.menus.intern(&self.scratch);
        if new {
            let menu = compose(self);
            self.menu_items.push(menu);
        }
        match self.menu_items[number] {
            Menu { ref tuples, certain: true } if tuples.is_empty() => Ok(None),
            Menu { ref tuples, .. } if tuples.is_empty() => Err(self.give_up(span, Doubt::NoSuccessor)),
            Menu { ref tuples, .. } => {
                let chosen = self.choose(tuples.len())?;
                Ok(Some(self.menu_items[number].tuples[chosen]))
            }
        }
    }

    pub(super) fn choose_arguments(&mut self, id: EventId) -> Stepped<Value> {
        let (event, span) =
            (&self.program.model.events[id.index()], self.program.source.events[id.index()].span);
        if event.params.is_empty() {
            return if self.test(event.guard, span)? { Ok(Value::EMPTY) } else { Err(Halt::Blocked) };
        }
        let reads =
            self.program.code.logic.free_vars(event.guard).iter().filter(|var| !event.params.contains(var));
        let chosen = self.order(2 * id.index() + 2, reads.copied(), span, |this| {
            let mut picker = Picker::for_event(this.program, &event.name, &this.cuts);
            let tuples = picker.tuples(&mut this.eval, &event.params, event.guard);
            let certain = !picker.undecided;
            if !certain {
                this.give_up(span, Doubt::Step);
            }
            Menu { tuples, certain }
        });
        chosen?.ok_or(Halt::Blocked)
    }

    pub(super) fn spec(&mut self, id: CommandId, span: Span) -> Stepped<()> {
        let possible = self.follow(&self.program.specs[&id], 2 * id.index() + 1, OUTCOMES_OF_SPEC, span)?;
        if possible { Ok(()) } else { Err(Breach::new(Claim::NotStuck, span).into()) }
    }

    pub(super) fn environment_step(&mut self) -> Stepped<()> {
        let (Some(relation), Some(span)) = (&self.program.environment, self.program.source.environment)
        else {
            return Err(Halt::Blocked);
        };
        self.label = super::Label { action: Action::Environment, span: Some(span), ..Default::default() };
        // It may step again at once, so small changes are enough.
        let landmarks = relation.modifies.iter().filter_map(|var| self.program.landmarks.get(var)).flatten();
        self.follow(relation, 0, 1 + 2 * relation.modifies.len() + landmarks.count(), span)?;
        let changed = self.undo.iter().any(|&(var, old)| self.eval.of(var) != old);
        for &var in relation.modifies.iter().filter(|_| changed) {
            self.note_value(var, None);
        }
        if changed { Ok(()) } else { Err(Halt::Blocked) }
    }

    /// Gives the variables new values that satisfy the relation; false if there are none.
    fn follow(&mut self, relation: &Relation, tag: usize, most: usize, span: Span) -> Stepped<bool> {
        let chosen =
            self.order(tag, relation.reads.iter().copied(), span, |this| this.successors(relation, most))?;
        let Some(tuple) = chosen else { return Ok(false) };
        for (position, &var) in relation.modifies.iter().enumerate() {
            self.assign(var, self.eval.store.parts(tuple)[position]);
        }
        Ok(true)
    }

    fn successors(&mut self, Relation { modifies, problem, .. }: &Relation, most: usize) -> Menu {
        let eval = &mut self.eval;
        problem.reset(eval);
        eval.set_all(&problem.outputs, &eval.of_all(modifies));
        let variety =
            Variety { most, work: WORK_PER_RELATION, idle: &[], landmarks: &self.program.landmarks };
        let tuples: Vec<Value> =
            problem.solutions(eval, &variety).iter().map(|values| eval.store.tuple(values)).collect();
        Menu { certain: !tuples.is_empty() || problem.is_impossible(eval), tuples }
    }
}
