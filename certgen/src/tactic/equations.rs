//! The equations and uses of a rely that follow from the frame conditions in a few steps.

use super::Tactic;
use super::script::Because;
use crate::vocabulary::Role;
use picert_checker::*;

/// The longest chain that bookkeeping needs: new value, old value, snapshot, known value.
const MAX_LINKS: usize = 3;

impl Tactic<'_> {
    fn links(&self, from: Term, to: Term, budget: usize) -> Option<Vec<Term>> {
        if from == to {
            return Some(vec![]);
        }
        let known = self.known.equations.get(&from).filter(|_| budget > 0)?;
        known.iter().filter(|&&link| self.known.reason(self.logic.literal(link)).is_some()).find_map(
            |&link| {
                let sides = self.logic.args(link);
                let rest = self.links(if sides[0] == from { sides[1] } else { sides[0] }, to, budget - 1)?;
                Some([vec![link], rest].concat())
            },
        )
    }

    fn by_chain(&mut self, equation: Term) -> Result<Option<Because>> {
        if let Some(because) = self.known.reason(self.logic.literal(equation)) {
            return Ok(Some(because.clone()));
        }
        let sides = self.logic.args(equation);
        let Some(links) = (0..=MAX_LINKS).find_map(|budget| self.links(sides[0], sides[1], budget)) else {
            return Ok(None);
        };
        let reasons = links.iter().filter_map(|&link| self.known.reason(self.logic.literal(link)));
        let because = reasons.fold(Because::default(), Because::and);
        Ok(Some(because.then(self.add(Step::Chain(equation, links))?)))
    }

    /// By a short chain of known equations, or by congruence over such chains.
    pub(super) fn obvious_equation(&mut self, equation: Term) -> Result<Option<Because>> {
        if let Some(because) = self.by_chain(equation)? {
            return Ok(Some(because));
        }
        let &[left, right] = self.logic.args(equation) else { return Ok(None) };
        if *self.logic.op(left) != Op::Get || *self.logic.op(right) != Op::Get {
            return Ok(None);
        }
        let pairs: Vec<(Term, Term)> =
            self.logic.args(left).iter().copied().zip(self.logic.args(right).iter().copied()).collect();
        let mut because = Because::default();
        for (a, b) in pairs.into_iter().filter(|(a, b)| a != b) {
            if self.logic.sort_of(a) != self.logic.sort_of(b) {
                return Ok(None);
            }
            let argument = self.logic.eq(a, b)?;
            let Some(equal) = self.by_chain(argument)? else { return Ok(None) };
            because = because.and(&equal);
        }
        Ok(Some(because.then(self.add(Step::Congruence(equation))?)))
    }

    /// A call that one of the generated lemmas yields.
    pub(super) fn by_generated_lemma(&mut self, call: Term) -> Result<Option<Because>> {
        let (args, available) = (self.logic.args(call).to_vec(), self.citable.lemmas.len());
        match self.role(call) {
            Some(Role::Valid(lemma)) if lemma < available => Ok(Some(self.lemma_at(lemma, &args)?.1)),
            Some(Role::Preorder { shared, reflexive, transitive }) if transitive < available => {
                let (start, end) = args.split_at(shared + (args.len() - shared) / 2);
                if start[shared..] == *end {
                    return self.apply_lemma(reflexive, start);
                }
                let continues = |known: &&Literal| {
                    self.logic.op(known.term()) == self.logic.op(call)
                        && self.logic.args(known.term()).starts_with(start)
                };
                let first_legs: Vec<Literal> = self.known.all().iter().filter(continues).copied().collect();
                for first in first_legs {
                    if let Some(because) =
                        self.apply_lemma(transitive, &[self.logic.args(first.term()), end].concat())?
                    {
                        return Ok(Some(because));
                    }
                }
                Ok(None)
            }
            _ => Ok(None),
        }
    }

    /// The conclusion of the lemma, an implication, if each of its conditions is known.
    fn apply_lemma(&mut self, lemma: usize, args: &[Term]) -> Result<Option<Because>> {
        let (instance, mut because) = self.lemma_at(lemma, args)?;
        let conditions = self.argument(instance.term(), 0).term();
        for position in 0..self.logic.args(conditions).len() {
            let condition = self.argument(conditions, position);
            let reason = match self.role(condition.term()) {
                Some(Role::Preorder { .. }) => self.known.reason(condition).cloned(),
                _ => self.obvious(condition)?,
            };
            let Some(reason) = reason else { return Ok(None) };
            because = because.and(&reason);
        }
        let all = self.add(Step::Connective(conditions, self.logic.args(conditions).len() as u32))?;
        Ok(Some(because.then(all).then(self.add(Step::Connective(instance.term(), 2))?)))
    }
}
