//! The value of an open term in a candidate model, as far as the relevant terms determine it.

use crate::search::{Id, Ids, Solver, Symbol};
use crate::structures::number::Number;
use crate::theories::{Model, Value};
use picert_checker::{Op, Sort, SortDecl, Term, Var};

/// Later entries hide earlier ones.
pub type Scope = Vec<(Var, Option<Value>)>;

/// Terms share subterms and evaluation does not, so it needs a limit. It also bounds the depth.
const FUEL: u64 = 1000;

struct Evaluation<'s, 'a> {
    solver: &'s mut Solver<'a>,
    model: &'s Model,
    scope: &'s mut Scope,
    fuel: u64,
}

impl Solver<'_> {
    pub(super) fn evaluate(&mut self, term: Term, scope: &mut Scope, model: &Model) -> Option<Value> {
        let mut evaluation = Evaluation { solver: self, model, scope, fuel: FUEL };
        let value = evaluation.value(term);
        let spent = FUEL - evaluation.fuel;
        self.work += spent;
        value
    }

    pub(super) fn instance_holds(&mut self, quantifier: Id, values: &[Value], model: &Model) -> Option<bool> {
        let op = self.op(quantifier);
        let wanted = Value::truth(matches!(op, Op::Forall(_)));
        let mut scope = op.binders().iter().copied().zip(values.iter().cloned().map(Some)).collect();
        Some(self.evaluate(self.logic.args(self.nodes[quantifier].term)[0], &mut scope, model)? == wanted)
    }
}

impl Evaluation<'_, '_> {
    fn arg(&mut self, term: Term, position: usize) -> Option<Value> {
        self.value(self.solver.logic.args(term)[position])
    }

    fn truth(&mut self, term: Term, position: usize) -> Option<bool> {
        Some(self.arg(term, position)? == Value::truth(true))
    }

    fn number(&mut self, term: Term, position: usize) -> Option<Number> {
        if let Value::Number(number) = self.arg(term, position)? { Some(number) } else { None }
    }

    fn value(&mut self, term: Term) -> Option<Value> {
        self.fuel = self.fuel.checked_sub(1)?;
        match self.solver.logic.op(term) {
            Op::Var(var) => match self.scope.iter().rfind(|entry| entry.0 == *var) {
                Some(entry) => entry.1.clone(),
                None => self.ground(term),
            },
            Op::Bool(value) => Some(Value::truth(*value)),
            Op::Int(value) => Some(Value::Number(value.into())),
            Op::Not => Some(Value::truth(!self.truth(term, 0)?)),
            Op::And | Op::Or | Op::Implies => self.connective(term).map(Value::truth),
            Op::Eq => self.equation(term).map(Value::truth),
            Op::Ite => {
                let taken = self.truth(term, 0)?;
                self.arg(term, if taken { 1 } else { 2 })
            }
            Op::Le => Some(Value::truth(self.number(term, 0)? <= self.number(term, 1)?)),
            Op::Lt => Some(Value::truth(self.number(term, 0)? < self.number(term, 1)?)),
            Op::Neg => Some(Value::Number(-&self.number(term, 0)?)),
            Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod => self.arithmetic(term).map(Value::Number),
            Op::Variant(..) | Op::None(_) | Op::Nil(_) => {
                let node = self.solver.intern(term);
                Some(self.solver.value_of(node))
            }
            Op::Forall(_) | Op::Exists(_) | Op::Lambda(_) => {
                let open = self.scope.iter().any(|entry| self.solver.logic.mentions(term, entry.0));
                if open { None } else { self.ground(term) }
            }
            _ => self.application(term),
        }
    }

    fn ground(&self, term: Term) -> Option<Value> {
        let &node = self.solver.node_of.get(&term)?;
        self.solver.nodes[node].relevant.then(|| self.solver.value_of(node))
    }

    fn connective(&mut self, term: Term) -> Option<bool> {
        let op = self.solver.logic.op(term);
        let (decisive, negates_first) = (*op != Op::And, *op == Op::Implies);
        let mut result = Some(!decisive);
        for position in 0..self.solver.logic.args(term).len() {
            match self.truth(term, position) {
                Some(value) if (value != (negates_first && position == 0)) == decisive => {
                    return Some(decisive);
                }
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }

    fn equation(&mut self, term: Term) -> Option<bool> {
        let (left, right) = (self.arg(term, 0)?, self.arg(term, 1)?);
        match (&left, &right) {
            (&Value::Class(a), &Value::Class(b)) if a != b => {
                let (solver, sort) = (&self.solver, self.solver.nodes[a].sort);
                let plenty =
                    sort == Sort::BOOL || matches!(solver.logic.sort_decl(sort), SortDecl::Declared(_));
                (plenty || solver.clash(a, b) || self.model.apart.contains(&(a, b))).then_some(false)
            }
            _ => Some(left == right),
        }
    }

    fn arithmetic(&mut self, term: Term) -> Option<Number> {
        let (a, b) = (self.number(term, 0)?, self.number(term, 1)?);
        (a.excess_bits() + b.excess_bits() < 1024).then_some(())?;
        Some(match self.solver.logic.op(term) {
            Op::Add => &a + &b,
            Op::Sub => &a - &b,
            Op::Mul => &a * &b,
            Op::Div => a.quotient(&b),
            _ => &a - &(&b * &a.quotient(&b)),
        })
    }

    fn application(&mut self, term: Term) -> Option<Value> {
        let count = self.solver.logic.args(term).len();

        let args: smallvec::SmallVec<[Option<Value>; 3]> =
            (0..count).map(|position| self.arg(term, position)).collect();
        let keys: Option<Ids> = args.iter().map(|arg| self.model.key_of(arg.as_ref()?)).collect();
        if let Some(&node) =
            keys.and_then(|keys| self.model.table.get(&(Symbol::of(self.solver.logic, term), keys)))
        {
            return Some(self.solver.value_of(node));
        }
        let Op::Call(def) = *self.solver.logic.op(term) else { return None };
        self.solver.is_transparent(def).then_some(())?;
        let (definition, outer) = (self.solver.logic.definition(def), self.scope.len());
        self.scope.extend(definition.params.iter().copied().zip(args));
        let value = self.value(definition.body);
        self.scope.truncate(outer);
        value
    }
}
