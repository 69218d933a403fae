//! Runs a term backwards: which change of one variable would bring it nearer to a wanted value?

use crate::eval::{Arithmetic, Evaluator, Value};
use fastrand::Rng;
use picert_checker::{Def, Op, Term, Var};

pub type Move = (Var, Value);

/// The terms that one inversion may visit.
const MAX_VISITS: usize = 400;

pub struct Inverter<'e, 'a> {
    eval: &'e mut Evaluator<'a>,
    rng: &'e mut Rng,
    /// Moves on variables of any kind; the caller keeps those on its unknowns.
    moves: Vec<Move>,
    visits: usize,
}

pub fn moves(eval: &mut Evaluator, rng: &mut Rng, formula: Term) -> Vec<Move> {
    let mut inverter = Inverter { eval, rng, moves: vec![], visits: 0 };
    inverter.want(formula, Value::TRUE);
    inverter.moves
}

impl Inverter<'_, '_> {
    /// The result only serves to give up early with `?`.
    fn want(&mut self, term: Term, wanted: Value) -> Option<()> {
        self.visits += 1;
        if self.visits > MAX_VISITS || self.eval.value(term) == Some(wanted) {
            return None;
        }
        let logic = &self.eval.code.logic;
        let (args, truth) = (logic.args(term), wanted == Value::TRUE);
        match logic.op(term) {
            Op::Var(var) => self.moves.push((*var, wanted)),
            Op::Not => self.want(args[0], (!truth).into())?,
            op @ (Op::And | Op::Or) => {
                let all_needed = (*op == Op::And) == truth;
                let wrong: Vec<Term> =
                    args.iter().copied().filter(|&arg| self.eval.value(arg) != Some(wanted)).collect();
                for &arg in wrong.iter().take(if all_needed { 2 } else { wrong.len() }) {
                    self.want(arg, wanted);
                }
            }
            Op::Implies => {
                self.want(args[1], wanted);
                self.want(args[0], (!truth).into());
            }
            Op::Ite => {
                let test = self.eval.truth(args[0])?;
                self.want(args[if test { 1 } else { 2 }], wanted);
                self.want(args[0], (!test).into());
            }
            Op::Forall(vars) => self.quantifier(vars, args[0], truth, truth)?,
            Op::Exists(vars) => self.quantifier(vars, args[0], truth, !truth)?,
            Op::Lambda(_) => {}
            op => {
                let values = args.iter().map(|&arg| self.eval.value(arg)).collect::<Option<Vec<_>>>()?;
                if let Op::Call(def) = op {
                    return self.call(*def, args, &values, wanted);
                }
                for (position, value) in self.arguments_for(term, &values, wanted) {
                    self.want(args[position], value);
                }
            }
        }
        Some(())
    }

    /// The moves on `term` with the variables bound: those on the variables, and the others kept.
    fn under(&mut self, vars: &[Var], values: &[Value], term: Term, wanted: Value) -> Vec<Move> {
        let (hidden, start) = (self.eval.of_all(vars), self.moves.len());
        self.eval.set_all(vars, values);
        self.want(term, wanted);
        self.eval.set_all(vars, &hidden);
        self.moves.extract_if(start.., |change| vars.contains(&change.0)).collect()
    }

    fn call(&mut self, def: Def, args: &[Term], values: &[Value], wanted: Value) -> Option<()> {
        let definition = self.eval.code.logic.definition(def);
        for (param, value) in self.under(&definition.params, values, definition.body, wanted) {
            self.want(args[definition.params.iter().position(|&other| other == param)?], value);
        }
        Some(())
    }

    fn quantifier(&mut self, vars: &[Var], body: Term, truth: bool, for_all: bool) -> Option<()> {
        if for_all {
            let culprit = self.eval.attempt(|eval| eval.example(vars, body, !truth))?;
            self.under(vars, &culprit, body, truth.into());
            return Some(());
        }
        let logic = &self.eval.code.logic;
        let samples: Vec<_> = vars.iter().map(|&var| self.eval.samples(logic.var_sort(var))).collect();
        let mut values: Vec<Value> = samples.iter().map(|some| some[self.rng.usize(..some.len())]).collect();
        // The instance itself may move, for example into the range that a guard gives.
        for _ in 0..3 {
            let own = self.under(vars, &values, body, truth.into());
            let (var, value) = self.rng.choice(own)?;
            values[vars.iter().position(|&other| other == var)?] = value;
        }
        Some(())
    }

    /// Positions and values of arguments with which the operator would give `wanted`.
    fn arguments_for(&mut self, term: Term, values: &[Value], wanted: Value) -> Vec<(usize, Value)> {
        let eval = &mut *self.eval;
        let (logic, truth) = (&eval.code.logic, wanted == Value::TRUE);
        let either = |first: Vec<Value>, second: Vec<Value>| {
            first
                .into_iter()
                .map(|value| (0, value))
                .chain(second.into_iter().map(|value| (1, value)))
                .collect()
        };
        match (logic.op(term), values) {
            (Op::Eq, &[a, b]) if truth => vec![(0, b), (1, a)],
            (Op::Eq, &[a, _]) => {
                let mut others = eval.neighbours(logic.sort_of(logic.args(term)[0]), a);
                others.truncate(4);
                either(others.clone(), others)
            }
            (op @ (Op::Le | Op::Lt), &[a, b]) => {
                let gap = i8::from((*op == Op::Lt) == truth) * if truth { 1 } else { -1 };
                vec![(0, eval.store.shift(b, -gap)), (1, eval.store.shift(a, gap))]
            }
            (op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Neg), _) => {
                let [first, second] = operands_for(eval, op, values[0], values[values.len() - 1], wanted);
                either(first, second)
            }
            (Op::Get, &[map, key]) => {
                let keys =
                    eval.entries(map).into_iter().filter(|entry| entry.1 == wanted).map(|entry| entry.0);
                either(
                    Vec::from_iter(eval.attempt(|eval| eval.put(map, key, wanted))),
                    keys.take(2).collect(),
                )
            }
            (Op::Put, &[map, key, _]) => {
                let found = eval.attempt(|eval| {
                    let kept = eval.get(map, key)?;
                    Ok(vec![(0, eval.put(wanted, key, kept)?), (2, eval.get(wanted, key)?)])
                });
                found.unwrap_or_default()
            }
            (Op::Make(_) | Op::Some, _) => eval.store.parts(wanted).iter().copied().enumerate().collect(),
            (&Op::Field(at), &[record]) => {
                vec![(0, eval.store.edit(record, |parts| parts[at as usize] = wanted))]
            }
            (Op::The, _) => vec![(0, eval.store.tuple(&[wanted]))],
            (_, []) => vec![],
            _ => list_arguments_for(eval, term, values, wanted),
        }
    }
}

/// Values for the first and for the second operand.
fn operands_for(eval: &mut Evaluator, op: &Op, a: Value, b: Value, wanted: Value) -> [Vec<Value>; 2] {
    use Arithmetic::*;
    let mut apply = |op, left, right| eval.store.calculate(op, left, right).unwrap_or(left);
    match op {
        Op::Add => [vec![apply(Sub, wanted, b)], vec![apply(Sub, wanted, a)]],
        Op::Sub => [vec![apply(Add, wanted, b)], vec![apply(Sub, a, wanted)]],
        Op::Neg => [vec![apply(Sub, Value::ZERO, wanted)], vec![]],
        // Both roundings, since `wanted` may stand for a bound.
        Op::Mul => [b, a].map(|other| {
            let quotient = apply(Div, wanted, other);
            vec![quotient, apply(Add, quotient, Value::ONE)]
        }),
        Op::Div => [vec![apply(Mul, wanted, b)], vec![apply(Div, a, wanted)]],
        _ => {
            let rest = apply(Mod, a, b);
            let multiple = apply(Sub, a, rest);
            let below = apply(Add, multiple, wanted);
            [vec![apply(Add, below, b), below], vec![apply(Add, wanted, Value::ONE)]]
        }
    }
}

fn list_arguments_for(
    eval: &mut Evaluator,
    term: Term,
    values: &[Value],
    wanted: Value,
) -> Vec<(usize, Value)> {
    let logic = &eval.code.logic;
    let op = logic.op(term);
    if matches!(op, Op::Cons | Op::Push) {
        let Some(last) = eval.store.parts(wanted).len().checked_sub(1) else { return vec![] };
        let (at, item, list) = if *op == Op::Cons { (0, 0, 1) } else { (last, 1, 0) };
        return vec![(item, eval.store.parts(wanted)[at]), (list, eval.without(wanted, at))];
    }
    let picert_checker::SortDecl::List(element) = *logic.sort_decl(logic.sort_of(logic.args(term)[0])) else {
        return vec![];
    };
    let (mut items, filler) = (eval.store.parts(values[0]).to_vec(), eval.default(element));
    let short =
        |value: Value| value.as_small().filter(|number| (0..256).contains(number)).map(|_| value.index());
    let mut found = vec![];
    match op {
        Op::Len => items.resize(short(wanted).unwrap_or(items.len()), filler),
        Op::Head | Op::Nth => {
            let Some(at) = values.get(1).map_or(Some(0), |&at| short(at)) else {
                return vec![(1, Value::ZERO)];
            };
            items.resize(items.len().max(at + 1), filler);
            items[at] = wanted;
        }
        Op::Tail => items = [&[items.first().copied().unwrap_or(filler)], eval.store.parts(wanted)].concat(),
        Op::Contains if wanted == Value::TRUE => {
            found.extend(items.iter().take(2).map(|&item| (1, item)));
            items.push(values[1]);
        }
        Op::Contains => items.retain(|&item| item != values[1]),
        Op::Distinct if wanted == Value::TRUE => {
            for at in 0..items.len() {
                for _ in 0..at {
                    if items[..at].contains(&items[at]) {
                        items[at] = eval.neighbours(element, items[at]).first().copied().unwrap_or(filler);
                    }
                }
            }
        }
        Op::Distinct => items.push(items.first().copied().unwrap_or(filler)),
        _ => items = eval.store.parts(wanted).to_vec(),
    }
    found.insert(0, (0, eval.store.tuple(&items)));
    found
}
