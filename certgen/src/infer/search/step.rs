//! One step from one symbolic state, split into cases wherever an unknown value decides a branch.

use super::{Arrival, PER_STEP, Search, Searched};
use crate::infer::Set;
use crate::infer::graph::{Node, *};
use crate::infer::program::{Action, Vars, invariants_over};
use crate::infer::symbolic::{Facts, Simplifier, Store, connected, is_ground, project};
use picert_checker::*;
use std::rc::Rc;

/// Past so many splits of one step, conditions stay in the values.
const MAX_SPLITS: usize = 6;
/// A larger value gets a symbol of its own.
const MAX_VALUE_SIZE: u32 = 1_000;

/// Where a step leads.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub site: Option<SystemId>,
    pub live: &'a Vars,
    /// Inside a join, a point of the group that takes the step.
    pub group: Option<PointId>,
}

#[derive(Clone, Copy)]
struct Attempt<'a> {
    from: &'a State,
    action: &'a Action,
    stage: Stage<'a>,
}

impl Search<'_> {
    pub(super) fn take(
        &mut self,
        transition: Transition,
        node: NodeId,
        tests: &[Term],
        stage: Stage,
        arrivals: &mut Vec<Arrival>,
    ) -> Searched<()> {
        let event = if let Transition::Event(id) = transition { Some(id) } else { None };
        let (idle, state, edges) =
            (Action::default(), self.graph.nodes[node].state.clone(), self.graph.edges.len());
        let action = event.map_or(&idle, |id| &self.program[id].action);
        let taken = self.advance(&state, &[], tests, action, stage, arrivals)?;
        self.graph.moves.insert((transition, node), Rc::new(taken));
        let Node { moves, waits_for, .. } = &mut self.graph.nodes[node];
        *moves |= self.graph.edges.len() > edges;
        *waits_for = waits_for.or(event);
        Ok(())
    }

    /// `known` are further formulas over symbols, and `tests` further conditions.
    pub(super) fn advance(
        &mut self,
        from: &State,
        known: &[Term],
        tests: &[Term],
        action: &Action,
        stage: Stage,
        arrivals: &mut Vec<Arrival>,
    ) -> Searched<Move> {
        self.spend(1 + from.store.len() / PER_STEP, stage.site)?;
        let (mut facts, mut inputs) = (Facts::of(self.logic, &from.facts), vec![]);
        if !action.params.is_empty() {
            let taken = self.symbols_in_use(from, stage.group);
            for &param in &action.params {
                let (symbol, value) = self.symbol(stage.site, param, &taken)?;
                facts.pins.insert(param, value);
                inputs.push((symbol, self.logic.var(param)?));
            }
        }
        let fresh: Vec<Var> = inputs.iter().map(|input| input.0).collect();
        let mut undecided = vec![];
        for (number, &condition) in known.iter().chain(tests).chain(&action.conditions).enumerate() {
            let simple = self.simplifier(&from.store, &facts).simplify(condition)?;
            if simple != Term::TRUE && number >= known.len() {
                undecided.insert(0, condition);
            }
            if simple != Term::TRUE && !facts.add(self.logic, &self.oracle.folded, simple, &fresh)? {
                return Ok(Move { inputs, cases: Cases::Impossible(undecided) });
            }
        }
        let cases = match self.is_contradictory(&facts, &from.facts) {
            true => Cases::Impossible(undecided),
            false => self.cases(Attempt { from, action, stage }, &facts, MAX_SPLITS, arrivals)?,
        };
        Ok(Move { inputs, cases })
    }

    pub(super) fn simplifier<'s>(&'s mut self, store: &'s Store, facts: &'s Facts) -> Simplifier<'s> {
        Simplifier::new(self.logic, &self.oracle.folded, store, facts)
    }

    /// Asks only about what has changed since `before`.
    fn is_contradictory(&mut self, facts: &Facts, before: &std::collections::BTreeSet<Literal>) -> bool {
        // A pin has been applied to the other facts, so it cannot contradict them.
        let is_pin = |literal: &Literal| {
            self.logic.free_vars(literal.term()).iter().any(|v| facts.pins.contains_key(v))
        };
        let open: Vec<Literal> = facts.literals.iter().copied().filter(|literal| !is_pin(literal)).collect();
        let new: Vec<Literal> = open.iter().copied().filter(|literal| !before.contains(literal)).collect();
        let symbols = new.iter().flat_map(|literal| self.logic.free_vars(literal.term())).copied().collect();
        !new.is_empty() && {
            let related = connected(self.logic, open, symbols, |_| true);
            self.oracle.refutes(self.logic, related, &mut self.work)
        }
    }

    fn cases(
        &mut self,
        attempt: Attempt,
        facts: &Facts,
        splits: usize,
        arrivals: &mut Vec<Arrival>,
    ) -> Searched<Cases> {
        let Attempt { from, action, stage } = attempt;
        let mut simplifier = self.simplifier(&from.store, facts);
        let live = action.assignments.iter().filter(|assignment| stage.live.contains(&assignment.0));
        let values =
            live.map(|&(var, value)| Ok((var, simplifier.simplify(value)?))).collect::<Result<Store>>()?;
        let mut seen = Set::default();
        let condition = values.values().find_map(|&value| undecided_in(self.logic, value, true, &mut seen));
        let Some(condition) = condition.filter(|_| splits > 0) else {
            return self.arrive(attempt, values, facts, arrivals).map(Cases::Arrives);
        };
        let formulas = [condition, self.logic.not(condition)?];
        let mut side = |formula: Term| {
            self.spend(1, stage.site)?;
            let mut more = facts.clone();
            if !more.add(self.logic, &self.oracle.folded, formula, &[])?
                || self.is_contradictory(&more, &facts.literals)
            {
                return Ok(Cases::Impossible(vec![]));
            }
            self.cases(attempt, &more, splits - 1, arrivals)
        };
        Ok(Cases::Split(condition, Box::new([side(formulas[0])?, side(formulas[1])?])))
    }

    fn arrive(
        &mut self,
        attempt: Attempt,
        values: Store,
        facts: &Facts,
        arrivals: &mut Vec<Arrival>,
    ) -> Searched<EdgeId> {
        let (Attempt { from, action, stage }, edge) = (attempt, self.graph.edges.len());
        self.graph.edges.push(Edge::default());
        let mut store = from.store.clone();
        store.retain(|var, _| stage.live.contains(var));
        store.extend(values);
        let assigned = action.assignments.iter().map(|assignment| assignment.0).collect();
        // A step from nowhere is followed by a check of all invariants.
        for number in
            invariants_over(self.logic, self.model, &assigned).into_iter().filter(|_| stage.site.is_some())
        {
            let invariant = self.model.invariants[number].1;
            if self.simplifier(&store, facts).simplify(invariant)? == Term::FALSE {
                return Ok(edge);
            }
        }
        let mut state = self.tidy(store, facts, facts.literals != from.facts, stage.group)?;
        for &var in &assigned {
            let Some(&value) = state.store.get(&var) else { continue };
            if self.logic.size(value) > MAX_VALUE_SIZE && !is_ground(self.logic, value) {
                let (symbol, name) =
                    self.symbol(stage.site, var, &self.symbols_in_use(&state, stage.group))?;
                let equation = self.logic.eq(name, value)?;
                state.facts.insert(self.logic.literal(equation));
                state.store.insert(var, name);
                self.graph.edges[edge].witnesses.push((symbol, value));
            }
        }
        arrivals.push(Arrival { state, edge });
        Ok(edge)
    }

    /// Applies the facts to the store if they are `new`, and drops those that no longer matter.
    pub(super) fn tidy(
        &mut self,
        mut store: Store,
        facts: &Facts,
        new: bool,
        group: Option<PointId>,
    ) -> Result<State> {
        if new {
            let (own, nothing) = (group.and_then(|point| self.graph.points[point].own.clone()), Store::new());
            let mut simplifier = self.simplifier(&nothing, facts);
            for (var, value) in &mut store {
                if !is_ground(simplifier.logic, *value) && own.as_ref().is_none_or(|own| own.contains(var)) {
                    *value = simplifier.simplify(*value)?;
                }
            }
        }
        let mut state = State { store, facts: Default::default() };
        if !facts.literals.is_empty() {
            let needed = self.symbols_in_use(&state, group);
            state.facts = project(self.logic, &self.oracle.folded, &facts.literals, needed)?;
        }
        Ok(state)
    }
}

/// The innermost test of an `if` in the value, or else a formula that is `stored` as it is.
fn undecided_in(logic: &Logic, value: Term, stored: bool, seen: &mut Set<Term>) -> Option<Term> {
    let (op, args) = (logic.op(value), logic.args(value));
    if args.is_empty() || !op.binders().is_empty() || !seen.insert(value) {
        return None;
    }
    if *op == Op::Ite {
        return undecided_in(logic, args[0], false, seen).or(Some(args[0]));
    }
    let inner = args.iter().find_map(|&arg| undecided_in(logic, arg, stored && *op == Op::Some, seen));
    inner.or((stored && logic.sort_of(value) == Sort::BOOL).then_some(value))
}
