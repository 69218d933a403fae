//! Exports a certificate as an Isabelle session, and replays it.
