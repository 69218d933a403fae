//! The proof script: a certificate's proof, in the form that the replay command follows.
//!
//! Nothing here is trusted. A wrong script makes Isabelle fail, or prove something that is not the
//! theorem in the theory's text.

mod commands;
mod evidence;
mod judgements;
mod proof;
mod results;
mod systems;
mod table;

use crate::plan::Plan;
use picert_checker::*;
use proof::*;
use std::collections::HashMap;
use table::{Node, Table};

/// The tables, and the numbers of the theorems written so far.
struct Script<'a> {
    plan: &'a Plan<'a>,
    table: Table<'a>,
    /// For each definition, its equation with schematic parameters.
    equations: Vec<usize>,
    assumptions: Vec<usize>,
    lemmas: Vec<usize>,
    obligations: HashMap<usize, usize>,
    inferences: HashMap<usize, usize>,
    /// That every procedure's body meets its specification.
    bodies_meet: Option<usize>,
}

pub fn write(plan: &Plan) -> Result<Vec<String>> {
    let mut script = Script {
        plan,
        table: Table::new(plan),
        equations: vec![],
        assumptions: vec![],
        lemmas: vec![],
        obligations: HashMap::new(),
        inferences: HashMap::new(),
        bodies_meet: None,
    };
    script.definitions()?;
    script.obligations()?;
    script.derivation()?;
    script.results()?;
    Ok(script.table.lines)
}

impl Script<'_> {
    /// Says what the following theorems are for, in case one fails.
    fn at(&mut self, place: impl AsRef<str>) {
        self.table.lines.push(format!("at {}", place.as_ref()));
    }

    fn prove(&mut self, proof: Expression) -> usize {
        self.table.theorem(format!("prove {proof}"))
    }

    fn facts(&mut self, name: &str) -> usize {
        self.table.facts(format!("facts {name}"))
    }

    fn definitions(&mut self) -> Result<()> {
        let plan = self.plan;
        for (def, Definition { name, params, body, .. }) in (0..).map(Def).zip(plan.logic.definitions()) {
            self.at(format!("definition `{name}`"));
            let definition = match plan.equations.get(&def) {
                Some(equation) => self.facts(equation),
                None if plan.written.contains(&def) => {
                    self.facts(&format!("{}_def", plan.names.definitions[def.index()]))
                }
                None => self.table.define(def),
            };
            let logic = &mut self.table.logic;
            let arguments = logic.var_terms(params)?;
            let call = logic.term(Op::Call(def), &arguments)?;
            let equation = logic.eq(call, *body)?;
            let proof = unfold(definition, self.table.term(equation)).schematic(&self.table.vars(params));
            let theorem = self.prove(proof);
            self.equations.push(theorem);
        }
        Ok(())
    }

    /// Refutes the obligations that the theorems need, and derives each lemma from its own.
    fn obligations(&mut self) -> Result<()> {
        let (plan, agenda) = (self.plan, self.plan.theorem.agenda());
        self.at("the assumptions");
        for &assumption in &plan.model.assumptions {
            let proof = assume(self.table.term(assumption));
            let theorem = self.prove(proof);
            self.assumptions.push(theorem);
        }
        let mut places = HashMap::new();
        for &number in plan.needed.iter().rev() {
            for &(side, obligation) in &agenda.sides[number] {
                places.insert(obligation, (number, side));
            }
        }
        // Many obligations have parts in common.
        agenda.obligations.iter().for_each(|obligation| _ = self.table.term(obligation.formula));
        for (number, obligation) in agenda.obligations.iter().enumerate() {
            let place = match (obligation.origin, places.get(&number)) {
                (Origin::WitnessAssumptions, _) => "the witness for the assumptions".into(),
                (Origin::WitnessInit, _) => "the witness for `init`".into(),
                (Origin::Lemma(i), _) => format!("lemma `{}`", plan.proof.lemmas[i].name),
                (_, Some(&(inference, side))) => {
                    format!("{}, side condition `{side}`", self.describe(inference))
                }
                (_, None) => continue,
            };
            self.at(place);
            let theorem = self.refutation(*obligation, &plan.proof.evidence[number])?;
            self.obligations.insert(number, theorem);
            if let Origin::Lemma(i) = obligation.origin {
                let proof = self
                    .lemma(&plan.proof.lemmas[i], cite(theorem))
                    .spelt_as(self.table.term(agenda.lemmas[i]));
                let theorem = self.prove(proof);
                self.lemmas.push(theorem);
            }
        }
        Ok(())
    }

    fn lemma(&mut self, Lemma { params, body, induction, .. }: &Lemma, obligation: Expression) -> Expression {
        let all = self.table.vars(params);
        let Some(counter) = *induction else { return obligation.closed(&all) };
        let others: Vec<Var> = params.iter().copied().filter(|&param| param != counter).collect();
        let (k, body) = (self.table.var(counter), self.table.term(*body));
        let property = self.table.quantify("HOL.All", &others, body);
        let (property, others) = (self.table.lambda(&[k], property), self.table.vars(&others));
        let step = others
            .iter()
            .rfold(obligation, |proof, &var| rule("all_under_hypothesis", &[], [proof.for_all(&[var])]));
        let general = rule("lemma_induction", &[("P", property), ("k", k)], [step.for_all(&[k])]);
        others.iter().fold(general, |proof, &var| rule("HOL.spec", &[("x", var)], [proof])).closed(&all)
    }

    fn describe(&self, number: usize) -> String {
        let Inference { rule, conclusion, .. } = self.plan.proof.derivation[number];
        let rule = rules::rule_name(self.plan.model.language, conclusion.subject, rule);
        format!("{}, inference {number} ({rule})", self.plan.place(conclusion.subject))
    }

    /// Commands come first, since an event's judgement needs every procedure's.
    fn derivation(&mut self) -> Result<()> {
        let subject = |number: usize| self.plan.proof.derivation[number].conclusion.subject;
        let (commands, systems): (Vec<usize>, Vec<usize>) = self
            .plan
            .needed
            .iter()
            .partition(|&&number| matches!(subject(number), Subject::Program(_) | Subject::Atomic(_)));
        commands.into_iter().try_for_each(|number| self.inference(number, Self::command_rule))?;
        if self.plan.is_csimpl() {
            self.procedures();
        }
        systems.into_iter().try_for_each(|number| self.inference(number, Self::system_rule))
    }

    fn inference(&mut self, number: usize, derive: fn(&mut Self, usize) -> Result<Expression>) -> Result<()> {
        self.at(self.describe(number));
        let proof = derive(self, number)?;
        let theorem = self.prove(proof);
        self.inferences.insert(number, theorem);
        Ok(())
    }

    /// `%s. formula`, or `%s t. formula` with two states.
    fn predicate(&mut self, states: usize, formula: Term) -> Node {
        self.family(&Parameter::NONE, states, formula)
    }

    /// The same, after the parameter.
    fn family(&mut self, parameter: &Parameter, states: usize, formula: Term) -> Node {
        let (states, body) = (self.table.states(states), self.table.term(formula));
        let predicate = self.table.lambda(&states, body);
        self.function(parameter, predicate)
    }

    fn function(&mut self, parameter: &Parameter, body: Node) -> Node {
        let body = self.table.substitute(body, &parameter.values);
        self.table.lambda(&parameter.vars, body)
    }

    /// One variable for the tuple of these.
    fn tuple(&mut self, vars: &[Var]) -> Parameter {
        if let &[only] = vars {
            return Parameter { vars: vec![self.table.var(only)], values: vec![] };
        }
        let tuple = self.table.variable("x", &self.plan.types().tuple(vars));
        let (mut rest, mut values) = (tuple, vec![]);
        for (position, &var) in vars.iter().enumerate() {
            let mut value = rest;
            if position + 1 < vars.len() {
                value = self.table.constant("Product_Type.prod.fst", &[rest]);
                rest = self.table.constant("Product_Type.prod.snd", &[rest]);
            }
            values.push((self.table.var(var), value));
        }
        Parameter { vars: vec![tuple], values }
    }
}

/// A lemma's bound variables, and what the kernel's logical variables are in terms of them.
#[derive(Clone)]
struct Parameter {
    vars: Vec<Node>,
    values: Vec<(Node, Node)>,
}

impl Parameter {
    const NONE: Parameter = Parameter { vars: vec![], values: vec![] };

    fn generalise(&self, proof: Expression) -> Expression {
        proof.with(&self.values).for_all(&self.vars)
    }

    fn and(&self, other: &Parameter) -> Parameter {
        Parameter {
            vars: [&self.vars[..], &other.vars].concat(),
            values: [&self.values[..], &other.values].concat(),
        }
    }
}
