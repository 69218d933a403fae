//! The core's printer and constant folding, against the model language.

use crate::gallery::*;
use crate::support::*;
use fastrand::Rng;
use picert_bpel::model::*;

fn with_process(process: Activity) -> Model {
    Model { process, ..wide(1) }
}

fn empty(line: u32) -> Step {
    Step::new(Origin::new("p.bpel", line, "empty"))
}

fn loads(model: &Model) -> Printed {
    let printed = print(model).unwrap();
    if let Err(rejection) = picert_frontend::load_text("printed.pic", &printed.text) {
        panic!("{rejection:?}");
    }
    printed
}

/// Random expressions over variables with known values, each with the value that it must have.
struct Formulas {
    rng: Rng,
    numbers: Vec<(Expr, i64)>,
    flags: Vec<(Expr, bool)>,
}

impl Formulas {
    fn literal(&mut self) -> (Expr, i64) {
        let value = self.rng.i64(-3..4);
        (Expr::int(value), value)
    }

    fn number(&mut self, depth: u32) -> (Expr, i64) {
        if depth == 0 {
            return if self.rng.bool() {
                self.literal()
            } else {
                self.rng.choice(&self.numbers).unwrap().clone()
            };
        }
        let ((a, x), (b, y), (factor, k)) = (self.number(depth - 1), self.number(depth - 1), self.literal());
        let quotient = if k == 0 { 0 } else { (x * k.signum()).div_euclid(k.abs()) };
        let (test, holds) = self.flag(depth - 1);
        match self.rng.u8(..9) {
            0 => (a + b, x + y),
            1 => (a - b, x - y),
            2 => (a * factor, x * k),
            3 => (a / factor, quotient),
            4 => (a % factor, x - k * quotient),
            5 => (-a, -x),
            6 => (b.cons(Expr::list(Sort::Int, [a]).push(factor)).tail().head(), x),
            7 => (Expr::ite(test, a.some(), b.some()).the(), if holds { x } else { y }),
            _ => (Expr::ite(test, a, b), if holds { x } else { y }),
        }
    }

    fn flag(&mut self, depth: u32) -> (Expr, bool) {
        if depth == 0 {
            return self.rng.choice(&self.flags).unwrap().clone();
        }
        let ((a, p), (b, q), (c, r)) = (self.flag(depth - 1), self.flag(depth - 1), self.flag(depth - 1));
        let ((m, x), (n, y)) = (self.number(depth - 1), self.number(depth - 1));
        match self.rng.u8(..11) {
            0 => (a.and(b), p && q),
            1 => (a.or(b), p || q),
            2 => (a.implies(b), !p || q),
            3 => (!a, !p),
            4 => (a.equals(b), p == q),
            5 => (Expr::ite(a, b, c), if p { q } else { r }),
            6 => (m.lt(n), x < y),
            7 => (m.ge(n), x >= y),
            8 => (Expr::list(Sort::Int, [m, Expr::int(1)]).contains(n), y == x || y == 1),
            9 => (Expr::ite(a, m.some(), Expr::none()).equals(n.some()), p && x == y),
            _ => (m.differs(n), x != y),
        }
    }
}

#[test]
fn folded_and_printed_expressions_keep_their_values() {
    let mut declarations = Declarations::default();
    let mut variable = |sort, value| Expr::var(&declarations.variable("v", sort, Some(value)));
    let numbers = [-7, 2].map(|value| (variable(Sort::Int, Expr::int(value)), value)).to_vec();
    let flags = [true, false]
        .map(|value| [(variable(Sort::Bool, Expr::bool(value)), value), (Expr::bool(value), value)]);
    let mut formulas = Formulas { rng: Rng::with_seed(7), numbers, flags: flags.concat() };
    let mut finals = vec![];
    for round in 0..150 {
        let ((number, value), (flag, holds)) = (formulas.number(1 + round % 3), formulas.flag(1 + round % 3));
        for formula in [number.equals(Expr::int(value)), if holds { flag } else { !flag }] {
            finals.push(Claim { name: String::new(), formula, origin: Origin::default() });
        }
    }
    assert!(finals.iter().filter(|claim| !claim.formula.is_true()).count() > 100);
    let model = Model { declarations, invariants: vec![], finals, ..with_process(Activity::nothing()) };
    assert!(try_prove(&loads(&model).text).is_some());
}

#[test]
fn lines_and_events_lead_back_to_their_origins() {
    let printed = loads(&every_activity());
    let origin = |text: &str| {
        let line = 1 + printed.text.lines().position(|line| line.trim().starts_with(text)).unwrap();
        printed.origin_of_line(line).map(|origin| (origin.file.as_str(), origin.line))
    };
    assert_eq!(origin("model"), None);
    assert_eq!(origin("invariant never_negative"), Some(("gallery.spec", 1)));
    assert_eq!(origin("total, position_1 := total + 1"), Some(("gallery.bpel", 5)));
    assert_eq!(origin("while total < 10"), Some(("gallery.bpel", 15)));
    assert_eq!(printed.origin_of_event("else__gate").unwrap().description, "activity `gate`: false");
    assert!(printed.is_position("position_2") && !printed.is_position("total"));
}

#[test]
fn users_text_stays_in_its_comment() {
    let mut model = awkward_names();
    model.notes.push("\nassume false;\r\u{2028}assume false;".into());
    let printed = loads(&model);
    assert!(printed.text.lines().all(|line| !line.contains("assume") || line.starts_with("//")));
    let names = ["a_b:", "a_b_2:", "if_2:", "gru00F6u00DFe:", "x7:"];
    assert!(names.iter().all(|name| printed.text.contains(&format!("\nvar {name}"))), "{}", printed.text);
}

#[test]
fn long_and_wide_activities_stay_within_the_limits_of_the_language() {
    loads(&wide(2500));
    let branches = (0..300).map(|line| Activity::Empty(empty(line))).collect();
    loads(&with_process(Activity::Flow { enter: empty(1), links: vec![], branches }));
}

#[test]
fn what_exceeds_the_limits_is_refused_with_its_line() {
    let nested = |wrap: &dyn Fn(Activity) -> Activity, depth| {
        (0..depth).fold(Activity::Empty(empty(3)), |inner, _| wrap(inner))
    };
    let conditional = |inner| Activity::branch(empty(3), Expr::bool(true), inner, Activity::nothing());
    let repeated = |body| Activity::RepeatUntil {
        origin: empty(3).origin,
        body: Box::new(body),
        condition: Expr::bool(true),
        invariants: vec![],
    };
    let total = Expr::var(&wide(1).declarations.variables[0].name);
    let guarded = |grow: &dyn Fn(Expr) -> Expr, times| {
        Activity::Empty(
            empty(3).when((0..times).fold(total.clone(), |value, _| grow(value)).lt(Expr::int(0))),
        )
    };
    loads(&with_process(nested(&conditional, 190)));
    for (process, cause) in [
        (nested(&conditional, 210), "nests its activities deeper than 200"),
        (nested(&repeated, 60), "exceeds 15 MiB"),
        (guarded(&|value| value + Expr::int(1), 100_000), "nests deeper than 400"),
        (guarded(&|value| value.clone() + value, 100), "more than 500000 operators"),
    ] {
        let message = print(&with_process(process)).unwrap_err().to_string();
        assert!(message.starts_with("p.bpel:3: ") && message.contains(cause), "{message}");
    }
}
