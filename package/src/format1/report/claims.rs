//! What each certificate claims and assumes, and the values that show it is not vacuous.

use super::html::*;
use crate::Entry;
use crate::claims::{Claim, Site, Stated};
use picert_checker::print::Printer;
use picert_checker::*;
use picert_frontend::{Conjunct, ModelSource, Span};

pub const WITNESS: &str = "<p>Assumptions that contradict each other would prove anything. So each certificate \
    also proves that the assumptions and <code>init</code> hold of the values below. That does not show that an \
    event ever fires, or that the environment can take a step.</p>\n";

/// The kernel bounds a statement when written out, but not a witness, whose terms may share parts.
const MAX_VALUE_OPERATORS: u32 = 2000;
const MAX_WITNESS_BYTES: usize = 1 << 20;

fn start(conjuncts: &[Conjunct]) -> Option<Span> {
    conjuncts.first().map(|conjunct| conjunct.span)
}

fn span_of(site: Site, spans: &ModelSource) -> Option<Span> {
    match site {
        Site::Invariant(number) => start(spans.invariants.get(number)?),
        Site::Guarantee => start(&spans.guarantee),
        Site::Final => start(&spans.final_claim),
        Site::Pre(event) => start(&spans.events.get(event.index())?.pre),
        Site::Post(event) => start(&spans.events.get(event.index())?.post),
        Site::Variant(command) => spans.commands.get(command.index())?.variant,
        Site::NoFault => None,
    }
}

pub fn claims(position: usize, entry: &Entry) -> String {
    let (stated, spans) = (Stated::of(&entry.theorem), entry.source.as_ref().map(|source| &source.spans));
    let claim = |(number, claim): (usize, &Claim)| {
        let name = format!("<span id=\"c{position}-{number}\">{}</span>", escape(&claim.id));
        row([
            name,
            code(&claim.formula),
            source_links(entry, spans.and_then(|spans| span_of(claim.site, spans))),
        ])
    };
    let assumption = |(number, (word, text, _)): (usize, (&str, String, Term))| {
        let span = spans.and_then(|spans| match word {
            "assume" => spans.assumptions.get(number).copied(),
            "init" => start(&spans.init),
            _ => spans.environment,
        });
        row([word.into(), code(&text), source_links(entry, span)])
    };
    let note = |text: &str| row([String::new(), text.into(), String::new()]);
    let no_claim = entry.claims.is_empty().then(|| note("This certificate claims nothing."));
    let closed = stated
        .model
        .environment
        .is_none()
        .then(|| note("The system is closed: nothing else changes its state."));
    let mut text = format!("<h3 id=\"m{position}\">{}</h3>\n", title(entry));
    if entry.source.is_none() {
        text += "<p>The package has no source of this model, only its statement.</p>\n";
    }
    text.extend(process(entry));
    let claims = entry.claims.iter().enumerate().map(claim).chain(no_claim);
    let assumptions = stated.assumptions().into_iter().enumerate().map(assumption).chain(closed);
    text += &table("formulas", &["Claim", "What is proved", "Source"], claims);
    text += &table("formulas", &["Assumption", "What is taken for granted", "Source"], assumptions);
    text += &definitions(&stated.logic);
    let summary =
        format!("The whole statement, as in {}", code(&format!("data/statements/{}.txt", entry.name)));
    text + &folded("statement", &summary, &format!("<pre>{}</pre>\n", escape(&entry.statement())))
}

/// A spec's assumptions become guards of events, so the table of assumptions does not have them.
fn process(entry: &Entry) -> Option<String> {
    let source = entry.source.as_ref()?;
    let imported = source.process.as_ref()?;
    let mut text = format!(
        "<p>This is the model of one instance of the BPEL process {}. What a spec assumes of inputs and \
         partners is in the guards of the model's events, and not in the table of assumptions.</p>\n",
        code(entry.listed.model.as_ref()?)
    );
    // The model opens with what the importer takes for granted.
    let notes = imported.printed.text.lines().map_while(|line| line.strip_prefix("// "));
    text += &format!(
        "<ul>\n{}</ul>\n",
        notes.map(|note| format!("<li>{}</li>\n", escape(note))).collect::<String>()
    );
    if let Some(spec) = source.listings.last().filter(|_| entry.listed.spec.is_some()) {
        text += &format!("<p>Its spec is {}:</p>\n<pre>{}</pre>\n", code(&spec.name), escape(&spec.text));
    }
    for (heading, origins) in
        [("Taken to be arbitrary", &imported.uninterpreted), ("Warning of the importer", &imported.warnings)]
    {
        let place = |origin| source.line_of(origin).map(line_link).unwrap_or_default();
        if !origins.is_empty() {
            let rows = origins.iter().map(|origin| row([escape(&origin.description), place(origin)]));
            text += &table("notes", &[heading, "Source"], rows);
        }
    }
    Some(text)
}

fn definitions(logic: &Logic) -> String {
    let mut printer = Printer::new(logic);
    let definition = |Definition { name, params, body, .. }: &Definition| {
        printer.scope.clear();
        let params = escape(&printer.bind(params));
        format!("<p><code><b>{}</b>({params}) = {}</code></p>\n", escape(name), escape(&printer.term(*body)))
    };
    let all: String = logic.definitions().iter().map(definition).collect();
    if all.is_empty() { all } else { folded("printed definitions", "Definitions", &all) }
}

pub fn witness(_: usize, entry: &Entry) -> String {
    let (logic, witness) = (entry.theorem.logic(), &entry.theorem.certificate().proof.witness);
    let mut printer = Printer::new(logic);
    printer.scope = witness.domains.iter().flat_map(|domain| domain.elements.clone()).collect();
    let (mut values, mut bytes) = (vec![], 0);
    for Domain { elements, any } in &witness.domains {
        let elements: Vec<String> = elements.iter().map(|&element| printer.var(element)).collect();
        values.push((
            format!("type {}", printer.sort(logic.var_sort(*any))),
            format!("{{{}}}", elements.join(", ")),
        ));
    }
    for (word, kind, terms) in
        [("const", Kind::Constant, &witness.constants), ("var", Kind::State, &witness.state)]
    {
        for (var, &term) in logic.vars_of_kind(kind).into_iter().zip(terms) {
            let is_short = logic.size(term) <= MAX_VALUE_OPERATORS && bytes <= MAX_WITNESS_BYTES;
            let value = if is_short { printer.term(term) } else { "(too long to show)".into() };
            bytes += value.len();
            values.push((format!("{word} {}", printer.var(var)), value));
        }
    }
    let values: String =
        values.iter().map(|(name, value)| format!("<li>{} = {}</li>\n", code(name), code(value))).collect();
    format!("<h3>{}</h3>\n<ul class=\"values\">\n{values}</ul>\n", title(entry))
}
