//! Reads a process and the documents that it imports.
