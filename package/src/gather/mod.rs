//! Finds the certificates to pack, and all files that their models read.

mod models;

use crate::bag::{self, Files, paths};
use crate::format1::{Listed, is_name_character};
use crate::source::has_extension;
use crate::{Error, Request, Result};
use models::{Finder, MODEL_EXTENSIONS, Model};
use picert_checker::{Certificate, EXTENSION, MAX_BYTES};
use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Gathered {
    /// Each with its path as the user knows it, and its bytes. Sorted by name.
    pub certificates: Vec<(Listed, PathBuf, Vec<u8>)>,
    pub models: Files,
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
    let (mut finder, mut paired) = (Finder::new(request), vec![]);
    for (place, path) in &found {
        let bytes = bag::read_file(path, MAX_BYTES as u64).map_err(unreadable(path))?;
        let certificate = Certificate::from_bytes(&bytes)
            .map_err(|cause| Error::refused(path, format!("invalid: {cause}")))?;
        paired.push((place, path, bytes, finder.model_of(path, &certificate.statement.digest())?));
    }
    let used: Vec<&Model> = paired.iter().filter_map(|pair| pair.3.as_deref()).collect();
    finder.expect_all_used(&used)?;
    let roots: Vec<PathBuf> = used.iter().map(|model| model.root()).collect();
    let model_root = paths::common_folder(roots.iter().map(PathBuf::as_path));
    let name_in_bag = |file: &PathBuf| source_name(file, &model_root);
    let files = used.iter().flat_map(|model| &model.files);
    let models =
        files.map(|(path, bytes)| Ok((name_in_bag(path)?, bytes.clone()))).collect::<Result<Files>>()?;
    let certificate_root = paths::common_folder(found.keys().filter_map(|place| place.parent()));
    let (mut certificates, mut taken) = (vec![], HashSet::new());
    for (place, path, bytes, model) in paired {
        let listed = Listed {
            name: certificate_name(place.strip_prefix(&certificate_root).unwrap_or(place), &mut taken),
            sha256: bag::sha256(&bytes),
            model: model.as_ref().map(|model| name_in_bag(&model.path)).transpose()?,
            spec: model.as_ref().and_then(|model| model.spec.as_ref()).map(name_in_bag).transpose()?,
        };
        certificates.push((listed, path.clone(), bytes));
    }
    certificates.sort_by(|a, b| a.0.name.cmp(&b.0.name));
    Ok(Gathered { certificates, models })
}
