//! What `picert-check` and `picert check` do: find certificates, check them and report.

use crate::*;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// Reads and checks a file. The outer error means that it could not be read at all.
pub fn check_file(path: &Path) -> io::Result<Result<Theorem>> {
    let mut bytes = vec![];
    std::fs::File::open(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(check_bytes(&bytes))
}

/// The path itself, or the certificates below a folder. Links to folders are not followed.
fn find(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut found = vec![];
    for entry in std::fs::read_dir(path)? {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            found.extend(find(&path)?);
        } else if path.extension() == Some(EXTENSION.as_ref()) && !path.is_dir() {
            // Reading a pipe that nobody named could wait for ever.
            if path.exists() && !path.is_file() {
                return Err(io::Error::other(format!("{} is not a regular file", harmless(&path))));
            }
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

/// Whether the character could break a line of the report, or change the order in which it is shown.
fn misleads(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// A path as text that cannot forge a verdict.
pub fn harmless(path: &Path) -> String {
    path.to_string_lossy().replace(misleads, "?")
}

/// Writes to standard output and returns the exit code, which is 2 if that fails. A reader that
/// has gone away is no failure.
pub fn emit(text: &str, code: u8) -> u8 {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            complain(&format!("cannot write to standard output: {cause}"), 2)
        }
        _ => code,
    }
}

/// Writes an error to standard error, if that is possible, and returns the exit code.
pub fn complain(message: &str, code: u8) -> u8 {
    _ = writeln!(io::stderr(), "error: {message}");
    code
}

fn quoted(text: &str) -> String {
    let escape = |c: char| {
        if c == '"' || c == '\\' || misleads(c) { format!("\\u{:04x}", c as u32) } else { c.into() }
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// The verdict on one path, as text or as a JSON object.
fn report(path: &Path, verdict: &std::result::Result<Theorem, (u8, String)>, json: bool) -> String {
    let list = |lines: Vec<String>| match (json, lines.is_empty()) {
        (true, _) => lines.iter().map(|line| quoted(line)).collect::<Vec<String>>().join(", "),
        (false, true) => "    none\n".into(),
        (false, false) => lines.iter().map(|line| format!("    {line}\n")).collect(),
    };
    let place = if json { quoted(&path.to_string_lossy()) } else { harmless(path) };
    match verdict {
        Ok(theorem) => {
            let (name, digest) = (&theorem.model().name, theorem.digest());
            let (claims, assumptions) = (list(print::claims(theorem)), list(print::assumptions(theorem)));
            if json {
                let about = format!(r#""model": "{name}", "digest": "{digest}", "claims": [{claims}]"#);
                format!(r#"{{"path": {place}, "verdict": "valid", {about}, "assumptions": [{assumptions}]}}"#)
            } else {
                format!(
                    "{place}: valid\n  model {name}\n  digest {digest}\n  claims\n{claims}  assuming\n{assumptions}"
                )
            }
        }
        Err((code, cause)) => match (json, if *code == 1 { "invalid" } else { "unreadable" }) {
            (true, word) => {
                format!(r#"{{"path": {place}, "verdict": "{word}", "error": {}}}"#, quoted(cause))
            }
            (false, word) => format!("{place}: {word}: {cause}\n"),
        },
    }
}

/// Checks every path, writes the report and returns the exit code.
pub fn run(paths: &[PathBuf], expect: Option<&str>, json: bool) -> u8 {
    if expect.is_some_and(|digest| digest.len() != 64 || !digest.chars().all(|c| c.is_ascii_hexdigit())) {
        return complain("--expect takes a digest of 64 hexadecimal digits", 2);
    }
    if paths.is_empty() {
        return complain("no certificate was named", 2);
    }
    let (mut code, mut reports) = (0, vec![]);
    let mut note = |path: &Path, verdict: std::result::Result<Theorem, (u8, String)>| {
        code = code.max(verdict.as_ref().map_or_else(|failure| failure.0, |_| 0));
        reports.push(report(path, &verdict, json));
    };
    let judge = |file: &Path| {
        let checked = check_file(file).map_err(|cause| (2, cause.to_string()))?;
        let pinned =
            checked.and_then(|theorem| expect.map_or(Ok(()), |d| theorem.expect_digest(d)).map(|()| theorem));
        pinned.map_err(|error| (1, error.message))
    };
    for path in paths {
        match find(path) {
            Err(cause) => note(path, Err((2, cause.to_string()))),
            Ok(files) if files.is_empty() => {
                note(path, Err((1, format!("no *.{EXTENSION} certificate found"))))
            }
            Ok(files) => files.iter().for_each(|file| note(file, judge(file))),
        }
    }
    let text = if json {
        format!("{{\"valid\": {}, \"certificates\": [{}]}}\n", code == 0, reports.join(", "))
    } else {
        reports.concat()
    };
    emit(&text, code)
}
