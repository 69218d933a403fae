//! Standard output and error. A reader that has gone away is no reason to panic.

use std::io::{IsTerminal, Write, stderr};

/// Ends the process if the text cannot be written, so that a cut-off report is never a success.
pub fn say(text: impl AsRef<str>) {
    match picert_checker::command::emit(text.as_ref(), 0) {
        0 => {}
        code => std::process::exit(code.into()),
    }
}

pub fn say_json(value: &serde_json::Value) {
    say(format!("{value:#}\n"));
}

pub fn warn(text: impl AsRef<str>) {
    let _ = stderr().write_all(text.as_ref().as_bytes());
}

/// Whether messages on standard error are coloured.
pub fn colour() -> bool {
    stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
