//! Writes, audits and compares evidence packages. docs/packages.md specifies them.
//!
//! A package is a function of a few inputs: certificates, models and an index. `pack` applies that
//! function, and `audit` applies it again and compares the bytes.

mod audit;
mod bag;
mod checker_source;
mod claims;
mod diff;
mod error;
mod format1;
mod gather;
mod pack;
mod releases;
mod replay;
mod requirements;
mod signature;
mod source;
mod text;

pub use audit::{Audit, Signed, audit};
pub use claims::Claim;
pub use diff::{Change, Comparison, Difference, Status, compare_paths, compare_with_model, model_statement};
pub use error::{Error, Kind, Problem, Result};
pub use format1::{Contents, Entry, REPORT};
pub use pack::{Request, pack};

pub use replay::replay;
pub use requirements::{Coverage, Traced};
pub use signature::{PublicKey, SecretKey};
pub use text::printable;

/// Room for the deepest terms and programs that the kernel admits.
const STACK_BYTES: usize = 256 << 20;

fn with_large_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    picert_frontend::with_stack(STACK_BYTES, work)
        .map_err(|cause| Error::unavailable(format!("cannot start a thread: {cause}")))?
}
