//! Everything that some formulas need declared, and nothing else.

use crate::terms::Printer;
use picert_checker::{Def, Op, Sort, SortDecl, Term, Var};
use std::collections::BTreeSet;

/// SMT-LIB's own division keeps the remainder non-negative, and leaves `a / 0` open.
const DIVISION: &str = "\
(define-fun floor!div ((a Int) (b Int)) Int (ite (= b 0) 0 (ite (< 0 b) (div a b) (div (- a) (- b)))))
(define-fun floor!mod ((a Int) (b Int)) Int (ite (= b 0) a (ite (< 0 b) (mod a b) (- (mod (- a) (- b))))))
";

/// `#` stands for the number of the list's sort, and `@` for the sort of its elements.
fn list_function(op: &Op) -> &'static [&'static str] {
    const CONTAINS: &str = "(define-fun-rec contains!# ((l List!#) (x @)) Bool
  (ite (= l nil!#) false (or (= x (head!# l)) (contains!# (tail!# l) x))))\n";
    match op {
        Op::Len => {
            &["(define-fun-rec len!# ((l List!#)) Int (ite (= l nil!#) 0 (+ 1 (len!# (tail!# l)))))\n"]
        }
        Op::Push => &["(define-fun-rec push!# ((l List!#) (x @)) List!#
  (ite (= l nil!#) (cons!# x nil!#) (cons!# (head!# l) (push!# (tail!# l) x))))\n"],
        Op::Remove => &["(define-fun-rec remove!# ((l List!#) (x @)) List!#
  (ite (= l nil!#) l (ite (= x (head!# l)) (tail!# l) (cons!# (head!# l) (remove!# (tail!# l) x)))))\n"],
        Op::Nth => &["(declare-fun outside!# (List!# Int) @)
(define-fun-rec nth!# ((l List!#) (i Int)) @
  (ite (or (< i 0) (= l nil!#)) (outside!# l i) (ite (= i 0) (head!# l) (nth!# (tail!# l) (- i 1)))))\n"],
        Op::Contains => &[CONTAINS],
        Op::Distinct => &[
            CONTAINS,
            "(define-fun-rec distinct!# ((l List!#)) Bool
  (ite (= l nil!#) true (and (not (contains!# (tail!# l) (head!# l))) (distinct!# (tail!# l)))))\n",
        ],
        _ => &[],
    }
}

#[derive(Default)]
struct Used {
    terms: BTreeSet<Term>,
    sorts: BTreeSet<Sort>,
    definitions: BTreeSet<Def>,
    free: BTreeSet<Var>,
}

impl Printer<'_> {
    pub fn declarations(&self, roots: &[Term]) -> String {
        let logic = self.logic;
        let used = self.used(roots);
        let mut text: String = used.sorts.iter().map(|&sort| self.declare_sort(sort)).collect();
        if used.terms.iter().any(|&term| matches!(logic.op(term), Op::Div | Op::Mod)) {
            text += DIVISION;
        }
        text += &self.list_functions(&used.terms);
        for &var in &used.free {
            text += &format!("(declare-const {} {})\n", self.var(var), self.sort(logic.var_sort(var)));
        }
        // A lambda and a definition may each mention the other, so the lambdas' axioms come last.
        let mut axioms = String::new();
        for &term in &used.terms {
            let Op::Lambda(key) = *logic.op(term) else { continue };
            let mut vars = self.captured(term);
            let sorts: Vec<String> = vars.iter().map(|&var| self.sort(logic.var_sort(var))).collect();
            let result = self.sort(logic.sort_of(term));
            text += &format!("(declare-fun map!{} ({}) {result})\n", term.0, sorts.join(" "));
            vars.push(key);
            let lookup = format!("(select {} {})", self.lambda(term), self.var(key));
            let (vars, value) = (self.sorted_vars(&vars), self.term(logic.args(term)[0]));
            axioms += &format!("(assert (forall {vars} (! (= {lookup} {value}) :pattern ({lookup}))))\n");
        }
        text.extend(used.definitions.iter().map(|&def| self.define(def)));
        text + &axioms
    }

    fn used(&self, roots: &[Term]) -> Used {
        let logic = self.logic;
        let mut used = Used::default();
        used.free.extend(roots.iter().flat_map(|&root| logic.free_vars(root)));
        let (mut pending, mut sorts) = (roots.to_vec(), vec![]);
        while let Some(term) = pending.pop() {
            if !used.terms.insert(term) {
                continue;
            }
            pending.extend(logic.args(term));
            sorts.push(logic.sort_of(term));
            sorts.extend(logic.op(term).binders().iter().map(|&var| logic.var_sort(var)));
            if let Op::Call(def) = *logic.op(term) {
                let definition = logic.definition(def);
                let free = logic.free_vars(definition.body).iter();
                used.free.extend(free.filter(|var| !definition.params.contains(var)));
                used.definitions.insert(def);
                pending.push(definition.body);
            }
        }
        while let Some(sort) = sorts.pop() {
            match logic.sort_decl(sort) {
                _ if !used.sorts.insert(sort) => {}
                SortDecl::Record(_, fields) => sorts.extend(fields.iter().map(|field| field.1)),
                SortDecl::Option(part) | SortDecl::List(part) => sorts.push(*part),
                SortDecl::Map(key, value) => sorts.extend([*key, *value]),
                _ => {}
            }
        }
        used
    }

    fn declare_sort(&self, sort: Sort) -> String {
        let (name, n) = (self.sort(sort), sort.0);
        let constructors = match self.logic.sort_decl(sort) {
            SortDecl::Bool | SortDecl::Int | SortDecl::Map(..) => return String::new(),
            SortDecl::Declared(_) => return format!("(declare-sort {name} 0)\n"),
            SortDecl::Enum(_, variants) => (0..variants.len())
                .map(|at| format!("({})", self.member(sort, at)))
                .collect::<Vec<_>>()
                .join(" "),
            SortDecl::Record(_, fields) => {
                let field = |at: usize| format!(" ({} {})", self.member(sort, at), self.sort(fields[at].1));
                format!("(make!{n}{})", (0..fields.len()).map(field).collect::<String>())
            }
            SortDecl::Option(content) => format!("(none!{n}) (some!{n} (the!{n} {}))", self.sort(*content)),
            SortDecl::List(element) => {
                format!("(nil!{n}) (cons!{n} (head!{n} {}) (tail!{n} {name}))", self.sort(*element))
            }
        };
        format!("(declare-datatypes (({name} 0)) (({constructors})))\n")
    }

    fn list_functions(&self, terms: &BTreeSet<Term>) -> String {
        let (mut text, mut written) = (String::new(), BTreeSet::new());
        for &term in terms {
            for &template in list_function(self.logic.op(term)) {
                let list = self.logic.sort_of(self.logic.args(term)[0]);
                if let SortDecl::List(element) = self.logic.sort_decl(list)
                    && written.insert((list, template))
                {
                    text += &template.replace('#', &list.0.to_string()).replace('@', &self.sort(*element));
                }
            }
        }
        text
    }

    fn define(&self, def: Def) -> String {
        let definition = self.logic.definition(def);
        let subterms = self.logic.subterms(definition.body);
        let recurses = subterms.into_iter().any(|term| *self.logic.op(term) == Op::Call(def));
        format!(
            "(define-fun{} {} {} {}\n  {})\n",
            if recurses { "-rec" } else { "" },
            self.def(def),
            self.sorted_vars(&definition.params),
            self.sort(definition.result),
            self.term(definition.body)
        )
    }
}
