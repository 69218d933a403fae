//! Formulas as SMT-LIB scripts with the same meaning, for a second opinion from z3 or cvc5.
//!
//! A user's name gets a dot and its table position, so it never clashes with a word of SMT-LIB
//! or with another name.

mod declarations;
mod solver;
mod terms;

pub use solver::{Answer, Solver};

use picert_checker::{Logic, Term};
use terms::Printer;

/// A script that is `unsat` exactly when the formulas contradict each other. Their free
/// variables are arbitrary but fixed.
pub fn satisfiability(logic: &Logic, formulas: &[Term]) -> String {
    let hypotheses: Vec<_> = formulas.iter().map(|&formula| (String::new(), formula)).collect();
    validity(logic, "", &hypotheses, Term::FALSE)
}

/// A script that is `unsat` exactly when `goal` follows from the hypotheses. The title and the
/// hypotheses' labels become comments.
pub fn validity(logic: &Logic, title: &str, hypotheses: &[(String, Term)], goal: Term) -> String {
    let roots: Vec<Term> = hypotheses.iter().map(|hypothesis| hypothesis.1).chain([goal]).collect();
    let printer = Printer { logic };
    let mut script = comment(title) + "(set-logic ALL)\n" + &printer.declarations(&roots);
    for (label, formula) in hypotheses {
        script += &format!("{}(assert {})\n", comment(label), printer.term(*formula));
    }
    if goal != Term::FALSE {
        script += &format!("; the goal, negated\n(assert (not {}))\n", printer.term(goal));
    }
    script + "(check-sat)\n"
}

fn comment(text: &str) -> String {
    let lines = text.split(char::is_control).filter(|line| !line.is_empty());
    lines.map(|line| format!("; {line}\n")).collect()
}
