//! Terms in HOL's own vocabulary, with just the type constraints that fix every type.

use super::layout::*;
use crate::names::{Names, variant};
use crate::types::Types;
use picert_checker::*;

pub struct Printer<'a> {
    pub types: Types<'a>,
    logic: &'a Logic,
    pub names: &'a Names,
    /// The bound variables, innermost last.
    scope: Vec<(Var, String)>,
    /// While the step of a recursive definition is printed: it, and the position of its counter.
    pub recursion: Option<(Def, usize)>,
}

impl<'a> Printer<'a> {
    pub fn new(types: Types<'a>) -> Printer<'a> {
        Printer { types, logic: types.logic, names: types.names, scope: vec![], recursion: None }
    }

    /// Gives the variables names that hide nothing the body might mention.
    pub fn binding<T>(&mut self, vars: &[Var], body: impl FnOnce(&mut Self, Vec<String>) -> T) -> T {
        let outer = self.scope.len();
        for &var in vars {
            let decl = &self.logic.vars()[var.index()];
            let wanted = if decl.kind == Kind::Next { format!("{}'", decl.name) } else { decl.name.clone() };
            let is_free = |name: &str| {
                !self.names.values.contains(name)
                    && !self.names.state.contains(&name)
                    && self.scope.iter().all(|(_, bound)| bound != name)
            };
            self.scope.push((var, variant(&wanted, is_free)));
        }
        let result = body(self, self.scope[outer..].iter().map(|bound| bound.1.clone()).collect());
        self.scope.truncate(outer);
        result
    }

    /// Lets the variable stand for a constant from now on.
    pub fn alias(&mut self, var: Var, name: &str) {
        self.scope.push((var, name.into()));
    }

    /// `x :: T` for each variable.
    pub fn constrained(&self, vars: &[Var], names: &[String]) -> Vec<String> {
        let types = self.types.sorts_of(vars).into_iter().map(|sort| self.types.of(sort));
        names.iter().zip(types).map(|(name, hol_type)| format!("{name} :: {hol_type}")).collect()
    }

    pub fn quantified(
        &mut self,
        symbol: &str,
        vars: &[Var],
        body: impl FnOnce(&mut Self) -> Phrase,
    ) -> Phrase {
        self.binding(vars, |printer, names| match printer.constrained(vars, &names).as_slice() {
            [] => body(printer),
            [only] => binder(format!("{symbol}{only}."), body(printer)),
            several => {
                let vars = words(several.iter().map(|var| format!("({var})")));
                long_binder(text(symbol).append(vars).append(text(".")), body(printer))
            }
        })
    }

    pub fn library(&self, long_name: &str) -> Phrase {
        atom(self.names.library(long_name))
    }

    /// The name of a bound variable or a constant.
    pub fn name_of(&self, var: Var) -> &str {
        self.scope
            .iter()
            .rfind(|bound| bound.0 == var)
            .map_or_else(|| &self.names.globals[&var], |bound| &bound.1)
    }

    pub fn var(&self, var: Var) -> Phrase {
        let field =
            |var: Var, state: usize| atom(&self.names.globals[&var]).apply([atom(self.names.state[state])]);
        match self.logic.kind(var) {
            Kind::State => field(var, 0),
            Kind::Next if self.scope.iter().all(|bound| bound.0 != var) => field(Var(var.0 - 1), 1),
            _ => atom(self.name_of(var)),
        }
    }

    /// For a place that fixes the term's type.
    pub fn term(&mut self, term: Term) -> Phrase {
        self.print(term, true)
    }

    /// For a place that says nothing about the term's type.
    pub fn standalone(&mut self, term: Term) -> Phrase {
        self.print(term, false)
    }

    /// Whether the term has one type without a constraint.
    fn is_determined(&self, term: Term) -> bool {
        let args = self.logic.args(term);
        match self.logic.op(term) {
            Op::Int(_) | Op::None(_) | Op::Nil(_) => false,
            Op::Make(sort) => self.types.parameters([*sort]).is_empty(),
            Op::Ite => args[1..].iter().any(|&arg| self.is_determined(arg)),
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Neg | Op::Some | Op::Lambda(_) => {
                args.iter().any(|&arg| self.is_determined(arg))
            }
            Op::Cons | Op::Push | Op::Remove => args.iter().any(|&arg| self.is_determined(arg)),
            _ => true,
        }
    }

    /// Two terms, of which the type of either fixes that of the other.
    fn pair(&mut self, a: Term, b: Term, fixed: bool) -> (Phrase, Phrase) {
        let fixed = fixed || self.is_determined(b);
        (self.print(a, fixed), self.term(b))
    }

    fn all(&mut self, terms: &[Term]) -> Vec<Phrase> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    fn print(&mut self, term: Term, fixed: bool) -> Phrase {
        let (op, args) = (self.logic.op(term), self.logic.args(term));
        if !fixed
            && matches!(op, Op::Int(_) | Op::None(_) | Op::Nil(_) | Op::Make(_))
            && !self.is_determined(term)
        {
            return self.term(term).typed(&self.types.of(self.logic.sort_of(term)));
        }
        match op {
            Op::Var(var) => self.var(*var),
            Op::Bool(value) => self.library(if *value { "HOL.True" } else { "HOL.False" }),
            Op::Not => self.negation(args[0]),
            Op::And => chain(" \\<and>", 35, self.all(args)),
            Op::Or => chain(" \\<or>", 30, self.all(args)),
            Op::Implies => infix("\\<longrightarrow>", [26, 25, 25], self.term(args[0]), self.term(args[1])),
            Op::Eq if self.logic.sort_of(args[0]) == Sort::BOOL => {
                infix("\\<longleftrightarrow>", [36, 25, 36], self.term(args[0]), self.term(args[1]))
            }
            Op::Eq => self.relation("=", args),
            Op::Le => self.relation("\\<le>", args),
            Op::Lt => self.relation("<", args),
            Op::Ite => {
                let (test, (yes, no)) = (self.term(args[0]), self.pair(args[1], args[2], fixed));
                let part = |word: &str, phrase: Phrase| text(word).append(phrase.at(BINDER + 1).nest(2));
                let parts = [part("if ", test), part("then ", yes), text("else ").append(no.at(BINDER))];
                Phrase::new(BINDER, Doc::intersperse(parts, Doc::line()).group())
            }
            Op::Int(value) if value.sign() == num_bigint::Sign::Minus => {
                minus(atom(value.magnitude().to_string()))
            }
            Op::Int(value) => atom(value.to_string()),
            Op::Neg => minus(self.print(args[0], fixed)),
            Op::Add => self.arithmetic("+", 65, args, fixed),
            Op::Sub => self.arithmetic("-", 65, args, fixed),
            Op::Mul => self.arithmetic("*", 70, args, fixed),
            Op::Div => self.arithmetic("div", 70, args, fixed),
            Op::Mod => self.arithmetic("mod", 70, args, fixed),
            Op::Forall(vars) => self.quantified("\\<forall>", vars, |printer| printer.term(args[0])),
            Op::Exists(vars) => self.quantified("\\<exists>", vars, |printer| printer.term(args[0])),
            Op::Lambda(var) => {
                self.quantified("\\<lambda>", &[*var], |printer| printer.print(args[0], fixed))
            }
            Op::Call(def) => self.call(*def, args),
            Op::Get => self.standalone(args[0]).apply([self.term(args[1])]),
            Op::Put => {
                let (map, key, value) = (self.standalone(args[0]), self.term(args[1]), self.term(args[2]));
                Phrase::new(UPDATE, map.at(ATOM).append(assignment(key, value).within("(", ")").at(0)))
            }
            Op::Variant(sort, i) => atom(&self.names.members[sort][*i as usize]),
            Op::Make(sort) => atom(&self.names.sort_values[sort]).apply(self.all(args)),
            Op::Field(i) => {
                let field = atom(&self.names.members[&self.logic.sort_of(args[0])][*i as usize]);
                field.apply([self.standalone(args[0])])
            }
            Op::None(_) => self.library("Option.option.None"),
            Op::Some => self.library("Option.option.Some").apply([self.print(args[0], fixed)]),
            Op::The => self.observer("Option.option.the", args[0]),
            _ => self.list_operation(op, args, fixed),
        }
    }

    fn list_operation(&mut self, op: &Op, args: &[Term], fixed: bool) -> Phrase {
        match (op, args) {
            (Op::Cons, &[x, xs]) => {
                let (x, xs) = self.pair(x, xs, fixed);
                infix("#", [66, 65, 65], x, xs)
            }
            (Op::Push, &[xs, x]) => {
                let (xs, x) = self.pair(xs, x, fixed);
                infix("@", [66, 65, 65], xs, x.within("[", "]"))
            }
            (Op::Remove, &[xs, x]) => {
                let (xs, x) = self.pair(xs, x, fixed);
                self.library("List.remove1").apply([x, xs])
            }
            (Op::Contains, &[xs, x]) => {
                let (xs, x) = self.pair(xs, x, false);
                relation("\\<in>", x, self.library("List.list.set").apply([xs]))
            }
            (Op::Nth, &[xs, i]) => {
                let position = self.library("Int.nat").apply([self.term(i)]);
                infix("!", [100, 100, 101], self.standalone(xs), position)
            }
            (Op::Len, &[xs]) => self.library("Int.int").apply([self.observer("List.length", xs)]),
            (Op::Head, &[xs]) => self.observer("List.list.hd", xs),
            (Op::Tail, &[xs]) => self.observer("List.list.tl", xs),
            (Op::Distinct, &[xs]) => self.observer("List.distinct", xs),
            _ => atom("[]"),
        }
    }

    fn observer(&mut self, long_name: &str, argument: Term) -> Phrase {
        self.library(long_name).apply([self.standalone(argument)])
    }

    fn negation(&mut self, formula: Term) -> Phrase {
        match self.logic.op(formula) {
            Op::Eq => self.relation("\\<noteq>", self.logic.args(formula)),
            _ => Phrase::new(40, text("\\<not> ").append(self.term(formula).at(RELATION + 1))),
        }
    }

    fn relation(&mut self, operator: &str, args: &[Term]) -> Phrase {
        let (a, b) = self.pair(args[0], args[1], false);
        relation(operator, a, b)
    }

    fn arithmetic(&mut self, operator: &str, priority: u32, args: &[Term], fixed: bool) -> Phrase {
        let (a, b) = self.pair(args[0], args[1], fixed);
        infix(operator, [priority, priority, priority + 1], a, b)
    }

    fn call(&mut self, def: Def, args: &[Term]) -> Phrase {
        let mut args = self.all(args);
        match self.recursion {
            Some((own, counter)) if own == def => {
                args.remove(counter);
                atom(self.names.own("previous")).apply(args)
            }
            _ => atom(&self.names.definitions[def.index()]).apply(args),
        }
    }
}

fn minus(operand: Phrase) -> Phrase {
    Phrase::new(80, text("- ").append(operand.at(81)))
}

pub fn assignment(target: Phrase, value: Phrase) -> Phrase {
    infix(":=", [BINDER + 1, 0, 0], target, value)
}
