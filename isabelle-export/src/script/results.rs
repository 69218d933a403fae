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
        let (bodies_meet, prefix) = (self.bodies_meet.map(cite), plan.language().to_lowercase());
        Ok(match claim {
            Claim::Validity => rule(&self.in_locale("verified_valid"), &[], [verified]),
            Claim::Contracts => rule(&self.in_locale("verified_contracts"), &[], [verified]),
            Claim::NoFault => rule(&self.in_locale("verified_embedded"), &[], [verified]),
            Claim::Invariant(i) => {
                let own =
                    rule(&self.in_locale("verified_weaken"), &[], [verified, self.invariant_among_all(i)?]);
                rule(&self.in_locale("verified_invariant"), &[], [own])
            }
            Claim::Procedure(i) => {
                let body = cite(self.inferences[&(plan.proof.procedures[i].inference as usize)]);
                rule("csimpl_sound", &[], [body].into_iter().chain(bodies_meet))
            }
            Claim::Bounded(i) => {
                let (bindings, premises) = self.command_operands(i)?;
                match self.derived(i).conclusion.subject {
                    Subject::Atomic(_) => {
                        rule(&format!("{prefix}_atomic_loop_descends"), &bindings, premises)
                    }
                    _ => rule(
                        &format!("{prefix}_loop_descends"),
                        &bindings,
                        premises.into_iter().chain(bodies_meet),
                    ),
                }
            }
            Claim::Terminates(i) => {
                rule(&format!("{prefix}_atomic_terminates"), &[], [cite(self.inferences[&i])])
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
