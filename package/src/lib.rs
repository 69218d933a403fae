//! Writes, audits and compares evidence packages.
