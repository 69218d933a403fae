//! Runs patterns against a model, in which integers with the same value are the same.

use super::evaluate::Scope;
use super::patterns::{Instruction, LINEAR_DEPTH, Pattern, factor_of};
use super::{Binding, Candidate, Round};
use crate::search::{Id, Ids, Solver, Symbol};
use crate::structures::linear::Linear;
use crate::structures::number::Number;
use crate::theories::{Model, Value};
use picert_checker::{Op, Term, Var};
use rustc_hash::FxHashMap;

/// Applications by symbol, and by the key at one position; the last position is the result.
pub struct Index(FxHashMap<(Symbol, Option<(usize, Id)>), Ids>);

impl Index {
    pub fn new(solver: &Solver, model: &Model) -> Index {
        let mut index: FxHashMap<_, Ids> = FxHashMap::default();
        for &node in &model.applications {
            let entry = &solver.nodes[node];
            let keys = entry.args.iter().chain([&node]).map(|&part| model.key(part)).enumerate();
            for via in keys.map(Some).chain([None]) {
                index.entry((entry.symbol, via)).or_default().push(node);
            }
        }
        Index(index)
    }
}

struct Match<'m> {
    quantifier: Id,
    pattern: &'m Pattern,
    index: &'m Index,
    slots: Vec<Option<Id>>,
    /// The variables that were solved for, with their values.
    solved: Vec<(usize, Binding, Number)>,
    matched: Ids,
    /// The work at which this pattern must stop, so that it cannot starve the others.
    deadline: u64,
}

impl Solver<'_> {
    pub(super) fn match_pattern(
        &mut self,
        quantifier: Id,
        pattern: &Pattern,
        index: &Index,
        round: &mut Round,
    ) {
        let (mut slots, deadline) = (vec![None; pattern.binds.len()], self.work + self.limits.work / 50);
        // The conjunct that this pattern serves does not depend on the variables that it leaves out.
        for position in (0..self.op(quantifier).binders().len()).filter(|&position| !pattern.binds[position])
        {
            self.generation = self.nodes[quantifier].generation;
            let any = self.inhabitant(self.logic.var_sort(pattern.vars[position]));
            slots[position] = any.and_then(|var| self.apply(Op::Var(var), &[]));
        }
        let mut state =
            Match { quantifier, pattern, index, slots, solved: vec![], matched: Ids::new(), deadline };
        self.run(0, &mut state, round);
    }

    fn bound_value(&self, var: usize, state: &Match) -> Option<(Binding, Value)> {
        match state.solved.iter().find(|entry| entry.0 == var) {
            Some((_, binding, value)) => Some((*binding, Value::Number(value.clone()))),
            None => state.slots[var].map(|node| (Binding::Node(node), self.value_of(node))),
        }
    }

    fn scope(&self, state: &Match) -> Scope {
        let vars = state.pattern.vars.iter().enumerate();
        vars.filter_map(|(slot, &var)| Some((var, Some(self.bound_value(slot, state)?.1)))).collect()
    }

    fn run(&mut self, next: usize, state: &mut Match, round: &mut Round) -> Option<()> {
        let model = round.model;
        self.work += 2;
        match state.pattern.instructions.get(next) {
            None => self.report(state, round)?,
            Some(&Instruction::Compute(slot, term)) => {
                let mut scope = self.scope(state);
                let value = match self.node_of.get(&term) {
                    Some(&node) if scope.is_empty() => self.value_of(node),
                    _ => self.evaluate(term, &mut scope, model)?,
                };
                let (key, old) = (model.key_of(&value)?, state.slots[slot]);
                if old.is_none_or(|old| model.key(old) == key) {
                    state.slots[slot] = old.or(Some(key));
                    self.run(next + 1, state, round);
                    state.slots[slot] = old;
                }
            }
            Some(Instruction::Scan { symbol, slots, via }) => {
                let via = via.and_then(|position| Some((position, model.key(state.slots[slots[position]]?))));
                let before: smallvec::SmallVec<[_; 4]> =
                    slots.iter().map(|&slot| state.slots[slot]).collect();
                for &node in state.index.0.get(&(*symbol, via))? {
                    self.work += 1;
                    (self.work < state.deadline).then_some(())?;
                    let mut parts =
                        slots.iter().zip(self.nodes[node].args.iter().chain(std::iter::once(&node)));
                    if parts.all(|(&slot, &part)| {
                        model.key(*state.slots[slot].get_or_insert(part)) == model.key(part)
                    }) {
                        state.matched.push(node);
                        self.run(next + 1, state, round);
                        state.matched.pop();
                    }
                    slots.iter().zip(&before).for_each(|(&slot, &old)| state.slots[slot] = old);
                }
            }
            Some(Instruction::Solve { slot, term, var, factor }) => {
                let (mut scope, target) = (self.scope(state), slot.and_then(|slot| state.slots[slot]));
                scope.push((state.pattern.vars[*var], Some(Value::Number(Number::ZERO))));
                let Value::Number(rest) = self.evaluate(*term, &mut scope, model)? else { return None };
                let rest = if is_remainder(&rest, factor) { Number::ZERO } else { rest };
                let value =
                    (&target.map_or(Number::ZERO, |target| self.number(target)) - &rest).quotient(factor);
                state.solved.push((*var, Binding::Solution(*term, target), value));
                self.run(next + 1, state, round);
                state.solved.pop();
            }
        }
        Some(())
    }

    fn report(&mut self, state: &Match, round: &mut Round) -> Option<()> {
        let own = self.op(state.quantifier).binders().len();
        let (bindings, values): (Vec<Binding>, _) =
            (0..own).map(|var| self.bound_value(var, state)).collect::<Option<_>>()?;
        // Only new values can keep a loop going, so a chain of facts about old ones stays young.
        let age = |binding: &Binding| match *binding {
            Binding::Node(node) | Binding::Solution(_, Some(node)) => self.nodes[node].generation + 1,
            Binding::Solution(_, None) => 0,
        };
        let newest = bindings.iter().map(age).fold(self.nodes[state.quantifier].generation, u32::max);
        let (generation, anchors) = (newest + state.pattern.cost, state.matched.clone());
        self.propose(
            Candidate { quantifier: state.quantifier, bindings, anchors, generation, holds: None },
            values,
            round,
        );
        Some(())
    }

    /// The nodes of a candidate's values. Solutions get their terms only now that they are wanted.
    pub(super) fn resolve_bindings(&mut self, candidate: &Candidate) -> Option<Ids> {
        let vars = self.op(candidate.quantifier).binders().to_vec();
        let plain = |binding: &Binding| if let Binding::Node(node) = binding { Some(*node) } else { None };
        let mut values: Vec<Option<Id>> = candidate.bindings.iter().map(plain).collect();
        // One solution may depend on another, so each pass resolves those that are ready.
        for _ in 0..vars.len() {
            for (position, binding) in candidate.bindings.iter().enumerate() {
                let (Binding::Solution(term, target), None) = (*binding, values[position]) else { continue };
                let target = target.map_or(Linear::ZERO, |target| self.polynomial(target).clone());
                values[position] = self.solve_for(position, &vars, &values, term, &target);
            }
        }
        values.into_iter().collect()
    }

    /// The value of one variable that brings the term to the target, given those of the others in it.
    pub(super) fn solve_for(
        &mut self,
        position: usize,
        vars: &[Var],
        values: &[Option<Id>],
        term: Term,
        target: &Linear,
    ) -> Option<Id> {
        self.work += 60;
        let factor =
            factor_of(self.logic, term, vars[position], LINEAR_DEPTH).filter(|factor| !factor.is_zero())?;
        let mut bindings = vec![(vars[position], self.logic.int(0).ok()?)];
        for other in
            (0..vars.len()).filter(|&other| other != position && self.logic.mentions(term, vars[other]))
        {
            bindings.push((vars[other], self.nodes[(*values.get(other)?)?].term));
        }
        let rest = self.logic.substitute(term, &bindings).ok()?;
        let rest = self.intern(rest);
        let rest = self.polynomial(rest);
        let ignored = rest.sum.is_empty() && is_remainder(&rest.constant, &factor);
        let multiple = if ignored { target.clone() } else { target.minus(rest) };
        let mut exact = multiple.times(&(&Number::ONE / &factor));
        let solution = if exact.sum.iter().all(|entry| entry.1.is_integer()) {
            exact.constant = exact.constant.floor();
            self.term_for(&exact)?
        } else {
            let multiple = self.term_for(&multiple.times(&(&factor / &factor.abs())))?;
            let divisor = self.logic.int(factor.abs().numerator()).ok()?;
            self.logic.term(Op::Div, &[multiple, divisor]).ok()?
        };
        Some(self.intern(solution))
    }
}

/// `4 * p + 1` is matched like `4 * p`, so that all four siblings suggest the same parent.
fn is_remainder(rest: &Number, factor: &Number) -> bool {
    !rest.is_negative() && rest < factor
}
