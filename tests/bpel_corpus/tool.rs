//! Runs the command line, and ends it if it hangs.

use serde_json::Value;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// Far more than any run needs, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Run {
    /// Absent if it was killed.
    pub code: Option<i32>,
    pub json: Value,
    stderr: String,
}

impl Run {
    pub fn ended_in_order(&self) -> bool {
        matches!(self.code, Some(0..=3))
    }

    pub fn verdict(&self) -> &str {
        self.json["verdict"].as_str().unwrap_or("no verdict")
    }

    pub fn summary(&self) -> String {
        let cause = self.json["errors"][0]["message"].as_str().unwrap_or(self.stderr.trim());
        match self.code {
            Some(code) => {
                format!("exit {code}, {}: {}", self.verdict(), cause.chars().take(300).collect::<String>())
            }
            None => format!("crashed or hung: {cause}"),
        }
    }
}

pub fn picert(subcommand: &str, process: &Path, spec: Option<&str>, flags: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut command = Command::new(env!("CARGO_BIN_EXE_picert"));
    command.arg(subcommand).arg(process).arg("--json").args(flags).current_dir(folder.path());
    if let Some(spec) = spec {
        std::fs::write(path("case.spec"), spec).unwrap();
        command.args(["--spec", "case.spec"]);
    }
    let output = |name| Stdio::from(std::fs::File::create(path(name)).unwrap());
    let mut child = command.stdout(output("out")).stderr(output("err")).spawn().unwrap();
    let started = Instant::now();
    while child.try_wait().unwrap().is_none() && started.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(5));
    }
    _ = child.kill();
    let code = child.wait().unwrap().code();
    let text = |name| std::fs::read_to_string(path(name)).unwrap();
    Run { code, json: serde_json::from_str(&text("out")).unwrap_or_default(), stderr: text("err") }
}

/// The results in the order of the items.
pub fn in_parallel<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let queue = Mutex::new(items.iter().zip(&mut results));
    let take = || queue.lock().unwrap().next();
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some((item, result)) = take() {
                    *result = Some(work(item));
                }
            });
        }
    });
    results.into_iter().flatten().collect()
}
