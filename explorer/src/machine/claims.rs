//! Checks what the model claims. Only a claim that is certainly false is a breach.

use super::{DONE, Doubt, Halt, Machine, Stepped};
use crate::eval::{Valuation, Value};
use picert_checker::{CommandId, EventId, Op, ProcedureId, Term};
use picert_frontend::{Conjunct, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    Invariant(usize),
    Guarantee,
    Final,
    Pre(EventId),
    Post(EventId),
    /// The value before, unless the fault is that the value now is negative.
    Variant(Option<Value>, Value),
    NoFault(CommandId),
    NotStuck,
    NoEscape(Option<EventId>),
    ProcedurePre(ProcedureId),
    ProcedurePost(ProcedureId),
    Throws(ProcedureId),
    NeverThrows(ProcedureId),
    /// That the caller's goal is never reached.
    Unreachable,
}

#[derive(Clone, Debug)]
pub struct Breach {
    pub claim: Claim,
    pub span: Span,
    /// Values of the outer quantifier's variables for which the formula is false.
    pub culprits: Vec<Valuation>,
}

impl Breach {
    pub fn new(claim: Claim, span: Span) -> Breach {
        Breach { claim, span, culprits: vec![] }
    }
}

impl From<Breach> for Halt {
    fn from(breach: Breach) -> Halt {
        Halt::Breach(breach)
    }
}

impl Machine<'_> {
    pub(super) fn check(&mut self, conjuncts: &[Conjunct], claim: Claim) -> Result<(), Breach> {
        conjuncts.iter().try_for_each(|&conjunct| self.check_one(conjunct, claim))
    }

    fn check_one(&mut self, Conjunct { term, span }: Conjunct, claim: Claim) -> Result<(), Breach> {
        match self.eval.truth(term) {
            Some(true) => {}
            Some(false) => return Err(Breach { claim, span, culprits: self.culprits(term) }),
            None => _ = self.give_up(span, Doubt::Claim),
        }
        Ok(())
    }

    fn culprits(&mut self, formula: Term) -> Vec<Valuation> {
        let logic = &self.program.code.logic;
        let Op::Forall(vars) = logic.op(formula) else { return vec![] };
        let values = self.eval.attempt(|eval| eval.example(vars, logic.args(formula)[0], false));
        vars.iter()
            .zip(values.unwrap_or_default())
            .map(|(&var, value)| self.eval.valuation(var, value))
            .collect()
    }

    /// Evaluates with `before` as the state, and the present values as the primed variables.
    fn across<T>(&mut self, before: &[Value], job: impl FnOnce(&mut Self) -> T) -> T {
        let width = self.width();
        self.eval.env.copy_within(..width, width);
        self.eval.env[..width].copy_from_slice(&before[..width]);
        let result = job(self);
        self.eval.env.copy_within(width..2 * width, 0);
        result
    }

    pub(super) fn check_guarantee(&mut self, before: &[Value]) -> Stepped<()> {
        let (width, guarantee) = (self.width(), &self.program.source.guarantee);
        if guarantee.is_empty() || self.undo.is_empty() || self.eval.env[..width] == before[..width] {
            return Ok(());
        }
        let Err(breach) = self.across(before, |this| this.check(guarantee, Claim::Guarantee)) else {
            return Ok(());
        };
        // Maps that are functions can be equal without being the same word.
        let differs =
            |slot: usize| self.eval.attempt(|eval| eval.equal(eval.env[slot], before[slot])) == Some(false);
        if (0..width).any(differs) {
            return Err(breach.into());
        }
        self.give_up(breach.span, Doubt::Claim);
        Ok(())
    }

    /// Whether the guarantee allows, in the present state, a step that changes only private locals.
    pub fn guarantee_allows_quiet_steps(&mut self, state: &[Value]) -> bool {
        let (logic, guarantee) = (&self.program.code.logic, self.program.model.guarantee);
        let is_private = |&var: &picert_checker::Var| {
            self.program
                .privacy
                .locals
                .iter()
                .flatten()
                .any(|&local| var == local || var == logic.next_of(local))
        };
        !logic.free_vars(guarantee).iter().any(is_private)
            && self.across(state, |this| this.eval.truth(guarantee) == Some(true))
    }

    /// Checks the present values. What reads only values that `before` has too held there.
    pub fn check_invariants(&mut self, before: Option<&[Value]>) -> Result<(), Breach> {
        let (code, source) = (&self.program.code, self.program.source);
        let is_affected = |this: &Self, formula: Term| {
            let changed = |before: &[Value]| {
                let differs = |&(var, _): &(_, _)| this.eval.of(var) != before[code.slot(var)];
                this.undo.iter().any(|write| differs(write) && code.logic.mentions(formula, write.0))
            };
            before.is_none_or(changed)
        };
        for (number, conjuncts) in source.invariants.iter().enumerate() {
            for &conjunct in conjuncts {
                if is_affected(self, conjunct.term) {
                    self.check_one(conjunct, Claim::Invariant(number))?;
                }
            }
        }
        match self.program.options.goal {
            Some(goal) if is_affected(self, goal) && self.eval.truth(goal) == Some(true) => {
                Err(Breach::new(Claim::Unreachable, source.span))
            }
            _ => Ok(()),
        }
    }

    pub fn has_finished(&self, state: &[Value]) -> bool {
        (0..self.actors.len()).all(|actor| self.control(state, actor) == DONE)
    }

    /// The present values are those of `state`.
    pub fn check_final(&mut self, state: &[Value]) -> Result<(), Breach> {
        if !self.has_all_actors || !self.has_finished(state) {
            return Ok(());
        }
        self.findings.finished = true;
        self.check(&self.program.source.final_claim, Claim::Final)
    }
}
