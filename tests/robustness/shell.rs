//! Runs `picert` under limits that only a shell can set without unsafe code.

use crate::support::*;
use std::process::Command;

/// `picert` with these arguments, after the shell has run `setup`. It is the process that is spawned.
pub fn after(setup: &str, scratch: &Scratch, args: &[&str]) -> Command {
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("{setup} && exec \"$@\"")).args(["sh", env!("CARGO_BIN_EXE_picert")]);
    command.args(args).current_dir(scratch.path("")).env("PICERT_CACHE", "off");
    command
}

/// A process that a signal ends gets the code -1.
pub fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run {
        code: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}
