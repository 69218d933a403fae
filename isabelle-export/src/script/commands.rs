//! Inferences about commands, and the procedures' specifications.

use super::proof::*;
use super::table::Node;
use super::{Parameter, Script};
use picert_checker::*;

/// The operands of a lemma: values for its variables, and proofs of its premises.
type Operands = (Bindings, Vec<Expression>);

impl Script<'_> {
    pub fn command_rule(&mut self, number: usize) -> Result<Expression> {
        let (bindings, premises) = self.command_operands(number)?;
        if self.derived(number).rule == Rule::Exists {
            return Ok(self.exists(number, bindings));
        }
        Ok(rule(&self.lemma_name(number), &bindings, premises))
    }

    fn command_operands(&mut self, number: usize) -> Result<Operands> {
        let (plan, inference, id) = (self.plan, self.derived(number), self.plan.subject_of(number));
        let (mut bindings, mut premises, mut sides) =
            (self.conclusion(number), self.premises(number), self.sides(number));
        if plan.is_csimpl() {
            bindings.extend([self.gamma(), ("\\<Theta>", self.specifications(0))]);
        }
        let command = plan.command(id);
        if matches!(inference.rule, Rule::Conseq | Rule::Exists) {
            return Ok((bindings, [premises, sides].concat()));
        }
        if let Command::Cond(test, ..)
        | Command::While { test, .. }
        | Command::Await(test, _)
        | Command::Guard(_, test, _) = command
        {
            bindings.push(("b", self.predicate(1, *test)));
        }
        match command {
            Command::Basic(assignments) => bindings.push(("f", self.update(assignments))),
            Command::Await(_, body) => match (inference.rule, plan.command(*body)) {
                (Rule::AwaitBasic, Command::Basic(assignments)) => {
                    bindings.push(("f", self.update(assignments)))
                }
                _ if matches!(inference.conclusion.subject, Subject::Atomic(_)) => {}
                _ => {
                    let (earlier, same) = self.one_step(number)?;
                    premises[0] = earlier.generalise(premises[0].clone());
                    bindings.push(same);
                    sides.push(trivial(&[]));
                }
            },
            Command::While { variant: Some(variant), .. } => {
                bindings.push(("v", self.predicate(1, *variant)));
                premises[0] = premises[0].clone().for_all(&self.table.vars(&inference.vars));
            }
            Command::Guard(fault, ..) => bindings.push(("fault", self.table.read(&format!("''{fault}''")))),
            Command::DynCom(values, _) => {
                let (earlier, same) = self.snapshot(values, plan.logic.args(self.premise_pre(number))[1]);
                premises[0] = earlier.generalise(premises[0].clone());
                bindings.push(same);
                sides.push(trivial(&[]));
            }
            Command::Spec(vars, relation) => {
                let logic = &mut self.table.logic;
                let primed: Vec<Var> = vars.iter().map(|&var| logic.next_of(var)).collect();
                let chosen = logic.rename(*relation, &primed, &inference.vars)?;
                let assignments: Vec<(Var, Term)> =
                    vars.iter().copied().zip(logic.var_terms(&inference.vars)?).collect();
                let (values, update) = (self.tuple(&inference.vars), self.update(&assignments));
                bindings
                    .extend([("r", self.family(&values, 1, chosen)), ("f", self.function(&values, update))]);
                for (side, (name, _)) in sides.iter_mut().zip(&plan.theorem.agenda().sides[number]) {
                    if matches!(*name, "post" | "guar") {
                        *side = values.generalise(side.clone());
                    }
                }
            }
            Command::Call(procedure, args) => {
                sides.push(self.call(inference, *procedure, args, &mut bindings))
            }
            _ => {}
        }
        Ok((bindings, [premises, sides].concat()))
    }

    /// Takes the frame off the bindings, and shows that what is left is a specification.
    fn call(
        &mut self,
        inference: &Inference,
        procedure: ProcedureId,
        args: &[Term],
        bindings: &mut Bindings,
    ) -> Expression {
        let (goal, logic, number) = (inference.conclusion, self.plan.logic, procedure.index());
        let [pre, post, abrupt] = [goal.pre, goal.post, goal.abrupt].map(|framed| logic.args(framed)[1]);
        let unframed = self.formulas(
            ["P", "R", "G", "Q", "A"],
            &Parameter::NONE,
            Judgement { pre, post, abrupt, ..goal },
        );
        bindings.splice(..unframed.len(), unframed);
        let name = self.procedure_name(number, args);
        bindings.extend([("F", self.table.term(logic.args(goal.pre)[0])), ("p", name)]);

        let values = self.table.terms(&[args, &inference.terms].concat());
        let tuple = values
            .into_iter()
            .rev()
            .reduce(|rest, first| self.table.constant("Product_Type.Pair", &[first, rest]));
        let mut operands = self.specification(number).1;
        operands.push(("x", tuple.unwrap_or_else(|| self.table.read("()"))));
        let member = rule("procedure_specs_member", &operands, []);
        let member = rule("Set.UnI1", &[("B", self.specifications(number + 1))], [member]);
        (0..number).rfold(member, |proof, earlier| {
            rule("Set.UnI2", &[("A", self.specification_set(earlier))], [proof])
        })
    }

    fn procedure_name(&mut self, number: usize, args: &[Term]) -> Node {
        let types = self.plan.types();
        let hol_type =
            types.function(types.sorts_of(&self.plan.model.procedures[number].params), &types.procedure());
        let constructor = self.table.read(&format!("{} :: {hol_type}", self.plan.names.procedures[number]));
        let args = self.table.terms(args);
        self.table.apply(constructor, &args)
    }

    /// The procedure's parameters and ghosts, and the arguments of `procedure_specs`.
    fn specification(&mut self, number: usize) -> (Parameter, Bindings) {
        let (params, spec) =
            (&self.plan.model.procedures[number].params, &self.plan.proof.procedures[number]);
        let parameter = self.tuple(&[params.as_slice(), &spec.ghosts].concat());
        let args = self.table.logic.var_terms(params).expect("the kernel has checked the parameters");
        let name = self.procedure_name(number, &args);
        let mut bindings = vec![("p", self.function(&parameter, name))];
        bindings.extend(self.formulas(
            ["P", "R", "G", "Q", "A"],
            &parameter,
            self.derived(spec.inference as usize).conclusion,
        ));
        (parameter, bindings)
    }

    fn specification_set(&mut self, number: usize) -> Node {
        let arguments: Vec<Node> =
            self.specification(number).1.into_iter().map(|binding| binding.1).collect();
        self.table.constant("CSimpl_Rules.procedure_specs", &arguments)
    }

    /// The specifications of the procedures from this one on.
    fn specifications(&mut self, first: usize) -> Node {
        let types = self.plan.types();
        let none = self.table.read(&format!(
            "{{}} :: ({}, {}) procedure_spec set",
            types.state(),
            types.procedure()
        ));
        (first..self.plan.model.procedures.len()).rfold(none, |rest, number| {
            let own = self.specification_set(number);
            self.table.constant("Lattices.sup_class.sup", &[own, rest])
        })
    }

    /// Shows that every body in the theory's procedure table meets its specification.
    pub fn procedures(&mut self) {
        let (plan, names) = (self.plan, &self.plan.names);
        let mut proof = rule(
            &plan.as_written("bodies_meet_empty"),
            &[self.gamma(), ("\\<Theta>", self.specifications(0))],
            [],
        );
        for (number, spec) in plan.proof.procedures.iter().enumerate().rev() {
            self.at(format!("the body of procedure `{}`", plan.model.procedures[number].name));
            let table = format!("{}_def", plan.written_procedures());
            let cases = format!("{}.case", names.procedure_type);
            let lookup = [&table, &cases, "model_definitions"].map(|name| self.facts(name));
            let (parameter, bindings) = self.specification(number);
            let body = parameter.generalise(cite(self.inferences[&(spec.inference as usize)]));
            let own =
                self.prove(rule(&plan.as_written("bodies_meet_specs"), &bindings, [body, trivial(&lookup)]));
            proof = rule(&plan.as_written("bodies_meet_Un"), &[], [cite(own), proof]);
        }
        self.bodies_meet = Some(self.prove(proof));
    }
}
