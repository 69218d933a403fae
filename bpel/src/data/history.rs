//! The state that only the spec reads: requests with their answers, and how the instance ended.

use super::node::Node;
use super::storage::Owner;
use super::{Data, Effect, Slot};
use crate::model::{Expr, Name, Sort};
use crate::process::QName;
use crate::spec::{Message, Port, Subject};
use std::collections::{BTreeMap, HashMap};

/// How far a request or the instance has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Pending,
    /// Normally or with a fault.
    Answered,
    /// The instance ended while the request was open.
    Unanswered,
    Completed,
    Exited,
    Faulted,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FaultName {
    None,
    Named(QName),
    /// A partner's undeclared fault, which may have any name.
    Unknown,
}

/// A request and its answer, or the end of the instance.
#[derive(Clone, Debug)]
pub struct View {
    pub stage: Expr,
    pub fault: Expr,
    pub request: Node,
    pub reply: Node,
    pub fault_data: Node,
}

#[derive(Clone)]
struct Record {
    stage: Name,
    fault: Name,
    request: Slot,
    reply: Slot,
    fault_data: Slot,
}

/// Variables that are declared on first use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ghost {
    /// How many messages of the script have been taken.
    Taken,
    Count(Port),
    /// The number of the exchange or call that has the latest request, or 0.
    Newest(Port),
    /// The latest request has been taken but not opened.
    Unclaimed(Port),
    /// The outcome with this index has held so far.
    Outcome(usize),
    /// One of the partner's answers has always applied.
    HasAnswer(Port),
    SpecVariable(usize),
}

#[derive(Default)]
pub struct History {
    records: BTreeMap<Subject, Record>,
    ghosts: HashMap<Ghost, Name>,
    stage_sort: Option<Sort>,
    stages: HashMap<Stage, Expr>,
    fault_sort: Option<Sort>,
    faults: HashMap<FaultName, Expr>,
    pub exchanges: Vec<super::requests::Opening>,
    calls: BTreeMap<Port, usize>,
    pub has_ended: bool,
    /// An exchange was declared after the end was lowered, so its requests would escape the outcomes.
    pub has_late_exchange: bool,
}

impl Data<'_> {
    pub(super) fn stage(&mut self, stage: Stage) -> Expr {
        let (history, declarations) = (&mut self.history, &mut self.declarations);
        let sort = history.stage_sort.get_or_insert_with(|| declarations.enumeration("Stage", []).0);
        let hint = format!("{stage:?}");
        history.stages.entry(stage).or_insert_with(|| declarations.add_variant(sort, &hint)).clone()
    }

    pub(super) fn fault_code(&mut self, name: FaultName) -> Expr {
        let (history, declarations) = (&mut self.history, &mut self.declarations);
        let sort = history.fault_sort.get_or_insert_with(|| declarations.enumeration("Answer", []).0);
        let hint = match &name {
            FaultName::None => "NoFault".into(),
            FaultName::Named(name) => format!("Fault {}", name.local),
            FaultName::Unknown => "UndeclaredFault".into(),
        };
        history.faults.entry(name.clone()).or_insert_with(|| declarations.add_variant(sort, &hint)).clone()
    }

    /// A request without an answer.
    pub(super) fn pending(&mut self, request: Node) -> View {
        let (stage, fault) = (self.stage(Stage::Pending), self.fault_code(FaultName::None));
        View { stage, fault, request, reply: Node::absent(), fault_data: Node::absent() }
    }

    /// A request with a reply, or with a fault that carries `message`.
    pub(super) fn answered(&mut self, request: Node, fault: FaultName, message: Node) -> View {
        let (reply, fault_data) =
            if fault == FaultName::None { (message, Node::absent()) } else { (Node::absent(), message) };
        View { stage: self.stage(Stage::Answered), fault: self.fault_code(fault), request, reply, fault_data }
    }

    pub(super) fn subject_name(&self, subject: Subject) -> String {
        match subject {
            Subject::Entry(index) => {
                self.spec.entries()[index].label.clone().unwrap_or_else(|| format!("message {}", index + 1))
            }
            Subject::Latest(port) if port.inbound => self.process[port.operation].name.clone(),
            Subject::Latest(port) => {
                format!("{}.{}", self.process[port.link].name, self.process[port.operation].name)
            }
            Subject::Current | Subject::Instance => "instance".into(),
        }
    }

    pub(super) fn history_slot(&mut self, subject: Subject, what: &str) -> Slot {
        let hint = format!("{}.{what}", self.subject_name(subject));
        self.new_slot(Owner::History(format!("{subject:?} {what}")), &hint, None)
    }

    fn record(&mut self, subject: Subject) -> Record {
        if let Some(record) = self.history.records.get(&subject) {
            return record.clone();
        }
        let (start, name) = (self.pending(Node::absent()), self.subject_name(subject));
        let mut variable = |what: &str, sort: &Option<Sort>, initial: Expr| {
            let sort = sort.clone().expect("the first value declared the enum");
            self.declarations.variable(&format!("{name}.{what}"), sort, Some(initial))
        };
        let record = Record {
            stage: variable("stage", &self.history.stage_sort, start.stage),
            fault: variable("fault name", &self.history.fault_sort, start.fault),
            request: self.history_slot(subject, "request"),
            reply: self.history_slot(subject, "reply"),
            fault_data: self.history_slot(subject, "fault"),
        };
        self.history.records.entry(subject).or_insert(record).clone()
    }

    pub(super) fn recall(&mut self, effect: &Effect, subject: Subject) -> View {
        let record = self.record(subject);
        View {
            stage: effect.get(&record.stage),
            fault: effect.get(&record.fault),
            request: self.read(effect, record.request),
            reply: self.read(effect, record.reply),
            fault_data: self.read(effect, record.fault_data),
        }
    }

    pub(super) fn has_taken_a_request(&mut self) -> Expr {
        let is_served = |subject: &Subject| matches!(subject, Subject::Latest(port) if port.inbound);
        let served: Vec<Subject> = self.history.records.keys().copied().filter(is_served).collect();
        Expr::any(served.into_iter().map(|subject| self.recall(&Effect::default(), subject).request.present))
    }

    pub(super) fn remember_request(&mut self, effect: &mut Effect, subject: Subject, request: Node) {
        let slot = self.record(subject).request;
        self.write(effect, slot, &[], request);
        // Only an operation can have had an earlier answer.
        if matches!(subject, Subject::Latest(_)) {
            let view = self.pending(Node::absent());
            self.remember_answer(effect, subject, &view);
        }
    }

    pub(super) fn remember_answer(&mut self, effect: &mut Effect, subject: Subject, view: &View) {
        if matches!(subject, Subject::Latest(port) if self.process[port.operation].output.is_none()) {
            return;
        }
        let record = self.record(subject);
        effect.keep(record.stage, view.stage.clone());
        effect.keep(record.fault, view.fault.clone());
        self.write(effect, record.reply, &[], view.reply.clone());
        self.write(effect, record.fault_data, &[], view.fault_data.clone());
    }

    /// Numbers the `invoke`s of an operation from 1.
    pub(super) fn next_call(&mut self, port: Port) -> usize {
        let number = self.history.calls.entry(port).or_default();
        *number += 1;
        self.facts.growth.grew |= *number > 1 && self.facts.shared_ports.insert(port);
        *number
    }

    /// An `invoke` does not overtake itself, but a `receive` may take a request that conflicts with its last.
    fn newest(&mut self, port: Port) -> Option<Name> {
        (port.inbound || self.facts.shared_ports.contains(&port)).then(|| self.ghost(Ghost::Newest(port)))
    }

    pub(super) fn set_newest(&mut self, effect: &mut Effect, port: Port, number: usize) {
        if let Some(newest) = self.newest(port) {
            effect.keep(newest, Expr::int(number));
        }
    }

    /// Records the answer of the exchange or call with this number, unless a later request has overtaken it.
    pub(super) fn remember_if_newest(&mut self, effect: &mut Effect, port: Port, number: usize, view: &View) {
        let is_newest =
            self.newest(port).map_or(Expr::bool(true), |it| effect.get(&it).equals(Expr::int(number)));
        effect.under(is_newest, |effect| self.remember_answer(effect, Subject::Latest(port), view));
    }

    /// What an undeclared fault carries: anything, or nothing.
    pub(super) fn any_fault_data(&mut self, effect: &mut Effect) -> Node {
        let name = self.declarations.fresh("fault has data");
        effect.params.push((name.clone(), Sort::Bool));
        Node::unknown().provided(Expr::var(&name))
    }

    pub(super) fn ghost(&mut self, ghost: Ghost) -> Name {
        if let Some(name) = self.history.ghosts.get(&ghost) {
            return name.clone();
        }
        let of = |port, what| format!("{}.{what}", self.subject_name(Subject::Latest(port)));
        let (hint, (sort, initial)) = match ghost {
            Ghost::Taken => ("messages taken".into(), (Sort::Int, Expr::int(0))),
            Ghost::Count(port) => (of(port, "count"), (Sort::Int, Expr::int(0))),
            Ghost::Newest(port) => (of(port, "newest"), (Sort::Int, Expr::int(0))),
            Ghost::Unclaimed(port) => (of(port, "unclaimed"), (Sort::Bool, Expr::bool(false))),
            Ghost::HasAnswer(port) => (of(port, "always had an answer"), (Sort::Bool, Expr::bool(true))),
            Ghost::Outcome(index) => (
                format!("outcome of {} has held", self.spec.outcomes[index].name),
                (Sort::Bool, Expr::bool(true)),
            ),
            Ghost::SpecVariable(index) => {
                (self.spec.variables[index].name.clone(), self.initial_value(index))
            }
        };
        let name = self.declarations.variable(&hint, sort, Some(initial));
        self.history.ghosts.entry(ghost).or_insert(name).clone()
    }

    pub(super) fn count(&mut self, effect: &mut Effect, ghost: Ghost) {
        let counter = self.ghost(ghost);
        effect.keep(counter.clone(), effect.get(&counter) + Expr::int(1));
    }

    /// Clears a flag for good unless `condition` holds.
    pub(super) fn observe(&mut self, effect: &mut Effect, ghost: Ghost, condition: Expr) {
        let flag = self.ghost(ghost);
        effect.keep(flag.clone(), effect.get(&flag).and(condition));
    }
}

impl View {
    pub fn message(&self, message: Message) -> &Node {
        match message {
            Message::Request => &self.request,
            Message::Reply => &self.reply,
            Message::Fault => &self.fault_data,
        }
    }
}
