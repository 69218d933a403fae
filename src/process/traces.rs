//! Retells the explorer's reports in activities and in the process's own variables.

use super::Process;
use super::values::{Values, readable};
use picert_bpel::model::Origin;
use picert_explorer::{Action, ClaimKind, Place, Report, Step, Trace, Valuation, Violation, Warning};

impl Process {
    pub fn retell(&self, mut report: Report) -> Report {
        if let Some(violation) = &mut report.violation {
            let origin = violation.place.as_ref().and_then(|place| self.origin_at(place));
            if let Some(origin) = origin {
                violation.place = Some(self.place(origin, &origin.description));
                if violation.kind == ClaimKind::Final {
                    violation.message = "the instance has ended, and this claim is violated".into();
                } else if self.exceeds_copies(violation) {
                    violation.message = "the process can go beyond a bound of its model".into();
                }
            }
            self.retell_trace(&mut violation.trace, &report.model);
        }
        // Most of the model's events are cases of an activity, such as a fault, that need never occur.
        report.warnings.retain(|warning| !matches!(warning, Warning::NeverFires { .. }));
        for warning in &mut report.warnings {
            if let Warning::Blocked { waiting, trace } = warning {
                *waiting = vec![report.model.clone()];
                self.retell_trace(trace, &report.model);
            }
        }
        for note in &mut report.undecided {
            note.place = self
                .origin_at(&note.place)
                .map_or(note.place.clone(), |origin| self.place(origin, &origin.description));
        }
        for coverage in &mut report.instances {
            coverage.arguments.clear();
        }
        report.values.clear();
        report
    }

    /// Whether a retold violation is of a bound on the model's copies. All other claims stand in the spec.
    pub fn exceeds_copies(&self, violation: &Violation) -> bool {
        let in_process = violation.place.as_ref().is_some_and(|place| place.file == self.files[0].path);
        violation.kind == ClaimKind::Invariant && in_process
    }

    fn origin_at(&self, place: &Place) -> Option<&Origin> {
        self.imported.printed.origin_of_line(place.line)
    }

    fn place(&self, origin: &Origin, text: &str) -> Place {
        let file = self.file_of(origin).map_or(&origin.file, |file| &self.files[file].path);
        Place { file: file.clone(), line: origin.line as usize, text: text.replace(char::is_control, " ") }
    }

    fn retell_trace(&self, trace: &mut Trace, name: &str) {
        // A process starts with nothing set, so the initial state is not worth showing.
        let mut values = Values::new(&self.imported.variables, std::mem::take(&mut trace.initial));
        trace.setting.running = vec![name.into()];
        let retold = |step: Step| {
            let changes = values.apply(&step.changes);
            self.activity(Step { changes, ..step }, name)
        };
        trace.steps = std::mem::take(&mut trace.steps).into_iter().filter_map(retold).collect();
    }

    /// `None` for a step between activities, such as the end of a flow.
    fn activity(&self, step: Step, name: &str) -> Option<Step> {
        let event = step.event.as_deref().filter(|_| step.action == Action::AtomicEvent)?;
        let origin = self.imported.printed.origin_of_event(event)?;
        let argument = |Valuation { name, value }: Valuation| Valuation {
            name: name.strip_prefix("in_").unwrap_or(&name).into(),
            value: readable(&value),
        };
        let arguments: Vec<Valuation> = step.arguments.into_iter().map(argument).collect();
        let given: Vec<String> = arguments.iter().map(ToString::to_string).collect();
        let given = if given.is_empty() { String::new() } else { format!(" ({})", given.join(", ")) };
        let place = Some(self.place(origin, &format!("{}{given}", origin.description)));
        Some(Step { instance: name.into(), event: None, place, arguments, ..step })
    }
}
