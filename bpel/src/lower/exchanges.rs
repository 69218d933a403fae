//! Requests that await their reply.

use super::context::Context;
use super::plan::Plan;
use super::scope::Frame;
use super::steps::{note, or_skip};
use super::{Lowering, Site};
use crate::data::Exchange;
use crate::model::{Assignment, Expr, Name};
use crate::process::{Error, MessageExchangeId, OperationId, PartnerLinkId, Result};
use std::collections::{BTreeMap, BTreeSet};

/// A partner link and a message exchange, each with the copy of its scope, and an operation.
type Key = ((PartnerLinkId, usize), (MessageExchangeId, usize), OperationId);

#[derive(Clone)]
pub struct Request {
    pub open: Name,
    pub exchange: Exchange,
}

#[derive(Default)]
pub struct Exchanges {
    requests: BTreeMap<Key, Request>,
    /// The copies of scopes that have been lowered to their end.
    closed: BTreeSet<usize>,
}

/// The copy of the scope by whose end the request must have been answered.
fn owner(((_, link_scope), (_, exchange_scope), _): &Key) -> usize {
    *link_scope.max(exchange_scope)
}

impl<'p> Lowering<'p, '_, '_> {
    pub(super) fn request(
        &mut self,
        (link, exchange, operation): (PartnerLinkId, MessageExchangeId, OperationId),
        site: &Site,
        at: &Context,
    ) -> Result<Request> {
        let copy = |scope| at.visible.copies[&scope];
        let key = (
            (link, copy(self.process[link].scope)),
            (exchange, copy(self.process[exchange].scope)),
            operation,
        );
        if self.exchanges.closed.contains(&owner(&key)) {
            let construct = "a request or reply in a compensation handler, on a partner link or message exchange of the completed scope";
            return Err(Error::unsupported(site.span, construct));
        }
        if !self.exchanges.requests.contains_key(&key) {
            let open = self.flag(&format!("{} open", self.process[operation].name));
            let exchange = self.data.declare_exchange(link, operation);
            self.exchanges.requests.insert(key, Request { open, exchange });
        }
        Ok(self.exchanges.requests[&key].clone())
    }

    fn open_flags(&self, frame: &Frame) -> Vec<Name> {
        let copy = frame.inner.visible.copies[&frame.scope.id];
        let own = self.exchanges.requests.iter().filter(|(key, _)| owner(key) == copy);
        own.map(|(_, request)| request.open.clone()).collect()
    }

    /// Raises `missingReply` in the context if a request of the scope is open.
    pub(super) fn expect_replies(&mut self, frame: &Frame<'p>, at: &Context<'p>) -> Plan {
        let open = Expr::any(self.open_flags(frame).iter().map(Expr::var));
        if open.is_false() {
            return vec![];
        }
        let answered = note(frame.site.step("no request is open"), at).when(!open.clone());
        let missing = self.raise_if(open, "missingReply", &frame.site, at);
        vec![or_skip(vec![answered, missing], &frame.site, at)]
    }

    /// What forgets the scope's requests before it runs again.
    pub(super) fn close_exchanges(&mut self, frame: &Frame) -> Vec<Assignment> {
        self.exchanges.closed.insert(frame.inner.visible.copies[&frame.scope.id]);
        self.open_flags(frame).into_iter().map(|open| (open, Expr::bool(false))).collect()
    }
}
