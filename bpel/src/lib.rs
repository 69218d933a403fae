//! Reads a WS-BPEL 2.0 process and its specification, and lowers them onto the verified core.

mod analysis;
pub mod process;
pub mod read;
pub mod xpath;
