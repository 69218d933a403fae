//! The few pieces of HTML that the report is made of. Whatever is not ours goes through `escape`.

use crate::source::Listing;
use crate::text::is_deceptive;
use crate::{Entry, bag};
use picert_frontend::Span;

/// Also shows the characters that could hide or reorder text.
pub fn escape(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '"' => html += "&quot;",
            '\n' | '\t' => html.push(c),
            _ if is_deceptive(c) => html.extend(c.escape_unicode()),
            _ => html.push(c),
        }
    }
    html
}

pub fn code(text: &str) -> String {
    format!("<code>{}</code>", escape(text))
}

pub fn row<const N: usize>(cells: [String; N]) -> String {
    format!("<tr>{}</tr>\n", cells.map(|cell| format!("<td>{cell}</td>")).concat())
}

pub fn table(class: &str, headings: &[&str], rows: impl IntoIterator<Item = String>) -> String {
    let headings: String = headings.iter().map(|heading| format!("<th>{heading}</th>")).collect();
    let rows: String = rows.into_iter().collect();
    format!("<table class=\"{class}\"><thead><tr>{headings}</tr></thead><tbody>\n{rows}</tbody></table>\n")
}

pub fn folded(class: &str, summary: &str, inside: &str) -> String {
    format!("<details class=\"{class}\"><summary>{summary}</summary>\n{inside}</details>\n")
}

/// How a certificate is called in headings.
pub fn title(entry: &Entry) -> String {
    format!("{} <span class=\"aside\">{}</span>", escape(&entry.theorem.model().name), escape(&entry.name))
}

/// Followed by a line's number, it is that line's anchor.
pub fn anchor(listing: &Listing) -> String {
    format!("s{}-", &bag::sha256(&listing.name)[..10])
}

pub fn line_link((listing, line): (&Listing, usize)) -> String {
    format!("<a class=\"line\" href=\"#{}{line}\">{}:{line}</a>", anchor(listing), escape(&listing.label))
}

/// Links to the lines that a part of the model comes from.
pub fn source_links(entry: &Entry, span: Option<Span>) -> String {
    let lines = entry.source.as_ref().zip(span).map(|(source, span)| source.lines(span)).unwrap_or_default();
    lines.into_iter().map(line_link).collect::<Vec<String>>().join(" ")
}
