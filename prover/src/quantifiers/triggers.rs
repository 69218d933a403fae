//! Chooses the triggers of a quantifier: the user's, or else its smallest applications.

use super::patterns::{Pattern, is_arithmetic};
use crate::search::{Id, Solver, Symbol};
use picert_checker::{Literal, Logic, Op, Term, Var};
use rustc_hash::FxHashMap;

/// An application in the body that mentions bound variables.
#[derive(Clone, Copy)]
struct Piece {
    term: Term,
    /// One bit for each variable of the quantifier that it mentions.
    covers: u64,
    /// It has a variable under arithmetic, or one of an inner quantifier.
    awkward: bool,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Plain,
    /// A call that gets unfolded, so the same formula may well occur without it.
    Abbreviation,
    /// An abbreviation with no lookup in it, such as a range check, which says little about relevance.
    Guard,
}

#[derive(Default)]
struct Survey {
    /// The quantifier's variables, then those of inner binders.
    vars: Vec<Var>,
    own: usize,
    /// Every usable application.
    all: Vec<Term>,
    /// Those with no plainer one inside that covers as much.
    minimal: Vec<Piece>,
    visited: FxHashMap<Term, Shape>,
}

/// What a subterm offers to the terms around it.
#[derive(Clone, Copy, Default)]
struct Shape {
    /// It has a connective or `if` over bound variables, and so cannot be matched.
    logical: bool,
    awkward: bool,
    /// It has a piece that covers all its variables.
    covered: bool,
    /// It has an application that is more than arithmetic.
    looks_up: bool,
}

const MAX_SURVEY: usize = 2000;
const MAX_TRIGGERS: usize = 12;
const MAX_COVERS: usize = 4;
/// How deep the body is split into conjuncts.
const MAX_SPLITS: usize = 5;

impl Solver<'_> {
    pub(super) fn has_user_triggers(&self, quantifier: Id) -> bool {
        self.problem
            .triggers
            .get(&self.op(quantifier).binders()[0])
            .is_some_and(|triggers| !triggers.is_empty())
    }

    /// Compiles the triggers of new quantifiers. Says whether they brought in new ground terms.
    pub(super) fn prepare_triggers(&mut self, quantifiers: &[Id]) -> bool {
        let mut progress = false;
        for &quantifier in quantifiers {
            if self.quantifiers.patterns.contains_key(&quantifier) {
                continue;
            }
            let patterns = self.user_patterns(quantifier).unwrap_or_else(|| self.infer_patterns(quantifier));
            self.generation = self.nodes[quantifier].generation;
            for ground in patterns.iter().flat_map(Pattern::ground_terms) {
                // A plain variable that occurs nowhere else cannot be part of a match.
                if !matches!(self.logic.op(ground), Op::Var(_) | Op::Int(_)) {
                    let node = self.intern(ground);
                    progress |= !self.nodes[node].relevant;
                    self.offer(node, &[quantifier]);
                }
            }
            self.quantifiers.patterns.insert(quantifier, patterns.into());
        }
        progress
    }

    /// The terms of each of the user's triggers, and the variables that are bound there.
    fn user_triggers(&self, quantifier: Id) -> Vec<(Vec<Term>, Vec<Var>)> {
        let (own, logic) = (self.op(quantifier).binders(), &*self.logic);
        let body = logic.args(self.nodes[quantifier].term)[0];
        let resolve = |trigger: &Vec<Vec<usize>>| {
            let mut vars = own.to_vec();
            let follow = |path: &Vec<usize>| {
                path.iter().try_fold(body, |term, &position| {
                    vars.extend(logic.op(term).binders());
                    logic.args(term).get(position).copied()
                })
            };
            Some((trigger.iter().map(follow).collect::<Option<_>>()?, vars))
        };
        self.problem.triggers.get(&own[0]).into_iter().flatten().filter_map(resolve).collect()
    }

    fn binds_all(&self, quantifier: Id, pattern: &Pattern) -> bool {
        pattern.binds[..self.op(quantifier).binders().len()].iter().all(|&binds| binds)
    }

    fn user_patterns(&self, quantifier: Id) -> Option<Vec<Pattern>> {
        let triggers = self.user_triggers(quantifier);
        let patterns =
            triggers.iter().filter_map(|(terms, vars)| Pattern::compile(self.logic, terms, vars, 0));
        let patterns: Vec<Pattern> = patterns.filter(|pattern| self.binds_all(quantifier, pattern)).collect();
        (!patterns.is_empty()).then_some(patterns)
    }

    /// Single terms of triggers that have several, with equations of the body for the other
    /// variables. They make the terms that the whole trigger would wait for, and so tend to loop.
    pub(super) fn partial_patterns(&mut self, quantifier: Id) -> Vec<Pattern> {
        let patterns =
            self.quantifiers.patterns[&quantifier].iter().filter(|pattern| pattern.terms.len() > 1);
        let triggers: Vec<_> =
            patterns.map(|pattern| (pattern.terms.clone(), pattern.vars.clone())).collect();
        let mut differences = vec![];
        if !triggers.is_empty() {
            for comparison in self.comparisons(quantifier) {
                if let (Op::Eq, &[left, right]) = (self.logic.op(comparison), self.logic.args(comparison)) {
                    differences.extend(self.logic.term(Op::Sub, &[left, right]));
                }
            }
        }
        let singles = triggers.iter().flat_map(|(terms, vars)| terms.iter().map(move |&term| (term, vars)));
        let mut patterns: Vec<Pattern> =
            singles.filter_map(|(term, vars)| Pattern::compile(self.logic, &[term], vars, 1)).collect();
        patterns.iter_mut().for_each(|pattern| pattern.solve_equations(self.logic, &differences));
        patterns.retain(|pattern| self.binds_all(quantifier, pattern));
        patterns
    }

    fn infer_patterns(&mut self, quantifier: Id) -> Vec<Pattern> {
        let vars = self.op(quantifier).binders().to_vec();
        if vars.len() >= 64 {
            return vec![];
        }
        let mut survey = Survey { own: vars.len(), vars, ..Survey::default() };
        self.survey(self.logic.args(self.nodes[quantifier].term)[0], &mut survey);
        self.work += 10 * survey.visited.len() as u64;
        let (mut needs, body) = (vec![], self.logic.args(self.nodes[quantifier].term)[0]);
        let claim = self.logic.literal(body);
        survey.conjuncts(
            self.logic,
            if matches!(self.op(quantifier), Op::Forall(_)) { claim } else { !claim },
            0,
            MAX_SPLITS,
            &mut needs,
        );
        needs.into_iter().take(MAX_COVERS).flat_map(|needed| survey.patterns(self.logic, needed)).collect()
    }

    fn survey(&mut self, term: Term, survey: &mut Survey) -> Shape {
        let covers = survey.mask(self.logic, term);
        let inner = survey.vars[survey.own..].iter().any(|&var| self.logic.mentions(term, var));
        if (covers == 0 && !inner) || matches!(self.logic.op(term), Op::Var(_)) {
            return Shape::default();
        }
        if let Some(&shape) = survey.visited.get(&term) {
            return shape;
        }
        let unusable = Shape { logical: true, ..Shape::default() };
        if survey.visited.len() >= MAX_SURVEY {
            return unusable;
        }
        survey.visited.insert(term, unusable);
        let op = self.logic.op(term).clone();
        survey.vars.extend(op.binders());
        let mut shape = Shape { awkward: inner || is_arithmetic(&op), ..Shape::default() };
        for arg in self.logic.args(term).to_vec() {
            let part = self.survey(arg, survey);
            shape.logical |= part.logical;
            shape.awkward |= part.awkward;
            shape.looks_up |= part.looks_up;
            shape.covered |= part.covered && survey.mask(self.logic, arg) == covers;
        }
        let mut role = Role::Plain;
        if let Op::Call(def) = op
            && self.is_transparent(def)
            && let Ok(body) = self.logic.unfold(term)
        {
            role = if self.survey(body, survey).looks_up { Role::Abbreviation } else { Role::Guard };
        }
        use Op::{
            Add, And, Cons, Div, Eq, Exists, Forall, Implies, Ite, Lambda, Le, Lt, Make, Mod, Mul, Neg, Not,
            Or, Sub,
        };
        match op {
            Not | And | Or | Implies | Eq | Ite | Le | Lt | Forall(_) | Exists(_) | Lambda(_) => {
                shape.logical = true
            }
            Add | Sub | Mul | Neg => {}
            _ if shape.logical || covers == 0 => {}
            _ => {
                survey.all.push(term);
                // Constructors and divisions are often absent where the terms around them are not.
                let weak = matches!(op, Op::Some | Make(_) | Cons | Div | Mod);
                if !shape.covered {
                    survey.minimal.push(Piece { term, covers, awkward: shape.awkward, role });
                }
                shape.covered |= !weak && role == Role::Plain && !shape.awkward;
                shape.looks_up |= !weak && role != Role::Guard;
            }
        }
        survey.visited.insert(term, shape);
        shape
    }
}

impl Survey {
    /// One bit for each variable of the quantifier that the term mentions.
    fn mask(&self, logic: &Logic, term: Term) -> u64 {
        (0..self.own).filter(|&at| logic.mentions(term, self.vars[at])).fold(0, |mask, at| mask | 1 << at)
    }

    /// Collects the different sets of variables that the conjuncts need, with those of their premises.
    fn conjuncts(&self, logic: &Logic, claim: Literal, premises: u64, depth: usize, needs: &mut Vec<u64>) {
        let (term, positive) = (claim.term(), claim.is_positive());
        match (logic.op(term), positive, depth.checked_sub(1)) {
            (Op::And, true, Some(depth)) | (Op::Or, false, Some(depth)) => {
                for part in logic.args(term).iter().map(|&arg| logic.literal(arg)) {
                    self.conjuncts(logic, if positive { part } else { !part }, premises, depth, needs);
                }
            }
            (Op::Implies, true, Some(depth)) => {
                let premises = premises | self.mask(logic, logic.args(term)[0]);
                self.conjuncts(logic, logic.literal(logic.args(term)[1]), premises, depth, needs);
            }
            _ => {
                let needed = premises | self.mask(logic, term);
                needs.extend(Some(needed).filter(|needed| !needs.contains(needed)));
            }
        }
    }

    /// Triggers that bind exactly these variables.
    fn patterns(&self, logic: &Logic, everything: u64) -> Vec<Pattern> {
        if everything == 0 {
            return Pattern::compile(logic, &[], &self.vars, 0).into_iter().collect();
        }

        let mut pieces = self.minimal.clone();
        pieces.retain(|piece| piece.covers & !everything == 0);
        pieces.sort_by_key(|piece| (piece.role, piece.awkward, std::cmp::Reverse(piece.covers.count_ones())));
        let (whole, partial): (Vec<Piece>, Vec<Piece>) =
            pieces.iter().partition(|piece| piece.covers == everything);
        let mut triggers: Vec<Vec<Piece>> =
            whole.iter().take(MAX_TRIGGERS).map(|&piece| vec![piece]).collect();
        if whole.iter().all(|piece| piece.awkward || piece.role != Role::Plain) {
            triggers.extend(covers(logic, &partial, everything));
        }
        let has_guard = |trigger: &[Piece]| trigger.iter().any(|piece| piece.role == Role::Guard);
        let can_do_without = !triggers.iter().all(|trigger| has_guard(trigger));
        let cost = |trigger: &[Piece]| {
            let loops =
                |piece: &Piece| self.all.iter().any(|&other| feeds(logic, piece.term, other, &self.vars));
            let awkward = trigger.iter().any(|piece| piece.awkward);
            u32::from(awkward)
                + u32::from(trigger.iter().all(loops))
                + 2 * u32::from(can_do_without && has_guard(trigger))
        };
        let compile = |trigger: &Vec<Piece>| {
            let terms: Vec<Term> = trigger.iter().map(|piece| piece.term).collect();
            let binds_all =
                |pattern: &Pattern| (0..self.own).all(|var| pattern.binds[var] || everything >> var & 1 == 0);
            Pattern::compile(logic, &terms, &self.vars, cost(trigger)).filter(binds_all)
        };
        triggers.iter().filter_map(compile).collect()
    }
}

/// A few sets of pieces that mention all variables between them.
fn covers(logic: &Logic, pieces: &[Piece], everything: u64) -> Vec<Vec<Piece>> {
    let mut found: Vec<Vec<Piece>> = vec![];
    for &seed in pieces {
        if found.len() == MAX_COVERS || found.iter().flatten().any(|piece| piece.term == seed.term) {
            continue;
        }
        let (mut cover, mut covered) = (vec![seed], seed.covers);
        // Pieces like the seed come first: `m[u]` goes with `m[v]`.
        let appeal = |piece: &Piece, covered: u64| {
            (
                std::cmp::Reverse(piece.role),
                !piece.awkward,
                (piece.covers & !covered).count_ones(),
                head(logic, piece.term) == head(logic, seed.term),
            )
        };
        while let Some(&next) = pieces
            .iter()
            .rev()
            .filter(|piece| piece.covers & !covered != 0)
            .max_by_key(|piece| appeal(piece, covered))
        {
            cover.push(next);
            covered |= next.covers;
        }
        // A seed that the others make needless would only narrow the trigger.
        if covered == everything && cover[1..].iter().fold(0, |rest, piece| rest | piece.covers) != everything
        {
            found.push(cover);
        }
    }
    found
}

/// The map or function that a term looks into.
fn head(logic: &Logic, mut term: Term) -> (Symbol, Option<Term>) {
    while matches!(logic.op(term), Op::Get | Op::Field(_) | Op::The) {
        term = logic.args(term)[0];
    }
    (Symbol::of(logic, term), logic.args(term).is_empty().then_some(term))
}

/// Whether `other` matches the pattern with some variable standing for a larger term.
fn feeds(logic: &Logic, pattern: Term, other: Term, vars: &[Var]) -> bool {
    let (mut pending, mut grows) = (vec![(pattern, other)], false);
    while let Some((pattern, other)) = pending.pop() {
        let is_open = |term: Term| vars.iter().any(|&var| logic.mentions(term, var));
        if pattern == other {
            continue;
        } else if matches!(logic.op(pattern), Op::Var(var) if vars.contains(var)) {
            grows |= !logic.args(other).is_empty() && is_open(other);
        } else if is_arithmetic(logic.op(pattern)) && is_open(pattern) {
            grows |= is_open(other);
        } else if logic.op(pattern) == logic.op(other) && is_open(pattern) {
            pending.extend(logic.args(pattern).iter().copied().zip(logic.args(other).iter().copied()));
        } else {
            return false;
        }
    }
    grows
}
