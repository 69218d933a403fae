use picert_checker::{Certificate, Theorem};
use picert_isabelle::Session;
use std::path::{Path, PathBuf};

pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub fn load(file: &Path) -> Theorem {
    let certificate = Certificate::from_bytes(&std::fs::read(file).unwrap()).unwrap();
    picert_checker::check(certificate).unwrap()
}

/// One of the certificates in snapshots/, which do not change with the generator.
pub fn frozen(name: &str) -> PathBuf {
    path(&format!("tests/replay/snapshots/{name}.picert"))
}

pub fn try_prove(text: &str) -> Option<Theorem> {
    let elaborated = picert_frontend::load_text("model.pic", text).unwrap();
    picert_certgen::prove(&elaborated, &Default::default()).ok().map(|proved| proved.theorem)
}

/// One of the files in models/.
pub fn model_text(name: &str) -> String {
    std::fs::read_to_string(path(&format!("tests/replay/models/{name}.pic"))).unwrap()
}

pub fn prove(name: &str) -> Theorem {
    try_prove(&model_text(name)).unwrap_or_else(|| panic!("{name} is not proved"))
}

pub fn export(theorem: &Theorem) -> Session {
    Session::new(theorem).unwrap()
}
