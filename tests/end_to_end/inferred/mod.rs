//! Models with the hint `infer;`.

mod generator;
mod random;

use picert_certgen::{Options, Proved, Refusal};
use picert_frontend::{Elaborated, load_text};

fn load(text: &str) -> Elaborated {
    load_text("model.pic", text).unwrap_or_else(|rejection| panic!("{rejection}\n{text}"))
}

fn prove(text: &str) -> Result<Proved, Refusal> {
    picert_certgen::prove(&load(text), &Options { threads: 1, ..Options::default() })
}
