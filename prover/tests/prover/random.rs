//! Seeded random problems over all sorts and operators. `PICERT_SEEDS=from..to` picks others.

use crate::recheck::Task;
use picert_checker::print::Printer;
use picert_checker::{Def, Kind, Logic, Op, Sort, SortDecl, Term, Var};
use picert_prover::Effort;
use picert_smtlib::{Answer, Solver, satisfiability};

/// Which operators may occur.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fragment {
    /// Linear arithmetic, maps and datatypes: the prover decides these.
    Decidable,
    Arithmetic,
    Lists,
    Quantified,
}

const FRAGMENTS: [Fragment; 4] =
    [Fragment::Decidable, Fragment::Arithmetic, Fragment::Lists, Fragment::Quantified];

struct Generator {
    logic: Logic,
    state: u64,
    fragment: Fragment,
    /// The sorts that this problem is mostly about.
    focus: Vec<Sort>,
    scope: Vec<Var>,
    definitions: Vec<Def>,
}

impl Generator {
    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % limit
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    fn declare(&mut self, sort: Sort) -> Var {
        let var = self.logic.add_var(&format!("v{}", self.logic.vars().len()), sort, Kind::Logical).unwrap();
        self.scope.push(var);
        var
    }

    fn declare_sorts(&mut self) {
        let mut sort = |decl| self.logic.sort(decl).unwrap();
        let thing = sort(SortDecl::Declared("Thing".into()));
        let colour = sort(SortDecl::Enum("Colour".into(), vec!["A".into(), "B".into(), "C".into()]));
        let pair =
            sort(SortDecl::Record("Pair".into(), vec![("a".into(), Sort::INT), ("b".into(), Sort::BOOL)]));
        let table = sort(SortDecl::Map(Sort::INT, Sort::INT));
        let maps = [
            (Sort::INT, Sort::BOOL),
            (Sort::INT, table),
            (thing, colour),
            (Sort::BOOL, thing),
            (colour, pair),
        ];
        let mut sorts =
            vec![thing, colour, pair, table, sort(SortDecl::Option(Sort::INT)), sort(SortDecl::Option(pair))];
        sorts.extend(maps.map(|(key, value)| sort(SortDecl::Map(key, value))));
        self.focus = match self.fragment {
            Fragment::Arithmetic => vec![Sort::INT],
            Fragment::Lists => vec![Sort::INT, sort(SortDecl::List(Sort::INT))],
            _ => vec![Sort::INT, self.pick(&sorts), self.pick(&sorts)],
        };
        for sort in self.logic.sorts().iter().zip(0..).map(|entry| Sort(entry.1)).collect::<Vec<_>>() {
            self.declare(sort);
            self.declare(sort);
        }
        self.declare(Sort::INT);
    }

    fn define(&mut self, result: Sort) {
        let outer = std::mem::take(&mut self.scope);
        let params: Vec<Var> =
            (0..self.logic.sorts().len() as u32).map(|sort| self.declare(Sort(sort))).collect();
        let body = self.term(result, 2);
        let params: Vec<Var> = params.into_iter().filter(|&param| self.logic.mentions(body, param)).collect();
        let def = self.logic.declare(&format!("d{}", result.0), &params, result).unwrap();
        self.logic.define(def, body).unwrap();
        self.definitions.push(def);
        self.scope = outer;
    }

    /// The operators with this result, and the sorts of their arguments.
    fn signatures(&mut self, sort: Sort) -> Vec<(Op, Vec<Sort>)> {
        let (int, bool) = (Sort::INT, Sort::BOOL);
        let mut all = vec![(Op::Ite, vec![bool, sort, sort])];
        match self.logic.sort_decl(sort).clone() {
            SortDecl::Bool => {
                all.extend([Op::And, Op::Or, Op::Implies, Op::Eq].map(|op| (op, vec![bool, bool])));
                all.extend([(Op::Not, vec![bool]), (Op::Le, vec![int, int]), (Op::Lt, vec![int, int])]);
                all.extend(self.focus.repeat(2).into_iter().map(|sort| (Op::Eq, vec![sort, sort])));
            }
            SortDecl::Int => {
                all.extend([Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Mod].map(|op| (op, vec![int, int])));
                all.push((Op::Neg, vec![int]));
            }
            SortDecl::Declared(_) => {}
            SortDecl::Enum(..) => all.extend((0..3).map(|variant| (Op::Variant(sort, variant), vec![]))),
            SortDecl::Record(..) => all.push((Op::Make(sort), vec![int, bool])),
            SortDecl::Option(content) => all.extend([(Op::None(sort), vec![]), (Op::Some, vec![content])]),
            SortDecl::Map(key, value) => all.extend(vec![(Op::Put, vec![sort, key, value]); 3]),
            SortDecl::List(_) => {
                all.extend([(Op::Nil(sort), vec![]), (Op::Cons, vec![int, sort]), (Op::Tail, vec![sort])]);
                all.extend([Op::Push, Op::Remove].map(|op| (op, vec![sort, int])));
            }
        }
        for &whole in &self.focus {
            match (self.logic.sort_decl(whole), sort) {
                (&SortDecl::Map(key, value), _) if value == sort => {
                    all.extend(vec![(Op::Get, vec![whole, key]); 4])
                }
                (&SortDecl::Option(content), _) if content == sort => all.push((Op::The, vec![whole])),
                (SortDecl::Record(..), Sort::INT | Sort::BOOL) => {
                    all.push((Op::Field(u32::from(sort == bool)), vec![whole]))
                }
                (SortDecl::List(_), Sort::INT) => {
                    all.extend([(Op::Head, vec![whole]), (Op::Len, vec![whole]), (Op::Nth, vec![whole, int])])
                }
                (SortDecl::List(_), Sort::BOOL) => {
                    all.extend([(Op::Distinct, vec![whole]), (Op::Contains, vec![whole, int])])
                }
                _ => {}
            }
        }
        for &def in self.definitions.iter().filter(|&&def| self.logic.definition(def).result == sort) {
            all.push((
                Op::Call(def),
                self.logic.definition(def).params.iter().map(|&p| self.logic.var_sort(p)).collect(),
            ));
        }
        all
    }

    fn numeral(&mut self) -> Term {
        let value = self.pick(&[-3, -1, 0, 0, 1, 1, 2, 3, 4]);
        self.logic.int(value).unwrap()
    }

    fn binder(&mut self, sort: Sort, depth: usize) -> Option<Term> {
        let (bound, body) = match *self.logic.sort_decl(sort) {
            SortDecl::Bool => (self.pick(&self.focus.clone()), sort),
            SortDecl::Map(key, value) => (key, value),
            _ => return None,
        };
        let var = self.declare(bound);
        self.scope.extend([var; 2]);
        let body = self.term(body, depth);
        self.scope.retain(|&other| other != var);
        let op = if sort == Sort::BOOL {
            self.pick(&[Op::Forall(vec![var]), Op::Exists(vec![var])])
        } else {
            Op::Lambda(var)
        };
        self.logic.term(op, &[body]).ok()
    }

    fn term(&mut self, sort: Sort, depth: usize) -> Term {
        if depth == 0 || self.below(if sort == Sort::BOOL { 12 } else { 3 }) == 0 {
            let vars: Vec<Var> =
                self.scope.iter().copied().filter(|&var| self.logic.var_sort(var) == sort).collect();
            let var = self.pick(&vars);
            return match (sort, self.below(4)) {
                (Sort::INT, 0) => self.numeral(),
                (Sort::BOOL, 0) => self.pick(&[Term::FALSE, Term::TRUE]),
                _ => self.logic.var(var).unwrap(),
            };
        }
        if self.fragment == Fragment::Quantified
            && self.below(5) == 0
            && let Some(term) = self.binder(sort, depth)
        {
            return term;
        }
        let signatures = self.signatures(sort);
        let (op, sorts) = self.pick(&signatures);
        let mut args: Vec<Term> = sorts.iter().map(|&sort| self.term(sort, depth - 1)).collect();
        if matches!(op, Op::Mul | Op::Div | Op::Mod)
            && (self.fragment != Fragment::Arithmetic || self.below(2) == 0)
        {
            args[1] = self.numeral();
        }
        self.logic.term(op, &args).unwrap()
    }
}

fn problem(seed: u64) -> (Fragment, Task) {
    let (fragment, state) =
        (FRAGMENTS[seed as usize % FRAGMENTS.len()], seed.wrapping_mul(0x9e3779b97f4a7c15));
    let (logic, focus, scope, definitions) = Default::default();
    let mut generator = Generator { logic, state, fragment, focus, scope, definitions };
    generator.declare_sorts();
    generator.define(Sort::INT);
    generator.define(Sort::BOOL);
    let count = 3 + generator.below(10);
    let formulas = (0..count).map(|position| generator.term(Sort::BOOL, 2 + position % 3)).collect();
    (fragment, Task { logic: generator.logic, formulas, ..Task::default() })
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("PICERT_SEEDS") else { return 0..count };
    let (from, to) = range.split_once("..").expect("PICERT_SEEDS is a range");
    from.parse().unwrap()..to.parse().unwrap()
}

#[test]
fn the_kernel_accepts_every_refutation() {
    let seeds = seeds(2000);
    let total = seeds.clone().count();
    let refutes = |&seed: &u64| {
        let attempt = std::panic::catch_unwind(|| problem(seed).1.refutation(Effort::Quick));
        attempt.unwrap_or_else(|_| panic!("seed {seed} failed")).is_some()
    };
    let refuted = seeds.filter(refutes).count();
    assert!(total / 4 < refuted && refuted < total * 3 / 4, "{refuted} of {total} were refuted");
}

#[test]
fn verdicts_agree_with_z3() {
    if !Solver::Z3.is_there_to_test() {
        return;
    }
    let (mut proved, mut satisfiable, mut missed) = (0, 0, vec![]);
    for seed in seeds(100) {
        let (fragment, mut task) = problem(seed);
        let answer = Solver::Z3.run(&satisfiability(&task.logic, &task.formulas), 1).unwrap();
        let effort = if answer == Answer::Unsat { Effort::Full } else { Effort::Quick };
        let refuted = task.refutation(effort).is_some();
        assert!(!refuted || answer != Answer::Sat, "seed {seed} is refuted, but z3 finds a model");
        proved += usize::from(refuted);
        satisfiable += usize::from(answer == Answer::Sat);
        if answer == Answer::Unsat && !refuted {
            missed.push((seed, fragment));
            let mut printer = Printer::new(&task.logic);
            task.formulas.iter().for_each(|&formula| println!("{seed}: {}", printer.term(formula)));
        }
    }
    println!("{proved} refuted, {satisfiable} satisfiable, missed {missed:?}");
    assert!(
        proved > satisfiable / 3 && satisfiable > proved / 3,
        "{proved} refuted, {satisfiable} satisfiable"
    );
    assert!(
        missed.iter().all(|miss| miss.1 != Fragment::Decidable) && missed.len() <= proved / 10,
        "missed {missed:?}"
    );
}
