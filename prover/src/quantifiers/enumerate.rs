//! Instances without a trigger: values that the body compares a variable with, then old terms.

use super::{Binding, Candidate, Round};
use crate::search::{FALSE, Id, Ids, Kind, Solver, TRUE};
use crate::structures::linear::Linear;
use picert_checker::{Op, Sort, SortDecl, Term, Var};
use rustc_hash::FxHashSet;

const MAX_TUPLES: usize = 400;
const MAX_POOL: usize = 40;
/// Limits on made-up values: how many old terms each part may be, and how deep they nest.
const MAX_PARTS: usize = 4;
const MAX_NESTING: usize = 3;
const MAX_COMPARISONS: usize = 8;
/// The most instances of one quantifier that one round keeps, of each of the two kinds.
const KEPT: usize = 4;

struct Enumeration {
    quantifier: Id,
    vars: Vec<Var>,
    /// The equations and inequalities of the body that mention no variable of an inner binder.
    comparisons: Vec<Term>,
    pools: Vec<Vec<Id>>,
    /// The most values to try for each variable.
    width: usize,
    cost: u32,
    tried: usize,
}

impl Solver<'_> {
    pub(super) fn enumerate(&mut self, quantifier: Id, cost: u32, round: &mut Round) {
        self.generation = self.nodes[quantifier].generation + cost;
        if self.generation > self.limits.generation || self.exhausted() {
            return;
        }
        let vars = self.op(quantifier).binders().to_vec();
        let pools = vars.iter().map(|&var| self.pool(self.logic.var_sort(var), MAX_NESTING, round)).collect();
        let comparisons = self.comparisons(quantifier);
        let fits =
            |width: &usize| width.checked_pow(vars.len() as u32).is_some_and(|tuples| tuples <= MAX_TUPLES);
        let width = (2..=MAX_POOL).rev().find(fits).unwrap_or(2);
        let first = round.candidates.len();
        let mut enumeration = Enumeration { quantifier, vars, comparisons, pools, width, cost, tried: 0 };
        self.extend_tuple(&mut vec![], &mut enumeration, round);
        let mut found = round.candidates.split_off(first);
        round.known.retain(|_, position| position.is_none_or(|position| position < first));
        found.sort_by_key(|candidate| candidate.generation);
        let (broken, others): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|candidate| candidate.holds == Some(false));
        let open = others.into_iter().filter(|candidate| candidate.holds.is_none());
        round.candidates.extend(broken.into_iter().take(KEPT).chain(open.take(KEPT)));
    }

    pub(super) fn comparisons(&mut self, quantifier: Id) -> Vec<Term> {
        let vars = self.op(quantifier).binders().to_vec();
        let (mut pending, mut seen, mut found) =
            (self.logic.args(self.nodes[quantifier].term).to_vec(), FxHashSet::default(), vec![]);
        let mut inner: Vec<Var> = vec![];
        while let Some(term) = pending.pop().filter(|_| seen.len() < 500) {
            if !vars.iter().any(|&var| self.logic.mentions(term, var)) || !seen.insert(term) {
                continue;
            }
            inner.extend(self.logic.op(term).binders());
            pending.extend(self.logic.args(term).iter().rev());
            match self.logic.op(term).clone() {
                Op::Eq | Op::Le | Op::Lt if !inner.iter().any(|&var| self.logic.mentions(term, var)) => {
                    found.push(term)
                }
                Op::Call(def) if self.is_transparent(def) => pending.extend(self.logic.unfold(term)),
                _ => {}
            }
        }
        self.work += 8 * seen.len() as u64;
        found.sort_by_key(|&term| *self.logic.op(term) != Op::Eq);
        found
    }

    /// Terms of the sort with different values, oldest first, then some made up.
    fn pool(&mut self, sort: Sort, depth: usize, round: &Round) -> Vec<Id> {
        let mut pool = vec![];
        if !matches!(self.logic.sort_decl(sort), SortDecl::Bool | SortDecl::Enum(..)) {
            self.work += self.relevant().len() as u64 / 2;
            pool.extend(self.relevant().iter().copied().filter(|&node| self.nodes[node].sort == sort));
            // A numeral would stand for another term only in this model.
            pool.sort_by_key(|&node| {
                let entry = &self.nodes[node];
                (entry.constructor, entry.generation, entry.kind != Kind::Leaf, node)
            });
            let mut keys = FxHashSet::default();
            pool.retain(|&node| keys.insert(round.model.key(node)));
            pool.truncate(MAX_POOL);
        }
        if let Some(depth) = depth.checked_sub(1) {
            pool.extend(self.constructions(sort, depth, round));
        }
        if pool.is_empty() && sort != Sort::INT {
            pool.extend(self.inhabitant(sort).and_then(|var| self.apply(Op::Var(var), &[])));
        }
        pool
    }

    /// A variable of the sort that no given mentions.
    pub(super) fn inhabitant(&mut self, sort: Sort) -> Option<Var> {
        let known = self.quantifiers.inhabitants.get(&sort).copied();
        let var = known.or_else(|| self.fresh_var("any", sort))?;
        Some(*self.quantifiers.inhabitants.entry(sort).or_insert(var))
    }

    /// Values of the sort that are built from old terms of its parts.
    fn constructions(&mut self, sort: Sort, depth: usize, round: &Round) -> Vec<Id> {
        let decl = self.logic.sort_decl(sort).clone();
        let mut parts =
            |sort: Sort| self.pool(sort, depth, round).into_iter().take(MAX_PARTS).collect::<Vec<Id>>();
        let built: Vec<(Op, Vec<Id>)> = match decl {
            SortDecl::Bool => return vec![FALSE, TRUE],
            SortDecl::Int => {
                let mut old = self.pool(sort, 0, round);
                old.retain(|&node| {
                    depth + 1 == MAX_NESTING
                        && !self.nodes[node].constructor
                        && self.nodes[node].kind != Kind::Polynomial
                });
                let Some(one) = self.apply(Op::Int(1.into()), &[]) else { return vec![] };
                let neighbours = old
                    .into_iter()
                    .take(MAX_PARTS)
                    .flat_map(|node| [Op::Add, Op::Sub].map(|op| (op, vec![node, one])));
                [(Op::Int(0.into()), vec![])].into_iter().chain(neighbours).collect()
            }
            SortDecl::Declared(_) => vec![],
            SortDecl::Enum(_, variants) => {
                (0..variants.len() as u32).map(|at| (Op::Variant(sort, at), vec![])).collect()
            }
            SortDecl::Option(content) => {
                let filled = parts(content).into_iter().map(|part| (Op::Some, vec![part]));
                [(Op::None(sort), vec![])].into_iter().chain(filled).collect()
            }
            SortDecl::List(element) => {
                let elements = parts(element);
                let Some(nil) = self.apply(Op::Nil(sort), &[]) else { return vec![] };
                [(Op::Nil(sort), vec![])]
                    .into_iter()
                    .chain(elements.into_iter().map(|part| (Op::Cons, vec![part, nil])))
                    .collect()
            }
            SortDecl::Record(_, fields) => {
                let tuples = fields.iter().fold(vec![vec![]], |tuples: Vec<Vec<Id>>, field| {
                    let values = parts(field.1);
                    let longer = tuples
                        .iter()
                        .flat_map(|tuple| values.iter().map(move |&value| [&tuple[..], &[value]].concat()));
                    longer.take(MAX_POOL).collect()
                });
                tuples.into_iter().map(|tuple| (Op::Make(sort), tuple)).collect()
            }
            SortDecl::Map(key, value) => {
                let (values, key) = (parts(value), self.inhabitant(key));
                let constant = |value: &Id| Some((Op::Lambda(key?), vec![*value]));
                values.iter().filter_map(constant).collect()
            }
        };
        built.into_iter().filter_map(|(op, args)| self.apply(op, &args)).collect()
    }

    /// The values at which a comparison of the next variable changes its truth.
    fn boundaries(&mut self, chosen: &[Option<Id>], enumeration: &Enumeration) -> Vec<Id> {
        let (position, vars) = (chosen.len(), &enumeration.vars);
        let (var, mut found) = (vars[position], vec![]);
        let is_ready = |term: &&Term| {
            self.logic.mentions(**term, var)
                && !vars[position + 1..].iter().any(|&later| self.logic.mentions(**term, later))
        };
        let ready: Vec<Term> =
            enumeration.comparisons.iter().filter(is_ready).take(MAX_COMPARISONS).copied().collect();
        for comparison in ready {
            let (left, right) = (self.logic.args(comparison)[0], self.logic.args(comparison)[1]);
            if let Ok(difference) = self.logic.term(Op::Sub, &[left, right]) {
                let offsets: &[i64] = match self.logic.op(comparison) {
                    Op::Le => &[0, 1],
                    Op::Lt => &[-1, 0],
                    _ => &[0, 1, -1],
                };
                for &offset in offsets {
                    found.extend(self.solve_for(
                        position,
                        vars,
                        chosen,
                        difference,
                        &Linear::constant(offset.into()),
                    ));
                }
                continue;
            }
            for (own, other) in [(left, right), (right, left)] {
                if *self.logic.op(own) == Op::Var(var) && !self.logic.mentions(other, var) {
                    let values: Vec<Id> = chosen.iter().flatten().copied().collect();
                    let value = self.logic.instantiate(other, &vars[..position], &self.terms(&values));
                    found.extend(value.map(|value| self.intern(value)));
                }
            }
        }
        found
    }

    fn extend_tuple(
        &mut self,
        chosen: &mut Vec<Option<Id>>,
        enumeration: &mut Enumeration,
        round: &mut Round,
    ) {
        let quantifier = enumeration.quantifier;
        if chosen.len() == enumeration.vars.len() {
            enumeration.tried += 1;
            let nodes: Ids = chosen.iter().flatten().copied().collect();
            let anchors: Ids = nodes.iter().copied().filter(|&node| self.nodes[node].relevant).collect();
            // A made-up term is as old as the newest that it is made from.
            let sources = nodes.iter().flat_map(|&node| self.nodes[node].args.iter()).chain(&anchors);
            let sources = sources.filter(|&&node| self.nodes[node].relevant).chain([&quantifier]);
            let newest = sources.map(|&node| self.nodes[node].generation).max().unwrap_or(0);
            // A term made up just now has no value in the simplex yet, but may follow from the model.
            let value = |&node: &Id| match self.nodes[node].relevant {
                true => self.value_of(node),
                false => self
                    .evaluate(self.nodes[node].term, &mut vec![], round.model)
                    .unwrap_or_else(|| self.value_of(node)),
            };
            let values = nodes.iter().map(value).collect();
            let bindings = nodes.into_iter().map(Binding::Node).collect();
            let candidate = Candidate {
                quantifier,
                bindings,
                anchors,
                generation: newest + enumeration.cost,
                holds: None,
            };
            return self.propose(candidate, values, round);
        }
        let mut options = self.boundaries(chosen, enumeration);
        options.extend(enumeration.pools[chosen.len()].iter().take(enumeration.width));
        for option in options {
            if enumeration.tried >= 4 * MAX_TUPLES || self.exhausted() {
                return;
            }
            chosen.push(Some(option));
            self.extend_tuple(chosen, enumeration, round);
            chosen.pop();
        }
    }
}
