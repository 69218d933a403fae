//! Copies sorts, variables, definitions and terms into a new logic, on first use.

use crate::fragment::Fragment;
use picert_checker::*;
use std::collections::HashMap;

pub struct Copier<'a> {
    from: &'a Logic,
    pub to: Logic,
    vars: HashMap<Var, Var>,
    definitions: HashMap<Def, Def>,
    terms: HashMap<Term, Term>,
    fragment: Option<&'a Fragment>,
    /// The copies of the present fragment's private variables and terms.
    private_vars: HashMap<Var, Var>,
    private_terms: HashMap<Term, Term>,
    /// Fragments share their fresh variables, and with them many terms.
    pool: HashMap<(String, Sort), Pooled>,
    /// How much of `to` earlier tables hold.
    taken: (Mark, usize),
}

#[derive(Default)]
struct Pooled {
    vars: Vec<Var>,
    in_use: usize,
}

impl<'a> Copier<'a> {
    pub fn new(from: &'a Logic) -> Copier<'a> {
        let to = Logic::default();
        Copier {
            from,
            taken: (to.mark(), 0),
            to,
            vars: HashMap::new(),
            definitions: HashMap::new(),
            terms: HashMap::new(),
            fragment: None,
            private_vars: HashMap::new(),
            private_terms: HashMap::new(),
            pool: HashMap::new(),
        }
    }

    /// What was copied since the last call.
    pub fn take_tables(&mut self) -> Tables {
        let (to, (mark, definitions)) = (&self.to, self.taken);
        self.taken = (to.mark(), to.definitions().len());
        let node = |term: Term| Node { op: to.op(term).clone(), args: to.args(term).to_vec() };
        Tables {
            sorts: to.sorts()[mark.sorts..].to_vec(),
            vars: to.vars()[mark.vars..].to_vec(),
            definitions: to.definitions()[definitions..].to_vec(),
            terms: (mark.terms as u32..to.mark().terms as u32).map(Term).map(node).collect(),
        }
    }

    pub fn enter(&mut self, fragment: &'a Fragment) {
        self.fragment = Some(fragment);
        self.private_vars.clear();
        self.private_terms.clear();
        self.pool.values_mut().for_each(|pooled| pooled.in_use = 0);
    }

    pub fn sort(&mut self, sort: Sort) -> Result<Sort> {
        let private = self.fragment.and_then(|own| own.sorts.get(sort.index().checked_sub(own.base.sorts)?));
        let mut decl = private.unwrap_or_else(|| self.from.sort_decl(sort)).clone();
        let parts: Vec<&mut Sort> = match &mut decl {
            SortDecl::Record(_, fields) => fields.iter_mut().map(|field| &mut field.1).collect(),
            SortDecl::Option(part) | SortDecl::List(part) => vec![part],
            SortDecl::Map(key, value) => vec![key, value],
            SortDecl::Bool | SortDecl::Int | SortDecl::Declared(_) | SortDecl::Enum(..) => vec![],
        };
        for part in parts {
            *part = self.sort(*part)?;
        }
        self.to.sort(decl)
    }

    pub fn var(&mut self, var: Var) -> Result<Var> {
        if let Some(decl) = self.fragment.and_then(|own| own.vars.get(&var)) {
            return self.private_var(var, decl);
        }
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

    fn private_var(&mut self, var: Var, decl: &VarDecl) -> Result<Var> {
        if let Some(&copy) = self.private_vars.get(&var) {
            return Ok(copy);
        }
        let sort = self.sort(decl.sort)?;
        let pooled = self.pool.entry((decl.name.clone(), sort)).or_default();
        if pooled.in_use == pooled.vars.len() {
            pooled.vars.push(self.to.add_var(&decl.name, sort, Kind::Logical)?);
        }
        pooled.in_use += 1;
        Ok(*self.private_vars.entry(var).or_insert(pooled.vars[pooled.in_use - 1]))
    }

    pub fn vars(&mut self, vars: &mut [Var]) -> Result<()> {
        vars.iter_mut().try_for_each(|var| self.var(*var).map(|copy| *var = copy))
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

    pub fn term(&mut self, term: Term) -> Result<Term> {
        if let Some(&copy) = self.terms.get(&term).or(self.private_terms.get(&term)) {
            return Ok(copy);
        }
        let private = self.fragment.and_then(|own| own.terms.get(&term));
        let shared = || Node { op: self.from.op(term).clone(), args: self.from.args(term).to_vec() };
        let Node { mut op, mut args } = private.cloned().unwrap_or_else(shared);
        match &mut op {
            Op::Var(var) | Op::Lambda(var) => *var = self.var(*var)?,
            Op::Forall(vars) | Op::Exists(vars) => self.vars(vars)?,
            Op::Call(def) => *def = self.definition(*def)?,
            Op::Variant(sort, _) | Op::Make(sort) | Op::None(sort) | Op::Nil(sort) => {
                *sort = self.sort(*sort)?
            }
            _ => {}
        }
        self.terms(&mut args)?;
        let copy = self.to.term(op, &args)?;
        if private.is_some() { &mut self.private_terms } else { &mut self.terms }.insert(term, copy);
        Ok(copy)
    }

    pub fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t mut Term>) -> Result<()> {
        terms.into_iter().try_for_each(|term| self.term(*term).map(|copy| *term = copy))
    }

    pub fn literal(&mut self, literal: &mut Literal) -> Result<()> {
        let term = self.term(literal.term())?;
        let copy = self.to.literal(term);
        *literal = if literal.is_positive() { copy } else { !copy };
        Ok(())
    }
}
