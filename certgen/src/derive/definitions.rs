//! Generated definitions and lemmas.

use super::Deriver;
use super::interference::Context;
use crate::vocabulary::{Clause, Label, LemmaPlan, Purpose, Role};
use picert_checker::*;
use picert_frontend::{Conjunct, Hint, Span};

impl Deriver<'_> {
    /// The logical variables that stand for `vars` in a definition or lemma.
    pub(super) fn parameters_for(&mut self, vars: &[Var]) -> Result<Vec<Var>> {
        let parameter = |&var: &Var| match (self.logic.kind(var), self.vocabulary.parameters.get(&var)) {
            (Kind::Logical, _) => Ok(var),
            (_, Some(&known)) => Ok(known),
            _ => self.fresh_copy(var).map(|copy| *self.vocabulary.parameters.entry(var).or_insert(copy)),
        };
        vars.iter().map(parameter).collect()
    }

    fn variables(&self, term: Term) -> Vec<Var> {
        self.logic
            .free_vars(term)
            .iter()
            .copied()
            .filter(|&var| self.logic.kind(var) != Kind::Constant)
            .collect()
    }

    /// Defines a name for the formula as a function of `vars`, and returns the call.
    pub(super) fn define_over(
        &mut self,
        name: &str,
        vars: &[Var],
        formula: Term,
        role: Role,
    ) -> Result<Term> {
        let params = self.parameters_for(vars)?;
        let body = self.logic.rename(formula, vars, &params)?;
        let name = format!("{name}${}", self.vocabulary.roles.len());
        let def = self.logic.declare(&name, &params, Sort::BOOL)?;
        self.logic.define(def, body)?;
        self.vocabulary.roles.insert(def, role);
        self.vocabulary.invariants.extend((role == Role::Invariants).then_some(def));
        let args = self.logic.var_terms(vars)?;
        self.logic.term(Op::Call(def), &args)
    }

    pub(super) fn define(&mut self, name: &str, formula: Term, role: Role) -> Result<Term> {
        self.define_over(name, &self.variables(formula), formula, role)
    }

    /// The user's conjuncts, each behind a definition that remembers where it was written.
    pub(super) fn written(&mut self, clause: Clause, conjuncts: &[Conjunct]) -> Result<Vec<Term>> {
        let name = match clause {
            Clause::Invariant(_) => "invariant".into(),
            other => format!("{other:?}").to_lowercase(),
        };
        let define =
            |&Conjunct { term, span }| self.define(&name, term, Role::Written(Label { clause, span, term }));
        conjuncts.iter().map(define).collect()
    }

    /// Like `written`, with `old(..)` read as the context says.
    pub(super) fn written_in(
        &mut self,
        cx: &Context,
        clause: Clause,
        conjuncts: &[Conjunct],
    ) -> Result<Vec<Term>> {
        let calls = self.written(clause, conjuncts)?;
        calls.into_iter().map(|call| self.logic.substitute(call, &cx.old_values)).collect()
    }

    /// Labels conjuncts that reach obligations as they stand.
    pub(super) fn label(&mut self, clause: Clause, conjuncts: &[Conjunct]) {
        for &Conjunct { term, span } in conjuncts {
            self.vocabulary.labels.entry(self.logic.literal(term)).or_insert(Label { clause, span, term });
        }
    }

    pub(super) fn lemma_over(&mut self, vars: &[Var], formula: Term, plan: LemmaPlan) -> Result<()> {
        let params = self.parameters_for(vars)?;
        let body = self.logic.rename(formula, vars, &params)?;
        let name = format!("{:?}${}", plan.purpose, self.proof.lemmas.len()).to_lowercase();
        self.proof.lemmas.push(Lemma { name, params, body, induction: None });
        self.vocabulary.lemmas.push(plan);
        Ok(())
    }

    /// The language requires a `pre` or `post` to be stable, even where the proof could do without.
    pub(super) fn require_stable(
        &mut self,
        cx: &Context,
        given: &[Term],
        conjuncts: &[Term],
        span: Span,
    ) -> Result<()> {
        let assertion = self.logic.and(conjuncts)?;
        if !self.reads_state(assertion) {
            return Ok(());
        }
        let before =
            self.logic.and(&[&[cx.condition, self.invariants, assertion, cx.rely], given].concat())?;
        let after = self.primed(assertion)?;
        let formula = self.logic.implies(before, after)?;
        self.lemma_over(
            &self.variables(formula),
            formula,
            LemmaPlan { purpose: Purpose::Stable, span, hints: vec![] },
        )
    }

    /// What the hints add to the assertion at their place.
    pub(super) fn hinted(&mut self, cx: &Context, hints: &[Hint]) -> Result<Vec<Term>> {
        let mut formulas = vec![];
        for hint in hints {
            let call = match hint {
                Hint::Assert(conjunct) => self.written(Clause::Assert, &[*conjunct])?[0],
                _ => self.valid_instance(hint)?,
            };
            formulas.push(self.logic.substitute(call, &cx.old_values)?);
        }
        Ok(formulas)
    }

    /// A `use` is true in every state, so a lemma proves it and its stability once.
    fn valid_instance(&mut self, hint: &Hint) -> Result<Term> {
        let formula = crate::hints::formula(self.logic, &self.proof.lemmas, hint)?;
        let call = self.define("use", formula, Role::Valid(self.proof.lemmas.len()))?;
        let vars = self.variables(formula);
        let params = self.parameters_for(&vars)?;
        let mut hint = hint.clone();
        let (terms, span) = crate::hints::terms_mut(&mut hint);
        for term in terms {
            *term = self.logic.rename(*term, &vars, &params)?;
        }
        self.lemma_over(&vars, call, LemmaPlan { purpose: Purpose::Instance, span, hints: vec![hint] })?;
        Ok(call)
    }
}
