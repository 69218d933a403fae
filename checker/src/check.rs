//! The checker's entry point.

use crate::evidence::check_refutation;
use crate::*;

/// The work that any certificate may ask for, and that each of its bytes adds.
const BASE_WORK: u64 = 1 << 25;
const WORK_PER_BYTE: u64 = 1 << 9;
/// A refutation keeps its clauses and polynomials, so this bounds their memory.
const MAX_REFUTATION_WORK: u64 = 1 << 29;

/// A certificate whose claims hold. Only `check` makes one.
#[derive(Debug)]
pub struct Theorem {
    certificate: Certificate,
    digest: String,
    logic: Logic,
    outline: Outline,
    agenda: Agenda,
}

impl Theorem {
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    pub fn model(&self) -> &Model {
        &self.certificate.statement.model
    }

    pub fn digest(&self) -> &str {
        &self.digest
    }

    /// The certificate's tables under their own numbers, and then the terms that checking made.
    pub fn logic(&self) -> &Logic {
        &self.logic
    }

    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    pub fn agenda(&self) -> &Agenda {
        &self.agenda
    }

    /// Requires the statement to be the one with this digest.
    pub fn expect_digest(&self, expected: &str) -> Result<()> {
        let found = &self.digest;
        require!(
            found.eq_ignore_ascii_case(expected),
            Digest,
            "the statement's digest is {found}, not {expected}"
        );
        Ok(())
    }
}

pub fn check(certificate: Certificate) -> Result<Theorem> {
    let Certificate { statement, proof } = &certificate;
    let (mut logic, model) = (Logic::default(), &statement.model);
    let bytes = certificate.to_bytes().len();
    require!(bytes <= MAX_BYTES, Limit, "the certificate is larger than {MAX_BYTES} bytes");
    logic.budget = BASE_WORK + WORK_PER_BYTE * bytes as u64;
    // The statement is checked on its own, so its meaning cannot depend on the proof's tables.
    let outline = logic.load(&statement.tables).and_then(|()| Outline::of(&logic, model));
    let outline = outline.map_err(|e| e.within("the statement"))?;
    let only_logical = proof.tables.vars.iter().all(|var| var.kind == Kind::Logical)
        && !proof.tables.sorts.iter().any(|sort| matches!(sort, SortDecl::Declared(_)));
    require!(only_logical, Scope, "the proof declares a type, a constant or a state variable");
    logic.load(&proof.tables).map_err(|e| e.within("the proof"))?;
    let agenda = Agenda::new(&mut logic, model, &outline, proof)?;
    let (needed, given) = (agenda.obligations.len(), proof.evidence.len());
    require!(needed == given, Evidence, "there are {needed} obligations, but evidence for {given}");
    for (&Obligation { origin, formula }, steps) in agenda.obligations.iter().zip(&proof.evidence) {
        let place = || match origin {
            Origin::WitnessAssumptions => "the witness for the assumptions".into(),
            Origin::WitnessInit => "the witness for `init`".into(),
            Origin::Lemma(number) => format!("lemma `{}`", proof.lemmas[number].name),
            Origin::Inference(number, name) => format!("inference {number}, side condition `{name}`"),
        };
        let reserve = logic.budget.saturating_sub(MAX_REFUTATION_WORK);
        logic.budget -= reserve;
        check_refutation(&mut logic, agenda.citable(origin), formula, steps)
            .map_err(|e| e.within(place()))?;
        logic.budget += reserve;
    }
    logic.budget = u64::MAX;
    Ok(Theorem { digest: statement.digest(), certificate, logic, outline, agenda })
}
