//! Sorts and terms, written as S-expressions.

use super::*;
use num_bigint::BigInt;

#[derive(Clone, Debug)]
pub enum Tree {
    Word(String),
    List(Vec<Tree>),
}

impl Tree {
    pub fn all(text: &str) -> Vec<Tree> {
        let mut open = vec![vec![]];
        for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            let tree = match token {
                "(" => {
                    open.push(vec![]);
                    continue;
                }
                ")" => Tree::List(open.pop().unwrap()),
                word => Tree::Word(word.into()),
            };
            open.last_mut().unwrap().push(tree);
        }
        assert_eq!(open.len(), 1, "brackets of {text}");
        open.remove(0)
    }

    pub fn one(text: &str) -> Tree {
        let [tree] = Tree::all(text).try_into().unwrap();
        tree
    }

    pub fn items(&self) -> &[Tree] {
        match self {
            Tree::Word(_) => std::slice::from_ref(self),
            Tree::List(items) => items,
        }
    }

    pub fn head(&self) -> &str {
        match self {
            Tree::Word(word) => word,
            Tree::List(items) => items[0].head(),
        }
    }

    pub fn split(&self) -> (&str, &[Tree]) {
        (self.head(), &self.items()[1..])
    }
}

/// Predicates that are defined when first used. A rule sees only different calls, but evidence
/// can unfold them, and their values make every side condition of the rule tests valid.
/// Alone, `P` is `(P x)`, `P'` is `(P x')` and `R` is `(R x x')`.
const FALSE_PREDICATES: &str = "P P1 P2 P3 Q Q1 Q2 Q3 M A A1 B C Z Pre Post";
const TRUE_PREDICATES: &str = "Init Inv1 Inv2 Final T";
const TRUE_RELATIONS: &str = "R R1 R2 R3 G G1 G2 G3";

fn operator(word: &str) -> Option<Op> {
    use Op::*;
    #[rustfmt::skip]
    let named = [
        Not, And, Or, Ite, Neg, Get, Put, Some, The, Cons, Push, Head, Tail, Len, Nth, Contains, Distinct, Remove,
    ];
    #[rustfmt::skip]
    let symbols = [
        ("=>", Implies), ("=", Eq), ("<=", Le), ("<", Lt), ("+", Add), ("-", Sub), ("*", Mul), ("/", Div), ("%", Mod),
    ];
    let named = named.into_iter().find(|op| format!("{op:?}").to_lowercase() == word);
    named.or(symbols.into_iter().find(|symbol| symbol.0 == word).map(|symbol| symbol.1))
}

impl Draft {
    pub fn sort(&mut self, text: &str) -> Sort {
        self.read_sort(&Tree::one(text))
    }

    fn read_sort(&mut self, tree: &Tree) -> Sort {
        let (head, parts) = tree.split();
        let parts: Vec<Sort> = parts.iter().map(|part| self.read_sort(part)).collect();
        let decl = match head {
            "option" => SortDecl::Option(parts[0]),
            "list" => SortDecl::List(parts[0]),
            "map" => SortDecl::Map(parts[0], parts[1]),
            name => return self.sort_names[name],
        };
        self.logic.sort(decl).unwrap()
    }

    pub fn var(&self, name: &str) -> Var {
        *self.var_names.get(name).unwrap_or_else(|| panic!("no variable {name}"))
    }

    pub fn vars(&self, names: &str) -> Vec<Var> {
        names.split_whitespace().map(|name| self.var(name)).collect()
    }

    pub fn read_vars(&self, tree: &Tree) -> Vec<Var> {
        tree.items().iter().map(|name| self.var(name.head())).collect()
    }

    #[track_caller]
    pub fn term(&mut self, text: &str) -> Term {
        self.try_term(text).expect(text)
    }

    pub fn try_term(&mut self, text: &str) -> Result<Term> {
        self.read(&Tree::one(text))
    }

    pub fn terms(&mut self, text: &str) -> Vec<Term> {
        self.read_all(&Tree::all(text)).expect(text)
    }

    pub fn clause(&mut self, text: &str) -> Vec<Literal> {
        self.terms(text).into_iter().map(|term| self.logic.literal(term)).collect()
    }

    /// The step that adds up the negations of `clause` with these factors.
    pub fn farkas(&mut self, clause: &str, factors: &[i64]) -> Step {
        Step::Farkas(self.clause(clause).into_iter().zip(factors.iter().map(|&f| f.into())).collect())
    }

    pub fn read_all(&mut self, trees: &[Tree]) -> Result<Vec<Term>> {
        trees.iter().map(|tree| self.read(tree)).collect()
    }

    pub fn read(&mut self, tree: &Tree) -> Result<Term> {
        let (head, rest) = tree.split();
        if let Tree::Word(word) = tree {
            return self.read_word(word);
        }
        let (op, args) = match head {
            "forall" => (Op::Forall(self.read_vars(&rest[0])), &rest[1..]),
            "exists" => (Op::Exists(self.read_vars(&rest[0])), &rest[1..]),
            "lambda" => (Op::Lambda(self.var(rest[0].head())), &rest[1..]),
            "make" => (Op::Make(self.read_sort(&rest[0])), &rest[1..]),
            "none" => (Op::None(self.read_sort(&rest[0])), &rest[1..]),
            "nil" => (Op::Nil(self.read_sort(&rest[0])), &rest[1..]),
            "field" => (Op::Field(rest[0].head().parse().unwrap()), &rest[1..]),
            _ => (operator(head).unwrap_or_else(|| Op::Call(self.definition(head))), rest),
        };
        let args = self.read_all(args)?;
        self.logic.term(op, &args)
    }

    fn read_word(&mut self, word: &str) -> Result<Term> {
        if let Some(&term) = self.abbreviations.get(word) {
            return Ok(term);
        }
        if let Some(&var) = self.var_names.get(word) {
            return self.logic.var(var);
        }
        if let Ok(value) = word.parse::<BigInt>() {
            return self.logic.int(value);
        }
        self.try_term(&match word.strip_suffix('\'') {
            Some(name) => format!("({name} x')"),
            None if TRUE_RELATIONS.split(' ').any(|name| name == word) => format!("({word} x x')"),
            None => format!("({word} x)"),
        })
    }

    fn definition(&mut self, name: &str) -> Def {
        if let Some(position) = self.logic.definitions().iter().position(|def| def.name == name) {
            return Def(position as u32);
        }
        let kinds = [
            (FALSE_PREDICATES, "i", "false"),
            (TRUE_PREDICATES, "i", "true"),
            (TRUE_RELATIONS, "i j", "true"),
        ];
        let kind = kinds.iter().find(|kind| kind.0.split(' ').any(|known| known == name));
        let (_, params, body) = kind.unwrap_or_else(|| panic!("nothing is called {name}"));
        self.define(name, params, "bool", body).unwrap()
    }
}
