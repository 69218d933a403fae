//! The examples in the README and the docs.
//!
//! Each page runs in a folder with a copy of certificates/. A block that names a file is saved as that.
//! A `pic` block without a name must prove. The commands of a `console` block must print the lines
//! under them. The `picert` commands of an `sh` block, which need other tools, must have valid options.

use crate::support::*;
use std::path::{Path, PathBuf};
use std::process::Command;

fn pages() -> Vec<PathBuf> {
    files_below(&root().join("docs"), "md").into_iter().chain([root().join("README.md")]).collect()
}

fn copy_folder(from: &Path, to: &Path) {
    std::fs::create_dir(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy_folder(&entry.path(), &to.join(entry.file_name())),
            false => drop(std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

/// The exit code, and standard output and error as a terminal shows them.
fn shell(scratch: &Scratch, command: &str) -> (i32, String) {
    let programs = Path::new(env!("CARGO_BIN_EXE_picert")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1; {command}")]).env("PATH", path).current_dir(scratch.path(""));
    let output = shell.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

/// In order, and each the start of a line. A line `...`, and `...` at the end of one, stand for anything.
fn assert_shows(output: &str, expected: &[&str], context: &str) {
    let mut lines = output.lines();
    for wanted in
        expected.iter().map(|line| line.trim_end_matches("...").trim()).filter(|line| !line.is_empty())
    {
        assert!(lines.any(|line| line.trim().starts_with(wanted)), "{context}: no `{wanted}` in\n{output}");
    }
}

fn run_transcript(scratch: &Scratch, block: &str, page: &str) -> usize {
    let commands: Vec<String> = format!("\n{block}").split("\n$ ").skip(1).map(String::from).collect();
    for command in &commands {
        let lines: Vec<&str> = command.lines().collect();
        let (code, output) = shell(scratch, lines[0]);
        assert!(
            code == 0 || code == 1 && lines.len() > 1,
            "{page}: `{}` exits with {code}:\n{output}",
            lines[0]
        );
        assert_shows(&output, &lines[1..], &format!("{page}: `{}`", lines[0]));
    }
    commands.len()
}

fn check_options(scratch: &Scratch, block: &str, page: &str) {
    for line in block.replace("\\\n", " ").lines().filter(|line| line.starts_with("picert ")) {
        let command = line.split(['#', '|', '>', '&']).next().unwrap();
        let (code, output) = shell(scratch, &format!("{command} --help"));
        assert_eq!(code, 0, "{page}: `{line}`:\n{output}");
    }
}

#[test]
#[cfg(unix)]
fn the_examples_run() {
    if !Path::new(env!("CARGO_BIN_EXE_picert")).with_file_name("picert-check").exists() {
        return skip("picert-check is not built; test with --workspace");
    }
    let (mut models, mut commands) = (0, 0);
    for page in pages() {
        let (text, page, scratch) =
            (std::fs::read_to_string(&page).unwrap(), page.display().to_string(), Scratch::new());
        copy_folder(&root().join("certificates"), &scratch.path("certificates"));
        for fenced in text.split("\n```").skip(1).step_by(2) {
            let (opening, block) = fenced.split_once('\n').unwrap_or((fenced, ""));
            match opening.split(' ').collect::<Vec<&str>>()[..] {
                ["pic"] => {
                    let run = scratch.prove(block);
                    assert_eq!(run.code, 0, "{page}: {}", run.stdout);
                    models += 1;
                }
                ["console"] => commands += run_transcript(&scratch, block, &page),
                ["sh"] => check_options(&scratch, block, &page),
                [_, name] => scratch.write(name, format!("{block}\n")),
                _ => {}
            }
        }
    }
    assert!(models >= 3 && commands >= 8, "{models} models and {commands} commands");
}

#[test]
fn the_links_lead_somewhere() {
    let mut links = 0;
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
            .filter(|link| !link.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", page.display());
            assert!(
                heading.is_empty() || headings(&target).iter().any(|own| own == heading),
                "{}: {link}",
                page.display()
            );
            links += 1;
        }
    }
    assert!(links > 50);
}

fn headings(page: &Path) -> Vec<String> {
    let anchor = |title: &str| {
        title
            .trim()
            .to_lowercase()
            .replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "")
            .replace(' ', "-")
    };
    let text = std::fs::read_to_string(page).unwrap();
    text.lines()
        .filter(|line| line.starts_with('#'))
        .map(|line| anchor(line.trim_start_matches('#')))
        .collect()
}
