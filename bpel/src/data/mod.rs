//! Lowers what a process does with data: variables, XPath, copies, messages, and what the spec says of them.
//!
//! Everything here over-approximates. What is not interpreted becomes a parameter named `uninterpreted_..`.

mod arbitrary;
mod assign;
mod choice;
mod claims;
mod effect;
mod formulas;
mod history;
mod integer;
mod layout;
mod library;
mod messages;
pub(crate) mod node;
mod number;
mod partners;
mod requests;
pub(crate) mod scalar;
pub(crate) mod schema;
mod storage;
pub(crate) mod time;
pub(crate) mod validate;
mod xpath;

pub use claims::Statement;
pub use effect::Effect;
pub use partners::{Call, Response};
pub use requests::{Ending, Exchange};
pub use storage::Slot;

use crate::model::{Declarations, Expr, Name, Origin, Sort};
use crate::process::{ActivityId, DataType, Error, PartnerLinkId, Process, Result, Span, VariableId};
use crate::spec::Spec;
use choice::{Truth, choose};
use library::{Declared, Library};
use node::Node;
use scalar::Scalar;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use storage::{Facts, MOST_NODES, Storage};

/// Passes before ranges are widened.
const PATIENT_PASSES: usize = 3;
const MOST_PASSES: usize = 200;

/// The instances of variables and partner links that an activity sees.
#[derive(Clone, Debug, Default)]
pub struct Env {
    pub variables: BTreeMap<VariableId, Slot>,
    pub partner_links: BTreeMap<PartnerLinkId, Slot>,
}

/// A message, a fault's data or the value of a property, within one step.
#[derive(Clone, Debug)]
pub struct Value {
    pub ty: DataType,
    node: Node,
}

pub struct Data<'p> {
    pub declarations: Declarations,
    process: &'p Process,
    spec: &'p Spec,
    facts: Facts,
    slots: Vec<Storage>,
    declared: Declared,
    history: history::History,
    upper_bounds: HashMap<Expr, u64>,
    uninterpreted: Vec<Origin>,
    lowered_loops: BTreeSet<ActivityId>,
    /// How many XPath operators this pass has lowered, and where that became too many.
    operations: usize,
    too_costly: Option<Span>,
}

impl<'p> Data<'p> {
    /// Runs `lower` until it writes nothing that the layouts of the variables do not already allow for.
    pub fn converge<T>(
        process: &'p Process,
        spec: &'p Spec,
        mut lower: impl FnMut(&mut Data<'p>) -> Result<T>,
    ) -> Result<(T, Statement)> {
        let mut facts = Facts::default();
        for pass in 0..MOST_PASSES {
            (facts.growth.grew, facts.growth.widening) = (false, pass >= PATIENT_PASSES);
            let mut data = Data {
                declarations: Declarations::default(),
                process,
                spec,
                facts,
                slots: vec![],
                declared: Declared::default(),
                history: history::History::default(),
                upper_bounds: HashMap::new(),
                uninterpreted: vec![],
                lowered_loops: BTreeSet::new(),
                operations: 0,
                too_costly: None,
            };
            let lowered = lower(&mut data)?;
            if let Some(span) = data.too_costly {
                return Err(Error::unsupported(span, "XPath that takes this much work to lower"));
            }
            let statement = data.statement()?;
            facts = data.facts;
            if facts.growth.size > MOST_NODES {
                return Err(Error::unsupported(
                    process.span,
                    format!("variables with over {MOST_NODES} elements"),
                ));
            }
            if !facts.growth.grew {
                return Ok((lowered, statement));
            }
        }
        Err(Error::unsupported(
            process.span,
            format!("data whose form still changes after {MOST_PASSES} passes"),
        ))
    }

    fn library(&mut self) -> Library<'_> {
        Library { declarations: &mut self.declarations, declared: &mut self.declared }
    }

    fn report_uninterpreted(&mut self, name: &Name, what: &str, span: Span) {
        let origin = Origin::new(&self.process.files[span.file].path, self.process.line(span) as u32, what);
        let origin = origin.named(name.as_str());
        if self.uninterpreted.last() != Some(&origin) {
            self.uninterpreted.push(origin);
        }
    }

    /// A new parameter that stands for a value which is not interpreted.
    fn uninterpreted(&mut self, effect: &mut Effect, sort: Sort, what: &str, span: Span) -> Expr {
        // The name enters the certificate, so it must not depend on the file's layout.
        let name =
            self.declarations.fresh(&format!("uninterpreted {}", what.split(" in `").next().unwrap_or(what)));
        self.report_uninterpreted(&name, what, span);
        effect.params.push((name.clone(), sort));
        Expr::var(&name)
    }

    /// Either value where the truth is unknown.
    fn decide(&mut self, effect: &mut Effect, truth: Truth, what: &str, span: Span) -> Expr {
        if truth.surely == truth.maybe || effect.is_dead() {
            return truth.surely;
        }
        truth.surely.or(truth.maybe.and(self.uninterpreted(effect, Sort::Bool, what, span)))
    }

    fn may_fault(&mut self, effect: &mut Effect, condition: Expr, fault: &'static str, span: Span) {
        let truth = Truth { surely: Expr::bool(false), maybe: condition };
        let raised = self.decide(effect, truth, &format!("whether {fault} is raised"), span);
        effect.fault(raised, fault);
    }

    /// Any text where `unknown` holds.
    fn text_unless(
        &mut self,
        effect: &mut Effect,
        unknown: &Expr,
        text: Scalar,
        what: &str,
        span: Span,
    ) -> Scalar {
        if unknown.is_false() || effect.is_dead() {
            return text;
        }
        choose(unknown, Scalar::text(self.uninterpreted(effect, Sort::string(), what, span)), text)
    }
}
