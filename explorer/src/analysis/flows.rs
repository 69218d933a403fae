//! Follows integers from variable to variable, to learn with what each is compared in the end.
//! This only guides the choice of values, so it may be rough.

use super::own_terms;
use num_bigint::BigInt;
use picert_checker::{Command, Kind, Logic, Model, Op, Sort, System, Term, Var};
use std::collections::{BTreeMap, BTreeSet};

/// A comparison of integers, seen from the side to which a variable flows.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub term: Term,
    /// The position of the other side.
    pub other: usize,
}

impl Comparison {
    /// The truth value changes at the other side's value plus each of these.
    pub fn turns(self, logic: &Logic) -> &'static [i8] {
        match (logic.op(self.term), self.other) {
            (Op::Eq, _) => &[0, 1],
            (Op::Le, 1) | (Op::Lt, 0) => &[1],
            _ => &[0],
        }
    }
}

#[derive(Default)]
pub struct Flows {
    edges: BTreeMap<Var, BTreeSet<Var>>,
    /// Each comparison, with the variables that flow to its two sides.
    comparisons: Vec<(Term, [BTreeSet<Var>; 2])>,
    /// Variables that grow or shrink from their own value, such as a clock.
    pub counters: BTreeSet<Var>,
}

/// The variables whose integers the term's value may be made from.
fn carriers(logic: &Logic, root: Term) -> BTreeSet<Var> {
    let (mut found, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![root]);
    while let Some(term) = pending.pop() {
        let args = logic.args(term);
        match *logic.op(term) {
            _ if logic.sort_of(term) == Sort::BOOL || !seen.insert(term) => {}
            Op::Var(var) => found.extend([if logic.kind(var) == Kind::Next { Var(var.0 - 1) } else { var }]),
            Op::Len => {}
            Op::Get | Op::Nth | Op::Remove => pending.push(args[0]),
            Op::Put => pending.extend([args[0], args[2]]),
            _ => pending.extend(args),
        }
    }
    found
}

impl Flows {
    pub fn new(logic: &Logic, model: &Model, goals: &[Term]) -> Flows {
        let mut flows = Flows::default();
        let mut roots = [goals, &[model.guarantee, model.final_claim]].concat();
        roots.extend(model.invariants.iter().map(|invariant| invariant.1));
        roots.extend(model.events.iter().flat_map(|event| [event.guard, event.pre, event.post]));
        roots.extend(logic.definitions().iter().map(|definition| definition.body));
        for system in &model.systems {
            if let System::Iter(test, _) = *system {
                roots.push(test);
            }
        }
        for command in &model.commands {
            roots.extend(own_terms(command));
            match command {
                Command::Basic(pairs) | Command::DynCom(pairs, _) => {
                    flows.connect(logic, pairs.iter().copied())
                }
                Command::Call(procedure, args) => {
                    flows.pass(logic, &model.procedures[procedure.index()].params, args)
                }
                _ => {}
            }
        }
        for term in roots.into_iter().flat_map(|root| logic.subterms(root)).collect::<BTreeSet<Term>>() {
            match (logic.op(term), logic.args(term)) {
                (&Op::Call(def), args) => flows.pass(logic, &logic.definition(def).params, args),
                (Op::Eq | Op::Le | Op::Lt, &[a, b]) if logic.sort_of(a) == Sort::INT => {
                    flows.comparisons.push((term, [carriers(logic, a), carriers(logic, b)]));
                }
                _ => {}
            }
        }
        flows.counters.extend(model.environment.iter().flat_map(|env| &env.modifies));
        flows.counters.extend(flows.edges.iter().filter(|(from, to)| to.contains(from)).map(|edge| edge.0));
        flows.counters.retain(|&var| logic.var_sort(var) == Sort::INT);
        flows
    }

    fn pass(&mut self, logic: &Logic, params: &[Var], args: &[Term]) {
        self.connect(logic, params.iter().copied().zip(args.iter().copied()));
    }

    fn connect(&mut self, logic: &Logic, assignments: impl Iterator<Item = (Var, Term)>) {
        for (target, value) in assignments {
            for source in carriers(logic, value) {
                self.edges.entry(source).or_default().insert(target);
            }
        }
    }

    /// The comparisons that have the variable's integers on exactly one side.
    pub fn comparisons_of(&self, var: Var) -> Vec<Comparison> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![var]);
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(self.edges.get(&next).into_iter().flatten());
            }
        }
        let seen_from = |(term, sides): &(Term, [BTreeSet<Var>; 2])| {
            let [left, right] = sides.each_ref().map(|side| !side.is_disjoint(&reached));
            (left != right).then_some(Comparison { term: *term, other: left.into() })
        };
        self.comparisons.iter().filter_map(seen_from).collect()
    }

    /// The numbers on either side of where the variable's comparisons with numerals turn.
    pub fn landmarks(&self, logic: &Logic, var: Var) -> Vec<BigInt> {
        let mut found = BTreeSet::new();
        for comparison in self.comparisons_of(var) {
            let other = logic.args(comparison.term)[comparison.other];
            let numeral = match (logic.op(other), logic.args(other).first().map(|&arg| logic.op(arg))) {
                (Op::Int(number), _) => number.clone(),
                (Op::Neg, Some(Op::Int(number))) => -number,
                _ => continue,
            };
            let turn = numeral + comparison.turns(logic)[0];
            found.extend([&turn - 1, turn]);
        }
        // The smallest numbers are tried anyway.
        found.into_iter().filter(|number: &BigInt| number.bits() > 1).take(6).collect()
    }
}
