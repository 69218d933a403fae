//! The evidence for one obligation, with tables of its own for all that it mentions.

use picert_checker::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// An entry of a fragment's table: one of the model's logic, or one made for this evidence.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Entry<Number, Content> {
    Shared(Number),
    Own(Content),
}

/// Sorts, variables and terms are positions in these tables, where each entry refers only to
/// earlier ones. Definitions and lemmas keep the model's numbers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Fragment {
    pub sorts: Vec<Entry<Sort, SortDecl>>,
    pub vars: Vec<Entry<Var, (String, Sort)>>,
    pub terms: Vec<Entry<Term, Node>>,
    pub steps: Vec<Step>,
}

/// Gives new numbers to what sorts, terms and steps refer to.
pub trait Renumber {
    fn sort(&mut self, sort: Sort) -> Result<Sort>;
    fn var(&mut self, var: Var) -> Result<Var>;
    fn definition(&mut self, def: Def) -> Result<Def>;
    fn term(&mut self, term: Term) -> Result<Term>;

    fn vars(&mut self, vars: &mut [Var]) -> Result<()> {
        vars.iter_mut().try_for_each(|var| self.var(*var).map(|new| *var = new))
    }

    fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t mut Term>) -> Result<()> {
        terms.into_iter().try_for_each(|term| self.term(*term).map(|new| *term = new))
    }

    fn literal(&mut self, literal: &mut Literal) -> Result<()> {
        *literal = Literal(2 * self.term(literal.term())?.0 + u32::from(!literal.is_positive()));
        Ok(())
    }

    fn sort_parts(&mut self, decl: &mut SortDecl) -> Result<()> {
        let parts: Vec<&mut Sort> = match decl {
            SortDecl::Record(_, fields) => fields.iter_mut().map(|field| &mut field.1).collect(),
            SortDecl::Option(part) | SortDecl::List(part) => vec![part],
            SortDecl::Map(key, value) => vec![key, value],
            SortDecl::Bool | SortDecl::Int | SortDecl::Declared(_) | SortDecl::Enum(..) => vec![],
        };
        parts.into_iter().try_for_each(|part| self.sort(*part).map(|new| *part = new))
    }

    fn node(&mut self, Node { op, args }: &mut Node) -> Result<()> {
        match op {
            Op::Var(var) | Op::Lambda(var) => *var = self.var(*var)?,
            Op::Forall(vars) | Op::Exists(vars) => self.vars(vars)?,
            Op::Call(def) => *def = self.definition(*def)?,
            Op::Variant(sort, _) | Op::Make(sort) | Op::None(sort) | Op::Nil(sort) => {
                *sort = self.sort(*sort)?
            }
            _ => {}
        }
        self.terms(args)
    }

    fn step(&mut self, step: &mut Step) -> Result<()> {
        match step {
            Step::Goal | Step::Assumption(_) | Step::Lemma(_) => Ok(()),
            Step::Skolemize(term, vars) => self.terms([term]).and_then(|()| self.vars(vars)),
            Step::Extensionality(term, var) => {
                self.terms([term]).and_then(|()| self.vars(std::slice::from_mut(var)))
            }
            Step::Connective(term, _)
            | Step::Congruence(term)
            | Step::Unfold(term)
            | Step::Cases(term)
            | Step::Variants(term) => self.terms([term]),
            Step::Instantiate(term, terms) | Step::Chain(term, terms) => {
                self.terms([term].into_iter().chain(terms))
            }
            Step::Fact(_, terms) => self.terms(terms),
            Step::Resolve { clause, .. } => clause.iter_mut().try_for_each(|literal| self.literal(literal)),
            Step::Farkas(rows) => rows.iter_mut().try_for_each(|row| self.literal(&mut row.0)),
        }
    }
}

pub fn node_of(logic: &Logic, term: Term) -> Node {
    Node { op: logic.op(term).clone(), args: logic.args(term).to_vec() }
}

impl Fragment {
    /// Copies out what the steps need. Sorts and variables made since `base` become its own, and
    /// so do the terms that are not `is_shared`.
    pub fn extract(
        logic: &Logic,
        base: Mark,
        is_shared: impl Fn(Term) -> bool,
        mut steps: Vec<Step>,
    ) -> Result<Fragment> {
        let (sorts, vars, terms) = Default::default();
        let mut extractor =
            Extractor { logic, base, is_shared, fragment: Fragment::default(), sorts, vars, terms };
        steps.iter_mut().try_for_each(|step| extractor.step(step))?;
        Ok(Fragment { steps, ..extractor.fragment })
    }
}

struct Extractor<'a, F> {
    logic: &'a Logic,
    base: Mark,
    is_shared: F,
    fragment: Fragment,
    sorts: FxHashMap<Sort, Sort>,
    vars: FxHashMap<Var, Var>,
    terms: FxHashMap<Term, Term>,
}

fn push<T>(table: &mut Vec<T>, entry: T) -> u32 {
    table.push(entry);
    table.len() as u32 - 1
}

impl<F: Fn(Term) -> bool> Renumber for Extractor<'_, F> {
    fn sort(&mut self, sort: Sort) -> Result<Sort> {
        if let Some(&position) = self.sorts.get(&sort) {
            return Ok(position);
        }
        let entry = if sort.index() < self.base.sorts {
            Entry::Shared(sort)
        } else {
            let mut decl = self.logic.sort_decl(sort).clone();
            self.sort_parts(&mut decl)?;
            Entry::Own(decl)
        };
        Ok(*self.sorts.entry(sort).or_insert(Sort(push(&mut self.fragment.sorts, entry))))
    }

    fn var(&mut self, var: Var) -> Result<Var> {
        if let Some(&position) = self.vars.get(&var) {
            return Ok(position);
        }
        let entry = if var.index() < self.base.vars {
            Entry::Shared(var)
        } else {
            let decl = &self.logic.vars()[var.index()];
            Entry::Own((decl.name.clone(), self.sort(decl.sort)?))
        };
        Ok(*self.vars.entry(var).or_insert(Var(push(&mut self.fragment.vars, entry))))
    }

    fn definition(&mut self, def: Def) -> Result<Def> {
        Ok(def)
    }

    fn term(&mut self, term: Term) -> Result<Term> {
        if let Some(&position) = self.terms.get(&term) {
            return Ok(position);
        }
        let entry = if (self.is_shared)(term) {
            Entry::Shared(term)
        } else {
            let mut node = node_of(self.logic, term);
            self.node(&mut node)?;
            Entry::Own(node)
        };
        Ok(*self.terms.entry(term).or_insert(Term(push(&mut self.fragment.terms, entry))))
    }
}
