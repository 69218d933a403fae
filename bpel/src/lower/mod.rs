//! Lowers control and messaging onto the core. This code is trusted: the model may do more than the
//! process, but it must be able to do everything that the process can.
//!
//! The core cannot jump, so a fault sets a flag, and each step has a case that skips it once its
//! context has stopped running. `simplify` then removes the cases that cannot occur.
//! Read `plan`, `context`, `steps` and `faults` first.

mod compensation;
mod context;
mod control;
mod correlation;
mod emit;
mod events;
mod exchanges;
mod faults;
mod for_each;
mod inbound;
mod isolation;
mod links;
mod listeners;
mod order;
mod outbound;
mod plan;
mod prompt;
mod scope;
mod simplify;
mod steps;
mod timers;

use crate::data::Data;
use crate::model::{Claim, Expr, Model, Name, Origin, Sort};
use crate::process::{Activity, ActivityKind, Error, Process, Result, Span};
use crate::spec::Spec;
use context::Context;
use plan::{Node, Plan, Role};
use std::collections::BTreeSet;
use std::path::Path;

/// Copies count: a parallel `forEach`, an event handler and compensation lower an activity more than once.
const MOST_STEPS: usize = 40_000;

/// A condition that the model defines, for a search to reach.
#[derive(Clone, Debug)]
pub struct Goal {
    /// The name of a `def` without parameters.
    pub definition: String,
    pub origin: Origin,
}

pub struct Lowered {
    pub model: Model,
    pub goals: Vec<Goal>,
    pub occasions: Vec<Goal>,
    pub uninterpreted: Vec<Origin>,
    pub warnings: Vec<Origin>,
}

pub fn lower(process: &Process, spec: &Spec) -> Result<Lowered> {
    let outline = order::Outline::of(process);
    let places = Places::of(process);
    let ((plan, bounds), statement) = Data::converge(process, spec, |data| {
        Lowering::new(process, spec, &outline, &places, data).process()
    })?;
    let mut declarations = statement.declarations;
    let mut define = |claims: Vec<Claim>| -> Vec<Goal> {
        let goal = |claim: Claim| {
            let name = declarations.define(&claim.name, vec![], Sort::Bool, claim.formula);
            Goal { definition: name.to_string(), origin: claim.origin }
        };
        claims.into_iter().map(goal).collect()
    };
    let (goals, occasions) = (define(statement.goals), define(statement.occasions));
    let asks_nothing = statement.invariants.is_empty() && statement.finals.is_empty() && goals.is_empty();
    let invariants = [statement.invariants, bounds].concat();
    let mut observed: Vec<Expr> =
        invariants.iter().chain(&statement.finals).map(|claim| claim.formula.clone()).collect();
    observed.extend(spec.reads_clock().then(|| Expr::var(&declarations.clock())));
    if asks_nothing {
        // Such a model is there to be read, so it keeps all of the process's own variables.
        let own = declarations.variables.iter().filter(|variable| variable.meaning.starts_with('$'));
        observed.extend(own.map(|variable| Expr::var(&variable.name)));
    }

    let mut plan = simplify::simplify(plan, &declarations, &observed);
    if spec.prompt() {
        prompt::enforce(&mut plan, &mut declarations);
        plan = simplify::simplify(plan, &declarations, &observed);
    }
    let plan = simplify::finish(plan, &mut declarations, &observed);
    let mut arbitrary: BTreeSet<&str> =
        declarations.constants.iter().map(|(name, _)| name.as_str()).collect();
    plan::walk(&plan, &mut |node| {
        arbitrary
            .extend(node.cases().iter().flat_map(|case| &case.step.params).map(|(name, _)| name.as_str()));
    });
    let mut uninterpreted = statement.uninterpreted;
    uninterpreted.retain(|value| arbitrary.contains(value.name.as_str()));
    uninterpreted.iter_mut().for_each(|value| value.file = file_name(&value.file));
    let model = Model {
        name: process.name.clone(),
        notes: statement.notes,
        declarations,
        invariants,
        finals: statement.finals,
        process: emit::activity(plan),
    };
    Ok(Lowered { model, goals, occasions, uninterpreted, warnings: statement.warnings })
}

/// Finds the lines of the process's own file.
pub struct Places {
    file: String,
    line_ends: Vec<usize>,
}

impl Places {
    fn of(process: &Process) -> Places {
        let source = &process.files[0];
        let line_ends = source.text.match_indices('\n').map(|(offset, _)| offset).collect();
        Places { file: file_name(&source.path), line_ends }
    }

    fn origin(&self, span: Span, description: String) -> Origin {
        let line = 1 + self.line_ends.partition_point(|&end| end < span.start);
        Origin::new(&self.file, line as u32, description)
    }
}

/// A model names no folder, so that it is the same wherever the files lie.
pub fn file_name(path: &str) -> String {
    Path::new(path).file_name().map_or_else(|| path.to_string(), |name| name.to_string_lossy().into_owned())
}

/// An activity, or a part of one, as traces and errors name it.
#[derive(Clone)]
struct Site {
    span: Span,
    origin: Origin,
}

impl Site {
    /// The origin of one of its steps, such as "assign `total`: skipped".
    fn step(&self, what: &str) -> Origin {
        let Origin { name, description, .. } = &self.origin;
        Origin {
            name: format!("{name} {what}"),
            description: format!("{description}: {what}"),
            ..self.origin.clone()
        }
    }

    fn part(&self, what: &str) -> Site {
        Site { span: self.span, origin: self.step(what) }
    }

    /// A hint for the name of one of its flags.
    fn flag(&self, what: &str) -> String {
        format!("{} {what}", self.origin.name)
    }
}

struct Lowering<'p, 'l, 'd> {
    process: &'p Process,
    spec: &'l Spec,
    outline: &'l order::Outline<'p>,
    places: &'l Places,
    data: &'l mut Data<'d>,
    faults: faults::Faults,
    exchanges: exchanges::Exchanges,
    listeners: Vec<listeners::Listener<'p>>,
    isolation: isolation::Isolation,
    /// The compensable scopes lowered so far within the innermost scope, loop or handler.
    undos: Vec<compensation::Undo<'p>>,
    /// Claims that the copies of a parallel `forEach` or an event handler suffice.
    bounds: Vec<Claim>,
    /// Set when a start activity has taken its message.
    created: Name,
    /// Set by `exit`.
    exited: Name,
    last_number: usize,
    steps: usize,
}

impl<'p, 'l, 'd> Lowering<'p, 'l, 'd> {
    fn new(
        process: &'p Process,
        spec: &'l Spec,
        outline: &'l order::Outline<'p>,
        places: &'l Places,
        data: &'l mut Data<'d>,
    ) -> Self {
        let mut flag = |hint| data.declarations.variable(hint, Sort::Bool, Some(Expr::bool(false)));
        let (created, exited) = (flag("instance created"), flag("instance exited"));
        Lowering {
            process,
            spec,
            outline,
            places,
            faults: faults::Faults::new(&mut data.declarations),
            data,
            exchanges: Default::default(),
            listeners: vec![],
            isolation: Default::default(),
            undos: vec![],
            bounds: vec![],
            created,
            exited,
            last_number: 0,
            steps: 0,
        }
    }

    fn process(mut self) -> Result<(Plan, Vec<Claim>)> {
        let site = self.site(self.process.span, "process", Some(&self.process.name));
        let region = self.region("uncaught", vec![]);
        let at = Context {
            visible: Default::default(),
            running: self.undisturbed(region).and(self.alive()),
            region,
            racing: false,
            thread: Default::default(),
            repeated: false,
            exit_on_standard_fault: false,
            catchers: vec![],
            caught: None,
            compensable: None,
            isolated: None,
        };
        let frame = self.frame(&self.process.root, None, site.clone(), &at);
        let mut plan = self.run_scope(frame, vec![])?;
        plan.push(self.ending(&site, region)?);
        self.resolve_rivals(&mut plan, &site)?;
        let comparisons = self.isolation.comparisons();
        self.count(comparisons, &site)?;
        self.isolation.enforce(&mut plan, &mut self.data.declarations);
        Ok((plan, self.bounds))
    }

    /// The activity with its links.
    fn activity(&mut self, activity: &'p Activity, at: &Context<'p>) -> Result<Plan> {
        let site = self.site_of(activity);
        self.count(1, &site)?;
        let body = self.unlinked(activity, &site, at)?;
        self.with_links(activity, &site, body, at)
    }

    fn unlinked(&mut self, activity: &'p Activity, site: &Site, at: &Context<'p>) -> Result<Plan> {
        match &activity.kind {
            ActivityKind::Empty => self.perform(site, Role::Internal, at, |_, _| Ok(())),
            ActivityKind::Assign { copies, validate } => {
                self.perform(site, Role::Internal, at, |data, effect| {
                    data.assign(effect, at.env(), copies, *validate)
                })
            }
            ActivityKind::Validate(variables) => self.perform(site, Role::Internal, at, |data, effect| {
                data.validate(effect, at.env(), variables, site.span)
            }),
            ActivityKind::Receive { message, create_instance } => {
                self.receive(message, *create_instance, site, at)
            }
            ActivityKind::Reply(reply) => self.reply(reply, site, at),
            ActivityKind::Invoke(invoke) => self.invoke(invoke, site, at),
            ActivityKind::Wait(timer) => self.wait(timer, site, at),
            ActivityKind::Exit => Ok(self.exit(site, at)),
            ActivityKind::Throw { fault, variable } => self.throw(fault, *variable, site, at),
            ActivityKind::Rethrow => self.rethrow(site, at),
            ActivityKind::Compensate => self.compensate(None, site, at),
            ActivityKind::CompensateScope(target) => self.compensate(Some(*target), site, at),
            ActivityKind::Sequence(members) => {
                let parts = members.iter().map(|member| self.activity(member, at)).collect::<Result<_>>()?;
                Ok(block(at, parts))
            }
            ActivityKind::If { branches, otherwise } => {
                self.conditional(branches, otherwise.as_deref(), site, at)
            }
            ActivityKind::While { condition, body } => self.test_loop(activity, condition, body, site, at),
            ActivityKind::RepeatUntil { body, condition } => {
                self.test_loop(activity, condition, body, site, at)
            }
            ActivityKind::ForEach(each) => self.for_each(activity, each, site, at),
            ActivityKind::Pick { messages, alarms, create_instance } => {
                self.pick(messages, alarms, *create_instance, site, at)
            }
            ActivityKind::Flow { links, branches } => self.flow(links, branches, site, at),
            ActivityKind::Scope(_) => {
                let frame = self.frame_of(activity, at);
                self.run_scope(frame, vec![])
            }
        }
    }

    fn site(&self, span: Span, keyword: &str, name: Option<&str>) -> Site {
        let description = name.map_or_else(|| keyword.to_string(), |name| format!("{keyword} `{name}`"));
        Site { span, origin: self.places.origin(span, description).named(name.unwrap_or(keyword)) }
    }

    fn site_of(&self, activity: &Activity) -> Site {
        self.site(activity.span, activity.keyword(), activity.name.as_deref())
    }

    /// A boolean variable that starts false.
    fn flag(&mut self, hint: &str) -> Name {
        self.data.declarations.variable(hint, Sort::Bool, Some(Expr::bool(false)))
    }

    /// An integer variable that starts at 0.
    fn counter(&mut self, hint: &str) -> Name {
        self.data.declarations.variable(hint, Sort::Int, Some(Expr::int(0)))
    }

    /// For a fork or a copy of a scope.
    fn next_number(&mut self) -> usize {
        self.last_number += 1;
        self.last_number
    }

    /// The instance has not exited.
    fn alive(&self) -> Expr {
        !Expr::var(&self.exited)
    }

    fn count(&mut self, steps: usize, site: &Site) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps <= MOST_STEPS {
            return Ok(());
        }
        let what = &site.origin.description;
        Err(Error::unsupported(
            site.span,
            format!("a process that needs more than {MOST_STEPS} steps, as this one does by {what}"),
        ))
    }
}

/// Parts of which each is skipped once the context has stopped.
fn block(at: &Context, parts: Vec<Plan>) -> Plan {
    vec![Node::Block { running: at.running.clone(), parts }]
}
