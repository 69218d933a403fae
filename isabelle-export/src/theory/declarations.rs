//! The model: its types, constants, definitions, programs and claims.

use super::layout::*;
use super::programs::Programs;
use super::terms::Printer;
use super::{Shape, Writer, equation};
use crate::names::{declared_sorts, quoted};
use picert_checker::*;

impl<'a> Writer<'a> {
    pub fn header(&mut self) {
        let theory = &self.plan.names.theory;
        let language = if self.plan.process.is_some() { "BPEL".into() } else { self.plan.language() };
        self.paragraph(format!("theory {theory}\n  imports \"PiCert.Replay_{language}\"\nbegin"));
        self.comment(&format!(
            "Exported by picert from the statement with the SHA-256 digest\n  {}.",
            self.plan.theorem.digest()
        ));
    }

    /// The type's name after its parameters, as a declaration has it.
    fn type_head(&self, name: &str, sorts: Vec<Sort>, is_datatype: bool) -> String {
        let types = self.plan.types();
        let parameters = types.parameters(sorts.clone());
        if !is_datatype || parameters.is_empty() {
            return types.applied(&quoted(name), sorts);
        }
        let dead: Vec<String> =
            parameters.into_iter().map(|sort| format!("dead {}", types.of(sort))).collect();
        format!("({}) {}", dead.join(", "), quoted(name))
    }

    pub fn datatype(&mut self, name: &str, sorts: Vec<Sort>, constructors: &[String]) {
        let head = text(format!("datatype (plugins only:) {} =", self.type_head(name, sorts, true)));
        let constructors = Doc::intersperse(constructors.iter().map(text), Doc::line().append(text("| ")));
        self.paragraph(
            head.append(Doc::line().append(constructors).nest(2)).group().pretty(super::WIDTH).to_string(),
        );
    }

    pub fn types(&mut self) {
        let (logic, names, types) = (self.plan.logic, &self.plan.names, self.plan.types());
        self.section("Types");
        for (sort, decl) in (0..).map(Sort).zip(logic.sorts()) {
            let members = || names.members[&sort].iter().map(|name| quoted(name));
            match decl {
                SortDecl::Enum(..) => self.datatype(&names.sorts[&sort], vec![], &Vec::from_iter(members())),
                SortDecl::Record(_, fields) => {
                    let fields = members()
                        .zip(fields)
                        .map(|(name, field)| format!(" ({name}: \"{}\")", types.of(field.1)));
                    let constructor = quoted(&names.sort_values[&sort]) + &fields.collect::<String>();
                    self.datatype(&names.sorts[&sort], vec![sort], &[constructor]);
                }
                _ => {}
            }
        }
        let field = |var: Var| {
            format!("\n  {} :: \"{}\"", quoted(&names.globals[&var]), types.of(logic.var_sort(var)))
        };
        let mut fields: String = logic.vars_of_kind(Kind::State).into_iter().map(field).collect();
        if fields.is_empty() {
            fields = format!(" {} :: unit", names.own("nothing"));
        }
        self.paragraph(format!(
            "record {} ={fields}",
            self.type_head(&names.state_type, types.state_sorts(), false)
        ));
        if self.plan.is_csimpl() {
            self.procedure_names();
        }
        let annotated = self.plan.annotated;
        self.type_synonym(&names.program_type, types.program_sorts(), &self.command_type(annotated));
        let system = self.system_type(annotated, &types.program());
        self.type_synonym(&names.system_type, types.program_sorts(), &system);
    }

    fn command_type(&self, annotated: bool) -> String {
        let (types, prefix) = (self.plan.types(), if annotated { "annotated_" } else { "" });
        if self.plan.is_csimpl() {
            format!("({}, {}, string) {prefix}csimpl", types.state(), types.procedure())
        } else {
            format!("{} {prefix}com", types.state())
        }
    }

    /// An annotated system has one more state, `None`, in which the monitor has objected.
    fn system_type(&self, annotated: bool, command: &str) -> String {
        let state = self.plan.types().state();
        let states = match (annotated, self.plan.is_csimpl()) {
            (true, _) => format!("{state} option"),
            (false, true) => format!("({state}, string) xstate"),
            (false, false) => state.clone(),
        };
        let option = if self.plan.is_csimpl() { "" } else { " option" };
        format!("({state} label, {states}, {command}{option}) esys")
    }

    fn type_synonym(&mut self, name: &str, sorts: Vec<Sort>, hol_type: &str) {
        self.paragraph(format!("type_synonym {} = \"{hol_type}\"", self.type_head(name, sorts, false)));
    }

    fn procedure_names(&mut self) {
        let (names, types) = (&self.plan.names, self.plan.types());
        let constructor = |(procedure, name): (&Procedure, &String)| {
            let arguments =
                types.sorts_of(&procedure.params).into_iter().map(|sort| format!(" \"{}\"", types.of(sort)));
            quoted(name) + &arguments.collect::<String>()
        };
        let constructors: Vec<String> =
            self.plan.model.procedures.iter().zip(&names.procedures).map(constructor).collect();
        if constructors.is_empty() {
            self.type_synonym(&names.procedure_type, vec![], "unit");
        } else {
            self.datatype(&names.procedure_type, types.procedure_sorts(), &constructors);
        }
    }

    /// The name and type of each parameter of the locales.
    pub fn parameters(&self) -> Vec<(String, String)> {
        let (logic, names, types) = (self.plan.logic, &self.plan.names, self.plan.types());
        let sorts = declared_sorts(logic).map(|sort| (&names.sort_values[&sort], types.of(sort) + " itself"));
        let constants = logic.vars_of_kind(Kind::Constant).into_iter();
        let constants = constants.map(|var| (&names.globals[&var], types.of(logic.var_sort(var))));
        sorts.chain(constants).map(|(name, hol_type)| (quoted(name), hol_type)).collect()
    }

    /// `a :: A and b :: B` after a keyword, or nothing.
    fn fixes(&self, keyword: &str) -> String {
        let fixes: Vec<String> =
            self.parameters().iter().map(|(name, hol_type)| format!("{name} :: \"{hol_type}\"")).collect();
        if fixes.is_empty() { String::new() } else { format!("{keyword} {}", fixes.join("\n    and ")) }
    }

    pub fn signature(&mut self) {
        let names = &self.plan.names;
        self.section("Constants and definitions");
        self.paragraph(format!("locale {}{}\nbegin", quoted(&names.signature), self.fixes(" =\n  fixes")));
        let stated = self.plan.theorem.certificate().statement.tables.definitions.len() as u32;
        (0..stated).for_each(|def| self.definition(Def(def)));
        if let Some(process) = &self.plan.process {
            self.process(process);
        }
        self.section("Programs");
        self.programs();
        self.section("Claims");
        self.claims();
        let unfolded = words(self.unfolded.iter().map(|name| format!("{name}_def")));
        self.paragraph(text("lemmas model_definitions = ").append(unfolded).pretty(super::WIDTH).to_string());
        self.paragraph("end");
        self.section("Assumptions");
        self.assumptions();
    }

    pub fn definition(&mut self, def: Def) {
        let Definition { name: written, params, result, body } = self.plan.logic.definition(def);
        let (name, shape) =
            (&self.plan.names.definitions[def.index()], Shape::Value(self.plan.types().of(*result)));
        self.place(format!("definition `{written}`"));
        match self.plan.equations.get(&def) {
            None => self.define(name, params, shape, |printer| printer.term(*body)),
            Some(lemma) => self.recursive_definition(def, shape, lemma),
        }
    }

    /// Defines it by `recurse`, and proves the equation that the model gives.
    fn recursive_definition(&mut self, def: Def, shape: Shape, lemma: &str) {
        let (logic, names) = (self.plan.logic, &self.plan.names);
        let (Definition { params, result, body, .. }, name) =
            (logic.definition(def), &names.definitions[def.index()]);
        let &[test, base, step] = logic.args(*body) else {
            unreachable!("the kernel admits only a conditional")
        };
        let counter =
            params.iter().position(|&param| logic.mentions(test, param)).expect("the test is on a parameter");
        let split = |mut all: Vec<String>| (all.remove(counter), all);
        let previous = names.own("previous");
        self.define(name, params, shape, |printer| {
            printer.recursion = Some((def, counter));
            let (k, others) = split(params.iter().map(|&param| printer.name_of(param).into()).collect());
            let rest: String = others.iter().map(|other| format!(" {other}")).collect();
            let base = binder(format!("\\<lambda>{k}{rest}."), printer.term(base));
            let step = binder(format!("\\<lambda>{k} {previous}{rest}."), printer.term(step));
            printer
                .library("Replay_Steps.recurse")
                .apply([base, step, atom(k)].into_iter().chain(others.iter().map(atom)))
        });
        let (formula, bound) = self.printer().binding(params, |printer, bound| {
            (
                equation(
                    atom(name).apply(bound.iter().map(atom)),
                    *result == Sort::BOOL,
                    printer.term(*body),
                ),
                bound,
            )
        });
        let fixed: Vec<String> = bound.iter().map(|name| quoted(name)).collect();
        let at = [vec![previous.into()], split(bound).1].concat().join(" ");
        let proof = format!(
            " for {}\n  unfolding {name}_def by (rule recurse_unfold[where at = \"\\<lambda>{previous}. {at}\"])",
            fixed.join(" ")
        );
        self.stating(&format!("lemma {lemma}:"), formula, &proof);
    }

    /// A definition that the theorems unfold.
    fn transparent(
        &mut self,
        name: &str,
        params: &[Var],
        shape: Shape,
        body: impl FnOnce(Programs<'a, '_>) -> Phrase,
    ) {
        let plan = self.plan;
        self.define(name, params, shape, |printer| body(Programs { plan, printer }));
        self.unfolded.push(name.into());
    }

    fn programs(&mut self) {
        let (plan, names, types) = (self.plan, &self.plan.names, self.plan.types());
        let (program, system) = (|| Shape::Value(types.program()), || Shape::Value(types.system()));
        for (Procedure { params, body, .. }, name) in
            plan.model.procedures.iter().zip(&names.procedure_bodies)
        {
            self.place(plan.place(Subject::Program(*body)));
            self.transparent(name, params, program(), |mut programs| programs.command(*body));
        }
        if plan.is_csimpl() {
            self.procedure_table();
        }
        for (number, component) in plan.model.components.iter().enumerate() {
            let index = component.index.as_slice();
            for id in &plan.theorem.outline().events[number] {
                let event = &plan.model.events[id.index()];
                self.place(plan.place(Subject::Program(event.body)));
                self.transparent(&names.events[id], index, system(), |mut programs| programs.event(event));
            }
            self.place(format!("component `{}`", component.name));
            self.transparent(&names.components[number], index, system(), |mut programs| {
                programs.system(component.system, component.index)
            });
        }
        let indices = plan.model.components.iter().map(|component| types.tuple(component.index.as_slice()));
        let indices = Vec::from_iter(indices).join(" + ");
        let shape = Shape::Value(format!("{indices} \\<Rightarrow> {}", types.system()));
        self.transparent(names.own(&plan.as_written("system")), &[], shape, |mut programs| {
            programs.parallel()
        });
        if plan.annotated {
            self.erasures(&indices);
        }
    }

    fn erasures(&mut self, indices: &str) {
        let (plan, names, command) = (self.plan, &self.plan.names, self.command_type(false));
        self.place("the real system");
        self.comment("The real system is the same without the variants.");
        if plan.is_csimpl() {
            let shape = Shape::Value(format!("{} \\<Rightarrow> {command} option", plan.types().procedure()));
            self.transparent(names.own("procedures"), &[], shape, |programs| {
                programs
                    .printer
                    .library("CSimpl_Variants.erase_table")
                    .apply([atom(plan.written_procedures())])
            });
        }
        let shape = Shape::Value(format!("{indices} \\<Rightarrow> {}", self.system_type(false, &command)));
        self.transparent(names.own("system"), &[], shape, |_| {
            atom(format!("{}.erased_system", plan.language())).apply([atom(names.own("annotated_system"))])
        });
    }

    fn procedure_table(&mut self) {
        let (model, names, types) = (self.plan.model, &self.plan.names, self.plan.types());
        let shape = Shape::Value(format!("{} \\<Rightarrow> {} option", types.procedure(), types.program()));
        self.define(self.plan.written_procedures(), &[], shape, |printer| {
            let case = |(number, procedure): (usize, &Procedure)| {
                let arguments =
                    || (1..=procedure.params.len()).map(|i| atom(format!("\\<alpha>\\<^sub>{i}")));
                let body = atom(&names.procedure_bodies[number]).apply(arguments());
                let body = printer.library("Option.option.Some").apply([body]);
                infix(
                    "\\<Rightarrow>",
                    [APPLICATION, BINDER, BINDER],
                    atom(&names.procedures[number]).apply(arguments()),
                    body,
                )
            };
            if model.procedures.is_empty() {
                return binder("\\<lambda>_.", printer.library("Option.option.None"));
            }
            binder(
                "\\<lambda>\\<pi>. case \\<pi> of",
                Phrase::new(BINDER, chain(" |", 0, model.procedures.iter().enumerate().map(case)).at(0)),
            )
        });
    }

    fn claims(&mut self) {
        let (model, names) = (self.plan.model, &self.plan.names);
        let formula = |term: Term| move |programs: Programs| programs.printer.term(term);
        self.transparent(names.own("init"), &[], Shape::OfStates(1), formula(model.init));
        self.transparent(names.own("environment"), &[], Shape::OfStates(2), |programs| {
            match &model.environment {
                None => programs.printer.term(Term::FALSE),
                Some(Environment { modifies, relation }) => chain(
                    " \\<and>",
                    35,
                    [programs.printer.term(*relation), unchanged(programs.printer, modifies)],
                ),
            }
        });
        for ((written, invariant), name) in model.invariants.iter().zip(&names.invariants) {
            self.place(format!("invariant `{written}`"));
            self.transparent(name, &[], Shape::OfStates(1), formula(*invariant));
        }
        self.place("the guarantee and the final claim");
        self.transparent(names.own("guarantee"), &[], Shape::OfStates(2), formula(model.guarantee));
        self.transparent(names.own("unchanged"), &[], Shape::OfStates(2), |programs| {
            unchanged(programs.printer, &[])
        });
        self.transparent(names.own("final"), &[], Shape::OfStates(1), formula(model.final_claim));
    }

    fn assumptions(&mut self) {
        let names = &self.plan.names;
        let parameters: String =
            self.parameters().iter().map(|parameter| format!(" {}", parameter.0)).collect();
        let (locale, signature) = (quoted(&names.locale), quoted(&names.signature));
        let mut declaration =
            text(format!("locale {locale} = {signature}{parameters}{}", self.fixes("\n  for")));
        for (number, &assumption) in self.plan.model.assumptions.iter().enumerate() {
            let formula =
                Doc::hardline().append(self.printer().term(assumption).within("\"", "\"").at(0)).nest(4);
            let opening = if number == 0 { " +\n  assumes assumptions:" } else { "" };
            declaration = declaration.append(text(opening)).append(formula);
        }
        self.paragraph(declaration.pretty(super::WIDTH).to_string());
    }
}

/// `x s' = x s` for every state variable but the exceptions.
fn unchanged(printer: &mut Printer, exceptions: &[Var]) -> Phrase {
    let logic = printer.types.logic;
    let kept = logic.vars_of_kind(Kind::State).into_iter().filter(|var| !exceptions.contains(var));
    let equations: Vec<Phrase> =
        kept.map(|var| relation("=", printer.var(logic.next_of(var)), printer.var(var))).collect();
    if equations.is_empty() { printer.term(Term::TRUE) } else { chain(" \\<and>", 35, equations) }
}
