//! What the event rules need from a programming language: the paper's locale, as a trait.
//!
//! The locale's transition relation and validity, and its four assumptions about them, live in
//! `theories/`. A checker needs only the other two parameters.

use super::{Application, csimpl::CSimpl, imp::Imp};
use crate::*;

pub trait Adapter {
    fn name(&self) -> &'static str;

    /// The locale's type of programs.
    fn admits(&self, command: &Command) -> bool;

    /// The locale's terminal statement.
    fn is_finished(&self, command: &Command) -> bool;

    /// Whether judgements have an abrupt postcondition.
    fn has_exceptions(&self) -> bool;

    /// The rules for commands that others may interrupt, or for those inside one step.
    fn rules(&self, atomic: bool) -> &'static [Rule];

    /// The locale's proof system.
    fn apply(&self, at: &mut Application, command: &Command) -> Result<()>;
}

pub fn adapter(language: Language) -> &'static dyn Adapter {
    match language {
        Language::Imp => &Imp,
        Language::CSimpl => &CSimpl,
    }
}
