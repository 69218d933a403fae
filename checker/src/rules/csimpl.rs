//! The adapter for CSimpl. No rule allows a fault or a stuck state.
//!
//! The constructors that IMP has too keep IMP's rules.

use super::imp::{Imp, assign, enter, part};
use super::{Adapter, Application};
use crate::*;

pub struct CSimpl;

impl Adapter for CSimpl {
    fn name(&self) -> &'static str {
        "CSimpl"
    }

    fn admits(&self, _: &Command) -> bool {
        true
    }

    fn is_finished(&self, command: &Command) -> bool {
        *command == Command::Skip
    }

    fn has_exceptions(&self) -> bool {
        true
    }

    fn rules(&self, atomic: bool) -> &'static [Rule] {
        use Rule::*;
        #[rustfmt::skip]
        let all = &[
            AwaitBasic, Call, Basic, Seq, Cond, While, WhileDecreases, Await, Conseq, Exists,
            Skip, Throw, Spec, DynCom, Guard, Catch,
        ];
        if atomic { &all[2..] } else { all }
    }

    fn apply(&self, at: &mut Application, command: &Command) -> Result<()> {
        let goal = at.goal;
        match (at.inference.rule, command) {
            (Rule::Skip, Command::Skip) => return finish(at, goal.post),
            (Rule::Throw, Command::Throw) => return finish(at, goal.abrupt),
            (Rule::Spec, Command::Spec(vars, relation)) => return spec(at, vars, *relation),
            (Rule::Seq, _) => Imp.apply(at, command)?,
            (Rule::Catch, &Command::Catch(body, handler)) => {
                let thrown = at.peek()?.abrupt;
                at.premise(Judgement { subject: part(at, body), abrupt: thrown, ..goal })?;
                at.premise(Judgement { subject: part(at, handler), pre: thrown, ..goal })?;
            }
            (Rule::Guard, &Command::Guard(_, test, body)) => {
                enter(at, test, body)?;
                at.side("no fault", &[goal.pre], test)?;
                at.stable("stable pre", goal.pre)?;
            }
            (Rule::DynCom, Command::DynCom(bindings, body)) => {
                let (vars, values): (Vec<Var>, Vec<Term>) = bindings.iter().copied().unzip();
                at.fresh(&vars)?;
                let bound = at.equal(&vars, &values)?;
                enter(at, bound, *body)?;
                at.stable("stable pre", goal.pre)?;
            }
            (Rule::Call, Command::Call(procedure, args)) => call(at, *procedure, args)?,
            _ => return Imp.apply(at, command),
        }
        // Each of those commands takes a step that changes nothing.
        at.reflexive()
    }
}

/// `Skip` and `Throw` take no step, but the environment may go on.
fn finish(at: &mut Application, outcome: Term) -> Result<()> {
    at.side("post", &[at.goal.pre], outcome)?;
    at.stable("stable post", outcome)
}

/// ```text
/// pre ==> exists w :: r[w/x']    the conditions of x := w, knowing r[w/x']    w fresh
/// -----------------------------------------------------------------------------------
///                              havoc x: r sat [pre, post]
/// ```
fn spec(at: &mut Application, vars: &[Var], relation: Term) -> Result<()> {
    let values = at.fresh_copies(vars)?;
    let primed: Vec<Var> = vars.iter().map(|&var| at.logic.next_of(var)).collect();
    let chosen = at.logic.instantiate(relation, &primed, &values)?;
    let possible = at.logic.exists(&at.inference.vars, chosen)?;
    at.side("not stuck", &[at.goal.pre], possible)?;
    assign(at, &[chosen], &vars.iter().copied().zip(values).collect::<Vec<(Var, Term)>>())
}

/// ```text
/// [pre, rely, guar, post, abrupt] is an instance of p's specification
/// frame reads no state    pre stable    guar reflexive
/// -------------------------------------------------------------------
/// p(args) sat [frame && pre, rely, guar, frame && post, frame && abrupt]
/// ```
/// The specification may be the one being proved. That is sound because a call takes a step
/// before its body runs, and nothing but a call can use a specification.
fn call(at: &mut Application, procedure: ProcedureId, args: &[Term]) -> Result<()> {
    let (vars, spec) = at.procedure_spec(procedure)?;
    let (Op::And, &[frame, _]) = (at.logic.op(at.goal.pre), at.logic.args(at.goal.pre)) else {
        reject!(Rule, "the precondition is not a frame and the procedure's");
    };
    for &term in at.inference.terms.iter().chain([&frame]) {
        at.logic.expect(term, at.logic.sort_of(at.logic.known(term)?), &[Kind::Logical])?;
    }
    let values = [args, &at.inference.terms].concat();
    let [pre, rely, guar, post, abrupt] = spec.formulas().map(|f| at.logic.instantiate(f, &vars, &values));
    let [pre, post, abrupt] = [pre?, post?, abrupt?];
    let [framed_pre, post, abrupt] = [pre, post, abrupt].map(|formula| at.logic.and(&[frame, formula]));
    let instance = [framed_pre?, rely?, guar?, post?, abrupt?];
    require!(at.goal.formulas() == instance, Rule, "the conclusion is not the procedure's specification");
    at.stable("stable pre", pre)
}
