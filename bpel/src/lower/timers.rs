//! `wait`, and the timers of alarms.
//!
//! Any step may be delayed for any time, so a deadline alone rules out no order of steps. The model
//! therefore has a clock only if the specification reads or constrains it.

use super::context::Context;
use super::plan::{Case, Plan, Role};
use super::steps::{attempt, or_skip};
use super::{Lowering, Site, block};
use crate::data::Effect;
use crate::model::{Assignment, Expr, Name};
use crate::process::{Expression, Result, Timer};

/// The variable that holds a timer's deadline, if the model has a clock.
#[derive(Clone)]
pub struct Due(pub Option<Name>);

impl Due {
    pub fn rings(&self, site: &Site, at: &Context) -> Case {
        attempt(&Effect::default(), Role::Timer(self.0.as_ref().map(Expr::var)), site.origin.clone(), at)
    }
}

impl<'p> Lowering<'p, '_, '_> {
    fn timed_variable(&mut self, hint: &str) -> Option<Name> {
        (self.spec.prompt() || self.spec.reads_clock()).then(|| self.counter(hint))
    }

    /// The step that evaluates the timer's expression.
    pub(super) fn set_timer(&mut self, timer: &Timer, site: &Site, at: &Context<'p>) -> Result<(Plan, Due)> {
        let due = self.timed_variable(&site.flag("due"));
        let plan = self.perform(&site.part("timer set"), Role::Bookkeeping, at, |data, effect| {
            let value = match timer {
                Timer::For(duration) => data.duration(effect, at.env(), duration)?,
                Timer::Until(deadline) => data.deadline(effect, at.env(), deadline)?,
            };
            if let Some(due) = &due {
                let from = if let Timer::For(_) = timer {
                    Expr::var(&data.declarations.clock())
                } else {
                    Expr::int(0)
                };
                effect.set(due.clone(), from + value);
            }
            Ok(())
        })?;
        Ok((plan, Due(due)))
    }

    /// The step that evaluates `repeatEvery`, and the variable that keeps it.
    pub(super) fn set_period(
        &mut self,
        every: &Expression,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<(Plan, Option<Name>)> {
        let period = self.timed_variable(&site.flag("period"));
        let plan = self.perform(&site.part("period set"), Role::Bookkeeping, at, |data, effect| {
            let value = data.duration(effect, at.env(), every)?;
            period.iter().for_each(|period| effect.set(period.clone(), value.clone()));
            Ok(())
        })?;
        Ok((plan, period))
    }

    /// What a repeating alarm does to its deadline when it rings.
    pub(super) fn next_deadline(&mut self, due: &Due, period: Option<&Name>) -> Option<Assignment> {
        let (due, period) = due.0.as_ref().zip(period)?;
        let mut rang = Expr::var(due);
        // Catching up on a deadline long past would stop the clock, since that takes no time.
        if self.spec.prompt() {
            let now = Expr::var(&self.data.declarations.clock());
            rang = Expr::ite(rang.clone().le(now.clone()), now, rang);
        }
        Some((due.clone(), rang + Expr::var(period)))
    }

    pub(super) fn wait(&mut self, timer: &Timer, site: &Site, at: &Context<'p>) -> Result<Plan> {
        let (set, due) = self.set_timer(timer, site, at)?;
        Ok(block(at, vec![set, vec![or_skip(vec![due.rings(site, at)], site, at)]]))
    }
}
