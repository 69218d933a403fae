//! Whole values on their way between variables, messages and correlation sets.

use super::assign::text_item;
use super::choice::{Truth, choose};
use super::integer::{Integer, Range};
use super::node::{Key, Node};
use super::scalar::{Atom, Scalar, collapse};
use super::schema::{Family, Shape, family, type_of};
use super::storage::Owner;
use super::xpath::{Item, Nodes};
use super::{Data, Effect, Env, Slot, Value};
use crate::model::Expr;
use crate::process::{
    AliasId, CorrelationSetId, DataType, MessageId, PartnerLinkId, Payload, PropertyId, Result, Span,
    VariableId,
};

impl Data<'_> {
    /// A new instance of a variable, uninitialised.
    pub fn declare(&mut self, variable: VariableId) -> Slot {
        let declaration = &self.process[variable];
        self.new_slot(Owner::Variable(variable), &format!("${}", declaration.name), Some(declaration.ty))
    }

    /// A new instance of a partner link, bound as deployed.
    pub fn declare_partner_link(&mut self, link: PartnerLinkId) -> Slot {
        self.new_slot(Owner::PartnerLink(link), &format!("{} address", self.process[link].name), None)
    }

    pub fn declare_typed(&mut self, hint: &str, ty: DataType) -> Slot {
        self.new_slot(Owner::Other(hint.into(), Some(ty)), hint, Some(ty))
    }

    pub fn declare_property(&mut self, set: CorrelationSetId, property: PropertyId) -> Slot {
        let property = &self.process[property];
        self.declare_typed(&format!("{}.{}", self.process[set].name, property.name.local), property.ty)
    }

    pub(super) fn part_keys(&self, message: MessageId) -> Vec<Key> {
        self.process[message].parts.iter().map(|part| Key::Part(part.name.clone())).collect()
    }

    pub(super) fn part_key(&self, ty: DataType, part: Option<usize>) -> Option<Key> {
        let (DataType::Message(message), Some(part)) = (ty, part) else { return None };
        Some(Key::Part(self.process[message].parts[part].name.clone()))
    }

    fn part_type(&self, ty: DataType, part: Option<usize>) -> DataType {
        let (DataType::Message(message), Some(part)) = (ty, part) else { return ty };
        self.process[message].parts[part].ty
    }

    pub(super) fn type_at(&self, variable: VariableId, part: Option<usize>) -> DataType {
        self.part_type(self.process[variable].ty, part)
    }

    fn part_item(&self, value: &Value, part: Option<usize>) -> Item {
        let node =
            self.part_key(value.ty, part).map_or_else(|| value.node.clone(), |key| value.node.child(&key));
        self.root_item(self.part_type(value.ty, part), node)
    }

    pub(super) fn is_initialised(&self, ty: DataType, node: &Node) -> Expr {
        match ty {
            DataType::Message(message) => {
                Expr::all(self.part_keys(message).iter().map(|key| node.child(key).present))
            }
            _ => node.present.clone(),
        }
    }

    /// A message with one part and that part's element stand for each other.
    fn converted(&self, node: Node, from: Option<DataType>, to: Option<DataType>) -> Node {
        let only_part = |ty: Option<DataType>| match ty {
            Some(DataType::Message(message)) => self.part_keys(message).into_iter().next(),
            _ => None,
        };
        match (only_part(from), only_part(to)) {
            (Some(part), None) => node.child(&part),
            (None, Some(part)) => Node::parent([(part, node)]),
            _ => node,
        }
    }

    /// The value of a slot that has a type, or else `uninitializedVariable`.
    pub fn load(&mut self, effect: &mut Effect, slot: Slot) -> Value {
        let ty = self.storage(slot).ty.expect("a partner link is not loaded");
        let mut node = self.read(effect, slot);
        effect.fault(!self.is_initialised(ty, &node), "uninitializedVariable");
        node.present = Expr::bool(true);
        if let DataType::Message(_) = ty {
            node.children.values_mut().for_each(|part| part.present = Expr::bool(true));
        }
        Value { ty, node }
    }

    pub fn save(&mut self, effect: &mut Effect, slot: Slot, value: &Value) {
        let node = self.converted(value.node.clone(), Some(value.ty), self.storage(slot).ty);
        self.write(effect, slot, &[], node);
    }

    /// Makes one slot like another, initialised or not.
    pub fn copy(&mut self, effect: &mut Effect, from: Slot, to: Slot) {
        let node = self.read(effect, from);
        let node = self.converted(node, self.storage(from).ty, self.storage(to).ty);
        self.write(effect, to, &[], node);
    }

    /// `value` is an `xsd:unsignedInt`.
    pub fn set_int(&mut self, effect: &mut Effect, slot: Slot, value: Expr) {
        self.write(effect, slot, &[], Node::leaf(Scalar::integer(Integer::new(value, Range::UNSIGNED_INT))));
    }

    /// Puts an incoming message into a variable, or its parts into several.
    pub fn store(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        message: &Value,
        payload: &Payload,
        _: Span,
    ) -> Result<()> {
        match payload {
            Payload::None => {}
            Payload::Variable(variable) => self.save(effect, env.variables[variable], message),
            Payload::Parts(bindings) => {
                for binding in bindings {
                    if let DataType::Message(_) = self.process[binding.variable].ty {
                        effect.fault(Expr::bool(true), "mismatchedAssignmentFailure");
                        continue;
                    }
                    let source = Nodes::one(self.part_item(message, Some(binding.part)));
                    let target = self.item(effect, env, binding.variable, None);
                    let node = self.copied(
                        effect,
                        &source,
                        &target,
                        self.process[binding.variable].ty,
                        binding.span,
                    );
                    self.write(effect, env.variables[&binding.variable], &[], node);
                }
            }
        }
        Ok(())
    }

    /// The message that a `reply` or an `invoke` sends.
    pub fn outgoing(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        message: MessageId,
        payload: &Payload,
        _: Span,
    ) -> Result<Value> {
        let ty = DataType::Message(message);
        let (keys, mut parts) = (self.part_keys(message), vec![]);
        match payload {
            Payload::None => {}
            Payload::Variable(variable) => {
                let value = self.load(effect, env.variables[variable]);
                return Ok(Value { ty, node: self.converted(value.node, Some(value.ty), Some(ty)) });
            }
            Payload::Parts(bindings) => {
                for binding in bindings {
                    let is_message = matches!(self.process[binding.variable].ty, DataType::Message(_));
                    let source = Nodes::one(self.initialised_item(effect, env, binding.variable, None));
                    effect.fault(Expr::bool(is_message), "mismatchedAssignmentFailure");
                    let part_type = self.part_type(ty, Some(binding.part));
                    let target = self.root_item(part_type, Node::absent());
                    let node = if is_message {
                        Node::absent()
                    } else {
                        self.copied(effect, &source, &target, part_type, binding.span)
                    };
                    parts.push((keys[binding.part].clone(), node));
                }
            }
        }
        let node = Node::parent(parts);
        effect.fault(!self.is_initialised(ty, &node), "uninitializedVariable");
        Ok(Value { ty, node })
    }

    /// The value of a property in a message, or else `selectionFailure`.
    pub fn property(&mut self, effect: &mut Effect, message: &Value, alias: AliasId) -> Result<Value> {
        let (alias, env) = (&self.process[alias], Env::default());
        let object = self.select(effect, &env, self.part_item(message, alias.part), alias.query.as_ref());
        let source = self.selected(effect, &env, object, alias.query.as_ref());
        self.require_single(effect, &source, alias.span);
        let target = text_item(Node::constant(""));
        let node = self.replacement(effect, &source, &target, alias.span);
        Ok(Value { ty: self.process[alias.property].ty, node })
    }

    /// Whether a property has the value that a correlation set holds. Two spellings of one value may or may not match.
    pub fn matches(&mut self, effect: &mut Effect, slot: Slot, value: &Value, span: Span) -> Expr {
        let (held, offered) = (self.read(effect, slot).scalar(), value.node.scalar());
        let same = held.equals(&offered, &mut self.library());
        let simple = type_of(self.process, value.ty).and_then(|ty| Shape::of(self.process, ty).text);
        let is_canonical = |text: &Scalar| {
            text.map(|atom| {
                Expr::bool(match (simple.map(|simple| (family(simple), simple.builtin.as_str())), atom) {
                    (Some((Family::String, "string")), _) => true,
                    (Some((Family::String, _)), Atom::Constant(text)) => collapse(text) == text,
                    (Some((Family::String, _)), Atom::Integer(_) | Atom::Boolean(_)) => true,
                    (Some((Family::Integer(..), _) | (_, "decimal")), Atom::Integer(_)) => true,
                    (Some((Family::Boolean, _)), Atom::Boolean(_)) => true,
                    _ => false,
                })
            })
        };
        let canonical = is_canonical(&held).and(is_canonical(&offered));
        let truth =
            choose(&canonical, Truth::exactly(same.clone()), Truth { surely: same, maybe: Expr::bool(true) });
        self.decide(effect, truth, "whether two values of a property match", span)
    }
}
