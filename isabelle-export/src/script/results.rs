//! From the derivation to the theorems that the theory states.

use super::Script;
use super::proof::*;
use crate::plan::Claim;
use picert_checker::*;

impl Script<'_> {
    pub fn results(&mut self) -> Result<()> {
        for result in &self.plan.results {
            self.at(&result.description);
            let vars = self.table.vars(&self.plan.quantified(result.claim));
            let proof = self.claim(result.claim)?.closed(&vars);
            let theorem = self.prove(proof);
            self.table.lines.push(format!("conclude {} {theorem}", result.replayed));
        }
        Ok(())
    }

    fn claim(&mut self, claim: Claim) -> Result<Expression> {
        let plan = self.plan;
        let verified = cite(self.inferences[&(plan.proof.derivation.len() - 1)]);
        let real = |lemma: &str, premises: Vec<Expression>| {
            rule(&format!("{}.{lemma}", plan.real_language()), &[], premises)
        };
        let erased = if plan.annotated {
            rule(&self.in_locale("verified_erased"), &[], [verified.clone()])
        } else {
            verified.clone()
        };
        Ok(match claim {
            Claim::Validity => real("verified_valid", vec![erased]),
            Claim::Contracts => real("verified_contracts", vec![erased]),
            Claim::NoFault => real("verified_embedded", vec![erased]),
            Claim::Invariant(i) => {
                let own = real("verified_weaken", vec![erased, self.invariant_among_all(i)?]);
                real("verified_invariant", vec![own])
            }
            Claim::Variants => rule(&self.in_locale("verified_variants"), &[], [verified]),
            Claim::Procedure(i) => {
                let body = cite(self.inferences[&(plan.proof.procedures[i].inference as usize)]);
                rule(
                    &plan.as_written("csimpl_sound"),
                    &[],
                    [body].into_iter().chain(self.bodies_meet.map(cite)),
                )
            }
            Claim::WitnessAssumptions => self.for_all_elements(cite(self.obligations[&0])),
            Claim::WitnessInit => {
                let state = plan.logic.vars_of_kind(Kind::State).into_iter();
                let assignments: Vec<(Var, Term)> =
                    state.zip(plan.proof.witness.state.iter().copied()).collect();
                let number = plan.proof.lemmas.len() + 1;
                let described = plan.logic.args(plan.theorem.agenda().obligations[number].formula)[0];
                let bindings = [
                    ("H", self.table.term(described)),
                    ("P", self.predicate(1, plan.model.init)),
                    ("f", self.update(&assignments)),
                ];
                let holds = cite(self.obligations[&number]).for_all(&self.table.states(1));
                self.for_all_elements(rule("witness_state", &bindings, [holds]))
            }
        })
    }

    fn for_all_elements(&mut self, proof: Expression) -> Expression {
        let elements: Vec<Var> =
            self.plan.proof.witness.domains.iter().flat_map(|domain| domain.elements.clone()).collect();
        proof.closed(&self.table.vars(&elements))
    }

    /// That the conjunction of all invariants implies this one.
    fn invariant_among_all(&mut self, number: usize) -> Result<Expression> {
        let invariants: Vec<Term> = self.plan.model.invariants.iter().map(|named| named.1).collect();
        let (own, later) = (self.table.term(invariants[number]), &invariants[number + 1..]);
        let mut proof = if later.is_empty() {
            rule("among_conjuncts_last", &[("a", own)], [])
        } else {
            let later = self.table.logic.and(later)?;
            rule("among_conjuncts_first", &[("a", own), ("b", self.table.term(later))], [])
        };
        for &earlier in invariants[..number].iter().rev() {
            proof = rule("among_conjuncts_later", &[("a", self.table.term(earlier))], [proof]);
        }
        Ok(proof.for_all(&self.table.states(1)))
    }
}
