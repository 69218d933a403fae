//! The text that an auditor reads.

use crate::support::*;
use std::collections::HashMap;

fn draft() -> Draft {
    let mut d = Draft::with_data(Language::Imp);
    d.logical("i~2 x~2 Red~2", "int");
    d
}

fn printed(d: &mut Draft, text: &str) -> String {
    let term = d.term(text);
    print::Printer::new(&d.logic).term(term)
}

#[test]
fn terms_have_just_the_brackets_that_they_need() {
    for (term, expected) in [
        ("(- (- i j) k)", "i - j - k"),
        ("(- i (- j k))", "i - (j - k)"),
        ("(+ i (* j (% k 2)))", "i + j * (k % 2)"),
        ("(/ (+ i -1) (neg (neg j)))", "(i + -1) / -(-j)"),
        ("(=> p (=> q r))", "p ==> q ==> r"),
        ("(=> (=> p q) r)", "(p ==> q) ==> r"),
        ("(or (and p q) (not (or p r)))", "p && q || !(p || r)"),
        ("(and (and p q) (or p r))", "(p && q) && (p || r)"),
        ("(= (= p q) (= x' x))", "(p <==> q) <==> x' == x"),
        ("(and (not (= i j)) (<= i j))", "i != j && i <= j"),
        ("(and (forall (i) p) q)", "(forall i: int :: p) && q"),
        ("(exists (i xs) (and p q))", "exists i: int, xs: list<int> :: p && q"),
        ("(+ (ite p i j) 1)", "(if p then i else j) + 1"),
        ("(get (put (lambda i 0) 1 2) j)", "(map i: int :: 0)[1 := 2][j]"),
        ("(field 0 (make Pair 1 (= colour Red)))", "Pair { a: 1, b: colour == Red }.a"),
        ("(nth (cons (the o) (nil (list int))) (len xs))", "#cons(#the(o), [])[#len(xs)]"),
        ("(= o (none (option int)))", "o == none"),
    ] {
        assert_eq!(printed(&mut draft(), term), expected);
    }
}

#[test]
fn a_bound_variable_never_looks_like_another_name() {
    let mut d = draft();
    let [i, x, red] = ["i~2", "x~2", "Red~2"].map(|name| d.var(name).0);
    assert_eq!(
        printed(&mut d, "(forall (i i~2) (< i i~2))"),
        format!("forall i: int, i#{i}: int :: i < i#{i}")
    );
    assert_eq!(printed(&mut d, "(forall (x~2) (< x x~2))"), format!("forall x#{x}: int :: x < x#{x}"));
    assert_eq!(printed(&mut d, "(lambda Red~2 Red)"), format!("map Red#{red}: int :: Red"));
    assert_eq!(
        printed(&mut d, "(or (forall (i) p) (forall (i~2) p))"),
        "(forall i: int :: p) || (forall i: int :: p)"
    );
}

/// The first is true of an enum with one variant, and need not be of `int`.
#[test]
fn an_empty_value_shows_its_sort_where_nothing_else_does() {
    for (term, expected) in [
        (
            "(= (the (none (option int))) (head (nil (list int))))",
            "#the((none: option<int>)) == #head(([]: list<int>))",
        ),
        ("(= (none (option bool)) (none (option bool)))", "(none: option<bool>) == none"),
        ("(some (nil (list int)))", "some(([]: list<int>))"),
        ("(lambda i (nil (list int)))", "map i: int :: ([]: list<int>)"),
        ("(ite p (nil (list int)) (nil (list int)))", "if p then ([]: list<int>) else []"),
    ] {
        assert_eq!(printed(&mut draft(), term), expected);
    }
}

#[test]
fn different_random_terms_of_one_sort_never_print_alike() {
    use Op::*;
    let (mut d, mut random) = (draft(), fastrand::Rng::with_seed(3));
    let leaves = "i x x' 1 -1 p q m o xs pair Red (none (option int)) (none (option bool)) (nil (list int)) (nil (list bool))";
    let (mut pool, mut seen) = (d.terms(leaves), HashMap::new());
    #[rustfmt::skip]
    let ops = [
        Not, And, Or, Implies, Eq, Ite, Le, Lt, Add, Sub, Mul, Div, Mod, Neg, Get, Put, Some, The, Cons, Push, Head,
        Tail, Len, Nth, Contains, Distinct, Remove, Field(0), Field(1), Make(d.sort("Pair")),
        Forall(d.vars("i")), Exists(d.vars("p")), Lambda(d.var("i")),
    ];
    for _ in 0..200_000 {
        let pick = |_| {
            let among = if random.bool() { pool.len().min(16) } else { pool.len() };
            pool[random.usize(..among)]
        };
        let args = [0, 1, 2].map(pick);
        let known = d.logic.mark().terms;
        let made = d.logic.term(random.choice(&ops).unwrap().clone(), &args[..random.usize(1..=3)]);
        pool.extend(made.into_iter().filter(|&term| term.index() >= known && d.logic.size(term) < 8));
    }
    let mut printer = print::Printer::new(&d.logic);
    for &term in &pool {
        let text = printer.term(term);
        assert_eq!(seen.insert((d.logic.sort_of(term), text.clone()), term), Option::None, "{text}");
    }
    assert!(pool.len() > 2000, "only {} terms were made", pool.len());
}

#[test]
fn the_statement_is_printed_whole() {
    assert_eq!(print::statement(&samples::gallery().check().unwrap()), include_str!("gallery.txt"));
}

#[test]
fn claims_and_assumptions_are_listed() {
    let theorem = samples::gallery().check().unwrap();
    let claims = [
        "invariant safe: T(x)",
        "guarantee G(x, x')",
        "final T(y)",
        "event c0.take pre x < 5",
        "event c0.take post v <= x",
        "while 0 < x decreases x",
        "no guard faults, no havoc is stuck and no exception leaves an event",
    ];
    assert_eq!(print::claims(&theorem), claims);
    assert_eq!(
        print::assumptions(&theorem),
        ["assume T(n)", "init owner == owner", "environment modifies y: y < y'"]
    );
}

#[test]
fn the_proofs_names_do_not_change_the_printed_statement() {
    let mut certificate = samples::valid();
    let before = print::statement(&check(certificate.clone()).unwrap());
    certificate.proof.tables.sorts.push(SortDecl::Enum("Extra".into(), vec!["i".into()]));
    assert_eq!(print::statement(&check(certificate).unwrap()), before);
}

#[test]
fn the_derivation_is_a_tree_of_rule_names() {
    let expected = "\
RG-Invariant #4  Counter  [init, environment, steps, guarantee, final]
 RG-ParEvtSys #3  Counter  [pre, rely, guar, tolerates itself, post]
  RG-Iter #2  [exit, stable pre, stable post, reflexive]
   RG-BasicEvt #1  step  [contract, stable pre, reflexive]
    IMP-Basic #0  x := x + 1  [post, guar, stable pre, stable post, reflexive]
";
    assert_eq!(print::derivation(&check(samples::valid()).unwrap()), expected);
}

#[test]
fn the_derivation_tells_namesakes_apart() {
    let mut d = draft();
    d.component("i", "false", "(event e (i~2) true true true (:= x (- i i~2)))");
    let expected = format!("x := i - i#{} ", d.var("i~2").0);
    assert!(print::derivation(&d.finish().check().unwrap()).contains(&expected));
}

#[test]
fn a_name_that_looks_like_a_keyword_is_set_off() {
    let mut d = draft();
    for name in ["True", "fa1se", "FALSE_", "_n0ne", "S0me", "forAII", "exi5ts", "true$"] {
        d.logical(name, "bool");
        assert_eq!(printed(&mut d, name), format!("`{name}`"));
    }
    for name in ["truth", "done", "true1", "tru"] {
        d.logical(name, "bool");
        assert_eq!(printed(&mut d, name), name);
    }
}

#[test]
fn a_look_alike_is_set_off_wherever_it_stands() {
    let mut d = Draft::new(Language::Imp);
    d.declared_type("Int", "one");
    d.add_sort(SortDecl::Enum("Bool".into(), vec!["None".into()]));
    d.add_sort(SortDecl::Record("Some".into(), vec![("a".into(), Sort::INT)]));
    d.global("False", "Bool", Kind::State, "None");
    d.define("Exists", "one", "Some", "(make Some 1)").unwrap();
    d.model.guarantee = d.term("(or true (= False' None) (forall (one) (= (Exists one) (make Some 1))))");
    d.component("", "false", "(event skip () true true true (:= False None))");
    let statement = print::statement(&d.finish().check().unwrap());
    for line in [
        "type `Int`;",
        "enum `Bool` { `None` }",
        "record `Some` { a: int }",
        "var `False`: `Bool`;",
        "def `Exists`(one: `Int`): `Some` = `Some` { a: 1 };",
        "guarantee true || `False`' == `None` || (forall one: `Int` :: `Exists`(one) == `Some` { a: 1 });",
        "event `skip`() {",
        "`False` := `None`;",
        "`skip`;",
    ] {
        assert!(statement.lines().any(|printed| printed.trim() == line), "{line} is not in\n{statement}");
    }
}

#[test]
fn the_derivation_gives_a_long_command_once() {
    for (digits, times) in [(995, 2), (996, 1)] {
        let (mut d, numeral) = (draft(), "7".repeat(digits));
        d.component("", "false", &format!("(seq (event e () true true true (:= x {numeral})) (again 0))"));
        let tree = print::derivation(&d.finish().check().unwrap());
        assert_eq!(tree.matches(&numeral).count(), times);
        assert_eq!(tree.matches("(command as above)").count(), 2 - times);
    }
}

#[test]
fn the_derivation_gives_a_shared_subtree_once_and_ends_with_the_procedures() {
    let mut d = Draft::new(Language::CSimpl);
    d.procedure("p", "", "throw");
    d.component("", "false", "(choose (event e () true true true skip) (again 0))");
    let mut certificate = d.finish().certificate();
    let derivation = &mut certificate.proof.derivation;
    let uses: Vec<usize> =
        (0..derivation.len()).filter(|&at| derivation[at].rule == Rule::BasicEvt).collect();
    derivation[uses[1]].premises = derivation[uses[0]].premises.clone();
    let tree = print::derivation(&check(certificate).unwrap());
    assert_eq!(tree.matches(" (see above)\n").count(), 1, "{tree}");
    assert!(tree.ends_with("\nCSimpl-Conseq #1  [pre, rely, guar, post, abrupt]\n CSimpl-Throw #0  throw  [post, stable post]\n"), "{tree}");
}
