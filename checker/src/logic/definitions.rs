//! Definitions, which are admitted only if they terminate.

use super::{Logic, sorts::check_name};
use crate::error::lookup;
use crate::*;
use hashbrown::HashSet;

/// The body of a definition that is declared but not yet defined. No term has this number.
const UNDEFINED: Term = Term(u32::MAX);

impl Logic {
    /// Adds a definition's signature, so that its body can call it.
    pub fn declare(&mut self, name: &str, params: &[Var], result: Sort) -> Result<Def> {
        check_name(name)?;
        self.expect_distinct(params, Kind::Logical)?;
        lookup(&self.sorts, result.0, "sort")?;
        let (name, params) = (name.into(), params.to_vec());
        self.definitions.push(Definition { name, params, result, body: UNDEFINED });
        Ok(Def(self.definitions.len() as u32 - 1))
    }

    pub fn define(&mut self, def: Def, body: Term) -> Result<()> {
        let parts = self.subterms(self.known(body)?);
        self.spend(16 * parts.len())?;
        let Definition { name, params, result, body: old } = self.definition(def);
        require!(*old == UNDEFINED, Name, "`{name}` is defined twice");
        self.expect(body, *result, &[Kind::Logical])?;
        self.expect_bound(body, params)?;
        let mut own_calls = HashSet::new();
        for term in parts {
            if let Op::Call(called) = *self.op(term) {
                require!(called <= def, Termination, "`{name}` calls a later definition");
                own_calls.extend((called == def).then_some(term));
            }
        }
        let descends = own_calls.is_empty() || self.descends(params, body, &own_calls);
        require!(
            descends,
            Termination,
            "`{name}` may not terminate: it must recurse on `k - 1` under the test `k <= 0`"
        );
        self.definitions[def.index()].body = body;
        Ok(())
    }

    pub fn definition(&self, def: Def) -> &Definition {
        &self.definitions[def.index()]
    }

    /// Checks that the term's free logical variables are among `scope`.
    pub fn expect_bound(&self, term: Term, scope: &[Var]) -> Result<()> {
        let scope: HashSet<&Var> = scope.iter().collect();
        for var in self.free_vars(term) {
            let bound = self.kind(*var) != Kind::Logical || scope.contains(&var);
            require!(bound, Scope, "`{}` is not bound here", self.vars[var.index()].name);
        }
        Ok(())
    }

    /// The same for terms that the file may name again and again, so the work is counted.
    pub(crate) fn expect_all_bound(&mut self, terms: &[Term], scope: &[Var]) -> Result<()> {
        for &term in terms {
            self.spend_on_vars(self.free_vars(term).len() + scope.len())?;
            self.expect_bound(term, scope)?;
        }
        Ok(())
    }

    /// The term and everything in it, each once.
    pub fn subterms(&self, term: Term) -> Vec<Term> {
        let (mut seen, mut found, mut pending) = (HashSet::new(), vec![], vec![term]);
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                found.push(next);
                pending.extend(self.args(next));
            }
        }
        found
    }

    fn descends(&self, params: &[Var], body: Term, own_calls: &HashSet<Term>) -> bool {
        let (Op::Ite, &[test, base, _]) = (self.op(body), self.args(body)) else { return false };
        let (Op::Le, &[counter, zero]) = (self.op(test), self.args(test)) else { return false };
        let Op::Var(k) = self.op(counter) else { return false };
        let Some(position) = params.iter().position(|param| param == k) else { return false };
        let is = |term: Term, value: i32| *self.op(term) == Op::Int(value.into());
        let steps_down = |call: &Term| {
            let arg = self.args(*call)[position];
            *self.op(arg) == Op::Sub && self.args(arg)[0] == counter && is(self.args(arg)[1], 1)
        };
        is(zero, 0)
            && own_calls.iter().all(steps_down)
            && !self.subterms(base).iter().any(|term| own_calls.contains(term))
            && !self.subterms(body).iter().any(|&term| self.op(term).binders().contains(k))
    }

    /// What a call, a lookup in a `Lambda` or a field of a `Make` stands for.
    pub fn unfold(&mut self, term: Term) -> Result<Term> {
        if let Some(&body) = self.unfolded.get(&term) {
            return Ok(body);
        }
        let args = self.args(self.known(term)?).to_vec();
        match (self.op(term), args.first().map(|&first| self.op(first))) {
            (&Op::Call(def), _) => {
                let Definition { params, body, .. } = self.definition(def).clone();
                let body = self.instantiate(body, &params, &args)?;
                self.unfolded.insert(term, body);
                Ok(body)
            }
            (Op::Get, Some(&Op::Lambda(var))) => self.substitute(self.args(args[0])[0], &[(var, args[1])]),
            (&Op::Field(field), Some(Op::Make(_))) => Ok(self.args(args[0])[field as usize]),
            _ => reject!(Evidence, "there is nothing to unfold"),
        }
    }
}
