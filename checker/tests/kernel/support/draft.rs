//! A certificate under construction.

use super::*;
use std::collections::HashMap;

#[derive(Clone)]
pub struct Draft {
    pub logic: Logic,
    pub model: Model,
    pub proof: Proof,
    /// Steps for the obligations that propositional reasoning alone does not prove.
    pub hints: Vec<Step>,
    /// Words that stand for terms.
    pub abbreviations: HashMap<String, Term>,
    pub(super) var_names: HashMap<String, Var>,
    pub(super) sort_names: HashMap<String, Sort>,
}

impl Draft {
    /// Has the integer state variables `x y`, constant `n` and logical variables `i j k v w`.
    pub fn new(language: Language) -> Draft {
        let model = Model {
            name: "Test".into(),
            language,
            assumptions: vec![],
            init: Term::TRUE,
            environment: None,
            invariants: vec![],
            guarantee: Term::TRUE,
            final_claim: Term::TRUE,
            commands: vec![],
            procedures: vec![],
            events: vec![],
            systems: vec![],
            components: vec![],
        };
        let mut draft = Draft {
            logic: Logic::default(),
            model,
            proof: Proof::default(),
            hints: vec![],
            abbreviations: [("true".into(), Term::TRUE), ("false".into(), Term::FALSE)].into(),
            var_names: HashMap::new(),
            sort_names: [("bool".into(), Sort::BOOL), ("int".into(), Sort::INT)].into(),
        };
        draft.global("x", "int", Kind::State, "0");
        draft.global("y", "int", Kind::State, "0");
        draft.global("n", "int", Kind::Constant, "1");
        draft.logical("i j k v w", "int");
        draft
    }

    /// Has also `enum Colour`, `record Pair` and logical variables of every kind of sort.
    pub fn with_data(language: Language) -> Draft {
        let mut draft = Draft::new(language);
        draft.add_sort(SortDecl::Enum("Colour".into(), vec!["Red".into(), "Green".into(), "Blue".into()]));
        draft.add_sort(SortDecl::Record(
            "Pair".into(),
            vec![("a".into(), Sort::INT), ("b".into(), Sort::BOOL)],
        ));
        let vars =
            [("p q r", "bool"), ("m m2", "(map int int)"), ("o", "(option int)"), ("xs", "(list int)")];
        for (names, sort) in vars.into_iter().chain([("colour", "Colour"), ("pair", "Pair")]) {
            draft.logical(names, sort);
        }
        draft
    }

    pub fn add_sort(&mut self, decl: SortDecl) -> Sort {
        let sort = self.logic.sort(decl.clone()).unwrap();
        if let SortDecl::Declared(name) | SortDecl::Enum(name, _) | SortDecl::Record(name, _) = &decl {
            self.sort_names.insert(name.clone(), sort);
        }
        if let SortDecl::Enum(_, variants) = decl {
            for (position, name) in (0..).zip(variants) {
                self.abbreviations.insert(name, self.logic.term(Op::Variant(sort, position), &[]).unwrap());
            }
        }
        sort
    }

    /// Declares a type, and the variables that are its elements in the witness.
    pub fn declared_type(&mut self, name: &str, elements: &str) {
        let sort = self.add_sort(SortDecl::Declared(name.into()));
        self.logical(elements, name);
        let domain = Domain { elements: self.vars(elements), any: self.fresh(sort) };
        self.proof.witness.domains.push(domain);
    }

    /// `a~2` is a second variable that is called `a`.
    pub fn logical(&mut self, names: &str, sort: &str) {
        let sort = self.sort(sort);
        for key in names.split_whitespace() {
            let var = self.logic.add_var(key.split('~').next().unwrap(), sort, Kind::Logical).unwrap();
            self.var_names.insert(key.into(), var);
        }
    }

    pub fn fresh(&mut self, sort: Sort) -> Var {
        self.logic.add_var("fresh", sort, Kind::Logical).unwrap()
    }

    /// Declares a constant or state variable with its value in the witness.
    pub fn global(&mut self, name: &str, sort: &str, kind: Kind, value: &str) {
        let (sort, value) = (self.sort(sort), self.term(value));
        let var = self.logic.add_var(name, sort, kind).unwrap();
        self.var_names.insert(name.into(), var);
        if kind == Kind::State {
            self.var_names.insert(format!("{name}'"), self.logic.next_of(var));
            self.proof.witness.state.push(value);
        } else {
            self.proof.witness.constants.push(value);
        }
    }

    pub fn define(&mut self, name: &str, params: &str, result: &str, body: &str) -> Result<Def> {
        let (params, result) = (self.vars(params), self.sort(result));
        let def = self.logic.declare(name, &params, result)?;
        let body = self.try_term(body)?;
        self.logic.define(def, body).map(|()| def)
    }

    pub fn abbreviate(&mut self, word: &str, text: &str) {
        let term = self.term(text);
        self.abbreviations.insert(word.into(), term);
    }

    pub fn assume(&mut self, formula: &str) {
        let formula = self.term(formula);
        self.model.assumptions.push(formula);
    }

    pub fn invariant(&mut self, name: &str, formula: &str) {
        let formula = self.term(formula);
        self.model.invariants.push((name.into(), formula));
    }

    pub fn environment(&mut self, modifies: &str, relation: &str) {
        self.model.environment =
            Some(Environment { modifies: self.vars(modifies), relation: self.term(relation) });
    }

    pub fn lemma(&mut self, name: &str, params: &str, body: &str, induction: &str) {
        let (params, body, induction) = (self.vars(params), self.term(body), self.vars(induction).pop());
        self.proof.lemmas.push(Lemma { name: name.into(), params, body, induction });
    }

    pub fn hint_farkas(&mut self, clause: &str, factors: &[i64]) {
        let step = self.farkas(clause, factors);
        self.hints.push(step);
    }

    /// From `pre rely guar post [abrupt]`.
    pub fn judgement(&mut self, subject: Subject, formulas: &str) -> Judgement {
        let f = self.terms(formulas);
        let abrupt = f.get(4).copied().unwrap_or(Term::FALSE);
        Judgement { subject, pre: f[0], rely: f[1], guar: f[2], post: f[3], abrupt }
    }

    pub fn infer(&mut self, rule: Rule, conclusion: Judgement, premises: &[u32], vars: &[Var]) -> u32 {
        let (premises, vars) = (premises.to_vec(), vars.to_vec());
        self.proof.derivation.push(Inference { rule, conclusion, premises, vars, terms: vec![] });
        self.proof.derivation.len() as u32 - 1
    }

    /// RG-ParEvtSys, from one inference for each component.
    pub fn compose(&mut self, conclusion: Judgement, premises: &[u32]) -> u32 {
        let indices: Vec<Var> = self.model.components.iter().filter_map(|c| c.index).collect();
        let copies = self.copies(&indices);
        self.infer(Rule::ParEvtSys, conclusion, premises, &copies)
    }

    pub fn copies(&mut self, vars: &[Var]) -> Vec<Var> {
        vars.iter().map(|&var| self.fresh(self.logic.var_sort(var))).collect()
    }

    /// Ends the derivation, given what the components together guarantee and establish.
    pub fn conclude(&mut self, premises: &[u32], guar: &str, post: &str) {
        let claimed = rules::claimed(&mut self.logic, &self.model).unwrap();
        let whole = Judgement { guar: self.term(guar), post: self.term(post), ..claimed };
        let whole = self.compose(whole, premises);
        self.infer(Rule::Invariant, claimed, &[whole], &[]);
    }

    pub fn outline(&self) -> Result<Outline> {
        Outline::of(&self.logic, &self.model)
    }

    pub fn agenda(&mut self) -> Result<Agenda> {
        let outline = self.outline()?;
        Agenda::new(&mut self.logic, &self.model, &outline, &self.proof)
    }

    /// With the best evidence that can be found. Where there is none, it is just `Goal`.
    pub fn certificate(&self) -> Certificate {
        let mut draft = self.clone();
        if let Ok(agenda) = draft.agenda() {
            for Obligation { origin, formula } in agenda.obligations.iter().copied() {
                let steps = draft.refute(agenda.citable(origin), formula);
                draft.proof.evidence.push(steps.unwrap_or(vec![Step::Goal]));
            }
        }
        let statement = Statement { tables: tables(&self.logic, &Logic::default()), model: draft.model };
        Certificate { statement, proof: Proof { tables: tables(&draft.logic, &self.logic), ..draft.proof } }
    }

    /// Checks the draft with these steps as the evidence for one obligation.
    pub fn check_with(&self, obligation: usize, steps: Vec<Step>) -> Result<Theorem> {
        let mut certificate = self.certificate();
        certificate.proof.evidence[obligation] = steps;
        check(certificate)
    }

    /// Goes through the bytes, as a user's certificate does.
    pub fn check(&self) -> Result<Theorem> {
        check_bytes(&self.certificate().to_bytes())
    }
}

/// What `logic` has beyond `earlier`.
fn tables(logic: &Logic, earlier: &Logic) -> Tables {
    let node = |term| Node { op: logic.op(term).clone(), args: logic.args(term).to_vec() };
    Tables {
        sorts: logic.sorts()[earlier.sorts().len()..].to_vec(),
        vars: logic.vars()[earlier.vars().len()..].to_vec(),
        definitions: logic.definitions()[earlier.definitions().len()..].to_vec(),
        terms: (earlier.mark().terms..logic.mark().terms).map(|number| node(Term(number as u32))).collect(),
    }
}
