//! Says in the user's words what an inferred proof lacks.

use super::Inferred;
use super::evidence::Gap;
use crate::failure::{Failure, OpenGoal};
use crate::plan::Plan;
use crate::vocabulary::Clause;
use picert_checker::*;
use picert_frontend::Diagnostic;
use std::sync::Arc;

impl Plan {
    pub(super) fn unproved_claim(&self, inferred: &Inferred, logic: &Arc<Logic>, gap: Gap) -> Failure {
        let (provenance, label) = (self.provenance(gap.origin), gap.label);
        let plain = |message: &str| Diagnostic::error(label.span, message);
        let mut diagnostic = match label.clause {
            Clause::Invariant(number) => {
                let name = &self.elaborated.model.invariants[number].0;
                match provenance.premise.as_str() {
                    "init" => plain(&format!("`{name}` may not hold initially")),
                    _ => Diagnostic::error(provenance.span, format!("this step may break `{name}`"))
                        .with_label(label.span, "not shown after the step"),
                }
            }
            Clause::LoopInvariant if gap.on_entry => plain("this loop invariant may not hold on entry"),
            Clause::LoopInvariant => {
                plain("this loop invariant may not be maintained").with_label(provenance.span, "after this")
            }
            _ => plain("this `final` claim may not hold"),
        };
        if label.clause != Clause::LoopInvariant && provenance.premise != "init" {
            for id in &inferred.cuts {
                let written = &self.elaborated.source.systems[id.index()];
                let text = match written.invariant.is_empty() {
                    true => "this loop cannot be unrolled, so it may need an `invariant`",
                    false => "of what this loop assigns, only flags and its invariant are known",
                };
                diagnostic = diagnostic.with_label(written.span, text);
            }
        }
        let open_goal = OpenGoal::new(logic.clone(), gap.hypotheses, gap.goal, gap.assignments);
        Failure::new(provenance, diagnostic).about(logic, label.term, open_goal)
    }

    pub(super) fn unconfirmed_step(&self, origin: Origin) -> Failure {
        let provenance = self.provenance(origin);
        let diagnostic =
            Diagnostic::error(provenance.span, "the prover does not confirm what `infer` found here")
                .with_note(format!("the side condition is `{}` of {}", provenance.premise, provenance.rule));
        Failure::new(provenance, diagnostic)
    }
}
