//! The checker's tests. They build certificates by hand, with nothing but `support`.

mod binary;
mod encoding;
mod evidence;
mod facts;
mod limits;
mod logic;
mod mutation;
mod outline;
mod pitfalls;
mod printing;
mod project;
mod rules;
mod support;
mod witness;
mod work;
