//! Calls the prover, with more hypotheses and effort each time it fails.

use super::hypotheses::Age;
use super::script::Because;
use super::{Focus, Gap, Tactic};
use crate::vocabulary::Clause;
use num_bigint::BigInt;
use picert_checker::*;
use picert_prover::{Effort, Outcome, Problem, refute};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// How many archives deep an attempt looks.
#[derive(Clone, Copy)]
enum Reach {
    Window,
    LastArchive,
    Everything,
}

/// The oldest hypotheses that each attempt gets, and its effort.
const ATTEMPTS: &[(Reach, Age, Effort)] = &[
    (Reach::Window, Age::Recent, Effort::Quick),
    (Reach::Window, Age::Lemma, Effort::Quick),
    (Reach::Window, Age::Shown, Effort::Quick),
    (Reach::Window, Age::PastInvariants, Effort::Quick),
    (Reach::LastArchive, Age::PastInvariants, Effort::Quick),
    (Reach::Everything, Age::Lemma, Effort::Quick),
    (Reach::Everything, Age::PastInvariants, Effort::Quick),
    (Reach::Everything, Age::Lemma, Effort::Full),
    (Reach::Everything, Age::PastInvariants, Effort::Full),
];

type Values = BTreeMap<Term, BigInt>;
type Answer = std::result::Result<Because, Values>;

impl Tactic<'_> {
    fn givens(&self, wanted: impl Fn(Age) -> bool) -> Vec<Literal> {
        let mut seen = FxHashSet::default();
        let givens = self.known.givens.iter().filter(|&&(given, age)| wanted(age) && !self.is_spent(given));
        givens.map(|given| given.0).filter(|&given| seen.insert(given)).collect()
    }

    pub(super) fn search(&mut self, goal: Literal, focus: Option<Focus>) -> Result<Because> {
        if let Some(near) = self.givens_near(goal)
            && let Ok(because) = self.ask_among(near, goal, Age::Lemma, Effort::Quick)?
        {
            return Ok(because);
        }
        // Most steps satisfy the guarantee itself, and "or nothing changes" only distracts.
        if focus.is_some_and(|focus| focus.label.clause == Clause::Guarantee)
            && *self.logic.op(goal.term()) == Op::Or
            && let Ok(because) = self.ask(self.argument(goal.term(), 0), Age::Lemma, Effort::Quick)?
        {
            return Ok(because.then(self.add(Step::Connective(goal.term(), 0))?));
        }
        let (mut tried, mut values) = (vec![], Values::new());
        // Only frame conditions are likely to follow from the recent hypotheses alone.
        for &(reach, oldest, effort) in &ATTEMPTS[usize::from(focus.is_some())..] {
            match reach {
                Reach::Window => {}
                Reach::LastArchive => drop(self.open_archives()?),
                Reach::Everything => while self.open_archives()? {},
            }
            let attempt = (self.givens(|age| age <= oldest).len(), oldest == Age::PastInvariants, effort);
            if !tried.contains(&attempt) && (effort == Effort::Quick || !self.hurried) {
                tried.push(attempt);
                match self.ask(goal, oldest, effort)? {
                    Ok(because) => return Ok(because),
                    Err(model) => values = model,
                }
            }
        }
        self.gaps.push(Gap { focus, hypotheses: self.givens(|age| age != Age::Lemma), goal, values });
        Ok(Because::default())
    }

    fn ask(&mut self, goal: Literal, oldest: Age, effort: Effort) -> Result<Answer> {
        self.ask_among(self.givens(|age| age <= oldest), goal, oldest, effort)
    }

    fn ask_among(
        &mut self,
        mut givens: Vec<Literal>,
        goal: Literal,
        oldest: Age,
        effort: Effort,
    ) -> Result<Answer> {
        givens.retain(|&given| given != !goal);
        givens.push(!goal);
        let source = self.background.source;
        let mut opaque = self.opaque.to_vec();
        opaque.extend(self.known.archives.iter().map(|archive| archive.1));
        if oldest < Age::PastInvariants {
            opaque.extend(&self.background.vocabulary.invariants);
        }
        let problem =
            Problem { givens: &givens, goals: 1, opaque: &opaque, triggers: &source.triggers, effort };
        match refute(self.logic, &problem) {
            Outcome::Unknown(values) => Ok(Err(values)),
            Outcome::Refuted(steps) => {
                let reason = |&given: &Literal| {
                    (given, self.known.reason(given).cloned().unwrap_or(Because::assumed(given)))
                };
                let reasons = givens.iter().map(reason).collect();
                let because = self.script.splice(self.logic, reasons, steps)?;
                let denied_anyway = self.known.reason(!goal).is_some();
                Ok(Ok(if denied_anyway { because } else { because.without(!goal) }))
            }
        }
    }
}
