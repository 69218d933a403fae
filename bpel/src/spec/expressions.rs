//! Parses and types the spec's expressions.

use super::paths::Content;
use super::tokens::{Context, Kind, Parser};
use super::{Formula, Operator, Path, Term, Ty};
use crate::data::time::{Duration, Moment};
use crate::process::{Error, Result, Span};
use num_bigint::BigInt;

/// Each operator of a chain counts as a level, since the tree grows that deep.
const DEEPEST: usize = 100;
const COMPARISON: u8 = 5;
const UNARY: u8 = 8;

/// A path gets its type from its use, within what the schema allows.
pub enum Typed {
    Value(Term, Ty),
    Path(Path, Content),
}

struct Operand {
    typed: Typed,
    span: Span,
}

impl Ty {
    fn noun(self) -> &'static str {
        match self {
            Ty::Bool => "a boolean",
            Ty::Int => "an integer",
            Ty::String => "a string",
        }
    }
}

impl Operand {
    /// The type that it has by itself.
    fn ty(&self) -> Option<Ty> {
        match self.typed {
            Typed::Value(_, ty) | Typed::Path(_, Content::Of(ty)) => Some(ty),
            Typed::Path(_, Content::Real) => Some(Ty::Int),
            Typed::Path(..) => None,
        }
    }

    fn of_type(self, wanted: Ty) -> Result<Term> {
        let found = match (self.ty(), self.typed) {
            (_, Typed::Path(_, Content::Elements)) => "has parts or children; name one of them".into(),
            (Some(ty), _) if ty != wanted => format!("is {}", ty.noun()),
            (_, Typed::Value(term, _)) => return Ok(term),
            (_, Typed::Path(path, _)) => return Ok(Term::Read(path, wanted)),
        };
        Err(Error::invalid(self.span, format!("expected {}, but this {found}", wanted.noun())))
    }

    /// A value of any type, or the text at a path.
    fn spelt(self) -> Term {
        match self.typed {
            Typed::Value(term, _) => term,
            Typed::Path(path, _) => Term::Read(path, Ty::String),
        }
    }
}

fn level(mark: &str) -> Option<u8> {
    let levels = ["<==>", "==>", "||", "&&", "== != < <= > >=", "+ -", "* / %"];
    levels.iter().position(|marks| marks.split(' ').any(|own| own == mark)).map(|index| index as u8 + 1)
}

fn binary(operator: Operator, left: Term, right: Term) -> Term {
    Term::Binary(operator, Box::new(left), Box::new(right))
}

fn equation(left: Operand, right: Operand) -> Result<Term> {
    if let (Typed::Path(a, Content::Real), Typed::Path(b, Content::Real)) = (&left.typed, &right.typed) {
        return Ok(Term::SameNumber(a.clone(), b.clone()));
    }
    let ty = left.ty().or(right.ty()).unwrap_or(Ty::String);
    Ok(binary(Operator::Equal, left.of_type(ty)?, right.of_type(ty)?))
}

fn apply(mark: &str, left: Operand, right: Operand) -> Result<Typed> {
    let (operator, operands, result) = match mark {
        "==" => return Ok(Typed::Value(equation(left, right)?, Ty::Bool)),
        "!=" => return Ok(Typed::Value(Term::Not(Box::new(equation(left, right)?)), Ty::Bool)),
        ">" => return apply("<", right, left),
        ">=" => return apply("<=", right, left),
        "<==>" => (Operator::Equal, Ty::Bool, Ty::Bool),
        "==>" => (Operator::Implies, Ty::Bool, Ty::Bool),
        "||" => (Operator::Or, Ty::Bool, Ty::Bool),
        "&&" => (Operator::And, Ty::Bool, Ty::Bool),
        "<" => (Operator::Less, Ty::Int, Ty::Bool),
        "<=" => (Operator::LessOrEqual, Ty::Int, Ty::Bool),
        "+" => (Operator::Add, Ty::Int, Ty::Int),
        "-" => (Operator::Subtract, Ty::Int, Ty::Int),
        "*" => (Operator::Multiply, Ty::Int, Ty::Int),
        "/" => (Operator::Divide, Ty::Int, Ty::Int),
        _ => (Operator::Remainder, Ty::Int, Ty::Int),
    };
    Ok(Typed::Value(binary(operator, left.of_type(operands)?, right.of_type(operands)?), result))
}

impl Parser<'_> {
    pub fn formula(&mut self, context: Context, ty: Ty) -> Result<Formula> {
        self.context = context;
        let operand = self.operand(0)?;
        Ok(Formula { origin: self.origin(operand.span), term: operand.of_type(ty)? })
    }

    fn deeper(&mut self) -> Result<()> {
        self.depth += 1;
        match self.depth > DEEPEST {
            true => Err(Error::invalid(self.peek(0).span, format!("this is nested deeper than {DEEPEST}"))),
            false => Ok(()),
        }
    }

    fn infix(&self) -> Option<u8> {
        level(&self.peek(0).text).filter(|_| self.peek(0).kind == Kind::Mark)
    }

    /// An expression whose operators bind at least this tightly.
    fn operand(&mut self, least: u8) -> Result<Operand> {
        let (start, depth) = (self.peek(0).span, self.depth);
        self.deeper()?;
        let mut left = Operand { typed: self.prefixed()?, span: self.since(start) };
        while let Some(level) = self.infix().filter(|level| *level >= least) {
            self.deeper()?;
            let mark = self.advance().text;
            let right = self.operand(if mark == "==>" { level } else { level + 1 })?;
            if level == COMPARISON && self.infix() == Some(COMPARISON) {
                return Err(Error::invalid(
                    self.peek(0).span,
                    "comparisons cannot be chained; write `a < b && b < c`",
                ));
            }
            left = Operand { typed: apply(&mark, left, right)?, span: self.since(start) };
        }
        if ["=", "and", "or"].iter().any(|xpath| self.sees(0, xpath)) {
            return self.expected("an operator");
        }
        self.depth = depth;
        Ok(left)
    }

    pub fn number(&mut self) -> Result<BigInt> {
        let token = self.peek(0);
        let value = token.text.replace('_', "").parse().ok().filter(|_| token.kind == Kind::Number);
        let Some(value) = value else { return self.expected("a decimal integer") };
        let span = self.advance().span;
        match self.sees(0, ".") {
            true => Err(Error::invalid(span, "the spec's numbers are integers")),
            false => Ok(value),
        }
    }

    fn prefixed(&mut self) -> Result<Typed> {
        let kind = self.peek(0).kind;
        let (term, ty) = match kind {
            Kind::Number => (Term::Int(self.number()?), Ty::Int),
            Kind::String => (Term::String(self.advance().text), Ty::String),
            _ if self.eat("true") => (Term::Bool(true), Ty::Bool),
            _ if self.eat("false") => (Term::Bool(false), Ty::Bool),
            _ if self.eat("!") => (Term::Not(Box::new(self.operand(UNARY)?.of_type(Ty::Bool)?)), Ty::Bool),
            _ if self.eat("-") => (
                binary(Operator::Subtract, Term::Int(0.into()), self.operand(UNARY)?.of_type(Ty::Int)?),
                Ty::Int,
            ),
            _ if self.eat("(") => {
                let inner = self.operand(0)?;
                return self.expect(")").map(|()| inner.typed);
            }
            _ if self.eat("if") => self.conditional()?,
            Kind::Word if self.sees(1, "(") && !self.sees(0, "faulted") => self.call()?,
            Kind::Word | Kind::Quoted => return self.reference(),
            _ if self.sees(0, "$") => return self.reference(),
            _ => return self.expected("an expression"),
        };
        Ok(Typed::Value(term, ty))
    }

    fn conditional(&mut self) -> Result<(Term, Ty)> {
        let condition = self.operand(0)?.of_type(Ty::Bool)?;
        self.expect("then")?;
        let then = self.operand(0)?;
        self.expect("else")?;
        let otherwise = self.operand(0)?;
        let ty = then.ty().or(otherwise.ty()).unwrap_or(Ty::String);
        Ok((Term::If(Box::new([condition, then.of_type(ty)?, otherwise.of_type(ty)?])), ty))
    }

    fn call(&mut self) -> Result<(Term, Ty)> {
        let function = self.advance();
        self.expect("(")?;
        let first = self.operand(0)?;
        let result = match (function.text.as_str(), &first.typed) {
            ("defined", Typed::Path(path, Content::Real | Content::Unknown | Content::Elements)) => {
                (Term::Present(path.clone()), Ty::Bool)
            }
            ("defined", _) => {
                let ty = first.ty().unwrap_or(Ty::String);
                (Term::Defined(Box::new(first.of_type(ty)?)), Ty::Bool)
            }
            ("integer", _) => (Term::Integer(Box::new(Term::Concat(vec![first.spelt()]))), Ty::Int),
            ("len", _) => (Term::Length(Box::new(Term::Concat(vec![first.spelt()]))), Ty::Int),
            ("one_line", _) => (Term::OneLine(Box::new(first.spelt())), Ty::Bool),
            ("text" | "concat", _) => {
                let mut parts = vec![first.spelt()];
                while function.text == "concat" && self.eat(",") {
                    self.deeper()?;
                    parts.push(self.operand(0)?.spelt());
                }
                (Term::Concat(parts), Ty::String)
            }
            ("duration" | "datetime", _) => (Term::Int(milliseconds(&function.text, &first)?), Ty::Int),
            (other, _) => {
                let known =
                    "`defined`, `text`, `integer`, `concat`, `len`, `one_line`, `duration` and `datetime`";
                return Err(Error::invalid(
                    function.span,
                    format!("`{other}` is no function; there are {known}"),
                ));
            }
        };
        self.expect(")").map(|()| result)
    }
}

fn milliseconds(function: &str, argument: &Operand) -> Result<BigInt> {
    let text = if let Typed::Value(Term::String(text), _) = &argument.typed { text } else { "" };
    let (value, wanted) = match function {
        "duration" => {
            let exact = Duration::parse(text).filter(|duration| duration.months == BigInt::ZERO);
            let signed = exact.map(|it| if it.negative { -it.milliseconds } else { it.milliseconds });
            (signed, "a duration without years and months, such as \"PT5S\"")
        }
        _ => {
            let moment = Moment::parse(text).filter(|moment| moment.has_zone);
            (
                moment.map(|it| it.milliseconds.into()),
                "a date with its time zone, such as \"2024-01-01T00:00:00Z\"",
            )
        }
    };
    value.ok_or_else(|| Error::invalid(argument.span, format!("expected {wanted}")))
}
