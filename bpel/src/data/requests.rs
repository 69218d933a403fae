//! The process as a server: requests arrive, are answered or stay open, and the outcomes are judged.

use super::arbitrary::narrow;
use super::choice::one_of;
use super::formulas::Frame;
use super::history::{FaultName, Ghost, Stage, View};
use super::node::Node;
use super::{Data, Effect, Slot, Value};
use crate::model::{Expr, Name, Sort};
use crate::process::{DataType, OperationId, PartnerLinkId, QName, Result, Span};
use crate::spec::{Entry, Port, Subject};

/// A place for one open request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exchange(usize);

/// What an exchange remembers of its request.
#[derive(Clone)]
pub struct Opening {
    port: Port,
    memory: Memory,
}

#[derive(Clone)]
enum Memory {
    /// No outcome asks.
    Nothing,
    /// Its position in the script from 1, or 0.
    Position(Name),
    /// Present while it is open.
    Request(Slot),
}

#[derive(Clone, Copy, Debug)]
pub enum Ending<'a> {
    Completed,
    Exited,
    /// A partner's undeclared fault, with any data, and with any name if none is given.
    Undeclared(Option<&'a QName>),
    Faulted {
        name: &'a QName,
        data: Option<Slot>,
    },
}

impl<'p> Data<'p> {
    fn entries_of(&self, port: Port) -> impl Iterator<Item = (usize, &'p Entry)> + use<'p> {
        self.spec.entries().iter().enumerate().filter(move |(_, entry)| entry.port == port)
    }

    /// Whether requests to the port have outcomes, and no script to tell them apart.
    fn follows_requests(&self, port: Port) -> bool {
        self.spec.script.is_none()
            && self.spec.outcomes.iter().any(|outcome| outcome.subject == Subject::Latest(port))
    }

    /// A message that the spec allows, and the condition on the parameters under which it is one.
    fn allowed_request(
        &mut self,
        effect: &mut Effect,
        port: Port,
        entry: Option<&Entry>,
    ) -> Result<(Node, Expr)> {
        let ty = DataType::Message(self.process[port.operation].input);
        let (mut node, valid) = self.any_value(effect, ty, "in", entry.map_or(&[], |entry| &entry.pins));
        let view = self.pending(node.clone());
        let general = self.spec.inputs.get(&port).into_iter().flat_map(|input| &input.assumptions);
        let assumptions = general.chain(entry.and_then(|entry| entry.condition.as_ref()));
        let assumed =
            self.assumed(effect, &Frame { current: Some(&view), ..Frame::default() }, assumptions)?;
        narrow(&mut node, &assumed);
        Ok((node, valid.and(assumed)))
    }

    fn scripted_request(&mut self, effect: &mut Effect, port: Port) -> Result<Option<Node>> {
        let taken = effect.get(&self.ghost(Ghost::Taken));
        let (mut messages, mut guards) = (vec![], vec![]);
        for (index, entry) in self.entries_of(port) {
            let (node, mut allowed) = self.allowed_request(effect, port, Some(entry))?;
            for earlier in &entry.awaited {
                let stage = self.recall(effect, Subject::Entry(*earlier)).stage;
                allowed = allowed.and(stage.differs(self.stage(Stage::Pending)));
            }
            let is_next = taken.clone().equals(Expr::int(index));
            effect.require(is_next.clone().implies(allowed));
            guards.push(is_next.clone());
            messages.push((is_next, node));
        }
        effect.require(Expr::any(guards));
        for ((index, _), (is_next, node)) in self.entries_of(port).zip(&messages) {
            effect.under(is_next.clone(), |effect| {
                self.remember_request(effect, Subject::Entry(index), node.clone())
            });
        }
        self.count(effect, Ghost::Taken);
        Ok(one_of(messages))
    }

    /// Takes a request. There is none if the spec lets no such message arrive.
    pub fn request(
        &mut self,
        effect: &mut Effect,
        link: PartnerLinkId,
        operation: OperationId,
        _: Span,
    ) -> Result<Option<Value>> {
        let port = self.spec.port(link, operation, true);
        if self.spec.request_limit(link, operation) == Some(0) {
            return Ok(None);
        }
        if let Some(limit) = self.spec.inputs.get(&port).and_then(|input| input.limit) {
            effect.require(effect.get(&self.ghost(Ghost::Count(port))).lt(Expr::int(limit)));
        }
        let node = match self.spec.script {
            Some(_) => self.scripted_request(effect, port)?.unwrap_or_else(Node::absent),
            None => {
                let (node, allowed) = self.allowed_request(effect, port, None)?;
                effect.require(allowed);
                node
            }
        };
        if self.follows_requests(port) {
            let flag = self.ghost(Ghost::Unclaimed(port));
            let earlier = self.recall(effect, Subject::Latest(port)).request.provided(effect.get(&flag));
            self.abandon(effect, port, earlier)?;
            effect.keep(flag, Expr::bool(true));
        }
        self.count(effect, Ghost::Count(port));
        self.set_newest(effect, port, 0);
        self.remember_request(effect, Subject::Latest(port), node.clone());
        Ok(Some(Value { ty: DataType::Message(self.process[operation].input), node }))
    }

    pub fn declare_exchange(&mut self, link: PartnerLinkId, operation: OperationId) -> Exchange {
        let port = self.spec.port(link, operation, true);
        let memory = if self.spec.script.is_some() {
            let hint = format!("{}.open message", self.subject_name(Subject::Latest(port)));
            Memory::Position(self.declarations.variable(&hint, Sort::Int, Some(Expr::int(0))))
        } else if self.follows_requests(port) {
            self.history.has_late_exchange |= self.history.has_ended;
            Memory::Request(self.history_slot(Subject::Latest(port), "open request"))
        } else {
            Memory::Nothing
        };
        self.history.exchanges.push(Opening { port, memory });
        Exchange(self.history.exchanges.len() - 1)
    }

    /// Opens the request that this step has taken, unless the step has faulted.
    pub fn open(&mut self, effect: &mut Effect, exchange: Exchange) -> Result<()> {
        let Opening { port, memory } = self.history.exchanges[exchange.0].clone();
        effect.under(effect.faultless(), |effect| {
            self.set_newest(effect, port, exchange.0 + 1);
            match memory {
                Memory::Nothing => {}
                Memory::Position(position) => effect.keep(position, effect.get(&self.ghost(Ghost::Taken))),
                Memory::Request(slot) => {
                    let earlier = self.read(effect, slot);
                    self.abandon(effect, port, earlier)?;
                    let request = self.recall(effect, Subject::Latest(port)).request;
                    self.write(effect, slot, &[], request);
                    effect.keep(self.ghost(Ghost::Unclaimed(port)), Expr::bool(false));
                }
            }
            Ok(())
        })
    }

    /// Judges a request that nothing can answer any more, if it is present, whatever becomes of the instance.
    fn abandon(&mut self, effect: &mut Effect, port: Port, request: Node) -> Result<()> {
        let view = View { stage: self.stage(Stage::Unanswered), ..self.pending(request) };
        effect.under(view.request.present.clone(), |effect| {
            self.judge(effect, &[Subject::Latest(port)], &view, true)
        })
    }

    fn judge(
        &mut self,
        effect: &mut Effect,
        subjects: &[Subject],
        view: &View,
        end_is_unknown: bool,
    ) -> Result<()> {
        let mut view = view.clone();
        view.request.present = Expr::bool(true);
        let frame = Frame { current: Some(&view), end_is_unknown, ..Frame::default() };
        for (index, outcome) in self.spec.outcomes.iter().enumerate() {
            if subjects.contains(&outcome.subject) && !effect.is_dead() {
                // Anything but the request itself may still change before the instance ends.
                let holds = match end_is_unknown && outcome.formula.term.reads_state() {
                    true => Expr::bool(false),
                    false => self.formula(effect, &frame, &outcome.formula)?.surely,
                };
                self.observe(effect, Ghost::Outcome(index), holds);
            }
        }
        Ok(())
    }

    /// Gives a message of the script its answer.
    fn settle(&mut self, effect: &mut Effect, index: usize, port: Port, answer: &View) -> Result<()> {
        let subject = Subject::Entry(index);
        let view = View { request: self.recall(effect, subject).request, ..answer.clone() };
        self.remember_answer(effect, subject, &view);
        self.judge(effect, &[subject, Subject::Latest(port)], &view, false)
    }

    /// Answers the exchange's request, unless the step has faulted.
    pub fn reply(
        &mut self,
        effect: &mut Effect,
        exchange: Exchange,
        fault: Option<&QName>,
        message: &Value,
    ) -> Result<()> {
        let Opening { port, memory } = self.history.exchanges[exchange.0].clone();
        let fault = fault.cloned().map_or(FaultName::None, FaultName::Named);
        let answer = self.answered(Node::absent(), fault, message.node.clone());
        effect.under(effect.faultless(), |effect| {
            self.remember_if_newest(effect, port, exchange.0 + 1, &answer);
            match memory {
                Memory::Nothing => Ok(()),
                Memory::Position(position) => self.entries_of(port).try_for_each(|(index, _)| {
                    let is_open = effect.get(&position).equals(Expr::int(index + 1));
                    effect.under(is_open, |effect| self.settle(effect, index, port, &answer))
                }),
                Memory::Request(slot) => {
                    let view = View { request: self.read(effect, slot), ..answer };
                    self.write(effect, slot, &[], Node::absent());
                    self.judge(effect, &[Subject::Latest(port)], &view, false)
                }
            }
        })
    }

    /// The instance's last step. The requests that are still open stay unanswered.
    pub fn end(&mut self, effect: &mut Effect, ending: Ending) -> Result<()> {
        self.history.has_ended = true;
        let mut view = self.pending(Node::absent());
        view.stage = match ending {
            Ending::Completed => self.stage(Stage::Completed),
            Ending::Exited => self.stage(Stage::Exited),
            Ending::Undeclared(name) => {
                view.fault = self.fault_code(name.cloned().map_or(FaultName::Unknown, FaultName::Named));
                view.fault_data = self.any_fault_data(effect);
                self.stage(Stage::Faulted)
            }
            Ending::Faulted { name, data } => {
                view.fault = self.fault_code(FaultName::Named(name.clone()));
                view.fault_data = data.map_or_else(Node::absent, |slot| self.read(effect, slot));
                self.stage(Stage::Faulted)
            }
        };
        self.remember_answer(effect, Subject::Instance, &view);
        view.stage = self.stage(Stage::Unanswered);
        let pending = self.stage(Stage::Pending);
        let mut ports: Vec<Port> = self.history.exchanges.iter().map(|opening| opening.port).collect();
        ports.sort();
        ports.dedup();
        for port in &ports {
            let latest = self.recall(effect, Subject::Latest(*port));
            let is_open = latest.request.present.and(latest.stage.equals(pending.clone()));
            effect.under(is_open, |effect| self.remember_answer(effect, Subject::Latest(*port), &view));
        }
        let mut open = vec![];
        for (index, entry) in self.spec.entries().iter().enumerate() {
            if self.process[entry.port.operation].output.is_some() {
                let own = self.recall(effect, Subject::Entry(index));
                let is_open = own.request.present.and(own.stage.equals(pending.clone()));
                effect.under(is_open.clone(), |effect| {
                    self.remember_answer(effect, Subject::Entry(index), &view)
                });
                let request = self.recall(effect, Subject::Entry(index)).request;
                open.push((
                    vec![Subject::Entry(index), Subject::Latest(entry.port)],
                    Node { present: is_open, ..request },
                ));
            }
        }
        for Opening { port, memory } in self.history.exchanges.clone() {
            if let Memory::Request(slot) = memory {
                open.push((vec![Subject::Latest(port)], self.read(effect, slot)));
            }
        }
        for port in ports.into_iter().filter(|port| self.follows_requests(*port)).collect::<Vec<_>>() {
            let unclaimed = effect.get(&self.ghost(Ghost::Unclaimed(port)));
            open.push((
                vec![Subject::Latest(port)],
                self.recall(effect, Subject::Latest(port)).request.provided(unclaimed),
            ));
        }
        open.into_iter().try_for_each(|(subjects, request)| {
            let view = View { request, ..view.clone() };
            effect.under(view.request.present.clone(), |effect| self.judge(effect, &subjects, &view, false))
        })
    }
}
