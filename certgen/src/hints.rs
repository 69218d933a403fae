//! The meaning of the user's hints.

use picert_checker::evidence::fact_instance;
use picert_checker::*;
use picert_frontend::{Hint, Span};

/// The formula that the hint makes known.
pub fn formula(logic: &mut Logic, lemmas: &[Lemma], hint: &Hint) -> Result<Term> {
    match hint {
        Hint::Assert(conjunct) => Ok(conjunct.term),
        Hint::Lemma { lemma, args, .. } => {
            logic.instantiate(lemmas[*lemma].body, &lemmas[*lemma].params, args)
        }
        Hint::Fact { fact, args, .. } => fact_instance(logic, *fact, args),
        Hint::Unfold { call, .. } => {
            let unfolded = logic.unfold(*call)?;
            logic.eq(*call, unfolded)
        }
    }
}

pub fn terms_mut(hint: &mut Hint) -> (&mut [Term], Span) {
    match hint {
        Hint::Assert(conjunct) => (std::slice::from_mut(&mut conjunct.term), conjunct.span),
        Hint::Lemma { args, span, .. } | Hint::Fact { args, span, .. } => (args, *span),
        Hint::Unfold { call, span } => (std::slice::from_mut(call), *span),
    }
}
