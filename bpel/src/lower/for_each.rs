//! `forEach`, serial and parallel.

use super::context::Context;
use super::control::repeat;
use super::plan::{Case, Node, Plan, Role};
use super::scope::Frame;
use super::steps::{note, or_skip, success};
use super::{Lowering, Site, block};
use crate::data::Effect;
use crate::model::{Assignment, Claim, Expr, Name, Step};
use crate::process::{Activity, Error, Expression, ForEach, Result};

/// The copies of a parallel `forEach` whose number of branches nothing bounds.
const USUAL_COPIES: usize = 3;
/// A greater bound on the number of branches is taken to say nothing.
const MOST_INFERRED_COPIES: u64 = 16;
const MOST_COPIES: usize = 256;

/// A `forEach` with the values of its expressions, each a literal or a variable of the activity's own.
struct Range<'p> {
    activity: &'p Activity,
    each: &'p ForEach,
    first: Expr,
    last: Expr,
    /// The most that `last` can be.
    ceiling: Option<u64>,
    tally: Option<Tally>,
}

impl Range<'_> {
    fn branches(&self) -> Expr {
        self.last.clone() - self.first.clone() + Expr::int(1)
    }
}

/// The state of a completion condition.
struct Tally {
    wanted: Expr,
    finished: Name,
    /// Absent if every branch counts.
    succeeded: Option<Name>,
}

fn increment(counter: &Name) -> Assignment {
    (counter.clone(), Expr::var(counter) + Expr::int(1))
}

impl Tally {
    fn on_success(tally: &Option<Tally>) -> Vec<Assignment> {
        tally.iter().flat_map(|tally| &tally.succeeded).map(increment).collect()
    }

    /// Whether the branch that has just finished fulfils the condition.
    fn met(&self) -> Expr {
        self.wanted.clone().le(self.succeeded.as_ref().map_or_else(|| increment(&self.finished).1, Expr::var))
    }

    /// Whether it cannot be met even if the branches after this one all succeed.
    fn hopeless(&self, branches: Expr) -> Expr {
        let remaining = branches - increment(&self.finished).1;
        let short = |succeeded| (Expr::var(succeeded) + remaining).lt(self.wanted.clone());
        self.succeeded.as_ref().map_or(Expr::bool(false), short)
    }
}

impl<'p> Lowering<'p, '_, '_> {
    pub(super) fn for_each(
        &mut self,
        activity: &'p Activity,
        each: &'p ForEach,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let mut parts = vec![];
        let (first, _) = self.evaluate_once(&each.start, &site.part("first"), at, &mut parts)?;
        let (last, ceiling) = self.evaluate_once(&each.end, &site.part("last"), at, &mut parts)?;
        let mut range = Range { activity, each, first, last, ceiling, tally: None };
        if let Some(completion) = &each.completion {
            let (wanted, _) =
                self.evaluate_once(&completion.branches, &site.part("branches"), at, &mut parts)?;
            let succeeded = completion.successful_only.then(|| self.counter(&site.flag("succeeded")));
            range.tally = Some(Tally { wanted, finished: self.counter(&site.flag("finished")), succeeded });
        }

        let some = range.first.clone().le(range.last.clone());
        let answer = |value| Case { role: Role::Test(value), ..note(site.part("has branches").origin, at) };
        let (mut start, none) = (answer(true).when(some.clone()), answer(false).when(!some.clone()));
        let mut others = vec![none];
        if let Some(Tally { wanted, finished, succeeded }) = &range.tally {
            let too_many = Expr::ite(some, range.branches(), Expr::int(0)).lt(wanted.clone());
            start = start
                .when(!too_many.clone())
                .set_all(succeeded.iter().chain([finished]).map(|counter| (counter.clone(), Expr::int(0))));
            others.push(self.raise_if(too_many, "invalidBranchCondition", site, at));
            // An engine may also test the condition before any branch has finished.
            others.push(note(site.step("needs no branch"), at).when(wanted.clone().equals(Expr::int(0))));
        }
        let run = match each.parallel {
            true => self.parallel(&range, site, at)?,
            false => self.serial(&range, site, at)?,
        };
        parts.push(vec![or_skip([vec![start.then(run)], others].concat(), site, at)]);
        Ok(block(at, parts))
    }

    /// The value and its upper bound. Unless it is a literal, a step is added that stores it.
    fn evaluate_once(
        &mut self,
        expression: &Expression,
        site: &Site,
        at: &Context<'p>,
        parts: &mut Vec<Plan>,
    ) -> Result<(Expr, Option<u64>)> {
        let mut effect = Effect::default();
        let mut value = self.data.unsigned(&mut effect, at.env(), expression)?;
        let ceiling = self.data.upper_bound(&value);
        if value.as_int().is_none() {
            let variable = self.counter(&site.origin.name);
            effect.set(variable.clone(), std::mem::replace(&mut value, Expr::var(&variable)));
        }
        let stored = success(&effect, Role::Bookkeeping, site.origin.clone(), at);
        parts.push(vec![self.outcomes(vec![stored], &effect, site, at)?]);
        Ok((value, ceiling))
    }

    fn set_counter(&mut self, each: &ForEach, frame: &Frame, value: Expr) -> Vec<Assignment> {
        let mut effect = Effect::default();
        self.data.set_int(&mut effect, frame.inner.env().variables[&each.counter], value);
        effect.writes
    }

    fn serial(&mut self, range: &Range<'p>, site: &Site, at: &Context<'p>) -> Result<Plan> {
        let Range { activity, each, .. } = *range;
        let (again, index) = (self.flag(&site.flag("again")), self.counter(&site.flag("index")));
        let frame = self.frame_of(&each.scope, &at.in_loop());
        let mut go_to = |value: Expr| {
            [self.set_counter(each, &frame, value.clone()), vec![(index.clone(), value)]].concat()
        };
        let (start, advance, now) =
            (go_to(range.first.clone()), go_to(increment(&index).1), go_to(Expr::var(&index)));

        let mut known: Vec<Expr> =
            now.into_iter().map(|(cell, value)| Expr::var(&cell).equals(value)).collect();
        known.extend([range.first.clone().le(Expr::var(&index)), Expr::var(&index).le(range.last.clone())]);
        known.extend(
            range
                .tally
                .iter()
                .map(|tally| Expr::var(&tally.finished).equals(Expr::var(&index) - range.first.clone())),
        );
        let mut invariants =
            vec![Claim { name: site.flag("counts"), formula: Expr::all(known), origin: site.origin.clone() }];
        invariants.extend(self.data.loop_invariants(activity.id, frame.inner.env())?);

        let round =
            self.round(activity, site, |this| this.run_scope(frame, Tally::on_success(&range.tally)))?;
        let more = Expr::var(&index).lt(range.last.clone());
        let mut next = note(site.step("next round"), at).when(more.clone()).set_all(advance);
        let mut leave = note(site.step("ends"), at).set(&again, Expr::bool(false));
        let mut failure = vec![];
        match &range.tally {
            None => leave = leave.when(!more),
            Some(tally) => {
                next = next.when(!tally.met()).set_all([increment(&tally.finished)]);
                leave = leave.when(tally.met());
                failure.push(self.raise_if(
                    tally.hopeless(range.branches()),
                    "completionConditionFailure",
                    site,
                    at,
                ));
            }
        }
        let body = block(at, vec![round, vec![or_skip([vec![next, leave], failure].concat(), site, at)]]);
        let start = Case::bookkeeping(site.step("starts")).set_all(start).set(&again, Expr::bool(true));
        Ok(vec![start.into(), Node::Loop(repeat(&again, invariants, body, site, at))])
    }

    fn copies(&self, range: &Range, site: &Site) -> Result<usize> {
        let exact = range
            .branches()
            .as_int()
            .map(|count| usize::try_from(count.max(&0.into())).unwrap_or(usize::MAX));
        let floor = range.first.as_int().and_then(|first| u64::try_from(first).ok()).unwrap_or(0);
        let inferred = range.ceiling.map(|ceiling| ceiling.saturating_add(1).saturating_sub(floor));
        let inferred = inferred.filter(|&count| count <= MOST_INFERRED_COPIES).map(|count| count as usize);
        // A stated bound is a claim, which too few copies refute.
        let stated =
            self.spec.instances(range.activity.id).or(self.spec.assumed_instances(range.activity.id));
        match exact.into_iter().chain(stated).min().or(inferred).unwrap_or(USUAL_COPIES) {
            copies if copies <= MOST_COPIES => Ok(copies),
            _ => Err(Error::unsupported(
                site.span,
                format!("a parallel `forEach` with more than {MOST_COPIES} branches"),
            )),
        }
    }

    fn parallel(&mut self, range: &Range<'p>, site: &Site, at: &Context<'p>) -> Result<Plan> {
        let (each, copies) = (range.each, self.copies(range, site)?);
        let (fork, met) = (self.next_number(), self.flag(&site.flag("completed early")));
        let mut enter = Step::new(site.origin.clone()).set(met.clone(), Expr::bool(false));
        let exceeded = Expr::int(copies).lt(range.branches());
        if !exceeded.is_false() {
            enter = enter.set(self.claim_bound(copies, "branches", site), exceeded);
        }
        let mut branches = vec![];
        for copy in 0..copies {
            let mut inner = at.branch(fork, copy);
            inner.running = inner.running.and(!Expr::var(&met));
            let frame = self.frame_of(&each.scope, &inner);
            enter.assignments.extend(self.set_counter(each, &frame, range.first.clone() + Expr::int(copy)));
            let mut parts = vec![self.run_scope(frame, Tally::on_success(&range.tally))?];
            if let Some(tally) = &range.tally {
                let counted = |what| note(site.step(what), &inner).set_all([increment(&tally.finished)]);
                let cases = vec![
                    counted("completes early").when(tally.met()).set(&met, Expr::bool(true)),
                    counted("branch ends").when(!tally.met()),
                    self.raise_if(
                        tally.hopeless(range.branches()),
                        "completionConditionFailure",
                        site,
                        &inner,
                    ),
                ];
                parts.push(vec![or_skip(cases, site, &inner)]);
            }
            let exists = Expr::int(copy).lt(range.branches()).or(Expr::bool(copy == 0));
            let answer = |value| {
                Case::new(Role::Test(value), Step::new(site.step(&format!("has branch {}", copy + 1))))
            };
            let cases = vec![
                answer(true).when(exists.clone()).then(block(&inner, parts)),
                answer(false).when(!exists),
            ];
            branches.push(vec![Node::Choice(cases)]);
        }
        let mut parts =
            vec![vec![Node::Flow { enter, links: vec![], running: at.running.clone(), branches }]];
        if range.tally.as_ref().is_some_and(|tally| tally.succeeded.is_some()) {
            let failure = self.raise_if(!Expr::var(&met), "completionConditionFailure", site, at);
            parts.push(vec![or_skip(
                vec![note(site.step("ends"), at).when(Expr::var(&met)), failure],
                site,
                at,
            )]);
        }
        Ok(block(at, parts))
    }

    /// A flag for a step to set when the copies do not suffice. The model claims that none does.
    pub(super) fn claim_bound(&mut self, copies: usize, what: &str, site: &Site) -> Name {
        let exceeded = self.flag(&site.flag("too many"));
        let mut origin = site.step(&format!("at most {copies} {what} at once"));
        origin.description += " (the model has no more copies; `instances` in the spec sets their number)";
        self.bounds.push(Claim { name: origin.name.clone(), formula: !Expr::var(&exceeded), origin });
        exceeded
    }
}
