//! The two obligations that show a model is not vacuous.
//!
//! Their common hypothesis can always be met: read each declared type as the set of its
//! elements, and then each constant as its value, which depends on nothing else.

use crate::*;

/// The formulas "the assumptions hold of the witness" and "`init` holds of the witness".
pub fn witness_formulas(logic: &mut Logic, model: &Model, witness: &Witness) -> Result<[Term; 2]> {
    let declared = (0..logic.sorts().len() as u32).map(Sort);
    let declared: Vec<Sort> =
        declared.filter(|&sort| matches!(logic.sort_decl(sort), SortDecl::Declared(_))).collect();
    let (constants, state) = (logic.vars_of_kind(Kind::Constant), logic.vars_of_kind(Kind::State));
    let complete = witness.domains.len() == declared.len()
        && witness.constants.len() == constants.len()
        && witness.state.len() == state.len();
    require!(complete, Witness, "it needs one entry for each declared type, constant and state variable");
    let (mut hypotheses, mut elements) = (vec![], vec![]);
    for (domain, sort) in witness.domains.iter().zip(declared) {
        describe(logic, domain, sort, &mut hypotheses)?;
        elements.extend(&domain.elements);
    }
    for (&var, &value) in constants.iter().zip(&witness.constants).chain(state.iter().zip(&witness.state)) {
        logic.expect(value, logic.var_sort(var), &[Kind::Logical])?;
        logic.expect_all_bound(&[value], &elements)?;
    }
    for (constant, &value) in logic.var_terms(&constants)?.into_iter().zip(&witness.constants) {
        let parts = logic.subterms(value);
        logic.spend(16 * parts.len())?;
        let independent = logic.free_vars(value).iter().all(|&var| logic.kind(var) == Kind::Logical)
            && parts.iter().all(|&term| !matches!(logic.op(term), Op::Call(_)));
        require!(independent, Witness, "a constant's value mentions a constant or calls a definition");
        hypotheses.push(logic.eq(constant, value)?);
    }
    let hypothesis = logic.and(&hypotheses)?;
    let assumptions = logic.and(&model.assumptions)?;
    let init = logic.instantiate(model.init, &state, &witness.state)?;
    Ok([logic.implies(hypothesis, assumptions)?, logic.implies(hypothesis, init)?])
}

/// Adds that the elements are all different, and that there is no other.
fn describe(logic: &mut Logic, domain: &Domain, sort: Sort, hypotheses: &mut Vec<Term>) -> Result<()> {
    let vars = [&[domain.any], domain.elements.as_slice()].concat();
    logic.expect_distinct(&vars, Kind::Logical)?;
    require!((1..=256).contains(&domain.elements.len()), Witness, "a type needs between 1 and 256 elements");
    require!(vars.iter().all(|&var| logic.var_sort(var) == sort), Witness, "an element is of another type");
    let (any, elements) = (logic.var(domain.any)?, logic.var_terms(&domain.elements)?);
    let mut cases = vec![];
    for (position, &element) in elements.iter().enumerate() {
        for &earlier in &elements[..position] {
            let same = logic.eq(earlier, element)?;
            hypotheses.push(logic.not(same)?);
        }
        cases.push(logic.eq(any, element)?);
    }
    let covered = logic.or(&cases)?;
    hypotheses.push(logic.forall(&[domain.any], covered)?);
    Ok(())
}
