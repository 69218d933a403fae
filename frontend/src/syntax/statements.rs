//! Parses statements, hints and event systems.

use super::cursor::Parser;
use super::{Branch, Clause, Expr, Hint, Loop, Stmt, StmtKind, System, SystemKind};
use crate::diagnostic::{Checked, Diagnostic, fail};

const STATEMENT_KEYWORDS: &[&str] = &[
    "skip", "if", "while", "for", "await", "atomic", "assert", "use", "return", "let", "var", "throw", "try",
    "guard", "havoc",
];

pub const CONTRACT: &[(&str, Clause)] =
    &[("pre", Clause::Pre), ("rely", Clause::Rely), ("guar", Clause::Guar), ("post", Clause::Post)];

impl Parser<'_, '_> {
    pub fn block(&mut self) -> Checked<Vec<Stmt>> {
        self.braced(Self::statement)
    }

    /// Whether a word with indices and fields is followed by `:=`, so is a variable even if a keyword.
    fn at_assignment(&self) -> bool {
        let mut ahead = 1;
        loop {
            match self.peek(ahead).text {
                "[" => match self.past_brackets(ahead) {
                    Some(after) => ahead = after,
                    None => return false,
                },
                "." => ahead += 2,
                next => return self.is_word(0) && matches!(next, ":=" | "," | "@" | "'"),
            }
        }
    }

    fn at_call(&self) -> bool {
        let takes_expression = match self.peek(0).text {
            "if" | "while" | "await" | "assert" => true,
            "return" => !self.return_is_a_name,
            _ => false,
        };
        let whole = || self.past_brackets(1).is_some_and(|end| matches!(self.peek(end).text, ";" | "}"));
        let keyword = STATEMENT_KEYWORDS.contains(&self.peek(0).text);
        self.is_word(0) && self.peek(1).text == "(" && !takes_expression && (!keyword || whole())
    }

    fn statement(&mut self) -> Checked<Stmt> {
        let start = self.here();
        let kind = match self.peek(0).text {
            _ if self.at_assignment() => self.assignment()?.kind,
            _ if self.at_call() => StmtKind::Call(self.name()?, self.arguments()?),
            "if" => return self.conditional(),
            "while" | "for" => return self.repetition(),
            "await" | "atomic" | "guard" | "try" => return self.enclosing(),
            "assert" | "use" => StmtKind::Hint(self.hint()?),
            "skip" | "throw" | "return" | "let" | "var" | "havoc" => self.simple()?,
            _ if self.is_word(0) && matches!(self.peek(1).text, "=" | "[" | ".") => self.assignment()?.kind,
            _ if self.is_word(0) && matches!(self.peek(1).text, "+" | "-" | "*") => {
                return self
                    .expected("a statement")
                    .with_note("an assignment is written `x := x + 1`")
                    .fail();
            }
            word => {
                return self.expected("a statement").suggest(word, STATEMENT_KEYWORDS.iter().copied()).fail();
            }
        };
        self.semicolon()?;
        Ok(Stmt { kind, span: self.since(start) })
    }

    fn assignment(&mut self) -> Checked<Stmt> {
        let start = self.here();
        let targets = self.separated(Self::postfixed)?;
        self.expect(":=")?;
        let values = self.separated(Self::expr)?;
        Ok(Stmt { kind: StmtKind::Assign(targets, values), span: self.since(start) })
    }

    fn simple(&mut self) -> Checked<StmtKind> {
        Ok(match self.advance().text {
            "skip" => StmtKind::Skip,
            "throw" => StmtKind::Throw,
            "return" => StmtKind::Return((!self.at(";") && !self.at("}")).then(|| self.expr()).transpose()?),
            "havoc" => StmtKind::Havoc(self.separated(Self::postfixed)?, self.after(":")?),
            keyword => {
                let (name, ty) = (self.name()?, self.annotation()?);
                if !self.eat(":=") {
                    self.expect("=")?;
                }
                let declare = if keyword == "let" { StmtKind::Let } else { StmtKind::Var };
                declare(name, ty, self.expr()?)
            }
        })
    }

    /// The expression after this token, if the token comes next.
    pub fn after(&mut self, token: &str) -> Checked<Option<Expr>> {
        self.eat(token).then(|| self.expr()).transpose()
    }

    pub fn hint(&mut self) -> Checked<Hint> {
        if let Some(formula) = self.after("assert")? {
            return Ok(Hint::Assert(formula));
        }
        match self.after("use")? {
            Some(call) => Ok(Hint::Use(call)),
            None => self.expected("`assert` or `use`").fail(),
        }
    }

    fn conditional(&mut self) -> Checked<Stmt> {
        let start = self.advance().span;
        let test = self.expr()?;
        let span = self.since(start);
        let yes = self.block()?;
        let no = match self.eat("else") {
            true if self.at("if") => vec![self.nested(Self::conditional)?],
            true => self.block()?,
            false => vec![],
        };
        Ok(Stmt { kind: StmtKind::If(test, yes, no), span })
    }

    fn repetition(&mut self) -> Checked<Stmt> {
        let keyword = self.advance();
        let (start, test, step) = if keyword.text == "for" {
            let parenthesised = self.eat("(");
            let start = self.assignment()?;
            self.expect(";")?;
            let test = self.expr()?;
            self.expect(";")?;
            let step = self.assignment()?;
            if parenthesised {
                self.expect(")")?;
            }
            (Some(start), test, Some(step))
        } else {
            (None, self.expr()?, None)
        };
        let span = self.since(keyword.span);
        let mut invariants = self.invariants()?;
        let variant = self.after("decreases")?;
        invariants.extend(self.invariants()?);
        if self.at("decreases") {
            return fail(self.here(), "a loop has only one `decreases`");
        }
        let body = self.block()?;
        Ok(Stmt {
            kind: StmtKind::Loop(Box::new(Loop { start, step, test, invariants, variant, body })),
            span,
        })
    }

    fn invariants(&mut self) -> Checked<Vec<Expr>> {
        std::iter::from_fn(|| self.after("invariant").transpose()).collect()
    }

    fn enclosing(&mut self) -> Checked<Stmt> {
        let keyword = self.advance();
        let mut span = keyword.span;
        let kind = match keyword.text {
            "atomic" => StmtKind::Await(None, self.block()?),
            "try" => {
                let body = self.block()?;
                self.expect("catch")?;
                StmtKind::Try(body, self.block()?)
            }
            _ => {
                let fault = (keyword.text == "guard").then(|| self.labelled("guard")).transpose()?;
                let test = self.expr()?;
                span = self.since(span);
                let body = if self.at("{") { self.block()? } else { self.semicolon().map(|()| vec![])? };
                match fault {
                    Some(fault) => StmtKind::Guard(fault, test, body),
                    None => StmtKind::Await(Some(test), body),
                }
            }
        };
        Ok(Stmt { kind, span })
    }

    /// The `name:` after a keyword.
    pub fn labelled(&mut self, keyword: &str) -> Checked<super::Name> {
        if self.peek(1).text != ":" {
            return Diagnostic::error(self.here(), format!("this {keyword} needs a name"))
                .with_note(format!("write `{keyword} name: formula;`"))
                .fail();
        }
        let name = self.name()?;
        self.advance();
        Ok(name)
    }

    /// One of these keywords and its formula, if one comes next. `pre;` would be an event.
    pub fn clause(&mut self, keywords: &[(&str, Clause)]) -> Checked<Option<(Clause, Expr)>> {
        let found = keywords.iter().find(|keyword| self.at(keyword.0) && self.peek(1).text != ";");
        let Some(&(keyword, clause)) = found else { return Ok(None) };
        Ok(self.after(keyword)?.map(|formula| (clause, formula)))
    }

    pub fn systems(&mut self) -> Checked<Vec<System>> {
        Ok(self.branch(false)?.body)
    }

    fn branch(&mut self, of_join: bool) -> Checked<Branch> {
        let span = self.here();
        let (mut clauses, mut body, mut started) = (vec![], vec![], false);
        self.braced(|parser| {
            let start = parser.here();
            let misplaced = std::mem::replace(&mut started, true) || !of_join;
            let Some(clause) = parser.clause(CONTRACT)? else {
                return parser.system().map(|system| body.push(system));
            };
            if misplaced {
                return fail(start, "this clause must open a component or a branch of a `join`");
            }
            started = false;
            clauses.push(clause);
            parser.semicolon()
        })?;
        if !started {
            return fail(self.since(span), "this block runs no event");
        }
        Ok(Branch { clauses, body })
    }

    fn system(&mut self) -> Checked<System> {
        let start = self.here();
        let mut span = start;
        let kind = if self.eat_before("do", "{") {
            SystemKind::Do(self.block()?)
        } else if self.at("{") {
            SystemKind::Choose(vec![self.systems()?])
        } else if self.eat_before("choose", "{") {
            let mut options = vec![self.systems()?];
            while self.eat_before("or", "{") {
                options.push(self.systems()?);
            }
            SystemKind::Choose(options)
        } else if self.eat_before("join", "{") {
            let mut branches = vec![self.branch(true)?];
            while self.eat_before("and", "{") {
                branches.push(self.branch(true)?);
            }
            if branches.len() == 1 {
                return fail(start, "a `join` needs a second branch: `join { .. } and { .. }`");
            }
            SystemKind::Join(branches)
        } else if matches!(self.peek(0).text, "while" | "loop") && self.peek(1).text != ";" {
            let test = (self.advance().text == "while").then(|| self.expr()).transpose()?;
            span = self.since(start);
            let invariants = self.invariants()?;
            if self.at("decreases") {
                return fail(self.here(), "only a loop of statements can have `decreases`");
            }
            SystemKind::Iterate(test, invariants, self.systems()?)
        } else {
            let name = self.word("an event, `choose`, `join`, `while`, `loop` or `do`")?;
            match self.peek(0).text {
                "(" => {
                    return Diagnostic::error(self.here(), "an event is run without arguments")
                        .with_note(format!("`{};` stands for all values of its parameters", name.text))
                        .fail();
                }
                "{" => {
                    let error =
                        Diagnostic::error(name.span, format!("`{}` cannot open a block here", name.text));
                    return error.suggest(&name.text, ["choose", "or", "join", "and", "loop", "do"]).fail();
                }
                ":=" => return fail(start, "statements belong in an event or in `do { .. }`"),
                _ => self.semicolon()?,
            }
            SystemKind::Event(name)
        };
        Ok(System { kind, span })
    }
}
