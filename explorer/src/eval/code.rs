//! A `Logic` compiled for evaluation: variables become slots, and common operators lose their
//! indirections.

use super::{Arithmetic, Value};
use picert_checker::{Def, Kind, Logic, Op, Term, Var};

#[derive(Clone, Copy)]
pub(super) enum Expr {
    Slot(u32),
    Known(Value),
    Not(Term),
    /// `And` or `Or`, by the truth value that decides it, with a range of `Code::operands`.
    Junction(bool, u32, u32),
    Implies(Term, Term),
    Eq(Term, Term),
    Le(Term, Term),
    Lt(Term, Term),
    Arithmetic(Arithmetic, Term, Term),
    Get(Term, Term),
    Field(Term, u32),
    /// Read from the `Logic`.
    Other,
}

pub struct Code {
    pub logic: Logic,
    /// The state variables. They have the first slots, and their primed copies the next.
    pub state: Vec<Var>,
    slots: Vec<u32>,
    pub(super) exprs: Vec<Expr>,
    pub(super) operands: Vec<Term>,
    pub(super) heights: Vec<u32>,
    /// For each recursive definition, the position of the parameter that counts down.
    pub(super) counters: Vec<Option<usize>>,
}

/// The position of the parameter on which the definition recurses, if it does.
pub fn counter(logic: &Logic, def: Def) -> Option<usize> {
    let definition = logic.definition(def);
    logic.subterms(definition.body).into_iter().find(|&term| *logic.op(term) == Op::Call(def))?;
    let tested = logic.args(logic.args(definition.body)[0])[0];
    definition.params.iter().position(|&param| *logic.op(tested) == Op::Var(param))
}

impl Code {
    pub fn new(logic: Logic) -> Code {
        let state = logic.vars_of_kind(Kind::State);
        let mut slots = vec![0; logic.vars().len()];
        let kinds = [Kind::State, Kind::Next, Kind::Constant, Kind::Logical];
        for (slot, var) in kinds.into_iter().flat_map(|kind| logic.vars_of_kind(kind)).enumerate() {
            slots[var.index()] = slot as u32;
        }
        let counters = (0..logic.definitions().len() as u32).map(|def| counter(&logic, Def(def))).collect();
        let mut code =
            Code { logic, state, slots, exprs: vec![], operands: vec![], heights: vec![], counters };
        for term in (0..code.logic.mark().terms as u32).map(Term) {
            let below = code.logic.args(term).iter().map(|arg| code.heights[arg.index()]).max();
            code.heights.push(below.unwrap_or(0) + 1);
            let expr = code.compile(term);
            code.exprs.push(expr);
        }
        code
    }

    #[inline]
    pub fn slot(&self, var: Var) -> usize {
        self.slots[var.index()] as usize
    }

    fn compile(&mut self, term: Term) -> Expr {
        match (self.logic.op(term), self.logic.args(term)) {
            (Op::Var(var), _) => Expr::Slot(self.slots[var.index()]),
            (&Op::Bool(truth), _) => Expr::Known(truth.into()),
            (Op::Int(number), _) => {
                i64::try_from(number).ok().and_then(Value::small).map_or(Expr::Other, Expr::Known)
            }
            (&Op::Variant(_, position), _) => Expr::Known(Value::at(position as usize)),
            (Op::None(_) | Op::Nil(_), _) => Expr::Known(Value::EMPTY),
            (Op::Not, &[a]) => Expr::Not(a),
            (op @ (Op::And | Op::Or), args) => {
                let start = self.operands.len() as u32;
                self.operands.extend(args);
                Expr::Junction(*op == Op::Or, start, self.operands.len() as u32)
            }
            (Op::Implies, &[a, b]) => Expr::Implies(a, b),
            (Op::Eq, &[a, b]) => Expr::Eq(a, b),
            (Op::Le, &[a, b]) => Expr::Le(a, b),
            (Op::Lt, &[a, b]) => Expr::Lt(a, b),
            (Op::Add, &[a, b]) => Expr::Arithmetic(Arithmetic::Add, a, b),
            (Op::Sub, &[a, b]) => Expr::Arithmetic(Arithmetic::Sub, a, b),
            (Op::Mul, &[a, b]) => Expr::Arithmetic(Arithmetic::Mul, a, b),
            (Op::Div, &[a, b]) => Expr::Arithmetic(Arithmetic::Div, a, b),
            (Op::Mod, &[a, b]) => Expr::Arithmetic(Arithmetic::Mod, a, b),
            (Op::Get, &[a, b]) => Expr::Get(a, b),
            (&Op::Field(position), &[a]) => Expr::Field(a, position),
            _ => Expr::Other,
        }
    }
}
