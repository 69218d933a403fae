//! What the theory and the proof script agree on: the named parts of programs, and the theorems.

use crate::names::{Names, Namespace};
use crate::types::Types;
use picert_checker::*;
use std::collections::{BTreeSet, HashMap};

/// A theorem of the exported theory. The numbers are those of the model or the derivation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    Validity,
    Invariant(usize),
    Contracts,
    /// Every reachable state is `Normal`.
    NoFault,
    Procedure(usize),
    /// This `WhileDecreases` inference bounds its loop.
    Bounded(usize),
    /// This inference shows that the body of an atomic step terminates.
    Terminates(usize),
    WitnessAssumptions,
    WitnessInit,
}

impl Claim {
    pub fn is_about_system(self) -> bool {
        matches!(self, Claim::Validity | Claim::Invariant(_) | Claim::Contracts | Claim::NoFault)
    }
}

pub struct Conclusion {
    pub claim: Claim,
    pub name: String,
    /// The name under which the script leaves it.
    pub replayed: String,
    /// In the model's terms.
    pub description: String,
}

/// The event, procedure or component in which a command stands.
#[derive(Clone)]
struct Owner {
    name: String,
    description: String,
}

pub struct Plan<'a> {
    pub theorem: &'a Theorem,
    pub logic: &'a Logic,
    pub model: &'a Model,
    pub proof: &'a Proof,
    pub names: Names,
    /// The commands that have a definition of their own, inner ones first.
    pub parts: Vec<(CommandId, String)>,
    /// For each command inside an atomic step, whether all that step's loops have variants.
    pub total: HashMap<CommandId, bool>,
    /// The inferences that the theorems rest on, in order.
    pub needed: Vec<usize>,
    pub results: Vec<Conclusion>,
    /// The definitions that stand in the theory. The script makes the others.
    pub written: BTreeSet<Def>,
    /// For each recursive definition, the name of its equation.
    pub equations: HashMap<Def, String>,
    owners: HashMap<CommandId, Owner>,
    system_places: HashMap<SystemId, String>,
    terminating: Vec<CommandId>,
}

impl<'a> Plan<'a> {
    pub fn new(theorem: &'a Theorem) -> Plan<'a> {
        let (model, proof) = (theorem.model(), &theorem.certificate().proof);
        let mut plan = Plan {
            theorem,
            logic: theorem.logic(),
            model,
            proof,
            names: Names::new(theorem),
            parts: vec![],
            total: HashMap::new(),
            needed: needed_inferences(proof),
            results: vec![],
            written: BTreeSet::new(),
            equations: HashMap::new(),
            owners: HashMap::new(),
            system_places: HashMap::new(),
            terminating: vec![],
        };
        for Procedure { name, body, .. } in &model.procedures {
            plan.visit_body(
                *body,
                false,
                &Owner { name: name.clone(), description: format!("procedure `{name}`") },
            );
        }
        model.components.iter().for_each(|component| plan.visit_component(component));
        let mut facts = Namespace::default();
        plan.list_results(&mut facts);
        plan.choose_written(&mut facts);
        plan
    }

    pub fn types(&self) -> Types<'_> {
        Types { logic: self.logic, model: self.model, names: &self.names, at_witness: false }
    }

    /// The theorems that the theory states, qualified by their locale.
    pub fn theorem_names(&self) -> Vec<String> {
        let name = |result: &Conclusion| match result.claim {
            Claim::WitnessAssumptions => None,
            Claim::WitnessInit => Some(result.name.clone()),
            _ => Some(format!("{}.{}", self.names.locale, result.name)),
        };
        self.results.iter().filter_map(name).collect()
    }

    pub fn is_csimpl(&self) -> bool {
        self.model.language == Language::CSimpl
    }

    /// The locale interpretation, and the prefix of the rules' lemmas.
    pub fn language(&self) -> &'static str {
        rules::adapter(self.model.language).name()
    }

    pub fn command(&self, id: CommandId) -> &'a Command {
        &self.model.commands[id.index()]
    }

    /// Where in the model the subject stands.
    pub fn place(&self, subject: Subject) -> &str {
        match subject {
            Subject::Parallel => "the whole system",
            Subject::System(id) => &self.system_places[&id],
            Subject::Program(id) | Subject::Atomic(id) => &self.owners[&id].description,
        }
    }

    /// The command that a `Program` or `Atomic` inference is about.
    pub fn subject_of(&self, inference: usize) -> CommandId {
        match self.proof.derivation[inference].conclusion.subject {
            Subject::Program(id) | Subject::Atomic(id) => id,
            _ => unreachable!("only inferences about commands have theorems of their own"),
        }
    }

    /// The assertions of the proof that a theorem states.
    pub fn hints(&self, claim: Claim) -> Vec<Term> {
        let conclusion = |inference: usize| self.proof.derivation[inference].conclusion;
        match claim {
            Claim::Procedure(i) => conclusion(self.proof.procedures[i].inference as usize).formulas().into(),
            Claim::Bounded(i) if matches!(conclusion(i).subject, Subject::Atomic(_)) => {
                vec![conclusion(i).pre, Term::FALSE]
            }
            Claim::Bounded(i) => vec![conclusion(i).pre, conclusion(i).rely],
            Claim::Terminates(i) => vec![conclusion(i).pre],
            _ => vec![],
        }
    }

    /// The logical variables over which a theorem is quantified.
    pub fn quantified(&self, claim: Claim) -> Vec<Var> {
        let mut vars = match claim {
            Claim::Procedure(i) => self.model.procedures[i].params.clone(),
            Claim::Bounded(i) | Claim::Terminates(i) => {
                self.theorem.outline().commands[&self.subject_of(i)].clone()
            }
            _ => vec![],
        };
        for &var in self.hints(claim).iter().flat_map(|&hint| self.logic.free_vars(hint)) {
            if self.logic.kind(var) == Kind::Logical && !vars.contains(&var) {
                vars.push(var);
            }
        }
        vars
    }

    fn visit_component(&mut self, component: &Component) {
        let place = format!("component `{}`", component.name);
        let mut pending = vec![component.system];
        while let Some(id) = pending.pop() {
            self.system_places.insert(id, place.clone());
            match self.model.systems[id.index()] {
                System::Event(event) => {
                    let Event { name, atomic, body, .. } = &self.model.events[event.index()];
                    let description = format!("event `{name}` of {place}");
                    self.system_places.insert(id, description.clone());
                    if !self.owners.contains_key(body) {
                        self.visit_body(*body, *atomic, &Owner { name: name.clone(), description });
                    }
                }
                System::Triggered(body) => {
                    self.visit_body(
                        body,
                        false,
                        &Owner { name: component.name.clone(), description: place.clone() },
                    );
                }
                System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b) => pending.extend([b, a]),
                System::Iter(_, body) => pending.push(body),
            }
        }
    }

    fn visit_body(&mut self, body: CommandId, atomic: bool, owner: &Owner) {
        let mut parts = vec![];
        let commands = self.descendants(body);
        if atomic {
            self.visit_atomic(body, &mut parts);
        }
        for &id in &commands {
            self.owners.insert(id, owner.clone());
            match *self.command(id) {
                Command::While { variant: Some(_), body, .. } => parts.push((body, "iteration")),
                Command::Await(_, body) if !self.total.contains_key(&id) => {
                    self.visit_atomic(body, &mut parts)
                }
                _ => {}
            }
        }
        let named = parts
            .into_iter()
            .map(|(id, kind)| (id, self.names.values.claim(&format!("{}_{kind}", owner.name))));
        let named: Vec<_> = named.collect();
        self.parts.extend(named.into_iter().rev());
    }

    fn visit_atomic(&mut self, body: CommandId, parts: &mut Vec<(CommandId, &'static str)>) {
        let commands = self.descendants(body);
        let has_variant = |&id: &CommandId| match self.command(id) {
            Command::While { variant, .. } => Some(variant.is_some()),
            _ => None,
        };
        let loops: Vec<bool> = commands.iter().filter_map(has_variant).collect();
        let total = loops.iter().all(|&bounded| bounded);
        self.total.extend(commands.into_iter().map(|id| (id, total)));
        if total && !loops.is_empty() {
            self.terminating.push(body);
            parts.push((body, "block"));
        }
    }

    /// The command and all in it, each before its own parts.
    fn descendants(&self, root: CommandId) -> Vec<CommandId> {
        let (mut found, mut pending) = (vec![], vec![root]);
        while let Some(id) = pending.pop() {
            found.push(id);
            pending.extend(self.command(id).children().into_iter().rev());
        }
        found
    }

    fn list_results(&mut self, facts: &mut Namespace) {
        let mut results = vec![];
        let mut add = |claim, name: &str, description: String| {
            let name = facts.claim(name);
            results.push(Conclusion {
                claim,
                replayed: facts.claim(&format!("certified_{name}")),
                name,
                description,
            });
        };
        add(Claim::Validity, "validity", "the validity of the system".into());
        for (i, (name, _)) in self.model.invariants.iter().enumerate() {
            add(Claim::Invariant(i), &format!("{name}_invariant"), format!("invariant `{name}`"));
        }
        add(Claim::Contracts, "contracts", "the events' contracts".into());
        if self.is_csimpl() {
            add(Claim::NoFault, "always_normal", "the absence of faults and escaping exceptions".into());
        }
        for (i, Procedure { name, .. }) in self.model.procedures.iter().enumerate() {
            add(
                Claim::Procedure(i),
                &format!("{name}_specification"),
                format!("the specification of `{name}`"),
            );
        }
        for &number in &self.needed {
            let inference = &self.proof.derivation[number];
            if inference.rule == Rule::WhileDecreases {
                let Owner { name, description } = &self.owners[&self.subject_of(number)];
                add(
                    Claim::Bounded(number),
                    &format!("{name}_loop_bounded"),
                    format!("a loop in {description}"),
                );
            }
            if let (Rule::Await | Rule::AtomEvt, &[premise]) = (inference.rule, inference.premises.as_slice())
            {
                let (claim, body) = (Claim::Terminates(premise as usize), self.subject_of(premise as usize));
                let Owner { name, description } = &self.owners[&body];
                if self.terminating.contains(&body) {
                    add(
                        claim,
                        &format!("{name}_block_terminates"),
                        format!("an atomic block in {description}"),
                    );
                }
            }
        }
        add(Claim::WitnessAssumptions, "witness_assumptions", "the witness for the assumptions".into());
        add(Claim::WitnessInit, "init_satisfiable", "the witness for `init`".into());
        self.results = results;
    }

    fn choose_written(&mut self, facts: &mut Namespace) {
        let definitions = self.logic.definitions();
        let stated = self.theorem.certificate().statement.tables.definitions.len();
        let mut pending: Vec<Def> = (0..stated as u32).map(Def).collect();
        for (def, definition) in (0..).map(Def).zip(definitions) {
            if self.called(definition.body).contains(&def) {
                self.equations.insert(def, facts.claim(&format!("{}_equation", definition.name)));
                pending.push(def);
            }
        }
        for result in &self.results {
            pending.extend(self.hints(result.claim).into_iter().flat_map(|hint| self.called(hint)));
        }
        while let Some(def) = pending.pop() {
            if self.written.insert(def) {
                pending.extend(self.called(definitions[def.index()].body));
            }
        }
    }

    fn called(&self, term: Term) -> Vec<Def> {
        let def = |term| if let Op::Call(def) = self.logic.op(term) { Some(*def) } else { None };
        self.logic.subterms(term).into_iter().filter_map(def).collect()
    }
}

fn needed_inferences(proof: &Proof) -> Vec<usize> {
    let mut pending: Vec<u32> = proof.procedures.iter().map(|spec| spec.inference).collect();
    pending.push(proof.derivation.len() as u32 - 1);
    let mut needed = BTreeSet::new();
    while let Some(number) = pending.pop() {
        if needed.insert(number as usize) {
            pending.extend(&proof.derivation[number as usize].premises);
        }
    }
    needed.into_iter().collect()
}
