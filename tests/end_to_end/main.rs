//! Tests of the `picert` command, run as a user would.

mod cache;
mod commands;
mod docs;
mod explore;
mod failures;
mod inferred;
mod processes;
mod released;
mod scaling;
mod shipped;
mod statements;
mod support;
