//! What a variable can ever hold, as learnt from everything that is written to it.
//!
//! A flag that is only ever written with one value needs no state variable, and a representation that is never
//! written needs none either. The facts only grow, and they cover the model once a whole pass has added nothing.

use super::integer::{Integer, Range};
use super::node::{Key, Node, Orders};
use super::scalar::Alternatives;
use crate::model::Expr;
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Flag {
    can_hold: bool,
    can_fail: bool,
}

impl Flag {
    pub const VARYING: Flag = Flag { can_hold: true, can_fail: true };

    pub fn constant(self) -> Option<bool> {
        (self != Flag::VARYING).then_some(self.can_hold)
    }

    fn learn(&mut self, value: &Expr) -> bool {
        let before = *self;
        self.can_hold |= !value.is_false();
        self.can_fail |= !value.is_true();
        *self != before
    }
}

/// Mirrors [`Node`] and its text.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub present: Flag,
    pub structured: Flag,
    pub open: Flag,
    pub is_integer: Flag,
    pub is_boolean: Flag,
    pub integer: Option<Range>,
    /// Whether the integer is a double.
    pub is_double: Flag,
    pub boolean: bool,
    pub text: Option<Alternatives>,
    pub children: BTreeMap<Key, Layout>,
    pub orders: Orders,
}

#[derive(Default)]
pub struct Growth {
    /// Ranges jump ahead instead of growing step by step.
    pub widening: bool,
    pub grew: bool,
    /// The number of nodes in all layouts.
    pub size: usize,
}

impl Layout {
    pub fn learn(&mut self, node: &Node, growth: &mut Growth) {
        growth.grew |= self.present.learn(&node.present);
        if node.present.is_false() {
            return;
        }
        growth.grew |= self.structured.learn(&node.structured) | self.open.learn(&node.open);
        if let Some(text) = &node.text {
            growth.grew |= self.is_integer.learn(&text.is_integer);
            if !text.is_integer.is_true() {
                growth.grew |= self.is_boolean.learn(&text.is_boolean);
            }
            let before = (self.integer, self.boolean, self.text.clone());
            if let Some(integer @ &Integer { range, .. }) = text.integer.as_ref() {
                growth.grew |= self.is_double.learn(&Expr::bool(integer.is_double()));
                let grow = if growth.widening { Range::widen } else { Range::join };
                self.integer = Some(self.integer.map_or(range, |own| grow(own, range)));
            }
            self.boolean |= text.boolean.is_some();
            if let Some(new) = text.text.as_ref().map(|text| &text.alternatives) {
                self.text = Some(self.text.as_ref().map_or_else(|| new.clone(), |own| own.join(new)));
            }
            growth.grew |= before != (self.integer, self.boolean, self.text.clone());
        }
        for order in &node.orders {
            growth.grew |= !self.orders.contains(order) && self.orders.insert(order.clone());
        }
        for (key, _) in node.children.iter().filter(|(_, child)| !child.present.is_false()) {
            self.child(key, growth);
        }
        let absent = Node::absent();
        for (key, child) in &mut self.children {
            child.learn(node.children.get(key).unwrap_or(&absent), growth);
        }
    }

    /// Earlier writes of this pass lack a new child; the next pass learns that from them.
    pub fn child(&mut self, key: &Key, growth: &mut Growth) -> &mut Layout {
        self.children.entry(key.clone()).or_insert_with(|| {
            growth.grew = true;
            growth.size += 1;
            Layout::default()
        })
    }
}
