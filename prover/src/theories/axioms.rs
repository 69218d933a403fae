//! Lemmas about single terms: definitions, division, `if`, witnesses and datatypes.

use super::Model;
use crate::search::{Id, Kind, Lit, Origin, Solver};
use picert_checker::{Def, Op, Sort, SortDecl, Step, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most pairs of compound arguments that are compared in one round.
const MAX_COMPARISONS: usize = 12;

impl Solver<'_> {
    /// Adds the axioms of an application that has become relevant for the first time.
    pub fn expand(&mut self, node: Id) {
        self.generation = self.nodes[node].generation;
        let (term, args) = (self.nodes[node].term, self.nodes[node].args.clone());
        let facts: &[&str] = match *self.op(node) {
            Op::Call(def) => {
                if self.unfolds_freely(def, &args) {
                    self.lemma(Step::Unfold(term), &[node]);
                }
                &[]
            }
            Op::Div | Op::Mod => match self.polynomial(args[1]) {
                divisor if !divisor.sum.is_empty() => {
                    &["div_mod", "mod_positive", "mod_negative", "div_zero"]
                }
                divisor if divisor.constant.is_positive() => &["div_mod", "mod_positive"],
                _ => &["div_mod", "mod_negative", "div_zero"],
            },
            Op::Put => {
                // Quantified facts about the old map usually matter at the written key.
                if let Some(old) = self.apply(Op::Get, &args[..2]) {
                    self.offer(old, &[node]);
                }
                &["get_put_same"]
            }
            Op::Make(_) => {
                for field in 0..args.len() as u32 {
                    if let Ok(selection) = self.logic.term(Op::Field(field), &[term]) {
                        self.lemma(Step::Unfold(selection), &[node]);
                    }
                }
                &[]
            }
            Op::Some => &["the_some"],
            Op::Cons => &["head_cons", "tail_cons"],
            Op::Len => &["len_nonneg", "len_zero"],
            Op::Nth => &["contains_nth"],
            Op::Remove => &["remove_absent", "contains_remove_same"],
            _ => &[],
        };
        for name in facts {
            self.fact(name, &self.terms(&args), &[node]);
        }
    }

    /// Whether unfolding is sure to end: there is no recursion, or it counts down from a known number.
    fn unfolds_freely(&mut self, def: Def, args: &[Id]) -> bool {
        if self.problem.opaque.contains(&def) {
            return false;
        }
        let Some(counter) = self.counter_of(def) else { return true };
        let mut factors =
            self.polynomial(args[counter]).sum.iter().flat_map(|entry| &self.arithmetic.factors[entry.0]);
        factors.all(|&factor| self.nodes[self.root(factor)].constructor)
    }

    /// Equates an `if` with the branch that its condition selects.
    pub fn take_branch(&mut self, node: Id, taken: bool) {
        self.generation = self.nodes[node].generation;
        let term = self.nodes[node].term;
        let branch = self.logic.args(term)[if taken { 1 } else { 2 }];
        let known = self.equality.branches.get(&(node, taken)).copied();
        let equation = known.or_else(|| {
            let equation = self.logic.eq(term, branch).ok()?;
            let (equation, condition) = (self.intern(equation), self.nodes[node].parts[0]);
            let clause = [if taken { !condition } else { condition }, Lit::new(equation, true)];
            self.add_clause(&clause, Origin::Branch(node, taken));
            self.equality.branches.insert((node, taken), equation);
            Some(equation)
        });
        if let Some(equation) = equation {
            self.mark(equation);
        }
    }

    pub fn fresh_var(&mut self, name: &str, sort: Sort) -> Option<Var> {
        self.logic.add_var(name, sort, picert_checker::Kind::Logical).ok()
    }

    /// Names what makes a universal formula or an equation of compound values false.
    pub fn witness(&mut self, node: Id, value: bool) {
        if value != matches!(self.op(node), Op::Exists(_))
            || std::mem::replace(&mut self.nodes[node].expanded, true)
        {
            return;
        }
        self.generation = self.nodes[node].generation;
        let (term, args) = (self.nodes[node].term, self.nodes[node].args.clone());
        if self.nodes[node].kind == Kind::Quantifier {
            let bound: Vec<_> =
                self.op(node).binders().iter().map(|var| self.logic.vars()[var.index()].clone()).collect();
            if let Some(vars) = bound.iter().map(|var| self.fresh_var(&var.name, var.sort)).collect() {
                self.lemma(Step::Skolemize(term, vars), &[node]);
            }
            return;
        }
        match *self.logic.sort_decl(self.nodes[args[0]].sort) {
            SortDecl::Map(key, _) => {
                if let Some(key) = self.fresh_var("key", key) {
                    self.lemma(Step::Extensionality(term, key), &[node]);
                }
            }
            SortDecl::Record(..) => self.compare_fields(node),
            _ => {}
        }
    }

    /// Records differ only if some field does.
    fn compare_fields(&mut self, equation: Id) {
        let mut made = vec![];
        for side in self.nodes[equation].args.clone() {
            if matches!(self.op(side), Op::Make(_)) {
                made.push(self.nodes[side].term);
            } else if let Ok(Some(clause)) =
                picert_checker::evidence::tautology(self.logic, &Step::Cases(self.nodes[side].term))
            {
                self.lemma(Step::Cases(self.nodes[side].term), &[equation]);
                made.push(self.logic.args(clause[0].term())[1]);
            }
        }
        if let [left, right] = made[..]
            && let Ok(same) = self.logic.eq(left, right)
        {
            let node = self.intern(same);
            self.nodes[node].expanded = true;
            self.lemma(Step::Congruence(same), &[equation]);
        }
    }

    /// Splits classes without a constructor into cases: all, or those that seem to need it.
    pub fn split_datatypes(&mut self, model: &Model, all: bool) -> bool {
        let mut exclusions: FxHashMap<Id, usize> = FxHashMap::default();
        for &(key, _) in &model.apart {
            *exclusions.entry(key).or_default() += 1;
        }
        let mut done = FxHashSet::default();
        let mut inspected = FxHashSet::default();
        for &node in self.relevant() {
            if self.nodes[node].constructor || matches!(self.op(node), Op::Make(_)) {
                done.insert(self.root(node));
            } else if matches!(self.op(node), Op::Head | Op::Tail) {
                inspected.insert(self.root(self.nodes[node].args[0]));
            }
        }
        let mut progress = false;
        for position in 0..self.relevant().len() {
            let node = self.relevant()[position];
            let (term, sort, root) = (self.nodes[node].term, self.nodes[node].sort, self.root(node));
            if all && matches!(self.op(node), Op::Cons | Op::Push | Op::Remove) {
                progress |= self.measure(node);
            }
            if sort == Sort::BOOL || sort == Sort::INT || !done.insert(root) {
                continue;
            }
            let excluded = exclusions.get(&root).copied().unwrap_or(0);
            self.generation = self.nodes[node].generation;
            progress |= match self.logic.sort_decl(sort) {
                SortDecl::Enum(_, variants) if all || excluded + 1 >= variants.len() => {
                    self.lemma(Step::Cases(term), &[node]).is_some()
                }
                SortDecl::Record(..) if all => self.lemma(Step::Cases(term), &[node]).is_some(),
                SortDecl::Option(_) if all || excluded > 0 => self.fact("option_cases", &[term], &[node]),
                SortDecl::List(_) if all || excluded > 0 || inspected.contains(&root) => {
                    // The tail is a list again, so this has to run out.
                    self.generation += if inspected.contains(&root) { 0 } else { 2 };
                    self.generation <= self.limits.generation && self.fact("list_cases", &[term], &[node])
                }
                _ => false,
            };
        }
        progress
    }

    /// Brings in the length of a list, which rules out that it contains itself.
    fn measure(&mut self, list: Id) -> bool {
        self.generation = self.nodes[list].generation;
        self.fact("len_nonneg", &[self.nodes[list].term], &[list])
    }

    /// Asks whether maps are equal when that is all that two applications differ in.
    pub fn compare_arguments(&mut self, model: &Model) -> bool {
        let mut groups: FxHashMap<_, Vec<Id>> = FxHashMap::default();
        let mut pairs = vec![];
        for &node in &model.applications {
            let entry = &self.nodes[node];
            let is_map = |arg: Id| matches!(self.logic.sort_decl(self.nodes[arg].sort), SortDecl::Map(..));
            let keyed = matches!(self.op(node), Op::Get | Op::Put);
            let compared = |position: usize| (!keyed || position == 1) && is_map(entry.args[position]);
            if !(0..entry.args.len()).any(compared) {
                continue;
            }
            let rest: Vec<Id> = (0..entry.args.len())
                .filter(|&at| !compared(at))
                .map(|at| model.key(entry.args[at]))
                .collect();
            let group = groups.entry((entry.symbol, rest)).or_default();
            for &other in group.iter().filter(|&&other| model.key(other) != model.key(node)) {
                let args =
                    self.nodes[other].args.iter().zip(&entry.args).map(|(&a, &b)| (a, b, [other, node]));
                pairs.extend(args.filter(|&(a, b, _)| {
                    model.key(a) != model.key(b) && !model.apart.contains(&(model.key(a), model.key(b)))
                }));
            }
            group.push(node);
        }
        self.work += pairs.len() as u64;
        let mut progress = false;
        for (a, b, anchors) in pairs.into_iter().take(MAX_COMPARISONS) {
            self.generation = self.nodes[a].generation.max(self.nodes[b].generation) + 1;
            if self.generation <= self.limits.generation
                && let Some(equation) = self.apply(Op::Eq, &[a, b])
            {
                self.offer(equation, &anchors);
                progress = true;
            }
        }
        progress
    }
}
