//! Runs work that recurses as deeply as a model nests, whatever the caller's stack.

use std::{io, panic, thread};

/// Runs `work` on a thread with a stack of so many bytes. It fails only if no thread can be started.
pub fn with_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work)?;
        Ok(worker.join().unwrap_or_else(|panic| panic::resume_unwind(panic)))
    })
}
