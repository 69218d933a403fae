//! Solves side conditions for the unknown predicates that they call, with integers from 0 to 2.

use picert_checker::{Def, Logic, Op, Term, Var};
use std::collections::BTreeSet;

const VALUES: i64 = 3;

pub struct Solution<'a> {
    logic: &'a Logic,
    /// For each definition, the arguments of which it holds, as digits of a number.
    tables: Vec<BTreeSet<i64>>,
    /// The value of each variable.
    values: Vec<i64>,
    grown: bool,
}

/// The least predicates that make all conditions valid, if any do.
pub fn least_solution<'a>(logic: &'a Logic, conditions: &[Term]) -> Option<Solution<'a>> {
    let (tables, values) = (vec![BTreeSet::new(); logic.definitions().len()], vec![0; logic.vars().len()]);
    let mut solution = Solution { logic, tables, values, grown: true };
    while std::mem::take(&mut solution.grown) {
        for &condition in conditions {
            solution.for_all(logic.free_vars(condition), &mut |at| at.force(condition)).then_some(())?;
        }
    }
    Some(solution)
}

impl Solution<'_> {
    /// The predicate with this name, as text over these parameters.
    pub fn formula(&self, name: &str, params: &[&str]) -> String {
        let mut definitions = self.logic.definitions().iter().zip(&self.tables);
        // The statement leaves out what nothing uses.
        let Some((definition, table)) = definitions.find(|found| found.0.name == name) else {
            return "true".into();
        };
        let params = params[..definition.params.len()].iter();
        let number = params.fold("0".to_owned(), |high, param| format!("({high} * {VALUES} + {param})"));
        table.iter().fold("false".into(), |others, row| format!("{others} || {number} == {row}"))
    }

    fn for_all(&mut self, vars: &[Var], holds: &mut dyn FnMut(&mut Self) -> bool) -> bool {
        let Some((var, rest)) = vars.split_first() else { return holds(self) };
        let outer = self.values[var.index()];
        let all = (0..VALUES).all(|value| {
            self.values[var.index()] = value;
            self.for_all(rest, holds)
        });
        self.values[var.index()] = outer;
        all
    }

    /// Adds to the predicates what the formula needs to be true here. Returns whether that is enough.
    fn force(&mut self, formula: Term) -> bool {
        match (self.logic.op(formula), self.logic.args(formula)) {
            (Op::Implies, &[premise, conclusion]) => !self.holds(premise) || self.force(conclusion),
            (Op::And, parts) => parts.iter().all(|&part| self.force(part)),
            // The claimed guarantee, or that nothing changes.
            (Op::Or, &[claim, otherwise]) => self.holds(otherwise) || self.force(claim),
            (&Op::Call(Def(def)), args) => {
                let row = self.row(args);
                self.grown |= self.tables[def as usize].insert(row);
                true
            }
            _ => self.holds(formula),
        }
    }

    fn row(&mut self, args: &[Term]) -> i64 {
        args.iter().fold(0, |high, &arg| {
            let digit = self.value(arg);
            assert!((0..VALUES).contains(&digit), "the programs stay within the values");
            high * VALUES + digit
        })
    }

    fn holds(&mut self, formula: Term) -> bool {
        match (self.logic.op(formula), self.logic.args(formula)) {
            (Op::Bool(value), _) => *value,
            (Op::Not, &[a]) => !self.holds(a),
            (Op::And, parts) => parts.iter().all(|&part| self.holds(part)),
            (Op::Or, parts) => parts.iter().any(|&part| self.holds(part)),
            (Op::Implies, &[a, b]) => !self.holds(a) || self.holds(b),
            (Op::Eq, &[a, b]) => self.value(a) == self.value(b),
            (Op::Le, &[a, b]) => self.value(a) <= self.value(b),
            (Op::Lt, &[a, b]) => self.value(a) < self.value(b),
            (Op::Forall(vars), &[body]) => self.for_all(vars, &mut |at| at.holds(body)),
            (Op::Exists(vars), &[body]) => !self.for_all(vars, &mut |at| !at.holds(body)),
            (Op::Call(def), args) => {
                let row = self.row(args);
                self.tables[def.index()].contains(&row)
            }
            (op, _) => panic!("no program uses {op:?} as a formula"),
        }
    }

    fn value(&mut self, term: Term) -> i64 {
        match (self.logic.op(term), self.logic.args(term)) {
            (Op::Var(var), _) => self.values[var.index()],
            (Op::Int(value), _) => value.try_into().unwrap(),
            (Op::Add, &[a, b]) => self.value(a) + self.value(b),
            (Op::Sub, &[a, b]) => self.value(a) - self.value(b),
            (Op::Mod, &[a, b]) => self.value(a).rem_euclid(self.value(b)),
            (op, _) => panic!("no program uses {op:?} as a number"),
        }
    }
}
