//! The steps of one refutation.
//!
//! A refutation may choose each variable only once, but many states bind the same symbol. So the
//! reasoning always uses the symbols themselves, and steps are renamed as they are written.

use crate::fragment::Renumber;
use crate::infer::assertions::logical_copy;
use crate::infer::graph::renamed;
use crate::infer::{Map, Set};
use picert_checker::evidence::tautology;
use picert_checker::*;
use std::collections::BTreeSet;
use std::rc::Rc;

/// A step of the script, and its clause before renaming.
#[derive(Clone, Debug)]
pub struct Clause {
    pub step: u32,
    pub literals: Rc<[Literal]>,
}

#[derive(Default)]
struct Renaming {
    copies: Map<Var, Term>,
    done: Map<Term, Term>,
}

struct Renamer<'a>(&'a mut Logic, &'a mut Renaming);

#[derive(Default)]
pub struct Script {
    steps: Vec<Step>,
    numbers: Map<Step, u32>,
    renamings: Vec<Renaming>,
    /// The variables that this refutation may no longer choose.
    pinned: Set<Var>,
    /// These two outlast the refutation.
    copies: Map<Var, Vec<Var>>,
    tautologies: Map<Step, Rc<[Literal]>>,
}

pub fn chosen_by(step: &Step) -> &[Var] {
    match step {
        Step::Skolemize(_, vars) => vars,
        Step::Extensionality(_, var) => std::slice::from_ref(var),
        _ => &[],
    }
}

pub fn hints_of(step: &Step) -> &[u32] {
    if let Step::Resolve { hints, .. } = step { hints } else { &[] }
}

impl Renumber for Renamer<'_> {
    fn sort(&mut self, sort: Sort) -> Result<Sort> {
        Ok(sort)
    }

    fn var(&mut self, var: Var) -> Result<Var> {
        Ok(self.1.copies.get(&var).map_or(var, |&copy| self.0.free_vars(copy)[0]))
    }

    fn definition(&mut self, def: Def) -> Result<Def> {
        Ok(def)
    }

    fn term(&mut self, term: Term) -> Result<Term> {
        let Renamer(logic, Renaming { copies, done }) = self;
        if let Some(&known) = done.get(&term) {
            return Ok(known);
        }
        Ok(*done.entry(term).or_insert(renamed(logic, term, copies)?))
    }
}

impl Script {
    /// Until `end_choice`, these variables stand for ones that may still be chosen.
    pub fn begin_choice(&mut self, logic: &mut Logic, vars: &[Var]) -> Result<()> {
        let mut renaming = Renaming::default();
        for &var in vars.iter().filter(|var| self.pinned.contains(var)) {
            let copies = self.copies.entry(var).or_default();
            let unused = copies.partition_point(|copy| self.pinned.contains(copy));
            if unused == copies.len() {
                copies.push(logical_copy(logic, var)?);
            }
            renaming.copies.insert(var, logic.var(copies[unused])?);
        }
        self.renamings.push(renaming);
        Ok(())
    }

    pub fn end_choice(&mut self) {
        self.renamings.pop();
    }

    /// Whether a step about this term is written as it stands.
    pub fn leaves_alone(&self, logic: &Logic, term: Term) -> bool {
        self.renamings.iter().all(|renaming| renaming.copies.keys().all(|&var| !logic.mentions(term, var)))
    }

    /// Adds a step whose clause the caller knows.
    pub fn write(&mut self, logic: &mut Logic, mut step: Step, literals: Rc<[Literal]>) -> Result<Clause> {
        for renaming in self.renamings.iter_mut().rev().filter(|renaming| !renaming.copies.is_empty()) {
            Renamer(logic, renaming).step(&mut step)?;
        }
        if let Step::Skolemize(term, _) | Step::Extensionality(term, _) = step {
            self.pinned.extend(logic.free_vars(term).iter().chain(chosen_by(&step)));
        }
        let next = self.steps.len() as u32;
        let number = *self.numbers.entry(step.clone()).or_insert(next);
        self.steps.extend((number == next).then_some(step));
        Ok(Clause { step: number, literals })
    }

    /// The clause of a step without premises.
    pub fn clause_of(&mut self, logic: &mut Logic, step: &Step) -> Result<Rc<[Literal]>> {
        if let Some(known) = self.tautologies.get(step) {
            return Ok(known.clone());
        }
        let literals: Rc<[Literal]> = match step {
            Step::Farkas(rows) => rows.iter().map(|row| row.0).collect(),
            _ => tautology(logic, step)?.unwrap_or_default().into(),
        };
        // These two substitute, which is worth doing only once.
        if matches!(step, Step::Unfold(_) | Step::Instantiate(..)) {
            self.tautologies.insert(step.clone(), literals.clone());
        }
        Ok(literals)
    }

    pub fn axiom(&mut self, logic: &mut Logic, step: Step) -> Result<Clause> {
        let literals = self.clause_of(logic, &step)?;
        self.write(logic, step, literals)
    }

    /// The steps that lead to the one with the empty clause. The script is then empty again.
    pub fn finish(&mut self, last: Option<u32>) -> Vec<Step> {
        let mut steps = std::mem::take(&mut self.steps);
        (self.numbers, self.renamings, self.pinned) = Default::default();
        let (mut used, mut pending) = (BTreeSet::new(), Vec::from_iter(last));
        while let Some(number) = pending.pop() {
            if used.insert(number) {
                pending.extend(hints_of(&steps[number as usize]));
            }
        }
        let places: Map<u32, u32> = used.iter().copied().zip(0..).collect();
        let keep = |number: u32| match std::mem::replace(&mut steps[number as usize], Step::Goal) {
            Step::Resolve { clause, hints } => {
                Step::Resolve { clause, hints: hints.iter().map(|h| places[h]).collect() }
            }
            other => other,
        };
        used.into_iter().map(keep).collect()
    }
}
