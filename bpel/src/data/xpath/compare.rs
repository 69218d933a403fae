//! XPath's comparisons, which convert their operands by type and search node sets.

use super::{Evaluator, Item, Object};
use crate::data::choice::{Truth, choose};
use crate::data::number::Number;
use crate::data::schema::{Family, family, simple_type};
use crate::model::Expr;
use crate::process::{self, Operator};

/// One value that takes part in a comparison.
#[derive(Clone)]
enum Operand {
    Node(Item),
    Other(Object),
}

impl Evaluator<'_, '_> {
    pub(super) fn comparison(
        &mut self,
        operator: Operator,
        left: &process::Expr,
        right: &process::Expr,
    ) -> Expr {
        let by_value =
            self.xpath2() && [left, right].into_iter().any(|side| self.has_several_spellings(side));
        let (left, right) = (self.evaluate(left), self.evaluate(right));
        let truth = match (&left, &right) {
            _ if by_value => {
                self.type_error_in_xpath2(Expr::bool(true));
                Truth::unknown()
            }
            (Object::Boolean(_), Object::Nodes(_)) | (Object::Nodes(_), Object::Boolean(_)) => {
                let differs = self.differs_as_boolean(&left).or(self.differs_as_boolean(&right));
                self.type_error_in_xpath2(differs.clone());
                let [left, right] =
                    [left, right].map(|side| Operand::Other(Object::Boolean(self.boolean(side))));
                choose(&differs, Truth::unknown(), self.compare(operator, left, right))
            }
            _ => self.search(operator, left, right),
        };
        self.decide(truth, "a comparison")
    }

    /// XPath 2.0 compares a date or the like by its value, not its text.
    fn has_several_spellings(&self, expr: &process::Expr) -> bool {
        let process::Expr::Variable { variable, part } = expr else { return false };
        simple_type(self.data.process, self.data.type_at(*variable, *part))
            .is_some_and(|simple| family(simple) == Family::Other)
    }

    /// Beside a boolean, XPath 1.0 asks whether there is a node, and XPath 2.0 what it contains.
    fn differs_as_boolean(&self, object: &Object) -> Expr {
        match object {
            Object::Nodes(nodes) if self.xpath2() => {
                let not_true = nodes.items.iter().map(|(present, item)| {
                    let says_true = (!item.node.structured.clone()).and(item.node.scalar().as_boolean().1);
                    present.clone().and(!says_true)
                });
                Expr::any(not_true.chain([nodes.unknown.clone(), !nodes.any()]))
            }
            _ => Expr::bool(false),
        }
    }

    /// Whether some pair of values compares so.
    fn search(&mut self, operator: Operator, left: Object, right: Object) -> Truth {
        let [(lefts, left_unknown), (rights, right_unknown)] = [left, right].map(|side| match side {
            Object::Nodes(nodes) => {
                let operands = nodes.items.into_iter().map(|(present, item)| (present, Operand::Node(item)));
                (operands.collect(), nodes.unknown)
            }
            other => (vec![(Expr::bool(true), Operand::Other(other))], Expr::bool(false)),
        });
        let mut pairs = vec![];
        for (has_left, left) in &lefts {
            for (has_right, right) in &rights {
                let both = has_left.clone().and(has_right.clone());
                let holds =
                    self.under(both.clone(), |this| this.compare(operator, left.clone(), right.clone()));
                pairs.push(Truth::exactly(both).and(holds));
            }
        }
        let unknown = left_unknown.or(right_unknown);
        self.type_error_in_xpath2(unknown.clone());
        choose(&unknown, Truth::unknown(), Truth::any(pairs))
    }

    fn compare(&mut self, operator: Operator, left: Operand, right: Operand) -> Truth {
        let count = |is: fn(&Object) -> bool| {
            [&left, &right]
                .into_iter()
                .filter(|side| matches!(side, Operand::Other(object) if is(object)))
                .count()
        };
        let booleans = count(|object| matches!(object, Object::Boolean(_)));
        let numbers = count(|object| matches!(object, Object::Number(_)));
        let strings = count(|object| matches!(object, Object::String(_)));
        self.type_error_in_xpath2(Expr::bool(booleans == 1 || (numbers, strings) == (1, 1)));
        let is_equation = matches!(operator, Operator::Equal | Operator::NotEqual);
        let signed = |same: Truth| if operator == Operator::Equal { same } else { !same };
        match (left, right) {
            (Operand::Other(left), Operand::Other(right)) if is_equation && booleans > 0 => {
                signed(Truth::exactly(self.boolean(left).equals(self.boolean(right))))
            }
            (left, right) if is_equation && numbers == 0 => {
                let [(left, left_unknown), (right, right_unknown)] = [left, right].map(|side| match side {
                    Operand::Node(item) => (item.node.scalar(), item.node.structured),
                    Operand::Other(object) => (self.text(object), Expr::bool(false)),
                });
                signed(Truth::when(
                    !left_unknown.or(right_unknown),
                    left.equals(&right, &mut self.data.library()),
                ))
            }
            // XPath 2.0 puts these in alphabetical order.
            _ if self.xpath2() && numbers + booleans == 0 => Truth::unknown(),
            (left, right) => {
                let (left, right, xpath2) =
                    (self.compared_number(left), self.compared_number(right), self.xpath2());
                left.compare(operator, &right, xpath2, &self.data.library())
            }
        }
    }

    fn compared_number(&mut self, operand: Operand) -> Number {
        match operand {
            Operand::Other(object) => self.number(object),
            Operand::Node(item) => {
                let number = self.number_of_item(&item);
                self.type_error_in_xpath2(number.unknown.clone().or(number.nan.clone()));
                number
            }
        }
    }
}
