//! Raising faults, and choosing their handlers.
//!
//! A region is the body of a scope or a handler. Its variable holds the first fault raised in it, and
//! everything in the region runs only while there is none.

use super::context::Context;
use super::links::abandon;
use super::plan::{Case, Node, Plan, Role};
use super::steps::{attempt, note, or_skip, success};
use super::{Lowering, Site};
use crate::data::{Effect, Ending, Slot, Value};
use crate::model::{Declarations, Expr, Name, Origin, Sort, Step};
use crate::process::{BPEL, DataType, Error, Process, QName, Result, Scope, VariableId};
use std::collections::{BTreeMap, BTreeSet};

/// The standard's faults, but for `joinFailure`, which never ends an instance by itself.
pub const EXITING_FAULTS: [&str; 19] = [
    "selectionFailure",
    "ambiguousReceive",
    "completionConditionFailure",
    "conflictingReceive",
    "conflictingRequest",
    "correlationViolation",
    "invalidBranchCondition",
    "invalidExpressionValue",
    "invalidVariables",
    "mismatchedAssignmentFailure",
    "missingReply",
    "missingRequest",
    "scopeInitializationFailure",
    "subLanguageExecutionFault",
    "uninitializedPartnerRole",
    "uninitializedVariable",
    "unsupportedReference",
    "xsltInvalidSource",
    "xsltStylesheetNotFound",
];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Known(QName),
    /// A partner's, with any data. It has no name here if nothing mentions its name.
    Undeclared(Option<QName>),
}

impl Kind {
    pub fn name(&self) -> Option<&QName> {
        match self {
            Kind::Known(name) => Some(name),
            Kind::Undeclared(name) => name.as_ref(),
        }
    }
}

#[derive(Clone)]
pub struct Fault {
    pub kind: Kind,
    /// The data stays unchanged in its slot for as long as the fault is handled or rethrown.
    pub data: Option<(Slot, DataType)>,
    value: Expr,
}

impl Fault {
    pub fn label(&self) -> &str {
        self.kind.name().map_or("an undeclared fault", |name| &name.local)
    }

    fn exits(&self) -> bool {
        self.kind.name().is_some_and(|name| EXITING_FAULTS.iter().any(|local| name.is(BPEL, local)))
    }
}

/// Who writes the slot for a fault's data.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Region(usize),
    Step(usize),
}

type Identity = (Kind, Option<(DataType, Owner)>);

struct Region {
    variable: Name,
    /// The links that a fault makes false unless they are set.
    leaving: Vec<Name>,
    raised: BTreeSet<usize>,
}

pub struct Faults {
    sort: Sort,
    pub none: Expr,
    pub known: Vec<Fault>,
    numbers: BTreeMap<Identity, usize>,
    regions: Vec<Region>,
}

impl Faults {
    pub fn new(declarations: &mut Declarations) -> Faults {
        let (sort, mut values) = declarations.enumeration("Fault", ["no fault"]);
        Faults { sort, none: values.remove(0), known: vec![], numbers: BTreeMap::new(), regions: vec![] }
    }

    pub fn variable(&self, region: usize) -> &Name {
        &self.regions[region].variable
    }

    /// The faults that the activities lowered so far can raise in the region.
    pub fn raised(&self, region: usize) -> Vec<usize> {
        self.regions[region].raised.iter().copied().collect()
    }

    pub fn holds(&self, region: usize, fault: usize) -> Expr {
        Expr::var(self.variable(region)).equals(self.known[fault].value.clone())
    }
}

/// The position of the `catch` that takes a fault. If there is none, `catchAll` or the default handler does.
pub fn select(
    process: &Process,
    scope: &Scope,
    name: Option<&QName>,
    data: Option<DataType>,
) -> Option<usize> {
    let find = |name: Option<&QName>, ty: Option<DataType>| {
        let type_of = |variable: Option<VariableId>| variable.map(|variable| process[variable].ty);
        scope.catches.iter().position(|catch| catch.fault.as_ref() == name && type_of(catch.variable) == ty)
    };
    let by_type = |name| {
        [data, data.and_then(|ty| sole_element(process, ty))]
            .into_iter()
            .flatten()
            .find_map(|ty| find(name, Some(ty)))
    };
    name.and_then(|_| by_type(name).or_else(|| find(name, None))).or_else(|| by_type(None))
}

/// The element that is the only part of a message.
fn sole_element(process: &Process, ty: DataType) -> Option<DataType> {
    let DataType::Message(message) = ty else { return None };
    match &process[message].parts[..] {
        [part] if matches!(part.ty, DataType::Element(_)) => Some(part.ty),
        _ => None,
    }
}

/// Which handler takes an element of a substitution group depends on its name at run time.
pub fn check_catches(process: &Process, scope: &Scope) -> Result<()> {
    for catch in &scope.catches {
        if let Some(DataType::Element(element)) = catch.variable.map(|variable| process[variable].ty)
            && (process[element].substitutes_for.is_some() || !process[element].substitutes.is_empty())
        {
            return Err(Error::unsupported(
                catch.span,
                "a `faultElement` that belongs to a substitution group",
            ));
        }
    }
    Ok(())
}

impl<'p> Lowering<'p, '_, '_> {
    pub(super) fn region(&mut self, hint: &str, leaving: Vec<Name>) -> usize {
        let Faults { sort, none, regions, .. } = &mut self.faults;
        let variable =
            self.data.declarations.variable(&format!("{hint} fault"), sort.clone(), Some(none.clone()));
        regions.push(Region { variable, leaving, raised: BTreeSet::new() });
        regions.len() - 1
    }

    pub(super) fn undisturbed(&self, region: usize) -> Expr {
        Expr::var(self.faults.variable(region)).equals(self.faults.none.clone())
    }

    /// The number of a fault that the effect raises, which then also saves the fault's data.
    pub(super) fn fault(&mut self, kind: Kind, data: Option<(&mut Effect, &Value)>, at: &Context) -> usize {
        let ty = data.as_ref().map(|(_, value)| value.ty);
        // Without a race, only the first fault of a region gets to save its data.
        let place = ty.map(|ty| {
            (ty, if at.racing { Owner::Step(self.next_number()) } else { Owner::Region(at.region) })
        });
        let Faults { sort, known, numbers, .. } = &mut self.faults;
        let number = *numbers.entry((kind.clone(), place)).or_insert_with(|| {
            let hint = kind.name().map_or("undeclared fault", |name| &name.local);
            let value = self.data.declarations.add_variant(sort, hint);
            let data = ty.map(|ty| (self.data.declare_typed(&format!("{hint} data"), ty), ty));
            known.push(Fault { kind, data, value });
            known.len() - 1
        });
        if let Some(((effect, value), (slot, _))) = data.zip(known[number].data) {
            self.data.save(effect, slot, value);
        }
        number
    }

    /// Makes the case, which is guarded by `at.running`, stop its region in that same step.
    pub(super) fn raise_at_once(&mut self, case: Case, fault: usize, at: &Context) -> Case {
        if at.exit_on_standard_fault && self.faults.known[fault].exits() {
            return case.set(&self.exited, Expr::bool(true));
        }
        let region = &mut self.faults.regions[at.region];
        region.raised.insert(fault);
        case.set(&region.variable, self.faults.known[fault].value.clone()).set_all(abandon(&region.leaving))
    }

    /// Makes the case raise the fault. Other branches may still finish a step before they are terminated.
    pub(super) fn raise(&mut self, case: Case, fault: usize, site: &Site, at: &Context) -> Case {
        if !(at.racing || at.exit_on_standard_fault && at.is_concurrent()) {
            return self.raise_at_once(case, fault, at);
        }
        let origin = site.step(&format!("{} takes effect", self.faults.known[fault].label()));
        let stop = self.raise_at_once(note(origin, at), fault, at);
        case.then(vec![or_skip(vec![stop], &site.part("fault"), at)])
    }

    pub(super) fn raise_standard(&mut self, case: Case, name: &str, site: &Site, at: &Context) -> Case {
        let fault = self.fault(Kind::Known(QName::new(BPEL, name)), None, at);
        self.raise(case, fault, site, at)
    }

    /// A case that raises a standard fault if the condition holds.
    pub(super) fn raise_if(&mut self, condition: Expr, name: &str, site: &Site, at: &Context) -> Case {
        let case = attempt(&Effect::default(), Role::Internal, site.step(&format!("raises {name}")), at);
        self.raise_standard(case.when(condition), name, site, at)
    }

    pub(super) fn exit(&mut self, site: &Site, at: &Context) -> Plan {
        let case = attempt(&Effect::default(), Role::Internal, site.origin.clone(), at);
        vec![or_skip(vec![case.set(&self.exited, Expr::bool(true))], site, at)]
    }

    pub(super) fn throw(
        &mut self,
        name: &QName,
        variable: Option<VariableId>,
        site: &Site,
        at: &Context<'p>,
    ) -> Result<Plan> {
        let mut effect = Effect::default();
        let data = variable.map(|variable| self.data.load(&mut effect, at.env().variables[&variable]));
        let fault =
            self.fault(Kind::Known(name.clone()), data.as_ref().map(|value| (&mut effect, value)), at);
        let case = success(&effect, Role::Internal, site.step(&format!("raises {}", name.local)), at);
        // A step that reads nothing can as well be taken after those of the other branches.
        let case = if data.is_some() {
            self.raise(case, fault, site, at)
        } else {
            self.raise_at_once(case, fault, at)
        };
        Ok(vec![self.outcomes(vec![case], &effect, site, at)?])
    }

    pub(super) fn rethrow(&mut self, site: &Site, at: &Context<'p>) -> Result<Plan> {
        let Some((region, faults)) = &at.caught else {
            return Err(Error::rule(6, site.span, "`rethrow` stands outside a fault handler"));
        };
        let cases = self.pass_on(*region, faults, site, at)?;
        Ok(vec![or_skip(cases, site, at)])
    }

    /// Cases that raise in the context whichever of the faults the region holds.
    pub(super) fn pass_on(
        &mut self,
        region: usize,
        faults: &[usize],
        site: &Site,
        at: &Context,
    ) -> Result<Vec<Case>> {
        self.count(faults.len(), site)?;
        let cases = faults.iter().map(|&fault| {
            let origin = site.step(&format!("passes on {}", self.faults.known[fault].label()));
            let case = note(origin, at).when(self.faults.holds(region, fault));
            self.raise_at_once(case, fault, at)
        });
        Ok(cases.collect())
    }

    /// The instance's last step, which tells the specification how it ended.
    pub(super) fn ending(&mut self, site: &Site, region: usize) -> Result<Node> {
        let mut cases = vec![
            self.end(site.step("completes"), self.undisturbed(region).and(self.alive()), Ending::Completed)?,
            self.end(site.step("exits"), !self.alive(), Ending::Exited)?,
        ];
        for id in self.faults.raised(region) {
            let fault = self.faults.known[id].clone();
            let ending = match &fault.kind {
                Kind::Known(name) => Ending::Faulted { name, data: fault.data.map(|(slot, _)| slot) },
                Kind::Undeclared(name) => Ending::Undeclared(name.as_ref()),
            };
            let origin = site.step(&format!("ends with {}", fault.label()));
            cases.push(self.end(origin, self.faults.holds(region, id).and(self.alive()), ending)?);
        }
        Ok(Node::Choice(cases))
    }

    fn end(&mut self, origin: Origin, condition: Expr, ending: Ending) -> Result<Case> {
        let mut effect = Effect::default();
        self.data.end(&mut effect, ending)?;
        let step = Step { params: effect.params, ..Step::new(origin) };
        let case = Case::new(Role::Internal, step).when(condition).when(effect.guard);
        Ok(case.set_all(effect.kept).set_all(effect.writes))
    }
}
