//! Parses expressions by precedence climbing.

use super::cursor::{MAX_NESTING, Parser, RESERVED};
use super::lexer::TokenKind;
use super::{Binder, Expr, ExprKind, Operator, TriggerTerms};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, fail};
use num_bigint::BigInt;

const COMPARISON: u8 = 5;
const UNARY: u8 = 8;

/// An infix operator and how tightly it binds.
fn infix(text: &str) -> Option<(u8, ExprKind)> {
    let (level, operator) = match text {
        "<==>" => (1, Operator::Iff),
        "==>" => (2, Operator::Implies),
        "||" => return Some((3, ExprKind::Or)),
        "&&" => return Some((4, ExprKind::And)),
        "==" => (COMPARISON, Operator::Eq),
        "!=" => (COMPARISON, Operator::Ne),
        "<" => (COMPARISON, Operator::Lt),
        "<=" => (COMPARISON, Operator::Le),
        ">" => (COMPARISON, Operator::Gt),
        ">=" => (COMPARISON, Operator::Ge),
        "+" => (6, Operator::Add),
        "-" => (6, Operator::Sub),
        "*" => (7, Operator::Mul),
        "/" => (7, Operator::Div),
        "%" => (7, Operator::Mod),
        _ => return None,
    };
    Some((level, ExprKind::Binary(operator)))
}

fn number(text: &str, span: Span) -> Checked<BigInt> {
    let plain = text.replace('_', "").to_ascii_lowercase();
    let (digits, radix) = plain.strip_prefix("0x").map_or((plain.as_str(), 10), |digits| (digits, 16));
    match BigInt::parse_bytes(digits.as_bytes(), radix) {
        Some(value) => Ok(value),
        None => fail(span, format!("`{text}` is not a decimal or hexadecimal number")),
    }
}

impl Parser<'_, '_> {
    pub fn expr(&mut self) -> Checked<Expr> {
        self.binding_at_least(0)
    }

    pub fn arguments(&mut self) -> Checked<Vec<Expr>> {
        self.bracketed(("(", ")"), Self::expr)
    }

    /// The expression from `start` to the last token taken.
    fn node(&self, start: Span, kind: ExprKind, args: Vec<Expr>) -> Checked<Expr> {
        let height = 1 + args.iter().map(|arg| arg.height).max().unwrap_or(0);
        if height > MAX_NESTING {
            return fail(self.here(), format!("this is nested deeper than {MAX_NESTING}"));
        }
        Ok(Expr { kind, args, span: self.since(start), height })
    }

    fn binding_at_least(&mut self, least: u8) -> Checked<Expr> {
        self.nested(|parser| parser.operators(least))
    }

    fn operators(&mut self, least: u8) -> Checked<Expr> {
        let start = self.here();
        let mut left = self.prefixed()?;
        while let Some((level, kind)) = infix(self.peek(0).text).filter(|found| found.0 >= least) {
            let symbol = self.advance().text;
            let tighter = if symbol == "==>" { level } else { level + 1 };
            let mut args = vec![left, self.binding_at_least(tighter)?];
            while matches!(kind, ExprKind::And | ExprKind::Or) && self.eat(symbol) {
                args.push(self.binding_at_least(tighter)?);
            }
            if level == COMPARISON && infix(self.peek(0).text).is_some_and(|next| next.0 == COMPARISON) {
                return Diagnostic::error(self.here(), "comparisons cannot be chained")
                    .with_note("write `a < b && b < c`, or add parentheses")
                    .fail();
            }
            left = self.node(start, kind, args)?;
        }
        Ok(left)
    }

    fn prefixed(&mut self) -> Checked<Expr> {
        let start = self.here();
        let declares = |marks: &[&str]| self.is_word(1) && marks.contains(&self.peek(2).text);
        let (kind, args) = match self.peek(0).text {
            "!" | "-" => {
                let kind = if self.advance().text == "!" { ExprKind::Not } else { ExprKind::Neg };
                (kind, vec![self.binding_at_least(UNARY)?])
            }
            "if" => {
                let mut parts = vec![];
                for keyword in ["if", "then", "else"] {
                    self.expect(keyword)?;
                    parts.push(self.expr()?);
                }
                (ExprKind::If, parts)
            }
            "forall" => self.binder(Binder::Forall)?,
            "exists" => self.binder(Binder::Exists)?,
            "map" if declares(&[":", ","]) => self.binder(Binder::Map)?,
            "let" if declares(&["=", ":"]) => {
                self.advance();
                let kind = ExprKind::Let(self.name()?, self.annotation()?);
                self.expect("=")?;
                let value = self.expr()?;
                self.expect("in")?;
                (kind, vec![value, self.expr()?])
            }
            _ => return self.postfixed(),
        };
        self.node(start, kind, args)
    }

    fn binder(&mut self, binder: Binder) -> Checked<(ExprKind, Vec<Expr>)> {
        self.advance();
        let params = self.params()?;
        let triggers = if binder == Binder::Map { vec![] } else { self.triggers()? };
        self.expect("::")?;
        Ok((ExprKind::Binder(binder, params, triggers), vec![self.expr()?]))
    }

    pub fn triggers(&mut self) -> Checked<Vec<TriggerTerms>> {
        let mut triggers = vec![];
        while self.at("{") {
            let start = self.advance().span;
            let terms = self.separated(Self::expr)?;
            self.expect("}")?;
            triggers.push(TriggerTerms { terms, span: self.since(start) });
        }
        Ok(triggers)
    }

    /// An atom and the primes, indices, fields and instances after it.
    pub fn postfixed(&mut self) -> Checked<Expr> {
        let start = self.here();
        let mut value = self.atom()?;
        loop {
            let (kind, args) = if self.eat("'") {
                (ExprKind::Prime, vec![value])
            } else if self.eat("@") {
                (ExprKind::At, vec![value, self.atom()?])
            } else if self.eat(".") {
                (ExprKind::Field(self.word("a field")?), vec![value])
            } else if self.eat("[") {
                value = self.subscript(start, value)?;
                continue;
            } else {
                return Ok(value);
            };
            value = self.node(start, kind, args)?;
        }
    }

    /// What follows `[`: a key, or updates of keys and fields.
    fn subscript(&mut self, start: Span, mut value: Expr) -> Checked<Expr> {
        let mut updated = false;
        loop {
            let (kind, mut args) = match self.eat(".") {
                true => (ExprKind::FieldUpdate(self.word("a field")?), vec![value]),
                false => (ExprKind::Update, vec![value, self.expr()?]),
            };
            if matches!(kind, ExprKind::Update) && !updated && !self.at(":=") {
                self.expect("]")?;
                return self.node(start, ExprKind::Index, args);
            }
            self.expect(":=")?;
            args.push(self.expr()?);
            if !self.eat(",") {
                self.expect("]")?;
                return self.node(start, kind, args);
            }
            (value, updated) = (self.node(start, kind, args)?, true);
        }
    }

    fn atom(&mut self) -> Checked<Expr> {
        let token = self.peek(0);
        let (kind, args) = match (token.kind, token.text) {
            (TokenKind::Number, _) => (ExprKind::Int(number(self.advance().text, token.span)?), vec![]),
            (_, "true" | "false") => (ExprKind::Bool(self.advance().text == "true"), vec![]),
            (_, "none") => {
                self.advance();
                (ExprKind::None, vec![])
            }
            (_, "some" | "(") => {
                let kind = if self.eat("some") { ExprKind::Some } else { ExprKind::Paren };
                self.expect("(")?;
                let inner = self.expr()?;
                self.expect(")")?;
                (kind, vec![inner])
            }
            (_, "[") => (ExprKind::List, self.bracketed(("[", "]"), Self::expr)?),
            (TokenKind::Word, word) if !RESERVED.contains(&word) => self.named()?,
            _ => return self.expected("an expression").fail(),
        };
        self.node(token.span, kind, args)
    }

    fn named(&mut self) -> Checked<(ExprKind, Vec<Expr>)> {
        let name = self.name()?;
        if self.at("(") {
            return Ok((ExprKind::Call(name), self.arguments()?));
        }
        // No statement starts with `name:`, so this cannot be the block of `if flag { .. }`.
        if !(self.at("{") && self.is_word(1) && self.peek(2).text == ":") {
            return Ok((ExprKind::Name(name), vec![]));
        }
        let fields = self.bracketed(("{", "}"), |parser| {
            let field = parser.word("a field")?;
            parser.expect(":")?;
            Ok((field, parser.expr()?))
        })?;
        let (fields, values) = fields.into_iter().unzip();
        Ok((ExprKind::Record(name, fields), values))
    }
}
