//! Runs an installed solver on a script. No proof ever rests on its answer.

use std::io::{self, Write};
use std::process::{Command, Stdio};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Solver {
    Z3,
    Cvc5,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
    /// The solver gave up or ran out of time.
    Unknown,
}

impl Solver {
    pub fn program(self) -> &'static str {
        match self {
            Solver::Z3 => "z3",
            Solver::Cvc5 => "cvc5",
        }
    }

    pub fn is_installed(self) -> bool {
        Command::new(self.program()).arg("--version").output().is_ok()
    }

    /// For tests: like `is_installed`, but says "skipped" if not, past the harness's capture.
    pub fn is_there_to_test(self) -> bool {
        let installed = self.is_installed();
        if !installed {
            _ = writeln!(io::stderr(), "skipped: {} is not installed", self.program());
        }
        installed
    }

    /// Fails if the solver cannot be started or finds fault with the script.
    pub fn run(self, script: &str, seconds: u32) -> io::Result<Answer> {
        let flags = match self {
            Solver::Z3 => ["-in".into(), format!("-T:{seconds}")],
            Solver::Cvc5 => ["--lang=smt2".into(), format!("--tlimit={}", u64::from(seconds) * 1000)],
        };
        let mut command = Command::new(self.program());
        command.args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn()?;
        let mut input = child.stdin.take().expect("stdin is piped");
        let output = std::thread::scope(|scope| {
            // A solver that stops reading says why on its output.
            scope.spawn(move || input.write_all(script.as_bytes()));
            child.wait_with_output()
        })?;
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        match said.lines().next() {
            Some("sat") => Ok(Answer::Sat),
            Some("unsat") => Ok(Answer::Unsat),
            Some(line) if line == "unknown" || line.contains("timeout") => Ok(Answer::Unknown),
            _ => Err(io::Error::other(format!("{}: {}", self.program(), said.trim()))),
        }
    }
}
