//! Everything that needs evidence, in the order in which a certificate gives it.

use crate::evidence::Citable;
use crate::logic::check_name;
use crate::*;
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// That the witness satisfies the assumptions. It may cite neither them nor any lemma.
    WitnessAssumptions,
    /// It may cite the assumptions and earlier lemmas.
    Lemma(usize),
    WitnessInit,
    /// The first inference that has this side condition, and its name there.
    Inference(usize, &'static str),
}

/// A formula that must hold for all values of its free variables.
#[derive(Clone, Copy, Debug)]
pub struct Obligation {
    pub origin: Origin,
    pub formula: Term,
}

#[derive(Clone, Debug)]
pub struct Agenda {
    pub obligations: Vec<Obligation>,
    /// For each inference, its side conditions in the rule's order, as positions in `obligations`.
    pub sides: Vec<Vec<(&'static str, usize)>>,
    assumptions: Vec<Term>,
    /// The closed formula of each lemma.
    pub lemmas: Vec<Term>,
}

impl Agenda {
    /// Checks all of the proof but its evidence.
    pub fn new(logic: &mut Logic, model: &Model, outline: &Outline, proof: &Proof) -> Result<Agenda> {
        let [assumed, initial] =
            witness_formulas(logic, model, &proof.witness).map_err(|e| e.within("the witness"))?;
        let mut obligations = vec![Obligation { origin: Origin::WitnessAssumptions, formula: assumed }];
        let mut lemmas = vec![];
        for (number, lemma) in proof.lemmas.iter().enumerate() {
            let formula = lemma_obligation(logic, lemma).map_err(|e| e.within(format!("lemma {number}")))?;
            obligations.push(Obligation { origin: Origin::Lemma(number), formula });
            lemmas.push(logic.forall(&lemma.params, lemma.body)?);
        }
        obligations.push(Obligation { origin: Origin::WitnessInit, formula: initial });
        let (mut positions, mut sides) = (HashMap::new(), vec![]);
        for (number, conditions) in
            rules::side_conditions(logic, model, outline, proof)?.into_iter().enumerate()
        {
            let position = |(name, formula): rules::Side| {
                let position = *positions.entry(formula).or_insert(obligations.len());
                if position == obligations.len() {
                    obligations.push(Obligation { origin: Origin::Inference(number, name), formula });
                }
                (name, position)
            };
            sides.push(conditions.into_iter().map(position).collect());
        }
        Ok(Agenda { obligations, sides, assumptions: model.assumptions.clone(), lemmas })
    }

    pub fn citable(&self, origin: Origin) -> Citable<'_> {
        match origin {
            Origin::WitnessAssumptions => Citable::default(),
            Origin::Lemma(number) => {
                Citable { assumptions: &self.assumptions, lemmas: &self.lemmas[..number] }
            }
            Origin::WitnessInit | Origin::Inference(..) => {
                Citable { assumptions: &self.assumptions, lemmas: &self.lemmas }
            }
        }
    }
}

/// The body, or by induction on `k`: `(0 < k ==> forall others :: body[k - 1]) ==> body`.
fn lemma_obligation(logic: &mut Logic, Lemma { name, params, body, induction }: &Lemma) -> Result<Term> {
    check_name(name)?;
    logic.expect_distinct(params, Kind::Logical)?;
    logic.expect(*body, Sort::BOOL, &[Kind::Logical])?;
    logic.expect_all_bound(&[*body], params)?;
    let Some(k) = *induction else { return Ok(*body) };
    require!(params.contains(&k), Scope, "induction is not on a parameter");
    let (counter, zero, one) = (logic.var(k)?, logic.int(0)?, logic.int(1)?);
    let positive = logic.term(Op::Lt, &[zero, counter])?;
    let previous = logic.term(Op::Sub, &[counter, one])?;
    let before = logic.substitute(*body, &[(k, previous)])?;
    let others: Vec<Var> = params.iter().copied().filter(|&param| param != k).collect();
    let before = logic.forall(&others, before)?;
    let hypothesis = logic.implies(positive, before)?;
    logic.implies(hypothesis, *body)
}
