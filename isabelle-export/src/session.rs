//! The files of an exported session.

use crate::plan::Plan;
use crate::{script, theory};
use include_dir::{Dir, include_dir};
use picert_checker::Theorem;

/// The session in theories/, on which every export builds.
pub(crate) const BASE_SESSION: &str = "PiCert";
const BASE_FOLDER: &str = "theories";

/// Poly/ML cannot hold a string of 64 MiB, so the script is cut into smaller files.
const SCRIPT_FILE_BYTES: usize = 16 << 20;

/// Enough for the deepest term and the longest program that the kernel admits.
const STACK_BYTES: usize = 512 << 20;

/// Through a symbolic link, which `cargo package` follows, so that the crate builds by itself.
static THEORIES: Dir = include_dir!("$CARGO_MANIFEST_DIR/theories");

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    /// Relative, with `/` between its parts.
    pub path: String,
    pub text: String,
}

impl File {
    pub(crate) fn within(self, folder: &str) -> File {
        File { path: format!("{folder}/{}", self.path), ..self }
    }
}

/// Whatever the user's preferences say, the session checks every proof.
pub(crate) fn root_file(session: &str, parent: &str, contents: &str) -> File {
    let options = "options [document = false, quick_and_dirty = false, skip_proofs = false]";
    File { path: "ROOT".into(), text: format!("session {session} = {parent} +\n  {options}\n{contents}\n") }
}

#[derive(Clone, Debug)]
pub struct Session {
    /// Has the start of the statement's digest, so that two models of one name do not collide.
    pub name: String,
    pub theory_name: String,
    /// The main theory.
    pub theory: File,
    /// The parts of the proof script.
    pub script: Vec<File>,
    /// The names of the theorems, qualified by their locale.
    pub theorems: Vec<String>,
    /// The first line of each part of the theory, and what in the model it stands for.
    places: Vec<(usize, String)>,
}

/// The files of the base session.
pub fn base_files() -> Vec<File> {
    let (mut files, mut folders) = (vec![], vec![&THEORIES]);
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        files.extend(folder.files().filter_map(|file| {
            Some(File { path: file.path().to_str()?.replace('\\', "/"), text: file.contents_utf8()?.into() })
        }));
    }
    files.sort_by(|a, b| a.path.cmp(&b.path));
    files
}

impl Session {
    /// Fails if the script's own terms exceed the kernel's limits, or if the model is marked as a BPEL
    /// process and is none.
    pub fn new(theorem: &Theorem) -> picert_checker::Result<Session> {
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, || Session::write(theorem));
            match worker {
                Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                Err(_) => Session::write(theorem),
            }
        })
    }

    fn write(theorem: &Theorem) -> picert_checker::Result<Session> {
        let plan = Plan::new(theorem)?;
        let mut script: Vec<File> = vec![];
        for line in script::write(&plan)? {
            if script.last().is_none_or(|file| file.text.len() + line.len() > SCRIPT_FILE_BYTES) {
                script.push(File { path: format!("proof/{}.txt", script.len() + 1), text: String::new() });
            }
            script.last_mut().expect("there is a part now").text.extend([&line, "\n"]);
        }
        let theory = theory::write(&plan, &Vec::from_iter(script.iter().map(|file| file.path.clone())));
        let names = &plan.names;
        Ok(Session {
            name: format!("{}_{}", names.theory, &theorem.digest()[..8]),
            theory_name: names.theory.clone(),
            theory: File { path: format!("{}.thy", names.theory), text: theory.text },
            script,
            theorems: plan.theorem_names(),
            places: theory.places,
        })
    }

    /// Everything that `isabelle build -D` needs beside Isabelle.
    pub fn files(&self) -> Vec<File> {
        let root = root_file(&self.name, BASE_SESSION, &format!("  theories {}", self.theory_name));
        let roots = File { path: "ROOTS".into(), text: format!("{BASE_FOLDER}\n") };
        let base = base_files().into_iter().map(|file| file.within(BASE_FOLDER));
        [root, roots, self.theory.clone()].into_iter().chain(self.script.clone()).chain(base).collect()
    }

    /// What in the model this line of the theory stands for.
    pub fn place_of_line(&self, line: usize) -> Option<&str> {
        self.places.iter().rfind(|place| place.0 <= line).map(|place| place.1.as_str())
    }
}
