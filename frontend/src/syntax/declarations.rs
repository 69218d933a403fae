//! Parses the declarations of a file and of a component.

use super::cursor::Parser;
use super::lexer::TokenKind;
use super::statements::CONTRACT;
use super::{Clause, Component, Definition, Item, Lemma, Name, Routine, TypeBody, WitnessEntry};
use crate::Span;
use crate::diagnostic::{Checked, Diagnostic, fail};

const TOP_LEVEL: &[&str] = &[
    "model",
    "language",
    "include",
    "override",
    "type",
    "enum",
    "record",
    "const",
    "assume",
    "def",
    "opaque",
    "lemma",
    "explicit",
    "var",
    "init",
    "invariant",
    "guarantee",
    "final",
    "environment",
    "witness",
    "infer",
    "inline",
    "component",
];
const MEMBERS: &[&str] =
    &["local", "pre", "rely", "guar", "post", "scheduled", "atomic", "event", "procedure", "inline", "run"];
const OVERRIDABLE: &[&str] =
    &["def", "opaque", "inline", "event", "atomic", "invariant", "lemma", "explicit", "procedure"];

const CLAUSES: &[(&str, Clause)] = &[
    ("assume", Clause::Assume),
    ("init", Clause::Init),
    ("guarantee", Clause::Guarantee),
    ("final", Clause::Final),
    ("scheduled", Clause::Scheduled),
];
const EVENT_CLAUSES: &[(&str, Clause)] =
    &[("when", Clause::When), ("pre", Clause::Pre), ("post", Clause::Post)];
const PROCEDURE_CLAUSES: &[(&str, Clause)] =
    &[("pre", Clause::Pre), ("post", Clause::Post), ("throws", Clause::Throws)];

impl Parser<'_, '_> {
    pub fn file(&mut self) -> Vec<Item> {
        let mut items = vec![];
        while !self.at_end() {
            items.extend(self.recovering(|parser| parser.item(TOP_LEVEL, "a declaration")));
        }
        items
    }

    fn item(&mut self, allowed: &[&str], what: &str) -> Checked<Item> {
        let keyword = self.peek(0).text;
        if !allowed.contains(&keyword) {
            let error = self.expected(what);
            return match keyword {
                "var" => error.with_note("a component declares its variables with `local`"),
                "guarantee" => error.with_note("a component's own guarantee is written `guar`"),
                _ if MEMBERS.contains(&keyword) => {
                    error.with_note(format!("`{keyword}` belongs in a component"))
                }
                _ if TOP_LEVEL.contains(&keyword) => {
                    error.with_note(format!("`{keyword}` belongs at the top level; is a `}}` missing?"))
                }
                _ => error.suggest(keyword, allowed.iter().copied()),
            }
            .fail();
        }
        if let Some(&(_, clause)) = CLAUSES.iter().chain(CONTRACT).find(|clause| clause.0 == keyword) {
            self.advance();
            let formula = self.expr()?;
            return self.semicolon().map(|()| Item::Clause(clause, formula));
        }
        let start = self.advance().span;
        match keyword {
            "override" => self.replacement(),
            "enum" | "record" => self.data_type(keyword),
            "component" => self.component(start),
            "run" => Ok(Item::Run(start, self.systems()?)),
            "witness" => Ok(Item::Witness(start, self.braced(Self::witness_entry)?)),
            _ if OVERRIDABLE.contains(&keyword) => self.named_item(keyword, start, None),
            _ => {
                let item = self.one_line_item(keyword, start)?;
                self.semicolon().map(|()| item)
            }
        }
    }

    fn one_line_item(&mut self, keyword: &str, start: Span) -> Checked<Item> {
        Ok(match keyword {
            "model" => Item::Model(self.name()?, self.since(start)),
            "language" => Item::Language(self.name()?),
            "infer" => Item::Infer(start),
            "include" => {
                if self.peek(0).kind != TokenKind::String {
                    return self.expected("a file name in quotes").fail();
                }
                let token = self.advance();
                Item::Include(Name { text: token.text.trim_matches('"').into(), span: token.span })
            }
            "type" => {
                let name = self.name()?;
                Item::Type(name, if self.eat("=") { TypeBody::Alias(self.ty()?) } else { TypeBody::Declared })
            }
            "const" => {
                let mut params = self.params()?;
                let value = if params.len() == 1 { self.after("=")? } else { None };
                let Some(body) = value else { return Ok(Item::Constants(params)) };
                let super::Param { name, ty: result } = params.remove(0);
                Item::Definition(Definition { name, params, result, body, opaque: false, constant: true })
            }
            "environment" => {
                self.expect("modifies")?;
                let (modified, relation) = (self.separated(Self::postfixed)?, self.after(":")?);
                Item::Environment(self.since(start), modified, relation)
            }
            _ => {
                let variables = self.params()?;
                if self.at("=") || self.at(":=") {
                    return fail(
                        self.here(),
                        "a variable has no initial value of its own; constrain it in `init`",
                    );
                }
                Item::Variables(variables)
            }
        })
    }

    fn data_type(&mut self, keyword: &str) -> Checked<Item> {
        let name = self.name()?;
        let body = match keyword {
            "enum" => TypeBody::Enum(self.bracketed(("{", "}"), Self::name)?),
            _ => TypeBody::Record(self.params_between(("{", "}"))?),
        };
        self.eat(";");
        Ok(Item::Type(name, body))
    }

    fn replacement(&mut self) -> Checked<Item> {
        if !OVERRIDABLE.contains(&self.peek(0).text) {
            return self.expected("`def`, `inline`, `event`, `procedure`, `invariant` or `lemma`").fail();
        }
        let (keyword, mut component) = (self.advance(), None);
        let item = self.named_item(keyword.text, keyword.span, Some(&mut component))?;
        Ok(Item::Override(component, Box::new(item)))
    }

    /// What `override` can replace. There the name may follow that of its `component`.
    fn named_item(
        &mut self,
        keyword: &str,
        start: Span,
        component: Option<&mut Option<Name>>,
    ) -> Checked<Item> {
        match keyword {
            "opaque" => self.expect("def")?,
            "explicit" => self.expect("lemma")?,
            "atomic" => self.expect("event")?,
            _ => {}
        }
        if let Some(component) = component.filter(|_| self.peek(1).text == ".") {
            *component = Some(self.name()?);
            self.advance();
        }
        let item = match keyword {
            "invariant" => Item::Invariant(self.labelled(keyword)?, self.expr()?),
            "def" | "opaque" => Item::Definition(self.definition(keyword == "opaque")?),
            "lemma" | "explicit" => return self.lemma(keyword == "explicit").map(Item::Lemma),
            "inline" => return self.routine(keyword, start, &[]).map(Item::Inline),
            "procedure" => return self.routine(keyword, start, PROCEDURE_CLAUSES).map(Item::Procedure),
            _ => return self.routine(keyword, start, EVENT_CLAUSES).map(Item::Event),
        };
        self.semicolon().map(|()| item)
    }

    fn definition(&mut self, opaque: bool) -> Checked<Definition> {
        let (name, params) = (self.name()?, self.optional_params()?);
        let Some(result) = self.annotation()? else {
            return self.expected("`:` and the result's type").fail();
        };
        self.expect("=")?;
        Ok(Definition { name, params, result, body: self.expr()?, opaque, constant: false })
    }

    fn lemma(&mut self, explicit: bool) -> Checked<Lemma> {
        let (name, params, mut triggers) = (self.name()?, self.optional_params()?, self.triggers()?);
        let induction =
            self.eat("by").then(|| self.expect("induction").and_then(|()| self.name())).transpose()?;
        triggers.extend(self.triggers()?);
        self.expect(":")?;
        let body = self.expr()?;
        let hints = match self.at("{") {
            true => self.braced(|parser| parser.hint().and_then(|hint| parser.semicolon().map(|()| hint)))?,
            false => self.semicolon().map(|()| vec![])?,
        };
        Ok(Lemma { name, params, triggers, induction, body, explicit, hints })
    }

    fn routine(&mut self, keyword: &str, start: Span, allowed: &[(&str, Clause)]) -> Checked<Routine> {
        let (name, params) = (self.name()?, self.optional_params()?);
        let result = if keyword == "procedure" { self.annotation()? } else { None };
        let span = self.since(start);
        let clauses = std::iter::from_fn(|| self.clause(allowed).transpose()).collect::<Checked<_>>()?;
        if self.is_word(0) {
            return self
                .expected("`{`")
                .suggest(self.peek(0).text, allowed.iter().map(|clause| clause.0))
                .fail();
        }
        Ok(Routine { name, span, atomic: keyword == "atomic", params, result, clauses, body: self.block()? })
    }

    fn component(&mut self, start: Span) -> Checked<Item> {
        let (name, mut params) = (self.name()?, self.optional_params()?);
        if let Some(second) = params.get(1) {
            return Diagnostic::error(second.name.span, "a component has at most one index")
                .with_note("index it by a record of both")
                .fail();
        }
        let condition = self.after("where")?;
        let span = self.since(start);
        let members = self.braced(|parser| parser.item(MEMBERS, "a member of the component"))?;
        Ok(Item::Component(Component { name, span, index: params.pop(), condition, members }))
    }

    fn witness_entry(&mut self) -> Checked<WitnessEntry> {
        let entry = if self.is_word(1) && self.eat("type") {
            let name = self.name()?;
            self.expect("=")?;
            WitnessEntry::Domain(name, self.separated(Self::name)?)
        } else {
            let variable = self.postfixed()?;
            self.expect("=")?;
            WitnessEntry::Value(variable, Box::new(self.expr()?))
        };
        self.semicolon().map(|()| entry)
    }
}
