//! The count of work and memory. It decides which certificates are refused as too costly, so a
//! change to it must be deliberate.

use crate::rules::table;
use crate::support::samples::idle;
use crate::support::*;

const WORK: &str = "checking takes too much work";

/// The work and the memory that checking counts.
fn counted(d: &Draft) -> (u64, usize) {
    let theorem = d.check().unwrap();
    (theorem.work()[0], theorem.logic().mark().weight)
}

#[test]
fn a_file_may_ask_for_a_fixed_amount_and_more_for_each_byte() {
    let bytes = samples::valid().to_bytes();
    for theorem in [check(samples::valid()), check_bytes(&bytes)] {
        assert_eq!(theorem.unwrap().work()[1], (1 << 25) + 512 * bytes.len() as u64);
    }
    let mut large = samples::valid();
    large.statement.model.commands.push(Command::Guard("a".repeat(9 << 20), Term::TRUE, CommandId(0)));
    assert_eq!(check(large).unwrap().work()[1], 1 << 32);
}

#[test]
fn every_kind_of_step_and_rule_is_counted() {
    let mut arithmetic = Draft::new(Language::Imp);
    arithmetic.global("c", "int", Kind::Constant, "(+ 1 2)");
    arithmetic.component("", "false", "(do skip)");
    arithmetic.finish();
    arithmetic.abbreviate("t", &format!("(* (+ (* i j) {0}) (- (* k k) {0}))", "9".repeat(50)));
    arithmetic.lemma("large", "i j k", "(< t (+ t 1))", "");
    arithmetic.hint_farkas("(< t (+ t 1))", &[1 << 40]);
    let drafts = [samples::gallery(), table::named("IMP-Exists").build().draft, arithmetic];
    assert_eq!(drafts.each_ref().map(counted), [(41088, 11143), (8810, 2248), (8920, 1923)]);
}

/// A formula with so many free variables, and those.
fn wide(d: &mut Draft, count: usize) -> (Term, Vec<Var>) {
    let vars: Vec<Var> = (0..count).map(|_| d.fresh(Sort::BOOL)).collect();
    let parts = d.logic.var_terms(&vars).unwrap();
    (d.logic.and(&parts).unwrap(), vars)
}

#[test]
fn merging_lists_of_free_variables_cannot_exhaust_memory() {
    let mut d = idle();
    let (formula, _) = wide(&mut d, 1 << 12);
    let before = d.logic.mark().weight;
    d.logic.and(&[formula; 100]).unwrap();
    assert_eq!(d.logic.mark().weight - before, 32 + 100 + (1 << 12));
    rejected(d.logic.and(&[formula; 1 << 16]), Reason::Limit, "the terms take too much memory");
}

/// Substituting under a quantifier is counted as its free variables times its bound ones.
#[test]
fn one_refutation_has_a_limit_of_its_own_however_large_the_file() {
    let mut d = idle();
    let (formula, vars) = wide(&mut d, 1 << 13);
    let (bound, free) = vars.split_at(1 << 12);
    let inner = d.logic.forall(bound, formula).unwrap();
    let quantified = d.logic.forall(&d.vars("i"), inner).unwrap();
    assert_eq!(d.logic.free_vars(quantified), free);
    let (costly, valid) = (Step::Instantiate(quantified, vec![d.term("0")]), d.certificate());
    let with_steps = |counts: [usize; 2]| {
        let mut certificate = valid.clone();
        // It makes the file large.
        certificate.proof.tables.vars.extend(vec![
            VarDecl {
                name: "a".repeat(256),
                sort: Sort::INT,
                kind: Kind::Logical
            };
            5000
        ]);
        for (steps, count) in certificate.proof.evidence.iter_mut().zip(counts) {
            let last = steps.len() - 1;
            steps.splice(last..last, vec![costly.clone(); count]);
        }
        check(certificate)
    };
    assert!(with_steps([15, 15]).unwrap().work()[0] > 30 << 24);
    rejected(with_steps([16, 0]), Reason::Limit, WORK);
}
