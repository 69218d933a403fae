//! Propagation, conflict analysis and backtracking.

use super::{ClauseId, Id, Kind, Late, Level, Lit, Lits, Origin, Propagation, Reason, Solver};

/// The clauses and top-level values that a learned clause rests on.
#[derive(Default)]
struct Analysis {
    antecedents: Vec<ClauseId>,
    units: Vec<Id>,
    seen: Vec<Id>,
}

const MINIMISATION_DEPTH: usize = 12;

impl Solver<'_> {
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    /// The value of a formula's node.
    pub fn truth(&self, node: Id) -> Option<bool> {
        self.value(Lit::new(node, true))
    }

    fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        let node = &mut self.nodes[lit.node()];
        (node.level, node.reason) = (self.levels.len(), reason);
        self.trail.push(lit);
    }

    pub fn imply(&mut self, lit: Lit, reason: Reason) -> Propagation {
        match self.value(lit) {
            Some(true) => {}
            Some(false) => return Err(self.explain(lit, reason)),
            None => self.assign(lit, reason),
        }
        Ok(())
    }

    pub fn is_deciding(&self) -> bool {
        !self.levels.is_empty()
    }

    pub fn assume(&mut self, lit: Lit) {
        self.levels.push(Level {
            assigned: self.trail.len(),
            late: self.late.len(),
            equality: self.equality.changes(),
            bounds: self.arithmetic.simplex.changes(),
            relevancy: self.relevancy.changes(),
        });
        self.assign(lit, Reason::Decision);
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(target) = self.levels.drain(level..).next() else { return };
        for lit in self.trail.drain(target.assigned..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            self.nodes[lit.node()].phase = Some(lit.is_positive());
        }
        (self.propagated, self.asserted) = (target.assigned, target.assigned);
        for item in self.late.drain(target.late..).rev() {
            self.redo.push_front(item);
        }
        self.equality.undo_to(target.equality);
        self.arithmetic.simplex.undo_to(target.bounds);
        self.undo_relevancy(target.relevancy);
    }

    /// Draws all consequences, cheapest first.
    pub fn propagate(&mut self) -> Propagation {
        loop {
            self.work += 1;
            if let Some(&lit) = self.trail.get(self.propagated) {
                self.propagated += 1;
                self.visit_watches(!lit)?;
            } else if let Some(item) = self.redo.pop_front() {
                self.activate(item)?;
            } else if let Some(&lit) = self.trail.get(self.asserted) {
                self.asserted += 1;
                self.assert_equality(lit)?;
                self.assert_inequality(lit)?;
            } else if self.exhausted() || !self.spread_relevancy() {
                return self.check_bounds();
            }
        }
    }

    fn activate(&mut self, item: Late) -> Propagation {
        match item {
            Late::Clause(clause) => self.attach(clause),
            Late::Node(node) if matches!(self.nodes[node].kind, Kind::Demand | Kind::Offer) => {
                if self.wake(node) {
                    self.keep_for_redo(item);
                }
                Ok(())
            }
            Late::Node(node) => {
                self.keep_for_redo(item);
                self.activate_equality(node)?;
                self.activate_inequality(node)
            }
        }
    }

    fn visit_watches(&mut self, falsified: Lit) -> Propagation {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        self.work += watches.len() as u64;
        let mut result = Ok(());
        watches.retain_mut(|(clause, blocker)| {
            if result.is_err() || self.is_true(*blocker) {
                return true;
            }
            let (lits, values) = (self.clauses[*clause].lits.as_mut_slice(), &self.values);
            if lits[0] == falsified {
                lits.swap(0, 1);
            }
            *blocker = lits[0];
            if values[blocker.index()] == Some(true) {
                return true;
            }
            if let Some(open) = (2..lits.len()).find(|&at| values[lits[at].index()] != Some(false)) {
                lits.swap(1, open);
                self.watches[lits[1].index()].push((*clause, *blocker));
                return false;
            }
            result = self.imply(*blocker, Reason::Clause(*clause));
            true
        });
        self.watches[falsified.index()] = watches;
        result
    }

    /// The clause that gave the node its value, unless that was a decision.
    pub fn reason_for(&mut self, node: Id) -> Option<ClauseId> {
        let clause = match self.nodes[node].reason {
            Reason::Decision => return None,
            reason => self.explain(Lit::new(node, self.truth(node)?), reason),
        };
        self.nodes[node].reason = Reason::Clause(clause);
        Some(clause)
    }

    fn see(&mut self, node: Id, analysis: &mut Analysis) {
        self.nodes[node].seen = true;
        analysis.seen.push(node);
        if self.nodes[node].level == 0 {
            analysis.units.push(node);
        }
    }

    /// Learns the clause of the first unique implication point, and jumps back to where it is unit.
    pub(super) fn learn(&mut self, conflict: ClauseId) -> ClauseId {
        let levels = self.clauses[conflict].lits.iter().map(|lit| self.nodes[lit.node()].level);
        let level = levels.max().unwrap_or(0);
        let (mut analysis, mut lits) = (Analysis::default(), Lits::new());
        let (mut next, mut open, mut position) = (Some(conflict), 0, self.trail.len());
        let mut asserting = None;
        while let Some(clause) = next.take() {
            analysis.antecedents.push(clause);
            for lit in self.clauses[clause].lits.clone() {
                let node = lit.node();
                self.work += 3;
                if self.nodes[node].seen {
                    continue;
                }
                self.see(node, &mut analysis);
                match self.nodes[node].level {
                    0 => continue,
                    own if own == level => open += 1,
                    _ => lits.push(lit),
                }
                self.agenda.bump(node);
                self.agenda.bump(self.nodes[node].owner);
            }
            if open > 0 {
                position =
                    self.trail[..position].iter().rposition(|lit| self.nodes[lit.node()].seen).unwrap_or(0);
                open -= 1;
                match open {
                    0 => asserting = Some(!self.trail[position]),
                    _ => next = self.reason_for(self.trail[position].node()),
                }
            }
        }
        let mut needed = vec![];
        lits.retain(|lit| !self.is_redundant(lit.node(), MINIMISATION_DEPTH, &mut analysis, &mut needed));
        for node in analysis.seen {
            self.nodes[node].seen = false;
        }
        let target = lits.iter().map(|lit| self.nodes[lit.node()].level).max().unwrap_or(0);
        lits.extend(asserting);
        analysis.antecedents.reverse();
        let learned = self.record(lits, Origin::Learned(analysis.antecedents, analysis.units));
        self.agenda.decay();
        if asserting.is_some() {
            self.splits.clear();
            self.backtrack(target);
            self.redo.push_front(Late::Clause(learned));
        }
        learned
    }

    /// Whether the node's value follows by clauses from the nodes seen. `needed` are known not to.
    fn is_redundant(
        &mut self,
        node: Id,
        depth: usize,
        analysis: &mut Analysis,
        needed: &mut Vec<Id>,
    ) -> bool {
        let Reason::Clause(clause) = self.nodes[node].reason else { return false };
        if depth == 0 || needed.contains(&node) {
            return false;
        }
        for position in 0..self.clauses[clause].lits.len() {
            let other = self.clauses[clause].lits[position].node();
            self.work += 1;
            if other == node || self.nodes[other].seen {
                continue;
            }
            if self.nodes[other].level > 0 && !self.is_redundant(other, depth - 1, analysis, needed) {
                needed.push(node);
                return false;
            }
            self.see(other, analysis);
        }
        analysis.antecedents.push(clause);
        true
    }
}
