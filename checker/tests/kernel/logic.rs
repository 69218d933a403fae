//! Sorts, terms, substitution, definitions and lemmas.

use crate::support::evaluate::{booleans, valuations};
use crate::support::*;

fn draft() -> Draft {
    Draft::with_data(Language::Imp)
}

#[test]
fn each_operator_has_its_sort() {
    let mut d = draft();
    for (sort, terms) in [
        (
            "bool",
            "(not p) (and p q r) (or p q) (=> p q) (= m m2) (<= i j) (< i j) (forall (i) p) (exists (xs) p)",
        ),
        ("bool", "(field 1 pair) (contains xs 1) (distinct xs) (P 1)"),
        (
            "int",
            "(+ i j) (- i j) (* i j) (/ i j) (% i j) (neg i) (get m 1) (the o) (head xs) (len xs) (nth xs 0)",
        ),
        ("Colour", "Blue (ite p Red colour)"),
        ("Pair", "(make Pair 1 p)"),
        ("(map Colour int)", "(lambda colour 1) (put (lambda colour 1) Red 2)"),
        ("(option bool)", "(some p) (none (option bool))"),
        ("(list int)", "(nil (list int)) (cons 1 xs) (push xs 1) (tail xs) (remove xs 1)"),
    ] {
        for term in d.terms(terms) {
            assert_eq!(d.logic.sort_of(term), d.sort(sort), "{:?}", d.logic.op(term));
        }
    }
}

#[test]
fn ill_sorted_terms_are_refused() {
    let terms = "(not i) (not p q) (and p) (or p i) (=> p q r) (= i p) (= i j k) (ite i j k) (ite p i q) (<= p q)
        (< i) (+ i p) (- i) (* i j k) (/ p i) (% i p) (neg p) (forall () p) (exists (i) i) (lambda i) (P p) (P 1 2)
        (get m p) (get xs 0) (put m 0 p) (put m p 0) (make Pair p 1) (make Pair 1) (make Colour) (field 0 i)
        (none int) (none (list int)) (some) (the xs) (nil (option int)) (cons p xs) (cons xs 1) (push xs p)
        (head o) (tail m) (len m) (nth xs p) (contains xs p) (distinct m) (remove xs p)";
    let mut d = draft();
    for tree in Tree::all(terms) {
        rejected(d.read(&tree), Reason::Sort, "does not take these arguments");
    }
    let colour = d.sort("Colour");
    rejected(d.logic.term(Op::Variant(colour, 3), &[]), Reason::Sort, "does not take");
    rejected(d.logic.term(Op::Bool(true), &[Term::TRUE]), Reason::Sort, "does not take");
    rejected(d.try_term("(field 2 pair)"), Reason::Reference, "field 2");
    for (op, words) in [
        (Op::Var(Var(99)), "variable 99"),
        (Op::Call(Def(99)), "definition 99"),
        (Op::Nil(Sort(99)), "sort 99"),
    ] {
        rejected(d.logic.term(op, &[]), Reason::Reference, words);
    }
}

#[test]
fn only_distinct_logical_variables_are_bound() {
    for text in ["(forall (x) p)", "(exists (x') p)", "(lambda n p)"] {
        rejected(draft().try_term(text), Reason::Scope, "is not a Logical variable");
    }
    rejected(draft().try_term("(forall (i i) p)"), Reason::Scope, "`i` is listed twice");
}

#[test]
fn names_are_plain_ascii_and_not_reserved() {
    let mut logic = Logic::default();
    for name in
        ["", "1a", "a b", "a'", "a#1", "x\n", "\u{445}", "true", "forall", "int", "$a", &"a".repeat(257)]
    {
        rejected(logic.add_var(name, Sort::INT, Kind::Logical), Reason::Name, "cannot be a name");
        rejected(logic.declare(name, &[], Sort::INT), Reason::Name, "cannot be a name");
        let names = vec![name.to_owned()];
        for decl in [
            SortDecl::Declared(name.into()),
            SortDecl::Enum(name.into(), vec!["A".into()]),
            SortDecl::Enum("E".into(), names),
            SortDecl::Record(name.into(), vec![("a".into(), Sort::INT)]),
            SortDecl::Record("R".into(), vec![(name.into(), Sort::INT)]),
        ] {
            rejected(logic.sort(decl), Reason::Name, "cannot be a name");
        }
    }
    assert_eq!(logic.add_var("_a$1", Sort::INT, Kind::Logical), Ok(Var(0)));
    let twice = SortDecl::Record("R".into(), vec![("a".into(), Sort::INT), ("a".into(), Sort::BOOL)]);
    rejected(logic.sort(twice), Reason::Name, "`a` is declared twice");
    rejected(logic.sort(SortDecl::List(Sort(2))), Reason::Reference, "sort 2 is not defined");
}

#[test]
fn declarations_are_whole_and_made_once() {
    let mut d = draft();
    rejected(d.logic.sort(SortDecl::Record("Unit".into(), vec![])), Reason::Sort, "has no field");
    rejected(
        d.logic.add_var("z", Sort::INT, Kind::Next),
        Reason::Scope,
        "does not follow its state variable",
    );
    let def = d.define("f", "", "bool", "true").unwrap();
    rejected(d.logic.define(def, Term::FALSE), Reason::Name, "`f` is defined twice");
}

#[test]
fn no_formula_at_all_is_true_as_a_conjunction_and_false_as_a_disjunction() {
    assert_eq!([Logic::default().and(&[]), Logic::default().or(&[])], [Ok(Term::TRUE), Ok(Term::FALSE)]);
}

#[test]
fn truncating_forgets_just_what_came_after_the_mark() {
    let mut d = draft();
    d.define("f", "i", "int", "(neg i)").unwrap();
    let [old_call, known_body, kept] = ["(f j)", "(neg k)", "(+ i j)"].map(|text| d.term(text));
    for (call, gap) in [("(f j)", 0), ("(f k)", 0), ("(f j)", 1), ("(f k)", 1)] {
        // After the gap comes the body of an older call, or a call with an older body.
        let mark = d.logic.mark();
        d.terms(&"77".repeat(gap));
        let call = d.term(call);
        d.logic.unfold(call).unwrap();
        d.logic.truncate(mark);
        assert_eq!(d.logic.mark(), mark);
        d.terms(&"77".repeat(gap));
        let other = d.term("(* i j)");
        assert_eq!(other.index(), mark.terms + gap);
        rejected(d.logic.unfold(other), Reason::Evidence, "there is nothing to unfold");
        assert_eq!(d.logic.unfold(old_call), Ok(d.term("(neg j)")));
        d.logic.truncate(mark);
    }
    let mark = d.logic.mark();
    (0..2000).for_each(|number| _ = d.logic.int(number).unwrap());
    d.logic.truncate(mark);
    assert_eq!(d.terms("(neg k) (+ i j)"), [known_body, kept]);
}

fn substitute(d: &mut Draft, term: &str, vars: &str, values: &str) -> Result<Term> {
    let (term, vars, values) = (d.term(term), d.vars(vars), d.terms(values));
    d.logic.instantiate(term, &vars, &values)
}

#[test]
fn substitution_is_simultaneous_and_stops_at_binders() {
    let mut d = draft();
    for (term, vars, values, expected) in [
        ("(< i j)", "i j", "j i", "(< j i)"),
        ("(forall (i) (< i j))", "i", "j", "(forall (i) (< i j))"),
        ("(forall (i) (< i j))", "i k", "0 i", "(forall (i) (< i j))"),
        ("(and (< i j) (forall (i) (< i j)))", "i j", "1 2", "(and (< 1 2) (forall (i) (< i 2)))"),
        ("(and (forall (i) (< i j)) (< i j))", "i j", "1 2", "(and (forall (i) (< i 2)) (< 1 2))"),
    ] {
        assert_eq!(substitute(&mut d, term, vars, values), Ok(d.term(expected)), "{term}");
    }
}

#[test]
fn a_remembered_result_does_not_slip_under_a_binder() {
    let outcome = substitute(&mut draft(), "(and (< 0 j) (forall (i) (< 0 j)))", "j", "i");
    rejected(outcome, Reason::Scope, "substitution would capture `i`");
}

#[test]
fn substitution_agrees_with_evaluation_on_random_shared_formulas() {
    let (mut d, mut random, mut accepted) = (draft(), fastrand::Rng::with_seed(2), 0);
    let vars = d.vars("p q r");
    let all = valuations(&vars.iter().map(|&var| (var, booleans())).collect::<Vec<_>>(), 0);
    for _ in 0..2000 {
        let mut pool = d.terms("p q r");
        for _ in 0..8 {
            let (a, b) = (pool[pool.len() - 1 - random.usize(..2)], pool[random.usize(..pool.len())]);
            let bound = [vars[random.usize(..3)]];
            let made = match random.u8(..5) {
                0 => d.logic.forall(&bound, a),
                1 => d.logic.exists(&bound, a),
                2 => d.logic.implies(b, a),
                _ => d.logic.eq(a, b),
            };
            pool.push(made.unwrap());
        }
        let (term, values) = (pool[10], [(); 3].map(|()| pool[random.usize(..6)]));
        match d.logic.instantiate(term, &vars, &values) {
            Err(error) => rejected::<()>(Err(error), Reason::Scope, "would capture"),
            Ok(result) => {
                accepted += 1;
                for at in &all {
                    let moved =
                        (0..3).fold(at.clone(), |m, n| m.with(vars[n], at.value(&d.logic, values[n])));
                    assert_eq!(at.holds(&d.logic, result), moved.holds(&d.logic, term));
                }
            }
        }
    }
    assert!(accepted > 200, "only {accepted} substitutions were accepted");
}

#[test]
fn a_definition_may_recurse_on_a_counter() {
    for body in ["(ite (<= k 0) n (f (+ i 1) (- k 1)))", "(ite (<= k 0) i (f (f i (- k 1)) (- k 1)))"] {
        assert_eq!(draft().define("f", "i k", "int", body), Ok(Def(0)));
    }
}

#[test]
fn every_other_recursion_is_refused() {
    for body in [
        "(f i (- k 1))",
        "(ite (<= k 0) 0 (f i k))",
        "(ite (<= k 0) 0 (f i (- k 0)))",
        "(ite (<= k 0) 0 (f i (+ k 1)))",
        "(ite (<= k 0) 0 (f (- k 1) k))",
        "(ite (<= k 0) 0 (f k (- i 1)))",
        "(ite (<= k 0) (f i (- k 1)) 0)",
        "(ite (<= k 0) (f i (- k 1)) (f i (- k 1)))",
        "(ite (= k 0) 0 (f i (- k 1)))",
        "(ite (<= 0 k) 0 (f i (- k 1)))",
        "(ite (<= k i) 0 (f (- i 1) (- k 1)))",
        "(ite (<= n 0) 0 (f i (- n 1)))",
        "(ite (<= k 0) 0 (f (f i k) (- k 1)))",
        "(ite (<= k 0) 0 (get (lambda k (f i (- k 1))) (+ k 1)))",
    ] {
        rejected(draft().define("f", "i k", "int", body), Reason::Termination, "`f` may not terminate");
    }
}

#[test]
fn a_definition_calls_no_later_one() {
    let mut d = draft();
    let first = d.logic.declare("f", &[], Sort::BOOL).unwrap();
    d.define("g", "", "bool", "(not (f))").unwrap();
    let body = d.term("(g)");
    rejected(d.logic.define(first, body), Reason::Termination, "`f` calls a later definition");
}

#[test]
fn a_definition_depends_only_on_its_parameters_and_constants() {
    for (params, body, reason, words) in [
        ("i", "x", Reason::Scope, "the State variable `x` may not stand here"),
        ("i", "j", Reason::Scope, "`j` is not bound here"),
        ("i i", "i", Reason::Scope, "`i` is listed twice"),
        ("n", "n", Reason::Scope, "`n` is not a Logical variable"),
        ("i", "true", Reason::Sort, "has the wrong sort"),
    ] {
        rejected(draft().define("f", params, "int", body), reason, words);
    }
}

fn with_lemma(params: &str, body: &str, induction: &str) -> Draft {
    let mut d = samples::idle();
    d.lemma("claim", params, body, induction);
    d
}

#[test]
fn induction_assumes_the_lemma_one_below_for_all_other_parameters() {
    for (params, induction, obligation) in [
        ("i k", "", "(< i k)"),
        ("i k", "k", "(=> (=> (< 0 k) (forall (i) (< i (- k 1)))) (< i k))"),
        ("k j i", "i", "(=> (=> (< 0 i) (forall (k j) (< (- i 1) k))) (< i k))"),
    ] {
        let mut d = with_lemma(params, "(< i k)", induction);
        let agenda = d.agenda().unwrap();
        assert_eq!(agenda.obligations[1].formula, d.term(obligation));
        assert_eq!(agenda.lemmas, [d.term(&format!("(forall ({params}) (< i k))"))]);
        rejected(d.check(), Reason::Evidence, "lemma `claim`");
    }
}

#[test]
fn a_lemma_is_proved_by_induction_and_then_cited() {
    let mut d = samples::idle();
    d.define("down", "k", "bool", "(ite (<= k 0) true (down (- k 1)))").unwrap();
    d.lemma("always", "k", "(down k)", "k");
    d.lemma("instance", "", "(down n)", "");
    d.hints = vec![Step::Lemma(0), Step::Instantiate(d.term("(forall (k) (down k))"), d.terms("n"))];
    d.hint_farkas("(<= k 0) (< 0 k)", &[1, 1]);
    assert_eq!(d.check().unwrap().agenda().lemmas.len(), 2);
}

#[test]
fn a_lemma_is_closed_and_its_induction_is_on_an_integer_parameter() {
    for (params, body, induction, reason, words) in [
        ("", "(< i 0)", "", Reason::Scope, "`i` is not bound here"),
        ("", "(< x 0)", "", Reason::Scope, "the State variable `x` may not stand here"),
        ("n", "true", "", Reason::Scope, "`n` is not a Logical variable"),
        ("i", "(< n 0)", "n", Reason::Scope, "induction is not on a parameter"),
        ("i", "true", "k", Reason::Scope, "induction is not on a parameter"),
    ] {
        rejected(with_lemma(params, body, induction).check(), reason, &format!("lemma 0: {words}"));
    }
    let mut d = samples::idle();
    d.logical("p", "bool");
    let mut forged = d.clone();
    forged.lemma("a`: valid", "", "true", "");
    rejected(forged.check(), Reason::Name, "lemma 0: \"a`: valid\" cannot be a name");
    d.lemma("claim", "p", "p", "p");
    rejected(d.check(), Reason::Sort, "lemma 0: Lt does not take");
}

#[test]
fn two_variables_of_a_forbidden_kind_do_not_cancel_out() {
    let mut d = draft();
    let term = d.term("(< x y)");
    rejected(d.logic.expect(term, Sort::BOOL, &[Kind::Logical]), Reason::Scope, "the State variable `x`");
    let term = d.term("(< (+ x n) i)");
    rejected(d.logic.expect(term, Sort::BOOL, &[Kind::State]), Reason::Scope, "the Logical variable `i`");
}
