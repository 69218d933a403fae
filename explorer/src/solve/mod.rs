//! Finds values that satisfy formulas, by repairing the present values one variable at a time.
//!
//! The search is incomplete, but the evaluator has the last word on whatever it finds.

mod invert;
mod problem;

pub use problem::{Problem, inlined};

use crate::eval::{Evaluator, Value, product};
use fastrand::Rng;
use indexmap::IndexSet;
use invert::Move;
use num_bigint::BigInt;
use picert_checker::{Op, Sort, Term, Var};
use problem::may_read;
use rustc_hash::{FxHashMap, FxHashSet};

/// What an atom adds to a clause's distance from being true.
const UNDECIDED: u64 = 1;
const WRONG: u64 = 1 << 10;
/// Problems with at most this many assignments are enumerated.
const SMALL: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Satisfied,
    /// Nothing is false, but something has no known truth value.
    Undecided,
}

/// How many solutions to look for, and where.
pub struct Variety<'v> {
    /// Does not apply where the assignments are few enough to try them all.
    pub most: usize,
    pub work: u64,
    /// Unknowns whose values do not matter.
    pub idle: &'v [Var],
    /// Further values to try for some integers.
    pub landmarks: &'v FxHashMap<Var, Vec<BigInt>>,
}

struct Walk<'w, 'a> {
    eval: &'w mut Evaluator<'a>,
    problem: &'w Problem,
    rng: Rng,
    /// The first walk is orderly, so that it finds the plainest solution.
    orderly: bool,
    distances: Vec<u64>,
    /// Clauses that are often broken come to weigh more.
    weights: Vec<u64>,
    visited: FxHashSet<Vec<Value>>,
}

impl Problem {
    /// Starts from the evaluator's values and leaves a solution there, within about `work`.
    pub fn solve(&self, eval: &mut Evaluator, work: u64) -> Option<Fit> {
        let (start, limit) = (eval.of_all(&self.unknowns), eval.work + work + self.one_pass());
        let mut undecided = None;
        for seed in 0..24 {
            eval.set_all(&self.unknowns, &start);
            let mut walk = Walk::new(eval, self, seed);
            walk.scatter(seed as usize / 2);
            match walk.run(40 + 4 * self.clauses.len(), limit) {
                Some(Fit::Satisfied) => return Some(Fit::Satisfied),
                Some(Fit::Undecided) => _ = undecided.get_or_insert_with(|| eval.of_all(&self.unknowns)),
                None => {}
            }
            if eval.work > limit || self.unknowns.is_empty() || undecided.is_some() && seed >= 3 {
                break;
            }
        }
        eval.set_all(&self.unknowns, undecided.as_ref().unwrap_or(&start));
        undecided.and_then(|_| self.finish(eval, Fit::Undecided))
    }

    /// The work of mending each clause once, which any budget must allow.
    fn one_pass(&self) -> u64 {
        self.clauses.len() as u64 * (500 + 4 * self.unknowns.len() as u64)
    }

    /// Gives the unknowns their sorts' defaults.
    pub fn reset(&self, eval: &mut Evaluator) {
        for &var in &self.unknowns {
            let value = eval.default(eval.code.logic.var_sort(var));
            eval.set(var, value);
        }
    }

    /// Whether the formulas are certainly true of the evaluator's values.
    pub fn holds(&self, eval: &mut Evaluator) -> bool {
        self.formulas.iter().all(|&formula| eval.truth(formula) == Some(true))
    }

    /// Whether there is certainly no solution.
    pub fn is_impossible(&self, eval: &mut Evaluator) -> bool {
        let logic = &eval.code.logic;
        self.clauses.iter().map(|clause| clause.formula).chain([self.remainder]).any(|formula| {
            let vars: Vec<Var> =
                self.unknowns.iter().copied().filter(|&var| may_read(logic, formula, var)).collect();
            eval.attempt(|eval| eval.satisfiable(&vars, formula)) == Some(false)
        })
    }

    /// Values of the outputs that certainly satisfy the formulas, those nearest to the
    /// evaluator's values first.
    pub fn solutions(&self, eval: &mut Evaluator, variety: &Variety) -> Vec<Vec<Value>> {
        let &Variety { most, work, idle, landmarks } = variety;
        let (logic, limit) = (&eval.code.logic, eval.work + work);
        let (mut found, mut points) = (IndexSet::new(), IndexSet::new());
        let mut keep = |eval: &Evaluator, points: &mut IndexSet<Vec<Value>>| {
            points.insert(eval.of_all(&self.unknowns));
            found.insert(eval.of_all(&self.outputs));
            found.len() < most && points.len() < 4 * most
        };
        let mut wants_more = self.solve(eval, work) != Some(Fit::Satisfied) || keep(eval, &mut points);
        if let Some(assignments) = self.all_assignments(eval, idle) {
            for assignment in assignments {
                eval.set_all(&self.unknowns, &assignment);
                if Walk::new(eval, self, 0).run(0, limit) == Some(Fit::Satisfied) {
                    keep(eval, &mut points);
                }
            }
            wants_more = false;
        }
        let mut next = 0;
        while wants_more && let Some(origin) = points.get_index(next).cloned() {
            next += 1;
            let mut moves = vec![];
            for (&var, &value) in self.unknowns.iter().zip(&origin).filter(|(var, _)| !idle.contains(var)) {
                let mut others = eval.neighbours(logic.var_sort(var), value);
                let marked = landmarks.get(&var).into_iter().flatten().map(|number| eval.store.int(number));
                others.splice(others.len().min(2)..others.len().min(2), marked);
                moves.extend(others.into_iter().enumerate().map(|near| (near, var)));
            }
            moves.sort_by_key(|((rank, _), _)| *rank);
            for ((_, value), var) in moves {
                if !wants_more || eval.work > limit {
                    break;
                }
                eval.set_all(&self.unknowns, &origin);
                eval.set(var, value);
                let mut walk = Walk::new(eval, self, 0);
                walk.visited.insert(origin.clone());
                if walk.run(4, limit) == Some(Fit::Satisfied) {
                    wants_more = keep(eval, &mut points);
                }
            }
        }
        if let Some(origin) = points.first() {
            found.extend(self.extremes(eval, origin, idle, limit));
        }
        found.into_iter().collect()
    }

    /// The solutions in which one integer stands at a bound: pushed far out, it is pulled back there.
    fn extremes(&self, eval: &mut Evaluator, origin: &[Value], idle: &[Var], limit: u64) -> Vec<Vec<Value>> {
        let (logic, mut found) = (&eval.code.logic, vec![]);
        let integers =
            self.unknowns.iter().filter(|&&var| logic.var_sort(var) == Sort::INT && !idle.contains(&var));
        for (&var, sign) in integers.flat_map(|var| [(var, 1), (var, -1)]).take(8) {
            let far = eval.store.int(&(BigInt::from(sign) << 256));
            eval.set_all(&self.unknowns, origin);
            eval.set(var, far);
            let is_far = |eval: &Evaluator, &var: &Var| {
                logic.var_sort(var) == Sort::INT && eval.store.big(eval.of(var)).bits() > 200
            };
            if Walk::new(eval, self, 0).run(1, limit) == Some(Fit::Satisfied)
                && !self.unknowns.iter().any(|var| is_far(eval, var))
            {
                found.push(eval.of_all(&self.outputs));
            }
        }
        found
    }

    fn all_assignments(&self, eval: &mut Evaluator, idle: &[Var]) -> Option<Vec<Vec<Value>>> {
        let (mut choices, mut count) = (vec![], 1);
        for &var in &self.unknowns {
            let values = match idle.contains(&var) {
                true => [eval.of(var)].into(),
                false => eval.all_values(eval.code.logic.var_sort(var))?,
            };
            count = Some(count * values.len()).filter(|&count| count <= SMALL)?;
            choices.push(values);
        }
        Some(product(&choices))
    }

    /// Fills in the derived variables, and tries the formulas as they were given.
    fn finish(&self, eval: &mut Evaluator, fit: Fit) -> Option<Fit> {
        for &(var, term) in self.derived.iter().rev() {
            let value = eval.value(term)?;
            eval.set(var, value);
        }
        self.formulas.iter().all(|&formula| eval.truth(formula) != Some(false)).then_some(fit)
    }
}

/// How many atoms, roughly, keep the formula from having this truth value.
fn distance(eval: &mut Evaluator, formula: Term, truth: bool, depth: u32) -> u64 {
    let logic = &eval.code.logic;
    let (op, args) = (logic.op(formula), logic.args(formula));
    match op {
        Op::Not => distance(eval, args[0], !truth, depth),
        Op::And | Op::Or | Op::Implies if depth < 5 => {
            let (all_needed, mut total) = ((*op == Op::And) == truth, None);
            for (at, &arg) in args.iter().enumerate() {
                let own = distance(eval, arg, truth != (*op == Op::Implies && at == 0), depth + 1);
                total = Some(total.map_or(own, |rest| if all_needed { own + rest } else { own.min(rest) }));
                if !all_needed && own == 0 {
                    break;
                }
            }
            total.unwrap_or(0)
        }
        _ => eval.truth(formula).map_or(UNDECIDED, |actual| if actual == truth { 0 } else { WRONG }),
    }
}

impl<'w, 'a> Walk<'w, 'a> {
    fn new(eval: &'w mut Evaluator<'a>, problem: &'w Problem, seed: u64) -> Self {
        let (rng, weights) = (Rng::with_seed(seed), vec![1; problem.clauses.len()]);
        Walk {
            eval,
            problem,
            rng,
            orderly: seed == 0,
            distances: vec![],
            weights,
            visited: FxHashSet::default(),
        }
    }

    fn scatter(&mut self, changes: usize) {
        for _ in 0..changes {
            let Some(&var) = self.rng.choice(&self.problem.unknowns) else { return };
            let others = self.eval.neighbours(self.eval.code.logic.var_sort(var), self.eval.of(var));
            if let Some(value) = self.rng.choice(others) {
                self.eval.set(var, value);
            }
        }
    }

    fn distance(&mut self, clause: usize) -> u64 {
        self.eval.work += 4;
        distance(self.eval, self.problem.clauses[clause].formula, true, 0)
    }

    fn run(&mut self, steps: usize, limit: u64) -> Option<Fit> {
        self.eval.work += 60;
        self.distances = (0..self.problem.clauses.len()).map(|clause| self.distance(clause)).collect();
        for step in 0.. {
            let broken: Vec<usize> =
                (0..self.distances.len()).filter(|&at| self.distances[at] >= WRONG).collect();
            if broken.is_empty() {
                let decided = self.distances.iter().all(|&distance| distance == 0);
                return self.problem.finish(self.eval, if decided { Fit::Satisfied } else { Fit::Undecided });
            }
            if step == steps || self.eval.work > limit {
                break;
            }
            self.visited.insert(self.eval.of_all(&self.problem.unknowns));
            let first = if self.orderly { 0 } else { self.rng.usize(..broken.len()) };
            let mut in_turn = broken.iter().cycle().skip(first).take(broken.len().min(4));
            let (var, value) = in_turn.find_map(|&clause| self.best_move(clause))?;
            self.eval.set(var, value);
            for &clause in &self.problem.affected[&var] {
                self.distances[clause] = self.distance(clause);
            }
        }
        None
    }

    fn best_move(&mut self, broken: usize) -> Option<Move> {
        self.eval.work += 200;
        self.weights[broken] += 1;
        let clause = &self.problem.clauses[broken];
        let mut moves: IndexSet<Move> =
            clause.mends.iter().filter_map(|&(var, term)| Some((var, self.eval.value(term)?))).collect();
        moves.extend(invert::moves(self.eval, &mut self.rng, clause.formula));
        moves.retain(|change| self.problem.affected.contains_key(&change.0));
        if !moves.iter().any(|&change| self.mends(change, broken)) {
            moves.extend(self.guesses(broken));
        }
        let mut best: Option<(i64, Move)> = None;
        for (var, value) in moves {
            let old = self.eval.of(var);
            self.eval.set(var, value);
            self.eval.work += 40 + self.problem.unknowns.len() as u64;
            if !self.visited.contains(&self.eval.of_all(&self.problem.unknowns)) {
                let noise = if self.orderly { 0 } else { self.rng.i64(0..2 * WRONG as i64) };
                let cost = self.cost(var) + noise + i64::from(!self.eval.store.is_exact(value));
                best = best.filter(|best| best.0 <= cost).or(Some((cost, (var, value))));
            }
            self.eval.set(var, old);
        }
        best.map(|best| best.1)
    }

    /// What the present value of the variable adds to the weighted distances.
    fn cost(&mut self, var: Var) -> i64 {
        let affected = &self.problem.affected[&var];
        let change =
            |&at: &usize| (self.distance(at) as i64 - self.distances[at] as i64) * self.weights[at] as i64;
        affected.iter().map(change).sum()
    }

    fn mends(&mut self, (var, value): Move, clause: usize) -> bool {
        let formula = self.problem.clauses[clause].formula;
        self.eval.with(&[var], &[value], |eval| eval.truth(formula) == Some(true))
    }

    /// For what cannot be inverted, such as `x * x == 49`: small numbers that happen to do.
    fn guesses(&mut self, clause: usize) -> Vec<Move> {
        let (logic, formula) = (&self.eval.code.logic, self.problem.clauses[clause].formula);
        let mut vars = logic.free_vars(formula).to_vec();
        vars.retain(|var| self.problem.affected.contains_key(var));
        self.rng.shuffle(&mut vars);
        let mut guesses = vec![];
        for &var in vars.iter().take(3) {
            let mut values = self.eval.neighbours(logic.var_sort(var), self.eval.of(var));
            if logic.var_sort(var) == Sort::INT {
                values.extend((0..=32).chain(-8..0).map(|number: i8| Value::from(number)));
            }
            guesses.extend(
                values.into_iter().map(|value| (var, value)).find(|&change| self.mends(change, clause)),
            );
        }
        guesses
    }
}
