//! Picks values of parameters that satisfy a formula: all of them where they are few, and
//! otherwise one from each range that the model's comparisons tell apart.

use super::Actor;
use crate::eval::{Evaluator, Outcome, Region, Stop, Value};
use crate::options::MAX_SIZE;
use crate::program::Program;
use picert_checker::{Sort, SortDecl, Term, Var};
use rustc_hash::FxHashMap;

const MAX_TUPLES: usize = 512;

/// Whether a value can be completed to one that satisfies the formula.
type Viable<'v, 'a> = &'v mut dyn FnMut(&mut Evaluator<'a>, Value) -> Outcome<bool>;

pub struct Picker<'p> {
    program: &'p Program<'p>,
    event: Option<&'p str>,
    cuts: &'p FxHashMap<Var, Vec<Value>>,
    /// Ranges up to this width are taken whole.
    whole: usize,
    /// Of a wider range, at least this many values are taken.
    least: usize,
    /// Some values were left out.
    sampled: bool,
    pub undecided: bool,
}

/// The instances that run, and whether they are all that there are.
pub fn actors(program: &Program, eval: &mut Evaluator, crowd: usize) -> (Vec<Actor>, bool) {
    let (mut actors, mut all) = (vec![], true);
    let (cuts, whole) = (&FxHashMap::default(), program.options.instances.unwrap_or(8));
    for (component, declared) in program.model.components.iter().enumerate() {
        let mut picker =
            Picker { program, event: None, cuts, whole, least: crowd, sampled: false, undecided: false };
        let tuples = picker.tuples(eval, declared.index.as_slice(), declared.condition);
        let most = if picker.sampled { crowd } else { MAX_SIZE };
        all &= !picker.sampled && !picker.undecided && tuples.len() <= most;
        let index = |&tuple: &Value| eval.store.parts(tuple).first().copied().unwrap_or_default();
        actors.extend(tuples.iter().take(most).map(|tuple| Actor { component, index: index(tuple) }));
    }
    (actors, all)
}

impl<'p> Picker<'p> {
    pub fn for_event(
        program: &'p Program<'p>,
        event: &'p str,
        cuts: &'p FxHashMap<Var, Vec<Value>>,
    ) -> Picker<'p> {
        Picker { program, event: Some(event), cuts, whole: 16, least: 2, sampled: false, undecided: false }
    }

    /// Tuples of values for the variables, for each of which the formula is certainly true.
    pub fn tuples(&mut self, eval: &mut Evaluator, vars: &[Var], formula: Term) -> Vec<Value> {
        let logic = &self.program.code.logic;
        let fields: Vec<_> =
            vars.iter().map(|&var| (self.program.name(var).to_owned(), logic.var_sort(var))).collect();
        let mut holds = |eval: &mut Evaluator, tuple: Value| {
            eval.unpack(vars, tuple);
            eval.test(formula)
        };
        let mut tuples = vec![];
        let searched =
            eval.attempt(|eval| self.records(eval, (vars, ""), &fields, &[], &mut holds, &mut tuples));
        self.undecided |= searched.is_none();
        tuples.retain(|&tuple| {
            let truth = eval.attempt(|eval| holds(eval, tuple));
            self.undecided |= truth.is_none();
            truth == Some(true)
        });
        tuples
    }

    /// Adds the records that begin with `chosen`. `owner` is the parameter of which they are part
    /// with their name, or else all the parameters, one for each field.
    fn records<'a>(
        &mut self,
        eval: &mut Evaluator<'a>,
        owner: (&[Var], &str),
        fields: &[(String, Sort)],
        chosen: &[Value],
        viable: Viable<'_, 'a>,
        found: &mut Vec<Value>,
    ) -> Outcome<()> {
        let Some((field, sort)) = fields.get(chosen.len()) else {
            found.push(eval.store.tuple(chosen));
            return Ok(());
        };
        let (var, name) = match owner {
            (vars, "") => (vars[chosen.len()], field.clone()),
            (vars, name) => (vars[0], format!("{name}.{field}")),
        };
        let values = self.values(eval, var, &name, *sort, &mut |eval, value| {
            let longer = [chosen, &[value]].concat();
            Ok(!eval.for_all_fields(fields, &longer, &mut |eval, record| Ok(!viable(eval, record)?))?)
        })?;
        for value in values {
            if found.len() >= MAX_TUPLES {
                self.sampled = true;
                break;
            }
            self.records(eval, owner, fields, &[chosen, &[value]].concat(), viable, found)?;
        }
        Ok(())
    }

    fn values<'a>(
        &mut self,
        eval: &mut Evaluator<'a>,
        var: Var,
        name: &str,
        sort: Sort,
        viable: Viable<'_, 'a>,
    ) -> Outcome<Vec<Value>> {
        let mut values = vec![];
        match (eval.all_values(sort), eval.code.logic.sort_decl(sort)) {
            (Some(all), _) => values.extend(all.iter()),
            (_, SortDecl::Int) => return self.integers(eval, var, name, viable),
            (_, SortDecl::Record(_, fields)) => {
                self.records(eval, (&[var], name), fields, &[], viable, &mut values)?
            }
            (_, SortDecl::Option(content)) => {
                let contents = self.values(eval, var, name, *content, &mut |eval, value| {
                    let some = eval.store.tuple(&[value]);
                    viable(eval, some)
                })?;
                values.push(Value::EMPTY);
                values.extend(contents.into_iter().map(|value| eval.store.tuple(&[value])));
            }
            _ => {
                self.sampled = true;
                values = eval.samples(sort);
                // A guard often equates such a parameter with a part of the state.
                let alike = eval.code.state.iter().filter(|&&state| eval.code.logic.var_sort(state) == sort);
                let present: Vec<Value> =
                    alike.map(|&state| eval.of(state)).filter(|value| !values.contains(value)).collect();
                values.truncate(5);
                values.extend(present);
                let logic = &self.program.code.logic;
                for &list in self.program.compared_lists.iter().filter(|&&list| logic.sort_of(list) == sort) {
                    let value = eval.value(list).filter(|value| !values.contains(value));
                    values.extend(value);
                }
            }
        }
        let mut kept = vec![];
        for value in values {
            match viable(eval, value) {
                Ok(false) => {}
                Ok(true) | Err(Stop::Unknown) => kept.push(value),
                Err(stop) => return Err(stop),
            }
        }
        Ok(kept)
    }

    fn integers<'a>(
        &mut self,
        eval: &mut Evaluator<'a>,
        var: Var,
        name: &str,
        viable: Viable<'_, 'a>,
    ) -> Outcome<Vec<Value>> {
        let given = &self.program.options.parameters;
        if let Some(numbers) =
            self.event.and_then(|event| given.get(&format!("{event}.{name}")).or(given.get(name)))
        {
            return Ok(numbers.iter().map(|number| eval.store.int(number)).collect());
        }
        let mut values = vec![];
        for (region, truth) in eval.pieces(&mut |eval, value| viable(eval, value).map(Value::from))? {
            if truth == Some(Value::FALSE) {
                continue;
            }
            if let Some(points) = eval.points(region, self.whole) {
                values.extend(points);
                continue;
            }
            self.sampled = true;
            let cuts = self.cuts.get(&var).map_or(&[][..], Vec::as_slice);
            let mut points = self.representatives(eval, region, cuts);
            if truth.is_none() {
                // The formula is decided only point by point here, as with `k % 4 == 3`.
                points.extend(eval.some_points(region, 40));
                points.retain(|&point| viable(eval, point) != Ok(false));
                points = points
                    .into_iter()
                    .collect::<indexmap::IndexSet<_>>()
                    .into_iter()
                    .take(self.least + 2)
                    .collect();
            }
            values.extend(points);
        }
        Ok(values)
    }

    fn representatives(&self, eval: &mut Evaluator, region: Region, cuts: &[Value]) -> Vec<Value> {
        let inner = cuts.iter().copied().filter(|&cut| eval.lies_in(cut, region) && Some(cut) != region.low);
        let bounds: Vec<Option<Value>> =
            [region.low].into_iter().chain(inner.map(Some)).chain([region.high]).collect();
        let mut points: indexmap::IndexSet<Value> =
            bounds.windows(2).map(|ends| eval.nearest_zero(Region { low: ends[0], high: ends[1] })).collect();
        let wanted = self.least + usize::from(self.event.is_some() && region == Region::default());
        for point in eval.some_points(region, wanted) {
            if points.len() < wanted {
                points.insert(point);
            }
        }
        if self.event.is_some() {
            points.extend(region.low.into_iter().chain(region.high.map(|high| eval.store.shift(high, -1))));
        }
        points.sort_by_cached_key(|&point| {
            let number = eval.store.big(point);
            (number.magnitude().clone(), -number)
        });
        points.into_iter().collect()
    }
}
