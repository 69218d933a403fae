//! Tests of `picert export` and `picert replay`. Those in `isabelle` need the real one.

mod commands;
mod gallery;
mod isabelle;
mod lemmas;
mod noise;
mod printer;
mod processes;
mod random;
mod snapshots;
mod support;
