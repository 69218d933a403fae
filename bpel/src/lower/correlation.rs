//! Correlation sets within one instance.

use super::Lowering;
use super::context::Context;
use crate::data::{Effect, Slot, Value};
use crate::model::{Expr, Name};
use crate::process::{Correlation, CorrelationSetId, Initiate, Result};

const VIOLATION: &str = "correlationViolation";

pub struct SetState {
    pub initiated: Name,
    pub properties: Vec<Slot>,
}

/// The set is initiated where it must not be, or the other way round.
pub fn misused(correlation: &Correlation, at: &Context) -> Expr {
    // The sets of an `onEvent`'s own scope do not exist until it takes a message.
    let set = at.visible.correlation_sets.get(&correlation.set);
    let initiated = set.map_or(Expr::bool(false), |set| Expr::var(&set.initiated));
    match correlation.initiate {
        Initiate::Yes => initiated,
        Initiate::No => !initiated,
        Initiate::Join => Expr::bool(false),
    }
}

impl Lowering<'_, '_, '_> {
    pub(super) fn declare_correlation_set(&mut self, set: CorrelationSetId) -> SetState {
        let declared = &self.process[set];
        let initiated = self.flag(&format!("{} initiated", declared.name));
        let properties =
            declared.properties.iter().map(|&property| self.data.declare_property(set, property));
        SetState { initiated, properties: properties.collect() }
    }

    fn properties(
        &mut self,
        effect: &mut Effect,
        message: &Value,
        correlation: &Correlation,
    ) -> Result<Vec<Value>> {
        correlation.aliases.iter().map(|&alias| self.data.property(effect, message, alias)).collect()
    }

    /// Whether the message has the values of the set, or the set has none yet.
    fn fits(
        &mut self,
        effect: &mut Effect,
        message: &Value,
        correlation: &Correlation,
        at: &Context,
    ) -> Result<Expr> {
        let set = &at.visible.correlation_sets[&correlation.set];
        let values = self.properties(effect, message, correlation)?;
        let pairs = set.properties.iter().zip(&values);
        let equal: Vec<Expr> =
            pairs.map(|(&slot, value)| self.data.matches(effect, slot, value, correlation.span)).collect();
        Ok((!effect.get(&set.initiated)).or(Expr::all(equal)))
    }

    /// Whether a request is one for the activity with these correlations. Any other request is left waiting.
    pub(super) fn addressed(
        &mut self,
        effect: &mut Effect,
        message: &Value,
        correlations: &[Correlation],
        at: &Context,
    ) -> Result<Expr> {
        let selecting = correlations.iter().filter(|correlation| correlation.initiate != Initiate::Yes);
        let fits: Result<Vec<Expr>> =
            selecting.map(|correlation| self.fits(effect, message, correlation, at)).collect();
        Ok(Expr::all(fits?))
    }

    /// Initiates the sets that are to be, from a message that is known to fit the others.
    pub(super) fn initiate(
        &mut self,
        effect: &mut Effect,
        message: &Value,
        correlations: &[Correlation],
        at: &Context,
    ) -> Result<()> {
        for correlation in correlations {
            effect.fault(misused(correlation, at), VIOLATION);
        }
        for correlation in correlations.iter().filter(|correlation| correlation.initiate != Initiate::No) {
            let set = &at.visible.correlation_sets[&correlation.set];
            let values = self.properties(effect, message, correlation)?;
            effect.under(!effect.get(&set.initiated), |effect| {
                set.properties
                    .iter()
                    .zip(&values)
                    .for_each(|(&slot, value)| self.data.save(effect, slot, value));
            });
            effect.set(set.initiated.clone(), Expr::bool(true));
        }
        Ok(())
    }

    /// For a message that is sent or is a response, where not to fit is a fault.
    pub(super) fn correlate(
        &mut self,
        effect: &mut Effect,
        message: &Value,
        correlations: &[Correlation],
        at: &Context,
    ) -> Result<()> {
        let fits = self.addressed(effect, message, correlations, at)?;
        effect.fault(!fits, VIOLATION);
        self.initiate(effect, message, correlations, at)
    }
}
