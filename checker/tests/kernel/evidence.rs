//! Each kind of evidence step: the clause that it yields, and what it refuses.

use crate::support::evaluate::{booleans, integers, valuations};
use crate::support::*;
use picert_checker::evidence::{Citable, check_refutation};

fn draft() -> Draft {
    Draft::with_data(Language::Imp)
}

/// The clauses of the steps, in a refutation of the goal `true || context`.
pub fn clauses_in(
    d: &mut Draft,
    citable: Citable,
    context: &str,
    steps: &[Step],
) -> Result<Vec<Vec<Literal>>> {
    let (goal, next) = (d.term(&format!("(or true {context})")), steps.len() as u32);
    let close = Step::Resolve { clause: vec![], hints: vec![next, next + 1, next + 2] };
    let ending = [Step::Goal, Step::Connective(Term::TRUE, 0), Step::Connective(goal, 0), close];
    let clauses = check_refutation(&mut d.logic, citable, goal, &[steps, &ending].concat())?;
    Ok(clauses[..steps.len()].to_vec())
}

/// The clause of the last step.
pub fn last_clause(d: &mut Draft, steps: &[Step]) -> Result<Vec<Literal>> {
    clauses_in(d, Citable::default(), "false", steps).map(|mut clauses| clauses.pop().unwrap())
}

#[track_caller]
fn yields(step: impl FnOnce(&mut Draft) -> Step, clause: &str) {
    let mut d = draft();
    let step = step(&mut d);
    assert_eq!(last_clause(&mut d, &[step]), Ok(d.clause(clause)), "{clause}");
}

#[track_caller]
pub fn refuses(step: impl FnOnce(&mut Draft) -> Step, reason: Reason, words: &str) {
    let mut d = draft();
    let step = step(&mut d);
    rejected(last_clause(&mut d, &[step]), reason, &format!("step 0: {words}"));
}

type StepMaker = Box<dyn FnOnce(&mut Draft) -> Step>;

/// Makes steps of one kind from the texts of their term and their second operand.
fn steps_of<T: 'static>(
    kind: fn(Term, T) -> Step,
    read: fn(&mut Draft, &str) -> T,
) -> impl Fn(&'static str, &'static str) -> StepMaker {
    move |term, operand| Box::new(move |d| kind(d.term(term), read(d, operand)))
}

#[test]
fn goal_is_negated() {
    let mut d = draft();
    assert_eq!(last_clause(&mut d, &[Step::Goal]), Ok(d.clause("(not (or true false))")));
}

#[test]
fn a_refutation_ends_in_the_empty_clause() {
    let mut d = draft();
    let mut steps = d.refute(Citable::default(), Term::TRUE).unwrap();
    steps.push(Step::Goal);
    for steps in [&steps[..0], &steps[..1], &steps] {
        let outcome = check_refutation(&mut d.logic, Citable::default(), Term::TRUE, steps);
        rejected(outcome, Reason::Evidence, "does not end in the empty clause");
    }
}

#[test]
fn assumptions_and_lemmas_are_cited_by_position() {
    let mut d = draft();
    let (assumptions, lemmas) = (d.terms("(< 0 n) (not (< n 9))"), d.terms("(forall (i) (= i i))"));
    let citable = Citable { assumptions: &assumptions, lemmas: &lemmas };
    let expected = vec![d.clause("(not (< n 9))"), d.clause("(forall (i) (= i i))")];
    assert_eq!(clauses_in(&mut d, citable, "p", &[Step::Assumption(1), Step::Lemma(0)]), Ok(expected));
    for (step, words) in [(Step::Assumption(2), "assumption 2 is not"), (Step::Lemma(1), "lemma 1 is not")] {
        rejected(clauses_in(&mut d, citable, "p", &[step]), Reason::Reference, words);
    }
}

/// `t` stands for the connective.
const CONNECTIVES: &[(&str, &[&str])] = &[
    ("true", &["t"]),
    ("false", &["(not t)"]),
    ("(and p (not q) r)", &["(not t) p", "(not t) (not q)", "(not t) r", "t (not p) q (not r)"]),
    ("(or p (not (not q)))", &["t (not p)", "t (not q)", "(not t) p q"]),
    ("(=> p q)", &["t p", "t (not q)", "(not t) (not p) q"]),
    ("(= p q)", &["(not t) (not p) q", "(not t) p (not q)", "t p q", "t (not p) (not q)"]),
    ("(ite p q r)", &["(not t) (not p) q", "(not t) p r", "t (not p) (not q)", "t p (not r)"]),
];

#[test]
fn connective_yields_its_numbered_clauses_which_are_all_true() {
    for (formula, clauses) in CONNECTIVES {
        let mut d = draft();
        d.abbreviate("t", formula);
        let term = d.term("t");
        let choices: Vec<_> = d.vars("p q r").into_iter().map(|var| (var, booleans())).collect();
        for (case, expected) in (0..).zip(*clauses) {
            let clause = last_clause(&mut d, &[Step::Connective(term, case)]).unwrap();
            assert_eq!(clause, d.clause(expected), "{formula}, case {case}");
            assert!(valuations(&choices, 0).iter().all(|at| at.satisfies(&d.logic, &clause)));
        }
        let beyond = clauses.len() as u32;
        rejected(last_clause(&mut d, &[Step::Connective(term, beyond)]), Reason::Reference, "case");
    }
}

#[test]
fn connective_refuses_other_terms() {
    for text in ["p", "(not p)", "(= i j)", "(ite p i j)", "(< i j)", "(forall (i) p)"] {
        let mut d = draft();
        let step = Step::Connective(d.term(text), 0);
        rejected(last_clause(&mut d, &[step]), Reason::Evidence, "is not a connective");
    }
}

/// Resolves from 0: `[p => q, p]`, 1: `[p => q, !q]`, 2: `[!(p => q), !p, q]`, 3: `[!(p && p), p]`
/// and 4: `[p && p, !p, !p]`.
fn resolve(clause: &str, hints: &[u32]) -> Result<()> {
    let mut d = draft();
    let (implication, twice) = (d.term("(=> p q)"), d.term("(and p p)"));
    let cases = [(implication, 0), (implication, 1), (implication, 2), (twice, 0), (twice, 2)];
    let mut steps = cases.map(|(term, case)| Step::Connective(term, case)).to_vec();
    let clause = d.clause(clause);
    steps.push(Step::Resolve { clause: clause.clone(), hints: hints.to_vec() });
    last_clause(&mut d, &steps).map(|found| assert_eq!(found, clause))
}

#[test]
fn resolve_follows_its_hints() {
    assert_eq!(resolve("(not (=> p q)) (not (and p p)) q", &[3, 2]), Ok(()));
    assert_eq!(resolve("(=> p q) p r", &[0]), Ok(()), "weakening");
    assert_eq!(resolve("(and p p) (=> p q)", &[4, 0]), Ok(()), "a repeated literal is one");
}

#[test]
fn resolve_refuses_gaps() {
    for (clause, hints, words) in [
        ("", &[][..], "the hints reach no conflict"),
        ("(=> p q)", &[0], "the hints reach no conflict"),
        ("q", &[2], "hint 2 leaves two literals open"),
        ("(not (=> p q)) p", &[0], "hint 0 is already satisfied"),
        ("(=> p q) p", &[0, 1], "hints go on after the conflict"),
        ("p (not p)", &[0], "the clause has a literal and its negation"),
        ("i (=> p q) p", &[0], "cannot be a literal"),
    ] {
        rejected(resolve(clause, hints), Reason::Evidence, words);
    }
    rejected(resolve("", &[5]), Reason::Reference, "step 5 is not defined at this point");
}

#[test]
fn a_literal_is_never_a_negation() {
    let mut d = draft();
    let step = Step::Resolve { clause: vec![Literal(2 * d.term("(not p)").0)], hints: vec![] };
    rejected(last_clause(&mut d, &[step]), Reason::Evidence, "cannot be a literal");
}

#[test]
fn instantiate_opens_either_quantifier() {
    let instantiate = steps_of(Step::Instantiate, |d, text| d.terms(text));
    yields(instantiate("(forall (i j) (< i j))", "j i"), "(not (forall (i j) (< i j))) (< j i)");
    yields(instantiate("(exists (i) (not (< i n)))", "x"), "(exists (i) (not (< i n))) (< x n)");
    refuses(instantiate("(forall (i j) (< i j))", "1"), Reason::Sort, "1 values for 2 variables");
    refuses(instantiate("(forall (i) p)", "q"), Reason::Sort, "`i` gets a value of another sort");
    for formula in ["(lambda i p)", "(not (forall (i) p))"] {
        let mut d = draft();
        let step = instantiate(formula, "1")(&mut d);
        rejected(last_clause(&mut d, &[step]), Reason::Evidence, "is not a quantifier");
    }
}

#[test]
fn skolemize_opens_either_quantifier() {
    let skolemize = steps_of(Step::Skolemize, |d, text| d.vars(text));
    yields(skolemize("(forall (i j) (< i j))", "v w"), "(forall (i j) (< i j)) (not (< v w))");
    yields(skolemize("(exists (i) (< i j))", "i"), "(not (exists (i) (< i j))) (< i j)");
    refuses(skolemize("(exists (i) (< i j))", "j"), Reason::Scope, "`j` is not fresh");
    refuses(skolemize("(exists (i j) (< i j))", "v v"), Reason::Scope, "`v` is listed twice");
    refuses(skolemize("(exists (i) (< i 0))", "n"), Reason::Scope, "`n` is not a Logical variable");
    refuses(skolemize("(exists (i) (< i 0))", "x"), Reason::Scope, "`x` is not a Logical variable");
    refuses(skolemize("(exists (i) (< i 0))", "p"), Reason::Sort, "`i` gets a value of another sort");
    refuses(
        skolemize("(exists (i) (forall (v) (< i v)))", "v"),
        Reason::Scope,
        "substitution would capture `v`",
    );
}

#[test]
fn a_chosen_variable_is_new_to_the_goal_and_to_every_earlier_choice() {
    let choices: [fn(&mut Draft, &str) -> Step; 2] = [
        |d, var| Step::Skolemize(d.term("(exists (i) (< i j))"), d.vars(var)),
        |d, var| Step::Extensionality(d.term("(= m (put m2 j 0))"), d.var(var)),
    ];
    for (first, second) in choices.iter().flat_map(|first| choices.iter().map(move |second| (first, second)))
    {
        let mut d = draft();
        let steps = [first(&mut d, "v"), second(&mut d, "w")];
        assert_eq!(clauses_in(&mut d, Citable::default(), "(< k 0)", &steps).unwrap().len(), 2);
        for var in ["k", "v"] {
            let steps = [first(&mut d, "v"), second(&mut d, var)];
            let outcome = clauses_in(&mut d, Citable::default(), "(< k 0)", &steps);
            rejected(outcome, Reason::Scope, &format!("step 1: `{var}` is not fresh"));
        }
        // Otherwise `v < j` and `j < v` could both be chosen.
        let steps = [first(&mut d, "v"), Step::Skolemize(d.term("(exists (i) (< i v))"), d.vars("j"))];
        rejected(last_clause(&mut d, &steps), Reason::Scope, "step 1: `j` is not fresh");
    }
}

#[test]
fn extensionality_compares_maps_at_a_fresh_key() {
    let at = steps_of(Step::Extensionality, |d, text| d.var(text));
    yields(at("(= m m2)", "k"), "(= m m2) (not (= (get m k) (get m2 k)))");
    refuses(at("(= m (put m k 0))", "k"), Reason::Scope, "`k` is not fresh");
    refuses(at("(= m m2)", "n"), Reason::Scope, "`n` is not a Logical variable");
    refuses(at("(= m m2)", "p"), Reason::Sort, "Get does not take");
    refuses(at("(= xs xs)", "k"), Reason::Sort, "Get does not take");
    refuses(at("true", "k"), Reason::Evidence, "term 1 is not an equation");
}

#[test]
fn congruence_needs_one_operator_and_no_binder() {
    let on = |equation: &'static str| move |d: &mut Draft| Step::Congruence(d.term(equation));
    yields(on("(= (put m i 0) (put m2 i j))"), "(= (put m i 0) (put m2 i j)) (not (= m m2)) (not (= 0 j))");
    yields(on("(= (not p) (not q))"), "(= (not p) (not q)) (not (= p q))");
    for equation in
        ["(= (+ i j) (- i j))", "(= i j)", "(= 1 2)", "(= Red Blue)", "(= P Q)", "(= (or p q) (or p q r))"]
    {
        refuses(on(equation), Reason::Evidence, "the two sides have different operators");
    }
    for equation in [
        "(= (forall (p) p) (forall (p) q))",
        "(= (exists (p) p) (exists (p) q))",
        "(= (lambda i i) (lambda i j))",
    ] {
        refuses(on(equation), Reason::Evidence, "congruence does not reach under a binder");
    }
    refuses(on("(= (= i j) (= p q))"), Reason::Sort, "Eq does not take");
    refuses(on("true"), Reason::Evidence, "term 1 is not an equation");
}

#[test]
fn chain_links_equations_either_way_round() {
    let chain = steps_of(Step::Chain, |d, text| d.terms(text));
    yields(chain("(= i i)", ""), "(= i i)");
    yields(chain("(= i k)", "(= i j) (= k j)"), "(= i k) (not (= i j)) (not (= k j))");
    refuses(chain("(= i k)", ""), Reason::Evidence, "the chain ends elsewhere");
    refuses(chain("(= i k)", "(= i j)"), Reason::Evidence, "the chain ends elsewhere");
    refuses(chain("(= i k)", "(= i j) (= v k)"), Reason::Evidence, "the chain is broken");
    refuses(chain("(= i k)", "true"), Reason::Evidence, "term 1 is not an equation");
    refuses(chain("true", ""), Reason::Evidence, "term 1 is not an equation");
}

#[test]
fn farkas_accepts_contradictions() {
    for (clause, factors) in [
        ("(<= i j) (< j i)", &[1, 1][..]),
        ("(< i 1) (< 0 i)", &[5, 5]),
        ("(not (< 0 i)) (not (< i 1))", &[1, 1]),
        ("(not (= i 3)) (<= i 3)", &[1, 1]),
        ("(not (= i 3)) (<= 3 i)", &[-1, 1]),
        ("(not (<= (* 2 i) 1)) (<= i 0)", &[1, 2]),
        ("(<= (* (+ i j) (- i j)) (+ (* i i) (neg (* j j))))", &[1]),
        ("(< (/ i 2) (+ (/ i 2) 1))", &[1]),
        ("(< 340282366920938463463374607431768211455 340282366920938463463374607431768211456)", &[1]),
    ] {
        yields(|d| d.farkas(clause, factors), clause);
    }
}

#[test]
fn farkas_refuses_everything_else() {
    let (no_sum, sign, row) =
        ("the rows do not add up", "an inequality needs a positive", "a row is neither");
    for (clause, factors, words) in [
        ("", &[][..], no_sum),
        ("(< i j) (< j i)", &[1, 1], no_sum),
        ("(<= i j) (< j i)", &[1, 2], no_sum),
        ("(not (= i 3)) (< i 3)", &[1, 1], no_sum),
        ("(<= 0 (* i i))", &[1], no_sum),
        ("(<= (* 2 (/ i 2)) i)", &[1], no_sum),
        ("(< 18446744073709551616 1)", &[1], no_sum),
        ("(not (<= 0 1))", &[-1], sign),
        ("(< 0 1) (< i j)", &[1, 0], sign),
        ("(= 0 1)", &[-1], row),
        ("(not (= p q))", &[1], row),
        ("p", &[1], row),
    ] {
        refuses(|d| d.farkas(clause, factors), Reason::Evidence, words);
    }
}

#[test]
fn every_random_farkas_step_that_is_accepted_is_true() {
    let (mut d, mut random, mut accepted) = (draft(), fastrand::Rng::with_seed(1), 0);
    let choices: Vec<_> = d.vars("i j").into_iter().map(|var| (var, integers(-3..=3))).collect();
    let grid = valuations(&choices, 0);
    let sides = ["i", "j", "0", "1", "(+ i 1)", "(- j i)", "(neg i)", "(* i j)", "(* j (+ i 1))", "(* 2 i)"];
    for _ in 0..10_000 {
        let row = |_| {
            let [a, b] = [(); 2].map(|()| random.choice(sides).unwrap());
            let atom = format!("({} {a} {b})", random.choice(["=", "<", "<="]).unwrap());
            if random.bool() { atom } else { format!("(not {atom})") }
        };
        let clause = [0, 1].map(row).join(" ");
        let step = d.farkas(&clause, &[random.i64(-2..=2), random.i64(-2..=2)]);
        if let Ok(literals) = last_clause(&mut d, &[step]) {
            assert!(grid.iter().all(|at| at.satisfies(&d.logic, &literals)), "{clause}");
            accepted += 1;
        }
    }
    assert!(accepted > 50, "only {accepted} steps were accepted");
}

#[test]
fn unfold_opens_calls_lambdas_and_records() {
    let unfold = |term: &'static str| {
        move |d: &mut Draft| {
            d.define("f", "i j", "bool", "(exists (k) (< (+ i k) j))").unwrap();
            Step::Unfold(d.term(term))
        }
    };
    yields(unfold("(f j x)"), "(= (f j x) (exists (k) (< (+ j k) x)))");
    yields(unfold("(get (lambda i (+ i j)) 2)"), "(= (get (lambda i (+ i j)) 2) (+ 2 j))");
    yields(unfold("(field 1 (make Pair i p))"), "(= (field 1 (make Pair i p)) p)");
    for term in ["(get m i)", "(field 0 pair)", "i"] {
        refuses(unfold(term), Reason::Evidence, "there is nothing to unfold");
    }
    for term in ["(f k 0)", "(get (lambda i (lambda k i)) k)"] {
        refuses(unfold(term), Reason::Scope, "substitution would capture `k`");
    }
}

#[test]
fn cases_lists_every_variant_or_rebuilds_the_record() {
    yields(|d| Step::Cases(d.term("colour")), "(= colour Red) (= colour Green) (= colour Blue)");
    yields(|d| Step::Cases(d.term("pair")), "(= pair (make Pair (field 0 pair) (field 1 pair)))");
    for term in ["i", "p", "o"] {
        refuses(|d| Step::Cases(d.term(term)), Reason::Evidence, "only enums and records have cases");
    }
}

#[test]
fn variants_differ_only_if_both_are_written_out() {
    yields(|d| Step::Variants(d.term("(= Red Blue)")), "(not (= Red Blue))");
    for equation in ["(= Red Red)", "(= Red colour)", "(= colour Red)", "(= 0 1)"] {
        refuses(
            |d| Step::Variants(d.term(equation)),
            Reason::Evidence,
            "these are not two different variants",
        );
    }
}

#[test]
fn fact_takes_well_sorted_arguments() {
    let fact = |name: &'static str, args: &'static str| {
        move |d: &mut Draft| Step::Fact(samples::fact(name), d.terms(args))
    };
    yields(fact("get_put_same", "m i 3"), "(= (get (put m i 3) i) 3)");
    yields(fact("some_not_none", "Red"), "(not (= (some Red) (none (option Colour))))");
    refuses(fact("get_put_same", "m i"), Reason::Evidence, "`get_put_same` takes (m k v)");
    refuses(fact("get_put_same", "m p 3"), Reason::Sort, "Put does not take");
    refuses(fact("le_antisym", "p q"), Reason::Sort, "Lt does not take");
    refuses(|_| Step::Fact(9999, vec![]), Reason::Reference, "fact 9999 is not defined");
}

#[test]
fn no_step_trusts_a_term_number() {
    let (mut d, absent) = (draft(), Term(9999));
    let (all, same, key) = (d.term("(forall (i) p)"), d.term("(= i i)"), d.var("k"));
    for step in [
        Step::Connective(absent, 0),
        Step::Resolve { clause: vec![Literal(2 * 9999)], hints: vec![] },
        Step::Instantiate(absent, vec![]),
        Step::Instantiate(all, vec![absent]),
        Step::Skolemize(absent, vec![key]),
        Step::Extensionality(absent, key),
        Step::Congruence(absent),
        Step::Chain(absent, vec![]),
        Step::Chain(same, vec![absent]),
        Step::Farkas(vec![(Literal(2 * 9999), 1.into())]),
        Step::Unfold(absent),
        Step::Cases(absent),
        Step::Variants(absent),
        Step::Fact(samples::fact("the_some"), vec![absent]),
    ] {
        rejected(last_clause(&mut d, &[step]), Reason::Reference, "term 9999 is not defined");
    }
}
