//! All activities in one list, each before those within it.

use crate::process::{Activity, ActivityKind, Process, Scope};
use std::ops::Range;

/// How an activity lies within its parent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Position {
    Plain,
    Loop,
    EventHandler,
    CompensationHandler,
    FaultOrTerminationHandler,
}

pub struct Entry<'a> {
    pub activity: &'a Activity,
    /// Absent directly within the process.
    pub parent: Option<usize>,
    pub position: Position,
    /// This entry and those within it.
    pub extent: Range<usize>,
}

pub struct Outline<'a> {
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Outline<'a> {
    pub fn of(process: &'a Process) -> Outline<'a> {
        let mut outline = Outline { entries: vec![] };
        outline.add_scope(&process.root, None);
        outline
    }

    fn add_scope(&mut self, scope: &'a Scope, parent: Option<usize>) {
        let catches = scope.catches.iter().map(|catch| &catch.body).chain(scope.catch_all.as_deref());
        for handler in catches.chain(scope.termination_handler.as_deref()) {
            self.add(handler, parent, Position::FaultOrTerminationHandler);
        }
        if let Some(handler) = &scope.compensation_handler {
            self.add(handler, parent, Position::CompensationHandler);
        }
        for handler in
            scope.on_events.iter().map(|on| &on.scope).chain(scope.on_alarms.iter().map(|on| &on.scope))
        {
            self.add(handler, parent, Position::EventHandler);
        }
        self.add(&scope.body, parent, Position::Plain);
    }

    fn add(&mut self, activity: &'a Activity, parent: Option<usize>, position: Position) {
        let index = self.entries.len();
        self.entries.push(Entry { activity, parent, position, extent: index..index });
        if let Some(scope) = activity.as_scope() {
            self.add_scope(scope, Some(index));
        } else {
            let repeats = matches!(
                activity.kind,
                ActivityKind::While { .. } | ActivityKind::RepeatUntil { .. } | ActivityKind::ForEach(_)
            );
            for child in activity.children() {
                self.add(child, Some(index), if repeats { Position::Loop } else { Position::Plain });
            }
        }
        self.entries[index].extent.end = self.entries.len();
    }

    /// An entry, its parent, and so on.
    pub fn outwards(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&index| self.entries[index].parent)
    }
}

/// In a graph of what must happen before what, the node for the start of an entry's activity.
pub fn start(index: usize) -> usize {
    2 * index
}

pub fn end(index: usize) -> usize {
    2 * index + 1
}
