//! `if`, `while` and `repeatUntil`.

use super::context::Context;
use super::links::{dead_paths, leaving};
use super::plan::{Case, Loop, Node, Plan, Role};
use super::steps::{note, or_skip, success, update};
use super::{Lowering, Site, block};
use crate::data::Effect;
use crate::model::{Claim, Expr, Name};
use crate::process::{Activity, ActivityKind, Error, Expression, Result};

/// Each `elseif` nests in the one before it.
const MOST_BRANCHES: usize = 150;

/// A loop that ends when its body clears `again` or the context stops. The invariants hold at the start of each round.
pub fn repeat(again: &Name, invariants: Vec<Claim>, mut body: Plan, site: &Site, at: &Context) -> Loop {
    body.push(Node::Choice(vec![
        Case::bookkeeping(site.step("round ends")).when(at.running.clone()),
        Case::bookkeeping(site.step("stops")).when(!at.running.clone()).set(again, Expr::bool(false)),
    ]));
    let in_round = |claim: Claim| Claim { formula: Expr::var(again).implies(claim.formula), ..claim };
    let invariants = invariants.into_iter().map(in_round).collect();
    Loop { origin: site.origin.clone(), again: again.clone(), invariants, body, tests_last: false }
}

/// Runs the loop, unless the context has stopped.
pub fn enter(repeated: Loop, site: &Site, at: &Context) -> Plan {
    let start = note(site.step("starts"), at).set(&repeated.again, Expr::bool(true));
    vec![or_skip(vec![start.then(vec![Node::Loop(repeated)])], site, at)]
}

impl<'p> Lowering<'p, '_, '_> {
    fn test(
        &mut self,
        condition: &Expression,
        yes: Plan,
        no: Plan,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let mut effect = Effect::default();
        let holds = self.data.condition(&mut effect, at.env(), condition)?;
        let answer = |value| success(&effect, Role::Test(value), site.origin.clone(), at);
        let cases = vec![answer(true).when(holds.clone()).then(yes), answer(false).when(!holds).then(no)];
        Ok(vec![self.outcomes(cases, &effect, site, at)?])
    }

    pub(super) fn conditional(
        &mut self,
        branches: &'p [(Expression, Activity)],
        otherwise: Option<&'p Activity>,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        if let Some((condition, _)) = branches.get(MOST_BRANCHES) {
            return Err(Error::unsupported(
                condition.span,
                format!("an `if` with more than {MOST_BRANCHES} conditions"),
            ));
        }
        let bodies: Vec<Plan> =
            branches.iter().map(|(_, body)| self.activity(body, at)).collect::<Result<_>>()?;
        let mut rest = otherwise.map_or(Ok(vec![]), |body| self.activity(body, at))?;
        let mut later_links = leaving(otherwise, at);
        for (index, ((condition, activity), body)) in branches.iter().zip(bodies).enumerate().rev() {
            let site = if index == 0 { site.clone() } else { self.site(condition.span, "elseif", None) };
            let own_links = leaving([activity], at);
            let yes = dead_paths(&later_links, &site).into_iter().chain(body).collect();
            let no = dead_paths(&own_links, &site).into_iter().chain(rest).collect();
            rest = self.test(condition, yes, no, &site, at)?;
            later_links.extend(own_links);
        }
        Ok(rest)
    }

    /// A `while` or a `repeatUntil`.
    pub(super) fn test_loop(
        &mut self,
        activity: &'p Activity,
        condition: &Expression,
        body: &'p Activity,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let again = self.flag(&site.flag("again"));
        let round = self.round(activity, site, |this| this.activity(body, &at.in_loop()))?;
        let leave = vec![update(site.step("ends"), [(again.clone(), Expr::bool(false))])];
        let tests_last = matches!(activity.kind, ActivityKind::RepeatUntil { .. });
        let body = match tests_last {
            true => block(at, vec![round, self.test(condition, leave, vec![], site, at)?]),
            false => self.test(condition, round, leave, site, at)?,
        };
        let invariants = self.data.loop_invariants(activity.id, at.env())?;
        Ok(enter(Loop { tests_last, ..repeat(&again, invariants, body, site, at) }, site, at))
    }
}
