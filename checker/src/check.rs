//! The checker's entry point.

use crate::evidence::check_refutation;
use crate::*;

/// The work that any certificate may ask for, and that each of its bytes adds.
const BASE_WORK: u64 = 1 << 25;
const WORK_PER_BYTE: u64 = 1 << 9;
/// However large the file.
const MAX_WORK: u64 = 1 << 32;
/// A refutation keeps its clauses and polynomials, so this bounds their memory.
const MAX_REFUTATION_WORK: u64 = 1 << 28;

/// A certificate whose claims hold. Only checking makes one.
#[derive(Debug)]
pub struct Theorem {
    certificate: Certificate,
    digest: String,
    /// Only the statement's tables, so that what is printed cannot depend on the proof.
    pub(crate) statement_logic: Logic,
    logic: Logic,
    outline: Outline,
    agenda: Agenda,
    work: [u64; 2],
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

    /// The work that checking took, and the most that a file of this size may take.
    pub fn work(&self) -> [u64; 2] {
        self.work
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
    let bytes = certificate.to_bytes().len();
    require!(bytes <= MAX_BYTES, Limit, "the certificate is larger than {MAX_BYTES} bytes");
    check_sized(certificate, bytes)
}

/// Decodes a file's bytes and checks them.
pub fn check_bytes(bytes: &[u8]) -> Result<Theorem> {
    check_sized(Certificate::from_bytes(bytes)?, bytes.len())
}

fn check_sized(certificate: Certificate, bytes: usize) -> Result<Theorem> {
    let Certificate { statement, proof } = &certificate;
    let (mut logic, model) = (Logic::default(), &statement.model);
    let allowed = MAX_WORK.min(BASE_WORK + WORK_PER_BYTE * bytes as u64);
    logic.budget = allowed;
    // The statement is checked on its own, so its meaning cannot depend on the proof's tables.
    let outline = logic.load(&statement.tables).and_then(|()| Outline::of(&logic, model));
    let outline = outline.map_err(|e| e.within("the statement"))?;
    let statement_logic = logic.clone();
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
    let work = [allowed - std::mem::replace(&mut logic.budget, u64::MAX), allowed];
    Ok(Theorem { digest: statement.digest(), certificate, statement_logic, logic, outline, agenda, work })
}
