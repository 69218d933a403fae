//! What `picert-check` and `picert check` do: find certificates, check them and report.

use crate::*;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// Reads and checks a file. The outer error means that it could not be read at all.
pub fn check_file(path: &Path) -> io::Result<Result<Theorem>> {
    let mut bytes = vec![];
    std::fs::File::open(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(Certificate::from_bytes(&bytes).and_then(check))
}

/// The path itself, or the certificates below a folder. Links to folders are not followed.
fn find(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut found = vec![];
    for entry in std::fs::read_dir(path)? {
        let entry = entry?;
        if entry.file_type()?.is_dir()
            || entry.path().extension() == Some(EXTENSION.as_ref()) && !entry.path().is_dir()
        {
            found.extend(find(&entry.path())?);
        }
    }
    found.sort();
    Ok(found)
}

fn quoted(text: &str) -> String {
    let escape = |c: char| {
        if c == '"' || c == '\\' || c.is_control() { format!("\\u{:04x}", c as u32) } else { c.into() }
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// The verdict on one path, as text or as a JSON object.
fn report(path: &Path, verdict: &std::result::Result<Theorem, (u8, String)>, json: bool) -> String {
    let path = path.to_string_lossy();
    let list = |lines: Vec<String>| match (json, lines.is_empty()) {
        (true, _) => lines.iter().map(|line| quoted(line)).collect::<Vec<String>>().join(", "),
        (false, true) => "    none\n".into(),
        (false, false) => lines.iter().map(|line| format!("    {line}\n")).collect(),
    };
    // A file's name must not be able to forge a line of the report.
    let place = if json { quoted(&path) } else { path.replace(char::is_control, "?") };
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
        eprintln!("error: --expect takes a digest of 64 hexadecimal digits");
        return 2;
    }
    if paths.is_empty() {
        eprintln!("error: no certificate was named");
        return 2;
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
    match io::stdout().write_all(text.as_bytes()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => 2,
        _ => code,
    }
}
