//! Says in the user's words what was not proved.

use crate::open_goal::OpenGoal;
use crate::plan::{Plan, Provenance};
use crate::tactic::{Focus, Gap};
use crate::vocabulary::{Clause, Occasion, Purpose};
use picert_checker::print::Printer;
use picert_checker::*;
use picert_frontend::Diagnostic;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Failure {
    pub provenance: Provenance,
    pub diagnostic: Diagnostic,
    /// The innermost part of the user's formula that failed.
    pub conjunct: Option<String>,
    pub open_goal: Option<OpenGoal>,
    /// Whether it may be a mere consequence of another failure.
    vague: bool,
}

impl Failure {
    pub(crate) fn new(provenance: Provenance, diagnostic: Diagnostic) -> Failure {
        Failure { provenance, diagnostic, conjunct: None, open_goal: None, vague: false }
    }
}

/// In the order of the text, each once.
pub(crate) fn tidy(mut failures: Vec<Failure>) -> Vec<Failure> {
    if failures.iter().any(|failure| !failure.vague) {
        failures.retain(|failure| !failure.vague);
    }
    let key = |failure: &Failure| {
        (failure.diagnostic.labels.clone(), failure.diagnostic.message.clone(), failure.conjunct.clone())
    };
    failures.sort_by_key(key);
    failures.dedup_by_key(|failure| key(failure));
    failures
}

fn brief(logic: &Logic, literal: Literal) -> String {
    const MAX_OPERATORS: u32 = 2000;
    if logic.size(literal.term()) > MAX_OPERATORS {
        return "a formula too long to show".into();
    }
    let (mut printer, args) = (Printer::new(logic), logic.args(literal.term()));
    match (literal.is_positive(), logic.op(literal.term())) {
        (true, _) => printer.term(literal.term()),
        (false, Op::Eq)
            if logic.sort_of(args[0]) != Sort::BOOL && !args.iter().any(|&arg| *logic.op(arg) == Op::Ite) =>
        {
            format!("{} != {}", printer.term(args[0]), printer.term(args[1]))
        }
        (false, _) => format!("!({})", printer.term(literal.term())),
    }
}

/// What the kernel was asking for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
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
    fn question(&self, origin: Origin) -> Question {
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

    pub(crate) fn failure(&self, origin: Origin, logic: &Arc<Logic>, gap: Gap) -> Failure {
        let provenance = self.provenance(origin);
        let (diagnostic, vague) = match gap.focus {
            Some(focus) => self.about_clause(self.question(origin), &provenance, focus),
            None => {
                let (diagnostic, vague) = self.about_rule(origin, &provenance);
                let goal = vague.then(|| format!("the goal was `{}`", brief(logic, gap.goal)));
                (goal.into_iter().fold(diagnostic, Diagnostic::with_note), vague)
            }
        };
        let conjunct = gap.focus.map(|focus| self.written(logic, focus));
        let narrower = gap.focus.is_some_and(|focus| focus.part != logic.literal(focus.label.term));
        let note =
            conjunct.iter().filter(|_| narrower).map(|part| format!("the part that failed is `{part}`"));
        let diagnostic = note.fold(diagnostic, Diagnostic::with_note);
        let open_goal = Some(self.open_goal(origin, logic, gap));
        Failure { provenance, diagnostic, conjunct, open_goal, vague }
    }

    fn written(&self, logic: &Logic, Focus { label, part }: Focus) -> String {
        // The generator added "or nothing changes".
        let whole_guarantee = label.clause == Clause::Guarantee && part.term() == label.term;
        brief(logic, if whole_guarantee { logic.literal(logic.args(label.term)[0]) } else { part })
    }

    fn about_clause(
        &self,
        question: Question,
        provenance: &Provenance,
        Focus { label, .. }: Focus,
    ) -> (Diagnostic, bool) {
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
            (Question::Environment, _) => plain(format!("the environment may break {claim}")),
            (Question::EnclosingRely, _) => plain(format!("{claim} does not follow from the enclosing rely")),
            (Question::Rival, _) => {
                plain(format!("{claim} does not follow from the `guar` of all that run beside it"))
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
        // An assertion need not be stable by itself: it follows from what is, or it fails anyway.
        (diagnostic, question == Question::Stable && label.clause == Clause::Assert)
    }

    fn about_rule(
        &self,
        origin: Origin,
        Provenance { rule, premise, span }: &Provenance,
    ) -> (Diagnostic, bool) {
        let message = match (origin, premise.as_str(), self.question(origin)) {
            (_, name, Question::Lemma) => format!("the lemma `{name}` is not proved"),
            (Origin::Inference(number, _), "no fault", _) => {
                format!("this guard may fail with the fault `{}`", self.fault(number).unwrap_or_default())
            }
            (_, "not stuck", _) => "there may be no value that satisfies this `havoc`".into(),
            (_, "bounded", _) => "this loop's variant may be negative".into(),
            (_, "abrupt", _) => "an exception may escape here".into(),
            (_, "rely" | "guar", Question::EnclosingRely | Question::At(Occasion::Call)) => {
                "a procedure runs under its component's rely and guarantee, which do not cover this branch of a join".into()
            }
            _ => return (Diagnostic::error(*span, format!("the side condition `{premise}` of {rule} is not proved")), true),
        };
        (Diagnostic::error(*span, message), false)
    }

    fn fault(&self, inference: usize) -> Option<&str> {
        let (Subject::Program(id) | Subject::Atomic(id)) =
            self.proof.derivation[inference].conclusion.subject
        else {
            return None;
        };
        match &self.elaborated.model.commands[id.index()] {
            Command::Guard(fault, ..) => Some(fault),
            _ => None,
        }
    }
}
