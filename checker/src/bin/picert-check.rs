//! The stand-alone checker.

use picert_checker::command::{self, complain, emit, harmless};
use picert_checker::{VERSION, print};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const USAGE: &str = "\
Checks picert certificates and says what they claim.

usage: picert-check [--expect DIGEST] [--json] PATH...
       picert-check --show FILE

  PATH             a certificate, or a folder to search for *.picert
  --expect DIGEST  accept only the statement with this SHA-256
  --json           report as JSON
  --show           check one certificate and print its whole statement
  -h, --help       print this text
  -V, --version    print the release, and the certificate format that it reads

A valid certificate proves the statement that it holds, whatever that is. So read
the statement once with --show, and from then on pin its digest with --expect.

exit codes: 0 all valid, 1 one is invalid or none was found, 2 unreadable input or usage";

fn main() -> ExitCode {
    run().unwrap_or_else(|problem| complain(&format!("{problem}\n\n{USAGE}"), 2)).into()
}

fn show(path: &Path) -> u8 {
    match command::check_file(path) {
        Ok(Ok(theorem)) => {
            emit(&format!("// digest {}\n{}", theorem.digest(), print::statement(&theorem)), 0)
        }
        Ok(Err(invalid)) => complain(&format!("{}: invalid: {invalid}", harmless(path)), 1),
        Err(unreadable) => complain(&format!("{}: unreadable: {unreadable}", harmless(path)), 2),
    }
}

/// The exit code, or a mistake in the arguments.
fn run() -> Result<u8, String> {
    let (mut paths, mut expect, mut json, mut showing) = (Vec::<PathBuf>::new(), None, false, false);
    let mut args = std::env::args_os().skip(1);
    while let Some(arg) = args.next() {
        match arg.to_string_lossy().as_ref() {
            "--help" | "-h" => return Ok(emit(&format!("{USAGE}\n"), 0)),
            "--version" | "-V" => {
                let release = env!("CARGO_PKG_VERSION");
                return Ok(emit(&format!("picert-check {release} (certificate format {VERSION})\n"), 0));
            }
            "--json" => json = true,
            "--show" => showing = true,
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
        [path] if showing && expect.is_none() && !json => Ok(show(path)),
        _ if showing => Err("--show takes one file and no other option".into()),
        _ => Ok(command::run(&paths, expect.as_deref(), json)),
    }
}
