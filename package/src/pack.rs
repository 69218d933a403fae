//! Writes a package.

use crate::bag::{self, Files};
use crate::format1::{self, Contents, Index, Tools};
use crate::gather::gather;
use crate::releases::Part;
use crate::requirements::read_table;
use crate::text::{printable, shortened};
use crate::{Result, SecretKey, checker_source, replay, with_large_stack};
use picert_isabelle::Progress;
use std::collections::HashMap;
use std::path::PathBuf;

/// So many characters fit the index's limit on a version, whatever their width.
const VERSION_CHARACTERS: usize = 50;

#[derive(Default)]
pub struct Request {
    /// Certificates, models with a certificate beside them, and folders.
    pub paths: Vec<PathBuf>,
    pub output: PathBuf,
    /// Models that do not lie beside their certificates.
    pub models: Vec<PathBuf>,
    /// Specs that do not lie beside their processes.
    pub specs: Vec<PathBuf>,
    pub allow_missing_models: bool,
    pub requirements: Option<PathBuf>,
    pub encoding: Option<String>,
    pub with_checker: bool,
    pub replay: bool,
    pub key: Option<SecretKey>,
}

pub fn pack(request: &Request, progress: impl FnMut(Progress)) -> Result<Contents> {
    bag::check_replaceable(&request.output, format1::INDEX)?;
    let mut contents = with_large_stack(|| open_inputs(request))?;
    if request.replay {
        let version = printable(&replay(&contents, progress)?);
        contents.index.tools.isabelle = Some(shortened(&version, VERSION_CHARACTERS));
    }
    let mut files = with_large_stack(|| Ok(bag::seal(contents.payload(), format1::BAG_FIELDS)))?;
    if let Some(key) = &request.key {
        files.insert(bag::SIGNATURE.into(), key.sign(bag::TAG_MANIFEST, &files[bag::TAG_MANIFEST]).into());
    }
    // Once more, as a replay can take minutes.
    bag::write(&bag::check_replaceable(&request.output, format1::INDEX)?, &files)?;
    Ok(contents)
}

/// Puts the inputs through the audit's own checks, so that what is packed also audits.
fn open_inputs(request: &Request) -> Result<Contents> {
    let table = request.requirements.as_ref().map(|path| read_table(path, request.encoding.as_deref()));
    let (requirements, gathered) = (table.transpose()?, gather(request)?);
    let (theories, checker) =
        (Part::Theories.own_files(), request.with_checker.then(|| Part::Checker.own_files()));
    let mut index = Index {
        format: format1::FORMAT,
        tools: Tools::own(),
        certificates: vec![],
        requirements,
        models: bag::hashes(&gathered.models),
        theories: bag::hashes(&theories),
        checker: checker.as_ref().map(bag::hashes),
    };
    let mut inputs: Files = bag::within(format1::MODELS, gathered.models).collect();
    inputs.extend(bag::within(format1::THEORIES, theories));
    if let Some(mut checker) = checker {
        checker.extend(checker_source::own_archives()?);
        inputs.extend(bag::within(format1::CHECKER, checker));
    }
    let mut origins = HashMap::new();
    for (listed, origin, bytes) in gathered.certificates {
        origins.insert(format1::certificate_path(&listed.name), origin.display().to_string());
        inputs.insert(format1::certificate_path(&listed.name), bytes);
        index.certificates.push(listed);
    }
    format1::open(index, &inputs).map_err(|mut error| {
        for file in error.problems.iter_mut().filter_map(|problem| problem.file.as_mut()) {
            *file = origins.get(file).unwrap_or(file).clone();
        }
        error
    })
}
