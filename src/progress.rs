//! Shows how far a long proof has come.

use crate::terminal;
use picert_certgen::{Progress, Provenance};
use picert_frontend::SourceFile;
use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// A proof that is done by then shows no progress at all.
const QUIET_START: Duration = Duration::from_secs(1);
const SLOWEST_SHOWN: usize = 15;

pub struct Meter<'a> {
    files: &'a [SourceFile],
    /// A terminal gets one line that is rewritten, a log a new line now and then.
    interactive: bool,
    state: Mutex<State>,
}

struct State {
    due: Instant,
    shown: bool,
    timings: Vec<(Duration, Provenance)>,
}

impl<'a> Meter<'a> {
    pub fn new(files: &'a [SourceFile]) -> Meter<'a> {
        let state = Mutex::new(State { due: Instant::now() + QUIET_START, shown: false, timings: vec![] });
        Meter { files, interactive: std::io::stderr().is_terminal(), state }
    }

    fn place(&self, provenance: &Provenance) -> String {
        let file = &self.files[provenance.span.file];
        format!("{}:{}", file.path, file.line_column(provenance.span.start).0)
    }

    pub fn note(&self, Progress { done, total, provenance, took }: Progress) {
        let Ok(mut state) = self.state.lock() else { return };
        if Instant::now() >= state.due {
            let line = format!("proving: {done} of {total} obligations, at {}", self.place(&provenance));
            terminal::warn(if self.interactive { format!("\r{line}\x1b[K") } else { line + "\n" });
            state.due = Instant::now() + Duration::from_millis(if self.interactive { 100 } else { 5000 });
            state.shown = true;
        }
        state.timings.push((took, provenance));
    }

    pub fn finish(&self, with_timings: bool) {
        let Ok(mut state) = self.state.lock() else { return };
        if state.shown && self.interactive {
            terminal::warn("\r\x1b[K");
        }
        state.timings.sort_by_key(|timing| std::cmp::Reverse(timing.0));
        for (took, provenance) in state.timings.iter().take(if with_timings { SLOWEST_SHOWN } else { 0 }) {
            let Provenance { rule, premise, .. } = provenance;
            terminal::warn(format!(
                "{:8.3} s  {}  {rule} {premise}\n",
                took.as_secs_f64(),
                self.place(provenance)
            ));
        }
    }
}
