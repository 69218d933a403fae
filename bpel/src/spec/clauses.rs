//! Parses the spec's clauses.

use super::paths::{Content, MEMBERS};
use super::tokens::{Context, Kind, Parser, Token};
use super::{Action, Answer, Case, Entry, Formula, Outcome, Partner, Port, SpecVariable, Step, Ty};
use crate::data::node::Key;
use crate::data::scalar::Scalar;
use crate::data::schema::{Shape, type_of};
use crate::data::validate::is_invalid;
use crate::process::{DataType, Error, Result, VariableId};

/// Of the script's messages, and of any kind of clause.
const MOST: usize = 1000;
const RESERVED: [&str; 9] =
    ["true", "false", "if", "then", "else", "instance", "started", "clock", "endpoint"];

fn constant() -> Context {
    Context { is_constant: true, ..Context::default() }
}

fn about(port: Port) -> Context {
    Context { port: Some(port), ..Context::default() }
}

impl Parser<'_> {
    /// Clauses may stand in any order, so those that declare names are read first.
    pub fn file(&mut self) -> Result<()> {
        let mut starts = vec![];
        while self.peek(0).kind != Kind::End {
            let rank = ["var", "script", "partner"].iter().position(|keyword| self.sees(0, keyword));
            let rank = if rank == Some(2) && self.sees(1, "*") { 3 } else { rank.unwrap_or(4) };
            if rank == 3 && starts.iter().any(|(earlier, _)| *earlier == rank) {
                return Err(Error::invalid(self.peek(0).span, "a spec has at most one `partner *`"));
            }
            starts.push((rank, self.position));
            if starts.len() > MOST {
                return Err(Error::invalid(
                    self.peek(0).span,
                    format!("a spec may have at most {MOST} clauses"),
                ));
            }
            self.skip_clause();
        }
        starts.sort();
        starts.into_iter().try_for_each(|(_, start)| {
            self.position = start;
            self.clause()
        })
    }

    /// To just after the next `;` or block. A clause that is read without an error ends there too.
    fn skip_clause(&mut self) {
        let mut open = 0;
        loop {
            open += i32::from(self.sees(0, "{")) - i32::from(self.sees(0, "}"));
            let ends = open <= 0 && (self.sees(0, ";") || self.sees(0, "}"));
            if self.advance().kind == Kind::End || ends {
                return;
            }
        }
    }

    pub fn goal(&mut self) -> Result<()> {
        let goal = self.formula(self.everywhere(), Ty::Bool)?;
        self.spec.goals.push(goal);
        if self.peek(0).kind == Kind::End { Ok(()) } else { self.expected("the end of the expression") }
    }

    fn claim(&self) -> Context {
        Context { variables: Some(self.process.root.variables.clone()), ..Context::default() }
    }

    /// Also sees each inner variable that has its name to itself.
    fn everywhere(&self) -> Context {
        let all = &self.process.variables;
        let is_unique = |id: &usize| all.iter().filter(|other| other.name == all[*id].name).count() == 1;
        let inner = (0..all.len()).filter(is_unique).map(VariableId);
        Context {
            variables: Some(self.process.root.variables.iter().copied().chain(inner).collect()),
            ..Context::default()
        }
    }

    fn clause(&mut self) -> Result<()> {
        match () {
            () if self.eat("input") => return self.input(),
            () if self.sees(0, "script") => return self.script(),
            () if self.sees(0, "partner") => return self.partner(),
            () if self.eat("var") => self.variable()?,
            () if self.eat("time") => self.spec.prompt = self.expect("prompt").map(|()| true)?,
            () if self.eat("instances") => self.instances(false)?,
            () if self.eat("assume") => self.assumption()?,
            () if self.eat("invariant") => self.invariant()?,
            () if self.eat("loop") => self.loop_invariant()?,
            () if self.eat("outcome") => self.outcome()?,
            () if self.eat("final") => {
                let claim = self.formula(self.claim(), Ty::Bool)?;
                self.spec.finals.push(claim);
            }
            () => {
                let clauses =
                    "`input`, `script`, `partner`, `var`, `time`, `assume`, `instances`, `invariant`, `loop`";
                return self.expected(&format!("{clauses}, `outcome` or `final`"));
            }
        }
        self.expect(";")
    }

    fn new_name(&mut self, what: &str) -> Result<Token> {
        let name = self.name(what)?;
        let labels = self.spec.entries().iter().filter_map(|entry| entry.label.as_deref());
        let mut taken = self.spec.variables.iter().map(|variable| variable.name.as_str()).chain(labels);
        if taken.any(|own| own == name.text) {
            return Err(Error::invalid(name.span, format!("`{}` is declared twice", name.text)));
        }
        if MEMBERS.iter().chain(&RESERVED).any(|word| *word == name.text) {
            return Err(Error::invalid(
                name.span,
                format!("`{}` has a meaning of its own; choose another name", name.text),
            ));
        }
        Ok(name)
    }

    fn variable(&mut self) -> Result<()> {
        let name = self.new_name("the name of a variable")?.text;
        self.expect(":")?;
        let types = [("int", Ty::Int), ("bool", Ty::Bool), ("string", Ty::String)];
        let Some((_, ty)) = types.into_iter().find(|(word, _)| self.eat(word)) else {
            return self.expected("`int`, `bool` or `string`");
        };
        self.expect("=")?;
        let initial = self.formula(constant(), ty)?.term;
        self.spec.variables.push(SpecVariable { name, ty, initial });
        Ok(())
    }

    fn assumption(&mut self) -> Result<()> {
        if self.eat("instances") {
            return self.instances(true);
        }
        if MEMBERS.iter().any(|member| self.sees(0, member)) {
            return Err(Error::invalid(
                self.peek(0).span,
                "an assumption about messages stands in an `input` or `partner` block",
            ));
        }
        let assumption = self.formula(constant(), Ty::Bool)?;
        self.spec.assumptions.push(assumption);
        Ok(())
    }

    fn instances(&mut self, assumed: bool) -> Result<()> {
        let activities = self.repeated(true)?;
        self.expect("<=")?;
        let span = self.peek(0).span;
        let bound = self.count()?;
        let table = if assumed { &mut self.spec.assumed_instances } else { &mut self.spec.instances };
        match activities.into_iter().any(|(activity, _)| table.insert(activity, bound).is_some()) {
            true => Err(Error::invalid(span, "these instances have a bound already")),
            false if bound == 0 => Err(Error::invalid(span, "a bound on instances is at least 1")),
            false => Ok(()),
        }
    }

    fn invariant(&mut self) -> Result<()> {
        let name = self.name("the name of the invariant")?;
        if self.spec.invariants.iter().any(|(own, _)| *own == name.text) {
            return Err(Error::invalid(
                name.span,
                format!("the invariant `{}` is declared twice", name.text),
            ));
        }
        self.expect(":")?;
        let claim = self.formula(self.everywhere(), Ty::Bool)?;
        self.spec.invariants.push((name.text, claim));
        Ok(())
    }

    fn loop_invariant(&mut self) -> Result<()> {
        let activities = self.repeated(false)?;
        self.expect(":")?;
        let start = self.position;
        for (activity, variables) in activities {
            self.position = start;
            let hint =
                self.formula(Context { variables: Some(variables), ..Context::default() }, Ty::Bool)?;
            self.spec.loops.push((activity, hint));
        }
        Ok(())
    }

    fn outcome(&mut self) -> Result<()> {
        let start = self.peek(0).span;
        let (subject, port) = self.subject(Some(true))?;
        let span = self.since(start);
        let name = self.source(span);
        if self.process[port.operation].output.is_none() {
            return Err(Error::invalid(
                span,
                format!("`{name}` is one-way and gets no answer; state a `final` claim"),
            ));
        }
        if self.spec.script.is_some() && self.spec.entries().iter().all(|entry| entry.port != port) {
            return Err(Error::invalid(
                span,
                format!("the script has no message for `{name}`, so this claims nothing"),
            ));
        }
        self.expect(":")?;
        let context = Context {
            port: Some(port),
            has_reply: true,
            fault: Some(None),
            has_status: true,
            ..self.claim()
        };
        let formula = self.formula(context, Ty::Bool)?;
        self.spec.outcomes.push(Outcome { subject, name, formula });
        Ok(())
    }

    /// Reads `{`, then members until `}`.
    fn block(&mut self, mut member: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.expect("{")?;
        for _ in 0..MOST {
            if self.eat("}") {
                return Ok(());
            }
            member(self)?;
        }
        Err(Error::invalid(self.peek(0).span, format!("a block must have fewer than {MOST} members")))
    }

    fn input(&mut self) -> Result<()> {
        let port = self.port(Some(true))?;
        self.block(|parser| {
            if parser.eat("assume") {
                let assumption = parser.formula(about(port), Ty::Bool)?;
                parser.spec.inputs.entry(port).or_default().assumptions.push(assumption);
            } else if parser.eat("at") {
                parser.expect("most")?;
                let count = parser.count()?;
                let limit = &mut parser.spec.inputs.entry(port).or_default().limit;
                *limit = Some(limit.map_or(count, |earlier| earlier.min(count)));
            } else {
                return parser.expected("`assume`, `at most` or `}`");
            }
            parser.expect(";")
        })
    }

    fn script(&mut self) -> Result<()> {
        let keyword = self.advance();
        if self.spec.script.replace(vec![]).is_some() {
            return Err(Error::invalid(keyword.span, "a spec has at most one script"));
        }
        let mut awaited = vec![];
        self.block(|parser| {
            if parser.peek(1).kind != Kind::Mark && parser.eat("await") {
                let two_way = |index: &usize| {
                    parser.process[parser.spec.entries()[*index].port.operation].output.is_some()
                };
                let Some(index) = parser.label().filter(two_way) else {
                    return parser.expected("the label of an earlier message that gets an answer");
                };
                parser.advance();
                awaited.push(index);
            } else {
                let entry = parser.entry(std::mem::take(&mut awaited))?;
                parser.spec.script.get_or_insert_default().push(entry);
            }
            parser.expect(";")
        })
    }

    fn entry(&mut self, awaited: Vec<usize>) -> Result<Entry> {
        let mut label = None;
        if self.sees(1, ":") {
            let clashes = !self.ports_ahead(None).0.is_empty()
                || self.process.partner_links.iter().any(|link| link.name == self.peek(0).text);
            let name = self.new_name("a label")?;
            if clashes {
                let cause =
                    format!("`{}` is an operation or a partner link; choose another label", name.text);
                return Err(Error::invalid(name.span, cause));
            }
            label = Some(name.text);
            self.advance();
        }
        let port = self.port(Some(true))?;
        self.expect("(")?;
        let mut pins = vec![];
        while !self.eat(")") {
            if !pins.is_empty() && !self.eat(",") {
                return self.expected("`,` or `)`");
            }
            let pin = self.pin(port, &pins)?;
            pins.push(pin);
        }
        let condition = self.optional("where", about(port))?;
        Ok(Entry { label, port, pins, condition, awaited })
    }

    /// `part.child = literal`.
    fn pin(&mut self, port: Port, earlier: &[(Vec<Key>, String)]) -> Result<(Vec<Key>, String)> {
        let (start, mut steps) = (self.peek(0).span, vec![]);
        let mut ty = self.step(Some(DataType::Message(self.process[port.operation].input)), &mut steps)?;
        while self.eat(".") {
            ty = self.step(ty, &mut steps)?;
        }
        let span = self.since(start);
        let keys = steps.into_iter().map(|step| if let Step::Key(key) = step { Some(key) } else { None });
        let Some(path) = keys.collect::<Option<Vec<Key>>>() else {
            return Err(Error::unsupported(span, "a value for a field that the schema does not declare"));
        };
        if self.content(ty) == Content::Elements {
            return Err(Error::invalid(span, "this has children; give each of them its value"));
        }
        if earlier.iter().any(|(own, _)| *own == path) {
            return Err(Error::invalid(span, "this field has a value already"));
        }
        self.expect("=")?;
        let start = self.peek(0).span;
        let kind = self.peek(0).kind;
        let text = match kind {
            Kind::String => self.advance().text,
            _ if self.sees(0, "true") || self.sees(0, "false") => self.advance().text,
            _ if self.eat("-") => (-self.number()?).to_string(),
            Kind::Number => self.number()?.to_string(),
            _ => return self.expected("an integer, a boolean or a string"),
        };
        let simple =
            ty.and_then(|ty| type_of(self.process, ty)).and_then(|ty| Shape::of(self.process, ty).text);
        if let Some(simple) = simple.filter(|simple| is_invalid(simple, &Scalar::constant(&text))) {
            let cause =
                format!("this is not valid for the field's type, which is based on `xsd:{}`", simple.builtin);
            return Err(Error::invalid(self.since(start), cause));
        }
        Ok((path, text))
    }

    fn optional(&mut self, keyword: &str, context: Context) -> Result<Option<Formula>> {
        self.eat(keyword).then(|| self.formula(context, Ty::Bool)).transpose()
    }

    fn partner(&mut self) -> Result<()> {
        let keyword = self.advance();
        if !self.eat("*") {
            let port = self.port(Some(false))?;
            return self.partner_block(port, &keyword, false);
        }
        let others =
            self.names.ports.iter().filter(|port| !port.inbound && !self.spec.partners.contains_key(port));
        let start = self.position;
        others.copied().collect::<Vec<Port>>().into_iter().try_for_each(|port| {
            self.position = start;
            self.partner_block(port, &keyword, true)
        })
    }

    fn partner_block(&mut self, port: Port, keyword: &Token, is_default: bool) -> Result<()> {
        let span = self.since(keyword.span);
        if self.spec.partners.contains_key(&port) {
            return Err(Error::invalid(span, format!("`{}` has a block already", self.port_name(port))));
        }
        let operation = &self.process[port.operation];
        let mut partner = Partner { called: vec![], cases: vec![], origin: self.origin(span) };
        self.block(|parser| {
            let first = parser.peek(0).span;
            let (answer, context) = match () {
                () if parser.eat("called") => {
                    return parser.actions(&about(port)).map(|actions| partner.called.extend(actions));
                }
                () if parser.eat("reply") => (Answer::Reply, Context { has_reply: true, ..about(port) }),
                () if parser.eat("fault") => match parser.fault_answer(port)? {
                    Answer::Declared(index) => {
                        let ty = DataType::Message(operation.faults[index].1);
                        (Answer::Declared(index), Context { fault: Some(Some(ty)), ..about(port) })
                    }
                    undeclared => (undeclared, about(port)),
                },
                () => return parser.expected("`called`, `reply`, `fault` or `}`"),
            };
            let when = parser.optional("when", about(port))?;
            let ensures = parser.optional("ensures", context.clone())?;
            let actions = if parser.eat("do") {
                parser.actions(&context)?
            } else {
                parser.expect(";").map(|()| vec![])?
            };
            match operation.output {
                None if is_default => {}
                None => {
                    let cause = format!("`{}` is one-way, so it neither replies nor fails", operation.name);
                    return Err(Error::invalid(first, cause));
                }
                Some(_) => partner.cases.push(Case { answer, when, ensures, actions }),
            }
            Ok(())
        })?;
        if operation.output.is_some() && partner.cases.is_empty() {
            return Err(Error::invalid(span, "this partner has no answer; list a `reply` or a `fault`"));
        }
        self.spec.partners.insert(port, partner);
        Ok(())
    }

    fn actions(&mut self, context: &Context) -> Result<Vec<Action>> {
        let mut actions = vec![];
        self.block(|parser| {
            let name = parser.name("a variable of the spec, or `}`")?;
            let Some(index) = parser.spec.variables.iter().position(|variable| variable.name == name.text)
            else {
                return Err(Error::invalid(
                    name.span,
                    format!("`{}` is no variable of the spec; declare it with `var`", name.text),
                ));
            };
            parser.expect(":=")?;
            actions.push((index, parser.formula(context.clone(), parser.spec.variables[index].ty)?));
            parser.expect(";")
        })?;
        Ok(actions)
    }
}
