//! Proves what a term without variables evaluates to, by retracing the evaluation.
//!
//! Joining two strings takes hundreds of rewrites, far more than the prover would search for.

use super::{Author, Reasoned, Stop};
use crate::infer::symbolic::{Facts, Simplifier, Store, Trace};
use picert_checker::evidence::FACTS;
use picert_checker::*;

impl Author<'_> {
    /// Makes the equation between a term and its value known.
    pub(super) fn compute(&mut self, equation: Literal) -> Reasoned<()> {
        if self.known.holds(equation) {
            return Ok(());
        }
        let is_settled = |literal: &Literal| *literal == equation || self.known.holds(!*literal);
        let earlier =
            self.lemmas.computed.get(&equation).filter(|clause| clause.literals.iter().all(is_settled));
        let clause = match earlier.cloned() {
            Some(clause) => clause,
            None => {
                let (term, store, facts) =
                    (self.logic.args(equation.term())[0], Store::new(), Facts::default());
                let mut simplifier = Simplifier::new(self.logic, &self.oracle.folded, &store, &facts);
                simplifier.simplify(term)?;
                let trace = simplifier.trace;
                let assumption = Some(!equation).filter(|&denied| !self.known.holds(denied));
                self.refuting(assumption, |this| this.retrace(term, &trace).map(drop))?
            }
        };
        self.lemmas.computed.insert(equation, clause.clone());
        self.derive(equation, clause)
    }

    /// Returns the term's value. Unless that is the term itself, their equation is then known.
    fn retrace(&mut self, term: Term, trace: &Trace) -> Reasoned<Term> {
        let value = trace.results.get(&term).copied().unwrap_or(term);
        let equation = self.logic.eq(term, value)?;
        if value == term || self.knows(equation) {
            return Ok(value);
        }
        let (op, args) = (self.logic.op(term).clone(), self.logic.args(term).to_vec());
        let mut stations = vec![term];
        match op {
            Op::Ite => stations.extend(self.take_branch(term, trace)?),
            Op::And | Op::Or | Op::Implies | Op::Forall(_) | Op::Exists(_) | Op::Lambda(_) => {}
            _ => {
                let values =
                    args.iter().map(|&arg| self.retrace(arg, trace)).collect::<Reasoned<Vec<Term>>>()?;
                let applied = self.logic.term(op, &values)?;
                if applied != term {
                    let congruence = self.logic.eq(term, applied)?;
                    self.derive_by(self.logic.literal(congruence), Step::Congruence(congruence))?;
                    stations.push(applied);
                }
                if let Some((axiom, equal)) = trace.rewrites.get(&applied) {
                    self.apply_axiom(axiom.clone())?;
                    stations.extend([*equal, self.retrace(*equal, trace)?]);
                }
            }
        }
        stations.push(value);
        stations.dedup();
        let mut links = vec![];
        for pair in stations.windows(2) {
            links.push(self.logic.eq(pair[0], pair[1])?);
            self.prove(self.logic.literal(links[links.len() - 1]))?;
        }
        if links.len() > 1 {
            self.derive_by(self.logic.literal(equation), Step::Chain(equation, links))?;
        }
        Ok(value)
    }

    /// The branch that the test selects, and its value.
    fn take_branch(&mut self, term: Term, trace: &Trace) -> Reasoned<Vec<Term>> {
        let args = self.logic.args(term).to_vec();
        let (name, branch) = match trace.results.get(&args[0]).copied().unwrap_or(args[0]) {
            Term::TRUE => ("ite_true", args[1]),
            Term::FALSE => ("ite_false", args[2]),
            _ => return Ok(vec![]),
        };
        let fact = FACTS.iter().position(|fact| fact.0 == name).ok_or(Stop::Stuck)?;
        self.apply_axiom(Step::Fact(fact as u32, args))?;
        Ok(vec![branch, self.retrace(branch, trace)?])
    }

    /// Makes the equation known in which the axiom ends.
    fn apply_axiom(&mut self, axiom: Step) -> Reasoned<()> {
        let clause = self.axiom(axiom)?;
        let formula = clause.literals[0].term();
        self.derive(clause.literals[0], clause)?;
        let parts: Vec<Literal> =
            self.logic.args(formula).iter().map(|&part| self.logic.literal(part)).collect();
        let condition = match self.logic.op(formula) {
            Op::Implies => parts[0],
            Op::Or => !parts[0],
            _ => return Ok(()),
        };
        self.prove(condition)?;
        self.derive_by(parts[1], Step::Connective(formula, 2))
    }
}
