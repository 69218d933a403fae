//! Expressions whose values do not matter to any claim.

use crate::{Generator, Thread};

impl Generator {
    /// A shared variable about which nothing is claimed.
    pub(crate) fn noise(&mut self) -> &'static str {
        self.declare("var noise: int;\ninit 0 <= noise && noise <= 1;");
        "noise"
    }

    pub(crate) fn integer(&mut self, thread: &Thread, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 3 } else { 6 }) {
            0 => self.rng.i32(-2..4).to_string(),
            1 => thread.local.clone(),
            2 => self.noise().into(),
            3 => {
                let (test, yes) = (self.condition(thread, depth - 1), self.integer(thread, depth - 1));
                format!("(if {test} then {yes} else {})", self.integer(thread, depth - 1))
            }
            _ => {
                let (left, operator) =
                    (self.integer(thread, depth - 1), self.pick(&["+", "-", "*", "/", "%"]));
                format!("({left} {operator} {})", self.integer(thread, depth - 1))
            }
        }
    }

    pub(crate) fn condition(&mut self, thread: &Thread, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 2 } else { 4 }) {
            0 => format!("{} == {}", self.noise(), self.rng.u32(0..2)),
            1 => {
                let (left, operator) =
                    (self.integer(thread, 0), self.pick(&["==", "!=", "<", "<=", ">", ">="]));
                format!("{left} {operator} {}", self.integer(thread, depth))
            }
            2 => format!("!({})", self.condition(thread, depth - 1)),
            _ => {
                let (left, operator) =
                    (self.condition(thread, depth - 1), self.pick(&["&&", "||", "==>", "<==>"]));
                format!("({left} {operator} {})", self.condition(thread, depth - 1))
            }
        }
    }
}
