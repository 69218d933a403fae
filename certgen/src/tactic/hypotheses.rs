//! What is known while an obligation is taken apart.

use super::Tactic;
use super::relevance::Mentions;
use super::script::Because;
use crate::vocabulary::Role;
use picert_checker::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// How likely a hypothesis is to matter. The search takes them in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Age {
    Recent,
    Past,
    Lemma,
    /// An invariant that was just shown of the new state.
    Shown,
    PastInvariants,
    /// Marks an archive that has been noted. No given is this old.
    Archived,
}

#[derive(Default)]
pub struct Hypotheses {
    reasons: FxHashMap<Literal, Because>,
    order: Vec<Literal>,
    opened: FxHashSet<(Literal, Age)>,
    opened_order: Vec<(Literal, Age)>,
    /// What could not be taken apart further.
    pub givens: Vec<(Literal, Age)>,
    pub mentions: Mentions,
    /// The calls of archives among the hypotheses. The first `opened_archives` have been opened.
    pub archives: Vec<(Term, Def)>,
    pub opened_archives: usize,
    pub contradiction: Option<Because>,
    /// The equations that each term is a side of. Some may be out of scope.
    pub equations: FxHashMap<Term, Vec<Term>>,
}

pub struct Scope {
    known: usize,
    opened: usize,
    givens: usize,
    archives: (usize, usize),
    contradiction: Option<Because>,
}

impl Hypotheses {
    pub fn reason(&self, literal: Literal) -> Option<&Because> {
        self.reasons.get(&literal)
    }

    /// Oldest first.
    pub fn all(&self) -> &[Literal] {
        &self.order
    }

    pub fn record(&mut self, literal: Literal, because: &Because) {
        self.reasons.entry(literal).or_insert_with(|| {
            self.order.push(literal);
            because.clone()
        });
    }

    pub fn first_time(&mut self, literal: Literal, age: Age) -> bool {
        let first = self.opened.insert((literal, age));
        self.opened_order.extend(first.then_some((literal, age)));
        first
    }

    pub fn scope(&self) -> Scope {
        let (known, opened, givens) = (self.order.len(), self.opened_order.len(), self.givens.len());
        let archives = (self.archives.len(), self.opened_archives);
        Scope { known, opened, givens, archives, contradiction: self.contradiction.clone() }
    }

    pub fn leave(&mut self, scope: Scope) {
        for literal in self.order.drain(scope.known..) {
            self.reasons.remove(&literal);
        }
        for entry in self.opened_order.drain(scope.opened..) {
            self.opened.remove(&entry);
        }
        self.givens.truncate(scope.givens);
        self.mentions.truncate(scope.givens);
        self.archives.truncate(scope.archives.0);
        self.opened_archives = scope.archives.1;
        self.contradiction = scope.contradiction;
    }
}

impl Tactic<'_> {
    pub(super) fn role(&self, term: Term) -> Option<Role> {
        match self.logic.op(term) {
            Op::Call(def) => self.background.vocabulary.roles.get(def).copied(),
            _ => None,
        }
    }

    /// Whether the term is a call that is neither opaque nor recursive.
    pub(super) fn is_transparent(&self, term: Term) -> bool {
        let &Op::Call(def) = self.logic.op(term) else { return false };
        let calls_itself = |&inner: &Term| *self.logic.op(inner) == Op::Call(def);
        self.role(term).is_some()
            || !self.opaque.contains(&def)
                && !self.logic.subterms(self.logic.definition(def).body).iter().any(calls_itself)
    }

    /// The body of a call, and a reason that leads from the call to it (`forwards`) or back.
    pub(super) fn unfold(&mut self, call: Term, forwards: bool) -> Result<(Literal, Because)> {
        let step = self.add(Step::Unfold(call))?;
        let equation = self.script.clause(step)[0].term();
        let direction = self.add(Step::Connective(equation, if forwards { 0 } else { 1 }))?;
        Ok((self.argument(equation, 1), Because::step(step).then(direction)))
    }

    /// Whether the derivation made this quantifier, to bind earlier states.
    pub(super) fn binds_snapshots(&self, term: Term) -> bool {
        matches!(self.logic.op(term), Op::Exists(vars) if self.background.vocabulary.witnesses.contains_key(&vars[0]))
    }

    fn give(&mut self, literal: Literal, age: Age) {
        self.known.mentions.add(self.known.givens.len(), self.logic.free_vars(literal.term()));
        self.known.givens.push((literal, age));
    }

    pub(super) fn learn(&mut self, literal: Literal, because: Because, age: Age) -> Result<()> {
        let (term, positive) = (literal.term(), literal.is_positive());
        let age = if self.background.vocabulary.past.contains(&term) { age.max(Age::Past) } else { age };
        if !self.known.first_time(literal, age) {
            return Ok(());
        }
        self.known.record(literal, &because);
        if let Some(opposite) = self.known.reason(!literal) {
            self.known.contradiction = Some(because.clone().and(opposite));
        }
        match (self.logic.op(term).clone(), positive) {
            (Op::Bool(value), _) if value == positive => {}
            (Op::Bool(_), _) => {
                self.known.contradiction = Some(because.then(self.add(Step::Connective(term, 0))?))
            }
            (Op::And, true) | (Op::Or, false) => {
                let whole = self.script.resolve(&[literal], because);
                for position in 0..self.logic.args(term).len() {
                    let (step, part) =
                        (self.add(Step::Connective(term, position as u32))?, self.argument(term, position));
                    self.learn(if positive { part } else { !part }, whole.clone().then(step), age)?;
                }
            }
            (Op::Exists(vars), true)
                if self.binds_snapshots(term) && !vars.iter().any(|var| self.in_use.contains(var)) =>
            {
                // The variables keep their names, so that a goal that binds them again is matched at once.
                self.in_use.extend(&vars);
                let step = self.add(Step::Skolemize(term, vars))?;
                self.learn(self.argument(term, 0), because.then(step), age)?;
            }
            (Op::Forall(vars), true) if self.background.vocabulary.instances.contains(&vars[0]) => {
                self.give(literal, age);
                for &other in self.instances {
                    if self.logic.var_sort(other) == self.logic.var_sort(vars[0]) {
                        let value = self.logic.var(other)?;
                        let step = self.add(Step::Instantiate(term, vec![value]))?;
                        self.learn(self.script.clause(step)[1], because.clone().then(step), age)?;
                    }
                }
            }
            (Op::Call(_), true) if self.role(term) == Some(Role::Invariants) && age == Age::Past => {
                self.give(literal, Age::PastInvariants);
            }
            (Op::Call(_), true) if self.role(term) == Some(Role::Archive) => self.note_archives(term),
            (Op::Call(_), true) if self.is_transparent(term) => {
                // The user's own calls stay, since a trigger may mention them.
                if self.role(term).is_none() {
                    self.give(literal, age);
                }
                let (body, forwards) = self.unfold(term, true)?;
                let because = self.script.resolve(&[body], because.and(&forwards));
                self.learn(body, because, age)?;
            }
            (op, _) => {
                if op == Op::Eq && positive {
                    self.logic
                        .args(term)
                        .iter()
                        .for_each(|&side| self.known.equations.entry(side).or_default().push(term));
                }
                self.note_archives(term);
                self.give(literal, age);
            }
        }
        Ok(())
    }

    /// Whether the given is an implication whose conclusion is known anyway.
    pub(super) fn is_spent(&self, given: Literal) -> bool {
        self.is_implication(given)
            && self.known.opened.contains(&(self.argument(given.term(), 1), Age::Recent))
    }

    /// Modus ponens wherever the antecedent is obvious.
    pub(super) fn detach(&mut self) -> Result<()> {
        let mut position = 0;
        while let Some(&(given, age)) = self.known.givens.get(position) {
            position += 1;
            let term = given.term();
            if age == Age::Recent
                && self.is_implication(given)
                && !self.is_spent(given)
                && let Some(antecedent) = self.obvious(self.argument(term, 0))?
            {
                let (step, conclusion) = (self.add(Step::Connective(term, 2))?, self.argument(term, 1));
                let because = antecedent.and(&self.known.reasons[&given]).then(step);
                let because = self.script.resolve(&[conclusion], because);
                self.learn(conclusion, because, age)?;
            }
        }
        Ok(())
    }
}
