//! Evaluates terms on one finite reading of the declared types. An answer is always right; where
//! none can be had, evaluation stops with `Stop::Unknown`.

mod code;
mod lists;
mod maps;
mod quantifiers;
mod regions;
mod rows;
mod show;
mod sorts;
mod value;

pub use code::{Code, counter};
pub use regions::Region;
pub use rows::Rows;
pub use show::{Change, Valuation};
pub use sorts::{Sizes, product};
pub use value::{Arithmetic, Shape, Store, Value};

use code::Expr;
use picert_checker::{Def, Kind, Op, Term, Var};
use rustc_hash::FxHashMap;

/// Why a term has no value yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Unknown,
    /// The evaluation has had its share of work.
    Exhausted,
    /// The value differs below and from this value of the integer quantified at this level.
    Split(u16, Value),
    /// The integer quantified at this level must take its values one by one.
    Enumerate(u16),
}

pub type Outcome<T = Value> = Result<T, Stop>;

/// The work that one evaluation may take; a unit is about one operator.
const FUEL: u64 = 2_000_000;
/// Bounds the nesting of terms through calls, well within `with_deep_stack`.
const MAX_HEIGHT: u32 = 50_000;
/// Results that took less work are cheaper to compute again.
const WORTH_REMEMBERING: u64 = 24;
const MAX_REMEMBERED: usize = 1 << 20;

pub struct Evaluator<'a> {
    pub code: &'a Code,
    pub store: Store,
    /// The value in each slot.
    pub env: Vec<Value>,
    /// All work so far. Budgets count this, never time.
    pub work: u64,
    /// Remember costly results. The constants must not change while this is set.
    pub remembers: bool,
    /// Set when `the(none)` or the like is read as its sort's default.
    pub read_unspecified: bool,
    /// For some comparisons, the pairs of integers that they have met.
    pub watched: FxHashMap<Term, Vec<[Value; 2]>>,
    sorts: sorts::Sorts,
    /// The range of each integer being quantified, outermost first.
    regions: Vec<Region>,
    /// Arguments, and the values that bindings hide.
    stack: Vec<Value>,
    limit: u64,
    height: u32,
    memo: Rows,
    remembered: Vec<Value>,
}

/// Evaluation recurses over terms and through definitions, which needs more than the usual stack.
pub fn with_deep_stack<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    picert_frontend::with_stack(256 << 20, job).expect("the system can start a thread")
}

/// Folds truth values by Kleene's rules: an unknown operand matters only if no other decides.
#[derive(Default)]
struct Kleene {
    unknown: bool,
}

impl Kleene {
    #[inline]
    fn is(&mut self, operand: Outcome<bool>, deciding: bool) -> Outcome<bool> {
        match operand {
            Err(Stop::Unknown) => {
                self.unknown = true;
                Ok(false)
            }
            _ => Ok(operand? == deciding),
        }
    }

    #[inline]
    fn otherwise(self, truth: bool) -> Outcome<bool> {
        if self.unknown { Err(Stop::Unknown) } else { Ok(truth) }
    }
}

impl<'a> Evaluator<'a> {
    /// Every variable starts at its sort's default.
    pub fn new(code: &'a Code, sizes: &Sizes) -> Evaluator<'a> {
        let mut evaluator = Evaluator {
            code,
            store: Store::new(),
            env: vec![Value::ZERO; code.logic.vars().len()],
            work: 0,
            remembers: false,
            read_unspecified: false,
            watched: FxHashMap::default(),
            sorts: sorts::Sorts::new(&code.logic, sizes),
            regions: vec![],
            stack: vec![],
            limit: 0,
            height: 0,
            memo: Rows::default(),
            remembered: vec![],
        };
        for (var, decl) in code.logic.vars().iter().enumerate() {
            let value = evaluator.default(decl.sort);
            evaluator.set(Var(var as u32), value);
        }
        evaluator
    }

    #[inline]
    pub fn of(&self, var: Var) -> Value {
        self.env[self.code.slot(var)]
    }

    #[inline]
    pub fn set(&mut self, var: Var, value: Value) {
        self.env[self.code.slot(var)] = value;
    }

    pub fn of_all(&self, vars: &[Var]) -> Vec<Value> {
        vars.iter().map(|&var| self.of(var)).collect()
    }

    pub fn set_all(&mut self, vars: &[Var], values: &[Value]) {
        for (&var, &value) in vars.iter().zip(values) {
            self.set(var, value);
        }
    }

    /// Binds the variables to the parts of a tuple.
    pub fn unpack(&mut self, vars: &[Var], tuple: Value) {
        for (&var, &value) in vars.iter().zip(self.store.parts(tuple)) {
            self.env[self.code.slot(var)] = value;
        }
    }

    /// Runs one evaluation with fresh fuel. `None` is the third truth value.
    #[inline]
    pub fn attempt<T>(&mut self, evaluation: impl FnOnce(&mut Self) -> Outcome<T>) -> Option<T> {
        self.limit = self.work + FUEL;
        evaluation(self).ok()
    }

    pub fn value(&mut self, term: Term) -> Option<Value> {
        self.attempt(|this| this.eval(term))
    }

    pub fn truth(&mut self, formula: Term) -> Option<bool> {
        self.attempt(|this| this.test(formula))
    }

    #[inline]
    pub fn test(&mut self, formula: Term) -> Outcome<bool> {
        Ok(self.eval(formula)? == Value::TRUE)
    }

    #[inline]
    pub fn eval(&mut self, term: Term) -> Outcome {
        match self.code.exprs[term.index()] {
            Expr::Slot(slot) => Ok(self.env[slot as usize]),
            Expr::Known(value) => Ok(value),
            _ => self.compound(term),
        }
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Outcome<()> {
        self.work += work as u64;
        if self.work > self.limit { Err(Stop::Exhausted) } else { Ok(()) }
    }

    fn compound(&mut self, term: Term) -> Outcome {
        self.spend(1)?;
        let code = self.code;
        Ok(match code.exprs[term.index()] {
            Expr::Not(a) => (!self.test(a)?).into(),
            Expr::Junction(deciding, start, end) => {
                let mut fold = Kleene::default();
                for &operand in &code.operands[start as usize..end as usize] {
                    if fold.is(self.test(operand), deciding)? {
                        return Ok(deciding.into());
                    }
                }
                fold.otherwise(!deciding)?.into()
            }
            Expr::Implies(a, b) => {
                let mut fold = Kleene::default();
                (fold.is(self.test(a), false)? || fold.is(self.test(b), true)? || fold.otherwise(false)?)
                    .into()
            }
            Expr::Eq(a, b) => {
                let [a, b] = self.sides(term, a, b)?;
                self.equal(a, b)?.into()
            }
            Expr::Le(a, b) => {
                let [a, b] = self.sides(term, a, b)?;
                self.at_most(a, b)?.into()
            }
            Expr::Lt(a, b) => {
                let [a, b] = self.sides(term, a, b)?;
                (!self.at_most(b, a)?).into()
            }
            Expr::Arithmetic(op, a, b) => {
                let (a, b) = (self.eval(a)?, self.eval(b)?);
                self.calculate(op, a, b)?
            }
            Expr::Get(map, key) => {
                let (map, key) = (self.eval(map)?, self.eval(key)?);
                self.get(map, key)?
            }
            Expr::Field(record, position) => {
                let record = self.eval(record)?;
                self.store.parts(record)[position as usize]
            }
            Expr::Slot(_) | Expr::Known(_) | Expr::Other => self.uncommon(term)?,
        })
    }

    #[inline]
    fn sides(&mut self, comparison: Term, left: Term, right: Term) -> Outcome<[Value; 2]> {
        let sides = [self.eval(left)?, self.eval(right)?];
        if !self.watched.is_empty() {
            self.watch(comparison, sides);
        }
        Ok(sides)
    }

    #[cold]
    fn watch(&mut self, comparison: Term, sides: [Value; 2]) {
        if let Some(met) = self.watched.get_mut(&comparison)
            && met.len() < 32
            && !met.contains(&sides)
        {
            met.push(sides);
        }
    }

    #[inline(never)]
    fn uncommon(&mut self, term: Term) -> Outcome {
        let logic = &self.code.logic;
        match (logic.op(term), logic.args(term)) {
            (Op::Int(number), _) => Ok(self.store.int(number)),
            (Op::Ite, &[test, yes, no]) => match self.test(test) {
                Err(Stop::Unknown) => {
                    let value = self.eval(yes)?;
                    if value == self.eval(no)? { Ok(value) } else { Err(Stop::Unknown) }
                }
                truth => self.eval(if truth? { yes } else { no }),
            },
            (Op::Forall(_) | Op::Exists(_), _) => {
                let base = self.stack.len();
                for &var in logic.free_vars(term).iter().filter(|&&var| logic.kind(var) != Kind::Constant) {
                    self.stack.push(self.of(var));
                }
                let result = self.recall(Value::at(2 * term.index()), base, |this| this.quantified(term));
                self.stack.truncate(base);
                result
            }
            (Op::Lambda(_), _) => self.lambda(term),
            (_, args) => {
                let base = self.stack.len();
                let pushed =
                    args.iter().try_for_each(|&arg| self.eval(arg).map(|value| self.stack.push(value)));
                let result = pushed.and_then(|()| self.strict(term, base));
                self.stack.truncate(base);
                result
            }
        }
    }

    /// An operator whose arguments are on the stack from `base`.
    fn strict(&mut self, term: Term, base: usize) -> Outcome {
        match (self.code.logic.op(term), &self.stack[base..]) {
            (Op::Neg, &[number]) => self.calculate(Arithmetic::Sub, Value::ZERO, number),
            (Op::Put, &[map, key, value]) => self.put(map, key, value),
            (Op::Make(_) | Op::Some, parts) => Ok(self.store.tuple(parts)),
            (&Op::Call(def), _) => self.call(def, base),
            (_, args) => self.on_list(term, args[0], args[args.len() - 1]),
        }
    }

    fn call(&mut self, def: Def, base: usize) -> Outcome {
        let definition = self.code.logic.definition(def);
        let tag = Value::at(2 * def.index() + 1);
        if let Some(counter) = self.code.counters[def.index()]
            && !self.store.is_exact(self.stack[base + counter])
        {
            self.enumerate_any(&[self.stack[base + counter]])?;
            if definition.result != picert_checker::Sort::INT {
                return Err(Stop::Unknown);
            }
            return Ok(self.store.make(Shape::Opaque, &[&[tag], &self.stack[base..]].concat()));
        }
        self.recall(tag, base, |this| this.applied(&definition.params, base, definition.body))
    }

    /// Evaluates the body with the variables bound to the values on the stack from `base`.
    fn applied(&mut self, vars: &[Var], base: usize, body: Term) -> Outcome {
        let height = self.code.heights[body.index()];
        if self.height + height > MAX_HEIGHT {
            return Err(Stop::Exhausted);
        }
        let exchange = |this: &mut Self| {
            for (offset, &var) in vars.iter().enumerate() {
                std::mem::swap(&mut this.env[this.code.slot(var)], &mut this.stack[base + offset]);
            }
        };
        exchange(self);
        self.height += height;
        let result = self.eval(body);
        self.height -= height;
        exchange(self);
        result
    }

    /// Computes a result that depends only on the tag and the stack from `base`, or recalls it.
    fn recall(&mut self, tag: Value, base: usize, compute: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        if !self.remembers || self.stack[base..].iter().any(|&value| self.store.level(value) > 0) {
            return compute(self);
        }
        self.stack.push(tag);
        self.work += 3;
        if let Some(number) = self.memo.find(&self.stack[base..]) {
            return Ok(self.remembered[number]);
        }
        let start = self.work;
        let result = compute(self)?;
        if self.work - start >= WORTH_REMEMBERING {
            if self.remembered.len() == MAX_REMEMBERED {
                (self.memo, self.remembered) = Default::default();
            }
            if self.memo.intern(&self.stack[base..]).1 {
                self.remembered.push(result);
            }
        }
        Ok(result)
    }

    /// Runs `job` with the variables bound, and restores them.
    pub fn with<T>(&mut self, vars: &[Var], values: &[Value], job: impl FnOnce(&mut Self) -> T) -> T {
        let hidden = self.of_all(vars);
        self.set_all(vars, values);
        let result = job(self);
        self.set_all(vars, &hidden);
        result
    }
}
