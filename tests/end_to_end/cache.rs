//! Where `picert prove` keeps its cache. The generator's own tests cover what is in it.

use crate::support::*;
use std::process::Command;

/// Proves the counter with a home folder of its own, and no other setting than these.
fn prove(scratch: &Scratch, flags: &[&str], variables: &[(&str, &str)]) -> Run {
    scratch.write("model.pic", COUNTER);
    let mut command = Command::new(env!("CARGO_BIN_EXE_picert"));
    command.args(["prove", "model.pic"]).args(flags).current_dir(scratch.path(""));
    command.env_clear().env("HOME", scratch.path("home")).envs(variables.iter().copied());
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn cache_files(scratch: &Scratch, folder: &str) -> usize {
    files_below(&scratch.path(folder), "evidence").len()
}

#[test]
fn by_default_the_cache_is_in_the_users_home_and_a_second_run_uses_it() {
    let scratch = Scratch::new();
    let first = prove(&scratch, &["--json"], &[]).json();
    let certificate = scratch.read("model.picert");
    assert_eq!((cache_files(&scratch, "home"), &first["cached"]), (1, &0.into()));
    assert_eq!(prove(&scratch, &["--json"], &[]).json()["cached"], first["obligations"]);
    let said = prove(&scratch, &[], &[]).stdout;
    assert!(said.contains(&format!("obligations ({} from the cache)", first["obligations"])), "{said}");
    assert!(scratch.read("model.picert") == certificate);
}

#[test]
fn the_flag_wins_over_the_variable_and_that_over_the_default() {
    let scratch = Scratch::new();
    prove(&scratch, &["--cache", "by/flag"], &[("PICERT_CACHE", "off")]);
    prove(&scratch, &[], &[("PICERT_CACHE", "variable")]);
    assert_eq!(["by/flag", "variable", ""].map(|folder| cache_files(&scratch, folder)), [1, 1, 2]);
    assert_eq!(
        prove(&scratch, &["--no-cache", "--json"], &[("PICERT_CACHE", "variable")]).json()["cached"],
        0
    );
}

#[test]
fn a_disabled_cache_writes_nothing() {
    let scratch = Scratch::new();
    assert_eq!(prove(&scratch, &["--no-cache"], &[]).code, 0);
    assert_eq!(prove(&scratch, &[], &[("PICERT_CACHE", "off")]).code, 0);
    assert_eq!(prove(&scratch, &[], &[("PICERT_CACHE_MB", "0")]).code, 0);
    assert_eq!(cache_files(&scratch, ""), 0);
}

#[test]
fn a_cache_that_cannot_be_written_gets_a_warning() {
    let run = prove(&Scratch::new(), &["--cache", "model.pic"], &[]);
    assert_eq!(run.code, 0);
    assert!(run.stderr.starts_with("warning: cannot write to the cache in model.pic: "), "{}", run.stderr);
}

#[test]
fn a_limit_that_is_no_number_is_refused() {
    let run = prove(&Scratch::new(), &[], &[("PICERT_CACHE_MB", "2 GB")]);
    assert_eq!(run.code, 2);
    assert!(run.stderr.contains("PICERT_CACHE_MB must be a whole number of megabytes"), "{}", run.stderr);
}
