//! Keeps symbolic XML in state variables.

use super::integer::Integer;
use super::layout::{Flag, Growth, Layout};
use super::node::{DEEPEST, Key, MOST_ELEMENTS, Node};
use super::scalar::{Scalar, Text};
use super::{Data, Effect};
use crate::model::{Declarations, Expr, Name, Sort};
use crate::process::{DataType, PartnerLinkId, VariableId};
use crate::spec::Port;
use std::collections::{HashMap, HashSet};

/// How many elements all variables together may have.
pub const MOST_NODES: usize = 10_000;

/// One instance of a variable, a partner link or some other value that the state holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(usize);

/// Slots of one owner share their layout, also from pass to pass.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    Variable(VariableId),
    PartnerLink(PartnerLinkId),
    Other(String, Option<DataType>),
    /// What the spec can ask about; a fault does not undo it.
    History(String),
}

#[derive(Default)]
pub struct Facts {
    layouts: HashMap<Owner, Layout>,
    pub growth: Growth,
    /// The operations that several `invoke`s call.
    pub shared_ports: HashSet<Port>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Facet {
    Present,
    Structured,
    Open,
    IsInteger,
    IsBoolean,
    Integer,
    Boolean,
    Text,
}

pub struct Storage {
    pub owner: Owner,
    pub ty: Option<DataType>,
    hint: String,
    names: HashMap<(Vec<Key>, Facet), Name>,
    cells: Vec<(Name, Sort)>,
}

/// A walk over the state variables of a slot.
struct Cells<'a> {
    storage: &'a mut Storage,
    declarations: &'a mut Declarations,
    path: Vec<Key>,
}

impl Cells<'_> {
    fn name(&mut self, facet: Facet, layout: &Layout) -> Name {
        let key = (self.path.clone(), facet);
        if let Some(name) = self.storage.names.get(&key) {
            return name.clone();
        }
        let flag = |suffix| (suffix, Sort::Bool, Expr::bool(false));
        let (suffix, sort, initial) = match facet {
            Facet::Present => flag(" set"),
            Facet::Structured => flag(" has elements"),
            Facet::Open => flag(" has unknown content"),
            Facet::IsInteger => flag(" is integer"),
            Facet::IsBoolean => flag(" is boolean"),
            Facet::Integer => ("", Sort::Int, Expr::int(0)),
            Facet::Boolean => flag(if layout.integer.is_some() { " as boolean" } else { "" }),
            Facet::Text if layout.integer.is_some() || layout.boolean => {
                (" as text", Sort::string(), Expr::string(""))
            }
            Facet::Text => ("", Sort::string(), Expr::string("")),
        };
        let path: String = self.path.iter().map(Key::suffix).collect();
        let hint = format!("{}{path}{suffix}", self.storage.hint);
        let name = self.declarations.variable(&hint, sort.clone(), Some(initial));
        self.storage.cells.push((name.clone(), sort));
        self.storage.names.insert(key, name.clone());
        name
    }

    fn within<R>(&mut self, key: &Key, body: impl FnOnce(&mut Self) -> R) -> R {
        self.path.push(key.clone());
        let result = body(self);
        self.path.pop();
        result
    }

    fn read(&mut self, effect: &Effect, layout: &Layout) -> Node {
        let mut get = |facet| effect.get(&self.name(facet, layout));
        let is_rounded = layout.is_double.constant() == Some(true);
        let integer =
            layout.integer.map(|range| Integer { is_rounded, ..Integer::new(get(Facet::Integer), range) });
        let boolean = layout.boolean.then(|| get(Facet::Boolean));
        let text = layout.text.clone().map(|alternatives| Text::new(get(Facet::Text), alternatives));
        let mut flag = |facet, flag: Flag| flag.constant().map_or_else(|| get(facet), Expr::bool);
        let has_text = integer.is_some() || boolean.is_some() || text.is_some();
        let (is_integer, is_boolean) =
            (flag(Facet::IsInteger, layout.is_integer), flag(Facet::IsBoolean, layout.is_boolean));
        Node {
            present: flag(Facet::Present, layout.present),
            structured: flag(Facet::Structured, layout.structured),
            open: flag(Facet::Open, layout.open),
            text: has_text.then_some(Scalar { is_integer, is_boolean, integer, boolean, text }),
            orders: layout.orders.clone(),
            children: (layout.children.iter())
                .map(|(key, child)| (key.clone(), self.within(key, |cells| cells.read(effect, child))))
                .collect(),
        }
    }

    fn write(&mut self, effect: &mut Effect, layout: &Layout, node: &Node) {
        let varying = |flag: Flag, value: &Expr| flag.constant().is_none().then(|| value.clone());
        let mut values = vec![(Facet::Present, varying(layout.present, &node.present))];
        if !node.present.is_false() {
            values.push((Facet::Structured, varying(layout.structured, &node.structured)));
            values.push((Facet::Open, varying(layout.open, &node.open)));
            values.extend(node.text.iter().flat_map(|text| {
                [
                    (Facet::Integer, text.integer.as_ref().map(|integer| integer.value.clone())),
                    (Facet::Boolean, text.boolean.clone()),
                    (Facet::Text, text.text.as_ref().map(|text| text.value.clone())),
                    (Facet::IsInteger, varying(layout.is_integer, &text.is_integer)),
                    (Facet::IsBoolean, varying(layout.is_boolean, &text.is_boolean)),
                ]
            }));
            let absent = Node::absent();
            for (key, child) in &layout.children {
                self.within(key, |cells| {
                    cells.write(effect, child, node.children.get(key).unwrap_or(&absent))
                });
            }
        }
        let assign = if matches!(self.storage.owner, Owner::History(_)) { Effect::keep } else { Effect::set };
        for (facet, value) in values {
            if let Some(value) = value {
                assign(effect, self.name(facet, layout), value);
            }
        }
    }
}

/// Forgets what lies more than `levels` below, so that copying a variable into itself settles.
fn cut(node: &mut Node, levels: usize) {
    if levels == 0 && !node.children.is_empty() {
        node.children.clear();
        node.open = Expr::bool(true);
    }
    node.children.values_mut().for_each(|child| cut(child, levels - 1));
}

impl Data<'_> {
    /// A slot that starts uninitialised. A message variable is always present, and its parts may not be.
    pub(super) fn new_slot(&mut self, owner: Owner, hint: &str, ty: Option<DataType>) -> Slot {
        let slot = Slot(self.slots.len());
        let names = HashMap::new();
        self.slots.push(Storage { owner: owner.clone(), ty, hint: hint.into(), names, cells: vec![] });
        let uninitialised = self.uninitialised(slot);
        let Facts { layouts, growth, .. } = &mut self.facts;
        let layout = layouts.entry(owner).or_default();
        uninitialised.children.keys().for_each(|part| layout.child(part, growth).present = Flag::VARYING);
        layout.learn(&uninitialised, growth);
        // Declares the cells now, so that slots of one owner have them in one order.
        self.read(&Effect::default(), slot);
        slot
    }

    pub(super) fn storage(&self, slot: Slot) -> &Storage {
        &self.slots[slot.0]
    }

    pub(super) fn slots_of(&self, owner: &Owner) -> Vec<Slot> {
        (0..self.slots.len()).map(Slot).filter(|slot| self.storage(*slot).owner == *owner).collect()
    }

    fn uninitialised(&self, slot: Slot) -> Node {
        match self.storage(slot).ty {
            Some(DataType::Message(message)) => {
                Node::parent(self.part_keys(message).into_iter().map(|key| (key, Node::absent())))
            }
            _ => Node::absent(),
        }
    }

    pub(super) fn read(&mut self, effect: &Effect, slot: Slot) -> Node {
        let storage = &mut self.slots[slot.0];
        let layout = &self.facts.layouts[&storage.owner];
        Cells { storage, declarations: &mut self.declarations, path: vec![] }.read(effect, layout)
    }

    /// Replaces the node at a path, whose ancestors are present.
    pub(super) fn write(&mut self, effect: &mut Effect, slot: Slot, path: &[Key], mut node: Node) {
        let Facts { layouts, growth, .. } = &mut self.facts;
        if effect.is_dead() || growth.size > MOST_NODES {
            return;
        }
        for levels in (0..=DEEPEST.saturating_sub(path.len())).rev() {
            cut(&mut node, levels);
            // A message's parts stay, since a missing one would be uninitialised.
            if node.size() <= 2 * MOST_ELEMENTS || levels <= 1 {
                break;
            }
        }
        let storage = &mut self.slots[slot.0];
        let root = layouts.get_mut(&storage.owner).expect("a slot has a layout");
        let layout = path.iter().fold(root, |layout, key| layout.child(key, growth));
        layout.learn(&node, growth);
        Cells { storage, declarations: &mut self.declarations, path: path.to_vec() }
            .write(effect, layout, &node);
    }

    /// The state variables of a slot, in one order for all slots of a variable.
    pub fn cells(&self, slot: Slot) -> Vec<(Name, Sort)> {
        self.storage(slot).cells.clone()
    }

    /// Makes it uninitialised again.
    pub fn reset(&mut self, effect: &mut Effect, slot: Slot) {
        self.write(effect, slot, &[], self.uninitialised(slot));
    }
}
