//! The plain-text files of a package.

use super::Contents;
use crate::releases;
use crate::text::printable;

const INSTRUCTIONS: &str = include_str!("instructions.txt");

const BUILD_CHECKER: &str = "
   Or read and build the checker in data/checker. This needs Rust, and no network. Build a
   copy, as the audit objects to a new file in the package:

       cp -R data/checker ../checker-copy
       (cd ../checker-copy && cargo build --release --offline --locked)
       ../checker-copy/target/release/picert-check data/certificates
";

pub fn instructions(contents: &Contents) -> String {
    let optional = [
        (
            contents.requirements.is_some(),
            "data/requirements.csv  the sender's requirements, and whether claims cover them\n",
        ),
        (
            contents.replayed_with().is_some(),
            "data/replay.log        the sender's record of a replay in Isabelle\n",
        ),
        (contents.has_checker(), "data/checker/          the checker's source, with its dependencies\n"),
    ];
    let optional: String = optional.iter().filter(|line| line.0).map(|line| line.1).collect();
    INSTRUCTIONS
        .replace("@OPTIONAL@\n", &optional)
        .replace("@CHECKER@\n", if contents.has_checker() { BUILD_CHECKER } else { "" })
}

/// Each tool, and what identifies it.
pub fn versions(contents: &Contents) -> Vec<(&'static str, String)> {
    let tools = &contents.index.tools;
    vec![
        ("picert", tools.picert.clone()),
        ("compiler", tools.compiler.clone()),
        ("package format", super::FORMAT.to_string()),
        ("certificate format", "1".into()),
        ("checker's source", format!("SHA-256 {}", tools.checker)),
        ("checker's dependencies", tools.checker_dependencies.join(", ")),
        ("theories", format!("SHA-256 {}", releases::digest(&contents.index.theories))),
        ("Isabelle", contents.replayed_with().unwrap_or("not run").into()),
    ]
}

pub fn tools(contents: &Contents) -> String {
    let lines = versions(contents).into_iter().map(|(tool, version)| format!("{tool}: {version}\n"));
    format!("The sender's word: the tools that wrote this package.\n\n{}", lines.collect::<String>())
}

/// Isabelle's own output has times and temporary names, which would make each package differ.
pub fn replay_log(contents: &Contents) -> Option<String> {
    let mut log = format!(
        "The sender's word: `picert pack --replay` ran `isabelle build`, which proved these theorems.\n\
         `picert audit --replay` runs it again.\n\nisabelle version: {}\n",
        contents.replayed_with()?
    );
    for entry in &contents.entries {
        log += &format!("\n{}, statement {}\n", entry.name, entry.theorem.digest());
        log.extend(entry.session.theorems.iter().map(|theorem| format!("  proved {theorem}\n")));
    }
    Some(log)
}

/// A spreadsheet would run a cell that starts like a formula.
fn cell(text: &str) -> String {
    let text = text.lines().map(printable).collect::<Vec<String>>().join("\n");
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

pub fn requirements(contents: &Contents) -> Option<String> {
    // Without the mark, spreadsheets assume a code page.
    let mut table = String::from("\u{FEFF}id,text,claims,status,gaps\r\n");
    for traced in contents.requirements.as_ref()? {
        let (written, status) =
            (&traced.requirement, if traced.is_covered() { "covered" } else { "NOT covered" });
        let cells =
            [&written.id, &written.text, &written.claims.join("; "), status, &traced.gaps().join("; ")];
        table += &(cells.map(cell).join(",") + "\r\n");
    }
    Some(table)
}
