//! What the model claims and assumes.

use super::formulas::Frame;
use super::history::{Ghost, Stage};
use super::library::ROUNDING;
use super::{Data, Effect, Env};
use crate::model::{Claim, Declarations, Expr, Origin};
use crate::process::{ActivityId, Error, Result};
use crate::spec::{Formula, Partner, Subject};

const ALWAYS_ASSUMED: [&str; 2] = [
    "Incoming messages are valid against their schemas, and spell integers, booleans and \
     enumerations canonically.",
    "Every partner link is bound at deployment.",
];
const UNMET: &str = "if no valid message meets this `ensures` for some request, the partner never answers it, \
                     and no outcome or `final` is proved of that run";
const UNUSED: &str = "the model has no loop here, so this `loop` clause is not proved; state an `invariant`";

pub struct Statement {
    pub declarations: Declarations,
    pub invariants: Vec<Claim>,
    pub finals: Vec<Claim>,
    /// Those of [`Spec::add_goal`](crate::spec::Spec::add_goal).
    pub goals: Vec<Claim>,
    /// States in which an outcome or a `final` is decided. One that cannot be reached shows that claim to be vacuous.
    pub occasions: Vec<Claim>,
    /// What is assumed beside the spec.
    pub notes: Vec<String>,
    /// Each has the name of the parameter or constant that stands for it.
    pub uninterpreted: Vec<Origin>,
    /// Where the spec says less than it seems to.
    pub warnings: Vec<Origin>,
}

fn claim(name: impl Into<String>, formula: Expr, origin: &Origin) -> Claim {
    Claim { name: name.into(), formula, origin: origin.clone() }
}

impl Data<'_> {
    fn claimed(&mut self, name: &str, formula: &Formula, env: Option<&Env>) -> Result<Claim> {
        let truth = self.formula(&Effect::default(), &Frame { env, ..Frame::default() }, formula)?;
        Ok(claim(name, truth.surely, &formula.origin))
    }

    pub fn loop_invariants(&mut self, activity: ActivityId, env: &Env) -> Result<Vec<Claim>> {
        self.lowered_loops.insert(activity);
        let own = self.spec.loops.iter().filter(|(id, _)| *id == activity);
        own.map(|(_, formula)| self.claimed("loop", formula, Some(env))).collect()
    }

    fn has_left_pending(&mut self, subject: Subject) -> Expr {
        self.recall(&Effect::default(), subject).stage.differs(self.stage(Stage::Pending))
    }

    fn warnings(&self) -> Vec<Origin> {
        let promises = self.spec.partners.values().flat_map(Partner::doubtful_promises);
        let unused = self.spec.loops.iter().filter(|(id, _)| !self.lowered_loops.contains(id));
        let mut warnings: Vec<Origin> = vec![];
        for (formula, text) in promises.map(|it| (it, UNMET)).chain(unused.map(|(_, it)| (it, UNUSED))) {
            let warning = Origin { description: text.into(), ..formula.origin.clone() };
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }

    pub(super) fn statement(&mut self) -> Result<Statement> {
        let spec = self.spec;
        if self.history.has_late_exchange {
            return Err(Error::unsupported(
                self.process.span,
                "a message exchange that begins after the instance's end",
            ));
        }
        let (mut invariants, mut finals, mut occasions) = (vec![], vec![], vec![]);
        for (name, formula) in &spec.invariants {
            invariants.push(self.claimed(name, formula, None)?);
        }
        for (index, outcome) in spec.outcomes.iter().enumerate() {
            let (name, origin) = (format!("outcome of {}", outcome.name), &outcome.formula.origin);
            let (held, decided) =
                (Expr::var(&self.ghost(Ghost::Outcome(index))), self.has_left_pending(outcome.subject));
            invariants.push(claim(&name, held.clone(), origin));
            finals.push(claim(&name, held, origin));
            if let Subject::Entry(_) = outcome.subject {
                let description = format!("the instance has taken the message `{}`", outcome.name);
                finals.push(claim(&name, decided.clone(), &Origin { description, ..origin.clone() }));
            }
            occasions.push(claim(format!("{name} is decided"), decided, origin));
        }
        for (port, partner) in spec.partners.iter().filter(|(_, partner)| partner.may_lack_an_answer()) {
            let name = format!("{} has an answer", self.process[port.operation].name);
            let description = format!("some `when` of `{}` holds", partner.origin.description);
            let held = Expr::var(&self.ghost(Ghost::HasAnswer(*port)));
            invariants.push(claim(name, held, &Origin { description, ..partner.origin.clone() }));
        }
        for formula in &spec.finals {
            finals.push(self.claimed("final", formula, None)?);
        }
        if let Some(first) = spec.finals.first() {
            occasions.push(claim(
                "final is decided",
                self.has_left_pending(Subject::Instance),
                &first.origin,
            ));
        }
        if let (Some((_, first)), []) = (spec.invariants.first(), &occasions[..]) {
            occasions.push(claim("the instance starts", self.has_taken_a_request(), &first.origin));
        }
        let goals = spec.goals.iter().map(|goal| self.claimed("goal", goal, None)).collect::<Result<_>>()?;
        for formula in &spec.assumptions {
            let assumed = self.assumed(&Effect::default(), &Frame::default(), [formula])?;
            self.declarations.assumptions.push(claim("start", assumed, &formula.origin));
        }
        // Merely reading a large integer as a number rounds it too.
        if let Some(name) = self.declared.get(ROUNDING).cloned()
            && self.uninterpreted.iter().all(|origin| origin.name != name.as_str())
        {
            self.report_uninterpreted(&name, "how an integer beyond 2^53 is rounded", self.process.span);
        }
        let uninterpreted = std::mem::take(&mut self.uninterpreted);
        let mut notes = ALWAYS_ASSUMED.map(String::from).to_vec();
        if spec.partners.values().flat_map(|partner| &partner.cases).any(|case| case.ensures.is_some()) {
            notes.push("A partner does not answer where no valid message meets its `ensures`, and no outcome is decided then.".into());
        }
        let (declarations, warnings) = (std::mem::take(&mut self.declarations), self.warnings());
        Ok(Statement { declarations, invariants, finals, goals, occasions, notes, uninterpreted, warnings })
    }
}
