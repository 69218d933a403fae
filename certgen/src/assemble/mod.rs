//! Writes the certificate's tables: only what is used, numbered in order of first use.
//!
//! The statement goes first, so its bytes depend on no hint and on no thread's timing.

mod copier;
mod evidence;

use crate::fragment::{Fragment, Renumber};
use copier::Copier;
use picert_checker::*;

pub fn assemble(logic: &Logic, model: &Model, proof: &Proof, evidence: Vec<Fragment>) -> Result<Certificate> {
    let mut copier = Copier::new(logic);
    let statement = statement(&mut copier, logic, model.clone())?;
    let mut proof = proof.clone();
    copy_proof(&mut copier, &mut proof)?;
    proof.evidence = evidence::copy_evidence(&mut copier, evidence)?;
    proof.tables = copier.take_tables();
    Ok(Certificate { statement, proof })
}

fn statement(copier: &mut Copier, logic: &Logic, mut model: Model) -> Result<Statement> {
    // These keep their order, on which the witness and the rules' fresh variables rely.
    for (sort, decl) in (0..).map(Sort).zip(logic.sorts()) {
        if matches!(decl, SortDecl::Declared(_)) {
            copier.sort(sort)?;
        }
    }
    copier.vars(&mut logic.vars_of_kind(Kind::Constant))?;
    copier.vars(&mut logic.vars_of_kind(Kind::State))?;
    copier.terms(&mut model.assumptions)?;
    copier.terms([&mut model.init, &mut model.guarantee, &mut model.final_claim])?;
    copier.terms(model.invariants.iter_mut().map(|named| &mut named.1))?;
    if let Some(Environment { modifies, relation }) = &mut model.environment {
        copier.vars(modifies)?;
        copier.terms([relation])?;
    }
    model.commands.iter_mut().try_for_each(|command| copy_command(copier, command))?;
    model.procedures.iter_mut().try_for_each(|procedure| copier.vars(&mut procedure.params))?;
    for Event { params, guard, pre, post, .. } in &mut model.events {
        copier.vars(params)?;
        copier.terms([guard, pre, post])?;
    }
    for system in &mut model.systems {
        if let System::Iter(test, _) = system {
            copier.terms([test])?;
        }
    }
    for Component { index, condition, .. } in &mut model.components {
        copier.vars(index.as_mut_slice())?;
        copier.terms([condition])?;
    }
    Ok(Statement { tables: copier.take_tables(), model })
}

fn copy_command(copier: &mut Copier, command: &mut Command) -> Result<()> {
    match command {
        Command::Basic(bindings) | Command::DynCom(bindings, _) => {
            bindings.iter_mut().try_for_each(|(var, value)| {
                *var = copier.var(*var)?;
                copier.terms([value])
            })
        }
        Command::Cond(test, ..) | Command::Await(test, _) | Command::Guard(_, test, _) => {
            copier.terms([test])
        }
        Command::While { test, variant, .. } => copier.terms([test].into_iter().chain(variant)),
        Command::Spec(vars, relation) => copier.vars(vars).and_then(|()| copier.terms([relation])),
        Command::Call(_, args) => copier.terms(args),
        Command::Seq(..) | Command::Catch(..) | Command::Skip | Command::Throw => Ok(()),
    }
}

fn copy_proof(copier: &mut Copier, proof: &mut Proof) -> Result<()> {
    for Lemma { params, body, induction, .. } in &mut proof.lemmas {
        copier.vars(params)?;
        copier.vars(induction.as_mut_slice())?;
        copier.terms([body])?;
    }
    proof.procedures.iter_mut().try_for_each(|spec| copier.vars(&mut spec.ghosts))?;
    for Inference { conclusion, vars, terms, .. } in &mut proof.derivation {
        let Judgement { pre, rely, guar, post, abrupt, .. } = conclusion;
        copier.terms([pre, rely, guar, post, abrupt].into_iter().chain(terms))?;
        copier.vars(vars)?;
    }
    let Witness { domains, constants, state } = &mut proof.witness;
    for Domain { elements, any } in domains {
        copier.vars(elements)?;
        *any = copier.var(*any)?;
    }
    copier.terms(constants.iter_mut().chain(state))
}
