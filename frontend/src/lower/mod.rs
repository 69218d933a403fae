//! From the syntax tree to the checker's terms and commands, checking names and types on the way.

mod assignments;
mod calls;
mod commands;
mod components;
mod csimpl;
mod definitions;
mod expressions;
mod frames;
mod globals;
mod hints;
mod inlines;
mod names;
mod procedures;
mod recursion;
mod statements;
mod systems;
mod types;
mod witness;

use crate::diagnostic::{Checked, Diagnostic, Failure, Report, fail};
use crate::syntax::{Item, Name, Routine};
use crate::{ModelSource, OldValue, Span};
use names::Table;
use picert_checker::{Kind, Language, Logic, Model, Op, Sort, Term, Var};
use std::collections::HashSet;

/// Bounds the recursion through expressions, statements, definitions and inlines together.
const MAX_DESCENT: usize = 4000;
/// Bounds the expressions and statements lowered, each expansion of an inline counted anew.
const MAX_WORK: usize = 2_000_000;
/// Bounds a formula written out in full, which `let` and inlines can make exponential.
const MAX_TERM_SIZE: u32 = 1_000_000;

/// Nothing, if the report has errors.
pub fn lower(items: &[Item], report: &mut Report) -> Option<(Logic, Model, ModelSource)> {
    let mut lowering = Lowering::new(report);
    lowering.model(items);
    let Lowering { logic, model, source, report, .. } = lowering;
    report.is_empty().then_some((logic, model, source))
}

struct Lowering<'a> {
    logic: Logic,
    model: Model,
    source: ModelSource,
    report: &'a mut Report,

    types: Table<types::TypeEntry<'a>>,
    globals: Table<names::Global>,
    definitions: Vec<definitions::DefinitionEntry<'a>>,
    lemmas: Table<Option<hints::LemmaEntry>>,
    inlines: Table<&'a Routine>,
    components: Vec<components::ComponentEntry<'a>>,
    hidden: frames::HiddenVariables,
    /// The names with a `$` that are taken.
    made_up_names: HashSet<String>,
    command_depths: Vec<commands::Depth>,
    system_depths: Vec<commands::Depth>,
    /// Whether each `choose` of the present `run` becomes a balanced tree.
    balance_choices: bool,

    place: Place,
    /// The component whose members are being lowered.
    component: Option<usize>,
    /// The definitions whose bodies are being lowered, outermost first.
    defining: Vec<usize>,
    /// The inlines being expanded and their calls, outermost first.
    expanding: Vec<&'a Name>,
    /// One list for each enclosing procedure or loop.
    old_values: Vec<Vec<OldValue>>,
    /// What `result` stands for, in a procedure's `post`.
    result: Option<Term>,
    descent: usize,
    work: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reads {
    Constants,
    State,
    /// The states before and after a step.
    Step,
}

/// What an expression may mention where it stands.
#[derive(Clone, Copy)]
struct Place {
    /// For messages, such as "an invariant".
    what: &'static str,
    reads: Reads,
    old: bool,
}

impl Place {
    const CODE: Place = Place::state("a statement");
    const HINT: Place = Place::with_old("a hint");

    const fn constants(what: &'static str) -> Place {
        Place { what, reads: Reads::Constants, old: false }
    }

    const fn state(what: &'static str) -> Place {
        Place { what, reads: Reads::State, old: false }
    }

    const fn step(what: &'static str) -> Place {
        Place { what, reads: Reads::Step, old: false }
    }

    const fn with_old(what: &'static str) -> Place {
        Place { what, reads: Reads::State, old: true }
    }
}

/// Gives the checker's own refusals, such as its limits, a position.
trait At<T> {
    fn at(self, span: Span) -> Checked<T>;
}

impl<T> At<T> for picert_checker::Result<T> {
    fn at(self, span: Span) -> Checked<T> {
        self.or_else(|error| fail(span, error.message))
    }
}

impl<'a> Lowering<'a> {
    fn new(report: &'a mut Report) -> Self {
        let model = Model {
            name: String::new(),
            language: Language::Imp,
            assumptions: vec![],
            init: Term::TRUE,
            environment: None,
            invariants: vec![],
            guarantee: Term::TRUE,
            final_claim: Term::TRUE,
            commands: vec![],
            procedures: vec![],
            events: vec![],
            systems: vec![],
            components: vec![],
        };
        Lowering {
            logic: Logic::default(),
            model,
            source: ModelSource::default(),
            report,
            types: Table::default(),
            globals: Table::default(),
            definitions: vec![],
            lemmas: Table::default(),
            inlines: Table::default(),
            components: vec![],
            hidden: Default::default(),
            made_up_names: HashSet::new(),
            command_depths: vec![],
            system_depths: vec![],
            balance_choices: false,
            place: Place::CODE,
            component: None,
            defining: vec![],
            expanding: vec![],
            old_values: vec![],
            result: None,
            descent: 0,
            work: 0,
        }
    }

    /// Reports a failure, so that the next piece can be checked too.
    fn attempt<T>(&mut self, piece: impl FnOnce(&mut Self) -> Checked<T>) -> Option<T> {
        let mut result = piece(self);
        if let (Err(Failure::New(_, error)), Some(call)) = (&mut result, self.expanding.first()) {
            error.labels.push((call.span, format!("in this use of `{}`", call.text)));
        }
        self.report.recover(result)
    }

    fn within<T>(&mut self, place: Place, piece: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.place, place);
        let result = piece(self);
        self.place = outer;
        result
    }

    /// One level of recursion, within the bounds on depth and total work.
    fn descend<T>(&mut self, span: Span, piece: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.work += 1;
        if self.work == MAX_WORK {
            return fail(span, format!("the model expands to more than {MAX_WORK} operators and statements"));
        }
        if self.work > MAX_WORK || self.report.is_full() {
            return Err(Failure::Reported);
        }
        if self.descent >= MAX_DESCENT {
            return fail(
                span,
                format!("definitions, types or inlines unfold deeper than {MAX_DESCENT} here"),
            );
        }
        self.descent += 1;
        let result = piece(self);
        self.descent -= 1;
        result
    }

    fn term(&mut self, op: Op, args: &[Term], span: Span) -> Checked<Term> {
        let term = self.logic.term(op, args).at(span)?;
        if self.logic.size(term) > MAX_TERM_SIZE {
            return Diagnostic::error(
                span,
                format!("written out, this has more than {MAX_TERM_SIZE} operators"),
            )
            .with_note("`let` and the arguments of an inline are copied at each use; a `def` is not")
            .fail();
        }
        Ok(term)
    }

    fn logical(&mut self, name: &str, sort: Sort, span: Span) -> Checked<Var> {
        self.logic.add_var(name, sort, Kind::Logical).at(span)
    }

    fn var_name(&self, var: Var) -> &str {
        &self.logic.vars()[var.index()].name
    }

    /// The term's free variables of these kinds, in the order of their declaration.
    fn free_of_kind(&self, term: Term, kinds: &[Kind]) -> Vec<Var> {
        self.logic
            .free_vars(term)
            .iter()
            .copied()
            .filter(|&var| kinds.contains(&self.logic.kind(var)))
            .collect()
    }
}

/// "1 argument", "2 arguments".
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
