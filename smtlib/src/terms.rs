//! Names and terms.

use num_bigint::Sign;
use picert_checker::{Def, Kind, Logic, Op, Sort, SortDecl, Term, Var};
use std::collections::{BTreeMap, BTreeSet};

pub(crate) struct Printer<'a> {
    pub logic: &'a Logic,
}

pub(crate) fn apply(function: &str, args: &[String]) -> String {
    if args.is_empty() { function.into() } else { format!("({function} {})", args.join(" ")) }
}

impl Printer<'_> {
    pub fn sort(&self, sort: Sort) -> String {
        match self.logic.sort_decl(sort) {
            SortDecl::Bool => "Bool".into(),
            SortDecl::Int => "Int".into(),
            SortDecl::Declared(name) | SortDecl::Enum(name, _) | SortDecl::Record(name, _) => {
                format!("{name}.s{}", sort.0)
            }
            SortDecl::Option(_) => format!("Option!{}", sort.0),
            SortDecl::List(_) => format!("List!{}", sort.0),
            SortDecl::Map(key, value) => format!("(Array {} {})", self.sort(*key), self.sort(*value)),
        }
    }

    pub fn var(&self, var: Var) -> String {
        let decl = &self.logic.vars()[var.index()];
        let prime = if decl.kind == Kind::Next { ".next" } else { "" };
        format!("{}{prime}.{}", decl.name, var.0)
    }

    pub fn def(&self, def: Def) -> String {
        format!("{}.d{}", self.logic.definition(def).name, def.0)
    }

    /// A variant of an enum or a field of a record.
    pub fn member(&self, sort: Sort, position: usize) -> String {
        let name = match self.logic.sort_decl(sort) {
            SortDecl::Enum(_, variants) => &variants[position],
            SortDecl::Record(_, fields) => &fields[position].0,
            _ => unreachable!("only enums and records have members"),
        };
        format!("{name}.m{}", sort.0)
    }

    pub fn sorted_vars(&self, vars: &[Var]) -> String {
        let pair = |&var: &Var| format!("({} {})", self.var(var), self.sort(self.logic.var_sort(var)));
        format!("({})", vars.iter().map(pair).collect::<Vec<_>>().join(" "))
    }

    /// cvc5 has no `lambda` for arrays, so each becomes a function of these variables.
    pub fn captured(&self, lambda: Term) -> Vec<Var> {
        let free = self.logic.free_vars(lambda).iter().copied();
        free.filter(|&var| self.logic.kind(var) == Kind::Logical).collect()
    }

    pub fn lambda(&self, lambda: Term) -> String {
        let captured: Vec<String> = self.captured(lambda).into_iter().map(|var| self.var(var)).collect();
        apply(&format!("map!{}", lambda.0), &captured)
    }

    /// Large subterms that occur twice are named by `let`, or the text could grow exponentially.
    pub fn term(&self, root: Term) -> String {
        let mut named = BTreeSet::new();
        let mut text = String::new();
        for term in self.shared(root) {
            text += &format!("(let ((t!{} {}))\n  ", term.0, self.node(term, &named));
            named.insert(term);
        }
        text + &self.node(root, &named) + &")".repeat(named.len())
    }

    /// In ascending order, so that each comes after its own subterms. Binders are not entered.
    fn shared(&self, root: Term) -> Vec<Term> {
        let mut uses: BTreeMap<Term, u32> = BTreeMap::new();
        let mut pending = vec![root];
        while let Some(term) = pending.pop() {
            let count = uses.entry(term).or_default();
            *count += 1;
            if *count == 1 && self.logic.op(term).binders().is_empty() {
                pending.extend(self.logic.args(term));
            }
        }
        let is_large = |term| self.logic.args(term).iter().any(|&arg| !self.logic.args(arg).is_empty());
        uses.into_iter().filter(|&(term, count)| count > 1 && is_large(term)).map(|entry| entry.0).collect()
    }

    fn node(&self, term: Term, named: &BTreeSet<Term>) -> String {
        if named.contains(&term) {
            return format!("t!{}", term.0);
        }
        let args = self.logic.args(term);
        match self.logic.op(term) {
            Op::Forall(vars) => format!("(forall {} {})", self.sorted_vars(vars), self.term(args[0])),
            Op::Exists(vars) => format!("(exists {} {})", self.sorted_vars(vars), self.term(args[0])),
            Op::Lambda(_) => self.lambda(term),
            _ => {
                let args: Vec<String> = args.iter().map(|&arg| self.node(arg, named)).collect();
                apply(&self.operator(term), &args)
            }
        }
    }

    fn operator(&self, term: Term) -> String {
        let own = self.logic.sort_of(term);
        let first = self.logic.args(term).first().map_or(own, |&arg| self.logic.sort_of(arg));
        let on = |name: &str, sort: Sort| format!("{name}!{}", sort.0);
        match self.logic.op(term) {
            Op::Var(var) => self.var(*var),
            Op::Bool(value) => value.to_string(),
            Op::Int(value) if value.sign() == Sign::Minus => format!("(- {})", value.magnitude()),
            Op::Int(value) => value.to_string(),
            Op::Not => "not".into(),
            Op::And => "and".into(),
            Op::Or => "or".into(),
            Op::Implies => "=>".into(),
            Op::Eq => "=".into(),
            Op::Ite => "ite".into(),
            Op::Le => "<=".into(),
            Op::Lt => "<".into(),
            Op::Add => "+".into(),
            Op::Sub | Op::Neg => "-".into(),
            Op::Mul => "*".into(),
            Op::Div => "floor!div".into(),
            Op::Mod => "floor!mod".into(),
            Op::Call(def) => self.def(*def),
            Op::Get => "select".into(),
            Op::Put => "store".into(),
            Op::Variant(_, position) => self.member(own, *position as usize),
            Op::Field(position) => self.member(first, *position as usize),
            Op::Make(_) => on("make", own),
            Op::None(_) => on("none", own),
            Op::Some => on("some", own),
            Op::The => on("the", first),
            Op::Nil(_) => on("nil", own),
            Op::Cons => on("cons", own),
            Op::Push => on("push", first),
            Op::Head => on("head", first),
            Op::Tail => on("tail", first),
            Op::Len => on("len", first),
            Op::Nth => on("nth", first),
            Op::Contains => on("contains", first),
            Op::Distinct => on("distinct", first),
            Op::Remove => on("remove", first),
            Op::Forall(_) | Op::Exists(_) | Op::Lambda(_) => unreachable!("`node` prints binders"),
        }
    }
}
