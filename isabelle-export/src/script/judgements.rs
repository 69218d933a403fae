//! What the rules for commands and for event systems have in common.

use super::proof::*;
use super::table::Node;
use super::{Parameter, Script};
use picert_checker::*;

/// The side conditions that speak of two states. The others speak of one.
fn states_of(side: &str, rule: Rule) -> usize {
    let relational = side.contains("rely")
        || side.contains("tolerates")
        || side.starts_with("stable")
        || matches!(side, "environment" | "steps" | "guarantee")
        || side.ends_with("guar") && !matches!(rule, Rule::Basic | Rule::AwaitBasic | Rule::Spec);
    1 + usize::from(relational)
}

impl<'a> Script<'a> {
    pub fn derived(&self, number: usize) -> &'a Inference {
        &self.plan.proof.derivation[number]
    }

    /// The name of the lemma for the inference's rule.
    pub fn lemma_name(&self, number: usize) -> String {
        let Inference { rule, conclusion, .. } = self.derived(number);
        let name = rules::rule_name(self.plan.model.language, conclusion.subject, *rule).replace('-', "_");
        match name.strip_prefix(self.plan.real_language()) {
            Some(rest) => self.plan.language() + rest,
            None => self.in_locale(&name),
        }
    }

    pub fn in_locale(&self, name: &str) -> String {
        format!("{}.{name}", self.plan.language())
    }

    /// The procedure table, which is `()` for IMP.
    pub fn gamma(&mut self) -> (&'static str, Node) {
        (
            "\\<Gamma>",
            self.table.read(if self.plan.is_csimpl() { self.plan.written_procedures() } else { "()" }),
        )
    }

    /// The judgement's five formulas as functions of the parameter, under these names.
    pub fn formulas(
        &mut self,
        names: [&'static str; 5],
        parameter: &Parameter,
        judgement: Judgement,
    ) -> Bindings {
        let formulas = [1, 2, 2, 1, 1].into_iter().zip(judgement.formulas());
        names
            .into_iter()
            .zip(formulas)
            .map(|(name, (states, formula))| (name, self.family(parameter, states, formula)))
            .collect()
    }

    /// The conclusion's formulas under the names that all lemmas use.
    pub fn conclusion(&mut self, number: usize) -> Bindings {
        self.formulas(["P", "R", "G", "Q", "A"], &Parameter::NONE, self.derived(number).conclusion)
    }

    pub fn premises(&self, number: usize) -> Vec<Expression> {
        self.derived(number)
            .premises
            .iter()
            .map(|&premise| cite(self.inferences[&(premise as usize)]))
            .collect()
    }

    /// The side conditions in the kernel's order, each for all its states.
    pub fn sides(&mut self, number: usize) -> Vec<Expression> {
        let rule = self.derived(number).rule;
        let side = |&(name, obligation): &(&str, usize)| {
            cite(self.obligations[&obligation]).for_all(&self.table.states(states_of(name, rule)))
        };
        self.plan.theorem.agenda().sides[number].iter().map(side).collect()
    }

    /// The rule eliminates one quantifier, so it is applied for each variable, innermost first.
    pub fn exists(&mut self, number: usize, mut bindings: Bindings) -> Expression {
        let (logic, pre) = (self.plan.logic, self.derived(number).conclusion.pre);
        let (lemma, state) = (self.lemma_name(number), self.table.states(1)[0]);
        let (mut proof, mut body) = (self.premises(number).remove(0), self.table.term(logic.args(pre)[0]));
        for &var in logic.op(pre).binders().iter().rev() {
            let x = self.table.var(var);
            bindings[0] = ("P", self.table.lambda(&[x, state], body));
            proof = rule(&lemma, &bindings, [proof.for_all(&[x])]);
            body = self.table.quantify("HOL.Ex", &[var], body);
        }
        proof
    }

    /// Reads each variable as the value of its term in an earlier state `V`. Also returns the
    /// lemmas' `E`, which says that they still have these values.
    pub fn snapshot(
        &mut self,
        bindings: &[(Var, Term)],
        equations: Term,
    ) -> (Parameter, (&'static str, Node)) {
        let (state, earlier) =
            (self.table.states(1)[0], self.table.variable("V", &self.plan.types().state()));
        let value = |&(var, term): &(Var, Term)| {
            let value = self.table.term(term);
            (self.table.var(var), self.table.substitute(value, &[(state, earlier)]))
        };
        let parameter = Parameter { vars: vec![earlier], values: bindings.iter().map(value).collect() };
        let same = self.family(&parameter, 1, equations);
        (parameter, ("E", same))
    }

    /// The snapshot of the whole state, for a rule whose premise runs in one step.
    pub fn one_step(&mut self, number: usize) -> Result<(Parameter, (&'static str, Node))> {
        let (inference, logic) = (self.derived(number), self.plan.logic);
        let state = self.table.logic.var_terms(&logic.vars_of_kind(Kind::State))?;
        let bindings: Vec<(Var, Term)> = inference.vars.iter().copied().zip(state).collect();
        Ok(self.snapshot(&bindings, logic.args(self.premise_pre(number))[2]))
    }

    /// The precondition of the first premise.
    pub fn premise_pre(&self, number: usize) -> Term {
        self.derived(self.derived(number).premises[0] as usize).conclusion.pre
    }

    /// `%s. s(| x := value, .. |)`.
    pub fn update(&mut self, assignments: &[(Var, Term)]) -> Node {
        let start = self.table.states(1)[0];
        let mut state = start;
        for &(var, value) in assignments {
            let ignored = self.table.variable("old", &self.plan.types().of(self.plan.logic.var_sort(var)));
            let value = self.table.term(value);
            let change = self.table.lambda(&[ignored], value);
            state =
                self.table.constant(&format!("{}_update", self.plan.names.globals[&var]), &[change, state]);
        }
        self.table.lambda(&[start], state)
    }
}
