//! The text of the main theory. All that a reader must check stands in it.

mod declarations;
mod layout;
mod process;
mod programs;
mod terms;
mod theorems;

use crate::names::quoted;
use crate::plan::Plan;
use layout::*;
use picert_checker::*;
use terms::Printer;

const WIDTH: usize = 110;

pub struct Theory {
    pub text: String,
    /// The first line of each part, and what in the model it stands for.
    pub places: Vec<(usize, String)>,
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    theory: Theory,
    lines: usize,
    /// The definitions of programs and claims, which the theorems unfold.
    unfolded: Vec<String>,
}

/// `script_files` are the paths of the proof script's parts.
pub fn write(plan: &Plan, script_files: &[String]) -> Theory {
    let theory = Theory { text: String::new(), places: vec![] };
    let mut writer = Writer { plan, theory, lines: 0, unfolded: vec![] };
    writer.header();
    writer.types();
    writer.signature();
    writer.replay(script_files);
    writer.theorems();
    if let Some(process) = &plan.process {
        writer.theorems_about_process(process);
    }
    writer.witness();
    writer.theorems_about_procedures();
    writer.oracle_check();
    writer.paragraph("end");
    writer.theory
}

impl<'a> Writer<'a> {
    fn printer(&self) -> Printer<'a> {
        Printer::new(self.plan.types())
    }

    fn paragraph(&mut self, paragraph: impl AsRef<str>) {
        let separator = if self.lines == 0 { "" } else { "\n" };
        let text = format!("{separator}{}\n", paragraph.as_ref());
        self.lines += text.matches('\n').count();
        self.theory.text += &text;
    }

    fn place(&mut self, description: impl Into<String>) {
        self.theory.places.push((self.lines + 1, description.into()));
    }

    fn section(&mut self, title: &str) {
        self.place(title.to_lowercase());
        self.paragraph(format!("section \\<open>{title}\\<close>"));
    }

    fn comment(&mut self, comment: &str) {
        self.paragraph(format!("text \\<open>{comment}\\<close>"));
    }

    /// `before "formula" after`, with the formula on a line of its own if it is long.
    fn stating(&mut self, before: &str, formula: Phrase, after: &str) {
        let formula = Doc::line().append(formula.within("\"", "\"").at(0)).nest(2).group();
        self.paragraph(format!("{}{after}", text(before).append(formula).pretty(WIDTH)));
    }

    /// `definition name :: type where "name params states = body"`.
    fn define(
        &mut self,
        name: &str,
        params: &[Var],
        shape: Shape,
        body: impl FnOnce(&mut Printer<'a>) -> Phrase,
    ) {
        let types = self.plan.types();
        let (states, result) = match shape {
            Shape::Value(result) => (&[][..], result),
            Shape::OfStates(count) => (
                &self.plan.names.state[..count],
                format!("{} \\<Rightarrow> ", types.state()).repeat(count) + "bool",
            ),
        };
        let (equation, fixed) = self.printer().binding(params, |printer, names| {
            let left = atom(name).apply(names.iter().map(atom).chain(states.iter().copied().map(atom)));
            (equation(left, !states.is_empty() || result == "bool", body(printer)), names)
        });
        let fixed: Vec<String> = fixed.iter().map(|name| quoted(name)).collect();
        let fixed = if fixed.is_empty() { String::new() } else { format!(" for {}", fixed.join(" ")) };
        let hol_type = types.function(types.sorts_of(params), &result);
        self.stating(&format!("definition {} :: \"{hol_type}\" where", quoted(name)), equation, &fixed);
    }
}

/// What a definition yields once it has its parameters.
enum Shape {
    Value(String),
    /// A predicate on so many states.
    OfStates(usize),
}

fn equation(left: Phrase, is_formula: bool, right: Phrase) -> Phrase {
    if is_formula {
        infix("\\<longleftrightarrow>", [26, 25, 26], left, right)
    } else {
        relation("=", left, right)
    }
}
