//! What each rule demands. Unless a case says otherwise, it concludes `[P, R, G, Q, A]`.
//! In an atomic body `R` and `G` are `true`, and where nothing may throw `A` is `false`.

use super::case::{Case, Level};
use crate::support::*;

pub fn all() -> Vec<Case> {
    let mut cases = vec![];
    for language in [Language::Imp, Language::CSimpl] {
        cases.extend(parallel(language));
        cases.extend(events(language));
        for level in [Level::System, Level::Program, Level::Atomic] {
            cases.extend(structural(language, level));
        }
        for level in [Level::Program, Level::Atomic] {
            cases.extend(commands(language, level));
            cases.extend(awaits(language, level));
        }
    }
    cases.extend([Level::Program, Level::Atomic].into_iter().flat_map(csimpl));
    cases
}

/// The first case of the rule with this name.
pub fn named(name: &str) -> Case {
    all().into_iter().find(|case| case.name() == name).unwrap()
}

fn parallel(language: Language) -> Vec<Case> {
    let case = |rule| Case::new(language, Level::Parallel, rule, "");
    vec![
        // The components are c0(i) where C(i), c1 where C(n), and c2(j) where C(j + 1).
        case(Rule::ParEvtSys)
            .goal("P R G Final")
            .vars("v w")
            .premise("?(P1 (+ x i)) ?(R1 i x') ?(G1 i x') ?(Q1 (+ x i))")
            .premise("?P2 ?R2 ?G2 ?Q2")
            .premise("?P3 ?(R3 j x') ?(G3 j x') ?Q3")
            .side("pre", "(=> (and (C i) P) (P1 (+ x i)))")
            .side("rely", "(=> (and (C i) R) (R1 i x'))")
            .side("guar", "(=> (and (C i) (G1 i x')) G)")
            .side("pre", "(=> (and (C n) P) P2)")
            .side("rely", "(=> (and (C n) R) R2)")
            .side("guar", "(=> (and (C n) G2) G)")
            .side("pre", "(=> (and (C (+ j 1)) P) P3)")
            .side("rely", "(=> (and (C (+ j 1)) R) (R3 j x'))")
            .side("guar", "(=> (and (C (+ j 1)) (G3 j x')) G)")
            .side("tolerates itself", "(=> (and (C i) (C v) (not (= i v)) (G1 i x')) (R1 v x'))")
            .side("tolerates", "(=> (and (C i) (C n) (G1 i x')) R2)")
            .side("tolerates", "(=> (and (C i) (C (+ w 1)) (G1 i x')) (R3 w x'))")
            .side("tolerates", "(=> (and (C n) (C v) G2) (R1 v x'))")
            .side("tolerates", "(=> (and (C n) (C (+ w 1)) G2) (R3 w x'))")
            .side("tolerates", "(=> (and (C (+ j 1)) (C v) (G3 j x')) (R1 v x'))")
            .side("tolerates", "(=> (and (C (+ j 1)) (C n) (G3 j x')) R2)")
            .side("tolerates itself", "(=> (and (C (+ j 1)) (C (+ w 1)) (not (= j w)) (G3 j x')) (R3 w x'))")
            .side(
                "post",
                "(=> (and (forall (i) (=> (C i) (Q1 (+ x i)))) (=> (C n) Q2) (forall (j) (=> (C (+ j 1)) Q3))) Final)",
            ),
        case(Rule::Invariant)
            .goal("Init (and R (= y' y)) (or G (and (= x' x) (= y' y))) Final")
            .premise("Init (and R (= y' y)) ?G1 ?T")
            .side("init", "(=> Init (and Inv1 Inv2))")
            .side("environment", "(=> (and (and Inv1 Inv2) (and R (= y' y))) (and Inv1' Inv2'))")
            .side("steps", "(=> (and (and Inv1 Inv2) G1) (and Inv1' Inv2'))")
            .side("guarantee", "(=> (and (and Inv1 Inv2) G1) (or G (and (= x' x) (= y' y))))")
            .side("final", "(=> (and (and Inv1 Inv2) T) Final)"),
    ]
}

fn events(language: Language) -> Vec<Case> {
    let case = |rule, subject| Case::new(language, Level::System, rule, subject);
    vec![
        case(Rule::BasicEvt, "(event e (i j) (B i) Pre (Post j) skip)")
            .bound("i j")
            .premise("(and P (B i)) R G (and Q (Post j))")
            .side("contract", "(=> (and P (B i)) Pre)")
            .stable_pre()
            .reflexive(),
        case(Rule::AtomEvt, "(atomic e (i j) (B i) Pre (Post j) skip)")
            .bound("i j")
            .vars("v w")
            .premise("(and P (B i) (and (= x v) (= y w))) true true (and (and Q (Post j)) (G v x))")
            .side("contract", "(=> (and P (B i)) Pre)")
            .stable_pre()
            .stable_post(),
        case(Rule::TrgEvt, "(do skip)").premise("P R G Q"),
        case(Rule::Seq, "(seq (do skip) (do skip))").premise("P R G ?M").premise("M R G Q"),
        case(Rule::Choice, "(choose (do skip) (do skip))").premise("P R G Q").premise("P R G Q"),
        case(Rule::Join, "(join (do skip) (do skip))")
            .goal("(and P1 P2) R G (and Q1 Q2)")
            .premise("?P1 ?R1 ?G1 ?Q1")
            .premise("?P2 ?R2 ?G2 ?Q2")
            .side("left guar", "(=> G1 G)")
            .side("right guar", "(=> G2 G)")
            .side("left rely", "(=> R R1)")
            .side("right rely", "(=> R R2)")
            .side("left tolerates right", "(=> G2 R1)")
            .side("right tolerates left", "(=> G1 R2)")
            .reflexive(),
        leaves_loop(case(Rule::Iter, "(while B (do skip))").premise("(and P B) R G P")),
    ]
}

fn leaves_loop(case: Case) -> Case {
    case.side("exit", "(=> (and P (not B)) Q)").stable_pre().stable_post().reflexive()
}

fn structural(language: Language, level: Level) -> Vec<Case> {
    let case =
        |rule| Case::new(language, level, rule, if level == Level::System { "(do skip)" } else { "skip" });
    vec![
        case(Rule::Conseq)
            .premise("?P1 ?R1 ?G1 ?Q1 ?A1")
            .side("pre", "(=> P P1)")
            .visible("rely", "(=> R R1)")
            .visible("guar", "(=> G1 G)")
            .side("post", "(=> Q1 Q)")
            .side_if(case(Rule::Conseq).may_throw(), "abrupt", "(=> A1 A)"),
        case(Rule::Exists)
            .goal("(exists (i j) (and P (< i j))) R G Q A")
            .bound("i j")
            .premise("(and P (< i j)) R G Q A"),
    ]
}

fn commands(language: Language, level: Level) -> Vec<Case> {
    let case = |rule, subject| Case::new(language, level, rule, subject);
    let seq = case(Rule::Seq, "(seq skip skip)").premise("P R G ?M A").premise("M R G Q A");
    vec![
        case(Rule::Basic, "(:= x (+ y 1) y x)")
            .side("post", "(=> P (Q (+ y 1)))")
            .visible("guar", "(=> P (G x (+ y 1)))")
            .stable_pre()
            .stable_post()
            .reflexive(),
        if language == Language::CSimpl { seq.reflexive() } else { seq },
        case(Rule::Cond, "(if B skip skip)")
            .premise("(and P B) R G Q A")
            .premise("(and P (not B)) R G Q A")
            .stable_pre()
            .reflexive(),
        leaves_loop(case(Rule::While, "(while B skip)").premise("(and P B) R G P A")),
        leaves_loop(
            case(Rule::WhileDecreases, "(while B (- n x) skip)")
                .vars("v")
                .premise("(and P B (= (- n x) v)) R G (and P (=> B (< (- n x) v))) A")
                .side("bounded", "(=> (and P B) (<= 0 (- n x)))"),
        ),
    ]
}

fn awaits(language: Language, level: Level) -> Vec<Case> {
    let case = |rule| Case::new(language, level, rule, "(await B (:= x (+ y 1)))");
    if level == Level::Atomic {
        return vec![case(Rule::Await).premise("(and P B) R G Q A")];
    }
    vec![
        case(Rule::Await)
            .vars("v w")
            .premise("(and P B (and (= x v) (= y w))) true true (and Q (G v x)) Thrown")
            .stable_pre()
            .stable_post()
            .side_if(language == Language::CSimpl, "stable abrupt", "(=> (and A R) A')"),
        case(Rule::AwaitBasic)
            .side("post", "(=> (and P B) (Q (+ y 1)))")
            .side("guar", "(=> (and P B) (G x (+ y 1)))")
            .stable_pre()
            .stable_post(),
    ]
}

fn csimpl(level: Level) -> Vec<Case> {
    let case = |rule, subject| Case::new(Language::CSimpl, level, rule, subject);
    let mut cases = vec![
        case(Rule::Skip, "done").side("post", "(=> P Q)").stable_post(),
        case(Rule::Throw, "throw").side("post", "(=> P A)").visible("stable post", "(=> (and A R) A')"),
        case(Rule::Spec, "(havoc (y x) (< (+ x y') x'))")
            .vars("v w")
            .side("not stuck", "(=> P (exists (v w) (< (+ x v) w)))")
            .side("post", "(=> (and P (< (+ x v) w)) (Q w))")
            .visible("guar", "(=> (and P (< (+ x v) w)) (G x w))")
            .stable_pre()
            .stable_post(),
        case(Rule::DynCom, "(let i x j (+ y 1) skip)")
            .bound("i j")
            .premise("(and P (and (= i x) (= j (+ y 1)))) R G Q A")
            .stable_pre()
            .reflexive(),
        case(Rule::Guard, "(guard B skip)")
            .premise("(and P B) R G Q A")
            .side("no fault", "(=> P B)")
            .stable_pre()
            .reflexive(),
        case(Rule::Catch, "(try skip skip)").premise("P R G Q ?M").premise("M R G Q A").reflexive(),
    ];
    // `calls::specify` gives the specification, of which this is the instance i = n, j = 7.
    let call = case(Rule::Call, "(call 0 n)")
        .goal("(and (B k) (P (+ x n))) (R n x') (G 7 x') (and (B k) (Q (+ x 7))) (and (B k) (A n))")
        .side("stable pre", "(=> (and (P (+ x n)) (R n x')) (P (+ x' n)))")
        .side("reflexive", "(G 7 x)");
    cases.extend((level == Level::Program).then_some(call));
    cases
}
