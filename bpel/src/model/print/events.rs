//! Steps as atomic events, with the clock and the positions of a flow's branches.

use super::formulas::{formula, parameters};
use super::text::Text;
use super::{Printing, refuse};
use crate::model::names::{Names, word};
use crate::model::{Assignment, Declarations, Expr, Name, Op, Origin, Sort, Step};
use std::collections::HashMap;

const MOST_EVENTS: usize = 20_000;

pub struct Events {
    pub declarations: Declarations,
    pub text: Text,
    pub origins: HashMap<String, Origin>,
    pub positions: Vec<String>,
    /// The position of the innermost branch, and the last value that one of its events gives it.
    pub branch: Option<(Name, usize)>,
    sites: Names,
    now: Option<Name>,
}

/// An event before it is printed. The exporter relies on the order of conjuncts and assignments.
pub struct Event<'a> {
    /// The parts of the structured label: the kind, the site, and further fields.
    label: Vec<String>,
    step: &'a Step,
    origin: Origin,
    params: Vec<(Name, Sort)>,
    /// Conjuncts between those of the links and the step's own guard.
    timing: Vec<Expr>,
    /// The last conjunct.
    test: Option<Expr>,
    /// Assignments after the step's own and the position's.
    closing: Vec<Assignment>,
}

impl Event<'_> {
    pub fn field(mut self, text: &str) -> Self {
        self.label.push(word(text));
        self
    }

    pub fn assigning(mut self, assignments: impl IntoIterator<Item = Assignment>) -> Self {
        self.closing.extend(assignments);
        self
    }

    /// The event of an `if` that is taken when `condition` has this value.
    pub fn deciding(mut self, condition: &Expr, value: bool) -> Self {
        self.test =
            Some(if value { condition.clone() } else { Expr::unfolded(Op::Not, vec![condition.clone()]) });
        self.origin.description += if value { ": true" } else { ": false" };
        self
    }

    fn guard(&self) -> Option<Expr> {
        let links = &self.step.links;
        let conjuncts = links.targets.iter().map(Expr::link_is_set).chain([links.join.clone()]);
        let conjuncts = conjuncts.chain(self.timing.iter().cloned()).chain([self.step.guard.clone()]);
        let mut flat = vec![];
        for conjunct in conjuncts.chain(self.test.clone()) {
            match conjunct.op() {
                Op::And => flat.extend_from_slice(conjunct.args()),
                Op::Bool(true) => {}
                _ => flat.push(conjunct),
            }
        }
        if flat.len() > 1 { Some(Expr::unfolded(Op::And, flat)) } else { flat.pop() }
    }
}

fn statement(assignments: &[Assignment], origin: &Origin) -> Printing<String> {
    if assignments.is_empty() {
        return Ok("skip;".into());
    }
    let targets: Vec<&str> = assignments.iter().map(|(variable, _)| variable.as_str()).collect();
    let values = assignments.iter().map(|(_, value)| formula(value, origin)).collect::<Printing<Vec<_>>>()?;
    let (targets, one_line) = (targets.join(", "), values.join(", "));
    match values.len() > 1 && targets.len() + one_line.len() > 100 {
        true => Ok(format!("{targets} :=\n  {};", values.join(",\n  "))),
        false => Ok(format!("{targets} := {one_line};")),
    }
}

impl Events {
    pub fn new(declarations: Declarations) -> Events {
        let (text, origins, positions, sites) = Default::default();
        Events { declarations, text, origins, positions, sites, branch: None, now: None }
    }

    /// A word for the activity that no other has. It has no line, on which the digest must not depend.
    pub fn site(&mut self, origin: &Origin) -> Name {
        let name: String = word(&origin.name).chars().take(40).collect();
        self.sites.fresh(if name.is_empty() { "step" } else { &name })
    }

    pub fn event<'a>(&mut self, kind: &str, step: &'a Step) -> Event<'a> {
        let site = self.site(&step.origin);
        Events::event_at(kind, &site, step)
    }

    pub fn event_at<'a>(kind: &str, site: &Name, step: &'a Step) -> Event<'a> {
        let (label, origin, params) =
            (vec![kind.into(), site.to_string()], step.origin.clone(), step.params.clone());
        Event { label, step, origin, params, timing: vec![], test: None, closing: vec![] }
    }

    /// An event that reads the clock, if there is a deadline.
    pub fn timed<'a>(&mut self, kind: &str, step: &'a Step, deadline: Option<&Expr>) -> Printing<Event<'a>> {
        let event = self.event(kind, step);
        let Some(deadline) = deadline else { return Ok(event) };
        if !step.params.is_empty() {
            return refuse(&step.origin, "a step with a deadline cannot have parameters");
        }
        let clock = self.declarations.clock();
        let now = self.now.get_or_insert_with(|| self.declarations.fresh("now")).clone();
        let timing = vec![Expr::var(&clock).le(Expr::var(&now)), deadline.clone().le(Expr::var(&now))];
        let closing = vec![(clock, Expr::var(&now))];
        Ok(Event { params: vec![(now, Sort::Int)], timing, closing, ..event })
    }

    pub fn position(&mut self) -> Name {
        let hint = format!("position {}", self.positions.len() + 1);
        let position = self.declarations.variable(&hint, Sort::Int, Some(Expr::int(0)));
        self.positions.push(position.to_string());
        position
    }

    /// Prints the event, and returns its name and origin.
    pub fn add(&mut self, event: Event) -> Printing<(String, Origin)> {
        let (name, origin) = (event.label.join("__"), &event.origin);
        if self.origins.len() == MOST_EVENTS {
            return refuse(origin, format!("the model of this process has more than {MOST_EVENTS} steps"));
        }
        let advance = self.branch.as_mut().map(|(position, last)| {
            *last += 1;
            (position.clone(), Expr::int(*last))
        });
        let assignments = [&event.step.assignments, advance.as_slice(), &event.closing].concat();
        let sources = event.step.links.sources.iter();
        let fired: Vec<_> =
            sources.map(|(link, condition)| (link.clone(), condition.clone().some())).collect();
        let mut body = statement(&assignments, origin)?;
        if !fired.is_empty() {
            body = format!("{body}\n{}", statement(&fired, origin)?);
        }
        let guard = event.guard().map(|guard| formula(&guard, origin)).transpose()?;
        let guard = guard.map_or(String::new(), |guard| format!(" when {guard}"));

        self.text.gap();
        self.text.introduce(1, origin);
        self.text.line(
            1,
            format!("atomic event {name}({}){guard} {{", parameters(&event.params)),
            Some(origin),
        );
        body.lines().for_each(|line| self.text.line(2, line, Some(origin)));
        self.text.line(1, "}", Some(origin));
        self.text.expect_room(origin)?;
        self.origins.insert(name.clone(), origin.clone());
        Ok((name, event.origin))
    }
}
