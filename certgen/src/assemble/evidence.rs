//! Merges the tables of the fragments into the certificate's.

use super::copier::Copier;
use crate::fragment::{Entry, Fragment, Renumber};
use picert_checker::*;
use rustc_hash::FxHashMap;

/// Fragments share their fresh variables, and with them many terms.
type Pool = FxHashMap<(String, Sort), Vec<Var>>;

pub fn copy_evidence(copier: &mut Copier, evidence: Vec<Fragment>) -> Result<Vec<Vec<Step>>> {
    let mut pool = Pool::default();
    let copy =
        |fragment| Merger { copier, sorts: vec![], vars: vec![], terms: vec![] }.merge(fragment, &mut pool);
    evidence.into_iter().map(copy).collect()
}

/// The copies of one fragment's entries so far.
struct Merger<'c, 'a> {
    copier: &'c mut Copier<'a>,
    sorts: Vec<Sort>,
    vars: Vec<Var>,
    terms: Vec<Term>,
}

impl Merger<'_, '_> {
    fn merge(mut self, fragment: Fragment, pool: &mut Pool) -> Result<Vec<Step>> {
        let Fragment { sorts, vars, terms, mut steps } = fragment;
        for entry in sorts {
            let copy = match entry {
                Entry::Shared(sort) => self.copier.sort(sort)?,
                Entry::Own(mut decl) => {
                    self.sort_parts(&mut decl).and_then(|()| self.copier.to.sort(decl))?
                }
            };
            self.sorts.push(copy);
        }
        let mut in_use = FxHashMap::<(String, Sort), usize>::default();
        for entry in vars {
            let copy = match entry {
                Entry::Shared(var) => self.copier.var(var)?,
                Entry::Own((name, sort)) => {
                    let kind = (name, self.sort(sort)?);
                    let pooled = pool.entry(kind.clone()).or_default();
                    let taken = in_use.entry(kind.clone()).or_default();
                    if *taken == pooled.len() {
                        pooled.push(self.copier.to.add_var(&kind.0, kind.1, Kind::Logical)?);
                    }
                    *taken += 1;
                    pooled[*taken - 1]
                }
            };
            self.vars.push(copy);
        }
        for entry in terms {
            let copy = match entry {
                Entry::Shared(term) => self.copier.term(term)?,
                Entry::Own(mut node) => {
                    self.node(&mut node)?;
                    self.copier.to.term(node.op, &node.args)?
                }
            };
            self.terms.push(copy);
        }
        steps.iter_mut().try_for_each(|step| self.step(step))?;
        Ok(steps)
    }
}

/// A fragment may come from the cache, so its positions are checked.
fn copy_of<T: Copy>(copies: &[T], position: usize) -> Result<T> {
    let missing =
        || Error { reason: Reason::Reference, message: "evidence refers to no earlier entry".into() };
    copies.get(position).copied().ok_or_else(missing)
}

impl Renumber for Merger<'_, '_> {
    fn sort(&mut self, sort: Sort) -> Result<Sort> {
        copy_of(&self.sorts, sort.index())
    }

    fn var(&mut self, var: Var) -> Result<Var> {
        copy_of(&self.vars, var.index())
    }

    fn definition(&mut self, def: Def) -> Result<Def> {
        self.copier.definition(def)
    }

    fn term(&mut self, term: Term) -> Result<Term> {
        copy_of(&self.terms, term.index())
    }
}
