//! Visits the states of one instance, in slices of work.
//!
//! The plain search is breadth-first over the semantics as it stands, so its traces are shortest.
//! The reduced search reaches deeper. It takes quiet steps at once, takes two states for one if
//! they differ only in dead private locals, and puts off steps that advance a counter. It still
//! runs real steps on real states, so what it finds is real.

use crate::eval::{Rows, Value};
use crate::machine::{Breach, ControlId, Halt, Machine, State, Stepped};
use std::collections::VecDeque;

/// A loop of quiet steps is cut after this many.
pub const MAX_QUIET_STEPS: usize = 200;
/// By how many steps the reduced search puts off a counter's change. Each further initial
/// state waits twice as long again.
const DELAY: usize = 6;

/// How a state was first reached: by the `ordinal`th choices of a mover, or as that initial state.
#[derive(Clone, Copy)]
pub struct Link {
    parent: Option<u32>,
    pub mover: u32,
    pub ordinal: u32,
}

/// A path from an initial state, which the first link names.
#[derive(Clone)]
pub struct Path {
    pub links: Vec<Link>,
    pub reduced: bool,
}

/// The tables of the reduced search. A state's key is the number of its shared part, then for
/// each actor the number of its control and live locals.
#[derive(Default)]
struct Reduction {
    parts: Rows,
    /// Each waiting state's number, and its values followed by its key; by cost from now.
    queue: VecDeque<VecDeque<(u32, Box<[Value]>)>>,
    key: Vec<Value>,
    scratch: Vec<Value>,
}

#[derive(Default)]
pub struct Search {
    /// The states, or their keys.
    seen: Rows,
    links: Vec<Link>,
    reduction: Option<Reduction>,
    expanded: usize,
    /// False once the reductions may have hidden a breach of the guarantee.
    pub covers_guarantee: bool,
    /// The first state found in which nobody can move although somebody is unfinished.
    pub blocked: Option<Path>,
    next: State,
}

impl Search {
    pub fn new(reduced: bool) -> Search {
        Search { reduction: reduced.then(Reduction::default), covers_guarantee: true, ..Search::default() }
    }

    pub fn states(&self) -> usize {
        self.seen.len()
    }

    pub fn is_complete(&self) -> bool {
        self.expanded > 0 && self.expanded == self.states()
    }

    /// For the plain search: all paths of this many steps have been checked.
    pub fn depth(&self) -> usize {
        let front = self.links.get(self.expanded).or(self.links.last());
        front.map_or(0, |&link| self.path(link).links.len() - 1)
    }

    fn path(&self, last: Link) -> Path {
        let mut links: Vec<Link> =
            std::iter::successors(Some(last), |link| link.parent.map(|parent| self.links[parent as usize]))
                .collect();
        links.reverse();
        Path { links, reduced: self.reduction.is_some() }
    }

    /// Goes on until the machine's work reaches `work`, or there are this many states.
    pub fn run(
        &mut self,
        machine: &mut Machine,
        starts: &[State],
        work: u64,
        states: usize,
    ) -> Result<(), (Breach, Path)> {
        let unvisited = if self.links.is_empty() { starts } else { &[] };
        for (start, ordinal) in unvisited.iter().zip(0..) {
            machine.load(start);
            self.next.clone_from(start);
            let link = Link { parent: None, mover: 0, ordinal };
            self.arrive(machine, None, link).map_err(|breach| (breach, self.path(link)))?;
        }
        let mut state = vec![];
        while machine.eval.work < work && self.states() < states && !self.is_complete() {
            state.clear();
            let number = match &mut self.reduction {
                Some(reduction) => reduction.pop(&mut state),
                None => {
                    state.extend_from_slice(self.seen.get(self.expanded));
                    self.expanded as u32
                }
            };
            self.expand(machine, &state, number)?;
            self.expanded += 1;
        }
        Ok(())
    }

    /// In the reduced search, `entry` is the state followed by its key.
    fn expand(&mut self, machine: &mut Machine, entry: &[Value], number: u32) -> Result<(), (Breach, Path)> {
        let state = &entry[..machine.width() + machine.actors.len()];
        let mut may_move = false;
        machine.load(state);
        for mover in 0..machine.movers() {
            for ordinal in 0.. {
                let link = Link { parent: Some(number), mover: mover as u32, ordinal };
                let stepped =
                    machine.step(state, mover).and_then(|control| self.hurry(machine, mover, control));
                may_move |= !matches!(stepped, Err(Halt::Blocked));
                let arrived = match stepped {
                    Ok(control) => {
                        machine.unload(state, mover, control, &mut self.next);
                        self.arrive(machine, Some(entry), link)
                    }
                    Err(Halt::Breach(breach)) => Err(breach),
                    Err(Halt::Blocked | Halt::Undecided) => Ok(()),
                };
                arrived.map_err(|breach| (breach, self.path(link)))?;
                if !machine.next_choices(ordinal) {
                    break;
                }
            }
        }
        if !may_move && self.blocked.is_none() && machine.has_all_actors && !machine.has_finished(state) {
            self.blocked = Some(self.path(self.links[number as usize]));
        }
        Ok(())
    }

    fn hurry(&self, machine: &mut Machine, mover: usize, mut control: ControlId) -> Stepped {
        if self.reduction.is_some() && mover < machine.actors.len() {
            for _ in 0..MAX_QUIET_STEPS {
                let Some(next) = machine.quiet_step(mover, control)? else { break };
                control = next;
            }
        }
        Ok(control)
    }

    /// Records and checks `self.next`, whose values the machine holds, unless it is known.
    fn arrive(&mut self, machine: &mut Machine, parent: Option<&[Value]>, link: Link) -> Result<(), Breach> {
        machine.eval.work += 12 + self.next.len() as u64 / 4;
        let (key, is_shared_part_new) = match &mut self.reduction {
            Some(reduction) => {
                let new = reduction.find_key(machine, &self.next, parent, link.mover as usize);
                (&reduction.key, new)
            }
            None => (&self.next, true),
        };
        let (number, new) = self.seen.intern(key);
        if !new {
            return Ok(());
        }
        machine.eval.work += 20 + self.next.len() as u64;
        self.links.push(link);
        if let Some(reduction) = &mut self.reduction {
            let counts = |before: &[Value]| {
                let code = &machine.program.code;
                machine
                    .program
                    .counters
                    .iter()
                    .any(|&var| before[code.slot(var)] != self.next[code.slot(var)])
            };
            let delay = parent
                .map_or(2 * DELAY * link.ordinal as usize, |before| 1 + DELAY * usize::from(counts(before)));
            reduction.push(number as u32, &self.next, delay);
            if is_shared_part_new && self.covers_guarantee {
                self.covers_guarantee = machine.guarantee_allows_quiet_steps(&self.next);
            }
        }
        if is_shared_part_new {
            machine.check_invariants(parent)?;
        }
        machine.check_final(&self.next)
    }
}

impl Reduction {
    /// Sets `key` for `state`. Returns whether no state had this shared part before.
    fn find_key(
        &mut self,
        machine: &mut Machine,
        state: &[Value],
        parent: Option<&[Value]>,
        mover: usize,
    ) -> bool {
        let (code, privacy) = (&machine.program.code, &machine.program.privacy);
        self.key.clear();
        match parent {
            Some(entry) => self.key.extend_from_slice(&entry[state.len()..]),
            None => self.key.resize(1 + machine.actors.len(), Value::ZERO),
        }
        self.scratch.clear();
        self.scratch.push(Value::ZERO);
        self.scratch.extend(privacy.shared.iter().map(|&var| state[code.slot(var)]));
        let (shared, new) = self.parts.intern(&self.scratch);
        self.key[0] = Value::at(shared);
        for actor in (0..machine.actors.len()).filter(|&actor| parent.is_none() || actor == mover) {
            self.scratch.clear();
            self.scratch.extend([Value::ONE, state[machine.width() + actor]]);
            machine.live_locals(state, actor, &mut self.scratch);
            self.key[1 + actor] = Value::at(self.parts.intern(&self.scratch).0);
        }
        new
    }

    fn push(&mut self, number: u32, state: &[Value], delay: usize) {
        if self.queue.len() <= delay {
            self.queue.resize_with(delay + 1, VecDeque::new);
        }
        self.queue[delay].push_back((number, [state, &self.key].concat().into()));
    }

    fn pop(&mut self, entry: &mut Vec<Value>) -> u32 {
        loop {
            if let Some((number, values)) = self.queue[0].pop_front() {
                entry.extend_from_slice(&values);
                return number;
            }
            self.queue.pop_front();
        }
    }
}
