//! `reply` and `invoke`.

use super::context::Context;
use super::faults::{EXITING_FAULTS, Kind, select};
use super::plan::{Case, Plan, Role};
use super::steps::{or_skip, success};
use super::{Lowering, Site, block};
use crate::data::{Call, Effect, Response, Value};
use crate::model::Expr;
use crate::process::{BPEL, DataType, Invoke, QName, Reply, Result};
use std::collections::BTreeSet;

/// A request that the partner has yet to answer.
struct Pending<'a> {
    invoke: &'a Invoke,
    call: Call,
    site: &'a Site,
}

impl<'p> Lowering<'p, '_, '_> {
    pub(super) fn reply(&mut self, reply: &Reply, site: &Site, at: &Context<'p>) -> Result<Plan> {
        let request =
            self.request((reply.partner_link, reply.message_exchange, reply.operation), site, at)?;
        let mut effect = Effect::default();
        let message = self.data.outgoing(&mut effect, at.env(), reply.message, &reply.payload, site.span)?;
        self.correlate(&mut effect, &message, &reply.correlations, at)?;
        // The standard does not say which fault comes first, so this one does not wait for the others.
        let missing = !Expr::var(&request.open);
        let mut failures = self.failures(&effect, Role::Internal, site, at)?;
        failures.push(self.raise_if(missing.clone(), "missingRequest", site, at));

        self.data.reply(&mut effect, request.exchange, reply.fault.as_ref(), &message)?;
        let role = Role::Reply(self.operation(reply.partner_link, reply.operation));
        let sent = success(&effect, role, site.origin.clone(), at)
            .when(!missing)
            .set(&request.open, Expr::bool(false));
        Ok(vec![or_skip([vec![sent], failures].concat(), site, at)])
    }

    pub(super) fn invoke(&mut self, invoke: &Invoke, site: &Site, at: &Context<'p>) -> Result<Plan> {
        let operation = &self.process[invoke.operation];
        let mut effect = Effect::default();
        let message = self.data.outgoing(&mut effect, at.env(), operation.input, &invoke.input, site.span)?;
        self.correlate(&mut effect, &message, &invoke.request_correlations, at)?;
        let call = self.data.invoke(
            &mut effect,
            at.env(),
            invoke.partner_link,
            invoke.operation,
            &message,
            site.span,
        )?;
        let role = Role::Invoke(self.operation(invoke.partner_link, invoke.operation));
        let sent = success(&effect, role, site.origin.clone(), at);
        let mut parts = vec![vec![self.outcomes(vec![sent], &effect, site, at)?]];
        if operation.output.is_some() {
            let pending = Pending { invoke, call, site };
            let mut cases = self.normal_response(&pending, at)?;
            cases.extend(self.declared_faults(&pending, at)?);
            cases.extend(self.undeclared_faults(&pending, at)?);
            parts.push(vec![or_skip(cases, &site.part("response"), at)]);
        }
        Ok(block(at, parts))
    }

    fn normal_response(
        &mut self,
        Pending { invoke, call, site }: &Pending,
        at: &Context<'p>,
    ) -> Result<Vec<Case>> {
        let (site, mut effect) = (&site.part("response"), Effect::default());
        let Some(message) = self.data.response(&mut effect, call, Response::Reply)? else {
            return Ok(vec![]);
        };
        self.correlate(&mut effect, &message, &invoke.response_correlations, at)?;
        self.data.store(&mut effect, at.env(), &message, &invoke.output, site.span)?;
        let operation = self.operation(invoke.partner_link, invoke.operation);
        let answered = success(&effect, Role::Invoke(operation), site.origin.clone(), at);
        Ok([vec![answered], self.failures(&effect, Role::Internal, site, at)?].concat())
    }

    fn declared_faults(
        &mut self,
        Pending { invoke, call, site }: &Pending,
        at: &Context<'p>,
    ) -> Result<Vec<Case>> {
        let mut cases = vec![];
        for (index, (name, _)) in self.process[invoke.operation].faults.iter().enumerate() {
            let mut effect = Effect::default();
            if let Some(data) = self.data.response(&mut effect, call, Response::Fault(index))? {
                cases.push(self.partner_fault(
                    invoke,
                    effect,
                    Kind::Known(name.clone()),
                    Some(data),
                    site,
                    at,
                )?);
            }
        }
        Ok(cases)
    }

    /// An undeclared fault may have any name and any data. There is a case for each kind that the
    /// handlers around the `invoke`, or the specification, can tell from the others.
    fn undeclared_faults(
        &mut self,
        Pending { invoke, call, site }: &Pending,
        at: &Context<'p>,
    ) -> Result<Vec<Case>> {
        let process = self.process;
        let catches = || at.catchers.iter().flat_map(|scope| &scope.catches);
        let mut names: BTreeSet<QName> = catches().filter_map(|catch| catch.fault.clone()).collect();
        names.extend(self.spec.undeclared_faults(invoke.partner_link, invoke.operation));
        if at.catchers.iter().any(|scope| scope.exit_on_standard_fault) {
            let unnamed =
                EXITING_FAULTS.iter().map(|local| QName::new(BPEL, local)).find(|name| !names.contains(name));
            names.extend(unnamed);
        }
        names.retain(|name| process[invoke.operation].faults.iter().all(|(declared, _)| declared != name));
        let types: BTreeSet<DataType> =
            catches().filter_map(|catch| Some(process[catch.variable?].ty)).collect();
        self.count(names.len() * types.len(), site)?;

        let mut cases = vec![];
        for name in names.iter().map(Some).chain([None]) {
            let mut routes = BTreeSet::new();
            for ty in [None].into_iter().chain(types.iter().copied().map(Some)) {
                let route: Vec<_> =
                    at.catchers.iter().map(|scope| select(process, scope, name, ty)).collect();
                let mut effect = Effect::default();
                if routes.insert(route)
                    && self.data.response(&mut effect, call, Response::Undeclared(name))?.is_some()
                {
                    let data = ty.map(|ty| self.data.arbitrary(&mut effect, ty, "fault data"));
                    cases.push(self.partner_fault(
                        invoke,
                        effect,
                        Kind::Undeclared(name.cloned()),
                        data,
                        site,
                        at,
                    )?);
                }
            }
        }
        Ok(cases)
    }

    fn partner_fault(
        &mut self,
        invoke: &Invoke,
        mut effect: Effect,
        kind: Kind,
        data: Option<Value>,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Case> {
        self.count(1, site)?;
        let local = kind.name().map(|name| name.local.clone());
        let fault = self.fault(kind, data.as_ref().map(|value| (&mut effect, value)), at);
        let origin = site.step(&format!("fails with {}", self.faults.known[fault].label()));
        let role = Role::PartnerFault(self.operation(invoke.partner_link, invoke.operation), local);
        Ok(self.raise(success(&effect, role, origin, at), fault, site, at))
    }
}
