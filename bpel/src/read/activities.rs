//! Reads activities with their links.

use super::catalog::add;
use super::expressions::{self, Place};
use super::grammar::is_activity;
use super::reader::{Context, MAX_NESTING, Reader};
use super::scopes::Opening;
use super::tree::Node;
use crate::process::*;
use std::collections::HashMap;

const MAX_ACTIVITIES: usize = 10_000;

fn no_activity(parent: &Node) -> Error {
    Error::invalid(parent.span, format!("<{}> needs an activity", parent.tag()))
}

impl Reader<'_, '_> {
    /// The one activity within an element.
    pub fn inner_activity(&mut self, parent: &Node) -> Result<Activity> {
        let node = parent.children().find(|child| is_activity(child)).ok_or_else(|| no_activity(parent))?;
        self.activity(node, &mut Opening::Plain)
    }

    fn inner_activities(&mut self, parent: &Node) -> Result<Vec<Activity>> {
        let mut activities = vec![];
        for node in parent.children().filter(|child| is_activity(child)) {
            activities.push(self.activity(node, &mut Opening::Plain)?);
        }
        if activities.is_empty() { Err(no_activity(parent)) } else { Ok(activities) }
    }

    /// An `empty` with the next number and the element's name.
    fn blank(&mut self, node: &Node) -> Result<Activity> {
        if self.context.nesting == MAX_NESTING {
            return Err(Error::unsupported(
                node.span,
                format!("activities nested more than {MAX_NESTING} deep"),
            ));
        }
        if self.activity_count == MAX_ACTIVITIES {
            return Err(Error::unsupported(node.span, format!("more than {MAX_ACTIVITIES} activities")));
        }
        self.activity_count += 1;
        Ok(Activity {
            id: ActivityId(self.activity_count - 1),
            name: node.get("name").map(String::from),
            suppress_join_failure: node
                .yes_no("suppressJoinFailure")?
                .unwrap_or(self.context.suppress_join_failure),
            targets: vec![],
            join_condition: None,
            sources: vec![],
            kind: ActivityKind::Empty,
            span: node.span,
        })
    }

    /// `opening` matters only if the activity is a scope.
    pub fn activity(&mut self, node: &Node, opening: &mut Opening) -> Result<Activity> {
        let mut activity = self.blank(node)?;
        self.links(node, &mut activity)?;
        let suppress_join_failure = activity.suppress_join_failure;
        let context = Context { nesting: self.context.nesting + 1, suppress_join_failure, ..self.context };
        activity.kind = self.within(context, |reader| reader.kind(node, opening))?;
        Ok(activity)
    }

    /// An `<invoke>` without the handlers and links that its implicit scope has taken over.
    pub fn bare_invoke(&mut self, node: &Node) -> Result<Activity> {
        Ok(Activity { kind: ActivityKind::Invoke(self.invoke(node)?), ..self.blank(node)? })
    }

    fn link(&self, node: &Node) -> Result<LinkId> {
        let name = node.required("linkName")?;
        let found = self.flows.iter().rev().find_map(|links| links.get(name).copied());
        found.ok_or_else(|| {
            Error::rule(65, node.at("linkName"), format!("no enclosing flow has a link `{name}`"))
        })
    }

    fn links(&mut self, node: &Node, activity: &mut Activity) -> Result<()> {
        if let Some(targets) = node.child("targets") {
            targets.required_child("target")?;
            for target in targets.all("target") {
                let link = self.link(target)?;
                if activity.targets.contains(&link) {
                    return Err(Error::rule(
                        69,
                        target.span,
                        "the activity is already the target of this link",
                    ));
                }
                activity.targets.push(link);
            }
            if let Some(condition) = targets.child("joinCondition") {
                activity.join_condition =
                    Some(expressions::read(condition, Place::Join(self, &activity.targets))?);
            }
        }
        for source in node.listed("sources", "source") {
            let link = self.link(source)?;
            if activity.sources.iter().any(|earlier| earlier.link == link) {
                return Err(Error::rule(68, source.span, "the activity is already the source of this link"));
            }
            let transition_condition = self.optional_expression(source, "transitionCondition")?;
            activity.sources.push(Source { link, transition_condition, span: source.span });
        }
        Ok(())
    }

    fn kind(&mut self, node: &Node, opening: &mut Opening) -> Result<ActivityKind> {
        let has_handlers =
            ["catch", "catchAll", "compensationHandler"].iter().any(|tag| node.child(tag).is_some());
        match node.tag() {
            "scope" => self.scope(node, opening).map(ActivityKind::Scope),
            "invoke" if has_handlers => self.scope(node, opening).map(ActivityKind::Scope),
            "sequence" => self.inner_activities(node).map(ActivityKind::Sequence),
            "flow" => self.flow(node),
            "if" => self.conditional(node),
            "while" | "repeatUntil" => self.repetition(node),
            "forEach" => self.for_each(node),
            "pick" => self.pick(node),
            _ => self.basic(node),
        }
    }

    fn basic(&mut self, node: &Node) -> Result<ActivityKind> {
        Ok(match node.tag() {
            "empty" => ActivityKind::Empty,
            "exit" => ActivityKind::Exit,
            "receive" => ActivityKind::Receive {
                message: self.inbound(node)?,
                create_instance: node.flag("createInstance")?,
            },
            "reply" => ActivityKind::Reply(self.reply(node)?),
            "invoke" => {
                self.enclose(node, None)?;
                ActivityKind::Invoke(self.invoke(node)?)
            }
            "assign" => {
                node.required_child("copy")?;
                let copies = node.all("copy").map(|copy| self.copy(copy)).collect::<Result<_>>()?;
                ActivityKind::Assign { copies, validate: node.flag("validate")? }
            }
            "validate" => {
                let names = node.required("variables")?.split_ascii_whitespace();
                let variables = names.map(|name| self.variable(name, node.at("variables")));
                ActivityKind::Validate(variables.collect::<Result<_>>()?)
            }
            "wait" => ActivityKind::Wait(self.required_timer(node)?),
            "throw" => ActivityKind::Throw {
                fault: node.required_qname("faultName")?,
                variable: node
                    .has("faultVariable")
                    .then(|| self.variable_at(node, "faultVariable"))
                    .transpose()?,
            },
            _ => self.handler_activity(node)?,
        })
    }

    pub fn timer(&mut self, node: &Node) -> Result<Option<Timer>> {
        match (self.optional_expression(node, "for")?, self.optional_expression(node, "until")?) {
            (Some(_), Some(_)) => {
                Err(Error::invalid(node.span, format!("<{}> cannot have both <for> and <until>", node.tag())))
            }
            (duration, deadline) => Ok(duration.map(Timer::For).or(deadline.map(Timer::Until))),
        }
    }

    fn required_timer(&mut self, node: &Node) -> Result<Timer> {
        self.timer(node)?
            .ok_or_else(|| Error::invalid(node.span, format!("<{}> needs a <for> or an <until>", node.tag())))
    }

    fn flow(&mut self, node: &Node) -> Result<ActivityKind> {
        let (mut names, mut links) = (HashMap::new(), vec![]);
        for link in node.listed("links", "link") {
            let name = link.ncname("name")?;
            let id = LinkId(add(&mut self.catalog.tables.links, Link { name: name.into(), span: link.span }));
            if names.insert(name.to_string(), id).is_some() {
                return Err(Error::rule(
                    64,
                    link.at("name"),
                    format!("the flow already has a link `{name}`"),
                ));
            }
            links.push(id);
        }
        self.flows.push(names);
        let branches = self.inner_activities(node)?;
        self.flows.pop();
        Ok(ActivityKind::Flow { links, branches })
    }

    fn conditional(&mut self, node: &Node) -> Result<ActivityKind> {
        let mut branches = vec![];
        for branch in [node].into_iter().chain(node.all("elseif").map(|branch| &**branch)) {
            branches.push((self.required_expression(branch, "condition")?, self.inner_activity(branch)?));
        }
        let otherwise =
            node.child("else").map(|branch| self.inner_activity(branch).map(Box::new)).transpose()?;
        Ok(ActivityKind::If { branches, otherwise })
    }

    fn repetition(&mut self, node: &Node) -> Result<ActivityKind> {
        let condition = self.required_expression(node, "condition")?;
        let body = Box::new(self.inner_activity(node)?);
        Ok(match node.tag() {
            "while" => ActivityKind::While { condition, body },
            _ => ActivityKind::RepeatUntil { body, condition },
        })
    }

    fn for_each(&mut self, node: &Node) -> Result<ActivityKind> {
        let parallel = node.yes_no("parallel")?.ok_or_else(|| node.lacks("parallel"))?;
        let start = self.required_expression(node, "startCounterValue")?;
        let end = self.required_expression(node, "finalCounterValue")?;
        let completion = match node.listed("completionCondition", "branches").next() {
            Some(branches) => Some(Completion {
                branches: self.expression(branches)?,
                successful_only: branches.flag("successfulBranchesOnly")?,
            }),
            None => None,
        };
        let mut counter = None;
        let scope =
            self.activity(node.required_child("scope")?, &mut Opening::ForEach(node, &mut counter))?;
        let counter = counter.expect("opening the scope declares the counter");
        Ok(ActivityKind::ForEach(Box::new(ForEach { counter, parallel, start, end, completion, scope })))
    }

    fn pick(&mut self, node: &Node) -> Result<ActivityKind> {
        let create_instance = node.flag("createInstance")?;
        node.required_child("onMessage")?;
        let (mut messages, mut alarms) = (vec![], vec![]);
        for branch in node.all("onMessage") {
            messages.push(OnMessage { message: self.inbound(branch)?, body: self.inner_activity(branch)? });
        }
        for branch in node.all("onAlarm") {
            if create_instance {
                return Err(Error::rule(
                    62,
                    branch.span,
                    "a <pick> that creates the instance cannot have an alarm",
                ));
            }
            if let Some(repetition) = branch.child("repeatEvery") {
                return Err(Error::invalid(repetition.span, "only the alarm of an event handler can repeat"));
            }
            let timer = self.required_timer(branch)?;
            alarms.push(OnAlarm { timer, body: self.inner_activity(branch)?, span: branch.span });
        }
        Ok(ActivityKind::Pick { messages, alarms, create_instance })
    }
}
