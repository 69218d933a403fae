//! Whole certificates that several tests share.

use super::*;

/// A finished draft that claims nothing, and whose only component has no instance.
pub fn idle() -> Draft {
    let mut draft = Draft::new(Language::Imp);
    draft.component("", "false", "(do skip)");
    draft.finish();
    draft
}

/// `n` threads and the environment change `x`, which is claimed never to be negative. That is
/// true, and proved, if `update` is `(+ x 1)`.
pub fn counter(update: &str) -> Draft {
    let mut d = Draft::new(Language::Imp);
    d.model.name = "Counter".into();
    d.abbreviate("I", "(<= 0 x)");
    d.abbreviate("Keeps", "(=> I (<= 0 x'))");
    d.assume("(< 0 n)");
    d.model.init = d.term("(= x 0)");
    d.environment("x", "(<= x x')");
    d.invariant("never_negative", "I");
    d.component("i", "(< i n)", &format!("(while true (event step () true true true (:= x {update})))"));
    let body =
        d.judgement(Subject::Program(CommandId(0)), "(and (and I true) true) Keeps Keeps (and I true)");
    let body = d.infer(Rule::Basic, body, &[], &[]);
    let event = d.judgement(Subject::System(SystemId(0)), "(and I true) Keeps Keeps I");
    let event = d.infer(Rule::BasicEvt, event, &[body], &[]);
    let run = d.judgement(Subject::System(SystemId(1)), "I Keeps Keeps I");
    let run = d.infer(Rule::Iter, run, &[event], &[]);
    d.conclude(&[run], "Keeps", "true");
    d.hint_farkas("(not (= n 1)) (< 0 n)", &[-1, 1]);
    d.hint_farkas("(not (= x 0)) I", &[-1, 1]);
    d.hint_farkas("(not I) (<= 0 (+ x 1))", &[1, 1]);
    d.hint_farkas("(not I) (not (<= x x')) (<= 0 x')", &[1, 1, 1]);
    d
}

pub fn valid() -> Certificate {
    counter("(+ x 1)").certificate()
}

/// Has every kind of sort, command, system, claim and evidence step.
pub fn gallery() -> Draft {
    let mut d = Draft::with_data(Language::CSimpl);
    d.declared_type("Thread", "t0 t1");
    d.logical("t", "Thread");
    d.global("owner", "(option Thread)", Kind::State, "(some t0)");
    d.define("sum", "k", "int", "(ite (<= k 0) 0 (+ k (sum (- k 1))))").unwrap();
    d.assume("(T n)");
    d.model.init = d.term("(= owner owner)");
    d.environment("y", "(< y y')");
    d.invariant("safe", "(T x)");
    d.model.guarantee = d.term("G");
    d.model.final_claim = d.term("(T y)");
    d.procedure("twice", "k", "(try (guard (< k 9) throw) (seq (call 0 (+ k 1)) done))");
    let take = "(event take (v) (< 0 v) (< x 5) (<= v x) (let j x (seq (call 0 j) (:= x v y j))))";
    let give =
        "(atomic give () true true true (if (= owner (some t)) (:= owner (none (option Thread))) skip))";
    d.component("t", "(C n)", &format!("(while (< x n) (choose {take} {give}))"));
    let left = "(do (while (< 0 x) x (await true (havoc (x) (< x' x)))))";
    d.component(
        "",
        "false",
        &format!("(seq (join {left} (do (while true (await (< 0 y) skip)))) (do skip))"),
    );
    d.lemma("plain", "k", "(T k)", "k");
    d.lemma("length", "xs", "(<= 0 (len xs))", "");
    d.hints = every_step(&mut d);
    d.finish();
    d
}

fn every_step(d: &mut Draft) -> Vec<Step> {
    vec![
        Step::Fact(fact("len_nonneg"), d.terms("xs")),
        Step::Assumption(0),
        Step::Lemma(0),
        Step::Instantiate(d.term("(forall (i) (<= i n))"), d.terms("-18446744073709551616")),
        Step::Skolemize(d.term("(exists (i) (<= n i))"), d.vars("w")),
        Step::Extensionality(d.term("(= m (lambda i 4294967296))"), d.var("v")),
        Step::Congruence(d.term("(= (put m i 300) (put m2 i 70000))")),
        Step::Cases(d.term("pair")),
        Step::Variants(d.term("(= Red Blue)")),
        d.farkas("(< i 1) (< 0 i)", &[2, 2]),
    ]
}

pub fn fact(name: &str) -> u32 {
    evidence::FACTS.iter().position(|fact| fact.0 == name).unwrap() as u32
}
