//! The values that each flag can have at some point of a plan.

use crate::lower::plan::{Node, conjuncts, walk};
use crate::model::{Assignment, Declarations, Expr, Name, Op, Sort};
use std::collections::{BTreeMap, HashMap};

/// A bit for each value of a flag's domain.
type Values = u128;

/// The variables with few values.
pub struct Flags {
    index: HashMap<Name, usize>,
    domains: Vec<Vec<Expr>>,
    initial: Vec<Option<Expr>>,
}

/// The possible values of each flag.
#[derive(Clone, PartialEq, Eq)]
pub struct Facts(Vec<Values>);

/// The values that some steps may give to each flag that they assign.
#[derive(Clone, Default)]
pub struct Writes(BTreeMap<usize, Values>);

impl Writes {
    pub fn add(&mut self, other: &Writes) {
        other.0.iter().for_each(|(&flag, values)| *self.0.entry(flag).or_default() |= values);
    }
}

impl Facts {
    pub fn either(&self, other: &Facts) -> Facts {
        Facts(self.0.iter().zip(&other.0).map(|(own, others)| own | others).collect())
    }

    pub fn covers(&self, other: &Facts) -> bool {
        self.0.iter().zip(&other.0).all(|(own, others)| others & !own == 0)
    }

    pub fn both(&self, other: &Facts) -> Option<Facts> {
        let common: Vec<Values> = self.0.iter().zip(&other.0).map(|(own, others)| own & others).collect();
        (!common.contains(&0)).then_some(Facts(common))
    }

    /// After any number of the writes.
    pub fn widen(&mut self, writes: &Writes) {
        writes.0.iter().for_each(|(&flag, values)| self.0[flag] |= values);
    }
}

impl Flags {
    pub fn of(declarations: &Declarations) -> Flags {
        let booleans = [false, true].map(Expr::bool);
        let mut flags = Flags { index: HashMap::new(), domains: vec![], initial: vec![] };
        for variable in &declarations.variables {
            let domain: Vec<Expr> = match &variable.sort {
                Sort::Bool => booleans.to_vec(),
                Sort::Option(inner) if **inner == Sort::Bool => {
                    booleans.clone().map(Expr::some).into_iter().chain([Expr::none()]).collect()
                }
                Sort::Named(name) => {
                    let variants = declarations
                        .enums
                        .iter()
                        .filter(|(own, _)| own == name)
                        .flat_map(|(_, variants)| variants);
                    variants.map(Expr::variant).collect()
                }
                _ => vec![],
            };
            if (1..=Values::BITS as usize).contains(&domain.len()) {
                flags.index.insert(variable.name.clone(), flags.domains.len());
                flags.domains.push(domain);
                flags.initial.push(variable.initial.clone());
            }
        }
        flags
    }

    fn any_value(&self, flag: usize) -> Values {
        Values::MAX >> (Values::BITS as usize - self.domains[flag].len())
    }

    fn unknown(&self) -> Facts {
        Facts((0..self.domains.len()).map(|flag| self.any_value(flag)).collect())
    }

    pub fn initially(&self) -> Facts {
        let unknown = self.unknown();
        let values = |(flag, initial): (usize, &Option<Expr>)| {
            initial.as_ref().map_or(unknown.0[flag], |value| self.values(flag, value, &unknown))
        };
        Facts(self.initial.iter().enumerate().map(values).collect())
    }

    fn flag(&self, expr: &Expr) -> Option<usize> {
        if let Op::Var(name) = expr.op() { self.index.get(name).copied() } else { None }
    }

    fn bit(&self, flag: usize, value: &Expr) -> Option<Values> {
        self.domains[flag].iter().position(|own| own == value).map(|position| 1 << position)
    }

    /// The values of a flag's domain that the expression can have.
    fn values(&self, flag: usize, expr: &Expr, facts: &Facts) -> Values {
        let expr = self.reduce(expr, facts);
        let possible = |value: &Expr| !self.reduce(&expr.clone().equals(value.clone()), facts).is_false();
        let search = || {
            self.domains[flag]
                .iter()
                .enumerate()
                .map(|(position, value)| Values::from(possible(value)) << position)
                .sum()
        };
        self.bit(flag, &expr).unwrap_or_else(search)
    }

    /// An expression with the same value wherever the facts hold.
    pub fn reduce(&self, expr: &Expr, facts: &Facts) -> Expr {
        self.reduce_shared(expr, facts, &mut HashMap::new())
    }

    fn reduce_shared(&self, expr: &Expr, facts: &Facts, done: &mut HashMap<Expr, Expr>) -> Expr {
        if let Some(flag) = self.flag(expr) {
            let only = &self.domains[flag][facts.0[flag].trailing_zeros() as usize];
            // `none` has no type of its own, so it cannot stand everywhere.
            return if facts.0[flag].is_power_of_two() && *only.op() != Op::None {
                only.clone()
            } else {
                expr.clone()
            };
        }
        if let (Op::Eq, [left, right]) = (expr.op(), expr.args())
            && let Some((flag, bit)) = self.flag(left).and_then(|flag| Some((flag, self.bit(flag, right)?)))
            && (facts.0[flag] == bit || facts.0[flag] & bit == 0)
        {
            return Expr::bool(facts.0[flag] == bit);
        }
        if let Some(known) = done.get(expr) {
            return known.clone();
        }
        let args: Vec<Expr> = expr.args().iter().map(|arg| self.reduce_shared(arg, facts, done)).collect();
        let reduced = if args == expr.args() { expr.clone() } else { Expr::new(expr.op().clone(), args) };
        done.insert(expr.clone(), reduced.clone());
        reduced
    }

    /// Facts of which one holds wherever the given ones and the condition do.
    pub fn assume(&self, condition: &Expr, facts: &Facts) -> Vec<Facts> {
        let condition = self.reduce(condition, facts);
        // Which of several flags has stopped a context matters to its handlers.
        if let (Op::Not, [operand]) = (condition.op(), condition.args())
            && *operand.op() == Op::And
            && operand.args().iter().all(|conjunct| {
                conjunct.size() <= 4 && conjunct.variables().iter().all(|name| self.index.contains_key(name))
            })
        {
            return operand
                .args()
                .iter()
                .filter_map(|conjunct| self.narrow(&!conjunct.clone(), facts.clone()))
                .collect();
        }
        let narrowed = conjuncts(&condition)
            .iter()
            .try_fold(facts.clone(), |facts, conjunct| self.narrow(conjunct, facts));
        narrowed.into_iter().collect()
    }

    /// Without the values that by themselves make the condition false.
    fn narrow(&self, condition: &Expr, mut facts: Facts) -> Option<Facts> {
        for flag in condition.variables().iter().filter_map(|name| self.index.get(name).copied()) {
            let candidates = facts.0[flag];
            let mut kept = 0;
            for bit in (0..self.domains[flag].len())
                .map(|position| 1 << position)
                .filter(|bit| candidates & bit != 0)
            {
                facts.0[flag] = bit;
                kept |= if self.reduce(condition, &facts).is_false() { 0 } else { bit };
            }
            facts.0[flag] = (kept != 0).then_some(kept)?;
        }
        (!condition.is_false()).then_some(facts)
    }

    pub fn assign(&self, assignments: &[Assignment], facts: &Facts) -> Facts {
        let mut after = facts.clone();
        for (variable, value) in assignments {
            if let Some(&flag) = self.index.get(variable) {
                after.0[flag] = self.values(flag, value, facts);
            }
        }
        after
    }

    /// Whether the assignment leaves its variable as it is.
    pub fn is_idle(&self, (variable, value): &Assignment, facts: &Facts) -> bool {
        let current = self.reduce(&Expr::var(variable), facts);
        current == *value
            || self.index.contains_key(variable)
                && self.reduce(&current.equals(value.clone()), facts).is_true()
    }

    pub fn writes(&self, plan: &[Node]) -> Writes {
        let (mut writes, unknown) = (Writes::default(), self.unknown());
        let mut note = |variable: &Name, value: &Expr| {
            if let Some(&flag) = self.index.get(variable) {
                *writes.0.entry(flag).or_default() |= self.values(flag, value, &unknown);
            }
        };
        walk(plan, &mut |node| {
            node.steps()
                .into_iter()
                .flat_map(|step| &step.assignments)
                .for_each(|(variable, value)| note(variable, value));
            if let Node::Flow { links, .. } = node {
                links.iter().for_each(|link| note(link, &Expr::none()));
            }
        });
        writes
    }
}
