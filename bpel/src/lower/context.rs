//! What surrounds the activity that is being lowered.

use super::compensation::Undo;
use super::correlation::SetState;
use crate::data::Env;
use crate::model::{Expr, Name};
use crate::process::{CorrelationSetId, LinkId, Scope, ScopeId};
use std::collections::BTreeMap;
use std::rc::Rc;

/// An activity may be lowered several times, and so may the scopes around it. This says which copies it sees.
#[derive(Clone, Default)]
pub struct Visible {
    pub data: Env,
    pub links: BTreeMap<LinkId, Name>,
    pub correlation_sets: BTreeMap<CorrelationSetId, Rc<SetState>>,
    /// The number of each scope's copy. An inner one has a greater number.
    pub copies: BTreeMap<ScopeId, usize>,
}

/// For each fork on the way from the process to an activity, the fork's number and the branch taken.
#[derive(Clone, Debug, Default)]
pub struct Thread(Vec<(usize, usize)>);

impl Thread {
    pub fn branch(&self, fork: usize, branch: usize) -> Thread {
        Thread([&self.0[..], &[(fork, branch)]].concat())
    }

    pub fn runs_beside(&self, other: &Thread) -> bool {
        let parting = self.0.iter().zip(&other.0).find(|(own, others)| own != others);
        parting.is_some_and(|(own, others)| own.0 == others.0)
    }

    pub fn forks(&self) -> usize {
        self.0.len()
    }
}

/// What `compensate` undoes in a handler.
#[derive(Clone)]
pub struct Compensable<'p> {
    pub undos: Rc<Vec<Undo<'p>>>,
    /// The forks around the handler itself.
    pub forks: usize,
}

#[derive(Clone)]
pub struct Context<'p> {
    pub visible: Rc<Visible>,
    /// False once the activity is to be terminated or skipped.
    pub running: Expr,
    /// The region that its faults go to.
    pub region: usize,
    /// Other branches run in that region.
    pub racing: bool,
    pub thread: Thread,
    /// It lies in a loop, so its flags have to be reset.
    pub repeated: bool,
    pub exit_on_standard_fault: bool,
    /// The scopes whose handlers its faults can reach, outermost first.
    pub catchers: Vec<&'p Scope>,
    /// The region whose fault `rethrow` raises, and the faults that it may be.
    pub caught: Option<(usize, Vec<usize>)>,
    pub compensable: Option<Compensable<'p>>,
    pub isolated: Option<usize>,
}

impl<'p> Context<'p> {
    pub fn branch(&self, fork: usize, branch: usize) -> Context<'p> {
        Context { racing: true, thread: self.thread.branch(fork, branch), ..self.clone() }
    }

    pub fn in_loop(&self) -> Context<'p> {
        Context { repeated: true, ..self.clone() }
    }

    pub fn is_concurrent(&self) -> bool {
        self.thread.forks() > 0
    }

    pub fn env(&self) -> &Env {
        &self.visible.data
    }

    pub fn visible_mut(&mut self) -> &mut Visible {
        Rc::make_mut(&mut self.visible)
    }
}
