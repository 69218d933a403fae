//! Assertions, and how they move forward.
//!
//! Every operation here only renames state variables to fresh logical ones and regroups
//! conjuncts. With the present values as witnesses, the new assertion follows from the old one
//! conjunct by conjunct, so none of this depends on the prover's luck.

use super::Deriver;
use super::footprint::Vars;
use super::interference::Context;
use picert_checker::*;

/// A conjunction, in three parts.
#[derive(Clone, Debug, Default)]
pub struct Known {
    /// About earlier states only, oldest first.
    pub past: Vec<Term>,
    /// Inside an atomic step: what reads no variable that the step assigns.
    pub frame: Vec<Term>,
    pub present: Vec<Term>,
    /// Whether it is plainly false, as after `throw` or an endless loop.
    pub unreachable: bool,
}

/// `exists vars :: known`.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub vars: Vec<Var>,
    pub known: Known,
}

/// State variables, and the logical variables that record their values.
pub type Snapshot = Vec<(Var, Term)>;

impl Known {
    pub fn unreachable() -> Known {
        Known { present: vec![Term::FALSE], unreachable: true, ..Known::default() }
    }

    pub fn and(&self, formulas: &[Term]) -> Known {
        let mut known = self.clone();
        for &formula in formulas {
            if formula != Term::TRUE && !known.present.contains(&formula) {
                known.present.push(formula);
            }
        }
        known
    }
}

impl From<Known> for Outcome {
    fn from(known: Known) -> Outcome {
        Outcome { vars: vec![], known }
    }
}

impl Outcome {
    /// The same, with further variables bound around it; just `false` if it is unreachable.
    pub fn under(&self, vars: &[Var]) -> Outcome {
        match self.known.unreachable {
            true => Known::unreachable().into(),
            false => Outcome { vars: [vars, &self.vars].concat(), known: self.known.clone() },
        }
    }
}

/// How many entries all the lists start with.
fn common_prefix(lists: &[&[Term]]) -> usize {
    (0..lists[0].len()).take_while(|&i| lists.iter().all(|list| list.get(i) == lists[0].get(i))).count()
}

impl Deriver<'_> {
    /// The past nests to the left, so that each assertion contains the previous past as one term.
    pub(super) fn past_term(&mut self, known: &Known) -> Result<Term> {
        let mut past = Term::TRUE;
        for &part in &known.past {
            past = self.logic.and(&[past, part])?;
            self.vocabulary.past.insert(past);
        }
        Ok(past)
    }

    pub(super) fn term(&mut self, known: &Known) -> Result<Term> {
        let groups = [self.past_term(known)?, self.logic.and(&known.frame)?];
        let groups = groups.into_iter().filter(|&group| group != Term::TRUE);
        self.logic.and(&groups.chain(known.present.iter().copied()).collect::<Vec<Term>>())
    }

    pub(super) fn closed(&mut self, outcome: &Outcome) -> Result<Term> {
        let body = self.term(&outcome.known)?;
        self.logic.exists(&outcome.vars, body)
    }

    /// Fresh variables for the values of `vars`. Those are `assigned` if listed there.
    fn snapshot(&mut self, vars: &Vars, assigned: &[(Var, Term)]) -> Result<(Vec<Var>, Snapshot)> {
        let (mut copies, mut snapshot) = (vec![], vec![]);
        for &var in vars {
            let (copy, present) = (self.fresh_copy(var)?, self.logic.var(var)?);
            let value = assigned.iter().find(|pair| pair.0 == var).map_or(present, |pair| pair.1);
            self.vocabulary.witnesses.insert(copy, value);
            copies.push(copy);
            snapshot.push((var, self.logic.var(copy)?));
        }
        Ok((copies, snapshot))
    }

    pub(super) fn substitute_all(&mut self, terms: &[Term], bindings: &[(Var, Term)]) -> Result<Vec<Term>> {
        terms.iter().map(|&term| self.logic.substitute(term, bindings)).collect()
    }

    /// Says what is known of `vars` about copies of them instead, so that they may change.
    pub(super) fn forget(&mut self, known: &Known, vars: &Vars) -> Result<(Outcome, Snapshot)> {
        let (vars, snapshot) = self.snapshot(vars, &[])?;
        let present = self.substitute_all(&known.present, &snapshot)?;
        Ok((Outcome { vars, known: Known { present, ..known.clone() } }, snapshot))
    }

    /// The strongest postcondition of an assignment.
    pub(super) fn assign(
        &mut self,
        known: &Known,
        assignments: &[(Var, Term)],
    ) -> Result<(Outcome, Snapshot)> {
        let (mut outcome, before) = self.forget(known, &assignments.iter().map(|pair| pair.0).collect())?;
        for &(var, value) in assignments {
            let (var, value) = (self.logic.var(var)?, self.logic.substitute(value, &before)?);
            outcome.known.present.push(self.logic.eq(var, value)?);
        }
        Ok((outcome, before))
    }

    /// An equivalent assertion that mentions `vars` only in equations, so that the branches of a
    /// choice leave the rest of it alone.
    pub(super) fn isolate(&mut self, known: &Known, vars: &Vars) -> Result<(Outcome, Snapshot)> {
        let unchanged =
            vars.iter().map(|&var| Ok((var, self.logic.var(var)?))).collect::<Result<Snapshot>>()?;
        self.assign(known, &unchanged)
    }

    /// The variable of the cell, if the formula is `cell == value` and the value reads no state.
    pub(super) fn pinned(&self, cx: &Context, formula: Term) -> Option<Var> {
        let (Op::Eq, &[cell, value]) = (self.logic.op(formula), self.logic.args(formula)) else {
            return None;
        };
        cx.cells.iter().find(|own| own.1 == cell && !self.reads_state(value)).map(|own| own.0)
    }

    /// "This was true, and then the others moved": an assertion that is stable by construction.
    pub(super) fn settle(&mut self, cx: &Context, raw: Outcome) -> Result<Outcome> {
        Ok(self.settle_after(cx, raw, &[], &Vars::new())?.0)
    }

    /// `settle` for the state after `assigned`, with a snapshot of at least the `wanted` variables.
    pub(super) fn settle_after(
        &mut self,
        cx: &Context,
        raw: Outcome,
        assigned: &[(Var, Term)],
        wanted: &Vars,
    ) -> Result<(Outcome, Snapshot)> {
        if cx.atomic {
            return Ok((raw, vec![]));
        }
        let Outcome { mut vars, mut known } = raw;
        let present = std::mem::take(&mut known.present);
        let (pins, others): (Vec<Term>, Vec<Term>) =
            present.iter().partition(|&&f| self.pinned(cx, f).is_some());
        let mut passing: Vec<Term> = others.into_iter().filter(|&f| f != self.invariants).collect();
        let is_drift =
            |formula: Term| cx.drift.is_some_and(|drift| self.logic.op(formula) == self.logic.op(drift));
        if wanted.is_empty() && assigned.is_empty() && passing.iter().all(|&f| is_drift(f)) {
            return Ok((Outcome { vars, known: Known { present, ..known } }, vec![]));
        }
        self.note_established(&passing);
        self.note_assigned(assigned)?;
        let mut recorded = wanted.clone();
        for &formula in passing.iter().chain([&self.invariants]).chain(&cx.drift) {
            recorded.extend(self.state_of(formula));
        }
        let (copies, snapshot) = self.snapshot(&recorded, assigned)?;
        let pinned: Vars = pins.iter().filter_map(|&pin| self.pinned(cx, pin)).collect();
        passing.extend(pins.iter().filter(|&&pin| self.state_of(pin).any(|var| recorded.contains(&var))));
        passing.push(self.invariants);
        let then = self.substitute_all(&passing, &snapshot)?;
        known.past.push(self.logic.and(&then)?);
        known.present = [&[self.invariants], pins.as_slice()].concat();
        for &(_, cell) in cx.cells.iter().filter(|own| recorded.contains(&own.0) && !pinned.contains(&own.0))
        {
            let value = self.logic.substitute(cell, &snapshot)?;
            known.present.push(self.logic.eq(cell, value)?);
        }
        known.present.extend(self.drift_since(cx, &snapshot)?);
        vars.extend(copies);
        Ok((Outcome { vars, known }, snapshot))
    }

    /// The user's rely, from the snapshot to the present state.
    pub(super) fn drift_since(&mut self, cx: &Context, snapshot: &Snapshot) -> Result<Option<Term>> {
        let Some(drift) = cx.drift else { return Ok(None) };
        let since = self.logic.substitute(drift, snapshot)?;
        self.logic.rename(since, &self.next, &self.state).map(Some)
    }

    /// The disjunction of the outcomes, with what they share in front of it.
    pub(super) fn either(&mut self, outcomes: &[Outcome]) -> Result<Outcome> {
        let live: Vec<&Outcome> = outcomes.iter().filter(|outcome| !outcome.known.unreachable).collect();
        let first = match live.as_slice() {
            [] => return Ok(Known::unreachable().into()),
            [only] => return Ok((*only).clone()),
            [first, ..] => &first.known,
        };
        let shared_past = common_prefix(&live.iter().map(|o| o.known.past.as_slice()).collect::<Vec<_>>());
        let everywhere = |formula: &Term| live.iter().all(|outcome| outcome.known.present.contains(formula));
        let mut present: Vec<Term> = first.present.iter().copied().filter(everywhere).collect();
        let mut cases = vec![];
        for Outcome { known, .. } in &live {
            let own = known.present.iter().filter(|formula| !everywhere(formula));
            cases.push(
                self.logic
                    .and(&known.past[shared_past..].iter().chain(own).copied().collect::<Vec<Term>>())?,
            );
        }
        present.push(self.logic.or(&cases)?);
        let vars: Vars = live.iter().flat_map(|outcome| outcome.vars.iter().copied()).collect();
        let known = Known { past: first.past[..shared_past].to_vec(), present, ..first.clone() };
        Ok(Outcome { vars: vars.into_iter().collect(), known })
    }

    /// The conjunction of two outcomes that bind different variables.
    pub(super) fn both(left: &Outcome, right: &Outcome) -> Outcome {
        let shared_past = common_prefix(&[&left.known.past, &right.known.past]);
        let mut known = left.known.and(&right.known.present);
        known.past.extend(&right.known.past[shared_past..]);
        known.unreachable |= right.known.unreachable;
        Outcome { vars: right.vars.clone(), known }.under(&left.vars)
    }

    /// Binds the free variables `params` too. They get new names, as the program may bind them again.
    pub(super) fn hide(&mut self, outcome: &Outcome, params: &[Var]) -> Result<Outcome> {
        let (copies, renaming) = self.snapshot(&params.iter().copied().collect(), &[])?;
        let Known { past, frame, present, unreachable } = &outcome.known;
        let [past, frame, present] = [past, frame, present].map(|part| self.substitute_all(part, &renaming));
        let known = Known { past: past?, frame: frame?, present: present?, unreachable: *unreachable };
        Ok(Outcome { vars: outcome.vars.clone(), known }.under(&copies))
    }
}
