//! Requirements against claims.

use super::html::*;
use crate::text::counted;
use crate::{Contents, Coverage, Traced};
use std::collections::HashSet;

/// So many ids are named at the top of the report.
const IDS_SHOWN: usize = 12;

pub fn banner(contents: &Contents) -> String {
    let Some(table) = &contents.requirements else { return String::new() };
    let open: Vec<String> = table
        .iter()
        .filter(|traced| !traced.is_covered())
        .map(|traced| escape(&traced.requirement.id))
        .collect();
    let total = counted(table.len(), "requirement");
    let (class, text) = match open.len() {
        0 => (
            "good",
            format!("<strong>Covered: {} of {total}.</strong> Each cites only proved claims.", table.len()),
        ),
        number => {
            let (shown, more) = (
                open[..number.min(IDS_SHOWN)].join(", "),
                if number > IDS_SHOWN { " and others" } else { "" },
            );
            ("bad", format!("<strong>Not covered: {number} of {total}.</strong> They are {shown}{more}."))
        }
    };
    format!("<p class=\"banner {class}\">{text} See <a href=\"#traceability\">Traceability</a>.</p>\n")
}

fn claim_link(contents: &Contents, (position, number): (usize, usize)) -> String {
    let entry = &contents.entries[position];
    let owner = if contents.entries.len() > 1 { format!("{}: ", entry.name) } else { String::new() };
    format!("<a href=\"#c{position}-{number}\">{}</a>", escape(&(owner + &entry.claims[number].id)))
}

fn proved(traced: &Traced) -> impl Iterator<Item = (usize, usize)> {
    traced.coverage.iter().filter_map(|coverage| match *coverage {
        Coverage::Proved(position, number) => Some((position, number)),
        Coverage::NoSuchClaim | Coverage::Ambiguous(_) => None,
    })
}

pub fn section(contents: &Contents) -> String {
    let Some(requirements) = &contents.requirements else {
        return "<p>The sender gave no table of requirements, so this package shows none as covered.</p>\n"
            .into();
    };
    let requirement = |traced: &Traced| {
        let links: Vec<String> =
            proved(traced).map(|claim| format!("<div>{}</div>", claim_link(contents, claim))).collect();
        let status = match &traced.gaps()[..] {
            [] => "<strong class=\"yes\">covered</strong>".into(),
            gaps => format!("<strong class=\"no\">NOT covered</strong>: {}", escape(&gaps.join("; "))),
        };
        row([escape(&traced.requirement.id), escape(&traced.requirement.text), links.concat(), status])
    };
    let cited: HashSet<(usize, usize)> = requirements.iter().flat_map(proved).collect();
    let claims = contents.entries.iter().enumerate();
    let claims =
        claims.flat_map(|(position, entry)| (0..entry.claims.len()).map(move |number| (position, number)));
    let uncited: Vec<String> =
        claims.filter(|claim| !cited.contains(claim)).map(|claim| claim_link(contents, claim)).collect();
    let mut text = String::from(
        "<p>The requirements and their citations are the sender's word. <em>Covered</em> means that a requirement \
         cites a claim, and that each claim that it cites is proved here. Whether those claims say what the \
         requirement says is for the evaluator to judge.</p>\n",
    );
    text += &table(
        "requirements",
        &["Id", "Requirement", "Proved claims", "Status"],
        requirements.iter().map(requirement),
    );
    if !uncited.is_empty() {
        let summary = format!("{} that no requirement cites", counted(uncited.len(), "claim"));
        text += &folded("printed", &summary, &format!("<p>{}</p>\n", uncited.join(", ")));
    }
    text
}
