//! The message for a failed goal.

use crate::plan::{Plan, Provenance};
use crate::vocabulary::{Clause, Label, Occasion, Purpose, Role};
use picert_checker::*;
use picert_frontend::{CommandSource, Diagnostic, Span};

/// What the kernel was asking for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Reflexive,
    Transitive,
    Stable,
    Initially,
    Environment,
    EnclosingRely,
    Rival,
    Lemma,
    At(Occasion),
}

impl Plan {
    pub(super) fn question(&self, origin: Origin) -> Question {
        match origin {
            Origin::WitnessAssumptions | Origin::WitnessInit => Question::Initially,
            Origin::Lemma(number) => match self.vocabulary.lemmas[number].purpose {
                Purpose::Reflexive => Question::Reflexive,
                Purpose::Transitive => Question::Transitive,
                Purpose::Stable => Question::Stable,
                Purpose::Written { .. } | Purpose::Instance => Question::Lemma,
            },
            Origin::Inference(number, side) => match (self.vocabulary.sites[number].occasion, side) {
                (_, "reflexive") => Question::Reflexive,
                _ if side.starts_with("stable") => Question::Stable,
                (Occasion::Composition, "pre" | "init") => Question::Initially,
                (Occasion::Composition, "rely" | "environment") => Question::Environment,
                (Occasion::Composition, "left rely" | "right rely") | (Occasion::Call, "rely") => {
                    Question::EnclosingRely
                }
                (Occasion::Composition, _) if side.contains("tolerates") || side.ends_with("guar") => {
                    Question::Rival
                }
                (occasion, _) => Question::At(occasion),
            },
        }
    }

    pub(super) fn about_clause(&self, obligation: Obligation, label: Label) -> Diagnostic {
        let (question, provenance) = (self.question(obligation.origin), self.provenance(obligation.origin));
        let source = &self.elaborated.source;
        let claim = match label.clause {
            Clause::Invariant(number) => format!("`{}`", self.elaborated.model.invariants[number].0),
            Clause::Guarantee => "the guarantee".into(),
            Clause::Final => "this `final` claim".into(),
            Clause::Pre => "this `pre`".into(),
            Clause::Post => "this `post`".into(),
            Clause::Throws => "this `throws`".into(),
            Clause::Rely => "this rely".into(),
            Clause::Guar => "this `guar`".into(),
            Clause::LoopInvariant => "this loop invariant".into(),
            Clause::Variant => "this loop's variant".into(),
            Clause::Assert => "this assertion".into(),
        };
        let plain = |message: String| Diagnostic::error(label.span, message);
        let noting = |message: String, place: &str| match provenance.span == label.span {
            true => plain(message),
            false => plain(message).with_label(provenance.span, place),
        };
        let diagnostic = match (question, label.clause) {
            (Question::Reflexive, _) => plain(format!("{claim} is not reflexive"))
                .with_note("it must allow a step that changes nothing"),
            (Question::Transitive, _) => plain(format!("{claim} is not transitive"))
                .with_note("it must allow any two steps that it allows, taken together"),
            (Question::Stable, _) => plain(format!("{claim} is not stable"))
                .with_note("a step that the rely allows may make it false"),
            (Question::Initially, _) => plain(format!("{claim} may not hold initially")),
            (Question::Environment, _) => pointing_at(
                plain(format!("the environment may break {claim}")),
                source.environment,
                "it may do this",
            ),
            (Question::EnclosingRely, _) => plain(format!("{claim} does not follow from the enclosing rely")),
            (Question::Rival, _) => {
                let message = format!("{claim} does not follow from the `guar` of all that run beside it");
                pointing_at(plain(message), self.guar_clauses(obligation.formula), "this is too weak")
            }
            (_, Clause::Final) => {
                plain(format!("{claim} does not follow from the invariants and the components' `post`"))
            }
            (_, Clause::Variant) => plain(format!("{claim} may not decrease")),
            (_, Clause::Assert) => plain(format!("{claim} may not hold")),
            (Question::At(Occasion::LoopEntry), Clause::LoopInvariant) => {
                noting(format!("{claim} may not hold on entry"), "the loop")
            }
            (_, Clause::LoopInvariant) => noting(format!("{claim} may not be maintained"), "after this"),
            (_, Clause::Pre) => noting(format!("{claim} may not hold"), "required here"),
            (_, Clause::Post | Clause::Throws) => noting(format!("{claim} may not hold"), "on leaving this"),
            (_, Clause::Invariant(_) | Clause::Guarantee | Clause::Rely | Clause::Guar) => {
                let claim = claim.replace("this rely", "the rely of another thread").replace("this ", "its ");
                Diagnostic::error(provenance.span, format!("this step may break {claim}"))
                    .with_label(label.span, "not shown after the step")
            }
        };
        let components = source.components.iter().map(|component| &component.contract);
        let mut contracts =
            components.chain(source.systems.iter().filter_map(|system| system.branch.as_ref()));
        match label.clause == Clause::LoopInvariant
            && contracts.any(|c| c.pre.iter().any(|pre| pre.span == label.span))
        {
            true => diagnostic.with_note("a `loop` without an `invariant` takes the enclosing `pre`"),
            false => diagnostic,
        }
    }

    /// The user's `guar` clauses among the hypotheses of an obligation.
    fn guar_clauses(&self, formula: Term) -> Vec<Span> {
        let logic = &self.elaborated.logic;
        let calls = |term: Term| {
            logic.subterms(term).into_iter().filter_map(|inner| match *logic.op(inner) {
                Op::Call(def) => Some((def, *self.vocabulary.roles.get(&def)?)),
                _ => None,
            })
        };
        let parts = calls(logic.args(formula)[0]).flat_map(|(def, _)| calls(logic.definition(def).body));
        let span = |(_, role): (Def, Role)| match role {
            Role::Written(Label { clause: Clause::Guar, span, .. }) => Some(span),
            _ => None,
        };
        parts.filter_map(span).collect()
    }

    /// `None` for a side condition that means nothing to the user.
    pub(super) fn about_rule(&self, origin: Origin) -> Option<Diagnostic> {
        let Provenance { premise, span, .. } = self.provenance(origin);
        let message = match (self.command(origin), premise.as_str(), self.question(origin)) {
            (_, name, Question::Lemma) => format!("the lemma `{name}` is not proved"),
            (Some((Command::Guard(fault, ..), _)), "no fault", _) => {
                format!("this guard may fail with the fault `{fault}`")
            }
            (_, "not stuck", _) => "there may be no value that satisfies this `havoc`".into(),
            (Some((_, source)), "bounded", _) => {
                return Some(Diagnostic::error(source.variant?, "this loop's variant may be negative"));
            }
            (_, "abrupt", _) => "an exception may escape here".into(),
            (_, "rely" | "guar", Question::EnclosingRely | Question::At(Occasion::Call)) => {
                "a procedure runs under its component's rely and guarantee, which do not cover this branch of a join".into()
            }
            _ => return None,
        };
        Some(Diagnostic::error(span, message))
    }

    /// The command that an obligation is about.
    fn command(&self, origin: Origin) -> Option<(&Command, &CommandSource)> {
        let Origin::Inference(number, _) = origin else { return None };
        let (Subject::Program(id) | Subject::Atomic(id)) = self.proof.derivation[number].conclusion.subject
        else {
            return None;
        };
        Some((&self.elaborated.model.commands[id.index()], &self.elaborated.source.commands[id.index()]))
    }
}

pub fn pointing_at(diagnostic: Diagnostic, spans: impl IntoIterator<Item = Span>, text: &str) -> Diagnostic {
    spans.into_iter().fold(diagnostic, |diagnostic, span| diagnostic.with_label(span, text))
}
