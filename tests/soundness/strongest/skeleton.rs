//! The most general derivation: each rule concludes unknown predicates of its own, and `Conseq`
//! fits that to whatever the next rule needs.

use picert_checker::*;

struct Skeleton<'a> {
    logic: &'a mut Logic,
    model: &'a Model,
    outline: &'a Outline,
    proof: Proof,
    /// The one state variable, and its primed copy.
    state: [Var; 2],
    specifications: Vec<Judgement>,
    /// The variables that enclosing rules have introduced.
    ghosts: Vec<Var>,
}

pub fn derive(logic: &mut Logic, model: &Model, outline: &Outline) -> Proof {
    let state = [Kind::State, Kind::Next].map(|kind| logic.vars_of_kind(kind)[0]);
    let (proof, specifications, ghosts) = Default::default();
    let mut at = Skeleton { logic, model, outline, proof, state, specifications, ghosts };
    at.specifications = model.procedures.iter().map(|p| at.unknown(Subject::Program(p.body))).collect();
    for specification in at.specifications.clone() {
        let inference = at.fit(specification);
        at.proof.procedures.push(ProcedureSpec { ghosts: vec![], inference });
    }
    let claimed = rules::claimed(at.logic, model).unwrap();
    let Judgement { guar, post, .. } = at.unknown(Subject::Parallel);
    let parts = model.components.iter().map(|c| at.unknown(Subject::System(c.system))).collect();
    let indices = model.components.iter().filter_map(|c| c.index).map(|_| at.fresh()).collect();
    let whole = at.infer(Rule::ParEvtSys, Judgement { guar, post, ..claimed }, parts, indices);
    at.push(Rule::Invariant, claimed, vec![whole], vec![]);
    at.proof
}

impl Skeleton<'_> {
    fn fresh(&mut self) -> Var {
        self.logic.add_var("fresh", Sort::INT, Kind::Logical).unwrap()
    }

    fn and(&mut self, formulas: &[Term]) -> Term {
        self.logic.and(formulas).unwrap()
    }

    fn op(&mut self, op: Op, args: &[Term]) -> Term {
        self.logic.term(op, args).unwrap()
    }

    fn equal(&mut self, var: Var, value: Term) -> Term {
        let var = self.op(Op::Var(var), &[]);
        self.op(Op::Eq, &[var, value])
    }

    /// A judgement of new predicates, over the state and all that is bound around the subject.
    fn unknown(&mut self, subject: Subject) -> Judgement {
        let (scope, throws) = match subject {
            Subject::Parallel => (&[][..], false),
            Subject::System(id) => (&self.outline.systems[&id][..], false),
            Subject::Program(id) | Subject::Atomic(id) => {
                (&self.outline.commands[&id][..], self.model.language == Language::CSimpl)
            }
        };
        let [pre, rely, guar, post, abrupt] = [1, 2, 2, 1, 1].map(|states| {
            let vars = [&self.state[..states], scope, &self.ghosts].concat();
            let params: Vec<Var> = vars.iter().map(|_| self.fresh()).collect();
            let (def, args) =
                (self.logic.declare("unknown", &params, Sort::BOOL), self.logic.var_terms(&vars));
            self.op(Op::Call(def.unwrap()), &args.unwrap())
        });
        let [rely, guar] = if matches!(subject, Subject::Atomic(_)) { [Term::TRUE; 2] } else { [rely, guar] };
        Judgement { subject, pre, rely, guar, post, abrupt: if throws { abrupt } else { Term::FALSE } }
    }

    fn push(&mut self, rule: Rule, conclusion: Judgement, premises: Vec<u32>, vars: Vec<Var>) -> u32 {
        self.proof.derivation.push(Inference { rule, conclusion, premises, vars, terms: vec![] });
        self.proof.derivation.len() as u32 - 1
    }

    fn infer(&mut self, rule: Rule, conclusion: Judgement, premises: Vec<Judgement>, vars: Vec<Var>) -> u32 {
        let outer = self.ghosts.len();
        self.ghosts.extend(vars.iter().filter(|_| rule != Rule::ParEvtSys));
        let premises = premises.into_iter().map(|premise| self.fit(premise)).collect();
        self.ghosts.truncate(outer);
        self.push(rule, conclusion, premises, vars)
    }

    fn fit(&mut self, needed: Judgement) -> u32 {
        let goal = self.unknown(needed.subject);
        let premise = match needed.subject {
            Subject::System(id) => self.system(id, goal),
            Subject::Program(id) => self.command(id, goal, Subject::Program),
            Subject::Atomic(id) => self.command(id, goal, Subject::Atomic),
            Subject::Parallel => unreachable!("the whole system is no premise of these rules"),
        };
        self.push(Rule::Conseq, needed, vec![premise], vec![])
    }

    fn knowing(&mut self, goal: Judgement, subject: Subject, known: Term) -> Judgement {
        Judgement { subject, pre: self.and(&[goal.pre, known]), ..goal }
    }

    fn sequence(&mut self, goal: Judgement, first: Subject, second: Subject) -> u32 {
        let mid = self.unknown(goal.subject).post;
        let parts = [
            Judgement { subject: first, post: mid, ..goal },
            Judgement { subject: second, pre: mid, ..goal },
        ];
        self.infer(Rule::Seq, goal, parts.into(), vec![])
    }

    fn iterate(&mut self, rule: Rule, goal: Judgement, test: Term, body: Subject) -> u32 {
        let premise = Judgement { post: goal.pre, ..self.knowing(goal, body, test) };
        self.infer(rule, goal, vec![premise], vec![])
    }

    fn in_one_step(&mut self, rule: Rule, goal: Judgement, test: Term, body: CommandId, post: Term) -> u32 {
        let before = self.fresh();
        let (value, x) = (self.op(Op::Var(before), &[]), self.state[0]);
        let (starts_there, allowed) =
            (self.equal(x, value), self.logic.rename(goal.guar, &self.state, &[before, x]).unwrap());
        let premise = Judgement {
            subject: Subject::Atomic(body),
            pre: self.and(&[goal.pre, test, starts_there]),
            rely: Term::TRUE,
            guar: Term::TRUE,
            post: self.and(&[post, allowed]),
            abrupt: if goal.abrupt == Term::FALSE { Term::FALSE } else { self.and(&[goal.abrupt, allowed]) },
        };
        self.infer(rule, goal, vec![premise], vec![before])
    }

    fn system(&mut self, id: SystemId, mut goal: Judgement) -> u32 {
        let about = move |subject| Judgement { subject, ..goal };
        let (rule, premises) = match self.model.systems[id.index()] {
            System::Event(event) => {
                let Event { atomic, guard, post, body, .. } = self.model.events[event.index()];
                let post = self.and(&[goal.post, post]);
                if atomic {
                    return self.in_one_step(Rule::AtomEvt, goal, guard, body, post);
                }
                (
                    Rule::BasicEvt,
                    vec![Judgement { post, ..self.knowing(goal, Subject::Program(body), guard) }],
                )
            }
            System::Triggered(body) => (Rule::TrgEvt, vec![about(Subject::Program(body))]),
            System::Seq(a, b) => return self.sequence(goal, Subject::System(a), Subject::System(b)),
            System::Choice(a, b) => (Rule::Choice, [a, b].map(Subject::System).map(about).into()),
            System::Join(a, b) => {
                let [a, b] = [a, b].map(|branch| self.unknown(Subject::System(branch)));
                (goal.pre, goal.post) = (self.and(&[a.pre, b.pre]), self.and(&[a.post, b.post]));
                (Rule::Join, vec![a, b])
            }
            System::Iter(test, body) => return self.iterate(Rule::Iter, goal, test, Subject::System(body)),
        };
        self.infer(rule, goal, premises, vec![])
    }

    fn command(&mut self, id: CommandId, mut goal: Judgement, part: fn(CommandId) -> Subject) -> u32 {
        let mut vars = vec![];
        let (rule, premises) = match self.model.commands[id.index()].clone() {
            Command::Basic(_) => (Rule::Basic, vec![]),
            Command::Skip => (Rule::Skip, vec![]),
            Command::Throw => (Rule::Throw, vec![]),
            Command::Spec(..) => {
                vars.push(self.fresh());
                (Rule::Spec, vec![])
            }
            Command::Seq(a, b) => return self.sequence(goal, part(a), part(b)),
            Command::Catch(a, b) => {
                let thrown = self.unknown(goal.subject).abrupt;
                let body = Judgement { subject: part(a), abrupt: thrown, ..goal };
                (Rule::Catch, vec![body, Judgement { subject: part(b), pre: thrown, ..goal }])
            }
            Command::Cond(test, a, b) => {
                let fails = self.op(Op::Not, &[test]);
                (Rule::Cond, vec![self.knowing(goal, part(a), test), self.knowing(goal, part(b), fails)])
            }
            Command::While { test, variant: None, body } => {
                return self.iterate(Rule::While, goal, test, part(body));
            }
            Command::While { test, variant: Some(variant), body } => {
                vars.push(self.fresh());
                let earlier = self.op(Op::Var(vars[0]), &[]);
                let [same, less] = [Op::Eq, Op::Lt].map(|op| self.op(op, &[variant, earlier]));
                let descends = self.op(Op::Implies, &[test, less]);
                let (pre, post) = (self.and(&[goal.pre, test, same]), self.and(&[goal.pre, descends]));
                (Rule::WhileDecreases, vec![Judgement { subject: part(body), pre, post, ..goal }])
            }
            Command::Await(test, body) => match (goal.subject, &self.model.commands[body.index()]) {
                (Subject::Atomic(_), _) => (Rule::Await, vec![self.knowing(goal, part(body), test)]),
                (_, Command::Basic(_)) => (Rule::AwaitBasic, vec![]),
                _ => return self.in_one_step(Rule::Await, goal, test, body, goal.post),
            },
            Command::DynCom(bindings, body) => {
                let equations: Vec<Term> =
                    bindings.iter().map(|&(var, value)| self.equal(var, value)).collect();
                let bound = self.and(&equations);
                (Rule::DynCom, vec![self.knowing(goal, part(body), bound)])
            }
            Command::Guard(_, test, body) => (Rule::Guard, vec![self.knowing(goal, part(body), test)]),
            Command::Call(procedure, args) => {
                let params = &self.model.procedures[procedure.index()].params;
                let formulas = self.specifications[procedure.index()].formulas();
                let [pre, rely, guar, post, abrupt] =
                    formulas.map(|f| self.logic.instantiate(f, params, &args).unwrap());
                let [pre, post, abrupt] = [pre, post, abrupt].map(|formula| self.and(&[Term::TRUE, formula]));
                goal = Judgement { pre, rely, guar, post, abrupt, ..goal };
                (Rule::Call, vec![])
            }
        };
        self.infer(rule, goal, premises, vars)
    }
}
