//! The report: one page of HTML, with no script and nothing to fetch.

mod claims;
mod derivation;
mod html;
mod picture;
mod traceability;

use super::{Contents, Entry, notes};
use crate::text::counted;
use html::*;
use std::collections::BTreeMap;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

pub fn render(contents: &Contents) -> String {
    let each = |part: fn(usize, &Entry) -> String| -> String {
        contents.entries.iter().enumerate().map(|(position, entry)| part(position, entry)).collect()
    };
    let sections = [
        ("verdict", "Verdict", verdict(contents)),
        ("claims", "Claims and assumptions", include_str!("claims.html").to_owned() + &each(claims::claims)),
        ("witness", "Witness", claims::WITNESS.to_owned() + &each(claims::witness)),
        ("trust", "Trusted base", trusted_base(contents)),
        ("traceability", "Traceability", traceability::section(contents)),
        ("systems", "Event systems", picture::LEGEND.to_owned() + &each(picture::figures)),
        ("derivation", "Derivation", derivation::LEGEND.to_owned() + &each(derivation::tree)),
        ("criteria", "Common Criteria", include_str!("criteria.html").into()),
        ("sources", "Sources", sources(contents)),
    ];
    let subject = match &contents.entries[..] {
        [only] => escape(&only.theorem.model().name),
        all => counted(all.len(), "model"),
    };
    let (mut links, mut body) = (String::new(), String::new());
    for (number, (id, heading, text)) in (1..).zip(sections) {
        links += &format!("<a href=\"#{id}\">{heading}</a>\n");
        body += &format!("<section id=\"{id}\">\n<h2>{number}. {heading}</h2>\n{text}</section>\n");
    }
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Evidence for {subject}</title>\n<style>\n{}</style>\n</head>\n<body>\n\
         <h1>Evidence for {subject}</h1>\n<nav>\n{links}</nav>\n{body}</body>\n</html>\n",
        include_str!("style.css")
    )
}

fn verdict(contents: &Contents) -> String {
    let entries = &contents.entries;
    let claims = counted(entries.iter().map(|entry| entry.claims.len()).sum(), "claim");
    let mut text = format!(
        "<p class=\"banner good\"><strong>Proved: {claims} in {}.</strong> The checker accepted every \
         certificate. The claims hold of the models, under the <a href=\"#claims\">assumptions below</a>.</p>\n",
        counted(entries.len(), "certificate")
    );
    text += &traceability::banner(contents);
    let replay = match contents.replayed_with() {
        Some(version) => {
            format!("The sender says that Isabelle ({}) replayed every certificate.", code(version))
        }
        None => "The sender did not run Isabelle for this package.".into(),
    };
    text += &format!(
        "<p>{replay} This page can be edited like any other: rely on it only after <code>picert audit</code> \
         has passed on its package. It is evidence for an evaluation, and claims no certification.</p>\n"
    );
    let summary = |(position, entry): (usize, &Entry)| {
        row([
            format!("<a href=\"#m{position}\">{}</a>", title(entry)),
            entry.claims.len().to_string(),
            entry.theorem.agenda().obligations.len().to_string(),
            code(entry.theorem.digest()),
        ])
    };
    let headings = ["Model", "Claims", "Obligations", "SHA-256 of the statement"];
    text + &table("summary", &headings, entries.iter().enumerate().map(summary))
}

fn trusted_base(contents: &Contents) -> String {
    let checker = if contents.has_checker() {
        "The checker's source is in <code>data/checker/</code>, with all that it needs to build offline."
    } else {
        "The checker's source is not in this package."
    };
    let versions =
        notes::versions(contents).into_iter().map(|(tool, version)| row([tool.into(), code(&version)]));
    format!(
        "{}<h3 id=\"tools\">Tool versions</h3>\n<p>These are the sender's word. {checker} An audit confirms that \
         the theories, and any checker in the package, are those of a version of picert.</p>\n{}",
        include_str!("trust.html"),
        table("pairs", &["Tool", "Version"], versions)
    )
}

fn sources(contents: &Contents) -> String {
    let certificates =
        contents.entries.iter().map(|entry| (super::certificate_path(&entry.name), &entry.listed.sha256));
    let models = contents.index.models.iter().map(|(path, hash)| (format!("{}{path}", super::MODELS), hash));
    let hashes = certificates.chain(models).map(|(path, hash)| row([code(&path), code(hash)]));
    let mut text = String::from(
        "<p>An audit confirms that each model states what its certificate does. Its comments and proof hints are \
         the sender's word. A listing is printed only if it is unfolded.</p>\n",
    );
    text += &folded("printed", "The inputs and their hashes", &table("hashes", &["File", "SHA-256"], hashes));
    let listings =
        contents.entries.iter().flat_map(|entry| &entry.source).flat_map(|source| &source.listings);
    for (name, listing) in listings.map(|listing| (&listing.name, listing)).collect::<BTreeMap<_, _>>() {
        let anchor = anchor(listing);
        let line = |(number, line)| format!("<li id=\"{anchor}{number}\">{}</li>\n", escape(line));
        let lines: String = (1usize..).zip(listing.text.lines()).map(line).collect();
        text += &folded("listing", &code(name), &format!("<ol>\n{lines}</ol>\n"));
    }
    text
}
