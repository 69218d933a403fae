//! Makes sure that an outcome does not hold only because no run gets as far as deciding it.

use super::Process;
use crate::commands::input::add_goal;
use picert_bpel::Goal;
use picert_explorer::{Options, Verdict, explore};
use picert_frontend::{Diagnostic, Elaborated, Severity};

const CAUSES: &str = "the process may block first, or the assumptions may contradict each other";

/// The claims that no run is known to decide.
#[derive(Default)]
pub struct Vacuity {
    /// It is proved that none does.
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
}

impl Process {
    pub fn vacuity(&self, model: &Elaborated, proving: &picert_certgen::Options) -> Vacuity {
        let mut vacuity = Vacuity::default();
        for occasion in self.imported.occasions.iter().filter(|occasion| !is_reached(model, occasion)) {
            let (list, severity, message) = match self.is_unreachable(occasion, proving) {
                true => (&mut vacuity.errors, Severity::Error, "this says nothing, since no run decides it"),
                false => (&mut vacuity.warnings, Severity::Warning, "no run was found that decides this"),
            };
            list.push(self.message_at(&occasion.origin, severity, message.into()).with_note(CAUSES));
        }
        vacuity
    }

    fn is_unreachable(&self, occasion: &Goal, proving: &picert_certgen::Options) -> bool {
        let text = format!("{}\ninvariant never__decided: !{};", self.text().text, occasion.definition);
        let model = picert_frontend::load_text(&self.text().path, &text);
        model.is_ok_and(|model| picert_certgen::prove(&model, proving).is_ok())
    }
}

fn is_reached(model: &Elaborated, occasion: &Goal) -> bool {
    let mut model = model.clone();
    let Ok(goal) = add_goal(&mut model, &occasion.definition) else { return false };
    let report = explore(&model, &Options { goal: Some(goal), ..Options::short() });
    report.is_ok_and(|report| report.verdict == Verdict::Reached)
}
