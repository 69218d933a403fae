//! The reader, on small processes that are held in memory.

mod documents;
mod expressions;
mod refusals;
mod resolution;
mod rules;
mod schemas;
mod support;
