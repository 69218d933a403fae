//! The adapter for IMP, the language of Isabelle's HOL-Hoare_Parallel.
//!
//! Inside an atomic step each rule loses its conditions on the rely and the guarantee, which
//! leaves plain Hoare logic.

use super::{Adapter, Application, structural};
use crate::*;

pub struct Imp;

impl Adapter for Imp {
    fn name(&self) -> &'static str {
        "IMP"
    }

    fn admits(&self, command: &Command) -> bool {
        use Command::*;
        matches!(command, Basic(_) | Seq(..) | Cond(..) | While { .. } | Await(..))
    }

    /// IMP's terminal statement is not a command.
    fn is_finished(&self, _: &Command) -> bool {
        false
    }

    fn has_exceptions(&self) -> bool {
        false
    }

    fn rules(&self, atomic: bool) -> &'static [Rule] {
        use Rule::*;
        let all = &[AwaitBasic, Basic, Seq, Cond, While, WhileDecreases, Await, Conseq, Exists];
        if atomic { &all[1..] } else { all }
    }

    fn apply(&self, at: &mut Application, command: &Command) -> Result<()> {
        match (at.inference.rule, command) {
            (Rule::Basic, Command::Basic(assignments)) => {
                assign(at, &[], assignments).and_then(|()| at.reflexive())
            }
            (Rule::AwaitBasic, &Command::Await(test, body)) => match &at.model.commands[body.index()] {
                Command::Basic(assignments) => assign(at, &[test], assignments),
                _ => reject!(Rule, "the body is not an assignment"),
            },
            (Rule::Seq, &Command::Seq(first, second)) => {
                structural::seq(at, part(at, first), part(at, second))
            }
            (Rule::Cond, &Command::Cond(test, yes, no)) => cond(at, test, yes, no),
            (Rule::While, &Command::While { test, variant: None, body }) => {
                structural::iterate(at, test, part(at, body))
            }
            (Rule::WhileDecreases, &Command::While { test, variant: Some(variant), body }) => {
                while_decreases(at, test, variant, body)
            }
            (Rule::Await, &Command::Await(test, body)) if at.is_atomic() => enter(at, test, body),
            (Rule::Await, &Command::Await(test, body)) => await_body(at, test, body),
            _ => reject!(Rule, "the rule does not fit this command"),
        }
    }
}

/// A part of the subject, which is atomic if the subject is.
pub(super) fn part(at: &Application, command: CommandId) -> Subject {
    if at.is_atomic() { Subject::Atomic(command) } else { Subject::Program(command) }
}

/// The premise `body sat [pre && known, post]`.
pub(super) fn enter(at: &mut Application, known: Term, body: CommandId) -> Result<()> {
    let pre = at.logic.and(&[at.goal.pre, known])?;
    at.premise(Judgement { subject: part(at, body), pre, ..at.goal })
}

/// ```text
/// pre && known ==> post[e/x]    pre && known ==> guar(state, state[e/x])    pre, post stable
/// ------------------------------------------------------------------------------------------
///                                  x := e sat [pre, post]
/// ```
pub(super) fn assign(at: &mut Application, known: &[Term], assignments: &[(Var, Term)]) -> Result<()> {
    let before = [&[at.goal.pre], known].concat();
    let post = at.logic.substitute(at.goal.post, assignments)?;
    at.side("post", &before, post)?;
    if !at.is_atomic() {
        let mut after = at.logic.var_terms(at.state)?;
        for value in &mut after {
            *value = at.logic.substitute(*value, assignments)?;
        }
        let allowed = at.logic.instantiate(at.goal.guar, at.next, &after)?;
        at.side("guar", &before, allowed)?;
    }
    at.stable("stable pre", at.goal.pre)?;
    at.stable("stable post", at.goal.post)
}

fn cond(at: &mut Application, test: Term, yes: CommandId, no: CommandId) -> Result<()> {
    let fails = at.logic.not(test)?;
    enter(at, test, yes)?;
    enter(at, fails, no)?;
    at.stable("stable pre", at.goal.pre)?;
    at.reflexive()
}

/// ```text
/// body sat [inv && test && variant == a, inv && (test ==> variant < a)]    a fresh
/// inv && test ==> 0 <= variant    the side conditions of While
/// --------------------------------------------------------------------------------
///                while test decreases variant { body } sat [inv, post]
/// ```
fn while_decreases(at: &mut Application, test: Term, variant: Term, body: CommandId) -> Result<()> {
    let (invariant, earlier) = (at.goal.pre, at.fresh_values(&[Sort::INT])?[0]);
    let starts_there = at.logic.eq(variant, earlier)?;
    let pre = at.logic.and(&[invariant, test, starts_there])?;
    let less = at.logic.term(Op::Lt, &[variant, earlier])?;
    let descends = at.logic.implies(test, less)?;
    let post = at.logic.and(&[invariant, descends])?;
    at.premise(Judgement { subject: part(at, body), pre, post, ..at.goal })?;
    let zero = at.logic.int(0)?;
    let bounded = at.logic.term(Op::Le, &[zero, variant])?;
    at.side("bounded", &[invariant, test], bounded)?;
    structural::leave_loop(at, test)
}

/// ```text
/// { pre && test && state == V } body { post && guar(V, state) }    pre, post stable    V fresh
/// --------------------------------------------------------------------------------------------
///                              await test { body } sat [pre, post]
/// ```
/// Where there are exceptions, the abrupt postcondition is treated like the normal one.
fn await_body(at: &mut Application, test: Term, body: CommandId) -> Result<()> {
    let (mut premise, allowed) = at.one_step(body, test, at.goal.post)?;
    at.stable("stable pre", at.goal.pre)?;
    at.stable("stable post", at.goal.post)?;
    if super::may_throw(at.model, at.goal.subject) {
        premise.abrupt = at.logic.and(&[at.goal.abrupt, allowed])?;
        at.stable("stable abrupt", at.goal.abrupt)?;
    }
    at.premise(premise)
}
