//! Reads the handlers of a scope whose frame is the innermost.

use super::imports::Kind;
use super::reader::{Context, Frame, Handler, Reader};
use super::scopes::Opening;
use super::tree::Node;
use crate::process::*;

/// The faults that `exitOnStandardFault` is about: all of the standard's but `joinFailure`.
const EXITING_FAULTS: &str = "ambiguousReceive completionConditionFailure conflictingReceive conflictingRequest \
    correlationViolation invalidBranchCondition invalidExpressionValue invalidVariables \
    mismatchedAssignmentFailure missingReply missingRequest scopeInitializationFailure selectionFailure \
    subLanguageExecutionFault uninitializedPartnerRole uninitializedVariable unsupportedReference \
    xsltInvalidSource xsltStylesheetNotFound";

impl Reader<'_, '_> {
    /// The activity in a handler of the scope whose frame is `frame`.
    fn handler(&mut self, node: &Node, frame: usize) -> Result<Activity> {
        let handler = Some(Handler { catches_faults: node.tag().starts_with("catch"), frame });
        self.within(Context { handler, enclosing: None, ..self.context }, |reader| {
            reader.inner_activity(node)
        })
    }

    pub fn optional_handler(&mut self, parent: &Node, tag: &str) -> Result<Option<Box<Activity>>> {
        parent.child(tag).map(|node| self.handler(node, self.frames.len() - 1).map(Box::new)).transpose()
    }

    pub fn fault_handlers(&mut self, scope: &Node) -> Result<(Vec<Catch>, Option<Box<Activity>>)> {
        let parent = scope.child("faultHandlers").map_or(scope, |handlers| handlers);
        let mut catches: Vec<Catch> = vec![];
        for node in parent.all("catch") {
            let catch = self.catch(node)?;
            let data = |catch: &Catch| catch.variable.map(|variable| self.tables()[variable].ty);
            if catches.iter().any(|earlier| earlier.fault == catch.fault && data(earlier) == data(&catch)) {
                return Err(Error::rule(93, node.span, "an earlier <catch> is for the same fault and data"));
            }
            catches.push(catch);
        }
        let catch_all = self.optional_handler(parent, "catchAll")?;
        if parent.tag() == "faultHandlers" && catches.is_empty() && catch_all.is_none() {
            return Err(Error::rule(80, parent.span, "<faultHandlers> needs a <catch> or a <catchAll>"));
        }
        Ok((catches, catch_all))
    }

    fn catch(&mut self, node: &Node) -> Result<Catch> {
        let fault = node.qname("faultName")?;
        if let Some(fault) = fault.as_ref().filter(|fault| fault.namespace == BPEL)
            && self.context.exit_on_standard_fault
            && EXITING_FAULTS.split(' ').any(|name| name == fault.local)
        {
            let message = format!("`{}` cannot be caught where `exitOnStandardFault` is set", fault.local);
            return Err(Error::rule(3, node.at("faultName"), message));
        }
        let (frame, scope) = (self.frames.len() - 1, self.frame().scope);
        self.frames.push(Frame::new(scope));
        let message = self.catalog.data_type(node, "faultMessageType", Kind::Message)?;
        let element = self.catalog.data_type(node, "faultElement", Kind::Element)?;
        let variable = match (node.has("faultVariable"), message, element) {
            (true, Some(ty), None) | (true, None, Some(ty)) => {
                Some(self.declare_variable(node, "faultVariable", ty, VariableOrigin::Catch)?)
            }
            (false, None, None) if fault.is_some() => None,
            (false, None, None) => {
                return Err(Error::invalid(node.span, "<catch> needs `faultName`, `faultVariable` or both"));
            }
            _ => {
                let message = "a `faultVariable` goes with either `faultMessageType` or `faultElement`";
                return Err(Error::rule(81, node.span, message));
            }
        };
        let body = self.handler(node, frame)?;
        self.frames.pop();
        Ok(Catch { fault, variable, body, span: node.span })
    }

    pub fn event_handlers(&mut self, scope: &Node) -> Result<(Vec<OnEvent>, Vec<EventAlarm>)> {
        let (mut events, mut alarms) = (vec![], vec![]);
        let Some(parent) = scope.child("eventHandlers") else { return Ok((events, alarms)) };
        for node in parent.all("onEvent") {
            let mut message = None;
            let scope =
                self.activity(node.required_child("scope")?, &mut Opening::Event(node, &mut message))?;
            events.push(OnEvent { message: message.expect("opening the scope reads the message"), scope });
        }
        for node in parent.all("onAlarm") {
            let (timer, repeat_every) = (self.timer(node)?, self.optional_expression(node, "repeatEvery")?);
            if timer.is_none() && repeat_every.is_none() {
                return Err(Error::invalid(
                    node.span,
                    "<onAlarm> needs a <for>, an <until> or a <repeatEvery>",
                ));
            }
            let scope = self.activity(node.required_child("scope")?, &mut Opening::Plain)?;
            alarms.push(EventAlarm { timer, repeat_every, scope, span: node.span });
        }
        if events.is_empty() && alarms.is_empty() {
            return Err(Error::rule(83, parent.span, "<eventHandlers> needs an <onEvent> or an <onAlarm>"));
        }
        Ok((events, alarms))
    }

    /// The activities that make sense only within a handler.
    pub fn handler_activity(&self, node: &Node) -> Result<ActivityKind> {
        let outside = |rule| {
            let message = format!("<{}> belongs in a fault, compensation or termination handler", node.tag());
            Error::rule(rule, node.span, message)
        };
        match (node.tag(), self.context.handler) {
            ("rethrow", Some(Handler { catches_faults: true, .. })) => Ok(ActivityKind::Rethrow),
            ("rethrow", _) => Err(Error::rule(6, node.span, "<rethrow> belongs in a fault handler")),
            ("compensate", Some(_)) => Ok(ActivityKind::Compensate),
            ("compensate", None) => Err(outside(8)),
            (_, Some(handler)) => self.compensation_target(node, handler).map(ActivityKind::CompensateScope),
            (_, None) => Err(outside(7)),
        }
    }

    fn compensation_target(&self, node: &Node, handler: Handler) -> Result<ScopeId> {
        let (name, span) = (node.required("target")?, node.at("target"));
        let named: Vec<_> =
            self.frames[handler.frame].enclosed.iter().filter(|each| each.name == name).collect();
        match named.iter().filter_map(|each| each.target).collect::<Vec<_>>()[..] {
            [target] => Ok(target),
            [] if named.is_empty() => Err(Error::rule(
                77,
                span,
                format!("the handler's scope immediately encloses no scope `{name}`"),
            )),
            [] => {
                Err(Error::rule(78, span, format!("`{name}` has no fault handler or compensation handler")))
            }
            _ => Err(Error::rule(92, span, format!("the handler's scope has two scopes named `{name}`"))),
        }
    }
}
