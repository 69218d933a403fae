//! The text of an element, an attribute or a variable.
//!
//! BPEL does not hold a variable to its declared type, so every simple value is a text. One that spells an
//! integer or a boolean in canonical form is kept as such wherever that is known, which keeps proofs linear.

use super::choice::{Choice, choose, first_of, one_of};
use super::integer::Integer;
use super::library::Library;
use crate::model::Expr;
use num_bigint::BigInt;
use std::collections::BTreeSet;

/// How many alternatives of a text are told apart.
const MOST_ALTERNATIVES: usize = 8;
/// Longer runs of digits stay texts, as converting them takes quadratic time.
const MOST_DIGITS: usize = 400;
/// The white space that XML replaces in an attribute.
const BREAKS: [char; 3] = ['\t', '\n', '\r'];

/// The values that a text can have.
#[derive(Clone, Debug, PartialEq)]
pub struct Alternatives {
    /// All of them, if they are few and none spells an integer or boolean canonically.
    few: Option<BTreeSet<String>>,
    may_be_empty: bool,
}

impl Alternatives {
    pub const ANY: Alternatives = Alternatives { few: None, may_be_empty: true };
    pub const NOT_EMPTY: Alternatives = Alternatives { few: None, may_be_empty: false };

    pub fn of(texts: impl IntoIterator<Item = String>) -> Alternatives {
        let texts: BTreeSet<String> = texts.into_iter().collect();
        let plain = texts.iter().all(|text| canonical(text).is_none());
        Alternatives {
            may_be_empty: texts.contains(""),
            few: (plain && (1..=MOST_ALTERNATIVES).contains(&texts.len())).then_some(texts),
        }
    }

    pub fn join(&self, other: &Alternatives) -> Alternatives {
        match (&self.few, &other.few) {
            (Some(own), Some(others)) => Alternatives::of(own.union(others).cloned()),
            _ => Alternatives { few: None, may_be_empty: self.may_be_empty || other.may_be_empty },
        }
    }
}

#[derive(Clone, Debug)]
pub struct Text {
    pub value: Expr,
    pub alternatives: Alternatives,
}

impl Text {
    pub fn new(value: Expr, alternatives: Alternatives) -> Text {
        let only = alternatives.few.as_ref().filter(|texts| texts.len() == 1).and_then(BTreeSet::first);
        Text { value: only.map_or(value, |text| Expr::string(text)), alternatives }
    }
}

impl Choice for Text {
    fn merge(condition: &Expr, then: Text, otherwise: Text) -> Text {
        let alternatives = then.alternatives.join(&otherwise.alternatives);
        Text::new(choose(condition, then.value, otherwise.value), alternatives)
    }
}

/// `integer` if `is_integer` holds, else `boolean` if `is_boolean` holds, else `text`.
/// A representation is absent if it is never the one in force.
#[derive(Clone, Debug)]
pub struct Scalar {
    pub is_integer: Expr,
    pub is_boolean: Expr,
    pub integer: Option<Integer>,
    pub boolean: Option<Expr>,
    pub text: Option<Text>,
}

/// One case of a scalar.
#[derive(Clone, Copy)]
pub enum Atom<'a> {
    Integer(&'a Integer),
    Boolean(&'a Expr),
    /// Neither an integer nor a boolean in canonical form.
    Constant(&'a str),
    Text(&'a Expr),
}

fn canonical(text: &str) -> Option<Scalar> {
    match text {
        "true" | "false" => Some(Scalar::boolean(Expr::bool(text == "true"))),
        _ => lexical_integer(text)
            .filter(|value| value.to_string() == text)
            .map(|value| Scalar::integer(Integer::constant(value))),
    }
}

pub fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

pub fn trim(text: &str) -> &str {
    text.trim_matches(is_space)
}

pub fn collapse(text: &str) -> String {
    text.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The value of an `xsd:integer`.
pub fn lexical_integer(text: &str) -> Option<BigInt> {
    let text = trim(text);
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    (is_digits(digits) && digits.len() <= MOST_DIGITS).then(|| text.parse().ok())?
}

impl Scalar {
    fn blank() -> Scalar {
        let no = Expr::bool(false);
        Scalar { is_integer: no.clone(), is_boolean: no, integer: None, boolean: None, text: None }
    }

    pub fn integer(value: Integer) -> Scalar {
        Scalar { is_integer: Expr::bool(true), integer: Some(value), ..Scalar::blank() }
    }

    pub fn boolean(value: Expr) -> Scalar {
        Scalar { is_boolean: Expr::bool(true), boolean: Some(value), ..Scalar::blank() }
    }

    pub fn constant(text: &str) -> Scalar {
        canonical(text)
            .unwrap_or_else(|| Scalar::among(Expr::string(text), Alternatives::of([text.to_string()])))
    }

    pub fn text(value: Expr) -> Scalar {
        value
            .as_string()
            .map_or_else(|| Scalar::among(value, Alternatives::ANY), |text| Scalar::constant(&text))
    }

    pub fn among(value: Expr, alternatives: Alternatives) -> Scalar {
        Scalar { text: Some(Text::new(value, alternatives)), ..Scalar::blank() }
    }

    /// Applies `case` to whichever representation is in force.
    fn select<T: Choice>(&self, mut case: impl FnMut(Atom) -> T, text: Option<T>) -> T {
        let mut cases = vec![];
        cases.extend(self.integer.as_ref().map(|it| (self.is_integer.clone(), case(Atom::Integer(it)))));
        cases.extend(self.boolean.as_ref().map(|it| (self.is_boolean.clone(), case(Atom::Boolean(it)))));
        match text {
            Some(text) => first_of(cases.into_iter(), text),
            None => one_of(cases).unwrap_or_else(|| case(Atom::Constant(""))),
        }
    }

    /// A case distinction, with a case for each alternative of a text that has few.
    pub fn map<T: Choice>(&self, mut case: impl FnMut(Atom) -> T) -> T {
        let text = self.text.as_ref().and_then(|text| match &text.alternatives.few {
            None => Some(case(Atom::Text(&text.value))),
            Some(texts) => {
                let is = |one: &str| text.value.clone().equals(Expr::string(one));
                one_of(texts.iter().map(|one| (is(one), case(Atom::Constant(one)))).collect())
            }
        });
        self.select(case, text)
    }

    /// The list of its characters.
    pub fn spelling(&self, library: &mut Library) -> Expr {
        self.select(|atom| atom.spelling(library), self.text.as_ref().map(|text| text.value.clone()))
    }

    pub fn is_empty(&self) -> Expr {
        if self.text.as_ref().is_some_and(|text| !text.alternatives.may_be_empty) {
            return Expr::bool(false);
        }
        self.map(|atom| match atom {
            Atom::Integer(_) | Atom::Boolean(_) => Expr::bool(false),
            Atom::Constant(text) => Expr::bool(text.is_empty()),
            Atom::Text(text) => text.clone().length().equals(Expr::int(0)),
        })
    }

    /// Whether it has no tab, line feed or carriage return.
    pub fn is_one_line(&self) -> Expr {
        self.map(|atom| match atom {
            Atom::Integer(_) | Atom::Boolean(_) => Expr::bool(true),
            Atom::Constant(text) => Expr::bool(!text.contains(BREAKS)),
            Atom::Text(text) => !Expr::any(BREAKS.map(|it| text.clone().contains(Expr::int(it as u32)))),
        })
    }

    /// Whether nothing is known of it but its characters.
    pub fn is_symbolic_text(&self) -> Expr {
        self.map(|atom| Expr::bool(matches!(atom, Atom::Text(_))))
    }

    /// Whether both are the same text.
    pub fn equals(&self, other: &Scalar, library: &mut Library) -> Expr {
        if let (None, None, None, None) = (&self.integer, &self.boolean, &other.integer, &other.boolean) {
            return self.spelling(library).equals(other.spelling(library));
        }
        self.map(|own| {
            other.map(|others| match (own, others) {
                (Atom::Integer(a), Atom::Integer(b)) => a.equals(b),
                (Atom::Boolean(a), Atom::Boolean(b)) => a.clone().equals(b.clone()),
                (Atom::Constant(a), Atom::Constant(b)) => Expr::bool(a == b),
                (Atom::Text(_), _) | (_, Atom::Text(_)) => {
                    own.spelling(library).equals(others.spelling(library))
                }
                _ => Expr::bool(false),
            })
        })
    }

    pub fn concatenation(parts: Vec<Scalar>, library: &mut Library) -> Scalar {
        let mut parts: Vec<Scalar> = parts.into_iter().filter(|part| !part.is_empty().is_true()).collect();
        if parts.len() == 1 {
            return parts.remove(0);
        }
        Scalar::text(parts.iter().fold(Expr::string(""), |front, part| {
            let back = part.spelling(library);
            library.append(front, back)
        }))
    }

    /// Whether it is known to be an `xsd:integer`, and which.
    pub fn as_integer(&self, library: &mut Library) -> (Expr, Integer) {
        let (known, value) = self.map(|atom| match atom {
            Atom::Integer(value) => (Expr::bool(true), Some(value.clone())),
            Atom::Boolean(_) => (Expr::bool(false), None),
            Atom::Constant(text) => {
                let value = lexical_integer(text).map(Integer::constant);
                (Expr::bool(value.is_some()), value)
            }
            Atom::Text(text) => {
                let (known, value) = library.numeral(text);
                (known, Some(value))
            }
        });
        (known, value.unwrap_or_else(|| Integer::constant(0)))
    }

    /// Whether it is known to be an `xsd:boolean`, and which.
    pub fn as_boolean(&self) -> (Expr, Expr) {
        let either = |yes: Expr, no: Expr| (yes.clone().or(no), yes);
        self.map(|atom| match atom {
            Atom::Boolean(value) => (Expr::bool(true), value.clone()),
            Atom::Integer(value) => {
                either(value.equals(&Integer::constant(1)), value.equals(&Integer::constant(0)))
            }
            Atom::Constant(text) => {
                let is = |words: [&str; 2]| Expr::bool(words.contains(&trim(text)));
                either(is(["true", "1"]), is(["false", "0"]))
            }
            Atom::Text(text) => {
                let is =
                    |words: [&str; 2]| Expr::any(words.map(|word| text.clone().equals(Expr::string(word))));
                either(is(["true", "1"]), is(["false", "0"]))
            }
        })
    }
}

impl Atom<'_> {
    pub fn spelling(self, library: &mut Library) -> Expr {
        match self {
            Atom::Integer(value) => library.decimal(value),
            Atom::Boolean(value) => choose(value, Expr::string("true"), Expr::string("false")),
            Atom::Constant(text) => Expr::string(text),
            Atom::Text(text) => text.clone(),
        }
    }
}

impl Choice for Scalar {
    fn merge(condition: &Expr, then: Scalar, otherwise: Scalar) -> Scalar {
        Scalar {
            is_integer: choose(condition, then.is_integer, otherwise.is_integer),
            is_boolean: choose(condition, then.is_boolean, otherwise.is_boolean),
            integer: choose(condition, then.integer, otherwise.integer),
            boolean: choose(condition, then.boolean, otherwise.boolean),
            text: choose(condition, then.text, otherwise.text),
        }
    }
}
