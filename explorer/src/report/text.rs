//! Reports as text for a terminal.

use super::{Action, Coverage, Place, Report, Setting, Step, Trace, Verdict, Violation, Warning};
use std::fmt::{Display, Formatter, Result};

const MAX_LISTED: usize = 10;

fn joined(items: &[impl Display]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<String>>().join(", ")
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Display for Place {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        write!(out, "{}:{}: {}", self.file, self.line, self.text)
    }
}

impl Display for Setting {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let sizes = self.sizes.iter().map(|size| format!("|{}| = {}", size.name, size.value));
        let mut parts: Vec<String> = sizes.chain(self.constants.iter().map(ToString::to_string)).collect();
        if !self.all_running {
            parts.push(format!("only {} running", joined(&self.running)));
        }
        out.write_str(&if parts.is_empty() { "the only instance".into() } else { parts.join(", ") })
    }
}

impl Step {
    fn mover(&self) -> String {
        match &self.event {
            Some(event) => format!("{} in {event}({})", self.instance, joined(&self.arguments)),
            None => self.instance.clone(),
        }
    }

    fn outcome(&self) -> &'static str {
        match self.action {
            Action::Trigger => "  (triggered)",
            Action::TestSucceeds => "  (yes)",
            Action::TestFails => "  (no)",
            Action::Join => "  (both branches have finished)",
            Action::Escape => "  (the exception escapes)",
            _ => "",
        }
    }
}

impl Display for Trace {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let setting = &self.setting;
        if !setting.sizes.is_empty() || !setting.constants.is_empty() || !setting.all_running {
            writeln!(out, "with {setting}")?;
        }
        if !self.initial.is_empty() {
            writeln!(out, "initially")?;
        }
        self.initial.iter().try_for_each(|value| writeln!(out, "        {value}"))?;
        let files: Vec<&str> =
            self.steps.iter().filter_map(|step| Some(step.place.as_ref()?.file.as_str())).collect();
        let has_one_file = files.iter().all(|file| *file == files[0]);
        let mut last_mover = String::new();
        for (step, number) in self.steps.iter().zip(1..) {
            // A step that does nothing is listed only if it ends the trace.
            let is_listed = step.action != Action::Idle || number == self.steps.len();
            let Some(Place { file, line, text }) = step.place.as_ref().filter(|_| is_listed) else {
                continue;
            };
            if last_mover != step.mover() {
                last_mover = step.mover();
                writeln!(out, "{last_mover}")?;
            }
            let file = if has_one_file {
                "line "
            } else {
                &format!("{}:", file.rsplit(['/', '\\']).next().unwrap_or(file))
            };
            writeln!(out, "  {number:>3}.  {file}{line}: {text}{}", step.outcome())?;
            step.changes.iter().try_for_each(|change| writeln!(out, "            {change}"))?;
        }
        if self.reads_unspecified {
            writeln!(
                out,
                "note: this reads an unspecified value, such as the head of an empty list, as its type's default"
            )?;
        }
        Ok(())
    }
}

impl Display for Violation {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        writeln!(out, "{}", self.message)?;
        if let Some(place) = &self.place {
            writeln!(out, "  --> {place}")?;
        }
        if !self.culprits.is_empty() {
            writeln!(out, "      for {}", joined(&self.culprits))?;
        }
        match (self.trace.steps.len(), self.trace.shortest) {
            (0, _) => writeln!(out, "\nIt takes no step:")?,
            (steps, true) => writeln!(out, "\nA shortest trace has {}:", counted(steps, "step"))?,
            (steps, false) => {
                writeln!(out, "\nThis trace has {}; there may be a shorter one:", counted(steps, "step"))?
            }
        }
        self.trace.fmt(out)
    }
}

impl Display for Coverage {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let (states, starts) = (counted(self.states, "state"), counted(self.initial_states, "initial state"));
        match self.exhausted {
            true => write!(out, "{}: everything reachable from {starts} ({states})", self.setting),
            false => write!(
                out,
                "{}: all runs of {} from {starts}, and some longer ({states})",
                self.setting,
                counted(self.depth, "step")
            ),
        }
    }
}

impl Display for Warning {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Warning::NeverFires { event, place } => {
                writeln!(out, "event `{event}` never fires\n  --> {place}")
            }
            Warning::NeverFinishes => {
                writeln!(out, "`final` was never checked: in no state had all components finished")
            }
            Warning::Blocked { waiting, trace } => {
                let steps = counted(trace.steps.len(), "step");
                write!(
                    out,
                    "every unfinished component is blocked after {steps}: {}\n{trace}",
                    joined(waiting)
                )
            }
        }
    }
}

impl Report {
    fn write_coverage(&self, out: &mut Formatter<'_>) -> Result {
        writeln!(out, "This is no proof. It covers {} of these instances:", counted(self.states, "state"))?;
        let mut last_arguments = &vec![];
        let (listed, others) = self.instances.split_at(self.instances.len().min(MAX_LISTED));
        for coverage in listed {
            writeln!(out, "  {coverage}")?;
            if std::mem::replace(&mut last_arguments, &coverage.arguments) != &coverage.arguments {
                coverage
                    .arguments
                    .iter()
                    .try_for_each(|tried| writeln!(out, "      {}: {}", tried.name, tried.value))?;
            }
        }
        if !others.is_empty() {
            let exhausted = others.iter().filter(|coverage| coverage.exhausted).count();
            writeln!(
                out,
                "  and {} more, {exhausted} of them in full; the JSON report lists them",
                others.len()
            )?;
        }
        if !self.without.is_empty() {
            writeln!(out, "These events were left out: {}.", joined(&self.without))?;
        }
        writeln!(out, "Where they are many, initial states, arguments and environment steps are samples.")?;
        if !self.values.is_empty() {
            writeln!(out, "\nValues taken:")?;
        }
        for values in &self.values {
            let never = if values.never.is_empty() {
                String::new()
            } else {
                format!("; never {}", joined(&values.never))
            };
            let taken = if values.taken.is_empty() { "none".into() } else { joined(&values.taken) };
            writeln!(out, "  {}: {taken}{never}", values.variable)?;
        }
        self.undecided
            .iter()
            .try_for_each(|note| writeln!(out, "\nundecided: {}\n  --> {}", note.message, note.place))?;
        self.warnings.iter().try_for_each(|warning| write!(out, "\nwarning: {warning}"))
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        write!(out, "{}: ", self.model)?;
        match (&self.violation, self.verdict) {
            (Some(violation), Verdict::Reached) => violation.fmt(out),
            (Some(violation), _) => write!(out, "false: {violation}"),
            (None, Verdict::NoInitialState) => {
                writeln!(
                    out,
                    "no state satisfies the assumptions and `init`, with the sizes and constants tried"
                )
            }
            (None, Verdict::NoInitialStateFound) => writeln!(
                out,
                "found no state that certainly satisfies the assumptions and `init`; a `witness` block or values for the constants may help"
            ),
            (None, verdict) => {
                writeln!(
                    out,
                    "{}",
                    if verdict == Verdict::NotReached {
                        "the goal was not reached"
                    } else {
                        "no violation found"
                    }
                )?;
                self.write_coverage(out)
            }
        }
    }
}
