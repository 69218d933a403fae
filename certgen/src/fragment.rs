//! Evidence together with the terms and variables that were made for it.

use picert_checker::*;
use std::collections::HashMap;

/// Numbers from `base` on are private to the fragment; the others are the shared logic's.
#[derive(Debug)]
pub struct Fragment {
    pub steps: Vec<Step>,
    pub base: Mark,
    pub sorts: Vec<SortDecl>,
    pub vars: HashMap<Var, VarDecl>,
    pub terms: HashMap<Term, Node>,
}

impl Fragment {
    /// Copies out what the steps need, so that `logic` can be truncated to `base`.
    pub fn extract(logic: &Logic, base: Mark, steps: Vec<Step>) -> Fragment {
        let (mut pending, mut vars) = (vec![], vec![]);
        for step in &steps {
            let (terms, fresh) = mentioned(step);
            pending.extend(terms);
            vars.extend(fresh);
        }
        let mut terms = HashMap::new();
        while let Some(term) = pending.pop() {
            if term.index() >= base.terms && !terms.contains_key(&term) {
                let node = Node { op: logic.op(term).clone(), args: logic.args(term).to_vec() };
                vars.extend(if let Op::Var(var) = &node.op {
                    std::slice::from_ref(var)
                } else {
                    node.op.binders()
                });
                pending.extend(&node.args);
                terms.insert(term, node);
            }
        }
        let private = vars.into_iter().filter(|var| var.index() >= base.vars);
        let vars = private.map(|var| (var, logic.vars()[var.index()].clone())).collect();
        Fragment { steps, base, sorts: logic.sorts()[base.sorts..].to_vec(), vars, terms }
    }
}

fn mentioned(step: &Step) -> (Vec<Term>, Vec<Var>) {
    let terms = match step {
        Step::Goal | Step::Assumption(_) | Step::Lemma(_) => vec![],
        Step::Skolemize(term, vars) => return (vec![*term], vars.clone()),
        Step::Extensionality(term, var) => return (vec![*term], vec![*var]),
        Step::Connective(term, _)
        | Step::Congruence(term)
        | Step::Unfold(term)
        | Step::Cases(term)
        | Step::Variants(term) => vec![*term],
        Step::Instantiate(term, terms) | Step::Chain(term, terms) => [&[*term], terms.as_slice()].concat(),
        Step::Fact(_, terms) => terms.clone(),
        Step::Resolve { clause, .. } => clause.iter().map(|literal| literal.term()).collect(),
        Step::Farkas(rows) => rows.iter().map(|row| row.0.term()).collect(),
    };
    (terms, vec![])
}
