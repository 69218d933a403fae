//! Simultaneous substitution. It never renames or simplifies: it refuses to capture.

use super::Logic;
use crate::*;
use hashbrown::HashMap;

impl Logic {
    /// Replaces the free occurrences of each variable by its term.
    pub fn substitute(&mut self, term: Term, bindings: &[(Var, Term)]) -> Result<Term> {
        let mut live = HashMap::with_capacity(bindings.len());
        for &(var, value) in bindings {
            let variable = self.var(var)?;
            let fits = self.sort_of(self.known(value)?) == self.sort_of(variable);
            require!(fits, Sort, "`{}` gets a value of another sort", self.vars[var.index()].name);
            if value != variable {
                live.insert(var, value);
            }
        }
        self.replace(self.known(term)?, &live, &mut HashMap::new())
    }

    /// Replaces `vars` by as many `values`.
    pub fn instantiate(&mut self, term: Term, vars: &[Var], values: &[Term]) -> Result<Term> {
        require!(vars.len() == values.len(), Sort, "{} values for {} variables", values.len(), vars.len());
        let bindings: Vec<(Var, Term)> = vars.iter().copied().zip(values.iter().copied()).collect();
        self.substitute(term, &bindings)
    }

    /// Replaces the variables `from` by the variables `to`.
    pub fn rename(&mut self, term: Term, from: &[Var], to: &[Var]) -> Result<Term> {
        let values = self.var_terms(to)?;
        self.instantiate(term, from, &values)
    }

    fn replace(
        &mut self,
        term: Term,
        live: &HashMap<Var, Term>,
        done: &mut HashMap<Term, Term>,
    ) -> Result<Term> {
        if let Op::Var(var) = self.op(term) {
            return Ok(live.get(var).copied().unwrap_or(term));
        }
        if let Some(&result) = done.get(&term) {
            return Ok(result);
        }
        self.spend((1 + self.free_vars(term).len()) * (1 + self.op(term).binders().len()))?;
        let free = self.free_vars(term);
        if !free.iter().any(|var| live.contains_key(var)) {
            return Ok(term);
        }
        let (op, mut args) = (self.op(term).clone(), self.args(term).to_vec());
        let binders = op.binders();
        let mut inner = HashMap::new();
        if !binders.is_empty() {
            inner.extend(free.iter().filter_map(|var| Some((*var, *live.get(var)?))));
        }
        for &bound in binders {
            let captured = inner.values().any(|&value| self.mentions(value, bound));
            require!(!captured, Scope, "substitution would capture `{}`", self.vars[bound.index()].name);
        }
        for arg in &mut args {
            // What `done` remembers holds only for the very same bindings.
            *arg = if binders.iter().any(|bound| live.contains_key(bound)) {
                self.replace(*arg, &inner, &mut HashMap::new())?
            } else {
                self.replace(*arg, live, done)?
            };
        }
        let result = self.term(op, &args)?;
        done.insert(term, result);
        Ok(result)
    }
}
