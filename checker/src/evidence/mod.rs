//! Checks that evidence refutes the negation of an obligation.
//!
//! Suppose some valuation satisfies the assumptions and makes the goal false. Step by step it
//! can be changed, at fresh variables only, so that it satisfies every clause so far. So no step
//! can yield the empty clause. There are no sub-proofs, and so no local assumptions to escape.

mod arithmetic;
mod facts;
mod tautologies;

pub use facts::{FACTS, fact_instance};
pub use tautologies::tautology;

use crate::error::lookup;
use crate::*;
use hashbrown::HashSet;

/// The closed formulas that a refutation may cite.
#[derive(Clone, Copy, Default)]
pub struct Citable<'a> {
    pub assumptions: &'a [Term],
    pub lemmas: &'a [Term],
}

/// Checks the steps, and returns the clause of each.
pub fn check_refutation(
    logic: &mut Logic,
    citable: Citable,
    goal: Term,
    steps: &[Step],
) -> Result<Vec<Vec<Literal>>> {
    logic.spend_on_vars(logic.free_vars(goal).len())?;
    let pinned = logic.free_vars(goal).iter().copied().collect();
    let mut state = Refutation { logic, pinned, clauses: vec![], arithmetic: Default::default() };
    for (number, step) in steps.iter().enumerate() {
        let clause = state.clause(citable, goal, step).map_err(|e| e.within(format!("step {number}")))?;
        state.logic.spend(16 + clause.len())?;
        state.clauses.push(clause);
    }
    let refuted = state.clauses.last().is_some_and(Vec::is_empty);
    require!(refuted, Evidence, "the evidence does not end in the empty clause");
    Ok(state.clauses)
}

struct Refutation<'a> {
    logic: &'a mut Logic,
    /// The variables of the goal and of all choices so far. The other clauses follow from those
    /// under every valuation, so only these values have to stay.
    pinned: HashSet<Var>,
    clauses: Vec<Vec<Literal>>,
    arithmetic: arithmetic::Arithmetic,
}

impl Refutation<'_> {
    fn clause(&mut self, citable: Citable, goal: Term, step: &Step) -> Result<Vec<Literal>> {
        match step {
            Step::Skolemize(formula, vars) => self.choose(*formula, vars)?,
            Step::Extensionality(formula, key) => self.choose(*formula, &[*key])?,
            _ => {}
        }
        if let Some(clause) = tautology(self.logic, step)? {
            return Ok(clause);
        }
        Ok(match step {
            Step::Goal => vec![!self.logic.literal(goal)],
            Step::Assumption(i) => vec![self.logic.literal(*lookup(citable.assumptions, *i, "assumption")?)],
            Step::Lemma(i) => vec![self.logic.literal(*lookup(citable.lemmas, *i, "lemma")?)],
            Step::Farkas(rows) => {
                let clause: Vec<Literal> = rows.iter().map(|row| row.0).collect();
                self.check_literals(&clause)?;
                self.arithmetic.farkas(self.logic, rows)?;
                clause
            }
            Step::Resolve { clause, hints } => {
                self.check_literals(clause)?;
                self.propagate(clause, hints)?;
                clause.clone()
            }
            _ => reject!(Evidence, "this step has no clause"),
        })
    }

    fn choose(&mut self, formula: Term, vars: &[Var]) -> Result<()> {
        self.logic.expect_distinct(vars, Kind::Logical)?;
        self.logic.spend_on_vars(self.logic.free_vars(self.logic.known(formula)?).len())?;
        self.pinned.extend(self.logic.free_vars(formula));
        for &var in vars {
            require!(
                self.pinned.insert(var),
                Scope,
                "`{}` is not fresh",
                self.logic.vars()[var.index()].name
            );
        }
        Ok(())
    }

    fn check_literals(&self, clause: &[Literal]) -> Result<()> {
        for literal in clause {
            let term = self.logic.known(literal.term())?;
            let atomic = self.logic.sort_of(term) == Sort::BOOL && *self.logic.op(term) != Op::Not;
            require!(atomic, Evidence, "term {} cannot be a literal", term.0);
        }
        Ok(())
    }

    fn propagate(&mut self, clause: &[Literal], hints: &[u32]) -> Result<()> {
        let mut falsified = HashSet::<Literal>::with_capacity(clause.len() + hints.len());
        falsified.extend(clause);
        require!(
            clause.iter().all(|&l| !falsified.contains(&!l)),
            Evidence,
            "the clause has a literal and its negation"
        );
        for (position, &hint) in hints.iter().enumerate() {
            let literals = lookup(&self.clauses, hint, "step")?;
            self.logic.spend(4 * literals.len())?;
            let mut open = literals.iter().filter(|l| !falsified.contains(*l));
            let Some(&unit) = open.next() else {
                require!(position + 1 == hints.len(), Evidence, "hints go on after the conflict");
                return Ok(());
            };
            require!(open.all(|&other| other == unit), Evidence, "hint {hint} leaves two literals open");
            require!(falsified.insert(!unit), Evidence, "hint {hint} is already satisfied");
        }
        reject!(Evidence, "the hints reach no conflict")
    }
}
