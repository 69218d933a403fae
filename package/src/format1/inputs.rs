//! Checks what cannot be derived: the certificates, the models, the theories and the checker.

use super::*;
use crate::Problem;
use crate::bag::{Hashes, paths};
use crate::checker_source;
use crate::claims::Stated;
use crate::releases::{self, Part};
use crate::requirements::{Citable, trace};
use picert_checker::Certificate;
use std::io;
use std::path::Path;

struct Inputs<'a> {
    given: &'a Files,
    verified: Files,
    problems: Vec<Problem>,
}

/// Takes from `given` only the files that the index names, and reads nothing from the disk.
pub fn open(index: Index, given: &Files) -> Result<Contents> {
    let mut inputs = Inputs { given, verified: Files::new(), problems: vec![] };
    inputs.take_all(MODELS, &index.models);
    inputs.take_released(THEORIES, &index.theories, Part::Theories);
    if let Some(checker) = &index.checker
        && inputs.take_released(CHECKER, checker, Part::Checker)
    {
        inputs.take_dependencies();
        if releases::digest(checker) != index.tools.checker {
            inputs.problems.push(Problem::new(INDEX, "it names another checker than the one in the package"));
        }
    }
    let mut entries = vec![];
    for listed in &index.certificates {
        match inputs.entry(listed) {
            Ok(entry) => entries.push(entry),
            Err(problem) => inputs.problems.push(problem),
        }
    }
    Error::unless_empty(inputs.problems)?;
    let sources = entries.iter().filter_map(|entry| entry.source.as_ref());
    let used: HashSet<String> =
        sources.flat_map(|source| source.files.keys()).filter_map(|path| paths::name_of(path)).collect();
    let unused = index.models.keys().filter(|path| !used.contains(*path));
    Error::unless_empty(
        unused.map(|path| Problem::new(MODELS.to_owned() + path, "extra: no model reads it")).collect(),
    )?;
    let citable: Vec<Citable> = entries.iter().map(citable).collect();
    let requirements = index.requirements.as_ref().map(|table| trace(table, &citable));
    Ok(Contents { entries, requirements, index, verified: inputs.verified })
}

fn citable(entry: &Entry) -> Citable<'_> {
    let claims = entry.claims.iter().map(|claim| claim.id.as_str()).collect();
    Citable { certificate: &entry.name, model: &entry.theorem.model().name, claims }
}

impl<'a> Inputs<'a> {
    fn take(&mut self, path: &str, hash: &str, recorder: &str) -> std::result::Result<&'a [u8], Problem> {
        let bytes = self.given.get(path).ok_or_else(|| Problem::new(path, "missing"))?;
        if bag::sha256(bytes) != hash {
            return Err(Problem::new(path, format!("changed: its SHA-256 is not the one in {recorder}")));
        }
        self.verified.insert(path.into(), bytes.clone());
        Ok(bytes)
    }

    fn take_all(&mut self, folder: &str, hashes: &Hashes) -> bool {
        let take =
            |(path, hash): (&String, &String)| self.take(&format!("{folder}{path}"), hash, INDEX).err();
        let problems: Vec<Problem> = hashes.iter().filter_map(take).collect();
        let complete = problems.is_empty();
        self.problems.extend(problems);
        complete
    }

    fn take_released(&mut self, folder: &str, hashes: &Hashes, part: Part) -> bool {
        if part.is_released(&releases::digest(hashes)) {
            return self.take_all(folder, hashes);
        }
        let own = bag::hashes(&part.own_files());
        let different = own.keys().chain(hashes.keys()).filter(|path| own.get(*path) != hashes.get(*path));
        let cause = "differs from this picert's, and its folder is not that of an earlier one: \
                     it was edited, or the audit needs a later picert";
        self.problems.extend(different.map(|path| Problem::new(format!("{folder}{path}"), cause)));
        false
    }

    fn take_dependencies(&mut self) {
        let lock_path = format!("{CHECKER}{}", checker_source::LOCK_FILE);
        let mut derived = Files::from([checker_source::configuration()]);
        for dependency in checker_source::dependencies(&String::from_utf8_lossy(&self.verified[&lock_path])) {
            let path = format!("{CHECKER}{}", dependency.archive());
            let archive = self.take(&path, &dependency.checksum, &lock_path);
            match archive
                .and_then(|bytes| dependency.unpack(bytes).map_err(|cause| Problem::new(&path, cause)))
            {
                Ok(files) => derived.extend(files),
                Err(problem) => self.problems.push(problem),
            }
        }
        self.verified.extend(bag::within(CHECKER, derived));
    }

    fn entry(&mut self, listed: &Listed) -> std::result::Result<Entry, Problem> {
        let path = certificate_path(&listed.name);
        let theorem = Certificate::from_bytes(self.take(&path, &listed.sha256, INDEX)?)
            .and_then(picert_checker::check)
            .map_err(|cause| Problem::new(&path, format!("invalid: {cause}")))?;
        let source = listed.model.as_ref().map(|model| self.source(model, listed, &theorem)).transpose()?;
        let session = Session::new(&theorem)
            .map_err(|cause| Problem::new(&path, format!("cannot export it: {cause}")))?;
        let claims = Stated::of(&theorem).claims();
        Ok(Entry { name: listed.name.clone(), claims, theorem, listed: listed.clone(), source, session })
    }

    /// Compares statements. Proving again would tie a package to one prover.
    fn source(
        &self,
        model: &str,
        listed: &Listed,
        theorem: &Theorem,
    ) -> std::result::Result<Source, Problem> {
        let read = |path: &Path| {
            let name = paths::name_of(path)
                .ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "the path leaves the package"))?;
            let bytes = self.verified.get(&format!("{MODELS}{name}")).cloned();
            bytes.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "it is missing or was changed"))
        };
        let problem = |message: String| Problem::new(format!("{MODELS}{model}"), message);
        let source = Source::load(Path::new(model), listed.spec.as_deref().map(Path::new), &read)
            .map_err(|cause| problem(format!("does not load from the package:\n{cause}")))?;
        if source.statement.digest() != theorem.digest() {
            return Err(problem(format!("states something else than {}", certificate_path(&listed.name))));
        }
        Ok(source)
    }
}
