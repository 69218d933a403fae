//! Compares the lowering of random expressions with the `sxd-xpath` crate.
//!
//! Each expression is lowered once for arbitrary inputs, and then evaluated on several. Where the result does not
//! depend on an uninterpreted value, it must be the crate's.

use crate::support::office;
use fastrand::Rng;
use num_bigint::BigInt;
use picert_bpel::data::{Data, Effect, Env};
use picert_bpel::model::{Definition, Expr, Name, Op};
use picert_bpel::process::{ActivityKind, VariableId};
use picert_bpel::spec::Spec;
use std::collections::HashMap;
use sxd_xpath::{Context, Factory};

const INTEGERS: [i32; 12] = [0, 1, -1, 2, 3, -3, 7, -7, 10, 94_906_267, i32::MAX, i32::MIN];
const TEXTS: [&str; 9] = ["", "a", "ab", "bab", "12", "007", "true", "false", "-4"];
const NUMERALS: [&str; 8] = ["0", "1", "2", "3", "10", "0.5", "2.5", "9007199254740993"];
const PATHS: [&str; 9] =
    ["/seats", "/urgent", "/rebate", "/@id", "/nothing", "/*", "/*[last()]", "/seats/text()", "/*[. > 1]"];

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// The crate prints a negative zero with its sign, which adding 0 removes, and large integers its own way.
fn text(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..if depth == 0 { 3 } else { 8 }) {
        0 => format!("'{}'", pick(rng, &TEXTS)),
        1 => "$in.name".into(),
        2 => format!("$in.booking{}", pick(rng, &PATHS)),
        3 => format!("concat({}, {})", text(rng, depth - 1), text(rng, depth - 1)),
        4 => format!("string({} mod 1000000000000 + 0)", number(rng, depth - 1)),
        5 => format!("string({})", boolean(rng, depth - 1)),
        6 => format!("substring({}, {}, {})", text(rng, depth - 1), number(rng, 0), number(rng, 0)),
        _ => format!(
            "substring-{}({}, {})",
            pick(rng, &["before", "after"]),
            text(rng, depth - 1),
            text(rng, 0)
        ),
    }
}

fn number(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..if depth == 0 { 3 } else { 12 }) {
        0 => pick(rng, &NUMERALS).into(),
        1 => "$in.a".into(),
        2 => "$in.b".into(),
        3 => format!("{}({})", pick(rng, &["floor", "ceiling", "round", "-"]), number(rng, depth - 1)),
        4 => format!("number({})", any(rng, depth - 1)),
        5 => format!("string-length({})", text(rng, depth - 1)),
        6 => format!("{}($in.booking{})", pick(rng, &["count", "sum"]), pick(rng, &PATHS)),
        7 => format!("({} + {})", any(rng, depth - 1), any(rng, depth - 1)),
        _ => {
            let operator = pick(rng, &["+", "-", "*", "div", "mod"]);
            format!("({} {operator} {})", number(rng, depth - 1), number(rng, depth - 1))
        }
    }
}

fn boolean(rng: &mut Rng, depth: u32) -> String {
    let depth = depth.saturating_sub(1);
    match rng.u8(..8) {
        0 => format!("not({})", any(rng, depth)),
        1 => format!("({} {} {})", any(rng, depth), pick(rng, &["and", "or"]), any(rng, depth)),
        2 => format!("{}({}, {})", pick(rng, &["contains", "starts-with"]), text(rng, depth), text(rng, 0)),
        3 | 4 => format!("({} = {})", any(rng, depth), any(rng, depth)),
        5 => format!("({} != {})", atomic(rng, depth), atomic(rng, depth)),
        _ => {
            format!("({} {} {})", atomic(rng, depth), pick(rng, &["<", "<=", ">", ">="]), atomic(rng, depth))
        }
    }
}

/// The crate searches a node set only for `=`.
fn atomic(rng: &mut Rng, depth: u32) -> String {
    let operand = any(rng, depth);
    if operand.starts_with("$in.booking") { format!("string({operand})") } else { operand }
}

fn any(rng: &mut Rng, depth: u32) -> String {
    match rng.u8(..if depth == 0 { 2 } else { 3 }) {
        0 => number(rng, depth),
        1 => text(rng, depth),
        _ => boolean(rng, depth),
    }
}

/// Evaluates as far as the known values allow, with doubles rounded as they really are.
fn evaluate(expr: &Expr, values: &HashMap<Name, Expr>, definitions: &[Definition]) -> Expr {
    let value = |operand: &Expr| evaluate(operand, values, definitions);
    let operands = || expr.args().iter().map(value).collect::<Vec<_>>();
    match expr.op() {
        Op::Var(name) => values.get(name).unwrap_or(expr).clone(),
        Op::Ite => match value(&expr.args()[0]).as_bool() {
            Some(holds) => value(&expr.args()[if holds { 1 } else { 2 }]),
            None => expr.clone(),
        },
        Op::And | Op::Or => {
            let mut done = vec![];
            for operand in expr.args().iter().map(value) {
                if operand.as_bool() == Some(*expr.op() == Op::Or) {
                    return operand;
                }
                done.push(operand);
            }
            Expr::new(expr.op().clone(), done)
        }
        Op::Call(name) => {
            let arguments = operands();
            let definition = definitions.iter().find(|definition| definition.name == *name).unwrap();
            if arguments.iter().any(|argument| argument.as_int().is_none() && argument.as_string().is_none())
            {
                return expr.clone();
            }
            let mut bound: HashMap<_, _> =
                definition.params.iter().map(|(name, _)| name.clone()).zip(arguments).collect();
            if name.as_str() == "double" {
                let exact = bound.values().next().unwrap().as_int().unwrap().clone();
                let nearest: BigInt =
                    format!("{:.0}", exact.to_string().parse::<f64>().unwrap()).parse().unwrap();
                let excess = BigInt::from(nearest.magnitude().clone()) - (1i64 << 53);
                let table =
                    definition.body.variables().into_iter().find(|name| !bound.contains_key(name)).unwrap();
                bound.insert(table.clone(), Expr::var(&table).store(Expr::int(exact), Expr::int(excess)));
            }
            evaluate(&definition.body, &bound, definitions)
        }
        op => Expr::new(op.clone(), operands()),
    }
}

#[derive(Debug)]
struct Order {
    numbers: [i32; 5],
    name: &'static str,
    urgent: bool,
    has_rebate: bool,
}

impl Order {
    fn reference(&self, expression: &str) -> String {
        let ([a, b, seats, rebate, id], urgent) = (self.numbers, self.urgent);
        let rebate = if self.has_rebate { format!("<rebate>{rebate}</rebate>") } else { String::new() };
        let xml = format!(
            r#"<booking id="{id}"><seats>{seats}</seats><urgent>{urgent}</urgent>{rebate}</booking>"#
        );
        let package = sxd_document::parser::parse(&xml).unwrap();
        let root = package.as_document().root();
        let mut context = Context::new();
        context.set_variable("in.a", f64::from(a));
        context.set_variable("in.b", f64::from(b));
        context.set_variable("in.name", self.name);
        let query = Factory::new().build(&expression.replace("$in.booking", "/booking")).unwrap().unwrap();
        query.evaluate(&context, root).unwrap().string()
    }

    fn parameters(&self, expected: &str) -> HashMap<&'static str, Expr> {
        let numbers = ["in_a", "in_b", "in_booking_seats", "in_booking_rebate", "in_booking_id"];
        let others = [
            ("in_name", Expr::string(self.name)),
            ("in_booking_urgent", Expr::bool(self.urgent)),
            ("in_booking_rebate_missing", Expr::bool(!self.has_rebate)),
            ("expected_value", Expr::string(expected)),
        ];
        numbers.into_iter().zip(self.numbers.map(Expr::int)).chain(others).collect()
    }
}

/// Whether the expression has the value `$out.value`, in terms of the parameters of two arbitrary messages.
fn lower(expression: &str) -> (Effect, Expr, Vec<Definition>) {
    let test =
        format!("<if><condition><![CDATA[string({expression}) = $out.value]]></condition><empty/></if>");
    let (process, spec) = (office(test).process(), Spec::default());
    let ActivityKind::If { branches, .. } = &process.root.body.children()[1].kind else { unreachable!() };
    let lowered = Data::converge(&process, &spec, |data| {
        let (mut effect, mut env) = (Effect::default(), Env::default());
        let messages = [("in", "in"), ("out", "expected")].map(|(name, hint)| {
            let id = VariableId(process.variables.iter().position(|variable| variable.name == name).unwrap());
            (id, data.arbitrary(&mut effect, process[id].ty, hint))
        });
        for (id, message) in messages {
            env.variables.insert(id, data.declare(id));
            data.save(&mut effect, env.variables[&id], &message);
        }
        let holds = data.condition(&mut effect, &env, &branches[0].0)?;
        Ok((effect, holds))
    });
    let ((effect, holds), statement) = lowered.unwrap();
    (effect, holds, statement.declarations.definitions)
}

#[test]
fn the_lowering_agrees_with_an_independent_evaluator() {
    let rounds = std::env::var("PICERT_ROUNDS").map_or(5, |rounds| rounds.parse().unwrap());
    let (mut decided, mut tried) = (0, 0);
    for seed in 0..rounds * 100 {
        let rng = &mut Rng::with_seed(seed);
        let expression = match seed % 3 {
            0 => format!("{} + 0", number(rng, 3)),
            1 => text(rng, 3),
            _ => boolean(rng, 3),
        };
        let (effect, holds, definitions) = lower(&expression);
        assert!(effect.faults.is_empty(), "{expression} faults");
        for _ in 0..8 {
            let numbers = [(); 5].map(|()| pick(rng, &INTEGERS));
            let order =
                Order { numbers, name: pick(rng, &TEXTS), urgent: rng.bool(), has_rebate: rng.bool() };
            let mut expected = order.reference(&expression);
            // Beyond 2^53 the crate pads a number's shortest digits with zeros, and XPath gives them all.
            if expected.split(|character: char| !character.is_ascii_digit()).any(|digits| digits.len() > 15) {
                let Some(large) =
                    expected.parse::<f64>().ok().filter(|it| seed % 3 == 0 && it.fract() == 0.0)
                else {
                    continue;
                };
                expected = format!("{large:.0}");
            }
            let known = order.parameters(&expected);
            let bind = |(name, _): &(Name, _)| Some((name.clone(), known.get(name.as_str())?.clone()));
            let verdict = evaluate(&holds, &effect.params.iter().filter_map(bind).collect(), &definitions);
            assert!(!verdict.is_false(), "seed {seed}: {expression} should be {expected:?} with {order:?}");
            decided += usize::from(verdict.is_true());
            tried += 1;
        }
    }
    println!("decided {decided} of {tried}");
    assert!(decided * 10 >= tried * 7, "only {decided} of {tried} values are interpreted");
}
