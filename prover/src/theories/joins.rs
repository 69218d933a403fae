//! Finds bounds that hold whichever way a case split goes.
//!
//! A row of `if` statements that each add to a variable has exponentially many paths, and clause
//! learning alone must visit them all: no atom of the problem says what the paths have in common.

use crate::search::{ClauseId, Id, Kind, Lit, Lits, Solver};
use crate::structures::echelon::Echelon;
use crate::structures::linear::{Column, Linear};
use crate::structures::number::Number;
use crate::structures::simplex::Side;
use picert_checker::Sort;
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Joins {
    /// The case splits that have yet to be examined.
    waiting: Vec<Id>,
    examined: BTreeSet<Id>,
    /// Each is the negation of a bound that was found, then the cases. Deciding them in turn makes
    /// the search learn the bound.
    claims: Vec<Lits>,
}

/// What one case adds to the bounds.
#[derive(Default)]
struct Case {
    equations: Echelon,
    /// Polynomials that are not negative.
    inequalities: Vec<Linear>,
    columns: BTreeSet<Column>,
}

const MAX_CASES: usize = 6;
const MAX_BOUNDS: usize = 100;
const MAX_COMMON: usize = 8;

impl Case {
    /// A number that the polynomial is at least.
    fn least(&self, polynomial: &Linear) -> Option<Number> {
        let reduced = self.equations.reduce(polynomial);
        let slacks = self.inequalities.iter().map(|slack| self.equations.reduce(slack)).chain([Linear::ZERO]);
        slacks
            .filter(|slack| slack.sum == reduced.sum)
            .map(|slack| (&reduced.constant - &slack.constant).ceil())
            .max()
    }
}

impl Solver<'_> {
    /// Queues the case splits that are open before any decision.
    pub fn plan_joins(&mut self) {
        let is_split = |node: Id| match self.nodes[node].kind {
            Kind::Disjunction(sign) => self.truth(node) == Some(sign),
            kind => kind == Kind::Ite && self.nodes[node].sort == Sort::INT,
        };
        let fresh = self
            .relevant()
            .iter()
            .copied()
            .filter(|&node| is_split(node) && !self.joins.examined.contains(&node));
        self.joins.waiting = fresh.collect();
    }

    /// Takes a step towards the queued joins, if any is left.
    pub fn join(&mut self) -> Result<bool, ClauseId> {
        if let Some(claim) = self.joins.claims.last() {
            match claim.iter().find(|&&lit| self.value(lit).is_none()) {
                Some(&lit) if !self.is_true(!claim[0]) => self.assume(lit),
                _ => {
                    self.joins.claims.pop();
                    self.restart_due = true;
                }
            }
            return Ok(true);
        }
        let Some(&node) = self.joins.waiting.last() else { return Ok(false) };
        if self.is_deciding() {
            self.restart_due = true;
            return Ok(true);
        }
        self.joins.waiting.pop();
        self.joins.examined.insert(node);
        let mut ways = self.nodes[node].parts.clone();
        if self.nodes[node].kind == Kind::Ite {
            ways.push(!ways[0]);
        }
        ways.retain(|way| self.value(*way) != Some(false));
        if ways.len() <= MAX_CASES && !ways.iter().any(|&way| self.is_true(way)) {
            let cases =
                ways.iter().map(|&way| self.examine(node, way)).collect::<Result<Vec<Case>, ClauseId>>()?;
            self.claim_common_bounds(&ways, &cases);
        }
        Ok(true)
    }

    fn examine(&mut self, node: Id, way: Lit) -> Result<Case, ClauseId> {
        // Examining an earlier case may have brought in lemmas that settle this one.
        if self.value(way).is_some() {
            return Ok(Case::default());
        }
        let before = self.arithmetic.simplex.changes();
        self.assume(way);
        self.justify(node);
        self.propagate()?;
        let (simplex, mut case) = (&self.arithmetic.simplex, Case::default());
        for column in simplex.bounded_since(before).into_iter().take(MAX_BOUNDS) {
            let slacks =
                [Side::Lower, Side::Upper].into_iter().filter_map(|side| simplex.slack(column, side));
            for (slack, _) in slacks {
                self.work += 20;
                case.columns.extend(slack.sum.iter().map(|entry| entry.0));
                match simplex.is_fixed(column) {
                    true => case.equations.add(&slack, Some),
                    false => case.inequalities.push(slack),
                }
            }
        }
        self.backtrack(0);
        self.propagate()?;
        Ok(case)
    }

    /// Looks at the columns that all cases speak of, and at their differences.
    fn claim_common_bounds(&mut self, ways: &[Lit], cases: &[Case]) {
        let Some(first) = cases.first() else { return };
        let common =
            first.columns.iter().filter(|column| cases.iter().all(|case| case.columns.contains(column)));
        let terms: Vec<Linear> =
            common.take(MAX_COMMON).map(|&column| Linear::column(column)).chain([Linear::ZERO]).collect();
        for (high, low) in terms
            .iter()
            .flat_map(|high| terms.iter().filter(move |&low| low != high).map(move |low| (high, low)))
        {
            self.work += 20 * cases.len() as u64;
            let difference = high.minus(low);
            if let Some(least) = cases.iter().map(|case| case.least(&difference)).min().flatten()
                && let Some(formula) = self.bound_formula(difference.sum, Side::Lower, &least)
            {
                let denial = Lit::new(self.intern(formula), false);
                self.joins.claims.push([denial].iter().chain(ways).copied().collect());
            }
        }
    }
}
