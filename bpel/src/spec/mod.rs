//! The spec file: assumptions about a process's surroundings and claims about the process.
//!
//! It is read against the process, so every name is resolved and every expression typed.

mod clauses;
mod expressions;
mod names;
mod paths;
mod term;
mod tokens;

pub(crate) use term::*;

use crate::data::node::Key;
use crate::model::Origin;
use crate::process::{ActivityId, OperationId, PartnerLinkId, Process, QName, Result, SourceFile};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub struct Spec {
    pub(crate) variables: Vec<SpecVariable>,
    pub(crate) inputs: BTreeMap<Port, Input>,
    pub(crate) script: Option<Vec<Entry>>,
    pub(crate) partners: BTreeMap<Port, Partner>,
    /// About the moment of the start.
    pub(crate) assumptions: Vec<Formula>,
    pub(crate) invariants: Vec<(String, Formula)>,
    pub(crate) loops: Vec<(ActivityId, Formula)>,
    pub(crate) outcomes: Vec<Outcome>,
    pub(crate) finals: Vec<Formula>,
    pub(crate) goals: Vec<Formula>,
    /// The first partner link of each one's name, which stands for them all.
    namesakes: BTreeMap<PartnerLinkId, PartnerLinkId>,
    instances: BTreeMap<ActivityId, usize>,
    assumed_instances: BTreeMap<ActivityId, usize>,
    prompt: bool,
    reads_clock: bool,
}

/// An operation on a partner link, in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Port {
    pub link: PartnerLinkId,
    pub operation: OperationId,
    /// The process receives its requests.
    pub inbound: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub term: Term,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) struct SpecVariable {
    pub name: String,
    pub ty: Ty,
    pub initial: Term,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    pub assumptions: Vec<Formula>,
    pub limit: Option<usize>,
}

/// One message of the script.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub label: Option<String>,
    pub port: Port,
    pub pins: Vec<(Vec<Key>, String)>,
    pub condition: Option<Formula>,
    /// Earlier entries that are answered before this one is sent.
    pub awaited: Vec<usize>,
}

/// A variable of the spec, and its new value.
pub(crate) type Action = (usize, Formula);

#[derive(Clone, Debug)]
pub(crate) struct Partner {
    pub called: Vec<Action>,
    pub cases: Vec<Case>,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub answer: Answer,
    pub when: Option<Formula>,
    pub ensures: Option<Formula>,
    pub actions: Vec<Action>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    Reply,
    /// By its position among the operation's faults.
    Declared(usize),
    Undeclared(QName),
    AnyUndeclared,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    /// A label or a port.
    pub subject: Subject,
    pub name: String,
    pub formula: Formula,
}

impl Spec {
    /// Reads a spec from text that `decode_text` has decoded. Messages call it `name`.
    pub fn parse(name: &str, text: &str, process: &Process) -> Result<Spec> {
        let mut spec = Spec::default();
        spec.extend(name, text, process, |parser| parser.file())?;
        Ok(spec)
    }

    /// Adds a state to look for, in the words of an invariant.
    pub fn add_goal(&mut self, text: &str, process: &Process) -> Result<()> {
        self.extend("--reach", text, process, |parser| parser.goal())
    }

    fn extend(
        &mut self,
        name: &str,
        text: &str,
        process: &Process,
        read: impl FnOnce(&mut tokens::Parser) -> Result<()>,
    ) -> Result<()> {
        self.namesakes = names::namesakes(process);
        let file = SourceFile { path: name.into(), text: text.into() };
        tokens::Parser::new(&file, process, self)
            .and_then(|mut parser| read(&mut parser))
            .map_err(|error| error.in_files(std::slice::from_ref(&file)))
    }

    /// The claimed bound on the instances of a parallel `forEach`, or of the scope of an event handler.
    pub fn instances(&self, activity: ActivityId) -> Option<usize> {
        self.instances.get(&activity).copied()
    }

    /// Like [`Spec::instances`], but assumed.
    pub fn assumed_instances(&self, activity: ActivityId) -> Option<usize> {
        self.assumed_instances.get(&activity).copied()
    }

    /// Whether only waits and alarms take time.
    pub fn prompt(&self) -> bool {
        self.prompt
    }

    /// Whether it mentions the clock or the moment of the start.
    pub fn reads_clock(&self) -> bool {
        self.reads_clock
    }

    /// How many requests can arrive for an operation.
    pub fn request_limit(&self, link: PartnerLinkId, operation: OperationId) -> Option<usize> {
        let port = self.port(link, operation, true);
        let scripted =
            self.script.as_ref().map(|script| script.iter().filter(|entry| entry.port == port).count());
        scripted.into_iter().chain(self.inputs.get(&port).and_then(|input| input.limit)).min()
    }

    /// The undeclared faults that a partner is said to answer with.
    pub fn undeclared_faults(&self, link: PartnerLinkId, operation: OperationId) -> Vec<QName> {
        let cases =
            self.partners.get(&self.port(link, operation, false)).into_iter().flat_map(|it| &it.cases);
        let mut names: Vec<QName> = cases
            .filter_map(
                |case| if let Answer::Undeclared(name) = &case.answer { Some(name.clone()) } else { None },
            )
            .collect();
        names.sort();
        names.dedup();
        names
    }

    pub(crate) fn port(&self, link: PartnerLinkId, operation: OperationId, inbound: bool) -> Port {
        Port { link: self.namesakes.get(&link).copied().unwrap_or(link), operation, inbound }
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        self.script.as_deref().unwrap_or_default()
    }
}
