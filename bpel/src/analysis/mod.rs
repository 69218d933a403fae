//! The static-analysis rules that look at more than one place in a process.
