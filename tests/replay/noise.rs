//! Rewrites a certificate into one that the kernel accepts too, but the generator would never write.
//!
//! It gains random evidence steps and definitions that nothing uses, and detours through the rule for `exists`.

use fastrand::Rng;
use picert_checker::evidence::{FACTS, check_refutation, tautology};
use picert_checker::*;
use std::collections::HashMap;

/// Small enough for the terms of one step to fit together by chance.
const POOL_PER_SORT: usize = 12;
const LARGEST_TERM: u32 = 40;

/// The certificate with this proof, and with every entry of the logic in its tables.
fn assemble(theorem: &Theorem, logic: &Logic, mut proof: Proof) -> Theorem {
    let statement = theorem.certificate().statement.clone();
    let (built_in, stated) = (Logic::default().mark(), &statement.tables);
    let terms = (built_in.terms + stated.terms.len()..logic.mark().terms).map(|number| Term(number as u32));
    proof.tables.terms =
        terms.map(|term| Node { op: logic.op(term).clone(), args: logic.args(term).to_vec() }).collect();
    proof.tables.sorts = logic.sorts()[built_in.sorts + stated.sorts.len()..].to_vec();
    proof.tables.vars = logic.vars()[stated.vars.len()..].to_vec();
    proof.tables.definitions = logic.definitions()[stated.definitions.len()..].to_vec();
    check(Certificate { statement, proof }).unwrap()
}

/// Derives the first judgement of each kind once more, from `exists x y :: pre`.
pub fn with_detours(theorem: &Theorem) -> Theorem {
    let (mut logic, mut proof) = (theorem.logic().clone(), theorem.certificate().proof.clone());
    let (mut moved, mut seen) = (vec![], vec![]);
    for mut inference in std::mem::take(&mut proof.derivation) {
        inference.premises.iter_mut().for_each(|premise| *premise = moved[*premise as usize]);
        let goal = inference.conclusion;
        proof.derivation.push(inference);
        let kind = std::mem::discriminant(&goal.subject);
        if goal.subject != Subject::Parallel && !seen.contains(&kind) {
            seen.push(kind);
            let mut vars = hidden_in_pre(theorem, goal);
            vars.push(logic.add_var("unused", Sort::INT, Kind::Logical).unwrap());
            let weaker = Judgement { pre: logic.exists(&vars, goal.pre).unwrap(), ..goal };
            for (rule, conclusion) in [(Rule::Exists, weaker), (Rule::Conseq, goal)] {
                let premises = vec![proof.derivation.len() as u32 - 1];
                proof.derivation.push(Inference { rule, conclusion, premises, vars: vec![], terms: vec![] });
            }
        }
        moved.push(proof.derivation.len() as u32 - 1);
    }
    proof.procedures.iter_mut().for_each(|spec| spec.inference = moved[spec.inference as usize]);

    let formulas = theorem.agenda().obligations.iter().map(|obligation| obligation.formula);
    let inferred = 2 + proof.lemmas.len();
    let known: HashMap<Term, Vec<Step>> = formulas.zip(proof.evidence.clone()).skip(inferred).collect();
    proof.evidence.truncate(inferred);
    let agenda = Agenda::new(&mut logic, theorem.model(), theorem.outline(), &proof).unwrap();
    for &Obligation { formula, .. } in &agenda.obligations[inferred..] {
        proof.evidence.push(known.get(&formula).cloned().unwrap_or_else(|| weakening(&mut logic, formula)));
    }
    assemble(theorem, &logic, proof)
}

/// The logical variables that only the precondition mentions.
fn hidden_in_pre(theorem: &Theorem, goal: Judgement) -> Vec<Var> {
    let (logic, outline) = (theorem.logic(), theorem.outline());
    let scope = match goal.subject {
        Subject::System(id) => &outline.systems[&id],
        Subject::Program(id) | Subject::Atomic(id) => &outline.commands[&id],
        Subject::Parallel => unreachable!("it has no rule for `exists`"),
    };
    let is_hidden = |var: &Var| {
        let elsewhere = goal.formulas()[1..].iter().any(|&formula| logic.mentions(formula, *var));
        logic.kind(*var) == Kind::Logical && !scope.contains(var) && !elsewhere
    };
    logic.free_vars(goal.pre).iter().copied().filter(is_hidden).collect()
}

/// Evidence for `p ==> p` or `p ==> exists x :: p`.
fn weakening(logic: &mut Logic, goal: Term) -> Vec<Step> {
    let mut steps = vec![Step::Goal, Step::Connective(goal, 0), Step::Connective(goal, 1)];
    let (premise, conclusion) = (logic.args(goal)[0], logic.args(goal)[1]);
    if premise != conclusion {
        let vars = logic.op(conclusion).binders().to_vec();
        steps.push(Step::Instantiate(conclusion, logic.var_terms(&vars).unwrap()));
    }
    steps.push(Step::Resolve { clause: vec![], hints: (0..steps.len() as u32).collect() });
    steps
}

/// Adds random steps to the last refutation, before its last step.
pub fn with_noise(theorem: &Theorem, seed: u64, attempts: usize) -> Theorem {
    let mut noise = Noise { logic: theorem.logic().clone(), pool: vec![], rng: Rng::with_seed(seed) };
    let mut proof = theorem.certificate().proof.clone();
    let Obligation { origin, formula } = *theorem.agenda().obligations.last().unwrap();
    let (citable, steps) = (theorem.agenda().citable(origin), proof.evidence.last_mut().unwrap());
    let last = steps.pop().unwrap();
    noise.fill_pool();
    for attempt in 0..attempts {
        noise.grow_pool();
        if attempt % 20 == 19 {
            noise.definition().unwrap();
        }
        let Some(step) = noise.step(attempt) else { continue };
        let Some(clause) = noise.clause(&step) else { continue };
        steps.push(step);
        if clause.iter().all(|&literal| !clause.contains(&!literal)) {
            steps.push(Step::Resolve { clause, hints: vec![steps.len() as u32 - 1] });
        }
    }
    steps.push(last);
    check_refutation(&mut noise.logic, citable, formula, steps).unwrap();
    assemble(theorem, &noise.logic, proof)
}

struct Noise {
    logic: Logic,
    /// Small terms of each sort.
    pool: Vec<Vec<Term>>,
    rng: Rng,
}

impl Noise {
    fn fill_pool(&mut self) {
        let sorts: Vec<Sort> = (0..self.logic.sorts().len() as u32).map(Sort).collect();
        for &sort in &sorts {
            let var = self.fresh(sort);
            let empty = [Op::None(sort), Op::Nil(sort)].map(|op| self.logic.term(op, &[]).ok());
            self.pool.push(empty.into_iter().flatten().chain(self.logic.var(var).ok()).collect());
        }
        (0..self.logic.mark().terms as u32).for_each(|number| self.offer(Term(number)));
    }

    fn offer(&mut self, term: Term) {
        let Some(terms) = self.pool.get_mut(self.logic.sort_of(term).index()) else { return };
        if self.logic.size(term) <= LARGEST_TERM {
            if terms.len() == POOL_PER_SORT {
                terms.swap_remove(self.rng.usize(..terms.len()));
            }
            terms.push(term);
        }
    }

    fn fresh(&mut self, sort: Sort) -> Var {
        self.logic.add_var("noise", sort, Kind::Logical).unwrap()
    }

    fn of_sort(&mut self, sort: Sort) -> Option<Term> {
        self.rng.choice(self.pool.get(sort.index())?).copied()
    }

    fn any(&mut self) -> Term {
        let sort = Sort(self.rng.u32(..self.pool.len() as u32));
        self.of_sort(sort).expect("each sort has a variable")
    }

    /// Tries arguments until they are well sorted. They often repeat, which makes that likely.
    fn fitting<T>(
        &mut self,
        count: usize,
        make: impl Fn(&mut Logic, &[Term]) -> Result<T>,
    ) -> Option<(Vec<Term>, T)> {
        (0..400).find_map(|_| {
            let mut args = vec![self.any()];
            while args.len() < count {
                let like = self.logic.sort_of(args[self.rng.usize(..args.len())]);
                args.push(if self.rng.bool() { self.any() } else { self.of_sort(like)? });
            }
            make(&mut self.logic, &args).ok().map(|made| (args, made))
        })
    }

    fn compound(&mut self, op: Op, arity: usize) -> Option<Term> {
        Some(self.fitting(arity, |logic, args| logic.term(op.clone(), args))?.1)
    }

    fn any_compound(&mut self) -> Option<Term> {
        use Op::*;
        #[rustfmt::skip]
        let (op, arity) = self.rng.choice([
            (Not, 1), (Not, 1), (And, 2), (And, 3), (Or, 2), (Or, 3), (Implies, 2), (Eq, 2), (Ite, 3), (Le, 2), (Lt, 2),
            (Add, 2), (Sub, 2), (Mul, 2), (Div, 2), (Mod, 2), (Neg, 1), (Get, 2), (Put, 3), (Field(0), 1), (The, 1), (Some, 1),
            (Cons, 2), (Push, 2), (Head, 1), (Tail, 1), (Len, 1), (Nth, 2), (Contains, 2), (Distinct, 1), (Remove, 2),
        ])?;
        self.compound(op, arity)
    }

    fn grow_pool(&mut self) {
        let magnitude = self.rng.u32(..80);
        let numeral = self.logic.int(self.rng.i128(-(1 << magnitude)..=1 << magnitude)).ok();
        for term in
            [self.any_compound(), numeral.filter(|_| magnitude.is_multiple_of(4))].into_iter().flatten()
        {
            self.offer(term);
        }
    }

    /// A recursive definition stands in the theory's text, so Isabelle has to parse its random base case.
    fn definition(&mut self) -> Result<()> {
        let term = self.any_compound().unwrap_or(Term::TRUE);
        let free = self.logic.free_vars(term).to_vec();
        let mut params: Vec<Var> = free.iter().map(|&var| self.fresh(self.logic.var_sort(var))).collect();
        let (base, position) = (self.logic.rename(term, &free, &params)?, self.rng.usize(..=params.len()));
        params.insert(position, self.fresh(Sort::INT));
        let logic = &mut self.logic;
        let (def, mut args) =
            (logic.declare("noise", &params, logic.sort_of(base))?, logic.var_terms(&params)?);
        let (counter, zero, one) = (args[position], logic.int(0)?, logic.int(1)?);
        args[position] = logic.term(Op::Sub, &[counter, one])?;
        let (test, step) = (logic.term(Op::Le, &[counter, zero])?, logic.term(Op::Call(def), &args)?);
        let body = logic.term(Op::Ite, &[test, base, step])?;
        logic.define(def, body)
    }

    /// Some of the body's logical variables, or else an unused one.
    fn binder(&mut self, body: Term, most: usize) -> Vec<Var> {
        let free = self.logic.free_vars(body).iter().copied();
        let vars: Vec<Var> = free.filter(|&var| self.logic.kind(var) == Kind::Logical).take(most).collect();
        if vars.is_empty() { vec![self.fresh(Sort::INT)] } else { vars }
    }

    fn quantifier(&mut self) -> Option<(Term, Vec<Sort>)> {
        let body = self.of_sort(Sort::BOOL)?;
        let vars = self.binder(body, 2);
        let sorts = vars.iter().map(|&var| self.logic.var_sort(var)).collect();
        let op = if self.rng.bool() { Op::Forall(vars) } else { Op::Exists(vars) };
        let quantifier = self.logic.term(op, &[body]).ok()?;
        self.offer(quantifier);
        Some((quantifier, sorts))
    }

    fn step(&mut self, attempt: usize) -> Option<Step> {
        Some(match attempt % 12 {
            0..=2 => {
                let fact = self.rng.u32(..FACTS.len() as u32);
                let count = FACTS[fact as usize].1.split(' ').count();
                Step::Fact(
                    fact,
                    self.fitting(count, |logic, args| evidence::fact_instance(logic, fact, args))?.0,
                )
            }
            3 => {
                let (op, arity) = self.rng.choice([
                    (Op::And, 3),
                    (Op::Or, 3),
                    (Op::Implies, 2),
                    (Op::Eq, 2),
                    (Op::Ite, 3),
                ])?;
                let args: Vec<Term> = (0..arity).map(|_| self.of_sort(Sort::BOOL)).collect::<Option<_>>()?;
                Step::Connective(self.logic.term(op, &args).ok()?, self.rng.u32(..4))
            }
            4 => {
                let (quantifier, sorts) = self.quantifier()?;
                Step::Instantiate(
                    quantifier,
                    sorts.into_iter().map(|sort| self.of_sort(sort)).collect::<Option<_>>()?,
                )
            }
            5 => {
                let (quantifier, sorts) = self.quantifier()?;
                Step::Skolemize(quantifier, sorts.into_iter().map(|sort| self.fresh(sort)).collect())
            }
            6 => {
                let left = self.any_compound()?;
                let args = self.logic.args(left).to_vec();
                let args: Vec<Term> =
                    args.iter().map(|&arg| self.of_sort(self.logic.sort_of(arg))).collect::<Option<_>>()?;
                let right = self.logic.term(self.logic.op(left).clone(), &args).ok()?;
                Step::Congruence(self.logic.eq(left, right).ok()?)
            }
            7 => self.chain()?,
            8 => self.farkas()?,
            9 => {
                let body = self.any();
                let var = self.binder(body, 1)[0];
                let (map, key) = (
                    self.logic.term(Op::Lambda(var), &[body]).ok()?,
                    self.of_sort(self.logic.var_sort(var))?,
                );
                self.offer(map);
                Step::Unfold(self.logic.term(Op::Get, &[map, key]).ok()?)
            }
            _ => self.by_sort()?,
        })
    }

    /// The step that suits a random term's sort.
    fn by_sort(&mut self) -> Option<Step> {
        let term = self.any();
        let sort = self.logic.sort_of(term);
        Some(match self.logic.sort_decl(sort).clone() {
            SortDecl::Map(key, _) => {
                let other = self.of_sort(sort)?;
                Step::Extensionality(self.logic.eq(term, other).ok()?, self.fresh(key))
            }
            SortDecl::Enum(_, variants) if self.rng.bool() => {
                let mut variant =
                    || self.logic.term(Op::Variant(sort, self.rng.u32(..variants.len() as u32)), &[]).ok();
                let (left, right) = (variant()?, variant()?);
                Step::Variants(self.logic.eq(left, right).ok()?)
            }
            SortDecl::Record(_, fields) if self.rng.bool() => {
                let values: Vec<Term> =
                    fields.iter().map(|field| self.of_sort(field.1)).collect::<Option<_>>()?;
                let record = self.logic.term(Op::Make(sort), &values).ok()?;
                Step::Unfold(self.logic.term(Op::Field(self.rng.u32(..fields.len() as u32)), &[record]).ok()?)
            }
            _ => Step::Cases(term),
        })
    }

    fn chain(&mut self) -> Option<Step> {
        let start = self.any();
        let (mut reached, mut links) = (start, vec![]);
        for _ in 0..self.rng.usize(..4) {
            let next = self.of_sort(self.logic.sort_of(start))?;
            let (left, right) = if self.rng.bool() { (reached, next) } else { (next, reached) };
            links.push(self.logic.eq(left, right).ok()?);
            reached = next;
        }
        Some(Step::Chain(self.logic.eq(start, reached).ok()?, links))
    }

    /// `d < (a - b) * c`, `e <= d` and `-(c * b) + c * a == e` contradict each other.
    fn farkas(&mut self) -> Option<Step> {
        let [a, b, c, d, e] = [(); 5].map(|()| self.of_sort(Sort::INT).expect("there are integers"));
        let mut make = |op, args: &[Term]| self.logic.term(op, args).ok();
        let (difference, cb, ca) =
            (make(Op::Sub, &[a, b])?, make(Op::Mul, &[c, b])?, make(Op::Mul, &[c, a])?);
        let (product, negated) = (make(Op::Mul, &[difference, c])?, make(Op::Neg, &[cb])?);
        let expanded = make(Op::Add, &[negated, ca])?;
        let atoms = [
            make(Op::Le, &[product, d])?,
            make(Op::Lt, &[d, e])?,
            make(Op::Eq, &[e, expanded])?,
            make(Op::Eq, &[a, b])?,
        ];
        let [low, high, same, idle] = atoms.map(|atom| self.logic.literal(atom));
        let factor = self.rng.i64(1..1000);
        let rows = [(low, factor), (!idle, 0), (high, factor), (!same, -factor)];
        Some(Step::Farkas(rows.into_iter().map(|(literal, factor)| (literal, factor.into())).collect()))
    }

    /// The step's clause, if the kernel takes the step.
    fn clause(&mut self, step: &Step) -> Option<Vec<Literal>> {
        match step {
            Step::Farkas(rows) => Some(rows.iter().map(|row| row.0).collect()),
            _ => tautology(&mut self.logic, step).ok()?,
        }
    }
}
