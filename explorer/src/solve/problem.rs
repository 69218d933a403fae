//! Prepares formulas for the search for values: small clauses, few unknowns, and a way to mend
//! each universal clause at all its instances at once.

use crate::eval::counter;
use picert_checker::{Kind, Logic, Op, Result, Sort, SortDecl, Term, Var};
use rustc_hash::FxHashMap;

/// Bounds the unfolding and splitting of one problem.
const MAX_STEPS: usize = 20_000;

pub struct Clause {
    pub formula: Term,
    /// Assignments that are likely to make it true.
    pub mends: Vec<(Var, Term)>,
}

/// Formulas to be made true by values of some of their variables.
pub struct Problem {
    /// The variables asked for.
    pub outputs: Vec<Var>,
    pub(super) formulas: Vec<Term>,
    /// The outputs that no equation fixes, and the witnesses of existential quantifiers.
    pub unknowns: Vec<Var>,
    /// Variables that an equation fixes. Each may depend on those after it.
    pub(super) derived: Vec<(Var, Term)>,
    pub(super) clauses: Vec<Clause>,
    /// The conjunction of the clauses.
    pub(super) remainder: Term,
    /// The clauses that each unknown may affect.
    pub(super) affected: FxHashMap<Var, Vec<usize>>,
}

/// The body of a call, unless the definition is recursive.
pub fn inlined(logic: &mut Logic, term: Term) -> Option<Term> {
    match *logic.op(term) {
        Op::Call(def) if counter(logic, def).is_none() => logic.unfold(term).ok(),
        _ => None,
    }
}

/// A constant may also hide in a definition.
pub(super) fn may_read(logic: &Logic, formula: Term, var: Var) -> bool {
    let calls = || logic.subterms(formula).into_iter().any(|term| matches!(logic.op(term), Op::Call(_)));
    logic.mentions(formula, var) || logic.kind(var) == Kind::Constant && calls()
}

impl Problem {
    pub fn new(logic: &mut Logic, formulas: &[Term], outputs: &[Var]) -> Result<Problem> {
        let mut builder = Builder { logic, unknowns: outputs.to_vec(), steps: 0, parts: vec![] };
        for &formula in formulas {
            let opened = builder.open(formula, true)?;
            builder.split(opened, true, &Context::default())?;
        }
        let derived = builder.eliminate();
        let mut clauses = vec![];
        for (context, literal) in std::mem::take(&mut builder.parts) {
            clauses.push(builder.clause(&context, literal)?);
        }
        let Builder { logic, unknowns, .. } = builder;
        let affected = unknowns.iter().map(|&var| {
            let reads = |&at: &usize| may_read(logic, clauses[at].formula, var);
            (var, (0..clauses.len()).filter(reads).collect())
        });
        let affected = affected.collect();
        let remainder = logic.and(&clauses.iter().map(|clause| clause.formula).collect::<Vec<Term>>())?;
        Ok(Problem {
            outputs: outputs.to_vec(),
            formulas: formulas.to_vec(),
            unknowns,
            derived,
            clauses,
            remainder,
            affected,
        })
    }
}

/// What surrounds a literal: `forall bound :: guards ==> literal`.
#[derive(Clone, Default)]
struct Context {
    bound: Vec<Var>,
    guards: Vec<Term>,
}

impl Context {
    fn guarded(&self, guard: Term) -> Context {
        Context { bound: self.bound.clone(), guards: [&self.guards, &[guard][..]].concat() }
    }
}

struct Builder<'a> {
    logic: &'a mut Logic,
    unknowns: Vec<Var>,
    steps: usize,
    parts: Vec<(Context, Term)>,
}

impl Builder<'_> {
    fn has_steps_left(&mut self) -> bool {
        self.steps += 1;
        self.steps < MAX_STEPS
    }

    /// Turns the existential quantifiers that no other quantifier encloses into unknowns.
    fn open(&mut self, term: Term, positive: bool) -> Result<Term> {
        let (op, mut args) = (self.logic.op(term).clone(), self.logic.args(term).to_vec());
        match &op {
            _ if !self.has_steps_left() => return Ok(term),
            Op::Not | Op::And | Op::Or | Op::Implies => {
                for (at, arg) in args.iter_mut().enumerate() {
                    let flips = op == Op::Not || op == Op::Implies && at == 0;
                    *arg = self.open(*arg, positive != flips)?;
                }
                return self.logic.term(op, &args);
            }
            Op::Exists(_) if positive => {}
            Op::Forall(_) if !positive => {}
            _ => return inlined(self.logic, term).map_or(Ok(term), |body| self.open(body, positive)),
        }
        let mut fresh = vec![];
        for var in op.binders() {
            let decl = self.logic.vars()[var.index()].clone();
            fresh.push(self.logic.add_var(&decl.name, decl.sort, Kind::Logical)?);
        }
        self.unknowns.extend(&fresh);
        let body = self.logic.rename(args[0], op.binders(), &fresh)?;
        self.open(body, positive)
    }

    fn split(&mut self, term: Term, positive: bool, context: &Context) -> Result<()> {
        let (op, args) = (self.logic.op(term).clone(), self.logic.args(term).to_vec());
        let clashes = |var: &Var| {
            context.bound.contains(var)
                || context.guards.iter().any(|&guard| self.logic.mentions(guard, *var))
        };
        if !op.binders().iter().any(clashes) && self.has_steps_left() {
            match (&op, positive) {
                (Op::Not, _) => return self.split(args[0], !positive, context),
                (Op::And, true) | (Op::Or, false) => {
                    return args.iter().try_for_each(|&arg| self.split(arg, positive, context));
                }
                (Op::Implies, true) => return self.split(args[1], true, &context.guarded(args[0])),
                (Op::Implies, false) => {
                    self.split(args[0], true, context)?;
                    return self.split(args[1], false, context);
                }
                (Op::Ite, _) => {
                    let otherwise = self.logic.not(args[0])?;
                    self.split(args[1], positive, &context.guarded(args[0]))?;
                    return self.split(args[2], positive, &context.guarded(otherwise));
                }
                (Op::Forall(vars), true) | (Op::Exists(vars), false) => {
                    let bound = [&context.bound[..], vars].concat();
                    return self.split(args[0], positive, &Context { bound, guards: context.guards.clone() });
                }
                _ => {
                    if let Some(body) = inlined(self.logic, term) {
                        return self.split(body, positive, context);
                    }
                }
            }
        }
        let literal = if positive { term } else { self.logic.not(term)? };
        self.parts.push((context.clone(), literal));
        Ok(())
    }

    /// Substitutes away each unknown that an unconditional equation fixes.
    fn eliminate(&mut self) -> Vec<(Var, Term)> {
        let mut derived = vec![];
        for at in 0..self.parts.len() {
            let Some(binding) = self.fixed_by(at) else { continue };
            let mut parts = self.parts.clone();
            let substituted = parts
                .iter_mut()
                .flat_map(|(context, literal)| context.guards.iter_mut().chain([literal]))
                .try_for_each(|term| self.logic.substitute(*term, &[binding]).map(|new| *term = new));
            if substituted.is_ok() {
                parts[at].1 = Term::TRUE;
                self.parts = parts;
                self.unknowns.retain(|&var| var != binding.0);
                derived.push(binding);
            }
        }
        self.parts.retain(|part| part.1 != Term::TRUE);
        derived
    }

    fn fixed_by(&self, part: usize) -> Option<(Var, Term)> {
        let (logic, (context, literal)) = (&*self.logic, &self.parts[part]);
        let (Op::Eq, &[a, b]) = (logic.op(*literal), logic.args(*literal)) else { return None };
        let is_bound = |var: &Var| self.parts.iter().any(|part| part.0.bound.contains(var));
        [(a, b), (b, a)].into_iter().find_map(|(side, value)| {
            let Op::Var(var) = *logic.op(side) else { return None };
            let fixes = context.guards.is_empty()
                && self.unknowns.contains(&var)
                && logic.kind(var) != Kind::Constant
                && !logic.mentions(value, var)
                && !logic.free_vars(*literal).iter().any(is_bound);
            fixes.then_some((var, value))
        })
    }

    fn clause(&mut self, context: &Context, literal: Term) -> Result<Clause> {
        let guard = self.logic.and(&context.guards)?;
        let body = if guard == Term::TRUE { literal } else { self.logic.implies(guard, literal)? };
        let bound: Vec<Var> =
            context.bound.iter().copied().filter(|&var| self.logic.mentions(body, var)).collect();
        let mut mends = vec![];
        if !bound.is_empty() {
            for (place, value) in self.wishes(literal, true)? {
                // Everywhere, if that does no harm, since it gives simpler maps.
                let kept = self.logic.term(Op::Ite, &[body, place, value])?;
                let guarded = self.logic.term(Op::Ite, &[guard, value, place])?;
                for new in [value, guarded, kept] {
                    let mend = self.assignment(place, new, &bound)?;
                    mends.extend(mend.filter(|mend| !mends.contains(mend)));
                }
            }
            for var in self.logic.free_vars(body).to_vec() {
                mends.extend(self.patterns(var)?.into_iter().map(|pattern| (var, pattern)));
            }
        }
        Ok(Clause { formula: self.logic.forall(&bound, body)?, mends })
    }

    /// For an unknown map over the integers, values that no finite table has: rising, falling, alternating.
    fn patterns(&mut self, var: Var) -> Result<Vec<Term>> {
        let logic = &mut *self.logic;
        let SortDecl::Map(Sort::INT, cell @ (Sort::INT | Sort::BOOL)) = *logic.sort_decl(logic.var_sort(var))
        else {
            return Ok(vec![]);
        };
        if !self.unknowns.contains(&var) {
            return Ok(vec![]);
        }
        let bound = logic.add_var("key", Sort::INT, Kind::Logical)?;
        let (key, zero, two) = (logic.var(bound)?, logic.int(0)?, logic.int(2)?);
        let parity = logic.term(Op::Mod, &[key, two])?;
        let bodies = if cell == Sort::INT {
            vec![key, logic.term(Op::Neg, &[key])?]
        } else {
            vec![logic.eq(parity, zero)?]
        };
        bodies.into_iter().map(|body| logic.term(Op::Lambda(bound), &[body])).collect()
    }

    /// Pairs of terms such that making the first equal to the second gives this truth value.
    fn wishes(&mut self, formula: Term, truth: bool) -> Result<Vec<(Term, Term)>> {
        let (op, args) = (self.logic.op(formula).clone(), self.logic.args(formula).to_vec());
        let mut shifted = |term, by: i32| {
            let by = self.logic.int(by)?;
            self.logic.term(Op::Add, &[term, by])
        };
        Ok(match (op, truth, args.as_slice()) {
            (Op::Not, _, &[a]) => self.wishes(a, !truth)?,
            (Op::And | Op::Or, _, _) => {
                args.iter().take(4).map(|&arg| self.wishes(arg, truth)).collect::<Result<Vec<_>>>()?.concat()
            }
            (Op::Eq | Op::Le, true, &[a, b]) | (Op::Lt, false, &[a, b]) => vec![(a, b), (b, a)],
            (Op::Lt, true, &[a, b]) | (Op::Le, false, &[b, a]) => {
                vec![(a, shifted(b, -1)?), (b, shifted(a, 1)?)]
            }
            (Op::Eq, false, &[a, b]) => [self.others(a, b)?, self.others(b, a)?].concat(),
            _ => vec![(formula, if truth { Term::TRUE } else { Term::FALSE })],
        })
    }

    /// Wishes for `place` that are likely to differ from `avoided`.
    fn others(&mut self, place: Term, avoided: Term) -> Result<Vec<(Term, Term)>> {
        let sort = self.logic.sort_of(place);
        let values = match self.logic.sort_decl(sort).clone() {
            SortDecl::Bool => vec![self.logic.not(avoided)?],
            SortDecl::Int => {
                let one = self.logic.int(1)?;
                let mut values = vec![self.logic.term(Op::Add, &[avoided, one])?];
                // A cell that holds its own key differs from all other cells.
                let key = self.logic.args(place).get(1).filter(|_| *self.logic.op(place) == Op::Get);
                values.extend(key.filter(|&&key| self.logic.sort_of(key) == Sort::INT));
                values
            }
            SortDecl::Enum(_, variants) => (0..variants.len().min(4) as u32)
                .map(|position| self.logic.term(Op::Variant(sort, position), &[]))
                .collect::<Result<_>>()?,
            SortDecl::Option(_) => vec![self.logic.term(Op::None(sort), &[])?],
            _ => vec![],
        };
        Ok(values.into_iter().map(|value| (place, value)).collect())
    }

    /// The unknown at the root of `place`, and its value once `place` has become `new` for all
    /// values of the variables `bound`.
    fn assignment(&mut self, place: Term, new: Term, bound: &[Var]) -> Result<Option<(Var, Term)>> {
        let (op, args) = (self.logic.op(place).clone(), self.logic.args(place).to_vec());
        let whole = match op {
            Op::Var(var) => {
                let closed = !bound.iter().any(|&bound| self.logic.mentions(new, bound));
                return Ok((closed && self.unknowns.contains(&var)).then_some((var, new)));
            }
            Op::Get => match *self.logic.op(args[1]) {
                Op::Var(key) if bound.contains(&key) && !self.logic.mentions(args[0], key) => {
                    self.logic.term(Op::Lambda(key), &[new])?
                }
                _ => self.logic.term(Op::Put, &[args[0], args[1], new])?,
            },
            Op::Field(changed) => {
                let sort = self.logic.sort_of(args[0]);
                let SortDecl::Record(_, fields) = self.logic.sort_decl(sort) else { return Ok(None) };
                let parts = (0..fields.len() as u32)
                    .map(|at| if at == changed { Ok(new) } else { self.logic.term(Op::Field(at), &args) })
                    .collect::<Result<Vec<_>>>()?;
                self.logic.term(Op::Make(sort), &parts)?
            }
            _ => {
                return inlined(self.logic, place).map_or(Ok(None), |body| self.assignment(body, new, bound));
            }
        };
        self.assignment(args[0], whole, bound)
    }
}
