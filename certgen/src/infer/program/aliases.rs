//! Positions that mean the same. The events that end the arms of a choice leave their branch at
//! one place, so states that differ only in which of them ran last are one state.

use super::*;

#[derive(Clone, Copy, Debug)]
pub struct Alias {
    /// The last of the events that lead to this place, and the position that it sets.
    pub event: SystemId,
    pub position: Var,
    pub value: Term,
}

fn last_events(model: &Model, id: SystemId, found: &mut Vec<SystemId>) {
    match model.systems[id.index()] {
        System::Event(_) => found.push(id),
        System::Seq(_, second) => last_events(model, second, found),
        System::Choice(left, right) => {
            [left, right].into_iter().for_each(|arm| last_events(model, arm, found))
        }
        System::Triggered(_) | System::Join(..) | System::Iter(..) => {}
    }
}

impl Program {
    pub(super) fn find_aliases(
        &mut self,
        logic: &mut Logic,
        model: &Model,
        source: &ModelSource,
    ) -> Result<()> {
        let mut written: Vec<Term> = model.invariants.iter().map(|named| named.1).collect();
        for &id in &self.in_order {
            written.extend(
                terms_of(&source.systems[id.index()].invariant).chain(self[id].action.conditions.clone()),
            );
            written.extend(self[id].action.assignments.iter().map(|assignment| assignment.1));
            written.extend(if let System::Iter(test, _) = model.systems[id.index()] {
                Some(test)
            } else {
                None
            });
        }
        let read = state_in(logic, written);
        for id in self.in_order.clone() {
            let (System::Choice(..), Some(branch)) = (&model.systems[id.index()], self[id].branch) else {
                continue;
            };
            let (Branch { position, parent, .. }, join) =
                (self.branches[branch], &self[self.outermost_join(branch)]);
            // The exact value must not be needed, nor be carried around outside the branch.
            let is_carried = join.live_after.contains(&position)
                || parent.is_some() && join.live_before.contains(&position);
            if !read.contains(&position) && !is_carried {
                let mut events = vec![];
                last_events(model, id, &mut events);
                events.retain(|&event| {
                    self[event].alias.is_none() && self[event].after.len() == self[id].after.len()
                });
                self.alias(logic, position, &events)?;
            }
        }
        Ok(())
    }

    fn alias(&mut self, logic: &mut Logic, position: Var, events: &[SystemId]) -> Result<()> {
        let places: Vec<Term> =
            events.iter().filter_map(|&event| self[event].after.last().copied()).collect();
        if let [_, .., last] = places[..] {
            let alias = Alias { event: events[events.len() - 1], position, value: logic.args(last)[1] };
            self.places.insert((position, alias.value), logic.or(&places)?);
            events.iter().for_each(|&event| self[event].alias = Some(alias));
        }
        Ok(())
    }
}
