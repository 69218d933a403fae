//! Control and messaging, on small processes that are run by the explorer and proved.

mod compensation;
mod events;
mod faults;
mod flows;
mod generated;
mod limits;
mod loops;
mod messaging;
mod proofs;
mod reference;
mod support;
