//! Commands, events and event systems as HOL terms.

use super::layout::*;
use super::terms::{Printer, assignment};
use crate::plan::Plan;
use picert_checker::*;

pub struct Programs<'a, 'p> {
    pub plan: &'a Plan<'a>,
    pub printer: &'p mut Printer<'a>,
}

impl Printer<'_> {
    /// `\<lambda>s. formula`, or `\<lambda>s s'. formula` with two states.
    pub fn of_states(&mut self, states: usize, term: Term) -> Phrase {
        binder(format!("\\<lambda>{}.", self.names.state[..states].join(" ")), self.term(term))
    }

    fn set_of_states(&mut self, formula: Term) -> Phrase {
        binder(format!("{}.", self.names.state[0]), self.term(formula)).within("{", "}")
    }

    /// The state with these fields changed.
    pub fn updated(&self, changes: Vec<(Var, Phrase)>) -> Phrase {
        let state = atom(self.names.state[0]);
        if changes.is_empty() {
            return state;
        }
        let changes = changes
            .into_iter()
            .map(|(var, value)| Phrase::new(1, assignment(atom(&self.names.globals[&var]), value).at(0)));
        let changes = chain(",", 0, changes).within("\\<lparr>", "\\<rparr>");
        Phrase::new(UPDATE, state.at(0).append(changes.at(0)))
    }

    /// A pattern for the tuple of the variables.
    pub fn pattern(&self, vars: &[Var], names: &[String]) -> String {
        if vars.is_empty() {
            "(_ :: unit)".into()
        } else {
            format!("({})", self.constrained(vars, names).join(", "))
        }
    }
}

impl<'a> Programs<'a, '_> {
    /// The constructor of commands that has this name.
    fn constructor(&self, name: &str) -> Phrase {
        let datatype = match (self.plan.is_csimpl(), self.plan.annotated) {
            (false, false) => "RG_Com.com",
            (false, true) => "IMP_Variants.annotated_com",
            (true, false) => "CSimpl_Semantics.csimpl",
            (true, true) => "CSimpl_Variants.annotated_csimpl",
        };
        self.printer.library(&format!("{datatype}.{name}"))
    }

    fn binding<T>(&mut self, vars: &[Var], body: impl FnOnce(&mut Programs<'a, '_>, Vec<String>) -> T) -> T {
        let plan = self.plan;
        self.printer.binding(vars, |printer, names| body(&mut Programs { plan, printer }, names))
    }

    pub fn command(&mut self, id: CommandId) -> Phrase {
        let of_state = format!("\\<lambda>{}.", self.printer.names.state[0]);
        match self.plan.command(id) {
            Command::Seq(..) => self.sequence(id),
            Command::Basic(assignments) => {
                let changes =
                    assignments.iter().map(|&(var, value)| (var, self.printer.term(value))).collect();
                let update = binder(of_state, self.printer.updated(changes));
                self.constructor("Basic").apply([update])
            }
            &Command::Cond(test, yes, no) => {
                let operands = [self.printer.set_of_states(test), self.command(yes), self.command(no)];
                self.constructor("Cond").apply(operands)
            }
            &Command::While { test, variant: Some(variant), body } => {
                let operands = [
                    self.printer.set_of_states(test),
                    self.printer.of_states(1, variant),
                    self.command(body),
                ];
                let name = format!("{}_Variants.WhileDecreases", self.plan.real_language());
                self.printer.library(&name).apply(operands)
            }
            &Command::While { test, variant: None, body } => {
                let operands = [self.printer.set_of_states(test), self.command(body)];
                self.constructor("While").apply(operands)
            }
            &Command::Await(test, body) => {
                let operands = [self.printer.set_of_states(test), self.command(body)];
                self.constructor("Await").apply(operands)
            }
            Command::Skip => self.constructor("Skip"),
            Command::Throw => self.constructor("Throw"),
            Command::Spec(vars, relation) => self.havoc(vars, *relation),
            Command::Call(procedure, args) => {
                let name = atom(&self.printer.names.procedures[procedure.index()]);
                let name = name.apply(args.iter().map(|&arg| self.printer.term(arg)));
                self.constructor("Call").apply([name])
            }
            Command::DynCom(bindings, body) => {
                let body = binder(of_state, self.with_values(bindings, *body));
                self.constructor("DynCom").apply([body])
            }
            Command::Guard(fault, test, body) => {
                let operands =
                    [atom(format!("''{fault}''")), self.printer.set_of_states(*test), self.command(*body)];
                self.constructor("Guard").apply(operands)
            }
            &Command::Catch(body, handler) => {
                self.constructor("Catch").apply([self.command(body), self.command(handler)])
            }
        }
    }

    fn sequence(&mut self, mut id: CommandId) -> Phrase {
        let mut steps = vec![];
        while let Command::Seq(first, second) = *self.plan.command(id) {
            steps.push(self.command(first));
            id = second;
        }
        steps.push(self.command(id));
        chain(";;", 60, steps)
    }

    fn havoc(&mut self, vars: &[Var], relation: Term) -> Phrase {
        let primed: Vec<Var> = vars.iter().map(|&var| self.plan.logic.next_of(var)).collect();
        let havoc = if self.plan.annotated { "CSimpl_Variants.havoc" } else { "CSimpl_Semantics.havoc" };
        self.printer.binding(&primed, |printer, names| {
            let head = format!("\\<lambda>{} {}.", printer.pattern(&primed, &names), printer.names.state[0]);
            let update = printer.updated(vars.iter().copied().zip(names.iter().map(atom)).collect());
            let operands = [binder(head.clone(), printer.term(relation)), binder(head, update)];
            printer.library(havoc).apply(operands)
        })
    }

    fn with_values(&mut self, bindings: &[(Var, Term)], body: CommandId) -> Phrase {
        if bindings.is_empty() {
            return self.command(body);
        }
        let (vars, values): (Vec<Var>, Vec<Phrase>) =
            bindings.iter().map(|&(var, value)| (var, self.printer.standalone(value))).unzip();
        self.binding(&vars, |programs, names| {
            let equations = names.iter().zip(values).map(|(name, value)| relation("=", atom(name), value));
            let head = text("let ").append(chain(";", 0, equations).at(0).nest(4)).append(text(" in"));
            Phrase::new(BINDER, head.append(Doc::line()).append(programs.command(body).at(BINDER)).group())
        })
    }

    /// A command as the event systems take it.
    fn program(&mut self, id: CommandId) -> Phrase {
        let command = self.command(id);
        if self.plan.is_csimpl() {
            command
        } else {
            self.printer.library("Option.option.Some").apply([command])
        }
    }

    pub fn event(&mut self, event: &Event) -> Phrase {
        let kind = if event.atomic { "atomic_event" } else { "basic_event" };
        self.binding(&event.params, |programs, names| {
            let pattern = programs.printer.pattern(&event.params, &names);
            let head = format!("\\<lambda>{pattern} {}.", programs.printer.names.state[0]);
            let mut operands = vec![atom(format!("''{}''", event.name))];
            for (role, formula) in [("pre", event.pre), ("post", event.post), ("guard", event.guard)] {
                let assertion = binder(head.clone(), programs.printer.term(formula)).at(ATOM);
                operands.push(Phrase::new(
                    ATOM,
                    assertion.append(text(format!(" \\<comment> \\<open>{role}\\<close>"))),
                ));
            }
            operands.push(binder(format!("\\<lambda>{pattern}."), programs.program(event.body)));
            atom(format!("{}.{kind}", programs.plan.language())).apply(operands)
        })
    }

    pub fn system(&mut self, mut id: SystemId, index: Option<Var>) -> Phrase {
        let systems = &self.plan.model.systems;
        match systems[id.index()] {
            System::Event(event) => {
                atom(&self.printer.names.events[&event]).apply(index.map(|index| self.printer.var(index)))
            }
            System::Triggered(body) => {
                let operands = [self.printer.library("Option.option.None"), self.program(body)];
                self.printer.library("Event_Systems.esys.Triggered").apply(operands)
            }
            System::Seq(..) => {
                let mut parts = vec![];
                while let System::Seq(first, second) = systems[id.index()] {
                    parts.push(self.system(first, index));
                    id = second;
                }
                parts.push(self.system(id, index));
                chain(" \\<triangleright>", 55, parts)
            }
            System::Choice(a, b) => self
                .printer
                .library("Event_Systems.esys.EvtChoice")
                .apply([a, b].map(|part| self.system(part, index))),
            System::Join(a, b) => self
                .printer
                .library("Event_Systems.esys.EvtJoin")
                .apply([a, b].map(|part| self.system(part, index))),
            System::Iter(test, body) => {
                let operands = [self.printer.of_states(1, test), self.system(body, index)];
                atom(format!("{}.iterate", self.plan.language())).apply(operands)
            }
        }
    }

    /// All instances of all components.
    pub fn parallel(&mut self) -> Phrase {
        let (language, names) = (self.plan.language(), self.printer.names);
        let mut instances = vec![];
        for (&Component { index, condition, .. }, name) in
            self.plan.model.components.iter().zip(&names.components)
        {
            let exists =
                self.printer.quantified("\\<lambda>", index.as_slice(), |printer| printer.term(condition));
            let kind = if index.is_some() { "instances" } else { "single" };
            instances.push(atom(format!("{language}.{kind}")).apply([exists, atom(name)]));
        }
        let beside = self.printer.library("Kernel_Rules.beside");
        let all = instances.into_iter().rev().reduce(|rest, first| beside.clone().apply([first, rest]));
        all.expect("a model has a component")
    }
}
