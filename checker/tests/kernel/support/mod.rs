//! A small generator of certificates that shares no code with the real one.

mod draft;
pub mod evaluate;
mod programs;
mod refute;
pub mod samples;
mod syntax;
mod vacuous;

pub use draft::Draft;
pub use picert_checker::*;
pub use syntax::Tree;

/// Asserts that the result is an error for this reason, whose message contains `words`.
#[track_caller]
pub fn rejected<T>(result: Result<T>, reason: Reason, words: &str) {
    let Err(error) = result else { panic!("accepted, instead of {reason:?}: {words}") };
    assert!(error.reason == reason && error.message.contains(words), "{error:?} is not {reason:?}: {words}");
}
