//! Data structures that know nothing of terms.

pub mod agenda;
pub mod classes;
pub mod echelon;
pub mod linear;
pub mod number;
pub mod simplex;
