//! Looks for values that show why an obligation does not hold.

use crate::eval::{Change, Code, Evaluator, Sizes, Valuation, with_deep_stack};
use crate::program::index_of_local;
use crate::sizes::{declared_types, growing_sizes};
use crate::solve::{Fit, Problem};
use picert_checker::{Kind, Logic, Op, Term, Var};
use picert_frontend::Elaborated;
use serde::Serialize;
use std::collections::BTreeSet;
use std::fmt;

const WORK_PER_SIZE: u64 = 3_000_000;

/// Values under which the hypotheses are true and the goal is false. No computation need reach them.
#[derive(Clone, Debug, Serialize)]
pub struct Counterexample {
    /// The number of elements of each declared type.
    pub sizes: Vec<Valuation>,
    /// The constants and logical variables.
    pub given: Vec<Valuation>,
    /// The state variables.
    pub before: Vec<Valuation>,
    /// Where their primed copies differ.
    pub changes: Vec<Change>,
    /// The state after a second step. The caller fills it in, from `given`.
    pub then: Vec<Valuation>,
    /// Some hypothesis could not be evaluated, though none is false.
    pub undecided: bool,
}

/// A small search for values of the free variables that make the hypotheses true and the goal
/// false. The terms belong to `logic`, which extends the model's. The hypotheses should include
/// the assumptions, but need not include lemmas.
pub fn counterexample(
    elaborated: &Elaborated,
    logic: &Logic,
    hypotheses: &[Term],
    goal: Term,
) -> Option<Counterexample> {
    with_deep_stack(|| {
        let mut logic = logic.clone();
        let mut formulas = hypotheses.to_vec();
        formulas.push(logic.not(goal).ok()?);
        let vars = free_variables(&logic, &formulas);
        let problem = Problem::new(&mut logic, &formulas, &vars).ok()?;
        let code = Code::new(logic);
        let mut undecided = None;
        for sizes in growing_sizes(&code.logic, &Sizes::new(), 3) {
            let mut eval = Evaluator::new(&code, &sizes);
            match problem.solve(&mut eval, WORK_PER_SIZE) {
                Some(Fit::Satisfied) => {
                    return Some(describe(elaborated, &problem, &mut eval, &sizes, false));
                }
                Some(Fit::Undecided) if undecided.is_none() && eval.truth(goal) == Some(false) => {
                    undecided = Some(describe(elaborated, &problem, &mut eval, &sizes, true));
                }
                _ => {}
            }
        }
        undecided
    })
}

/// With the constants that only definitions mention.
fn free_variables(logic: &Logic, formulas: &[Term]) -> Vec<Var> {
    let mut vars: BTreeSet<Var> =
        formulas.iter().flat_map(|&formula| logic.free_vars(formula)).copied().collect();
    let (mut pending, mut called) = (formulas.to_vec(), BTreeSet::new());
    while let Some(root) = pending.pop() {
        vars.extend(logic.free_vars(root).iter().filter(|&&var| logic.kind(var) == Kind::Constant));
        for term in logic.subterms(root) {
            if let Op::Call(def) = *logic.op(term)
                && called.insert(def)
            {
                pending.push(logic.definition(def).body);
            }
        }
    }
    vars.into_iter().collect()
}

fn describe(
    elaborated: &Elaborated,
    problem: &Problem,
    eval: &mut Evaluator,
    sizes: &Sizes,
    undecided: bool,
) -> Counterexample {
    let logic = &eval.code.logic;
    let pairs = |var: &&Var| problem.outputs.contains(&logic.next_of(**var));
    let stepping: Vec<Var> = eval.code.state.iter().filter(pairs).copied().collect();
    // A step should change only what it must.
    for &var in &stepping {
        let (next, same) = (logic.next_of(var), eval.of(var));
        for (moved, value) in [(next, same), (var, eval.of(next))] {
            if eval.of(var) != eval.of(next) && eval.with(&[moved], &[value], |eval| problem.holds(eval)) {
                eval.set(moved, value);
            }
        }
    }
    let size = |(sort, name): (_, &str)| Valuation { name: name.into(), value: sizes[&sort].to_string() };
    let given =
        problem.outputs.iter().filter(|&&var| matches!(logic.kind(var), Kind::Constant | Kind::Logical));
    let shown = eval.code.state.iter().filter(|var| problem.outputs.contains(var) || stepping.contains(var));
    let mut changes = vec![];
    for &var in &stepping {
        let values = [eval.of(var), eval.of(logic.next_of(var))];
        changes.extend(eval.changes(var, index_of_local(elaborated, var).is_some(), values));
    }
    Counterexample {
        sizes: declared_types(logic).into_iter().map(size).collect(),
        given: given.map(|&var| eval.valuation(var, eval.of(var))).collect(),
        before: shown.map(|&var| eval.valuation(var, eval.of(var))).collect(),
        changes,
        then: vec![],
        undecided,
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sizes = self.sizes.iter().map(|size| format!("|{}| = {}", size.name, size.value));
        let state = if self.changes.is_empty() { "in the state" } else { "before the step" };
        let parts: [(&str, Vec<String>); 4] = [
            ("with", sizes.chain(self.given.iter().map(ToString::to_string)).collect()),
            (state, self.before.iter().map(ToString::to_string).collect()),
            ("the step changes", self.changes.iter().map(ToString::to_string).collect()),
            ("after a second step", self.then.iter().map(ToString::to_string).collect()),
        ];
        for (heading, items) in parts.iter().filter(|part| !part.1.is_empty()) {
            let separator = if items.iter().map(String::len).sum::<usize>() > 70 { ",\n    " } else { ", " };
            writeln!(out, "{heading} {}", items.join(separator))?;
        }
        if self.undecided {
            writeln!(out, "(some hypotheses could not be evaluated on these values)")?;
        }
        Ok(())
    }
}
