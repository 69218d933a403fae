//! What the theory and the proof script agree on: the language, the places and the theorems.

use crate::names::{Names, Namespace};
use crate::process::{self, Activity};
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
    /// The monitor of the variants never objects.
    Variants,
    Procedure(usize),
    WitnessAssumptions,
    WitnessInit,
}

impl Claim {
    pub fn is_about_system(self) -> bool {
        !matches!(self, Claim::Procedure(_) | Claim::WitnessAssumptions | Claim::WitnessInit)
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

/// The BPEL process that a certificate is about, and the names of what the theory says of it.
pub struct Process<'a> {
    pub activity: Activity<'a>,
    pub name: String,
    /// The theorem that it compiles to the component.
    pub compiled: String,
    /// One for each of the first results: the validity and the invariants.
    pub theorems: Vec<String>,
}

pub struct Plan<'a> {
    pub theorem: &'a Theorem,
    pub logic: &'a Logic,
    pub model: &'a Model,
    pub proof: &'a Proof,
    pub names: Names,
    /// Some loop has a variant. Then the theory has annotated programs, and erases them to the real ones.
    pub annotated: bool,
    /// The inferences that the theorems rest on, in order.
    pub needed: Vec<usize>,
    pub results: Vec<Conclusion>,
    pub process: Option<Process<'a>>,
    /// The definitions that stand in the theory. The script makes the others.
    pub written: BTreeSet<Def>,
    /// For each recursive definition, the name of its equation.
    pub equations: HashMap<Def, String>,
    command_places: HashMap<CommandId, String>,
    system_places: HashMap<SystemId, String>,
}

impl<'a> Plan<'a> {
    pub fn new(theorem: &'a Theorem) -> Result<Plan<'a>> {
        let (model, proof) = (theorem.model(), &theorem.certificate().proof);
        let mut plan = Plan {
            theorem,
            logic: theorem.logic(),
            model,
            proof,
            names: Names::new(theorem),
            annotated: model
                .commands
                .iter()
                .any(|command| matches!(command, Command::While { variant: Some(_), .. })),
            needed: needed_inferences(proof),
            results: vec![],
            process: None,
            written: BTreeSet::new(),
            equations: HashMap::new(),
            command_places: HashMap::new(),
            system_places: HashMap::new(),
        };
        for Procedure { name, body, .. } in &model.procedures {
            plan.visit_body(*body, &format!("procedure `{name}`"));
        }
        model.components.iter().for_each(|component| plan.visit_component(component));
        let mut facts = Namespace::default();
        plan.list_results(&mut facts);
        plan.choose_written(&mut facts);
        plan.process = process::read(plan.logic, model)?.map(|activity| {
            let claims = ["final"].into_iter().chain(model.invariants.iter().map(|(name, _)| name.as_str()));
            Process {
                activity,
                name: plan.names.values.claim("process"),
                compiled: facts.claim("process_compiles"),
                theorems: claims.map(|name| facts.claim(&format!("{name}_in_process"))).collect(),
            }
        });
        Ok(plan)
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
        let of_process =
            self.process.iter().flat_map(|process| [&process.compiled].into_iter().chain(&process.theorems));
        let of_process = of_process.map(|name| format!("{}.{name}", self.names.locale));
        self.results.iter().filter_map(name).chain(of_process).collect()
    }

    pub fn is_csimpl(&self) -> bool {
        self.model.language == Language::CSimpl
    }

    /// The locale interpretation that the theorems about the real system use.
    pub fn real_language(&self) -> &'static str {
        rules::adapter(self.model.language).name()
    }

    /// The one in which the programs are written and the derivation is replayed.
    pub fn language(&self) -> String {
        format!("{}{}", if self.annotated { "Annotated_" } else { "" }, self.real_language())
    }

    /// The name of a definition or lemma about programs, which has a twin for annotated ones.
    pub fn as_written(&self, name: &str) -> String {
        format!("{}{name}", if self.annotated { "annotated_" } else { "" })
    }

    /// The procedure table in which the bodies are written.
    pub fn written_procedures(&self) -> &str {
        self.names.own(&self.as_written("procedures"))
    }

    pub fn command(&self, id: CommandId) -> &'a Command {
        &self.model.commands[id.index()]
    }

    /// Where in the model the subject stands.
    pub fn place(&self, subject: Subject) -> &str {
        match subject {
            Subject::Parallel => "the whole system",
            Subject::System(id) => &self.system_places[&id],
            Subject::Program(id) | Subject::Atomic(id) => &self.command_places[&id],
        }
    }

    /// The command that a `Program` or `Atomic` inference is about.
    pub fn subject_of(&self, inference: usize) -> CommandId {
        match self.proof.derivation[inference].conclusion.subject {
            Subject::Program(id) | Subject::Atomic(id) => id,
            _ => unreachable!("the inference is about a command"),
        }
    }

    /// The assertions of the proof that a theorem states.
    pub fn hints(&self, claim: Claim) -> Vec<Term> {
        let Claim::Procedure(i) = claim else { return vec![] };
        self.proof.derivation[self.proof.procedures[i].inference as usize].conclusion.formulas().into()
    }

    /// The logical variables over which a theorem is quantified.
    pub fn quantified(&self, claim: Claim) -> Vec<Var> {
        let Claim::Procedure(i) = claim else { return vec![] };
        let mut vars = self.model.procedures[i].params.clone();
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
                    let Event { name, body, .. } = &self.model.events[event.index()];
                    let description = format!("event `{name}` of {place}");
                    self.visit_body(*body, &description);
                    self.system_places.insert(id, description);
                }
                System::Triggered(body) => self.visit_body(body, &place),
                System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b) => pending.extend([b, a]),
                System::Iter(_, body) => pending.push(body),
            }
        }
    }

    fn visit_body(&mut self, body: CommandId, place: &str) {
        let mut pending = vec![body];
        while let Some(id) = pending.pop() {
            if self.command_places.insert(id, place.into()).is_none() {
                pending.extend(self.command(id).children());
            }
        }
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
        if self.annotated {
            add(Claim::Variants, "variants", "the loops' variants".into());
        }
        for (i, Procedure { name, .. }) in self.model.procedures.iter().enumerate() {
            add(
                Claim::Procedure(i),
                &format!("{name}_specification"),
                format!("the specification of `{name}`"),
            );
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
