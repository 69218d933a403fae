//! Terms and sorts in the model language's notation.
//!
//! Four things differ, so that nothing can be misread: built-in functions start with `#`, a bound
//! variable whose name is taken ends in `#` and its number, a name that looks like a keyword stands
//! in backquotes, and `none` and `[]` carry their sort unless their place gives it away.

use super::names::shown;
use crate::*;
use std::collections::HashSet;

#[derive(Clone)]
pub struct Printer<'a> {
    pub logic: &'a Logic,
    globals: HashSet<&'a str>,
    /// The logical variables bound at this point, outermost first.
    pub scope: Vec<Var>,
    /// What is printed of the present term. Appending keeps the time linear, however deep it is.
    text: String,
}

// How tightly an operator binds.
const LOOSEST: u8 = 0;
const UNARY: u8 = 8;
const POSTFIX: u8 = 9;

impl<'a> Printer<'a> {
    pub fn new(logic: &'a Logic) -> Printer<'a> {
        let vars = logic.vars().iter().filter(|var| var.kind != Kind::Logical).map(|var| &var.name);
        let mut globals: Vec<&String> = vars.chain(logic.definitions().iter().map(|d| &d.name)).collect();
        for sort in logic.sorts() {
            if let SortDecl::Enum(_, variants) = sort {
                globals.extend(variants);
            }
        }
        let globals = globals.into_iter().map(String::as_str).collect();
        Printer { logic, globals, scope: vec![], text: String::new() }
    }

    pub fn sort(&self, sort: Sort) -> String {
        match self.logic.sort_decl(sort) {
            SortDecl::Bool => "bool".into(),
            SortDecl::Int => "int".into(),
            SortDecl::Declared(name) | SortDecl::Enum(name, _) | SortDecl::Record(name, _) => shown(name),
            SortDecl::Option(content) => format!("option<{}>", self.sort(*content)),
            SortDecl::List(element) => format!("list<{}>", self.sort(*element)),
            SortDecl::Map(key, value) => format!("map<{}, {}>", self.sort(*key), self.sort(*value)),
        }
    }

    pub fn var(&self, var: Var) -> String {
        let name = |var: Var| self.logic.vars()[var.index()].name.as_str();
        let mut outer = self.scope.iter().take_while(|&&other| other != var);
        match self.logic.kind(var) {
            Kind::Next => format!("{}'", shown(name(var))),
            Kind::Logical
                if self.globals.contains(name(var)) || outer.any(|&other| name(other) == name(var)) =>
            {
                format!("{}#{}", shown(name(var)), var.0)
            }
            _ => shown(name(var)),
        }
    }

    /// Brings the variables into scope, and lists them with their sorts.
    pub fn bind(&mut self, vars: &[Var]) -> String {
        self.scope.extend(vars);
        let typed =
            vars.iter().map(|&var| format!("{}: {}", self.var(var), self.sort(self.logic.var_sort(var))));
        typed.collect::<Vec<String>>().join(", ")
    }

    pub fn term(&mut self, term: Term) -> String {
        self.terms(&[term])
    }

    pub fn terms(&mut self, terms: &[Term]) -> String {
        self.list(terms, ", ", LOOSEST);
        std::mem::take(&mut self.text)
    }

    fn put(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    /// Terms in places that fix their sorts.
    fn list(&mut self, terms: &[Term], separator: &str, context: u8) -> &mut Self {
        for (position, &term) in terms.iter().enumerate() {
            self.put(if position == 0 { "" } else { separator });
            match self.logic.op(term) {
                Op::None(_) => self.put("none"),
                Op::Nil(_) => self.put("[]"),
                _ => self.within(term, context),
            };
        }
        self
    }

    /// A term in a place that binds as tightly as `context`.
    fn within(&mut self, term: Term, context: u8) -> &mut Self {
        let (logic, args) = (self.logic, self.logic.args(term));
        let infix = infix(logic, term);
        let tightness = match (infix, logic.op(term)) {
            (Some((_, _, first, rest)), _) if first == rest => first - 1,
            (Some((_, _, first, rest)), _) => first.min(rest),
            (_, Op::Not | Op::Neg | Op::Int(_)) => UNARY,
            (_, Op::Ite | Op::Forall(_) | Op::Exists(_) | Op::Lambda(_)) => LOOSEST,
            _ => POSTFIX,
        };
        let (open, close) = if tightness < context { ("(", ")") } else { ("", "") };
        self.put(open);
        match (infix, logic.op(term)) {
            (Some((args, symbol, first, rest)), _) => {
                self.within(args[0], first).put(symbol).list(&args[1..], symbol, rest)
            }
            (_, Op::Not) => self.put("!").within(args[0], UNARY),
            (_, Op::Neg) => self.put("-").within(args[0], POSTFIX),
            (_, Op::Int(value)) => self.put(&value.to_string()),
            (_, Op::Ite) => {
                self.put("if ").within(args[0], 1).put(" then ").within(args[1], 1);
                self.put(" else ").list(&args[2..], "", LOOSEST)
            }
            (_, Op::Forall(vars)) => self.binder("forall ", vars, args[0]),
            (_, Op::Exists(vars)) => self.binder("exists ", vars, args[0]),
            (_, Op::Lambda(var)) => self.binder("map ", &[*var], args[0]),
            _ => self.postfix(term),
        };
        self.put(close)
    }

    fn binder(&mut self, word: &str, vars: &[Var], body: Term) -> &mut Self {
        let (outer, typed) = (self.scope.len(), self.bind(vars));
        self.put(word).put(&typed).put(" :: ").within(body, LOOSEST).scope.truncate(outer);
        self
    }

    fn postfix(&mut self, term: Term) -> &mut Self {
        let (logic, args) = (self.logic, self.logic.args(term));
        let first_sort = args.first().map_or(Sort::BOOL, |&first| logic.sort_of(first));
        match (logic.op(term), logic.sort_decl(logic.sort_of(term)), logic.sort_decl(first_sort)) {
            (Op::Var(var), ..) => self.put(&self.var(*var)),
            (Op::Bool(value), ..) => self.put(&value.to_string()),
            (Op::Call(def), ..) => {
                self.put(&shown(&logic.definition(*def).name)).put("(").list(args, ", ", LOOSEST).put(")")
            }
            (Op::Get | Op::Nth | Op::Put, ..) => {
                self.within(args[0], POSTFIX).put("[").list(&args[1..], " := ", LOOSEST).put("]")
            }
            (Op::Variant(_, i), SortDecl::Enum(_, variants), _) => self.put(&shown(&variants[*i as usize])),
            (Op::Make(_), SortDecl::Record(name, fields), _) => {
                self.put(&shown(name));
                for (position, ((field, _), &arg)) in fields.iter().zip(args).enumerate() {
                    self.put(if position == 0 { " { " } else { ", " }).put(field).put(": ");
                    self.list(&[arg], "", LOOSEST);
                }
                self.put(" }")
            }
            (Op::Field(i), _, SortDecl::Record(_, fields)) => {
                self.within(args[0], POSTFIX).put(".").put(&fields[*i as usize].0)
            }
            (Op::None(sort) | Op::Nil(sort), ..) => {
                let sort = self.sort(*sort);
                self.put("(").list(&[term], "", LOOSEST).put(": ").put(&sort).put(")")
            }
            (built_in, ..) => {
                self.put(if *built_in == Op::Some { "" } else { "#" });
                // The first argument fixes the sorts of the others.
                self.put(&format!("{built_in:?}(").to_lowercase()).within(args[0], LOOSEST);
                self.put(if args.len() == 1 { "" } else { ", " }).list(&args[1..], ", ", LOOSEST).put(")")
            }
        }
    }
}

/// The operands, the symbol, and how loosely the first operand and the others may bind.
fn infix(logic: &Logic, term: Term) -> Option<(&[Term], &'static str, u8, u8)> {
    let args = logic.args(term);
    Some(match logic.op(term) {
        Op::Eq if logic.sort_of(args[0]) == Sort::BOOL => (args, " <==> ", 2, 2),
        Op::Implies => (args, " ==> ", 3, 2),
        Op::Or => (args, " || ", 4, 4),
        Op::And => (args, " && ", 5, 5),
        Op::Eq => (args, " == ", 6, 6),
        Op::Not if *logic.op(args[0]) == Op::Eq => (logic.args(args[0]), " != ", 6, 6),
        Op::Le => (args, " <= ", 6, 6),
        Op::Lt => (args, " < ", 6, 6),
        Op::Add => (args, " + ", 6, 7),
        Op::Sub => (args, " - ", 6, 7),
        Op::Mul => (args, " * ", 7, UNARY),
        Op::Div => (args, " / ", 7, UNARY),
        Op::Mod => (args, " % ", 7, UNARY),
        _ => return None,
    })
}
