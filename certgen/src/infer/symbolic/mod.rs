//! Symbolic values and what is known of them. Nothing here writes evidence: the prover confirms
//! each result later, so a slip can only lose a proof.

mod data;
mod facts;
mod hull;
mod linear;
mod projection;
mod simplify;

pub use facts::Facts;
pub use hull::common_bounds;
pub use projection::project;
pub use simplify::{Simplifier, Store, Trace};

use picert_checker::*;

pub fn is_ground(logic: &Logic, term: Term) -> bool {
    logic.free_vars(term).is_empty()
}

pub fn formula_of(logic: &mut Logic, literal: Literal) -> Result<Term> {
    if literal.is_positive() { Ok(literal.term()) } else { logic.not(literal.term()) }
}

/// The literals that share a variable with `vars`, directly or through one another.
pub fn connected(
    logic: &Logic,
    literals: impl IntoIterator<Item = Literal>,
    mut vars: super::Set<Var>,
    links: impl Fn(Var) -> bool,
) -> Vec<Literal> {
    let (mut apart, mut found): (Vec<Literal>, Vec<Literal>) = (literals.into_iter().collect(), vec![]);
    loop {
        let known = found.len();
        apart.retain(|&literal| {
            let free = logic.free_vars(literal.term());
            let touches = free.is_empty() || free.iter().any(|&var| links(var) && vars.contains(&var));
            if touches {
                vars.extend(free);
                found.push(literal);
            }
            !touches
        });
        if found.len() == known {
            return found;
        }
    }
}
