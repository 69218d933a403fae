//! The `picert` command.

mod commands;
mod files;
mod process;
mod progress;
mod terminal;

use clap::{Parser, Subcommand};
use commands::*;
use std::process::ExitCode;

/// Proves concurrent reactive systems correct, with certificates that can be rechecked offline.
#[derive(Parser)]
#[command(version, after_help = OVERVIEW)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const OVERVIEW: &str = "Examples:
  picert prove lock.pic                        prove a model and write lock.picert
  picert prove order.bpel --spec order.spec    the same for a BPEL process
  picert explore lock.pic                      look for the interleaving that breaks a claim
  picert show lock.picert                      read exactly what was proved
  picert pack lock.picert -o evidence          package it for an evaluator, who runs `picert audit evidence`

Exit codes:
  0  the claims hold
  1  they do not: false, not proved, invalid, or no certificate found
  2  unusable input or usage
  3  a construct or an outside tool is not available";

#[derive(Subcommand)]
enum Command {
    Prove(prove::Arguments),
    Check(check::Arguments),
    Show(show::Arguments),
    Explore(explore::Arguments),
    Obligations(obligations::Arguments),
    Import(import::Arguments),
    Export(export::Arguments),
    Replay(replay::Arguments),
    Pack(pack::Arguments),
    Audit(audit::Arguments),
    Diff(diff::Arguments),
    Completions(completions::Arguments),
}

fn main() -> ExitCode {
    let exit = match Arguments::parse().command {
        Command::Prove(arguments) => prove::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Explore(arguments) => explore::run(arguments),
        Command::Obligations(arguments) => obligations::run(arguments),
        Command::Import(arguments) => import::run(arguments),
        Command::Export(arguments) => export::run(arguments),
        Command::Replay(arguments) => replay::run(arguments),
        Command::Pack(arguments) => pack::run(arguments),
        Command::Audit(arguments) => audit::run(arguments),
        Command::Diff(arguments) => diff::run(arguments),
        Command::Completions(arguments) => completions::run(arguments),
    };
    ExitCode::from(exit.unwrap_or_else(|exit| exit) as u8)
}
