//! Says in the user's words what was not proved.

mod open_goal;
mod wording;

pub use open_goal::OpenGoal;
pub use wording::pointing_at;

use crate::plan::{Plan, Provenance};
use crate::tactic::{Focus, Gap};
use crate::vocabulary::Clause;
use picert_checker::print::Printer;
use picert_checker::*;
use picert_frontend::Diagnostic;
use std::sync::Arc;
use wording::Question;

#[derive(Clone, Debug)]
pub struct Failure {
    pub provenance: Provenance,
    pub diagnostic: Diagnostic,
    /// The innermost part of the user's formula that failed.
    pub conjunct: Option<String>,
    pub open_goal: Option<OpenGoal>,
    weight: Weight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Weight {
    /// It is reported only if nothing else is.
    Symptom,
    Plain,
    /// It explains whatever else fails of the same clause.
    Unstable,
}

impl Failure {
    pub(crate) fn new(provenance: Provenance, diagnostic: Diagnostic) -> Failure {
        Failure { provenance, diagnostic, conjunct: None, open_goal: None, weight: Weight::Plain }
    }

    /// Names the user's conjunct that failed, and the goal that it became.
    pub(crate) fn about(self, logic: &Logic, conjunct: Term, open_goal: OpenGoal) -> Failure {
        Failure { conjunct: Some(brief(logic, logic.literal(conjunct))), open_goal: Some(open_goal), ..self }
    }
}

impl Plan {
    pub(crate) fn failure(&self, obligation: Obligation, logic: &Arc<Logic>, gap: Gap) -> Failure {
        let (origin, provenance) = (obligation.origin, self.provenance(obligation.origin));
        let diagnostic = match gap.focus {
            Some(focus) => Some(self.about_clause(obligation, focus.label)),
            None => self.about_rule(origin),
        };
        let weight = match (gap.focus.map(|focus| focus.label.clause), self.question(origin)) {
            _ if diagnostic.is_none() => Weight::Symptom,
            // An assertion need not be stable by itself: it follows from what is, or it fails anyway.
            (Some(Clause::Assert), Question::Stable) => Weight::Symptom,
            (_, Question::Stable) => Weight::Unstable,
            _ => Weight::Plain,
        };
        let mut diagnostic = diagnostic.unwrap_or_else(|| {
            let message =
                format!("the side condition `{}` of {} is not proved", provenance.premise, provenance.rule);
            Diagnostic::error(provenance.span, message)
                .with_note(format!("the goal was `{}`", brief(logic, gap.goal)))
        });
        // The formula for a variant is the kernel's, not the user's.
        let focus = gap.focus.filter(|focus| focus.label.clause != Clause::Variant);
        let conjunct = focus.map(|focus| written(logic, focus));
        if focus.is_some_and(|focus| focus.part != logic.literal(focus.label.term)) {
            diagnostic.notes.extend(conjunct.iter().map(|part| format!("the part that failed is `{part}`")));
        }
        Failure {
            provenance,
            diagnostic,
            conjunct,
            open_goal: Some(self.open_goal(origin, logic, gap)),
            weight,
        }
    }
}

/// In the order of the text, each once, and without those that only follow from others.
pub(crate) fn tidy(mut failures: Vec<Failure>) -> Vec<Failure> {
    if failures.iter().any(|failure| failure.weight != Weight::Symptom) {
        failures.retain(|failure| failure.weight != Weight::Symptom);
    }
    let place = |failure: &Failure| failure.diagnostic.labels[0].0;
    let unstable: Vec<_> =
        failures.iter().filter(|failure| failure.weight == Weight::Unstable).map(place).collect();
    failures.retain(|failure| failure.weight == Weight::Unstable || !unstable.contains(&place(failure)));
    let key = |failure: &Failure| {
        (failure.diagnostic.labels.clone(), failure.diagnostic.message.clone(), failure.conjunct.clone())
    };
    failures.sort_by_key(key);
    failures.dedup_by_key(|failure| key(failure));
    failures
}

fn written(logic: &Logic, Focus { label, part }: Focus) -> String {
    // The generator added "or nothing changes".
    let whole_guarantee = label.clause == Clause::Guarantee && part.term() == label.term;
    brief(logic, if whole_guarantee { logic.literal(logic.args(label.term)[0]) } else { part })
}

fn brief(logic: &Logic, literal: Literal) -> String {
    const MAX_OPERATORS: u32 = 2000;
    if logic.size(literal.term()) > MAX_OPERATORS {
        return "a formula too long to show".into();
    }
    let (mut printer, args) = (Printer::new(logic), logic.args(literal.term()));
    match (literal.is_positive(), logic.op(literal.term())) {
        (true, _) => printer.term(literal.term()),
        (false, Op::Eq)
            if logic.sort_of(args[0]) != Sort::BOOL && !args.iter().any(|&arg| *logic.op(arg) == Op::Ite) =>
        {
            format!("{} != {}", printer.term(args[0]), printer.term(args[1]))
        }
        (false, _) => format!("!({})", printer.term(literal.term())),
    }
}
