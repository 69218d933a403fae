//! The parser's position in the tokens, its small building blocks, and recovery after an error.

use super::lexer::{Token, TokenKind};
use super::{Name, Param, Type};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, Report, fail};

/// Bounds the recursion of the parser and of everything that walks its tree.
pub const MAX_NESTING: usize = 1000;
const MAX_PARAMS: usize = 1000;

/// The only words that cannot be names: the checker prints them in formulas.
pub const RESERVED: &[&str] =
    &["true", "false", "none", "some", "if", "then", "else", "forall", "exists", "bool", "int"];

pub struct Parser<'t, 'r> {
    text: &'t str,
    tokens: Vec<Token<'t>>,
    position: usize,
    depth: usize,
    /// The file declares an inline or procedure of that name, so `return(x);` calls it.
    pub return_is_a_name: bool,
    pub report: &'r mut Report,
}

impl<'t, 'r> Parser<'t, 'r> {
    pub fn new(text: &'t str, tokens: Vec<Token<'t>>, report: &'r mut Report) -> Self {
        let declares =
            |pair: &[Token]| matches!((pair[0].text, pair[1].text), ("inline" | "procedure", "return"));
        let return_is_a_name = tokens.windows(2).any(declares);
        Parser { text, tokens, position: 0, depth: 0, return_is_a_name, report }
    }

    pub fn peek(&self, ahead: usize) -> Token<'t> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek(0).text == text
    }

    pub fn at_end(&self) -> bool {
        self.peek(0).kind == TokenKind::End
    }

    pub fn is_word(&self, ahead: usize) -> bool {
        self.peek(ahead).kind == TokenKind::Word
    }

    pub fn here(&self) -> Span {
        self.peek(0).span
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.position.saturating_sub(1)].span)
    }

    pub fn advance(&mut self) -> Token<'t> {
        let token = self.peek(0);
        self.position += usize::from(!self.at_end());
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.position += usize::from(found);
        found
    }

    /// Takes a keyword only if `next` follows it.
    pub fn eat_before(&mut self, keyword: &str, next: &str) -> bool {
        self.peek(1).text == next && self.eat(keyword)
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.peek(0) {
            Token { kind: TokenKind::End, .. } => "the end of the file".into(),
            Token { kind: TokenKind::String, .. } => "a string".into(),
            Token { text, .. } => format!("`{text}`"),
        };
        Diagnostic::error(self.here(), format!("expected {what}, found {found}"))
    }

    pub fn expect(&mut self, text: &str) -> Checked<()> {
        if self.eat(text) {
            return Ok(());
        }
        let error = self.expected(&format!("`{text}`"));
        match (text, self.peek(0).text) {
            (":=", "=") => error.with_note("an assignment is written `x := e`").fail(),
            (";" | ")" | "{" | "then", "=") => error.with_note("equality is written `==`").fail(),
            (";" | ")" | "{" | "then", "and" | "or") => {
                error.with_note("write `&&` for and, `||` for or").fail()
            }
            (_, found) => error.suggest(found, [text]).fail(),
        }
    }

    /// A `;` that is missing at the end of a line is reported there, and parsing goes on.
    pub fn semicolon(&mut self) -> Checked<()> {
        let last = self.tokens[self.position.saturating_sub(1)];
        let line_ends = self.text.get(last.span.end..self.here().start).is_some_and(|gap| gap.contains('\n'));
        if !self.at(";") && (line_ends || self.at("}") || self.at_end()) {
            self.report.add(Diagnostic::error(last.span, format!("expected `;` after `{}`", last.text)));
            return Ok(());
        }
        self.expect(";")
    }

    /// Any word, reserved or not.
    pub fn word(&mut self, what: &str) -> Checked<Name> {
        if !self.is_word(0) {
            return self.expected(what).fail();
        }
        let token = self.advance();
        Ok(Name { text: token.text.into(), span: token.span })
    }

    pub fn name(&mut self) -> Checked<Name> {
        let name = self.word("a name")?;
        if RESERVED.contains(&name.text.as_str()) {
            return fail(name.span, format!("`{}` is a reserved word and cannot be a name", name.text));
        }
        Ok(name)
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.depth >= MAX_NESTING {
            return fail(self.here(), format!("this is nested deeper than {MAX_NESTING}"));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// One or more, with commas between them.
    pub fn separated<T>(&mut self, mut parse: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut all = vec![parse(self)?];
        while self.eat(",") {
            all.push(parse(self)?);
        }
        Ok(all)
    }

    /// Any number between brackets, with commas between them and perhaps after the last.
    pub fn bracketed<T>(
        &mut self,
        (open, close): (&str, &str),
        mut parse: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        self.expect(open)?;
        let mut all = vec![];
        while !self.eat(close) {
            all.push(parse(self)?);
            if !self.at(close) && !self.eat(",") {
                return self.expected(&format!("`,` or `{close}`")).fail();
            }
        }
        Ok(all)
    }

    /// How far ahead the token after the bracket that opens at `ahead` is, if it closes before a `;`.
    pub fn past_brackets(&self, mut ahead: usize) -> Option<usize> {
        let mut open = 0;
        loop {
            match self.peek(ahead).text {
                "(" | "[" => open += 1,
                ")" | "]" => open -= 1,
                "" | ";" => return None,
                _ => {}
            }
            ahead += 1;
            if open == 0 {
                return Some(ahead);
            }
        }
    }

    /// The entries between braces. One that has an error is reported and left out.
    pub fn braced<T>(&mut self, mut parse: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let open = self.here();
        self.expect("{")?;
        let mut entries = vec![];
        while !self.eat("}") {
            if self.at_end() {
                return fail(open, "this `{` is never closed");
            }
            entries.extend(self.recovering(|parser| parser.nested(&mut parse)));
        }
        Ok(entries)
    }

    /// After an error, skips to the end of the declaration or statement that has it.
    pub fn recovering<T>(&mut self, parse: impl FnOnce(&mut Self) -> Checked<T>) -> Option<T> {
        let start = self.position;
        let result = parse(self);
        let parsed = self.report.recover(result);
        if self.report.is_full() {
            self.position = self.tokens.len() - 1;
        } else if parsed.is_none() {
            self.skip_entry(start);
        }
        parsed
    }

    fn skip_entry(&mut self, start: usize) {
        let error = std::mem::replace(&mut self.position, start);
        // The head of a `for` has two semicolons of its own.
        let mut own_semicolons =
            if self.at("for") && (self.is_word(1) || self.peek(1).text == "(") { 2 } else { 0 };
        let mut open = 0;
        while !(self.at_end() || open == 0 && self.at("}") && self.position > start) {
            let ends = match self.advance().text {
                "{" => {
                    (open, own_semicolons) = (open + 1, 0);
                    false
                }
                "}" => {
                    open = 0.max(open - 1);
                    let goes_on = matches!(self.peek(0).text, "else" | "or" | "and" | "catch");
                    !goes_on && (self.is_word(0) || self.at("}"))
                }
                ";" => {
                    own_semicolons -= 1;
                    own_semicolons < 0
                }
                _ => false,
            };
            if ends && open == 0 && self.position >= error {
                return;
            }
        }
    }

    pub fn ty(&mut self) -> Checked<Type> {
        let name = self.word("a type")?;
        if !self.eat("<") {
            return Ok(Type { name, args: vec![] });
        }
        let args = self.nested(|parser| parser.separated(Self::ty))?;
        if self.at(">=") {
            // In `option<int>= e`, the `=` is a token of its own.
            let token = &mut self.tokens[self.position];
            (token.text, token.span.start) = ("=", token.span.start + 1);
        } else {
            self.expect(">")?;
        }
        Ok(Type { name, args })
    }

    /// `: T`, if it follows.
    pub fn annotation(&mut self) -> Checked<Option<Type>> {
        self.eat(":").then(|| self.ty()).transpose()
    }

    /// `x: T` or `x, y: T`.
    pub fn param_group(&mut self) -> Checked<Vec<Param>> {
        let names = self.separated(Self::name)?;
        self.expect(":")?;
        let ty = self.ty()?;
        Ok(names.into_iter().map(|name| Param { name, ty: ty.clone() }).collect())
    }

    pub fn params(&mut self) -> Checked<Vec<Param>> {
        bounded(self.separated(Self::param_group)?)
    }

    pub fn params_between(&mut self, brackets: (&str, &str)) -> Checked<Vec<Param>> {
        bounded(self.bracketed(brackets, Self::param_group)?)
    }

    /// Parameters in parentheses; an empty pair may be left out.
    pub fn optional_params(&mut self) -> Checked<Vec<Param>> {
        if self.at("(") { self.params_between(("(", ")")) } else { Ok(vec![]) }
    }
}

fn bounded(groups: Vec<Vec<Param>>) -> Checked<Vec<Param>> {
    let params: Vec<Param> = groups.into_iter().flatten().collect();
    match params.get(MAX_PARAMS) {
        Some(param) => fail(param.name.span, format!("a list may declare at most {MAX_PARAMS} names")),
        None => Ok(params),
    }
}
