//! XPath's core functions.

use super::{EXECUTION_FAULT, Evaluator, Item, Kind, Nodes, Object};
use crate::data::choice::{Truth, choose};
use crate::data::integer::{EXACT, Integer, Range};
use crate::data::number::{Number, round};
use crate::data::scalar::{Atom, Scalar, collapse};
use crate::model::Expr;
use crate::process::{self, Function, Operator, PathStart};

/// No engine holds a longer string.
const LENGTHS: Range = Range { low: 0.0, high: EXACT / 1024.0 };

fn translate(text: &str, from: &str, to: &str) -> String {
    let replace = |character| match from.chars().position(|own| own == character) {
        Some(index) => to.chars().nth(index),
        None => Some(character),
    };
    text.chars().filter_map(replace).collect()
}

/// A result, and where it is unknown.
fn known(text: Option<String>) -> (Option<Scalar>, Expr) {
    let unknown = Expr::bool(text.is_none());
    (text.map(|text| Scalar::constant(&text)), unknown)
}

impl Evaluator<'_, '_> {
    pub(super) fn call(&mut self, function: Function, arguments: &[process::Expr]) -> Object {
        let context_node = process::Expr::Path(PathStart::Context, vec![]);
        let first = arguments.first().unwrap_or(&context_node);
        match function {
            Function::True | Function::False => Object::Boolean(Expr::bool(function == Function::True)),
            Function::Boolean => Object::Boolean(self.test(first)),
            Function::Not => Object::Boolean(!self.test(first)),
            Function::Last | Function::Position => match self.context.clone() {
                Some(context) => {
                    if function == Function::Last { context.size } else { context.position }.into()
                }
                None => self.fail(),
            },
            Function::Count => {
                let nodes = self.nodes(first);
                Number::integer(nodes.count()).doubted(nodes.unknown).into()
            }
            Function::Sum => self.sum(first).into(),
            Function::Number => {
                let object = self.evaluate(first);
                self.number(object).into()
            }
            Function::Floor | Function::Ceiling | Function::Round => {
                let number = self.operand(first);
                match function {
                    Function::Floor => number.part(&number.floor, f64::floor),
                    Function::Ceiling => number.part(&number.ceiling, f64::ceil),
                    _ => number.part(&number.rounded, round),
                }
                .into()
            }
            Function::LocalName | Function::NamespaceUri | Function::Name => {
                Object::String(self.name(function, first))
            }
            Function::Id | Function::Lang => {
                self.evaluate(first);
                self.may_fault(Expr::bool(true), EXECUTION_FAULT);
                match function {
                    Function::Id => Object::Nodes(Nodes::unknown()),
                    _ => Object::Boolean(self.decide(Truth::unknown(), "`lang`")),
                }
            }
            Function::String => Object::String(self.any_text(first)),
            Function::Concat => {
                let parts = arguments.iter().map(|argument| self.any_text(argument)).collect();
                Object::String(Scalar::concatenation(parts, &mut self.data.library()))
            }
            Function::StringLength => {
                let length = self.spelling(first).length();
                Number::integer(Integer::new(length, LENGTHS)).into()
            }
            Function::StartsWith
            | Function::Contains
            | Function::SubstringBefore
            | Function::SubstringAfter => self.search_text(function, first, &arguments[1]),
            Function::Substring => Object::String(self.substring(arguments)),
            Function::NormalizeSpace => {
                let (text, unknown) = self.string(first).map(|atom| match atom {
                    Atom::Integer(value) => (Some(Scalar::integer(value.clone())), Expr::bool(false)),
                    Atom::Boolean(value) => (Some(Scalar::boolean(value.clone())), Expr::bool(false)),
                    Atom::Constant(text) => known(Some(collapse(text))),
                    Atom::Text(_) => known(None),
                });
                self.partial_text(text, unknown)
            }
            Function::Translate => {
                let text = self.string(first);
                let table =
                    self.spelling(&arguments[1]).as_string().zip(self.spelling(&arguments[2]).as_string());
                let (text, unknown) = text.map(|atom| {
                    let text = atom.spelling(&mut self.data.library()).as_string();
                    known(text.zip(table.as_ref()).map(|(text, (from, to))| translate(&text, from, to)))
                });
                self.partial_text(text, unknown)
            }
        }
    }

    fn partial_text(&mut self, text: Option<Scalar>, unknown: Expr) -> Object {
        Object::String(self.text_unless(&unknown, text.unwrap_or_else(|| Scalar::constant(""))))
    }

    fn any_text(&mut self, expr: &process::Expr) -> Scalar {
        let object = self.evaluate(expr);
        self.argument_text(expr, object)
    }

    /// An argument that XPath 2.0 does not convert from a number or a boolean.
    fn string(&mut self, expr: &process::Expr) -> Scalar {
        let object = self.evaluate(expr);
        self.type_error_in_xpath2(Expr::bool(matches!(object, Object::Number(_) | Object::Boolean(_))));
        self.argument_text(expr, object)
    }

    fn spelling(&mut self, expr: &process::Expr) -> Expr {
        self.string(expr).spelling(&mut self.data.library())
    }

    fn search_text(&mut self, function: Function, text: &process::Expr, pattern: &process::Expr) -> Object {
        let (text, pattern) = (self.spelling(text), self.spelling(pattern));
        let mut library = self.data.library();
        if function == Function::StartsWith {
            return Object::Boolean(library.occurs_at(&text, &pattern, Expr::int(0)));
        }
        let index = library.find(&text, &pattern);
        let found = Expr::int(0).le(index.clone());
        let piece = match function {
            Function::Contains => return Object::Boolean(found),
            Function::SubstringBefore => library.slice(&text, Expr::int(0), index),
            _ => {
                let end = index + pattern.length();
                let rest = library.slice(&text, end.clone(), text.clone().length() - end);
                choose(&found, rest, Expr::string(""))
            }
        };
        Object::String(Scalar::text(piece))
    }

    /// The characters from the rounded start, counted from 1, to before that plus the rounded length.
    fn substring(&mut self, arguments: &[process::Expr]) -> Scalar {
        let text = self.spelling(&arguments[0]);
        let bounds: Vec<Number> = arguments[1..].iter().map(|argument| self.operand(argument)).collect();
        let huge = |bound: &Number| !bound.rounded.lies_in(Range::within(EXACT / 2.0));
        let unknown = Expr::any(bounds.iter().map(|bound| bound.unknown.clone().or(huge(bound))));
        let nan = Expr::any(bounds.iter().map(|bound| bound.nan.clone()));
        let start = bounds[0].rounded.value.clone() - Expr::int(1);
        let length = text.clone().length();
        let end = bounds.get(1).map_or(length.clone(), |count| {
            let end = start.clone() + count.rounded.value.clone();
            choose(&end.clone().lt(length.clone()), end, length)
        });
        let start = choose(&start.clone().lt(Expr::int(0)), Expr::int(0), start);
        let piece = self.data.library().slice(&text, start.clone(), end - start);
        self.text_unless(&unknown, Scalar::text(choose(&nan, Expr::string(""), piece)))
    }

    fn sum(&mut self, argument: &process::Expr) -> Number {
        let nodes = self.nodes(argument);
        let mut total = Number::constant(0.0);
        let mut magnitude = 0.0;
        for (present, item) in &nodes.items {
            let term = choose(present, self.number_of_item(item), Number::constant(0.0));
            // The order of the additions is open, so it must not matter.
            magnitude += term.floor.range.magnitude();
            let doubt = term.fractional.clone().or(Expr::bool(magnitude >= EXACT));
            total = total.arithmetic(Operator::Add, &term.doubted(doubt), false, &mut self.data.library());
        }
        let total = total.doubted(nodes.unknown);
        self.type_error_in_xpath2(!total.is_integer());
        total
    }

    fn name(&mut self, function: Function, argument: &process::Expr) -> Scalar {
        let nodes = self.nodes(argument);
        let of = |_: &mut Self, item: &Item| {
            known(match (&item.kind, function) {
                (Kind::Text, _) => Some(String::new()),
                (Kind::Element(None), _) => None,
                (Kind::Element(Some(name)) | Kind::Attribute(name), _) => match function {
                    Function::NamespaceUri => Some(name.namespace.clone()),
                    Function::Name if !name.namespace.is_empty() => None,
                    _ => Some(name.local.clone()),
                },
            })
        };
        let ((text, nameless), unknown) = self.first(&nodes, known(Some(String::new())), of);
        self.text_unless(&nameless.or(unknown), text.unwrap_or_else(|| Scalar::constant("")))
    }
}
