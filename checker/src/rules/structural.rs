//! Rules that read the same for event systems and for commands.

use super::Application;
use crate::*;

/// ```text
/// first sat [pre, mid]    second sat [mid, post]
/// ----------------------------------------------
///          first; second sat [pre, post]
/// ```
pub fn seq(at: &mut Application, first: Subject, second: Subject) -> Result<()> {
    let mid = at.peek()?.post;
    at.premise(Judgement { subject: first, post: mid, ..at.goal })?;
    at.premise(Judgement { subject: second, pre: mid, ..at.goal })
}

/// The precondition and rely get stronger; the guarantee and postconditions get weaker.
pub fn conseq(at: &mut Application) -> Result<()> {
    let (goal, inner) = (at.goal, at.premise_about(at.goal.subject)?);
    at.side("pre", &[goal.pre], inner.pre)?;
    if !at.is_atomic() {
        at.side("rely", &[goal.rely], inner.rely)?;
        at.side("guar", &[inner.guar], goal.guar)?;
    }
    at.side("post", &[inner.post], goal.post)?;
    if super::may_throw(at.model, goal.subject) {
        at.side("abrupt", &[inner.abrupt], goal.abrupt)?;
    }
    Ok(())
}

/// ```text
/// S sat [pre, post]    x fresh
/// ----------------------------
/// S sat [exists x :: pre, post]
/// ```
pub fn exists(at: &mut Application) -> Result<()> {
    let Op::Exists(vars) = at.logic.op(at.goal.pre) else {
        reject!(Rule, "the precondition is not existential");
    };
    at.fresh(vars)?;
    at.logic.spend(16 * vars.len())?;
    at.premise(Judgement { pre: at.logic.args(at.goal.pre)[0], ..at.goal })
}

/// ```text
/// body sat [inv && test, inv]    inv && !test ==> post    inv, post stable    guar reflexive
/// ------------------------------------------------------------------------------------------
///                              while test { body } sat [inv, post]
/// ```
/// The paper prints RG-Iter without the negation, which is unsound.
pub fn iterate(at: &mut Application, test: Term, body: Subject) -> Result<()> {
    let pre = at.logic.and(&[at.goal.pre, test])?;
    at.premise(Judgement { subject: body, pre, post: at.goal.pre, ..at.goal })?;
    leave_loop(at, test)
}

pub fn leave_loop(at: &mut Application, test: Term) -> Result<()> {
    let fails = at.logic.not(test)?;
    at.side("exit", &[at.goal.pre, fails], at.goal.post)?;
    at.stable("stable pre", at.goal.pre)?;
    at.stable("stable post", at.goal.post)?;
    at.reflexive()
}
