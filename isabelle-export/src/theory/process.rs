//! A BPEL process as a HOL term, and the theorems about its semantics.

use super::layout::*;
use super::terms::Printer;
use super::{Shape, Writer};
use crate::names::quoted;
use crate::plan::{Claim, Process};
use crate::process::{Activity, Catches, Effect, Handlers, Links, Range, Step, Timer};
use picert_checker::*;

impl Writer<'_> {
    pub fn process(&mut self, process: &Process) {
        self.section("The process");
        let shape = Shape::Value(format!("{} BPEL_Semantics.activity", self.plan.types().state()));
        self.define(&process.name, &[], shape, |printer| printer.activity(&process.activity));
    }

    pub fn theorems_about_process(&mut self, process: &Process) {
        let (names, printer) = (&self.plan.names, self.printer());
        let compiled = &process.compiled;
        self.section("Theorems about the process");
        self.paragraph(format!("context {}\nbegin", quoted(&names.locale)));
        self.place("the translation of the process");
        let translation = printer.library("BPEL_Compile.compile");
        let translation =
            translation.apply([printer.library("Replay_BPEL.certified_label"), atom(&process.name)]);
        let proof = format!("\n  unfolding {}_def model_definitions by compiled", process.name);
        self.stating(
            &format!("theorem {compiled}:"),
            relation("=", translation, atom(&names.components[0])),
            &proof,
        );
        for (result, name) in self.plan.results.iter().zip(&process.theorems) {
            let (predicate, claim, transfer) = match result.claim {
                Claim::Invariant(i) => ("always_holds", names.invariants[i].as_str(), "process_invariant"),
                _ => ("holds_when_done", names.own("final"), "process_final"),
            };
            let formula = printer.bpel(predicate, [&process.name, names.own("init"), claim].map(atom));
            let (system, certified) = (names.own("system"), &result.name);
            let proof = format!(
                "\n  using {compiled} {certified} unfolding {system}_def by (rule BPEL_Compile.{transfer})"
            );
            self.place(format!("{}, for the process", result.description));
            self.stating(&format!("theorem {name}:"), formula, &proof);
        }
        self.paragraph("end");
    }
}

fn string(text: &str) -> Phrase {
    atom(format!("''{text}''"))
}

fn list(items: impl IntoIterator<Item = Phrase>) -> Phrase {
    chain(",", 0, items).within("[", "]")
}

fn noted(phrase: Phrase, role: &str) -> Phrase {
    Phrase::new(ATOM, phrase.at(ATOM).append(text(format!(" \\<comment> \\<open>{role}\\<close>"))))
}

impl Printer<'_> {
    fn bpel(&self, name: &str, operands: impl IntoIterator<Item = Phrase>) -> Phrase {
        self.library(&format!("BPEL_Semantics.{name}")).apply(operands)
    }

    /// A constructor with the step's label on its own line, and then the operands.
    fn labelled(&self, name: &str, step: &Step, operands: impl IntoIterator<Item = Phrase>) -> Phrase {
        let operation = match step.fields[..] {
            [link, operation] => Some(self.bpel("operation.Operation", [link, operation].map(string))),
            _ => None,
        };
        self.bpel(name, [string(step.site)].into_iter().chain(operation)).apply(operands)
    }

    fn variable(&self, var: Var) -> Phrase {
        let field = &self.names.globals[&var];
        self.bpel("variable.Variable", [atom(field), atom(format!("{field}_update"))])
    }

    /// `\<lambda>input s. body`, without the input if there are no parameters.
    fn of_input(&mut self, params: &[Var], body: impl FnOnce(&mut Self) -> Phrase) -> Phrase {
        self.binding(params, |printer, names| {
            let input = if params.is_empty() { String::new() } else { printer.pattern(params, &names) + " " };
            binder(format!("\\<lambda>{input}{}.", printer.names.state[0]), body(printer))
        })
    }

    fn condition(&mut self, params: &[Var], conjuncts: &[Term]) -> Phrase {
        self.of_input(params, |printer| match conjuncts {
            [] => printer.term(Term::TRUE),
            [only] => printer.term(*only),
            _ => chain(" \\<and>", 35, conjuncts.iter().map(|&conjunct| printer.term(conjunct))),
        })
    }

    fn update(&mut self, params: &[Var], updates: &[(Var, Term)]) -> Phrase {
        self.of_input(params, |printer| {
            let changes = updates.iter().map(|&(var, value)| (var, printer.term(value))).collect();
            printer.updated(changes)
        })
    }

    fn guard_and_update(&mut self, Effect { params, guard, updates }: &Effect) -> [Phrase; 2] {
        [self.condition(params, guard), self.update(params, updates)]
    }

    fn effect(&mut self, effect: &Effect) -> Phrase {
        let operands = self.guard_and_update(effect);
        self.bpel(if effect.params.is_empty() { "without_input" } else { "with_input" }, operands)
    }

    fn timer(&mut self, effect: &Effect, timer: &Option<Timer>) -> Phrase {
        let Some(Timer { clock, deadline }) = *timer else {
            let effect = self.effect(effect);
            return self.bpel("timer.AnyTime", [effect]);
        };
        let timing = [self.variable(clock), noted(self.of_states(1, deadline), "deadline")];
        let operands = timing.into_iter().chain(self.guard_and_update(effect));
        self.bpel("timer.Deadline", operands)
    }

    fn links(&mut self, links: &Links) -> Phrase {
        if *links == Links::default() {
            return self.bpel("unlinked", []);
        }
        let source = |&(link, condition): &(Var, Term)| {
            chain(",", 0, [self.variable(link), self.of_states(1, condition)]).within("(", ")")
        };
        let sources = list(Vec::from_iter(links.sources.iter().map(source)));
        let (targets, join) =
            (list(links.targets.iter().map(|&link| self.variable(link))), self.condition(&[], &links.join));
        self.bpel("links.Links", [noted(targets, "targets"), noted(join, "join"), noted(sources, "sources")])
    }

    /// A constructor that takes a label, links, an effect and then the rest.
    fn stepping(&mut self, name: &str, step: &Step, rest: impl IntoIterator<Item = Phrase>) -> Phrase {
        let operands = [self.links(&step.links), self.effect(&step.effect)];
        self.labelled(name, step, operands.into_iter().chain(rest))
    }

    fn activity(&mut self, activity: &Activity) -> Phrase {
        match activity {
            Activity::Invoke(step, catches) => {
                let catches = catches.as_ref().map(|catches| self.catches(catches));
                self.stepping("activity.Invoke", step, [catches.unwrap_or(self.bpel("catches.NoCatch", []))])
            }
            Activity::Basic(name, step) => self.stepping(&format!("activity.{name}"), step, []),
            Activity::Wait(step, timer) => {
                let operands = [self.links(&step.links), self.timer(&step.effect, timer)];
                self.labelled("activity.Wait", step, operands)
            }
            Activity::Sequence(members) => {
                chain(" \\<Zsemi>", 55, members.iter().map(|member| self.activity(member)))
            }
            Activity::If { step, condition, if_true, arms } => {
                let test = [self.links(&step.links), self.test(&step.effect, *condition, &if_true.effect)];
                let arms = arms.each_ref().map(|arm| self.activity(arm));
                self.labelled("activity.IfElse", step, test.into_iter().chain(arms))
            }
            Activity::While(condition, body) => {
                let operands = [self.of_states(1, *condition), self.activity(body)];
                self.bpel("activity.WhileDo", operands)
            }
            Activity::RepeatUntil(body, condition) => {
                let operands = [self.activity(body), self.of_states(1, *condition)];
                self.bpel("repeat_until", operands)
            }
            Activity::ForEach { enter, range, body, next } => self.for_each(enter, range, body, next),
            Activity::Flow(step, declared, body) => {
                let declared = noted(list(declared.iter().map(|&link| self.variable(link))), "links");
                let body = self.activity(body);
                self.stepping("activity.Flow", step, [declared, body])
            }
            Activity::Parallel(branches) => self.binary("activity.Parallel", branches),
            Activity::Either(options) => self.binary("activity.Either", options),
            Activity::Pick(handlers) => {
                let handlers = self.handlers(handlers);
                self.bpel("activity.Pick", [handlers])
            }
            Activity::Done => self.bpel("activity.Done", []),
        }
    }

    fn binary(&mut self, name: &str, operands: &[Activity; 2]) -> Phrase {
        let operands = operands.each_ref().map(|operand| self.activity(operand));
        self.bpel(name, operands)
    }

    fn test(&mut self, if_false: &Effect, condition: Term, if_true: &Effect) -> Phrase {
        let [guard, otherwise] = self.guard_and_update(if_false);
        let condition = noted(self.condition(if_false.params, &[condition]), "condition");
        let operands = [guard, condition, self.update(if_true.params, if_true.updates), otherwise];
        self.bpel(if if_false.params.is_empty() { "test_without_input" } else { "test_with_input" }, operands)
    }

    fn for_each(&mut self, enter: &Step, range: &Range, body: &Activity, next: &Step) -> Phrase {
        let mut operands = vec![self.links(&enter.links)];
        operands.extend(self.guard_and_update(&enter.effect));
        for (&(variable, value), role) in range.iter().zip(["first", "last"]) {
            operands.extend([self.variable(variable), noted(self.of_states(1, value), role)]);
        }
        operands.extend([self.activity(body), string(next.site), self.update(&[], next.effect.updates)]);
        self.labelled("for_each", enter, operands)
    }

    fn handlers(&mut self, handlers: &Handlers) -> Phrase {
        match handlers {
            Handlers::OnMessage(step, body) => {
                let body = self.activity(body);
                self.stepping("handlers.OnMessage", step, [body])
            }
            Handlers::OnAlarm(step, timer, body) => {
                let operands =
                    [self.links(&step.links), self.timer(&step.effect, timer), self.activity(body)];
                self.labelled("handlers.OnAlarm", step, operands)
            }
            Handlers::Or(both) => {
                let both = both.each_ref().map(|handlers| self.handlers(handlers));
                self.bpel("handlers.OrOn", both)
            }
        }
    }

    fn catches(&mut self, catches: &Catches) -> Phrase {
        match catches {
            Catches::OnFault(step, handler, closing) => {
                let fault = match step.fields.first() {
                    Some(fault) => self.library("Option.option.Some").apply([string(fault)]),
                    None => self.library("Option.option.None"),
                };
                let operands = [self.effect(&step.effect), self.activity(handler), self.update(&[], closing)];
                self.bpel("catches.OnFault", [string(step.site), fault]).apply(operands)
            }
            Catches::Or(both) => {
                let both = both.each_ref().map(|catches| self.catches(catches));
                self.bpel("catches.OrCatch", both)
            }
        }
    }
}
