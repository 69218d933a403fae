//! XPath's tokens. Whether a name or `*` is an operator is left to the parser, which knows what it expects.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token<'a> {
    Number(&'a str),
    String(&'a str),
    Variable(&'a str),
    /// `name`, `prefix:name` or `prefix:*`.
    Name(&'a str),
    Symbol(&'a str),
    End,
}

const SYMBOLS: [&str; 21] = [
    "::", "..", "//", "!=", "<=", ">=", "(", ")", "[", "]", ".", "@", ",", "/", "|", "+", "-", "=", "<", ">",
    "*",
];

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_numeric() || matches!(c, '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}')
}

/// Whether this is an XML name without a colon.
pub fn is_ncname(text: &str) -> bool {
    !text.is_empty() && ncname_length(text) == text.len()
}

fn ncname_length(text: &str) -> usize {
    if text.starts_with(starts_name) { text.find(|c| !continues_name(c)).unwrap_or(text.len()) } else { 0 }
}

fn name_length(text: &str) -> usize {
    let prefix = ncname_length(text);
    match text[prefix..].strip_prefix(':').filter(|_| prefix > 0) {
        Some(rest) if rest.starts_with('*') => prefix + 2,
        Some(rest) if rest.starts_with(starts_name) => prefix + 1 + ncname_length(rest),
        _ => prefix,
    }
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        Some(fraction) if whole + fraction > 0 => whole + 1 + fraction,
        _ => whole,
    }
}

/// The tokens, the last of them `End`, or what is wrong.
pub fn tokens(mut text: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = vec![];
    loop {
        text = text.trim_start_matches([' ', '\t', '\n', '\r']);
        let Some(first) = text.chars().next() else {
            tokens.push(Token::End);
            return Ok(tokens);
        };
        let (token, length) = if matches!(first, '"' | '\'') {
            let length = text[1..].find(first).ok_or("a string is not closed")?;
            (Token::String(&text[1..=length]), length + 2)
        } else if first == '$' {
            match name_length(&text[1..]) {
                0 => return Err("a name must follow `$`".into()),
                length => (Token::Variable(&text[1..=length]), length + 1),
            }
        } else if let length @ 1.. = number_length(text) {
            (Token::Number(&text[..length]), length)
        } else if let length @ 1.. = name_length(text) {
            (Token::Name(&text[..length]), length)
        } else {
            let symbol = SYMBOLS.iter().find(|symbol| text.starts_with(**symbol));
            let symbol = symbol.ok_or_else(|| format!("unexpected character {first:?}"))?;
            (Token::Symbol(symbol), symbol.len())
        };
        tokens.push(token);
        text = &text[length..];
    }
}

impl std::fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Token::Number(text) | Token::Name(text) | Token::Symbol(text) => write!(out, "`{text}`"),
            Token::Variable(name) => write!(out, "`${name}`"),
            Token::String(_) => out.write_str("a string"),
            Token::End => out.write_str("the end"),
        }
    }
}
