//! The derivation as a tree that folds, and whose rows lead to the source.

use super::html::*;
use crate::Entry;
use crate::text::{counted, shortened};
use picert_checker::*;
use picert_frontend::Span;

pub const LEGEND: &str = "<p>Each row is one application of a rule, with the side conditions that the checker \
    computed for it and found proved. Unfold a row for its premises. A tree is printed as far as it is \
    unfolded.</p>\n<input type=\"checkbox\" id=\"glue\"> <label for=\"glue\">Also show Seq, Conseq and Exists, \
    which only link or rewrite other rows. Their premises follow them at the same depth.</label>\n";

const SNIPPET_CHARACTERS: usize = 72;

enum Task {
    Row(usize),
    Close,
}

fn span_of(entry: &Entry, subject: Subject) -> Option<Span> {
    let (model, spans) = (entry.theorem.model(), &entry.source.as_ref()?.spans);
    match subject {
        Subject::Parallel => Some(spans.span),
        Subject::System(id) => match model.systems[id.index()] {
            System::Event(event) => Some(spans.events.get(event.index())?.span),
            _ => Some(spans.systems.get(id.index())?.span),
        },
        Subject::Program(id) | Subject::Atomic(id) => Some(spans.commands.get(id.index())?.span),
    }
}

/// What a row is about: a name from the certificate, or else the line of the source.
fn caption(entry: &Entry, subject: Subject, span: Option<Span>) -> String {
    let model = entry.theorem.model();
    if let Subject::System(id) = subject
        && let System::Event(event) = model.systems[id.index()]
    {
        return format!("event {}", model.events[event.index()].name);
    }
    let line = entry.source.as_ref().zip(span).and_then(|(source, span)| source.lines(span).pop());
    line.map(|(listing, line)| shortened(listing.line(line).trim(), SNIPPET_CHARACTERS)).unwrap_or_default()
}

/// The name of the component or procedure whose whole body this is.
fn owner(model: &Model, subject: Subject) -> Option<String> {
    let component = model.components.iter().find(|component| subject == Subject::System(component.system));
    let procedure = || model.procedures.iter().find(|procedure| subject == Subject::Program(procedure.body));
    component
        .map(|found| format!("component {}", found.name))
        .or_else(|| Some(format!("procedure {}", procedure()?.name)))
}

pub fn tree(position: usize, entry: &Entry) -> String {
    let (model, proof) = (entry.theorem.model(), &entry.theorem.certificate().proof);
    let link = |number: usize| format!("<a href=\"#d{position}-{number}\">#{number}</a>");
    let procedures = proof.procedures.iter().rev().map(|spec| Task::Row(spec.inference as usize));
    let mut tasks: Vec<Task> = procedures.chain([Task::Row(proof.derivation.len() - 1)]).collect();
    let (mut html, mut shown, mut last_subject) = (String::new(), vec![false; proof.derivation.len()], None);
    while let Some(task) = tasks.pop() {
        let Task::Row(number) = task else {
            html += "</details>\n";
            continue;
        };
        let Inference { rule, conclusion: Judgement { subject, .. }, premises, .. } =
            &proof.derivation[number];
        let name = rules::rule_name(model.language, *subject, *rule);
        if std::mem::replace(&mut shown[number], true) {
            html += &format!("<div>{name} {}, shown above</div>\n", link(number));
            continue;
        }
        if last_subject.replace(*subject) != Some(*subject) {
            html.extend(
                owner(model, *subject)
                    .map(|owner| format!("<div class=\"owner\">{}</div>\n", escape(&owner))),
            );
        }
        let sides: Vec<&str> = entry.theorem.agenda().sides[number].iter().map(|side| side.0).collect();
        let sides = if sides.is_empty() { String::new() } else { format!(" <i>{}</i>", tally(&sides)) };
        let id = format!("id=\"d{position}-{number}\"");
        // Nesting these would make the tree as deep as the program is long.
        if matches!(rule, Rule::Seq | Rule::Conseq | Rule::Exists) {
            let from: Vec<String> = premises.iter().map(|&premise| link(premise as usize)).collect();
            html +=
                &format!("<div class=\"glue\" {id}>{name} #{number} from {}{sides}</div>\n", from.join(", "));
        } else {
            let span = span_of(entry, *subject);
            let (caption, links) = (code(&caption(entry, *subject, span)), source_links(entry, span));
            let text = format!("<b>{name}</b> #{number} {caption} {links}{sides}");
            if premises.is_empty() {
                html += &format!("<div {id}>{text}</div>\n");
            } else {
                let open = if *subject == Subject::Parallel { " open" } else { "" };
                html += &format!("<details{open}><summary {id}>{text}</summary>\n");
                tasks.push(Task::Close);
            }
        }
        tasks.extend(premises.iter().rev().map(|&premise| Task::Row(premise as usize)));
    }
    let size =
        format!("{}, {}", counted(proof.derivation.len(), "inference"), counted(proof.lemmas.len(), "lemma"));
    format!(
        "<h3>{} <span class=\"aside\">({size})</span></h3>\n<div class=\"tree\">\n{html}</div>\n",
        title(entry)
    )
}

/// The parallel rule has a condition for each pair of components.
fn tally(sides: &[&str]) -> String {
    let mut counts: Vec<(&str, usize)> = vec![];
    for side in sides {
        match counts.iter_mut().find(|seen| seen.0 == *side) {
            Some(seen) => seen.1 += 1,
            None => counts.push((side, 1)),
        }
    }
    let word = |(side, count): (&str, usize)| {
        if count == 1 { escape(side) } else { format!("{count} × {}", escape(side)) }
    };
    counts.into_iter().map(word).collect::<Vec<String>>().join(", ")
}
