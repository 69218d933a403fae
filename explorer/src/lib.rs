//! Runs small instances of a model in search of a violation.
