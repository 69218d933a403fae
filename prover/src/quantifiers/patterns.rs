//! Compiles a trigger into a join over the applications of a model.

use crate::search::Symbol;
use crate::structures::number::Number;
use picert_checker::{Logic, Op, Term, Var};

/// Stands for one subterm of the trigger. The variables come first.
pub type Slot = usize;

pub enum Instruction {
    /// Fills or checks the slot with the value of a term whose variables are all bound.
    Compute(Slot, Term),
    /// Tries each application of the symbol. The slots are its arguments, then itself; the one at
    /// position `via` is already filled.
    Scan { symbol: Symbol, slots: Vec<Slot>, via: Option<usize> },
    /// Binds the variable, which has this factor in the term, so that the term equals the slot, or 0.
    Solve { slot: Option<Slot>, term: Term, var: Slot, factor: Number },
}

pub struct Pattern {
    pub terms: Vec<Term>,
    /// The quantifier's variables, then any that match whatever there is.
    pub vars: Vec<Var>,
    /// By slot: whether matching fills it.
    pub binds: Vec<bool>,
    pub instructions: Vec<Instruction>,
    /// Added to the generation of its instances.
    pub cost: u32,
    ground: Vec<Term>,
}

pub fn is_arithmetic(op: &Op) -> bool {
    matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::Div | Op::Mod)
}

/// The factor of the variable in a term that is linear in it.
pub fn factor_of(logic: &Logic, term: Term, var: Var, depth: usize) -> Option<Number> {
    if !logic.mentions(term, var) {
        return Some(Number::ZERO);
    }
    let inner = |arg: Term| factor_of(logic, arg, var, depth.checked_sub(1)?);
    match (logic.op(term), logic.args(term)) {
        (Op::Var(_), _) => Some(Number::ONE),
        (Op::Neg, &[a]) => Some(-&inner(a)?),
        (Op::Add, &[a, b]) => Some(&inner(a)? + &inner(b)?),
        (Op::Sub, &[a, b]) => Some(&inner(a)? - &inner(b)?),
        (Op::Mul, &[a, b]) => match (logic.op(a), logic.op(b)) {
            (Op::Int(factor), _) => Some(&Number::from(factor) * &inner(b)?),
            (_, Op::Int(factor)) => Some(&Number::from(factor) * &inner(a)?),
            _ => None,
        },
        _ => None,
    }
}

pub const LINEAR_DEPTH: usize = 8;
const MAX_SLOTS: usize = 200;

struct Compiler<'a> {
    logic: &'a Logic,
    pattern: Pattern,
    /// The terms of the slots after the variables.
    terms: Vec<Term>,
    filled: Vec<bool>,
    /// Slots whose term has yet to be matched: applications, and arithmetic inside them.
    scans: Vec<Slot>,
    sums: Vec<Slot>,
}

impl Pattern {
    /// `None` if a term has a binder or is too large.
    pub fn compile(logic: &Logic, terms: &[Term], vars: &[Var], cost: u32) -> Option<Pattern> {
        let pattern = Pattern {
            terms: terms.to_vec(),
            vars: vars.to_vec(),
            binds: vec![],
            instructions: vec![],
            cost,
            ground: vec![],
        };
        let filled = vec![false; vars.len()];
        let mut compiler = Compiler { logic, pattern, terms: vec![], filled, scans: vec![], sums: vec![] };
        for &term in terms {
            compiler.slot(term, true)?;
        }
        while compiler.compute() || compiler.scan()? || compiler.solve() || compiler.match_syntax() {}
        Some(Pattern { binds: compiler.filled, ..compiler.pattern })
    }

    /// Binds further variables by making some of the differences zero.
    pub fn solve_equations(&mut self, logic: &Logic, differences: &[Term]) {
        for &term in differences.iter().cycle().take(differences.len() * self.vars.len()) {
            let mut unbound =
                (0..self.vars.len()).filter(|&var| !self.binds[var] && logic.mentions(term, self.vars[var]));
            if let (Some(var), None) = (unbound.next(), unbound.next())
                && let Some(factor) =
                    factor_of(logic, term, self.vars[var], LINEAR_DEPTH).filter(|factor| !factor.is_zero())
            {
                self.binds[var] = true;
                self.instructions.push(Instruction::Solve { slot: None, term, var, factor });
            }
        }
    }

    pub fn ground_terms(&self) -> impl Iterator<Item = Term> {
        self.ground.iter().copied()
    }
}

impl Compiler<'_> {
    fn term(&self, slot: Slot) -> Term {
        self.terms[slot - self.pattern.vars.len()]
    }

    fn unbound(&self, term: Term) -> Vec<Slot> {
        let vars = &self.pattern.vars;
        let is_first = |at: usize| !vars[..at].contains(&vars[at]);
        (0..vars.len())
            .filter(|&at| !self.filled[at] && self.logic.mentions(term, vars[at]) && is_first(at))
            .collect()
    }

    fn slot(&mut self, term: Term, top: bool) -> Option<Slot> {
        let (vars, op) = (&self.pattern.vars, self.logic.op(term));
        if let Some(position) = vars.iter().position(|&var| *op == Op::Var(var)) {
            return Some(position);
        }
        if let Some(position) = self.terms.iter().position(|&other| other == term) {
            return Some(vars.len() + position);
        }
        let slot = self.filled.len();
        let is_ground = !vars.iter().any(|&var| self.logic.mentions(term, var));
        (slot < MAX_SLOTS).then_some(())?;
        self.terms.push(term);
        self.filled.push(is_ground);
        if is_ground {
            self.pattern.ground.push(term);
            self.pattern.instructions.insert(0, Instruction::Compute(slot, term));
        } else if !top && (is_arithmetic(op) || matches!(op, Op::Ite | Op::Not | Op::Eq | Op::Le | Op::Lt)) {
            self.sums.push(slot);
        } else {
            self.open(slot)?;
        }
        Some(slot)
    }

    fn open(&mut self, slot: Slot) -> Option<()> {
        let term = self.term(slot);
        self.logic.op(term).binders().is_empty().then_some(())?;
        self.scans.push(slot);
        self.logic.args(term).iter().try_for_each(|&arg| self.slot(arg, false).map(drop))
    }

    fn compute(&mut self) -> bool {
        let Some(position) = self.sums.iter().position(|&slot| self.unbound(self.term(slot)).is_empty())
        else {
            return false;
        };
        let slot = self.sums.remove(position);
        self.pattern.instructions.push(Instruction::Compute(slot, self.term(slot)));
        self.filled[slot] = true;
        true
    }

    /// Scans for the application that has the most filled in.
    fn scan(&mut self) -> Option<bool> {
        let mut options = vec![];
        for slot in self.scans.clone() {
            let args = self.logic.args(self.term(slot)).iter();
            let mut slots: Vec<Slot> = args.map(|&arg| self.slot(arg, false)).collect::<Option<_>>()?;
            slots.push(slot);
            options.push((slot, slots));
        }
        let appeal = |slots: &[Slot]| {
            let waits = slots.iter().any(|slot| self.sums.contains(slot) && !self.filled[*slot]);
            let known = slots.iter().filter(|&&slot| self.filled[slot]).count();
            (known + 1 >= slots.len(), known > 0, !waits)
        };
        let Some((slot, slots)) = options.into_iter().rev().max_by_key(|option| appeal(&option.1)) else {
            return Some(false);
        };
        let via = slots.iter().position(|&slot| self.filled[slot]);
        slots.iter().for_each(|&slot| self.filled[slot] = true);
        self.scans.retain(|&other| other != slot);
        self.pattern.instructions.push(Instruction::Scan {
            symbol: Symbol::of(self.logic, self.term(slot)),
            slots,
            via,
        });
        Some(true)
    }

    fn solve(&mut self) -> bool {
        for position in 0..self.sums.len() {
            let (slot, term) = (self.sums[position], self.term(self.sums[position]));
            if let [var] = self.unbound(term)[..]
                && let Some(factor) = factor_of(self.logic, term, self.pattern.vars[var], LINEAR_DEPTH)
                && !factor.is_zero()
            {
                self.sums.remove(position);
                self.filled[var] = true;
                self.pattern.instructions.push(Instruction::Solve { slot: Some(slot), term, var, factor });
                return true;
            }
        }
        false
    }

    /// Arithmetic that cannot be solved has to be matched as it is written.
    fn match_syntax(&mut self) -> bool {
        self.sums.pop().and_then(|slot| self.open(slot)).is_some()
    }
}
