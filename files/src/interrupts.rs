//! Holds back the signals that would end the process halfway through writing.

#[cfg(unix)]
use nix::sys::signal::{SigSet, SigmaskHow, Signal};

/// While it lives, this thread takes no interrupt. Blocking, unlike a handler, leaves a signal
/// ignored if the caller ignores it, as `nohup` does.
pub struct Deferred {
    #[cfg(unix)]
    earlier: Option<SigSet>,
}

#[cfg(unix)]
impl Deferred {
    pub fn new() -> Deferred {
        // For good: a write beyond the limit on file sizes then fails like one to a full disk.
        _ = SigSet::from(Signal::SIGXFSZ).thread_block();
        let interrupts = Signal::SIGINT | Signal::SIGTERM | Signal::SIGHUP | Signal::SIGQUIT;
        Deferred { earlier: interrupts.thread_swap_mask(SigmaskHow::SIG_BLOCK).ok() }
    }
}

#[cfg(not(unix))]
impl Deferred {
    pub fn new() -> Deferred {
        Deferred {}
    }
}

#[cfg(unix)]
impl Drop for Deferred {
    fn drop(&mut self) {
        _ = self.earlier.map(|mask| mask.thread_set_mask());
    }
}
