//! What the front end makes of each construct, and what it says about each mistake.

mod components;
mod csimpl;
mod declarations;
mod expressions;
mod files;
mod hints;
mod robustness;
mod statements;
mod support;
mod syntax;
mod witness;
