//! Copies sorts, variables, definitions and terms into a new logic, on first use.

use crate::fragment::{Renumber, node_of};
use picert_checker::*;
use rustc_hash::FxHashMap;

pub struct Copier<'a> {
    from: &'a Logic,
    pub to: Logic,
    vars: FxHashMap<Var, Var>,
    definitions: FxHashMap<Def, Def>,
    terms: Vec<Option<Term>>,
    /// How much of `to` earlier tables hold.
    taken: (Mark, usize),
}

impl<'a> Copier<'a> {
    pub fn new(from: &'a Logic) -> Copier<'a> {
        let to = Logic::default();
        Copier {
            from,
            taken: (to.mark(), 0),
            to,
            vars: FxHashMap::default(),
            definitions: FxHashMap::default(),
            terms: vec![None; from.mark().terms],
        }
    }

    /// What was copied since the last call.
    pub fn take_tables(&mut self) -> Tables {
        let (to, (mark, definitions)) = (&self.to, self.taken);
        self.taken = (to.mark(), to.definitions().len());
        Tables {
            sorts: to.sorts()[mark.sorts..].to_vec(),
            vars: to.vars()[mark.vars..].to_vec(),
            definitions: to.definitions()[definitions..].to_vec(),
            terms: (mark.terms as u32..to.mark().terms as u32).map(|term| node_of(to, Term(term))).collect(),
        }
    }
}

impl Renumber for Copier<'_> {
    fn sort(&mut self, sort: Sort) -> Result<Sort> {
        let mut decl = self.from.sort_decl(sort).clone();
        self.sort_parts(&mut decl)?;
        self.to.sort(decl)
    }

    fn var(&mut self, var: Var) -> Result<Var> {
        if let Some(&copy) = self.vars.get(&var) {
            return Ok(copy);
        }
        let VarDecl { name, sort, kind } = &self.from.vars()[var.index()];
        if *kind == Kind::Next {
            return self.var(Var(var.0 - 1)).map(|state| self.to.next_of(state));
        }
        let sort = self.sort(*sort)?;
        let copy = self.to.add_var(name, sort, *kind)?;
        self.vars.insert(var, copy);
        Ok(copy)
    }

    fn definition(&mut self, def: Def) -> Result<Def> {
        if let Some(&copy) = self.definitions.get(&def) {
            return Ok(copy);
        }
        let Definition { name, mut params, result, body } = self.from.definition(def).clone();
        // A definition may call only earlier ones.
        for term in self.from.subterms(body) {
            if let Op::Call(called) = *self.from.op(term)
                && called != def
            {
                self.definition(called)?;
            }
        }
        self.vars(&mut params)?;
        let result = self.sort(result)?;
        let copy = self.to.declare(&name, &params, result)?;
        self.definitions.insert(def, copy);
        let body = self.term(body)?;
        self.to.define(copy, body).map(|()| copy)
    }

    fn term(&mut self, term: Term) -> Result<Term> {
        if let Some(copy) = self.terms[term.index()] {
            return Ok(copy);
        }
        let mut node = node_of(self.from, term);
        self.node(&mut node)?;
        let copy = self.to.term(node.op, &node.args)?;
        self.terms[term.index()] = Some(copy);
        Ok(copy)
    }
}
