//! The `picert` command.

mod commands;
mod files;
mod progress;
mod terminal;

use clap::{Parser, Subcommand};
use commands::*;
use std::process::ExitCode;

/// Proves concurrent reactive systems correct, with certificates that can be rechecked offline.
#[derive(Parser)]
#[command(version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXIT_CODES: &str = "Exit codes: 0 holds; 1 does not (false, unproved, invalid, or no certificate found); \
                          2 unusable input or usage; 3 a construct or outside tool is not available.";

#[derive(Subcommand)]
enum Command {
    Prove(prove::Arguments),
    Check(check::Arguments),
    Show(show::Arguments),
    Explore(explore::Arguments),
    Obligations(obligations::Arguments),
    Export(export::Arguments),
    Replay(replay::Arguments),
    Pack(pack::Arguments),
    Audit(audit::Arguments),
    Diff(diff::Arguments),
}

fn main() -> ExitCode {
    let exit = match Arguments::parse().command {
        Command::Prove(arguments) => prove::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Explore(arguments) => explore::run(arguments),
        Command::Obligations(arguments) => obligations::run(arguments),
        Command::Export(arguments) => export::run(arguments),
        Command::Replay(arguments) => replay::run(arguments),
        Command::Pack(arguments) => pack::run(arguments),
        Command::Audit(arguments) => audit::run(arguments),
        Command::Diff(arguments) => diff::run(arguments),
    };
    ExitCode::from(exit.unwrap_or_else(|exit| exit) as u8)
}
