//! The static-analysis rules that look at more than one place in a process.

mod graph;
mod links;
mod outline;
mod start;

use crate::process::{Process, Result};

pub fn check(process: &Process) -> Result<()> {
    let outline = outline::Outline::of(process);
    let order = links::check(process, &outline)?;
    start::check(process, &outline, &order)
}
