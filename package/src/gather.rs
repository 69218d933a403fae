//! Finds the certificates to pack, and all files that their models read.

use crate::bag::{self, Files, paths};
use crate::format1::{Listed, is_name_character};
use crate::source::{PROCESS_EXTENSION, Source, has_extension};
use crate::{Error, Request, Result};
use picert_checker::{Certificate, EXTENSION, MAX_BYTES};
use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const MAX_SOURCE_BYTES: u64 = 16 << 20;
const MODEL_EXTENSIONS: [&str; 2] = ["pic", PROCESS_EXTENSION];

pub struct Gathered {
    /// Each with its path as the user knows it, and its bytes. Sorted by name.
    pub certificates: Vec<(Listed, PathBuf, Vec<u8>)>,
    pub models: Files,
}

/// A model on the disk. Its paths are absolute.
struct Model {
    path: PathBuf,
    spec: Option<PathBuf>,
    digest: String,
    files: BTreeMap<PathBuf, Vec<u8>>,
}

fn unreadable(path: &Path) -> impl Fn(std::io::Error) -> Error {
    move |cause| Error::unusable(path, format!("cannot read it: {cause}"))
}

/// Resolves the folder alone, so that a linked file keeps its name and its neighbours.
fn absolute(path: &Path) -> Result<PathBuf> {
    let folder = picert_files::folder_of(path);
    Ok(folder.canonicalize().map_err(unreadable(path))?.join(path.file_name().unwrap_or_default()))
}

/// Hidden folders, links to folders and earlier packages are left out.
fn certificates_below(root: &Path) -> Result<Vec<PathBuf>> {
    let (mut found, mut folders) = (vec![], vec![root.to_path_buf()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(&folder).map_err(unreadable(&folder))? {
            let entry = entry.map_err(unreadable(&folder))?;
            let (path, is_hidden) = (entry.path(), entry.file_name().as_encoded_bytes().starts_with(b"."));
            if !entry.file_type().map_err(unreadable(&path))?.is_dir() {
                found.extend(has_extension(&path, EXTENSION).then_some(path));
            } else if !is_hidden && !path.join(bag::DECLARATION).exists() {
                folders.push(path);
            }
        }
    }
    if found.is_empty() { Err(Error::refused(root, "no *.picert certificate found")) } else { Ok(found) }
}

fn certificates_at(path: &Path) -> Result<Vec<PathBuf>> {
    if path.metadata().map_err(unreadable(path))?.is_dir() {
        return certificates_below(path);
    }
    if !MODEL_EXTENSIONS.iter().any(|extension| has_extension(path, extension)) {
        return Ok(vec![path.into()]);
    }
    let beside = path.with_extension(EXTENSION);
    if beside.exists() {
        Ok(vec![beside])
    } else {
        Err(Error::refused(path, "it has no certificate beside it; prove it first"))
    }
}

impl Model {
    fn load(given: &Path) -> Result<Model> {
        let path = absolute(given)?;
        let spec = Some(path.with_extension("spec"))
            .filter(|spec| has_extension(&path, PROCESS_EXTENSION) && spec.exists());
        let source = Source::load(&path, spec.as_deref(), &|file| bag::read_file(file, MAX_SOURCE_BYTES))
            .map_err(|cause| Error::unusable(given, format!("does not load:\n{cause}")))?;
        Ok(Model { path, spec, digest: source.statement.digest(), files: source.files })
    }

    /// The deepest folder that no include or import climbs out of, not even to come back in.
    fn root(&self) -> PathBuf {
        let files: Vec<PathBuf> = self.files.keys().filter_map(|file| paths::normalised(file)).collect();
        let common = paths::common_folder(files.iter().filter_map(|file| file.parent()));
        let suffices = |root: &&Path| {
            let escaped = AtomicBool::new(false);
            let read = |file: &Path| {
                escaped.fetch_or(paths::name_of(file).is_none(), Relaxed);
                bag::read_file(&root.join(file), MAX_SOURCE_BYTES)
            };
            let spec = self.spec.as_ref().and_then(|spec| spec.strip_prefix(root).ok());
            _ = Source::load(self.path.strip_prefix(root).unwrap_or(&self.path), spec, &read);
            !escaped.into_inner()
        };
        common.ancestors().find(|root| files.len() == 1 || suffices(root)).unwrap_or(&common).into()
    }
}

/// The position in `models` of the one that states what the certificate does.
fn model_of(path: &Path, digest: &str, models: &mut Vec<Model>, request: &Request) -> Result<Option<usize>> {
    if let Some(named) = models[..request.models.len()].iter().position(|model| model.digest == digest) {
        return Ok(Some(named));
    }
    let mut failure = None;
    for beside in
        MODEL_EXTENSIONS.map(|extension| path.with_extension(extension)).iter().filter(|file| file.exists())
    {
        match Model::load(beside) {
            Ok(model) if model.digest == digest => {
                models.push(model);
                return Ok(Some(models.len() - 1));
            }
            Ok(_) => {
                let stale = format!("it is not about {} as that is now; prove it again", beside.display());
                failure = Some(Error::refused(path, stale));
            }
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    let absent = "no model lies beside it; name one with --model, or pass --allow-missing-models";
    failure.or((!request.allow_missing_models).then(|| Error::unusable(path, absent))).map_or(Ok(None), Err)
}

/// A name that is plain, and new even where case is ignored.
fn certificate_name(relative: &Path, taken: &mut HashSet<String>) -> String {
    let stem = relative.with_extension("");
    let parts = stem.iter().map(|part| part.to_string_lossy().replace(|c| !is_name_character(c), "_"));
    let plain = parts.collect::<Vec<String>>().join("/");
    let mut candidates = [plain.clone()].into_iter().chain((2..).map(|number| format!("{plain}-{number}")));
    candidates.find(|name| taken.insert(name.to_lowercase())).expect("there is no last number")
}

fn source_name(path: &Path, root: &Path) -> Result<String> {
    let name = paths::normalised(path).and_then(|plain| paths::name_of(plain.strip_prefix(root).ok()?));
    let objection = name.as_deref().map_or(Some("is not Unicode"), paths::objection);
    match objection {
        Some(objection) => Err(Error::unusable(path, format!("cannot be packed, as its path {objection}"))),
        None => Ok(name.unwrap_or_default()),
    }
}

pub fn gather(request: &Request) -> Result<Gathered> {
    let mut found = BTreeMap::new();
    for path in &request.paths {
        for certificate in certificates_at(path)? {
            found.insert(absolute(&certificate)?, certificate);
        }
    }
    let mut models = request.models.iter().map(|path| Model::load(path)).collect::<Result<Vec<Model>>>()?;
    let mut paired = vec![];
    for (place, path) in &found {
        let bytes = bag::read_file(path, MAX_BYTES as u64).map_err(unreadable(path))?;
        let certificate = Certificate::from_bytes(&bytes)
            .map_err(|cause| Error::refused(path, format!("invalid: {cause}")))?;
        paired.push((
            place,
            path,
            bytes,
            model_of(path, &certificate.statement.digest(), &mut models, request)?,
        ));
    }
    if let Some(idle) =
        (0..request.models.len()).find(|&named| paired.iter().all(|pair| pair.3 != Some(named)))
    {
        return Err(Error::refused(&request.models[idle], "none of the certificates is about it"));
    }
    let folders: Vec<PathBuf> = models.iter().map(Model::root).collect();
    let model_root = paths::common_folder(folders.iter().map(PathBuf::as_path));
    let certificate_root = paths::common_folder(found.keys().filter_map(|place| place.parent()));
    let (mut certificates, mut taken) = (vec![], HashSet::new());
    for (place, path, bytes, model) in paired {
        let name_in_bag =
            |file: Option<&PathBuf>| file.map(|file| source_name(file, &model_root)).transpose();
        let listed = Listed {
            name: certificate_name(place.strip_prefix(&certificate_root).unwrap_or(place), &mut taken),
            sha256: bag::sha256(&bytes),
            model: name_in_bag(model.map(|at| &models[at].path))?,
            spec: name_in_bag(model.and_then(|at| models[at].spec.as_ref()))?,
        };
        certificates.push((listed, path.clone(), bytes));
    }
    certificates.sort_by(|a, b| a.0.name.cmp(&b.0.name));
    let files = models.into_iter().flat_map(|model| model.files);
    let models = files
        .map(|(path, bytes)| Ok((source_name(&path, &model_root)?, bytes)))
        .collect::<Result<Files>>()?;
    Ok(Gathered { certificates, models })
}
