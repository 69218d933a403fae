//! Turns the steps of one instance into specs. Of the process it uses only the names of its interfaces.

use crate::cases::Step;
use picert_bpel::process::{Activity, ActivityKind, Inbound, Process};
use std::collections::BTreeSet;

pub struct Scenario {
    /// The script, the partner service and the clock.
    pub assumptions: String,
    /// For each step that checks something.
    pub expectations: Vec<Expectation>,
}

pub struct Expectation {
    /// `outcome label` or `final`, and what follows it up to the condition.
    claim: String,
    right: String,
    /// It contradicts `right`.
    wrong: String,
    /// What holds once the claim is decided.
    occasion: String,
}

pub fn activities(process: &Process) -> Vec<&Activity> {
    let mut all = vec![];
    process.root.children().into_iter().for_each(|child| child.walk(&mut |activity| all.push(activity)));
    all
}

fn inbounds(process: &Process) -> Vec<&Inbound> {
    let mut found: Vec<_> = process.root.on_events.iter().map(|event| &event.message).collect();
    for activity in activities(process) {
        match &activity.kind {
            ActivityKind::Receive { message, .. } => found.push(message),
            ActivityKind::Pick { messages, .. } => found.extend(messages.iter().map(|on| &on.message)),
            ActivityKind::Scope(scope) => found.extend(scope.on_events.iter().map(|event| &event.message)),
            _ => {}
        }
    }
    found
}

/// The suite's partner service, for each operation that the process invokes.
fn partners(process: &Process) -> String {
    let mut blocks = BTreeSet::new();
    for activity in activities(process) {
        let ActivityKind::Invoke(invoke) = &activity.kind else { continue };
        let operation = &process[invoke.operation];
        let own =
            |binding: &&(String, String)| !binding.0.is_empty() && binding.1 == operation.port_type.namespace;
        let undeclared =
            process.prefixes.iter().find(own).map_or("other".into(), |own| format!("{}:Error", own.0));
        let clauses = match operation.name.as_str() {
            "startProcessSync" => format!(
                "  called {{
    calls := if request.inputPart == 100 then calls + 1 else calls;
    busy := if request.inputPart == 100 then busy + 1 else busy;
  }}
  reply when endpoint != \"\" ensures reply.outputPart == 0;
  reply when endpoint == \"\" && request.inputPart != 100 && request.inputPart != -5 && request.inputPart != -6
    ensures reply.outputPart == request.inputPart;
  reply when endpoint == \"\" && request.inputPart == 100 ensures reply.outputPart == (if busy > 1 then 100 else 0)
    do {{ overlaps := if busy > 1 then overlaps + 1 else overlaps; busy := busy - 1; }}
  fault CustomFault when endpoint == \"\" && request.inputPart == -6 ensures fault.outputPart == -6;
  fault {undeclared} when endpoint == \"\" && request.inputPart == -5;"
            ),
            // The expected counts include one-way calls. Each lasts a second, so any later one overlaps with it.
            "startProcessAsync" => "  called {
    overlaps := if request.inputPart == 100 && calls > 0 then overlaps + 1 else overlaps;
    calls := if request.inputPart == 100 then calls + 1 else calls;
  }"
            .into(),
            _ => continue,
        };
        blocks.insert(format!(
            "partner `{}`.{} {{\n{clauses}\n}}\n",
            process[invoke.partner_link].name, operation.name
        ));
    }
    let counters = "var calls: int = 0;\nvar busy: int = 0;\nvar overlaps: int = 0;\n";
    if blocks.is_empty() { String::new() } else { counters.to_string() + &String::from_iter(blocks) }
}

/// That `subject` is, or is at least, the step's value; and something that rules that out.
fn comparison(subject: &str, step: &Step) -> (String, String) {
    let value = &step.value;
    match (step.kind.as_str(), step.operation.as_str()) {
        ("at_least", _) => (format!("{subject} >= {value}"), format!("{subject} < {value}")),
        (_, "sync_string") => (format!("{subject} == {value:?}"), format!("{subject} == \"{value}x\"")),
        _ => (format!("{subject} == {value}"), format!("{subject} == {value} + 1")),
    }
}

/// `fault_follows` tells whether a later step expects the instance to fail.
fn expectation(step: &Step, is_first: bool, fault_follows: bool) -> Option<Expectation> {
    let at_end = |(right, wrong)| Expectation {
        claim: "final".into(),
        right,
        wrong,
        occasion: "instance.ended".into(),
    };
    let (label, value) = (format!("s{}", step.number), &step.value);
    let (right, wrong) = match (step.kind.as_str(), step.input.as_str()) {
        ("none", _) => return None,
        (_, "101") if step.operation == "partner" => return Some(at_end(comparison("overlaps", step))),
        (_, "102") if step.operation == "partner" => return Some(at_end(comparison("calls", step))),
        ("accepted", _) => {
            return Some(at_end((format!("{label}.count == 1"), format!("{label}.count == 0"))));
        }
        // An engine also answers a later message with the fault that has already ended its instance.
        ("fault", _) if !is_first => {
            let is = |name: &str| {
                format!("(if {label}.count == 0 then instance.faulted({name}) else {label}.faulted({name}))")
            };
            return Some(at_end((is(value), format!("{label}.replied"))));
        }
        ("value" | "at_least", _) => {
            let (right, wrong) = comparison(&format!("{label}.reply.outputPart"), step);
            (format!("{label}.replied && {right}"), format!("{label}.replied && {wrong}"))
        }
        ("fault", _) => (format!("{label}.faulted({value})"), format!("!{label}.faulted({value})")),
        ("fault_with_data", _) => {
            let (name, data) = value.split_once(':').expect("a name and an integer");
            let right = format!("{label}.faulted({name}) && {label}.fault == {data}");
            (right.clone(), right + " + 1")
        }
        ("exit", _) => (format!("{label}.unanswered"), format!("{label}.replied")),
        ("no_fault", _) if fault_follows => (
            format!("({label}.replied || {label}.unanswered)"),
            format!("{label}.faulted && !{label}.unanswered"),
        ),
        ("no_fault", _) => (format!("!{label}.faulted"), format!("{label}.faulted")),
        (other, _) => panic!("unknown kind of result: {other}"),
    };
    let occasion = format!("({label}.replied || {label}.faulted || {label}.unanswered)");
    Some(Expectation { claim: format!("outcome {label}:"), right, wrong, occasion })
}

impl Scenario {
    pub fn new(process: &Process, steps: &[&Step]) -> Scenario {
        let inbounds = inbounds(process);
        let (mut script, mut expectations) = (String::new(), vec![]);
        for (position, step) in steps.iter().enumerate() {
            let later = &steps[position + 1..];
            expectations.extend(expectation(
                step,
                position == 0,
                later.iter().any(|step| step.kind == "fault"),
            ));
            let Some(operation) = step.message() else { continue };
            let inbound = inbounds.iter().find(|inbound| process[inbound.operation].name == operation);
            let link =
                inbound.map_or(String::new(), |inbound| format!("`{}`.", process[inbound.partner_link].name));
            script += &format!("  s{}: {link}{operation}(inputPart = {});\n", step.number, step.input);
            if matches!(step.kind.as_str(), "value" | "at_least")
                && later.iter().any(|step| step.message().is_some())
            {
                script += &format!("  await s{};\n", step.number);
            }
        }
        let clock = "time prompt;\nassume started >= datetime(\"2020-01-01T00:00:00Z\");\n";
        Scenario { assumptions: format!("{clock}script {{\n{script}}}\n{}", partners(process)), expectations }
    }

    pub fn right(&self) -> String {
        let claims = self.expectations.iter().map(|each| format!("{} {};\n", each.claim, each.right));
        self.assumptions.clone() + &String::from_iter(claims)
    }

    /// A spec that claims a wrong result for the last step.
    pub fn wrong(&self) -> Option<String> {
        self.expectations.last().map(|last| format!("{}{} {};\n", self.assumptions, last.claim, last.wrong))
    }

    /// True in a state in which every step has had its expected result.
    pub fn goal(&self) -> String {
        let parts = self.expectations.iter().map(|each| format!("{} && {}", each.occasion, each.right));
        parts.collect::<Vec<_>>().join(" && ")
    }

    /// A spec that claims that the goal is never reached.
    pub fn impossible(&self) -> String {
        format!("{}invariant never_as_expected: !({});\n", self.assumptions, self.goal())
    }
}
