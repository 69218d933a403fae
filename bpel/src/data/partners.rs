//! The process as a client: partners answer as the spec allows.

use super::arbitrary::narrow;
use super::formulas::Frame;
use super::history::{FaultName, Ghost};
use super::node::Node;
use super::{Data, Effect, Env, Slot, Value};
use crate::model::{Expr, Sort};
use crate::process::{DataType, OperationId, PartnerLinkId, QName, Result, Span};
use crate::spec::{Action, Answer, Case, Formula, Partner, Port, Subject};

/// A request that a partner has yet to answer.
#[derive(Clone, Debug)]
pub struct Call {
    port: Port,
    number: usize,
    /// The request and the partner's address, if the spec says how the answer depends on them.
    memory: Option<(Slot, Slot)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Response<'a> {
    Reply,
    /// By its position among the operation's faults.
    Fault(usize),
    /// Without a name: any that is not tried on its own.
    Undeclared(Option<&'a QName>),
}

impl Response<'_> {
    fn is_allowed_by(self, case: &Case) -> bool {
        match (self, &case.answer) {
            (Response::Reply, Answer::Reply) | (Response::Undeclared(_), Answer::AnyUndeclared) => true,
            (Response::Fault(own), Answer::Declared(listed)) => own == *listed,
            (Response::Undeclared(own), Answer::Undeclared(listed)) => own == Some(listed),
            _ => false,
        }
    }
}

impl Partner {
    /// Whether there may be a request to which none of its answers applies.
    pub(super) fn may_lack_an_answer(&self) -> bool {
        !self.cases.is_empty() && self.cases.iter().all(|case| case.when.is_some())
    }

    /// Each `ensures` that some request may make impossible, unless another answer is always left.
    pub(super) fn doubtful_promises(&self) -> Vec<&Formula> {
        let doubtful = |promise: &&Formula| promise.term.reads_state() || promise.term.reads_request();
        let is_always_left =
            |case: &Case| case.when.is_none() && !case.ensures.iter().any(|it| doubtful(&it));
        match self.cases.iter().any(is_always_left) {
            true => vec![],
            false => self.cases.iter().flat_map(|case| &case.ensures).filter(doubtful).collect(),
        }
    }
}

impl Data<'_> {
    /// Sends a request, unless the step has faulted.
    pub fn invoke(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        link: PartnerLinkId,
        operation: OperationId,
        message: &Value,
        _: Span,
    ) -> Result<Call> {
        let port = self.spec.port(link, operation, false);
        let subject = Subject::Latest(port);
        let number = self.next_call(port);
        effect.under(effect.faultless(), |effect| {
            self.count(effect, Ghost::Count(port));
            self.set_newest(effect, port, number);
            self.remember_request(effect, subject, message.node.clone());
            let Some(partner) = self.spec.partners.get(&port) else {
                return Ok(Call { port, number, memory: None });
            };
            let (request, address) =
                (self.history_slot(subject, "sent"), self.history_slot(subject, "endpoint"));
            let (view, endpoint) = (self.pending(message.node.clone()), self.endpoint(effect, env, link));
            self.write(effect, request, &[], view.request.clone());
            self.write(effect, address, &[], Node::leaf(endpoint.clone()));
            let frame = Frame { current: Some(&view), endpoint: Some(&endpoint), ..Frame::default() };
            self.act(effect, &frame, &partner.called)?;
            Ok(Call { port, number, memory: Some((request, address)) })
        })
    }

    /// One kind of answer to a call. There is none if the spec rules it out.
    pub fn response(
        &mut self,
        effect: &mut Effect,
        call: &Call,
        response: Response,
    ) -> Result<Option<Value>> {
        let (operation, partner) = (&self.process[call.port.operation], self.spec.partners.get(&call.port));
        // Where no answer applies, a reply lets the run go on to the claim that one does.
        let stands_in =
            matches!(response, Response::Reply) && partner.is_some_and(Partner::may_lack_an_answer);
        let (message, fault) = match response {
            Response::Reply => (operation.output, FaultName::None),
            Response::Fault(index) => {
                (Some(operation.faults[index].1), FaultName::Named(operation.faults[index].0.clone()))
            }
            Response::Undeclared(name) => (None, name.cloned().map_or(FaultName::Unknown, FaultName::Named)),
        };
        let ty = DataType::Message(message.unwrap_or(operation.input));
        if matches!(response, Response::Reply) && message.is_none() {
            return Ok(Some(Value { ty, node: Node::absent() }));
        }
        if !stands_in
            && partner.is_some_and(|partner| !partner.cases.iter().any(|case| response.is_allowed_by(case)))
        {
            return Ok(None);
        }
        let mut node = if message.is_some() {
            self.arbitrary(effect, ty, "in").node
        } else {
            self.any_fault_data(effect)
        };
        effect.under(effect.faultless(), |effect| {
            if let (Some(partner), Some((request, address))) = (partner, call.memory) {
                let request = Node { present: Expr::bool(true), ..self.read(effect, request) };
                let view = self.answered(request, fault.clone(), node.clone());
                let endpoint = self.read(effect, address).scalar();
                let frame = Frame { current: Some(&view), endpoint: Some(&endpoint), ..Frame::default() };
                let mut allowed = Expr::bool(false);
                if stands_in {
                    let conditions =
                        partner.cases.iter().map(|case| self.assumed(effect, &frame, &case.when));
                    let applies = Expr::any(conditions.collect::<Result<Vec<_>>>()?);
                    self.observe(effect, Ghost::HasAnswer(call.port), applies.clone());
                    allowed = !applies;
                }
                let cases: Vec<&Case> =
                    partner.cases.iter().filter(|case| response.is_allowed_by(case)).collect();
                allowed = allowed.or(self.follow_one(effect, &frame, &cases)?);
                narrow(&mut node, &allowed);
                effect.require(allowed);
            }
            let view = self.answered(Node::absent(), fault, node.clone());
            self.remember_if_newest(effect, call.port, call.number, &view);
            Ok(Some(Value { ty, node }))
        })
    }

    /// Runs the assignments of one of the cases that apply, and says whether there is one.
    fn follow_one(&mut self, effect: &mut Effect, frame: &Frame, cases: &[&Case]) -> Result<Expr> {
        let chooser = (cases.len() > 1 && cases.iter().any(|case| !case.actions.is_empty())).then(|| {
            let name = self.declarations.fresh("chosen answer");
            effect.params.push((name.clone(), Sort::Int));
            Expr::var(&name)
        });
        let mut taken = vec![];
        for (index, case) in cases.iter().enumerate() {
            let chosen = chooser.clone().map_or(Expr::bool(true), |chooser| chooser.equals(Expr::int(index)));
            taken.push(chosen.and(self.assumed(effect, frame, case.when.iter().chain(&case.ensures))?));
        }
        for (case, is_taken) in cases.iter().zip(&taken) {
            effect.under(is_taken.clone(), |effect| self.act(effect, frame, &case.actions))?;
        }
        Ok(Expr::any(taken))
    }

    /// A variable that is assigned a missing value gets any.
    fn act(&mut self, effect: &mut Effect, frame: &Frame, actions: &[Action]) -> Result<()> {
        for (index, formula) in actions {
            let (known, mut value, sort) =
                self.value(effect, frame, &formula.term, self.spec.variables[*index].ty)?;
            if !known.is_true() {
                let any = self.declarations.fresh("missing value");
                value = Expr::ite(known, value, Expr::var(&any));
                effect.params.push((any, sort));
            }
            effect.keep(self.ghost(Ghost::SpecVariable(*index)), value);
        }
        Ok(())
    }
}
