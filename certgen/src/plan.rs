//! A model's derivation and obligations, before any of them is proved.

use crate::Refusal;
use crate::derive::derive;
use crate::infer::{self, Inferred};
use crate::tactic::Background;
use crate::vocabulary::Vocabulary;
use picert_checker::*;
use picert_frontend::{Elaborated, Span};

pub struct Plan {
    /// The model, with the derivation's terms added to its logic.
    pub elaborated: Elaborated,
    pub(crate) proof: Proof,
    pub(crate) vocabulary: Vocabulary,
    /// As the kernel computes it. The witness in it is a placeholder until one is found.
    pub agenda: Agenda,
}

/// Where an obligation comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Provenance {
    /// The kernel's rule, or `lemma` or `witness`.
    pub rule: String,
    /// The name of the side condition or of the lemma.
    pub premise: String,
    pub span: Span,
}

impl Plan {
    pub fn new(elaborated: Elaborated) -> std::result::Result<Plan, Refusal> {
        Plan::with_inference(elaborated).map(|(plan, _)| plan)
    }

    pub(crate) fn with_inference(
        mut elaborated: Elaborated,
    ) -> std::result::Result<(Plan, Option<Inferred>), Refusal> {
        let outline = Outline::of(&elaborated.logic, &elaborated.model)?;
        let ((mut proof, vocabulary), inferred) = match elaborated.source.infer {
            Some(_) => {
                infer::derive(&mut elaborated).map(|(proof, words, all)| ((proof, words), Some(all)))?
            }
            None => (derive(&mut elaborated)?, None),
        };
        proof.witness = crate::witness::arbitrary(&mut elaborated.logic)?;
        let agenda = Agenda::new(&mut elaborated.logic, &elaborated.model, &outline, &proof)?;
        Ok((Plan { elaborated, proof, vocabulary, agenda }, inferred))
    }

    pub(crate) fn background(&self) -> Background<'_> {
        let Plan { elaborated, proof, vocabulary, agenda } = self;
        Background { source: &elaborated.source, proof, vocabulary, agenda }
    }

    pub fn provenance(&self, origin: Origin) -> Provenance {
        let source = &self.elaborated.source;
        let (rule, premise, span) = match origin {
            Origin::WitnessAssumptions => {
                ("witness".into(), "assumptions", source.assumptions.first().copied())
            }
            Origin::WitnessInit => {
                ("witness".into(), "init", source.init.first().map(|conjunct| conjunct.span))
            }
            Origin::Lemma(number) => (
                "lemma".into(),
                self.proof.lemmas[number].name.as_str(),
                Some(self.vocabulary.lemmas[number].span),
            ),
            Origin::Inference(number, premise) => {
                let Inference { rule, conclusion, .. } = self.proof.derivation[number];
                let rule = rules::rule_name(self.elaborated.model.language, conclusion.subject, rule);
                (rule, premise, Some(self.vocabulary.sites[number].span))
            }
        };
        Provenance { rule, premise: premise.into(), span: span.unwrap_or(source.span) }
    }
}
