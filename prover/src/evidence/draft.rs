//! Evidence in the making: it orders and trims hints, and folds lemmas into their only use.

use picert_checker::evidence::tautology;
use picert_checker::{Literal, Logic, Step};
use rustc_hash::{FxHashMap, FxHashSet};

/// A position among the givens and the steps so far.
pub type Line = usize;

enum Basis {
    Given,
    Axiom(Step),
    Hints(Vec<Line>),
}

pub struct Draft {
    givens: usize,
    lines: Vec<(Vec<Literal>, Basis)>,
    axioms: FxHashMap<Step, Line>,
    derived: FxHashMap<Vec<Literal>, Line>,
}

/// Unit propagation under the negation of a clause.
struct Run {
    falsified: FxHashSet<Literal>,
    /// Each hint with the literal that it made true; the conflict has none.
    used: Vec<(Line, Option<Literal>)>,
}

impl Run {
    fn new(clause: &[Literal]) -> Run {
        Run { falsified: clause.iter().copied().collect(), used: vec![] }
    }

    fn has_conflict(&self) -> bool {
        self.used.last().is_some_and(|last| last.1.is_none())
    }

    /// Uses the hint if it can. Says whether it is spent.
    fn try_hint(&mut self, hint: Line, clause: &[Literal]) -> bool {
        let mut open = clause.iter().filter(|literal| !self.falsified.contains(literal));
        match open.next() {
            None => self.used.push((hint, None)),
            Some(&unit) if open.all(|&other| other == unit) => {
                if self.falsified.insert(!unit) {
                    self.used.push((hint, Some(unit)));
                }
            }
            Some(_) => return false,
        }
        true
    }

    fn rewind(&mut self, used: usize) {
        for unit in self.used.drain(used..).filter_map(|entry| entry.1) {
            self.falsified.remove(&!unit);
        }
    }
}

/// Longer lists of hints are not copied into their user, which would take quadratic time.
const MAX_FOLDED: usize = 400;

impl Draft {
    pub fn new(givens: &[Literal]) -> Draft {
        let lines = givens.iter().map(|&given| (vec![given], Basis::Given)).collect();
        Draft { givens: givens.len(), lines, axioms: FxHashMap::default(), derived: FxHashMap::default() }
    }

    pub fn axiom(&mut self, logic: &mut Logic, step: Step) -> Option<Line> {
        if let Some(&line) = self.axioms.get(&step) {
            return Some(line);
        }
        let clause = match &step {
            Step::Farkas(rows) => rows.iter().map(|row| row.0).collect(),
            _ => tautology(logic, &step).ok()??,
        };
        self.axioms.insert(step.clone(), self.lines.len());
        self.lines.push((clause, Basis::Axiom(step)));
        Some(self.lines.len() - 1)
    }

    /// A line for the sorted clause or a part of it, if it follows from the hints in some order.
    pub fn resolve(&mut self, mut clause: Vec<Literal>, hints: &[Line]) -> Option<Line> {
        if let Some(&line) = self.derived.get(&clause) {
            return Some(line);
        }
        let mut run = Run::new(&clause);
        self.saturate(&mut run, hints);
        let (hints, needed) = self.trim(&run)?;
        if let [only] = hints[..] {
            return Some(only);
        }
        let asked = clause.clone();
        clause.retain(|literal| needed.contains(literal));
        self.derived.insert(asked, self.lines.len());
        self.lines.push((clause, Basis::Hints(hints)));
        Some(self.lines.len() - 1)
    }

    fn saturate(&self, run: &mut Run, hints: &[Line]) {
        let mut waiting = hints.to_vec();
        loop {
            let before = run.used.len();
            waiting.retain(|&hint| !run.has_conflict() && !run.try_hint(hint, &self.lines[hint].0));
            if run.used.len() == before {
                return;
            }
        }
    }

    /// The hints that the conflict rests on, and their literals.
    fn trim(&self, run: &Run) -> Option<(Vec<Line>, FxHashSet<Literal>)> {
        run.has_conflict().then_some(())?;
        let (mut hints, mut needed) = (vec![], FxHashSet::default());
        for &(hint, unit) in run.used.iter().rev() {
            if unit.is_none_or(|unit| needed.contains(&!unit)) {
                needed.extend(&self.lines[hint].0);
                hints.push(hint);
            }
        }
        hints.reverse();
        Some((hints, needed))
    }

    /// How often each line is used on the way to the last one.
    fn uses(&self, last: Line) -> Vec<usize> {
        let mut uses = vec![0; self.lines.len()];
        uses[last] = 1;
        for line in (0..=last).rev() {
            if let (Basis::Hints(hints), 1..) = (&self.lines[line].1, uses[line]) {
                hints.iter().for_each(|&hint| uses[hint] += 1);
            }
        }
        uses
    }

    /// Replaces each hint that nothing else uses by its own hints, where they do its work.
    fn fold(&self, clause: &[Literal], hints: &[Line], uses: &[usize]) -> Option<Vec<Line>> {
        let mut run = Run::new(clause);
        for &hint in hints {
            let (own, basis) = &self.lines[hint];
            if let (Basis::Hints(inner), 1) = (basis, uses[hint])
                && inner.len() <= MAX_FOLDED
            {
                let before = run.used.len();
                self.saturate(&mut run, inner);
                if !run.has_conflict() && !own.iter().any(|&literal| run.falsified.contains(&!literal)) {
                    run.rewind(before);
                }
            }
            if !run.has_conflict() {
                run.try_hint(hint, own);
            }
            if run.has_conflict() {
                break;
            }
        }
        self.trim(&run).map(|trimmed| trimmed.0)
    }

    pub fn finish(mut self, last: Line) -> Option<Vec<Step>> {
        let uses = self.uses(last);
        for line in (0..=last).filter(|&line| uses[line] > 0) {
            if let (clause, Basis::Hints(hints)) = &self.lines[line]
                && let Some(folded) = self.fold(clause, hints, &uses)
            {
                self.lines[line].1 = Basis::Hints(folded);
            }
        }
        let uses = self.uses(last);
        let mut order: Vec<Line> = (self.givens..=last).filter(|&line| uses[line] > 0).collect();
        // A variable must be chosen before any other choice mentions it, so in order of creation.
        order.sort_by_key(|&line| match &self.lines[line].1 {
            Basis::Axiom(Step::Skolemize(_, vars)) => vars.first().map_or(0, |var| var.0),
            Basis::Axiom(Step::Extensionality(_, key)) => key.0,
            _ => u32::MAX,
        });
        let mut numbers: Vec<u32> = (0..self.lines.len() as u32).collect();
        let mut steps = vec![];
        for line in order {
            numbers[line] = (self.givens + steps.len()) as u32;
            steps.push(match std::mem::replace(&mut self.lines[line], (vec![], Basis::Given)) {
                (clause, Basis::Hints(hints)) => {
                    Step::Resolve { clause, hints: hints.iter().map(|&hint| numbers[hint]).collect() }
                }
                (_, Basis::Axiom(step)) => step,
                (_, Basis::Given) => return None,
            });
        }
        Some(steps)
    }
}
