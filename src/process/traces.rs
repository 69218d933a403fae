//! Retells the explorer's reports in activities and in the process's own variables.

use super::Process;
use picert_bpel::model::Origin;
use picert_explorer::{Action, Change, ClaimKind, Place, Report, Step, Trace, Valuation, Warning};

impl Process {
    pub fn retell(&self, mut report: Report) -> Report {
        if let Some(violation) = &mut report.violation {
            let origin = violation.place.as_ref().and_then(|place| self.origin_at(place));
            if let Some(origin) = origin {
                violation.place = Some(self.quote(origin));
                if matches!(violation.kind, ClaimKind::Invariant | ClaimKind::Final) {
                    violation.message = format!("{} is violated", origin.description);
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
            note.place = self.origin_at(&note.place).map_or(note.place.clone(), |origin| self.quote(origin));
        }
        for coverage in &mut report.instances {
            coverage.arguments.clear();
        }
        report.values.clear();
        report
    }

    fn origin_at(&self, place: &Place) -> Option<&Origin> {
        self.imported.printed.origin_of_line(place.line)
    }

    fn place(&self, origin: &Origin, text: &str) -> Place {
        let file = self.file_of(origin).map_or(&origin.file, |file| &self.files[file].path);
        Place { file: file.clone(), line: origin.line as usize, text: text.replace(char::is_control, " ") }
    }

    fn quote(&self, origin: &Origin) -> Place {
        let line = self.span_of(origin).map(|span| &self.files[span.file].text[span.start..span.end]);
        self.place(origin, line.unwrap_or(&origin.description))
    }

    fn retell_trace(&self, trace: &mut Trace, name: &str) {
        // A process starts with nothing set.
        trace.initial.clear();
        trace.setting.running = vec![name.into()];
        let steps = std::mem::take(&mut trace.steps);
        trace.steps = steps.into_iter().filter_map(|step| self.activity(step, name)).collect();
    }

    /// `None` for a step between activities, such as the end of a flow.
    fn activity(&self, step: Step, name: &str) -> Option<Step> {
        let event = step.event.as_deref().filter(|_| step.action == Action::AtomicEvent)?;
        let origin = self.imported.printed.origin_of_event(event)?;
        let argument = |argument: Valuation| Valuation { value: readable(&argument.value), ..argument };
        Some(Step {
            instance: name.into(),
            event: None,
            place: Some(self.place(origin, &origin.description)),
            arguments: step.arguments.into_iter().map(argument).collect(),
            changes: step.changes.iter().filter_map(|change| self.change(change)).collect(),
            action: step.action,
        })
    }

    /// `None` for a status flag.
    fn change(&self, change: &Change) -> Option<Change> {
        let (variable, part) =
            change.name.split_at(change.name.find(['.', '[']).unwrap_or(change.name.len()));
        let meaning = &self.imported.variables.get(variable)?.meaning;
        let (from, to) = (readable(&change.from), readable(&change.to));
        meaning.starts_with('$').then(|| Change { name: format!("{meaning}{part}"), from, to })
    }
}

/// Each list in a process's model is a string of code points.
fn readable(value: &str) -> String {
    let Some((before, rest)) = value.split_once('[') else { return value.into() };
    let Some((list, after)) = rest.split_once(']') else { return value.into() };
    let code_points = list.split(", ").filter(|item| !item.is_empty());
    match code_points.map(|item| char::from_u32(item.parse().ok()?)).collect::<Option<String>>() {
        Some(text) => format!("{before}{text:?}{}", readable(after)),
        None => format!("{before}[{list}]{}", readable(after)),
    }
}
