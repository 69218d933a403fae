//! Splits a spec into tokens, and walks over them.

use super::names::Names;
use super::{Port, Spec};
use crate::model::Origin;
use crate::process::{DataType, Error, Process, Result, SourceFile, Span, VariableId};

/// Longer ones come first.
const MARKS: &str = "<==> ==> == != <= >= && || := ( ) { } < > + - * / % ! = : ; , . @ $";
const LONGEST_NUMBER: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// A name in backquotes, which is never a keyword.
    Quoted,
    Number,
    String,
    Mark,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    /// Without quotes and escapes.
    pub text: String,
    pub span: Span,
}

/// What a token is, with its length in the source.
type Scanned = (usize, Option<(Kind, String)>);

fn string(rest: &str) -> Result<Scanned, String> {
    let (mut text, mut characters) = (String::new(), rest.char_indices().skip(1));
    while let Some((at, character)) = characters.next() {
        text.push(match character {
            '"' => return Ok((at + 1, Some((Kind::String, text)))),
            '\n' => break,
            '\\' => match characters.next() {
                Some((_, 'n')) => '\n',
                Some((_, 't')) => '\t',
                Some((_, escaped @ ('"' | '\\'))) => escaped,
                _ => return Err(r#"this string has an escape other than `\"`, `\\`, `\n` and `\t`"#.into()),
            },
            other => other,
        });
    }
    Err("this string is not closed on its line".into())
}

fn scan(rest: &str, first: char) -> Result<Scanned, String> {
    let run = |keep: fn(char) -> bool| rest.find(|character| !keep(character)).unwrap_or(rest.len());
    let taken = |length: usize, kind| Ok((length, Some((kind, rest[..length].to_string()))));
    match first {
        _ if first.is_ascii_whitespace() || first == '\u{FEFF}' => Ok((first.len_utf8(), None)),
        '/' if rest.starts_with("//") => Ok((run(|character| character != '\n'), None)),
        '/' if rest.starts_with("/*") => rest[2..]
            .find("*/")
            .map(|length| (length + 4, None))
            .ok_or("this comment is never closed by `*/`".into()),
        '"' => string(rest),
        '`' => match rest[1..].find(['`', '\n']) {
            Some(length) if length > 0 && rest[1 + length..].starts_with('`') => {
                Ok((length + 2, Some((Kind::Quoted, rest[1..=length].into()))))
            }
            _ => Err("this backquote is not followed by a name and a second backquote".into()),
        },
        '0'..='9' => match run(|character| character.is_alphanumeric() || character == '_') {
            length if length > LONGEST_NUMBER => {
                Err(format!("a number may have at most {LONGEST_NUMBER} digits"))
            }
            length => taken(length, Kind::Number),
        },
        _ if first.is_alphabetic() || first == '_' => {
            taken(run(|character| character.is_alphanumeric() || character == '_'), Kind::Word)
        }
        '\u{FFFD}' => Err("this is not UTF-8 text; save the file as UTF-8".into()),
        '\'' | '‘' | '’' | '“' | '”' => {
            Err(format!("unexpected `{first}`; a string stands between two `\"`"))
        }
        '#' => Err("unexpected `#`; comments start with `//`".into()),
        _ => match MARKS.split(' ').find(|mark| rest.starts_with(mark)) {
            Some(mark) => taken(mark.len(), Kind::Mark),
            None => Err(format!("unexpected character `{}` (U+{:04X})", first.escape_debug(), first as u32)),
        },
    }
}

/// An editor may show what follows such a character as code although it is not, or the other way round.
fn misleads(character: char) -> bool {
    matches!(character, '\u{B}' | '\u{C}' | '\u{85}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

fn tokens(text: &str) -> Result<Vec<Token>> {
    let (mut tokens, mut start) = (vec![], 0);
    while let Some(first) = text[start..].chars().next() {
        let at = Span { file: 0, start, end: start + first.len_utf8() };
        let (length, token) = scan(&text[start..], first).map_err(|cause| Error::invalid(at, cause))?;
        let source = &text[start..start + length];
        let undecoded = |character| token.is_some() && character == '\u{FFFD}';
        if let Some(found) = source.trim_end().chars().find(|found| misleads(*found) || undecoded(*found)) {
            let cause = if undecoded(found) { "is not UTF-8 text" } else { "changes how the text is shown" };
            return Err(Error::invalid(at, format!("this contains U+{:04X}, which {cause}", found as u32)));
        }
        tokens.extend(token.map(|(kind, text)| Token {
            kind,
            text,
            span: Span { end: start + length, ..at },
        }));
        start += length;
    }
    let span = tokens.last().map_or(Span::default(), |token| token.span);
    tokens.push(Token { kind: Kind::End, text: String::new(), span });
    Ok(tokens)
}

/// What an expression may mention.
#[derive(Clone, Default)]
pub struct Context {
    /// What `request` belongs to.
    pub port: Option<Port>,
    pub has_reply: bool,
    /// Whether there is a `fault`, and its type if that is known.
    pub fault: Option<Option<DataType>>,
    /// `replied` and the like.
    pub has_status: bool,
    /// It is a claim, which can see the instance and these variables. Earlier ones hide later ones.
    pub variables: Option<Vec<VariableId>>,
    /// Nothing that changes.
    pub is_constant: bool,
}

pub struct Parser<'a> {
    pub process: &'a Process,
    pub spec: &'a mut Spec,
    pub names: Names<'a>,
    pub context: Context,
    pub depth: usize,
    pub position: usize,
    file: &'a SourceFile,
    tokens: Vec<Token>,
    line_starts: Vec<usize>,
}

impl<'a> Parser<'a> {
    pub fn new(file: &'a SourceFile, process: &'a Process, spec: &'a mut Spec) -> Result<Parser<'a>> {
        Ok(Parser {
            process,
            names: Names::of(process, spec),
            spec,
            context: Context::default(),
            depth: 0,
            position: 0,
            file,
            tokens: tokens(&file.text)?,
            line_starts: [0].into_iter().chain(file.text.match_indices('\n').map(|(at, _)| at + 1)).collect(),
        })
    }

    pub fn peek(&self, ahead: usize) -> &Token {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn advance(&mut self) -> Token {
        let token = self.peek(0).clone();
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    /// Whether a keyword or a mark comes so many tokens ahead.
    pub fn sees(&self, ahead: usize, text: &str) -> bool {
        matches!(self.peek(ahead).kind, Kind::Word | Kind::Mark) && self.peek(ahead).text == text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(0, text);
        self.position += usize::from(found);
        found
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        let token = self.peek(0);
        let found = match token.kind {
            Kind::End => "the end of the text".into(),
            Kind::String => "a string".into(),
            _ => format!("`{}`", token.text.escape_debug()),
        };
        let advice = match token.text.as_str() {
            "=" => "; to compare, write `==`",
            "and" | "or" => "; write `&&` and `||`",
            _ => "",
        };
        Err(Error::invalid(token.span, format!("expected {what}, but found {found}{advice}")))
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    pub fn name(&mut self, what: &str) -> Result<Token> {
        if matches!(self.peek(0).kind, Kind::Word | Kind::Quoted) {
            Ok(self.advance())
        } else {
            self.expected(what)
        }
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        Span { end: self.tokens[self.position.saturating_sub(1)].span.end.max(start.end), ..start }
    }

    pub fn source(&self, span: Span) -> String {
        self.file.text[span.start..span.end].split_whitespace().collect::<Vec<_>>().join(" ")
    }

    pub fn origin(&self, span: Span) -> Origin {
        let line = self.line_starts.partition_point(|start| *start <= span.start);
        Origin::new(&self.file.path, line as u32, self.source(span))
    }
}
