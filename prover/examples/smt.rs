//! Benchmarks the prover on SMT-LIB files: `smt [--quick] [--infer] FILE...`.
//!
//! It reads integers, enumerations, declared sorts and functions (as curried maps), quantifiers and
//! patterns, which `--infer` ignores. `div` is the logic's, which differs for negative divisors.

#[allow(dead_code)]
#[path = "../tests/prover/recheck.rs"]
mod recheck;

use picert_checker::{Kind, Op, Sort, SortDecl, Step, Term, Var};
use picert_prover::{Effort, Outcome};
use recheck::Task;
use std::collections::HashMap;
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A word or a list.
#[derive(Debug, Default)]
struct Tree {
    word: String,
    items: Vec<Tree>,
}

fn parse(text: &str) -> Result<Vec<Tree>> {
    let mut open = vec![Tree::default()];
    for word in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let tree = match word {
            "(" => {
                open.push(Tree::default());
                continue;
            }
            ")" => open.pop().unwrap_or_default(),
            _ => Tree { word: word.into(), items: vec![] },
        };
        open.last_mut().ok_or("unbalanced brackets")?.items.push(tree);
    }
    Ok(open.swap_remove(0).items)
}

#[derive(Default)]
struct Reader {
    task: Task,
    sorts: HashMap<String, Sort>,
    names: Vec<(String, Term)>,
}

impl Reader {
    fn sort(&self, tree: &Tree) -> Result<Sort> {
        match tree.word.as_str() {
            "Int" => Ok(Sort::INT),
            "Bool" => Ok(Sort::BOOL),
            name => Ok(*self.sorts.get(name).ok_or(format!("unknown sort {name}"))?),
        }
    }

    fn declare(&mut self, name: &Tree, sort: Sort) -> Result<Var> {
        let var = self.task.logic.add_var(&name.word, sort, Kind::Logical)?;
        self.names.push((name.word.clone(), self.task.logic.var(var)?));
        Ok(var)
    }

    fn command(&mut self, head: &str, args: &[Tree]) -> Result<()> {
        match (head, args) {
            ("declare-sort", [name, _]) => {
                self.sorts
                    .insert(name.word.clone(), self.task.logic.sort(SortDecl::Declared(name.word.clone()))?);
            }
            ("declare-datatypes", [names, bodies]) => {
                let name = names.items[0].items[0].word.clone();
                let variants: Vec<String> =
                    bodies.items[0].items.iter().map(|v| v.items[0].word.clone()).collect();
                let sort = self.task.logic.sort(SortDecl::Enum(name.clone(), variants.clone()))?;
                self.sorts.insert(name, sort);
                for (position, variant) in (0..).zip(variants) {
                    self.names.push((variant, self.task.logic.term(Op::Variant(sort, position), &[])?));
                }
            }
            ("declare-const", [name, sort]) => drop(self.declare(name, self.sort(sort)?)?),
            ("declare-fun", [name, params, result]) => {
                let mut sort = self.sort(result)?;
                for param in params.items.iter().rev() {
                    sort = self.task.logic.sort(SortDecl::Map(self.sort(param)?, sort))?;
                }
                self.declare(name, sort)?;
            }
            ("assert", [formula]) => {
                let formula = self.term(formula)?;
                self.task.formulas.push(formula);
            }
            ("set-logic" | "check-sat", _) => {}
            _ => return Err(format!("unsupported command {head}").into()),
        }
        Ok(())
    }

    fn term(&mut self, tree: &Tree) -> Result<Term> {
        let Some((head, rest)) = tree.items.split_first() else {
            let named = self.names.iter().rfind(|entry| entry.0 == tree.word).map(|entry| entry.1);
            return Ok(match (tree.word.as_str(), named) {
                (_, Some(term)) => term,
                ("true", _) => Term::TRUE,
                ("false", _) => Term::FALSE,
                (word, _) => {
                    self.task.logic.int(word.parse::<i64>().map_err(|_| format!("unknown name {word}"))?)?
                }
            });
        };
        if let ("forall" | "exists", [binders, body]) = (head.word.as_str(), rest) {
            return self.quantifier(head.word == "forall", binders, body);
        }
        let mut args = rest.iter().map(|arg| self.term(arg)).collect::<Result<Vec<Term>>>()?;
        let logic = &mut self.task.logic;
        let op = match head.word.as_str() {
            "and" => return Ok(logic.and(&args)?),
            "or" => return Ok(logic.or(&args)?),
            "not" => return Ok(logic.term(Op::Not, &args)?),
            "ite" => return Ok(logic.term(Op::Ite, &args)?),
            "-" if args.len() == 1 => return Ok(logic.term(Op::Neg, &args)?),
            "=>" => Op::Implies,
            "=" => Op::Eq,
            "<=" | ">=" => Op::Le,
            "<" | ">" => Op::Lt,
            "+" => Op::Add,
            "-" => Op::Sub,
            "*" => Op::Mul,
            "div" => Op::Div,
            "mod" => Op::Mod,
            _ => {
                args.insert(0, self.term(head)?);
                Op::Get
            }
        };
        if head.word.starts_with('>') {
            args.reverse();
        }
        Ok(args[1..]
            .iter()
            .try_fold(args[0], |left, &right| self.task.logic.term(op.clone(), &[left, right]))?)
    }

    fn quantifier(&mut self, universal: bool, binders: &Tree, body: &Tree) -> Result<Term> {
        let outer = self.names.len();
        let mut vars = vec![];
        for binder in &binders.items {
            vars.push(self.declare(&binder.items[0], self.sort(&binder.items[1])?)?);
        }
        let annotated = body.items.first().is_some_and(|head| head.word == "!");
        let formula = self.term(if annotated { &body.items[1] } else { body })?;
        for pair in body.items.windows(2).filter(|pair| pair[0].word == ":pattern") {
            let terms = pair[1].items.iter().map(|term| self.term(term)).collect::<Result<Vec<Term>>>()?;
            // A pattern that is not part of the body cannot be expressed, and is left to inference.
            if let Some(paths) = terms.into_iter().map(|term| self.path(formula, term)).collect() {
                self.task.triggers.entry(vars[0]).or_default().push(paths);
            }
        }
        self.names.truncate(outer);
        Ok(self.task.logic.term(if universal { Op::Forall(vars) } else { Op::Exists(vars) }, &[formula])?)
    }

    fn path(&self, from: Term, to: Term) -> Option<Vec<usize>> {
        if from == to {
            return Some(vec![]);
        }
        let mut args = self.task.logic.args(from).iter().enumerate();
        args.find_map(|(position, &arg)| Some([vec![position], self.path(arg, to)?].concat()))
    }
}

fn main() -> Result<()> {
    let (flags, files): (Vec<String>, Vec<String>) =
        std::env::args().skip(1).partition(|arg| arg.starts_with("--"));
    let has = |name: &str| flags.iter().any(|flag| flag == name);
    for file in files {
        let mut reader = Reader::default();
        for command in parse(&std::fs::read_to_string(&file)?)? {
            let (head, args) = command.items.split_first().ok_or("a command is not a list")?;
            reader.command(&head.word, args).map_err(|error| format!("{file}: {error}"))?;
        }
        let mut task = reader.task;
        if has("--infer") {
            task.triggers.clear();
        }
        let start = Instant::now();
        let outcome = task.attempt(if has("--quick") { Effort::Quick } else { Effort::Full });
        print!("{file:40} {:8.1} ms ", start.elapsed().as_secs_f64() * 1e3);
        match outcome {
            Outcome::Refuted(steps) => {
                task.recheck(&steps);
                let farkas = steps.iter().filter(|step| matches!(step, Step::Farkas(_))).count();
                println!("refuted {:6} steps {farkas:5} Farkas", steps.len());
            }
            Outcome::Unknown(_) => println!("unknown"),
        }
    }
    Ok(())
}
