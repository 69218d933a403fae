//! Whether a value is valid against its schema.

use super::arbitrary::nil_attribute;
use super::choice::{Truth, choose};
use super::integer::Integer;
use super::library::Library;
use super::node::{Key, Node};
use super::scalar::{Atom, Scalar, collapse, is_digits, lexical_integer, trim};
use super::schema::{Family, Shape, enumerated, family};
use super::{Data, Effect, Env};
use crate::model::Expr;
use crate::process::{DataType, ElementId, Facet, Result, SimpleType, Span, TypeId, VariableId, XSI};
use num_bigint::BigInt;

/// A facet that allows more digits than this is not interpreted.
const MOST_TOTAL_DIGITS: u64 = 100;

fn integer_meets(facet: &Facet, value: &Integer) -> Truth {
    let against = |text: &str, test: fn(&Integer, &Integer) -> Expr| {
        lexical_integer(text)
            .map_or_else(Truth::unknown, |it| Truth::exactly(test(value, &Integer::constant(it))))
    };
    match facet {
        Facet::Enumeration(texts) => Truth::any(texts.iter().map(|text| against(text, Integer::equals))),
        Facet::MinInclusive(text) => against(text, |value, bound| bound.le(value)),
        Facet::MinExclusive(text) => against(text, |value, bound| bound.lt(value)),
        Facet::MaxInclusive(text) => against(text, Integer::le),
        Facet::MaxExclusive(text) => against(text, Integer::lt),
        Facet::TotalDigits(digits @ ..=MOST_TOTAL_DIGITS) => {
            let limit = Integer::constant(BigInt::from(10).pow(*digits as u32));
            Truth::exactly(limit.negated().lt(value).and(value.lt(&limit)))
        }
        Facet::FractionDigits(_) | Facet::WhiteSpace(_) => Truth::constant(true),
        _ => Truth::unknown(),
    }
}

fn valid_number(simple: &SimpleType, atom: Atom) -> Truth {
    let value = match atom {
        Atom::Integer(value) => value.clone(),
        Atom::Boolean(_) => return Truth::constant(false),
        Atom::Text(_) => return Truth::unknown(),
        Atom::Constant(text) => match lexical_integer(text) {
            Some(value) => Integer::constant(value),
            None if family(simple) == Family::Real
                || is_digits(trim(text).trim_start_matches(['+', '-'])) =>
            {
                return Truth::unknown();
            }
            None => return Truth::constant(false),
        },
    };
    let (low, high) =
        if let Family::Integer(low, high) = family(simple) { (low, high) } else { (None, None) };
    let low = low.map(|low| Integer::constant(low).le(&value));
    let high = high.map(|high| value.le(&Integer::constant(high)));
    let facets = Truth::all(simple.facets.iter().map(|facet| integer_meets(facet, &value)));
    Truth::exactly(Expr::all(low.into_iter().chain(high))).and(facets)
}

fn text_meets(simple: &SimpleType, facet: &Facet, spelling: &Expr) -> Truth {
    let length = spelling.clone().length();
    Truth::exactly(match facet {
        Facet::Enumeration(texts) => Expr::any(
            texts.iter().map(|text| spelling.clone().equals(Expr::string(&enumerated(simple, text)))),
        ),
        Facet::Length(count) => length.equals(Expr::int(*count)),
        Facet::MinLength(count) => length.ge(Expr::int(*count)),
        Facet::MaxLength(count) => length.le(Expr::int(*count)),
        _ => return Truth::unknown(),
    })
}

fn unless(condition: &Expr, truth: Truth) -> Truth {
    choose(condition, Truth::unknown(), truth)
}

pub fn valid_text(simple: &SimpleType, text: &Scalar, library: &mut Library) -> Truth {
    let has_facets = Expr::bool(!simple.facets.is_empty());
    let normalises = simple.facets.iter().any(|facet| matches!(facet, Facet::WhiteSpace(_)));
    let meets =
        |spelling: Expr| Truth::all(simple.facets.iter().map(|facet| text_meets(simple, facet, &spelling)));
    match (family(simple), simple.builtin.as_str()) {
        (Family::Integer(..) | Family::Real, _) => text.map(|atom| valid_number(simple, atom)),
        (Family::Boolean, _) => {
            unless(&text.is_symbolic_text().or(has_facets), Truth::exactly(text.as_boolean().0))
        }
        (Family::String, "string" | "normalizedString" | "token") if has_facets.is_false() => {
            Truth::constant(true)
        }
        (Family::String, "string") if !normalises => meets(text.spelling(library)),
        (Family::String, "token") => text.map(|atom| match atom {
            Atom::Constant(text) => meets(Expr::string(&collapse(text))),
            _ => Truth::unknown(),
        }),
        _ => Truth::unknown(),
    }
}

/// Whether a constant is certainly invalid.
pub fn is_invalid(simple: &SimpleType, constant: &Scalar) -> bool {
    let mut library = Library { declarations: &mut Default::default(), declared: &mut Default::default() };
    valid_text(simple, constant, &mut library).maybe.is_false()
}

impl Data<'_> {
    fn valid_value(&mut self, ty: DataType, node: &Node) -> Truth {
        let process = self.process;
        match ty {
            DataType::Message(message) => Truth::all(
                (process[message].parts.iter())
                    .map(|part| self.valid_value(part.ty, &node.child(&Key::Part(part.name.clone())))),
            ),
            DataType::Element(element) => self.valid_element(element, node),
            DataType::Type(ty) => self.valid_content(ty, node),
        }
    }

    fn valid_element(&mut self, id: ElementId, node: &Node) -> Truth {
        let element = &self.process[id];
        let special = element.is_abstract || element.fixed.is_some() || !element.substitutes.is_empty();
        let defaulted = Expr::bool(element.default.is_some()).and(node.scalar().is_empty());
        let nil = node.children.get(&nil_attribute()).map_or(Expr::bool(false), |nil| nil.present.clone());
        let content = self.valid_content(element.ty, node);
        let content =
            content.and(unless(&Expr::bool(element.has_identity_constraints), Truth::constant(true)));
        unless(&Expr::any([Expr::bool(special), defaulted, nil]), content)
    }

    /// Descends only into children that the node lists, so it ends on recursive types.
    fn valid_content(&mut self, ty: TypeId, node: &Node) -> Truth {
        let process = self.process;
        let shape = Shape::of(process, ty);
        if shape.opaque {
            return Truth::unknown();
        }
        let mut parts = vec![match shape.text {
            Some(simple) => unless(&node.structured, valid_text(simple, &node.scalar(), &mut self.library())),
            None => unless(&!node.structured.clone().or(node.scalar().is_empty()), Truth::constant(true)),
        }];
        let mut declared = vec![];
        for field in &shape.fields {
            declared.push((field.key(process), field.required, DataType::Element(field.element), false));
        }
        for attribute in shape.attributes {
            let key = Key::Attribute(attribute.name.clone());
            declared.push((key, attribute.required, DataType::Type(attribute.ty), attribute.fixed.is_some()));
        }
        for (key, required, ty, fixed) in &declared {
            let missing = Truth::constant(!required);
            parts.push(match node.children.get(key) {
                Some(child) => {
                    choose(&child.present, unless(&Expr::bool(*fixed), self.valid_value(*ty, child)), missing)
                }
                None => missing,
            });
        }
        let mut retyped = vec![];
        for (key, child) in node.children.iter().filter(|(key, _)| declared.iter().all(|own| own.0 != **key))
        {
            match key {
                Key::Attribute(name) if name.namespace == XSI => retyped.push(child.present.clone()),
                _ if shape.open => {}
                _ => parts.push(Truth::exactly(!child.present.clone())),
            }
        }
        let in_order = |order: &Option<Vec<Key>>| {
            let mut expected = declared.iter().map(|(key, ..)| key);
            order.as_ref().is_some_and(|keys| keys.iter().all(|key| expected.any(|own| own == key)))
        };
        let complete =
            !shape.open && !shape.has_groups && (shape.unordered || node.orders.iter().all(in_order));
        parts.push(unless(&Expr::bool(!complete), Truth::constant(true)));
        unless(&node.open.clone().or(Expr::any(retyped)), Truth::all(parts))
    }

    /// Raises `invalidVariables` unless what is initialised of the variables is valid.
    pub(super) fn check_validity(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        variables: &[VariableId],
        span: Span,
    ) {
        for variable in variables {
            let (ty, node) = (self.process[*variable].ty, self.read(effect, env.variables[variable]));
            let valid = unless(&!self.is_initialised(ty, &node), self.valid_value(ty, &node));
            let what = format!("whether ${} is valid", self.process[*variable].name);
            let valid = self.decide(effect, valid, &what, span);
            effect.fault(!valid, "invalidVariables");
        }
    }

    /// The `validate` activity.
    pub fn validate(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        variables: &[VariableId],
        span: Span,
    ) -> Result<()> {
        for variable in variables {
            self.load(effect, env.variables[variable]);
        }
        self.check_validity(effect, env, variables, span);
        Ok(())
    }
}
