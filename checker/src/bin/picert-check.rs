//! The stand-alone checker.

use picert_checker::{command, print};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

const USAGE: &str = "\
Checks picert certificates and says what they claim.

usage: picert-check [--expect DIGEST] [--json] PATH...
       picert-check --show FILE

  PATH             a certificate, or a folder to search for *.picert
  --expect DIGEST  accept only the statement with this SHA-256
  --json           report as JSON
  --show           check one certificate and print its whole statement

exit codes: 0 all valid, 1 one is invalid or none was found, 2 unreadable input or usage";

fn main() -> ExitCode {
    let (code, text) = run().unwrap_or_else(|problem| (2, format!("{problem}\n\n{USAGE}")));
    let written = match (code, text.is_empty()) {
        (_, true) => Ok(()),
        (0, _) => writeln!(std::io::stdout(), "{}", text.trim_end()),
        _ => writeln!(std::io::stderr(), "error: {text}"),
    };
    match written {
        Err(cause) if code == 0 && cause.kind() != std::io::ErrorKind::BrokenPipe => 2.into(),
        _ => code.into(),
    }
}

/// The exit code and what remains to be said, or a mistake in the arguments.
fn run() -> Result<(u8, String), String> {
    let (mut paths, mut expect, mut json, mut show) = (Vec::<PathBuf>::new(), None, false, false);
    let mut args = std::env::args_os().skip(1);
    while let Some(arg) = args.next() {
        match arg.to_string_lossy().as_ref() {
            "--help" | "-h" => return Ok((0, USAGE.into())),
            "--version" | "-V" => return Ok((0, format!("picert-check {}", env!("CARGO_PKG_VERSION")))),
            "--json" => json = true,
            "--show" => show = true,
            flag if flag.starts_with("--expect") && expect.is_some() => {
                return Err("--expect is given twice".into());
            }
            "--expect" => {
                expect = Some(args.next().ok_or("--expect needs a digest")?.to_string_lossy().into_owned())
            }
            flag if flag.starts_with("--expect=") => expect = Some(flag["--expect=".len()..].to_owned()),
            "--" => paths.extend(args.by_ref().map(PathBuf::from)),
            flag if flag.starts_with('-') => return Err(format!("unknown option {flag:?}")),
            _ => paths.push(arg.into()),
        }
    }
    match paths.as_slice() {
        [] => Err("no certificate was named".into()),
        [path] if show && expect.is_none() && !json => Ok(match command::check_file(path) {
            Ok(Ok(theorem)) => (0, format!("// digest {}\n{}", theorem.digest(), print::statement(&theorem))),
            Ok(Err(invalid)) => (1, format!("{}: invalid: {invalid}", path.display())),
            Err(unreadable) => (2, format!("{}: unreadable: {unreadable}", path.display())),
        }),
        _ if show => Err("--show takes one file and no other option".into()),
        _ => Ok((command::run(&paths, expect.as_deref(), json), String::new())),
    }
}
