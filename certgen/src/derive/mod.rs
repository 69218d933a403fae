//! Builds the derivation by running the model forward. docs/method.md explains the assertions.

mod checkpoint;
mod commands;
mod definitions;
mod footprint;
mod interference;
mod known;
mod loops;
mod parallel;
mod procedures;
mod sequence;
mod steps;
mod systems;

use crate::vocabulary::{LemmaPlan, Purpose, Site, Vocabulary};
use picert_checker::*;
use picert_frontend::{Elaborated, ModelSource};
use std::collections::HashMap;

struct Deriver<'a> {
    logic: &'a mut Logic,
    model: &'a Model,
    source: &'a ModelSource,
    footprints: footprint::Footprints<'a>,
    state: Vec<Var>,
    next: Vec<Var>,
    /// All invariants, of the present state.
    invariants: Term,
    procedures: HashMap<ProcedureId, procedures::Specification>,
    /// What the steps so far made true of the state, whether or not it still is.
    established: Vec<Term>,
    proof: Proof,
    vocabulary: Vocabulary,
}

/// The proof without its witness and evidence.
pub fn derive(elaborated: &mut Elaborated) -> Result<(Proof, Vocabulary)> {
    let Elaborated { logic, model, source, .. } = elaborated;
    let mut deriver = Deriver {
        footprints: footprint::Footprints::new(model),
        state: logic.vars_of_kind(Kind::State),
        next: logic.vars_of_kind(Kind::Next),
        logic,
        model,
        source,
        invariants: Term::TRUE,
        procedures: HashMap::new(),
        established: vec![],
        proof: Proof::default(),
        vocabulary: Vocabulary::default(),
    };
    for written in &source.lemmas {
        let purpose = Purpose::Written { explicit: written.explicit };
        deriver.proof.lemmas.push(written.lemma.clone());
        deriver.vocabulary.lemmas.push(LemmaPlan {
            purpose,
            span: written.span,
            hints: written.hints.clone(),
        });
    }
    deriver.whole_system()?;
    Ok((deriver.proof, deriver.vocabulary))
}

impl Deriver<'_> {
    fn infer(&mut self, rule: Rule, conclusion: Judgement, premises: &[u32], site: Site) -> u32 {
        let premises = premises.to_vec();
        self.proof.derivation.push(Inference { rule, conclusion, premises, vars: vec![], terms: vec![] });
        self.vocabulary.sites.push(site);
        self.proof.derivation.len() as u32 - 1
    }

    /// Gives an inference its fresh variables.
    fn with_vars(&mut self, inference: u32, vars: Vec<Var>) -> u32 {
        self.proof.derivation[inference as usize].vars = vars;
        inference
    }

    fn conclusion(&self, inference: u32) -> Judgement {
        self.proof.derivation[inference as usize].conclusion
    }

    /// Concludes `wanted` from the inference, by the rule of consequence if they differ.
    fn weaken(&mut self, inference: u32, wanted: Judgement, site: Site) -> u32 {
        if self.conclusion(inference) == wanted {
            inference
        } else {
            self.infer(Rule::Conseq, wanted, &[inference], site)
        }
    }

    fn fresh_copy(&mut self, var: Var) -> Result<Var> {
        let VarDecl { name, sort, .. } = self.logic.vars()[var.index()].clone();
        self.logic.add_var(&name, sort, Kind::Logical)
    }

    fn fresh_copies(&mut self, vars: &[Var]) -> Result<Vec<Var>> {
        vars.iter().map(|&var| self.fresh_copy(var)).collect()
    }

    fn primed(&mut self, term: Term) -> Result<Term> {
        self.logic.rename(term, &self.state, &self.next)
    }

    /// The state variables that the term reads, primed or not.
    fn state_of(&self, term: Term) -> impl Iterator<Item = Var> {
        self.logic.free_vars(term).iter().filter_map(|&var| match self.logic.kind(var) {
            Kind::State => Some(var),
            Kind::Next => Some(Var(var.0 - 1)),
            Kind::Constant | Kind::Logical => None,
        })
    }

    fn reads_state(&self, term: Term) -> bool {
        self.state_of(term).next().is_some()
    }
}
