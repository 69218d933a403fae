//! Every built-in fact, evaluated on all small values.

use crate::support::evaluate::{KEYS, Value, booleans, integers, valuations};
use crate::support::*;
use picert_checker::evidence::{FACTS, fact_instance};

/// The sort and the values of a fact's parameter, which its name gives away.
fn domain(param: &str) -> (&'static str, Vec<Value>) {
    match param {
        "c" => ("bool", booleans()),
        "a" | "b" => ("int", integers(-7..=7)),
        "i" => ("int", integers(-2..=6)),
        "x" | "y" | "v" => ("int", integers(0..=2)),
        "j" | "k" => ("int", integers(0..=KEYS as i64 - 1)),
        "o" => ("(option int)", [None, Some(0), Some(1)].map(Value::Option).into()),
        "m" => ("(map int int)", (0..9).map(|n| Value::Map([n / 3, n % 3])).collect()),
        "xs" => {
            let list = |len: u32, n: i64| Value::List((0..len).map(|at| n / 3i64.pow(at) % 3).collect());
            ("(list int)", (0..=4).flat_map(|len| (0..3i64.pow(len)).map(move |n| list(len, n))).collect())
        }
        _ => panic!("no values for {param}"),
    }
}

fn always_holds(params: &str, formula: impl FnOnce(&mut Draft) -> Term) -> bool {
    let mut d = Draft::new(Language::Imp);
    let choice = |param| {
        let (sort, values) = domain(param);
        d.logical(param, sort);
        (d.var(param), values)
    };
    let choices: Vec<_> = params.split(' ').map(choice).collect();
    let formula = formula(&mut d);
    [0, 1, 17].into_iter().flat_map(|junk| valuations(&choices, junk)).all(|at| at.holds(&d.logic, formula))
}

#[test]
fn every_fact_is_true_whatever_the_unspecified_values_are() {
    for (number, (name, params, _)) in (0..).zip(FACTS) {
        let instance = |d: &mut Draft| {
            let args = d.terms(params);
            fact_instance(&mut d.logic, number, &args).unwrap()
        };
        assert!(always_holds(params, instance), "{name} is false");
    }
}

#[test]
fn the_evaluation_notices_near_misses() {
    for (params, formula) in [
        ("a b", "(or (= b 0) (<= 0 (% a b)))"),
        ("a b", "(= (/ (neg a) b) (neg (/ a b)))"),
        ("xs x", "(not (contains (remove xs x) x))"),
        ("xs", "(= xs (cons (head xs) (tail xs)))"),
        ("xs i", "(=> (and (<= 0 i) (<= i (len xs))) (contains xs (nth xs i)))"),
        ("x xs i", "(= (nth (cons x xs) i) (ite (= i 0) x (nth xs (- i 1))))"),
        ("m k v j", "(= (get (put m k v) j) (get m j))"),
        ("o", "(= o (some (the o)))"),
    ] {
        assert!(!always_holds(params, |d| d.term(formula)), "{formula}");
    }
}

#[test]
fn an_instance_is_the_formula_as_written() {
    for (number, (name, params, formula)) in (0..).zip(FACTS) {
        let mut d = Draft::new(Language::Imp);
        params.split(' ').for_each(|param| d.logical(param, domain(param).0));
        let args = d.terms(params);
        let none = "(none (option int))";
        let formula = formula.replace("(nil xs)", "(nil (list int))").replace("(none o)", none);
        let expected = d.term(&formula.replace("(none (some x))", none));
        assert_eq!(fact_instance(&mut d.logic, number, &args), Ok(expected), "{name}");
    }
}
