//! Finds values that satisfy the assumptions and `init`, and proves that they do.

use crate::failure::{Failure, pointing_at};
use crate::plan::Plan;
use crate::tactic::{self, Attempt, Gap};
use num_bigint::BigInt;
use picert_checker::*;
use picert_frontend::Diagnostic;
use std::collections::BTreeMap;

pub fn is_about_witness(origin: Origin) -> bool {
    matches!(origin, Origin::WitnessAssumptions | Origin::WitnessInit)
}

/// A well-formed witness that satisfies nothing in particular.
pub fn arbitrary(logic: &mut Logic) -> Result<Witness> {
    let mut witness = Witness::default();
    for (sort, decl) in (0..).map(Sort).zip(logic.sorts().to_vec()) {
        if matches!(decl, SortDecl::Declared(_)) {
            let elements = vec![logic.add_var("element", sort, Kind::Logical)?];
            witness.domains.push(Domain { elements, any: logic.add_var("any", sort, Kind::Logical)? });
        }
    }
    let [constants, state] = [Kind::Constant, Kind::State].map(|kind| {
        let vars = logic.vars_of_kind(kind);
        let value = |var: Var| any_value(logic, logic.var_sort(var), &witness.domains);
        vars.into_iter().map(value).collect::<Result<Vec<Term>>>()
    });
    Ok(Witness { constants: constants?, state: state?, ..witness })
}

fn any_value(logic: &mut Logic, sort: Sort, domains: &[Domain]) -> Result<Term> {
    match logic.sort_decl(sort).clone() {
        SortDecl::Bool => Ok(Term::FALSE),
        SortDecl::Int => logic.int(0),
        SortDecl::Declared(_) => {
            let domain = domains.iter().find(|domain| logic.var_sort(domain.any) == sort);
            logic.var(domain.expect("each declared type has a domain").elements[0])
        }
        SortDecl::Enum(..) => logic.term(Op::Variant(sort, 0), &[]),
        SortDecl::Record(_, fields) => {
            let fields = fields
                .iter()
                .map(|field| any_value(logic, field.1, domains))
                .collect::<Result<Vec<Term>>>()?;
            logic.term(Op::Make(sort), &fields)
        }
        SortDecl::Option(_) => logic.term(Op::None(sort), &[]),
        SortDecl::List(_) => logic.term(Op::Nil(sort), &[]),
        SortDecl::Map(key, value) => {
            let (key, value) = (logic.add_var("key", key, Kind::Logical)?, any_value(logic, value, domains)?);
            logic.term(Op::Lambda(key), &[value])
        }
    }
}

impl Plan {
    /// Puts a witness into the plan, or says why there is none.
    pub(crate) fn find_witness(&mut self) -> Result<Option<Failure>> {
        let given = self.elaborated.source.witness.clone();
        if let Some(witness) = given.as_ref().and_then(|given| given.complete()) {
            if self.adopt(witness)? {
                return Ok(None);
            }
        } else if self.search(&BTreeMap::new())? {
            return Ok(None);
        }
        // The prover either refutes the conditions or comes up with integers worth trying.
        let model = self.elaborated.model.clone();
        let assumed = self.elaborated.logic.and(&model.assumptions)?;
        for (origin, formula, message) in [
            (Origin::WitnessAssumptions, assumed, "the assumptions contradict each other"),
            (Origin::WitnessInit, model.init, "no state satisfies `init` under the assumptions"),
        ] {
            let absurd = self.elaborated.logic.implies(formula, Term::FALSE)?;
            let Some(gap) = self.first_gap(Obligation { origin, formula: absurd })? else {
                return Ok(Some(self.without_witness(
                    origin,
                    message,
                    "every claim would hold for no reason",
                )));
            };
            if origin == Origin::WitnessInit && self.search(&self.variables_in(gap))? {
                return Ok(None);
            }
        }
        Ok(Some(match given {
            Some(given) => {
                let message = "this witness is not shown to satisfy the assumptions and `init`";
                Failure::new(self.provenance(Origin::WitnessInit), Diagnostic::error(given.span, message))
            }
            None => self.without_witness(
                Origin::WitnessInit,
                "no state was found that satisfies `init` and the assumptions",
                "if there is one, give it in a `witness { .. }` block",
            ),
        }))
    }

    fn without_witness(&self, origin: Origin, message: &str, note: &str) -> Failure {
        let provenance = self.provenance(origin);
        let diagnostic = Diagnostic::error(provenance.span, message).with_note(note);
        let source = &self.elaborated.source;
        let init = source.init.iter().filter(|_| origin == Origin::WitnessInit).map(|conjunct| conjunct.span);
        let others: Vec<_> =
            source.assumptions.iter().copied().chain(init).filter(|&span| span != provenance.span).collect();
        Failure::new(provenance, pointing_at(diagnostic, others, ""))
    }

    fn variables_in(&self, gap: Gap) -> BTreeMap<Var, BigInt> {
        let logic = &self.elaborated.logic;
        let variable = |(term, value): (Term, BigInt)| match logic.op(logic.known(term).ok()?) {
            Op::Var(var) if logic.kind(*var) != Kind::Logical => Some((*var, value)),
            _ => None,
        };
        gap.values.into_iter().filter_map(variable).collect()
    }

    fn search(&mut self, pinned: &BTreeMap<Var, BigInt>) -> Result<bool> {
        for witness in picert_explorer::witnesses(&mut self.elaborated, pinned) {
            if self.adopt(witness)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn first_gap(&mut self, obligation: Obligation) -> Result<Option<Gap>> {
        let Plan { elaborated, proof, vocabulary, agenda } = self;
        let background = tactic::Background { source: &elaborated.source, proof, vocabulary, agenda };
        let mark = elaborated.logic.mark();
        let attempt = tactic::prove(&mut elaborated.logic, background, obligation);
        elaborated.logic.truncate(mark);
        Ok(match attempt? {
            Attempt::Proved(_) => None,
            Attempt::Gaps(gaps) => gaps.into_iter().next(),
        })
    }

    /// Takes the witness if both of its obligations can be proved.
    fn adopt(&mut self, witness: Witness) -> Result<bool> {
        let [assumed, initial] =
            witness_formulas(&mut self.elaborated.logic, &self.elaborated.model, &witness)?;
        let needed = [(Origin::WitnessAssumptions, assumed), (Origin::WitnessInit, initial)];
        for (origin, formula) in needed {
            if self.first_gap(Obligation { origin, formula })?.is_some() {
                return Ok(false);
            }
        }
        for obligation in &mut self.agenda.obligations {
            obligation.formula =
                needed.iter().find(|own| own.0 == obligation.origin).map_or(obligation.formula, |own| own.1);
        }
        self.proof.witness = witness;
        Ok(true)
    }
}
