//! Lowers XPath 1.0 to expressions of the model language.
//!
//! Where a file declares XPath 2.0, a result stands only if both versions agree on it. Where they may differ it is
//! uninterpreted, and where 2.0 has a type error the expression may fault.

mod compare;
mod functions;
mod paths;
mod transform;

pub use paths::{Item, Kind, Nodes, Place};

use super::choice::{Choice, Truth, choose, first_of};
use super::integer::{Integer, Range};
use super::library::ROUNDING;
use super::node::{Key, Node};
use super::number::{Number, parse};
use super::scalar::{Alternatives, Atom, Scalar, trim};
use super::schema::{Family, family, simple_type};
use super::{Data, Effect, Env};
use crate::model::{Expr, Sort};
use crate::process::{self, AliasId, DataType, Expression, Operator, Result, Span, TypeKind, VariableId};

const EXECUTION_FAULT: &str = "subLanguageExecutionFault";
/// Nested predicates multiply the work.
const MOST_OPERATIONS: usize = 100_000;
/// From here on XPath 2.0 writes a double with an exponent.
const PLAIN_IN_XPATH2: f64 = 999_999.0;
/// 2^24.
const EXACT_IN_FLOAT: f64 = 16_777_216.0;

#[derive(Clone)]
pub enum Object {
    Boolean(Expr),
    Number(Box<Number>),
    String(Scalar),
    Nodes(Nodes),
}

impl From<Number> for Object {
    fn from(number: Number) -> Object {
        Object::Number(Box::new(number))
    }
}

/// The context node of a query or a predicate.
#[derive(Clone)]
struct Context {
    item: Item,
    position: Number,
    size: Number,
}

pub struct Evaluator<'a, 'p> {
    pub data: &'a mut Data<'p>,
    pub effect: &'a mut Effect,
    env: &'a Env,
    expression: &'a Expression,
    context: Option<Context>,
}

impl<'a, 'p> Evaluator<'a, 'p> {
    pub fn new(
        data: &'a mut Data<'p>,
        effect: &'a mut Effect,
        env: &'a Env,
        expression: &'a Expression,
    ) -> Self {
        Evaluator { data, effect, env, expression, context: None }
    }

    /// Evaluates the expression as a query on an item.
    pub fn query(&mut self, item: Item) -> Object {
        self.context = Some(Context { item, position: Number::constant(1.0), size: Number::constant(1.0) });
        self.evaluate(&self.expression.root)
    }

    fn xpath2(&self) -> bool {
        self.expression.declared_xpath2
    }

    fn described(&self, what: &str) -> (String, Span) {
        (format!("{what} in `{}`", self.expression.text), self.expression.span)
    }

    pub fn uninterpreted(&mut self, sort: Sort, what: &str) -> Expr {
        let (what, span) = self.described(what);
        self.data.uninterpreted(self.effect, sort, &what, span)
    }

    /// Says that this expression depends on one of the library's uninterpreted constants.
    pub fn report_constant(&mut self, hint: &str, what: &str) {
        let (what, span) = self.described(what);
        if let Some(name) = self.data.declared.get(hint).cloned() {
            self.data.report_uninterpreted(&name, &what, span);
        }
    }

    fn decide(&mut self, truth: Truth, what: &str) -> Expr {
        let (what, span) = self.described(what);
        self.data.decide(self.effect, truth, &what, span)
    }

    fn may_fault(&mut self, condition: Expr, fault: &'static str) {
        self.data.may_fault(self.effect, condition, fault, self.expression.span);
    }

    /// XPath 2.0 has a type error where `condition` holds, unless the engine runs it in compatibility mode.
    fn type_error_in_xpath2(&mut self, condition: Expr) {
        self.may_fault(Expr::bool(self.xpath2()).and(condition), EXECUTION_FAULT);
    }

    fn text_unless(&mut self, unknown: &Expr, text: Scalar) -> Scalar {
        let (what, span) = self.described("a text");
        self.data.text_unless(self.effect, unknown, text, &what, span)
    }

    fn under<R>(&mut self, condition: Expr, body: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.effect.narrow(condition);
        let result = body(self);
        self.effect.restore(outer);
        result
    }

    fn fail(&mut self) -> Object {
        self.effect.fault(Expr::bool(true), EXECUTION_FAULT);
        Object::Nodes(Nodes::none())
    }

    pub fn evaluate(&mut self, expr: &process::Expr) -> Object {
        use process::Expr as X;
        self.data.operations += 1;
        match expr {
            _ if self.data.operations > MOST_OPERATIONS => {
                self.data.too_costly.get_or_insert(self.expression.span);
                Object::Nodes(Nodes::none())
            }
            X::Number(digits) => self.number_of_text(&Scalar::constant(digits)).into(),
            X::String(text) => {
                let node = Node::constant(text);
                Object::String(self.text_unless(&node.structured, node.scalar()))
            }
            X::Variable { variable, part } => self.variable(*variable, *part),
            X::Property { variable, alias } => self.property(*variable, *alias),
            X::Negate(operand) => self.operand(operand).negated().into(),
            X::Binary(operator, left, right) => self.binary(*operator, left, right),
            X::Call(function, arguments) => self.call(*function, arguments),
            X::Transform { stylesheet, source, parameters } => {
                self.transform(*stylesheet, source, parameters)
            }
            X::Filter(primary, predicates) => {
                let nodes = self.nodes(primary);
                Object::Nodes(self.filter(nodes, predicates))
            }
            X::Path(start, steps) => self.path(start, steps),
            X::Link(_) | X::Empty => self.fail(),
        }
    }

    fn binary(&mut self, operator: Operator, left: &process::Expr, right: &process::Expr) -> Object {
        match operator {
            Operator::And | Operator::Or => {
                let first = self.test(left);
                let goes_on = if operator == Operator::And { first.clone() } else { !first.clone() };
                let second = self.under(goes_on, |this| this.test(right));
                Object::Boolean(if operator == Operator::And { first.and(second) } else { first.or(second) })
            }
            Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Div | Operator::Mod => {
                let (left, right) = (self.operand(left), self.operand(right));
                let xpath2 = self.xpath2();
                if matches!(operator, Operator::Div | Operator::Mod) {
                    self.type_error_in_xpath2(!right.truth().surely);
                }
                let result = left.arithmetic(operator, &right, xpath2, &mut self.data.library());
                if self.data.library().unrounded(&result.floor).value != result.floor.value {
                    self.report_constant(ROUNDING, "how a result beyond 2^53 is rounded");
                }
                result.into()
            }
            Operator::Union => {
                self.nodes(left);
                self.nodes(right);
                Object::Nodes(Nodes::unknown())
            }
            _ => Object::Boolean(self.comparison(operator, left, right)),
        }
    }

    /// The standard binds a simple variable as a boolean, a number or a string, by its declared type.
    fn variable(&mut self, variable: VariableId, part: Option<usize>) -> Object {
        let item = self.data.initialised_item(self.effect, self.env, variable, part);
        let (process, ty) = (self.data.process, self.data.type_at(variable, part));
        if matches!(ty, DataType::Type(ty) if matches!(process[ty].kind, TypeKind::Opaque(_))) {
            // Without its schema it is not even known to be a node.
            self.may_fault(Expr::bool(true), EXECUTION_FAULT);
            return Object::Nodes(Nodes::unknown());
        }
        let Some(simple) = simple_type(process, ty) else {
            return Object::Nodes(Nodes::one(item));
        };
        let text = self.text_of(&item);
        let fits_a_double = matches!(
            simple.builtin.as_str(),
            "float" | "int" | "short" | "byte" | "unsignedInt" | "unsignedShort" | "unsignedByte"
        );
        match family(simple) {
            Family::Boolean => {
                let (known, value) = text.as_boolean();
                self.type_error_in_xpath2(!known.clone());
                Object::Boolean(self.decide(Truth::when(known, value), "a boolean"))
            }
            Family::Integer(..) | Family::Real if fits_a_double || self.xpath2() => {
                let mut number = self.number_of_typed_text(&text);
                if simple.builtin == "float" {
                    let survives =
                        number.floor.lies_in(Range::within(EXACT_IN_FLOAT)).and(!number.fractional.clone());
                    number = number.doubted(!survives);
                }
                self.type_error_in_xpath2(!number.is_integer());
                number.into()
            }
            _ => Object::String(text),
        }
    }

    fn property(&mut self, variable: VariableId, alias: AliasId) -> Object {
        let alias = &self.data.process[alias];
        let item = self.data.initialised_item(self.effect, self.env, variable, alias.part);
        let selected = self.data.select(self.effect, self.env, item, alias.query.as_ref());
        if let Object::Nodes(nodes) = &selected {
            let (what, span) = self.described("whether a property has one value");
            let single = self.data.decide(self.effect, nodes.is_single(), &what, span);
            self.effect.fault(!single, "selectionFailure");
        }
        selected
    }

    /// Where `condition` holds, a predicate may be evaluated on nodes of which nothing is known, and so may fault.
    fn may_evaluate(&mut self, condition: &Expr, expr: &process::Expr) {
        if !condition.is_false() {
            let mut trial = self.effect.clone();
            trial.faults.clear();
            let mut inner = Evaluator::new(self.data, &mut trial, self.env, self.expression);
            let position = Number::unknown();
            inner.context = Some(Context { item: Item::unknown(), size: position.clone(), position });
            inner.evaluate(expr);
            self.effect.params = trial.params;
            for (when, fault) in trial.faults {
                self.may_fault(condition.clone().and(when), fault);
            }
        }
    }

    fn test(&mut self, expr: &process::Expr) -> Expr {
        let object = self.evaluate(expr);
        self.boolean(object)
    }

    /// XPath's `boolean`. A node is true whatever it contains.
    fn boolean(&mut self, object: Object) -> Expr {
        let truth = match object {
            Object::Boolean(value) => return value,
            Object::String(text) => return !text.is_empty(),
            Object::Number(number) => number.truth(),
            Object::Nodes(nodes) => Truth::when(!nodes.unknown.clone(), nodes.any()),
        };
        self.decide(truth, "a truth value")
    }

    fn number_of_text(&mut self, text: &Scalar) -> Number {
        let xpath2 = self.xpath2();
        Number::of_text(text, xpath2, &mut self.data.library())
    }

    /// A schema allows more spellings of a number than XPath does, such as `+5`, `1e3` and `INF`.
    fn number_of_typed_text(&mut self, text: &Scalar) -> Number {
        let beyond_xpath = text.map(|atom| {
            let by_schema = |text: &str| trim(text).parse().is_ok_and(|value: f64| !value.is_nan());
            Expr::bool(matches!(atom, Atom::Constant(text) if by_schema(text) && parse(text).is_nan()))
        });
        self.number_of_text(text).doubted(beyond_xpath)
    }

    fn number_of_item(&mut self, item: &Item) -> Number {
        self.number_of_text(&item.node.scalar()).doubted(item.node.structured.clone())
    }

    /// What `of` gives for the first node, and where it is unknown which that is.
    fn first<T: Choice>(&mut self, nodes: &Nodes, none: T, of: impl Fn(&mut Self, &Item) -> T) -> (T, Expr) {
        let several = Integer::constant(1).lt(&nodes.count());
        self.type_error_in_xpath2(several.clone().or(nodes.unknown.clone()));
        let cases: Vec<_> =
            nodes.items.iter().map(|(present, item)| (present.clone(), of(self, item))).collect();
        (first_of(cases.into_iter(), none), nodes.unknown.clone().or(Expr::bool(!nodes.ordered).and(several)))
    }

    /// XPath's `number`.
    fn number(&mut self, object: Object) -> Number {
        match object {
            Object::Boolean(value) => Number::integer(Integer::indicator(&value)),
            Object::Number(number) => *number,
            Object::String(text) => self.number_of_text(&text),
            Object::Nodes(nodes) => {
                let (number, unknown) = self.first(&nodes, Number::constant(f64::NAN), Self::number_of_item);
                number.doubted(unknown)
            }
        }
    }

    /// An operand of arithmetic. XPath 2.0 converts only a node that spells a number, and passes on the lack of one.
    fn operand(&mut self, expr: &process::Expr) -> Number {
        let object = self.evaluate(expr);
        let (is_node, is_number) = (matches!(object, Object::Nodes(_)), matches!(object, Object::Number(_)));
        let missing = match &object {
            Object::Nodes(nodes) if self.xpath2() => nodes.unknown.clone().or(!nodes.any()),
            _ => Expr::bool(false),
        };
        let number = self.number(object);
        if !is_number {
            self.type_error_in_xpath2(Expr::any([
                Expr::bool(!is_node),
                number.unknown.clone(),
                number.nan.clone(),
            ]));
        }
        self.may_fault(missing.clone(), "selectionFailure");
        number.doubted(missing)
    }

    fn text_of(&mut self, item: &Item) -> Scalar {
        self.text_unless(&item.node.structured, item.node.scalar())
    }

    /// XPath 1.0's `string`.
    pub fn text(&mut self, object: Object) -> Scalar {
        match object {
            Object::Boolean(value) => Scalar::boolean(value),
            Object::String(text) => text,
            Object::Number(number) => match number.text() {
                (text, unknown) if unknown.is_false() || self.effect.is_dead() => text,
                (text, unknown) => {
                    let any = self.uninterpreted(Sort::string(), "a text");
                    choose(&unknown, Scalar::among(any, Alternatives::NOT_EMPTY), text)
                }
            },
            Object::Nodes(nodes) => {
                let (text, unknown) = self.first(&nodes, Scalar::constant(""), Self::text_of);
                self.text_unless(&unknown, text)
            }
        }
    }

    /// A text that a function makes of its argument.
    fn argument_text(&mut self, expr: &process::Expr, object: Object) -> Scalar {
        match object {
            Object::Number(number) if self.xpath2() && !self.is_integer_in_xpath2(expr) => {
                // A double may be a negative zero, or be written with an exponent.
                let signed = !matches!(expr, process::Expr::Binary(Operator::Add | Operator::Subtract, ..));
                let zero = Expr::bool(signed).and(!number.truth().surely);
                let plain = number.is_integer().and(number.floor.lies_in(Range::within(PLAIN_IN_XPATH2)));
                self.text(number.doubted(zero.or(!plain)).into())
            }
            _ => self.text(object),
        }
    }

    fn is_integer_in_xpath2(&self, expr: &process::Expr) -> bool {
        use process::{Expr as X, Function as F};
        match expr {
            X::Number(digits) => !digits.contains('.'),
            X::Variable { variable, part } => {
                simple_type(self.data.process, self.data.type_at(*variable, *part))
                    .is_some_and(|simple| matches!(family(simple), Family::Integer(..)))
            }
            X::Negate(operand) => self.is_integer_in_xpath2(operand),
            X::Binary(_, left, right) => self.is_integer_in_xpath2(left) && self.is_integer_in_xpath2(right),
            X::Call(F::Floor | F::Ceiling | F::Round, operand) => self.is_integer_in_xpath2(&operand[0]),
            X::Call(function, _) => matches!(function, F::Count | F::StringLength | F::Position | F::Last),
            _ => false,
        }
    }
}

impl Data<'_> {
    pub fn condition(&mut self, effect: &mut Effect, env: &Env, expression: &Expression) -> Result<Expr> {
        Ok(Evaluator::new(self, effect, env, expression).test(&expression.root))
    }

    /// An `xsd:unsignedInt`, or else `invalidExpressionValue`.
    pub fn unsigned(&mut self, effect: &mut Effect, env: &Env, expression: &Expression) -> Result<Expr> {
        let mut evaluator = Evaluator::new(self, effect, env, expression);
        let object = evaluator.evaluate(&expression.root);
        let number = evaluator.number(object);
        let mut value = evaluator.data.library().unrounded(&number.floor);
        if !number.unknown.is_false() {
            let any = Integer::new(evaluator.uninterpreted(Sort::Int, "a number"), Range::ALL);
            value = choose(&number.unknown, any, value);
        }
        let valid = number.unknown.clone().or(number.is_integer()).and(value.lies_in(Range::UNSIGNED_INT));
        effect.fault(!valid, "invalidExpressionValue");
        let bound = value.range.meet(Range::UNSIGNED_INT).high as u64;
        self.upper_bounds
            .entry(value.value.clone())
            .and_modify(|own| *own = bound.max(*own))
            .or_insert(bound);
        Ok(value.value)
    }

    /// Of a result of [`Data::unsigned`], if more is known than its type says.
    pub fn upper_bound(&self, value: &Expr) -> Option<u64> {
        self.upper_bounds.get(value).copied().filter(|bound| *bound < u64::from(i32::MAX as u32))
    }

    /// What a query selects in an item, or else the item.
    pub(super) fn select(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        item: Item,
        query: Option<&Expression>,
    ) -> Object {
        match query {
            Some(query) => Evaluator::new(self, effect, env, query).query(item),
            None => Object::Nodes(Nodes::one(item)),
        }
    }

    /// A variable or a part, initialised or not.
    pub(super) fn item(
        &mut self,
        effect: &Effect,
        env: &Env,
        variable: VariableId,
        part: Option<usize>,
    ) -> Item {
        let slot = env.variables[&variable];
        let path: Vec<Key> = self.part_key(self.process[variable].ty, part).into_iter().collect();
        let node = path.iter().fold(self.read(effect, slot), |node, key| node.child(key));
        Item { place: Some(Place { slot, path }), ..self.root_item(self.type_at(variable, part), node) }
    }

    pub(super) fn initialised_item(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        variable: VariableId,
        part: Option<usize>,
    ) -> Item {
        let item = self.item(effect, env, variable, part);
        effect.fault(!item.node.present.clone(), "uninitializedVariable");
        Item { node: Node { present: Expr::bool(true), ..item.node }, ..item }
    }
}
