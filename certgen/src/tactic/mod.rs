//! Proves one obligation: takes it apart, settles the bookkeeping by itself, and hands each
//! remaining conjunct to the prover.

mod archives;
mod equations;
mod goals;
mod hypotheses;
mod relevance;
mod script;
mod search;

use crate::vocabulary::{Clause, Label, Purpose, Vocabulary};
use hypotheses::{Age, Hypotheses};
use num_bigint::BigInt;
use picert_checker::evidence::Citable;
use picert_checker::*;
use picert_frontend::{Hint, ModelSource};
use rustc_hash::FxHashSet;
use script::{Because, Script};
use std::collections::BTreeMap;

/// What all obligations of a model share.
#[derive(Clone, Copy)]
pub struct Background<'a> {
    pub source: &'a ModelSource,
    pub proof: &'a Proof,
    pub vocabulary: &'a Vocabulary,
    pub agenda: &'a Agenda,
}

/// The part of a clause that a goal comes from.
#[derive(Clone, Copy, Debug)]
pub struct Focus {
    pub label: Label,
    /// Within `label.term`.
    pub part: Literal,
}

/// A goal that the prover did not prove.
#[derive(Clone, Debug)]
pub struct Gap {
    pub focus: Option<Focus>,
    /// All but the lemmas.
    pub hypotheses: Vec<Literal>,
    pub goal: Literal,
    /// The integers of the prover's last candidate model.
    pub values: BTreeMap<Term, BigInt>,
}

/// Both kinds use terms that were added to the logic.
pub enum Attempt {
    Proved(Vec<Step>),
    Gaps(Vec<Gap>),
}

struct Tactic<'a> {
    logic: &'a mut Logic,
    background: Background<'a>,
    citable: Citable<'a>,
    /// Empty for the witness, which has no place for a hint.
    opaque: &'a [Def],
    /// The indices of second instances, which the obligation may speak of.
    instances: &'a [Var],
    /// The variables that the hypotheses speak of.
    in_use: FxHashSet<Var>,
    /// Whether the search makes only its quick attempts.
    hurried: bool,
    script: Script,
    known: Hypotheses,
    gaps: Vec<Gap>,
}

pub fn prove(logic: &mut Logic, background: Background, obligation: Obligation) -> Result<Attempt> {
    let (instances, hints): (&[Var], &[Hint]) = match obligation.origin {
        Origin::Inference(number, _) => (&background.proof.derivation[number].vars, &[]),
        Origin::Lemma(number) => (&[], &background.vocabulary.lemmas[number].hints),
        Origin::WitnessAssumptions | Origin::WitnessInit => (&[], &[]),
    };
    let mut tactic = Tactic {
        in_use: logic.free_vars(obligation.formula).iter().copied().collect(),
        logic,
        background,
        citable: background.agenda.citable(obligation.origin),
        opaque: if crate::witness::is_about_witness(obligation.origin) {
            &[]
        } else {
            &background.source.opaque
        },
        instances,
        hurried: false,
        script: Script::default(),
        known: Hypotheses::default(),
        gaps: vec![],
    };
    let contradiction = tactic.refute_negation(obligation.formula, hints)?;
    Ok(if tactic.gaps.is_empty() {
        Attempt::Proved(tactic.script.finish(contradiction))
    } else {
        Attempt::Gaps(tactic.gaps)
    })
}

impl Tactic<'_> {
    fn add(&mut self, step: Step) -> Result<u32> {
        self.script.add(self.logic, step)
    }

    fn argument(&self, term: Term, position: usize) -> Literal {
        self.logic.literal(self.logic.args(term)[position])
    }

    fn fresh_copies(&mut self, vars: &[Var]) -> Result<Vec<Var>> {
        let fresh = |&var: &Var| {
            let VarDecl { name, sort, .. } = self.logic.vars()[var.index()].clone();
            self.logic.add_var(&name, sort, Kind::Logical)
        };
        vars.iter().map(fresh).collect()
    }

    fn is_implication(&self, literal: Literal) -> bool {
        literal.is_positive() && *self.logic.op(literal.term()) == Op::Implies
    }

    fn refute_negation(&mut self, formula: Term, hints: &[Hint]) -> Result<Because> {
        let mut goal = self.logic.literal(formula);
        let mut denied = Because::step(self.script.cite(Step::Goal, vec![!goal]));
        // The antecedents at the top follow from the negated goal, so no clause has to carry them.
        while self.is_implication(goal) {
            let (antecedent, consequent) = (self.argument(goal.term(), 0), self.argument(goal.term(), 1));
            let holds = denied.clone().then(self.add(Step::Connective(goal.term(), 0))?);
            denied = denied.then(self.add(Step::Connective(goal.term(), 1))?);
            if antecedent == consequent {
                return Ok(holds.and(&denied));
            }
            self.learn(antecedent, holds, Age::Recent)?;
            goal = consequent;
        }
        self.learn_background()?;
        self.detach()?;
        for hint in hints {
            self.follow(hint)?;
        }
        Ok(denied.and(&self.show(goal, None)?))
    }

    fn learn_background(&mut self) -> Result<()> {
        for (number, &assumption) in (0..).zip(self.citable.assumptions) {
            let literal = self.logic.literal(assumption);
            let step = self.script.cite(Step::Assumption(number), vec![literal]);
            self.learn(literal, Because::step(step), Age::Recent)?;
        }
        for (number, plan) in
            self.background.vocabulary.lemmas.iter().enumerate().take(self.citable.lemmas.len())
        {
            if plan.purpose == (Purpose::Written { explicit: false }) {
                let (literal, because) = self.lemma(number);
                self.learn(literal, because, Age::Lemma)?;
            }
        }
        Ok(())
    }

    fn lemma(&mut self, number: usize) -> (Literal, Because) {
        let literal = self.logic.literal(self.citable.lemmas[number]);
        (literal, Because::step(self.script.cite(Step::Lemma(number as u32), vec![literal])))
    }

    /// The lemma's body at these values of its parameters.
    fn lemma_at(&mut self, number: usize, args: &[Term]) -> Result<(Literal, Because)> {
        let (literal, because) = self.lemma(number);
        if args.is_empty() {
            return Ok((literal, because));
        }
        let step = self.add(Step::Instantiate(literal.term(), args.to_vec()))?;
        Ok((self.script.clause(step)[1], because.then(step)))
    }

    fn follow(&mut self, hint: &Hint) -> Result<()> {
        let formula = crate::hints::formula(self.logic, &self.background.proof.lemmas, hint)?;
        let literal = self.logic.literal(formula);
        let because = match hint {
            Hint::Assert(conjunct) => {
                let label = Label { clause: Clause::Assert, span: conjunct.span, term: formula };
                self.show(literal, Some(Focus { label, part: literal }))?
            }
            Hint::Lemma { lemma, args, .. } => self.lemma_at(*lemma, args)?.1,
            Hint::Fact { fact, args, .. } => Because::step(self.add(Step::Fact(*fact, args.clone()))?),
            Hint::Unfold { call, .. } => Because::step(self.add(Step::Unfold(*call))?),
        };
        self.learn(literal, because, Age::Recent)?;
        self.detach()
    }
}
