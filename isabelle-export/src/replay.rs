//! Runs the real `isabelle build` on a session, and reads what it says.

use crate::base::Base;
use crate::folder::write_files;
use crate::session::{BASE_SESSION, File, Session, root_file};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{env, fmt, fs, thread};

/// How often the progress of the proof script is looked at.
const POLL: Duration = Duration::from_millis(500);
/// How much of Isabelle's output is shown when it gives no verdict.
const SHOWN_LINES: usize = 30;

pub struct Isabelle {
    program: PathBuf,
    /// Where Isabelle keeps the heaps and logs of the user's sessions.
    heaps: PathBuf,
    home_user: PathBuf,
    pub version: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Progress {
    /// A session that the export builds on has no up-to-date heap yet.
    Building(String),
    /// Isabelle reads the exported theory.
    Reading,
    /// So many percent of the script's theorems are proved.
    Replayed(u32),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Proved,
    Rejected(Failure),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// Its position among those that were replayed together.
    pub session: usize,
    /// What in the model Isabelle was working on.
    pub place: String,
    /// In the exported theory.
    pub line: usize,
    pub message: String,
}

/// Isabelle gave no verdict on the session.
#[derive(Debug)]
pub enum ReplayError {
    NotFound(PathBuf),
    /// With the end of its output.
    Unusable(String),
    Io(io::Error),
}

impl fmt::Display for ReplayError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ReplayError::NotFound(program) => write!(
                out,
                "cannot run `{}`. Install Isabelle from https://isabelle.in.tum.de and put its bin/ on the PATH, \
                 or name the program in PICERT_ISABELLE. `picert export` writes a session to build elsewhere, \
                 and `picert check` needs no Isabelle",
                program.display()
            ),
            ReplayError::Unusable(output) => write!(out, "Isabelle stopped without a verdict:\n{output}"),
            ReplayError::Io(cause) => write!(out, "cannot prepare or run Isabelle: {cause}"),
        }
    }
}

impl std::error::Error for ReplayError {}

impl From<io::Error> for ReplayError {
    fn from(cause: io::Error) -> ReplayError {
        ReplayError::Io(cause)
    }
}

impl Isabelle {
    /// The program that `PICERT_ISABELLE` names, or else `isabelle` on the path.
    pub fn find() -> Result<Isabelle, ReplayError> {
        let program = PathBuf::from(
            env::var_os("PICERT_ISABELLE").filter(|name| !name.is_empty()).unwrap_or("isabelle".into()),
        );
        let ask = |args: &[&str]| match Command::new(&program).args(args).stdin(Stdio::null()).output() {
            Err(_) => Err(ReplayError::NotFound(program.clone())),
            Ok(output) if output.status.success() => {
                Ok(String::from_utf8_lossy(&output.stdout).trim().to_string())
            }
            Ok(output) => Err(ReplayError::Unusable(String::from_utf8_lossy(&output.stderr).trim().into())),
        };
        let settings = ask(&["getenv", "-b", "ISABELLE_HEAPS", "ISABELLE_HOME_USER"])?;
        let Some((heaps, home_user)) = settings.split_once('\n') else {
            return Err(ReplayError::Unusable(format!(
                "`{} getenv` does not name its folders",
                program.display()
            )));
        };
        Ok(Isabelle {
            heaps: heaps.into(),
            home_user: home_user.into(),
            version: ask(&["version"])?,
            program,
        })
    }

    /// Builds the sessions' theories in one run. `Proved` speaks of all of them.
    pub fn replay(
        &self,
        sessions: &[Session],
        mut report: impl FnMut(Progress),
    ) -> Result<Outcome, ReplayError> {
        let base = Base::within(&self.home_user.join("picert"));
        // Under a name of its own, no other run can share this one's verdict or log.
        let folder = tempfile::Builder::new().prefix("Replay_").tempdir()?;
        let name = folder.path().file_name().unwrap_or_default().to_string_lossy();
        write_files(folder.path(), &combined(sessions, &name, &base.name))?;
        let (succeeded, output) = base.provide(|| self.build(&base, folder.path(), &mut report))?;
        self.forget(&name);
        let says = |start: &str| output.iter().any(|line| line.starts_with(start));
        if succeeded && says(&format!("Finished {name} ")) {
            return Ok(Outcome::Proved);
        }
        match failure(sessions, &output) {
            Some(failure) if says(&format!("{name} FAILED")) => Ok(Outcome::Rejected(failure)),
            _ => Err(ReplayError::Unusable(output[output.len().saturating_sub(SHOWN_LINES)..].join("\n"))),
        }
    }

    /// Builds the session in the folder. Returns whether that worked, and Isabelle's output.
    fn build(
        &self,
        base: &Base,
        folder: &Path,
        report: &mut impl FnMut(Progress),
    ) -> io::Result<(bool, Vec<String>)> {
        let progress_file = folder.join("progress");
        let (reader, writer) = io::pipe()?;
        let mut child = Command::new(&self.program)
            .args(["build", "-d"])
            .arg(&base.folder)
            .arg("-D")
            .arg(folder)
            // By default only the last lines are shown, which may be the middle of a later error.
            .args(["-o", "process_output_tail=0"])
            .env("PICERT_PROGRESS", &progress_file)
            .stdin(Stdio::null())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(reader).split(b'\n').map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        let (mut output, mut reported) = (vec![], None);
        loop {
            match lines.recv_timeout(POLL) {
                Ok(line) => {
                    let line = String::from_utf8_lossy(&line).into_owned();
                    match line.split(' ').collect::<Vec<_>>()[..] {
                        ["Building", name, ..] => report(Progress::Building(name.into())),
                        ["Running", ..] => report(Progress::Reading),
                        _ => {}
                    }
                    output.push(line);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok((child.wait()?.success(), output)),
            }
            let written = fs::read_to_string(&progress_file).unwrap_or_default();
            if let Some(percent) = written.lines().last().and_then(|line| line.parse().ok())
                && reported < Some(percent)
            {
                reported = Some(percent);
                report(Progress::Replayed(percent));
            }
        }
    }

    /// Removes the session's logs, which hold a copy of its proof script.
    fn forget(&self, session: &str) {
        for platform in fs::read_dir(&self.heaps).into_iter().flatten().flatten() {
            for extension in ["", ".db", ".gz"] {
                _ = fs::remove_file(platform.path().join("log").join(format!("{session}{extension}")));
            }
        }
    }
}

/// One session with each theory in a numbered folder, and with that number after its name.
fn combined(sessions: &[Session], name: &str, base: &str) -> Vec<File> {
    let (mut files, mut folders, mut theories) = (vec![], String::new(), String::new());
    for (number, Session { theory_name, theory, script, .. }) in sessions.iter().enumerate() {
        let numbered = format!("{theory_name}_{number}");
        let text = theory.text.replacen(theory_name, &numbered, 1);
        let text = text.replacen(&format!("imports \"{BASE_SESSION}."), &format!("imports \"{base}."), 1);
        let own = [File { path: format!("{numbered}.thy"), text }].into_iter().chain(script.iter().cloned());
        files.extend(own.map(|file| file.within(&number.to_string())));
        folders += &format!(" \"{number}\"");
        theories += &format!(" \"{number}/{numbered}\"");
    }
    files.push(root_file(name, base, &format!("  directories{folders}\n  theories{theories}")));
    files
}

/// The first error that Isabelle reports at a command of one of the theories.
fn failure(sessions: &[Session], output: &[String]) -> Option<Failure> {
    let errors = output.iter().filter_map(|line| line.strip_prefix("***"));
    let errors: Vec<&str> = errors.map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    let end = errors.iter().position(|line| line.starts_with("At command"))?;
    let (line, file) = errors[end].split_once("(line ")?.1.split_once(" of ")?;
    let (line, session): (usize, usize) = (line.parse().ok()?, file.rsplit('/').nth(1)?.parse().ok()?);
    let (place, message) = match errors[0].strip_prefix("Replay fails at ") {
        Some(place) => (place.trim_end_matches(':'), &errors[1..end]),
        None => (sessions.get(session)?.place_of_line(line).unwrap_or("the theory's header"), &errors[..end]),
    };
    Some(Failure { session, place: place.into(), line, message: message.join("\n") })
}
