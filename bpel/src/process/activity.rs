//! Activities.

use super::{
    AliasId, CorrelationSetId, Expression, LinkId, MessageExchangeId, MessageId, OperationId, PartnerLinkId,
    QName, Scope, ScopeId, Span, VariableId, XmlNode,
};

/// Activities are numbered from 0, each before the activities within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ActivityId(pub usize);

#[derive(Clone, Debug)]
pub struct Activity {
    pub id: ActivityId,
    pub name: Option<String>,
    /// Its own or inherited.
    pub suppress_join_failure: bool,
    /// The incoming links.
    pub targets: Vec<LinkId>,
    /// If absent, some incoming link must be true.
    pub join_condition: Option<Expression>,
    pub sources: Vec<Source>,
    pub kind: ActivityKind,
    /// The element's name in its start tag.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Source {
    pub link: LinkId,
    pub transition_condition: Option<Expression>,
    pub span: Span,
}

/// It has exactly one source and one target.
#[derive(Clone, Debug)]
pub struct Link {
    pub name: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ActivityKind {
    Empty,
    Exit,
    Receive {
        message: Inbound,
        create_instance: bool,
    },
    Reply(Reply),
    /// One with handlers of its own is wrapped in an implicit scope.
    Invoke(Invoke),
    Assign {
        copies: Vec<CopyOperation>,
        validate: bool,
    },
    Validate(Vec<VariableId>),
    Wait(Timer),
    Throw {
        fault: QName,
        variable: Option<VariableId>,
    },
    Rethrow,
    Compensate,
    CompensateScope(ScopeId),
    Sequence(Vec<Activity>),
    /// The `if` and each `elseif`, then the `else`.
    If {
        branches: Vec<(Expression, Activity)>,
        otherwise: Option<Box<Activity>>,
    },
    While {
        condition: Expression,
        body: Box<Activity>,
    },
    RepeatUntil {
        body: Box<Activity>,
        condition: Expression,
    },
    ForEach(Box<ForEach>),
    Pick {
        messages: Vec<OnMessage>,
        alarms: Vec<OnAlarm>,
        create_instance: bool,
    },
    Flow {
        links: Vec<LinkId>,
        branches: Vec<Activity>,
    },
    Scope(Scope),
}

/// What `receive`, `onMessage` and `onEvent` share.
#[derive(Clone, Debug)]
pub struct Inbound {
    pub partner_link: PartnerLinkId,
    pub operation: OperationId,
    /// The named one, or the nearest default one.
    pub message_exchange: MessageExchangeId,
    pub payload: Payload,
    pub correlations: Vec<Correlation>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Reply {
    pub partner_link: PartnerLinkId,
    pub operation: OperationId,
    pub message_exchange: MessageExchangeId,
    pub fault: Option<QName>,
    /// The type of the operation's output, or of the fault.
    pub message: MessageId,
    pub payload: Payload,
    pub correlations: Vec<Correlation>,
}

#[derive(Clone, Debug)]
pub struct Invoke {
    pub partner_link: PartnerLinkId,
    pub operation: OperationId,
    pub input: Payload,
    pub output: Payload,
    /// A `request-response` correlation is in both lists; in the second it does not initiate.
    pub request_correlations: Vec<Correlation>,
    pub response_correlations: Vec<Correlation>,
}

/// Where a message comes from or goes to.
#[derive(Clone, Debug)]
pub enum Payload {
    /// There is no message, it has no parts, or (if it comes in) it is dropped.
    None,
    /// A variable of the message's type, or of the element that is its only part.
    Variable(VariableId),
    /// `toParts`, which name every part, or `fromParts`, which may name some.
    Parts(Vec<PartBinding>),
}

#[derive(Clone, Debug)]
pub struct PartBinding {
    pub part: usize,
    pub variable: VariableId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Correlation {
    pub set: CorrelationSetId,
    pub initiate: Initiate,
    /// For each property of the set, its alias for the message at hand.
    pub aliases: Vec<AliasId>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Initiate {
    Yes,
    Join,
    No,
}

#[derive(Clone, Debug)]
pub struct CopyOperation {
    pub from: FromSpec,
    pub to: ToSpec,
    pub keep_source_element_name: bool,
    pub ignore_missing_from_data: bool,
    pub span: Span,
}

/// A variable, or a part of it, or what a query selects there.
#[derive(Clone, Debug)]
pub struct Selection {
    pub variable: VariableId,
    pub part: Option<usize>,
    pub query: Option<Expression>,
}

#[derive(Clone, Debug)]
pub enum FromSpec {
    Variable(Selection),
    Property {
        variable: VariableId,
        alias: AliasId,
    },
    PartnerLink {
        link: PartnerLinkId,
        role: Role,
    },
    Expression(Expression),
    /// One element, or a text, which may be empty.
    Literal(XmlNode),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    My,
    Partner,
}

#[derive(Clone, Debug)]
pub enum ToSpec {
    Variable(Selection),
    Property {
        variable: VariableId,
        alias: AliasId,
    },
    PartnerLink(PartnerLinkId),
    /// It starts with a variable.
    Expression(Expression),
}

#[derive(Clone, Debug)]
pub enum Timer {
    For(Expression),
    Until(Expression),
}

#[derive(Clone, Debug)]
pub struct ForEach {
    /// An `xsd:unsignedInt` that belongs to `scope`.
    pub counter: VariableId,
    pub parallel: bool,
    pub start: Expression,
    pub end: Expression,
    pub completion: Option<Completion>,
    /// Always a scope.
    pub scope: Activity,
}

#[derive(Clone, Debug)]
pub struct Completion {
    pub branches: Expression,
    pub successful_only: bool,
}

#[derive(Clone, Debug)]
pub struct OnMessage {
    pub message: Inbound,
    pub body: Activity,
}

#[derive(Clone, Debug)]
pub struct OnAlarm {
    pub timer: Timer,
    pub body: Activity,
    pub span: Span,
}

impl Activity {
    /// The name of the element, such as `repeatUntil`.
    pub fn keyword(&self) -> &'static str {
        match &self.kind {
            ActivityKind::Empty => "empty",
            ActivityKind::Exit => "exit",
            ActivityKind::Receive { .. } => "receive",
            ActivityKind::Reply(_) => "reply",
            ActivityKind::Invoke(_) => "invoke",
            ActivityKind::Assign { .. } => "assign",
            ActivityKind::Validate(_) => "validate",
            ActivityKind::Wait(_) => "wait",
            ActivityKind::Throw { .. } => "throw",
            ActivityKind::Rethrow => "rethrow",
            ActivityKind::Compensate => "compensate",
            ActivityKind::CompensateScope(_) => "compensateScope",
            ActivityKind::Sequence(_) => "sequence",
            ActivityKind::If { .. } => "if",
            ActivityKind::While { .. } => "while",
            ActivityKind::RepeatUntil { .. } => "repeatUntil",
            ActivityKind::ForEach(_) => "forEach",
            ActivityKind::Pick { .. } => "pick",
            ActivityKind::Flow { .. } => "flow",
            ActivityKind::Scope(_) => "scope",
        }
    }

    /// The activities directly within this one, handlers included.
    pub fn children(&self) -> Vec<&Activity> {
        match &self.kind {
            ActivityKind::Sequence(items) | ActivityKind::Flow { branches: items, .. } => {
                items.iter().collect()
            }
            ActivityKind::If { branches, otherwise } => {
                branches.iter().map(|(_, body)| body).chain(otherwise.as_deref()).collect()
            }
            ActivityKind::While { body, .. } | ActivityKind::RepeatUntil { body, .. } => vec![body],
            ActivityKind::ForEach(each) => vec![&each.scope],
            ActivityKind::Pick { messages, alarms, .. } => {
                messages.iter().map(|on| &on.body).chain(alarms.iter().map(|on| &on.body)).collect()
            }
            ActivityKind::Scope(scope) => scope.children(),
            _ => vec![],
        }
    }

    /// Calls `visit` on this activity and then on all within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Activity)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    pub fn as_scope(&self) -> Option<&Scope> {
        match &self.kind {
            ActivityKind::Scope(scope) => Some(scope),
            _ => None,
        }
    }
}
