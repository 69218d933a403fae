//! Tests of the `picert` command, run as a user would.

mod commands;
mod explore;
mod failures;
mod released;
mod scaling;
mod shipped;
mod statements;
mod support;
