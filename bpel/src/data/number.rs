//! XPath's numbers, which are doubles.

use super::choice::Truth;
use super::choice::{Choice, choose};
use super::integer::{EXACT, Integer, Range, nearest_double, whole};
use super::library::Library;
use super::scalar::{Atom, Scalar, is_digits, trim};
use crate::model::Expr;
use crate::process::Operator;

/// Up to here a quotient is never rounded onto an integer or a half that it does not equal.
const EXACT_DIVIDEND: f64 = EXACT / 4.0;

/// Any double if `unknown` holds, else NaN if `nan` holds, else a number between `floor` and `ceiling`.
#[derive(Clone, Debug)]
pub struct Number {
    pub unknown: Expr,
    pub nan: Expr,
    /// `floor` and `ceiling` differ.
    pub fractional: Expr,
    pub floor: Integer,
    pub ceiling: Integer,
    pub rounded: Integer,
    pub constant: Option<f64>,
}

/// XPath's `number` of a string.
pub fn parse(text: &str) -> f64 {
    let text = trim(text);
    let digits = text.strip_prefix('-').unwrap_or(text).replacen('.', "", 1);
    if is_digits(&digits) { text.parse().unwrap_or(f64::NAN) } else { f64::NAN }
}

/// XPath's `string` of a number.
fn spell(value: f64) -> String {
    match value {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        _ if value.fract() == 0.0 => whole(value).to_string(),
        _ => value.to_string(),
    }
}

/// XPath's `round`: a half goes up, and the sign of a zero is kept.
pub fn round(value: f64) -> f64 {
    let floor = value.floor();
    if value - floor >= 0.5 { (floor + 1.0).copysign(value) } else { floor }
}

impl Number {
    /// `value` is a double.
    pub fn integer(value: Integer) -> Number {
        let no = Expr::bool(false);
        Number {
            unknown: no.clone(),
            nan: no.clone(),
            fractional: no,
            constant: value.value.as_int().map(nearest_double),
            floor: value.clone(),
            ceiling: value.clone(),
            rounded: value,
        }
    }

    pub fn unknown() -> Number {
        Number::integer(Integer::constant(0)).doubted(Expr::bool(true))
    }

    pub fn constant(value: f64) -> Number {
        let integer = |value: f64| Integer::constant(whole(if value.is_finite() { value } else { 0.0 }));
        Number {
            unknown: Expr::bool(value.is_infinite()),
            nan: Expr::bool(value.is_nan()),
            fractional: Expr::bool(value.is_finite() && value.fract() != 0.0),
            floor: integer(value.floor()),
            ceiling: integer(value.ceil()),
            rounded: integer(round(value)),
            constant: Some(value),
        }
    }

    /// XPath 2.0 computes with exact integers and decimals as well, so there only small integers are folded.
    pub fn of_text(text: &Scalar, xpath2: bool, library: &mut Library) -> Number {
        text.map(|atom| match atom {
            Atom::Integer(value) => match value.value.as_int() {
                Some(literal) if !xpath2 => Number::constant(nearest_double(literal)),
                _ => Number::integer(library.double(value.clone())),
            },
            Atom::Boolean(_) => Number::constant(f64::NAN),
            Atom::Constant(text) => {
                let value = parse(text);
                let wider_syntax = trim(text).parse::<f64>().is_ok();
                let differs = xpath2 && if value.is_nan() { wider_syntax } else { value.abs() >= EXACT };
                Number::constant(value).doubted(Expr::bool(differs))
            }
            Atom::Text(text) => {
                let (known, value) = library.numeral(text);
                Number::integer(value).doubted(!known)
            }
        })
    }

    /// Unknown where `condition` holds.
    pub fn doubted(self, condition: Expr) -> Number {
        let constant = self.constant.filter(|_| condition.is_false());
        Number { unknown: self.unknown.or(condition), constant, ..self }
    }

    /// Whether it is known to be an integer, which is then `floor`.
    pub fn is_integer(&self) -> Expr {
        !Expr::any([self.unknown.clone(), self.nan.clone(), self.fractional.clone()])
    }

    /// One of its integer parts, with the same doubts.
    pub fn part(&self, part: &Integer, of_constant: fn(f64) -> f64) -> Number {
        match self.constant {
            Some(value) => Number::constant(of_constant(value)),
            None => Number::integer(part.clone()).inheriting(&[self]),
        }
    }

    fn inheriting(self, operands: &[&Number]) -> Number {
        let unknown = Expr::any(operands.iter().map(|operand| operand.unknown.clone()));
        let nan = Expr::any(operands.iter().map(|operand| operand.nan.clone()));
        Number { unknown: unknown.or(self.unknown), nan: nan.or(self.nan), constant: None, ..self }
    }

    /// Unknown unless it is an integer of at most this magnitude, or NaN.
    fn integral_within(&self, magnitude: f64) -> Number {
        let number = Number::integer(self.floor.clone()).inheriting(&[self]).doubted(self.fractional.clone());
        if self.floor.range.magnitude() <= magnitude {
            return number;
        }
        let range = Range::within(magnitude.min(EXACT - 1.0));
        Number::integer(self.floor.clone().assuming(range))
            .inheriting(&[&number])
            .doubted((!self.nan.clone()).and(!self.floor.lies_in(range)))
    }

    /// An integer that is too large for a double becomes an infinity, with which nothing is computed.
    fn integral(&self) -> Number {
        self.integral_within(f64::MAX)
    }

    pub fn negated(&self) -> Number {
        match self.constant {
            Some(value) => Number::constant(-value),
            None => {
                Number::integer(self.floor.negated()).inheriting(&[self]).doubted(self.fractional.clone())
            }
        }
    }

    /// `operator` is one of the five of arithmetic.
    pub fn arithmetic(
        &self,
        operator: Operator,
        other: &Number,
        xpath2: bool,
        library: &mut Library,
    ) -> Number {
        if let (Some(a), Some(b), false) = (self.constant, other.constant, xpath2) {
            return Number::constant(match operator {
                Operator::Add => a + b,
                Operator::Subtract => a - b,
                Operator::Multiply => a * b,
                Operator::Div => a / b,
                _ => a % b,
            });
        }
        let limit = if operator == Operator::Div { EXACT_DIVIDEND } else { f64::MAX };
        let (left, right) = (self.integral_within(limit), other.integral());
        let (a, b) = (&left.floor, &right.floor);
        let mut nearest = |exact: Integer| match exact.range.magnitude().is_finite() {
            true => Number::integer(library.double(exact)),
            false => Number::integer(exact).integral(),
        };
        let result = match operator {
            Operator::Add => nearest(a.plus(b)),
            Operator::Subtract => nearest(a.minus(b)),
            Operator::Multiply => nearest(a.times(b)),
            Operator::Div => quotient(a, b),
            _ => remainder(a, b),
        };
        result.inheriting(&[&left, &right])
    }

    /// `operator` is one of the six comparisons.
    pub fn compare(&self, operator: Operator, other: &Number, xpath2: bool, library: &Library) -> Truth {
        match operator {
            Operator::Greater => return other.compare(Operator::Less, self, xpath2, library),
            Operator::GreaterOrEqual => return other.compare(Operator::LessOrEqual, self, xpath2, library),
            Operator::NotEqual => return !self.compare(Operator::Equal, other, xpath2, library),
            _ => {}
        }
        if let (Some(a), Some(b), false) = (self.constant, other.constant, xpath2) {
            return Truth::constant(match operator {
                Operator::Less => a < b,
                Operator::LessOrEqual => a <= b,
                _ => a == b,
            });
        }
        let small = self.floor.range.is_exact() || other.floor.range.is_exact();
        let plain = |part: &Integer| if small { library.unrounded(part) } else { part.clone() };
        let holds = match operator {
            Operator::Less => plain(&self.floor).lt(&plain(&other.ceiling)),
            Operator::LessOrEqual => plain(&self.ceiling).le(&plain(&other.floor)),
            _ => Expr::all([
                !self.fractional.clone(),
                !other.fractional.clone(),
                plain(&self.floor).equals(&plain(&other.floor)),
            ]),
        };
        let both_fractional = self.fractional.clone().and(other.fractional.clone());
        let known = !Expr::any([self.unknown.clone(), other.unknown.clone(), both_fractional]);
        Truth::when(known, Expr::all([!self.nan.clone(), !other.nan.clone(), holds]))
    }

    /// XPath's `boolean`.
    pub fn truth(&self) -> Truth {
        if let Some(value) = self.constant {
            return Truth::constant(value != 0.0 && !value.is_nan());
        }
        let nonzero = self.fractional.clone().or(!self.floor.equals(&Integer::constant(0)));
        Truth::when(!self.unknown.clone(), (!self.nan.clone()).and(nonzero))
    }

    /// XPath's `string`, and where that is unknown.
    pub fn text(&self) -> (Scalar, Expr) {
        if let Some(value) = self.constant {
            // Of a large integer, some engines print every digit and some pad the shortest ones with zeros.
            let (text, is_large) = (spell(value), value.is_finite() && value.abs() > EXACT);
            return (Scalar::constant(&text), Expr::bool(is_large && text != value.to_string()));
        }
        let number = self.integral();
        (choose(&number.nan, Scalar::constant("NaN"), Scalar::integer(number.floor)), number.unknown)
    }
}

/// A division by zero gives NaN or an infinity, whose sign depends on that of the zero.
fn quotient(a: &Integer, b: &Integer) -> Number {
    let range = match a.range.low >= 0.0 && b.range.low >= 0.0 {
        true => Range { low: 0.0, high: a.range.high },
        false => Range::within(a.range.magnitude()),
    };
    let (x, y, two) = (|| a.value.clone(), || b.value.clone(), || Expr::int(2));
    Number {
        unknown: b.equals(&Integer::constant(0)),
        nan: Expr::bool(false),
        fractional: (x() % y()).differs(Expr::int(0)),
        floor: Integer::new(x() / y(), range),
        ceiling: Integer::new(-(-x() / y()), range),
        rounded: Integer::new((two() * x() + y()) / (two() * y()), range),
        constant: None,
    }
}

/// It has the sign of the dividend, and is exact in doubles.
fn remainder(a: &Integer, b: &Integer) -> Number {
    let zero = Integer::constant(0);
    let modulus = b.absolute();
    let of = |dividend: Expr| dividend % modulus.value.clone();
    let value = choose(&zero.le(a), of(a.value.clone()), -of(-a.value.clone()));
    let bound = modulus.range.high;
    let range = Range { low: a.range.low.clamp(-bound, 0.0), high: a.range.high.clamp(0.0, bound) };
    Number { nan: b.equals(&zero), ..Number::integer(Integer::new(value, range)) }
}

impl Choice for Number {
    fn merge(condition: &Expr, then: Number, otherwise: Number) -> Number {
        // The parts of an unknown number or of NaN do not matter, so they need not widen the others.
        let parts = |number: &Number| {
            let matter = !number.unknown.is_true() && !number.nan.is_true();
            matter.then(|| (number.floor.clone(), (number.ceiling.clone(), number.rounded.clone())))
        };
        let zero = || Integer::constant(0);
        let (floor, (ceiling, rounded)) =
            choose(condition, parts(&then), parts(&otherwise)).unwrap_or_else(|| (zero(), (zero(), zero())));
        Number {
            unknown: choose(condition, then.unknown, otherwise.unknown),
            nan: choose(condition, then.nan, otherwise.nan),
            fractional: choose(condition, then.fractional, otherwise.fractional),
            floor,
            ceiling,
            rounded,
            constant: None,
        }
    }
}
