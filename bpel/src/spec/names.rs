//! Finds the operations, faults and activities that a spec names.

use super::tokens::{Kind, Parser};
use super::{Answer, Port, Spec};
use crate::process::{
    Activity, ActivityId, ActivityKind, BPEL, Error, Inbound, PartnerLinkId, Process, QName, Result, Scope,
    VariableId,
};
use std::collections::{BTreeMap, BTreeSet};

const STANDARD_FAULTS: &str = "ambiguousReceive completionConditionFailure conflictingReceive conflictingRequest \
    correlationViolation invalidBranchCondition invalidExpressionValue invalidVariables joinFailure \
    mismatchedAssignmentFailure missingReply missingRequest scopeInitializationFailure selectionFailure \
    subLanguageExecutionFault uninitializedPartnerRole uninitializedVariable unsupportedReference \
    xsltInvalidSource xsltStylesheetNotFound";

/// An activity that repeats: a loop, or the scope of an event handler.
pub struct Repeated<'p> {
    pub id: ActivityId,
    /// Its own, and for an event handler that of the scope which has it.
    names: Vec<&'p str>,
    lines: Vec<usize>,
    pub is_concurrent: bool,
    /// The variables in scope, innermost first.
    pub variables: Vec<VariableId>,
}

#[derive(Default)]
pub struct Names<'p> {
    pub ports: BTreeSet<Port>,
    faults: BTreeSet<QName>,
    repeated: Vec<Repeated<'p>>,
}

pub fn namesakes(process: &Process) -> BTreeMap<PartnerLinkId, PartnerLinkId> {
    let mut first = BTreeMap::new();
    let links = process.partner_links.iter().enumerate();
    links
        .map(|(id, link)| (PartnerLinkId(id), *first.entry(&link.name).or_insert(PartnerLinkId(id))))
        .collect()
}

/// `; it has a, b and c`, for a message.
pub fn offering<'a>(lead: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let names: BTreeSet<&str> = names.into_iter().collect();
    let shown: Vec<String> = names.iter().take(12).map(|name| format!("`{name}`")).collect();
    let more = if names.len() > shown.len() { " and more" } else { "" };
    if shown.is_empty() { String::new() } else { format!("; {lead} {}{more}", shown.join(", ")) }
}

struct Walk<'a, 'p> {
    process: &'p Process,
    spec: &'a Spec,
    names: Names<'p>,
    /// Outermost first.
    variables: Vec<VariableId>,
}

impl<'p> Walk<'_, 'p> {
    fn inbound(&mut self, message: &Inbound) {
        self.names.ports.insert(self.spec.port(message.partner_link, message.operation, true));
    }

    fn repeats(
        &mut self,
        activity: &'p Activity,
        is_concurrent: bool,
        own: &[VariableId],
    ) -> &mut Repeated<'p> {
        self.names.repeated.push(Repeated {
            id: activity.id,
            names: activity.name.as_deref().into_iter().collect(),
            lines: vec![self.process.line(activity.span)],
            is_concurrent,
            variables: self.variables.iter().chain(own).rev().copied().collect(),
        });
        self.names.repeated.last_mut().expect("it was just added")
    }

    fn scope(&mut self, scope: &'p Scope, name: Option<&'p str>) {
        let outer = self.variables.len();
        self.variables.extend(&scope.variables);
        self.names.faults.extend(scope.catches.iter().filter_map(|catch| catch.fault.clone()));
        scope.on_events.iter().for_each(|event| self.inbound(&event.message));
        let events = scope.on_events.iter().map(|event| (&event.scope, event.message.span));
        for (handler, span) in events.chain(scope.on_alarms.iter().map(|alarm| (&alarm.scope, alarm.span))) {
            let line = self.process.line(span);
            let repeated = self.repeats(handler, true, &[]);
            repeated.names.extend(name);
            repeated.lines.push(line);
        }
        for child in scope.children() {
            let caught =
                scope.catches.iter().find(|catch| catch.body.id == child.id).and_then(|catch| catch.variable);
            self.variables.extend(caught);
            self.activity(child);
            self.variables.truncate(outer + scope.variables.len());
        }
        self.variables.truncate(outer);
    }

    fn activity(&mut self, activity: &'p Activity) {
        match &activity.kind {
            ActivityKind::Scope(scope) => return self.scope(scope, activity.name.as_deref()),
            ActivityKind::Receive { message, .. } => self.inbound(message),
            ActivityKind::Pick { messages, .. } => messages.iter().for_each(|on| self.inbound(&on.message)),
            ActivityKind::Invoke(invoke) => {
                self.names.ports.insert(self.spec.port(invoke.partner_link, invoke.operation, false));
            }
            ActivityKind::Throw { fault, .. } => _ = self.names.faults.insert(fault.clone()),
            ActivityKind::While { .. } | ActivityKind::RepeatUntil { .. } => {
                _ = self.repeats(activity, false, &[])
            }
            ActivityKind::ForEach(each) => _ = self.repeats(activity, each.parallel, &[each.counter]),
            _ => {}
        }
        activity.children().into_iter().for_each(|child| self.activity(child));
    }
}

impl<'p> Names<'p> {
    pub fn of(process: &'p Process, spec: &Spec) -> Names<'p> {
        let mut walk = Walk { process, spec, names: Names::default(), variables: vec![] };
        walk.scope(&process.root, Some(&process.name));
        let declared = process.operations.iter().flat_map(|operation| &operation.faults);
        walk.names.faults.extend(declared.map(|(name, _)| name.clone()));
        walk.names.faults.extend(STANDARD_FAULTS.split_whitespace().map(|local| QName::new(BPEL, local)));
        walk.names
    }
}

impl Parser<'_> {
    pub fn port_name(&self, port: Port) -> String {
        format!("{}.{}", self.process[port.link].name, self.process[port.operation].name)
    }

    /// The ports that the next tokens can name, and how many tokens that takes.
    pub fn ports_ahead(&self, inbound: Option<bool>) -> (Vec<Port>, usize) {
        let ports =
            self.names.ports.iter().copied().filter(|port| inbound.is_none_or(|it| it == port.inbound));
        let is =
            |name: &str, ahead: usize| self.peek(ahead).kind != Kind::String && self.peek(ahead).text == name;
        let on_link = |port: &Port| {
            is(&self.process[port.link].name, 0)
                && self.sees(1, ".")
                && is(&self.process[port.operation].name, 2)
        };
        match ports.clone().filter(on_link).collect::<Vec<_>>() {
            none if none.is_empty() => {
                (ports.filter(|port| is(&self.process[port.operation].name, 0)).collect(), 1)
            }
            qualified => (qualified, 3),
        }
    }

    pub fn port(&mut self, inbound: Option<bool>) -> Result<Port> {
        let (ports, length) = self.ports_ahead(inbound);
        let first = self.name("an operation")?;
        if ports.is_empty() && self.eat(".") {
            self.name("an operation")?;
        }
        self.position += length - 1;
        let span = self.since(first.span);
        let written = self.source(span);
        let listed = |lead, ports: &mut dyn Iterator<Item = &Port>| {
            offering(
                lead,
                ports.map(|port| self.port_name(*port)).collect::<Vec<_>>().iter().map(String::as_str),
            )
        };
        let cause = match ports[..] {
            [port] => return Ok(port),
            [] => {
                let verb = if inbound == Some(false) { "invokes" } else { "receives" };
                let mut known =
                    self.names.ports.iter().filter(|port| port.inbound == (inbound != Some(false)));
                format!(
                    "the process {verb} no operation `{written}`{}",
                    listed(&format!("it {verb}"), &mut known)
                )
            }
            _ if length == 3 => format!("`{written}` is ambiguous: the process uses it in several roles"),
            _ => format!("`{written}` is ambiguous{}", listed("write one of", &mut ports.iter())),
        };
        Err(Error::invalid(span, cause))
    }

    /// `local` or `prefix:local`.
    fn fault_name(&mut self) -> Result<(Option<String>, String)> {
        let first = self.name("the name of a fault")?;
        if !self.eat(":") {
            return Ok((None, first.text));
        }
        let Some((_, namespace)) = self.process.prefixes.iter().find(|(prefix, _)| *prefix == first.text)
        else {
            let known =
                self.process.prefixes.iter().map(|(prefix, _)| prefix.as_str()).filter(|it| !it.is_empty());
            let cause = format!(
                "`<process>` does not bind the prefix `{}`{}",
                first.text,
                offering("it binds", known)
            );
            return Err(Error::invalid(first.span, cause));
        };
        Ok((Some(namespace.clone()), self.name("the name of a fault")?.text))
    }

    /// The faults that a name can stand for.
    pub fn faults(&mut self) -> Result<Vec<QName>> {
        let start = self.peek(0).span;
        let (namespace, local) = self.fault_name()?;
        let cases = self.spec.partners.values().flat_map(|partner| &partner.cases);
        let undeclared = cases
            .filter_map(|case| if let Answer::Undeclared(name) = &case.answer { Some(name) } else { None });
        let known = self.names.faults.iter().chain(undeclared);
        let named = known
            .clone()
            .filter(|name| name.local == local && namespace.as_ref().is_none_or(|it| *it == name.namespace));
        let named: Vec<QName> = named.cloned().collect();
        if named.is_empty() {
            let own = offering(
                "its own are",
                known.filter(|name| name.namespace != BPEL).map(|name| name.local.as_str()),
            );
            let span = self.since(start);
            return Err(Error::invalid(
                span,
                format!("the process knows no fault `{}`{own}", self.source(span)),
            ));
        }
        Ok(named)
    }

    /// What follows `fault` in a partner's block.
    pub fn fault_answer(&mut self, port: Port) -> Result<Answer> {
        if !self.sees(1, ":") && self.eat("other") {
            return Ok(Answer::AnyUndeclared);
        }
        let start = self.peek(0).span;
        let (namespace, local) = self.fault_name()?;
        let declared = &self.process[port.operation].faults;
        let is_meant =
            |name: &QName| name.local == local && namespace.as_ref().is_none_or(|it| *it == name.namespace);
        match (declared.iter().position(|(name, _)| is_meant(name)), &namespace) {
            (Some(index), _) => Ok(Answer::Declared(index)),
            (None, Some(namespace)) => Ok(Answer::Undeclared(QName::new(namespace, &local))),
            (None, None) => {
                let known = offering("it declares", declared.iter().map(|(name, _)| name.local.as_str()));
                let advice = "; an undeclared fault is `prefix:name` or `other`";
                Err(Error::invalid(
                    start,
                    format!("`{}` declares no fault `{local}`{known}{advice}", self.port_name(port)),
                ))
            }
        }
    }

    /// A name or `line 42`. Several activities are meant only if they are the event handlers of one scope.
    pub fn repeated(&mut self, concurrent: bool) -> Result<Vec<(ActivityId, Vec<VariableId>)>> {
        let start = self.peek(0).span;
        let line =
            if self.peek(1).kind == Kind::Number && self.eat("line") { Some(self.count()?) } else { None };
        let name = if line.is_none() {
            self.name("the name of an activity, or `line` and a number")?.text
        } else {
            String::new()
        };
        let candidates = self.names.repeated.iter().filter(|repeated| repeated.is_concurrent || !concurrent);
        let is_meant =
            |it: &&Repeated| line.map_or(it.names.contains(&name.as_str()), |line| it.lines.contains(&line));
        let found: Vec<&Repeated> = candidates.clone().filter(is_meant).collect();
        let span = self.since(start);
        let what = if concurrent { "parallel forEach or event handler" } else { "loop" };
        let cause = match found.len() {
            0 => {
                let name = |it: &Repeated| {
                    it.names.first().map_or(format!("line {}", it.lines[0]), |name| name.to_string())
                };
                let known: Vec<String> = candidates.map(name).collect();
                let known = offering("it has", known.iter().map(String::as_str));
                format!("the process has no {what} `{}`{known}", self.source(span))
            }
            2.. if found.iter().any(|it| it.lines.len() == 1) => {
                format!(
                    "`{}` is ambiguous; give the {what} a name of its own, or write `line {}`",
                    self.source(span),
                    found[0].lines[0]
                )
            }
            _ => return Ok(found.iter().map(|it| (it.id, it.variables.clone())).collect()),
        };
        Err(Error::invalid(span, cause))
    }

    pub fn count(&mut self) -> Result<usize> {
        let count = self.peek(0).text.parse::<u32>().ok().filter(|_| self.peek(0).kind == Kind::Number);
        let Some(count) = count else { return self.expected("a count") };
        self.advance();
        Ok(count as usize)
    }
}
