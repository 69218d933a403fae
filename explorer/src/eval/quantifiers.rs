//! Quantifiers over every sort. Where the values cannot all be covered, samples may still refute.

use super::{Evaluator, Kleene, Outcome, Stop, Value};
use picert_checker::{Op, Sort, SortDecl, Term, Var};
use std::ops::ControlFlow;

type Test<'t, 'a> = &'t mut dyn FnMut(&mut Evaluator<'a>, Value) -> Outcome<bool>;
type Body<'t, 'a> = &'t mut dyn FnMut(&mut Evaluator<'a>) -> Outcome<bool>;

impl<'a> Evaluator<'a> {
    pub(super) fn quantified(&mut self, term: Term) -> Outcome {
        let logic = &self.code.logic;
        let (universal, body) = (matches!(logic.op(term), Op::Forall(_)), logic.args(term)[0]);
        let all =
            self.for_all_vars(logic.op(term).binders(), &mut |this| Ok(this.test(body)? == universal))?;
        Ok((all == universal).into())
    }

    /// Whether some values of the variables make the formula true.
    pub fn satisfiable(&mut self, vars: &[Var], formula: Term) -> Outcome<bool> {
        Ok(!self.for_all_vars(vars, &mut |this| Ok(!this.test(formula)?))?)
    }

    /// Values of the variables that give the formula this truth value.
    pub fn example(&mut self, vars: &[Var], formula: Term, truth: bool) -> Outcome<Vec<Value>> {
        let mut found = vec![];
        let none = self.for_all_vars(vars, &mut |this| {
            let hit = this.test(formula)? == truth;
            if hit {
                found = vars.iter().map(|&var| this.instance(this.of(var))).collect();
            }
            Ok(!hit)
        })?;
        if none { Err(Stop::Unknown) } else { Ok(found) }
    }

    fn for_all_vars(&mut self, vars: &[Var], body: Body<'_, 'a>) -> Outcome<bool> {
        let Some((&var, rest)) = vars.split_first() else { return body(self) };
        let hidden = self.of(var);
        let result = self.for_all(self.code.logic.var_sort(var), &mut |this, value| {
            this.set(var, value);
            this.for_all_vars(rest, body)
        });
        self.set(var, hidden);
        result
    }

    pub fn for_all(&mut self, sort: Sort, test: Test<'_, 'a>) -> Outcome<bool> {
        if let Some(values) = self.all_values(sort) {
            return self.for_each(&values, test);
        }
        match self.code.logic.sort_decl(sort) {
            SortDecl::Int => self.for_all_integers(test),
            SortDecl::Record(_, fields) => self.for_all_fields(fields, &[], test),
            SortDecl::Option(content) => {
                let mut fold = Kleene::default();
                if fold.is(test(self, Value::EMPTY), false)? {
                    return Ok(false);
                }
                let somes = self.for_all(*content, &mut |this, value| {
                    let some = this.store.tuple(&[value]);
                    test(this, some)
                });
                if somes? { fold.otherwise(true) } else { Ok(false) }
            }
            _ => {
                let samples = self.samples(sort);
                if self.for_each(&samples, test)? { Err(Stop::Unknown) } else { Ok(false) }
            }
        }
    }

    fn for_each(&mut self, values: &[Value], test: Test<'_, 'a>) -> Outcome<bool> {
        let mut fold = Kleene::default();
        for &value in values {
            self.spend(1)?;
            if fold.is(test(self, value), false)? {
                return Ok(false);
            }
        }
        fold.otherwise(true)
    }

    /// The test on all records that begin with `chosen`.
    pub fn for_all_fields(
        &mut self,
        fields: &[(String, Sort)],
        chosen: &[Value],
        test: Test<'_, 'a>,
    ) -> Outcome<bool> {
        let Some(field) = fields.get(chosen.len()) else {
            let record = self.store.tuple(chosen);
            return test(self, record);
        };
        self.for_all(field.1, &mut |this, value| {
            this.for_all_fields(fields, &[chosen, &[value]].concat(), test)
        })
    }

    fn for_all_integers(&mut self, test: Test<'_, 'a>) -> Outcome<bool> {
        let mut open = vec![];
        let refuted = self.sweep(&mut |this, x| test(this, x).map(Value::from), &mut |region, truth| {
            open.extend(truth.is_none().then_some(region));
            if truth == Some(Value::FALSE) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        if refuted || open.is_empty() {
            return Ok(!refuted);
        }
        let samples: Vec<Value> =
            open.into_iter().take(4).flat_map(|region| self.some_points(region, 5)).collect();
        if self.for_each(&samples, test)? { Err(Stop::Unknown) } else { Ok(false) }
    }
}
