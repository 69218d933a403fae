//! Candidates for the witness that the assumptions and `init` can hold together.

use crate::eval::{Code, Evaluator, Shape, Sizes, Value, with_deep_stack};
use crate::sizes::{declared_types, growing_sizes};
use crate::solve::{Fit, Problem, Variety, inlined};
use num_bigint::BigInt;
use picert_checker::{Domain, Kind, Logic, Op, Result, Sort, SortDecl, Term, Var, Witness};
use picert_frontend::Elaborated;
use std::collections::BTreeMap;

const WORK_PER_SIZE: u64 = 4_000_000;
const MAX_CANDIDATES: usize = 3;
const MAX_ELEMENTS: usize = 8;

/// A few witnesses, best first, under which no assumption and no part of `init` is false. They
/// keep what the model's `witness` block gives, and give the integer variables in `pinned` those
/// values. Only a proof can tell whether one is right.
pub fn witnesses(elaborated: &mut Elaborated, pinned: &BTreeMap<Var, BigInt>) -> Vec<Witness> {
    // An error is a limit on terms, and then there is no candidate.
    with_deep_stack(|| candidates(elaborated, pinned).unwrap_or_default())
}

/// The sizes of the `witness` block's types.
pub(crate) fn given_sizes(elaborated: &Elaborated) -> Option<Sizes> {
    let domains = elaborated.source.witness.as_ref()?.domains.iter();
    Some(domains.map(|domain| (elaborated.logic.var_sort(domain.any), domain.elements.len())).collect())
}

/// The variables of this kind to which the `witness` block gives values.
pub(crate) fn given_values(elaborated: &Elaborated, kind: Kind) -> Vec<(Var, Term)> {
    let Some(given) = &elaborated.source.witness else { return vec![] };
    let terms = if kind == Kind::Constant { &given.constants } else { &given.state };
    let pairs = elaborated.logic.vars_of_kind(kind).into_iter().zip(terms);
    pairs.filter_map(|(var, term)| Some((var, (*term)?))).collect()
}

/// Gives the `witness` block's elements their values, wrapping round in a smaller type.
pub(crate) fn bind_elements(elaborated: &Elaborated, eval: &mut Evaluator) {
    for domain in elaborated.source.witness.iter().flat_map(|given| &given.domains) {
        let count = eval.count(elaborated.logic.var_sort(domain.any)).unwrap_or(1);
        for (position, &element) in domain.elements.iter().enumerate() {
            eval.set(element, Value::at(position % count));
        }
    }
}

fn candidates(elaborated: &mut Elaborated, pinned: &BTreeMap<Var, BigInt>) -> Result<Vec<Witness>> {
    let [constants, state] = [Kind::Constant, Kind::State].map(|kind| elaborated.logic.vars_of_kind(kind));
    let mut given = BTreeMap::new();
    for (&var, number) in pinned.iter().filter(|pin| constants.contains(pin.0) || state.contains(pin.0)) {
        if elaborated.logic.var_sort(var) == Sort::INT {
            given.insert(var, elaborated.logic.int(number.clone())?);
        }
    }
    given.extend([Kind::Constant, Kind::State].into_iter().flat_map(|kind| given_values(elaborated, kind)));

    let mut logic = elaborated.logic.clone();
    let mut formulas = elaborated.model.assumptions.clone();
    for (&var, &value) in given.iter().filter(|entry| state.contains(entry.0)) {
        let var = logic.var(var)?;
        formulas.push(logic.eq(var, value)?);
    }
    formulas.push(elaborated.model.init);
    let (fixed, open): (Vec<Var>, Vec<Var>) = constants.iter().partition(|var| given.contains_key(var));
    let assumptions = Problem::new(&mut logic, &elaborated.model.assumptions, &open)?;
    let init = Problem::new(&mut logic, &formulas, &state)?;
    let both = Problem::new(&mut logic, &formulas, &[open, state.clone()].concat())?;
    let (code, everything) = (Code::new(logic), [&constants[..], &state].concat());

    let mut found = vec![];
    for sizes in growing_sizes(&code.logic, &given_sizes(elaborated).unwrap_or_default(), MAX_ELEMENTS) {
        let mut eval = Evaluator::new(&code, &sizes);
        bind_elements(elaborated, &mut eval);
        for &var in &fixed {
            if let Some(value) = eval.value(given[&var]) {
                eval.set(var, value);
            }
        }
        let staged =
            assumptions.solve(&mut eval, WORK_PER_SIZE).and_then(|_| init.solve(&mut eval, WORK_PER_SIZE));
        let Some(fit) = staged.or_else(|| both.solve(&mut eval, WORK_PER_SIZE)) else { continue };
        let mut solutions = vec![eval.of_all(&everything)];
        // The prover may find another solution easier.
        let variety = Variety {
            most: MAX_CANDIDATES,
            work: WORK_PER_SIZE / 16,
            idle: &[],
            landmarks: &Default::default(),
        };
        if fit == Fit::Satisfied {
            solutions.extend(
                init.solutions(&mut eval, &variety)
                    .into_iter()
                    .skip(1)
                    .map(|values| [eval.of_all(&constants), values].concat()),
            );
        }
        let domains = match &elaborated.source.witness {
            Some(given) => given.domains.clone(),
            None => fresh_domains(&mut elaborated.logic, &sizes)?,
        };
        for solution in solutions.iter().take(MAX_CANDIDATES) {
            eval.set_all(&everything, solution);
            let mut writer = Writer { logic: &mut elaborated.logic, eval: &mut eval, domains: &domains };
            let mut terms = |vars: &[Var]| -> Result<Vec<Term>> {
                vars.iter()
                    .map(|var| given.get(var).map_or_else(|| writer.variable(*var), |&term| Ok(term)))
                    .collect()
            };
            let (constants, state) = (terms(&constants)?, terms(&state)?);
            found.push((fit, Witness { domains: domains.clone(), constants, state }));
        }
        if fit == Fit::Satisfied || found.len() >= MAX_CANDIDATES {
            break;
        }
    }
    found.sort_by_key(|candidate| candidate.0);
    Ok(found.into_iter().map(|candidate| candidate.1).collect())
}

fn fresh_domains(logic: &mut Logic, sizes: &Sizes) -> Result<Vec<Domain>> {
    let types: Vec<Sort> = declared_types(logic).iter().map(|declared| declared.0).collect();
    let domain = |sort: Sort| {
        let element = |number| logic.add_var(&format!("element{number}"), sort, Kind::Logical);
        let elements = (1..=sizes[&sort]).map(element).collect::<Result<_>>()?;
        Ok(Domain { elements, any: logic.add_var("any", sort, Kind::Logical)? })
    };
    types.into_iter().map(domain).collect()
}

/// Writes values as terms of the model's own `Logic`, of which the evaluator has a grown copy.
struct Writer<'w, 'a> {
    logic: &'w mut Logic,
    eval: &'w mut Evaluator<'a>,
    domains: &'w [Domain],
}

impl Writer<'_, '_> {
    fn variable(&mut self, var: Var) -> Result<Term> {
        self.value(self.eval.code.logic.var_sort(var), self.eval.of(var))
    }

    /// The copy's sort in the model's `Logic`.
    fn sort(&mut self, sort: Sort) -> Result<Sort> {
        let decl = match *self.eval.code.logic.sort_decl(sort) {
            SortDecl::Option(content) => SortDecl::Option(self.sort(content)?),
            SortDecl::Map(key, cell) => SortDecl::Map(self.sort(key)?, self.sort(cell)?),
            _ => return Ok(sort),
        };
        self.logic.sort(decl)
    }

    fn value(&mut self, sort: Sort, value: Value) -> Result<Term> {
        let own = self.sort(sort)?;
        match *self.eval.code.logic.sort_decl(sort) {
            SortDecl::Bool => self.logic.term(Op::Bool(value == Value::TRUE), &[]),
            SortDecl::Int => self.logic.int(self.eval.store.big(value)),
            SortDecl::Declared(_) => {
                let domain = self.domains.iter().find(|domain| self.logic.var_sort(domain.any) == sort);
                self.logic.var(domain.expect("each declared type has a domain").elements[value.index()])
            }
            SortDecl::Enum(..) => self.logic.term(Op::Variant(own, value.index() as u32), &[]),
            SortDecl::Record(_, ref fields) => {
                let parts = fields.iter().zip(self.eval.store.parts(value).to_vec());
                let parts =
                    parts.map(|(field, part)| self.value(field.1, part)).collect::<Result<Vec<_>>>()?;
                self.logic.term(Op::Make(own), &parts)
            }
            SortDecl::Option(_) if value == Value::EMPTY => self.logic.term(Op::None(own), &[]),
            SortDecl::Option(content) => {
                let content = self.value(content, self.eval.store.parts(value)[0])?;
                self.logic.term(Op::Some, &[content])
            }
            SortDecl::List(element) => {
                let (items, nil) =
                    (self.eval.store.parts(value).to_vec(), self.logic.term(Op::Nil(own), &[])?);
                items.into_iter().try_rfold(nil, |rest, item| {
                    let item = self.value(element, item)?;
                    self.logic.term(Op::Cons, &[item, rest])
                })
            }
            SortDecl::Map(key_sort, cell_sort) => self.map(key_sort, cell_sort, value),
        }
    }

    fn map(&mut self, key_sort: Sort, cell_sort: Sort, map: Value) -> Result<Term> {
        // The default of a table, or the first cell of a tuple.
        let base = self.eval.store.parts(map)[0];
        let mut term = if self.eval.store.shape(base) == Shape::Function {
            let lambda = self.eval.lambda_of(base);
            let captured = self.eval.store.parts(base)[1..].to_vec();
            let mut scope = vec![];
            for (&var, value) in self.eval.code.logic.free_vars(lambda).iter().zip(captured) {
                scope.push((var, self.value(self.eval.code.logic.var_sort(var), value)?));
            }
            self.copy(lambda, &scope)?
        } else {
            let (own, cell) = (self.sort(key_sort)?, self.value(cell_sort, base)?);
            let key = self.logic.add_var("key", own, Kind::Logical)?;
            self.logic.term(Op::Lambda(key), &[cell])?
        };
        for (key, cell) in self.eval.entries(map).into_iter().filter(|entry| entry.1 != base) {
            let args = [term, self.value(key_sort, key)?, self.value(cell_sort, cell)?];
            term = self.logic.term(Op::Put, &args)?;
        }
        Ok(term)
    }

    /// A term of the copy, with its free variables replaced. Calls are unfolded where possible,
    /// as the value of a constant may not have any.
    fn copy(&mut self, term: Term, scope: &[(Var, Term)]) -> Result<Term> {
        let source = &self.eval.code.logic;
        let (mut op, mut scope) = (source.op(term).clone(), scope.to_vec());
        let binders = match &mut op {
            Op::Var(var) => {
                return Ok(scope.iter().rfind(|entry| entry.0 == *var).expect("it was captured").1);
            }
            Op::Forall(vars) | Op::Exists(vars) => vars.as_mut_slice(),
            Op::Lambda(var) => std::slice::from_mut(var),
            _ => &mut [],
        };
        for var in binders {
            let fresh =
                self.logic.add_var(&source.vars()[var.index()].name, source.var_sort(*var), Kind::Logical)?;
            scope.push((std::mem::replace(var, fresh), self.logic.var(fresh)?));
        }
        let args = source.args(term).iter().map(|&arg| self.copy(arg, &scope)).collect::<Result<Vec<_>>>()?;
        let copy = self.logic.term(op, &args)?;
        Ok(inlined(self.logic, copy).unwrap_or(copy))
    }
}
