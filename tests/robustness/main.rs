//! Bad input and bad luck: hostile files, other encodings, full disks and interrupts.

mod encodings;
mod fuzzing;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod outputs;
#[cfg(target_os = "linux")]
mod shell;
#[allow(dead_code)]
#[path = "../end_to_end/support.rs"]
mod support;
mod targets;
