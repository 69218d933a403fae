//! Writes the evidence for the derivation's side conditions.
//!
//! The graph says which state steps to which, so the case analysis needs no search. The prover
//! sees only what one step does to one value, and the user's claims in single states.

mod goals;
mod lemmas;
mod moves;
mod reasoning;
mod script;
mod states;
mod values;

use super::Inferred;
use super::derivation::{Derivation, Task};
use super::graph::{Graph, Transition};
use super::oracle::Oracle;
use super::program::{Program, conjuncts};
use crate::vocabulary::{Clause, Label};
use picert_checker::*;
use picert_frontend::{Conjunct, Elaborated, ModelSource};

enum Stop {
    /// All literals of the clause are known to be false.
    Conflict(script::Clause),
    /// The prover did not find a proof.
    Stuck,
    Kernel(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Kernel(error)
    }
}

type Reasoned<T> = std::result::Result<T, Stop>;

/// One of the user's formulas that was not proved.
pub struct Gap {
    pub origin: Origin,
    pub label: Label,
    /// For a loop invariant: whether the step comes from outside the loop.
    pub on_entry: bool,
    pub hypotheses: Vec<Literal>,
    pub goal: Literal,
    pub assignments: Vec<(Var, Term)>,
}

pub struct Author<'a> {
    logic: &'a mut Logic,
    model: &'a Model,
    source: &'a ModelSource,
    program: &'a Program,
    graph: &'a Graph,
    oracle: &'a Oracle,
    derivation: &'a Derivation,
    script: script::Script,
    known: reasoning::Knowledge,
    lemmas: lemmas::Lemmas,
    origin: Origin,
    pub gaps: Vec<Gap>,
}

impl<'a> Author<'a> {
    pub fn new(Elaborated { logic, model, source, .. }: &'a mut Elaborated, inferred: &'a Inferred) -> Self {
        let Inferred { program, graph, oracle, derivation, .. } = inferred;
        let (script, known, lemmas, gaps) = Default::default();
        let origin = Origin::WitnessInit;
        Author {
            logic,
            model,
            source,
            program,
            graph,
            oracle,
            derivation,
            script,
            known,
            lemmas,
            origin,
            gaps,
        }
    }

    fn task(&self) -> Option<&'a Task> {
        let Origin::Inference(number, side) = self.origin else { return None };
        self.derivation.tasks.get(&(number, side))
    }

    /// `None` if the prover gets stuck on something other than the user's formulas. Those it
    /// takes for granted, after adding them to `gaps`.
    pub fn refutation(&mut self, Obligation { origin, formula }: Obligation) -> Result<Option<Vec<Step>>> {
        self.origin = origin;
        (self.lemmas.written, self.lemmas.computed) = Default::default();
        let contradiction = self.refuting(None, |this| this.refute_negation(formula));
        let steps = self.script.finish(contradiction.as_ref().ok().map(|clause| clause.step));
        match contradiction {
            Ok(_) => Ok(Some(steps)),
            Err(Stop::Kernel(error)) => Err(error),
            Err(Stop::Stuck | Stop::Conflict(_)) => Ok(None),
        }
    }

    fn refute_negation(&mut self, formula: Term) -> Reasoned<()> {
        self.derive_by(self.logic.literal(Term::TRUE), Step::Connective(Term::TRUE, 0))?;
        self.derive_by(!self.logic.literal(Term::FALSE), Step::Connective(Term::FALSE, 0))?;
        let denied = !self.logic.literal(formula);
        let goal = self.script.write(self.logic, Step::Goal, [denied].into())?;
        self.derive(denied, goal)?;
        let (Op::Implies, &[hypothesis, conclusion]) = (self.logic.op(formula), self.logic.args(formula))
        else {
            return self.show_plainly(formula);
        };
        self.derive_by(!self.logic.literal(conclusion), Step::Connective(formula, 1))?;
        self.derive_by(self.logic.literal(hypothesis), Step::Connective(formula, 0))?;
        self.take_apart(hypothesis, false)?;
        let source = self.source;
        match self.task() {
            None => self.detach(hypothesis)?,
            Some(Task::Initially) => {
                self.tell([hypothesis])?;
                for (number, conjuncts) in source.invariants.iter().enumerate() {
                    conjuncts
                        .iter()
                        .try_for_each(|c| self.claim(Clause::Invariant(number), c, &[], None).map(drop))?;
                }
            }
            Some(&Task::Finally(end)) => {
                self.tell([self.logic.args(hypothesis)[0]])?;
                self.for_each_node(end, &[], &mut |this, _| {
                    source
                        .final_claim
                        .iter()
                        .try_for_each(|c| this.claim(Clause::Final, c, &[], None).map(drop))?;
                    this.show_plainly(conclusion)
                })?;
            }
            Some(&Task::Start(to)) => self.start(to)?,
            Some(&Task::LeaveJoin { join, from, to }) => self.leave_join(join, from, to)?,
            Some(Task::Cross(crossing)) => {
                self.cross(crossing)?;
                // What is left of an event is its guarantee, for which the snapshot equals the state.
                let is_event = matches!(crossing.transition, Transition::Event(_));
                self.tell(is_event.then(|| self.logic.args(hypothesis)[2]))?;
            }
        }
        self.show_plainly(conclusion)
    }

    /// Applies the implications among the conjuncts where it can, and tells the prover the rest.
    fn detach(&mut self, hypothesis: Term) -> Reasoned<()> {
        for part in conjuncts(self.logic, hypothesis) {
            match (self.logic.op(part), self.logic.args(part)) {
                (Op::Implies, &[antecedent, consequent]) if self.knows(antecedent) => {
                    self.derive_by(self.logic.literal(consequent), Step::Connective(part, 2))?;
                    self.take_apart(consequent, false)?;
                    self.detach(consequent)?;
                }
                (Op::Call(def), _) if self.oracle.definitions.sealed.contains(def) => {}
                _ => self.tell([part])?,
            }
        }
        Ok(())
    }

    /// Makes one of the user's conjuncts known of the state after the assignments, and returns that.
    fn claim(
        &mut self,
        clause: Clause,
        &Conjunct { term, span }: &Conjunct,
        assignments: &[(Var, Term)],
        of_loop: Option<SystemId>,
    ) -> Reasoned<Term> {
        let (label, formula) = (Label { clause, span, term }, self.logic.substitute(term, assignments)?);
        let (goal, has_failed) =
            (self.logic.literal(formula), self.gaps.iter().any(|gap| gap.label == label));
        match if has_failed { Err(Stop::Stuck) } else { self.prove(goal) } {
            Err(Stop::Stuck) => {
                if !has_failed {
                    let on_entry = of_loop.is_some_and(|id| !self.steps_within(id));
                    let (hypotheses, assignments) = (self.known.hypotheses.clone(), assignments.to_vec());
                    self.gaps.push(Gap {
                        origin: self.origin,
                        label,
                        on_entry,
                        hypotheses,
                        goal,
                        assignments,
                    });
                }
                // This refutation will not be used, but it may find further gaps.
                self.derive(goal, script::Clause { step: 0, literals: [goal].into() })?;
            }
            proved => proved?,
        }
        self.tell([formula]).map(|()| formula)
    }

    fn steps_within(&self, id: SystemId) -> bool {
        let inner = match self.task() {
            Some(Task::Cross(crossing)) => match crossing.transition {
                Transition::Event(inner) | Transition::Leave(inner) => inner,
                Transition::Enter(_) | Transition::Finish => return false,
            },
            Some(&Task::LeaveJoin { join, .. }) => join,
            _ => return false,
        };
        self.program.contains(id, inner)
    }
}
