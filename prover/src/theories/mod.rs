//! What the operators mean. Equality and linear arithmetic run alongside propagation; the other
//! theories add lemmas when a term becomes relevant or a candidate model breaks them.

mod arithmetic;
mod axioms;
mod collections;
mod equality;
mod explain;
mod integers;
mod joins;
mod model;
mod products;

pub use arithmetic::{Arithmetic, Source};
pub use equality::{Edge, Equality};
pub use explain::{Explanation, Path};
pub use joins::Joins;
pub use model::{Model, Value};
pub use products::Products;
