//! Terms and sorts in the model language's notation.
//!
//! Three things differ, so that nothing can be misread: built-in functions start with `#`, a bound
//! variable whose name is taken ends in `#` and its number, and `none` and `[]` carry their sort
//! unless their place gives it away.

use crate::*;
use std::collections::HashSet;

#[derive(Clone)]
pub struct Printer<'a> {
    pub logic: &'a Logic,
    globals: HashSet<&'a str>,
    /// The logical variables bound at this point, outermost first.
    pub scope: Vec<Var>,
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
        Printer { logic, globals: globals.into_iter().map(String::as_str).collect(), scope: vec![] }
    }

    pub fn sort(&self, sort: Sort) -> String {
        match self.logic.sort_decl(sort) {
            SortDecl::Bool => "bool".into(),
            SortDecl::Int => "int".into(),
            SortDecl::Declared(name) | SortDecl::Enum(name, _) | SortDecl::Record(name, _) => name.clone(),
            SortDecl::Option(content) => format!("option<{}>", self.sort(*content)),
            SortDecl::List(element) => format!("list<{}>", self.sort(*element)),
            SortDecl::Map(key, value) => format!("map<{}, {}>", self.sort(*key), self.sort(*value)),
        }
    }

    pub fn var(&self, var: Var) -> String {
        let name = |var: Var| self.logic.vars()[var.index()].name.as_str();
        let mut outer = self.scope.iter().take_while(|&&other| other != var);
        match self.logic.kind(var) {
            Kind::Next => format!("{}'", name(var)),
            Kind::Logical
                if self.globals.contains(name(var)) || outer.any(|&other| name(other) == name(var)) =>
            {
                format!("{}#{}", name(var), var.0)
            }
            _ => name(var).into(),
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
        self.sorted(term, LOOSEST)
    }

    pub fn terms(&mut self, terms: &[Term]) -> String {
        terms.iter().map(|&term| self.term(term)).collect::<Vec<String>>().join(", ")
    }

    /// A term in a place that fixes its sort.
    fn sorted(&mut self, term: Term, context: u8) -> String {
        match self.logic.op(term) {
            Op::None(_) => "none".into(),
            Op::Nil(_) => "[]".into(),
            _ => self.within(term, context),
        }
    }

    /// The arguments of a built-in function. The first fixes the sorts of the others.
    fn operands(&mut self, args: &[Term]) -> String {
        let first = self.within(args[0], LOOSEST);
        if args.len() == 1 { first } else { format!("{first}, {}", self.terms(&args[1..])) }
    }

    fn within(&mut self, term: Term, context: u8) -> String {
        let (text, tightness) = self.operator(term);
        if tightness < context { format!("({text})") } else { text }
    }

    /// The first operand may bind as loosely as `first`, the others as `rest`.
    fn infix(&mut self, args: &[Term], symbol: &str, first: u8, rest: u8) -> (String, u8) {
        let mut text = self.within(args[0], first);
        for &arg in &args[1..] {
            text += &format!(" {symbol} {}", self.sorted(arg, rest));
        }
        (text, if first == rest { first - 1 } else { first.min(rest) })
    }

    fn operator(&mut self, term: Term) -> (String, u8) {
        let (logic, args) = (self.logic, self.logic.args(term));
        match logic.op(term) {
            Op::Eq if logic.sort_of(args[0]) == Sort::BOOL => self.infix(args, "<==>", 2, 2),
            Op::Implies => self.infix(args, "==>", 3, 2),
            Op::Or => self.infix(args, "||", 4, 4),
            Op::And => self.infix(args, "&&", 5, 5),
            Op::Eq => self.infix(args, "==", 6, 6),
            Op::Not if *logic.op(args[0]) == Op::Eq => self.infix(logic.args(args[0]), "!=", 6, 6),
            Op::Le => self.infix(args, "<=", 6, 6),
            Op::Lt => self.infix(args, "<", 6, 6),
            Op::Add => self.infix(args, "+", 6, 7),
            Op::Sub => self.infix(args, "-", 6, 7),
            Op::Mul => self.infix(args, "*", 7, UNARY),
            Op::Div => self.infix(args, "/", 7, UNARY),
            Op::Mod => self.infix(args, "%", 7, UNARY),
            Op::Not => (format!("!{}", self.within(args[0], UNARY)), UNARY),
            Op::Neg => (format!("-{}", self.within(args[0], POSTFIX)), UNARY),
            Op::Int(value) => (value.to_string(), UNARY),
            Op::Ite => {
                let (test, yes) = (self.within(args[0], 1), self.within(args[1], 1));
                (format!("if {test} then {yes} else {}", self.term(args[2])), LOOSEST)
            }
            Op::Forall(vars) => self.binder("forall", vars, args[0]),
            Op::Exists(vars) => self.binder("exists", vars, args[0]),
            Op::Lambda(var) => self.binder("map", &[*var], args[0]),
            _ => (self.postfix(term), POSTFIX),
        }
    }

    fn binder(&mut self, word: &str, vars: &[Var], body: Term) -> (String, u8) {
        let text = format!("{word} {} :: {}", self.bind(vars), self.within(body, LOOSEST));
        self.scope.truncate(self.scope.len() - vars.len());
        (text, LOOSEST)
    }

    fn postfix(&mut self, term: Term) -> String {
        let (logic, args) = (self.logic, self.logic.args(term));
        let first_sort = args.first().map_or(Sort::BOOL, |&first| logic.sort_of(first));
        match (logic.op(term), logic.sort_decl(logic.sort_of(term)), logic.sort_decl(first_sort)) {
            (Op::Var(var), ..) => self.var(*var),
            (Op::Bool(value), ..) => value.to_string(),
            (Op::Call(def), ..) => format!("{}({})", logic.definition(*def).name, self.terms(args)),
            (Op::Get | Op::Nth, ..) => format!("{}[{}]", self.within(args[0], POSTFIX), self.term(args[1])),
            (Op::Put, ..) => {
                format!("{}[{} := {}]", self.within(args[0], POSTFIX), self.term(args[1]), self.term(args[2]))
            }
            (Op::Variant(_, i), SortDecl::Enum(_, variants), _) => variants[*i as usize].clone(),
            (Op::Make(_), SortDecl::Record(name, fields), _) => {
                let given =
                    fields.iter().zip(args).map(|(field, &arg)| format!("{}: {}", field.0, self.term(arg)));
                format!("{name} {{ {} }}", given.collect::<Vec<String>>().join(", "))
            }
            (Op::Field(i), _, SortDecl::Record(_, fields)) => {
                format!("{}.{}", self.within(args[0], POSTFIX), fields[*i as usize].0)
            }
            (Op::None(sort) | Op::Nil(sort), ..) => format!("({}: {})", self.term(term), self.sort(*sort)),
            (Op::Some, ..) => format!("some({})", self.operands(args)),
            (built_in, ..) => format!("#{}({})", format!("{built_in:?}").to_lowercase(), self.operands(args)),
        }
    }
}
