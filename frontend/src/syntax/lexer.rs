//! Splits text into words, numbers, strings and punctuation.

use crate::Span;
use crate::diagnostic::{Diagnostic, Report};

const MAX_NAME: usize = 256;
const MAX_DIGITS: usize = 10_000;
/// With its part of the tree, a token takes some 250 bytes.
const MAX_TOKENS: usize = 4_000_000;

/// Longer ones come first.
const PUNCTUATION: &[&str] = &[
    "<==>", "==>", "==", "!=", "<=", ">=", "&&", "||", ":=", "::", "(", ")", "[", "]", "{", "}", "<", ">",
    "+", "-", "*", "/", "%", "!", "=", ":", ";", ",", ".", "@", "'",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    Number,
    String,
    Punctuation,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'t> {
    pub kind: TokenKind,
    pub text: &'t str,
    pub span: Span,
}

/// The last token is `End`. There are none if the text has errors.
pub fn tokens<'t>(file: usize, text: &'t str, report: &mut Report) -> Option<Vec<Token<'t>>> {
    let (mut tokens, mut start, mut clean) = (vec![], 0, true);
    while start < text.len() && !report.is_full() {
        let (length, outcome) = scan(&text[start..]);
        let span = Span { file, start, end: start + length };
        match outcome {
            Ok(Some(_)) if tokens.len() == MAX_TOKENS => {
                let message = format!("a file may have at most {MAX_TOKENS} words and symbols");
                report.add(Diagnostic::error(span, message));
                return None;
            }
            Ok(Some(kind)) => tokens.push(Token { kind, text: &text[start..span.end], span }),
            Ok(None) => {}
            Err(message) => {
                clean = false;
                let first_line = text[start..span.end].find('\n').unwrap_or(length);
                report.add(Diagnostic::error(Span { end: start + first_line, ..span }, message));
            }
        }
        start = span.end;
    }
    let last = tokens.last().map_or(Span { file, start: 0, end: 0 }, |token| token.span);
    tokens.push(Token { kind: TokenKind::End, text: "", span: last });
    clean.then_some(tokens)
}

/// The length of what comes next, and its kind unless it is blank or a comment.
fn scan(rest: &str) -> (usize, Result<Option<TokenKind>, String>) {
    let run = |keep: &dyn Fn(char) -> bool| rest.find(|c| !keep(c)).unwrap_or(rest.len());
    let first = rest.chars().next().expect("text remains");
    if first.is_ascii_whitespace() || first == '\u{FEFF}' {
        return (first.len_utf8(), Ok(None));
    }
    if rest.starts_with("//") {
        return comment(&rest[..run(&|c| c != '\n')]);
    }
    if let Some(inside) = rest.strip_prefix("/*") {
        return match inside.find("*/") {
            Some(length) => comment(&rest[..length + 4]),
            None => (rest.len(), Err("this comment is never closed by `*/`".into())),
        };
    }
    if let Some(string) = rest.strip_prefix('"') {
        let length = string.find(['"', '\n']).unwrap_or(string.len());
        return match string[length..].starts_with('"') {
            true => (length + 2, Ok(Some(TokenKind::String))),
            false => (length + 1, Err("this string is not closed on its line".into())),
        };
    }
    let length = run(&|c| c.is_ascii_alphanumeric() || c == '_');
    if length > 0 {
        let (kind, what, most) = match first.is_ascii_digit() {
            true => (TokenKind::Number, "number", MAX_DIGITS),
            false => (TokenKind::Word, "name", MAX_NAME),
        };
        let too_long = || format!("a {what} may have at most {most} characters");
        return (length, if length <= most { Ok(Some(kind)) } else { Err(too_long()) });
    }
    match PUNCTUATION.iter().find(|mark| rest.starts_with(**mark)) {
        Some(mark) => (mark.len(), Ok(Some(TokenKind::Punctuation))),
        None if first.is_alphabetic() => (run(&char::is_alphanumeric), Err(stray(first))),
        None => (run(&|c| c == first), Err(stray(first))),
    }
}

/// Refuses a comment that an editor may show as code, so that no claim is dropped unseen.
fn comment(text: &str) -> (usize, Result<Option<TokenKind>, String>) {
    let misleading = text.trim_end().chars().find_map(|found| {
        let effect = match found {
            '\u{B}' | '\u{C}' | '\u{85}' | '\u{2028}' | '\u{2029}' if text.starts_with("//") => {
                "which some editors show as a line break; type an ordinary one"
            }
            '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => {
                "which changes the order in which text is shown; delete it"
            }
            _ => return None,
        };
        Some(format!("this comment contains U+{:04X}, {effect}", found as u32))
    });
    (text.len(), misleading.map_or(Ok(None), Err))
}

/// Names the character, and says what to type for those that word processors and papers bring in.
fn stray(found: char) -> String {
    let code = format!("U+{:04X}", found as u32);
    let plain = match found {
        '\u{FFFD}' => return "this is not UTF-8 text; save the file as UTF-8".into(),
        '\u{A0}' | '\u{202F}' => return format!("a non-breaking space ({code}); type an ordinary space"),
        '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => {
            return format!("an invisible character ({code}); delete it");
        }
        _ if found.is_whitespace() => return format!("an unusual space ({code}); type an ordinary space"),
        _ if found.is_control() => return format!("a control character ({code}); delete it"),
        '‘' | '’' | '′' | '´' | '`' => "'",
        '“' | '”' | '„' => "\"",
        '‐' | '‑' | '–' | '—' | '−' => "-",
        '×' | '·' => "*",
        '≤' => "<=",
        '≥' => ">=",
        '≠' => "!=",
        '¬' | '~' => "!",
        '∧' | '&' => "&&",
        '∨' | '|' => "||",
        '⇒' | '→' | '⟶' | '⟹' => "==>",
        '⇔' | '↔' | '⟷' => "<==>",
        '∀' => "forall",
        '∃' => "exists",
        '#' => return "unexpected `#`; comments start with `//`".into(),
        '?' => return "unexpected `?`; write `if c then a else b`".into(),
        '\u{FF01}'..='\u{FF5E}' => return format!("a full-width `{found}` ({code}); type it in ASCII"),
        _ if found.is_alphabetic() => {
            return format!("`{found}` ({code}) cannot be in a name; use ASCII letters, digits and `_`");
        }
        _ => return format!("unexpected character `{found}` ({code})"),
    };
    format!("unexpected `{found}` ({code}); type `{plain}`")
}
