//! Tests of the `picert` command, run as a user would.

mod commands;
mod failures;
mod released;
mod shipped;
mod statements;
mod support;
