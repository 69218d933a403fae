//! Tests of `pack`, `audit`, `diff` and `check --model`, run as a user would.

mod compare;
mod outside_tools;
mod packing;
mod processes;
mod released;
#[cfg(unix)]
mod replaying;
mod report;
#[allow(dead_code)]
#[path = "../end_to_end/support.rs"]
mod scratch;
mod signing;
mod support;
mod tampering;
