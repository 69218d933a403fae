//! One use of a rule: what every rule needs to match its premises and state its side conditions.

use crate::error::lookup;
use crate::*;

pub struct Application<'a> {
    pub logic: &'a mut Logic,
    pub model: &'a Model,
    pub proof: &'a Proof,
    pub inference: &'a Inference,
    /// The conclusion.
    pub goal: Judgement,
    /// The state variables, and their primed copies.
    pub state: &'a [Var],
    pub next: &'a [Var],
    /// The logical variables bound around the subject.
    pub(super) scope: &'a [Var],
    /// The conclusions of the premises that no rule has claimed yet, last first.
    pub(super) premises: Vec<Judgement>,
    pub(super) sides: Vec<(&'static str, Term)>,
}

impl Judgement {
    pub fn formulas(&self) -> [Term; 5] {
        [self.pre, self.rely, self.guar, self.post, self.abrupt]
    }
}

impl Application<'_> {
    /// The next premise, for rules that read a middle assertion or a specification off it.
    pub fn peek(&self) -> Result<Judgement> {
        match self.premises.last() {
            Some(&premise) => Ok(premise),
            None => reject!(Rule, "a premise is missing"),
        }
    }

    /// Requires the next premise to be exactly this.
    pub fn premise(&mut self, expected: Judgement) -> Result<()> {
        let found = self.peek()?;
        let number = self.inference.premises.len() - self.premises.len() + 1;
        require!(found.subject == expected.subject, Rule, "premise {number} has the wrong subject");
        let names = ["precondition", "rely", "guarantee", "postcondition", "abrupt postcondition"];
        for ((found, expected), name) in found.formulas().into_iter().zip(expected.formulas()).zip(names) {
            require!(found == expected, Rule, "premise {number} has the wrong {name}");
        }
        self.premises.pop();
        Ok(())
    }

    /// Takes the next premise, whatever it says of `subject`.
    pub fn premise_about(&mut self, subject: Subject) -> Result<Judgement> {
        let found = self.peek()?;
        self.premise(Judgement { subject, ..found }).map(|()| found)
    }

    /// The side condition `hypotheses ==> conclusion`.
    pub fn side(&mut self, name: &'static str, hypotheses: &[Term], conclusion: Term) -> Result<()> {
        self.logic.hold(16)?;
        let hypothesis = self.logic.and(hypotheses)?;
        self.sides.push((name, self.logic.implies(hypothesis, conclusion)?));
        Ok(())
    }

    pub fn is_atomic(&self) -> bool {
        matches!(self.goal.subject, Subject::Atomic(_))
    }

    /// `assertion && relation ==> assertion'`.
    pub fn preserved(&mut self, name: &'static str, assertion: Term, relation: Term) -> Result<()> {
        let after = self.logic.rename(assertion, self.state, self.next)?;
        self.side(name, &[assertion, relation], after)
    }

    /// Stability under the rely. Nobody interferes inside an atomic step.
    pub fn stable(&mut self, name: &'static str, assertion: Term) -> Result<()> {
        if self.is_atomic() { Ok(()) } else { self.preserved(name, assertion, self.goal.rely) }
    }

    /// The guarantee allows a step that changes nothing. Nobody sees one inside an atomic step.
    pub fn reflexive(&mut self) -> Result<()> {
        if !self.is_atomic() {
            self.sides.push(("reflexive", self.logic.rename(self.goal.guar, self.next, self.state)?));
        }
        Ok(())
    }

    /// Requires that the conclusion says nothing about these logical variables.
    pub fn fresh(&self, vars: &[Var]) -> Result<()> {
        self.logic.expect_distinct(vars, Kind::Logical)?;
        for &var in vars {
            let used = self.scope.contains(&var)
                || self.goal.formulas().iter().any(|&f| self.logic.mentions(f, var));
            require!(!used, Scope, "`{}` is not fresh", self.logic.vars()[var.index()].name);
        }
        Ok(())
    }

    /// The inference's own variables, which must be fresh and of these sorts.
    pub fn fresh_values(&mut self, sorts: &[Sort]) -> Result<Vec<Term>> {
        let vars = &self.inference.vars;
        self.fresh(vars)?;
        let fits = vars.iter().map(|&var| self.logic.var_sort(var)).eq(sorts.iter().copied());
        require!(fits, Sort, "the rule needs other fresh variables");
        self.logic.var_terms(vars)
    }

    /// Fresh copies of the variables.
    pub fn fresh_copies(&mut self, vars: &[Var]) -> Result<Vec<Term>> {
        self.fresh_values(&vars.iter().map(|&var| self.logic.var_sort(var)).collect::<Vec<Sort>>())
    }

    /// The conjunction of `var == value`.
    pub fn equal(&mut self, vars: &[Var], values: &[Term]) -> Result<Term> {
        let vars = self.logic.var_terms(vars)?;
        let equations = vars.into_iter().zip(values).map(|(var, &value)| self.logic.eq(var, value));
        let equations = equations.collect::<Result<Vec<Term>>>()?;
        self.logic.and(&equations)
    }

    /// The judgement `{ pre && test && state == V } body { post && guar(V, state) }` for a body
    /// that runs in one step from the state `V`; and that last conjunct.
    pub fn one_step(&mut self, body: CommandId, test: Term, post: Term) -> Result<(Judgement, Term)> {
        let before = self.fresh_copies(self.state)?;
        let starts_there = self.equal(self.state, &before)?;
        let values = [before, self.logic.var_terms(self.state)?].concat();
        let allowed = self.logic.instantiate(self.goal.guar, &[self.state, self.next].concat(), &values)?;
        let judgement = Judgement {
            subject: Subject::Atomic(body),
            pre: self.logic.and(&[self.goal.pre, test, starts_there])?,
            rely: Term::TRUE,
            guar: Term::TRUE,
            post: self.logic.and(&[post, allowed])?,
            abrupt: Term::FALSE,
        };
        Ok((judgement, allowed))
    }

    pub fn procedure_spec(&self, procedure: ProcedureId) -> Result<(Vec<Var>, Judgement)> {
        let ProcedureSpec { ghosts, inference } =
            lookup(&self.proof.procedures, procedure.0, "specification")?;
        let spec = lookup(&self.proof.derivation, *inference, "inference")?.conclusion;
        Ok(([self.model.procedures[procedure.index()].params.as_slice(), ghosts].concat(), spec))
    }
}
