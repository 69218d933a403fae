//! The replay command, the theorems and the witness.

use super::Writer;
use super::layout::*;
use super::programs::Programs;
use super::terms::Printer;
use crate::names::{declared_sorts, quoted};
use crate::plan::{Claim, Conclusion, Plan};
use crate::types::Types;
use picert_checker::*;

impl Writer<'_> {
    pub fn replay(&mut self, script_files: &[String]) {
        let signature = quoted(&self.plan.names.signature);
        self.section("The proof");
        let stated = self.plan.theorem.certificate().statement.tables.definitions.len();
        let own: Vec<Def> = self.plan.written.iter().copied().filter(|def| def.index() >= stated).collect();
        if !own.is_empty() {
            self.comment("The proof's own definitions. Only theorems about procedures mention them.");
            self.paragraph(format!("context {signature}\nbegin"));
            own.into_iter().for_each(|def| self.definition(def));
            self.paragraph("end");
        }
        self.place("the proof");
        let files: String =
            script_files.iter().map(|file| format!("certificate_file \"{file}\"\n")).collect();
        self.paragraph(format!("{files}replay_certificate (in {signature})"));
    }

    /// `using assumptions`, if there are any.
    fn using(&self, qualifier: &str) -> String {
        if self.plan.model.assumptions.is_empty() {
            String::new()
        } else {
            format!("using {qualifier}assumptions ")
        }
    }

    fn state_all(&mut self, results: &[&Conclusion]) {
        let plan = self.plan;
        self.paragraph(format!("context {}\nbegin", quoted(&plan.names.locale)));
        for Conclusion { claim, name, replayed, description } in results {
            let formula = self.printer().quantified("\\<forall>", &plan.quantified(*claim), |printer| {
                Programs { plan, printer }.claim(*claim)
            });
            self.place(description);
            let proof = format!("\n  {}unfolding model_definitions by (replayed {replayed})", self.using(""));
            self.stating(&format!("theorem {name}:"), formula, &proof);
        }
        self.paragraph("end");
    }

    pub fn theorems(&mut self) {
        self.section("Theorems");
        self.state_all(&Vec::from_iter(
            self.plan.results.iter().filter(|result| result.claim.is_about_system()),
        ));
    }

    pub fn theorems_about_procedures(&mut self) {
        let plan = self.plan;
        let results: Vec<&Conclusion> =
            plan.results.iter().filter(|result| !plan.hints(result.claim).is_empty()).collect();
        if !results.is_empty() {
            self.section("Procedures");
            self.comment(
                "Each holds under the precondition and the rely that the proof has for that procedure.",
            );
            self.state_all(&results);
        }
    }

    pub fn oracle_check(&mut self) {
        self.place("the check for oracles");
        let theorems = self.plan.theorem_names().into_iter().chain(["witness.validity".into()]);
        self.paragraph(text("check_no_oracles ").append(words(theorems)).pretty(super::WIDTH).to_string());
    }

    pub fn witness(&mut self) {
        let (plan, names) = (self.plan, &self.plan.names);
        let types = Types { at_witness: true, ..plan.types() };
        let (mut printer, mut values, mut elements) = (Printer::new(types), String::new(), String::new());
        self.section("The witness");
        self.comment(
            "The assumptions and the precondition can hold together, so the theorems are not vacuous.",
        );
        for (sort, domain) in declared_sorts(plan.logic).zip(&plan.proof.witness.domains) {
            let constructors: Vec<String> = names.members[&sort].iter().map(|name| quoted(name)).collect();
            self.datatype(&names.domains[&sort], vec![], &constructors);
            domain
                .elements
                .iter()
                .zip(&names.members[&sort])
                .for_each(|(&var, name)| printer.alias(var, name));
            values += &format!(" \"TYPE({})\"", types.of(sort));
            elements.extend(constructors.iter().map(|name| format!(" {name}")));
        }
        for &value in &plan.proof.witness.constants {
            values += &format!("\n  \"{}\"", printer.standalone(value).at(0).nest(3).pretty(super::WIDTH));
        }
        let [.., assumed, initial] = plan.results.as_slice() else {
            unreachable!("the witness has two results")
        };
        let witnessed =
            |result: &Conclusion| format!("(witnessed {}.{}{elements})", names.signature, result.replayed);

        self.place(&assumed.description);
        let proof = if plan.model.assumptions.is_empty() {
            String::new()
        } else {
            format!(" {}", witnessed(assumed))
        };
        self.paragraph(format!(
            "interpretation witness: {}{values}\n  by unfold_locales{proof}",
            quoted(&names.locale)
        ));

        self.place(&initial.description);
        let state = names.state[0];
        let holds = atom(format!("witness.{}", names.own("init"))).apply([atom(state)]);
        let formula = binder(format!("\\<exists>{state} :: {}.", types.state()), holds);
        let proof = format!(
            "\n  {}unfolding witness.model_definitions\n  by {}",
            self.using("witness."),
            witnessed(initial)
        );
        self.stating(&format!("theorem {}:", initial.name), formula, &proof);
    }
}

impl Programs<'_, '_> {
    fn claim(&mut self, claim: Claim) -> Phrase {
        let (plan, names) = (self.plan, self.printer.names);
        let own = |name: &str| atom(names.own(name));
        let [s, t] = names.state;
        let table = |name: &str| if plan.is_csimpl() { own(name) } else { atom("()") };
        let about_system =
            |printer: &Printer, predicate: &str, contract: Option<Phrase>, rest: Vec<Phrase>| {
                let start = [
                    own("system"),
                    states(plan, printer, own("init")),
                    steps(plan, printer, own("environment").apply([atom(s), atom(t)])),
                ];
                atom(format!("{}.{predicate}", plan.real_language()))
                    .apply([table("procedures")].into_iter().chain(contract).chain(start).chain(rest))
            };
        match claim {
            Claim::Validity => {
                let allowed = ["guarantee", "unchanged"].map(|name| own(name).apply([atom(s), atom(t)]));
                let guarantee = steps(plan, self.printer, chain(" \\<or>", 30, allowed));
                about_system(
                    self.printer,
                    "par_valid",
                    None,
                    vec![guarantee, states(plan, self.printer, own("final"))],
                )
            }
            Claim::Invariant(i) => about_system(
                self.printer,
                "preserves",
                None,
                vec![states(plan, self.printer, atom(&names.invariants[i]))],
            ),
            Claim::Contracts => {
                let embedding = self.printer.library(if plan.is_csimpl() { NORMAL } else { "Fun.id" });
                let contract = self.printer.library("Kernel_Rules.contract").apply([embedding]);
                about_system(self.printer, "keeps_contracts", Some(contract), vec![])
            }
            Claim::NoFault => {
                let normal = self.printer.library("Set.range").apply([self.printer.library(NORMAL)]);
                about_system(self.printer, "preserves", None, vec![normal])
            }
            Claim::Variants => atom(format!("{}.variants_hold", plan.language())).apply([
                table("procedures"),
                own("system"),
                table("annotated_procedures"),
                own("annotated_system"),
                own("init"),
                own("environment"),
            ]),
            Claim::Procedure(i) => {
                let params = plan.model.procedures[i].params.iter().map(|&param| self.printer.var(param));
                let mut body = atom(&names.procedure_bodies[i]).apply(params);
                if plan.annotated {
                    body = self.printer.library("CSimpl_Variants.erase").apply([body]);
                }
                let mut operands = vec![own("procedures"), body];
                operands.extend(
                    [1, 2, 2, 1, 1]
                        .into_iter()
                        .zip(plan.hints(claim))
                        .map(|(count, hint)| self.printer.of_states(count, hint)),
                );
                self.printer.library("CSimpl_Rules.csimpl_valid").apply(operands)
            }
            Claim::WitnessAssumptions | Claim::WitnessInit => {
                unreachable!("the witness has a section of its own")
            }
        }
    }
}

const NORMAL: &str = "CSimpl_Semantics.xstate.Normal";

/// The set of the states that satisfy the predicate.
fn states(plan: &Plan, printer: &Printer, predicate: Phrase) -> Phrase {
    let s = printer.names.state[0];
    if plan.is_csimpl() {
        return printer.library("Computations.lifted").apply([printer.library(NORMAL), predicate]);
    }
    binder(format!("{s}."), predicate.apply([atom(s)])).within("{", "}")
}

/// The set of the pairs of states that satisfy the formula.
fn steps(plan: &Plan, printer: &Printer, formula: Phrase) -> Phrase {
    let [s, t] = printer.names.state;
    if plan.is_csimpl() {
        let relation = binder(format!("\\<lambda>{s} {t}."), formula);
        return printer.library("Computations.lifted2").apply([printer.library(NORMAL), relation]);
    }
    binder(format!("({s}, {t})."), formula).within("{", "}")
}
