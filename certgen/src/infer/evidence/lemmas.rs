//! Small goals go to the prover. Each proof is kept with the hypotheses that it used, and serves
//! every state that has them.

use super::script::{Clause, chosen_by, hints_of};
use super::{Author, Reasoned, Stop};
use crate::infer::symbolic::{Facts, Simplifier, Store, connected, is_ground};
use crate::infer::{Map, Set};
use picert_checker::*;
use picert_prover::{Effort, Outcome};
use std::rc::Rc;

const MAX_AXIOMS: usize = 12;

/// A formula for the prover, with the step that yields it unless it is a hypothesis.
type Given = (Literal, Option<Step>);

/// A refutation by the prover.
struct Lemma {
    givens: Vec<Given>,
    steps: Vec<Step>,
    used: Set<u32>,
    /// The hypotheses among the givens that are used.
    premises: Vec<Literal>,
    /// The premises that hold by evaluation.
    computed: Vec<Literal>,
}

#[derive(Default)]
pub struct Lemmas {
    all: Vec<Rc<Lemma>>,
    /// By the first literal that they were asked to refute.
    by_seed: Map<Option<Literal>, Vec<usize>>,
    /// Those that the present refutation has, without renaming.
    pub written: Map<usize, Clause>,
    /// And the equations that it has computed.
    pub computed: Map<Literal, Clause>,
}

/// The variable and the value of an equation.
fn equated(logic: &Logic, literal: Literal) -> Option<(Var, Term)> {
    match (logic.op(literal.term()), logic.args(literal.term()), literal.is_positive()) {
        (&Op::Var(var), _, sign) => Some((var, if sign { Term::TRUE } else { Term::FALSE })),
        (Op::Eq, &[a, b], true) => match (logic.op(a), logic.op(b)) {
            (&Op::Var(var), _) => Some((var, b)),
            (_, &Op::Var(var)) => Some((var, a)),
            _ => None,
        },
        _ => None,
    }
}

impl Author<'_> {
    pub(super) fn prove(&mut self, goal: Literal) -> Reasoned<()> {
        if self.known.holds(goal) {
            return Ok(());
        }
        match (self.logic.op(goal.term()), self.logic.args(goal.term())) {
            (Op::Eq, &[a, b]) if a == b && goal.is_positive() => {
                self.derive_by(goal, Step::Chain(goal.term(), vec![]))
            }
            _ => {
                let clause = self.lemma(&[!goal])?;
                self.derive(goal, clause)
            }
        }
    }

    /// Finds a contradiction, starting from these known formulas.
    pub(super) fn contradict(&mut self, formulas: &[Term]) -> Reasoned<()> {
        let seeds = formulas.iter().map(|&formula| self.logic.literal(formula));
        let seeds: Vec<Literal> = seeds.filter(|&seed| self.known.holds(seed)).collect();
        Err(Stop::Conflict(self.lemma(&seeds)?))
    }

    /// A clause whose literals are each false, or the negation of a seed.
    fn lemma(&mut self, seeds: &[Literal]) -> Reasoned<Clause> {
        let key = seeds.first().copied();
        let is_given = |premise: &Literal| self.known.holds(*premise) || seeds.contains(premise);
        let applies = |&number: &usize| {
            let Lemma { premises, computed, .. } = &*self.lemmas.all[number];
            premises.iter().all(|premise| is_given(premise) || computed.contains(premise))
        };
        let number = match self.lemmas.by_seed.get(&key).into_iter().flatten().copied().find(applies) {
            Some(number) => number,
            None => {
                let lemma = self.search(seeds)?.ok_or(Stop::Stuck)?;
                self.lemmas.by_seed.entry(key).or_default().push(self.lemmas.all.len());
                self.lemmas.all.push(Rc::new(lemma));
                self.lemmas.all.len() - 1
            }
        };
        let lemma = self.lemmas.all[number].clone();
        lemma.computed.iter().try_for_each(|&equation| self.compute(equation))?;
        let is_plain =
            lemma.premises.iter().all(|premise| self.script.leaves_alone(self.logic, premise.term()));
        if let Some(clause) = self.lemmas.written.get(&number).filter(|_| is_plain) {
            return Ok(clause.clone());
        }
        let chosen: Vec<Var> = lemma.steps.iter().flat_map(chosen_by).copied().collect();
        self.script.begin_choice(self.logic, &chosen)?;
        let clause = self.splice(&lemma);
        self.script.end_choice();
        let clause = clause?;
        self.lemmas.written.extend(is_plain.then(|| (number, clause.clone())));
        Ok(clause)
    }

    /// The hypotheses that bear on the seeds. A variable with a known value links nothing.
    fn bearing_on(&self, seeds: &[Literal]) -> Vec<Literal> {
        let (logic, mut seen) = (&*self.logic, Set::from_iter(seeds.iter().copied()));
        let value =
            |literal: &Literal| equated(logic, *literal).filter(|e| is_ground(logic, e.1)).map(|e| e.0);
        let hypotheses = self.known.hypotheses.iter().copied().filter(|&literal| seen.insert(literal));
        let (values, others): (Vec<Literal>, Vec<Literal>) =
            hypotheses.partition(|literal| value(literal).is_some());
        let fixed: Set<Var> = values.iter().filter_map(value).collect();
        let vars =
            |literals: &[Literal]| literals.iter().flat_map(|l| logic.free_vars(l.term())).copied().collect();
        let mut related = connected(logic, others, vars(seeds), |var| !fixed.contains(&var));
        let mentioned: Set<Var> = vars(&[seeds, &related].concat());
        related.extend(
            values.into_iter().filter(|literal| value(literal).is_some_and(|var| mentioned.contains(&var))),
        );
        related
    }

    /// The instances of definitions and built-in facts that evaluating the literals takes. The
    /// prover would not find them all, as it unfolds only a few levels. If they are many, it gets
    /// the values of the terms without variables instead, as equations that `compute` proves.
    fn axioms_for(&mut self, literals: &[Literal]) -> Result<(Vec<Given>, Vec<Literal>)> {
        let (mut store, facts) = (Store::new(), Facts::default());
        for (var, value) in literals.iter().filter_map(|&literal| equated(self.logic, literal)) {
            if !store.contains_key(&var)
                || is_ground(self.logic, value) && !is_ground(self.logic, store[&var])
            {
                store.insert(var, value);
            }
        }
        let mut simplifier = Simplifier::new(self.logic, &self.oracle.folded, &store, &facts);
        literals.iter().try_for_each(|literal| simplifier.simplify(literal.term()).map(drop))?;
        let trace = simplifier.trace;
        let is_long = trace.rewrites.len() > MAX_AXIOMS;
        let (mut givens, mut computed, mut seen) = (vec![], vec![], Set::default());
        let mut pending: Vec<Term> = literals.iter().map(|literal| literal.term()).collect();
        let result = |term: &Term| trace.results.get(term).copied().unwrap_or(*term);
        while let Some(term) = pending.pop() {
            if !trace.results.contains_key(&term) || !seen.insert(term) {
                continue;
            }
            let (op, args) = (self.logic.op(term).clone(), self.logic.args(term).to_vec());
            pending.extend(&args);
            let applied = self.logic.term(op, &args.iter().map(result).collect::<Vec<Term>>())?;
            let Some((axiom, equal)) = trace.rewrites.get(&applied) else { continue };
            if is_long && is_ground(self.logic, applied) {
                let equation = self.logic.eq(applied, result(equal))?;
                computed.push(self.logic.literal(equation));
            } else {
                givens.push((self.script.clause_of(self.logic, axiom)?[0], Some(axiom.clone())));
                pending.push(*equal);
            }
        }
        Ok((givens, computed))
    }

    fn search(&mut self, seeds: &[Literal]) -> Result<Option<Lemma>> {
        let near = self.bearing_on(seeds);
        let (mut givens, computed) = self.axioms_for(&[near.as_slice(), seeds].concat())?;
        givens.extend(computed.iter().chain(&near).map(|&literal| (literal, None)));
        let lemma = self.attempt(givens.clone(), seeds, Effort::Quick).or_else(|| {
            givens.extend(self.known.hypotheses.iter().map(|&literal| (literal, None)));
            givens
                .extend(self.oracle.background.iter().map(|(step, literal)| (*literal, Some(step.clone()))));
            self.attempt(givens, seeds, Effort::Full)
        });
        let is_used =
            |lemma: &Lemma| computed.iter().copied().filter(|c| lemma.premises.contains(c)).collect();
        Ok(lemma.map(|lemma| Lemma { computed: is_used(&lemma), ..lemma }))
    }

    fn attempt(&mut self, mut givens: Vec<Given>, seeds: &[Literal], effort: Effort) -> Option<Lemma> {
        givens.extend(seeds.iter().map(|&seed| (seed, None)));
        // Of equal givens the last stays, so that the seeds come last.
        let mut seen = Set::default();
        let mut givens: Vec<Given> = givens.into_iter().rev().filter(|given| seen.insert(given.0)).collect();
        givens.reverse();
        let literals: Vec<Literal> = givens.iter().map(|given| given.0).collect();
        let goals = seeds.len().min(literals.len());
        let outcome = self.oracle.ask(self.logic, &literals, goals, effort == Effort::Full, effort);
        let Outcome::Refuted(steps) = outcome else { return None };
        let used: Set<u32> = steps.iter().flat_map(hints_of).copied().collect();
        let is_premise = |(number, given): &(u32, &Given)| used.contains(number) && given.1.is_none();
        let premises = (0..).zip(&givens).filter(is_premise).map(|(_, given)| given.0).collect();
        Some(Lemma { givens, steps, used, premises, computed: vec![] })
    }

    /// Writes the steps, with the negations of the premises added to the clauses that need them.
    fn splice(&mut self, lemma: &Lemma) -> Reasoned<Clause> {
        let premises: Set<Literal> = lemma.premises.iter().copied().collect();
        // `None` stands for a clause that a premise makes true.
        let mut clauses: Vec<Option<Clause>> = vec![];
        for (number, (literal, step)) in (0..).zip(&lemma.givens) {
            let step = step.clone().filter(|_| lemma.used.contains(&number));
            clauses
                .push(step.map(|step| self.script.write(self.logic, step, [*literal].into())).transpose()?);
        }
        for step in &lemma.steps {
            clauses.push(match step {
                Step::Resolve { clause, .. } if clause.iter().any(|literal| premises.contains(literal)) => {
                    None
                }
                Step::Resolve { clause, hints } => {
                    let hints = hints.iter().filter_map(|&hint| clauses[hint as usize].as_ref());
                    Some(self.resolve(clause, hints, &premises)?)
                }
                _ => Some(self.axiom(step.clone())?),
            });
        }
        clauses.pop().flatten().ok_or(Stop::Stuck)
    }

    /// With the premises true, some hints have nothing left to say, and the conflict may come early.
    fn resolve<'c>(
        &mut self,
        literals: &[Literal],
        candidates: impl Iterator<Item = &'c Clause>,
        premises: &Set<Literal>,
    ) -> Reasoned<Clause> {
        let (mut clause, mut hints) = (literals.to_vec(), vec![]);
        let mut falsified: Set<Literal> = literals.iter().copied().collect();
        for candidate in candidates {
            let is_open =
                |literal: &&Literal| !falsified.contains(literal) && !premises.contains(&!**literal);
            let unit = candidate.literals.iter().find(is_open).copied();
            if unit.is_some_and(|unit| premises.contains(&unit) || falsified.contains(&!unit)) {
                continue;
            }
            clause.extend(
                candidate.literals.iter().filter(|&&l| premises.contains(&!l) && falsified.insert(l)),
            );
            hints.push(candidate.step);
            match unit {
                Some(unit) => drop(falsified.insert(!unit)),
                None if hints.len() == 1 => return Ok(candidate.clone()),
                None => {
                    let literals = clause.as_slice().into();
                    return Ok(self.script.write(self.logic, Step::Resolve { clause, hints }, literals)?);
                }
            }
        }
        Err(Stop::Stuck)
    }
}
