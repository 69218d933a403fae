//! Finds the model on the disk that states what a certificate does.

use super::absolute;
use crate::bag::{self, paths};
use crate::source::{PROCESS_EXTENSION, Source, has_extension};
use crate::{Error, Request, Result};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const MAX_SOURCE_BYTES: u64 = 16 << 20;
pub const MODEL_EXTENSIONS: [&str; 2] = ["pic", PROCESS_EXTENSION];

/// Its paths are absolute.
pub struct Model {
    pub path: PathBuf,
    pub spec: Option<PathBuf>,
    pub files: BTreeMap<PathBuf, Vec<u8>>,
    digest: String,
}

/// A model and its spec, as the user knows them.
type Candidate = (PathBuf, Option<PathBuf>);

pub struct Finder<'a> {
    request: &'a Request,
    loaded: BTreeMap<Candidate, Result<Rc<Model>>>,
}

impl Model {
    fn load((given, spec): &Candidate) -> Result<Model> {
        let (path, spec) = (absolute(given)?, spec.as_deref().map(absolute).transpose()?);
        let source = Source::load(&path, spec.as_deref(), &|file| bag::read_file(file, MAX_SOURCE_BYTES))
            .map_err(|cause| Error::unusable(given, format!("does not load:\n{cause}")))?;
        Ok(Model { path, spec, digest: source.statement.digest(), files: source.files })
    }

    /// The deepest folder that no include or import climbs out of, not even to come back in.
    pub fn root(&self) -> PathBuf {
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

impl<'a> Finder<'a> {
    pub fn new(request: &'a Request) -> Finder<'a> {
        Finder { request, loaded: BTreeMap::new() }
    }

    fn candidates(&self, model: &Path) -> Vec<Candidate> {
        if !has_extension(model, PROCESS_EXTENSION) {
            return vec![(model.into(), None)];
        }
        let beside = Some(model.with_extension("spec")).filter(|spec| spec.exists());
        let specs = self.request.specs.iter().cloned().map(Some).chain([beside]);
        specs.map(|spec| (model.into(), spec)).collect()
    }

    fn load(&mut self, candidate: Candidate) -> Result<Rc<Model>> {
        self.loaded.entry(candidate).or_insert_with_key(|key| Model::load(key).map(Rc::new)).clone()
    }

    /// One of the models that the user named, or else the one beside the certificate.
    pub fn model_of(&mut self, certificate: &Path, digest: &str) -> Result<Option<Rc<Model>>> {
        let named = self.request.models.iter().map(|model| (model.clone(), false));
        let beside = MODEL_EXTENSIONS.map(|extension| certificate.with_extension(extension));
        let mut failure = None;
        for (model, is_beside) in
            named.chain(beside.into_iter().filter(|file| file.exists()).map(|file| (file, true)))
        {
            for candidate in self.candidates(&model) {
                match self.load(candidate) {
                    Ok(loaded) if loaded.digest == digest => return Ok(Some(loaded)),
                    Ok(_) if is_beside => failure = failure.or(Some(stale(certificate, &model))),
                    Ok(_) => {}
                    Err(error) => failure = failure.or(Some(error)),
                }
            }
        }
        let absent = "no model lies beside it; name one with --model, or pass --allow-missing-models";
        let absent = (!self.request.allow_missing_models).then(|| Error::unusable(certificate, absent));
        failure.or(absent).map_or(Ok(None), Err)
    }

    /// A model or spec that was named in vain is a mistake.
    pub fn expect_all_used(&self, used: &[&Model]) -> Result<()> {
        for named in self.request.models.iter().chain(&self.request.specs) {
            let path = absolute(named)?;
            if !used.iter().any(|model| model.path == path || model.spec.as_ref() == Some(&path)) {
                return Err(Error::refused(named, "none of the certificates is about it"));
            }
        }
        Ok(())
    }
}

fn stale(certificate: &Path, model: &Path) -> Error {
    let other_spec =
        if has_extension(model, PROCESS_EXTENSION) { ", or name its spec with --spec" } else { "" };
    Error::refused(
        certificate,
        format!("it is not about {} as that is now; prove it again{other_spec}", model.display()),
    )
}
