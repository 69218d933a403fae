//! Flows and their links, each of which is unset, true or false.

use super::context::Context;
use super::plan::{Case, Node, Plan, Role};
use super::steps::{note, or_skip, success};
use super::{Lowering, Site, block};
use crate::data::Effect;
use crate::model::{Assignment, Expr, Name, Step};
use crate::process::{self, Activity, Error, Expression, Function, LinkId, Operator, Result};

/// The links that have their source in one of the activities and their flow outside.
pub fn leaving<'a>(activities: impl IntoIterator<Item = &'a Activity>, at: &Context) -> Vec<Name> {
    let mut links = vec![];
    if !at.visible.links.is_empty() {
        for activity in activities {
            activity.walk(&mut |inner| links.extend(outgoing(inner, at)));
        }
    }
    links
}

/// Those of [`leaving`] that are false as soon as the activity is terminated. A fault handler or a
/// termination handler within it may still run and set its links.
pub fn leaving_outside_handlers(activity: &Activity, at: &Context) -> Vec<Name> {
    if at.visible.links.is_empty() {
        return vec![];
    }
    let inner = activity.as_scope().map_or_else(|| activity.children(), |scope| vec![&scope.body]);
    outgoing(activity, at)
        .chain(inner.into_iter().flat_map(|child| leaving_outside_handlers(child, at)))
        .collect()
}

fn outgoing(activity: &Activity, at: &Context) -> impl Iterator<Item = Name> {
    activity.sources.iter().filter_map(|source| at.visible.links.get(&source.link).cloned())
}

/// Makes each link false unless it is set.
pub fn abandon(links: &[Name]) -> Vec<Assignment> {
    links.iter().map(|link| (link.clone(), Expr::link_is_true(link).some())).collect()
}

/// A step that abandons the links of activities that will not run, if there are any.
pub fn dead_paths(links: &[Name], site: &Site) -> Plan {
    let case = Case::bookkeeping(site.step("dead paths")).set_all(abandon(links));
    if links.is_empty() { vec![] } else { vec![case.into()] }
}

impl<'p> Lowering<'p, '_, '_> {
    pub(super) fn flow(
        &mut self,
        declared: &[LinkId],
        members: &'p [Activity],
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let mut inner = at.clone();
        let links: Vec<Name> =
            declared.iter().map(|&link| self.data.declarations.link(&self.process[link].name)).collect();
        inner.visible_mut().links.extend(declared.iter().copied().zip(links.iter().cloned()));
        let fork = self.next_number();
        let branches = (members.iter().enumerate())
            .map(|(index, member)| self.activity(member, &inner.branch(fork, index)))
            .collect::<Result<_>>()?;
        Ok(vec![Node::Flow {
            enter: Step::new(site.origin.clone()),
            links,
            running: at.running.clone(),
            branches,
        }])
    }

    /// Puts the activity's join before its plan, and its transition conditions after it.
    pub(super) fn with_links(
        &mut self,
        activity: &'p Activity,
        site: &Site,
        body: Plan,
        at: &Context<'p>,
    ) -> Result<Plan> {
        if activity.sources.is_empty() && activity.targets.is_empty() {
            return Ok(body);
        }
        let mut parts = vec![body];
        for source in &activity.sources {
            let name = format!("link {}", self.process[source.link].name);
            let site = Site {
                origin: self.places.origin(source.span, site.step(&name).description).named(name),
                span: source.span,
            };
            let mut effect = Effect::default();
            let (role, status) = match &source.transition_condition {
                Some(condition) => (Role::Internal, self.data.condition(&mut effect, at.env(), condition)?),
                None => (Role::Bookkeeping, Expr::bool(true)),
            };
            let set = success(&effect, role, site.origin.clone(), at)
                .set(&at.visible.links[&source.link], status.some());
            parts.push(vec![self.outcomes(vec![set], &effect, &site, at)?]);
        }
        let plan = block(at, parts);
        if activity.targets.is_empty() { Ok(plan) } else { self.join(activity, site, plan, at) }
    }

    fn join(&mut self, activity: &'p Activity, site: &Site, body: Plan, at: &Context<'p>) -> Result<Plan> {
        let links = &at.visible.links;
        let awaited = self.outline.awaited(&activity.targets);
        self.count(1 + awaited.len() / 8, site)?;
        let ready = Expr::all(awaited.iter().filter_map(|link| links.get(link)).map(Expr::link_is_set));
        let holds = match &activity.join_condition {
            Some(condition) => join_condition(&condition.root, condition, at)?,
            None => Expr::any(activity.targets.iter().map(|link| Expr::link_is_true(&links[link]))),
        };
        let site = site.part("join condition");
        let answer =
            |value| Case { role: Role::Join(value), ..note(site.origin.clone(), at) }.when(ready.clone());
        let refused = answer(false).when(!holds.clone());
        let refused = match activity.suppress_join_failure {
            true => refused.then(dead_paths(&leaving([activity], at), &site)),
            false => self.raise_standard(refused, "joinFailure", &site, at),
        };
        Ok(vec![or_skip(vec![answer(true).when(holds).then(body), refused], &site, at)])
    }
}

fn join_condition(part: &process::Expr, whole: &Expression, at: &Context) -> Result<Expr> {
    let value = |part| join_condition(part, whole, at);
    Ok(match part {
        process::Expr::Link(link) => Expr::link_is_true(&at.visible.links[link]),
        process::Expr::Binary(Operator::And, left, right) => value(left)?.and(value(right)?),
        process::Expr::Binary(Operator::Or, left, right) => value(left)?.or(value(right)?),
        process::Expr::Binary(Operator::Equal, left, right) => value(left)?.equals(value(right)?),
        process::Expr::Binary(Operator::NotEqual, left, right) => value(left)?.differs(value(right)?),
        process::Expr::Call(Function::True, _) => Expr::bool(true),
        process::Expr::Call(Function::False, _) => Expr::bool(false),
        process::Expr::Call(Function::Not, operands) => !value(&operands[0])?,
        process::Expr::Call(Function::Boolean, operands) => value(&operands[0])?,
        _ => {
            return Err(Error::unsupported(
                whole.span,
                "a join condition with anything but links and boolean operators",
            ));
        }
    })
}
