//! Unrolls a loop while its course is fixed or short, and otherwise cuts it at its test.

use super::{Arrival, Halt, Search, Searched};
use crate::infer::Set;
use crate::infer::graph::*;
use crate::infer::program::{invariants_over, terms_of};
use crate::infer::symbolic::{Facts, is_ground};
use picert_checker::*;
use std::collections::BTreeSet;

const MAX_LAPS: usize = 500;
/// A loop that builds a larger value would soon meet the kernel's limits.
const MAX_VALUE_SIZE: u32 = 500;
/// After how many different numbers of laps a loop may end: outside a join, and inside one.
const MAX_ENDINGS: [usize; 2] = [24, 8];

/// The numbers of laps after which one run of a loop may end.
pub type Endings = BTreeSet<usize>;

impl Search<'_> {
    pub(super) fn run_loop(
        &mut self,
        id: SystemId,
        test: Term,
        body: SystemId,
        from: &[NodeId],
        tests: &[Term],
    ) -> Searched<Vec<Arrival>> {
        let (head, fails) = (self.graph.point_at(Place::Inside(id)), self.logic.not(test)?);
        let mut arrivals = self.cross(Transition::Enter(id), id, from, tests)?;
        let (mut exits, mut endings, mut lap) = (vec![], Endings::new(), 0);
        while !arrivals.is_empty() {
            let reach = |arrival| self.reach_test(arrival, id, lap, &mut endings, None).transpose();
            let reached = arrivals.into_iter().filter_map(reach).collect::<Searched<Vec<Arrival>>>()?;
            let nodes = self.settle(head, reached, id, Some(self.coarse.crowd))?;
            exits.extend(self.cross(Transition::Leave(id), id, &nodes, &[fails])?);
            (arrivals, lap) = (self.run(body, &nodes, &[test])?, lap + 1);
        }
        Ok(exits)
    }

    /// Nothing is left of an arrival that breaks the loop's invariant.
    pub(super) fn reach_test(
        &mut self,
        arrival: Arrival,
        id: SystemId,
        lap: usize,
        endings: &mut Endings,
        group: Option<PointId>,
    ) -> Searched<Option<Arrival>> {
        let System::Iter(test, _) = self.model.systems[id.index()] else { return Ok(Some(arrival)) };
        let facts = Facts::of(self.logic, &arrival.state.facts);
        let goes_on = self.simplifier(&arrival.state.store, &facts).simplify(test)?;
        let is_cut = self.coarse.cuts.contains(&id);
        if !is_cut {
            endings.extend((goes_on != Term::TRUE).then_some(lap));
            self.laps.entry(id).and_modify(|most| *most = lap.max(*most)).or_insert(lap);
        }
        let is_large = |(var, &value): (&Var, &Term)| {
            self.program[id].writes.contains(var) && self.logic.size(value) > MAX_VALUE_SIZE
        };
        let outgrows =
            !is_cut && lap > 0 && goes_on != Term::FALSE && arrival.state.store.iter().any(is_large);
        if outgrows || lap > MAX_LAPS || endings.len() > MAX_ENDINGS[usize::from(group.is_some())] {
            return Err(Halt::Unbounded(id));
        }
        // A state that leaves the loop stays exact.
        let generalised = is_cut && goes_on != Term::FALSE;
        self.graph.edges[arrival.edge].loops.push((id, generalised));
        if generalised { Ok(self.generalise(arrival, &facts, id, test, group)?) } else { Ok(Some(arrival)) }
    }

    /// Forgets what the loop may change, except for flags, the invariants and the outcome of its test.
    fn generalise(
        &mut self,
        Arrival { state, edge }: Arrival,
        facts: &Facts,
        id: SystemId,
        test: Term,
        group: Option<PointId>,
    ) -> Result<Option<Arrival>> {
        let (program, model) = (self.program, self.model);
        let mut kept: Vec<Term> = terms_of(&self.source.systems[id.index()].invariant).collect();
        kept.extend(
            invariants_over(self.logic, model, &program[id].writes).iter().map(|&n| model.invariants[n].1),
        );
        for predicate in program.predicates(self.logic, id, test) {
            match self.simplifier(&state.store, facts).simplify(predicate)? {
                Term::TRUE => kept.push(predicate),
                Term::FALSE => kept.push(self.logic.not(predicate)?),
                _ => {}
            }
        }
        let (taken, mut held) = (self.symbols_in_use(&state, group), self.outer_symbols(group));
        let State { mut store, facts: mut literals } = state;
        for (var, value) in &mut store {
            if !program[id].writes.contains(var)
                || program.flags.contains(var) && is_ground(self.logic, *value)
            {
                held.extend(self.logic.free_vars(*value));
            } else {
                let (symbol, name) = self.symbol(Some(id), *var, &taken)?;
                self.graph.edges[edge].witnesses.push((symbol, std::mem::replace(value, name)));
            }
        }
        literals.retain(|&fact| !self.arose_in(id, fact, &held));
        let mut facts = Facts::of(self.logic, &literals);
        for formula in kept {
            let simple = self.simplifier(&store, &facts).simplify(formula)?;
            if !facts.add(self.logic, &self.oracle.folded, simple, &[])? {
                return Ok(None);
            }
        }
        Ok(Some(Arrival { state: self.tidy(store, &facts, true, group)?, edge }))
    }

    /// Whether the fact speaks of an earlier lap, and so differs from lap to lap.
    fn arose_in(&self, id: SystemId, fact: Literal, held: &Set<Var>) -> bool {
        let gone = self.logic.free_vars(fact.term()).iter().filter(|symbol| !held.contains(symbol));
        let mut origins =
            gone.filter_map(|symbol| self.symbols.origins.get(symbol)).chain(self.symbols.merges.get(&fact));
        origins.any(|&origin| self.program.contains(id, origin))
    }
}
