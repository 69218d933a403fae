//! Scopes, what they declare, and their handlers.

use super::{
    Activity, CorrelationSetId, DataType, Expression, FromSpec, Inbound, MessageExchangeId, PartnerLinkId,
    PropertyId, QName, Span, Timer, VariableId,
};

/// Scopes are numbered from 0, which is the process, each before the scopes within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ScopeId(pub usize);

#[derive(Clone, Debug)]
pub struct Scope {
    pub id: ScopeId,
    pub isolated: bool,
    /// Its own or inherited.
    pub exit_on_standard_fault: bool,
    /// The scope stands for the handlers written inside an `<invoke>`, and has taken over its name and links.
    pub implicit: bool,
    /// In order of initialisation. A `forEach` counter and the variables of an `onEvent` come first.
    pub variables: Vec<VariableId>,
    pub partner_links: Vec<PartnerLinkId>,
    /// The process, and the scope of an `onEvent` or a parallel `forEach`, have a default one first.
    pub message_exchanges: Vec<MessageExchangeId>,
    pub correlation_sets: Vec<CorrelationSetId>,
    pub catches: Vec<Catch>,
    /// Here and in the next two, the standard's default handler is left absent.
    pub catch_all: Option<Box<Activity>>,
    pub compensation_handler: Option<Box<Activity>>,
    pub termination_handler: Option<Box<Activity>>,
    pub on_events: Vec<OnEvent>,
    pub on_alarms: Vec<EventAlarm>,
    pub body: Box<Activity>,
}

impl Scope {
    /// The activities of the fault, compensation, termination and event handlers, and last the body.
    pub fn children(&self) -> Vec<&Activity> {
        let single = [&self.catch_all, &self.compensation_handler, &self.termination_handler];
        (self.catches.iter().map(|catch| &catch.body))
            .chain(single.into_iter().flatten().map(|handler| &**handler))
            .chain(self.on_events.iter().map(|event| &event.scope))
            .chain(self.on_alarms.iter().map(|alarm| &alarm.scope))
            .chain([&*self.body])
            .collect()
    }
}

/// It has a fault name, a variable or both.
#[derive(Clone, Debug)]
pub struct Catch {
    pub fault: Option<QName>,
    /// Local to the handler, and in no scope's list. Its type is the fault data's.
    pub variable: Option<VariableId>,
    pub body: Activity,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct OnEvent {
    /// Its variables belong to `scope`, and so may its partner link, message exchange and correlation sets.
    pub message: Inbound,
    /// Always a scope.
    pub scope: Activity,
}

/// It has a timer, a repetition or both.
#[derive(Clone, Debug)]
pub struct EventAlarm {
    pub timer: Option<Timer>,
    pub repeat_every: Option<Expression>,
    /// Always a scope.
    pub scope: Activity,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// Another scope may use the same name.
    pub name: String,
    pub ty: DataType,
    pub initial: Option<FromSpec>,
    /// For a fault variable, the scope that has the handler.
    pub scope: ScopeId,
    pub origin: VariableOrigin,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableOrigin {
    Declared,
    Catch,
    Counter,
    Event,
}

#[derive(Clone, Debug)]
pub struct PartnerLink {
    pub name: String,
    /// The port type of each role that the link has.
    pub my_role: Option<QName>,
    pub partner_role: Option<QName>,
    pub initialize_partner_role: Option<bool>,
    pub scope: ScopeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct MessageExchange {
    /// Absent for a default exchange.
    pub name: Option<String>,
    pub scope: ScopeId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct CorrelationSet {
    pub name: String,
    pub properties: Vec<PropertyId>,
    pub scope: ScopeId,
    pub span: Span,
}
