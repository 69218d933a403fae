pub use picert_testkit::files_below;
use serde_json::Value;
use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("not JSON: {}{}", self.stdout, self.stderr))
    }

    pub fn messages(&self) -> Vec<String> {
        let errors = self.json()["errors"].as_array().cloned().unwrap_or_default();
        errors.iter().map(|error| error["message"].as_str().unwrap().to_owned()).collect()
    }
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Written directly, since the test harness would hide `eprintln!`.
pub fn skip(reason: &str) {
    _ = writeln!(std::io::stderr(), "skipped: {reason}");
}

/// An empty folder to run `picert` in.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn picert<S: AsRef<OsStr>>(&self, args: &[S]) -> Run {
        let output = Command::new(env!("CARGO_BIN_EXE_picert"))
            .args(args)
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Proves the text as `model.pic`, with a JSON report.
    pub fn prove(&self, model: &str) -> Run {
        self.write("model.pic", model);
        self.picert(&["prove", "model.pic", "--json"])
    }

    /// Proves the file into `out.picert`, with a JSON report.
    pub fn prove_file(&self, model: &Path, flags: &[&str]) -> Run {
        self.picert(&[&["prove", model.to_str().unwrap(), "-o", "out.picert", "--json"], flags].concat())
    }
}

pub const COUNTER: &str = "model Counter;
type Thread;
const start: int;
assume start >= 0;
var count: int;
init count == start;
invariant never_negative: count >= 0;
component worker(t: Thread) {
  local seen: int;
  event add() { seen := count; count := seen + 1; }
  run { loop { add; } }
}
";
