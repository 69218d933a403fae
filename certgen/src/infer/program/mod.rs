//! What is known of a model before it is run: its events as single steps, its branches, and
//! which variables matter where.

mod aliases;
mod branches;
mod variables;

pub use branches::Branch;

use super::{Map, refusal};
use crate::Refusal;
use picert_checker::*;
use picert_frontend::{Conjunct, ModelSource, Span};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

pub type Vars = BTreeSet<Var>;
type Fitted<T> = std::result::Result<T, Refusal>;

/// A step: for any parameters that satisfy the conditions, the assignments at once.
#[derive(Clone, Debug, Default)]
pub struct Action {
    pub params: Vec<Var>,
    pub conditions: Vec<Term>,
    pub assignments: Vec<(Var, Term)>,
}

/// What is known of one event system.
#[derive(Clone, Debug, Default)]
pub struct Part {
    /// Its own number in the order of the text, and those of all that it contains.
    pub extent: Range<usize>,
    /// The innermost branch around it.
    pub branch: Option<usize>,
    /// The loops around it within that branch, outermost first.
    pub loops: Vec<SystemId>,
    /// For an event.
    pub action: Action,
    pub alias: Option<aliases::Alias>,
    /// In a branch: conjuncts over positions and loop tests, which hold just when control is
    /// before it, after it, or at the test of this loop.
    pub before: Vec<Term>,
    pub after: Vec<Term>,
    pub at_test: Vec<Term>,
    pub writes: Vars,
    /// Only of variables that matter.
    pub reads: Vars,
    pub live_before: Vars,
    pub live_after: Vars,
}

pub struct Program {
    pub root: SystemId,
    parts: Vec<Part>,
    /// The systems that the component reaches, in the order of the text.
    pub in_order: Vec<SystemId>,
    pub branches: Vec<Branch>,
    /// The variables that some claim, guard or test depends on, each with its place in assertions.
    pub ranks: Map<Var, usize>,
    /// The variables that can take only a few values.
    pub flags: Vars,
    /// For a position and an alias, the formula that says it has one of the values behind that.
    pub places: Map<(Var, Term), Term>,
}

impl std::ops::Index<SystemId> for Program {
    type Output = Part;

    fn index(&self, id: SystemId) -> &Part {
        &self.parts[id.index()]
    }
}

impl std::ops::IndexMut<SystemId> for Program {
    fn index_mut(&mut self, id: SystemId) -> &mut Part {
        &mut self.parts[id.index()]
    }
}

pub fn children(system: &System) -> Vec<SystemId> {
    match *system {
        System::Event(_) | System::Triggered(_) => vec![],
        System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b) => vec![a, b],
        System::Iter(_, body) => vec![body],
    }
}

pub fn conjuncts(logic: &Logic, formula: Term) -> Vec<Term> {
    match logic.op(formula) {
        Op::And => logic.args(formula).iter().flat_map(|&part| conjuncts(logic, part)).collect(),
        Op::Bool(true) => vec![],
        _ => vec![formula],
    }
}

pub fn state_in(logic: &Logic, terms: impl IntoIterator<Item = Term>) -> Vars {
    let free = terms.into_iter().flat_map(|term| logic.free_vars(term));
    free.copied().filter(|&var| logic.kind(var) == Kind::State).collect()
}

fn not_covered(span: Span, what: &str) -> Refusal {
    let note = "without `infer;` the proof follows the model's relies and loop invariants";
    refusal("shape", span, format!("`infer` does not cover {what}"), note)
}

impl Program {
    pub fn of(logic: &mut Logic, model: &Model, source: &ModelSource) -> Fitted<Program> {
        expect_closed(model, source)?;
        let mut program = Program {
            root: model.components[0].system,
            parts: vec![Part::default(); model.systems.len()],
            in_order: vec![],
            branches: vec![],
            ranks: Map::default(),
            flags: Vars::new(),
            places: Map::default(),
        };
        program.read(logic, model, source, program.root)?;
        program.find_branches(logic, model, source)?;
        program.study_variables(logic, model, source);
        program.find_aliases(logic, model, source)?;
        Ok(program)
    }

    fn read(&mut self, logic: &mut Logic, model: &Model, source: &ModelSource, id: SystemId) -> Fitted<()> {
        let (start, system) = (self.in_order.len(), &model.systems[id.index()]);
        self.in_order.push(id);
        match *system {
            System::Triggered(_) => return Err(not_covered(source.systems[id.index()].span, "`do`")),
            System::Event(event) => self[id].action = action(logic, model, source, event)?,
            _ => {}
        }
        let mut writes: Vars = self[id].action.assignments.iter().map(|assignment| assignment.0).collect();
        for child in children(system) {
            self.read(logic, model, source, child)?;
            writes.extend(&self[child].writes);
        }
        (self[id].extent, self[id].writes) = (start..self.in_order.len(), writes);
        Ok(())
    }

    /// The system and all that it contains.
    pub fn within(&self, id: SystemId) -> &[SystemId] {
        &self.in_order[self[id].extent.clone()]
    }

    pub fn contains(&self, outer: SystemId, inner: SystemId) -> bool {
        self[outer].extent.contains(&self[inner].extent.start)
    }
}

/// The invariants that read one of the variables, by their numbers.
pub fn invariants_over(logic: &Logic, model: &Model, vars: &Vars) -> Vec<usize> {
    let reads =
        |&number: &usize| logic.free_vars(model.invariants[number].1).iter().any(|v| vars.contains(v));
    (0..model.invariants.len()).filter(reads).collect()
}

pub fn terms_of(written: &[Conjunct]) -> impl Iterator<Item = Term> {
    written.iter().map(|conjunct| conjunct.term)
}

fn expect_closed(model: &Model, source: &ModelSource) -> Fitted<()> {
    let (hint, first) = (source.infer.unwrap_or(source.span), &model.components[0]);
    let obstacles = [
        ((model.language != Language::Imp).then_some(hint), "CSimpl"),
        (source.environment, "an environment"),
        (source.components.get(1).map(|second| second.span), "a second component"),
        (first.index.map(|_| source.components[0].span), "a component with an index"),
        (source.guarantee.first().map(|c| c.span).filter(|_| model.guarantee != Term::TRUE), "a `guarantee`"),
    ];
    obstacles
        .into_iter()
        .try_for_each(|(span, what)| span.map_or(Ok(()), |span| Err(not_covered(span, what))))
}

fn action(logic: &mut Logic, model: &Model, source: &ModelSource, id: EventId) -> Fitted<Action> {
    let (event, span) = (&model.events[id.index()], source.events[id.index()].span);
    if !event.atomic {
        return Err(not_covered(span, "an event that is not `atomic`"));
    }
    if event.pre != Term::TRUE || event.post != Term::TRUE {
        return Err(not_covered(span, "an event's `pre` or `post`"));
    }
    let (mut effect, mut pending) = (BTreeMap::new(), vec![event.body]);
    while let Some(command) = pending.pop() {
        let written = &source.commands[command.index()];
        if !written.before.is_empty() || !written.after.is_empty() {
            return Err(not_covered(written.span, "`assert` or `use` in an event"));
        }
        match &model.commands[command.index()] {
            &Command::Seq(first, second) => pending.extend([second, first]),
            Command::Basic(assignments) => {
                let earlier: Vec<(Var, Term)> = effect.clone().into_iter().collect();
                for &(var, value) in assignments {
                    effect.insert(var, logic.substitute(value, &earlier)?);
                }
            }
            _ => return Err(not_covered(written.span, "a statement other than an assignment")),
        }
    }
    let (params, conditions) = (event.params.clone(), conjuncts(logic, event.guard));
    Ok(Action { params, conditions, assignments: effect.into_iter().collect() })
}
