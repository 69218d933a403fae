//! Well-sorted terms, each stored once. A `Term` that `Logic` returns has passed its checks.

mod definitions;
mod load;
mod sorts;
mod substitute;

pub(crate) use sorts::{check_name, check_names};

use crate::error::lookup;
use crate::*;
use hashbrown::{DefaultHashBuilder, HashMap, HashSet, HashTable};
use num_bigint::BigInt;
use std::hash::BuildHasher;
use std::ops::Range;

/// Bounds every recursion over terms and sorts.
pub const MAX_DEPTH: u32 = 1000;
/// Bounds numerals, and the coefficients of products.
pub(crate) const MAX_BITS: u64 = 1 << 16;
/// Bounds the memory of all terms and side conditions, in units of about four bytes.
const MAX_WEIGHT: usize = 1 << 28;
/// Looking at so many variables is one unit of work.
const VARS_PER_WORK: usize = 2;

#[derive(Clone, Debug)]
struct Entry {
    op: Op,
    /// Its part of `all_args`.
    args: Range<u32>,
    /// Its part of `all_free_vars`, which is sorted and has no repeats.
    free: Range<u32>,
    sort: Sort,
    depth: u32,
    /// Written out as a tree; saturates.
    size: u32,
    literal: Literal,
    /// One bit for each kind of variable that is free in it.
    kinds: u8,
}

/// Adds the items and says where they are. `MAX_WEIGHT` keeps the positions small.
fn append<T: Copy>(all: &mut Vec<T>, items: &[T]) -> Range<u32> {
    let start = all.len() as u32;
    all.extend_from_slice(items);
    start..all.len() as u32
}

fn kind_bits(kinds: impl Iterator<Item = Kind>) -> u8 {
    kinds.fold(0, |bits, kind| bits | 1 << kind as u8)
}

fn part<'a, T>(all: &'a [T], range: &Range<u32>) -> &'a [T] {
    &all[range.start as usize..range.end as usize]
}

/// Accessors such as `op` expect a number that this `Logic` issued or has `known`.
#[derive(Clone, Debug)]
pub struct Logic {
    sorts: Vec<SortDecl>,
    /// The size of each sort written out in full.
    sort_sizes: Vec<u32>,
    sort_numbers: HashMap<SortDecl, Sort>,
    vars: Vec<VarDecl>,
    definitions: Vec<Definition>,
    terms: Vec<Entry>,
    all_args: Vec<Term>,
    all_free_vars: Vec<Var>,
    /// Each term with the hash of its operator and arguments.
    term_numbers: HashTable<(u64, Term)>,
    /// Seeded at random, so that a file cannot be written to make its terms collide.
    hasher: DefaultHashBuilder,
    /// The calls that were unfolded, with their bodies. Most obligations unfold the same ones.
    unfolded: HashMap<Term, Term>,
    weight: usize,
    /// The work that is left. Only `check` limits it.
    pub(crate) budget: u64,
}

/// The lengths of the tables at some moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub sorts: usize,
    pub vars: usize,
    pub terms: usize,
    /// The memory that is counted against the limit, in units of about four bytes.
    pub weight: usize,
}

impl Default for Logic {
    fn default() -> Logic {
        let mut logic = Logic {
            sorts: vec![SortDecl::Bool, SortDecl::Int],
            sort_sizes: vec![1, 1],
            sort_numbers: [(SortDecl::Bool, Sort::BOOL), (SortDecl::Int, Sort::INT)].into(),
            vars: vec![],
            definitions: vec![],
            terms: vec![],
            all_args: vec![],
            all_free_vars: vec![],
            term_numbers: HashTable::new(),
            hasher: DefaultHashBuilder::default(),
            unfolded: HashMap::new(),
            weight: 0,
            budget: u64::MAX,
        };
        for value in [false, true] {
            logic.term(Op::Bool(value), &[]).expect("truth values are well-sorted");
        }
        logic
    }
}

impl Logic {
    pub fn sorts(&self) -> &[SortDecl] {
        &self.sorts
    }

    pub fn vars(&self) -> &[VarDecl] {
        &self.vars
    }

    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    pub fn op(&self, term: Term) -> &Op {
        &self.terms[term.index()].op
    }

    pub fn args(&self, term: Term) -> &[Term] {
        part(&self.all_args, &self.terms[term.index()].args)
    }

    pub fn sort_of(&self, term: Term) -> Sort {
        self.terms[term.index()].sort
    }

    /// How many operators the term has when written out, up to `u32::MAX`. The sorts that are
    /// written with it count too, and so does every 64th bit of a numeral.
    pub fn size(&self, term: Term) -> u32 {
        self.terms[term.index()].size
    }

    /// Sorted. Constants inside the bodies of called definitions are not listed.
    pub fn free_vars(&self, term: Term) -> &[Var] {
        part(&self.all_free_vars, &self.terms[term.index()].free)
    }

    pub fn mentions(&self, term: Term, var: Var) -> bool {
        self.free_vars(term).binary_search(&var).is_ok()
    }

    pub fn kind(&self, var: Var) -> Kind {
        self.vars[var.index()].kind
    }

    pub fn vars_of_kind(&self, kind: Kind) -> Vec<Var> {
        (0..self.vars.len() as u32).map(Var).filter(|&var| self.kind(var) == kind).collect()
    }

    /// Checks a number that a certificate supplied.
    pub fn known(&self, term: Term) -> Result<Term> {
        lookup(&self.terms, term.0, "term").map(|_| term)
    }

    /// Checks that the term has the sort, and that its free variables are constants or of `kinds`.
    pub fn expect(&self, term: Term, sort: Sort, kinds: &[Kind]) -> Result<()> {
        require!(self.sort_of(self.known(term)?) == sort, Sort, "term {} has the wrong sort", term.0);
        if self.terms[term.index()].kinds & !kind_bits(kinds.iter().copied().chain([Kind::Constant])) == 0 {
            return Ok(());
        }
        for var in self.free_vars(term) {
            let VarDecl { name, kind, .. } = &self.vars[var.index()];
            let allowed = *kind == Kind::Constant || kinds.contains(kind);
            require!(allowed, Scope, "the {kind:?} variable `{name}` may not stand here");
        }
        Ok(())
    }

    /// Checks that the variables are of the kind, and that none stands twice.
    pub fn expect_distinct(&self, vars: &[Var], kind: Kind) -> Result<()> {
        let mut seen = HashSet::new();
        for var in vars {
            let decl = lookup(&self.vars, var.0, "variable")?;
            require!(decl.kind == kind, Scope, "`{}` is not a {kind:?} variable", decl.name);
            require!(seen.insert(var), Scope, "`{}` is listed twice", decl.name);
        }
        Ok(())
    }

    /// A `State` variable gets its `Next` at once; `next_of` finds it.
    pub fn add_var(&mut self, name: &str, sort: Sort, kind: Kind) -> Result<Var> {
        lookup(&self.sorts, sort.0, "sort")?;
        sorts::check_name(name)?;
        require!(kind != Kind::Next, Scope, "`{name}'` does not follow its state variable");
        let var = Var(self.vars.len() as u32);
        self.vars.push(VarDecl { name: name.into(), sort, kind });
        if kind == Kind::State {
            self.vars.push(VarDecl { name: name.into(), sort, kind: Kind::Next });
        }
        Ok(var)
    }

    pub fn next_of(&self, state_var: Var) -> Var {
        Var(state_var.0 + 1)
    }

    /// Shared terms let a few bytes ask for exponential work, so work is counted.
    pub(crate) fn spend(&mut self, work: usize) -> Result<()> {
        require!(work as u64 <= self.budget, Limit, "checking takes too much work for a file of this size");
        self.budget -= work as u64;
        Ok(())
    }

    /// Pays for going through a list of variables that is not written out in the file.
    pub(crate) fn spend_on_vars(&mut self, count: usize) -> Result<()> {
        self.spend(count.div_ceil(VARS_PER_WORK))
    }

    /// Counts memory that stays in use.
    pub(crate) fn hold(&mut self, weight: usize) -> Result<()> {
        self.weight += weight;
        require!(self.weight <= MAX_WEIGHT, Limit, "the terms take too much memory");
        self.spend(weight)
    }

    /// The only way to make a term.
    pub fn term(&mut self, op: Op, args: &[Term]) -> Result<Term> {
        let bits = if let Op::Int(value) = &op { value.bits() } else { 0 };
        require!(bits <= MAX_BITS, Limit, "a numeral has more than {MAX_BITS} bits");
        let payload = op.binders().len() + bits as usize / 32;
        self.spend(16 + args.len() + payload)?;
        let hash = self.hasher.hash_one((&op, args));
        let same = |&(_, term): &(u64, Term)| self.args(term) == args && *self.op(term) == op;
        if let Some(&(_, term)) = self.term_numbers.find(hash, same) {
            return Ok(term);
        }
        let (mut depth, mut size, weight) = (1, 1 + bits as u32 / 64, self.weight);
        for arg in args {
            let entry = lookup(&self.terms, arg.0, "term")?;
            depth = depth.max(entry.depth + 1);
            size = size.saturating_add(entry.size);
            self.hold(entry.free.len())?;
        }
        require!(depth <= MAX_DEPTH, Limit, "a term is nested deeper than {MAX_DEPTH}");
        let sort = self.infer_sort(&op, args)?;
        let empty = matches!(op, Op::None(_) | Op::Nil(_)).then_some(sort);
        let written = op.binders().iter().map(|&var| self.var_sort(var)).chain(empty);
        let size = written.fold(size, |size, sort| size.saturating_add(self.sort_size(sort)));
        let free = self.gather_free_vars(&op, args);
        // The arguments' variables took room only while they were merged.
        self.weight = weight + free.len();
        self.hold(32 + args.len() + payload)?;
        let term = Term(self.terms.len() as u32);
        let kinds = kind_bits(free.iter().map(|&var| self.kind(var)));
        let literal = if op == Op::Not { !self.literal(args[0]) } else { Literal(2 * term.0) };
        let (args, free) = (append(&mut self.all_args, args), append(&mut self.all_free_vars, &free));
        self.term_numbers.insert_unique(hash, (hash, term), |slot| slot.0);
        self.terms.push(Entry { op, args, free, sort, depth, size, literal, kinds });
        Ok(term)
    }

    fn gather_free_vars(&self, op: &Op, args: &[Term]) -> Vec<Var> {
        if let Op::Var(var) = op {
            return vec![*var];
        }
        let mut free = Vec::with_capacity(args.iter().map(|&arg| self.free_vars(arg).len()).sum());
        args.iter().for_each(|&arg| free.extend_from_slice(self.free_vars(arg)));
        free.sort();
        free.dedup();
        let mut bound = op.binders().to_vec();
        bound.sort();
        free.retain(|var| bound.binary_search(var).is_err());
        free
    }

    pub fn var(&mut self, var: Var) -> Result<Term> {
        self.term(Op::Var(var), &[])
    }

    pub fn var_terms(&mut self, vars: &[Var]) -> Result<Vec<Term>> {
        vars.iter().map(|&var| self.var(var)).collect()
    }

    pub fn int(&mut self, value: impl Into<BigInt>) -> Result<Term> {
        self.term(Op::Int(value.into()), &[])
    }

    pub fn not(&mut self, formula: Term) -> Result<Term> {
        self.term(Op::Not, &[formula])
    }

    pub fn eq(&mut self, left: Term, right: Term) -> Result<Term> {
        self.term(Op::Eq, &[left, right])
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Result<Term> {
        self.term(Op::Implies, &[premise, conclusion])
    }

    /// `true` for no formula, and the formula itself for one. Nothing is simplified.
    pub fn and(&mut self, formulas: &[Term]) -> Result<Term> {
        match formulas {
            [] => Ok(Term::TRUE),
            [only] => Ok(*only),
            _ => self.term(Op::And, formulas),
        }
    }

    /// `false` for no formula, and the formula itself for one.
    pub fn or(&mut self, formulas: &[Term]) -> Result<Term> {
        match formulas {
            [] => Ok(Term::FALSE),
            [only] => Ok(*only),
            _ => self.term(Op::Or, formulas),
        }
    }

    /// The body itself if there are no variables.
    pub fn forall(&mut self, vars: &[Var], body: Term) -> Result<Term> {
        if vars.is_empty() { Ok(body) } else { self.term(Op::Forall(vars.to_vec()), &[body]) }
    }

    /// The body itself if there are no variables.
    pub fn exists(&mut self, vars: &[Var], body: Term) -> Result<Term> {
        if vars.is_empty() { Ok(body) } else { self.term(Op::Exists(vars.to_vec()), &[body]) }
    }

    /// The formula as a literal, with its leading negations folded into the sign.
    pub fn literal(&self, formula: Term) -> Literal {
        self.terms[formula.index()].literal
    }

    pub fn mark(&self) -> Mark {
        let (sorts, vars, terms) = (self.sorts.len(), self.vars.len(), self.terms.len());
        Mark { sorts, vars, terms, weight: self.weight }
    }

    /// Forgets the sorts, variables and terms made since the mark. The checker never does.
    pub fn truncate(&mut self, mark: Mark) {
        for term in (mark.terms as u32..self.terms.len() as u32).map(Term) {
            let hash = self.hasher.hash_one((self.op(term), self.args(term)));
            self.term_numbers.find_entry(hash, |slot| slot.1 == term).expect("each term is listed").remove();
        }
        if let Some(first) = self.terms.drain(mark.terms..).next() {
            self.all_args.truncate(first.args.start as usize);
            self.all_free_vars.truncate(first.free.start as usize);
            self.unfolded.retain(|call, body| call.index() < mark.terms && body.index() < mark.terms);
        }
        for decl in self.sorts.drain(mark.sorts..) {
            self.sort_numbers.remove(&decl);
        }
        self.sort_sizes.truncate(mark.sorts);
        self.vars.truncate(mark.vars);
        self.weight = mark.weight;
    }
}
