//! Builds small models around a fragment, and prints what they are lowered to.

use picert_checker::print::Printer;
use picert_checker::{Command, CommandId, System, SystemId, Term, Var};
use picert_frontend::{Conjunct, Elaborated, Rejection, Span, load_text};

const PRELUDE: &str = "model M; type T; enum E { A, B } record R { a: int, b: bool } const n: int;
    var x, y: int; var p, q: bool; var m: map<int, int>; var o: option<int>; var xs: list<int>;
    var r: R; var grid: map<int, map<int, R>>;";

/// A model with the prelude, these declarations and an idle component.
pub fn top(declarations: &str) -> String {
    format!("{PRELUDE}\n{declarations}\ncomponent idle {{ run {{ do {{ }} }} }}")
}

/// A model whose first component, `c(i: int)`, has the local `l` and these members.
pub fn members(members: &str) -> String {
    top(&format!("component c(i: int) {{ local l: int; {members} }}"))
}

/// A model whose first event, `e(k: int)`, has this body.
pub fn body(statements: &str) -> String {
    members(&format!("event e(k: int) {{ {statements} }} run {{ e; }}"))
}

pub fn in_csimpl(model: String) -> String {
    model + " language csimpl;"
}

#[track_caller]
pub fn accept(text: &str) -> Elaborated {
    load_text("test.pic", text).unwrap_or_else(|rejection| panic!("{rejection}"))
}

#[track_caller]
pub fn refuse(text: &str) -> Rejection {
    load_text("test.pic", text).err().unwrap_or_else(|| panic!("accepted: {text}"))
}

/// Each fragment must give exactly one error, between `«` and `»`, that renders with the words.
#[track_caller]
pub fn assert_errors(wrap: impl Fn(&str) -> String, cases: &[(&str, &str)]) {
    let mut wrong = vec![];
    for (fragment, words) in cases {
        let marked = wrap(fragment);
        let (start, end) = (marked.find('«').unwrap(), marked.find('»').unwrap() - '«'.len_utf8());
        let rejection = refuse(&marked.replace(['«', '»'], ""));
        let said = |error: &picert_frontend::Diagnostic| {
            let texts = std::iter::once(&error.message).chain(&error.notes);
            error.labels[0].0 == Span { file: 0, start, end } && texts.into_iter().any(|t| t.contains(words))
        };
        if !matches!(rejection.diagnostics.as_slice(), [only] if said(only)) {
            wrong.push(format!("{fragment}\nshould say: {words}\n{rejection}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Each fragment must be lowered to the text beside it.
#[track_caller]
pub fn assert_lowered(show: impl Fn(&str) -> String, cases: &[(&str, &str)]) {
    let mut wrong = vec![];
    for (fragment, expected) in cases {
        let found = show(fragment);
        if found != *expected {
            wrong.push(format!("{fragment}\n  expected {expected}\n     found {found}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Drops the `#` of built-ins, and the numbers with which the printer tells namesakes apart.
fn plain(printed: String) -> String {
    printed.split('#').enumerate().fold(String::new(), |text, (position, part)| {
        text + if position == 0 { part } else { part.trim_start_matches(|c: char| c.is_ascii_digit()) }
    })
}

pub trait Show {
    fn term(&self, term: Term) -> String;
    fn terms(&self, terms: &[Term]) -> String;
    fn names(&self, vars: &[Var]) -> String;
    fn conjuncts(&self, conjuncts: &[Conjunct]) -> Vec<String>;
    fn definition(&self, name: &str) -> String;
    fn command(&self, id: CommandId) -> String;
    fn system(&self, id: SystemId) -> String;
    fn text(&self, span: Span) -> &str;
}

impl Show for Elaborated {
    fn term(&self, term: Term) -> String {
        self.terms(&[term])
    }

    fn terms(&self, terms: &[Term]) -> String {
        plain(Printer::new(&self.logic).terms(terms))
    }

    fn names(&self, vars: &[Var]) -> String {
        vars.iter().map(|var| self.logic.vars()[var.index()].name.as_str()).collect::<Vec<_>>().join(", ")
    }

    fn conjuncts(&self, conjuncts: &[Conjunct]) -> Vec<String> {
        conjuncts.iter().map(|conjunct| self.term(conjunct.term)).collect()
    }

    fn definition(&self, name: &str) -> String {
        let found = self.logic.definitions().iter().find(|definition| definition.name == name).unwrap();
        format!("({}) = {}", self.names(&found.params), self.term(found.body))
    }

    fn command(&self, id: CommandId) -> String {
        let command = &self.model.commands[id.index()];
        let pairs = |pairs: &[(Var, Term)], sign: &str| {
            let (vars, values): (Vec<Var>, Vec<Term>) = pairs.iter().copied().unzip();
            format!("{} {sign} {}", self.names(&vars), self.terms(&values))
        };
        let head = match command {
            Command::Seq(first, rest) => {
                assert!(!matches!(self.model.commands[first.index()], Command::Seq(..)), "Seq nests left");
                return format!("{}; {}", self.command(*first), self.command(*rest));
            }
            Command::Basic(none) if none.is_empty() => "skip".into(),
            Command::Basic(assignments) => pairs(assignments, ":="),
            Command::DynCom(bindings, _) => format!("let {}", pairs(bindings, "=")),
            Command::Cond(test, ..) => format!("if {}", self.term(*test)),
            Command::While { test, variant: None, .. } => format!("while {}", self.term(*test)),
            Command::While { test, variant: Some(variant), .. } => {
                format!("while {} decreases {}", self.term(*test), self.term(*variant))
            }
            Command::Await(Term::TRUE, _) => "atomic".into(),
            Command::Await(test, _) => format!("await {}", self.term(*test)),
            Command::Guard(fault, test, _) => format!("guard {fault}: {}", self.term(*test)),
            Command::Spec(vars, relation) => format!("havoc {}: {}", self.names(vars), self.term(*relation)),
            Command::Call(id, args) => {
                format!("call {}({})", self.model.procedures[id.index()].name, self.terms(args))
            }
            Command::Skip => "done".into(),
            Command::Throw => "throw".into(),
            Command::Catch(..) => "try".into(),
        };
        command.children().into_iter().fold(head, |text, part| format!("{text} {{{}}}", self.command(part)))
    }

    fn system(&self, id: SystemId) -> String {
        let pair = |name, a, b| format!("{name}({}, {})", self.system(a), self.system(b));
        match self.model.systems[id.index()] {
            System::Event(event) => self.model.events[event.index()].name.clone(),
            System::Triggered(body) => format!("do({})", self.command(body)),
            System::Seq(a, b) => pair("seq", a, b),
            System::Choice(a, b) => pair("choice", a, b),
            System::Join(a, b) => pair("join", a, b),
            System::Iter(test, body) => format!("iter({}, {})", self.term(test), self.system(body)),
        }
    }

    fn text(&self, span: Span) -> &str {
        &self.files[span.file].text[span.start..span.end]
    }
}

/// The lowered body of the model's first event.
#[track_caller]
pub fn first_event(text: &str) -> String {
    let model = accept(text);
    model.command(model.model.events[0].body)
}
