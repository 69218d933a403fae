//! Node sets and location paths.

use super::{Context, EXECUTION_FAULT, Evaluator, Object};
use crate::data::choice::Truth;
use crate::data::integer::Integer;
use crate::data::node::{Key, Node};
use crate::data::number::Number;
use crate::data::schema::simple_type;
use crate::data::{Data, Slot};
use crate::model::Expr;
use crate::process::{self, Axis, DataType, NodeTest, Operator, PathStart, QName, Step, XSI};

/// A larger set is not interpreted, which bounds the size of what is made of it.
const MOST_ITEMS: usize = 32;

#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Without a name if it is anonymous or may be a substitute.
    Element(Option<QName>),
    Attribute(QName),
    /// A simple variable, or the text in an element.
    Text,
}

/// Where a node is stored.
#[derive(Clone, Debug)]
pub struct Place {
    pub slot: Slot,
    pub path: Vec<Key>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: Kind,
    /// For the text in an element, that element.
    pub node: Node,
    pub place: Option<Place>,
}

impl Item {
    pub fn unknown() -> Item {
        Item { kind: Kind::Element(None), node: Node::unknown(), place: None }
    }

    /// The child, and when it is there.
    fn child(&self, key: &Key) -> (Expr, Item) {
        let mut node = self.node.child(key);
        let present = std::mem::replace(&mut node.present, Expr::bool(true));
        let kind = match key {
            Key::Attribute(name) => Kind::Attribute(name.clone()),
            Key::Element(name, _) => Kind::Element(Some(name.clone())),
            Key::Part(_) => Kind::Element(None),
        };
        let mut place = self.place.clone();
        place.iter_mut().for_each(|place| place.path.push(key.clone()));
        (present, Item { kind, node, place })
    }

    fn children(&self, attributes: bool, test: &NodeTest) -> Nodes {
        if !matches!(self.kind, Kind::Element(_)) {
            return Nodes::none();
        }
        let matches = |key: &&Key| match (key, test) {
            _ if key.is_attribute() != attributes => false,
            (Key::Element(own, _) | Key::Attribute(own), NodeTest::Name(name)) => own == name,
            (Key::Element(own, _) | Key::Attribute(own), NodeTest::AnyNameIn(space)) => {
                own.namespace == *space
            }
            _ => true,
        };
        let mut keys: Vec<&Key> = self.node.children.keys().filter(matches).collect();
        let mut ordered = matches!(test, NodeTest::Name(_));
        if let (false, [Some(order)]) = (attributes, &Vec::from_iter(&self.node.orders)[..]) {
            keys.sort_by_key(|key| order.iter().position(|own| own == *key));
            ordered = true;
        }
        let mut nodes =
            Nodes { items: keys.into_iter().map(|key| self.child(key)).collect(), ordered, ..Nodes::none() };
        let open = self.node.present.clone().and(self.node.open.clone());
        nodes.unknown = match test {
            // Any incoming element may have such attributes, whatever its type says.
            NodeTest::Name(name) => open.or(Expr::bool(name.namespace == XSI)).and(!nodes.any()),
            _ => open.or(Expr::bool(attributes)),
        };
        nodes
    }

    fn text(&self) -> Nodes {
        if !matches!(self.kind, Kind::Element(_)) {
            return Nodes::none();
        }
        let present = self.node.present.clone().and(!self.node.scalar().is_empty());
        let text = Node { structured: Expr::bool(false), ..self.node.clone() };
        Nodes {
            items: vec![(present, Item { kind: Kind::Text, node: text, place: self.place.clone() })],
            unknown: self.node.structured.clone().or(self.node.open.clone()),
            ordered: true,
        }
    }

    fn self_and_descendants(&self) -> Nodes {
        let below =
            self.children(false, &NodeTest::AnyName).flat_map(|_, child| child.self_and_descendants());
        Nodes {
            items: [vec![(Expr::bool(true), self.clone())], below.items].concat(),
            ordered: false,
            ..below
        }
    }
}

/// Any set if `unknown` holds, else the items whose condition holds.
#[derive(Clone, Debug)]
pub struct Nodes {
    pub items: Vec<(Expr, Item)>,
    pub unknown: Expr,
    /// The items are in document order.
    pub ordered: bool,
}

impl Nodes {
    pub fn none() -> Nodes {
        Nodes { items: vec![], unknown: Expr::bool(false), ordered: true }
    }

    pub fn unknown() -> Nodes {
        Nodes { unknown: Expr::bool(true), ..Nodes::none() }
    }

    pub fn one(item: Item) -> Nodes {
        Nodes { items: vec![(Expr::bool(true), item)], ..Nodes::none() }
    }

    pub fn any(&self) -> Expr {
        Expr::any(self.items.iter().map(|(present, _)| present.clone()))
    }

    pub fn count(&self) -> Integer {
        self.items
            .iter()
            .fold(Integer::constant(0), |count, (present, _)| count.plus(&Integer::indicator(present)))
    }

    pub fn is_single(&self) -> Truth {
        let single =
            if self.items.len() == 1 { self.any() } else { self.count().equals(&Integer::constant(1)) };
        Truth::when(!self.unknown.clone(), single)
    }

    fn flat_map(self, mut from: impl FnMut(&Expr, &Item) -> Nodes) -> Nodes {
        let mut all = Nodes { items: vec![], ..self };
        for (present, item) in &self.items {
            let found = from(present, item);
            all.unknown = all.unknown.or(present.clone().and(found.unknown));
            all.ordered &= found.ordered;
            all.items.extend(found.items.into_iter().map(|(also, item)| (present.clone().and(also), item)));
        }
        all.items.retain(|(present, _)| !present.is_false());
        all.ordered |= all.items.len() <= 1;
        if all.unknown.is_true() || all.items.len() > MOST_ITEMS { Nodes::unknown() } else { all }
    }
}

impl Evaluator<'_, '_> {
    /// Evaluates what must be a node set.
    pub(super) fn nodes(&mut self, expr: &process::Expr) -> Nodes {
        match self.evaluate(expr) {
            Object::Nodes(nodes) => nodes,
            _ if self.xpath2() => {
                self.type_error_in_xpath2(Expr::bool(true));
                Nodes::unknown()
            }
            _ => {
                self.fail();
                Nodes::none()
            }
        }
    }

    pub(super) fn path(&mut self, start: &PathStart, steps: &[Step]) -> Object {
        let nodes = match (start, &self.context) {
            (PathStart::Expr(start), _) => self.nodes(start),
            (_, None) => return self.fail(),
            (PathStart::Context, Some(context)) => Nodes::one(context.item.clone()),
            (PathStart::Root, Some(_)) => {
                // Engines differ on what lies above a variable.
                self.may_fault(Expr::bool(true), EXECUTION_FAULT);
                Nodes::unknown()
            }
        };
        Object::Nodes(self.follow(nodes, steps))
    }

    /// Evaluates the expression of a to-spec, whose variable `root` need not be initialised.
    pub fn target(&mut self, expr: &process::Expr, root: &Item) -> Object {
        let inner = |this: &mut Self, expr| match this.target(expr, root) {
            Object::Nodes(nodes) => nodes,
            _ => Nodes::none(),
        };
        Object::Nodes(match expr {
            process::Expr::Path(PathStart::Expr(start), steps) => {
                let nodes = inner(self, start);
                self.follow(nodes, steps)
            }
            process::Expr::Filter(primary, predicates) => {
                let nodes = inner(self, primary);
                self.filter(nodes, predicates)
            }
            process::Expr::Property { alias, .. } => {
                let query = self.data.process[*alias].query.as_ref();
                return self.data.select(self.effect, self.env, root.clone(), query);
            }
            _ => Nodes::one(root.clone()),
        })
    }

    fn follow(&mut self, mut nodes: Nodes, steps: &[Step]) -> Nodes {
        for (index, step) in steps.iter().enumerate() {
            // Texts have no children, so `//` can leave them out. After a second `//` a node could be found twice.
            let descends =
                steps.get(index + 1).is_some_and(|next| matches!(next.axis, Axis::Child | Axis::Attribute))
                    && step.predicates.is_empty()
                    && nodes.items.len() <= 1;
            step.predicates.iter().for_each(|predicate| self.may_evaluate(&nodes.unknown, predicate));
            nodes = nodes.flat_map(|present, item| {
                let found = match (step.axis, &step.test) {
                    (Axis::SelfNode, NodeTest::Node) => Nodes::one(item.clone()),
                    (Axis::DescendantOrSelf, NodeTest::Node) if descends => item.self_and_descendants(),
                    (Axis::Child, NodeTest::Text) => item.text(),
                    (
                        Axis::Child | Axis::Attribute,
                        NodeTest::Name(_) | NodeTest::AnyName | NodeTest::AnyNameIn(_),
                    ) => item.children(step.axis == Axis::Attribute, &step.test),
                    _ => Nodes::unknown(),
                };
                self.under(present.clone(), |this| this.filter(found, &step.predicates))
            });
        }
        nodes
    }

    pub(super) fn filter(&mut self, mut nodes: Nodes, predicates: &[process::Expr]) -> Nodes {
        if nodes.items.len() > MOST_ITEMS {
            nodes = Nodes::unknown();
        }
        for predicate in predicates {
            self.may_evaluate(&nodes.unknown, predicate);
            let size = Number::integer(nodes.count());
            let unordered = Expr::bool(!nodes.ordered && nodes.items.len() > 1);
            let mut earlier = Integer::constant(0);
            nodes = nodes.flat_map(|present, item| {
                let position =
                    Number::integer(earlier.plus(&Integer::constant(1))).doubted(unordered.clone());
                earlier = earlier.plus(&Integer::indicator(present));
                let context = Context { item: item.clone(), position, size: size.clone() };
                let keeps = self.under(present.clone(), |this| this.holds(predicate, context));
                Nodes { items: vec![(keeps, item.clone())], ..Nodes::none() }
            });
        }
        nodes
    }

    fn holds(&mut self, predicate: &process::Expr, context: Context) -> Expr {
        let position = context.position.clone();
        let outer = self.context.replace(context);
        let object = self.evaluate(predicate);
        self.context = outer;
        match object {
            Object::Number(number) => {
                let is_here = number.compare(Operator::Equal, &position, false, &self.data.library());
                self.decide(is_here, "a position")
            }
            other => self.boolean(other),
        }
    }
}

impl Data<'_> {
    /// The whole value of a variable or part of this type.
    pub(in crate::data) fn root_item(&self, ty: DataType, node: Node) -> Item {
        let kind = match ty {
            DataType::Element(element) => {
                let element = &self.process[element];
                Kind::Element(element.substitutes.is_empty().then(|| element.name.clone()))
            }
            _ if simple_type(self.process, ty).is_some() => Kind::Text,
            _ => Kind::Element(None),
        };
        Item { kind, node, place: None }
    }
}
