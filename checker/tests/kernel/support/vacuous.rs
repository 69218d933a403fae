//! Derivations from a false precondition, which any command or system has. They supply the
//! premises of a rule under test, and prove any model whose components have no instance.

use super::*;

/// `[false, true, true, false, false]`.
fn never(subject: Subject) -> Judgement {
    let (no, yes) = (Term::FALSE, Term::TRUE);
    Judgement { subject, pre: no, rely: yes, guar: yes, post: no, abrupt: no }
}

impl Draft {
    /// Derives the judgement. The side conditions hold if its precondition is false and its
    /// guarantee true, or for the whole system if there are no instances and `post` is true.
    pub fn derive(&mut self, judgement: Judgement) -> u32 {
        let premise = match judgement.subject {
            Subject::Parallel => {
                let premises = self.derive_components();
                return self.compose(judgement, &premises);
            }
            Subject::System(id) => self.derive_system(id),
            Subject::Program(id) => self.derive_command(id, Subject::Program),
            Subject::Atomic(id) => self.derive_command(id, Subject::Atomic),
        };
        self.infer(Rule::Conseq, judgement, &[premise], &[])
    }

    /// Specifies the procedures that have no specification yet, and ends the derivation.
    pub fn finish(&mut self) -> &mut Draft {
        while let Some(procedure) = self.model.procedures.get(self.proof.procedures.len()) {
            let inference = self.derive(never(Subject::Program(procedure.body)));
            self.proof.procedures.push(ProcedureSpec { ghosts: vec![], inference });
        }
        let premises = self.derive_components();
        self.conclude(&premises, "true", "true");
        self
    }

    fn derive_components(&mut self) -> Vec<u32> {
        let systems: Vec<SystemId> = self.model.components.iter().map(|c| c.system).collect();
        systems.into_iter().map(|id| self.derive(never(Subject::System(id)))).collect()
    }

    fn all(&mut self, formulas: &[Term]) -> Term {
        self.logic.and(formulas).unwrap()
    }

    fn knowing(&mut self, subject: Subject, known: Term) -> Judgement {
        Judgement { pre: self.all(&[Term::FALSE, known]), ..never(subject) }
    }

    fn equations(&mut self, bindings: Vec<(Var, Term)>) -> Term {
        let equation = |(var, value)| self.logic.var(var).and_then(|var| self.logic.eq(var, value)).unwrap();
        let equations: Vec<Term> = bindings.into_iter().map(equation).collect();
        self.all(&equations)
    }

    fn in_one_step(&mut self, body: CommandId, test: Term, post: Term) -> (Judgement, Vec<Var>) {
        let state = self.logic.vars_of_kind(Kind::State);
        let before = self.copies(&state);
        let values = self.logic.var_terms(&before).unwrap();
        let starts_there = self.equations(state.into_iter().zip(values).collect());
        let (pre, post) = (self.all(&[Term::FALSE, test, starts_there]), self.all(&[post, Term::TRUE]));
        (Judgement { pre, post, ..never(Subject::Atomic(body)) }, before)
    }

    fn apply(&mut self, rule: Rule, goal: Judgement, premises: Vec<Judgement>, vars: &[Var]) -> u32 {
        let premises: Vec<u32> = premises.into_iter().map(|premise| self.derive(premise)).collect();
        self.infer(rule, goal, &premises, vars)
    }

    fn derive_system(&mut self, id: SystemId) -> u32 {
        let (mut goal, mut vars) = (never(Subject::System(id)), vec![]);
        let both = |a, b| vec![never(Subject::System(a)), never(Subject::System(b))];
        let (rule, premises) = match self.model.systems[id.index()] {
            System::Event(event) => {
                let Event { atomic, guard, post, body, .. } = self.model.events[event.index()];
                let post = self.all(&[Term::FALSE, post]);
                if atomic {
                    let premise;
                    (premise, vars) = self.in_one_step(body, guard, post);
                    (Rule::AtomEvt, vec![premise])
                } else {
                    (Rule::BasicEvt, vec![Judgement { post, ..self.knowing(Subject::Program(body), guard) }])
                }
            }
            System::Triggered(body) => (Rule::TrgEvt, vec![never(Subject::Program(body))]),
            System::Seq(a, b) => (Rule::Seq, both(a, b)),
            System::Choice(a, b) => (Rule::Choice, both(a, b)),
            System::Join(a, b) => {
                goal.pre = self.all(&[Term::FALSE; 2]);
                goal.post = goal.pre;
                (Rule::Join, both(a, b))
            }
            System::Iter(test, body) => (Rule::Iter, vec![self.knowing(Subject::System(body), test)]),
        };
        self.apply(rule, goal, premises, &vars)
    }

    fn derive_command(&mut self, id: CommandId, part: fn(CommandId) -> Subject) -> u32 {
        let (mut goal, mut vars) = (never(part(id)), vec![]);
        let (rule, premises) = match self.model.commands[id.index()].clone() {
            Command::Basic(_) => (Rule::Basic, vec![]),
            Command::Skip => (Rule::Skip, vec![]),
            Command::Throw => (Rule::Throw, vec![]),
            Command::Seq(a, b) => (Rule::Seq, vec![never(part(a)), never(part(b))]),
            Command::Catch(a, b) => (Rule::Catch, vec![never(part(a)), never(part(b))]),
            Command::Cond(test, a, b) => {
                let fails = self.logic.not(test).unwrap();
                (Rule::Cond, vec![self.knowing(part(a), test), self.knowing(part(b), fails)])
            }
            Command::While { test, variant: None, body } => {
                (Rule::While, vec![self.knowing(part(body), test)])
            }
            Command::While { test, variant: Some(variant), body } => {
                vars.push(self.fresh(Sort::INT));
                let earlier = self.logic.var(vars[0]).unwrap();
                let [same, less] =
                    [Op::Eq, Op::Lt].map(|op| self.logic.term(op, &[variant, earlier]).unwrap());
                let descends = self.logic.implies(test, less).unwrap();
                let (pre, post) = (self.all(&[Term::FALSE, test, same]), self.all(&[Term::FALSE, descends]));
                (Rule::WhileDecreases, vec![Judgement { pre, post, ..never(part(body)) }])
            }
            Command::Await(test, body) if goal.subject == Subject::Atomic(id) => {
                (Rule::Await, vec![self.knowing(part(body), test)])
            }
            Command::Await(test, body) => {
                let mut premise;
                (premise, vars) = self.in_one_step(body, test, Term::FALSE);
                if self.model.language == Language::CSimpl {
                    premise.abrupt = premise.post;
                }
                (Rule::Await, vec![premise])
            }
            Command::Spec(assigned, _) => {
                vars = self.copies(&assigned);
                (Rule::Spec, vec![])
            }
            Command::Call(procedure, _) => {
                // A specification that a test gave is used as that test used it.
                let given =
                    self.proof.procedures.get(procedure.index()).is_some_and(|s| !s.ghosts.is_empty());
                let used = self.proof.derivation.iter().position(|i| i.conclusion.subject == goal.subject);
                if let (true, Some(inference)) = (given, used) {
                    return inference as u32;
                }
                let framed = self.all(&[Term::FALSE; 2]);
                goal = Judgement { pre: framed, post: framed, abrupt: framed, ..goal };
                (Rule::Call, vec![])
            }
            Command::DynCom(bindings, body) => {
                let bound = self.equations(bindings);
                (Rule::DynCom, vec![self.knowing(part(body), bound)])
            }
            Command::Guard(_, test, body) => (Rule::Guard, vec![self.knowing(part(body), test)]),
        };
        self.apply(rule, goal, premises, &vars)
    }
}
